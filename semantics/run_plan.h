/* How a query is run: what is derived first, and where a step's outputs go. */
#ifndef HENCE_SEMANTICS_RUN_PLAN_H
#define HENCE_SEMANTICS_RUN_PLAN_H

#include "semantics/trial.h"

enum { SLOT_WHOLE = -1 };

/* An argument of the step, or one part of an argument that is a configuration such as `<t,s>`. */
typedef struct Slot {
  size_t arg;
  int part;
  Ctor within; /* the configuration's constructor */
  const Element *element;
} Slot;
typedef VEC(Slot) Slots;

typedef struct Feed {
  Slot from, to;
} Feed;

/* Holds when the state is a value. */
typedef struct ValueTest {
  const Clause *clause;
  Slot *slots; /* by metavariable; those with no element are not given */
  const char *label;
} ValueTest;
typedef VEC(ValueTest) ValueTests;

/* A state is an array of the step's arguments: the inputs, and 0 for each output. */
typedef struct RunPlan {
  Trial *trial;
  const Judgement *judgement;
  size_t arity;
  Term *values;   /* of the query's metavariables, before the first step; 0 where unknown */
  Term *patterns; /* the outputs as the query writes them; 0 for an input */
  Term *start;
  VEC(Feed) feeds;
  bool has_parts; /* some configuration is taken apart */
  bool big_step;
  bool reflexive;     /* a rule gives any state back as it is */
  const Clause *last; /* the query's last formula, over the query's metavariables */
  const Clause *step; /* one call, whose metavariable i is argument i */
  ValueTests tests;
} RunPlan;

/* Derives what comes before the step. False if the trial has ended. Lives in the trial's arena. */
bool run_plan(RunPlan *plan, Trial *trial);
/* A clause of one call, whose metavariable i is argument i. */
Clause *run_call_clause(Arena *arena, const Judgement *judgement);
/* The argument under the judgement's own name for it. */
RenderBinding run_argument(const RunPlan *plan, size_t arg, Term value);

/* 0 if the configuration has another form. */
static inline Term run_slot(const Term *args, Slot slot) {
  Term t = args[slot.arg];
  if (!t || slot.part == SLOT_WHOLE)
    return t;
  return term_ctor(t) == slot.within ? term_arg(t, (size_t)slot.part) : 0;
}

bool run_feed_parts(const RunPlan *plan, const Term *args, Term *state);
/* Feeds the outputs in `args` to the inputs of `state`. False if they do not have the form. */
static inline bool run_feed(const RunPlan *plan, const Term *args, Term *state) {
  if (plan->has_parts)
    return run_feed_parts(plan, args, state);
  for (size_t i = 0; i < plan->feeds.count; i++)
    state[plan->feeds.items[i].to.arg] = args[plan->feeds.items[i].from.arg];
  return true;
}

/* Sets the output unknowns in `values`, from a state and the step that led to it. False if the
 * state does not have the form that the query asks for. */
bool run_read_state(const RunPlan *plan, const Term *state, const Term *outputs, Term *values);

/* run_value.c */

/* From the `value` lines, or else from the grammar. False, with diagnostics, after a bad line. */
bool run_find_values(RunPlan *plan);
/* How a run that cannot go on from `args` ends. It asks questions through the trial. */
Ending run_classify(const RunPlan *plan, const Term *args, const char **label);

#endif
