/* A decision tree over the constructors in a procedure's ground inputs, grown as calls need it. */
#ifndef HENCE_SEARCH_INDEX_H
#define HENCE_SEARCH_INDEX_H

#include "checker/search/engine.h"

enum { INDEX_LEVELS = 32, INDEX_SHORTCUTS = 8 };

typedef struct Candidate {
  const Code *code, *guards_end;
  const struct Candidate *next;  /* to try if its inputs or guards do not match */
  const struct Candidate *rival; /* to try later even if they do */
} Candidate;

struct IndexNode {
  /* It tests part `step` of the term that its ancestor at level `holder` tested. Levels count from
   * 1, and level 0 holds the arguments. A leaf has level 0. */
  uint32_t level, holder, step;
  /* The first constructors that were met, and their children. The processor predicts a run of
   * comparisons and goes ahead, where it would have to wait for an entry of a table. */
  uint32_t shortcut_ctors[INDEX_SHORTCUTS];
  IndexNode *shortcuts[INDEX_SHORTCUTS];
  uint32_t least, range;
  const Candidate *first; /* at a leaf; NULL if no clause can apply */
  const Code *code;       /* of `first` */
  struct Branch *branch;
  /* By constructor less `least`; the last serves all others. NULL where not yet grown. */
  IndexNode *children[];
};

/* The pattern that an equation, such as the renaming of a binder, gives a metavariable; or itself.
 */
Term index_equated_pattern(const Clause *clause, Term meta);
IndexNode *index_root(Engine *engine, Procedure *procedure, Flavour flavour);
IndexNode *index_child(Engine *engine, IndexNode *node, Ctor ctor);

static inline IndexNode *index_step(Engine *engine, IndexNode *node, Ctor ctor) {
#pragma GCC unroll 8
  for (size_t i = 0; i < INDEX_SHORTCUTS; i++)
    if (node->shortcut_ctors[i] == ctor)
      return node->shortcuts[i];
  return index_child(engine, node, ctor);
}

/* The leaf for these arguments. */
static inline const IndexNode *index_select(Engine *engine, IndexNode *node, const Term *args) {
  const Term *parts[INDEX_LEVELS + 1];
  parts[0] = args;
  while (node->level) {
    Term t = parts[node->holder][node->step];
    parts[node->level] = (const Term *)(uintptr_t)(t + sizeof(Node)); /* unused unless a node's */
    node = index_step(engine, node, term_ctor(t));
  }
  return node;
}

#endif
