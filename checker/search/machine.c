/* The interpreter. One function holds the loop, so that its registers stay in the processor's. */
#include "checker/search/machine.h"

#include "checker/search/budget.h"
#include "checker/search/call.h"
#include "checker/search/reclaim.h"
#include "checker/search/settle.h"
#include "checker/term/arith.h"
#include "checker/term/subrule.h"

#include <assert.h>

void machine_reserve(Machine *machine, size_t top) {
  if (top + FRAME_LIMIT > machine->capacity)
    machine->stack =
        memory_grow(machine->stack, &machine->capacity, top + FRAME_LIMIT, sizeof(Term));
  machine->last_frame = machine->stack + (machine->capacity - FRAME_LIMIT);
}

static bool unify(Machine *machine, Term a, Term b) {
  return store_unify(&machine->store, a, b) && settle_wake(machine);
}

/* Gives an unknown the shape of a pattern, and returns the new node; 0 if that fails. */
static Term give_shape(Machine *machine, Term variable, Ctor ctor, size_t arity) {
  Term parts[TERM_MAX_ARITY];
  for (size_t i = 0; i < arity; i++)
    parts[i] = term_new_variable(&machine->store.heap);
  Term node = term_make(&machine->store.heap, ctor, arity, parts);
  return unify(machine, variable, node) ? node : 0;
}

/* The values of the metavariables, from a count and their slots. Valid until the next call. */
static const Term *gather(Machine *machine, const Code *operands, const Term *frame) {
  size_t count = operands[0].number;
  VEC_RESERVE(machine->gathered, count + 1);
  for (size_t i = 0; i < count; i++)
    machine->gathered.items[i] = operands[1 + i].number ? frame[operands[1 + i].number] : 0;
  return machine->gathered.items;
}

/* 0 if the result is no small integer. */
static inline Term calculate(size_t operation, int64_t a, int64_t b) {
  int64_t result = operation == ARITH_ADD ? a + b : a - b;
  if (operation == ARITH_MUL && __builtin_mul_overflow(a, b, &result))
    return 0;
  return result >= TERM_INT_MIN && result <= TERM_INT_MAX ? term_small(result) : 0;
}

/* Replaces a bound variable by its value. */
static inline bool is_ground_value(Term *t) {
  if (term_is_node(*t))
    return term_node(*t)->flags & NODE_GROUND;
  return !UNLIKELY(term_is_variable(*t)) || term_is_ground(*t = term_deref(*t));
}

static inline Node *new_node(Machine *machine, size_t ctor, size_t arity, bool ground) {
  Node *node = arena_take(&machine->store.heap, sizeof(Node) + arity * sizeof(Term));
  *node = (Node){.ctor = (Ctor)ctor, .arity = (uint8_t)arity, .flags = ground ? NODE_GROUND : 0};
  return node;
}

static TraceMark trace_mark(const Machine *machine) {
  return (TraceMark){machine->choices.count, machine->tables.goals.count, machine->cuts};
}

/* With its looping rules rationed, a goal with unknowns needs no table, and without one it gives
 * its first answer before the rest are found. */
static bool uses_table(const Machine *machine, const Procedure *procedure) {
  if (machine->bounds.fair)
    return procedure->judgement->kind == JUDGEMENT_WRITTEN;
  return procedure->tabled && !(machine->bounds.unrolled && procedure_is_open(procedure));
}

static void begin_negation(Machine *machine, size_t frame, size_t size, const Code *resume) {
  Choice *choice = machine_choice(machine, CHOICE_NEGATION, frame, size);
  choice->negation.resume = resume;
  choice->negation.cuts = machine->cuts;
  choice->negation.open = machine->tables.open.count;
  choice->negation.reach = machine->tables.reach;
  machine->tables.reach = SIZE_MAX;
  if (machine->store.waiting)
    store_assign(&machine->store, &machine->store.waiting, 0);
}

/* Whether the negated call's failure was certain: nothing was cut, and it did not lean on a table
 * that is itself waiting for this negation. */
static bool end_negation(Machine *machine, const Choice *choice) {
  Tables *tables = &machine->tables;
  if (tables->reach < choice->negation.open)
    budget_doubt(machine, DOUBT_GOAL,
                 TERM_MAKE(&machine->store.heap, CTOR_NOT,
                           budget_goal(machine, tables->current->procedure,
                                       machine->stack +
                                           machine->choices.items[tables->current->choice].frame)));
  if (choice->negation.reach < tables->reach)
    tables->reach = choice->negation.reach;
  return machine->cuts == choice->negation.cuts;
}

static void offer_instances(Machine *machine, size_t frame, size_t size, const Code *resume,
                            Term goal) {
  Term instances = machine->store.choices;
  Choice *choice = machine_choice(machine, CHOICE_INSTANCE, frame, size);
  choice->instance.resume = resume;
  choice->instance.goal = goal;
  choice->instance.rest = instances;
}

#define SLOT(operand) frame[pc[operand].number]
#define GUARDING (trying && pc < trying->guards_end)
#define POSITION ((size_t)(frame - machine->stack))
#define NEXT(length)          \
  do {                        \
    pc += (length);           \
    goto *labels[pc->number]; \
  } while (0)
/* Moves to the caller, with `results` at the slots that take the results. */
#define LEAVE()                                          \
  do {                                                   \
    back = (const Code *)(uintptr_t)frame[FRAME_RETURN]; \
    caller = frame - frame[FRAME_CALLER];                \
    results = caller + back[-1].number;                  \
  } while (0)
/* As RESUME, first giving back the heap if the call used much and left no choice point. */
#define RETURN_WITH(count)                                                                    \
  do {                                                                                        \
    if (UNLIKELY(arena_position(&machine->store.heap) - frame[FRAME_HEAP] > RECLAIM_BYTES) && \
        POSITION >= machine_kept(machine))                                                    \
      reclaim_call(machine, frame, results, count);                                           \
    RESUME();                                                                                 \
  } while (0)
#define RESUME()    \
  do {              \
    trying = NULL;  \
    frame = caller; \
    pc = back;      \
    NEXT(0);        \
  } while (0)

#define TRY(index)                                                                      \
  do {                                                                                  \
    const IndexNode *leaf = index_select(machine->engine, index, frame + FRAME_HEADER); \
    trying = leaf->first;                                                               \
    pc = leaf->code;                                                                    \
    if (UNLIKELY(!pc))                                                                  \
      goto backtrack;                                                                   \
    NEXT(0);                                                                            \
  } while (0)
#define ENTER()                                                                                    \
  do {                                                                                             \
    if (UNLIKELY(!ground || !site->direct || frame_depth(frame) >= shallow || machine->fuel <= 0)) \
      goto enter;                                                                                  \
    machine->fuel--;                                                                               \
    TRY(site->direct);                                                                             \
  } while (0)

Halt machine_run(Machine *machine, const Code *pc) {
#define AS_LABEL(name) &&name,
  static const void *const labels[] = {OPERATIONS(AS_LABEL)};
#undef AS_LABEL
  const Signature *signature = machine->engine->signature;
  Term *frame = machine->stack;
  /* The clause that is running, until one of its calls returns. */
  const Candidate *trying = NULL;
  CallSite *site = NULL;
  bool ground = false; /* of the arguments of the call being made */
  size_t shallow = call_direct_depth(machine);
  Procedure *procedure = NULL;

  Table *table = NULL;
  const Code *back = NULL;
  Term *caller = NULL;
  Term *results = NULL;
  if (!pc)
    goto backtrack;
  NEXT(0);

OPEN0:
  if (term_ctor(SLOT(1)) != pc[2].number)
    goto fail;
  NEXT(3);

OPEN1 : {
  Term t = SLOT(1);
  if (term_ctor(t) != pc[2].number)
    goto fail;
  SLOT(3) = term_node(t)->args[0];
  NEXT(4);
}

OPEN2 : {
  Term t = SLOT(1);
  if (term_ctor(t) != pc[2].number)
    goto fail;
  Term *to = &SLOT(3);
  to[0] = term_node(t)->args[0];
  to[1] = term_node(t)->args[1];
  NEXT(4);
}

OPEN3 : {
  Term t = SLOT(1);
  if (term_ctor(t) != pc[2].number)
    goto fail;
  Term *to = &SLOT(3);
  to[0] = term_node(t)->args[0];
  to[1] = term_node(t)->args[1];
  to[2] = term_node(t)->args[2];
  NEXT(4);
}

UNPACK1 : {
  Term t = SLOT(1);
  if (UNLIKELY(term_ctor(t) != pc[2].number || term_node(t)->arity != 1))
    goto UNPACK;
  SLOT(3) = term_node(t)->args[0];
  NEXT(5);
}

UNPACK : {
  Term t = SLOT(1);
  size_t arity = pc[4].number;
  if (UNLIKELY(term_is_variable(t))) {
    t = term_deref(t);
    if (term_is_variable(t) && !(t = give_shape(machine, t, (Ctor)pc[2].number, arity)))
      goto fail;
  }
  if (term_ctor(t) != pc[2].number || term_node(t)->arity != arity)
    goto fail;
  Term *to = &SLOT(3);
  for (size_t i = 0; i < arity; i++)
    to[i] = term_node(t)->args[i];
  NEXT(5);
}

SAME : {
  Term a = SLOT(1);
  Term b = SLOT(2);
  if (a != b && !(term_is_node(a | b) && binder_equal(signature, a, b)))
    goto fail;
  NEXT(3);
}

UNIFY : {
  Term a = SLOT(1);
  Term b = SLOT(2);
  if (a != b && !unify(machine, a, b))
    goto fail;
  NEXT(3);
}

CONSTANT:
  SLOT(1) = pc[2].term;
  NEXT(3);

VARIABLE:
  SLOT(1) = term_new_variable(&machine->store.heap);
  NEXT(2);

MOVE:
  SLOT(1) = SLOT(2);
  NEXT(3);

MAKE1 : {
  Term a = SLOT(3);
  Node *node = new_node(machine, pc[2].number, 1, is_ground_value(&a));
  node->args[0] = a;
  SLOT(1) = (uintptr_t)node;
  NEXT(4);
}

MAKE2 : {
  Term a = SLOT(3);
  Term b = SLOT(4);
  bool first = is_ground_value(&a);
  Node *node = new_node(machine, pc[2].number, 2, is_ground_value(&b) && first);
  node->args[0] = a;
  node->args[1] = b;
  SLOT(1) = (uintptr_t)node;
  NEXT(5);
}

MAKE : {
  size_t arity = pc[3].number;
  Node *node = new_node(machine, pc[2].number, arity, true);
  for (size_t i = 0; i < arity; i++)
    node->args[i] = SLOT(4 + i);
  SLOT(1) = (uintptr_t)node;
  pc += 4 + arity;
  size_t count = pc->number;
  for (size_t i = 1; i <= count; i++)
    if (UNLIKELY(!is_ground_value(&node->args[pc[i].number])))
      node->flags = 0;
  NEXT(1 + count);
}

INSTANTIATE:
  SLOT(1) = term_instantiate(&machine->store.heap, pc[2].term, gather(machine, pc + 3, frame));
  NEXT(4 + pc[3].number);

COMMIT:
  assert(trying);
  machine_choice(machine, CHOICE_CLAUSE, POSITION, pc[1].number)->candidate = trying->rival;
  NEXT(2);

DECIDED:
  if (machine->choices.count) {
    const Choice *own = &VEC_LAST(machine->choices);
    const Store *store = &machine->store;
    bool conditional =
        store->waiting && arena_is_after(&store->heap, store->waiting, own->mark.heap);
    machine->choices.count -= own->kind == CHOICE_CLAUSE && own->frame == POSITION && !conditional;
  }
  NEXT(1);

UNROLL:

  if (!machine->bounds.unrolled || frame_loops(frame) < machine->bounds.loops)
    NEXT(1);
  machine->cuts++;
  machine->cut_size = true;
  goto backtrack;

DIFFER : {
  Term a = SLOT(2);
  Term b = SLOT(3);
  if (a == b)
    goto fail;
  if (UNLIKELY(term_is_node(a) || term_is_node(b) || term_is_variable(a) || term_is_variable(b)))
    NEXT(4);
  NEXT(pc[1].number);
}

COMPARE : {
  Term a = SLOT(3);
  Term b = SLOT(4);
  if (UNLIKELY(!term_is_small(a) || !term_is_small(b)))
    NEXT(5);
  if (!(pc[2].number & (size_t)1 << (((int64_t)a >= (int64_t)b) + ((int64_t)a > (int64_t)b))))
    goto fail;
  NEXT(pc[1].number);
}

ARITH : {
  Term a = term_deref(SLOT(4));
  Term b = term_deref(SLOT(5));
  Term result = term_is_small(a) && term_is_small(b)
                    ? calculate(pc[2].number, term_small_value(a), term_small_value(b))
                    : 0;
  if (UNLIKELY(!result))
    NEXT(6);
  SLOT(3) = result;
  NEXT(pc[1].number);
}

IN_SORT:
  if (UNLIKELY(!term_is_ground(SLOT(2))))
    NEXT(4);
  if (!subrule_contains(signature, (SortId)pc[3].number, SLOT(2)))
    goto fail;
  NEXT(pc[1].number);

SUBSTITUTE:
  if (UNLIKELY(!term_is_ground(SLOT(3)) || !term_is_name(SLOT(4)) || !term_is_ground(SLOT(5))))
    NEXT(7);
  {
    size_t position = arena_position(&machine->store.heap);
    SLOT(2) = binder_substitute(signature, &machine->store.heap, SLOT(3), (Ctor)pc[6].number,
                                SLOT(4), SLOT(5));
    budget_spend_heap(machine, position);
  }
  NEXT(pc[1].number);

PRIMITIVE : {
  Outcome outcome = settle_goal(machine, SLOT(1), GUARDING ? EFFORT_WOKEN : EFFORT_CALLED);
  if (outcome == OUTCOME_CHOICES) {
    offer_instances(machine, POSITION, pc[2].number, pc + 3, SLOT(1));
    goto backtrack;
  }
  if (outcome != OUTCOME_TRUE || !settle_wake(machine))
    goto fail;
  NEXT(3);
}

CALL : {
  site = pc[1].site;
  Term *callee = call_frame(machine, &frame, site->size);
  ground = call_pass(site, frame, callee);
  callee[FRAME_CALLER] = (size_t)(callee - frame);
  callee[FRAME_HEAP] = arena_position(&machine->store.heap);
  callee[FRAME_RETURN] = (uintptr_t)(pc + 3);
  callee[FRAME_DEPTH] = frame[FRAME_DEPTH] + site->cost;
  frame = callee;
  ENTER();
}

LAST_CALL : {
  site = pc[1].site;
  if (POSITION >= machine_kept(machine)) {
    Term args[FRAME_HEADER + JUDGEMENT_MAX_ARITY + 1];
    ground = call_pass(site, frame, args);
    for (size_t i = 0; i < site->count; i++)
      frame[site->passed[i].arg] = args[site->passed[i].arg];
    frame[FRAME_DEPTH] += site->cost;
    ENTER();
  }
  Term *callee = call_frame(machine, &frame, site->size);
  ground = call_pass(site, frame, callee);
  callee[FRAME_CALLER] = (size_t)(callee - frame) + frame[FRAME_CALLER];
  callee[FRAME_HEAP] = arena_position(&machine->store.heap);
  callee[FRAME_RETURN] = frame[FRAME_RETURN];
  callee[FRAME_DEPTH] = frame[FRAME_DEPTH] + site->cost;
  frame = callee;
  goto enter;
}

MARK : {
  site = pc[2].site;
  Term *mark = &SLOT(1);
  mark[0] = machine->choices.count;
  mark[1] = (uintptr_t)machine->store.waiting;
  for (size_t i = site->sure; i < site->count; i++)
    if (!term_is_ground(term_deref(frame[site->passed[i].slot])))
      mark[0] = SIZE_MAX;
  NEXT(3);
}

ONCE : {
  const Term *mark = &SLOT(1);
  if (mark[0] < machine->choices.count && mark[1] == (uintptr_t)machine->store.waiting)
    machine->choices.count = mark[0];
  NEXT(2);
}

RETURN0:
  LEAVE();
  RETURN_WITH(0);

RETURN1:
  LEAVE();
  results[0] = SLOT(1);
  RETURN_WITH(1);

RETURN2:
  LEAVE();
  results[0] = SLOT(1);
  results[1] = SLOT(2);
  RETURN_WITH(2);

RETURN:
  LEAVE();
  for (size_t i = 0; i < pc[1].number; i++)
    results[i] = SLOT(2 + i);
  RETURN_WITH(pc[1].number);

NOT : {
  Term call = term_resolve(&machine->store.heap, SLOT(2));
  if (term_is_ground(call)) {
    SLOT(3) = machine->choices.count;
    begin_negation(machine, POSITION, pc[4].number, pc + pc[1].number);
    NEXT(5);
  }
  if (settle_goal(machine, TERM_MAKE(&machine->store.heap, CTOR_NOT, call), EFFORT_CALLED) !=
      OUTCOME_TRUE)
    goto backtrack;
  NEXT(pc[1].number);
}

REFUTED : {
  /* A derivation that leaves goals waiting may not be one; a search of its own settles them. */
  bool certain = term_ctor(settle_remaining(machine)) == CTOR_NIL;
  machine->choices.count = SLOT(2);
  Choice choice = machine->choices.items[machine->choices.count];
  end_negation(machine, &choice);
  /* A table left open still has to know that it was cut. */
  if (machine->tables.open.count == choice.negation.open)
    machine->cuts = choice.negation.cuts;
  store_undo(&machine->store, choice.mark);
  if (certain || settle_goal(machine, TERM_MAKE(&machine->store.heap, CTOR_NOT, SLOT(1)),
                             EFFORT_CALLED) != OUTCOME_TRUE)
    goto backtrack;
  NEXT(3);
}

ATTEMPT:
  SLOT(1) = (uintptr_t)trace_attempt(&machine->trace, (TracedCall *)(uintptr_t)SLOT(2),
                                     (const Clause *)pc[3].number, pc[4].number);
  NEXT(5);

REACH:
  SLOT(4) = (uintptr_t)trace_reach(&machine->trace, &machine->store, (Attempt *)(uintptr_t)SLOT(1),
                                   pc[2].number, pc[3].number, gather(machine, pc + 5, frame),
                                   trace_mark(machine));
  NEXT(6 + pc[5].number);

RETURNED:
  trace_return(&machine->trace, &machine->store, (Attempt *)(uintptr_t)SLOT(1),
               (TracedCall *)(uintptr_t)SLOT(2), trace_mark(machine));
  NEXT(3);

PROGRESS:
  trace_progress((Attempt *)(uintptr_t)SLOT(1), pc[2].number, (Progress)pc[3].number);
  NEXT(4);

ANSWER:
  table_answer(machine, frame);
  goto backtrack;

FINISH : {
  machine->model = 0;
  Term goal = 0;
  Outcome outcome = machine->store.waiting ? settle_answer(machine, &goal) : OUTCOME_TRUE;
  if (outcome == OUTCOME_TRUE)
    return HALT_ANSWER;
  if (outcome == OUTCOME_CHOICES)
    offer_instances(machine, 0, machine->query_size, pc, goal);
  goto backtrack;
}

enter:
  procedure = call_procedure(machine, site, frame, ground);
  if (UNLIKELY(--machine->fuel < 0)) {
    Halt halt = budget_check(machine, POSITION);
    if (halt == HALT_BUDGET && frame_depth(frame) >= DEPTH_FIRST && !machine->growing)
      budget_note_growth(machine, procedure, frame);
    if (halt)
      return halt;
  }
  if (UNLIKELY(frame_depth(frame) > machine->bounds.depth)) {
    Halt halt = budget_too_deep(machine, procedure, frame);
    if (halt == HALT_EXHAUSTED)
      goto backtrack;
    if (halt)
      return halt;
    shallow = call_direct_depth(machine);
  }
  if (UNLIKELY(procedure->special | machine->bounds.fair)) {
    engine_finish_planning(machine->engine, procedure);
    if (procedure->judgement->incomplete)
      budget_doubt(machine, DOUBT_BAD_RULE, budget_goal(machine, procedure, frame));
    if (!uses_table(machine, procedure))
      goto select;
    TableAction action = table_call(machine, procedure, POSITION, &table);
    if (action == TABLE_GENERATE)
      goto generate;
    if (action == TABLE_CONSUME)
      goto consume;
    goto backtrack;
  }
select : {
  IndexNode *index = procedure->index[machine->flavour];
  if (UNLIKELY(!index))
    index = index_root(machine->engine, procedure, machine->flavour);
  TRY(index);
}

generate : {
  size_t position = table_generate(machine, table, POSITION);
  frame = machine->stack + position;
  procedure = table->procedure;
  goto select;
}

consume : {
  Choice *choice = machine_choice(machine, CHOICE_CONSUMER, POSITION,
                                  FRAME_HEADER + table->procedure->judgement->form->arity);
  choice->answers.table = table;
  choice->answers.next = 0;
  goto backtrack;
}

fail:
  if (GUARDING && trying->next) {
    trying = trying->next;
    pc = trying->code;
    NEXT(0);
  }
backtrack : {
  trying = NULL;
  if (!machine->choices.count)
    return HALT_EXHAUSTED;
  if (UNLIKELY(--machine->fuel < 0)) {
    Halt halt = budget_check(machine, machine_kept(machine));
    if (halt)
      return halt;
  }
  Choice *choice = &VEC_LAST(machine->choices);
  if (machine->store.trail.count != choice->mark.trail ||
      arena_position(&machine->store.heap) != choice->mark.heap)
    store_undo(&machine->store, choice->mark);
  frame = machine->stack + choice->frame;
  switch (choice->kind) {
  case CHOICE_CLAUSE:
    machine->retries++;
    machine->choices.count--;
    trying = choice->candidate;
    pc = trying->code;
    NEXT(0);
  case CHOICE_INSTANCE: {
    Term instances = term_deref(choice->instance.rest);
    if (term_ctor(instances) != CTOR_CONS) {
      machine->choices.count--;
      goto backtrack;
    }
    choice->instance.rest = term_arg(instances, 1);
    machine->choices.count -= term_ctor(choice->instance.rest) != CTOR_CONS;
    pc = choice->instance.resume;
    if (!unify(machine, choice->instance.goal, term_arg(instances, 0)))
      goto backtrack;
    NEXT(0);
  }
  case CHOICE_NEGATION:
    machine->choices.count--;
    if (!end_negation(machine, choice))
      goto backtrack;
    pc = choice->negation.resume;
    NEXT(0);
  case CHOICE_GENERATOR:
    machine->choices.count--;
    table = choice->answers.table;
    if (table_exhausted(machine, table) == TABLE_GENERATE)
      goto generate;
    goto consume;
  case CHOICE_CONSUMER:
    break;
  }
  table = choice->answers.table;
  size_t row = choice->answers.next++;
  if (row >= table->answers.count) {
    table->read_out = true;
    machine->choices.count--;
    goto backtrack;
  }
  machine->choices.count -= table->state != TABLE_OPEN && row + 1 == table->answers.count;
  LEAVE();
  const Term *answer = rows_at(&table->answers, row);
  if (table->lone_output && !(answer[1] | answer[table->answers.width - 1])) {
    results[0] = answer[0];
    if (machine->record)
      results[1] = answer[2];
  } else if (!table_deliver(machine, table, row, frame, results)) {
    goto backtrack;
  }
  RESUME();
}
}
