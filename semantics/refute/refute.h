/* Testing one property. */
#ifndef HENCE_SEMANTICS_REFUTE_REFUTE_H
#define HENCE_SEMANTICS_REFUTE_REFUTE_H

#include "checker/kernel/derivation.h"
#include "semantics/refute/cases.h"

/* Set the first group of fields and zero the rest. Results live until hunt_free. */
typedef struct Hunt {
  System *system;
  Engine *engine;
  const Property *property;
  uint64_t seed;
  uint64_t most_cases; /* decided, or else undecided */
  const volatile sig_atomic_t *interrupt;
  /* If not NULL, this says in place of the conclusion whether a case is a counterexample. */
  bool (*fails)(void *context, const Term *values);
  void *context;

  uint64_t cases;                 /* that met the premises; no two are the same */
  uint64_t undecided;             /* those of them whose conclusion the search could not decide */
  const bool *used;               /* by Rule.index */
  const Term *witness;            /* a counterexample, as in cases_next; or NULL */
  const Derivation **derivations; /* of its premises, which the kernel has checked; some NULL */
  size_t shrinks;
  const Term *doubtful; /* the smallest undecided case */
  size_t doubtful_size;
  Ctor missing; /* 0, or a production that has no meaning and was needed */
  bool over;
  Cases *supply;
  Arena arena;
} Hunt;

/* Goes on for about that long, or until it is `over`. It may be called again. */
void hunt_continue(Hunt *hunt, double seconds);
/* Makes the witness smaller. */
void hunt_shrink(Hunt *hunt);
/* VERDICT_NO if refuted, and VERDICT_UNDECIDED if no case has been decided. */
Verdict hunt_verdict(const Hunt *hunt);
void hunt_free(Hunt *hunt);

#endif
