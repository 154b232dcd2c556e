/* One pass over a text with one table: plain LR while there is one move, and generalised LR, with a
 * graph of stacks, from a conflict until one stack is left. */
#ifndef HENCE_PARSE_DRIVE_H
#define HENCE_PARSE_DRIVE_H

#include "checker/parse/automaton.h"
#include "checker/parse/forest.h"

typedef enum Outcome {
  OUTCOME_GOING,
  OUTCOME_PARSED,
  OUTCOME_STUCK,  /* no token fits */
  OUTCOME_FAULT,  /* no reading can be built: see the builder */
  OUTCOME_TANGLED /* too many readings to follow */
} Outcome;

typedef struct Pass {
  Outcome outcome;
  Term term;
  SortId sort;
  bool wrong_root; /* the text parses, but not as the production that was asked */
  bool ambiguous;
  Ambiguity ambiguity;       /* the first */
  uint32_t position;         /* how far it came */
  VEC(const State *) states; /* those that stood there; release with VEC_FREE */
} Pass;

Pass drive(Automaton *table, Lexer *lexer, Builder *builder);

#endif
