/* Finding derivations. */
#ifndef HENCE_SEARCH_SEARCH_H
#define HENCE_SEARCH_SEARCH_H

#include "checker/kernel/kernel.h"
#include "checker/system/system.h"

#include <signal.h>

typedef enum Verdict { VERDICT_YES, VERDICT_NO, VERDICT_UNDECIDED } Verdict;

/* The compiled rules of a system, made as each mode is first needed. Searches share it. */
typedef struct Engine Engine;
Engine *engine_new(const System *system);
void engine_free(Engine *engine);
/* The solver that the engine's searches use. */
struct Solver *engine_solver(Engine *engine);
/* The order, as indices into its goals, in which the clause runs when the arguments `ground` (as
 * bits) are given. `order` has room for every goal. */
void engine_goal_order(Engine *engine, const Clause *clause, uint64_t ground, size_t *order);

/* Zero gives each its default. */
typedef struct SearchOptions {
  bool record; /* build proofs */
  /* With `record`, unless 0: once a proof is very large, its parts above so many levels may be
   * checked at once and replaced by lemmas. With 1, which draws no tree, it need not be large. */
  size_t kept_levels;
  bool trace;     /* instead, keep what was tried: see trace.h */
  double seconds; /* for the life of the search, or since search_restart_clock */
  size_t memory;  /* bytes */
  uint64_t calls; /* for each question; by default only time limits them */
  size_t depth;   /* of calls; by default it grows as needed */
  size_t text; /* bytes in the question: a long one may backtrack longer before that is suspect */
  const Term *parameters;
  const volatile sig_atomic_t *interrupt; /* stops the search when it is non-zero */
} SearchOptions;

typedef enum DoubtKind {
  DOUBT_NONE,
  DOUBT_TIME,
  DOUBT_MEMORY,
  DOUBT_CALLS,
  DOUBT_INTERRUPTED,
  DOUBT_GROWTH,  /* `goal` kept growing, or nesting */
  DOUBT_GOAL,    /* `goal`, a primitive or negation, could not be decided: PRIM_MISSING, Z3's
                    "unknown", a function of an unknown */
  DOUBT_BAD_RULE /* the judgement of `goal` has a rule that did not load */
} DoubtKind;

/* Why a search was undecided. */
typedef struct Doubt {
  DoubtKind kind;
  Term goal; /* may be 0; for a spent budget, the goal that kept growing if there was one */
} Doubt;

/* All resolved. Its terms stay valid until search_reclaim or search_free. */
typedef struct Answer {
  const Term *values; /* of the clause's metavariables */
  Term constraints;   /* a list of the goals that still wait */
  Term model;         /* a list of (variable, value) tuples that satisfies the solver's goals */
  Term proof;         /* 0 unless recorded */
} Answer;

typedef struct Search Search;
Search *search_new(Engine *engine, const SearchOptions *options);
void search_free(Search *search);
void search_restart_clock(Search *search);
/* Changes those two options for the questions to come. */
void search_limit(Search *search, uint64_t calls, size_t depth);

/* Asks whether the goals of a clause hold; its head plays no part. `given`, unless NULL, has a
 * value or 0 for each metavariable; variables in those values are copied, not bound. A clause is
 * compiled once for each search, by its address, so it must not change or be replaced while the
 * search lives. */
void search_ask(Search *search, const Clause *clause, const Term *given);
/* Right after search_ask, for a question that `earlier` has just decided: leaves out the rounds
 * that did not help it. */
void search_follow(Search *search, const Search *earlier);
/* The clause whose one goal is the judgement, with a metavariable for each argument. */
const Clause *search_calling(Search *search, const Judgement *judgement);
/* The next answer that differs from the earlier ones. VERDICT_NO when there are certainly no more.
 */
Verdict search_next(Search *search, Answer *answer);
Doubt search_doubt(const Search *search);
/* The calls made and choices taken up so far: a measure of work that no clock disturbs. */
uint64_t search_work(const Search *search);
struct Trace *search_trace(Search *search);
/* Passes a recorded answer to the question last asked through the kernel. */
const Checked *search_check(Search *search, Arena *arena, const Answer *answer, Diags *diags);

/* One step of a run, without the cost of a question. */
typedef struct Step {
  const Judgement *judgement;
  Term args[JUDGEMENT_MAX_ARITY]; /* ground inputs; 0 for an output, which a step fills in */
  bool probe;  /* whether to look for a second, different step; cleared if that cannot be decided */
  bool forked; /* there was one */
  Answer answer; /* search_check takes it */
} Step;
Verdict search_step(Search *search, Step *step);
/* After a search_step with ground results: takes up to `most` further steps at full
 * speed, and returns how many. `state` has the inputs, and 0 for each output; after each step,
 * output i becomes argument target[i]. step->args get the outputs of the last one. It stops before
 * any step that is not found at once, and looks for no second step. Recorded steps pass the
 * kernel, and are not kept. */
size_t search_stride(Search *search, Step *step, Term *state, const uint8_t *target, size_t most);
/* Frees the terms of earlier questions, if enough have piled up. The `roots` are kept and updated.
 */
void search_reclaim(Search *search, Term *roots, size_t count);
/* For terms that should live as long as answers do. */
Arena *search_arena(Search *search);

#endif
