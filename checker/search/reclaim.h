/* Giving back the heap that a finished call used. */
#ifndef HENCE_SEARCH_RECLAIM_H
#define HENCE_SEARCH_RECLAIM_H

#include "checker/search/machine.h"

/* A call that used less is not worth the attempt. */
enum { RECLAIM_BYTES = 1 << 15 };

/* For a call that has left no choice point. If it bound nothing and little of its results is new,
 * the rest is released and the results are updated. Its proof, which is the last result, may first
 * be replaced by a lemma. */
void reclaim_call(Machine *machine, const Term *frame, Term *results, size_t count);

#endif
