#include "checker/search/prim/constraints_group.h"

#include "solver/normal.h"
#include "solver/polynomial.h"

static Outcome outcome_if(bool holds) {
  return holds ? OUTCOME_TRUE : OUTCOME_FALSE;
}

static Outcome outcome_of(Truth truth) {
  return truth == TRUTH_UNKNOWN ? OUTCOME_UNDECIDED : outcome_if(truth == TRUTH_YES);
}

static bool is_known(Store *store, Term t) {
  return term_is_ground(t) || term_is_ground(term_resolve(&store->heap, t));
}

/* An "unknown" from Z3 is no reason to stop here: more may be learnt, and the answer asks again. */
static Outcome wait_if_satisfiable(Store *store, Term goal) {
  Group group = group_around(store, goal);
  SolverVerdict verdict =
      solver_satisfiable(store->world.solver, group.facts.items, group.facts.count, NULL);
  group_free(&group);
  return verdict == SOLVER_NO ? OUTCOME_FALSE : OUTCOME_WAIT;
}

/* Binds the unknown of a normal `0 = x + c`. One that stands for a whole expression could also be
 * `2 + 3`, so it is left until the answer. */
static Outcome solve_equation(Store *store, const Translation *t, Expr normal) {
  if (expr_op(t->pool, normal) != EXPR_EQ)
    return OUTCOME_WAIT;
  Polynomial p;
  polynomial_read(&p, t->pool, expr_operand(t->pool, normal, 1));
  Outcome outcome = OUTCOME_WAIT;
  Expr monomial = p.summands.items[0].monomial;
  if (p.summands.count == 1 && expr_op(t->pool, monomial) == EXPR_VARIABLE) {
    const Leaf *leaf = &t->leaves.items[expr_index(t->pool, monomial)];
    mpz_neg(p.constant, p.constant);
    if (!leaf->sort || signature_sort(t->signature, leaf->sort)->numeric)
      outcome = outcome_if(store_unify(store, leaf->term, arith_integer(&store->heap, p.constant)));
  }
  polynomial_free(&p);
  return outcome;
}

/* Undoes the additions and subtractions of integers around one unknown, as in `n + 1 = 5`. This is
 * the common case of solve_equation, without the solver. OUTCOME_WAIT if it is not that simple. */
static Outcome invert(Store *store, Term expression, Term target) {
  Arena *heap = &store->heap;
  while (term_is_integer(target) && term_arity(expression) == 2 &&
         (term_ctor(expression) == ARITH_ADD || term_ctor(expression) == ARITH_SUB)) {
    bool adds = term_ctor(expression) == ARITH_ADD;
    Term a = term_arg(expression, 0), b = term_arg(expression, 1), rest;
    if (term_is_integer(b))
      rest = TERM_MAKE(heap, adds ? ARITH_SUB : ARITH_ADD, target, b);
    else if (term_is_integer(a))
      rest = TERM_MAKE(heap, ARITH_SUB, adds ? target : a, adds ? a : target);
    else
      break;
    expression = term_is_integer(b) ? a : b;
    target = arith_value(store->world.signature, heap, rest);
  }
  if (!term_is_variable(expression) || !term_is_integer(target))
    return OUTCOME_WAIT;
  return outcome_if(store_unify(store, expression, target));
}

static Outcome invert_goal(Store *store, Term goal) {
  Term equation = term_ctor(goal) == PRIM_EVAL ? goal : term_arg(goal, 0);
  if (equation != goal && (term_ctor(equation) != ARITH_EQ || term_arity(equation) != 2))
    return OUTCOME_WAIT;
  Term a = term_arg(equation, 0), b = term_arg(equation, 1);
  if (term_is_integer(a))
    return invert(store, b, a);
  return equation == goal ? OUTCOME_WAIT : invert(store, a, b);
}

/* A result that nothing else waits for can take any value. */
static bool only_defines(Term goal) {
  Term result = term_arg(goal, 0);
  return term_ctor(goal) == PRIM_EVAL && term_is_variable(result) &&
         !term_variable(result)->waiters;
}

/* A PRIM_EVAL or PRIM_HOLDS whose expression has no value as it stands. */
static Outcome run_open(Store *store, Term goal, Effort effort) {
  Outcome outcome = invert_goal(store, goal);
  if (outcome != OUTCOME_WAIT)
    return outcome;
  Translation t = {store->world.signature, solver_begin(store->world.solver), .symbolic = false};
  Expr normal = normal_form(t.pool, translate_goal(&t, goal));
  bool incomplete = t.incomplete;
  if (!incomplete)
    outcome = expr_count(t.pool, normal) ? solve_equation(store, &t, normal)
                                         : outcome_if(expr_is_truth(t.pool, normal, true));
  translation_free(&t);
  if (outcome != OUTCOME_WAIT)
    return outcome;
  if (incomplete)
    return effort == EFFORT_LAST ? OUTCOME_UNDECIDED : OUTCOME_WAIT;
  /* A known expression that gets here is too large to compute, but lemmas may still decide it. */
  if (is_known(store, term_arg(goal, term_ctor(goal) == PRIM_EVAL)))
    return outcome_of(arith_decide(&store->world, &store->heap, goal));
  return effort == EFFORT_LAST || only_defines(goal) ? OUTCOME_WAIT
                                                     : wait_if_satisfiable(store, goal);
}

static Term row_instance(Store *store, const FiniteTable *table, size_t row, Term goal) {
  const Term *cells = table->rows.items + row * (table->arity + 1);
  Term arguments = term_ctor(term_arg(goal, 1)) == CTOR_TUPLE
                       ? term_make(&store->heap, CTOR_TUPLE, table->arity, cells)
                       : cells[0];
  return TERM_MAKE(&store->heap, PRIM_TABLE, cells[table->arity], arguments, term_arg(goal, 2));
}

static bool row_is_possible(Store *store, Group *group, Term goal, Term instance) {
  Term differ = TERM_MAKE(&store->heap, PRIM_DIFFER, goal, instance, term_small(0));
  Expr different = translate_goal(&group->translation, differ);
  return !different || solver_entails(store->world.solver, group->facts.items, group->facts.count,
                                      different, NULL) != SOLVER_YES;
}

/* Offers the rows that Z3 finds a model for, given the goals around this one. */
static Outcome choose_row(Store *store, const FiniteTable *table, Term goal) {
  Group group = group_around(store, goal);
  Term choices = term_nil();
  for (size_t row = table->rows.count / (table->arity + 1); row-- > 0;) {
    if (!arith_row_fits(table, row, goal))
      continue;
    Term instance = row_instance(store, table, row, goal);
    if (group.facts.count < 2 || row_is_possible(store, &group, goal, instance))
      choices = term_cons(&store->heap, instance, choices);
  }
  group_free(&group);
  store->choices = choices;
  return term_ctor(choices) == CTOR_NIL ? OUTCOME_FALSE : OUTCOME_CHOICES;
}

static bool bind_column(Store *store, const FiniteTable *table, Term goal, size_t row, size_t i) {
  return store_unify(store, arith_column(table, goal, i),
                     table->rows.items[row * (table->arity + 1) + i]);
}

static bool has_neighbours(const FiniteTable *table, Term goal) {
  for (size_t i = 0; i <= table->arity; i++) {
    Term column = arith_column(table, goal, i);
    if (term_is_variable(column) && term_variable(column)->waiters)
      return true;
  }
  return false;
}

/* Binds each column on which the rows that fit agree. */
static Outcome run_table(Store *store, Term goal, Effort effort) {
  const FiniteTable *table = arith_table(store->world.signature, goal);
  size_t width = table->arity + 1, first = SIZE_MAX;
  uint64_t varies = 0; /* the last bit stands for all columns from there on */
  for (size_t row = 0; row < table->rows.count / width; row++) {
    if (!arith_row_fits(table, row, goal))
      continue;
    first = first < row ? first : row;
    for (size_t i = 0; row != first && i < width; i++)
      if (!term_identical(table->rows.items[row * width + i], table->rows.items[first * width + i]))
        varies |= (uint64_t)1 << (i < 63 ? i : 63);
  }
  if (first == SIZE_MAX)
    return OUTCOME_FALSE;
  if (varies && effort == EFFORT_LAST)
    return choose_row(store, table, goal);
  for (size_t i = 0; i < width; i++)
    if (!(varies >> (i < 63 ? i : 63) & 1) && !bind_column(store, table, goal, first, i))
      return OUTCOME_FALSE;
  if (!varies)
    return OUTCOME_TRUE;
  return effort == EFFORT_CALLED && has_neighbours(table, goal) ? wait_if_satisfiable(store, goal)
                                                                : OUTCOME_WAIT;
}

static Outcome run_simplify(Store *store, Term goal, Effort effort) {
  Term expression = term_resolve(&store->heap, term_arg(goal, 1));
  if (!term_is_ground(expression))
    return effort == EFFORT_LAST && !term_is_variable(term_arg(goal, 0)) ? OUTCOME_UNDECIDED
                                                                         : OUTCOME_WAIT;
  SortId sort = (SortId)term_small_value(term_arg(goal, 2));
  Term simple = arith_simplify(store->world.signature, &store->heap, expression, sort);
  return outcome_if(store_unify(store, term_arg(goal, 0), simple));
}

static Outcome last_satisfiable(Store *store, Term goal) {
  Translation t = {store->world.signature, solver_begin(store->world.solver), .symbolic = true};
  Exprs facts = {0};
  translate_conjuncts(&t, term_arg(goal, 0), NULL, &facts);
  SolverVerdict verdict =
      t.incomplete ? SOLVER_UNKNOWN
                   : solver_satisfiable(store->world.solver, facts.items, facts.count, NULL);
  free(facts.items);
  translation_free(&t);
  return verdict == SOLVER_YES  ? OUTCOME_WAIT
         : verdict == SOLVER_NO ? OUTCOME_FALSE
                                : OUTCOME_UNDECIDED;
}

static Outcome run_quantified(Store *store, Term goal, Effort effort) {
  if (is_known(store, goal))
    return outcome_of(arith_decide(&store->world, &store->heap, goal));
  if (effort != EFFORT_LAST)
    return OUTCOME_WAIT;
  return term_ctor(goal) == PRIM_ENTAILS ? constraints_last_entailment(store, goal)
                                         : last_satisfiable(store, goal);
}

static Outcome run(Store *store, Term goal, Effort effort) {
  Term value;
  switch (term_ctor(goal)) {
  case PRIM_EVAL:
    value = arith_value(store->world.signature, &store->heap, term_arg(goal, 1));
    return value ? outcome_if(store_unify(store, term_arg(goal, 0), value))
                 : run_open(store, goal, effort);
  case PRIM_HOLDS:
    value = arith_value(store->world.signature, &store->heap, term_arg(goal, 0));
    return value ? outcome_if(value != term_small(0)) : run_open(store, goal, effort);
  case PRIM_TABLE:
    return run_table(store, goal, effort);
  case PRIM_SIMPLIFY:
    return run_simplify(store, goal, effort);
  default:
    return run_quantified(store, goal, effort);
  }
}

Outcome constraints_run(Store *store, Term goal, Effort effort) {
  Outcome outcome = run(store, goal, effort);
  if (outcome == OUTCOME_UNDECIDED)
    store->doubt = goal;
  return outcome;
}
