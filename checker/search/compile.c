#include "checker/search/compile.h"

#include "checker/kernel/proof.h"
#include "checker/search/plan.h"
#include "checker/search/trace.h"
#include "checker/term/arith.h"

/* A pattern with more open nodes than this is instantiated whole, which bounds both the compiler's
 * recursion and the size of frames. */
enum { PATTERN_NODES = 48, SLOTS_BEFORE_WHOLE = FRAME_LIMIT / 8 };

/* Where a term is, and whether it is certainly ground. Slot 0 is nowhere. */
typedef struct Value {
  size_t slot;
  bool sure;
} Value;

/* A pattern that has been matched or built, and need not be built again. */
typedef struct Made {
  Term pattern;
  Value value;
} Made;

typedef struct Compiler {
  Engine *engine;
  Arena *arena;
  const Clause *clause;
  Flavour flavour;
  bool loops;                  /* a looping rule, for a goal with unknowns */
  size_t move;                 /* the one being compiled */
  size_t attempt, traced_call; /* slots, when tracing */
  VEC(Code) code;
  VEC(CallSite *) sites;
  VEC(size_t) sizes; /* operands that take the frame's size */
  VEC(Made) made;
  Value *metas;
  size_t *proofs; /* by goal */
  size_t slots;
} Compiler;

int code_orders(Ctor comparison) {
  switch (comparison) {
  case ARITH_LT:
    return ORDER_LESS;
  case ARITH_LE:
    return ORDER_LESS | ORDER_SAME;
  case ARITH_EQ:
    return ORDER_SAME;
  case ARITH_GE:
    return ORDER_MORE | ORDER_SAME;
  case ARITH_GT:
    return ORDER_MORE;
  case ARITH_NE:
    return ORDER_LESS | ORDER_MORE;
  default:
    return 0;
  }
}

static void emit_words(Compiler *c, const size_t *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    VEC_PUSH(c->code, (Code){.number = words[i]});
}
#define EMIT(c, ...) \
  emit_words(c, (size_t[]){__VA_ARGS__}, sizeof((size_t[]){__VA_ARGS__}) / sizeof(size_t))

static void emit_size(Compiler *c) {
  VEC_PUSH(c->sizes, c->code.count);
  EMIT(c, 0);
}

/* Makes the instruction at `at` skip to the code that comes next. */
static void land_skip(Compiler *c, size_t at) {
  c->code.items[at + 1].number = c->code.count - at;
}

static size_t new_slots(Compiler *c, size_t count) {
  c->slots += count;
  return c->slots - count;
}

static bool fits(Term pattern, size_t *budget) {
  if (!term_is_node(pattern) || term_is_ground(pattern))
    return true;
  if (!*budget)
    return false;
  --*budget;
  for (size_t i = 0; i < term_arity(pattern); i++)
    if (!fits(term_arg(pattern, i), budget))
      return false;
  return true;
}

static bool is_large(const Compiler *c, Term pattern) {
  size_t budget = c->slots > SLOTS_BEFORE_WHOLE ? 0 : PATTERN_NODES;
  return !fits(pattern, &budget);
}

static Value meta_value(Compiler *c, size_t index) {
  if (!c->metas[index].slot) {
    c->metas[index] = (Value){new_slots(c, 1), false};
    EMIT(c, OP_VARIABLE, c->metas[index].slot);
  }
  return c->metas[index];
}

static Value make(Compiler *c, Ctor ctor, size_t arity, const Value *parts) {
  size_t slot = new_slots(c, 1);
  bool small = arity == 1 || arity == 2;
  if (small)
    EMIT(c, arity == 1 ? OP_MAKE1 : OP_MAKE2, slot, ctor);
  else
    EMIT(c, OP_MAKE, slot, ctor, arity);
  size_t open = 0;
  for (size_t i = 0; i < arity; i++) {
    EMIT(c, parts[i].slot);
    open += !parts[i].sure;
  }
  if (!small)
    EMIT(c, open);
  for (size_t i = 0; !small && i < arity; i++)
    if (!parts[i].sure)
      EMIT(c, i);
  return (Value){slot, !open};
}

static Value build_whole(Compiler *c, Term pattern) {
  Terms leaves = {0};
  term_leaves(pattern, &leaves);
  Value made = {new_slots(c, 1), true};
  for (size_t i = 0; i < leaves.count; i++)
    made.sure &=
        term_is_meta(leaves.items[i]) && meta_value(c, term_meta_index(leaves.items[i])).sure;
  VEC_FREE(leaves);
  EMIT(c, OP_INSTANTIATE, made.slot, pattern, c->clause->metas.count);
  for (size_t i = 0; i < c->clause->metas.count; i++)
    EMIT(c, c->metas[i].slot);
  return made;
}

static Value build(Compiler *c, Term pattern) {
  if (term_is_meta(pattern))
    return meta_value(c, term_meta_index(pattern));
  if (term_is_ground(pattern) || !term_is_node(pattern)) {
    Value constant = {new_slots(c, 1), term_is_ground(pattern)};
    EMIT(c, OP_CONSTANT, constant.slot, pattern);
    return constant;
  }
  if (is_large(c, pattern))
    return build_whole(c, pattern);
  for (size_t i = 0; i < c->made.count; i++)
    if (term_identical(c->made.items[i].pattern, pattern))
      return c->made.items[i].value;
  Value parts[TERM_MAX_ARITY];
  size_t arity = term_arity(pattern);
  for (size_t i = 0; i < arity; i++)
    parts[i] = build(c, term_arg(pattern, i));
  Value value = make(c, term_ctor(pattern), arity, parts);
  VEC_PUSH(c->made, (Made){pattern, value});
  return value;
}

/* Whether every metavariable (`all`), or any, already has a value; a constant counts as one. */
static bool has_values(const Compiler *c, Term pattern, bool all) {
  Terms leaves = {0};
  term_leaves(pattern, &leaves);
  size_t valued = 0;
  for (size_t i = 0; i < leaves.count; i++)
    valued += !term_is_meta(leaves.items[i]) || c->metas[term_meta_index(leaves.items[i])].slot;
  bool result = valued == leaves.count || (!all && valued);
  VEC_FREE(leaves);
  return result;
}

/* A binder whose name the rule has already fixed may have to be renamed, which unification does. */
static bool fixes_binder(const Compiler *c, Term pattern) {
  const Production *production = signature_production(c->engine->signature, term_ctor(pattern));
  for (size_t i = 0; production && i < production->binds.count; i++) {
    const NameSources *names = &production->binds.items[i].names;
    for (size_t j = 0; j < names->count; j++)
      if (has_values(c, term_arg(pattern, names->items[j].arg), false))
        return true;
  }
  return false;
}

static void equate(Compiler *c, Value a, Value b) {
  EMIT(c, a.sure && b.sure ? OP_SAME : OP_UNIFY, a.slot, b.slot);
}

static void match(Compiler *c, Term pattern, Value value) {
  if (term_is_meta(pattern)) {
    Value *meta = &c->metas[term_meta_index(pattern)];
    if (meta->slot)
      equate(c, *meta, value);
    else
      *meta = value;
    return;
  }
  size_t arity = term_arity(pattern);
  if (!term_is_node(pattern) || term_ctor(pattern) == CTOR_BIGINT ||
      (arity && term_is_ground(pattern)) || is_large(c, pattern) || fixes_binder(c, pattern)) {
    equate(c, build(c, pattern), value);
    return;
  }
  size_t first = new_slots(c, arity);
  if (!value.sure || term_ctor(pattern) == CTOR_TUPLE || arity > 3)
    EMIT(c, arity == 1 ? OP_UNPACK1 : OP_UNPACK, value.slot, term_ctor(pattern), first, arity);
  else if (arity)
    EMIT(c, OP_OPEN0 + arity, value.slot, term_ctor(pattern), first);
  else
    EMIT(c, OP_OPEN0, value.slot, term_ctor(pattern));
  for (size_t i = 0; i < arity; i++)
    match(c, term_arg(pattern, i), (Value){first + i, value.sure});
  VEC_PUSH(c->made, (Made){pattern, value});
}

static void compile_equation(Compiler *c, Term left, Term right) {
  bool from_left = has_values(c, left, true) && (!has_values(c, right, true) || term_is_meta(left));
  match(c, from_left ? right : left, build(c, from_left ? left : right));
}

static void call_primitive(Compiler *c, Ctor ctor, size_t arity, const Value *args) {
  size_t goal = make(c, ctor, arity, args).slot;
  EMIT(c, OP_PRIMITIVE, goal);
  emit_size(c);
}

static Value new_variable(Compiler *c, size_t slot) {
  EMIT(c, OP_VARIABLE, slot);
  return (Value){slot, false};
}

/* What to avoid is taken as far as it is known: the parts that have no value yet are left out. */
static Value build_advice(Compiler *c, Term advice) {
  Terms leaves = {0};
  term_leaves(advice, &leaves);
  Value parts[TERM_MAX_ARITY];
  size_t count = 0;
  for (size_t i = 0; i < leaves.count && count < TERM_MAX_ARITY; i++)
    if (c->metas[term_meta_index(leaves.items[i])].slot)
      parts[count++] = c->metas[term_meta_index(leaves.items[i])];
  VEC_FREE(leaves);
  return make(c, CTOR_TUPLE, count, parts);
}

static void compile_rebind(Compiler *c, Term goal) {
  if (!has_values(c, term_arg(goal, 1), true)) {
    compile_equation(c, term_arg(goal, 0), term_arg(goal, 1));
    return;
  }
  Value args[3] = {{0}, build(c, term_arg(goal, 1)), build_advice(c, term_arg(goal, 2))};
  args[0] = new_variable(c, new_slots(c, 1));
  call_primitive(c, PRIM_REBIND, 3, args);
  match(c, term_arg(goal, 0), args[0]);
}

/* The shortcuts below decide the common case in one instruction, which skips the general code. */

static bool is_operation(const Compiler *c, Term expression) {
  return term_arity(expression) == 2 && !term_is_node(term_arg(expression, 0)) &&
         !term_is_node(term_arg(expression, 1)) && has_values(c, expression, true);
}

static void compile_operation(Compiler *c, Term goal, Term expression) {
  Value operands[2] = {build(c, term_arg(expression, 0)), build(c, term_arg(expression, 1))};
  size_t at = c->code.count;
  if (term_ctor(goal) == PRIM_HOLDS) {
    EMIT(c, OP_COMPARE, 0, (size_t)code_orders(term_ctor(expression)), operands[0].slot,
         operands[1].slot);
    Value condition = make(c, term_ctor(expression), 2, operands);
    call_primitive(c, PRIM_HOLDS, 1, &condition);
    land_skip(c, at);
    return;
  }
  Value args[2] = {{new_slots(c, 1), false}, {0}};
  EMIT(c, OP_ARITH, 0, term_ctor(expression), args[0].slot, operands[0].slot, operands[1].slot);
  if (has_values(c, term_arg(goal, 0), true) && !term_is_node(term_arg(goal, 0))) {
    /* The result is given, so the general code can solve for an operand. */
    Value result = build(c, term_arg(goal, 0));
    new_variable(c, args[0].slot);
    equate(c, args[0], result);
  } else {
    new_variable(c, args[0].slot);
  }
  args[1] = make(c, term_ctor(expression), 2, operands);
  call_primitive(c, PRIM_EVAL, 2, args);
  land_skip(c, at);
  match(c, term_arg(goal, 0), args[0]);
}

static void compile_substitution(Compiler *c, Term goal) {
  Value args[5] = {{new_slots(c, 1), false}};
  for (size_t i = 1; i < 4; i++)
    args[i] = build(c, term_arg(goal, i));
  size_t at = c->code.count;
  EMIT(c, OP_SUBSTITUTE, 0, args[0].slot, args[1].slot, args[2].slot, args[3].slot,
       (size_t)term_small_value(term_arg(goal, 4)));
  new_variable(c, args[0].slot);
  args[4] = build(c, term_arg(goal, 4));
  call_primitive(c, PRIM_SUBST, 5, args);
  land_skip(c, at);
  match(c, term_arg(goal, 0), args[0]);
}

static void compile_test(Compiler *c, Term goal) {
  Value args[3] = {build(c, term_arg(goal, 0))};
  size_t given = 1;
  if (term_ctor(goal) == PRIM_DIFFER)
    args[given++] = build(c, term_arg(goal, 1));
  size_t at = c->code.count;
  if (term_ctor(goal) == PRIM_DIFFER)
    EMIT(c, OP_DIFFER, 0, args[0].slot, args[1].slot);
  else
    EMIT(c, OP_IN_SORT, 0, args[0].slot, (size_t)term_small_value(term_arg(goal, 1)));
  args[given] = build(c, term_arg(goal, given));
  call_primitive(c, term_ctor(goal), given + 1, args);
  land_skip(c, at);
}

static void compile_primitive(Compiler *c, Term goal) {
  Ctor ctor = term_ctor(goal);
  Term last = term_arg(goal, term_arity(goal) - 1);
  Ctor operation = term_ctor(last);
  bool arithmetic = ctor == PRIM_EVAL &&
                    (operation == ARITH_ADD || operation == ARITH_SUB || operation == ARITH_MUL);
  if (ctor == PRIM_EQUAL) {
    compile_equation(c, term_arg(goal, 0), last);
  } else if (ctor == PRIM_REBIND) {
    compile_rebind(c, goal);
  } else if ((ctor == PRIM_DIFFER || ctor == PRIM_SORT) && term_is_small(last)) {
    compile_test(c, goal);
  } else if (ctor == PRIM_SUBST && term_is_small(last) &&
             !has_values(c, term_arg(goal, 0), false)) {
    compile_substitution(c, goal);
  } else if ((arithmetic || (ctor == PRIM_HOLDS && code_orders(operation))) &&
             is_operation(c, last)) {
    compile_operation(c, goal, last);
  } else {
    size_t slot = build(c, goal).slot;
    EMIT(c, OP_PRIMITIVE, slot);
    emit_size(c);
  }
}

static void note_attempt(Compiler *c, size_t call, bool loops) {
  if (c->flavour != FLAVOUR_TRACED)
    return;
  c->attempt = new_slots(c, 1);
  EMIT(c, OP_ATTEMPT, c->attempt, call, (uintptr_t)c->clause, loops);
}

static void note_goal(Compiler *c, size_t goal) {
  if (c->flavour != FLAVOUR_TRACED)
    return;
  c->traced_call = new_slots(c, 1);
  EMIT(c, OP_REACH, c->attempt, c->move, goal, c->traced_call, c->clause->metas.count);
  for (size_t i = 0; i < c->clause->metas.count; i++)
    EMIT(c, c->metas[i].slot);
}

static void note_progress(Compiler *c, Progress progress) {
  if (c->flavour == FLAVOUR_TRACED)
    EMIT(c, OP_PROGRESS, c->attempt, c->move, progress);
}

static CallSite *make_site(Compiler *c, Term goal, Procedure *callee, bool shrinks) {
  size_t arity = term_arity(goal);
  Value args[JUDGEMENT_MAX_ARITY] = {{0}};
  for (size_t i = 0; i < arity; i++)
    if (!(callee->mode.outputs & mode_bit(i)))
      args[i] = build(c, term_arg(goal, i));
  CallSite *site =
      arena_alloc(c->arena, 1, sizeof(CallSite) + (arity + LEAST_PASSED) * sizeof(Passed));
  site->cost = !shrinks + (c->loops ? LOOP_COST : 0);
  for (size_t i = 0; i < arity; i++)
    if (args[i].sure) {
      site->passed[site->count++] = (Passed){(uint16_t)args[i].slot, (uint16_t)(FRAME_HEADER + i)};
      site->sure_bits |= mode_bit(i);
    }
  if (c->flavour == FLAVOUR_TRACED)
    site->passed[site->count++] =
        (Passed){(uint16_t)c->traced_call, (uint16_t)(FRAME_HEADER + arity)};
  site->sure = site->count;
  for (size_t i = 0; i < arity; i++)
    if (args[i].slot && !args[i].sure)
      site->passed[site->count++] = (Passed){(uint16_t)args[i].slot, (uint16_t)(FRAME_HEADER + i)};
  site->simple = site->sure == site->count && site->count <= LEAST_PASSED;
  site->callee = callee;

  VEC_PUSH(c->sites, site);
  return site;
}

static size_t emit_call(Compiler *c, CallSite *site) {
  size_t results = new_slots(c, (size_t)__builtin_popcountll(site->callee->mode.outputs) +
                                    (c->flavour == FLAVOUR_RECORDED));
  EMIT(c, OP_CALL, (uintptr_t)site, results);
  return results;
}

/* Whether the call's results are just the clause's own, in order. */
static bool passes_results_on(const Compiler *c, Term goal, uint64_t outputs,
                              uint64_t head_outputs) {
  uint64_t seen[(TERM_MAX_ARITY + 63) / 64] = {0};
  for (; outputs && head_outputs; outputs &= outputs - 1, head_outputs &= head_outputs - 1) {
    Term result = term_arg(goal, (size_t)__builtin_ctzll(outputs));
    size_t meta = term_meta_index(result);
    if (!term_is_meta(result) || c->metas[meta].slot || (seen[meta / 64] & mode_bit(meta % 64)) ||
        result != term_arg(c->clause->head, (size_t)__builtin_ctzll(head_outputs)))
      return false;
    seen[meta / 64] |= mode_bit(meta % 64);
  }
  return !outputs && !head_outputs;
}

/* Returns whether it was compiled as the clause's last act, which needs `last` to give its mode. */
static bool compile_call(Compiler *c, const Move *move, const Mode *last) {
  Term goal = c->clause->goals.items[move->goal].term;
  uint64_t outputs = move->callee->mode.outputs;
  CallSite *site = make_site(c, goal, move->callee, move->shrinks);
  if (last && c->flavour == FLAVOUR_PLAIN && passes_results_on(c, goal, outputs, last->outputs)) {
    EMIT(c, OP_LAST_CALL, (uintptr_t)site);
    return true;
  }
  size_t mark = outputs ? 0 : new_slots(c, 2);
  if (mark)
    EMIT(c, OP_MARK, mark, (uintptr_t)site);
  size_t result = emit_call(c, site);
  if (mark)
    EMIT(c, OP_ONCE, mark);
  if (c->flavour == FLAVOUR_TRACED)
    EMIT(c, OP_RETURNED, c->attempt, c->traced_call);
  if (outputs)
    note_progress(c, PROGRESS_RETURNED);
  for (; outputs; outputs &= outputs - 1)
    match(c, term_arg(goal, (size_t)__builtin_ctzll(outputs)), (Value){result++, false});
  c->proofs[move->goal] = result;
  return false;
}

static void compile_negation(Compiler *c, Term goal) {
  size_t call = build(c, goal).slot;
  size_t choice = new_slots(c, 1);
  size_t at = c->code.count;
  EMIT(c, OP_NOT, 0, call, choice);
  emit_size(c);
  size_t arity = term_arity(goal);
  Mode mode = {arity == JUDGEMENT_MAX_ARITY ? UINT64_MAX : mode_bit(arity) - 1, 0};
  emit_call(c,
            make_site(c, goal, engine_procedure(c->engine, engine_judgement(c->engine, goal), mode),
                      false));
  EMIT(c, OP_REFUTED, call, choice);
  land_skip(c, at);
}

static bool compile_moves(Compiler *c, const Plan *plan, size_t from, size_t to, const Mode *mode) {
  bool ended = false;
  for (size_t i = from; i < to; i++) {
    const Move *move = &plan->moves[i];
    const Goal *goal = &c->clause->goals.items[move->goal];
    c->move = i;
    note_goal(c, move->goal);
    if (goal->kind == GOAL_PRIMITIVE)
      compile_primitive(c, goal->term);
    else if (goal->kind == GOAL_NOT)
      compile_negation(c, goal->term);
    else
      ended = compile_call(c, move, i + 1 == to ? mode : NULL);
    note_progress(c, PROGRESS_PASSED);
  }
  return ended;
}

static size_t build_proof(Compiler *c) {
  const Clause *clause = c->clause;
  VEC(Value) parts = {0};
  Value label = build(c, proof_label(clause));
  VEC_PUSH(parts, label);
  for (size_t i = 0; i < clause->metas.count; i++) {
    Value value = meta_value(c, i);
    VEC_PUSH(parts, value);
  }
  for (size_t i = 0; i < clause->goals.count; i++)
    if (clause->goals.items[i].kind == GOAL_CALL)
      VEC_PUSH(parts, (Value){c->proofs[i], false});
  size_t slot = make(c, CTOR_PROOF, parts.count, parts.items).slot;
  VEC_FREE(parts);
  return slot;
}

static void compile_return(Compiler *c, uint64_t outputs) {
  size_t results[JUDGEMENT_MAX_ARITY + 1];
  size_t count = 0;
  for (; outputs; outputs &= outputs - 1)
    results[count++] = build(c, term_arg(c->clause->head, (size_t)__builtin_ctzll(outputs))).slot;
  if (c->flavour == FLAVOUR_RECORDED)
    results[count++] = build_proof(c);
  if (count <= 2)
    EMIT(c, OP_RETURN0 + count);
  else
    EMIT(c, OP_RETURN, count);
  emit_words(c, results, count);
}

static Compiler start(Engine *engine, Arena *arena, const Clause *clause, Flavour flavour,
                      size_t given) {
  return (Compiler){.engine = engine,
                    .arena = arena,
                    .clause = clause,
                    .flavour = flavour,
                    .slots = FRAME_HEADER + given,
                    .metas = memory_alloc(clause->metas.count, sizeof(Value)),
                    .proofs = memory_alloc(clause->goals.count, sizeof(size_t))};
}

static const Code *finish(Compiler *c) {
  for (size_t i = 0; i < c->sites.count; i++)
    c->sites.items[i]->size = (uint32_t)c->slots;
  for (size_t i = 0; i < c->sizes.count; i++)
    c->code.items[c->sizes.items[i]].number = c->slots;
  Code *code = ARENA_ARRAY(c->arena, Code, c->code.count);
  for (size_t i = 0; i < c->code.count; i++)
    code[i] = c->code.items[i];
  VEC_FREE(c->code);
  VEC_FREE(c->sites);
  VEC_FREE(c->made);
  VEC_FREE(c->sizes);
  memory_free(c->metas);
  memory_free(c->proofs);
  return code;
}

ClauseCode compile_clause(Engine *engine, const Procedure *procedure,
                          const Alternative *alternative, Flavour flavour, bool rivalled) {
  const Clause *clause = alternative->clause;
  const Plan *plan = &alternative->plan;
  Mode mode = procedure->mode;
  size_t arity = term_arity(clause->head);
  Compiler c = start(engine, &engine->arena, clause, flavour, arity + (flavour == FLAVOUR_TRACED));
  for (size_t i = 0; i < arity; i++)
    if (mode.ground & mode_bit(i))
      match(&c, term_arg(clause->head, i), (Value){FRAME_HEADER + i, true});
  note_attempt(&c, FRAME_HEADER + arity, alternative->loops);
  compile_moves(&c, plan, 0, plan->guards, NULL);
  size_t guards = c.code.count;
  if (rivalled) {
    EMIT(&c, OP_COMMIT);
    emit_size(&c);
  }
  for (size_t i = 0; i < arity; i++)
    if (!((mode.ground | mode.outputs) & mode_bit(i)))
      match(&c, term_arg(clause->head, i), (Value){FRAME_HEADER + i, false});
  c.loops = alternative->loops && procedure->tabled && procedure_is_open(procedure);
  if (c.loops)
    EMIT(&c, OP_UNROLL);
  /* Of a function's equations, only the first that applies gives a value. */
  bool decides =
      rivalled && procedure->judgement->function && !(~mode.ground & (mode_bit(arity - 1) - 1));
  bool ended = compile_moves(&c, plan, plan->guards, clause->goals.count, decides ? NULL : &mode);
  if (decides)
    EMIT(&c, OP_DECIDED);
  if (!ended)
    compile_return(&c, mode.outputs);
  const Code *code = finish(&c);
  return (ClauseCode){code, code + guards};
}

QueryCode compile_query(Engine *engine, Arena *arena, const Clause *clause, const Term *given,
                        Flavour flavour) {
  size_t count = clause->metas.count;
  Plan plan = plan_query(engine, arena, clause, given);
  Compiler c = start(engine, arena, clause, flavour, count + 1);
  for (size_t i = 0; given && i < count; i++)
    if (given[i])
      c.metas[i] = (Value){FRAME_HEADER + i, term_is_ground(given[i])};
  note_attempt(&c, FRAME_HEADER + count, false);
  compile_moves(&c, &plan, 0, clause->goals.count, NULL);
  for (size_t i = 0; i < count; i++) {
    size_t slot = meta_value(&c, i).slot;
    if (slot != FRAME_HEADER + i)
      EMIT(&c, OP_MOVE, FRAME_HEADER + i, slot);
  }
  if (flavour == FLAVOUR_RECORDED) {
    size_t proof = build_proof(&c);
    EMIT(&c, OP_MOVE, FRAME_HEADER + count, proof);
  }
  EMIT(&c, OP_FINISH);
  size_t size = c.slots;
  return (QueryCode){finish(&c), size};
}
