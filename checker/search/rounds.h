/* The order in which a search widens its bounds.
 *
 * A search starts depth first, with looping rules left out of goals that have unknowns: that finds
 * most derivations at once. While it is cheap, the next rounds admit one such rule, then two. After
 * that those goals are tabled, and each round admits larger answers.
 *
 * A depth-first round is broken off if it goes too deep while other branches wait, or backtracks
 * too much. Fair rounds then get a like amount of work. They deepen step by step and table every
 * judgement, which ends loops that analysis did not foresee and shares repeated work. If they
 * settle nothing, the depth-first search starts again with more room. */
#ifndef HENCE_SEARCH_ROUNDS_H
#define HENCE_SEARCH_ROUNDS_H

#include "checker/search/machine.h"

typedef struct Rounds {
  Bounds deep; /* of the depth-first rounds, kept here during fair ones */
  size_t fair_depth, fair_slack;
  bool went_deep;        /* some round was too deep, so fair rounds start shallow */
  uint64_t ration_ends;  /* the count of calls at which rationing looping rules is given up */
  uint64_t began, spent; /* calls when this round began, and in the one before */
} Rounds;

/* For a new question. A depth that earlier questions needed is kept. */
void rounds_begin(Rounds *rounds, Machine *machine);
/* After a round that ended with `halt` and proved nothing. False if no wider round would help. */
bool rounds_widen(Rounds *rounds, Machine *machine, Halt halt);

#endif
