/* Deciding the arithmetic primitives, and saying why one is false. */
#include "checker/term/arith_translate.h"

static Truth truth_of(SolverVerdict verdict) {
  return verdict == SOLVER_YES ? TRUTH_YES : verdict == SOLVER_NO ? TRUTH_NO : TRUTH_UNKNOWN;
}

/* A condition that holds whatever its unknowns are, or for none of their values. */
static Truth decide_condition(const World *world, Term goal) {
  if (!world->solver)
    return TRUTH_UNKNOWN;
  Translation t = {world->signature, solver_begin(world->solver), .symbolic = false};
  Expr condition = translate_goal(&t, goal);
  Truth truth = TRUTH_UNKNOWN;
  if (condition && !t.incomplete) {
    if (solver_entails(world->solver, NULL, 0, condition, NULL) == SOLVER_YES)
      truth = TRUTH_YES;
    else if (solver_satisfiable(world->solver, &condition, 1, NULL) == SOLVER_NO)
      truth = TRUTH_NO;
  }
  translation_free(&t);
  return truth;
}

static Truth decide_table(const Signature *signature, Term goal) {
  const FiniteTable *table = arith_table(signature, goal);
  bool known = true;
  for (size_t i = 0; i <= table->arity; i++)
    known = known && !term_is_variable(arith_column(table, goal, i));
  for (size_t row = 0; row < table->rows.count / (table->arity + 1); row++)
    if (arith_row_fits(table, row, goal))
      return known ? TRUTH_YES : TRUTH_UNKNOWN;
  return TRUTH_NO;
}

static Truth decide_entailment(const World *world, Term goal) {
  Translation t = {world->signature, solver_begin(world->solver), .symbolic = true};
  Exprs hypotheses = {0}, conditions = {0};
  translate_conjuncts(&t, term_arg(goal, 0), NULL, &hypotheses);
  translate_conjuncts(&t, term_arg(goal, 1), NULL, &conditions);
  Expr all = expr_make(t.pool, EXPR_AND, conditions.items, conditions.count);
  Truth truth =
      t.incomplete
          ? TRUTH_UNKNOWN
          : truth_of(solver_entails(world->solver, hypotheses.items, hypotheses.count, all, NULL));
  if (truth == TRUTH_NO && t.unknowns)
    truth = TRUTH_UNKNOWN;
  free(hypotheses.items);
  free(conditions.items);
  translation_free(&t);
  return truth;
}

static Truth decide_satisfiable(const World *world, Term goal) {
  Translation t = {world->signature, solver_begin(world->solver), .symbolic = true};
  Exprs facts = {0};
  translate_conjuncts(&t, term_arg(goal, 0), NULL, &facts);
  Truth truth = t.incomplete
                    ? TRUTH_UNKNOWN
                    : truth_of(solver_satisfiable(world->solver, facts.items, facts.count, NULL));
  if (truth == TRUTH_YES && t.unknowns)
    truth = TRUTH_UNKNOWN;
  free(facts.items);
  translation_free(&t);
  return truth;
}

static Truth decide_simplify(const Signature *signature, Arena *arena, Term goal) {
  SortId sort = (SortId)term_small_value(term_arg(goal, 2));
  if (term_identical(term_arg(goal, 0), arith_simplify(signature, arena, term_arg(goal, 1), sort)))
    return TRUTH_YES;
  return term_is_ground(term_resolve(arena, goal)) ? TRUTH_NO : TRUTH_UNKNOWN;
}

Truth arith_decide(const World *world, Arena *arena, Term goal) {
  Term value;
  switch (term_ctor(goal)) {
  case PRIM_EVAL:
    value = arith_value(world->signature, arena, term_arg(goal, 1));
    if (!value || term_is_variable(term_arg(goal, 0)))
      return decide_condition(world, goal);
    return term_identical(value, term_arg(goal, 0)) ? TRUTH_YES : TRUTH_NO;
  case PRIM_HOLDS:
    value = arith_value(world->signature, arena, term_arg(goal, 0));
    return !value ? decide_condition(world, goal) : value == term_small(0) ? TRUTH_NO : TRUTH_YES;
  case PRIM_TABLE:
    return decide_table(world->signature, goal);
  case PRIM_ENTAILS:
    return decide_entailment(world, goal);
  case PRIM_SATISFIABLE:
    return decide_satisfiable(world, goal);
  default:
    return decide_simplify(world->signature, arena, goal);
  }
}

/* The model's values for the leaves that the condition mentions. */
static Term values_in(const Translation *t, Arena *arena, Expr condition, Model *model) {
  Exprs parts = expr_walk(t->pool, condition);
  Term values = term_nil();
  for (size_t i = parts.count; i-- > 0;) {
    if (expr_op(t->pool, parts.items[i]) != EXPR_VARIABLE)
      continue;
    size_t index = expr_index(t->pool, parts.items[i]);
    Term value = arith_integer(arena, model_at(model, index));
    values =
        term_cons(arena, TERM_MAKE(arena, CTOR_TUPLE, t->leaves.items[index].term, value), values);
  }
  free(parts.items);
  return values;
}

typedef struct Inquiry {
  Translation translation;
  Exprs hypotheses, conditions;
  Terms written; /* the conditions, as terms */
} Inquiry;

static void find_broken(Solver *solver, Arena *arena, const Inquiry *q, ArithFailure *failure) {
  Model model = {0};
  for (size_t i = 0; !failure->condition && i < q->written.count; i++) {
    Expr condition = q->conditions.items[i];
    if (solver_entails(solver, q->hypotheses.items, q->hypotheses.count, condition, &model) !=
        SOLVER_NO)
      continue;
    failure->condition = q->written.items[i];
    failure->values = values_in(&q->translation, arena, condition, &model);
  }
  model_free(&model);
}

static void find_conflict(Solver *solver, Arena *arena, const Inquiry *q, ArithFailure *failure) {
  if (solver_satisfiable(solver, q->conditions.items, q->conditions.count, NULL) != SOLVER_NO)
    return;
  bool *needed = memory_alloc(q->conditions.count + 1, sizeof(bool));
  solver_core(solver, q->conditions.items, q->conditions.count, needed);
  for (size_t i = q->written.count; i-- > 0;) {
    if (!needed[i])
      continue;
    failure->core = term_cons(arena, q->written.items[i], failure->core);
    if (!failure->condition)
      failure->condition = q->written.items[i];
  }
  free(needed);
}

bool arith_explain(const World *world, Arena *arena, Term goal, ArithFailure *failure) {
  Ctor kind = term_ctor(goal);
  *failure = (ArithFailure){0, term_nil(), term_nil()};
  if (kind != PRIM_HOLDS && kind != PRIM_ENTAILS && kind != PRIM_SATISFIABLE)
    return false;
  Inquiry q = {.translation = {world->signature, solver_begin(world->solver),
                               .symbolic = kind != PRIM_HOLDS}};
  if (kind == PRIM_ENTAILS)
    translate_conjuncts(&q.translation, term_arg(goal, 0), NULL, &q.hypotheses);
  translate_conjuncts(&q.translation, term_arg(goal, kind == PRIM_ENTAILS), &q.written,
                      &q.conditions);
  if (!q.translation.incomplete)
    (kind == PRIM_SATISFIABLE ? find_conflict : find_broken)(world->solver, arena, &q, failure);
  free(q.hypotheses.items);
  free(q.conditions.items);
  VEC_FREE(q.written);
  translation_free(&q.translation);
  return failure->condition != 0;
}
