/* Goals that wait: running them when they wake, and deciding those left when an answer is found. */
#ifndef HENCE_SEARCH_SETTLE_H
#define HENCE_SEARCH_SETTLE_H

#include "checker/search/machine.h"
#include "checker/search/prim/prim.h"

/* Runs a primitive or CTOR_NOT goal, and makes it wait if it must. The outcome is OUTCOME_TRUE,
 * OUTCOME_FALSE (also for one that is undecided, which is counted as a cut) or OUTCOME_CHOICES. */
Outcome settle_goal(Machine *machine, Term goal, Effort effort);
bool settle_woken(Machine *machine);
static inline bool settle_wake(Machine *machine) {
  return !machine->store.woken.count || settle_woken(machine);
}
/* OUTCOME_TRUE if what still waits can be satisfied. On OUTCOME_CHOICES, *goal is to be unified
 * with each of them, and the rest settled again. */
Outcome settle_answer(Machine *machine, Term *goal);
/* The goals that wait, oldest first, as a list. */
Term settle_remaining(Machine *machine);

/* In search.c: whether the call has a derivation, asked of a search of its own. With unknowns in
 * the call, TRUTH_YES means for all their values. `calls` limits it. */
Truth search_decide_apart(Machine *machine, Term call, uint64_t calls);

#endif
