/* Making terms by running rules backwards: a rule is chosen, its conclusion is unified with the
 * goal, and so the subject takes shape. This need not be exact, since the search derives every
 * case again; what it cannot decide, it passes over. */
#ifndef HENCE_SEMANTICS_REFUTE_GENERATE_H
#define HENCE_SEMANTICS_REFUTE_GENERATE_H

#include "checker/search/search.h"
#include "semantics/refute/palette.h"

typedef struct Generator Generator;

Generator *generator_new(Palette *palette, Engine *engine, const Property *property,
                         const volatile sig_atomic_t *interrupt);
void generator_free(Generator *generator);

/* In these, `values` has a term or 0 for each symbol. Its variables are holes to fill, and stay
 * unbound; the results go to `arena`. */

/* Completes the values of the premises that are run backwards, with about `size` rules in each
 * hole. False if this attempt failed. */
bool generator_attempt(Generator *generator, Arena *arena, Term *values, int size);
/* Fills the holes from the grammar alone. */
bool generator_fill(Generator *generator, Arena *arena, Term *values, int size);
/* Appends the values of every instance that takes exactly `size` rules and productions, one row
 * after another. False if there were too many to finish. */
bool generator_enumerate(Generator *generator, Arena *arena, int size, Terms *rows);

#endif
