/* A question for the search: typed in, or made by handing a program to the system. */
#ifndef HENCE_SYSTEM_QUERY_H
#define HENCE_SYSTEM_QUERY_H

#include "checker/system/system.h"

typedef struct Unknown {
  const char *name; /* with its `?` */
  SortId sort;
  size_t meta; /* of the query's clause */
} Unknown;

typedef struct Query {
  Arena arena;
  Clause *clause;
  Term goal; /* the judgement asked, over the clause's metavariables; 0 for a side condition */
  VEC(Unknown) unknowns;
  Term *parameters; /* by number; ground */
  size_t parameter_count;
  Places places; /* may be empty until query_locate is first called */
  Span span;
} Query;

/* Both return NULL with diagnostics on bad input. The text must outlive the query. */
Query *query_parse(System *system, Span text, Diags *diags);
/* `command` is the directive, "derive" or "run", whose query the program is handed to. */
Query *query_from_program(System *system, const char *command, Span text, Diags *diags);
/* Where a node of the query or program stands in the user's text; no place if it is not one. */
Span query_locate(Query *query, Term node);
void query_free(Query *query);

#endif
