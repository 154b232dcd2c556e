#include "checker/search/rounds.h"

#include "checker/search/budget.h"

enum {
  LEAST_FAIR_CALLS = 1 << 15,
  FIRST_RETRIES = 1 << 20,
  RETRIES_A_BYTE = 2,
  RETRIES_FACTOR = 16,
  MOST_SLACK = 1 << 20,
  RATIONED_CALLS = 1 << 15,
  MOST_LOOPS = 6
};

void rounds_begin(Rounds *rounds, Machine *machine) {
  size_t depth = machine->bounds.depth;
  if (machine->bounds.fair || depth < DEPTH_FIRST || depth >= DEPTH_LAST)
    depth = DEPTH_FIRST;
  if (machine->options.depth)
    depth = machine->options.depth;
  machine->bounds = (Bounds){.depth = depth,
                             .unrolled = true,
                             .retries = FIRST_RETRIES + RETRIES_A_BYTE * machine->options.text};
  rounds->fair_depth = 1;
  rounds->fair_slack = 0;
  rounds->went_deep = false;
  rounds->began = budget_calls(machine);
  rounds->spent = 0;
}

static bool is_rationed(const Bounds *bounds) {
  return bounds->unrolled && bounds->loops && !bounds->fair;
}

static void start_tabling(Bounds *bounds) {
  bounds->unrolled = false;
  bounds->loops = 0;
  if (!bounds->fair)
    bounds->calls = 0;
}

static void admit_loops(Rounds *rounds, Machine *machine, uint64_t spent) {
  Bounds *bounds = &machine->bounds;
  uint64_t share = machine->options.calls / 8;
  if (!bounds->loops)
    rounds->ration_ends = budget_calls(machine) +
                          (share && share < RATIONED_CALLS ? share : RATIONED_CALLS) + 2 * spent;
  if (bounds->fair || bounds->loops == MOST_LOOPS) {
    start_tabling(bounds);
  } else {
    bounds->loops++;
    bounds->calls = rounds->ration_ends;
  }
}

static bool widen_bounds(Rounds *rounds, Machine *machine, uint64_t spent) {
  Bounds *bounds = &machine->bounds;
  bool larger = machine->cut_size && bounds->slack < MOST_SLACK;
  bool deeper = machine->cut_depth && !machine->options.depth && bounds->depth < DEPTH_LAST;
  if (larger && !bounds->unrolled)
    bounds->slack += 1 + (spent < 2 * rounds->spent ? bounds->slack : bounds->slack / 4);
  else if (larger)
    admit_loops(rounds, machine, spent);
  if (deeper)
    bounds->depth += 1 + bounds->depth / 2;
  return larger || deeper;
}

static void turn_fair(Rounds *rounds, Machine *machine, Halt halt, uint64_t spent) {
  Bounds *bounds = &machine->bounds;
  bool last = halt == HALT_TOO_DEEP && bounds->depth >= DEPTH_LAST;
  rounds->went_deep |= halt == HALT_TOO_DEEP;
  rounds->deep = *bounds;
  if (halt == HALT_TOO_DEEP)
    rounds->deep.depth *= DEPTH_FACTOR;
  else
    rounds->deep.retries *= RETRIES_FACTOR;
  /* A tabled call costs several plain ones. */
  uint64_t calls = spent / 4 > LEAST_FAIR_CALLS ? spent / 4 : LEAST_FAIR_CALLS;
  *bounds =
      (Bounds){.fair = true,
               .depth = rounds->went_deep ? rounds->fair_depth : bounds->depth,
               .unrolled = bounds->unrolled && !rounds->went_deep,
               .slack = bounds->slack > rounds->fair_slack ? bounds->slack : rounds->fair_slack,
               .calls = last ? 0 : budget_calls(machine) + calls};
}

bool rounds_widen(Rounds *rounds, Machine *machine, Halt halt) {
  uint64_t spent = budget_calls(machine) - rounds->began;
  if (halt == HALT_EXHAUSTED) {
    if (!widen_bounds(rounds, machine, spent))
      return false;
  } else if (is_rationed(&machine->bounds)) {
    start_tabling(&machine->bounds);
  } else if (machine->bounds.fair) {
    rounds->fair_depth = rounds->went_deep ? machine->bounds.depth : 1;
    rounds->fair_slack = machine->bounds.slack;
    machine->bounds = rounds->deep;
  } else {
    turn_fair(rounds, machine, halt, spent);
  }
  rounds->began += spent;
  rounds->spent = spent;
  return true;
}
