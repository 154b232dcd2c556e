/* The values of expressions, computed with GMP. */
#ifndef HENCE_SOLVER_EVALUATE_H
#define HENCE_SOLVER_EVALUATE_H

#include "solver/expr.h"

/* A product or power with more bits than this is refused, rather than exhausting memory. */
enum { EVALUATE_MAX_BITS = 1 << 26 };

/* A value for each variable, by its index; 0 for those never set. Empty when zeroed. */
typedef ROOM(__mpz_struct) Model;

mpz_ptr model_at(Model *model, size_t index);
/* Leaves it empty and usable. */
void model_free(Model *model);

/* One operator on one or two values, conditions being 1 or 0. `result` may be `a` or `b`. False if
 * the result is too large. */
bool evaluate_operator(ExprOp op, mpz_ptr result, mpz_srcptr a, mpz_srcptr b);
/* False if some part is too large. */
bool evaluate(ExprPool *pool, Expr e, Model *model, mpz_ptr result);
/* Whether the condition certainly holds in the model. */
bool evaluate_holds(ExprPool *pool, Expr condition, Model *model);

#endif
