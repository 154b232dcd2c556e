/* Substitution, freshness and renaming, on terms that may be partly unknown. */
#include "checker/search/prim/parts.h"
#include "checker/term/binder.h"
#include "checker/term/collection.h"

typedef struct Subst {
  Store *store;
  const Signature *signature;
  Term goal; /* resolved */
  Ctor occurrence;
  Terms pairs;
  bool open;     /* some replacement holds variables */
  Terms pending; /* results, each followed by its body */
} Subst;

/* A binder above an unknown replacement takes a new name, which the unknown must then avoid. */
static Outcome substitute_ground(Subst *subst, Term result, Term body) {
  Store *store = subst->store;
  Terms crossed = {0};
  Substitution substitution = {subst->occurrence, subst->pairs.items, subst->pairs.count / 2,
                               subst->open ? &crossed : NULL};
  Term value = binder_substitute_all(subst->signature, &store->heap, body, &substitution);
  for (size_t i = 0; value && i < crossed.count; i++)
    for (size_t j = 1; j < subst->pairs.count; j += 2)
      if (!term_is_ground(subst->pairs.items[j]))
        store_wait(store, TERM_MAKE(&store->heap, PRIM_FRESH, crossed.items[i],
                                    subst->pairs.items[j], crossed.items[i]));
  VEC_FREE(crossed);
  return value ? outcome_of(store_unify(store, result, value)) : OUTCOME_WAIT;
}

/* Whether the node's binders are known, and neither hide nor capture anything. */
static bool passes_binders(const Subst *subst, Term node) {
  Terms names = {0};
  bool passes =
      subst->occurrence && !subst->open && binder_bound_names(subst->signature, node, &names);
  for (size_t i = 0; passes && i < subst->pairs.count; i += 2) {
    passes = term_is_name(subst->pairs.items[i]) &&
             !binder_hides(subst->signature, node, subst->pairs.items[i]);
    for (size_t j = 0; passes && j < names.count; j++)
      passes = !binder_is_free(subst->signature, names.items[j], subst->pairs.items[i + 1]);
  }
  VEC_FREE(names);
  return passes;
}

static Outcome substitute_node(Subst *subst, Term result, Term body) {
  Store *store = subst->store;
  if (term_is_ground(body))
    return substitute_ground(subst, result, body);
  Ctor ctor = term_ctor(body);
  if (!ctor || ctor == subst->occurrence || ctor == CTOR_TREE ||
      (binder_binds(subst->signature, ctor) && !passes_binders(subst, body)))
    return OUTCOME_WAIT;
  /* Substitution keeps every node but the occurrences, so its result is no part of its body. */
  if (term_is_variable(term_deref(result)) && term_mentions(body, term_deref(result)))
    return OUTCOME_FALSE;
  Term args[TERM_MAX_ARITY] = {0};
  for (size_t i = 0; i < term_arity(body); i++) {
    Term arg = term_arg(body, i);
    args[i] = term_new_variable(&store->heap);
    /* Ground parts go first, so that the node's binders are known when it is unified. */
    Outcome outcome = term_is_ground(arg) ? substitute_ground(subst, args[i], arg) : OUTCOME_WAIT;
    if (outcome == OUTCOME_WAIT) {
      VEC_PUSH(subst->pending, args[i]);
      VEC_PUSH(subst->pending, arg);
    }
  }
  return outcome_of(
      store_unify(store, result, term_make(&store->heap, ctor, term_arity(body), args)));
}

static Outcome substitute_partly(Subst *subst) {
  Store *store = subst->store;
  for (size_t i = 1; i < subst->pairs.count; i += 2)
    subst->open |= !term_is_ground(subst->pairs.items[i]);
  Outcome outcome = substitute_node(subst, term_arg(subst->goal, 0), term_arg(subst->goal, 1));
  while (outcome == OUTCOME_TRUE && subst->pending.count) {
    Term body = VEC_POP(subst->pending), result = VEC_POP(subst->pending);
    Outcome part = substitute_node(subst, result, prim_resolved(store, body));
    if (part == OUTCOME_WAIT)
      store_wait(store, prim_with(store, prim_with(store, subst->goal, 0, result), 1, body));
    else
      outcome = part;
  }
  return outcome;
}

/* Either nothing constrains the result, or the body can simply be the result. */
static bool trivially_satisfiable(const Subst *subst, Term goal, bool named) {
  Term result = term_arg(subst->goal, 0), body = term_arg(subst->goal, 1);
  if (term_is_variable(result) && term_is_variable(body))
    return true;
  if (prim_alone(result, goal)) {
    Terms leaves = {0};
    term_leaves(prim_with(subst->store, subst->goal, 0, term_nil()), &leaves);
    size_t count = leaves.count;
    term_leaves(result, &leaves);
    bool apart = leaves.count > count;
    VEC_FREE(leaves);
    return apart;
  }
  bool satisfiable = named && prim_alone(body, goal) && term_is_ground(result);
  for (size_t i = 0; satisfiable && i < subst->pairs.count; i += 2)
    satisfiable = !binder_is_free(subst->signature, subst->pairs.items[i], result);
  return satisfiable;
}

/* The counter is never undone, so two calls in one search never give the same name. */
static Term invent(Store *store, Term hint, Term avoid) {
  Term name;
  do
    name = term_is_name(hint) ? binder_invent(hint, &store->fresh)
                              : term_small((int64_t)++store->fresh);
  while (binder_is_free(store->world.signature, name, avoid));
  return name;
}

/* The metavar whose names the constructor wraps; NULL if it wraps something else. */
static const Sort *name_sort(const Signature *signature, Ctor occurrence) {
  const Element *element =
      occurrence ? production_argument(signature_production(signature, occurrence), 0) : NULL;
  if (!element || element->kind != ELEMENT_SORT)
    return NULL;
  const Sort *sort = signature_sort(signature, element->sort);
  return sort->kind == SORT_METAVAR && !sort->numeric ? sort : NULL;
}

/* An unknown name is one of the body's free names, or else leaves the body as it is. */
static Outcome choose_name(Store *store, Term goal, const Sort *sort, Effort effort) {
  const Signature *signature = store->world.signature;
  Term body = term_arg(goal, 1);
  if (binder_equal(signature, term_arg(goal, 0), body)) {
    if (effort != EFFORT_LAST)
      return OUTCOME_WAIT;
    const char *hint = sort->roots.count ? VEC_LAST(sort->roots).text : sort->name;
    return outcome_of(store_unify(store, term_arg(goal, 2),
                                  invent(store, term_name(sort->id, name_of(hint)), body)));
  }
  Terms instances = {0};
  binder_free_names(signature, body, sort->id, &instances);
  for (size_t i = 0; i < instances.count; i++)
    instances.items[i] = prim_with(store, goal, 2, instances.items[i]);
  VEC_PUSH(instances, prim_with(store, goal, 0, body));
  store_wait(store, goal);
  return prim_choose(store, goal, &instances, effort);
}

Outcome run_subst(Store *store, Term goal, Effort effort) {
  const Signature *signature = store->world.signature;
  Ctor occurrence = (Ctor)term_small_value(term_arg(goal, term_arity(goal) - 1));
  if (term_ctor(goal) == PRIM_SUBST && term_is_ground(term_arg(goal, 1)) &&
      term_is_ground(term_arg(goal, 2)) && term_is_ground(term_arg(goal, 3)))
    return outcome_of(
        store_unify(store, term_arg(goal, 0),
                    binder_substitute(signature, &store->heap, term_arg(goal, 1), occurrence,
                                      term_arg(goal, 2), term_arg(goal, 3))));
  Subst subst = {.store = store,
                 .signature = signature,
                 .goal = prim_resolved(store, goal),
                 .occurrence = occurrence};
  if (effort != EFFORT_WOKEN && term_ctor(goal) == PRIM_SUBST &&
      term_is_variable(term_arg(goal, 2)) && term_is_ground(term_arg(subst.goal, 1)) &&
      name_sort(signature, occurrence))
    return choose_name(store, subst.goal, name_sort(signature, occurrence), effort);
  bool named = primitive_pairs(subst.goal, &subst.pairs);
  Outcome outcome = named ? substitute_partly(&subst) : OUTCOME_WAIT;
  if (outcome == OUTCOME_WAIT && effort == EFFORT_LAST &&
      !trivially_satisfiable(&subst, goal, named))
    outcome = prim_undecided(store, goal);
  VEC_FREE(subst.pairs);
  VEC_FREE(subst.pending);
  return outcome;
}

Outcome run_fresh(Store *store, Term goal, Effort effort) {
  Term name = prim_resolved(store, term_arg(goal, 0)), hint = term_arg(goal, 2);
  Term avoid = prim_resolved(store, term_arg(goal, 1));
  while (term_arity(name) == 1 && !term_is_ground(name))
    name = term_arg(name, 0);
  if (!term_is_ground(name)) {
    if (effort == EFFORT_WOKEN)
      return OUTCOME_WAIT;
    if (!term_is_variable(name) || !(term_is_name(hint) || term_is_small(hint)))
      return effort == EFFORT_LAST ? prim_undecided(store, goal) : OUTCOME_WAIT;
    Term invented = invent(store, hint, avoid);
    if (store->awaited.count)
      return prim_choose_new(store, goal, name, invented);
    store_unify(store, name, invented);
    return run_fresh(store, goal, EFFORT_WOKEN);
  }
  if (binder_is_free(store->world.signature, name, avoid))
    return OUTCOME_FALSE;
  return term_is_ground(avoid) ? OUTCOME_TRUE : OUTCOME_WAIT;
}

/* The term, with the ceilings of its unknown collections: their names may yet be in it. */
static Term with_ceilings(Store *store, Term t) {
  if (term_is_ground(t))
    return t;
  Terms leaves = {0};
  term_leaves(t, &leaves);
  for (size_t i = 0; i < leaves.count; i++)
    if (ceiling_of(leaves.items[i]))
      t = term_cons(&store->heap, ceiling_of(leaves.items[i]), t);
  VEC_FREE(leaves);
  return t;
}

Outcome run_rebind(Store *store, Term goal) {
  Term node = prim_resolved(store, term_arg(goal, 1));
  if (term_is_ground(node))
    node = binder_freshen(store->world.signature, &store->heap, node,
                          with_ceilings(store, term_arg(goal, 2)));
  return outcome_of(store_unify(store, term_arg(goal, 0), node));
}
