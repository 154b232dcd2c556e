/* Questions as SMT-LIB scripts. */
#ifndef HENCE_SOLVER_SMTLIB_H
#define HENCE_SOLVER_SMTLIB_H

#include "solver/solver.h"

#include <stdio.h>

/* `facts` has the obligation's own facts, then the lemmas about powers of two that it needs. */
void smtlib_write(FILE *out, ExprPool *pool, const Obligation *obligation, const Exprs *facts,
                  SolverVerdict satisfiable);

#endif
