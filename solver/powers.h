/* Lemmas about powers of two. Z3 cannot reason about them, so it sees an unknown function and these
 * facts. Each is true of the real function: what contradicts them has no solution. */
#ifndef HENCE_SOLVER_POWERS_H
#define HENCE_SOLVER_POWERS_H

#include "solver/expr.h"

/* The powers that occur in `e`. Release `items` with free. */
Exprs powers_in(ExprPool *pool, Expr e);
/* Sign, growth, monotonicity, and 2^(a+b) = 2^a * 2^b where the exponents have that form. */
void powers_laws(ExprPool *pool, const Exprs *powers, Exprs *lemmas);
/* That the power is at most 2^k for exponents up to k, and at least 2^(k+1) beyond. */
Expr powers_step(ExprPool *pool, Expr power, long k);
/* Lemmas that rule out a wrong `value` for the power at that `exponent`. None if it is right, or
 * if the numbers are too large to write down. */
void powers_correct(ExprPool *pool, Expr power, mpz_srcptr exponent, mpz_srcptr value,
                    Exprs *lemmas);

#endif
