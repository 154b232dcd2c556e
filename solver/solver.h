/* Integer and finite-domain constraints. Knows nothing of rules or terms. */
#ifndef HENCE_SOLVER_SOLVER_H
#define HENCE_SOLVER_SOLVER_H

typedef struct Solver Solver;

/* Cheap: Z3 is started by the first question that needs it. */
Solver *solver_new(void);
void solver_free(Solver *solver);

#endif
