/* What the parts of a verification share. */
#ifndef HENCE_SEMANTICS_VERIFY_VERIFIER_H
#define HENCE_SEMANTICS_VERIFY_VERIFIER_H

#include "checker/search/store.h"
#include "semantics/verify/inquiry.h"
#include "semantics/verify/verify.h"

/* What is known of a claim. */
typedef struct Finding {
  Verdict verdict;
  const Derivation *step; /* as the kernel has it, if the verdict is yes */
  const Claim **supplied; /* for each premise of that, the claim that was written for it, or NULL */
  const Checked *checked;
  Term constraints;
  const Derivation *whole; /* with its premises' own derivations */
} Finding;

typedef struct Verifier {
  Verification *verification;
  Claims *claims;
  const Signature *signature;
  Search *search, *oracle;
  Search *hurried; /* for explanations: a part of a rule may be a hopeless question */
  Store store;     /* binds the unknowns of answers, for good */
  Inquiries inquiries;
  WordMap calls;     /* judgement to the clause that just calls it */
  Finding *findings; /* by Claim.number */
  Printer printer;
  size_t listed;      /* negations */
  bool learned;       /* an unknown of the claims got a value */
  Doubt doubt;        /* of the last question that was undecided */
  const Claim *stray; /* a written premise that was no part of an instance that was found */
  Arena arena;
} Verifier;

/* step.c */

/* Whether the claim's step is an instance of the rule. With no rule, whether the formula has any
 * derivation. On yes, fills in the finding and gives values to unknowns. */
Verdict step_check(Verifier *verifier, const Claim *claim, const Rule *rule, Finding *finding);
/* Asks an inquiry about the claim, with its premises in the order written. Unless `fixed` is
 * SIZE_MAX, only that many are given, and any may follow. */
Verdict step_inquire(Verifier *verifier, const Claim *claim, InquiryKind kind, size_t fixed,
                     Answer *answer);
/* Whether a tree draws it as a premise with a derivation of its own. */
bool claim_is_premise(const Verifier *verifier, const Claim *claim);
/* `ours` is a list of the claims' variables, and `theirs` what an answer has in their place. Makes
 * the two the same. */
void step_adopt(Verifier *verifier, Term ours, Term theirs);

/* blame.c */

/* Says why the claim is no instance of the rule, or with no rule, of any. */
void blame_step(Verifier *verifier, const Claim *claim, const Rule *rule);
void blame_name(Verifier *verifier, const Claim *claim);
void blame_doubt(Verifier *verifier, const Claim *claim);
/* The term in a message. It lives as long as the verifier. */
const char *verifier_quote(Verifier *verifier, Term t);

#endif
