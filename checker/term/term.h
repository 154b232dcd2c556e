/* Terms: tagged words over nodes in arenas. Nodes never change, but for their caches. */
#ifndef HENCE_TERM_TERM_H
#define HENCE_TERM_TERM_H

#include "checker/base/arena.h"
#include "checker/base/name.h"
#include "checker/base/wordmap.h"

#include <stdbool.h>

/* Low bits:  000 node   x01 small integer   010 name   110 metavariable   011 variable.
 * 0 is no term. A metavariable is a numbered slot of a rule's pattern; a variable is an unknown of
 * a running search. A name carries its metavar's sort, so each sort has its own namespace. */
typedef uint64_t Term;
typedef uint16_t Ctor;
typedef uint16_t SortId; /* from 1; 0 is no sort */

/* Constructors that no grammar declares. Productions are numbered from CTOR_FIRST_PRODUCTION. */
enum {
  CTOR_NIL = 1,
  CTOR_CONS,             /* (item, rest) */
  CTOR_TUPLE,            /* any arity: one item of a list whose unit has several parts */
  CTOR_BIGINT,           /* arity 0, with the limbs stored after the node */
  CTOR_EMPTY,            /* the empty set, multiset or map */
  CTOR_TREE,             /* (key, entry, left, right): see collection.h */
  CTOR_SPLICE,           /* (item, form number): a dot form or comprehension among a list's items */
  CTOR_GROUP,            /* (term): parentheses that the printer adds where the grammar has none */
  CTOR_PROOF,            /* see kernel/proof.h */
  CTOR_NOT,              /* (goal): a negation that waits */
  CTOR_FIRST_ARITH = 16, /* arith.h numbers its operators from here */
  CTOR_FIRST_PRIMITIVE = 64, /* primitive.h numbers its relations from here */
  CTOR_FIRST_PRODUCTION = 128
};

enum {
  NODE_GROUND = 1,     /* no variable or metavariable below, not even a bound one */
  NODE_MEASURED = 2,   /* `hash` and `size` are set */
  NODE_CHECKED = 4,    /* a proof that the kernel has accepted */
  NODE_FIRST_SPARE = 8 /* this and higher bits belong to binder.c and subrule.c */
};
enum { TERM_MAX_ARITY = 255 };

/* The caches start at zero and are filled only in ground nodes. */
typedef struct Node {
  Ctor ctor;
  uint8_t arity, flags;
  uint32_t hash;
  uint16_t size;  /* saturates */
  uint16_t sorts; /* subrule.c's cache */
  uint32_t names; /* binder.c's cache */
  Term args[];
} Node;

typedef struct Waiter Waiter;
typedef struct Variable {
  Term value;      /* 0 while unbound */
  Waiter *waiters; /* the goals that wait for it */
  Term ceiling;    /* 0, or a collection that the value must be part of */
} Variable;

#define TERM_INT_MAX (INT64_MAX >> 2)
#define TERM_INT_MIN (-TERM_INT_MAX - 1)

static inline bool term_is_node(Term t) {
  return (t & 7) == 0;
}
static inline bool term_is_small(Term t) {
  return (t & 3) == 1;
}
static inline bool term_is_name(Term t) {
  return (t & 7) == 2;
}
static inline bool term_is_meta(Term t) {
  return (t & 7) == 6;
}
static inline bool term_is_variable(Term t) {
  return (t & 7) == 3;
}

static inline Node *term_node(Term t) {
  return (Node *)(uintptr_t)t;
}
static inline Variable *term_variable(Term t) {
  return (Variable *)(uintptr_t)(t - 3);
}
static inline Term term_small(int64_t value) {
  return (uint64_t)value << 2 | 1;
}
static inline int64_t term_small_value(Term t) {
  return (int64_t)t >> 2;
}
static inline Term term_name(SortId sort, Name name) {
  return (Term)sort << 35 | (Term)name << 3 | 2;
}
static inline Name term_name_value(Term t) {
  return (Name)(t >> 3);
}
static inline SortId term_name_sort(Term t) {
  return (SortId)(t >> 35);
}
static inline Term term_meta(size_t index) {
  return (Term)index << 3 | 6;
}
static inline size_t term_meta_index(Term t) {
  return t >> 3;
}

static inline Term term_deref(Term t) {
  while (term_is_variable(t) && term_variable(t)->value)
    t = term_variable(t)->value;
  return t;
}
/* 0 for what is no node. */
static inline Ctor term_ctor(Term t) {
  return term_is_node(t) ? term_node(t)->ctor : 0;
}
static inline size_t term_arity(Term t) {
  return term_is_node(t) ? term_node(t)->arity : 0;
}
static inline Term term_arg(Term t, size_t i) {
  return term_deref(term_node(t)->args[i]);
}
static inline bool term_is_integer(Term t) {
  return term_is_small(t) || term_ctor(t) == CTOR_BIGINT;
}
/* A term whose variables have all been bound since it was built needs term_resolve first. */
static inline bool term_is_ground(Term t) {
  return term_is_node(t) ? (term_node(t)->flags & NODE_GROUND) != 0 : (t & 7) != 3 && (t & 7) != 6;
}

static inline Term term_make(Arena *arena, Ctor ctor, size_t arity, const Term *args) {
  Node *node = arena_take(arena, sizeof(Node) + arity * sizeof(Term));
  uint8_t flags = NODE_GROUND;
  for (size_t i = 0; i < arity; i++) {
    Term arg = term_deref(args[i]);
    node->args[i] = arg;
    if (!term_is_ground(arg))
      flags = 0;
  }
  *node = (Node){.ctor = ctor, .arity = (uint8_t)arity, .flags = flags};
  return (Term)(uintptr_t)node;
}
#define TERM_MAKE(arena, ctor, ...) \
  term_make(arena, ctor, sizeof((Term[]){__VA_ARGS__}) / sizeof(Term), (Term[]){__VA_ARGS__})
Term term_new_variable(Arena *arena);

/* Shared constants. Other nodes may have the same constructor, so test with term_ctor. */
Term term_nil(void);
Term term_empty(void);
static inline Term term_cons(Arena *arena, Term item, Term rest) {
  return TERM_MAKE(arena, CTOR_CONS, item, rest);
}
Term term_list(Arena *arena, const Term *items, size_t count);
size_t term_list_length(Term list);

/* A CTOR_BIGINT node is followed by a signed limb count, then the limbs, as GMP keeps them. Only
 * integers outside the small range take this form. */
Term term_bigint(Arena *arena, int64_t signed_count, const uint64_t *limbs);
const uint64_t *term_bigint_limbs(Term t, int64_t *signed_count);

/* None of the walks below recurses on the C stack, and all look through bound variables. */

/* Returns the replacement for an unbound variable or a metavariable, or the leaf itself. */
typedef Term TermLeafMap(void *context, Term leaf);
/* Rebuilds the parts that are not ground, keeping their sharing. */
Term term_map_leaves(Arena *arena, Term t, TermLeafMap *map, void *context);
/* Replaces bound variables by their values. */
Term term_resolve(Arena *arena, Term t);
/* Whether a short look finds an unbound variable; if it does, resolving cannot make the term
 * ground. */
bool term_evidently_open(Term t);
/* Replaces metavariable i by values[i], unless that is 0. */
Term term_instantiate(Arena *arena, Term pattern, const Term *values);
/* Resolves, and gives unbound variables new ones. `seen` maps old to new across calls. */
Term term_refresh(Arena *arena, Term t, WordMap *seen);
/* As term_refresh, but ground parts are copied too: the result needs only `arena`. */
Term term_copy(Arena *arena, Term t, WordMap *seen);

typedef VEC(Term) Terms;
/* Appends the unbound variables and metavariables not yet in `out`, left to right. */
void term_leaves(Term t, Terms *out);
/* Whether the variable or metavariable is one of them. `t` may be 0. */
bool term_mentions(Term t, Term leaf);
/* The same tree, bound names included; binder.h has equality up to renaming. */
bool term_identical(Term a, Term b);
/* The constructors that the pattern and the term share, less the places where they part. */
int64_t term_resemblance(Term pattern, Term t);

#endif
