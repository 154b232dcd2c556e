/* The relations that are built in. A goal is a node with the relation's constructor. */
#ifndef HENCE_TERM_PRIMITIVE_H
#define HENCE_TERM_PRIMITIVE_H

#include "checker/term/signature.h"

/* In the comments, `sort`, `kind`, `occurrence`, `table` and `number` are small integers: a SortId,
 * a CollectionKind, a Ctor, and indices. A multiset's or set's key is its entry. */
enum {
  PRIM_EQUAL = CTOR_FIRST_PRIMITIVE, /* (a, b) */
  PRIM_DIFFER,                       /* (a, b, sort or 0) */
  PRIM_SORT,                         /* (term, sort): membership of a subrule */
  PRIM_EVAL,                         /* (integer, expression) */
  PRIM_HOLDS,                        /* (condition) */
  PRIM_TABLE,                        /* (result, tuple of arguments, table): a FiniteTable */
  PRIM_ENTAILS,     /* (hypotheses, conditions): lists or sets; names are integer variables */
  PRIM_SATISFIABLE, /* (conditions) */
  PRIM_SIMPLIFY,    /* (result, expression, sort): a normal form, in that sort's productions */
  PRIM_SUBST,       /* (result, body, name, replacement, occurrence) */
  PRIM_SUBST_MANY,  /* (result, body, list of (name, replacement) tuples, occurrence) */
  PRIM_FREE_NAMES,  /* (set, term, sort) */
  PRIM_FRESH,       /* (name, term, hint): not free in the term; an unknown becomes a new name like
                       the name `hint`, or a new integer if `hint` is one */
  PRIM_REBIND,      /* (result, node, term): the node, renamed if it binds a name that is already
 known to be free in the term. It never waits, and leaves the term as it is */
  PRIM_LOOKUP,      /* (entry, collection, kind) */
  PRIM_HAS_KEY,     /* (key, collection) */
  PRIM_ABSENT,      /* (key, collection, hint): an unknown key becomes new, as in PRIM_FRESH */
  PRIM_ADD,         /* (result, collection, entry, kind): ROLE_ADD */
  PRIM_UPDATE,      /* (result, collection, entry, kind): ROLE_UPDATE */
  PRIM_REMOVE,      /* (result, collection, key) */
  PRIM_JOIN,        /* (result, a, b, kind): no key in common; multisets add up. Split lazily */
  PRIM_UNION,       /* (result, a, b, kind): maps agree where both are defined; multisets add up */
  PRIM_OVERRIDE,    /* (result, a, b): b's entries win */
  PRIM_MINUS,       /* (result, a, b, kind): a without b's keys */
  PRIM_INTERSECT,   /* (result, a, b, kind): a's entries for the keys that b has */
  PRIM_SUBSET,      /* (a, b, kind) */
  PRIM_DISJOINT,    /* (a, b) */
  PRIM_DOMAIN,      /* (set, collection) */
  PRIM_ENTRIES,     /* (list, collection, kind): its entries in the order of their keys */
  PRIM_COLLECT,     /* (collection, list, kind): of those entries, in any order; map keys differ */
  PRIM_SIZE,        /* (integer, collection, kind) */
  PRIM_TEXT_LENGTH, /* (integer, name): its number of characters */
  PRIM_NAMESAKE,    /* (result, name, sort): the name of that sort that is spelt the same */
  PRIM_PARAMETER,   /* (value, number): what the program gave that parameter */
  PRIM_MISSING,     /* (production, tuple of arguments): has no meaning, so nothing is decided */
  PRIM_END
};

/* Each mode is a set of argument positions, as bits; a list of modes ends with 0. */
typedef struct Primitive {
  const char *name;
  uint8_t arity;
  uint8_t computes[5];   /* with these ground, at most one answer, which makes the rest ground */
  uint8_t enumerates[3]; /* with these ground, finitely many answers */
  uint8_t invents;       /* with these ground it can choose a new name, if nothing else gives one */
  bool splits;           /* passes ceilings to unknown collections, so is worth posting early */
  bool keyed;            /* where its collection is ground, an entry needs only a ground key */
} Primitive;

static inline bool primitive_is(Ctor ctor) {
  return ctor >= CTOR_FIRST_PRIMITIVE && ctor < PRIM_END;
}
const Primitive *primitive_describe(Ctor ctor);

typedef enum Truth { TRUTH_NO, TRUTH_YES, TRUTH_UNKNOWN } Truth;

/* What deciding a relation may need. */
typedef struct World {
  const Signature *signature;
  const Term *parameters;
  struct Solver *solver; /* starts Z3 on first need */
} World;

/* Decides a resolved goal, counting its unbound variables as constants. TRUTH_UNKNOWN if the answer
 * depends on their values, or Z3 gave none. `arena` takes scratch terms. */
Truth primitive_holds(const World *world, Arena *arena, Term goal);
/* The first argument of a substitution, of PRIM_FREE_NAMES, or of a function on collections, from
 * its others. TRUTH_NO if it has none, and TRUTH_UNKNOWN if they do not yet determine it. */
Truth primitive_compute(const World *world, Arena *arena, Term goal, Term *result);
/* Whether no values of their variables can make the two terms equal. */
bool primitive_apart(const Signature *signature, Term a, Term b);
/* Appends the name and replacement of each pair of a PRIM_SUBST or PRIM_SUBST_MANY goal. False if
 * some name is not known. */
bool primitive_pairs(Term goal, Terms *out);

#endif
