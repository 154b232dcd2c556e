#include "semantics/walk.h"

#include <string.h>

/* The query's unknowns or, if the outputs have another form, the judgement's arguments. */
static Bindings describe(const RunPlan *plan, const Term *state, const Term *outputs) {
  Trial *trial = plan->trial;
  Term *values = ARENA_ARRAY(&trial->arena, Term, trial->query->clause->metas.count + 1);
  const Term none[JUDGEMENT_MAX_ARITY] = {0};
  if (run_read_state(plan, state, outputs ? outputs : none, values))
    return trial_bindings(trial, values);
  Bindings bindings = {0};
  for (size_t arg = 0; arg < plan->arity; arg++)
    if (outputs ? plan->patterns[arg] : state[arg])
      ARENA_PUSH(&trial->arena, bindings,
                 run_argument(plan, arg, outputs ? outputs[arg] : state[arg]));
  return bindings;
}

bool walk_begin(Walk *walk, Trial *trial) {
  *walk = (Walk){0};
  trial->options.record = true;
  trial_start(trial);
  RunPlan *plan = &walk->plan;
  if (!run_plan(plan, trial))
    return false;
  trial->stepwise = !plan->big_step;
  if (trial->stepwise)
    ARENA_PUSH(&trial->arena, walk->path,
               (Stop){.state = plan->start, .shown = describe(plan, plan->start, NULL)});
  return true;
}

/* As in a run, constraints on the unknowns of a state cannot be carried to the next step. */
static bool is_constrained(Walk *walk, const Stop *stop, const Answer *answer) {
  if (!answer->constraints || term_ctor(answer->constraints) != CTOR_CONS)
    return false;
  for (size_t arg = 0; arg < walk->plan.arity; arg++) {
    if (stop->state[arg] && !term_is_ground(stop->state[arg])) {
      walk->plan.trial->ending = ENDING_DOUBT;
      walk->plan.trial->doubt = (Doubt){DOUBT_GOAL, term_arg(answer->constraints, 0)};
      return true;
    }
  }
  return false;
}

static bool add_choice(Walk *walk, const Answer *answer) {
  const RunPlan *plan = &walk->plan;
  Trial *trial = plan->trial;
  Stop stop = {.state = ARENA_ARRAY(&trial->arena, Term, plan->arity + 1)};
  memcpy(stop.state, VEC_LAST(walk->path).state, plan->arity * sizeof(Term));
  if (!trial_check(trial, &trial->arena, answer, &stop.step))
    return false;
  stop.last = !run_feed(plan, answer->values, stop.state);
  if (is_constrained(walk, &stop, answer))
    return false;
  stop.shown = describe(plan, stop.state, answer->values);
  ARENA_PUSH(&trial->arena, walk->choices, stop);
  return true;
}

/* As in a run, the step stays the last question, for an explanation to ask again. */
static void come_to_rest(Walk *walk, const Term *state) {
  Trial *trial = walk->plan.trial;
  trial->ending = run_classify(&walk->plan, state, &trial->label);
  if (trial->ending != ENDING_DOUBT) {
    trial->asked = walk->plan.step;
    trial->given = state;
  }
}

bool walk_look(Walk *walk, size_t most) {
  Trial *trial = walk->plan.trial;
  const Stop *here = &VEC_LAST(walk->path);
  trial->steps = walk->path.count - 1;
  trial->ending = ENDING_DERIVED;
  walk->choices.count = 0;
  if (here->last) {
    trial->ending = walk->plan.tests.count ? ENDING_STUCK : ENDING_NORMAL;
    return false;
  }
  Answer answer;
  Verdict verdict = trial_ask(trial, walk->plan.step, here->state, &answer);
  if (verdict == VERDICT_NO)
    come_to_rest(walk, here->state);
  while (verdict == VERDICT_YES && add_choice(walk, &answer) && walk->choices.count < most)
    verdict = search_next(trial->search, &answer);
  walk->more = verdict != VERDICT_NO;
  return walk->choices.count > 0;
}

void walk_take(Walk *walk, size_t choice) {
  ARENA_PUSH(&walk->plan.trial->arena, walk->path, walk->choices.items[choice]);
  walk->choices.count = 0;
}
