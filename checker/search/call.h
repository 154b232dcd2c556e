/* How the machine sets up a call: its frame, its arguments, and the mode that they make. */
#ifndef HENCE_SEARCH_CALL_H
#define HENCE_SEARCH_CALL_H

#include "checker/search/machine.h"

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* The procedure for those of the arguments that are ground. */
Procedure *call_procedure(Machine *machine, CallSite *site, Term *args, bool ground);

/* Copies the arguments to `to`, and returns whether all are evidently ground. */
static inline __attribute__((always_inline)) bool call_pass(const CallSite *site, const Term *frame,
                                                            Term *to) {
  const Passed *passed = site->passed;
  /* The first few need no loop: a call with fewer copies a header word, which is set afterwards. */
  to[passed[0].arg] = frame[passed[0].slot];
  to[passed[1].arg] = frame[passed[1].slot];
  to[passed[2].arg] = frame[passed[2].slot];
  if (site->simple)
    return true;
  for (size_t i = LEAST_PASSED; i < site->count; i++)
    to[passed[i].arg] = frame[passed[i].slot];
  for (size_t i = site->sure; i < site->count; i++)
    if (UNLIKELY(!term_is_ground(to[passed[i].arg])))
      return false;
  return true;
}

/* A call that is less deep may go straight to its index. */
static inline size_t call_direct_depth(const Machine *machine) {
  return machine->bounds.fair ? 0 : machine->bounds.depth;
}

/* Room for a frame above the caller's `size` words, and above what choice points keep. The stack
 * may move. */
static inline Term *call_frame(Machine *machine, Term **frame, size_t size) {
  Term *callee = *frame + size;
  if (UNLIKELY(machine->choices.count) && machine->stack + machine_kept(machine) > callee)
    callee = machine->stack + machine_kept(machine);
  if (UNLIKELY(callee > machine->last_frame)) {
    size_t position = (size_t)(*frame - machine->stack);
    size_t top = (size_t)(callee - machine->stack);
    machine_reserve(machine, top);
    *frame = machine->stack + position;
    callee = machine->stack + top;
  }
  return callee;
}

#endif
