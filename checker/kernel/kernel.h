/* The checker that every derivation passes before it is shown. It shares terms with the search and
 * nothing else. */
#ifndef HENCE_KERNEL_KERNEL_H
#define HENCE_KERNEL_KERNEL_H

#include "checker/base/diag.h"
#include "checker/system/clause.h"
#include "checker/term/primitive.h"

/* Whether a ground call has a derivation. */
typedef Truth KernelOracle(void *context, Term call);

typedef struct KernelRequest {
  World world;
  const Clause *query;  /* the clause that the proof must be of */
  Term proof;           /* resolved */
  Term constraints;     /* the list of goals that the answer shows as remaining, or 0 */
  bool assumptions;     /* whether assumed goals may occur */
  KernelOracle *oracle; /* decides negative premises again; if NULL they are taken on trust */
  void *context;
} KernelRequest;

typedef struct Checked Checked; /* defined only in kernel.c */

/* Lives as long as `arena` and the proof. NULL, with a diagnostic, if any step is unjustified. */
const Checked *kernel_check(Arena *arena, const KernelRequest *request, Diags *diags);
Term checked_proof(const Checked *checked);
const Signature *checked_signature(const Checked *checked);
/* What rests on something other than the kernel: negations, as CTOR_NOT goals, and what Z3 proved.
 */
const Terms *checked_trusted(const Checked *checked);

/* A proof too large to keep is checked in pieces, which must be ground. */

/* Scratch, to be zeroed at first and reused. */
typedef struct KernelWork {
  Terms steps;
} KernelWork;

bool kernel_accepts(Arena *arena, const World *world, KernelWork *work, Term proof);
/* A leaf that stands for the proof in larger ones; 0 if the proof is not accepted. */
Term kernel_lemma(Arena *arena, const World *world, KernelWork *work, Term proof);

#endif
