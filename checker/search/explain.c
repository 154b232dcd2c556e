#include "checker/search/explain.h"

#include "checker/search/index.h"

enum {

  RELAXED_CALLS = 1 << 20, /* for each question about what a goal would have given */
  RELAXED_LINKS = 24,      /* how far up from the bottom those are asked */
  RETRACES = 4
};

bool explain_is_candidate(const Attempt *attempt) {
  if (attempt->progress != PROGRESS_REACHED && attempt->progress != PROGRESS_RETURNED)
    return false;
  const Goal *goal = &attempt->clause->goals.items[attempt->goal];
  Ctor ctor = term_ctor(goal->term);
  return !attempt->clause->head || goal->premise >= 0 ||
         (ctor != PRIM_EQUAL && ctor != PRIM_REBIND);
}

Link explain_link(Explanation *explanation, const Attempt *attempt) {
  Arena *arena = &explanation->arena;
  const Clause *clause = attempt->clause;
  Term *values = ARENA_ARRAY(arena, Term, clause->metas.count);
  for (size_t i = 0; i < clause->metas.count; i++) {
    const char *text = clause->metas.items[i].text;
    values[i] = attempt->values[i] ? attempt->values[i] : term_new_variable(arena);
    if (text && term_is_variable(values[i]) && !wordmap_get(&explanation->names, values[i]))
      wordmap_put(&explanation->names, values[i],
                  name_of(text[0] == '?' ? text : arena_printf(arena, "?%s", text)));
  }
  const Goal *goal = &clause->goals.items[attempt->goal];
  Link link = {attempt, goal, NULL, term_instantiate(arena, goal->term, values), values, NULL};
  if (goal->kind == GOAL_CALL)
    link.judgement = engine_judgement(explanation->engine, goal->term);
  if (goal->kind == GOAL_CALL && attempt->progress == PROGRESS_REACHED)
    link.tried = attempt->call->same ? attempt->call->same : attempt->call;
  return link;
}

/* A looping rule that fails at its own judgement only restates the question. */
static bool restates(const Attempt *attempt) {
  return attempt->loops && term_ctor(attempt->clause->goals.items[attempt->goal].term) ==
                               term_ctor(attempt->clause->head);
}

Term explain_pattern(const Clause *clause, size_t arg) {
  return index_equated_pattern(clause, term_arg(clause->head, arg));
}

/* One of several rules that fits any goal, and was turned away by its first side condition. */
static bool is_incidental(const Engine *engine, const Attempt *attempt) {
  const Clause *clause = attempt->clause;
  const Goal *goal = &clause->goals.items[attempt->goal];
  if (!clause->head || attempt->work || goal->premise != 0)
    return false;
  const Judgement *judgement = engine_judgement(engine, clause->head);
  bool drawn = goal->kind == GOAL_CALL && !goal->shown &&
               engine_judgement(engine, goal->term)->kind != JUDGEMENT_HIDDEN;
  bool general = !drawn && judgement->kind == JUDGEMENT_WRITTEN && judgement->clauses.count > 2;
  for (size_t i = 0; general && i < term_arity(clause->head); i++)
    general = term_is_meta(explain_pattern(clause, i));
  return general;
}

static const Attempt *furthest(const Engine *engine, const TracedCall *call) {
  const Attempt *best = NULL;
  for (const Attempt *attempt = call->first; attempt; attempt = attempt->next) {
    if (!explain_is_candidate(attempt) || restates(attempt) || is_incidental(engine, attempt))
      continue;
    if (!best || attempt->score > best->score)
      best = attempt;
  }
  return best;
}

static void descend(Explanation *explanation, TracedCall *call) {
  explanation->visits++;
  while (call && call->visit != explanation->visits) {
    call->visit = explanation->visits;
    const Attempt *attempt = furthest(explanation->engine, call);
    if (!attempt)
      return;
    Link link = explain_link(explanation, attempt);
    VEC_PUSH(explanation->links, link);
    call = link.tried;
  }
}

static Search *new_search(Explanation *explanation, SearchOptions options, bool trace) {
  options.record = false;
  options.trace = trace;
  options.calls = trace ? 0 : RELAXED_CALLS;

  Search *search = search_new(explanation->engine, &options);
  VEC_PUSH(explanation->searches, search);
  return search;
}

static TracedCall *trace_failure(Explanation *explanation, const SearchOptions *options,
                                 const Search *failed, const Clause *clause, const Term *given) {
  Search *search = new_search(explanation, *options, true);
  Answer answer;
  search_ask(search, clause, given);
  search_follow(search, failed);
  if (search_next(search, &answer) != VERDICT_NO)
    return NULL;
  trace_score(search_trace(search));
  return search_trace(search)->root;
}

static uint64_t open_arguments(Term call) {
  uint64_t open = 0;
  for (size_t i = 0; i < term_arity(call); i++)
    open |= (uint64_t)!term_is_ground(term_arg(call, i)) << i;
  return open;
}

/* The last argument, if the rules compute it from the others and it is of a sort of its own. */
static uint64_t evident_output(Engine *engine, const Judgement *judgement) {
  size_t last = judgement->form->arity - 1U;
  if (judgement->form->arity < 2)
    return 0;
  for (size_t i = 0; i < last; i++)
    if (production_argument(judgement->form, i)->sort ==
        production_argument(judgement->form, last)->sort)
      return 0;
  const Procedure *procedure =
      engine_procedure(engine, judgement, (Mode){mode_bit(last) - 1, mode_bit(last)});
  return procedure->moded && !procedure->guesses ? mode_bit(last) : 0;
}

/* The arguments of a link's goal that its judgement produces, as far as can be told. */
static uint64_t outputs_of(Explanation *explanation, size_t index) {
  const Link *link = &explanation->links.items[index];
  const Judgement *judgement = link->judgement;
  uint64_t all = UINT64_MAX >> (64 - judgement->form->arity);
  if (judgement->moded)
    return all & ~judgement->inputs;
  uint64_t outputs = link->tried ? 0 : open_arguments(link->term);
  for (size_t i = 0; i < index && i < RELAXED_LINKS && !outputs; i++)
    if (explanation->links.items[i].judgement == judgement)
      outputs = open_arguments(explanation->links.items[i].term);
  return outputs ? outputs : evident_output(explanation->engine, judgement);
}

/* False if the goal already leaves its outputs open. */
static bool relax(Explanation *explanation, size_t index, uint64_t *outputs, Term *given) {
  const Link *link = &explanation->links.items[index];
  if (!link->judgement || link->judgement->kind != JUDGEMENT_WRITTEN ||
      !link->judgement->form->arity)
    return false;
  *outputs = outputs_of(explanation, index);
  bool changes = false;
  for (size_t i = 0; i < term_arity(link->term); i++) {
    given[i] = *outputs & mode_bit(i) ? 0 : term_arg(link->term, i);
    changes |= !given[i] && !term_is_variable(term_arg(link->term, i));
  }
  return changes;
}

/* Finds the outermost of the last goals that hold with other outputs. Returns the verdict on the
 * innermost one that was tried, and sets *index to it. */
static Verdict find_mismatch(Explanation *explanation, Search *search, size_t *index) {
  size_t count = explanation->links.count;
  for (size_t i = count; i-- && count - i < RELAXED_LINKS;) {
    const Link *link = &explanation->links.items[i];
    uint64_t outputs = 0;
    Term given[JUDGEMENT_MAX_ARITY];
    if (!relax(explanation, i, &outputs, given)) {
      if (explanation->found && link->judgement && link->judgement->kind == JUDGEMENT_WRITTEN)
        break;
      continue;
    }
    Answer answer;
    search_ask(search, search_calling(search, link->judgement), given);
    Verdict verdict = search_next(search, &answer);
    *index = i;
    if (verdict != VERDICT_YES)
      return explanation->found ? VERDICT_YES : verdict;
    explanation->mismatch = i;
    explanation->outputs = outputs;
    explanation->found = term_make(&explanation->arena, term_ctor(link->term),
                                   term_arity(link->term), answer.values);
  }
  return explanation->found ? VERDICT_YES : VERDICT_UNDECIDED;
}

void explain(Explanation *explanation, Engine *engine, const SearchOptions *options,
             const Search *failed, const Clause *clause, const Term *given) {
  *explanation = (Explanation){.engine = engine};
  descend(explanation, trace_failure(explanation, options, failed, clause, given));
  Search *search = explanation->asker = new_search(explanation, *options, false);
  for (size_t round = 0; round < RETRACES; round++) {
    size_t index = 0;
    if (find_mismatch(explanation, search, &index) != VERDICT_NO ||
        index + 1 != explanation->links.count)
      return;
    /* No rule fits the outputs wanted, but the goal fails whatever they are: that is the cause. */
    uint64_t outputs = 0;
    Term relaxed[JUDGEMENT_MAX_ARITY];
    relax(explanation, index, &outputs, relaxed);
    const TracedCall *root =
        trace_failure(explanation, options, search,
                      search_calling(search, explanation->links.items[index].judgement), relaxed);
    if (!root || !root->first->call)
      return;
    descend(explanation, explanation->links.items[index].tried = root->first->call);
    if (index + 1 == explanation->links.count)
      return;
  }
}

void explanation_free(Explanation *explanation) {
  for (size_t i = 0; i < explanation->searches.count; i++)
    search_free(explanation->searches.items[i]);
  VEC_FREE(explanation->searches);
  VEC_FREE(explanation->links);
  wordmap_free(&explanation->names);
  arena_free(&explanation->arena);
}
