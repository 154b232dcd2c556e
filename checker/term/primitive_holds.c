/* Decides primitive goals for the kernel. Nothing here searches or binds. */
#include "checker/term/arith.h"
#include "checker/term/binder.h"
#include "checker/term/collection.h"
#include "checker/term/primitive.h"
#include "checker/term/subrule.h"

static Truth truth_of(bool holds) {
  return holds ? TRUTH_YES : TRUTH_NO;
}

static Truth negated(Truth truth) {
  return truth == TRUTH_UNKNOWN ? truth : truth_of(truth == TRUTH_NO);
}

static Truth equal(const Signature *signature, Term a, Term b) {
  if (a == b || (term_is_node(a | b) && binder_equal(signature, a, b)))
    return TRUTH_YES;
  return (term_is_ground(a) && term_is_ground(b)) || primitive_apart(signature, a, b)
             ? TRUTH_NO
             : TRUTH_UNKNOWN;
}

static Truth in_sort(const Signature *signature, Term t, SortId sort) {
  if (term_is_ground(t))
    return truth_of(subrule_contains(signature, sort, t));
  Terms open = {0};
  Truth truth = truth_of(subrule_reduce(signature, sort, t, &open));
  if (truth == TRUTH_YES && open.count)
    truth = TRUTH_UNKNOWN;
  VEC_FREE(open);
  return truth;
}

static Truth fresh(const Signature *signature, Term name, Term t) {
  if (term_is_ground(name) && binder_is_free(signature, name, t))
    return TRUTH_NO;
  return term_is_ground(name) && term_is_ground(t) ? TRUTH_YES : TRUTH_UNKNOWN;
}

static Truth has_key(const Signature *signature, Term key, Term tree) {
  if (!collection_is(tree) || !term_is_ground(key))
    return collection_is_empty(tree) ? TRUTH_NO : TRUTH_UNKNOWN;
  return truth_of(collection_find(signature, tree, key));
}

static Truth member(const Signature *signature, Term item, Term tree, CollectionKind kind) {
  Term key = collection_key(item, kind);
  Truth truth = has_key(signature, key, tree);
  if (truth != TRUTH_YES || kind != COLLECTION_MAP)
    return truth;
  return equal(signature, item, collection_find(signature, tree, key));
}

static Truth subset(const Signature *signature, Arena *arena, Term a, Term b, CollectionKind kind) {
  if (!collection_is(a) || !collection_is(b))
    return collection_is_empty(a) || a == b ? TRUTH_YES : TRUTH_UNKNOWN;
  if (!collection_is_empty(collection_minus(signature, arena, a, b, kind)))
    return TRUTH_NO;
  if (kind != COLLECTION_MAP)
    return TRUTH_YES;
  return equal(signature, a, collection_intersect(signature, arena, b, a, kind));
}

static Truth disjoint(const Signature *signature, Arena *arena, Term a, Term b) {
  if (collection_is_empty(a) || collection_is_empty(b))
    return TRUTH_YES;
  if (!collection_is(a) || !collection_is(b))
    return TRUTH_UNKNOWN;
  return truth_of(
      collection_is_empty(collection_intersect(signature, arena, a, b, COLLECTION_SET)));
}

static Truth function(const World *world, Arena *arena, Term goal) {
  Term value;
  Truth truth = primitive_compute(world, arena, goal, &value);
  if (truth != TRUTH_YES)
    return truth;
  return equal(world->signature, term_arg(goal, 0), value);
}

Truth primitive_holds(const World *world, Arena *arena, Term goal) {
  const Signature *signature = world->signature;
  Term a = term_arg(goal, 0), last = term_arg(goal, term_arity(goal) - 1);
  Term b = term_arity(goal) > 1 ? term_arg(goal, 1) : a;
  switch (term_ctor(goal)) {
  case PRIM_EQUAL:
  case PRIM_REBIND:
    return equal(signature, a, b);
  case PRIM_DIFFER:
    return negated(equal(signature, a, b));
  case PRIM_SORT:
    return in_sort(signature, a, (SortId)term_small_value(b));
  case PRIM_EVAL:
  case PRIM_HOLDS:
  case PRIM_TABLE:
  case PRIM_ENTAILS:
  case PRIM_SATISFIABLE:
  case PRIM_SIMPLIFY:
    return arith_holds(world, arena, goal);
  case PRIM_FRESH:
    return fresh(signature, a, b);
  case PRIM_LOOKUP:
    return member(signature, a, b, (CollectionKind)term_small_value(last));
  case PRIM_HAS_KEY:
    return has_key(signature, a, b);
  case PRIM_ABSENT:
    return negated(has_key(signature, a, b));
  case PRIM_SUBSET:
    return subset(signature, arena, a, b, (CollectionKind)term_small_value(last));
  case PRIM_DISJOINT:
    return disjoint(signature, arena, a, b);
  case PRIM_MISSING:
    return TRUTH_UNKNOWN;
  default:
    return function(world, arena, goal);
  }
}
