/* Saying what is wrong with a step: ever longer parts of the rule are tried, until one fails. */
#include "checker/render/view.h"
#include "semantics/verify/verifier.h"

#include <string.h>

enum { QUOTE_LIMIT = 300, MOST_CANDIDATES = 4 };

typedef struct Blame {
  Verifier *verifier;
  const Claim *claim;
  const Rule *rule;
  Severity severity;
  ClaimList premises; /* as written, without side conditions */
  const Term *values; /* of the longest part that held; may be NULL */
} Blame;

const char *verifier_quote(Verifier *verifier, Term t) {
  Buffer text = {0};
  verifier->printer.limit = QUOTE_LIMIT;
  print_term(&verifier->printer, term_resolve(&verifier->arena, t), 0, &text);
  const char *quote = arena_strdup(&verifier->arena, buffer_text(&text));
  buffer_free(&text);
  return quote;
}

/* The phrase, with the values that are known for its metavariables. */
static const char *quote_phrase(const Blame *blame, const Phrase *phrase) {
  Verifier *verifier = blame->verifier;
  const Rule *rule = blame->rule;
  if (!phrase->term || !blame->values)
    return span_text(&verifier->arena, phrase->span);
  verifier->printer.symbols = &rule->symbols;
  const char *quote = verifier_quote(
      verifier, phrase_instance(&verifier->arena, rule, phrase, blame->values, false));
  verifier->printer.symbols = NULL;
  return quote;
}

static Diags *diags_of(const Blame *blame) {
  return &blame->verifier->verification->diags;
}

static void contrast_with(const Blame *blame, const char *what, const Phrase *phrase,
                          const char *required, const Claim *written) {
  diag_add(diags_of(blame), blame->severity, written ? written->span : blame->claim->span,
           "%s\n  the rule requires:  %s\n  the derivation has: %s", what, required,
           written ? verifier_quote(blame->verifier, written->formula) : "nothing");
  if (blame->severity != DIAG_ERROR)
    return;
  if (written && written != blame->claim)
    diag_note(diags_of(blame), blame->claim->span, "in this step");
  diag_note(diags_of(blame), phrase->span, "in rule %s", blame->rule->name);
}

static void contrast(const Blame *blame, const char *what, const Phrase *phrase,
                     const Claim *written) {
  contrast_with(blame, what, phrase, quote_phrase(blame, phrase), written);
}

static const char *about_rule(const Blame *blame, const char *before, const char *after) {
  return arena_printf(&blame->verifier->arena, "%s%s%s", before, blame->rule->name, after);
}

/* False only if that part of the rule certainly fails. */
static bool may_hold(Blame *blame, int last, bool bare) {
  Answer answer;
  InquiryKind kind = {blame->rule, blame->claim->partial ? 0 : INQUIRY_ALL, last, bare};
  Verdict verdict = step_inquire(blame->verifier, blame->claim, kind, SIZE_MAX, &answer);
  if (verdict == VERDICT_YES)
    blame->values = answer.values;
  return verdict != VERDICT_NO;
}

/* How many goals of the premises from `first` to `last` are drawn so. */
static size_t count_drawn(const Blame *blame, int first, int last, Drawn drawn) {
  const Clause *clause = blame->rule->clause;
  size_t count = 0;
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    count += goal->premise >= first && goal->premise <= last &&
             goal_drawn(blame->verifier->signature, goal) == drawn;
  }
  return count;
}

/* The written premise that the rule's premise `index` would take; NULL if there is none. */
static const Claim *next_written(const Blame *blame, int index) {
  size_t taken = count_drawn(blame, -1, index - 1, DRAWN_PREMISE);
  if (count_drawn(blame, -1, index - 1, DRAWN_LIST) && blame->values)
    taken = blame->premises.count -
            term_list_length(blame->values[blame->rule->clause->metas.count + INQUIRY_REST]);
  return taken < blame->premises.count ? blame->premises.items[taken] : NULL;
}

/* Finds how many of the written premises the rule can start with, and what it needs next. False if
 * that is nothing definite. */
static bool blame_item(Blame *blame, int index) {
  InquiryKind kind = {blame->rule, INQUIRY_ALL, index, false};
  size_t low = 0, high = blame->premises.count + 1, good = 0;
  Term required = 0;
  while (low < high) {
    size_t middle = (low + high) / 2;
    Answer answer;
    if (step_inquire(blame->verifier, blame->claim, kind, middle, &answer) != VERDICT_YES) {
      high = middle;
      continue;
    }
    required = answer.values[blame->rule->clause->metas.count + INQUIRY_PREMISES];
    good = middle;
    low = middle + 1;
  }
  for (size_t i = 0; required && i < good; i++)
    required = term_arg(required, 1);
  if (!required || term_ctor(required) != CTOR_CONS)
    return false;
  const Claim *written = good < blame->premises.count ? blame->premises.items[good] : NULL;
  contrast_with(blame,
                arena_printf(&blame->verifier->arena, "premise %zu of %s %s", good + 1,
                             blame->rule->name, written ? "does not match" : "is missing"),
                &blame->rule->premises.items[index],
                verifier_quote(blame->verifier, term_arg(required, 0)), written);
  return true;
}

static void blame_premise(Blame *blame, int index) {
  const Rule *rule = blame->rule;
  const Phrase *phrase = &rule->premises.items[index];
  bool list = count_drawn(blame, index, index, DRAWN_LIST);
  bool judgement = list || count_drawn(blame, index, index, DRAWN_PREMISE);
  Arena *arena = &blame->verifier->arena;
  if (list && !blame->claim->partial && blame_item(blame, index))
    return;
  if (judgement && !blame->claim->partial) {
    const Claim *written = next_written(blame, index);
    bool missing =
        !written || count_drawn(blame, -1, INQUIRY_WHOLE, DRAWN_PREMISE) > blame->premises.count;
    contrast(blame,
             arena_printf(arena, "premise %d of %s %s", index + 1, rule->name,
                          missing ? "is missing"
                          : list  ? "is a list, and the premises from here on do not match it"
                                  : "does not match"),
             phrase, missing ? NULL : written);
    return;
  }
  diag_add(diags_of(blame), blame->severity, blame->claim->span,
           judgement ? "%s needs `%s`, which has no derivation"
                     : "%s needs `%s`, which does not hold",
           rule->name, quote_phrase(blame, phrase));
  if (blame->severity == DIAG_ERROR)
    diag_note(diags_of(blame), phrase->span, "in rule %s", rule->name);
}

/* The rule holds, but something more was written. */
static void blame_extra(Blame *blame) {
  Verifier *verifier = blame->verifier;
  const Rule *rule = blame->rule;
  const Claim *extra =
      blame->claim->partial ? NULL : next_written(blame, (int)rule->premises.count);
  verifier->stray = NULL;
  if (!extra && step_check(verifier, blame->claim, rule, &(Finding){0}) == VERDICT_NO)
    extra = verifier->stray;
  for (size_t i = 0; extra && i < rule->premises.count; i++)
    if (!claim_is_premise(verifier, extra) &&
        term_ctor(rule->premises.items[i].term) == term_ctor(extra->formula)) {
      contrast(blame, about_rule(blame, "this side condition of ", " does not match"),
               &rule->premises.items[i], extra);
      return;
    }
  if (extra)
    diag_add(diags_of(blame), blame->severity, extra->span, "%s has no premise `%s`", rule->name,
             verifier_quote(verifier, extra->formula));
  else
    diag_add(diags_of(blame), blame->severity, blame->claim->span, "this step is no instance of %s",
             rule->name);
  if (blame->severity == DIAG_ERROR)
    diag_note(diags_of(blame), rule->span, "the rule is here");
}

/* If only a function or test of the conclusion fails, the values of the rest are kept. */
static bool concludes(Blame *blame) {
  return blame->rule->judgement ==
             formula_judgement(blame->verifier->signature, blame->claim->formula) &&
         blame->rule->clause && may_hold(blame, -1, true) && may_hold(blame, -1, false);
}

static void blame_rule(Blame *blame) {
  const Rule *rule = blame->rule;
  blame->values = NULL;
  if (!concludes(blame)) {
    contrast(blame, about_rule(blame, "", " does not have this conclusion"), &rule->conclusion,
             blame->claim);
    return;
  }
  int count = (int)rule->premises.count, index = 0;
  while (index < count && may_hold(blame, index, false))
    index++;
  const Term *values = blame->values;
  if (index == count)
    blame_extra(blame);
  else if (!blame->claim->partial && !count_drawn(blame, -1, count, DRAWN_LIST) &&
           count_drawn(blame, -1, count, DRAWN_PREMISE) && may_hold(blame, count, true) &&
           values != blame->values)
    contrast(blame, about_rule(blame, "this does not follow from its premises by ", ""),
             &rule->conclusion, blame->claim);
  else
    blame_premise(blame, index);
}

/* NULL unless some conclusion is more like the claim than unlike it. */
static const Rule *nearest_rule(const Judgement *judgement, const Claim *claim) {
  const Rule *nearest = NULL;
  int64_t best = 0;
  for (size_t i = 0; i < judgement->rules.count; i++) {
    const Rule *rule = judgement->rules.items[i];
    int64_t score = rule->clause ? term_resemblance(rule->clause->head, claim->formula) : 0;
    nearest = score > best ? rule : nearest;
    best = score > best ? score : best;
  }
  return nearest;
}

static void blame_judgement(Blame *blame) {
  const Judgement *judgement = formula_judgement(blame->verifier->signature, blame->claim->formula);
  VEC(const Rule *) candidates = {0};
  for (size_t i = 0; i < judgement->rules.count; i++) {
    blame->rule = judgement->rules.items[i];
    if (concludes(blame))
      VEC_PUSH(candidates, blame->rule);
  }
  if (candidates.count != 1) {
    diag_error(diags_of(blame), blame->claim->span,
               !candidates.count       ? "no rule concludes `%s`"
               : blame->claim->partial ? "no derivation completes `%s`"
                                       : "no rule gives `%s` from the premises written for it",
               verifier_quote(blame->verifier, blame->claim->formula));
    blame->severity = DIAG_NOTE;
  }
  const Rule *nearest = candidates.count ? NULL : nearest_rule(judgement, blame->claim);
  if (nearest)
    diag_note(diags_of(blame), nearest->conclusion.span, "the nearest is %s", nearest->name);
  for (size_t i = 0; i < candidates.count && i < MOST_CANDIDATES; i++) {
    blame->rule = candidates.items[i];
    blame_rule(blame);
  }
  VEC_FREE(candidates);
}

void blame_step(Verifier *verifier, const Claim *claim, const Rule *rule) {
  Blame blame = {.verifier = verifier, .claim = claim, .rule = rule, .severity = DIAG_ERROR};
  for (size_t i = 0; i < claim->premises.count; i++)
    if (claim_is_premise(verifier, claim->premises.items[i]))
      VEC_PUSH(blame.premises, claim->premises.items[i]);
  if (rule)
    blame_rule(&blame);
  else
    blame_judgement(&blame);
  VEC_FREE(blame.premises);
}

void blame_name(Verifier *verifier, const Claim *claim) {
  const System *system = verifier->claims->system;
  const char *near = claims_suggest_rule(system, claim->rule);
  diag_error(&verifier->verification->diags, claim->rule_span, "%s has no rule `%s`%s%s%s",
             system->name, claim->rule, near ? "; did you mean `" : "", near ? near : "",
             near ? "`?" : "");
}

void blame_doubt(Verifier *verifier, const Claim *claim) {
  static const char *const reasons[] = {
      [DOUBT_NONE] = "it is too large to check, or the kernel could not confirm it",
      [DOUBT_TIME] = "the time ran out; --timeout gives more",
      [DOUBT_MEMORY] = "the memory ran out",
      [DOUBT_CALLS] = "the rule has too many instances to try",
      [DOUBT_INTERRUPTED] = "the check was interrupted",
      [DOUBT_GROWTH] = "the search for what is left out does not end",
      [DOUBT_GOAL] = "a side condition could not be decided",
      [DOUBT_BAD_RULE] = "it needs a rule that did not load"};
  Doubt doubt = verifier->doubt;
  bool shown = doubt.kind == DOUBT_GOAL && doubt.goal;
  diag_warning(&verifier->verification->diags, claim->span, "this step is undecided: %s%s%s",
               reasons[doubt.kind], shown ? ": " : "",
               shown ? verifier_quote(verifier, doubt.goal) : "");
}
