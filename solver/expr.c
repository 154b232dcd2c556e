#include "solver/expr.h"

#include <string.h>

void expr_pool_free(ExprPool *pool) {
  for (size_t i = 0; i < pool->numbers.count; i++)
    mpz_clear(&pool->numbers.items[i]);
  free(pool->numbers.items);
  free(pool->nodes.items);
  free(pool->operands.items);
  free(pool->buckets);
  *pool = (ExprPool){0};
}

static uint32_t mix(uint32_t hash, uint64_t word) {
  return (uint32_t)((word + hash + 1) * 0x9e3779b97f4a7c15U >> 32) ^ (hash << 5);
}

static void rehash(ExprPool *pool) {
  free(pool->buckets);
  pool->bucket_count = pool->bucket_count ? pool->bucket_count * 4 : 64;
  pool->buckets = room_alloc(pool->bucket_count, sizeof(Expr));
  for (Expr e = 1; e < pool->nodes.count; e++) {
    size_t at = expr_node(pool, e)->hash & (pool->bucket_count - 1);
    while (pool->buckets[at])
      at = (at + 1) & (pool->bucket_count - 1);
    pool->buckets[at] = e;
  }
}

/* `content` is the number, or the operands. */
static bool same_node(const ExprPool *pool, Expr e, const ExprNode *wanted, const void *content) {
  const ExprNode *node = expr_node(pool, e);
  if (node->hash != wanted->hash || node->op != wanted->op || node->count != wanted->count)
    return false;
  if (node->op == EXPR_NUMBER)
    return mpz_cmp(expr_value(pool, e), content) == 0;
  if (node->op == EXPR_VARIABLE)
    return node->first == wanted->first;
  return !content ||
         memcmp(pool->operands.items + node->first, content, node->count * sizeof(Expr)) == 0;
}

static void store_content(ExprPool *pool, ExprNode *node, const void *content) {
  if (node->op == EXPR_NUMBER) {
    mpz_t copy;
    mpz_init_set(copy, content);
    node->first = (uint32_t)pool->numbers.count;
    pool->limbs += mpz_size(copy);
    ROOM_PUSH(pool->numbers, *copy);
  } else if (content) {
    node->first = (uint32_t)pool->operands.count;
    for (size_t i = 0; i < node->count; i++)
      ROOM_PUSH(pool->operands, ((const Expr *)content)[i]);
  }
}

static Expr intern(ExprPool *pool, ExprNode node, const void *content) {
  if (!pool->nodes.count)
    ROOM_PUSH(pool->nodes, (ExprNode){0});
  if (pool->nodes.count * 2 > pool->bucket_count)
    rehash(pool);
  size_t at = node.hash & (pool->bucket_count - 1);
  for (; pool->buckets[at]; at = (at + 1) & (pool->bucket_count - 1))
    if (same_node(pool, pool->buckets[at], &node, content))
      return pool->buckets[at];
  if (pool->nodes.count + pool->operands.count + node.count >= UINT32_MAX)
    room_exhausted();
  store_content(pool, &node, content);
  pool->buckets[at] = (Expr)pool->nodes.count;
  ROOM_PUSH(pool->nodes, node);
  return pool->buckets[at];
}

Expr expr_number(ExprPool *pool, mpz_srcptr value) {
  uint32_t hash = mix(0, (uint64_t)mpz_sgn(value));
  for (size_t i = 0; i < mpz_size(value); i++)
    hash = mix(hash, mpz_getlimbn(value, (mp_size_t)i));
  return intern(pool, (ExprNode){.op = EXPR_NUMBER, .hash = hash}, value);
}

Expr expr_small(ExprPool *pool, long value) {
  mp_limb_t limb = value < 0 ? -(mp_limb_t)value : (mp_limb_t)value;
  mpz_t view;
  return expr_number(pool, mpz_roinit_n(view, &limb, value < 0 ? -1 : 1));
}

Expr expr_variable(ExprPool *pool, size_t index) {
  ExprNode node = {.op = EXPR_VARIABLE, .first = (uint32_t)index, .hash = mix(77, index)};
  return intern(pool, node, NULL);
}

Expr expr_make(ExprPool *pool, ExprOp op, const Expr *operands, size_t count) {
  uint32_t hash = mix(1, op);
  for (size_t i = 0; i < count; i++)
    hash = mix(hash, operands[i]);
  ExprNode node = {.op = op, .count = (uint32_t)count, .hash = hash};
  return intern(pool, node, count ? operands : NULL);
}

Expr expr_unary(ExprPool *pool, ExprOp op, Expr a) {
  return expr_make(pool, op, &a, 1);
}

Expr expr_binary(ExprPool *pool, ExprOp op, Expr a, Expr b) {
  return expr_make(pool, op, (Expr[]){a, b}, 2);
}

Expr expr_truth(ExprPool *pool, bool value) {
  return expr_make(pool, value ? EXPR_AND : EXPR_OR, NULL, 0);
}

Expr expr_implies(ExprPool *pool, Expr premise, Expr conclusion) {
  return expr_binary(pool, EXPR_OR, expr_unary(pool, EXPR_NOT, premise), conclusion);
}

Expr expr_table(ExprPool *pool, const Expr *columns, size_t width, const Expr *cells, size_t rows) {
  Expr *cases = room_alloc(rows + width, sizeof(Expr)), *tests = cases + rows;
  for (size_t row = 0; row < rows; row++) {
    for (size_t i = 0; i < width; i++)
      tests[i] = expr_binary(pool, EXPR_EQ, columns[i], cells[row * width + i]);
    cases[row] = width == 1 ? tests[0] : expr_make(pool, EXPR_AND, tests, width);
  }
  Expr table = expr_make(pool, EXPR_OR, cases, rows);
  free(cases);
  return table;
}

static uint32_t next_stamp(ExprPool *pool) {
  if (pool->stamp == UINT32_MAX) {
    for (size_t i = 0; i < pool->nodes.count; i++)
      pool->nodes.items[i].stamp = 0;
    pool->stamp = 0;
  }
  return ++pool->stamp;
}

Exprs expr_walk(ExprPool *pool, Expr root) {
  uint32_t stamp = next_stamp(pool);
  Exprs parts = {0}, path = {0};
  /* While a node is on the path, its `place` counts the operands that have been visited. */
  expr_node(pool, root)->place = 0;
  ROOM_PUSH(path, root);
  while (path.count) {
    Expr e = path.items[path.count - 1];
    ExprNode *node = expr_node(pool, e);
    if (node->place == node->count) {
      node->stamp = stamp;
      node->place = (uint32_t)parts.count;
      ROOM_PUSH(parts, e);
      path.count--;
      continue;
    }
    Expr operand = expr_operand(pool, e, node->place++);
    if (expr_node(pool, operand)->stamp != stamp) {
      expr_node(pool, operand)->place = 0;
      ROOM_PUSH(path, operand);
    }
  }
  free(path.items);
  return parts;
}
