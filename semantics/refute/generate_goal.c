/* One goal of the generator. A judgement whose inputs are still unknown gets a rule chosen for it.
 * Anything that the search can answer completely is left to the search. The rest is postponed until
 * more is known, and at last forced, by filling its unknowns from the grammar. */
#include "semantics/refute/tasks.h"

enum { FEW_ANSWERS = 3, MOST_ANSWERS = 10, LOWEST_SIZE = -3, PATIENCE = 4 };
enum { GLANCE_CALLS = 150, GLANCE_DEPTH = 16, HELPER_CALLS = 1500, HELPER_DEPTH = 100 };

static const Judgement *judgement_of(const Generator *generator, Term goal) {
  Ctor ctor = term_ctor(goal);
  return ctor >= CTOR_FIRST_PRODUCTION
             ? signature_production(generator->palette->signature, ctor)->judgement
             : NULL;
}

static bool is_drawn(const Judgement *judgement) {
  return judgement && judgement->kind != JUDGEMENT_HIDDEN;
}

static Direction direction_of(const Generator *generator, const Judgement *judgement) {
  return judgement->kind == JUDGEMENT_WRITTEN ? generator->property->directions[judgement->index]
                                              : (Direction){0};
}

bool generator_is_ground(Generator *generator, Term t) {
  return term_is_ground(t) ||
         (!term_evidently_open(t) && term_is_ground(term_resolve(&generator->store.heap, t)));
}

uint64_t generator_ground_arguments(Generator *generator, Term goal) {
  uint64_t ground = 0;
  goal = term_ctor(goal) == CTOR_NOT ? term_arg(goal, 0) : goal;
  for (size_t i = 0; i < term_arity(goal); i++)
    ground |= (uint64_t)generator_is_ground(generator, term_arg(goal, i)) << i;
  return ground;
}

static uint64_t all_arguments(Term goal) {
  return term_arity(goal) ? UINT64_MAX >> (64 - term_arity(goal)) : 0;
}

static const Shape *meta_shape(Generator *generator, const ClauseMeta *meta) {
  const Shape *shape = shape_of_sort(generator->palette->system, meta->sort);
  return meta->list ? shape_collection(&generator->store.heap, SHAPE_LIST, shape) : shape;
}

static size_t count_drawn(const Generator *generator, const Clause *clause) {
  size_t count = 0;
  for (size_t i = 0; i < clause->goals.count; i++)
    count += clause->goals.items[i].kind == GOAL_CALL &&
             is_drawn(judgement_of(generator, clause->goals.items[i].term));
  return count;
}

static Agenda push_goal(Generator *generator, Agenda agenda, const Clause *clause,
                        const Term *values, const Goal *goal, int size) {
  Arena *heap = &generator->store.heap;
  Term term = term_instantiate(heap, goal->term, values);
  if (goal->kind == GOAL_CALL && is_drawn(judgement_of(generator, term)))
    agenda = agenda_push(generator, agenda, (Task){.kind = TASK_RETRY});
  return agenda_push(
      generator, agenda,
      (Task){.kind = TASK_GOAL,
             .size = size,
             .goal = goal,
             .clause = clause,
             .values = values,
             .term = goal->kind == GOAL_NOT ? TERM_MAKE(heap, CTOR_NOT, term) : term});
}

/* The names of a conclusion are chosen at once, as a map cannot take a key that is unknown. */
static Agenda push_names(Generator *generator, Agenda agenda, const Clause *clause,
                         const Term *values) {
  Terms leaves = {0};
  if (clause->head)
    term_leaves(clause->head, &leaves);
  for (size_t i = 0; i < leaves.count; i++) {
    size_t meta = term_meta_index(leaves.items[i]);
    const Shape *shape = meta_shape(generator, &clause->metas.items[meta]);
    if (shape->kind == SHAPE_NAME && term_is_variable(term_deref(values[meta])))
      agenda = agenda_push(generator, agenda,
                           (Task){.kind = TASK_FILL, .term = values[meta], .shape = shape});
  }
  VEC_FREE(leaves);
  return agenda;
}

static bool shapes_conclusion(const Goal *goal) {
  return goal->premise < 0 && goal->kind == GOAL_PRIMITIVE;
}

static void invent_values(Generator *generator, const Clause *clause, Term *values) {
  for (size_t i = 0; i < clause->metas.count; i++)
    if (!values[i])
      values[i] = term_new_variable(&generator->store.heap);
}

/* A premise of another judgement in a recursive rule, such as the kinding of an annotation. */
static bool is_incidental(const Clause *clause, const Goal *goal) {
  bool recursive = false;
  for (size_t i = 0; clause->head && i < clause->goals.count; i++)
    recursive |= term_ctor(clause->goals.items[i].term) == term_ctor(clause->head);
  return recursive && term_ctor(goal->term) != term_ctor(clause->head) && goal->kind == GOAL_CALL;
}

Agenda generator_enter(Generator *generator, Agenda agenda, const Clause *clause, Term *values,
                       int size, bool guided) {
  size_t count = clause->goals.count, drawn = count_drawn(generator, clause);
  invent_values(generator, clause, values);
  if (generator->eager)
    agenda = agenda_push(generator, agenda, (Task){.kind = TASK_FORCE, .values = values});
  for (size_t i = 0; i < count; i++) {
    const Goal *goal = &clause->goals.items[generator->backwards ? i : count - 1 - i];
    int share = size;
    if (!guided && !generator->exhaustive && size > 0 && drawn > 1)
      share = (int)palette_below(generator->palette, (2 * (size_t)size + 1) / drawn + 1);
    if (generator->lean && is_incidental(clause, goal) && share > 0)
      share = palette_chance(generator->palette, 30);
    if (!shapes_conclusion(goal))
      agenda = push_goal(generator, agenda, clause, values, goal, share);
  }
  agenda = push_names(generator, agenda, clause, values);
  for (size_t i = count; i-- > 0;)
    if (shapes_conclusion(&clause->goals.items[i]))
      agenda = push_goal(generator, agenda, clause, values, &clause->goals.items[i], size);
  return agenda;
}

/* Whether the goal already says which form its subject has, as in a variation of a known case. */
static bool is_guided(const Generator *generator, const Judgement *judgement, Term goal) {
  if (judgement->kind == JUDGEMENT_WRITTEN)
    return term_arity(goal) &&
           !term_is_variable(term_arg(goal, direction_of(generator, judgement).subject));
  for (size_t i = 0; i < term_arity(goal); i++)
    if (term_ctor(term_arg(goal, i)) == CTOR_CONS)
      return true;
  return false;
}

/* A rule that would take any subject, as subsumption does. */
static bool is_undirected(const Generator *generator, const Judgement *judgement,
                          const Clause *clause) {
  return judgement->kind == JUDGEMENT_WRITTEN && term_arity(clause->head) &&
         term_is_meta(term_arg(clause->head, direction_of(generator, judgement).subject));
}

static uint32_t weigh_clause(const Generator *generator, const Judgement *judgement,
                             const Clause *clause, Term goal, int size, bool guided) {
  for (size_t i = 0; i < term_arity(goal); i++) {
    Ctor wanted = term_ctor(term_arg(goal, i)), offered = term_ctor(term_arg(clause->head, i));
    if (wanted && offered && wanted != offered)
      return 0;
  }
  if (clause->rule && clause->rule->admissible)
    return 0;
  bool branches = count_drawn(generator, clause) > 0,
       undirected = is_undirected(generator, judgement, clause);
  if (generator->exhaustive || (guided && !undirected))
    return 16;
  if (branches && size <= LOWEST_SIZE)
    return 0;
  if (size <= 0)
    return branches ? 1 : 24;
  uint32_t weight = !branches ? 1 : undirected ? 3 : 8;
  return palette_mix(generator->taste + clause->span.start) % 3 ? weight : 5 * weight;
}

/* Up to eight times the weight, for a rule that cases have had less often than its fellows. */
static void favour_rare(const Generator *generator, const Judgement *judgement, Choice *choice) {
  const WordMap *uses = &generator->palette->uses;
  uint64_t most = 0;
  for (size_t i = 0; i < choice->count; i++) {
    uint64_t count = wordmap_get(uses, (uintptr_t)judgement->clauses.items[i]);
    most = count > most ? count : most;
  }
  for (size_t i = 0; i < choice->count; i++) {
    uint64_t ratio = (most + 1) / (wordmap_get(uses, (uintptr_t)judgement->clauses.items[i]) + 1);
    choice->weights[i] *= ratio < 8 ? (uint32_t)ratio : 8;
  }
}

static bool choose_rule(Generator *generator, Agenda agenda, const Task *task,
                        const Judgement *judgement) {
  Store *store = &generator->store;
  bool guided = is_guided(generator, judgement, task->term);
  Choice choice = choice_new(generator, judgement->clauses.count);
  for (size_t i = 0; i < choice.count; i++)
    choice.weights[i] = weigh_clause(generator, judgement, judgement->clauses.items[i], task->term,
                                     task->size, guided);
  if (generator->curious && task->size >= 0)
    favour_rare(generator, judgement, &choice);
  while (choice_next(generator, &choice)) {
    const Clause *clause = judgement->clauses.items[choice.taken];
    Term *values = ARENA_ARRAY(&store->heap, Term, clause->metas.count + 1);
    invent_values(generator, clause, values);
    if (!store_unify(store, task->term, term_instantiate(&store->heap, clause->head, values)))
      continue;
    bool follows = guided && !is_undirected(generator, judgement, clause);
    generator->room -= judgement->kind == JUDGEMENT_WRITTEN || count_drawn(generator, clause);
    if (generator_go(generator, generator_enter(generator, agenda, clause, values,
                                                task->size - !follows, follows)))
      return true;
  }
  return false;
}

static const Clause *clause_calling(Generator *generator, Term goal) {
  Clause *clause = (Clause *)(uintptr_t)wordmap_get(&generator->calls, term_ctor(goal));
  if (clause)
    return clause;
  Arena *arena = &generator->arena;
  Term *args = ARENA_ARRAY(arena, Term, term_arity(goal) + 1);
  clause = ARENA_NEW(arena, Clause);
  for (size_t i = 0; i < term_arity(goal); i++) {
    args[i] = term_meta(i);
    ARENA_PUSH(arena, clause->metas, (ClauseMeta){.text = "argument"});
  }
  ARENA_PUSH(
      arena, clause->goals,
      (Goal){.kind = GOAL_CALL, .term = term_make(arena, term_ctor(goal), term_arity(goal), args)});
  wordmap_put(&generator->calls, term_ctor(goal), (uintptr_t)clause);
  return clause;
}

typedef struct Answers {
  Answer *items;
  size_t count;
  bool complete;
} Answers;

/* A question with unknown inputs may have no end, so it gets only a glance. */
static Answers ask(Generator *generator, Term call, size_t most, bool glance) {
  Arena *heap = &generator->store.heap;
  Answers answers = {.items = ARENA_ARRAY(heap, Answer, most)};
  call = term_resolve(heap, call);
  most = term_is_ground(call) ? 1 : most;
  search_limit(generator->search, glance ? GLANCE_CALLS : HELPER_CALLS,
               glance ? GLANCE_DEPTH : HELPER_DEPTH);
  search_ask(generator->search, clause_calling(generator, call), term_node(call)->args);
  Verdict verdict = VERDICT_YES;
  while (answers.count < most &&
         (verdict = search_next(generator->search, &answers.items[answers.count])) == VERDICT_YES)
    answers.count++;
  answers.complete = verdict == VERDICT_NO || (answers.count && term_is_ground(call));
  return answers;
}

static bool choose_answer(Generator *generator, Agenda agenda, Term call, Answers answers) {
  Store *store = &generator->store;
  Choice choice = choice_new(generator, answers.count);
  for (size_t i = 0; i < answers.count; i++)
    choice.weights[i] = 1;
  while (choice_next(generator, &choice)) {
    const Answer *answer = &answers.items[choice.taken];
    Agenda rest = agenda;
    for (Term list = answer->constraints; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
      rest = agenda_push(generator, rest, (Task){.kind = TASK_GOAL, .term = term_arg(list, 0)});
    if (store_unify(store, call,
                    term_make(&store->heap, term_ctor(call), term_arity(call), answer->values)) &&
        generator_go(generator, rest))
      return true;
  }
  return false;
}

/* Fills the first unknown that the rule names, and tries again. What lowering added is a result. */
static bool force(Generator *generator, Agenda agenda, const Task *task) {
  Terms leaves = {0};
  Task fill = {.kind = TASK_FILL, .size = task->size < 2 ? task->size : 2};
  fill.size = fill.size < 0 ? 0 : fill.size;
  if (task->goal)
    term_leaves(task->goal->term, &leaves);
  for (size_t i = 0; i < 2 * leaves.count && !fill.term; i++) {
    size_t index = term_meta_index(leaves.items[i % leaves.count]);
    const ClauseMeta *meta = &task->clause->metas.items[index];
    if (meta->sort && (meta->text || i >= leaves.count) &&
        !generator_is_ground(generator, task->values[index])) {
      fill.term = task->values[index];
      fill.shape = meta_shape(generator, meta);
    }
  }
  VEC_FREE(leaves);
  return generator_go(
      generator,
      fill.term ? agenda_push(generator, agenda_push(generator, agenda, *task), fill) : agenda);
}

/* Many functions, such as normalisation and substitution, often leave their argument as it is.
 * Supposing so lets what is known of the result shape the argument; the call is still checked. */
static void suppose_identity(Generator *generator, const Task *task) {
  Term pattern = task->goal->term, result = 0;
  SortId sort = 0;
  for (size_t pass = 0; pass < 2; pass++) {
    for (size_t i = 0; i < term_arity(pattern); i++) {
      const ClauseMeta *meta =
          term_is_meta(term_arg(pattern, i))
              ? &task->clause->metas.items[term_meta_index(term_arg(pattern, i))]
              : NULL;
      if (meta && !pass && !meta->text && !meta->list) {
        result = term_arg(task->term, i);
        sort = meta->sort;
      } else if (meta && pass && meta->text && sort && meta->sort == sort) {
        StoreMark mark = store_mark(&generator->store);
        if (!store_unify(&generator->store, result, term_arg(task->term, i)))
          store_undo(&generator->store, mark);
        return;
      }
    }
  }
}

static bool postpone(Generator *generator, Agenda agenda, const Task *task, uint64_t ground) {
  if (task->forced)
    return force(generator, agenda, task);
  if (generator->hopeful && task->goal && task->goal->kind == GOAL_CALL)
    suppose_identity(generator, task);
  Task *postponed = arena_take(&generator->store.heap, sizeof *postponed);
  *postponed = *task;
  postponed->ground = ground;
  postponed->next = agenda.postponed;
  agenda.postponed = postponed;
  return generator_go(generator, agenda);
}

static uint64_t record_key(Term call, uint64_t ground) {
  return palette_mix(ground * UINT16_MAX + term_ctor(call)) | 1;
}

/* A call that has seldom been answered with these arguments known is seldom asked again. */
static bool run_helper(Generator *generator, Agenda agenda, const Task *task, uint64_t ground) {
  uint64_t key = record_key(task->term, ground);
  uint64_t misses = wordmap_get(&generator->records, key);
  if (misses > PATIENCE && ground != all_arguments(task->term) &&
      palette_below(generator->palette, misses * misses))
    return postpone(generator, agenda, task, ground);
  Answers answers = ask(generator, task->term, MOST_ANSWERS, ground != all_arguments(task->term));
  wordmap_put(&generator->records, key, answers.complete ? misses / 2 : misses + 1);
  bool settles = answers.count && task->forced &&
                 (generator->exhaustive || palette_chance(generator->palette, 70));
  if (answers.complete || settles)
    return choose_answer(generator, agenda, task->term, answers);
  return postpone(generator, agenda, task, ground);
}

/* Where the answers have often had no end, as under subsumption, the first has to do. */
static Answers ask_for_outputs(Generator *generator, Term call, uint64_t ground) {
  uint64_t key = record_key(call, ground), misses = wordmap_get(&generator->records, key);
  bool wary = misses > PATIENCE && palette_below(generator->palette, misses * misses);
  Answers answers = ask(generator, call, wary ? 1 : FEW_ANSWERS, wary);
  if (!wary)
    wordmap_put(&generator->records, key, answers.complete ? misses - (misses > 0) : misses + 2);
  return answers;
}

static bool run_call(Generator *generator, Agenda agenda, const Task *task,
                     const Judgement *judgement, uint64_t ground) {
  if (!is_drawn(judgement))
    return run_helper(generator, agenda, task, ground);
  if ((ground | direction_of(generator, judgement).outputs) == all_arguments(task->term)) {
    Answers answers = ask_for_outputs(generator, task->term, ground);
    if (answers.complete || answers.count)
      return choose_answer(generator, agenda, task->term, answers);
  }
  return choose_rule(generator, agenda, task, judgement);
}

static bool run_negation(Generator *generator, Agenda agenda, const Task *task, uint64_t ground) {
  Term call = term_arg(task->term, 0);
  if (ground != all_arguments(call))
    return postpone(generator, agenda, task, ground);
  return !ask(generator, call, 1, false).count && generator_go(generator, agenda);
}

bool generator_goal(Generator *generator, Agenda agenda, const Task *task) {
  Store *store = &generator->store;
  uint64_t ground = generator_ground_arguments(generator, task->term);
  const Judgement *judgement = judgement_of(generator, task->term);
  if (judgement)
    return run_call(generator, agenda, task, judgement, ground);
  if (term_ctor(task->term) == CTOR_NOT)
    return run_negation(generator, agenda, task, ground);
  if (generator_needs_solver(generator, task->term) && !generator_solve(generator, task->term))
    return postpone(generator, agenda, task, ground);
  Outcome outcome = prim_run(store, task->term, EFFORT_CALLED);
  if (outcome == OUTCOME_CHOICES || outcome == OUTCOME_SOME_CHOICES)
    return generator_choose(generator, agenda, task->term, store->choices);
  if (outcome == OUTCOME_WAIT)
    store_wait(store, task->term);
  return outcome != OUTCOME_FALSE && generator_go(generator, agenda);
}
