/* Clauses that cannot both apply to the same ground inputs. */
#ifndef HENCE_SEARCH_EXCLUSION_H
#define HENCE_SEARCH_EXCLUSION_H

#include "checker/search/engine.h"

/* Whether their inputs and guards alone tell them apart, so that no choice point is needed. */
bool exclusion_by_guards(Engine *engine, Mode mode, const Alternative *a, const Alternative *b);
/* The same, or one negates a premise of the other. */
bool exclusion_ever(Engine *engine, Mode mode, const Alternative *a, const Alternative *b);

#endif
