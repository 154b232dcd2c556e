/* A derivation as people read it: written rules and side conditions, with helpers left out. */
#ifndef HENCE_KERNEL_DERIVATION_H
#define HENCE_KERNEL_DERIVATION_H

#include "checker/kernel/kernel.h"

typedef enum DerivationKind {
  DERIVATION_RULE,
  DERIVATION_CONDITION, /* a leaf: a side condition, or a judgement marked `side` */
  DERIVATION_ASSUMED,   /* a leaf that was given, or is not looked at in a failed derivation */
  DERIVATION_FAILED     /* the premise that fails in a failed derivation */
} DerivationKind;

/* Subtrees may be shared, and trees may be a million deep. */
typedef struct Derivation {
  DerivationKind kind;
  const Rule *rule; /* DERIVATION_RULE */
  Term conclusion;  /* a formula */
  Term proof;       /* has the values of the rule's metavariables; may be 0 */
  bool solved;      /* a condition on numbers or quantities, which the solver discharged */
  bool cut;         /* its premises were checked, but are not here */
  bool partial;     /* it or a step above it is cut */
  size_t size;      /* nodes in the unshared tree; saturates */
  size_t count;
  const struct Derivation **premises;
} Derivation;

/* The tree for the last formula of the query that was checked; NULL if it draws nothing. */
const Derivation *derivation_of(Arena *arena, const Checked *checked);
/* The same, cut above `levels` levels unless that is 0. A tree that is still too large to read is
 * cut lower if `abridge` is set. */
const Derivation *derivation_base(Arena *arena, const Checked *checked, size_t levels,
                                  bool abridge);

#endif
