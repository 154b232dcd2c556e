/* Integer expressions and conditions as terms, and their values when ground. An expression is an
 * integer, one of these operators, or a production whose `arith` names one. */
#ifndef HENCE_TERM_ARITH_H
#define HENCE_TERM_ARITH_H

#include "checker/base/buffer.h"
#include "checker/term/signature.h"

enum {
  ARITH_ADD = CTOR_FIRST_ARITH,
  ARITH_SUB,
  ARITH_MUL,
  ARITH_QUOT,
  ARITH_REM, /* as SMT-LIB's div and mod; no value for a divisor of 0 */
  ARITH_NEG,
  ARITH_POW2,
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

#endif
