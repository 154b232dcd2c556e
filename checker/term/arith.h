/* Integer expressions and conditions as terms, and their values when ground. An expression is an
 * integer, one of these operators, or a production whose `arith` names one. An operand that is a
 * list or set stands for its items: sums, products and connectives take any number, and comparisons
 * chain. A comparison is false if one of its sides has no value. */
#ifndef HENCE_TERM_ARITH_H
#define HENCE_TERM_ARITH_H

#include "checker/base/buffer.h"
#include "checker/term/primitive.h"

enum {
  ARITH_ADD = CTOR_FIRST_ARITH,
  ARITH_SUB,
  ARITH_MUL,
  ARITH_QUOT,
  ARITH_REM, /* as SMT-LIB's div and mod; no value for a divisor of 0 */
  ARITH_NEG,
  ARITH_POW2, /* 0 for a negative exponent */
  ARITH_MIN,
  ARITH_MAX,
  ARITH_ABS,
  ARITH_MONUS, /* subtraction of naturals, which stops at 0 */
  ARITH_SAME,  /* its one argument: a production that wraps a number or a name */
  ARITH_EQ,
  ARITH_NE,
  ARITH_LT,
  ARITH_LE,
  ARITH_GT,
  ARITH_GE,
  ARITH_IN, /* (expression, list of expressions) */
  ARITH_AND,
  ARITH_OR,
  ARITH_NOT,
  ARITH_IMPLIES,
  ARITH_TRUE,
  ARITH_FALSE,
  ARITH_ZERO,
  ARITH_ONE
};

/* Digits in that base, after an optional minus sign; 0 if they are not. */
Term arith_parse(Arena *arena, const char *text, size_t length, int base);
void arith_print(Term integer, Buffer *out);
/* The integer that a ground expression denotes, 1 or 0 for a condition; no term if it has none. */
Term arith_value(const Signature *signature, Arena *arena, Term expression);
/* The operator of a node; 0 if it is no arithmetic. */
static inline Ctor arith_operator(const Signature *signature, Term t) {
  Ctor ctor = term_ctor(t);
  if (ctor >= CTOR_FIRST_PRODUCTION)
    return signature_production(signature, ctor)->arith;
  return ctor >= CTOR_FIRST_ARITH && ctor <= ARITH_ONE ? ctor : 0;
}
/* The sign of a - b, for two integers. */
int arith_compare(Term a, Term b);

/* The expression as an expanded polynomial in the productions of `sort`, with its parts in a fixed
 * order and its number last. The expression itself, if the sort cannot say that. */
Term arith_simplify(const Signature *signature, Arena *arena, Term expression, SortId sort);

/* primitive_holds for PRIM_EVAL, HOLDS, TABLE, ENTAILS, SATISFIABLE and SIMPLIFY. While the solver
 * is dumping (solver_dump_to), each goal that holds is also written out as an obligation. */
Truth arith_holds(const World *world, Arena *arena, Term goal);
/* The same, and never writes anything. */
Truth arith_decide(const World *world, Arena *arena, Term goal);
/* While the solver is dumping, writes that the constraints which an answer shows can be met. */
void arith_dump_constraints(const World *world, Term goals);

/* Why a PRIM_HOLDS, PRIM_ENTAILS or PRIM_SATISFIABLE is false. */
typedef struct ArithFailure {
  Term condition; /* the first conjunct that does not follow, or the last of `core` */
  Term values;    /* a list of (name, integer) tuples that meet the hypotheses and break it */
  Term core;      /* PRIM_SATISFIABLE: a list of conditions that conflict, with none to spare */
} ArithFailure;
/* False if the goal is of another kind, or is not known to be false. */
bool arith_explain(const World *world, Arena *arena, Term goal, ArithFailure *failure);
/* arith_value, where names have those values; no term if one has none. */
Term arith_value_at(const Signature *signature, Arena *arena, Term expression, Term values);

#endif
