/* What becomes of the goals on collections that still wait when a derivation is complete. A known
 * collection that no premise has shared out is shared out here, by choices. Any other goal counts
 * only if some values are seen to satisfy it. */
#include "checker/search/prim/parts.h"
#include "checker/term/binder.h"
#include "checker/term/collection.h"

/* With more loose items than this, only the two extreme splits are offered. */
enum { LOOSE_MAX = 10, FLOOR_ROUNDS = 16, WITNESS_STEPS = 100000 };

/* The least that each unknown collection must hold, as the waiting joins imply. */
typedef struct Floors {
  Store *store;
  WordMap least;
  bool raised, contradictory;
} Floors;

static Term floor_of(const Floors *floors, Term t) {
  Term least = collection_is(t) ? t : wordmap_get(&floors->least, t);
  return least ? least : term_empty();
}

static void raise_floor(Floors *floors, Term t, Term least, CollectionKind kind) {
  const Signature *signature = floors->store->world.signature;
  Arena *heap = &floors->store->heap;
  Term more = collection_minus(signature, heap, least, floor_of(floors, t), kind);
  if (collection_is_empty(more))
    return;
  if (ceiling_of(t) &&
      !collection_is_empty(collection_minus(signature, heap, least, ceiling_of(t), kind))) {
    floors->contradictory = true;
    return;
  }
  wordmap_put(&floors->least, t, collection_join(signature, heap, floor_of(floors, t), more, kind));
  floors->raised = true;
}

/* The second part of a goal that joins two without overlap; 0 for any other goal. */
static Term second_part(Store *store, Term goal) {
  if (term_ctor(goal) == PRIM_JOIN ||
      (term_ctor(goal) == PRIM_UNION && prim_kind(goal) == COLLECTION_MULTISET))
    return term_arg(goal, 2);
  if (term_ctor(goal) != PRIM_ADD || prim_kind(goal) == COLLECTION_SET)
    return 0;
  Term item = prim_resolved(store, term_arg(goal, 2));
  if (!term_is_ground(collection_key(item, prim_kind(goal))))
    return 0;
  return collection_add(store->world.signature, &store->heap, term_empty(), item, prim_kind(goal));
}

static void apply_join(Floors *floors, Term goal) {
  Store *store = floors->store;
  const Signature *signature = store->world.signature;
  Term second = second_part(store, goal);
  if (!second)
    return;
  CollectionKind kind = prim_kind(goal);
  Term whole = term_arg(goal, 0), parts[] = {term_arg(goal, 1), second};
  Term both = collection_join(signature, &store->heap, floor_of(floors, parts[0]),
                              floor_of(floors, parts[1]), kind);
  floors->contradictory |= !both;
  if (both)
    raise_floor(floors, whole, both, kind);
  for (size_t i = 0; i < 2; i++)
    if (ceiling_of(parts[1 - i]))
      raise_floor(floors, parts[i],
                  collection_minus(signature, &store->heap, floor_of(floors, whole),
                                   ceiling_of(parts[1 - i]), kind),
                  kind);
}

/* Newer goals lie deeper in the derivation, so each round carries floors all the way up. */
static void find_floors(Floors *floors, Term goal) {
  for (int round = 0; round < FLOOR_ROUNDS && !floors->contradictory; round++) {
    floors->raised = false;
    for (const Waiting *waiting = floors->store->waiting; waiting; waiting = waiting->older)
      if (!waiting->done)
        apply_join(floors, waiting->goal);
    apply_join(floors, goal);
    if (!floors->raised)
      return;
  }
}

/* Appends `least` with each subcollection of the items, which are in order. */
static void list_subsets(Store *store, Term least, const Terms *items, CollectionKind kind,
                         Terms *out) {
  for (size_t mask = 0; mask < (size_t)1 << items->count; mask++) {
    Term value = least;
    for (size_t i = 0; value && i < items->count; i++) {
      if (!(mask >> i & 1))
        continue;
      bool repeats = i > 0 && items->items[i] == items->items[i - 1] && !(mask >> (i - 1) & 1);
      value = repeats ? 0
                      : collection_add(store->world.signature, &store->heap, value, items->items[i],
                                       kind);
    }
    if (value)
      VEC_PUSH(*out, value);
  }
}

/* `other` is the part that `part` may not overlap, or 0. */
static Outcome choose_part(Store *store, Term goal, Term part, Term other) {
  const Signature *signature = store->world.signature;
  Arena *heap = &store->heap;
  CollectionKind kind = prim_kind(goal);
  Floors floors = {.store = store};
  find_floors(&floors, goal);
  Term most = ceiling_of(part);
  if (other) {
    Term left =
        collection_minus(signature, heap, term_arg(goal, 0), floor_of(&floors, other), kind);
    most = collection_intersect(signature, heap, most, left, kind);
  }
  for (size_t i = 1; term_ctor(goal) == PRIM_UNION && i <= 2; i++)
    if (term_arg(goal, i) == part)
      raise_floor(&floors, part,
                  collection_minus(signature, heap, term_arg(goal, 0),
                                   ceiling_of(term_arg(goal, 3 - i)), kind),
                  kind);
  Term least = collection_intersect(signature, heap, most, floor_of(&floors, part), kind);
  wordmap_free(&floors.least);
  if (floors.contradictory)
    return OUTCOME_FALSE;
  Terms loose = {0}, values = {0};
  collection_items(collection_minus(signature, heap, most, least, kind), kind, &loose);
  bool complete = loose.count <= LOOSE_MAX;
  if (complete) {
    list_subsets(store, least, &loose, kind, &values);
  } else {
    VEC_PUSH(values, least);
    VEC_PUSH(values, most);
  }
  VEC_FREE(loose);
  Outcome outcome = prim_choose_value(store, goal, part, &values);
  return complete ? outcome : OUTCOME_SOME_CHOICES;
}

/* The arguments that are collections from which the goal's first is made, as bits. */
static unsigned operands(Term goal) {
  switch (term_ctor(goal)) {
  case PRIM_JOIN:
  case PRIM_UNION:
  case PRIM_OVERRIDE:
  case PRIM_MINUS:
  case PRIM_INTERSECT:
    return 2 | 4;
  case PRIM_SUBSET:
  case PRIM_DISJOINT:
    return 1 | 2;
  case PRIM_LOOKUP:
  case PRIM_HAS_KEY:
  case PRIM_ABSENT:
  case PRIM_ADD:
  case PRIM_UPDATE:
  case PRIM_REMOVE:
  case PRIM_DOMAIN:
  case PRIM_ENTRIES:
  case PRIM_SIZE:
    return 2;
  default:
    return 0;
  }
}

static Term unknown_operand(Term goal) {
  for (size_t i = 0; i < term_arity(goal); i++)
    if ((operands(goal) >> i & 1) && term_is_variable(term_arg(goal, i)))
      return term_arg(goal, i);
  return 0;
}

/* An unknown operand of the goal that makes this collection; 0 if none does. */
static Term made_from(Term variable) {
  for (const Waiter *waiter = term_variable(variable)->waiters; waiter; waiter = waiter->next) {
    Term goal = waiter->waiting->goal;
    if (!waiter->waiting->done && operands(goal) && !(operands(goal) & 1) &&
        term_arg(goal, 0) == variable && unknown_operand(goal))
      return unknown_operand(goal);
  }
  return 0;
}

/* The end of the chain of made_from. Goals may make each other; the mark, which moves on at each
 * power of two, then stops the chain somewhere on the cycle. */
static Term origin_of(Term variable) {
  Term mark = variable;
  for (size_t steps = 1;; steps++) {
    Term next = made_from(variable);
    if (!next || next == mark)
      return variable;
    variable = next;
    if ((steps & (steps - 1)) == 0)
      mark = variable;
  }
}

/* The collection of just what the goal asks the unknown to hold, added to `least`. */
static Term with_demand(Store *store, Term least, Term variable, Term goal) {
  const Signature *signature = store->world.signature;
  if (!operands(goal) || term_arg(goal, 1) != variable)
    return least;
  Term first = prim_resolved(store, term_arg(goal, 0));
  if (term_ctor(goal) == PRIM_SUBSET && collection_is(first))
    return collection_override(signature, &store->heap, least, first);
  CollectionKind kind = term_ctor(goal) == PRIM_LOOKUP ? prim_kind(goal) : COLLECTION_SET;
  if ((term_ctor(goal) != PRIM_LOOKUP && term_ctor(goal) != PRIM_HAS_KEY) ||
      !term_is_ground(collection_key(first, kind)) ||
      collection_find(signature, least, collection_key(first, kind)))
    return least;
  if (term_ctor(goal) == PRIM_HAS_KEY)
    return collection_put(signature, &store->heap, least, first, term_new_variable(&store->heap));
  return collection_add(signature, &store->heap, least, first, kind);
}

/* Gives one unknown that the goal depends on the least value that it may have. */
static bool guess(Store *store, Term goal) {
  Term variable = unknown_operand(goal);
  if (!variable)
    return false;
  variable = origin_of(variable);
  Term least = with_demand(store, term_empty(), variable, goal);
  for (const Waiter *waiter = term_variable(variable)->waiters; waiter; waiter = waiter->next)
    if (!waiter->waiting->done)
      least = with_demand(store, least, variable, waiter->waiting->goal);
  return store_unify(store, variable, least);
}

/* Whether the least values satisfy the goal and those that it wakes. It leaves no trace. */
static bool has_witness(Store *store, Term goal) {
  StoreMark mark = store_mark(store);
  size_t woken = store->woken.count;
  Term doubt = store->doubt;
  Terms pending = {0};
  bool holds = true;
  VEC_PUSH(pending, goal);
  for (size_t steps = 0; holds && pending.count; steps++) {
    goal = VEC_POP(pending);
    Outcome outcome = primitive_is(term_ctor(goal)) && steps < WITNESS_STEPS
                          ? prim_run(store, goal, EFFORT_WOKEN)
                          : OUTCOME_UNDECIDED;
    holds = outcome == OUTCOME_TRUE || (outcome == OUTCOME_WAIT && guess(store, goal));
    if (outcome == OUTCOME_WAIT)
      VEC_PUSH(pending, goal);
    while (store->woken.count > woken)
      VEC_PUSH(pending, VEC_POP(store->woken)->goal);
  }
  VEC_FREE(pending);
  store_undo(store, mark);
  store->woken.count = woken;
  store->doubt = doubt;
  return holds;
}

/* Whether the goal waits for a collection that has a ceiling. The goal that the ceiling came from
 * will choose its value. */
static bool awaits_choice(Term goal) {
  for (size_t i = 0; i < term_arity(goal); i++)
    if (term_is_variable(term_arg(goal, i)) && ceiling_of(term_arg(goal, i)))
      return true;
  return false;
}

Outcome settle_collections(Store *store, Term goal) {
  Ctor ctor = term_ctor(goal);
  bool splits = (ctor == PRIM_JOIN || ctor == PRIM_UNION) && collection_is(term_arg(goal, 0));
  Term part = unknown_operand(goal);
  if (part && (splits || (ctor == PRIM_SUBSET && collection_is(term_arg(goal, 1)))))
    return choose_part(store, goal, part, second_part(store, goal));
  if (awaits_choice(goal) || has_witness(store, goal))
    return OUTCOME_WAIT;
  /* An entry with an unknown key can be given a new one. */
  bool total = ctor == PRIM_ADD || ctor == PRIM_UPDATE || ctor == PRIM_REMOVE ||
               ctor == PRIM_COLLECT || ctor == PRIM_ABSENT;
  return total && prim_alone(term_arg(goal, 0), goal) ? OUTCOME_WAIT : prim_undecided(store, goal);
}
