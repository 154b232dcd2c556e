/* What the parts of constraints.h share. The solver's view of the store is translated anew for each
 * question, oldest goal first, so it follows backtracking and Z3 keeps what has not changed. */
#ifndef HENCE_SEARCH_PRIM_CONSTRAINTS_GROUP_H
#define HENCE_SEARCH_PRIM_CONSTRAINTS_GROUP_H

#include "checker/search/prim/constraints.h"
#include "checker/term/arith_translate.h"

/* Goals that must hold together. */
typedef struct Group {
  Translation translation;
  Exprs facts;
  bool partial; /* a goal on numbers could not be translated */
} Group;

/* The goal and, up to a limit, the waiting goals that share unknowns with it, directly or not. */
Group group_around(Store *store, Term goal);
void group_free(Group *group);

/* A PRIM_ENTAILS that still has unknowns when nothing more will be learnt. */
Outcome constraints_last_entailment(Store *store, Term goal);

#endif
