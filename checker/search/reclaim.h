/* Giving back the heap that a finished call used. */
#ifndef HENCE_SEARCH_RECLAIM_H
#define HENCE_SEARCH_RECLAIM_H

#include "checker/search/store.h"

/* A call that used less is not worth the attempt. */
enum { RECLAIM_BYTES = 1 << 17 };

/* For a call that began at heap position `mark` and has left no choice point. If it bound nothing
 * and little of its results is new, the rest is released and the results are updated. */
void reclaim_call(Store *store, size_t mark, Term *results, size_t count);

#endif
