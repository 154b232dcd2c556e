/* Terms up to the renaming of bound names, as the bind specs define it. Unbound variables count as
 * constants. Nothing here recurses on the C stack. */
#ifndef HENCE_TERM_BINDER_H
#define HENCE_TERM_BINDER_H

#include "checker/term/signature.h"

/* Call once the bind specs are final; productions added later bind nothing. */
void binder_prepare(Signature *signature);

bool binder_equal(const Signature *signature, Term a, Term b);
/* Equal terms hash alike, and so do terms that differ only in their variables. Cached. */
uint32_t binder_hash(const Signature *signature, Term t);
/* The number of nodes and leaves, an integer counting one for every 4 bits; saturates. Cached. */
size_t binder_size(const Signature *signature, Term t);
/* A total order on ground terms that agrees with binder_equal: integers by value, names by text. */
int binder_compare(const Signature *signature, Term a, Term b);

bool binder_is_free(const Signature *signature, Term name, Term t);
/* Appends the free names of `sort` (any, if 0) that are not yet in `out`. */
void binder_free_names(const Signature *signature, Term t, SortId sort, Terms *out);
/* Replaces the free occurrences of `occurrence`(name) in the ground `body`, renaming binders that
 * would capture. If `occurrence` is 0, the name itself is replaced, by another name. */
Term binder_substitute(const Signature *signature, Arena *arena, Term body, Ctor occurrence,
                       Term name, Term replacement);

/* Appends the names that the node itself binds, in order. False if some are not yet known. */
bool binder_bound_names(const Signature *signature, Term node, Terms *out);
/* The ground `node` with those names changed to `names`; 0 if that would capture a free name. */
Term binder_rename(const Signature *signature, Arena *arena, Term node, const Terms *names);

#endif
