/* Sets, multisets and maps, as persistent treaps of ordinary nodes:
 *
 *   CTOR_EMPTY        CTOR_TREE(key, entry, left, right)
 *
 * Keys are ground and ordered by binder_compare, and a key's priority comes from its binder_hash.
 * So the shape depends on the keys alone: equal collections are equal terms, and unify as such. A
 * set's entry is its key, a multiset's is the key's count, and a map's is a node whose first
 * argument is the key (or the key alone, if that has no arguments) and may hold variables. Trees
 * themselves are never variables, except at the root.
 *
 * An `item` is what the user writes: a map's entry, or one key of a set or multiset. */
#ifndef HENCE_TERM_COLLECTION_H
#define HENCE_TERM_COLLECTION_H

#include "checker/term/signature.h"

enum { TREE_KEY, TREE_ENTRY, TREE_LEFT, TREE_RIGHT };

static inline bool collection_is(Term t) {
  return term_ctor(t) == CTOR_EMPTY || term_ctor(t) == CTOR_TREE;
}
static inline bool collection_is_empty(Term t) {
  return term_ctor(t) == CTOR_EMPTY;
}
/* Looks through bound variables, but does not resolve the key. */
static inline Term collection_key(Term item, CollectionKind kind) {
  item = term_deref(item);
  return kind == COLLECTION_MAP && term_arity(item) > 0 ? term_arg(item, 0) : item;
}

/* The entry of the key; 0 if it has none. */
Term collection_find(const Signature *signature, Term tree, Term key);
/* Replaces the key's entry, if it has one. */
Term collection_put(const Signature *signature, Arena *arena, Term tree, Term key, Term entry);
/* The same tree if the key is not there. */
Term collection_remove(const Signature *signature, Arena *arena, Term tree, Term key);
/* Puts an item whose key is ground: a map's replaces, and a multiset's counts once more. */
Term collection_add(const Signature *signature, Arena *arena, Term tree, Term item,
                    CollectionKind kind);
/* Adds each item of a list in turn. 0 if two items of a map have one key. */
Term collection_from_list(const Signature *signature, Arena *arena, Term list, CollectionKind kind);

/* Appends the CTOR_TREE nodes, in the order of their keys. */
void collection_nodes(Term tree, Terms *out);
/* Appends the items in that order, a multiset's as often as they count. */
void collection_items(Term tree, CollectionKind kind, Terms *out);
/* The same, as a list. */
Term collection_to_list(Arena *arena, Term tree, CollectionKind kind);
/* The number of items. */
size_t collection_size(Term tree, CollectionKind kind);
/* The set of its keys. */
Term collection_domain(Arena *arena, Term tree);

/* Given the two entries of a key that both trees have, sets the result's entry, or 0 to leave the
 * key out. Returns false to fail the whole merge. */
typedef bool CollectionBoth(void *context, Term a, Term b, Term *entry);
/* What becomes of a subtree that the two share, which saves asking about each of its keys. */
typedef enum MergeAlike { MERGE_ALIKE_ASK, MERGE_ALIKE_KEEP, MERGE_ALIKE_DROP } MergeAlike;
typedef struct Merge {
  bool keep_a, keep_b; /* whether to keep the keys that only that tree has */
  CollectionBoth *both;
  void *context;
  MergeAlike alike;
} Merge;
/* Takes O(m log n) for sizes m <= n. 0 if `both` failed. */
Term collection_merge(const Signature *signature, Arena *arena, Term a, Term b, const Merge *merge);

/* b's entries win. */
Term collection_override(const Signature *signature, Arena *arena, Term a, Term b);
/* 0 if they have a key in common; multisets add up. */
Term collection_join(const Signature *signature, Arena *arena, Term a, Term b, CollectionKind kind);
/* a without b's keys; multisets subtract. */
Term collection_minus(const Signature *signature, Arena *arena, Term a, Term b,
                      CollectionKind kind);
/* a's entries for the keys that b has; multisets take the lesser count. */
Term collection_intersect(const Signature *signature, Arena *arena, Term a, Term b,
                          CollectionKind kind);

#endif
