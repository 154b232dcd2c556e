/* A run that is taken a step at a time, with a choice at each, and can be gone back through. */
#ifndef HENCE_SEMANTICS_WALK_H
#define HENCE_SEMANTICS_WALK_H

#include "semantics/run_plan.h"

enum { WALK_MOST_CHOICES = 20 };

/* A state, and how it was reached. */
typedef struct Stop {
  Term *state;
  Bindings shown;
  const Derivation *step; /* checked by the kernel; NULL for the first state */
  bool last;              /* the step's output does not have the form of a state */
} Stop;
typedef VEC(Stop) Stops;

/* Lives in the trial's arena. No term is reclaimed, so every state stays valid. */
typedef struct Walk {
  RunPlan plan;
  Stops path;    /* from the first state to the present one */
  Stops choices; /* what walk_look found */
  bool more;     /* there may be others */
} Walk;

/* False if the trial has ended. The path of a big step is empty. */
bool walk_begin(Walk *walk, Trial *trial);
/* Finds up to `most` steps from the present state. False if there are none: the trial's ending then
 * says why, and the walk can still go back, or look again. */
bool walk_look(Walk *walk, size_t most);
void walk_take(Walk *walk, size_t choice);

#endif
