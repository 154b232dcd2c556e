#include "semantics/run.h"

#include "checker/system/directive.h"
#include "checker/term/binder.h"
#include "semantics/run_plan.h"

#include <string.h>

/* Looking for a second step, or for a state seen before, can cost as much as a step does. So every
 * step is examined at first, and later only one in STRIDE, a prime. */
enum { EXAMINED_STEPS = 10000, STRIDE = 251 };
enum { RUN_SECONDS = 25 };

typedef struct Runner {
  RunPlan plan;
  Trial *trial;
  /* One array, which is all that survives reclaiming: the state, the outputs of the last step, and
   * a landmark. The landmark is an earlier state, moved whenever the number of steps has doubled,
   * so a run that cycles comes back to it (Brent's method). */
  Term *state, *outputs, *landmark;
  uint64_t landmark_steps;
  Step step;
  Arena scratch; /* the derivation of one step */
} Runner;

const char *run_refusal(const System *system) {
  const Directive *line = directive_last(system, "run");
  if (!line || !directive_word_is(line, 0, "none"))
    return NULL;
  return line->words.count > 1 ? line->words.items[1].text : "it has no operational semantics";
}

/* The outputs of the step as the query names them or, if they have another form, as the judgement
 * does. `earlier` adds the unknowns of the formulas before the step. */
static Bindings describe_state(const Runner *runner, Arena *arena, bool earlier) {
  const RunPlan *plan = &runner->plan;
  const Query *query = runner->trial->query;
  Term *values = ARENA_ARRAY(arena, Term, query->clause->metas.count + 1);
  bool matches = run_read_state(plan, runner->state, runner->outputs, values);
  Bindings bindings = {0};
  for (size_t i = 0; i < query->unknowns.count; i++) {
    const Unknown *unknown = &query->unknowns.items[i];
    Term value = matches ? values[unknown->meta] : 0;
    value = value || !earlier ? value : plan->values[unknown->meta];
    if (value)
      ARENA_PUSH(arena, bindings, trial_binding(unknown, value));
  }
  const Term *args = runner->trial->steps ? runner->outputs : runner->state;
  for (size_t arg = 0; !matches && arg < plan->arity; arg++) {

    if (args[arg])
      ARENA_PUSH(arena, bindings, run_argument(plan, arg, args[arg]));
  }
  return bindings;
}

static void show_watcher(Runner *runner, const Derivation *step) {
  if (runner->trial->watcher) {
    Bindings state = describe_state(runner, &runner->scratch, false);
    runner->trial->watcher(runner->trial->context, &state, step);
  }
  arena_rewind(&runner->scratch, 0);
}

/* A state with unknowns in it takes a full question. */
static Verdict open_step(Runner *runner) {
  Step *step = &runner->step;
  Verdict verdict = trial_ask(runner->trial, runner->plan.step, runner->state, &step->answer);
  if (verdict == VERDICT_YES)
    memcpy(step->args, step->answer.values, runner->plan.arity * sizeof(Term));
  return verdict;
}

/* Hashes are cached, so they cost only what the steps have built; a comparison may walk it all. */
static bool is_same_term(const Signature *signature, Term a, Term b) {
  return a == b ||
         (binder_hash(signature, a) == binder_hash(signature, b) && binder_equal(signature, a, b));
}

static bool is_same_state(const Runner *runner, const Term *other) {
  for (size_t arg = 0; arg < runner->plan.arity; arg++)
    if (!is_same_term(runner->trial->system->signature, runner->state[arg], other[arg]))
      return false;
  return true;
}

/* In a reflexive relation, such as a closure, the step that changes nothing does not count. */
static Verdict proper_step(Runner *runner) {
  Step *step = &runner->step;
  Verdict verdict = open_step(runner);
  for (; verdict == VERDICT_YES; verdict = search_next(runner->trial->search, &step->answer)) {
    Term next[JUDGEMENT_MAX_ARITY];
    memcpy(step->args, step->answer.values, runner->plan.arity * sizeof(Term));
    memcpy(next, runner->state, runner->plan.arity * sizeof(Term));
    if (!run_feed(&runner->plan, step->args, next) || !is_same_state(runner, next))
      break;
  }
  return verdict;
}

static bool is_ground(const Runner *runner) {
  for (size_t arg = 0; arg < runner->plan.arity; arg++)
    if (runner->state[arg] && !term_is_ground(runner->state[arg]))
      return false;
  return true;
}

static Verdict find_step(Runner *runner, bool probe) {
  Step *step = &runner->step;
  memcpy(step->args, runner->state, runner->plan.arity * sizeof(Term));
  step->probe = probe;
  step->forked = false;
  Verdict verdict = runner->plan.reflexive ? proper_step(runner)
                    : is_ground(runner)    ? search_step(runner->trial->search, step)
                                           : open_step(runner);
  if (verdict == VERDICT_UNDECIDED)
    trial_doubt(runner->trial);
  return verdict;
}

/* Constraints on the unknowns of a state are not carried to the next step, so a run that went on
 * could take steps that they forbid. */
static bool leaves_constraints(Runner *runner) {
  Term constraints = runner->step.answer.constraints;
  if (!constraints || term_ctor(constraints) != CTOR_CONS || is_ground(runner))
    return false;
  runner->trial->ending = ENDING_DOUBT;
  runner->trial->doubt = (Doubt){DOUBT_GOAL, term_arg(constraints, 0)};
  return true;
}

static bool has_come_back(Runner *runner) {
  Trial *trial = runner->trial;
  bool same = is_same_state(runner, runner->landmark);
  if (same) {
    trial->ending = ENDING_CYCLE;
    trial->repeated = runner->landmark_steps;
  } else if (trial->steps >= 2 * runner->landmark_steps) {
    memcpy(runner->landmark, runner->state, runner->plan.arity * sizeof(Term));
    runner->landmark_steps = trial->steps;
  }
  return same;
}

/* The steps that were tried stay the trial's last question, unless a test for values is undecided.
 */
static void come_to_rest(Runner *runner, const Term *args) {
  Trial *trial = runner->trial;
  const Clause *asked = trial->asked;
  const Term *given = trial->given;
  trial->ending = run_classify(&runner->plan, args, &trial->label);
  if (trial->ending != ENDING_DOUBT) {
    trial->asked = asked;
    trial->given = given;
  }
}

static void keep_outputs(Runner *runner) {
  for (size_t arg = 0; arg < runner->plan.arity; arg++)
    runner->outputs[arg] = runner->plan.patterns[arg] ? runner->step.args[arg] : 0;
}

/* Leaves the steps up to the next that is examined to the search, which takes them faster. */
static void stride(Runner *runner) {
  Trial *trial = runner->trial;
  const RunPlan *plan = &runner->plan;
  uint64_t most = (STRIDE - trial->steps % STRIDE) % STRIDE;
  if (trial->limited && most > trial->most_steps - trial->steps)
    most = trial->most_steps - trial->steps;
  if (trial->steps < EXAMINED_STEPS || trial->watcher || trial->track_rules || trial->dump_smt ||
      plan->has_parts || plan->reflexive || !is_ground(runner))
    return;
  uint8_t target[JUDGEMENT_MAX_ARITY];
  for (size_t arg = 0; arg < plan->arity; arg++)
    target[arg] = (uint8_t)arg;
  for (size_t i = 0; i < plan->feeds.count; i++)
    target[plan->feeds.items[i].from.arg] = (uint8_t)plan->feeds.items[i].to.arg;
  size_t taken = search_stride(trial->search, &runner->step, runner->state, target, most);
  trial->steps += taken;
  if (taken)
    keep_outputs(runner);
}

/* False when the run has ended. */
static bool advance(Runner *runner, bool examine) {
  Trial *trial = runner->trial;
  const RunPlan *plan = &runner->plan;
  Verdict verdict = find_step(runner, !trial->fork && (examine || trial->watcher));
  if (verdict == VERDICT_NO)
    come_to_rest(runner, runner->state);
  if (verdict != VERDICT_YES)
    return false;
  if (trial->limited && trial->steps == trial->most_steps) {
    trial->ending = ENDING_OUT_OF_STEPS;
    return false;
  }
  const Derivation *tree = NULL;
  if (trial->options.record && !trial_check(trial, &runner->scratch, &runner->step.answer, &tree))
    return false;
  trial->steps++;
  if (runner->step.forked)
    trial->fork = trial->steps;
  keep_outputs(runner);
  bool fed = run_feed(plan, runner->outputs, runner->state);
  if (trial->options.record)
    show_watcher(runner, tree);
  if (!fed) /* the output is no state, so nothing steps from it */
    trial->ending = plan->tests.count ? ENDING_STUCK : ENDING_NORMAL;
  return fed && !leaves_constraints(runner) &&
         !(examine && !trial->through_cycles && has_come_back(runner));
}

static void repeat_steps(Runner *runner) {
  Trial *trial = runner->trial;
  size_t arity = runner->plan.arity;
  runner->state = ARENA_ARRAY(&trial->arena, Term, 3 * arity);
  runner->outputs = runner->state + arity;
  runner->landmark = runner->outputs + arity;
  memcpy(runner->state, runner->plan.start, arity * sizeof(Term));
  memcpy(runner->landmark, runner->state, arity * sizeof(Term));
  runner->step.judgement = runner->plan.judgement;
  trial->stepwise = true;
  trial->asked = runner->plan.step;
  trial->given = runner->state;
  show_watcher(runner, NULL);
  while (advance(runner, trial->steps < EXAMINED_STEPS || trial->steps % STRIDE == 0)) {
    stride(runner);
    search_reclaim(trial->search, runner->state, 3 * arity);
  }
  Bindings bindings = describe_state(runner, &trial->arena, true);
  ARENA_PUSH(&trial->arena, trial->answers,
             (RenderAnswer){.bindings = bindings.items, .count = bindings.count});
}

static void derive_once(Runner *runner) {
  Trial *trial = runner->trial;
  Answer answer;
  const Derivation *tree;
  Verdict verdict = trial_ask(trial, runner->plan.last, runner->plan.values, &answer);
  if (verdict == VERDICT_NO)
    trial->ending = ENDING_STUCK;
  if (verdict != VERDICT_YES || !trial_check(trial, &trial->arena, &answer, &tree))
    return;
  trial->steps = 1;
  Bindings bindings = trial_bindings(trial, answer.values);
  ARENA_PUSH(
      &trial->arena, trial->answers,
      (RenderAnswer){bindings.items, bindings.count, answer.constraints, answer.model, tree});
  Term call = term_instantiate(&trial->arena, trial->query->goal, answer.values);
  come_to_rest(runner, term_node(call)->args);
}

/* A search records for all its life. The plan has no terms of the old one. */
static void stop_recording(Trial *trial) {
  trial->options.record = false;
  search_free(trial->search);
  trial->search = search_new(trial->engine, &trial->options);
}

void trial_run(Trial *trial) {
  if (trial->options.seconds <= 0)
    trial->options.seconds = RUN_SECONDS;
  trial_start(trial);
  Runner runner = {.trial = trial};
  if (!run_plan(&runner.plan, trial))
    return;
  if (runner.plan.big_step) {
    derive_once(&runner);
  } else {
    if (trial->steps_unshown && trial->options.record)
      stop_recording(trial);
    repeat_steps(&runner);
  }
  arena_free(&runner.scratch);
  trial_show(trial, "run");
}
