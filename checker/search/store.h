/* The state that backtracking restores: bindings, ceilings, and the goals that wait. */
#ifndef HENCE_SEARCH_STORE_H
#define HENCE_SEARCH_STORE_H

#include "checker/term/primitive.h"

typedef struct Waiting {
  Term goal;     /* a primitive, or CTOR_NOT */
  uint64_t done; /* non-zero once it has been woken; it may then wait again as a new entry */
  struct Waiting *older;
} Waiting;

struct Waiter {
  Waiting *waiting;
  Waiter *next;
};

typedef struct TrailEntry {
  void *word;
  uint64_t old;
} TrailEntry;

/* Set `world`; the rest starts zeroed. */
typedef struct Store {
  World world;
  Arena heap;
  size_t floor; /* backtracking releases no heap below this position */
  VEC(TrailEntry) trail;
  Waiting *waiting;     /* newest first */
  VEC(Waiting *) woken; /* to run before the search goes on */
  Terms pairs, leaves;  /* scratch for store.c */
  Term choices;         /* see OUTCOME_CHOICES */
  Term doubt;           /* the last goal that could not be decided; valid until the next undo */
  uint64_t fresh;       /* counts invented names */
  Terms awaited;        /* names that the question has only in its results: a new name may be one */
  Term chosen;          /* 0, or a list of the new names that had that choice */
} Store;

typedef struct StoreMark {
  size_t trail, heap;
} StoreMark;

static inline StoreMark store_mark(const Store *store) {
  return (StoreMark){store->trail.count, arena_position(&store->heap)};
}
void store_undo(Store *store, StoreMark mark);
/* Keeps every term built so far alive, whatever is undone. */
static inline void store_keep(Store *store) {
  store->floor = arena_position(&store->heap);
}
/* Writes one word, so that backtracking restores it. */
void store_assign(Store *store, void *word, uint64_t value);
/* Up to renaming of bound names, with the occurs check. Adds to `woken`. Failure leaves bindings
 * for store_undo to remove. */
bool store_unify(Store *store, Term a, Term b);
/* The goal is woken when any of its variables is bound. */
void store_wait(Store *store, Term goal);
/* Wakes the goals that wait for the variable without binding it, as when its ceiling changes. */
void store_wake(Store *store, Term variable);
void store_free(Store *store);

#endif
