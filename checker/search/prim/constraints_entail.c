/* An entailment with unknowns asks for expressions that make it hold for all values of its names.
 * An equation among its conditions fixes an unknown. A bound only suggests a value, which is taken
 * if it works and no other goal cares. */
#include "checker/search/prim/constraints_group.h"

#include "solver/normal.h"
#include "solver/polynomial.h"

/* Also bounds the recursion. */
enum { MAX_TRIALS = 200 };

typedef struct Candidate {
  Term unknown, value;
  bool forced;
} Candidate;
typedef VEC(Candidate) Candidates;

static bool mentions(Term t, Term unknown) {
  Terms unknowns = {0};
  term_leaves(t, &unknowns);
  bool found = false;
  for (size_t i = 0; i < unknowns.count; i++)
    found = found || unknowns.items[i] == unknown;
  VEC_FREE(unknowns);
  return found;
}

static bool wanted_elsewhere(Term unknown, Term goal) {
  for (const Waiter *waiter = term_variable(unknown)->waiters; waiter; waiter = waiter->next)
    if (!waiter->waiting->done && !term_identical(waiter->waiting->goal, goal))
      return true;
  return false;
}

/* The value of summand `i` that makes `p` zero, if it is a lone unknown. */
static Term isolate(Store *store, const Translation *t, Expr p, size_t i, Term *unknown) {
  Polynomial rest, own;
  polynomial_read(&rest, t->pool, p);
  Summand *summand = &rest.summands.items[i];
  const Leaf *leaf = expr_op(t->pool, summand->monomial) == EXPR_VARIABLE
                         ? &t->leaves.items[expr_index(t->pool, summand->monomial)]
                         : NULL;
  Term value = 0;
  if (leaf && term_is_variable(leaf->term) && mpz_cmpabs_ui(summand->coefficient, 1) == 0) {
    polynomial_read(&own, t->pool, summand->monomial);
    if (mpz_sgn(summand->coefficient) > 0)
      polynomial_negate(&rest);
    polynomial_add_small(&rest, 1, &own);
    polynomial_free(&own);
    bool expression = leaf->sort && !signature_sort(t->signature, leaf->sort)->numeric;
    if (expression || !rest.summands.count)
      value = arith_rebuild(t, &store->heap, polynomial_write(&rest, t->pool), leaf->sort);
    *unknown = leaf->term;
  }
  polynomial_free(&rest);
  return value && !mentions(value, *unknown) ? value : 0;
}

static void add_candidates(Store *store, const Translation *t, Term goal, Expr normal,
                           Candidates *out) {
  ExprOp op = expr_op(t->pool, normal);
  if (op != EXPR_EQ && op != EXPR_LE)
    return;
  Polynomial p;
  polynomial_read(&p, t->pool, expr_operand(t->pool, normal, 1));
  for (size_t i = 0; i < p.summands.count; i++) {
    Candidate c = {0};
    c.value = isolate(store, t, expr_operand(t->pool, normal, 1), i, &c.unknown);
    c.forced = c.value && op == EXPR_EQ && !mentions(term_arg(goal, 0), c.unknown);
    if (c.forced || (c.value && !wanted_elsewhere(c.unknown, goal)))
      VEC_PUSH(*out, c);
  }
  polynomial_free(&p);
}

/* False if some condition fails whatever the unknowns are. */
static bool survey(Store *store, Term goal, Candidates *out) {
  Solver *solver = store->world.solver;
  Translation t = {store->world.signature, solver_begin(solver), .symbolic = true};
  Exprs facts = {0}, conditions = {0};
  translate_conjuncts(&t, term_arg(goal, 0), NULL, &facts);
  bool closed = t.unknowns == 0, possible = true;
  Terms written = {0};
  translate_conjuncts(&t, term_arg(goal, 1), &written, &conditions);
  for (size_t i = 0; possible && !t.incomplete && i < written.count; i++) {
    if (closed && term_is_ground(term_resolve(&store->heap, written.items[i])))
      possible =
          solver_entails(solver, facts.items, facts.count, conditions.items[i], NULL) != SOLVER_NO;
    add_candidates(store, &t, goal, normal_form(t.pool, conditions.items[i]), out);
  }
  if (possible && closed && !t.incomplete) {
    Expr all = expr_make(t.pool, EXPR_AND, conditions.items, conditions.count);
    possible = solver_entails(solver, facts.items, facts.count, expr_unary(t.pool, EXPR_NOT, all),
                              NULL) != SOLVER_YES ||
               solver_satisfiable(solver, facts.items, facts.count, NULL) != SOLVER_YES;
  }
  VEC_FREE(written);
  free(facts.items);
  free(conditions.items);
  translation_free(&t);
  return possible;
}

static Outcome solve(Store *store, Term goal, int *trials);

static Outcome try_candidate(Store *store, Term goal, Candidate candidate, int *trials) {
  StoreMark mark = store_mark(store);
  size_t woken = store->woken.count;
  bool bound = store_unify(store, candidate.unknown, candidate.value);
  Outcome outcome = bound ? solve(store, goal, trials) : OUTCOME_FALSE;
  if (outcome != OUTCOME_TRUE) {
    store_undo(store, mark);
    store->woken.count = woken;
  }
  return outcome;
}

static Outcome solve(Store *store, Term goal, int *trials) {
  Truth truth = arith_decide(&store->world, &store->heap, goal);
  if (truth != TRUTH_UNKNOWN || (*trials)-- <= 0)
    return truth == TRUTH_YES  ? OUTCOME_TRUE
           : truth == TRUTH_NO ? OUTCOME_FALSE
                               : OUTCOME_UNDECIDED;
  Candidates candidates = {0};
  Outcome outcome = survey(store, goal, &candidates) ? OUTCOME_UNDECIDED : OUTCOME_FALSE;
  size_t forced = 0;
  while (forced < candidates.count && !candidates.items[forced].forced)
    forced++;
  if (outcome != OUTCOME_FALSE && forced < candidates.count)
    outcome = try_candidate(store, goal, candidates.items[forced], trials);
  else
    for (size_t i = 0; outcome == OUTCOME_UNDECIDED && *trials > 0 && i < candidates.count; i++)
      if (try_candidate(store, goal, candidates.items[i], trials) == OUTCOME_TRUE)
        outcome = OUTCOME_TRUE;
  VEC_FREE(candidates);
  return outcome;
}

Outcome constraints_last_entailment(Store *store, Term goal) {
  Translation t = {store->world.signature, solver_begin(store->world.solver), .symbolic = false};
  bool plain = translate_goal(&t, goal) != 0;
  translation_free(&t);
  if (plain)
    return arith_decide(&store->world, &store->heap, goal) == TRUTH_YES ? OUTCOME_TRUE
                                                                        : OUTCOME_WAIT;
  int trials = MAX_TRIALS;
  return solve(store, goal, &trials);
}
