/* LR states, built when the text first leads to them.
 *
 * A strict table is canonical LR(1) and leaves out the readings that lose a contest of precedence,
 * which makes most text deterministic. A loose table is SLR and has every reading. */
#ifndef HENCE_PARSE_AUTOMATON_H
#define HENCE_PARSE_AUTOMATON_H

#include "checker/parse/grammar.h"

typedef struct Item {
  const Rewrite *rewrite;
  size_t dot;
  /* Strict tables only. Tokens, then operators: one of those stands for the tokens that can follow
   * its first operand, and is dropped by any rewrite that it beats. */
  const Bits *ahead;
} Item;

typedef struct Reduction {
  const Rewrite *rewrite;
  const Bits *tokens;
} Reduction;

/* The one thing to do on a token, if there is just one. */
typedef struct Move {
  struct State *shift;
  const Rewrite *reduce;
} Move;

typedef struct State {
  uint32_t id, uses;
  size_t item_count, reduction_count;
  Item *items; /* the kernel */
  Reduction *reductions;
  Bits *shifts, *accepts; /* tokens; the second has those of the reductions too */
  Bits *predicted;        /* rewrites */
  Bits **ahead;           /* strict: by nonterminal, for those predicted */
  Move *moves;            /* by token: a cache of automaton_move, or NULL */
  struct State **gotos;   /* by rewrite: likewise of automaton_goto, where `counts_as` is 0 */
  struct State *same_hash;
} State;

typedef struct Automaton Automaton;
Automaton *automaton_new(const Grammar *grammar, bool strict);
void automaton_free(Automaton *table);

/* `sort` may be 0, for any. */
State *automaton_start(Automaton *table, SortId sort);
/* These two return NULL if the state cannot go on so. `counts_as` is from grammar_counts_as. */
State *automaton_shift(Automaton *table, State *state, TokenId token);
State *automaton_goto(Automaton *table, State *state, const Rewrite *rewrite, Ctor counts_as);
/* All NULL if there are several moves, or none. */
Move automaton_move(Automaton *table, State *state, TokenId token);

#endif
