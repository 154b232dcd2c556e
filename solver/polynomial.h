/* Polynomials with integer coefficients. An atom is a variable, or a part that is no polynomial,
 * such as a power of two. A monomial is an atom, or an EXPR_MUL of atoms in ascending order. */
#ifndef HENCE_SOLVER_POLYNOMIAL_H
#define HENCE_SOLVER_POLYNOMIAL_H

#include "solver/expr.h"

typedef struct Summand {
  Expr monomial;
  mpz_t coefficient; /* never 0 */
} Summand;

typedef struct Polynomial {
  ROOM(Summand) summands; /* in ascending order of monomials */
  mpz_t constant;
} Polynomial;

void polynomial_init(Polynomial *p);
void polynomial_free(Polynomial *p);
/* Initialises `p` from an integer expression in normal form. */
void polynomial_read(Polynomial *p, const ExprPool *pool, Expr normal);
/* The normal form: a number, a monomial, EXPR_MUL(coefficient, monomial), or an EXPR_ADD of those.
 */
Expr polynomial_write(const Polynomial *p, ExprPool *pool);

/* p += factor * q, where q is another polynomial. */
void polynomial_add(Polynomial *p, mpz_srcptr factor, const Polynomial *q);
void polynomial_add_small(Polynomial *p, long factor, const Polynomial *q);
void polynomial_negate(Polynomial *p);
/* p *= q. False, leaving p as it was, if the product would be unwieldy. */
bool polynomial_multiply(Polynomial *p, const Polynomial *q, ExprPool *pool);
/* NULL if the monomial does not occur. */
mpz_srcptr polynomial_coefficient(const Polynomial *p, Expr monomial);
/* Divides by the coefficients' common divisor, rounding the constant down, which keeps the meaning
 * of p >= 0. Returns whether the division was exact; if it was not, p = 0 had no solution. */
bool polynomial_tighten(Polynomial *p);

#endif
