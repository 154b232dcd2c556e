#include "semantics/trial.h"

#include "checker/kernel/proof.h"
#include "checker/term/arith.h"
#include "checker/term/binder.h"
#include "solver/solver.h"

#include <errno.h>
#include <string.h>

/* Endless answers must stop while they can still be printed: this bounds the nodes of their terms,
 * times the nodes of their trees. */
static const double MOST_ANSWER_WEIGHT = 1e7;

void trial_start(Trial *trial) {
  trial->options.parameters = trial->query->parameters;
  trial->options.text = trial->query->span.end - trial->query->span.start;
  trial->search = search_new(trial->engine, &trial->options);
  trial->used = ARENA_ARRAY(&trial->arena, bool, trial->system->rules.count + 1);
}

void trial_free(Trial *trial) {
  if (trial->search)
    search_free(trial->search);
  diags_free(&trial->diags);
  arena_free(&trial->arena);
}

void trial_doubt(Trial *trial) {
  trial->ending = ENDING_DOUBT;
  trial->doubt = search_doubt(trial->search);
}

Verdict trial_ask(Trial *trial, const Clause *clause, const Term *given, Answer *answer) {
  trial->asked = clause;
  trial->given = given;
  search_ask(trial->search, clause, given);
  Verdict verdict = search_next(trial->search, answer);
  if (verdict == VERDICT_UNDECIDED)
    trial_doubt(trial);
  return verdict;
}

/* Walks the proof, not the tree, which leaves out what is below a side condition. */
static void note_rules(Trial *trial, Term proof) {
  Terms pending = {0};
  WordMap seen = {0};
  for (VEC_PUSH(pending, proof); pending.count;) {
    proof = VEC_POP(pending);
    const Clause *clause = proof_clause(proof);
    if (!clause || wordmap_get(&seen, proof))
      continue;
    wordmap_put(&seen, proof, 1);
    if (clause->rule && clause->rule->clause == clause)
      trial->used[clause->rule->index] = true;
    for (size_t i = 1 + clause->metas.count; i < term_arity(proof); i++)
      VEC_PUSH(pending, term_arg(proof, i));
  }
  VEC_FREE(pending);
  wordmap_free(&seen);
}

static bool set_dumping(Trial *trial, bool on) {
  if (!trial->dump_smt || solver_dump_to(engine_solver(trial->engine), on ? trial->dump_smt : NULL))
    return true;
  diag_error(&trial->diags, (Span){0}, "cannot write in %s: %s", trial->dump_smt, strerror(errno));
  trial->ending = ENDING_ERROR;
  return false;
}

bool trial_check(Trial *trial, Arena *arena, const Answer *answer, const Derivation **tree) {
  *tree = NULL;
  if (!trial->options.record)
    return true;
  if (!set_dumping(trial, true))
    return false;
  const Checked *checked = search_check(trial->search, arena, answer, &trial->diags);
  if (trial->dump_smt)
    arith_dump_constraints(&(World){trial->system->signature, NULL, engine_solver(trial->engine)},
                           answer->constraints);
  if (!set_dumping(trial, false))
    return false;
  if (!checked) {
    trial->ending = ENDING_DOUBT;
    trial->doubt = (Doubt){DOUBT_NONE, 0};
    return false;
  }
  if (trial->track_rules)
    note_rules(trial, checked_proof(checked));
  *tree = derivation_base(arena, checked, trial->levels, trial->abridge);
  return true;
}

RenderBinding trial_binding(const Unknown *unknown, Term value) {
  return (RenderBinding){
      .name = unknown->name, .sort = unknown->sort, .value = value, .list = unknown->list};
}

Bindings trial_bindings(Trial *trial, const Term *values) {
  Bindings bindings = {0};
  for (size_t i = 0; i < trial->query->unknowns.count; i++) {
    const Unknown *unknown = &trial->query->unknowns.items[i];
    if (values[unknown->meta])
      ARENA_PUSH(&trial->arena, bindings, trial_binding(unknown, values[unknown->meta]));
  }
  return bindings;
}

static double weight(const Trial *trial, const RenderAnswer *answer) {
  double nodes = 16;
  for (size_t i = 0; i < answer->count; i++)
    nodes += (double)binder_size(trial->system->signature, answer->bindings[i].value);
  return nodes * (answer->derivation ? (double)answer->derivation->size : 1);
}

static bool keep_answer(Trial *trial, const Answer *answer) {
  const Derivation *tree;
  if (!trial_check(trial, &trial->arena, answer, &tree))
    return false;
  Bindings bindings = trial_bindings(trial, answer->values);
  ARENA_PUSH(&trial->arena, trial->answers,
             (RenderAnswer){.bindings = bindings.items,
                            .count = bindings.count,
                            .constraints = answer->constraints,
                            .model = answer->model,
                            .derivation = tree});
  return true;
}

void trial_derive(Trial *trial) {
  trial_start(trial);
  Answer answer;
  double total = 0;
  Verdict verdict = trial_ask(trial, trial->query->clause, NULL, &answer);
  trial->ending = verdict == VERDICT_NO ? ENDING_UNDERIVABLE : ENDING_DERIVED;
  while (verdict == VERDICT_YES && keep_answer(trial, &answer) &&
         trial->answers.count < trial->most_answers) {
    if (trial->most_answers == TRIAL_ALL && trial->answers.count > 1)
      total += weight(trial, &VEC_LAST(trial->answers));
    if (total > MOST_ANSWER_WEIGHT) {
      trial->ending = ENDING_TOO_MANY;
      break;
    }
    verdict = search_next(trial->search, &answer);
  }
  if (verdict == VERDICT_UNDECIDED)
    trial_doubt(trial);
  trial_show(trial, "derive");
}

Verdict trial_verdict(const Trial *trial) {
  switch (trial->ending) {
  case ENDING_DERIVED:
  case ENDING_VALUE:
  case ENDING_NORMAL:
    return VERDICT_YES;
  case ENDING_UNDERIVABLE:
  case ENDING_STUCK:
    return VERDICT_NO;
  default:
    return VERDICT_UNDECIDED;
  }
}

const char *trial_outcome(const Trial *trial) {
  static const char *const words[] = {
      [ENDING_DERIVED] = "derivable",  [ENDING_UNDERIVABLE] = "not derivable",
      [ENDING_VALUE] = "value",        [ENDING_NORMAL] = "normal form",
      [ENDING_STUCK] = "stuck",        [ENDING_CYCLE] = "does not end",
      [ENDING_TOO_MANY] = "undecided", [ENDING_OUT_OF_STEPS] = "out of steps",
      [ENDING_DOUBT] = "undecided",    [ENDING_ERROR] = "error"};
  return trial->ending == ENDING_VALUE && trial->label ? trial->label : words[trial->ending];
}

bool trial_meets_bad_rule(const Trial *trial) {
  VEC(const Clause *) pending = {0};
  bool *seen = memory_alloc(trial->system->judgements.count + 1, sizeof *seen);
  bool bad = false;
  for (VEC_PUSH(pending, trial->query->clause); pending.count && !bad;) {
    const Clause *clause = VEC_POP(pending);
    for (size_t i = 0; i < clause->goals.count; i++) {
      const Goal *goal = &clause->goals.items[i];
      if (goal->kind == GOAL_PRIMITIVE)
        continue;
      const Judgement *called =
          signature_production(trial->system->signature, term_ctor(goal->term))->judgement;
      bad |= called->incomplete;
      for (size_t k = 0; !seen[called->index] && k < called->clauses.count; k++)
        VEC_PUSH(pending, called->clauses.items[k]);
      seen[called->index] = true;
    }
  }
  VEC_FREE(pending);
  memory_free(seen);
  return bad;
}
