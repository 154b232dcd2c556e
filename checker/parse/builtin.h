/* How the goals and operators that no grammar declares are written. */
#ifndef HENCE_PARSE_BUILTIN_H
#define HENCE_PARSE_BUILTIN_H

#include "checker/term/signature.h"

enum { BUILTIN_CLOSED = 9 };

typedef struct Builtin {
  /* `%0` is an argument, and `%S1` names the sort, table or production (S, T, P) with the number
   * that it holds. NULL if the node is written `name(arguments)`. */
  const char *format;
  int level;    /* how tightly it binds */
  int needs[2]; /* the least level of its first two arguments */
} Builtin;

Builtin builtin_of(Term t);
/* The sort of an argument, where the goal says; or 0. */
SortId builtin_argument_sort(Term t, size_t arg);

#endif
