/* Expressions over unbounded integers, and conditions on them. They are shared: equal expressions
 * of one pool have one number, which is larger than the numbers of their operands. */
#ifndef HENCE_SOLVER_EXPR_H
#define HENCE_SOLVER_EXPR_H

#include "solver/room.h"

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

typedef uint32_t Expr; /* 0 is no expression */
typedef ROOM(Expr) Exprs;

/* Every operator is total. */
typedef enum ExprOp {
  EXPR_NUMBER,
  EXPR_VARIABLE,
  EXPR_ADD, /* one operand or more */
  EXPR_MUL, /* one operand or more */
  EXPR_SUB,
  EXPR_QUOT, /* SMT-LIB's div; 0 for a divisor of 0 */
  EXPR_REM,  /* SMT-LIB's mod, never negative; the dividend for a divisor of 0 */
  EXPR_POW2, /* 0 for a negative exponent */
  EXPR_MIN,
  EXPR_MAX,
  EXPR_BIT, /* 1 if its condition holds, or else 0 */
  EXPR_EQ,  /* this and the rest are conditions */
  EXPR_LE,
  EXPR_LT,
  EXPR_NOT,
  EXPR_AND, /* any number of operands; with none, it is truth */
  EXPR_OR   /* the same; with none, falsity */
} ExprOp;

typedef struct ExprNode {
  ExprOp op;
  uint32_t count;
  uint32_t first; /* its place among the pool's operands or numbers, or the variable's index */
  uint32_t hash;
  uint32_t stamp, place; /* expr_walk's */
  Expr normal, opposite; /* normal.c's caches */
  uint8_t verdict;       /* solver.c's cache */
} ExprNode;

/* Empty when zeroed. Making an expression moves the nodes and numbers, so keep no pointers. */
typedef struct ExprPool {
  ROOM(ExprNode) nodes;
  Exprs operands;
  ROOM(__mpz_struct) numbers;
  size_t limbs; /* of all the numbers */
  Expr *buckets;
  size_t bucket_count;
  uint32_t stamp;
} ExprPool;

void expr_pool_free(ExprPool *pool);

Expr expr_number(ExprPool *pool, mpz_srcptr value);
Expr expr_small(ExprPool *pool, long value);
Expr expr_variable(ExprPool *pool, size_t index);
/* `operands` must not point into the pool. */
Expr expr_make(ExprPool *pool, ExprOp op, const Expr *operands, size_t count);
Expr expr_unary(ExprPool *pool, ExprOp op, Expr a);
Expr expr_binary(ExprPool *pool, ExprOp op, Expr a, Expr b);
Expr expr_truth(ExprPool *pool, bool value);
Expr expr_implies(ExprPool *pool, Expr premise, Expr conclusion);
/* That the `width` columns are one of the rows, whose cells follow one another. This is how finite
 * sets, finite domains and the functions over them are stated. */
Expr expr_table(ExprPool *pool, const Expr *columns, size_t width, const Expr *cells, size_t rows);

static inline ExprNode *expr_node(const ExprPool *pool, Expr e) {
  return &pool->nodes.items[e];
}
static inline ExprOp expr_op(const ExprPool *pool, Expr e) {
  return expr_node(pool, e)->op;
}
static inline size_t expr_count(const ExprPool *pool, Expr e) {
  return expr_node(pool, e)->count;
}
static inline Expr expr_operand(const ExprPool *pool, Expr e, size_t i) {
  return pool->operands.items[expr_node(pool, e)->first + i];
}
static inline mpz_srcptr expr_value(const ExprPool *pool, Expr number) {
  return &pool->numbers.items[expr_node(pool, number)->first];
}
static inline size_t expr_index(const ExprPool *pool, Expr variable) {
  return expr_node(pool, variable)->first;
}
static inline bool expr_is_condition(const ExprPool *pool, Expr e) {
  return expr_op(pool, e) >= EXPR_EQ;
}
static inline bool expr_is_truth(const ExprPool *pool, Expr e, bool value) {
  return expr_op(pool, e) == (value ? EXPR_AND : EXPR_OR) && expr_count(pool, e) == 0;
}

/* Each part of `root` once, operands first, so `root` comes last. Until the next walk, a part's
 * `place` is its index in the result. Release `items` with free. */
Exprs expr_walk(ExprPool *pool, Expr root);

#endif
