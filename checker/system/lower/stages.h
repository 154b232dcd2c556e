/* The stages by which a system is lowered, each in the file of its name. */
#ifndef HENCE_SYSTEM_LOWER_STAGES_H
#define HENCE_SYSTEM_LOWER_STAGES_H

#include "checker/system/lower/meanings.h"

/* Makes collections, contexts and constants of the sorts that no line declares. */
void infer_roles(System *system);
/* splits.c: a rule that shares the two halves of `merge` out among its premises, if the system has
 * one and no rule of exchange; else NULL. */
const Rule *splits_find(System *system, const Production *merge);
/* instances.c: makes sugar of each production that is written as a case of another. */
void instances_absorb(System *system, const Sort *sort);
/* Gives the productions of subrules the roles of those that they restrict. */
void roles_share(System *system);
/* Parentheses that are no meta production stay syntax if a rule concludes with them. */
void roles_keep_parentheses(System *system);

/* Declares the parameters, by their names and sorts; then, once meanings exist, their values. */
void parameters_declare(System *system, Diags *diags);
void parameters_define(System *system, Diags *diags);
/* By its name without the `$`; NULL if there is none. */
Parameter *parameters_find(const System *system, const char *name);
typedef VEC(Parsed) Parseds;
/* The formulas of a `derive` or `run` line. */
bool parameters_read_query(const System *system, const Directive *line, Arena *arena,
                           Symbols *symbols, Parseds *formulas, Diags *diags);

/* Reads `means`, `define`, `sugar` and `funs`: first which productions they define, which settles
 * the roles, and then what they say. */
typedef struct Definition Definition;
typedef VEC(Definition *) Definitions;
Definitions definitions_begin(System *system, Diags *diags);
void definitions_read(System *system, const Definitions *definitions, Diags *diags);

/* Finds a meaning in the homs or the notation of each production that has none. */
void assume_meanings(System *system);
/* Whether the meaning, over the production's arguments, fits their sorts. */
bool assume_fits(System *system, const Production *production, Term meaning);
/* The meaning of a `{{ }}` premise, over `symbols`; 0, with a stand-in production, if it has none.
 */
Term assume_premise(System *system, const Rule *rule, const Phrase *premise, Symbols *symbols,
                    Ctor *missing);

/* Makes each defined production sugar, inline or a relation; then gives the relations clauses. */
void equations_settle(System *system, Diags *diags);
void equations_lower(System *system, Diags *diags);

/* Reads `finite` lines; then, once every relation has its clauses, fills the tables. */
void finite_declare(System *system, Diags *diags);
void finite_tabulate(System *system, Diags *diags);

/* Notes the sorts of names that the clause keeps distinct in a context; 0 stands for all. */
void rebind_observe(System *system, const Clause *clause);
void rebind_keep_distinct(System *system, SortId sort);
/* Lets the binders of the clause's head be renamed, where its goals need them fresh. */
void rebind_clause(System *system, Clause *clause, uint64_t inputs);

/* A concrete term with its ground collections built. */
typedef struct Normal {
  Term term;
  bool plain; /* if not, the term is for translation, and its plain parts are quoted */
} Normal;
typedef struct Normaliser {
  System *system;
  Arena *arena;
  Symbols *symbols; /* may be NULL, and then nothing is lifted */
  Terms lifted;     /* PRIM_EQUAL(new symbol, function), for functions too deep to translate */
  WordMap *rebuilt; /* if not NULL, receives the old node of each new one */
} Normaliser;
Normal normalise(Normaliser *normaliser, Term t);

/* lower_formulas, with the place to blame and the Normaliser's `rebuilt`. */
Clause *formulas_lower(System *system, Arena *arena, const Parsed *formulas, size_t count,
                       const Symbols *symbols, Term *lowered, WordMap *rebuilt, Span span,
                       Diags *diags);

#endif
