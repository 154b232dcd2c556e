/* Normal forms, which have the value of the original in every model.
 *
 * An integer expression becomes a polynomial, as polynomial_write gives it. A sum or product that
 * is too large to expand is sealed in an EXPR_ADD of one operand, and counts as an atom. A
 * condition is built with EXPR_AND and EXPR_OR from `0 <= p`, `0 = p` and `not (0 = p)`. */
#ifndef HENCE_SOLVER_NORMAL_H
#define HENCE_SOLVER_NORMAL_H

#include "solver/expr.h"

Expr normal_form(ExprPool *pool, Expr e);

#endif
