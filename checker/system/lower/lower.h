/* From rules as written to the clauses of clause.h. */
#ifndef HENCE_SYSTEM_LOWER_LOWER_H
#define HENCE_SYSTEM_LOWER_LOWER_H

#include "checker/system/system.h"

/* Loading calls these three in order. The first gives each production its role, from homs, notation
 * and directives; it runs before the parser exists. The second reads `define` lines and `funs`. */
void lower_assign_roles(System *system, Diags *diags);
void lower_define_meanings(System *system, Diags *diags);
/* Gives every good rule its clause, and every judgement its clauses. */
void lower_rules(System *system, Diags *diags);
void lower_free(System *system);

/* The clause for one rule, which need not be the system's; its helpers are added to the system. */
Clause *lower_rule(System *system, const Rule *rule, Diags *diags);
/* For `hence check`: a note for each meaning assumed, a warning for each that is missing. */
void lower_report_meanings(const System *system, Diags *diags);
/* The .hence line that would give the production a meaning. */
void lower_suggest_meaning(const System *system, Ctor production, Buffer *out);

/* A headless clause, in `arena`, that holds when all the formulas do. Metavariable i of the clause
 * is symbol i. If `lowered` is not NULL it receives, for each formula that is a judgement, its
 * call. */
Clause *lower_formulas(System *system, Arena *arena, const Parsed *formulas, size_t count,
                       const Symbols *symbols, Term *lowered, Diags *diags);

#endif
