/* Stock meanings as terms. A meaning is a term over the grammar's productions and these operators;
 * lowering turns it into goals, so no operator reaches a clause. */
#ifndef HENCE_SYSTEM_LOWER_STOCK_H
#define HENCE_SYSTEM_LOWER_STOCK_H

#include "checker/system/lower/shape.h"

enum { CTOR_STOCK = CTOR_FIRST_ARITH - 1 }; /* (operator, operands…) */
enum { STOCK_MANY = 16 };

/* id, the name in a .hence file, fewest and most operands. Those with a space cannot be typed. */
#define STOCK_OPERATORS(X)                                                                  \
  X(QUOTE, " quote", 2, 2) /* a term that is already lowered, and its shape */              \
  X(ANY, "_", 0, 0)                                                                         \
  X(TEXT, " text", 1, 1)                                                                    \
  X(PARAMETER, " parameter", 1, 1)                                                          \
  X(IF, "if", 3, 3)                                                                         \
  X(WHEN, " when", 2, 2)          /* a condition that binds, and a value or condition */    \
  X(CALL, " call", 2, STOCK_MANY) /* the name of a Coq function, and its arguments */       \
  X(PLUG, "plug", 2, 2)                                                                     \
  /* conditions */                                                                          \
  X(TRUE, "true", 0, 0)                                                                     \
  X(FALSE, "false", 0, 0)                                                                   \
  X(AND, "and", 2, 2)                                                                       \
  X(OR, "or", 2, 2)                                                                         \
  X(NOT, "not", 1, 1)                                                                       \
  X(IMPLIES, "implies", 2, 2)                                                               \
  X(TEST, " test", 2, STOCK_MANY) /* as CALL */                                             \
  X(ALL, "all", 1, 1)                                                                       \
  X(EVERY_INDEX, "everyindex", 4, 4) /* index, first, last, formula */                      \
  X(SOME_INDEX, "someindex", 4, 4)                                                          \
  X(FORALL, "forall", 3, 3)                                                                 \
  X(EXISTS, "exists", 3, 3)                                                                 \
  X(EQ, "=", 2, 2)                                                                          \
  X(NE, "<>", 2, 2)                                                                         \
  X(LT, "<", 2, 2)                                                                          \
  X(LE, "<=", 2, 2)                                                                         \
  X(GT, ">", 2, 2)                                                                          \
  X(GE, ">=", 2, 2)                                                                         \
  X(HOLDS, "holds", 1, 1)                                                                   \
  X(ENTAILS, "entails", 2, 2)                                                               \
  X(SATISFIABLE, "satisfiable", 1, 1)                                                       \
  X(FREE, "free", 2, 2)                                                                     \
  X(CLOSED, "closed", 1, 1)                                                                 \
  X(FRESH, "fresh", 1, STOCK_MANY)                                                          \
  X(IS, "is", 2, 2)                                                                         \
  X(MEMBER, "member", 2, 2)                                                                 \
  X(BINDS, "binds", 3, STOCK_MANY)                                                          \
  X(HASKEY, "haskey", 2, 2)                                                                 \
  X(ABSENT, "absent", 2, 2)                                                                 \
  X(SUBSET, "subset", 2, 2)                                                                 \
  X(DISJOINT, "disjoint", 2, 2)                                                             \
  X(DISTINCT, "distinct", 1, 1)                                                             \
  X(UNIQ, "uniq", 1, 1)                                                                     \
  X(PERMUTATION, "permutation", 2, 2)                                                       \
  X(INDEXES, "indexes", 2, 2)                                                               \
  /* arithmetic */                                                                          \
  X(PLUS, "+", 2, 2)                                                                        \
  X(SUB, "-", 2, 2)                                                                         \
  X(MUL, "*", 2, 2)                                                                         \
  X(QUOT, "/", 2, 2)                                                                        \
  X(REM, "mod", 2, 2)                                                                       \
  X(NEG, "neg", 1, 1)                                                                       \
  X(POW2, "pow2", 1, 1)                                                                     \
  X(MIN, "min", 2, 2)                                                                       \
  X(MAX, "max", 2, 2)                                                                       \
  X(ABS, "abs", 1, 1)                                                                       \
  X(MONUS, "monus", 2, 2)                                                                   \
  X(EVAL, "eval", 1, 1)                                                                     \
  X(SIMPLIFY, "simplify", 1, 1)                                                             \
  /* names */                                                                               \
  X(SUBST, "subst", 3, 3)                                                                   \
  X(SUBSTS, "substs", 2, 2)                                                                 \
  X(RESOLVE, "resolve", 2, 2)                                                               \
  X(FV, "fv", 1, 2)                                                                         \
  X(NAMESAKE, "namesake", 1, 1)                                                             \
  X(TEXT_LENGTH, "textlength", 1, 1)                                                        \
  /* collections */                                                                         \
  X(EMPTY, "empty", 0, 0)                                                                   \
  X(SINGLE, "single", 1, 1)                                                                 \
  X(COLLECT, "collect", 1, 1)                                                               \
  X(LOOKUP, "lookup", 2, 2)                                                                 \
  X(ADD, "add", 2, STOCK_MANY)                                                              \
  X(UPDATE, "update", 2, STOCK_MANY)                                                        \
  X(REMOVE, "remove", 2, 2)                                                                 \
  X(UNION, "union", 2, 2)                                                                   \
  X(JOIN, "join", 2, 2)                                                                     \
  X(OVERRIDE, "override", 2, 2)                                                             \
  X(MINUS, "minus", 2, 2)                                                                   \
  X(INTERSECT, "intersect", 2, 2)                                                           \
  X(DOM, "dom", 1, 1)                                                                       \
  X(RANGE, "range", 1, 1)                                                                   \
  X(ENTRIES, "entries", 1, 1)                                                               \
  X(LENGTH, "length", 1, 1)                                                                 \
  X(SUM, "sum", 1, 1)                                                                       \
  X(CONS, "cons", 2, 2)                                                                     \
  X(APPEND, "append", 2, 2)                                                                 \
  X(PREPEND, "prepend", 2, 2) /* a prover's append, whose first operand is the outermost */ \
  X(CONCAT, "concat", 1, 1)                                                                 \
  X(REVERSE, "reverse", 1, 1)                                                               \
  X(NTH, "nth", 2, 2)                                                                       \
  X(ZIP, "zip", 2, 2)                                                                       \
  X(EACH, "each", 3, 3)                                                                     \
  X(FILTER, "filter", 3, 3)                                                                 \
  X(FST, "fst", 1, 1)                                                                       \
  X(SND, "snd", 1, 1)

typedef enum Stock {
  STOCK_NONE,
#define X(id, name, least, most) STOCK_##id,
  STOCK_OPERATORS(X)
#undef X
      STOCK_END
} Stock;

typedef struct StockInfo {
  const char *name;
  uint8_t least, most;
} StockInfo;

const StockInfo *stock_describe(Stock stock);
Stock stock_find(const char *name);
/* Simplifies as it builds: `not haskey` is `absent`, a member of a `dom` is a key, and so on. */
Term stock_make(Arena *arena, Stock stock, size_t count, const Term *operands);
#define STOCK_MAKE(arena, stock, ...) \
  stock_make(arena, stock, sizeof((Term[]){__VA_ARGS__}) / sizeof(Term), (Term[]){__VA_ARGS__})
Term stock_quote(Arena *arena, Value value);
Value stock_unquote(Term quote);
/* As a `means` line writes it; metavariable i is the production's argument i. */
void stock_print(const Signature *signature, const Production *production, Term meaning,
                 Buffer *out);

static inline Stock stock_of(Term t) {
  return t && term_ctor(t) == CTOR_STOCK ? (Stock)term_small_value(term_arg(t, 0)) : STOCK_NONE;
}
static inline size_t stock_count(Term t) {
  return term_arity(t) - 1;
}
static inline Term stock_operand(Term t, size_t i) {
  return term_arg(t, i + 1);
}
static inline bool stock_is_condition(Stock stock) {
  return stock >= STOCK_TRUE && stock <= STOCK_INDEXES;
}
static inline bool stock_is_arithmetic(Stock stock) {
  return stock >= STOCK_PLUS && stock <= STOCK_MONUS;
}

/* The right-hand side of a production, as its file writes it. */
void production_write(const Production *production, Buffer *out);

#endif
