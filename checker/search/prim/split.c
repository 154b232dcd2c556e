/* Lazy splitting. A collection that is the join of unknown parts is never enumerated: each part
 * gets a ceiling, the most that it can be, and the goal waits. Premises then bind the parts to what
 * they use, reading entries from the ceilings. A ceiling only ever shrinks, and only says what some
 * waiting goal implies, so it is that goal which checks the value in the end. */
#include "checker/search/prim/parts.h"
#include "checker/term/binder.h"
#include "checker/term/collection.h"

static Term minus(Store *store, Term a, Term b, CollectionKind kind) {
  return collection_minus(store->world.signature, &store->heap, a, b, kind);
}

static bool unify_entries(void *context, Term a, Term b, Term *entry) {
  *entry = 0;
  return store_unify(context, a, b);
}

/* Unifies the entries that two maps have for the same keys. */
static bool make_agree(Store *store, Term a, Term b, CollectionKind kind) {
  Merge merge = {false, false, unify_entries, store, MERGE_ALIKE_DROP};
  return kind != COLLECTION_MAP ||
         collection_merge(store->world.signature, &store->heap, a, b, &merge);
}

Term ceiling_take(Store *store, Term whole, Term part, CollectionKind kind) {
  if (!collection_is_empty(minus(store, part, whole, kind)) ||
      !make_agree(store, part, whole, kind))
    return 0;
  return minus(store, whole, part, kind);
}

/* Lowers the ceiling of a collection, if it is still unknown, to what is also within `most`. */
static void lower(Store *store, Term t, Term most, CollectionKind kind) {
  t = term_deref(t);
  if (!term_is_variable(t))
    return;
  Term old = ceiling_of(t);
  if (old) {
    Term lost = minus(store, old, most, kind);
    if (collection_is_empty(lost))
      return;
    most = minus(store, old, lost, kind);
  }
  if (collection_is_empty(most)) {
    store_unify(store, t, most);
  } else {
    store_assign(store, &term_variable(t)->ceiling, most);
    store_wake(store, t);
  }
}

static bool same_entry(void *context, Term a, Term b, Term *entry) {
  *entry = a;
  return binder_equal(context, a, b);
}

/* The most that two collections with these ceilings can make; 0 if no one collection says it. */
static Term together(Store *store, Term a, Term b, CollectionKind kind) {
  const Signature *signature = store->world.signature;
  if (kind == COLLECTION_MULTISET)
    return collection_join(signature, &store->heap, a, b, kind);
  return collection_merge(signature, &store->heap, a, b,
                          &(Merge){true, true, same_entry, (void *)signature, MERGE_ALIKE_KEEP});
}

static Outcome combine_known(Store *store, Term whole, Term a, Term b, CollectionKind kind,
                             bool shared) {
  const Signature *signature = store->world.signature;
  if (shared && !make_agree(store, a, b, kind))
    return OUTCOME_FALSE;
  Term value = shared ? collection_override(signature, &store->heap, a, b)
                      : collection_join(signature, &store->heap, a, b, kind);
  return outcome_of(value && store_unify(store, whole, value));
}

/* `a` is known and `b` is not. */
static Outcome take_part(Store *store, Term whole, Term a, Term b, CollectionKind kind,
                         bool shared) {
  if (ceiling_of(whole)) {
    Term most = ceiling_of(whole), rest = ceiling_take(store, most, a, kind);
    if (!rest)
      return OUTCOME_FALSE;
    if (collection_is(whole) && !shared)
      return outcome_of(store_unify(store, b, rest));
    lower(store, b, shared ? most : rest, kind);
  }
  if (!shared && kind != COLLECTION_MULTISET && ceiling_of(b))
    lower(store, b, minus(store, ceiling_of(b), a, kind), kind);
  if (ceiling_of(b) && term_is_variable(term_deref(b))) {
    Term most = kind == COLLECTION_MULTISET
                    ? together(store, ceiling_of(b), a, kind)
                    : collection_override(store->world.signature, &store->heap, ceiling_of(b), a);
    lower(store, whole, most, kind);
  }
  return OUTCOME_WAIT;
}

static Outcome share_ceiling(Store *store, Term whole, Term a, Term b, CollectionKind kind) {
  Term most = ceiling_of(whole);
  if (most) {
    lower(store, a, most, kind);
    lower(store, b, most, kind);
  } else if (ceiling_of(a) && ceiling_of(b)) {
    most = together(store, ceiling_of(a), ceiling_of(b), kind);
    if (most)
      lower(store, whole, most, kind);
  }
  if (!collection_is(whole))
    return OUTCOME_WAIT;
  Term unclaimed = minus(store, minus(store, whole, ceiling_of(a), kind), ceiling_of(b), kind);
  return collection_is_empty(unclaimed) ? OUTCOME_WAIT : OUTCOME_FALSE;
}

Outcome split_parts(Store *store, Term whole, Term a, Term b, CollectionKind kind, bool shared) {
  for (;;) {
    whole = term_deref(whole);
    Term first = term_deref(a), second = term_deref(b);
    a = collection_is(first) ? first : second;
    b = collection_is(first) ? second : first;
    if (collection_is(b))
      return combine_known(store, whole, a, b, kind, shared);
    if (collection_is_empty(a))
      return outcome_of(store_unify(store, whole, b));
    if (!term_is_variable(b) || !(term_is_variable(whole) || collection_is(whole)))
      return OUTCOME_FALSE;
    if (!shared && whole == b && collection_is(a))
      return OUTCOME_FALSE;
    Outcome outcome = OUTCOME_WAIT;
    if (!shared && a == b && kind != COLLECTION_MULTISET)
      store_unify(store, a, term_empty());
    else if (collection_is(a))
      outcome = take_part(store, whole, a, b, kind, shared);
    else
      outcome = share_ceiling(store, whole, a, b, kind);
    /* An empty ceiling binds its variable, and then more may follow. */
    if (outcome != OUTCOME_WAIT ||
        (term_deref(whole) == whole && term_deref(a) == a && term_deref(b) == b))
      return outcome;
  }
}

Outcome run_split(Store *store, Term goal) {
  CollectionKind kind = prim_kind(goal);
  return split_parts(store, term_arg(goal, 0), term_arg(goal, 1), term_arg(goal, 2), kind,
                     term_ctor(goal) == PRIM_UNION && kind != COLLECTION_MULTISET);
}

Outcome run_subset(Store *store, Term goal) {
  Term part = term_arg(goal, 0), whole = term_arg(goal, 1), most = ceiling_of(whole);
  if (most)
    lower(store, part, most, prim_kind(goal));
  part = term_deref(part);
  if (part == whole || collection_is_empty(part))
    return OUTCOME_TRUE;
  if (!most || !collection_is(part))
    return OUTCOME_WAIT;
  if (!ceiling_take(store, most, part, prim_kind(goal)))
    return OUTCOME_FALSE;
  return collection_is(whole) ? OUTCOME_TRUE : OUTCOME_WAIT;
}

Outcome run_disjoint(Store *store, Term goal) {
  for (size_t i = 0; i < 2; i++) {
    Term known = term_arg(goal, i), other = term_arg(goal, 1 - i);
    if (collection_is(known) && term_is_variable(other) && ceiling_of(other))
      lower(store, other, minus(store, ceiling_of(other), known, COLLECTION_SET), COLLECTION_SET);
  }
  Truth truth = primitive_holds(&store->world, &store->heap, goal);
  return truth == TRUTH_UNKNOWN ? OUTCOME_WAIT : outcome_of(truth == TRUTH_YES);
}
