/* Terms up to the renaming of bound names, as the bind specs define it. Unbound variables count as
 * constants. Nothing here recurses on the C stack. */
#ifndef HENCE_TERM_BINDER_H
#define HENCE_TERM_BINDER_H

#include "checker/term/signature.h"

/* Call once the bind specs are final; productions added later bind nothing. The functions below
 * keep their working space in the signature's arena, which therefore must not be rewound. */
void binder_prepare(Signature *signature);
/* Whether nodes with that constructor have a bind spec. */
bool binder_binds(const Signature *signature, Ctor ctor);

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

typedef struct Substitution {
  Ctor occurrence;
  const Term *pairs; /* name, replacement, name, replacement…; of equal names the first counts */
  size_t count;      /* of pairs */
  /* For replacements that hold variables, whose free names cannot be known yet. Unless NULL, every
   * binder above a replaced occurrence gets a name never seen before, which is appended here. */
  Terms *crossed;
} Substitution;
/* All at once. 0 if a replacement that holds variables would become part of a collection's key. */
Term binder_substitute_all(const Signature *signature, Arena *arena, Term body,
                           const Substitution *substitution);

/* Appends the names that the node itself binds, in order. False if some are not yet known. */
bool binder_bound_names(const Signature *signature, Term node, Terms *out);
/* The ground `node` with those names changed to `names`; 0 if that would capture a free name. */
Term binder_rename(const Signature *signature, Arena *arena, Term node, const Terms *names);
/* The ground `node`, renamed if need be so that it binds no name that is free in `avoid`. */
Term binder_freshen(const Signature *signature, Arena *arena, Term node, Term avoid);
/* The arguments of the node, as bits, in which its own binders hide `name`. */
uint64_t binder_hides(const Signature *signature, Term node, Term name);

/* A name like `hint`, numbered after *counter, which it advances. It is none that the user wrote.
 */
Term binder_invent(Term hint, uint64_t *counter);

#endif
