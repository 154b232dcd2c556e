/* The generator's loop, its choices, and how an attempt starts and ends. */
#include "semantics/refute/tasks.h"

#include <string.h>

enum {
  HELPER_SECONDS = 2,
  WAKING_BYTES = 32 << 10,
  STEPS_PER_HOLE = 30,
  LEAST_STEPS = 90,
  STEPS_PER_RULE = 35,
  ENUMERATION_STEPS = 10000,
  COSTLY_STEPS = 12,
  PERSISTENCE = 45 /* the chance, in percent, of another alternative after a costly failure */
};

Generator *generator_new(Palette *palette, Engine *engine, const Property *property,
                         const volatile sig_atomic_t *interrupt) {
  Generator *generator = memory_alloc(1, sizeof *generator);
  generator->palette = palette;
  generator->property = property;
  generator->store.world = (World){palette->signature, palette->parameters, engine_solver(engine)};
  generator->search = search_new(engine, &(SearchOptions){.seconds = HELPER_SECONDS,
                                                          .parameters = palette->parameters,
                                                          .interrupt = interrupt});
  return generator;
}

void generator_free(Generator *generator) {
  search_free(generator->search);
  store_free(&generator->store);
  wordmap_free(&generator->calls);
  wordmap_free(&generator->records);
  arena_free(&generator->arena);
  memory_free(generator);
}

static const Task *link_task(Generator *generator, Task task, const Task *next) {
  Task *linked = arena_take(&generator->store.heap, sizeof *linked);
  *linked = task;
  linked->next = next;
  return linked;
}

Agenda agenda_push(Generator *generator, Agenda agenda, Task task) {
  agenda.tasks = link_task(generator, task, agenda.tasks);
  return agenda;
}

Choice choice_new(Generator *generator, size_t count) {
  uint32_t *weights = ARENA_ARRAY(&generator->store.heap, uint32_t, count + 1);
  return (Choice){.weights = weights,
                  .count = count,
                  .mark = store_mark(&generator->store),
                  .room = generator->room};
}

bool choice_next(Generator *generator, Choice *choice) {
  store_undo(&generator->store, choice->mark);
  generator->room = choice->room;
  if (choice->begun && !generator->exhaustive && generator->steps - choice->steps > COSTLY_STEPS &&
      !palette_chance(generator->palette, PERSISTENCE))
    return false;
  size_t total = 0, i = 0;
  for (size_t j = 0; j < choice->count; j++)
    total += choice->weights[j];
  if (!total)
    return false;
  for (size_t draw = generator->exhaustive ? 0 : palette_below(generator->palette, total);
       draw >= choice->weights[i]; i++)
    draw -= choice->weights[i];
  choice->weights[choice->taken = i] = 0;
  choice->steps = generator->steps;
  choice->begun = true;
  return true;
}

bool generator_choose(Generator *generator, Agenda agenda, Term term, Term list) {
  size_t count = term_list_length(list);
  Term *items = ARENA_ARRAY(&generator->store.heap, Term, count + 1);
  Choice choice = choice_new(generator, count);
  for (size_t i = 0; i < count; i++, list = term_arg(list, 1)) {
    items[i] = term_arg(list, 0);
    choice.weights[i] = 1;
  }
  while (choice_next(generator, &choice))
    if (store_unify(&generator->store, term, items[choice.taken]) &&
        generator_go(generator, agenda))
      return true;
  return false;
}

/* Goals can wake each other for ever, as when T is to be `[U/X](List T)`. */
static bool wake(Generator *generator) {
  Store *store = &generator->store;
  bool good = true;
  size_t limit = arena_position(&store->heap) + WAKING_BYTES;
  for (size_t i = 0; good && i < store->woken.count; i++) {
    Term goal = store->woken.items[i]->goal;
    Outcome outcome = prim_run(store, goal, EFFORT_WOKEN);
    if (outcome == OUTCOME_WAIT)
      store_wait(store, goal);
    good = outcome != OUTCOME_FALSE && arena_position(&store->heap) < limit;
  }
  store->woken.count = 0;
  return good;
}

/* The postponed goals that the task calls for come first, the oldest of them first. */
static Agenda resume(Generator *generator, Agenda agenda, const Task *order) {
  VEC(const Task *) kept = {0};
  const Task *before = agenda.tasks;
  for (const Task *task = agenda.postponed; task; task = task->next) {
    Task resumed = *task;
    resumed.forced = order->kind == TASK_FORCE && (!order->values || order->values == task->values);
    if (resumed.forced || generator_ground_arguments(generator, task->term) != task->ground)
      agenda = agenda_push(generator, agenda, resumed);
    else
      VEC_PUSH(kept, task);
  }
  if (agenda.tasks != before)
    for (agenda.postponed = NULL; kept.count;)
      agenda.postponed = link_task(generator, *VEC_POP(kept), agenda.postponed);
  VEC_FREE(kept);
  return agenda;
}

/* Shares out what is left of linear contexts, and the like. */
static bool settle(Generator *generator, Agenda agenda, const Task *task) {
  Store *store = &generator->store;
  for (Waiting *waiting = store->waiting; waiting; waiting = waiting->older) {
    Ctor ctor = term_ctor(waiting->goal);
    if (waiting->done || ctor < PRIM_LOOKUP || ctor > PRIM_SIZE)
      continue;
    store_assign(store, &waiting->done, 1);
    Outcome outcome = prim_run(store, waiting->goal, EFFORT_LAST);
    if (outcome == OUTCOME_WAIT || outcome == OUTCOME_UNDECIDED) {
      store_assign(store, &waiting->done, 0);
      continue;
    }
    agenda = agenda_push(generator, agenda, *task);
    if (outcome == OUTCOME_CHOICES || outcome == OUTCOME_SOME_CHOICES)
      return generator_choose(generator, agenda, waiting->goal, store->choices);
    return outcome == OUTCOME_TRUE && generator_go(generator, agenda);
  }
  return generator_go(generator, agenda);
}

static bool emit(Generator *generator) {
  if (generator->exhaustive && generator->room)
    return false;
  WordMap seen = {0};
  for (size_t i = 0; i < generator->property->variables.count; i++) {
    Term value = generator->root[i] ? term_copy(generator->out, generator->root[i], &seen) : 0;
    VEC_PUSH(*generator->rows, value && term_is_ground(value) ? value : 0);
  }
  VEC_PUSH(*generator->rows, 0); /* so that a row is never empty */
  wordmap_free(&seen);
  return !generator->exhaustive;
}

static bool perform(Generator *generator, Agenda agenda) {
  const Task *task = agenda.tasks;
  if (!task && agenda.postponed)
    return generator_go(generator, resume(generator, agenda, &(Task){.kind = TASK_FORCE}));
  if (!task)
    return emit(generator);
  agenda.tasks = task->next;
  switch (task->kind) {
  case TASK_GOAL:
    return generator_goal(generator, agenda, task);
  case TASK_FILL:
    return generator_fill_term(generator, agenda, task);
  case TASK_SETTLE:
    return settle(generator, agenda, task);
  default:
    return generator_go(generator, resume(generator, agenda, task));
  }
}

bool generator_go(Generator *generator, Agenda agenda) {
  if (++generator->steps > generator->most_steps)
    return true;
  if (generator->depth >= GENERATOR_DEEPEST || generator->room < 0 || !wake(generator))
    return false;
  generator->depth++;
  bool done = perform(generator, agenda);
  generator->depth--;
  return done;
}

static Agenda push_fill(Generator *generator, Agenda agenda, size_t symbol, int size) {
  return agenda_push(generator, agenda,
                     (Task){.kind = TASK_FILL,
                            .size = size,
                            .term = generator->root[symbol],
                            .shape = generator->property->variables.items[symbol].shape});
}

/* Gives the store its own copy of the holes, and plans to fill those that remain at the end. */
static Agenda begin(Generator *generator, const Term *values, bool premises, int size) {
  const Property *property = generator->property;
  Store *store = &generator->store;
  Agenda agenda = {0};
  WordMap seen = {0};
  generator->root = ARENA_ARRAY(&store->heap, Term, property->variables.count + 1);
  for (size_t i = 0; i < property->variables.count; i++) {
    bool wanted = premises && property->variables.items[i].generated;
    for (size_t j = 0; premises && j < property->generating; j++)
      wanted |= property->premises.items[j].mentions[i] && property->variables.items[i].universal;
    if (values && values[i])
      generator->root[i] = term_refresh(&store->heap, values[i], &seen);
    else if (wanted)
      generator->root[i] = term_new_variable(&store->heap);
    if (generator->root[i] && (!premises || property->variables.items[i].generated))
      agenda = push_fill(generator, agenda, i,
                         premises && !generator->exhaustive
                             ? (int)palette_below(generator->palette, 3) - generator->lean
                             : size);
  }
  wordmap_free(&seen);
  return agenda;
}

static Agenda plan_premises(Generator *generator, Agenda agenda, int size) {
  const Property *property = generator->property;
  agenda = agenda_push(generator, agenda, (Task){.kind = TASK_SETTLE});
  agenda = agenda_push(generator, agenda, (Task){.kind = TASK_FORCE});
  for (size_t i = property->generating; i-- > 0;) {
    const Literal *premise = &property->premises.items[i];
    Term *values = ARENA_ARRAY(&generator->store.heap, Term, premise->clause->metas.count + 1);
    for (size_t j = 0; j < property->variables.count; j++)
      values[j] = premise->mentions[j] ? generator->root[j] : 0;
    if (!premise->negated)
      agenda = generator_enter(generator, agenda, premise->clause, values, size, true);
  }
  for (size_t i = 0; !generator->exhaustive && i < property->variables.count; i++)
    if (property->variables.items[i].generated && !property->variables.items[i].subject &&
        palette_chance(generator->palette, 60))
      agenda = push_fill(generator, agenda, i, size);
  return agenda;
}

static void run(Generator *generator, Agenda agenda, Arena *out, Terms *rows, size_t most_steps) {
  generator->out = out;
  generator->rows = rows;
  generator->steps = 0;
  generator->most_steps = most_steps;
  search_restart_clock(generator->search);
  generator_go(generator, agenda);
  store_undo(&generator->store, (StoreMark){0, 0});
  generator->store.fresh = 0;
  search_reclaim(generator->search, NULL, 0);
}

static size_t count_holes(const Generator *generator, const Term *values) {
  Terms holes = {0};
  for (size_t i = 0; i < generator->property->variables.count; i++)
    if (values[i])
      term_leaves(values[i], &holes);
  size_t count = holes.count;
  VEC_FREE(holes);
  return count;
}

/* An attempt that succeeds mostly does so early, and one that fails uses all that it is given. So
 * few get many steps. */
static size_t allowance(Generator *generator, const Term *values, int size) {
  size_t steps = LEAST_STEPS + STEPS_PER_RULE * (size_t)(size > 0 ? size : 0) +
                 STEPS_PER_HOLE * count_holes(generator, values);
  return palette_chance(generator->palette, 8) ? 3 * steps : steps;
}

static bool complete(Generator *generator, Arena *arena, Term *values, bool premises, int size) {
  Palette *palette = generator->palette;
  generator->exhaustive = false;
  generator->room = INT32_MAX;
  generator->taste = palette_below(palette, SIZE_MAX);
  generator->eager = palette_chance(palette, 50);
  generator->backwards = palette_chance(palette, 25);
  generator->hopeful = palette_chance(palette, 70);
  generator->lean = palette_chance(palette, 80);
  generator->curious = palette_chance(palette, 60);
  generator->spread = palette_chance(palette, 25);
  Agenda agenda = begin(generator, values, premises, size);
  Terms row = {0};
  run(generator, premises ? plan_premises(generator, agenda, size) : agenda, arena, &row,
      allowance(generator, values, size));
  bool found = row.count > 0;
  if (found)
    memcpy(values, row.items, generator->property->variables.count * sizeof *values);
  VEC_FREE(row);
  return found;
}

bool generator_attempt(Generator *generator, Arena *arena, Term *values, int size) {
  return complete(generator, arena, values, true, size);
}

bool generator_fill(Generator *generator, Arena *arena, Term *values, int size) {
  return complete(generator, arena, values, false, size);
}

bool generator_enumerate(Generator *generator, Arena *arena, int size, Terms *rows) {
  generator->exhaustive = true;
  generator->eager = generator->backwards = generator->lean = generator->spread = false;
  generator->hopeful = true;
  generator->room = size;
  run(generator, plan_premises(generator, begin(generator, NULL, true, size), size), arena, rows,
      ENUMERATION_STEPS);
  return generator->steps <= ENUMERATION_STEPS;
}
