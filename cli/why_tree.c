/* A failure as a tree: every rule tried for --explain, or the one path for a renderer. */
#include "cli/why_not.h"

enum { COLUMNS = 140, MOST_LINES = 5000, MOST_INDENT = 30 };

static bool has_passed(const Attempt *attempt, size_t goal) {
  return goal < 64 * COUNT_OF(attempt->reached) && (attempt->reached[goal / 64] >> goal % 64 & 1);
}

/* The goal as a premise that a tree would draw; 0 if it would not. */
static Term drawn(Account *account, const Link *link, size_t index) {
  const Goal *goal = &link->attempt->clause->goals.items[index];
  Term pattern = goal->shown;
  if (!pattern && goal->kind == GOAL_CALL &&
      signature_production(account->system->signature, term_ctor(goal->term))->judgement->kind ==
          JUDGEMENT_WRITTEN)
    pattern = goal->term;
  return pattern ? term_instantiate(&account->explanation.arena, pattern, link->values) : 0;
}

typedef struct Pending {
  const Attempt *attempt; /* and those after it */
  size_t indent;
} Pending;

static void line(Buffer *out, size_t indent, const char *label, const char *text) {
  buffer_repeat(out, "  ", indent < MOST_INDENT ? indent : MOST_INDENT);
  buffer_printf(out, "%s%s\n", label, text);
}

/* Returns the attempts at the goal that failed, if they are worth showing. */
static const Attempt *show_attempt(Account *account, const Attempt *attempt, size_t *indent,
                                   Buffer *out) {
  Link link = explain_link(&account->explanation, attempt);
  const Clause *clause = attempt->clause;
  if (clause->rule && clause->rule->clause == clause)
    line(out, (*indent)++, "by ", clause->rule->name);
  for (size_t i = 0; i < clause->goals.count; i++) {
    Term premise = has_passed(attempt, i) && clause->goals.items[i].premise != link.goal->premise
                       ? drawn(account, &link, i)
                       : 0;
    if (premise)
      line(out, *indent, "holds  ", account_term(account, premise, 0, COLUMNS));
  }
  bool spliced = link.judgement && link.judgement->kind == JUDGEMENT_SPLICED && !link.goal->shown;
  Term formula = account_formula(account, &link);
  if (!spliced)
    line(out, (*indent)++, "fails  ",
         formula ? account_term(account, formula, 0, COLUMNS) : why_cause(account, &link));
  if (attempt->progress == PROGRESS_RETURNED && !spliced)
    line(out, *indent, "", "it is derivable, but with a result of another form");
  if (!link.tried || !link.judgement || link.judgement->kind == JUDGEMENT_HIDDEN)
    return NULL;
  bool shown = link.tried->visit == account->explanation.visits;
  link.tried->visit = account->explanation.visits;
  const Attempt *first = link.tried->first;
  while (first && !explain_is_candidate(first))
    first = first->next;
  if (shown || !first)
    line(out, *indent, "", shown ? "as above" : "no rule concludes it");
  return shown ? NULL : first;
}

void why_whole_tree(Account *account, Buffer *out) {
  VEC(Pending) pending = {0};
  account->explanation.visits++;
  VEC_PUSH(pending, (Pending){account->explanation.links.items[0].attempt, 0});
  for (size_t lines = 0; pending.count && lines < MOST_LINES; lines++) {
    Pending next = VEC_POP(pending);
    if (next.attempt->next)
      VEC_PUSH(pending, (Pending){next.attempt->next, next.indent});
    const Attempt *inner = explain_is_candidate(next.attempt)
                               ? show_attempt(account, next.attempt, &next.indent, out)
                               : NULL;
    if (inner)
      VEC_PUSH(pending, (Pending){inner, next.indent});
  }
  if (pending.count)
    buffer_printf(out, "… the rest is left out after %d rules\n", MOST_LINES);
  VEC_FREE(pending);
}

static Derivation *node(Account *account, DerivationKind kind, Term conclusion) {
  Derivation *made = ARENA_NEW(&account->explanation.arena, Derivation);
  *made = (Derivation){.kind = kind, .conclusion = conclusion, .size = 1};
  return made;
}

/* The rule of `link`, concluding `conclusion`, with `failing` in the place of its failed premise.
 */
static const Derivation *failed_step(Account *account, const Link *link, Term conclusion,
                                     const Derivation *failing) {
  const Clause *clause = link->attempt->clause;
  Derivation *step = node(account, failing ? DERIVATION_RULE : DERIVATION_FAILED, conclusion);
  if (!failing)
    return step;
  step->rule = clause->rule;
  step->premises =
      ARENA_ARRAY(&account->explanation.arena, const Derivation *, clause->goals.count);
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    Term premise = goal->premise != link->goal->premise ? drawn(account, link, i) : 0;
    if (goal != link->goal && !premise)
      continue;
    step->premises[step->count] = premise ? node(account, DERIVATION_ASSUMED, premise) : failing;
    step->size += step->premises[step->count++]->size;
  }
  return step;
}

static const Derivation *failed_derivation(Account *account) {
  const Link *links = account->explanation.links.items;
  Term formula = account_formula(account, &links[account->bottom]);
  const Derivation *tree = formula ? node(account, DERIVATION_FAILED, formula) : NULL;
  for (size_t i = account->bottom; i > 0; i--)
    if (links[i - 1].judgement->kind == JUDGEMENT_WRITTEN && links[i].attempt->clause->rule)
      tree = failed_step(account, &links[i], links[i - 1].term, tree);
  return tree;
}

/* The bindings only give the query's unknowns their names in the tree. */
RenderAnswer why_failed_answer(Account *account) {
  Trial *trial = account->trial;
  Bindings bindings = {0};
  if (trial->asked == trial->query->clause)
    bindings = trial_bindings(trial, account->explanation.links.items[0].values);
  return (RenderAnswer){.bindings = bindings.items,
                        .count = bindings.count,
                        .derivation = failed_derivation(account)};
}
