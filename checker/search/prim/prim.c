#include "checker/search/prim/constraints.h"
#include "checker/search/prim/parts.h"
#include "checker/term/collection.h"

#include <string.h>

enum { PRIM_MAX_ARITY = 5 };

Term prim_with(Store *store, Term goal, size_t arg, Term value) {
  Term args[PRIM_MAX_ARITY] = {0};
  memcpy(args, term_node(goal)->args, term_arity(goal) * sizeof *args);
  args[arg] = value;
  return term_make(&store->heap, term_ctor(goal), term_arity(goal), args);
}

Outcome prim_undecided(Store *store, Term goal) {
  store->doubt = goal;
  return OUTCOME_UNDECIDED;
}

Outcome prim_forwards(Store *store, Term goal) {
  /* Collections need no resolving, and may be large. */
  for (size_t i = 1; i < term_arity(goal); i++) {
    Term arg = term_arg(goal, i);
    bool opaque = collection_is(arg) && term_ctor(goal) >= PRIM_LOOKUP && i == 1;
    if (term_is_node(arg) && !term_is_ground(arg) && !opaque)
      goal = prim_with(store, goal, i, prim_resolved(store, arg));
  }
  Term value;
  Truth truth = primitive_compute(&store->world, &store->heap, goal, &value);
  if (truth == TRUTH_UNKNOWN)
    return OUTCOME_WAIT;
  return outcome_of(truth == TRUTH_YES && store_unify(store, term_arg(goal, 0), value));
}

Outcome prim_choose(Store *store, Term goal, Terms *instances, Effort effort) {
  Outcome outcome = effort == EFFORT_WOKEN ? OUTCOME_WAIT : OUTCOME_CHOICES;
  if (instances->count <= 1)
    outcome = outcome_of(instances->count && store_unify(store, goal, instances->items[0]));
  else if (outcome == OUTCOME_CHOICES)
    store->choices = term_list(&store->heap, instances->items, instances->count);
  VEC_FREE(*instances);
  return outcome;
}

static Term replace_leaf(void *context, Term leaf) {
  const Term *pair = context;
  return leaf == pair[0] ? pair[1] : leaf;
}

Outcome prim_choose_value(Store *store, Term goal, Term variable, Terms *values) {
  for (size_t i = 0; i < values->count; i++)
    values->items[i] =
        term_map_leaves(&store->heap, goal, replace_leaf, (Term[]){variable, values->items[i]});
  store_wait(store, goal);
  return prim_choose(store, goal, values, EFFORT_LAST);
}

static bool was_chosen(const Store *store, Term name) {
  for (Term rest = store->chosen; rest && term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1))
    if (term_arg(rest, 0) == name)
      return true;
  return false;
}

Outcome prim_choose_new(Store *store, Term goal, Term variable, Term invented) {
  Terms names = {0};
  for (size_t i = 0; term_is_name(invented) && i < store->awaited.count; i++)
    if (term_name_sort(store->awaited.items[i]) == term_name_sort(invented) &&
        !was_chosen(store, store->awaited.items[i]))
      VEC_PUSH(names, store->awaited.items[i]);
  VEC_PUSH(names, invented);
  store_assign(store, &store->chosen,
               term_cons(&store->heap, variable, store->chosen ? store->chosen : term_nil()));
  return prim_choose_value(store, goal, variable, &names);
}

bool prim_alone(Term variable, Term goal) {
  if (!term_is_variable(variable))
    return false;
  for (const Waiter *waiter = term_variable(variable)->waiters; waiter; waiter = waiter->next)
    if (!waiter->waiting->done && waiter->waiting->goal != goal)
      return false;
  return true;
}

/* Unification waits where two binders of different names both have unknown scopes. */
static Outcome run_equal(Store *store, Term goal, Effort effort) {
  const Waiting *before = store->waiting;
  if (!store_unify(store, term_arg(goal, 0), term_arg(goal, 1)))
    return OUTCOME_FALSE;
  return effort == EFFORT_LAST && store->waiting != before ? prim_undecided(store, goal)
                                                           : OUTCOME_TRUE;
}

/* A total function of what is unknown can be satisfied if nothing else constrains its result. */
static Outcome run_function(Store *store, Term goal, Effort effort) {
  Outcome outcome = prim_forwards(store, goal);
  if (outcome == OUTCOME_WAIT && effort == EFFORT_LAST && !prim_alone(term_arg(goal, 0), goal))
    return prim_undecided(store, goal);
  return outcome;
}

static Outcome run_on_collections(Store *store, Term goal, Effort effort) {
  Term first = term_arg(goal, 0);
  switch (term_ctor(goal)) {
  case PRIM_LOOKUP:
    return run_lookup(store, goal, effort);
  case PRIM_HAS_KEY:
    return run_has_key(store, goal, effort);
  case PRIM_ABSENT:
    return run_absent(store, goal, effort);
  case PRIM_ADD:
  case PRIM_UPDATE:
    return run_add(store, goal, effort);
  case PRIM_JOIN:
  case PRIM_UNION:
    return run_split(store, goal);
  case PRIM_SUBSET:
    return run_subset(store, goal);
  case PRIM_DISJOINT:
    return run_disjoint(store, goal);
  case PRIM_COLLECT:
    return run_collect(store, goal, effort);
  case PRIM_ENTRIES:
    return run_entries(store, goal);
  case PRIM_DOMAIN:
  case PRIM_SIZE:
    if (collection_is_empty(first) || first == term_small(0))
      return outcome_of(store_unify(store, term_arg(goal, 1), term_empty()));
    return prim_forwards(store, goal);
  default:
    return prim_forwards(store, goal);
  }
}

Outcome prim_run(Store *store, Term goal, Effort effort) {
  switch (term_ctor(goal)) {
  case PRIM_EQUAL:
    return run_equal(store, goal, effort);
  case PRIM_DIFFER:
    return run_differ(store, goal, effort);
  case PRIM_SORT:
    return run_sort(store, goal, effort);
  case PRIM_EVAL:
  case PRIM_HOLDS:
  case PRIM_TABLE:
  case PRIM_ENTAILS:
  case PRIM_SATISFIABLE:
  case PRIM_SIMPLIFY:
    return constraints_run(store, goal, effort);
  case PRIM_SUBST:
  case PRIM_SUBST_MANY:
    return run_subst(store, goal, effort);
  case PRIM_FRESH:
    return run_fresh(store, goal, effort);
  case PRIM_REBIND:
    return run_rebind(store, goal);
  case PRIM_FREE_NAMES:
  case PRIM_TEXT_LENGTH:
  case PRIM_NAMESAKE:
  case PRIM_PARAMETER:
    return run_function(store, goal, effort);
  case PRIM_MISSING:
    return prim_undecided(store, goal);
  default: {
    Outcome outcome = run_on_collections(store, goal, effort);
    return outcome == OUTCOME_WAIT && effort == EFFORT_LAST ? settle_collections(store, goal)
                                                            : outcome;
  }
  }
}
