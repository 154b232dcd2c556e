#include "checker/search/reclaim.h"

#include <string.h>

enum { MOST_WORDS = 256 };

/* The new nodes of the results, laid out as they will be on the heap. An argument that is itself a
 * new node is written as a metavariable, numbered by that node's place. */
typedef struct Survivors {
  const Arena *heap;
  size_t mark;
  Term words[MOST_WORDS];
  size_t count;
} Survivors;

enum { HEADER_WORDS = sizeof(Node) / sizeof(Term) };

/* 0 if there is no room. Every node takes room, which bounds the recursion. */
static Term save(Survivors *survivors, Term t) {
  if (!term_is_node(t) || !arena_is_after(survivors->heap, term_node(t), survivors->mark))
    return t;
  size_t place = survivors->count;
  size_t arity = term_arity(t);
  if (term_ctor(t) == CTOR_BIGINT || place + HEADER_WORDS + arity > MOST_WORDS)
    return 0;
  survivors->count += HEADER_WORDS + arity;
  memcpy(survivors->words + place, term_node(t), sizeof(Node));
  for (size_t i = 0; i < arity; i++) {
    Term saved = save(survivors, term_node(t)->args[i]);
    if (!saved)
      return 0;
    survivors->words[place + HEADER_WORDS + i] = saved;
  }
  return term_meta(place);
}

static Term restored(const Term *block, Term saved) {
  return term_is_meta(saved) ? (Term)(uintptr_t)(block + term_meta_index(saved)) : saved;
}

void reclaim_call(Store *store, size_t mark, Term *results, size_t count) {
  if (store->trail.count || store->floor > mark)
    return;
  Survivors survivors;
  survivors.heap = &store->heap;
  survivors.mark = mark;
  survivors.count = 0;
  Term saved[TERM_MAX_ARITY];
  for (size_t i = 0; i < count; i++) {
    saved[i] = term_is_ground(results[i]) ? save(&survivors, results[i]) : 0;
    if (!saved[i])
      return;
  }
  arena_rewind(&store->heap, mark);
  Term *block = ARENA_ARRAY(&store->heap, Term, survivors.count);
  memcpy(block, survivors.words, survivors.count * sizeof(Term));
  for (size_t place = 0; place < survivors.count;) {
    Node *node = (Node *)(block + place);
    for (size_t i = 0; i < node->arity; i++)
      node->args[i] = restored(block, node->args[i]);
    place += HEADER_WORDS + node->arity;
  }
  for (size_t i = 0; i < count; i++)
    results[i] = restored(block, saved[i]);
}
