/* Fourier-Motzkin elimination for small systems, in which each monomial counts as an unknown. */
#ifndef HENCE_SOLVER_ELIMINATE_H
#define HENCE_SOLVER_ELIMINATE_H

#include "solver/polynomial.h"

typedef enum Elimination {
  ELIMINATION_REFUTED,
  ELIMINATION_SOLVED,
  ELIMINATION_GAVE_UP /* the system grew, or has a rational solution but no evident integer one */
} Elimination;

/* `relations` are in normal form, each `0 <= p` or `0 = p`. When they are solved, the coefficients
 * of `point`, which starts as 0, are the values of its monomials, chosen close to 0. */
Elimination eliminate(const ExprPool *pool, const Exprs *relations, Polynomial *point);
/* The value of `p` at such a point. */
void eliminate_value(const Polynomial *p, const Polynomial *point, mpz_ptr value);

#endif
