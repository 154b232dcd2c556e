#include "checker/search/reclaim.h"

#include <string.h>

enum { MOST_WORDS = 256, LARGE_PROOF_BYTES = 1 << 25 };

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

static bool is_kept(const Machine *machine, const Term *frame) {
  for (size_t level = 0; level < machine->options.kept_levels; level++) {
    frame -= frame[FRAME_CALLER];
    if (frame == machine->stack)
      return true;
  }
  return !machine->options.kept_levels;
}

static void make_lemma(Machine *machine, const Term *frame, Term *proof) {
  Store *store = &machine->store;
  machine->large |=
      machine->options.kept_levels == 1 || arena_position(&store->heap) > LARGE_PROOF_BYTES;
  if (!machine->large || !term_is_ground(*proof) || is_kept(machine, frame))
    return;
  Term lemma = kernel_lemma(&store->heap, &store->world, &machine->kernel, *proof);
  if (lemma)
    *proof = lemma;
  else /* the check of the whole proof will say what is wrong */
    machine->options.kept_levels = 0;
}

void reclaim_call(Machine *machine, const Term *frame, Term *results, size_t count) {
  Store *store = &machine->store;
  size_t mark = frame[FRAME_HEAP];
  if (store->trail.count || store->floor > mark)
    return;
  if (machine->record)
    make_lemma(machine, frame, &results[count - 1]);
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
