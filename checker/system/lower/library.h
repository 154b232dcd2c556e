/* Helper relations on lists and contexts, made on first need and shared by all rules. */
#ifndef HENCE_SYSTEM_LOWER_LIBRARY_H
#define HENCE_SYSTEM_LOWER_LIBRARY_H

#include "checker/system/lower/unit.h"

/* One of the relations that library.c writes out. */
Judgement *library_relation(System *system, const char *name);
#define UNIT_LIBRARY(unit, name, ...) \
  UNIT_CALL(unit, library_relation((unit)->system, name), __VA_ARGS__)

/* One way in which a list, chain or map holds an entry. In the templates, metavariable i is part i,
 * and metavariable `count` is the rest of a list or chain. */
typedef struct Link {
  Term whole; /* the list or chain with this as its outermost entry; 0 for a map */
  Term entry;
  size_t count;
  const Shape **parts;
  bool last;                    /* it has no rest */
  const Production *production; /* whose terminals write it; may be NULL */
} Link;
typedef VEC(Link) Links;

/* With `keyed`, an entry that is a nonterminal has a link for each of its productions. */
Links spine_links(Unit *unit, const Shape *shape, bool keyed);
/* Whether the collection's entries are told apart by a first part, given what a key looks like. */
bool spine_is_keyed(Unit *unit, const Shape *shape, const Shape *key);
/* The link's template with those parts and that rest. */
Term link_fill(Unit *unit, const Link *link, Term template, const Term *parts, Term rest);

typedef enum SpineRelation {
  SPINE_FIND,    /* (C, parts…): the newest entry for its key, which has the chosen link */
  SPINE_UPDATE,  /* (C, parts…, result) */
  SPINE_REMOVE,  /* (C, key, result) */
  SPINE_KEYS,    /* (C, list), outermost first; of the links whose key fits, if one is chosen */
  SPINE_ENTRIES, /* (C, list, list): a chain's entries as written, before those of the first list */
  SPINE_APPEND   /* (outer, inner, result), on a chain */
} SpineRelation;

/* `mask` selects links by their position in spine_links; bit 63 stands for all the later ones. */
Judgement *spine_relation(Unit *unit, SpineRelation which, const Shape *shape, bool keyed,
                          uint64_t mask);
static inline uint64_t link_bit(size_t index) {
  return (uint64_t)1 << (index < 63 ? index : 63);
}
/* The empty list or chain; 0 if the chain has none. */
Term spine_empty(System *system, Arena *arena, const Shape *shape);
/* (term, integer) for a sort of zero and successor; NULL for any other. */
Judgement *peano_relation(System *system, SortId sort);

#endif
