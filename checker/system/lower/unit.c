#include "checker/system/lower/unit.h"

void unit_begin(Unit *unit, System *system, Arena *arena, const Symbols *symbols) {
  static const Symbols none;
  *unit = (Unit){.system = system,
                 .signature = system->signature,
                 .symbols = symbols ? symbols : &none,
                 .premise = -1};
  unit->arena = arena ? arena : &unit->scratch;
  unit->root = unit->scope = ARENA_NEW(&unit->scratch, Scope);
  for (size_t i = 0; i < unit->symbols->symbols.count; i++) {
    const Symbol *symbol = &unit->symbols->symbols.items[i];
    Slot slot = {.text = symbol->text, .shape = shape_of_sort(system, symbol->sort), .rigid = true};
    ARENA_PUSH(&unit->scratch, unit->slots, slot);
  }
}

void unit_end(Unit *unit) {
  arena_free(&unit->scratch);
}

void unit_define(Unit *unit, Judgement *relation, size_t count, const Term *args) {
  Clause *clause = unit_finish(unit, term_make(unit->arena, relation->form->id, count, args));
  if (clause && relation != unit->system->meanings->overflow)
    ARENA_PUSH(&unit->system->arena, relation->clauses, clause);
  else
    relation->incomplete = true;
  unit_end(unit);
}

Value unit_fresh(Unit *unit, const Shape *shape) {
  shape = shape ? shape : &shape_any;
  ARENA_PUSH(&unit->scratch, unit->slots, (Slot){.shape = shape});
  return (Value){term_meta(unit->slots.count - 1), shape};
}

Value unit_fail(Unit *unit, const char *format, ...) {
  Value value = unit_fresh(unit, NULL);
  if (unit->error)
    return value;
  Buffer text = {0};
  va_list arguments;
  va_start(arguments, format);
  buffer_vprintf(&text, format, arguments);
  va_end(arguments);
  unit->error = arena_strdup(&unit->scratch, buffer_text(&text));
  buffer_free(&text);
  return value;
}

void unit_emit(Unit *unit, GoalKind kind, Term goal) {
  Step step = {.goal = {.kind = kind, .term = goal, .premise = unit->premise}};
  ARENA_PUSH(&unit->scratch, unit->scope->steps, step);
}

/* A constant or a slot can stand anywhere that the new slot did; a larger term would be built twice
 * or could contain the slot. */
static bool can_alias(const Unit *unit, Term slot, Term other, size_t mark) {
  if (!term_is_meta(slot) || term_meta_index(slot) < mark)
    return false;
  const Slot *about = unit_slot(unit, slot);
  while (term_is_meta(other) && unit_slot(unit, other)->alias)
    other = unit_slot(unit, other)->alias;
  return !about->text && !about->alias && other != slot &&
         (term_is_meta(other) || term_arity(other) == 0);
}

void unit_equate(Unit *unit, Term a, Term b, size_t mark) {
  if (can_alias(unit, b, a, mark))
    unit_slot(unit, b)->alias = a;
  else if (can_alias(unit, a, b, mark))
    unit_slot(unit, a)->alias = b;
  else
    UNIT_PRIMITIVE(unit, PRIM_EQUAL, a, b);
}

Helper *unit_helper(Unit *unit, const char *name, JudgementKind kind) {
  Helper *helper = ARENA_NEW(&unit->scratch, Helper);
  *helper = (Helper){.name = name, .kind = kind};
  return helper;
}

Scope *unit_enter(Unit *unit, Helper *helper) {
  Scope *scope = ARENA_NEW(&unit->scratch, Scope);
  *scope = (Scope){.parent = unit->scope, .owner = helper};
  ARENA_PUSH(&unit->scratch, helper->cases, scope);
  return unit->scope = scope;
}

void unit_leave(Unit *unit, size_t count, const Term *head) {
  for (size_t i = 0; i < count; i++)
    ARENA_PUSH(&unit->scratch, unit->scope->head, head[i]);
  unit->scope = unit->scope->parent;
}

void unit_call_helper(Unit *unit, Helper *helper, size_t count, const Term *args) {
  if (count > JUDGEMENT_MAX_ARITY) {
    unit_fail(unit, "a list form has more than %d indexed metavariables", JUDGEMENT_MAX_ARITY);
    return;
  }
  unit_emit(unit, helper->negated ? GOAL_NOT : GOAL_CALL,
            term_make(unit->arena, CTOR_TUPLE, count, args));
  VEC_LAST(unit->scope->steps).helper = helper;
  VEC_LAST(unit->scope->steps).recursive = unit->scope->owner == helper;
}

Helper *unit_begin_negation(Unit *unit) {
  Helper *helper = unit_helper(unit, "negated", JUDGEMENT_HIDDEN);
  helper->negated = true;
  unit_enter(unit, helper);
  return helper;
}

void unit_end_negation(Unit *unit, Helper *helper) {
  unit_leave(unit, 0, NULL);
  unit_call_helper(unit, helper, 0, NULL);
}

bool unit_is_negated(const Unit *unit) {
  for (const Scope *scope = unit->scope; scope->owner; scope = scope->parent)
    if (scope->owner->negated)
      return true;
  return false;
}

const Value *unit_recall(const Unit *unit, Term key, bool outer) {
  for (const Scope *scope = unit->scope; scope; scope = outer ? scope->parent : NULL)
    for (size_t i = 0; i < scope->memos.count; i++)
      if (term_identical(scope->memos.items[i].key, key))
        return &scope->memos.items[i].value;
  return NULL;
}

void unit_remember(Unit *unit, Term key, Value value) {
  ARENA_PUSH(&unit->scratch, unit->scope->memos, (Memo){key, value});
}
