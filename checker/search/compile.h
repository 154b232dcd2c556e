/* From a planned clause to instructions. */
#ifndef HENCE_SEARCH_COMPILE_H
#define HENCE_SEARCH_COMPILE_H

#include "checker/search/code.h"

/* Lives as long as the engine. */
ClauseCode compile_clause(Engine *engine, const Procedure *procedure,
                          const Alternative *alternative, Flavour flavour, bool rivalled);
/* For values like those in `given`: the same ones missing, and the same ones ground. */
QueryCode compile_query(Engine *engine, Arena *arena, const Clause *clause, const Term *given,
                        Flavour flavour);

#endif
