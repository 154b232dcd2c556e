/* What the printer knows of each production and sort, worked out once. */
#ifndef HENCE_PARSE_NOTATION_H
#define HENCE_PARSE_NOTATION_H

#include "checker/parse/grammar.h"

typedef VEC(const Production *) Productions;

typedef struct Notation {
  const Rewrite *rewrite; /* with no part left out; NULL if the production has no syntax */
  const bool *tight;      /* by element: no space before it */
  bool **tight_units;     /* by element: the same for a list's unit */
  size_t width;           /* of its terminals and spaces */
  Productions sugars;     /* those that expand to this constructor, most specific first */
} Notation;

typedef struct SortNotation {
  const Production *parentheses; /* its own, or NULL */
  bool applies;                  /* it has a production like `t1 t2` */
} SortNotation;

typedef struct Notations {
  const Grammar *grammar;
  const Bits *core; /* the terminals of the object language */
  size_t count;
  Notation *productions;
  SortNotation *sorts;
} Notations;

/* Lives as long as the grammar. The roles must be final. */
Notations *notations_new(Grammar *grammar);
/* NULL for a constructor with no syntax. */
const Notation *notation_of(const Notations *notations, Ctor ctor);
/* A prefix that its operand follows without a space. */
bool notation_is_sign(const char *text);
/* Whether the second text could be taken to continue the first, if no space parted them. */
bool notation_fuses(const Notations *notations, const char *first, size_t length,
                    const char *second);

#endif
