/* Checking a derivation that someone wrote down, against the rules as they are now. */
#ifndef HENCE_SEMANTICS_VERIFY_VERIFY_H
#define HENCE_SEMANTICS_VERIFY_VERIFY_H

#include "semantics/verify/claims.h"

/* Set the first two fields and zero the rest. Results live until verification_free. */
typedef struct Verification {
  Claims *claims;
  SearchOptions options;

  Verdict verdict;
  /* One for each root. In the trees `...` is filled in, and a step that is not right is a failed
   * leaf. The bindings are of the unknowns that the rules determine. */
  VEC(RenderAnswer) answers;
  size_t steps, wrong, undecided;
  size_t negations;   /* decided again by search; `diags` has a note for the first few */
  size_t obligations; /* solved again */
  Diags diags;        /* an error for each wrong step, and a warning for each undecided one */
  struct Verifier *verifier;
} Verification;

void verify(Verification *verification);
void verification_free(Verification *verification);

#endif
