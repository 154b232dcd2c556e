/* Proofs as the search records them. A proof is a term, so that it is resolved and copied like one:
 *
 *   CTOR_PROOF(clause, the value of each metavariable…, a proof for each GOAL_CALL in order…)
 *
 * with the clause's address as a small integer. A goal that was assumed has CTOR_PROOF(0, goal),
 * and so has a lemma, which the kernel marks as checked. */
#ifndef HENCE_KERNEL_PROOF_H
#define HENCE_KERNEL_PROOF_H

#include "checker/system/clause.h"

static inline Term proof_label(const Clause *clause) {
  return term_small((int64_t)(uintptr_t)clause);
}
static inline bool proof_is_checked(Term proof) {
  return term_node(proof)->flags & NODE_CHECKED;
}
/* NULL for an assumption or a lemma. */
static inline const Clause *proof_clause(Term proof) {
  return (const Clause *)(uintptr_t)term_small_value(term_node(proof)->args[0]);
}
static inline const Term *proof_values(Term proof) {
  return term_node(proof)->args + 1;
}
static inline Term proof_premise(Term proof, size_t call) {
  return term_arg(proof, 1 + proof_clause(proof)->metas.count + call);
}

#endif
