/* A step that allocates may be asked for a certain location, which no invented name would be. */
#ifndef HENCE_SEARCH_AWAITED_H
#define HENCE_SEARCH_AWAITED_H

#include "checker/search/store.h"

/* Adds to store->awaited the names that a call of the question has only in its results. */
void awaited_add(Store *store, Term pattern, const Term *values);

#endif
