#include "checker/search/settle.h"

#include "checker/search/budget.h"
#include "checker/search/prim/constraints.h"

/* A negation with unknowns gets a glance when it is posted, and a longer look at the end. */
enum {
  GLANCE_CALLS = 1 << 10,
  GROUND_CALLS = 1 << 14,
  LAST_LOOK_CALLS = 1 << 20,
  SETTLING_PASSES = 1 << 14,
  MOST_WAKINGS = 1 << 18
};

static Outcome run_negation(Machine *machine, Term goal, Effort effort) {
  Term call = term_resolve(&machine->store.heap, term_arg(goal, 0));
  bool ground = term_is_ground(call);
  if (!ground && effort == EFFORT_WOKEN)
    return OUTCOME_WAIT;
  uint64_t calls = effort == EFFORT_LAST ? LAST_LOOK_CALLS : GLANCE_CALLS;
  /* A ground one gets more calls each round, so that one that never ends starves no other branch.
   */
  if (ground)
    calls = (machine->bounds.slack + 1) * GROUND_CALLS;
  Truth truth = search_decide_apart(machine, call, calls);
  machine->cut_size |= ground && truth == TRUTH_UNKNOWN && machine->inner &&
                       search_doubt(machine->inner).kind == DOUBT_CALLS;
  if (truth != TRUTH_UNKNOWN)
    return truth == TRUTH_NO ? OUTCOME_TRUE : OUTCOME_FALSE;
  return ground || effort == EFFORT_LAST ? OUTCOME_UNDECIDED : OUTCOME_WAIT;
}

static Outcome run(Machine *machine, Term goal, Effort effort) {
  if (term_ctor(goal) == CTOR_NOT)
    return run_negation(machine, goal, effort);
  /* An equation waits only between binders whose scopes are unknown, and nothing here solves that.
   */
  if (term_ctor(goal) == PRIM_EQUAL && effort == EFFORT_LAST)
    return OUTCOME_UNDECIDED;
  /* The solver can take long over few calls, so its goals bring the next look at the clock closer.
   */
  if (term_ctor(goal) >= PRIM_EVAL && term_ctor(goal) <= PRIM_SATISFIABLE)
    budget_spend(machine, MACHINE_FUEL / 16);
  if (!machine->solver_limited && term_ctor(goal) >= PRIM_EVAL &&
      term_ctor(goal) <= PRIM_SATISFIABLE)
    budget_limit_solver(machine);
  size_t position = arena_position(&machine->store.heap);
  Outcome outcome = prim_run(&machine->store, goal, effort);
  budget_spend_heap(machine, position);
  if (outcome != OUTCOME_SOME_CHOICES)
    return outcome;
  budget_doubt(machine, DOUBT_GOAL, goal);
  return OUTCOME_CHOICES;
}

Outcome settle_goal(Machine *machine, Term goal, Effort effort) {
  Outcome outcome = run(machine, goal, effort);
  if (outcome == OUTCOME_WAIT) {
    store_wait(&machine->store, goal);
    return OUTCOME_TRUE;
  }
  if (outcome != OUTCOME_UNDECIDED)
    return outcome;
  budget_doubt(machine, DOUBT_GOAL, goal);
  return OUTCOME_FALSE;
}

bool settle_woken(Machine *machine) {
  Store *store = &machine->store;
  size_t most = store->woken.count + MOST_WAKINGS;
  bool holds = true;
  for (size_t i = 0; holds && i < store->woken.count; i++) {
    Term goal = store->woken.items[i]->goal;
    /* Goals can wake each other for ever. */
    if (i == most)
      budget_doubt(machine, DOUBT_GOAL, goal);
    budget_spend(machine, 1);
    holds = i < most && settle_goal(machine, goal, EFFORT_WOKEN) == OUTCOME_TRUE;
  }
  store->woken.count = 0;
  return holds;
}

Term settle_remaining(Machine *machine) {
  Term goals = term_nil();
  for (const Waiting *waiting = machine->store.waiting; waiting; waiting = waiting->older)
    if (!waiting->done)
      goals = term_cons(&machine->store.heap, waiting->goal, goals);
  return goals;
}

typedef struct Pass {
  bool progress;
  Term undecided; /* counts only if nothing else moves */
  Term choosing;
} Pass;

static Outcome settle_each(Machine *machine, Pass *pass) {
  Store *store = &machine->store;
  VEC(Waiting *) live = {0};
  for (Waiting *waiting = store->waiting; waiting; waiting = waiting->older)
    if (!waiting->done)
      VEC_PUSH(live, waiting);
  Outcome result = OUTCOME_TRUE;
  while (result == OUTCOME_TRUE && live.count) {
    Waiting *waiting = VEC_POP(live);
    if (waiting->done)
      continue;
    store_assign(store, &waiting->done, 1);
    Outcome outcome = run(machine, waiting->goal, EFFORT_LAST);
    if (outcome == OUTCOME_WAIT || outcome == OUTCOME_UNDECIDED) {
      store_assign(store, &waiting->done, 0);
      if (outcome == OUTCOME_UNDECIDED && !pass->undecided)
        pass->undecided = waiting->goal;
    } else {
      pass->progress = true;
      pass->choosing = waiting->goal;
      result = outcome;
    }
    if (result == OUTCOME_TRUE && !settle_wake(machine))
      result = OUTCOME_FALSE;
  }
  VEC_FREE(live);
  return result;
}

Outcome settle_answer(Machine *machine, Term *goal) {
  Store *store = &machine->store;
  Pass pass = {.progress = true};
  for (size_t i = 0; pass.progress && i < SETTLING_PASSES; i++) {
    pass = (Pass){0};
    Outcome outcome = settle_each(machine, &pass);
    *goal = pass.choosing;
    if (outcome != OUTCOME_TRUE)
      return outcome;
    if (pass.progress)
      continue;
    outcome = constraints_settle(store, &machine->model);
    pass.progress = store->woken.count > 0;
    if (outcome == OUTCOME_FALSE || !settle_wake(machine))
      return OUTCOME_FALSE;
    if (outcome == OUTCOME_UNDECIDED && !pass.undecided)
      pass.undecided = store->doubt ? store->doubt : term_arg(settle_remaining(machine), 0);
  }
  if (!pass.progress && !pass.undecided)
    return OUTCOME_TRUE;
  budget_doubt(machine, DOUBT_GOAL, pass.undecided ? pass.undecided : pass.choosing);
  return OUTCOME_FALSE;
}
