/* What kind of value a term is, as far as choosing a stock meaning's goals depends on it. */
#ifndef HENCE_SYSTEM_LOWER_SHAPE_H
#define HENCE_SYSTEM_LOWER_SHAPE_H

#include "checker/system/system.h"

typedef enum ShapeKind {
  SHAPE_ANY,
  SHAPE_TERM,
  SHAPE_NAME,
  SHAPE_NUMBER,
  SHAPE_FORMULA,
  SHAPE_TUPLE,
  SHAPE_LIST, /* this and those below have entries */
  SHAPE_SET,
  SHAPE_MULTISET,
  SHAPE_MAP,
  SHAPE_CHAIN,  /* a context of ordinary productions: `empty | G , x : T` */
  SHAPE_WRAPPER /* a sort whose one production holds a collection */
} ShapeKind;

typedef struct Shape {
  ShapeKind kind;
  SortId sort;              /* 0 if it has none */
  const struct Shape *item; /* an entry; in a wrapper, what it wraps */
  size_t count;             /* the parts of a tuple */
  const struct Shape **parts;
  bool grows_left; /* a list or chain whose newest entry is written first */
  Ctor wrapper;
} Shape;

typedef struct Value {
  Term term;
  const Shape *shape;
} Value;

extern const Shape shape_any, shape_number;

/* These two are cached, so the roles must be settled first. */
const Shape *shape_of_sort(System *system, SortId sort);
const Shape *shape_of_argument(System *system, const Production *production, size_t arg);
const Shape *shape_collection(Arena *arena, ShapeKind kind, const Shape *item);
/* The one part, or the tuple of several. */
const Shape *shape_entry(Arena *arena, const Shape *const *parts, size_t count);

static inline bool shape_has_entries(const Shape *shape) {
  return shape->kind >= SHAPE_LIST;
}
static inline bool shape_is_tree(const Shape *shape) {
  return shape->kind >= SHAPE_SET && shape->kind <= SHAPE_MAP;
}
/* The CollectionKind of a set, multiset or map, as primitives take it. */
Term shape_kind_term(const Shape *shape);
/* Whether a value of one could be a value of the other. */
bool shape_fits(const Signature *signature, const Shape *a, const Shape *b);

/* A name, or a nonterminal such as `id ::= x | ( op )` whose terms stand in for names. */
bool shape_is_identifier(System *system, const Shape *shape);

/* For a binder that its scope does not use. It is a name that a stored derivation can spell. */
static inline Term shape_unused_name(const Shape *shape) {
  return term_name(shape->sort, name_of("unused_"));
}

/* Whether the production is ordinary syntax of its sort. */
bool production_constructs(const Production *production);
/* The argument of a chain's production that is the rest of the chain, or -1. */
int production_rest(const Signature *signature, const Production *production);
/* The production of `sort` that is just one `inner`; NULL if there is none. */
const Production *sort_injection(const Signature *signature, SortId sort, SortId inner);
/* Whether every value of the sort is one of its productions without arguments. */
bool sort_is_finite(const Signature *signature, SortId sort);

typedef enum PieceKind {
  PIECE_ENTRY,
  PIECE_ENTRIES,
  PIECE_COLLECTION,
  PIECE_COLLECTIONS
} PieceKind;
enum { PIECE_MAX_ARGS = 16, PIECES_MAX = 8 };
/* A collection production is its pieces put together, in the order written. */
typedef struct Piece {
  PieceKind kind;
  size_t count;
  uint8_t args[PIECE_MAX_ARGS];
} Piece;
/* Their number; SIZE_MAX if there are too many. */
size_t production_pieces(const Signature *signature, const Production *production,
                         Piece pieces[PIECES_MAX]);
static inline bool role_is_collection(Role role) {
  return role >= ROLE_EMPTY && role <= ROLE_LITERAL;
}

#endif
