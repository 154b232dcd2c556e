/* Metavariables that connect nothing: usually a slip of a prime or a subscript. */
#include "checker/system/lint/outline.h"

#include "checker/system/words.h"

#include <string.h>

/* Where one family occurs. */
typedef struct Tally {
  const Use *first;
  size_t uses;
  size_t results; /* in the conclusion's outputs */
  size_t demands; /* in the same needed input of premises as the first */
  bool binder;
  bool nested; /* it is only part of some argument of a premise */
} Tally;

static const JudgementOutline *mode_of(const Outline *outline, const Judgement *judgement) {
  return &outline->judgements[judgement->index];
}

static void tally_use(const Outline *outline, const RuleOutline *rule, const Use *use,
                      Tally *tally) {
  const Use *first = tally->first = tally->first ? tally->first : use;
  tally->uses++;
  tally->binder |= use->binder;
  tally->nested |=
      use->call >= 0 && !term_is_meta(term_arg(rule->calls.items[use->call].term, use->arg));
  if (use->call == IN_CONCLUSION)
    tally->results += mode_of(outline, rule->rule->judgement)->outputs >> use->arg & 1;
  else if (use->call >= 0 && first->call >= 0 && use->arg == first->arg)
    tally->demands +=
        mode_of(outline, rule->calls.items[use->call].judgement)->needed >> use->arg & 1;
}

static const Symbol *symbol_of(const RuleOutline *rule, Term t) {
  return term_is_meta(t) ? &rule->rule->symbols.symbols.items[term_meta_index(t)] : NULL;
}

/* The `t1'` of a premise `t1 --> t1'` in a rule of that same relation. */
static bool is_stepped_term(const Outline *outline, const RuleOutline *rule, const Use *use) {
  const Call *call = use->call >= 0 ? &rule->calls.items[use->call] : NULL;
  const JudgementOutline *mode = mode_of(outline, rule->rule->judgement);
  if (!call || call->judgement != rule->rule->judgement || !mode->step ||
      !(mode->outputs >> use->arg & 1))
    return false;
  const Symbol *from = symbol_of(rule, term_arg(call->term, mode->subject));
  const Symbol *to = symbol_of(rule, term_arg(call->term, use->arg));
  return from && to && strcmp(from->root, to->root) == 0;
}

/* A dot form's `t#` as its author would write one item. */
static const char *spell(Arena *arena, const Symbol *symbol) {
  char *text = arena_strdup(arena, symbol->text);
  for (char *at = text; (at = strchr(at, '#'));)
    *at = 'i';
  return text;
}

/* A slip often leaves a sibling in the conclusion twice, where this one should stand. NULL if there
 * is none. */
static const Symbol *find_repeat(Arena *arena, const RuleOutline *rule, const Symbol *forgotten) {
  size_t *counts = ARENA_ARRAY(arena, size_t, rule->rule->symbols.symbols.count);
  for (size_t i = 0; i < rule->uses.count && rule->uses.items[i].call == IN_CONCLUSION; i++) {
    const Use *use = &rule->uses.items[i];
    const Symbol *symbol = symbol_of(rule, term_meta(use->symbol));
    if (symbol->sort == forgotten->sort && counts[use->symbol] == use->arg + 1 && !use->binder)
      return symbol;
    counts[use->symbol] = use->arg + 1;
  }
  return NULL;
}

static size_t count_singles(const RuleOutline *rule, const Tally *tallies, SortId sort) {
  size_t count = 0;
  for (size_t i = 0; i < rule->rule->symbols.symbols.count; i++)
    count += tallies[i].uses == 1 && tallies[i].first->call != IN_CONCLUSION &&
             symbol_of(rule, term_meta(i))->sort == sort;
  return count;
}

/* Whether its only use, in a premise, looks like a slip. Several of one sort are rather parts that
 * the rule ignores. */
static bool is_stray(const Outline *outline, const RuleOutline *rule, const Tally *tallies,
                     size_t family, const Symbol *repeat) {
  const Tally *tally = &tallies[family];
  const Use *use = tally->first;
  if (tally->uses != 1 || use->call == IN_CONCLUSION)
    return false;
  const Symbol *symbol = symbol_of(rule, term_meta(use->symbol));
  const Sort *sort = signature_sort(outline->system->signature, symbol->sort);
  if (repeat && strcmp(repeat->root, symbol->root) == 0 &&
      (sort->kind == SORT_NONTERMINAL || sort->numeric) &&
      count_singles(rule, tallies, sort->id) == 1)
    return true;
  const Judgement *callee = use->call >= 0 ? rule->calls.items[use->call].judgement : NULL;
  return is_stepped_term(outline, rule, use) ||
         (callee == rule->rule->judgement && !tally->nested &&
          mode_of(outline, callee)->judged >> use->arg & 1);
}

/* `raise e` has every type. */
static bool never_returns(const Outline *outline, const RuleOutline *rule) {
  static const char *const words[] = {"abort",   "absurd",    "blame",       "error",
                                      "exfalso", "exit",      "fail",        "raise",
                                      "throw",   "undefined", "unreachable", "wrong"};
  const Signature *signature = outline->system->signature;
  size_t arg = mode_of(outline, rule->rule->judgement)->subject;
  const Production *subject =
      outline_constructor(signature, outline_strip(signature, term_arg(rule->conclusion, arg)));
  for (size_t i = 0; subject && i < COUNT_OF(words); i++)
    if (strcasestr(subject->name, words[i]) || words_meet(words[i], subject))
      return true;
  return false;
}

/* The `T2` of `inl t : T1 + T2` or the `T` of `nil : List T`: a type is left partly open, and no
 * premise has a result to spare that might have been meant. */
static bool is_polymorphic(const Outline *outline, const RuleOutline *rule, const Tally *tallies,
                           const Use *use) {
  const Signature *signature = outline->system->signature;
  const JudgementOutline *mode = mode_of(outline, rule->rule->judgement);
  Term subject = outline_strip(signature, term_arg(rule->conclusion, mode->subject));
  const Production *result = outline_constructor(
      signature, outline_strip(signature, term_arg(rule->conclusion, use->arg)));
  bool open = use->call == IN_CONCLUSION && !mode->step && result &&
              outline_constructor(signature, subject) && term_arity(subject) <= 1 &&
              result->sort == symbol_of(rule, term_meta(use->symbol))->sort;
  return open && !count_singles(rule, tallies, result->sort);
}

/* A wildcard or a variable fits any type, so a pattern is checked against its type. */
static bool is_about_patterns(const Outline *outline, const Judgement *judgement) {
  SortId id = production_argument(judgement->form, mode_of(outline, judgement)->subject)->sort;
  const char *name = id ? signature_sort(outline->system->signature, id)->name : "";
  return !judgement->moded && (strncasecmp(name, "pat", 3) == 0 || strcasecmp(name, "p") == 0);
}

static void judge_family(const Outline *outline, Arena *arena, const RuleOutline *rule,
                         const Tally *tallies, size_t family, Diags *diags) {
  const Tally *tally = &tallies[family];
  const Symbol *symbol = symbol_of(rule, term_meta(tally->first->symbol));
  const Sort *sort = signature_sort(outline->system->signature, symbol->sort);
  if (tally->binder || sort->nameless ||
      (tally->results && !rule->calls.count && is_about_patterns(outline, rule->rule->judgement)))
    return;
  /* A fresh name, or a type that several premises assume, ties those premises together. */
  bool shared = tally->uses > 1 && (sort->kind == SORT_METAVAR || tally->nested);
  const Symbol *repeat = find_repeat(arena, rule, symbol);
  if (tally->results == tally->uses)
    diag_add(diags,
             is_polymorphic(outline, rule, tallies, tally->first) || never_returns(outline, rule)
                 ? DIAG_NOTE
                 : DIAG_WARNING,
             symbol->span, "rule %s: nothing determines the output `%s`", rule->rule->name,
             spell(arena, symbol));
  else if ((tally->demands == tally->uses && !shared) ||
           is_stray(outline, rule, tallies, family, repeat))
    diag_warning(diags, symbol->span,
                 "rule %s: `%s` is constrained by a premise but missing from the conclusion%s",
                 rule->rule->name, spell(arena, symbol),
                 repeat ? arena_printf(arena, ", which has `%s` twice", spell(arena, repeat)) : "");
}

/* The family of `x` in a premise `x = …`; SIZE_MAX for any other premise. */
static size_t equated_family(const Signature *signature, const RuleOutline *rule, Term premise) {
  if (term_ctor(premise) < CTOR_FIRST_PRODUCTION || term_arity(premise) != 2 ||
      !term_is_meta(term_arg(premise, 0)))
    return SIZE_MAX;
  const Production *production = signature_production(signature, term_ctor(premise));
  const char *sign = production->elements.count == 3 ? production->elements.items[1].text : "";
  bool equation = production->role == ROLE_FUNCTION && *sign &&
                  (!sign[strspn(sign, "=")] || strcmp(sign, "≡") == 0);
  for (size_t i = 0; equation && i < rule->uses.count; i++)
    if (rule->uses.items[i].symbol == term_meta_index(term_arg(premise, 0)))
      return rule->uses.items[i].family;
  return SIZE_MAX;
}

/* An equation that is all that gives an output its value passes the question on to its right side.
 */
static void follow_equation(const Signature *signature, const RuleOutline *rule, Term premise,
                            Tally *tallies) {
  size_t family = equated_family(signature, rule, premise);
  if (family == SIZE_MAX || !tallies[family].results ||
      tallies[family].results + 1 != tallies[family].uses)
    return;
  Terms leaves = {0};
  term_leaves(term_arg(premise, 1), &leaves);
  for (size_t i = 0; i < leaves.count; i++) {
    Tally *tally = &tallies[term_meta_index(leaves.items[i])];
    if (tally->uses == 1)
      tally->results = 1;
  }
  VEC_FREE(leaves);
}

void lint_variables(const Outline *outline, Diags *diags) {
  Arena arena = {0};
  for (size_t i = 0; i < outline->system->rules.count && !lint_is_full(diags); i++) {
    const RuleOutline *rule = &outline->rules[i];
    size_t count = rule->rule->symbols.symbols.count;
    Tally *tallies = ARENA_ARRAY(&arena, Tally, count + 1);
    for (size_t j = 0; j < rule->uses.count; j++)
      tally_use(outline, rule, &rule->uses.items[j], &tallies[rule->uses.items[j].family]);
    for (size_t j = 0; rule->conclusion && j < rule->rule->premises.count; j++) {
      const Phrase *premise = &rule->rule->premises.items[j];
      if (premise->term)
        follow_equation(outline->system->signature, rule, premise->term, tallies);
    }
    for (size_t j = 0; j < count && !lint_is_full(diags); j++)
      if (tallies[j].uses)
        judge_family(outline, &arena, rule, tallies, j, diags);
  }
  arena_free(&arena);
}
