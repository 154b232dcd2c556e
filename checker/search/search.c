#include "checker/search/search.h"

#include "checker/search/awaited.h"
#include "checker/search/budget.h"
#include "checker/search/compile.h"
#include "checker/search/rounds.h"
#include "checker/search/settle.h"

#include <string.h>

enum {
  DEFAULT_SECONDS = 20,
  DEFAULT_MEGABYTES = 4096,
  MOST_NESTING = 64,       /* searches for waiting negations, one inside another */
  LEAST_GARBAGE = 1 << 18, /* bytes worth reclaiming; small, so that a run stays in the cache */
  PROBE_CALLS = 1 << 16
};

/* A clause compiled for the metavariables that were given, and ground, when it was asked. */
typedef struct Question {
  const Clause *clause;
  uint8_t *shape;
  QueryCode compiled;
  struct Question *other;
} Question;

struct Search {
  Machine machine;
  Rounds rounds;
  Arena arena;       /* compiled questions */
  WordMap questions; /* clause to Question */
  WordMap calls;     /* judgement to the clause that just calls it */
  const Question *question;
  Terms given;
  bool running, finished;
  Term *first;  /* the first answer's row: its values and constraints */
  Rows answers; /* all of them, once a second has been found */
  Doubt doubt;
  const Question *stepping; /* the question of the last step, */
  const Judgement *step_judgement;
  uint64_t step_inputs;
  Arena other_heap; /* takes what search_reclaim keeps */
  size_t live;
};

Search *search_new(Engine *engine, const SearchOptions *options) {
  Search *search = memory_alloc(1, sizeof *search);
  Machine *machine = &search->machine;
  machine->engine = engine;
  machine->options = options ? *options : (SearchOptions){0};
  if (machine->options.seconds <= 0)
    machine->options.seconds = DEFAULT_SECONDS;
  if (!machine->options.memory)
    machine->options.memory = (size_t)DEFAULT_MEGABYTES << 20;
  machine->flavour = machine->options.trace    ? FLAVOUR_TRACED
                     : machine->options.record ? FLAVOUR_RECORDED
                                               : FLAVOUR_PLAIN;
  machine->record = machine->flavour == FLAVOUR_RECORDED;
  machine->fuel = MACHINE_FUEL;
  machine->store.world = (World){engine->signature, machine->options.parameters, engine->solver};
  machine_reserve(machine, 0);
  search_restart_clock(search);
  return search;
}

void search_free(Search *search) {
  while (search) {
    Machine *machine = &search->machine;
    Search *inner = machine->inner;
    store_free(&machine->store);
    tables_free(&machine->tables);
    memory_free(machine->stack);
    VEC_FREE(machine->choices);
    VEC_FREE(machine->gathered);
    VEC_FREE(machine->kernel.steps);
    trace_free(&machine->trace);
    VEC_FREE(search->given);
    wordmap_free(&search->questions);
    wordmap_free(&search->calls);
    arena_free(&search->arena);
    arena_free(&search->other_heap);
    memory_free(search);
    search = inner;
  }
}

void search_restart_clock(Search *search) {
  budget_start_clock(&search->machine);
}

void search_limit(Search *search, uint64_t calls, size_t depth) {
  search->machine.options.calls = calls;
  search->machine.options.depth = depth;
}

Arena *search_arena(Search *search) {
  return &search->machine.store.heap;
}

struct Trace *search_trace(Search *search) {
  return &search->machine.trace;
}

uint64_t search_work(const Search *search) {
  return budget_calls(&search->machine);
}

Doubt search_doubt(const Search *search) {
  return search->doubt;
}

static uint8_t shape_of(Term given) {
  return given ? 1 + term_is_ground(given) : 0;
}

static const Question *find_question(Search *search, const Clause *clause) {
  const Term *given = search->given.items;
  size_t count = search->given.count;
  Question *first = (Question *)(uintptr_t)wordmap_get(&search->questions, (uintptr_t)clause);
  for (Question *question = first; question; question = question->other) {
    size_t same = 0;
    while (same < count && question->shape[same] == shape_of(given[same]))
      same++;
    if (same == count)
      return question;
  }
  Question *question = ARENA_NEW(&search->arena, Question);
  *question = (Question){
      clause, ARENA_ARRAY(&search->arena, uint8_t, count),
      compile_query(search->machine.engine, &search->arena, clause, given, search->machine.flavour),
      first};
  for (size_t i = 0; i < count; i++)
    question->shape[i] = shape_of(given[i]);
  wordmap_put(&search->questions, (uintptr_t)clause, (uintptr_t)question);
  return question;
}

/* Undoes the bindings, but releases nothing: the caller may have built terms in the heap. */
static inline void unwind(Machine *machine) {
  store_keep(&machine->store);
  machine->choices.count = 0;
  if (machine->store.trail.count)
    store_undo(&machine->store, (StoreMark){0, 0});
}

static inline void pose(Search *search, const Question *question) {
  Machine *machine = &search->machine;
  unwind(machine);
  if (machine->tables.goals.count)
    tables_clear(&machine->tables);
  search->question = question;
  search->running = search->finished = false;
  search->first = NULL;
  search->answers.count = 0;
  search->doubt = machine->obstacle = (Doubt){0};
  machine->growing = 0;
  machine->large = false;
  machine->store.awaited.count = 0;
  machine->query_size = question->compiled.size;
  machine->call_limit = machine->options.calls ? budget_calls(machine) + machine->options.calls : 0;
  if (machine->options.calls && machine->fuel > (int64_t)machine->options.calls)
    budget_spend(machine, machine->fuel - (int64_t)machine->options.calls);
  rounds_begin(&search->rounds, machine);
}

static void refresh_all(Arena *arena, Term *to, const Term *from, size_t count) {
  WordMap seen = {0};
  for (size_t i = 0; i < count; i++)
    to[i] = !from[i] || term_is_ground(from[i]) ? from[i] : term_refresh(arena, from[i], &seen);
  if (seen.entries)
    wordmap_free(&seen);
}

void search_ask(Search *search, const Clause *clause, const Term *given) {
  size_t count = clause->metas.count;
  VEC_RESERVE(search->given, count + 1);
  search->given.count = count;
  if (given)
    refresh_all(&search->machine.store.heap, search->given.items, given, count);
  else
    memset(search->given.items, 0, count * sizeof(Term));
  pose(search, find_question(search, clause));
  for (size_t i = 0; i < clause->goals.count; i++)
    if (clause->goals.items[i].kind == GOAL_CALL)
      awaited_add(&search->machine.store, clause->goals.items[i].term, search->given.items);
}

void search_follow(Search *search, const Search *earlier) {
  if (!earlier->machine.bounds.fair)
    return;
  search->machine.bounds = earlier->machine.bounds;
  search->machine.bounds.calls = 0;
}

static inline Halt start_round(Search *search) {
  Machine *machine = &search->machine;
  machine->cuts = machine->retries = 0;
  machine->cut_depth = machine->cut_size = false;
  tables_next_round(&machine->tables);
  machine->stack[FRAME_DEPTH] = 0;
  for (size_t i = 0; i < search->given.count; i++)
    machine->stack[FRAME_HEADER + i] = search->given.items[i];
  if (machine->flavour == FLAVOUR_TRACED) {
    machine->trace.root = trace_call(&machine->trace);
    machine->stack[FRAME_HEADER + search->given.count] = (uintptr_t)machine->trace.root;
  }
  search->running = true;
  return machine_run(machine, search->question->compiled.code);
}

static bool remember(Search *search, const Term *values) {
  Machine *machine = &search->machine;
  Rows *answers = &search->answers;
  Term *row = ARENA_ARRAY(&machine->store.heap, Term, answers->width);
  memcpy(row, values, answers->width * sizeof(Term));
  /* Metavariables that lowering made, such as a context's split, do not tell answers apart. */
  const Clause *clause = search->question->clause;
  for (size_t i = 0; i < clause->metas.count; i++)
    if (!clause->metas.items[i].text)
      row[i] = 0;
  variant_standardise(&machine->tables.standard, &machine->store.heap, row, answers->width);
  uint32_t hash = rows_hash(machine->engine->signature, answers, row);
  if (rows_find(machine->engine->signature, answers, row, hash))
    return false;
  rows_add(&machine->store.heap, answers, row, hash);
  return true;
}

/* Copies the answer out of the machine. False if it is one that was given before. */
static inline bool take_answer(Search *search, Answer *answer) {
  Machine *machine = &search->machine;
  Arena *heap = &machine->store.heap;
  size_t count = search->given.count;
  Term *row = arena_take(heap, (count + 3) * sizeof(Term));
  for (size_t i = 0; i < count; i++)
    row[i] = machine->stack[FRAME_HEADER + i];
  row[count] = machine->store.waiting ? settle_remaining(machine) : term_nil();
  row[count + 1] = machine->model ? machine->model : term_nil();
  row[count + 2] = machine->record ? machine->stack[FRAME_HEADER + count] : 0;
  if (search->first && !search->answers.count) {
    search->answers = (Rows){.width = count + 1, .compared = count + 1};
    remember(search, search->first);
    store_keep(&machine->store);
  }
  if (search->first && !remember(search, row))
    return false;
  refresh_all(heap, row, row, count + 3);
  store_keep(&machine->store);
  search->first = search->first ? search->first : row;
  *answer = (Answer){row, row[count], row[count + 1], row[count + 2]};
  return true;
}

static Verdict give_up(Search *search, DoubtKind kind) {
  const Machine *machine = &search->machine;
  Doubt obstacle = machine->obstacle;
  bool blames = obstacle.kind && kind != DOUBT_INTERRUPTED &&
                (kind == DOUBT_GROWTH || term_ctor(obstacle.goal) == PRIM_MISSING);
  search->doubt = blames ? obstacle : (Doubt){kind, machine->growing};
  search->finished = true;
  return VERDICT_UNDECIDED;
}

static inline Verdict next_answer(Search *search, Answer *answer) {
  Machine *machine = &search->machine;
  while (!search->finished) {
    Halt halt = search->running ? machine_run(machine, NULL) : start_round(search);
    if (halt == HALT_ANSWER) {
      if (take_answer(search, answer))
        return VERDICT_YES;
    } else if (halt == HALT_BUDGET) {
      return give_up(search, machine->spent);
    } else if (halt == HALT_EXHAUSTED && !machine->cuts) {
      search->finished = true;
    } else if (rounds_widen(&search->rounds, machine, halt)) {
      machine->choices.count = 0;
      store_undo(&machine->store, (StoreMark){0, 0});
      search->running = false;
    } else {
      return give_up(search, DOUBT_GROWTH);
    }
  }
  return search->doubt.kind ? VERDICT_UNDECIDED : VERDICT_NO;
}

Verdict search_next(Search *search, Answer *answer) {
  Verdict verdict = next_answer(search, answer);
  if (search->machine.solver_limited)
    budget_release_solver(&search->machine);
  return verdict;
}

const Checked *search_check(Search *search, Arena *arena, const Answer *answer, Diags *diags) {
  KernelRequest request = {.world = search->machine.store.world,
                           .query = search->question->clause,
                           .proof = answer->proof,
                           .constraints = answer->constraints};
  return kernel_check(arena, &request, diags);
}

const Clause *search_calling(Search *search, const Judgement *judgement) {
  Clause *clause = (Clause *)(uintptr_t)wordmap_get(&search->calls, (uintptr_t)judgement);
  if (clause)
    return clause;
  Arena *arena = &search->arena;
  clause = ARENA_NEW(arena, Clause);
  Term args[JUDGEMENT_MAX_ARITY];
  for (size_t i = 0; i < judgement->form->arity; i++) {
    args[i] = term_meta(i);
    ARENA_PUSH(arena, clause->metas, (ClauseMeta){.text = "argument"});
  }
  Term call = term_make(arena, judgement->form->id, judgement->form->arity, args);
  ARENA_PUSH(arena, clause->goals, (Goal){.kind = GOAL_CALL, .term = call});
  wordmap_put(&search->calls, (uintptr_t)judgement, (uintptr_t)clause);
  return clause;
}

/* Whether the answer leaves the call's unknowns as they were. */
static bool is_unconditional(Search *search, Term call, const Answer *answer) {
  Machine *machine = &search->machine;
  Term pair[2] = {
      call, term_make(&machine->store.heap, term_ctor(call), term_arity(call), answer->values)};
  for (size_t i = 0; i < 2; i++)
    variant_standardise(&machine->tables.standard, &machine->store.heap, &pair[i], 1);
  return term_ctor(answer->constraints) == CTOR_NIL &&
         binder_equal(machine->engine->signature, pair[0], pair[1]);
}

Truth search_decide_apart(Machine *machine, Term call, uint64_t calls) {
  if (machine->nesting >= MOST_NESTING)
    return TRUTH_UNKNOWN;
  if (!machine->inner) {
    SearchOptions options = machine->options;
    options.record = options.trace = false;
    machine->inner = search_new(machine->engine, &options);
    machine->inner->machine.nesting = machine->nesting + 1;
  }
  Search *inner = machine->inner;
  inner->machine.deadline = machine->deadline;
  /* A negation may not take longer than the question that it is part of. */
  uint64_t most = machine->options.calls;
  search_limit(inner, most && most < calls ? most : calls, machine->options.depth);
  inner->machine.store.fresh = machine->store.fresh;
  uint64_t before = budget_calls(&inner->machine);
  search_reclaim(inner, NULL, 0);
  search_ask(inner, search_calling(inner, engine_judgement(machine->engine, call)),
             term_node(call)->args);
  Answer answer;
  Verdict verdict = search_next(inner, &answer);
  if (machine->solver_limited)
    budget_limit_solver(machine);
  machine->fuel -= (int64_t)(budget_calls(&inner->machine) - before);
  if (verdict == VERDICT_YES && (term_is_ground(call) || is_unconditional(inner, call, &answer)))
    return TRUTH_YES;
  return verdict == VERDICT_NO ? TRUTH_NO : TRUTH_UNKNOWN;
}

static void probe(Search *search, Step *step) {
  Machine *machine = &search->machine;
  uint64_t limit = machine->call_limit;
  uint64_t now = budget_calls(machine);
  machine->call_limit = now + PROBE_CALLS + 16 * (now - search->rounds.began);
  Answer other;
  Verdict verdict = search_next(search, &other);
  machine->call_limit = limit;
  step->forked = verdict == VERDICT_YES;
  step->probe = verdict != VERDICT_UNDECIDED;
}

Verdict search_step(Search *search, Step *step) {
  size_t arity = step->judgement->form->arity;
  VEC_RESERVE(search->given, arity + 1);
  search->given.count = arity;
  uint64_t inputs = 0;
  bool ground = true;
  for (size_t i = 0; i < arity; i++) {
    Term arg = search->given.items[i] = step->args[i];
    inputs |= (uint64_t)(arg != 0) << i;
    ground &= !arg || term_is_ground(arg);
  }
  if (ground && step->judgement == search->step_judgement && inputs == search->step_inputs) {
    pose(search, search->stepping);
  } else {
    search_ask(search, search_calling(search, step->judgement), step->args);
    search->stepping = search->question;
    search->step_judgement = ground ? step->judgement : NULL;
    search->step_inputs = inputs;
  }
  step->forked = false;
  Verdict verdict = search_next(search, &step->answer);
  if (verdict != VERDICT_YES)
    return verdict;
  for (size_t i = 0; i < arity; i++)
    step->args[i] = step->answer.values[i];
  if (step->probe && (search->machine.choices.count || search->machine.cuts))
    probe(search, step);
  return VERDICT_YES;
}

/* Whether the step just taken has ground outputs and needs nothing more. */
static inline bool is_plain(Machine *machine, const uint8_t *outputs, size_t count, size_t arity) {
  const Term *values = machine->stack + FRAME_HEADER;
  for (size_t i = 0; i < count; i++)
    if (!term_is_ground(values[outputs[i]]))
      return false;
  return !machine->store.waiting &&
         (!machine->record || kernel_accepts(&machine->store.heap, &machine->store.world,
                                             &machine->kernel, values[arity]));
}

size_t search_stride(Search *search, Step *step, Term *state, const uint8_t *target, size_t most) {
  Machine *machine = &search->machine;
  if (step->judgement != search->step_judgement)
    return 0;
  pose(search, search->stepping);
  tables_next_round(&machine->tables);
  search->finished = true;
  size_t arity = step->judgement->form->arity;
  uint8_t outputs[JUDGEMENT_MAX_ARITY];
  size_t count = 0;
  for (size_t i = 0; i < arity; i++) {
    machine->stack[FRAME_HEADER + i] = state[i];
    if (!state[i])
      outputs[count++] = (uint8_t)i;
  }
  size_t taken = 0;
  for (; taken < most && !machine->tables.goals.count; taken++) {
    machine->retries = 0;
    Halt halt = machine_run(machine, search->stepping->compiled.code);
    if (halt == HALT_BUDGET)
      budget_spend(machine, MACHINE_FUEL);
    if (halt != HALT_ANSWER || !is_plain(machine, outputs, count, arity))
      break;
    Term *values = machine->stack + FRAME_HEADER;
    for (size_t i = 0; i < count; i++)
      values[target[outputs[i]]] = step->args[outputs[i]] = values[outputs[i]];
    if (machine->choices.count | machine->store.trail.count)
      unwind(machine);
  }
  if (machine->solver_limited)
    budget_release_solver(machine);
  for (size_t i = 0; i < arity; i++)
    state[i] = state[i] ? machine->stack[FRAME_HEADER + i] : 0;
  return taken;
}

void search_reclaim(Search *search, Term *roots, size_t count) {
  Machine *machine = &search->machine;
  Store *store = &machine->store;
  if (arena_position(&store->heap) < LEAST_GARBAGE + 4 * search->live)
    return;
  unwind(machine);
  tables_clear(&machine->tables);
  search->finished = true;
  WordMap seen = {0};
  for (size_t i = 0; i < count; i++)
    if (roots[i])
      roots[i] = term_copy(&search->other_heap, roots[i], &seen);
  wordmap_free(&seen);
  Arena used = store->heap;
  store->heap = search->other_heap;
  search->other_heap = used;
  arena_rewind(&search->other_heap, 0);
  search->live = arena_position(&store->heap);
  store_keep(store);
}
