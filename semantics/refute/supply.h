/* The inside of Cases, shared with the code that judges and shrinks them. */
#ifndef HENCE_SEMANTICS_REFUTE_SUPPLY_H
#define HENCE_SEMANTICS_REFUTE_SUPPLY_H

#include "semantics/refute/cases.h"
#include "semantics/refute/generate.h"
#include "semantics/refute/pool.h"

struct Cases {
  Palette palette;
  const Property *property;
  size_t width; /* of a row of values: the number of symbols, and one to spare */
  Generator *generator;
  Search *search; /* records proofs */
  Search *probe;  /* does not */
  Ctor missing;   /* 0, or a production for lack of whose meaning a question was undecided */
  bool (*fails)(void *context, const Term *values); /* as in Hunt */
  void *context;
  bool *used;         /* by rule */
  uint32_t *stalls;   /* by premise: how often asking for one more answer was undecided */
  bool guesses_count; /* candidates that differ only in their outputs have given different cases */
  WordMap debts;      /* see cases_ask */
  bool thorough;      /* every question gets the longest look that it needs */
  Traits traits;
  const Term *reached; /* the candidate in hand, if it met the premises that are run backwards */
  VEC(const Rule *) rules; /* that its proofs have used */
  Terms met;               /* rows: the cases that it gave */
  size_t handed;           /* of those */
  WordMap tried, seen;     /* the hashes of candidates and of cases */
  size_t failures;         /* attempts since the last new case */

  Arena small_arena; /* the enumeration */
  Terms small;
  size_t next_small;
  int small_size; /* negative once it is over */

  Pool pool;
  Parts parts, donor;
};

/* A row in the turn's arena. */
Term *cases_row(Cases *cases, const Term *values);
/* Releases the turn's terms and the search's answers. */
void cases_begin_turn(Cases *cases);
/* Changes the generated symbols of the row at random, and fills any holes with about `size` rules.
 */
bool cases_vary(Cases *cases, Term *values, const Term *donor, int size);

/* The same, with changes that are likely to make the row smaller. */
bool cases_reduce(Cases *cases, Term *values);

/* meet.c */

/* The first answer to a clause over the property's symbols. */
Verdict cases_ask(Cases *cases, const Clause *clause, const Term *values, Answer *answer);
/* Sets `met` to the cases that follow from the values of the generated symbols. */
void cases_meet(Cases *cases, const Term *values);
/* Whether the conclusion holds. */
Verdict cases_judge(Cases *cases, const Term *values);

/* shrink.c: returns the number of steps. `witness` and its terms are in `arena`. */
size_t cases_shrink(Cases *cases, Arena *arena, Term *witness,
                    const volatile sig_atomic_t *interrupt);

#endif
