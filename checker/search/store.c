#include "checker/search/store.h"

#include "checker/term/binder.h"

#include <string.h>

/* Past this many pairs, a unification remembers which nodes it has already matched. */
enum { UNSHARED_PAIRS = 4096 };

void store_assign(Store *store, void *word, uint64_t value) {
  TrailEntry entry = {word, 0};
  memcpy(&entry.old, word, sizeof value);
  VEC_PUSH(store->trail, entry);
  memcpy(word, &value, sizeof value);
}

void store_undo(Store *store, StoreMark mark) {
  while (store->trail.count > mark.trail) {
    TrailEntry entry = VEC_POP(store->trail);
    memcpy(entry.word, &entry.old, sizeof entry.old);
  }
  store->woken.count = 0;
  size_t position = mark.heap > store->floor ? mark.heap : store->floor;
  if (position != arena_position(&store->heap))
    arena_rewind(&store->heap, position);
}

void store_wake(Store *store, Term variable) {
  Variable *cell = term_variable(variable);
  if (!cell->waiters)
    return;
  for (Waiter *waiter = cell->waiters; waiter; waiter = waiter->next)
    if (!waiter->waiting->done) {
      store_assign(store, &waiter->waiting->done, 1);
      VEC_PUSH(store->woken, waiter->waiting);
    }
  store_assign(store, &cell->waiters, 0);
}

void store_wait(Store *store, Term goal) {
  Waiting *older = store->waiting;
  while (older && older->done)
    older = older->older;
  Waiting *waiting = arena_take(&store->heap, sizeof *waiting);
  *waiting = (Waiting){goal, 0, older};
  store_assign(store, &store->waiting, (uintptr_t)waiting);
  store->leaves.count = 0;
  term_leaves(goal, &store->leaves);
  for (size_t i = 0; i < store->leaves.count; i++) {
    Variable *cell = term_variable(store->leaves.items[i]);
    Waiter *waiter = arena_take(&store->heap, sizeof *waiter);
    *waiter = (Waiter){waiting, cell->waiters};
    store_assign(store, &cell->waiters, (uintptr_t)waiter);
  }
}

static bool occurs(Store *store, Term variable, Term t) {
  store->leaves.count = 0;
  term_leaves(t, &store->leaves);
  for (size_t i = 0; i < store->leaves.count; i++)
    if (store->leaves.items[i] == variable)
      return true;
  return false;
}

static bool bind(Store *store, Term variable, Term value) {
  if (term_is_variable(value)) {
    /* Binding the one that nothing waits for wakes nothing. Otherwise the higher address is mostly
     * the newer, and binding that keeps chains short. */
    bool watched = term_variable(variable)->waiters != NULL;
    if (watched != (term_variable(value)->waiters != NULL) ? watched : variable < value) {
      Term other = variable;
      variable = value;
      value = other;
    }
    if (term_variable(variable)->ceiling && !term_variable(value)->ceiling) {
      store_assign(store, &term_variable(value)->ceiling, term_variable(variable)->ceiling);
      store_wake(store, value);
    }
  } else if (!term_is_ground(value)) {
    value = term_resolve(&store->heap, value);
    if (!term_is_ground(value) && occurs(store, variable, value))
      return false;
  }
  store_assign(store, &term_variable(variable)->value, value);
  store_wake(store, variable);
  return true;
}

static bool scopes_are_ground(const Production *production, Term node) {
  for (size_t i = 0; i < production->binds.count; i++)
    if (!term_is_ground(term_arg(node, production->binds.items[i].scope)))
      return false;
  return true;
}

typedef enum Alignment { ALIGNED, CLASHING, POSTPONED } Alignment;

/* Renames one of two binding nodes so that both bind the same names. A scope that is still unknown
 * cannot be renamed, so when both have one the equation has to wait. */
static Alignment align_binders(Store *store, const Production *production, Term *a, Term *b) {
  const Signature *signature = store->world.signature;
  Terms names_a = {0};
  Terms names_b = {0};
  Alignment alignment = ALIGNED;
  *a = term_resolve(&store->heap, *a);
  *b = term_resolve(&store->heap, *b);
  if (binder_bound_names(signature, *a, &names_a) && binder_bound_names(signature, *b, &names_b) &&
      names_a.count == names_b.count && names_a.count &&
      memcmp(names_a.items, names_b.items, names_a.count * sizeof(Term)) != 0) {
    if (scopes_are_ground(production, *b))
      *b = binder_rename(signature, &store->heap, *b, &names_a);
    else if (scopes_are_ground(production, *a))
      *a = binder_rename(signature, &store->heap, *a, &names_b);
    else
      alignment = POSTPONED;
    if (!*a || !*b)
      alignment = CLASHING;
  }
  VEC_FREE(names_a);
  VEC_FREE(names_b);
  return alignment;
}

static bool unify_nodes(Store *store, Term a, Term b) {
  const Signature *signature = store->world.signature;
  if (term_ctor(a) != term_ctor(b) || term_arity(a) != term_arity(b))
    return false;
  if (term_is_ground(a) && term_is_ground(b))
    return binder_equal(signature, a, b);
  const Production *production = signature_production(signature, term_ctor(a));
  if (production && production->binds.count) {
    Alignment alignment = align_binders(store, production, &a, &b);
    if (alignment == POSTPONED)
      store_wait(store, TERM_MAKE(&store->heap, PRIM_EQUAL, a, b));
    if (alignment != ALIGNED)
      return alignment == POSTPONED;
  }
  for (size_t i = term_arity(a); i--;) {
    VEC_PUSH(store->pairs, term_node(a)->args[i]);
    VEC_PUSH(store->pairs, term_node(b)->args[i]);
  }
  return true;
}

bool store_unify(Store *store, Term a, Term b) {
  size_t base = store->pairs.count;
  WordMap paired = {0};
  bool unified = true;
  for (size_t steps = 0;; steps++) {
    a = term_deref(a);
    b = term_deref(b);
    if (a != b && (steps <= UNSHARED_PAIRS || wordmap_get(&paired, a) != b)) {
      if (steps > UNSHARED_PAIRS)
        wordmap_put(&paired, a, b);
      if (term_is_variable(a))
        unified = bind(store, a, b);
      else if (term_is_variable(b))
        unified = bind(store, b, a);
      else
        unified = term_is_node(a) && term_is_node(b) && unify_nodes(store, a, b);
    }
    if (!unified || store->pairs.count == base)
      break;
    b = VEC_POP(store->pairs);
    a = VEC_POP(store->pairs);
  }
  store->pairs.count = base;
  if (paired.entries)
    wordmap_free(&paired);
  return unified;
}

void store_free(Store *store) {
  VEC_FREE(store->awaited);
  arena_free(&store->heap);
  VEC_FREE(store->trail);
  VEC_FREE(store->woken);
  VEC_FREE(store->pairs);
  VEC_FREE(store->leaves);
}
