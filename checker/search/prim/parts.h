/* What the files of the primitives share. Each run_ function is prim_run for some goals. */
#ifndef HENCE_SEARCH_PRIM_PARTS_H
#define HENCE_SEARCH_PRIM_PARTS_H

#include "checker/search/prim/prim.h"

static inline Outcome outcome_of(bool holds) {
  return holds ? OUTCOME_TRUE : OUTCOME_FALSE;
}
static inline Term prim_resolved(Store *store, Term t) {
  t = term_deref(t);
  return term_is_ground(t) || term_is_variable(t) ? t : term_resolve(&store->heap, t);
}
/* The goal's last argument. */
static inline CollectionKind prim_kind(Term goal) {
  return (CollectionKind)term_small_value(term_arg(goal, term_arity(goal) - 1));
}
/* The goal with one argument changed. */
Term prim_with(Store *store, Term goal, size_t arg, Term value);
/* Runs primitive_compute and unifies the result; waits if there is none yet. */
Outcome prim_forwards(Store *store, Term goal);
/* Takes the one instance, offers several or, if the effort allows no choices, waits. Frees them. */
Outcome prim_choose(Store *store, Term goal, Terms *instances, Effort effort);
/* Offers the values for one variable, and leaves the goal waiting for it. Frees them. */
Outcome prim_choose_value(Store *store, Term goal, Term variable, Terms *values);
/* Offers the awaited names of its sort for the variable, and then the one that was invented. */
Outcome prim_choose_new(Store *store, Term goal, Term variable, Term invented);
/* Whether no other goal waits for the unbound variable. */
bool prim_alone(Term variable, Term goal);
Outcome prim_undecided(Store *store, Term goal);

Outcome run_differ(Store *store, Term goal, Effort effort);
Outcome run_sort(Store *store, Term goal, Effort effort);

Outcome run_subst(Store *store, Term goal, Effort effort);
Outcome run_fresh(Store *store, Term goal, Effort effort);
Outcome run_rebind(Store *store, Term goal);

Outcome run_lookup(Store *store, Term goal, Effort effort);
Outcome run_has_key(Store *store, Term goal, Effort effort);
Outcome run_absent(Store *store, Term goal, Effort effort);
Outcome run_add(Store *store, Term goal, Effort effort);
Outcome run_collect(Store *store, Term goal, Effort effort);
Outcome run_entries(Store *store, Term goal);

/* The collection itself, or an unknown one's ceiling; 0 if it has none. */
static inline Term ceiling_of(Term t) {
  t = term_deref(t);
  return term_is_variable(t) ? term_variable(t)->ceiling : t;
}
/* Requires `part` to be within `whole`, unifying their entries. The rest of the whole, or 0. */
Term ceiling_take(Store *store, Term whole, Term part, CollectionKind kind);
/* `whole` = `a` and `b` together; if `shared`, they may overlap. Passes on the ceilings. */
Outcome split_parts(Store *store, Term whole, Term a, Term b, CollectionKind kind, bool shared);
Outcome run_split(Store *store, Term goal);
Outcome run_subset(Store *store, Term goal);
Outcome run_disjoint(Store *store, Term goal);

/* For a goal on collections that still waits at EFFORT_LAST. */
Outcome settle_collections(Store *store, Term goal);

#endif
