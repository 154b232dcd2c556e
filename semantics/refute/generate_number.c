/* Choosing integers. Z3 is far too slow to be asked for each case, so arithmetic waits until it can
 * be computed, and values are tried against it. */
#include "semantics/refute/tasks.h"

enum { MOST_TRIED = 12, NUMBER_BOUND = 300, LEAST_WIDE = 3 };

bool generator_needs_solver(Generator *generator, Term goal) {
  Ctor ctor = term_ctor(goal);
  if (ctor < PRIM_EVAL || ctor > PRIM_SIMPLIFY)
    return false;
  bool has_result = ctor == PRIM_EVAL || ctor == PRIM_TABLE || ctor == PRIM_SIMPLIFY;
  for (size_t i = has_result; i < term_arity(goal); i++)
    if (!generator_is_ground(generator, term_arg(goal, i)))
      return true;
  return false;
}

static bool is_comparison(Term goal) {
  return term_ctor(goal) == PRIM_EVAL || term_ctor(goal) == PRIM_HOLDS;
}

/* The goal's one unknown; 0 if it has several. */
static Term only_unknown(Term goal) {
  Terms leaves = {0};
  term_leaves(goal, &leaves);
  Term unknown = leaves.count == 1 ? leaves.items[0] : 0;
  VEC_FREE(leaves);
  return unknown;
}

static bool allows(Generator *generator, Term goal, Term unknown, int64_t value) {
  Store *store = &generator->store;
  StoreMark mark = store_mark(store);
  bool allowed = store_unify(store, unknown, term_small(value)) &&
                 prim_run(store, goal, EFFORT_CALLED) != OUTCOME_FALSE;
  store_undo(store, mark);
  return allowed;
}

bool generator_solve(Generator *generator, Term goal) {
  Term unknown = term_ctor(goal) == PRIM_EVAL ? only_unknown(goal) : 0;
  if (!unknown || !term_is_small(term_arg(goal, 0)))
    return false;
  int64_t result = term_small_value(term_arg(goal, 0)), solution = -1;
  int64_t first = result > MOST_TRIED / 2 ? result - MOST_TRIED / 2 : 0;
  for (int64_t value = first; value < first + MOST_TRIED; value++) {
    if (!allows(generator, goal, unknown, value))
      continue;
    if (solution >= 0)
      return false;
    solution = value;
  }
  return solution >= 0 && store_unify(&generator->store, unknown, term_small(solution));
}

static void weigh_numbers(Generator *generator, Choice *choice, int64_t *values) {
  static const uint32_t weights[MOST_TRIED] = {24, 24, 16, 10, 4, 4, 2, 2, 2, 3, 3, 2};
  for (size_t i = 0; i < choice->count; i++) {
    bool wide = i + LEAST_WIDE >= MOST_TRIED || generator->spread;
    values[i] = (int64_t)(wide ? palette_below(generator->palette, NUMBER_BOUND) : i);
    choice->weights[i] = weights[i];
  }
}

/* Leaves out the values that one of the tasks would refuse later. */
static void rule_out(Generator *generator, const Task *tasks, Term unknown, Choice *choice,
                     const int64_t *values) {
  for (const Task *task = tasks; task; task = task->next) {
    if (task->kind != TASK_GOAL || !is_comparison(task->term) ||
        only_unknown(task->term) != unknown)
      continue;
    for (size_t i = 0; i < choice->count; i++)
      if (choice->weights[i] && !allows(generator, task->term, unknown, values[i]))
        choice->weights[i] = 0;
  }
}

/* Numerals have no sign, so no integer here is negative. */
bool generator_fill_number(Generator *generator, Agenda agenda, Term unknown) {
  int64_t values[MOST_TRIED];
  Choice choice = choice_new(generator, generator->exhaustive ? 3 : MOST_TRIED);
  weigh_numbers(generator, &choice, values);
  rule_out(generator, agenda.tasks, unknown, &choice, values);
  rule_out(generator, agenda.postponed, unknown, &choice, values);
  while (choice_next(generator, &choice))
    if (store_unify(&generator->store, unknown, term_small(values[choice.taken])) &&
        generator_go(generator, agenda))
      return true;
  return false;
}
