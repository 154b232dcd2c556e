/* Whether a term that did not come from the parser has the sort that its place needs. The parts of
 * a node are taken to have been checked when the node was made. */
#ifndef HENCE_SEMANTICS_VERIFY_SORTED_H
#define HENCE_SEMANTICS_VERIFY_SORTED_H

#include "checker/term/signature.h"

/* Set `signature`; the rest starts zeroed. */
typedef struct Sorter {
  const Signature *signature;
  WordMap passed; /* a list or collection, to the last place that it was found to fit */
} Sorter;

bool sorter_fits(Sorter *sorter, const Element *place, Term t);
bool sorter_is_formula(Sorter *sorter, Term t);
void sorter_free(Sorter *sorter);

#endif
