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

#endif
