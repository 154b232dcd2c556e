#include "solver/eliminate.h"

enum { MAX_ROWS = 600 };

/* p >= 0, or p = 0. */
typedef struct Row {
  Polynomial p;
  bool equation;
  Expr bounds; /* the monomial whose elimination retired this row; 0 while it is in play */
} Row;

typedef struct Tableau {
  const ExprPool *pool;
  ROOM(Row) rows;
  Exprs order; /* the monomials eliminated so far */
  bool refuted;
} Tableau;

static void add_row(Tableau *t, Row row) {
  bool exact = polynomial_tighten(&row.p);
  if (row.equation ? !exact : !row.p.summands.count && mpz_sgn(row.p.constant) < 0)
    t->refuted = true;
  if (row.p.summands.count)
    ROOM_PUSH(t->rows, row);
  else
    polynomial_free(&row.p);
}

static int sign_in(const Row *row, Expr monomial) {
  mpz_srcptr coefficient = polynomial_coefficient(&row->p, monomial);
  return coefficient ? mpz_sgn(coefficient) : 0;
}

/* Adds the combination of two rows that lacks the monomial. Row `i` is an equation, or the two
 * have opposite signs. */
static void combine(Tableau *t, size_t i, size_t j, Expr monomial) {
  const Row *a = &t->rows.items[i], *b = &t->rows.items[j];
  Row sum = {.equation = a->equation && b->equation};
  polynomial_init(&sum.p);
  mpz_t factor;
  mpz_init(factor);
  mpz_abs(factor, polynomial_coefficient(&a->p, monomial));
  polynomial_add(&sum.p, factor, &b->p);
  mpz_mul_si(factor, polynomial_coefficient(&b->p, monomial), -sign_in(a, monomial));
  polynomial_add(&sum.p, factor, &a->p);
  mpz_clear(factor);
  add_row(t, sum);
}

/* Lower is better: an equation that gives the monomial outright, then the fewest new rows. Plain
 * variables go last among equals, so that they are the first to be given values. */
static size_t cost(const Tableau *t, const Row *row, const Summand *summand) {
  size_t plain = expr_op(t->pool, summand->monomial) == EXPR_VARIABLE;
  if (row->equation)
    return (mpz_cmpabs_ui(summand->coefficient, 1) == 0 ? 0 : 2) + plain;
  size_t above = 0, below = 0;
  for (size_t i = 0; i < t->rows.count; i++) {
    int sign = t->rows.items[i].bounds ? 0 : sign_in(&t->rows.items[i], summand->monomial);
    above += sign > 0;
    below += sign < 0;
  }
  return 4 + 2 * above * below + plain;
}

/* 0 when no row is in play. */
static Expr choose(const Tableau *t, size_t *pivot) {
  Expr best = 0;
  size_t least = SIZE_MAX;
  for (size_t i = 0; i < t->rows.count; i++) {
    const Row *row = &t->rows.items[i];
    for (size_t j = 0; !row->bounds && (row->equation || least > 5) && j < row->p.summands.count;
         j++) {
      size_t price = cost(t, row, &row->p.summands.items[j]);
      if (price < least) {
        least = price;
        best = row->p.summands.items[j].monomial;
        *pivot = i;
      }
    }
  }
  return best;
}

/* An equation is always preferred as the pivot, so without one every row is an inequality. */
static void remove_monomial(Tableau *t, Expr monomial, size_t pivot) {
  size_t count = t->rows.count;
  bool substitute = t->rows.items[pivot].equation;
  for (size_t i = 0; i < count; i++)
    if (!t->rows.items[i].bounds && sign_in(&t->rows.items[i], monomial))
      t->rows.items[i].bounds = monomial;
  for (size_t i = 0; i < count && t->rows.count <= MAX_ROWS; i++) {
    if (t->rows.items[i].bounds != monomial ||
        (substitute ? i != pivot : sign_in(&t->rows.items[i], monomial) < 0))
      continue;
    for (size_t j = 0; j < count; j++)
      if (j != i && t->rows.items[j].bounds == monomial &&
          (substitute || sign_in(&t->rows.items[j], monomial) < 0))
        combine(t, i, j, monomial);
  }
  ROOM_PUSH(t->order, monomial);
}

void eliminate_value(const Polynomial *p, const Polynomial *point, mpz_ptr value) {
  mpz_set(value, p->constant);
  for (size_t i = 0; i < p->summands.count; i++) {
    mpz_srcptr known = polynomial_coefficient(point, p->summands.items[i].monomial);
    if (known)
      mpz_addmul(value, p->summands.items[i].coefficient, known);
  }
}

static bool row_holds(const Row *row, const Polynomial *point, mpz_ptr value) {
  eliminate_value(&row->p, point, value);
  return row->equation ? mpz_sgn(value) == 0 : mpz_sgn(value) >= 0;
}

/* Moves the monomial from 0 just as far as each of its rows demands; false if that breaks one. */
static bool give_value(const Tableau *t, Expr monomial, Polynomial *point) {
  Polynomial unit;
  polynomial_read(&unit, t->pool, monomial);
  mpz_t shift;
  mpz_init(shift);
  bool solved = true;
  for (int pass = 0; pass < 2; pass++)
    for (size_t i = 0; i < t->rows.count; i++) {
      const Row *row = &t->rows.items[i];
      if (row->bounds != monomial || row_holds(row, point, shift))
        continue;
      solved = solved && pass == 0;
      mpz_srcptr coefficient = polynomial_coefficient(&row->p, monomial);
      mpz_neg(shift, shift);
      (mpz_sgn(coefficient) > 0 ? mpz_cdiv_q : mpz_fdiv_q)(shift, shift, coefficient);
      polynomial_add(point, shift, &unit);
    }
  mpz_clear(shift);
  polynomial_free(&unit);
  return solved;
}

static Elimination run(Tableau *t, Polynomial *point) {
  size_t pivot = 0;
  while (!t->refuted && t->rows.count <= MAX_ROWS) {
    Expr monomial = choose(t, &pivot);
    if (!monomial)
      break;
    remove_monomial(t, monomial, pivot);
  }
  if (t->refuted)
    return ELIMINATION_REFUTED;
  bool solved = t->rows.count <= MAX_ROWS;
  for (size_t i = t->order.count; solved && i-- > 0;)
    solved = give_value(t, t->order.items[i], point);
  return solved ? ELIMINATION_SOLVED : ELIMINATION_GAVE_UP;
}

Elimination eliminate(const ExprPool *pool, const Exprs *relations, Polynomial *point) {
  Tableau t = {.pool = pool};
  for (size_t i = 0; i < relations->count; i++) {
    Row row = {.equation = expr_op(pool, relations->items[i]) == EXPR_EQ};
    polynomial_read(&row.p, pool, expr_operand(pool, relations->items[i], 1));
    add_row(&t, row);
  }
  Elimination result = run(&t, point);
  for (size_t i = 0; i < t.rows.count; i++)
    polynomial_free(&t.rows.items[i].p);
  free(t.rows.items);
  free(t.order.items);
  return result;
}
