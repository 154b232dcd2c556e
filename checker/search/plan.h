/* The order in which a clause's goals run, chosen from what is known at each point. A plan is only
 * advice: the machine looks at the real arguments of every call, so a wrong guess costs time alone.
 */
#ifndef HENCE_SEARCH_PLAN_H
#define HENCE_SEARCH_PLAN_H

#include "checker/search/engine.h"

Plan plan_clause(Engine *engine, Arena *arena, const Clause *clause, Mode mode);
/* `given` has a value or 0 for each metavariable, or is NULL. */
Plan plan_query(Engine *engine, Arena *arena, const Clause *clause, const Term *given);

#endif
