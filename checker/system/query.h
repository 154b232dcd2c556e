/* A question for the search: typed in, or made by handing a program to the system. */
#ifndef HENCE_SYSTEM_QUERY_H
#define HENCE_SYSTEM_QUERY_H

#include "checker/system/system.h"

typedef struct Unknown {
  const char *name; /* with its `?` */
  SortId sort;
  size_t meta;         /* of the query's clause */
  const Element *list; /* if it is a whole list, and then its sort is 0 */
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
  struct Origin *origin; /* query_locate's own */
} Query;

/* Both return NULL with diagnostics on bad input. The text must outlive the query. */
Query *query_parse(System *system, Span text, Diags *diags);
/* `command` is the directive, "derive" or "run", whose query the program is handed to. */
Query *query_from_program(System *system, const char *command, Span text, Diags *diags);
/* Where a node of the query or program stands in the user's text; no place if it is not one. */
Span query_locate(Query *query, Term node);
void query_free(Query *query);

/* The parameters, by number. A name has no `$`. The default, which lives as long as the system, is
 * the value when there is no program; 0 if there is none. */
size_t query_parameter_count(const System *system);
const char *query_parameter_name(const System *system, size_t number);
SortId query_parameter_sort(const System *system, size_t number);
Term query_parameter_default(const System *system, size_t number);

#endif
