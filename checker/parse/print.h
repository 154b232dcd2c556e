/* Terms as text that parses back to them, with only the parentheses needed. */
#ifndef HENCE_PARSE_PRINT_H
#define HENCE_PARSE_PRINT_H

#include "checker/parse/parse.h"

/* Zero the fields that are not wanted. */
typedef struct Printer {
  Parser *parser;
  const Signature *signature;
  const Symbols *symbols; /* spells metavariables and list forms */
  WordMap variables; /* variable to Name, with its `?`; others get `?1`, `?2`, … when first met */
  bool unicode;      /* prefers a terminal's other spelling */
  size_t limit;      /* elides subterms with `…` to stay near this many columns */
  bool exact;        /* marks with `:name:` each production that another is preferred over */
  bool numbered;     /* the printer's own: `highest` is the last `?N` that is taken */
  size_t highest;
  WordMap abbreviations; /* likewise: the numbers of the terms that `elide` shows as `E1`, `E2` */
} Printer;

/* `sort` says how to write a list or collection at the root; it may be 0 for other terms. */
void print_term(Printer *printer, Term t, SortId sort, Buffer *out);
/* A list as that element of a production writes it: the value of a Symbol with a `list`. */
void print_list(Printer *printer, Term t, const Element *list, Buffer *out);
/* The term as it is written: sugar folded, collections spelt with their productions, and
 * parentheses as nodes (the grammar's own, or CTOR_GROUP). For renderers with their own notation.
 * What `limit` elides, a subterm or the rest of a list, is a CTOR_GROUP of arity 0; a collection
 * that no production can spell is CTOR_TREE(list of items). */
Term print_surface(Printer *printer, Arena *arena, Term t, SortId sort);
const char *print_variable_name(Printer *printer, Term variable);
void printer_free(Printer *printer);

#endif
