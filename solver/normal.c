#include "solver/normal.h"

#include "solver/evaluate.h"
#include "solver/polynomial.h"

/* MAX_SUMMANDS keeps a long chain of additions from costing the square of its length. */
enum { MAX_SUMMANDS = 256, MAX_FOLDED_EXPONENT = 1 << 16 };

static Expr normal_operand(const ExprPool *pool, Expr e, size_t i) {
  return expr_node(pool, expr_operand(pool, e, i))->normal;
}

static Expr seal(ExprPool *pool, Expr e) {
  return expr_unary(pool, EXPR_ADD, e);
}

static Expr normal_ring(ExprPool *pool, Expr e) {
  ExprOp op = expr_op(pool, e);
  Polynomial p, q;
  polynomial_read(&p, pool, normal_operand(pool, e, 0));
  bool expanded = true;
  for (size_t i = 1; expanded && i < expr_count(pool, e); i++) {
    polynomial_read(&q, pool, normal_operand(pool, e, i));
    if (op == EXPR_MUL)
      expanded = polynomial_multiply(&p, &q, pool);
    else
      polynomial_add_small(&p, op == EXPR_SUB ? -1 : 1, &q);
    expanded = expanded && p.summands.count <= MAX_SUMMANDS;
    polynomial_free(&q);
  }
  Expr normal = expanded ? polynomial_write(&p, pool) : seal(pool, e);
  polynomial_free(&p);
  return normal;
}

static void read_difference(Polynomial *p, const ExprPool *pool, Expr a, Expr b) {
  Polynomial q;
  polynomial_read(p, pool, a);
  polynomial_read(&q, pool, b);
  polynomial_add_small(p, -1, &q);
  polynomial_free(&q);
}

/* 0 unless both are numbers, and the result is of a moderate size. */
static Expr fold(ExprPool *pool, ExprOp op, Expr a, Expr b) {
  if (expr_op(pool, a) != EXPR_NUMBER || expr_op(pool, b) != EXPR_NUMBER ||
      (op == EXPR_POW2 && mpz_cmp_si(expr_value(pool, a), MAX_FOLDED_EXPONENT) > 0))
    return 0;
  mpz_t value;
  mpz_init(value);
  bool fits = evaluate_operator(op, value, expr_value(pool, a), expr_value(pool, b));
  Expr folded = fits ? expr_number(pool, value) : 0;
  mpz_clear(value);
  return folded;
}

/* 0 unless the divisor is a positive number that divides each coefficient. */
static Expr divide_exactly(ExprPool *pool, ExprOp op, Expr a, Expr b) {
  if (expr_op(pool, b) != EXPR_NUMBER || mpz_sgn(expr_value(pool, b)) <= 0)
    return 0;
  Polynomial p;
  polynomial_read(&p, pool, a);
  bool exact = true;
  for (size_t i = 0; exact && i < p.summands.count; i++) {
    mpz_ptr coefficient = p.summands.items[i].coefficient;
    exact = mpz_divisible_p(coefficient, expr_value(pool, b)) != 0;
    if (exact)
      mpz_divexact(coefficient, coefficient, expr_value(pool, b));
  }
  Expr result = 0;
  if (exact && evaluate_operator(op, p.constant, p.constant, expr_value(pool, b)))
    result = op == EXPR_REM ? expr_number(pool, p.constant) : polynomial_write(&p, pool);
  polynomial_free(&p);
  return result;
}

static Expr normal_extreme(ExprPool *pool, ExprOp op, Expr a, Expr b) {
  Polynomial p;
  read_difference(&p, pool, a, b);
  bool ordered = p.summands.count == 0, less = mpz_sgn(p.constant) < 0;
  polynomial_free(&p);
  if (ordered)
    return less == (op == EXPR_MIN) ? a : b;
  return expr_binary(pool, op, a < b ? a : b, a < b ? b : a);
}

static Expr normal_integer(ExprPool *pool, Expr e) {
  ExprOp op = expr_op(pool, e);
  if (op == EXPR_NUMBER || op == EXPR_VARIABLE)
    return e;
  if (op == EXPR_ADD || op == EXPR_SUB || op == EXPR_MUL)
    return normal_ring(pool, e);
  Expr a = normal_operand(pool, e, 0), b = normal_operand(pool, e, expr_count(pool, e) - 1);
  if (op == EXPR_BIT)
    return expr_count(pool, a) ? expr_unary(pool, op, a)
                               : expr_small(pool, expr_is_truth(pool, a, true));
  Expr folded = fold(pool, op, a, b);
  if (folded)
    return folded;
  if (op == EXPR_POW2)
    return expr_unary(pool, op, a);
  if (op == EXPR_MIN || op == EXPR_MAX)
    return normal_extreme(pool, op, a, b);
  folded = divide_exactly(pool, op, a, b);
  return folded ? folded : expr_binary(pool, op, a, b);
}

/* A condition's normal form, and that of its negation. */
typedef struct Sides {
  Expr normal, opposite;
} Sides;

static Sides decided(ExprPool *pool, bool value) {
  return (Sides){expr_truth(pool, value), expr_truth(pool, !value)};
}

static Expr against_zero(ExprPool *pool, ExprOp op, const Polynomial *p) {
  Expr zero = expr_small(pool, 0);
  return expr_binary(pool, op, zero, polynomial_write(p, pool));
}

static Sides equal_to_zero(ExprPool *pool, Polynomial *p) {
  bool solvable = polynomial_tighten(p);
  if (!solvable || !p->summands.count)
    return decided(pool, solvable);
  if (mpz_sgn(p->summands.items[0].coefficient) < 0)
    polynomial_negate(p);
  Expr equation = against_zero(pool, EXPR_EQ, p);
  return (Sides){equation, expr_unary(pool, EXPR_NOT, equation)};
}

static Sides at_least_zero(ExprPool *pool, Polynomial *p) {
  if (!p->summands.count)
    return decided(pool, mpz_sgn(p->constant) >= 0);
  polynomial_tighten(p);
  Expr normal = against_zero(pool, EXPR_LE, p);
  polynomial_negate(p);
  mpz_sub_ui(p->constant, p->constant, 1);
  return (Sides){normal, against_zero(pool, EXPR_LE, p)};
}

static Sides normal_comparison(ExprPool *pool, Expr e) {
  Polynomial p;
  read_difference(&p, pool, normal_operand(pool, e, 1), normal_operand(pool, e, 0));
  if (expr_op(pool, e) == EXPR_LT)
    mpz_sub_ui(p.constant, p.constant, 1);
  Sides sides = expr_op(pool, e) == EXPR_EQ ? equal_to_zero(pool, &p) : at_least_zero(pool, &p);
  polynomial_free(&p);
  return sides;
}

static Expr normal_connective(ExprPool *pool, Expr e, bool negated) {
  bool conjunction = (expr_op(pool, e) == EXPR_AND) != negated;
  Exprs kept = {0};
  Expr result = 0;
  for (size_t i = 0; !result && i < expr_count(pool, e); i++) {
    const ExprNode *operand = expr_node(pool, expr_operand(pool, e, i));
    Expr part = negated ? operand->opposite : operand->normal;
    if (expr_is_truth(pool, part, !conjunction))
      result = part;
    else if (!expr_is_truth(pool, part, conjunction))
      ROOM_PUSH(kept, part);
  }
  if (!result)
    result = kept.count == 1
                 ? kept.items[0]
                 : expr_make(pool, conjunction ? EXPR_AND : EXPR_OR, kept.items, kept.count);
  free(kept.items);
  return result;
}

static Sides normal_sides(ExprPool *pool, Expr e) {
  if (!expr_is_condition(pool, e))
    return (Sides){normal_integer(pool, e), 0};
  if (expr_op(pool, e) == EXPR_NOT) {
    const ExprNode *operand = expr_node(pool, expr_operand(pool, e, 0));
    return (Sides){operand->opposite, operand->normal};
  }
  if (expr_op(pool, e) != EXPR_AND && expr_op(pool, e) != EXPR_OR)
    return normal_comparison(pool, e);
  Expr normal = normal_connective(pool, e, false);
  return (Sides){normal, normal_connective(pool, e, true)};
}

Expr normal_form(ExprPool *pool, Expr e) {
  if (expr_node(pool, e)->normal)
    return expr_node(pool, e)->normal;
  Exprs parts = expr_walk(pool, e);
  for (size_t i = 0; i < parts.count; i++) {
    if (expr_node(pool, parts.items[i])->normal)
      continue;
    Sides sides = normal_sides(pool, parts.items[i]);
    expr_node(pool, parts.items[i])->normal = sides.normal;
    expr_node(pool, parts.items[i])->opposite = sides.opposite;
  }
  free(parts.items);
  return expr_node(pool, e)->normal;
}
