/* How tightly a notation binds by the conventions of the field, judged from its look. */
#ifndef HENCE_PARSE_CONVENTION_H
#define HENCE_PARSE_CONVENTION_H

#include "checker/parse/grammar.h"

typedef enum Level {
  LEVEL_NONE,
  LEVEL_BINDER,
  LEVEL_SEQUENCE,
  LEVEL_COMMA,
  LEVEL_ASSIGNMENT,
  LEVEL_ASCRIPTION,
  LEVEL_CONDITIONAL,
  LEVEL_EQUIVALENCE,
  LEVEL_ARROW,
  LEVEL_OR,
  LEVEL_AND,
  LEVEL_COMPARISON,
  LEVEL_CONS,
  LEVEL_SUM,
  LEVEL_PRODUCT,
  LEVEL_POWER,
  LEVEL_UNFAMILIAR, /* not ordered against the levels from LEVEL_CONDITIONAL up to here */
  LEVEL_SIGN,
  LEVEL_APPLICATION,
  LEVEL_POSTFIX
} Level;

/* The hold of a rewrite on its first and on its last operand. */
typedef struct Convention {
  Level first, last;
  bool statement; /* `if` or `while`, which ends before a `;` */
} Convention;

/* For a rewrite of two symbols or more. */
Convention convention_of(const Grammar *grammar, const Rewrite *rewrite);
/* Which notation gets the operand between them: ASSOC_LEFT, ASSOC_RIGHT or ASSOC_UNSTATED. */
Associativity convention_order(Level left, Level right);

#endif
