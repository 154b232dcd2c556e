/* The primitives that look up, add and list the entries of collections. */
#include "checker/search/prim/parts.h"
#include "checker/term/binder.h"
#include "checker/term/collection.h"

/* The most ways of matching a list of patterns against a collection that are tried. */
enum { MATCHES_MAX = 50000 };

static bool has_known_key(Term item, CollectionKind kind) {
  return term_is_ground(collection_key(item, kind));
}

static Term singleton(Store *store, Term item, CollectionKind kind) {
  return collection_add(store->world.signature, &store->heap, term_empty(), item, kind);
}

/* Appends the different items of the tree that the pattern may match. */
static void candidates(const Store *store, Term tree, Term pattern, CollectionKind kind,
                       Terms *out) {
  size_t kept = out->count, first = kept;
  collection_items(tree, kind == COLLECTION_MAP ? kind : COLLECTION_SET, out);
  for (size_t i = first; i < out->count; i++)
    if (!primitive_apart(store->world.signature, pattern, out->items[i]))
      out->items[kept++] = out->items[i];
  out->count = kept;
}

static Outcome lookup(Store *store, Term goal, CollectionKind kind, Effort effort) {
  Term item = prim_resolved(store, term_arg(goal, 0)), tree = term_arg(goal, 1);
  if (!ceiling_of(tree))
    return OUTCOME_WAIT;
  if (has_known_key(item, kind)) {
    Term entry =
        collection_find(store->world.signature, ceiling_of(tree), collection_key(item, kind));
    if (!entry || (kind == COLLECTION_MAP && !store_unify(store, item, entry)))
      return OUTCOME_FALSE;
    return collection_is(tree) ? OUTCOME_TRUE : OUTCOME_WAIT;
  }
  if (!collection_is(tree))
    return OUTCOME_WAIT;
  Terms instances = {0};
  candidates(store, tree, item, kind, &instances);
  for (size_t i = 0; i < instances.count; i++)
    instances.items[i] = prim_with(store, goal, 0, instances.items[i]);
  return prim_choose(store, goal, &instances, effort);
}

Outcome run_lookup(Store *store, Term goal, Effort effort) {
  return lookup(store, goal, prim_kind(goal), effort);
}

Outcome run_has_key(Store *store, Term goal, Effort effort) {
  return lookup(store, goal, COLLECTION_SET, effort);
}

/* An integer follows the greatest key, so that the addresses of a store count up. */
static Term first_guess(Store *store, Term tree, Term hint) {
  if (term_is_name(hint))
    return binder_invent(hint, &store->fresh);
  while (term_ctor(tree) == CTOR_TREE) {
    Term key = term_arg(tree, TREE_KEY);
    if (term_is_small(key) && term_small_value(key) < TERM_INT_MAX / 2)
      hint = term_small(term_small_value(key) + 1);
    tree = term_arg(tree, term_is_integer(key) ? TREE_RIGHT : TREE_LEFT);
  }
  return hint;
}

static Term new_key(Store *store, Term tree, Term hint) {
  Term key = first_guess(store, tree, hint);
  while (collection_find(store->world.signature, tree, key))
    key = term_is_name(hint) ? binder_invent(hint, &store->fresh)
                             : term_small(term_small_value(key) + 1);
  return key;
}

Outcome run_absent(Store *store, Term goal, Effort effort) {
  Term key = prim_resolved(store, term_arg(goal, 0)), tree = term_arg(goal, 1);
  Term hint = term_arg(goal, 2), most = ceiling_of(tree);
  if (term_is_variable(key) && (term_is_name(hint) || term_is_small(hint)) &&
      (effort == EFFORT_LAST || (effort == EFFORT_CALLED && most))) {
    Term invented = new_key(store, most ? most : term_empty(), hint);
    if (store->awaited.count)
      return prim_choose_new(store, goal, key, invented);
    store_unify(store, key, invented);
    key = term_deref(key);
  }
  if (!most || !term_is_ground(key))
    return OUTCOME_WAIT;
  if (!collection_find(store->world.signature, most, key))
    return OUTCOME_TRUE;
  return collection_is(tree) ? OUTCOME_FALSE : OUTCOME_WAIT;
}

/* The whole is known and the key is not. */
static Outcome choose_item(Store *store, Term goal, Term item, Effort effort) {
  const Signature *signature = store->world.signature;
  CollectionKind kind = prim_kind(goal);
  Term whole = term_arg(goal, 0), part = term_arg(goal, 1);
  Terms instances = {0};
  candidates(store, whole, item, kind, &instances);
  if (collection_is(part) && instances.count) {
    /* Each candidate is then checked forwards. */
    size_t kept = 0;
    for (size_t i = 0; i < instances.count; i++) {
      Term instance = prim_with(store, goal, 2, instances.items[i]), value;
      if (primitive_compute(&store->world, &store->heap, instance, &value) == TRUTH_YES &&
          !primitive_apart(signature, whole, value))
        instances.items[kept++] = prim_with(store, instance, 0, value);
    }
    instances.count = kept;
    return prim_choose(store, goal, &instances, effort);
  }
  for (size_t i = 0; i < instances.count; i++) {
    Term chosen = instances.items[i];
    Term rest =
        collection_minus(signature, &store->heap, whole, singleton(store, chosen, kind), kind);
    instances.items[i] =
        TERM_MAKE(&store->heap, term_ctor(goal), whole, rest, chosen, term_small(kind));
  }
  return prim_choose(store, goal, &instances, effort);
}

/* Adding to a set, or updating a map, forgets whether the key was there. Backwards it is read as a
 * pattern, which takes the item out; but a woken goal first lets others say what was there. */
static Outcome absorb(Store *store, Term goal, Term single, Effort effort) {
  CollectionKind kind = prim_kind(goal);
  Term whole = term_arg(goal, 0), part = term_arg(goal, 1);
  if (!collection_is(whole))
    return kind == COLLECTION_SET ? split_parts(store, whole, single, part, kind, true)
                                  : OUTCOME_WAIT;
  Term rest = ceiling_take(store, whole, single, kind);
  if (rest && effort == EFFORT_WOKEN)
    return OUTCOME_WAIT;
  return outcome_of(rest && store_unify(store, part, rest));
}

Outcome run_add(Store *store, Term goal, Effort effort) {
  CollectionKind kind = prim_kind(goal);
  Term whole = term_arg(goal, 0), part = term_arg(goal, 1);
  Term item = prim_resolved(store, term_arg(goal, 2));
  if (!has_known_key(item, kind))
    return collection_is(whole) ? choose_item(store, goal, item, effort) : OUTCOME_WAIT;
  bool absorbs = kind == COLLECTION_SET || (kind == COLLECTION_MAP && term_ctor(goal) != PRIM_ADD);
  if (collection_is(part)) {
    if (term_is_variable(whole) && ceiling_of(whole) &&
        !ceiling_take(store, ceiling_of(whole), singleton(store, item, kind), kind))
      return OUTCOME_FALSE;
    return prim_forwards(store, goal);
  }
  Term single = singleton(store, item, kind);
  return absorbs ? absorb(store, goal, single, effort)
                 : split_parts(store, whole, single, part, kind, false);
}

/* Matches the items of a list, whose tail may be unknown, against a known collection. */
typedef struct Matching {
  Store *store;
  Term goal, whole;
  CollectionKind kind;
  bool open_tail;
  size_t count;    /* of items */
  Terms *options;  /* for each item */
  size_t *choices; /* for each item */
  Terms chosen, instances;
} Matching;

static void try_choices(Matching *matching) {
  Store *store = matching->store;
  const Signature *signature = store->world.signature;
  Arena *heap = &store->heap;
  matching->chosen.count = 0;
  for (size_t i = 0; i < matching->count; i++)
    VEC_PUSH(matching->chosen, matching->options[i].items[matching->choices[i]]);
  Term list = term_list(heap, matching->chosen.items, matching->count);
  Term part = collection_from_list(signature, heap, list, matching->kind);
  if (!part || !collection_is_empty(
                   collection_minus(signature, heap, part, matching->whole, matching->kind)))
    return;
  Term rest = collection_minus(signature, heap, matching->whole, part, matching->kind);
  if (!matching->open_tail && !collection_is_empty(rest))
    return;
  collection_items(rest, matching->kind, &matching->chosen);
  list = term_list(heap, matching->chosen.items, matching->chosen.count);
  VEC_PUSH(matching->instances, prim_with(store, matching->goal, 1, list));
}

/* False after the last combination. */
static bool next_choices(Matching *matching) {
  for (size_t i = matching->count; i-- > 0;) {
    if (++matching->choices[i] < matching->options[i].count)
      return true;
    matching->choices[i] = 0;
  }
  return false;
}

/* Sets the options, and returns the number of their combinations, or more than MATCHES_MAX. */
static size_t find_options(Matching *matching, Term list) {
  const Signature *signature = matching->store->world.signature;
  CollectionKind kind = matching->kind;
  size_t ways = 1;
  for (size_t i = 0; i < matching->count; i++, list = term_arg(list, 1)) {
    Term item = term_arg(list, 0);
    if (!has_known_key(item, kind)) {
      candidates(matching->store, matching->whole, item, kind, &matching->options[i]);
    } else {
      Term entry = collection_find(signature, matching->whole, collection_key(item, kind));
      if (entry)
        VEC_PUSH(matching->options[i], kind == COLLECTION_MAP ? entry : item);
    }
    ways = (ways > MATCHES_MAX ? MATCHES_MAX + 1 : ways) * matching->options[i].count;
  }
  matching->open_tail = term_is_variable(list);
  return ways;
}

static Outcome match_list(Store *store, Term goal, Term list, Effort effort) {
  Matching matching = {
      .store = store, .goal = goal, .whole = term_arg(goal, 0), .kind = prim_kind(goal)};
  for (Term rest = list; term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1))
    matching.count++;
  matching.options = memory_alloc(matching.count + 1, sizeof(Terms));
  matching.choices = memory_alloc(matching.count + 1, sizeof(size_t));
  size_t ways = find_options(&matching, list);
  Outcome outcome = OUTCOME_FALSE;
  if (ways && effort == EFFORT_WOKEN && (ways > 1 || matching.open_tail)) {
    outcome = OUTCOME_WAIT;
  } else if (ways) {
    size_t tries = 0;
    do
      try_choices(&matching);
    while (++tries < MATCHES_MAX && next_choices(&matching));
    store->choices = term_list(&store->heap, matching.instances.items, matching.instances.count);
    outcome = ways > MATCHES_MAX ? OUTCOME_SOME_CHOICES
                                 : prim_choose(store, goal, &matching.instances, effort);
  }
  for (size_t i = 0; i < matching.count; i++)
    VEC_FREE(matching.options[i]);
  memory_free(matching.options);
  memory_free(matching.choices);
  VEC_FREE(matching.chosen);
  VEC_FREE(matching.instances);
  return outcome;
}

Outcome run_collect(Store *store, Term goal, Effort effort) {
  Term whole = term_arg(goal, 0), list = prim_resolved(store, term_arg(goal, 1)), value;
  Truth truth =
      primitive_compute(&store->world, &store->heap, prim_with(store, goal, 1, list), &value);
  if (truth == TRUTH_UNKNOWN && collection_is_empty(whole))
    return outcome_of(store_unify(store, list, term_nil()));
  if (truth == TRUTH_UNKNOWN)
    return collection_is(whole) ? match_list(store, goal, list, effort) : OUTCOME_WAIT;
  if (truth == TRUTH_YES && term_is_variable(whole) && ceiling_of(whole) &&
      !ceiling_take(store, ceiling_of(whole), value, prim_kind(goal)))
    return OUTCOME_FALSE;
  return outcome_of(truth == TRUTH_YES && store_unify(store, whole, value));
}

Outcome run_entries(Store *store, Term goal) {
  if (!collection_is(term_arg(goal, 1))) {
    Outcome outcome = prim_forwards(store, TERM_MAKE(&store->heap, PRIM_COLLECT, term_arg(goal, 1),
                                                     term_arg(goal, 0), term_arg(goal, 2)));
    if (outcome != OUTCOME_TRUE)
      return outcome;
  }
  return prim_forwards(store, goal);
}
