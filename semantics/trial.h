/* One query put to a system, by `derive` or by `run`, and what came of it. */
#ifndef HENCE_SEMANTICS_TRIAL_H
#define HENCE_SEMANTICS_TRIAL_H

#include "checker/render/render.h"
#include "checker/system/query.h"

typedef enum Ending {
  ENDING_DERIVED,
  ENDING_UNDERIVABLE, /* in a run: a formula before the step */
  ENDING_VALUE,
  ENDING_NORMAL, /* no rule applies, and the system does not say what a value is */
  ENDING_STUCK,
  ENDING_CYCLE,
  ENDING_OUT_OF_STEPS,
  ENDING_TOO_MANY, /* the answers outgrew what can be shown */
  ENDING_DOUBT,
  ENDING_ERROR /* see the diagnostics */
} Ending;

typedef VEC(RenderBinding) Bindings;

/* Sees each state of a run, with the checked step that led to it; the first has none. The terms
 * live only through the call. */
typedef void TrialWatcher(void *context, const Bindings *state, const Derivation *step);

/* Set the first group of fields and zero the rest. Results live until trial_free. */
typedef struct Trial {
  System *system;
  Engine *engine;
  Query *query;
  bool program;          /* the query is the system's own, so its `show` line applies */
  SearchOptions options; /* with `record`, every derivation is built and passed to the kernel */
  size_t levels;         /* of a tree; 0 for all */
  bool abridge;          /* cuts a tree that is too large to read */
  const char *dump_smt;  /* NULL, or the folder for the obligations of what is checked */
  bool track_rules;      /* fills in `used` */
  uint64_t most_answers; /* 0 for one; TRIAL_ALL for all */
  bool limited;          /* a run stops after `most_steps` */
  uint64_t most_steps;
  bool through_cycles;   /* and not when a state comes back */
  bool steps_unshown;    /* despite `record`, small steps are not recorded */
  TrialWatcher *watcher; /* may be NULL; needs `record` */
  void *context;

  Ending ending;
  const char *label;         /* ENDING_VALUE: what the system calls it, or NULL */
  VEC(RenderAnswer) answers; /* a run that started has one, for the state that it ended on */
  bool stepwise;             /* a step was repeated, rather than derived once */
  uint64_t steps;
  uint64_t fork;     /* the first step, from 1, that was seen to have an alternative; or 0 */
  uint64_t repeated; /* ENDING_CYCLE: the last state was also reached after this many steps */
  Doubt doubt;
  /* The last question, as search_ask takes it: the one that had no answer, or was undecided. */
  const Clause *asked;
  const Term *given;
  bool *used; /* by Rule.index: whether a checked derivation used the rule */
  Search *search;
  Diags diags;
  Arena arena;
} Trial;

#define TRIAL_ALL UINT64_MAX

void trial_derive(Trial *trial);
/* Frees the results, not the system, engine or query. */
void trial_free(Trial *trial);
/* VERDICT_UNDECIDED for ENDING_ERROR. */
Verdict trial_verdict(const Trial *trial);
/* A few words, such as "not derivable" or "stuck". */
const char *trial_outcome(const Trial *trial);
/* Whether the query can reach a judgement that has a bad rule. */
bool trial_meets_bad_rule(const Trial *trial);

/* For those who conduct trials. */

void trial_start(Trial *trial);
/* The first answer to the clause, which becomes the question last asked. If that is undecided, so
 * is the trial. */
Verdict trial_ask(Trial *trial, const Clause *clause, const Term *given, Answer *answer);
/* Ends the trial with the search's doubt. */
void trial_doubt(Trial *trial);
/* Sets *tree, to NULL unless proofs are recorded. False, ending the trial, if the kernel objects.
 */
bool trial_check(Trial *trial, Arena *arena, const Answer *answer, const Derivation **tree);
RenderBinding trial_binding(const Unknown *unknown, Term value);
/* The query's unknowns that have a value among those of its metavariables. */
Bindings trial_bindings(Trial *trial, const Term *values);
/* Applies the system's `show` line for the command, if the trial is of a program. */
void trial_show(Trial *trial, const char *command);
/* Reports mistakes in the `show` lines. */
void trial_check_show_lines(System *system, Diags *diags);

#endif
