/* LR states, built when the text first leads to them.
 *
 * A strict table is canonical LR(1) and leaves out the readings that lose a contest of precedence,
 * which makes most text deterministic. A loose table is SLR and has every reading. */
#ifndef HENCE_PARSE_TABLE_H
#define HENCE_PARSE_TABLE_H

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
  Move *moves;            /* by token: a cache of table_move, or NULL */
  struct State **gotos;   /* by rewrite: likewise of table_goto, where `counts_as` is 0 */
  struct State *same_hash;
} State;

typedef struct Table Table;
Table *table_new(const Grammar *grammar, bool strict);
void table_free(Table *table);

/* `sort` may be 0, for any. */
State *table_start(Table *table, SortId sort);
/* These two return NULL if the state cannot go on so. `counts_as` is from grammar_counts_as. */
State *table_shift(Table *table, State *state, TokenId token);
State *table_goto(Table *table, State *state, const Rewrite *rewrite, Ctor counts_as);
/* All NULL if there are several moves, or none. */
Move table_move(Table *table, State *state, TokenId token);

#endif
