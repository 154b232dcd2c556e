#include "checker/search/table.h"

#include "checker/search/budget.h"
#include "checker/search/settle.h"

#include <string.h>

/* The collector is the frame that a table's clauses return to: the table, its arguments as passed,
 * and the results. */
/* Only among so few is a second proof of an answer compared with the first. */
enum { FEW_ANSWERS = 64 };
enum {
  COLLECTOR_TABLE = FRAME_HEADER,
  COLLECTOR_ARGS,
  COLLECTOR_RESULTS = COLLECTOR_ARGS + JUDGEMENT_MAX_ARITY
};
enum { ROW_WIDTH = JUDGEMENT_MAX_ARITY + 3 };

static size_t arity_of(const Table *table) {
  return table->procedure->judgement->form->arity;
}

static size_t row_size(const Signature *signature, const Term *row, size_t count) {
  size_t size = 0;
  for (size_t i = 0; i < count; i++)
    size += row[i] ? binder_size(signature, row[i]) : 0;
  return size;
}

static Table *new_table(Machine *machine, Procedure *procedure, const Term *goal) {
  Arena *arena = &machine->tables.arena;
  size_t arity = procedure->judgement->form->arity;
  size_t open = arity - (size_t)__builtin_popcountll(procedure->mode.ground);
  Table *table = ARENA_NEW(arena, Table);
  table->procedure = procedure;
  table->goal = memcpy(ARENA_ARRAY(arena, Term, arity), goal, arity * sizeof(Term));
  table->answers = (Rows){.compared = open + 1, .width = open + 2 + machine->record};
  table->lone_output = open == 1 && procedure->mode.outputs;
  table->size = row_size(machine->engine->signature, goal, arity);
  store_keep(&machine->store);
  return table;
}

static Table *find_table(Machine *machine, Procedure *procedure, const Term *frame) {
  Tables *tables = &machine->tables;
  const Signature *signature = machine->engine->signature;
  size_t arity = procedure->judgement->form->arity;
  Rows *goals = (Rows *)(uintptr_t)wordmap_get(&tables->goals, (uintptr_t)procedure);
  if (!goals) {
    goals = ARENA_NEW(&tables->arena, Rows);
    *goals = (Rows){.compared = arity, .width = arity + 1};
    wordmap_put(&tables->goals, (uintptr_t)procedure, (uintptr_t)goals);
  }
  Term goal[ROW_WIDTH];
  for (size_t i = 0; i < arity; i++)
    goal[i] = procedure->mode.outputs & mode_bit(i) ? 0 : frame[FRAME_HEADER + i];
  size_t position = arena_position(&machine->store.heap);
  variant_standardise(&tables->standard, &machine->store.heap, goal, arity);
  budget_spend_heap(machine, position);
  uint32_t hash = rows_hash(signature, goals, goal);
  const Term *found = rows_find(signature, goals, goal, hash);
  if (!found) {
    goal[arity] = (uintptr_t)new_table(machine, procedure, goal);
    found = rows_add(&tables->arena, goals, goal, hash);
  }
  return (Table *)(uintptr_t)found[arity];
}

static void cut_by_size(Machine *machine, const Table *table, const Term *frame) {
  budget_note_growth(machine, table->procedure, frame);
  machine->cuts++;
  machine->cut_size = true;
}

TableAction table_call(Machine *machine, Procedure *procedure, size_t frame, Table **found) {
  Tables *tables = &machine->tables;
  Table *table = *found = find_table(machine, procedure, machine->stack + frame);
  if (table->state == TABLE_OPEN && table->position < tables->reach)
    tables->reach = table->position;
  if (table->state == TABLE_BOUNDED && table->round != tables->round)
    table->state = TABLE_FRESH;
  machine->cuts += table->state == TABLE_BOUNDED;
  TracedCall *traced =
      machine->flavour == FLAVOUR_TRACED
          ? (TracedCall *)(uintptr_t)machine->stack[frame + FRAME_HEADER + arity_of(table)]
          : NULL;
  if (traced && table->state == TABLE_FRESH)
    table->traced = traced;
  else if (traced)
    traced->same = table->traced;
  if (table->state != TABLE_FRESH)
    return TABLE_CONSUME;
  const Table *outer = tables->current;
  table->base_size =
      outer && outer->procedure->judgement == procedure->judgement ? outer->base_size : table->size;
  if (!machine->bounds.unrolled && table->size > 2 * table->base_size + machine->bounds.slack) {
    cut_by_size(machine, table, machine->stack + frame);
    return TABLE_FAIL;
  }
  table->state = TABLE_OPEN;
  table->position = tables->open.count;
  VEC_PUSH(tables->open, table);
  table->outer = tables->current;
  table->reach = tables->reach;
  table->cuts = machine->cuts;
  table->misses = tables->misses;
  tables->current = table;
  return TABLE_GENERATE;
}

size_t table_generate(Machine *machine, Table *table, size_t frame) {
  static const Code collect[] = {{.number = COLLECTOR_RESULTS}, {.number = OP_ANSWER}};
  size_t arity = arity_of(table);
  table->choice = machine->choices.count;
  table->read_out = false;
  machine->tables.reach = SIZE_MAX;
  Choice *choice = machine_choice(machine, CHOICE_GENERATOR, frame, FRAME_HEADER + arity + 1);
  choice->answers.table = table;
  size_t collector = choice->top;
  size_t callee = collector + COLLECTOR_RESULTS + arity + 1;
  machine_reserve(machine, callee);
  /* The goal is solved on its own; the caller's constraints meet the answers afterwards. */
  store_assign(&machine->store, &machine->store.waiting, 0);
  Term *stack = machine->stack;
  stack[collector + COLLECTOR_TABLE] = (uintptr_t)table;
  stack[callee + FRAME_CALLER] = callee - collector;
  if (machine->flavour == FLAVOUR_TRACED)
    stack[callee + FRAME_HEADER + arity] = stack[frame + FRAME_HEADER + arity];
  stack[callee + FRAME_HEAP] = arena_position(&machine->store.heap);
  stack[callee + FRAME_RETURN] = (uintptr_t)&collect[1];
  stack[callee + FRAME_DEPTH] = stack[frame + FRAME_DEPTH];
  WordMap seen = {0};
  for (size_t i = 0; i < arity; i++)
    if (table->goal[i])
      stack[collector + COLLECTOR_ARGS + i] = stack[callee + FRAME_HEADER + i] =
          term_refresh(&machine->store.heap, table->goal[i], &seen);
  wordmap_free(&seen);
  return callee;
}

static void close_from(Tables *tables, size_t position, TableState state) {
  while (tables->open.count > position) {
    Table *member = VEC_POP(tables->open);
    member->state = member->state == TABLE_COMPLETE ? TABLE_COMPLETE : state;
    member->round = tables->round;
  }
}

/* A ground goal needs one derivation only. What was begun for it is dropped. */
static void complete_early(Machine *machine, Table *table) {
  Tables *tables = &machine->tables;
  close_from(tables, table->position, TABLE_FRESH);
  table->state = TABLE_COMPLETE;
  machine->choices.count = table->choice + 1;
  machine->cuts = table->cuts;
  tables->misses = table->misses;
}

/* Proofs are as large as their terms, so the cached size of a proof would count those too. */
static size_t proof_steps(Term proof, size_t most) {
  Terms work = {0};
  VEC_PUSH(work, proof);
  size_t steps = 0;
  for (; work.count && steps < most; steps++) {
    Term step = VEC_POP(work);
    for (size_t i = term_arity(step); i-- && term_ctor(term_arg(step, i)) == CTOR_PROOF;)
      VEC_PUSH(work, term_arg(step, i));
  }
  VEC_FREE(work);
  return steps;
}

/* A ground answer that is found again keeps the smaller of two small proofs. */
static void prefer_smaller(Machine *machine, Term *kept, Term proof) {
  enum { SMALL = 32 };
  size_t steps = proof_steps(proof, SMALL);
  if (term_is_ground(proof) && steps < SMALL && steps < proof_steps(*kept, SMALL)) {
    *kept = proof;
    store_keep(&machine->store);
  }
}

static void add_answer(Machine *machine, Table *table, const Term *collector) {
  const Signature *signature = machine->engine->signature;
  Mode mode = table->procedure->mode;
  Rows *answers = &table->answers;
  const Term *result = collector + COLLECTOR_RESULTS;
  Term row[ROW_WIDTH];
  size_t count = 0;
  bool ground = true;
  for (size_t i = 0; count + 1 < answers->compared; i++)
    if (!(mode.ground & mode_bit(i))) {
      row[count] = mode.outputs & mode_bit(i) ? *result++ : collector[COLLECTOR_ARGS + i];
      ground &= term_is_ground(row[count++]);
    }
  Term waiting = machine->store.waiting ? settle_remaining(machine) : 0;
  row[count++] = waiting && term_ctor(waiting) == CTOR_CONS ? waiting : 0;
  Term raw[ROW_WIDTH];
  if (machine->record)
    memcpy(raw, row, count * sizeof *row);
  if (!ground || waiting)
    ground = variant_standardise(&machine->tables.standard, &machine->store.heap, row, count);
  row[answers->width - 1] = !ground;
  uint32_t hash = rows_hash(signature, answers, row);
  Term *known = rows_find(signature, answers, row, hash);
  if (known) {
    if (machine->record && ground && answers->count < FEW_ANSWERS)
      prefer_smaller(machine, &known[count], *result);
    return;
  }
  if (!machine->bounds.unrolled && row_size(signature, row, answers->compared) >
                                       table->size + answers->compared + machine->bounds.slack) {
    cut_by_size(machine, table, machine->stack + machine->choices.items[table->choice].frame);
    return;
  }
  if (machine->record) {
    /* Unknowns that only the proof has can never be bound, so they need no renewing when it is
     * used. */
    raw[count] = *result;
    variant_standardise(&machine->tables.standard, &machine->store.heap, raw, count + 1);
    row[count] = raw[count];
  }
  rows_add(&machine->tables.arena, answers, row, hash);
  store_keep(&machine->store);
  machine->tables.misses += table->read_out;
  if (answers->compared == 1 && !row[0])
    complete_early(machine, table);
}

void table_answer(Machine *machine, const Term *collector) {
  Table *table = (Table *)(uintptr_t)collector[COLLECTOR_TABLE];
  /* A closure finds most answers many times over, so the commonest repeat is dismissed at once. */
  if (table->lone_output && !machine->store.waiting &&
      (!machine->record || table->answers.count >= FEW_ANSWERS) &&
      term_is_ground(collector[COLLECTOR_RESULTS])) {
    const Signature *signature = machine->engine->signature;
    Rows answers = table->answers;
    answers.compared = 2;
    Term row[2] = {collector[COLLECTOR_RESULTS], 0};
    if (rows_find(signature, &answers, row, rows_hash(signature, &answers, row)))
      return;
  }
  size_t position = arena_position(&machine->store.heap);
  add_answer(machine, table, collector);
  budget_spend_heap(machine, position);
}

TableAction table_exhausted(Machine *machine, Table *table) {
  Tables *tables = &machine->tables;
  size_t reach = table->state == TABLE_COMPLETE ? SIZE_MAX : tables->reach;
  if (table->state == TABLE_OPEN && reach >= table->position) {
    bool missed = tables->misses != table->misses;
    tables->misses = table->misses;
    if (missed) {
      close_from(tables, table->position + 1, TABLE_FRESH);
      return TABLE_GENERATE;
    }
    close_from(tables, table->position,
               machine->cuts == table->cuts ? TABLE_COMPLETE : TABLE_BOUNDED);
    reach = SIZE_MAX;
  }
  /* One that stays open now stands for the oldest table that it depends on. */
  if (reach < table->position)
    table->position = reach;
  tables->reach = reach < table->reach ? reach : table->reach;
  tables->current = table->outer;
  return TABLE_CONSUME;
}

bool table_deliver(Machine *machine, const Table *table, size_t row, const Term *frame,
                   Term *results) {
  const Rows *answers = &table->answers;
  Mode mode = table->procedure->mode;
  Store *store = &machine->store;
  const Term *answer = rows_at(answers, row);
  Term renewed[ROW_WIDTH];
  if (answer[answers->width - 1]) {
    size_t position = arena_position(&store->heap);
    WordMap seen = {0};
    memset(renewed, 0, sizeof renewed);
    for (size_t i = 0; i + 1 < answers->width; i++)
      if (answer[i])
        renewed[i] = term_refresh(&store->heap, answer[i], &seen);
    wordmap_free(&seen);
    answer = renewed;
    budget_spend_heap(machine, position);
  }
  const Term *waiting = answer + answers->compared - 1;
  for (size_t i = 0; answer < waiting; i++) {
    if (mode.outputs & mode_bit(i))
      *results++ = *answer++;
    else if (!(mode.ground & mode_bit(i)) &&
             !store_unify(store, frame[FRAME_HEADER + i], *answer++))
      return false;
  }
  if (machine->record)
    *results = waiting[1];
  for (Term goals = *waiting; goals && term_ctor(goals) == CTOR_CONS; goals = term_arg(goals, 1))
    if (settle_goal(machine, term_arg(goals, 0), EFFORT_WOKEN) != OUTCOME_TRUE)
      return false;
  return settle_wake(machine);
}

void tables_next_round(Tables *tables) {
  close_from(tables, 0, TABLE_FRESH);
  tables->current = NULL;
  tables->reach = SIZE_MAX;
  tables->round++;
}

void tables_clear(Tables *tables) {
  tables->open.count = 0;
  if (!tables->goals.count)
    return;
  wordmap_free(&tables->goals);
  arena_rewind(&tables->arena, 0);
}

void tables_free(Tables *tables) {
  wordmap_free(&tables->goals);
  arena_free(&tables->arena);
  variant_free_standard(&tables->standard);
  VEC_FREE(tables->open);
}
