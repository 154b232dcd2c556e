/* The order in which a search widens its bounds.
 *
 * A search starts depth first, with looping rules left out of goals that have unknowns: that finds
 * most derivations at once. Each later round admits those rules with larger answers. A branch that
 * goes too deep while others wait might starve them, so depth-first rounds, each deeper, then
 * alternate with fair rounds of iterative deepening that get as many calls. */
#ifndef HENCE_SEARCH_ROUNDS_H
#define HENCE_SEARCH_ROUNDS_H

#include "checker/search/machine.h"

typedef struct Rounds {
  size_t deep, fair;     /* the depth bounds of the two kinds of round */
  uint64_t began, spent; /* calls when this round began, and in the one before */
} Rounds;

/* For a new question. A depth that earlier questions needed is kept. */
void rounds_begin(Rounds *rounds, Machine *machine);
/* After a round that ended with `halt` and proved nothing. False if no wider round would help. */
bool rounds_widen(Rounds *rounds, Machine *machine, Halt halt);

#endif
