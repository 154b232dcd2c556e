/* Rules that no derivation can use. Whatever is in doubt counts as possible, so each warning is
 * right. */
#include "checker/system/lint/outline.h"

enum { DEEPEST_COMPARISON = 32, MOST_COMPARISONS = 20 * 1000 * 1000 };

typedef struct Firing {
  const Outline *outline;
  const Signature *signature;
  bool *live; /* by rule: it can fire, or its warning has been given */
  size_t comparisons;
} Firing;

typedef struct Side {
  const Rule *rule;
  Term term;
} Side;

static bool admits(const Firing *firing, Side symbol, Term other) {
  SortId id = symbol.rule->symbols.symbols.items[term_meta_index(symbol.term)].sort;
  const Production *production = outline_constructor(firing->signature, other);
  const Sort *sort = id ? signature_sort(firing->signature, id) : NULL;
  return !production || !sort || sort->top == id || sort->top != production->sort ||
         outline_sort_builds(firing->signature, id, production->id);
}

static bool may_match(Firing *firing, Side a, Side b, size_t depth) {
  a.term = outline_strip(firing->signature, a.term);
  b.term = outline_strip(firing->signature, b.term);
  firing->comparisons++;
  if (term_is_meta(a.term) || term_is_meta(b.term))
    return term_is_meta(a.term) ? admits(firing, a, b.term) : admits(firing, b, a.term);
  if (depth && (depth > DEEPEST_COMPARISON || !outline_constructor(firing->signature, a.term) ||
                !outline_constructor(firing->signature, b.term)))
    return true;
  bool match = term_ctor(a.term) == term_ctor(b.term);
  for (size_t i = 0; match && i < term_arity(a.term); i++)
    match = may_match(firing, (Side){a.rule, term_arg(a.term, i)},
                      (Side){b.rule, term_arg(b.term, i)}, depth + 1);
  return match;
}

static bool is_answered(Firing *firing, const Rule *caller, const Call *call, bool by_live) {
  bool defined = !call->judgement->rules.count && call->judgement->clauses.count;
  if (call->listed || call->judgement->incomplete || defined)
    return true;
  for (size_t i = 0; i < call->judgement->rules.count; i++) {
    const RuleOutline *rule = &firing->outline->rules[call->judgement->rules.items[i]->index];
    if (++firing->comparisons > MOST_COMPARISONS || !rule->conclusion)
      return true;
    if ((!by_live || firing->live[rule->rule->index]) &&
        may_match(firing, (Side){caller, call->term}, (Side){rule->rule, rule->conclusion}, 0))
      return true;
  }
  return false;
}

static const Call *find_unanswered(Firing *firing, const RuleOutline *rule, bool by_live) {
  for (size_t i = 0; i < rule->calls.count; i++)
    if (!is_answered(firing, rule->rule, &rule->calls.items[i], by_live))
      return &rule->calls.items[i];
  return NULL;
}

static void spread_life(Firing *firing) {
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = 0; i < firing->outline->system->rules.count; i++)
      if (!firing->live[i] && !find_unanswered(firing, &firing->outline->rules[i], true))
        changed = firing->live[i] = true;
  }
}

/* A judgement without rules is reported once, at its first use. */
static void report_unmatched(Firing *firing, Diags *diags) {
  const System *system = firing->outline->system;
  bool *told = memory_alloc(system->judgements.count + 1, sizeof *told);
  for (size_t i = 0; i < system->rules.count && !lint_is_full(diags); i++) {
    const Call *call = find_unanswered(firing, &firing->outline->rules[i], false);
    if (!call)
      continue;
    const char *rule = system->rules.items[i]->name, *callee = call->judgement->form->name;
    firing->live[i] = true;
    if (call->judgement->rules.count)
      diag_warning(diags, call->span,
                   "rule %s can never fire: no rule of %s concludes this premise", rule, callee);
    else if (!told[call->judgement->index])
      diag_warning(diags, call->span, "rule %s can never fire: the judgement %s has no rules", rule,
                   callee);
    told[call->judgement->index] = true;
  }
  memory_free(told);
}

/* A rule that is dead only because another is gets no warning of its own. So those that wait on
 * their own judgement, as the likelier cause, come first. */
static void report_circular(Firing *firing, bool own, Diags *diags) {
  const System *system = firing->outline->system;
  for (size_t i = 0; i < system->rules.count && !lint_is_full(diags); i++) {
    const Rule *rule = system->rules.items[i];
    const Call *call =
        firing->live[i] ? NULL : find_unanswered(firing, &firing->outline->rules[i], true);
    if (!call || (own && call->judgement != rule->judgement))
      continue;
    diag_warning(diags, call->span,
                 "rule %s can never fire: no derivation of this premise ends in axioms",
                 rule->name);
    firing->live[i] = true;
    spread_life(firing);
  }
}

void lint_firing(const Outline *outline, Diags *diags) {
  Firing firing = {outline, outline->system->signature, NULL, 0};
  firing.live = memory_alloc(outline->system->rules.count + 1, sizeof *firing.live);
  report_unmatched(&firing, diags);
  spread_life(&firing);
  report_circular(&firing, true, diags);
  report_circular(&firing, false, diags);
  memory_free(firing.live);
}
