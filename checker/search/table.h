/* Tabling. The first call of a goal tries all its rules and stores the answers; calls that meet the
 * goal again meanwhile read the answers so far. If one of them read to the end too early, the
 * oldest goal that it depends on is evaluated again, until nothing is missed. */
#ifndef HENCE_SEARCH_TABLE_H
#define HENCE_SEARCH_TABLE_H

#include "checker/search/engine.h"
#include "checker/search/variant.h"

typedef enum TableState {
  TABLE_FRESH,
  TABLE_OPEN,    /* being evaluated, or dependent on one that is */
  TABLE_BOUNDED, /* complete within the bounds of `round` */
  TABLE_COMPLETE
} TableState;

/* An answer is a row: the arguments that were not ground, the goals that wait (or 0), then the
 * proof if proofs are recorded, and whether the row has unknowns. */
typedef struct Table {
  Procedure *procedure;
  Term *goal; /* its arguments, standardised; 0 for an output */
  Rows answers;
  TableState state;
  bool lone_output; /* an answer is one output */
  bool read_out;    /* a consumer has reached the end while it was open */
  size_t round;
  size_t size, base_size; /* of the goal, and of the outermost such goal above it */
  size_t position;        /* among the open tables */
  /* While it is evaluated: its choice point, and the search's own state when it began. */
  size_t choice, reach;
  uint64_t cuts, misses;
  struct Table *outer;
  struct TracedCall *traced; /* the last call to evaluate it, when tracing */
} Table;

/* Empty when zeroed. */
typedef struct Tables {
  Arena arena;
  Standard standard;
  WordMap goals; /* procedure to Rows, whose last word is the table */
  VEC(Table *) open;
  Table *current;
  size_t reach;    /* the oldest open table that the current one has read */
  uint64_t misses; /* answers added after a consumer had read to the end */
  size_t round;
} Tables;

typedef struct Machine Machine;

/* What the machine does next for a tabled call. */
typedef enum TableAction { TABLE_GENERATE, TABLE_CONSUME, TABLE_FAIL } TableAction;

/* `frame` is the position of the call's frame. */
TableAction table_call(Machine *machine, Procedure *procedure, size_t frame, Table **table);
/* Sets up the frames that evaluate the table for that call, and returns the position of the one
 * whose clauses are to be tried. They return to OP_ANSWER. */
size_t table_generate(Machine *machine, Table *table, size_t frame);
/* For OP_ANSWER, which then fails. */
void table_answer(Machine *machine, const Term *collector);
/* When the generator's choice point is reached. */
TableAction table_exhausted(Machine *machine, Table *table);
/* Gives an answer to the call in `frame`, writing its outputs to `results`. */
bool table_deliver(Machine *machine, const Table *table, size_t row, const Term *frame,
                   Term *results);

/* Forgets evaluations in progress and what earlier bounds gave, but keeps the answers. */
void tables_next_round(Tables *tables);
void tables_clear(Tables *tables);
void tables_free(Tables *tables);

#endif
