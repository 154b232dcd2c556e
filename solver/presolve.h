/* Decides small, mostly linear questions in microseconds, so that most runs never start Z3. */
#ifndef HENCE_SOLVER_PRESOLVE_H
#define HENCE_SOLVER_PRESOLVE_H

#include "solver/solver.h"

/* `condition` is in normal form. SOLVER_UNKNOWN leaves the question to Z3. */
SolverVerdict presolve(ExprPool *pool, Expr condition, Model *model);

#endif
