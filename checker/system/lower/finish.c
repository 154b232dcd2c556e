/* Turning a unit's scopes into clauses. */
#include "checker/system/lower/unit.h"

#include "checker/term/arith.h"

static Term follow_alias(void *context, Term leaf) {
  const Unit *unit = context;
  while (term_is_meta(leaf) && unit_slot(unit, leaf)->alias)
    leaf = unit_slot(unit, leaf)->alias;
  return leaf;
}

static Term without_aliases(Unit *unit, Term t) {
  return t ? term_map_leaves(unit->arena, t, follow_alias, unit) : 0;
}

static void remove_aliases(Unit *unit, Scope *scope) {
  for (size_t i = 0; i < scope->head.count; i++)
    scope->head.items[i] = without_aliases(unit, scope->head.items[i]);
  for (size_t i = 0; i < scope->steps.count; i++) {
    Step *step = &scope->steps.items[i];
    step->goal.term = without_aliases(unit, step->goal.term);
    step->goal.shown = without_aliases(unit, step->goal.shown);
    for (size_t c = 0; step->helper && !step->recursive && c < step->helper->cases.count; c++)
      remove_aliases(unit, step->helper->cases.items[c]);
  }
}

/* Sets of slots are arrays of flags. */
static bool *new_set(Unit *unit) {
  return ARENA_ARRAY(&unit->scratch, bool, unit->slots.count + 1);
}

static void mark_term(Term t, bool *set) {
  if (t && term_is_meta(t))
    set[term_meta_index(t)] = true;
  if (!t || term_is_meta(t) || term_is_ground(t))
    return;
  Terms leaves = {0};
  term_leaves(t, &leaves);
  for (size_t i = 0; i < leaves.count; i++)
    set[term_meta_index(leaves.items[i])] = true;
  VEC_FREE(leaves);
}

static void mark_helper(const Helper *helper, bool under_negations, bool *set);

/* The slots of the scope's own head and goals, and of its helpers but for `except`. */
static void mark_scope(const Scope *scope, const Helper *except, bool under_negations, bool *set) {
  for (size_t i = 0; i < scope->head.count; i++)
    mark_term(scope->head.items[i], set);
  for (size_t i = 0; i < scope->steps.count; i++) {
    const Step *step = &scope->steps.items[i];
    mark_term(step->goal.term, set);
    if (step->helper && !step->recursive && step->helper != except)
      mark_helper(step->helper, under_negations, set);
  }
}

static void mark_helper(const Helper *helper, bool under_negations, bool *set) {
  for (size_t c = 0; c < helper->cases.count && (under_negations || !helper->negated); c++)
    mark_scope(helper->cases.items[c], NULL, under_negations, set);
}

/* Returns whether the helper has no slots of its own. */
static bool choose_shared(Unit *unit, const Scope *scope, Helper *helper) {
  bool *used = new_set(unit), *visible = new_set(unit), *positive = new_set(unit), closed = true;
  mark_helper(helper, true, used);
  mark_scope(scope, helper, false, visible);
  for (size_t i = 0; scope->owner && i < scope->owner->shared.count; i++)
    mark_term(scope->owner->shared.items[i], visible);
  if (helper->shares_rigid)
    mark_helper(helper, false, positive);
  for (size_t i = 0; i < unit->slots.count; i++) {
    if (used[i] && (visible[i] || (positive[i] && unit->slots.items[i].rigid)))
      ARENA_PUSH(&unit->scratch, helper->shared, term_meta(i));
    else if (used[i])
      closed = false;
  }
  return closed;
}

/* The negation of one primitive as a primitive, which need not wait to be ground; or 0. */
static Term opposite(Unit *unit, Term goal, SortId sort) {
  Arena *arena = unit->arena;
  switch (term_ctor(goal)) {
  case PRIM_EQUAL:
    return TERM_MAKE(arena, PRIM_DIFFER, term_arg(goal, 0), term_arg(goal, 1), term_small(sort));
  case PRIM_DIFFER:
    return TERM_MAKE(arena, PRIM_EQUAL, term_arg(goal, 0), term_arg(goal, 1));
  case PRIM_HOLDS:
    return TERM_MAKE(arena, PRIM_HOLDS, TERM_MAKE(arena, ARITH_NOT, term_arg(goal, 0)));
  case PRIM_TABLE:
    if (!term_is_small(term_arg(goal, 0)))
      return 0;
    return TERM_MAKE(arena, PRIM_TABLE, term_small(!term_small_value(term_arg(goal, 0))),
                     term_arg(goal, 1), term_arg(goal, 2));
  default:
    return 0;
  }
}

/* A negation of one goal, with nothing local to it, needs no helper. */
static bool negate_directly(Unit *unit, Step *step) {
  const Helper *helper = step->helper;
  if (!helper->negated || helper->cases.count != 1 || helper->cases.items[0]->steps.count != 1)
    return false;
  const Step *inner = &helper->cases.items[0]->steps.items[0];
  if (inner->helper || inner->goal.kind == GOAL_NOT)
    return false;
  bool call = inner->goal.kind == GOAL_CALL;
  Term goal = call ? inner->goal.term : opposite(unit, inner->goal.term, helper->sort);
  if (!goal)
    return false;
  step->goal.kind = call ? GOAL_NOT : GOAL_PRIMITIVE;
  step->goal.term = goal;
  step->helper = NULL;
  return true;
}

static Term helper_call(Unit *unit, const Helper *helper, size_t count, const Term *explicit) {
  Term args[JUDGEMENT_MAX_ARITY];
  for (size_t i = 0; i < count; i++)
    args[i] = explicit[i];
  for (size_t i = 0; i < helper->shared.count; i++)
    args[count + i] = helper->shared.items[i];
  return term_make(unit->arena, helper->relation->form->id, count + helper->shared.count, args);
}

static ClauseMeta describe_slot(Arena *arena, const Slot *slot) {
  const Shape *shape = slot->shape;
  bool list = false;
  for (; shape->kind == SHAPE_LIST && !shape->sort; shape = shape->item)
    list = true;
  return (ClauseMeta){slot->text ? arena_strdup(arena, slot->text) : NULL, shape->sort, list};
}

typedef struct Numbering {
  Arena *arena;
  Term *metas; /* by slot */
  bool same;   /* no slot changes its number */
  bool copy;   /* the clause outlives the unit's arena */
} Numbering;

static Term renumber(const Numbering *numbering, Term t) {
  if (t && !numbering->same)
    t = term_instantiate(numbering->arena, t, numbering->metas);
  if (t && numbering->copy) {
    WordMap seen = {0};
    t = term_copy(numbering->arena, t, &seen);
    wordmap_free(&seen);
  }
  return t;
}

static Numbering number_slots(Unit *unit, const Scope *scope, Term head, Clause *clause,
                              Arena *arena) {
  Numbering numbering = {arena, ARENA_ARRAY(&unit->scratch, Term, unit->slots.count + 1), true,
                         arena != unit->arena};
  bool *used = new_set(unit);
  mark_term(head, used);
  for (size_t i = 0; i < scope->steps.count; i++) {
    mark_term(scope->steps.items[i].goal.term, used);
    mark_term(scope->steps.items[i].goal.shown, used);
  }
  for (size_t i = 0; i < unit->slots.count; i++) {
    if (!used[i] && (head || i >= unit->symbols->symbols.count))
      continue;
    numbering.same &= clause->metas.count == i;
    numbering.metas[i] = term_meta(clause->metas.count);
    ClauseMeta meta = describe_slot(arena, &unit->slots.items[i]);
    ARENA_PUSH(arena, clause->metas, meta);
  }
  return numbering;
}

static Clause *build_clause(Unit *unit, const Scope *scope, Term head, Arena *arena) {
  Clause *clause = ARENA_NEW(arena, Clause);
  /* A query's text is gone by the time that its helpers are. */
  if (arena == unit->arena)
    *clause = (Clause){.rule = unit->rule, .span = unit->span};
  Numbering numbering = number_slots(unit, scope, head, clause, arena);
  clause->head = renumber(&numbering, head);
  size_t size = clause->metas.count;
  for (size_t i = 0; i < scope->steps.count; i++) {
    Goal goal = scope->steps.items[i].goal;
    goal.term = renumber(&numbering, goal.term);
    goal.shown = renumber(&numbering, goal.shown);
    size += goal.kind == GOAL_CALL;
    ARENA_PUSH(arena, clause->goals, goal);
  }
  if (size < TERM_MAX_ARITY)
    return clause;
  unit_fail(unit, "it needs %zu metavariables and premises, and the limit is %d", size,
            TERM_MAX_ARITY - 1);
  return NULL;
}

static bool close_scope(Unit *unit, Scope *scope);

static bool close_helper(Unit *unit, Helper *helper, size_t explicit) {
  System *system = unit->system;
  size_t arity = explicit + helper->shared.count;
  if (arity > JUDGEMENT_MAX_ARITY) {
    unit_fail(unit, "a part of it shares more than %d metavariables", JUDGEMENT_MAX_ARITY);
    return false;
  }
  const char *name = unit->rule
                         ? arena_printf(&unit->scratch, "%s of %s", helper->name, unit->rule->name)
                         : helper->name;
  helper->relation = relation_new(system, name, helper->kind, arity);
  if (helper->relation == system->meanings->overflow) {
    unit_fail(unit, "the system has more than %d productions and helpers", SIGNATURE_MAX_IDS);
    return false;
  }
  for (size_t c = 0; c < helper->cases.count; c++) {
    Scope *scope = helper->cases.items[c];
    if (!close_scope(unit, scope))
      return false;
    Term head = helper_call(unit, helper, scope->head.count, scope->head.items);
    Clause *clause = build_clause(unit, scope, head, &system->arena);
    if (!clause)
      return false;
    ARENA_PUSH(&system->arena, helper->relation->clauses, clause);
  }
  return true;
}

static bool close_scope(Unit *unit, Scope *scope) {
  /* Every helper's arguments are chosen before any call changes. */
  bool *closed = ARENA_ARRAY(&unit->scratch, bool, scope->steps.count + 1);
  for (size_t i = 0; i < scope->steps.count; i++) {
    const Step *step = &scope->steps.items[i];
    closed[i] = step->helper && !step->recursive && choose_shared(unit, scope, step->helper);
  }
  for (size_t i = 0; i < scope->steps.count; i++) {
    Step *step = &scope->steps.items[i];
    if (!step->helper || (closed[i] && negate_directly(unit, step)))
      continue;
    const Node *explicit = term_node(step->goal.term);
    if (!step->recursive && !close_helper(unit, step->helper, explicit->arity))
      return false;
    step->goal.term = helper_call(unit, step->helper, explicit->arity, explicit->args);
  }
  return true;
}

Clause *unit_finish(Unit *unit, Term head) {
  Scope *root = unit->root;
  if (unit->error)
    return NULL;
  if (head)
    ARENA_PUSH(&unit->scratch, root->head, head);
  /* A query asks for the value of each unknown, so none is local to a part of it. */
  for (size_t i = 0; !head && i < unit->symbols->symbols.count; i++)
    if (unit->symbols->symbols.items[i].kind == SYMBOL_UNKNOWN)
      ARENA_PUSH(&unit->scratch, root->head, term_meta(i));
  remove_aliases(unit, root);
  if (!close_scope(unit, root))
    return NULL;
  return build_clause(unit, root, head ? root->head.items[0] : 0, unit->arena);
}
