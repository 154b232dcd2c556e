/* The primitives on numbers and finite domains, and the solver's view of those that wait. */
#ifndef HENCE_SEARCH_PRIM_CONSTRAINTS_H
#define HENCE_SEARCH_PRIM_CONSTRAINTS_H

#include "checker/search/prim/prim.h"

/* prim_run for PRIM_EVAL, HOLDS, TABLE, ENTAILS, SATISFIABLE and SIMPLIFY. Before it lets a goal
 * wait, it may ask whether the waiting goals can still be satisfied. At EFFORT_LAST a PRIM_TABLE
 * offers its possible rows as choices. */
Outcome constraints_run(Store *store, Term goal, Effort effort);
/* At an answer: whether the waiting goals can be satisfied together. Binds each variable whose
 * value they force, and sets *model to a list of (variable, value) tuples for the others. Does not
 * start Z3 unless one of its goals waits. If a binding wakes goals, run them and settle again. */
Outcome constraints_settle(Store *store, Term *model);

#endif
