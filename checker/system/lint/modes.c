/* Guesses a judgement's direction from its notation and from how its rules pass values around. */
#include "checker/system/lint/outline.h"

#include <ctype.h>
#include <string.h>

static uint64_t bit(size_t i) {
  return (uint64_t)1 << i;
}

static bool contains_any(const char *text, const char *const *parts, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (strstr(text, parts[i]))
      return true;
  return false;
}

/* A sign after which results follow. */
static bool is_arrow(const char *terminal) {
  static const char *const arrows[] = {"->", "=>", "~>", "|>",    "-|",     "→",      "⟶",
                                       "⇒",  "⟹",  "⇓",  "↦",     "⟼",      "⇝",      "↝",
                                       "▷",  "⊳",  "⊣",  "gives", "yields", "evalto", "returns"};
  return terminal[0] != '<' && contains_any(terminal, arrows, COUNT_OF(arrows));
}

/* A sign that compares its two sides, or checks the left against the right. */
static bool is_comparison(const char *terminal) {
  static const char *const signs[] = {"<:", ":>", "<=", "<-", "==", "~", "⇐",
                                      "≤",  "≡",  "⊑",  "⊆",  "≈",  "≅", "check"};
  return !is_arrow(terminal) && contains_any(terminal, signs, COUNT_OF(signs));
}

static bool is_colon(const char *terminal) {
  return strcmp(terminal, ":") == 0;
}

static bool is_turnstile(const char *terminal) {
  return strstr(terminal, "|-") || strstr(terminal, "⊢");
}

static bool is_membership(const char *terminal) {
  return strcmp(terminal, "in") == 0 || strcasecmp(terminal, "isin") == 0 ||
         strstr(terminal, "∈") || strcmp(terminal, "elem") == 0;
}

/* The argument that follows the last such sign outside brackets, or 0. */
static size_t after_last(const Production *form, bool (*is_sign)(const char *)) {
  size_t found = 0, before = 0;
  int depth = 0;
  for (size_t i = 0; i < form->elements.count; i++) {
    const char *text = form->elements.items[i].text;
    if (form->elements.items[i].kind != ELEMENT_TERMINAL)
      before++;
    else if (strcmp(text, "(") == 0 || strcmp(text, ")") == 0)
      depth += *text == '(' ? 1 : -1;
    else if (depth <= 0 && before < form->arity && is_sign(text))
      found = before;
  }
  return found;
}

static bool is_equals(const char *terminal) {
  return strcmp(terminal, "=") == 0;
}

/* The first argument after an arrow, or after the `=` of a function such as `insert k t = t'`; or
 * 0.
 */
static size_t first_result(const Production *form) {
  size_t arrow = after_last(form, is_arrow), equals = after_last(form, is_equals);
  const Element *head = form->elements.items;
  bool named = form->arity && head->kind == ELEMENT_TERMINAL && isalpha((unsigned char)*head->text);
  bool function = !after_last(form, is_turnstile) && !after_last(form, is_colon) &&
                  (named || (equals > 1 && equals + 1 == form->arity));
  return arrow || !function ? arrow : equals;
}

/* The first argument after the sign that follows the subject: in `f(a, b) = c`, that is `c`. */
static size_t after_subject(const Production *form, size_t subject) {
  size_t before = 0;
  int depth = 0;
  for (size_t i = 0; i < form->elements.count; i++) {
    const char *text = form->elements.items[i].text;
    if (form->elements.items[i].kind != ELEMENT_TERMINAL)
      before++;
    else if (strcmp(text, "(") == 0 || strcmp(text, ")") == 0)
      depth += *text == '(' ? 1 : -1;
    else if (depth <= 0 && before > subject && strcmp(text, ",") != 0)
      break;
  }
  return before;
}

static size_t count_heads(const Outline *outline, const Judgement *judgement, size_t arg) {
  WordMap heads = {0};
  for (size_t i = 0; i < judgement->rules.count; i++) {
    Term conclusion = outline->rules[judgement->rules.items[i]->index].conclusion;
    Ctor head =
        conclusion ? term_ctor(outline_strip(outline->system->signature, term_arg(conclusion, arg)))
                   : 0;
    if (head)
      wordmap_put(&heads, head, 1);
  }
  size_t count = heads.count;
  wordmap_free(&heads);
  return count;
}

static size_t find_subject(const Outline *outline, const Judgement *judgement,
                           uint64_t candidates) {
  size_t subject = 0, most = 0;
  for (size_t arg = 0; arg < judgement->form->arity; arg++) {
    size_t heads = candidates & bit(arg) ? 1 + count_heads(outline, judgement, arg) : 0;
    if (heads > most) {
      most = heads;
      subject = arg;
    }
  }
  return subject;
}

/* Marks what a rule knows, given its inputs. Only its recursive premises are held to the mode: any
 * other premise may well determine all that it mentions. */
static void propagate(const RuleOutline *rule, uint64_t outputs, bool *known) {
  bool *waits = memory_alloc(rule->calls.count + 1, sizeof *waits);
  bool changed = true;
  for (size_t round = 0; changed && round <= SYSTEM_MAX_PREMISES; round++) {
    changed = false;
    memset(waits, 0, rule->calls.count * sizeof *waits);
    for (size_t i = 0; i < rule->uses.count; i++) {
      const Use *use = &rule->uses.items[i];
      if (use->call >= 0 && rule->calls.items[use->call].judgement == rule->rule->judgement)
        waits[use->call] |= !(outputs & bit(use->arg)) && !known[use->family];
    }
    for (size_t i = 0; i < rule->uses.count; i++) {
      const Use *use = &rule->uses.items[i];
      bool gives = use->call == IN_CONCLUSION ? !(outputs & bit(use->arg)) || use->binder
                                              : use->call == IN_CONDITION || !waits[use->call];
      changed |= gives && !known[use->family];
      known[use->family] |= gives;
    }
  }
  memory_free(waits);
}

/* For each of the outputs, the percentage of rules that determine it. */
static void rate_outputs(const Outline *outline, const Judgement *judgement, uint64_t outputs,
                         size_t *rates) {
  size_t rules = 0, arity = judgement->form->arity;
  memset(rates, 0, arity * sizeof *rates);
  for (size_t i = 0; i < judgement->rules.count; i++) {
    const RuleOutline *rule = &outline->rules[judgement->rules.items[i]->index];
    if (!rule->conclusion)
      continue;
    bool *known = memory_alloc(rule->rule->symbols.symbols.count + 1, sizeof *known);
    propagate(rule, outputs, known);
    uint64_t open = 0;
    for (size_t j = 0; j < rule->uses.count; j++)
      if (rule->uses.items[j].call == IN_CONCLUSION && !known[rule->uses.items[j].family])
        open |= bit(rule->uses.items[j].arg);
    for (size_t arg = 0; arg < arity; arg++)
      rates[arg] += !(open & bit(arg));
    rules++;
    memory_free(known);
  }
  for (size_t arg = 0; arg < arity; arg++)
    rates[arg] = rules ? rates[arg] * 100 / rules : 0;
}

static uint64_t from_on(size_t first, size_t arity) {
  uint64_t bits = 0;
  for (size_t arg = first; arg < arity; arg++)
    bits |= bit(arg);
  return bits;
}

/* The outputs are the last arguments: as many as most rules determine. An arrow counts for much,
 * since a short judgement with one slip has no majority. */
static uint64_t guess_outputs(const Outline *outline, const Judgement *judgement, size_t subject) {
  const Production *form = judgement->form;
  size_t arrow = first_result(form), compared = after_last(form, is_comparison);
  size_t rates[JUDGEMENT_MAX_ARITY], first = arrow ? arrow : after_subject(form, subject);
  if (arrow > subject + 1 && after_last(form, is_colon) == subject + 1) {
    /* An elaboration, `e : T ~> e'`, may also yield the type. */
    rate_outputs(outline, judgement, from_on(subject + 1, form->arity), rates);
    if (rates[subject + 1] >= 50)
      return from_on(subject + 1, form->arity);
  }
  if (compared >= first && !arrow)
    first = compared + 1;
  for (; first < form->arity; first++) {
    rate_outputs(outline, judgement, from_on(first, form->arity), rates);
    bool typing = after_last(form, is_turnstile) && after_last(form, is_colon) == first;
    size_t least = !arrow && !typing ? 65 : judgement->rules.count > 2 || !arrow ? 34 : 0;
    if (rates[first] >= least)
      break;
  }
  return from_on(first, form->arity);
}

static SortId top_sort(const Outline *outline, const Production *form, size_t arg) {
  SortId sort = production_argument(form, arg)->sort;
  return sort ? signature_sort(outline->system->signature, sort)->top : 0;
}

static uint64_t find_judged(const Outline *outline, const Production *form, size_t subject) {
  size_t right = after_last(form, is_comparison);
  if (after_last(form, is_membership) || !form->arity)
    return 0;
  bool compares = right && top_sort(outline, form, right) == top_sort(outline, form, right - 1);
  return bit(subject) | (compares ? bit(right) | bit(right - 1) : 0);
}

static JudgementOutline outline_judgement(const Outline *outline, const Judgement *judgement) {
  const Production *form = judgement->form;
  size_t arrow = first_result(form), rates[JUDGEMENT_MAX_ARITY];
  uint64_t all = from_on(0, form->arity);
  uint64_t candidates = judgement->moded ? judgement->inputs : arrow ? from_on(0, arrow) : all;
  /* What stands before a turnstile is a context, however many forms it shows. */
  uint64_t contexts = from_on(0, after_last(form, is_turnstile));
  candidates &= candidates & ~contexts ? ~contexts : all;
  JudgementOutline result = {.subject = find_subject(outline, judgement, candidates),
                             .arrow = after_last(form, is_arrow) > 0};
  result.outputs = judgement->moded ? all & ~judgement->inputs
                                    : guess_outputs(outline, judgement, result.subject);
  result.judged = find_judged(outline, form, result.subject) & ~result.outputs;
  for (size_t arg = 0; arg < form->arity; arg++) {
    if (result.outputs & bit(arg)) {
      result.step |= top_sort(outline, form, arg) == top_sort(outline, form, result.subject);
      continue;
    }
    if (!judgement->moded && arg < after_last(form, is_membership))
      continue;
    rate_outputs(outline, judgement, bit(arg), rates);
    bool context = arg == 0 && after_last(form, is_turnstile) > 0;
    if (judgement->moded || context || rates[arg] < 50 ||
        (arg == result.subject && (result.outputs || form->arity == 1)))
      result.needed |= bit(arg);
  }
  return result;
}

void outline_modes(Outline *outline) {
  const System *system = outline->system;
  outline->judgements =
      ARENA_ARRAY(&outline->arena, JudgementOutline, system->judgements.count + 1);
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    if (judgement->kind == JUDGEMENT_WRITTEN && judgement->rules.count)
      outline->judgements[i] = outline_judgement(outline, judgement);
  }
}
