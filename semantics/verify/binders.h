/* A step may open a binder of its conclusion under any name that is new. The search would choose
 * its own, so it is told the names that the written premises may have used. */
#ifndef HENCE_SEMANTICS_VERIFY_BINDERS_H
#define HENCE_SEMANTICS_VERIFY_BINDERS_H

#include "semantics/verify/claims.h"

/* A metavariable that the rule's conclusion binds. */
typedef struct OpenedBinder {
  size_t meta;
  Terms names;   /* of its sort, free in the claim's premises and not in the claim */
  size_t chosen; /* 1 + the index of a name; 0 leaves it to the search */
} OpenedBinder;
typedef VEC(OpenedBinder) OpenedBinders;

/* Those that have some name to choose, in the arena. None is chosen yet. */
OpenedBinders binders_opened(Arena *arena, const Signature *signature, const Rule *rule,
                             const Claim *claim);
/* Moves to the next choice of names. False, with none chosen, after the last. */
bool binders_next(OpenedBinders *binders);

#endif
