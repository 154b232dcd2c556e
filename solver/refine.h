/* Asks Z3, correcting its idea of the powers of two until it finds a real model or none at all. */
#ifndef HENCE_SOLVER_REFINE_H
#define HENCE_SOLVER_REFINE_H

#include "solver/backend.h"

/* Seconds, from no particular origin. */
double refine_clock(void);
/* Appends to `facts` the lemmas that it used. */
SolverVerdict refine_check(Backend *backend, ExprPool *pool, Exprs *facts, double seconds,
                           Model *model);

#endif
