/* Integer and finite-domain constraints. Knows nothing of rules or terms.
 *
 * A question is normalised, looked up among the earlier ones, tried by elimination, and only then
 * put to Z3. Every model is checked by evaluation before it is returned. */
#ifndef HENCE_SOLVER_SOLVER_H
#define HENCE_SOLVER_SOLVER_H

#include "solver/evaluate.h"

typedef struct Solver Solver;

typedef enum SolverVerdict { SOLVER_NO, SOLVER_YES, SOLVER_UNKNOWN } SolverVerdict;

/* Cheap: Z3 is started by the first question that needs it. */
Solver *solver_new(void);
void solver_free(Solver *solver);

enum { SOLVER_DEFAULT_SECONDS = 5 };
/* The time that Z3 has for each question. */
void solver_set_limit(Solver *solver, double seconds);
/* After this long from now, whatever needs Z3 is unknown at once. 0 lifts that. */
void solver_set_deadline(Solver *solver, double seconds);

/* The pool to build questions in. Expressions from before this call may be forgotten. */
ExprPool *solver_begin(Solver *solver);

/* In these, `model` may be NULL. Put the facts that change least first: Z3 keeps what a question
 * shares with the last one. */
SolverVerdict solver_satisfiable(Solver *solver, const Expr *facts, size_t count, Model *model);
/* With SOLVER_NO, `model` has values that meet the hypotheses and break the goal. */
SolverVerdict solver_entails(Solver *solver, const Expr *hypotheses, size_t count, Expr goal,
                             Model *model);
/* For facts that cannot hold together: marks some that cannot either, none of which can be spared
 * as far as the solver can tell. */
void solver_core(Solver *solver, const Expr *facts, size_t count, bool *needed);

typedef struct SolverCounts {
  size_t questions, remembered, presolved, sent_to_z3, dumped;
} SolverCounts;
SolverCounts solver_counts(const Solver *solver);

/* Facts to write down as a script that asks whether they can hold together. */
typedef struct Obligation {
  const char *comment;
  const Expr *facts;
  size_t count;
  const char *const *names; /* of the first variables; each may be NULL */
  size_t name_count;
} Obligation;

/* From now on obligations go to numbered files in the directory, which is made if need be; NULL
 * ends that. False, with errno set, if it cannot be made or an earlier file could not be written.
 */
bool solver_dump_to(Solver *solver, const char *directory);
bool solver_is_dumping(const Solver *solver);
/* Writes the obligation with its expected status, unless it has been written already. */
void solver_dump(Solver *solver, const Obligation *obligation);

#endif
