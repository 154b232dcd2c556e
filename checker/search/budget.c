#include "checker/search/budget.h"

#include "solver/solver.h"

#include <time.h>

static double budget_now(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void budget_start_clock(Machine *machine) {
  machine->deadline = budget_now() + machine->options.seconds;
}

void budget_limit_solver(Machine *machine) {
  double left = machine->deadline - budget_now();
  solver_set_deadline(machine->engine->solver, left > 0.001 ? left : 0.001);
  machine->solver_limited = true;
}

void budget_release_solver(Machine *machine) {
  solver_set_deadline(machine->engine->solver, 0);
  machine->solver_limited = false;
}

static size_t memory_in_use(const Machine *machine, size_t top) {
  return arena_position(&machine->store.heap) + top * sizeof(Term) +
         machine->choices.count * sizeof(Choice) + machine->store.trail.count * sizeof(TrailEntry) +
         arena_position(&machine->tables.arena) + arena_position(&machine->trace.arena);
}

static bool round_is_over(const Machine *machine) {
  const Bounds *bounds = &machine->bounds;

  return (bounds->calls && machine->calls > bounds->calls) ||
         (bounds->retries && machine->retries > bounds->retries);
}

Halt budget_check(Machine *machine, size_t top) {
  machine->calls = budget_calls(machine);
  machine->fuel = MACHINE_FUEL;
  if (machine->options.interrupt && *machine->options.interrupt)
    machine->spent = DOUBT_INTERRUPTED;
  else if (memory_in_use(machine, top) > machine->options.memory)
    machine->spent = DOUBT_MEMORY;
  else if (budget_now() > machine->deadline)
    machine->spent = DOUBT_TIME;
  else if (machine->call_limit && machine->calls > machine->call_limit)
    machine->spent = DOUBT_CALLS;
  else
    return round_is_over(machine) ? HALT_TOO_LONG : HALT_NONE;
  return HALT_BUDGET;
}

Term budget_goal(Machine *machine, const Procedure *procedure, const Term *frame) {
  const Production *form = procedure->judgement->form;
  Term args[JUDGEMENT_MAX_ARITY];
  for (size_t i = 0; i < form->arity; i++)
    args[i] = procedure->mode.outputs & mode_bit(i) ? term_new_variable(&machine->store.heap)
                                                    : frame[FRAME_HEADER + i];
  return term_make(&machine->store.heap, form->id, form->arity, args);
}

static Term keep(Machine *machine, Term goal) {
  WordMap seen = {0};
  goal = term_refresh(&machine->store.heap, goal, &seen);
  wordmap_free(&seen);
  store_keep(&machine->store);
  return goal;
}

void budget_note_growth(Machine *machine, const Procedure *procedure, const Term *frame) {
  /* One goal a round is enough, and a goal of the user's own rules says more than a helper's. */
  bool written = procedure->judgement->kind == JUDGEMENT_WRITTEN;
  if (!machine->growing || (written && !machine->cut_depth && !machine->cut_size))
    machine->growing = keep(machine, budget_goal(machine, procedure, frame));
}

void budget_doubt(Machine *machine, DoubtKind kind, Term goal) {
  /* Such branches are dear and may never end, so each brings the fair rounds much nearer. */
  enum { RETRIES_EACH = 1 << 12 };
  machine->retries += kind == DOUBT_GOAL ? RETRIES_EACH : 0;
  machine->cuts++;
  if (!machine->obstacle.kind)
    machine->obstacle = (Doubt){kind, keep(machine, goal)};
}

Halt budget_too_deep(Machine *machine, const Procedure *procedure, const Term *frame) {
  budget_note_growth(machine, procedure, frame);
  if (machine->bounds.fair || machine->options.depth) {
    machine->cuts++;
    machine->cut_depth = true;
    return HALT_EXHAUSTED;
  }
  if (machine->choices.count || machine->cuts)
    return HALT_TOO_DEEP;
  /* With no alternative waiting, going deeper starves nothing. */
  if (machine->bounds.depth < DEPTH_LAST) {
    machine->bounds.depth *= DEPTH_FACTOR;
    return HALT_NONE;
  }
  machine->spent = DOUBT_GROWTH;
  return HALT_BUDGET;
}
