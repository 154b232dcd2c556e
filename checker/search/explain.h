/* Why a question has no answer: the chain of failed goals, from it down to the one that matters. */
#ifndef HENCE_SEARCH_EXPLAIN_H
#define HENCE_SEARCH_EXPLAIN_H

#include "checker/search/search.h"
#include "checker/search/trace.h"

/* The goal at which one attempt failed. The next link is the attempt that got furthest with it. */
typedef struct Link {
  const Attempt *attempt;
  const Goal *goal;
  const Judgement *judgement; /* NULL unless the goal is a call */
  Term term;                  /* the goal as it then stood */
  const Term *values;         /* the attempt's, with unknowns where it had none */
  TracedCall *tried;          /* NULL unless the goal is a call that had no derivation at all */
} Link;

/* Lives until explanation_free. */
typedef struct Explanation {
  Engine *engine;
  VEC(Link) links; /* empty if the search could not be repeated in time */
  /* If `found` is not 0, the goal of link `mismatch` holds with other values for these arguments.
   */
  size_t mismatch;
  uint64_t outputs;
  Term found;
  WordMap names; /* unknown to the Name of the metavariable that it stands for, with a `?` */
  Search *asker; /* for further questions */
  VEC(Search *) searches;
  size_t visits;
  Arena arena;
} Explanation;

/* Searches again, more slowly. `options` are those of the search that failed. */
void explain(Explanation *explanation, Engine *engine, const SearchOptions *options,
             const Search *failed, const Clause *clause, const Term *given);
/* Whether the attempt failed at a goal, rather than by not fitting what was asked. */
bool explain_is_candidate(const Attempt *attempt);
/* An argument of the clause's conclusion, as its rule writes it. */
Term explain_pattern(const Clause *clause, size_t arg);
/* For a candidate. */
Link explain_link(Explanation *explanation, const Attempt *attempt);
void explanation_free(Explanation *explanation);

#endif
