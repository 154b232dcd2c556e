#include "solver/powers.h"

#include "solver/normal.h"

/* Laws relate only the first few powers, as they come by pairs and triples. */
enum { MAX_PAIRED = 24, MAX_TRIPLED = 8, MAX_EXPONENT = 1 << 16 };

Exprs powers_in(ExprPool *pool, Expr e) {
  Exprs parts = expr_walk(pool, e);
  size_t kept = 0;
  for (size_t i = 0; i < parts.count; i++)
    if (expr_op(pool, parts.items[i]) == EXPR_POW2)
      parts.items[kept++] = parts.items[i];
  parts.count = kept;
  return parts;
}

static Expr two_to(ExprPool *pool, long k) {
  mpz_t value;
  mpz_init(value);
  if (k >= 0)
    mpz_setbit(value, (mp_bitcnt_t)k);
  Expr e = expr_number(pool, value);
  mpz_clear(value);
  return e;
}

static Expr at_most(ExprPool *pool, Expr a, Expr b) {
  return expr_binary(pool, EXPR_LE, a, b);
}

static Expr natural(ExprPool *pool, Expr e) {
  return at_most(pool, expr_small(pool, 0), e);
}

static Expr twice(ExprPool *pool, Expr e) {
  return expr_binary(pool, EXPR_MUL, expr_small(pool, 2), e);
}

static void add_rule(ExprPool *pool, Expr premise, Expr conclusion, Exprs *lemmas) {
  ROOM_PUSH(*lemmas, expr_implies(pool, premise, conclusion));
}

Expr powers_step(ExprPool *pool, Expr power, long k) {
  Expr below = at_most(pool, expr_operand(pool, power, 0), expr_small(pool, k));
  Expr small = expr_implies(pool, below, at_most(pool, power, two_to(pool, k)));
  Expr large = expr_binary(pool, EXPR_OR, below, at_most(pool, two_to(pool, k + 1), power));
  return expr_binary(pool, EXPR_AND, small, large);
}

/* Whether `e` is always one moderate number. */
static bool constant(ExprPool *pool, Expr e, long *value) {
  Expr normal = normal_form(pool, e);
  if (expr_op(pool, normal) != EXPR_NUMBER ||
      mpz_cmpabs_ui(expr_value(pool, normal), MAX_EXPONENT) > 0)
    return false;
  *value = mpz_get_si(expr_value(pool, normal));
  return true;
}

static void laws_of_one(ExprPool *pool, Expr power, Exprs *lemmas) {
  Expr exponent = expr_operand(pool, power, 0);
  long k;
  if (constant(pool, exponent, &k)) {
    ROOM_PUSH(*lemmas, expr_binary(pool, EXPR_EQ, power, two_to(pool, k)));
    return;
  }
  ROOM_PUSH(*lemmas, natural(pool, power));
  ROOM_PUSH(*lemmas, expr_binary(pool, EXPR_LT, exponent, power));
  ROOM_PUSH(*lemmas, at_most(pool, twice(pool, exponent), power));
  ROOM_PUSH(*lemmas, powers_step(pool, power, -1));
  ROOM_PUSH(*lemmas, powers_step(pool, power, 0));
  Expr parity = expr_binary(pool, EXPR_REM, power, expr_small(pool, 2));
  Expr zero = expr_small(pool, 0);
  add_rule(pool, expr_binary(pool, EXPR_LT, zero, exponent),
           expr_binary(pool, EXPR_EQ, parity, zero), lemmas);
}

static void laws_of_two(ExprPool *pool, Expr low, Expr high, Exprs *lemmas) {
  Expr a = expr_operand(pool, low, 0), b = expr_operand(pool, high, 0);
  Expr gap = expr_binary(pool, EXPR_SUB, b, a);
  add_rule(pool, at_most(pool, a, b), at_most(pool, low, high), lemmas);
  add_rule(pool, expr_binary(pool, EXPR_LT, a, b), at_most(pool, twice(pool, low), high), lemmas);
  long k = 1;
  if (constant(pool, gap, &k) && k <= 0)
    return;
  Expr apart = expr_binary(pool, EXPR_EQ, gap, expr_small(pool, k));
  Expr scaled = expr_binary(pool, EXPR_MUL, two_to(pool, k), low);
  add_rule(pool, expr_binary(pool, EXPR_AND, apart, natural(pool, a)),
           expr_binary(pool, EXPR_EQ, high, scaled), lemmas);
}

static void law_of_three(ExprPool *pool, Expr left, Expr right, Expr whole, Exprs *lemmas) {
  Expr a = expr_operand(pool, left, 0), b = expr_operand(pool, right, 0);
  Expr sum = expr_binary(pool, EXPR_ADD, a, b);
  long k;
  if (!constant(pool, expr_binary(pool, EXPR_SUB, expr_operand(pool, whole, 0), sum), &k))
    return;
  Expr product = expr_make(pool, EXPR_MUL, (Expr[]){two_to(pool, k > 0 ? k : 0), left, right}, 3);
  Expr scaled = expr_binary(pool, EXPR_MUL, two_to(pool, k < 0 ? -k : 0), whole);
  Expr guards[3];
  guards[0] = natural(pool, a);
  guards[1] = natural(pool, b);
  guards[2] = natural(pool, expr_operand(pool, whole, 0));
  Expr guard = expr_make(pool, EXPR_AND, guards, 3);
  add_rule(pool, guard, expr_binary(pool, EXPR_EQ, scaled, product), lemmas);
}

void powers_laws(ExprPool *pool, const Exprs *powers, Exprs *lemmas) {
  const Expr *items = powers->items;
  size_t paired = powers->count < MAX_PAIRED ? powers->count : MAX_PAIRED;
  size_t tripled = powers->count < MAX_TRIPLED ? powers->count : MAX_TRIPLED;
  for (size_t i = 0; i < powers->count; i++)
    laws_of_one(pool, items[i], lemmas);
  for (size_t i = 0; i < paired; i++)
    for (size_t j = 0; j < paired; j++)
      if (i != j)
        laws_of_two(pool, items[i], items[j], lemmas);
  for (size_t i = 0; i < tripled; i++)
    for (size_t j = i; j < tripled; j++)
      for (size_t k = 0; k < tripled; k++)
        if (k != i && k != j)
          law_of_three(pool, items[i], items[j], items[k], lemmas);
}

void powers_correct(ExprPool *pool, Expr power, mpz_srcptr exponent, mpz_srcptr value,
                    Exprs *lemmas) {
  long logarithm = (long)mpz_sizeinbase(value, 2) - 1;
  if (mpz_sgn(exponent) < 0 || (mpz_cmp_si(exponent, logarithm) == 0 && mpz_popcount(value) == 1))
    return;
  if (logarithm < MAX_EXPONENT)
    ROOM_PUSH(*lemmas, powers_step(pool, power, logarithm));
  if (mpz_cmp_si(exponent, MAX_EXPONENT) <= 0) {
    ROOM_PUSH(*lemmas, powers_step(pool, power, mpz_get_si(exponent) - 1));
    ROOM_PUSH(*lemmas, powers_step(pool, power, mpz_get_si(exponent)));
  }
}
