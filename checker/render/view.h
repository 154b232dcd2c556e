/* The part of a derivation that is drawn, after --depth and --hide, as a flat array. */
#ifndef HENCE_RENDER_VIEW_H
#define HENCE_RENDER_VIEW_H

#include "checker/render/render.h"

typedef struct ViewNode {
  const Derivation *derivation;
  size_t first, count; /* its premises, in View.premises */
  size_t size;         /* nodes in the unshared tree; saturates */
  size_t uses;         /* how many premises are this node */
  bool cut;            /* it has premises that are not drawn */
} ViewNode;

/* Premises come before their conclusions, so the root is last. Shared subtrees stay shared. */
typedef struct View {
  VEC(ViewNode) nodes;
  VEC(size_t) premises;
} View;

View view_build(const Signature *signature, const RenderOptions *options,
                const Derivation *derivation);
/* Also shares subtrees that are the same, but were derived separately. */
void view_merge(View *view, const Signature *signature);
void view_free(View *view);

static inline size_t view_root(const View *view) {
  return view->nodes.count - 1;
}
static inline size_t view_premise(const View *view, size_t node, size_t i) {
  return view->premises.items[view->nodes.items[node].first + i];
}
/* A wrong step has a bar if anything was written for it. */
static inline bool view_has_bar(const ViewNode *node) {
  const Derivation *derivation = node->derivation;
  return derivation->kind == DERIVATION_RULE ||
         (derivation->kind == DERIVATION_FAILED && (derivation->rule || derivation->count));
}
/* Whether the node is used so often and is so large that it is drawn once and referred to. */
bool view_is_shared(const View *view, size_t node);

typedef VEC(const Rule *) StepRules;
/* The rules of a step, from its conclusion up. A long list has each rule once and, if it is
 * still long, NULL for its middle. */
StepRules step_rules(Arena *arena, const Signature *signature, const RenderOptions *options,
                     const Derivation *step);
/* Whether a listing of the system has it. */
bool judgement_is_shown(const Judgement *judgement);
bool sort_is_shown(const System *system, const Sort *sort);

/* "rule", "condition", "assumed" or "failed". */
const char *derivation_kind_name(const Derivation *derivation);
/* "repaired", "reconstructed", or NULL. */
const char *rule_mark(const Rule *rule);
const char *verdict_name(Verdict verdict);
/* The same, or "valid" or "not valid" for derivations that were given. */
const char *result_outcome(const RenderResult *result);

/* The value that a step gives to one of the metavariables written in its rule. */
typedef VEC(RenderBinding) Instantiation;
/* Replaces the contents of `out`. A list's sort is 0. */
void derivation_instantiation(const Derivation *derivation, Instantiation *out);

/* The parameters that a stored derivation must carry: those that the rules read and that the
 * program, not the system, gave. Names have no `$`. */
Instantiation program_parameters(const System *system, const Term *values, size_t count);

/* A printer in which the answer's unknowns keep their names. `answer` may be NULL. */
Printer answer_printer(const System *system, const RenderAnswer *answer);
/* The items of a list, which may be 0. */
Terms list_items(Term list);

#endif
