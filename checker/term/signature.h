/* A grammar: the sorts and productions of a system, with what Ott and the .hence file say of them.
 */
#ifndef HENCE_TERM_SIGNATURE_H
#define HENCE_TERM_SIGNATURE_H

#include "checker/base/source.h"
#include "checker/term/term.h"

/* `{{ name body }}`; the body is trimmed and otherwise as written. */
typedef struct Hom {
  const char *name, *body;
  Span span; /* of the body */
} Hom;
typedef VEC(Hom) Homs;

typedef struct Root {
  const char *text;
  Homs homs;
} Root;

typedef enum SortKind { SORT_METAVAR, SORT_INDEX, SORT_NONTERMINAL } SortKind;
typedef enum CollectionKind {
  COLLECTION_NONE,
  COLLECTION_LIST,
  COLLECTION_SET,
  COLLECTION_MULTISET,
  COLLECTION_MAP
} CollectionKind;

typedef struct Production Production;

typedef struct Sort {
  SortId id;
  SortKind kind;
  const char *name; /* the primary root */
  VEC(Root) roots;
  Homs homs;
  Span span;
  VEC(Production *) productions;
  VEC(SortId) supers;  /* every sort that this is a subrule of, transitively */
  SortId top;          /* the largest of them, or this sort */
  bool numeric;        /* a metavar whose values are integers */
  bool elided;         /* where text is abridged, a large term of it is shown as its root */
  bool nameless;       /* repr-locally-nameless */
  const char *lexical; /* a POSIX extended expression from the .hence file, or NULL */
  CollectionKind
      collection; /* values are CTOR_CONS lists or CTOR_TREE trees, not its productions */
} Sort;

typedef enum ElementKind { ELEMENT_TERMINAL, ELEMENT_SORT, ELEMENT_LIST } ElementKind;

/* Each element that is no terminal is one argument of the node. A list is a CTOR_CONS list, whose
 * items are the unit's one part, or a CTOR_TUPLE of its parts. */
typedef struct Element {
  ElementKind kind;
  const char *text; /* as written: `|-`, `t1'`; in a list's unit, the first item: `l1`, `li` */
  SortId sort;
  uint8_t arg; /* its argument of the node; in a unit, its part of the item */
  VEC(struct Element) unit;
  const char *separator; /* or NULL */
  uint8_t least;         /* the fewest items that a concrete list has */
  const char *written;   /* a list as the production writes it */
} Element;

/* Names that a bind spec mentions: those in argument `arg` (in each item's `part`, if it is a list
 * of tuples), directly or through the auxiliary function `function`. */
typedef struct NameSource {
  uint8_t arg;
  int part;      /* -1 for the whole argument or item */
  Name function; /* or 0 */
} NameSource;
typedef VEC(NameSource) NameSources;

/* (+ bind NAMES in ARG +) */
typedef struct Bind {
  NameSources names;
  uint8_t scope;
} Bind;

/* (+ function = NAMES +) */
typedef struct Auxiliary {
  Name function;
  NameSources names;
} Auxiliary;

/* The entry of a collection production is its one argument of another sort, or a CTOR_TUPLE of
 * several; a map's key is the entry's first argument. */
typedef enum Role {
  ROLE_CONSTRUCTOR,
  ROLE_IDENTITY, /* stands for its one argument, as parentheses do; the parser drops it */
  ROLE_SUGAR,    /* stands for `expansion`; the parser expands it and the printer folds it back */
  ROLE_FUNCTION, /* a meta production or side condition, which lowering replaces by its meaning */
  ROLE_JUDGEMENT,
  ROLE_EMPTY,
  ROLE_SINGLE, /* one entry */
  ROLE_ADD,    /* the collection and an entry, in the order written; a map's key must be new */
  ROLE_UPDATE, /* the same, replacing an entry with that key */
  ROLE_UNION,  /* two collections, or a list of them; lists are appended */
  ROLE_JOIN,   /* the same, with no key in common */
  ROLE_LITERAL /* a list of entries */
} Role;

typedef enum Associativity { ASSOC_UNSTATED, ASSOC_LEFT, ASSOC_RIGHT, ASSOC_NONE } Associativity;

struct Production {
  Ctor id;
  Ctor builds; /* its own id; in a subrule, that of the top sort's production that it restricts */
  SortId sort; /* 0 for a helper relation, which has no syntax */
  const char *name; /* with its prefix */
  VEC(Element) elements;
  uint8_t arity;
  bool meta, sugar; /* Ott's M and S */
  bool internal;    /* never parsed in a program or query */
  Homs homs;
  Span span;
  VEC(Bind) binds;
  VEC(Auxiliary) auxiliaries;
  Role role;
  Term expansion; /* ROLE_SUGAR: metavariable i is argument i */
  Ctor arith;     /* 0, or the arith.h operator that it denotes */
  int level;      /* declared precedence, higher is tighter; 0 if none */
  Associativity associativity;
  struct Judgement *judgement; /* ROLE_JUDGEMENT */
};

typedef enum PriorityKind {
  PRIORITY_BELOW,
  PRIORITY_LEFT,
  PRIORITY_RIGHT,
  PRIORITY_PREFER
} PriorityKind;
/* A line of Ott's `parsing` block, or `prefer first over second`. */
typedef struct Priority {
  PriorityKind kind;
  Ctor first, second;
} Priority;

/* Another way to type a terminal. */
typedef struct Spelling {
  const char *terminal, *text;
} Spelling;

/* A comment in programs; `close` is NULL if it ends with the line. */
typedef struct CommentSyntax {
  const char *open, *close;
  bool nested;
  SortId skipping; /* 0, or a metavar whose tokens cannot close it */
} CommentSyntax;

/* A total or partial function over finite sorts: `rows` has arity + 1 constants each, result last.
 */
typedef struct FiniteTable {
  const char *name;
  size_t arity;
  SortId *sorts; /* arity + 1 */
  Terms rows;
} FiniteTable;

typedef struct Signature {
  Arena *arena;
  VEC(Sort *) sorts;                    /* by id; slot 0 is NULL */
  VEC(Production *) productions;        /* by id; NULL below CTOR_FIRST_PRODUCTION */
  SortId formula, judgement, terminals; /* each judgement form is a production of `judgement` */
  VEC(Priority) priorities;
  VEC(Spelling) spellings;
  VEC(CommentSyntax) comments;
  VEC(FiniteTable) tables;
  struct BinderIndex *binders;   /* set by binder_prepare */
  struct SubruleIndex *subrules; /* set by subrule_prepare */
} Signature;

enum { SIGNATURE_MAX_IDS = 65535 };

Signature *signature_new(Arena *arena);
/* These two return NULL when the ids are used up. */
Sort *signature_add_sort(Signature *signature, SortKind kind, const char *name);
Production *signature_add_production(Signature *signature, SortId sort, const char *name);
/* By any of its roots; NULL if there is none. */
Sort *signature_find_sort(const Signature *signature, const char *root);
Production *signature_find_production(const Signature *signature, const char *name);

static inline Sort *signature_sort(const Signature *signature, SortId id) {
  return signature->sorts.items[id];
}
/* NULL for a constructor that no grammar declares. */
static inline Production *signature_production(const Signature *signature, Ctor id) {
  return signature->productions.items[id];
}
/* Whether `sub` is `super` or one of its subrules. */
bool signature_within(const Signature *signature, SortId sub, SortId super);
/* The element that is argument `arg`; NULL in a helper relation. */
const Element *production_argument(const Production *production, size_t arg);
/* Understands Ott's shorthands: "coq" also finds `ich` and `icho`. NULL if there is none. */
const Hom *homs_find(const Homs *homs, const char *name);

#endif
