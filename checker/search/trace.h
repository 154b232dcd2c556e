/* What a search tried, kept so that its failure can be explained. Only the first visit to each goal
 * of a rule is followed, so a trace costs no more than the search. */
#ifndef HENCE_SEARCH_TRACE_H
#define HENCE_SEARCH_TRACE_H

#include "checker/search/store.h"
#include "checker/system/clause.h"

typedef struct TracedCall TracedCall;

typedef enum Progress {
  PROGRESS_NONE,     /* no goal was reached */
  PROGRESS_REACHED,  /* the furthest goal never held */
  PROGRESS_RETURNED, /* it was derived, but with other outputs than the rule wants */
  PROGRESS_PASSED    /* it held: the conclusion did not fit, or the caller rejected it */
} Progress;

/* One clause whose ground inputs matched a call. */
typedef struct Attempt {
  const Clause *clause;
  bool loops;
  Progress progress;
  size_t moves;        /* how many goals were reached */
  size_t goal;         /* the furthest of them */
  Term *values;        /* of the metavariables when it was reached; 0 for one that had none */
  uint64_t reached[4]; /* the goals before it, as bits */
  TracedCall *call;    /* what that goal tried in turn, if it is a call */
  size_t work;         /* calls of written judgements before it */
  size_t score;
  size_t began;
  struct Attempt *next;
} Attempt;

/* How much the search had piled up. */
typedef struct TraceMark {
  size_t choices, tables, cuts;
} TraceMark;

struct TracedCall {
  Attempt *first, *last;
  TracedCall *same; /* the call that filled the table which this one read */
  size_t score;
  size_t visit; /* for whoever walks the trace */
  /* As they were when it was made. */
  TraceMark mark;
  size_t position, calls, floor;
};

/* Empty when zeroed. */
typedef struct Trace {
  Arena arena;
  VEC(TracedCall *) calls; /* oldest first */
  TracedCall *root;        /* has the query's one attempt */
  size_t work;
} Trace;

TracedCall *trace_call(Trace *trace);
/* These take NULL, and then give NULL, where the trace does not follow. */
Attempt *trace_attempt(Trace *trace, TracedCall *call, const Clause *clause, bool loops);
TracedCall *trace_reach(Trace *trace, Store *store, Attempt *attempt, size_t move, size_t goal,
                        const Term *values, TraceMark mark);
/* For a call that has returned. What it tried explains nothing, and is released unless the search
 * can come back to it. */
void trace_return(Trace *trace, Store *store, const Attempt *attempt, TracedCall *call,
                  TraceMark mark);
void trace_progress(Attempt *attempt, size_t move, Progress progress);
/* Gives each attempt and call its score: how far it got, in the rules above it too. */
void trace_score(Trace *trace);
void trace_free(Trace *trace);

#endif
