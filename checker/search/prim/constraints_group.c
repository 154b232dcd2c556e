/* The waiting goals as the solver sees them, and what they force at an answer. */
#include "checker/search/prim/constraints_group.h"

/* Checking part of the goals is sound, and keeps each check cheap. An answer checks them all. */
enum { MAX_NEIGHBOURS = 48 };

static bool is_solvers(Term goal) {
  Ctor kind = term_ctor(goal);
  return kind == PRIM_DIFFER || (kind >= PRIM_EVAL && kind <= PRIM_SATISFIABLE);
}

/* `goals` has the newest first. Disequalities go last, when it is known which unknowns are numbers.
 */
static Group group_of(Store *store, const Terms *goals) {
  Group group = {.translation = {store->world.signature, solver_begin(store->world.solver)}};
  for (int disequalities = 0; disequalities < 2; disequalities++)
    for (size_t i = goals->count; i-- > 0;) {
      if ((term_ctor(goals->items[i]) == PRIM_DIFFER) != disequalities)
        continue;
      group.translation.incomplete = false;
      Expr fact = translate_goal(&group.translation, goals->items[i]);
      if (group.translation.incomplete) {
        group.partial = true;
        wordmap_free(&group.translation.meanings); /* or a part that recurs would pass as whole */
      } else if (fact) {
        ROOM_PUSH(group.facts, fact);
      }
    }
  return group;
}

void group_free(Group *group) {
  translation_free(&group->translation);
  free(group->facts.items);
}

static void add_waiters(Term unknown, Terms *goals) {
  const Waiter *waiter = term_is_variable(unknown) ? term_variable(unknown)->waiters : NULL;
  for (; waiter && goals->count < MAX_NEIGHBOURS; waiter = waiter->next) {
    bool wanted = !waiter->waiting->done && is_solvers(waiter->waiting->goal);
    for (size_t i = 0; wanted && i < goals->count; i++)
      wanted = goals->items[i] != waiter->waiting->goal;
    if (wanted)
      VEC_PUSH(*goals, waiter->waiting->goal);
  }
}

Group group_around(Store *store, Term goal) {
  Terms goals = {0}, unknowns = {0};
  VEC_PUSH(goals, goal);
  for (size_t i = 0, seen = 0; i < goals.count && goals.count < MAX_NEIGHBOURS; i++) {
    term_leaves(goals.items[i], &unknowns);
    for (; seen < unknowns.count; seen++)
      add_waiters(unknowns.items[seen], &goals);
  }
  Group group = group_of(store, &goals);
  VEC_FREE(goals);
  VEC_FREE(unknowns);
  return group;
}

/* Clears `forced` for each leaf that has another value in some model. */
static void find_forced(Solver *solver, Group *group, Model *model, bool *forced) {
  ExprPool *pool = group->translation.pool;
  size_t count = group->translation.leaves.count;
  Model other = {0};
  for (size_t i = 0; i < count; i++) {
    if (!forced[i])
      continue;
    Expr value = expr_number(pool, model_at(model, i));
    Expr same = expr_binary(pool, EXPR_EQ, expr_variable(pool, i), value);
    SolverVerdict verdict =
        solver_entails(solver, group->facts.items, group->facts.count, same, &other);
    forced[i] = verdict == SOLVER_YES;
    for (size_t j = i; verdict == SOLVER_NO && j < count; j++)
      forced[j] = forced[j] && mpz_cmp(model_at(model, j), model_at(&other, j)) == 0;
  }
  model_free(&other);
}

static bool bind_forced(Store *store, Group *group, Model *model, Term *others) {
  const Translation *t = &group->translation;
  bool *forced = memory_alloc(t->leaves.count + 1, sizeof(bool)), bound = true;
  for (size_t i = 0; i < t->leaves.count; i++)
    forced[i] = true;
  find_forced(store->world.solver, group, model, forced);
  for (size_t i = t->leaves.count; bound && i-- > 0;) {
    Term unknown = t->leaves.items[i].term;
    Term value = translation_value(t, &store->heap, i, model_at(model, i));
    if (value && forced[i])
      bound = store_unify(store, unknown, value);
    else if (value)
      *others =
          term_cons(&store->heap, TERM_MAKE(&store->heap, CTOR_TUPLE, unknown, value), *others);
  }
  free(forced);
  return bound;
}

static Outcome settle(Store *store, const Terms *goals, Term *others) {
  Group group = group_of(store, goals);
  Model model = {0};
  SolverVerdict verdict =
      solver_satisfiable(store->world.solver, group.facts.items, group.facts.count, &model);
  Outcome outcome = OUTCOME_FALSE;
  if (verdict == SOLVER_UNKNOWN || (verdict == SOLVER_YES && group.partial))
    outcome = OUTCOME_UNDECIDED;
  else if (verdict == SOLVER_YES && bind_forced(store, &group, &model, others))
    outcome = OUTCOME_TRUE;
  for (size_t i = goals->count; outcome == OUTCOME_UNDECIDED && i-- > 0;)
    if (term_ctor(goals->items[i]) != PRIM_DIFFER || i + 1 == goals->count)
      store->doubt = goals->items[i];
  model_free(&model);
  group_free(&group);
  return outcome;
}

Outcome constraints_settle(Store *store, Term *model) {
  Terms goals = {0};
  for (const Waiting *waiting = store->waiting; waiting; waiting = waiting->older)
    if (!waiting->done && is_solvers(waiting->goal))
      VEC_PUSH(goals, waiting->goal);
  *model = term_nil();
  Outcome outcome = goals.count ? settle(store, &goals, model) : OUTCOME_TRUE;
  VEC_FREE(goals);
  return outcome;
}
