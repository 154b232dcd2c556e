/* Which procedures can meet the same goal again, and so are tabled. */
#ifndef HENCE_SEARCH_LOOPS_H
#define HENCE_SEARCH_LOOPS_H

#include "checker/search/engine.h"

/* For a procedure that has just been planned. A cycle is found when its last member is, and tabling
 * that one member breaks it. */
void loops_analyse(Engine *engine, Procedure *procedure);

#endif
