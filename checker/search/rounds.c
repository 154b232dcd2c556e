#include "checker/search/rounds.h"

#include "checker/search/budget.h"

enum { LEAST_FAIR_CALLS = 1 << 16, MOST_SLACK = 1 << 20 };

void rounds_begin(Rounds *rounds, Machine *machine) {
  bool deep = !machine->bounds.fair && machine->bounds.depth > DEPTH_FIRST &&
              machine->bounds.depth < DEPTH_LAST;
  *rounds = (Rounds){.deep = deep ? machine->bounds.depth : DEPTH_FIRST,
                     .fair = 1,
                     .began = budget_calls(machine)};
  machine->bounds = (Bounds){.depth = rounds->deep, .unrolled = true};
}

static void widen_size(Bounds *bounds, bool cheap) {
  if (!bounds->unrolled)
    bounds->slack += 1 + (cheap ? bounds->slack : bounds->slack / 4);
  bounds->unrolled = false;
}

bool rounds_widen(Rounds *rounds, Machine *machine, Halt halt) {
  Bounds *bounds = &machine->bounds;
  uint64_t now = budget_calls(machine);
  uint64_t spent = now - rounds->began;
  bool wider_size = machine->cut_size && bounds->slack < MOST_SLACK;
  if (halt == HALT_EXHAUSTED && !wider_size && !machine->cut_depth)
    return false;
  if (halt == HALT_EXHAUSTED && wider_size)
    widen_size(bounds, spent < 2 * rounds->spent);
  if (halt == HALT_EXHAUSTED && machine->cut_depth)
    rounds->fair += 1 + rounds->fair / 2;
  if (halt == HALT_TOO_DEEP && !bounds->fair) {
    rounds->deep = bounds->depth;
    bounds->fair = true;
    bounds->calls =
        rounds->deep < DEPTH_LAST ? now + (spent > LEAST_FAIR_CALLS ? spent : LEAST_FAIR_CALLS) : 0;
  } else if (bounds->fair && (halt == HALT_TOO_DEEP || rounds->fair > rounds->deep)) {
    if (rounds->deep >= DEPTH_LAST)
      return false;
    rounds->deep *= DEPTH_FACTOR;
    bounds->fair = false;
    bounds->calls = 0;
  }
  bounds->depth = bounds->fair ? rounds->fair : rounds->deep;
  rounds->began = now;
  rounds->spent = spent;
  return true;
}
