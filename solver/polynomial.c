#include "solver/polynomial.h"

enum { MAX_PRODUCT_SUMMANDS = 256, MAX_DEGREE = 32, MAX_COEFFICIENT_LIMBS = 1 << 14 };

void polynomial_init(Polynomial *p) {
  *p = (Polynomial){0};
  mpz_init(p->constant);
}

void polynomial_free(Polynomial *p) {
  for (size_t i = 0; i < p->summands.count; i++)
    mpz_clear(p->summands.items[i].coefficient);
  free(p->summands.items);
  mpz_clear(p->constant);
}

/* Where the monomial is, or belongs. */
static size_t position(const Polynomial *p, Expr monomial) {
  size_t low = 0, high = p->summands.count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (p->summands.items[middle].monomial < monomial)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

mpz_srcptr polynomial_coefficient(const Polynomial *p, Expr monomial) {
  size_t at = position(p, monomial);
  bool found = at < p->summands.count && p->summands.items[at].monomial == monomial;
  return found ? p->summands.items[at].coefficient : NULL;
}

/* p += a * b * monomial */
static void accumulate(Polynomial *p, Expr monomial, mpz_srcptr a, mpz_srcptr b) {
  size_t at = position(p, monomial);
  if (at == p->summands.count || p->summands.items[at].monomial != monomial) {
    ROOM_PUSH(p->summands, (Summand){0});
    for (size_t i = p->summands.count - 1; i > at; i--)
      p->summands.items[i] = p->summands.items[i - 1];
    p->summands.items[at].monomial = monomial;
    mpz_init(p->summands.items[at].coefficient);
  }
  mpz_ptr coefficient = p->summands.items[at].coefficient;
  mpz_addmul(coefficient, a, b);
  if (mpz_sgn(coefficient) != 0)
    return;
  mpz_clear(coefficient);
  p->summands.count--;
  for (size_t i = at; i < p->summands.count; i++)
    p->summands.items[i] = p->summands.items[i + 1];
}

static void read_summand(Polynomial *p, const ExprPool *pool, Expr e) {
  static const mp_limb_t limb = 1;
  mpz_t view;
  mpz_srcptr one = mpz_roinit_n(view, &limb, 1);
  if (expr_op(pool, e) == EXPR_NUMBER)
    mpz_add(p->constant, p->constant, expr_value(pool, e));
  else if (expr_op(pool, e) == EXPR_MUL && expr_count(pool, e) == 2 &&
           expr_op(pool, expr_operand(pool, e, 0)) == EXPR_NUMBER)
    accumulate(p, expr_operand(pool, e, 1), expr_value(pool, expr_operand(pool, e, 0)), one);
  else
    accumulate(p, e, one, one);
}

void polynomial_read(Polynomial *p, const ExprPool *pool, Expr normal) {
  polynomial_init(p);
  if (expr_op(pool, normal) != EXPR_ADD || expr_count(pool, normal) == 1) {
    read_summand(p, pool, normal);
    return;
  }
  for (size_t i = 0; i < expr_count(pool, normal); i++)
    read_summand(p, pool, expr_operand(pool, normal, i));
}

Expr polynomial_write(const Polynomial *p, ExprPool *pool) {
  Exprs parts = {0};
  for (size_t i = 0; i < p->summands.count; i++) {
    const Summand *s = &p->summands.items[i];
    Expr part = s->monomial;
    if (mpz_cmp_ui(s->coefficient, 1) != 0)
      part = expr_binary(pool, EXPR_MUL, expr_number(pool, s->coefficient), part);
    ROOM_PUSH(parts, part);
  }
  if (!parts.count || mpz_sgn(p->constant) != 0)
    ROOM_PUSH(parts, expr_number(pool, p->constant));
  Expr e = parts.count == 1 ? parts.items[0] : expr_make(pool, EXPR_ADD, parts.items, parts.count);
  free(parts.items);
  return e;
}

void polynomial_add(Polynomial *p, mpz_srcptr factor, const Polynomial *q) {
  mpz_addmul(p->constant, factor, q->constant);
  for (size_t i = 0; i < q->summands.count; i++)
    accumulate(p, q->summands.items[i].monomial, factor, q->summands.items[i].coefficient);
}

void polynomial_add_small(Polynomial *p, long factor, const Polynomial *q) {
  mp_limb_t limb = (mp_limb_t)labs(factor);
  mpz_t view;
  polynomial_add(p, mpz_roinit_n(view, &limb, factor < 0 ? -1 : 1), q);
}

void polynomial_negate(Polynomial *p) {
  mpz_neg(p->constant, p->constant);
  for (size_t i = 0; i < p->summands.count; i++)
    mpz_neg(p->summands.items[i].coefficient, p->summands.items[i].coefficient);
}

static size_t degree(const ExprPool *pool, Expr monomial) {
  return expr_op(pool, monomial) == EXPR_MUL ? expr_count(pool, monomial) : 1;
}

static Expr multiply_monomials(ExprPool *pool, Expr a, Expr b) {
  Expr atoms[2 * MAX_DEGREE];
  size_t count = 0;
  for (int side = 0; side < 2; side++) {
    Expr monomial = side ? b : a;
    for (size_t i = 0; i < degree(pool, monomial); i++) {
      Expr atom = expr_op(pool, monomial) == EXPR_MUL ? expr_operand(pool, monomial, i) : monomial;
      size_t at = count++;
      for (; at > 0 && atoms[at - 1] > atom; at--)
        atoms[at] = atoms[at - 1];
      atoms[at] = atom;
    }
  }
  return expr_make(pool, EXPR_MUL, atoms, count);
}

static bool wieldy(const Polynomial *p, const ExprPool *pool) {
  for (size_t i = 0; i < p->summands.count; i++) {
    const Summand *s = &p->summands.items[i];
    if (degree(pool, s->monomial) > MAX_DEGREE || mpz_size(s->coefficient) > MAX_COEFFICIENT_LIMBS)
      return false;
  }
  return mpz_size(p->constant) <= MAX_COEFFICIENT_LIMBS;
}

bool polynomial_multiply(Polynomial *p, const Polynomial *q, ExprPool *pool) {
  if (p->summands.count * q->summands.count > MAX_PRODUCT_SUMMANDS || !wieldy(p, pool) ||
      !wieldy(q, pool))
    return false;
  Polynomial product;
  polynomial_init(&product);
  polynomial_add(&product, q->constant, p);
  for (size_t j = 0; j < q->summands.count; j++) {
    const Summand *t = &q->summands.items[j];
    accumulate(&product, t->monomial, t->coefficient, p->constant);
    for (size_t i = 0; i < p->summands.count; i++) {
      const Summand *s = &p->summands.items[i];
      accumulate(&product, multiply_monomials(pool, s->monomial, t->monomial), s->coefficient,
                 t->coefficient);
    }
  }
  polynomial_free(p);
  *p = product;
  return true;
}

bool polynomial_tighten(Polynomial *p) {
  mpz_t divisor;
  mpz_init(divisor);
  for (size_t i = 0; i < p->summands.count; i++)
    mpz_gcd(divisor, divisor, p->summands.items[i].coefficient);
  bool exact = mpz_divisible_p(p->constant, divisor) != 0;
  if (mpz_cmp_ui(divisor, 1) > 0) {
    for (size_t i = 0; i < p->summands.count; i++)
      mpz_divexact(p->summands.items[i].coefficient, p->summands.items[i].coefficient, divisor);
    mpz_fdiv_q(p->constant, p->constant, divisor);
  }
  mpz_clear(divisor);
  return exact;
}
