/* Primitives as the search runs them: in any direction, waiting when too little is known. */
#ifndef HENCE_SEARCH_PRIM_PRIM_H
#define HENCE_SEARCH_PRIM_PRIM_H

#include "checker/search/store.h"

typedef enum Outcome {
  OUTCOME_FALSE,
  OUTCOME_TRUE,         /* its results have been unified; it may have left other goals waiting */
  OUTCOME_WAIT,         /* the caller makes the goal wait */
  OUTCOME_CHOICES,      /* store->choices lists instances of the goal that hold, to unify it with.
                           Or they fix one unknown, and the goal has been left waiting for it */
  OUTCOME_SOME_CHOICES, /* the same, but there were too many to list: failure decides nothing */
  OUTCOME_UNDECIDED
} Outcome;

typedef enum Effort {
  EFFORT_WOKEN,  /* no choices and no invented names */
  EFFORT_CALLED, /* its turn among the premises: enumerates or invents, as primitive.h says */
  EFFORT_LAST    /* nothing more will be learnt. OUTCOME_WAIT then means that the goal can be
                    satisfied, or is the solver's, and the answer shows it */
} Effort;

Outcome prim_run(Store *store, Term goal, Effort effort);

#endif
