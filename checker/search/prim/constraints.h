/* The primitives on numbers and finite domains, and the solver's view of those that wait. */
#ifndef HENCE_SEARCH_PRIM_CONSTRAINTS_H
#define HENCE_SEARCH_PRIM_CONSTRAINTS_H

#include "checker/search/prim/prim.h"

/* prim_run for PRIM_EVAL, HOLDS, TABLE, ENTAILS, SATISFIABLE and SIMPLIFY. Before it lets a goal
 * wait at EFFORT_CALLED, it may ask whether the waiting goals can still be satisfied. */
Outcome constraints_run(Store *store, Term goal, Effort effort);
/* At an answer: whether the waiting goals can be satisfied together. Binds each variable whose
 * value they force, and sets *model to a list of (variable, value) tuples for the others. Does not
 * start Z3 unless one of its goals waits. */
Outcome constraints_settle(Store *store, Term *model);
void constraints_free(Store *store);

#endif
