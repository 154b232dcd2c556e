/* Membership of a subrule's sort, as in `v <:: t`. */
#ifndef HENCE_TERM_SUBRULE_H
#define HENCE_TERM_SUBRULE_H

#include "checker/term/signature.h"

/* Call once the grammar is final. */
void subrule_prepare(Signature *signature);
/* Whether the ground term, of the sort's top sort, belongs to it. Cached. */
bool subrule_contains(const Signature *signature, SortId sort, Term t);
/* For a term that may hold variables. False if it cannot belong to the sort. Otherwise appends what
 * that still depends on: subterms, each followed by its sort as a small integer. */
bool subrule_reduce(const Signature *signature, SortId sort, Term t, Terms *open);

#endif
