/* Budgets, and the record of what a search had to leave undecided. */
#ifndef HENCE_SEARCH_BUDGET_H
#define HENCE_SEARCH_BUDGET_H

#include "checker/search/machine.h"

void budget_start_clock(Machine *machine);
/* While a search runs, no question to Z3 may outlast it. Afterwards the solver serves the kernel.
 */
void budget_limit_solver(Machine *machine);
void budget_release_solver(Machine *machine);
static inline uint64_t budget_calls(const Machine *machine) {
  return machine->calls + (uint64_t)(MACHINE_FUEL - machine->fuel);
}
/* Brings the next look at the budgets closer, without counting as calls. */
static inline void budget_spend(Machine *machine, int64_t fuel) {
  machine->fuel -= fuel;
  machine->calls -= (uint64_t)fuel;
}
/* The same for work on large terms, measured by what it added to the heap since `position`. */
static inline void budget_spend_heap(Machine *machine, size_t position) {
  size_t now = arena_position(&machine->store.heap);
  if (now > position)
    budget_spend(machine, (int64_t)((now - position) / 256));
}
/* When the fuel has run out; `top` is the stack in use. HALT_NONE if the search may go on. */
Halt budget_check(Machine *machine, size_t top);
/* For a call deeper than the bound: HALT_NONE if the bound was raised, HALT_EXHAUSTED if it fails.
 */
Halt budget_too_deep(Machine *machine, const Procedure *procedure, const Term *frame);
/* Notes the goal of a call as the one that keeps growing. */
void budget_note_growth(Machine *machine, const Procedure *procedure, const Term *frame);
/* Gives up a branch that no wider bound would decide. */
void budget_doubt(Machine *machine, DoubtKind kind, Term goal);
/* The call in a frame as a term, with unknowns for its outputs. */
Term budget_goal(Machine *machine, const Procedure *procedure, const Term *frame);

enum { DEPTH_FIRST = 1 << 10, DEPTH_FACTOR = 8, DEPTH_LAST = 1 << 25 };

#endif
