/* Z3, behind the one module that holds its objects. Powers of two are an unknown function here. */
#ifndef HENCE_SOLVER_BACKEND_H
#define HENCE_SOLVER_BACKEND_H

#include "solver/solver.h"

typedef struct Backend Backend;

/* The pool outlives the backend. */
Backend *backend_new(ExprPool *pool);
void backend_free(Backend *backend);
/* Whether the facts can hold together. Those that begin the last question too stay asserted, with
 * what Z3 has learnt about them. Any error of Z3's is SOLVER_UNKNOWN. */
SolverVerdict backend_check(Backend *backend, const Exprs *facts, double seconds);
/* After SOLVER_YES: the value that Z3's model gives an integer expression. */
bool backend_value(Backend *backend, Expr e, mpz_ptr value);

#endif
