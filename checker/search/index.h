/* A decision tree over the constructors in a procedure's ground inputs, grown as calls need it. */
#ifndef HENCE_SEARCH_INDEX_H
#define HENCE_SEARCH_INDEX_H

#include "checker/search/engine.h"

enum { PATH_LENGTH = 4 };

/* An argument, then a part of it, and so on. */
typedef struct Path {
  uint8_t length, steps[PATH_LENGTH];
} Path;

typedef struct Candidate {
  const Code *code, *guards_end;
  const struct Candidate *next;  /* to try if its inputs or guards do not match */
  const struct Candidate *rival; /* to try later even if they do */
} Candidate;

struct IndexNode {
  Path path; /* empty at a leaf */
  Ctor least;
  uint16_t range;

  const Candidate *first; /* at a leaf; NULL if no clause can apply */
  struct Branch *branch;
  /* By constructor less `least`; the last serves all others. NULL where not yet grown. */
  IndexNode *children[];
};

/* The pattern that an equation, such as the renaming of a binder, gives a metavariable; or itself.
 */
Term index_equated_pattern(const Clause *clause, Term meta);
IndexNode *index_root(Engine *engine, Procedure *procedure, Flavour flavour);
IndexNode *index_grow(Engine *engine, IndexNode *node, size_t child);

static inline const Candidate *index_select(Engine *engine, IndexNode *node, const Term *args) {
  while (node->path.length) {
    Term t = args[node->path.steps[0]];
    if (node->path.length > 1) {
      t = term_node(t)->args[node->path.steps[1]];
      for (size_t i = 2; i < node->path.length; i++)
        t = term_node(t)->args[node->path.steps[i]];
    }
    size_t child = (size_t)term_ctor(t) - node->least;
    if (child > node->range)
      child = node->range;
    IndexNode *next = node->children[child];
    node = __builtin_expect(next != NULL, 1) ? next : index_grow(engine, node, child);
  }
  return node->first;
}

#endif
