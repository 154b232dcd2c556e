/* An endless supply of cases that meet a property's premises: the smallest in turn, then random
 * ones, and variations of those. The same seed gives the same cases. */
#ifndef HENCE_SEMANTICS_REFUTE_CASES_H
#define HENCE_SEMANTICS_REFUTE_CASES_H

#include "checker/search/search.h"
#include "semantics/refute/property.h"

typedef struct Cases Cases;

/* `interrupt` may be NULL. */
Cases *cases_new(System *system, Engine *engine, const Property *property, uint64_t seed,
                 const volatile sig_atomic_t *interrupt);
void cases_free(Cases *cases);
/* Makes one short attempt at a new case, and gives NULL if that fails. A case has a ground value
 * for each universal symbol, and 0 for the others. It lives until the next call. */
const Term *cases_next(Cases *cases);
/* Whether so many attempts in a row have failed that no more cases are likely. */
bool cases_dried_up(const Cases *cases);

/* By Rule.index: whether a derivation of a case has used the rule. */
const bool *cases_used(const Cases *cases);

#endif
