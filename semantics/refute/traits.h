/* What the proofs of a candidate look like, and how often each such trait has been seen. A fault
 * usually needs a rule to be used in some particular way, so a candidate is worth varying as far as
 * its rarest trait is rare. */
#ifndef HENCE_SEMANTICS_REFUTE_TRAITS_H
#define HENCE_SEMANTICS_REFUTE_TRAITS_H

#include "checker/system/clause.h"

/* Zero it to begin. A trait is a hash, and never 0. */
typedef struct Traits {
  WordMap counts;
  uint64_t rarest; /* of the candidate in hand; the caller sets it to 0 for the next */
  uint64_t rarest_count;
} Traits;

/* Counts the trait of having these two together. */
void traits_note(Traits *traits, uint64_t first, uint64_t second);
/* Counts those of one step of a proof: the clauses right above it, the forms of the values of its
 * metavariables, and which of those are alike. */
void traits_note_step(Traits *traits, Term proof);

#endif
