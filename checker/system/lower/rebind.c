/* On paper a binder can always be chosen fresh. Where a rule relies on that, its head takes any
 * node with the binder's constructor, and PRIM_REBIND renames that node if it clashes. */
#include "checker/system/lower/stages.h"
#include "checker/system/lower/wording.h"
#include "checker/term/primitive.h"

enum { ALL_SORTS = SIGNATURE_MAX_IDS + 1, MAX_HELPER_DEPTH = 3 };

static bool has_key(Term entry, Term name) {
  return entry == name || (term_arity(entry) && term_arg(entry, 0) == name);
}

static bool clause_needs_fresh(const System *system, const Clause *clause, Term name, bool differ,
                               int depth);

static bool call_needs_fresh(const System *system, const Goal *goal, Term name, bool differ,
                             int depth) {
  const Production *form = signature_production(system->signature, term_ctor(goal->term));
  for (size_t i = 0; i < term_arity(goal->term); i++) {
    if (term_arg(goal->term, i) != name)
      continue;
    if (goal->kind == GOAL_NOT)
      return true;
    if (form->judgement->kind == JUDGEMENT_WRITTEN)
      return wording_has(system->signature, form, "notin") ||
             wording_has(system->signature, form, "fresh") ||
             wording_has(system->signature, form, "#") ||
             (differ && wording_has(system->signature, form, "<>"));
    /* A lookup also tells keys apart, so inside a helper a difference says nothing. */
    for (size_t c = 0; c < form->judgement->clauses.count && depth < MAX_HELPER_DEPTH; c++) {
      const Clause *clause = form->judgement->clauses.items[c];
      Term inner = term_arg(clause->head, i);
      if (term_is_meta(inner) && clause_needs_fresh(system, clause, inner, false, depth + 1))
        return true;
    }
  }
  return false;
}

static bool primitive_needs_fresh(Term goal, Term name, bool differ) {
  switch (term_ctor(goal)) {
  case PRIM_DIFFER:
    return differ && (term_arg(goal, 0) == name || term_arg(goal, 1) == name);
  case PRIM_FRESH:
  case PRIM_ABSENT:
    return term_arg(goal, 0) == name;
  case PRIM_ADD:
    return term_arg(goal, 3) == term_small(COLLECTION_MAP) && has_key(term_arg(goal, 2), name);
  case PRIM_COLLECT:
    for (Term list = term_arg(goal, 1); term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
      if (term_arg(goal, 2) == term_small(COLLECTION_MAP) && has_key(term_arg(list, 0), name))
        return true;
    return false;
  default:
    return false;
  }
}

static bool clause_needs_fresh(const System *system, const Clause *clause, Term name, bool differ,
                               int depth) {
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    if (goal->kind == GOAL_PRIMITIVE ? primitive_needs_fresh(goal->term, name, differ)
                                     : call_needs_fresh(system, goal, name, differ, depth))
      return true;
  }
  return false;
}

void rebind_keep_distinct(System *system, SortId sort) {
  wordmap_put(&system->meanings->distinct, sort ? sort : ALL_SORTS, 1);
}

/* As in `x notin dom G` above `G , x : T ok`. */
void rebind_observe(System *system, const Clause *clause) {
  for (size_t i = 0; i < term_arity(clause->head); i++) {
    Term context = term_arg(clause->head, i);
    if (term_ctor(context) < CTOR_FIRST_PRODUCTION ||
        shape_of_sort(system, signature_production(system->signature, term_ctor(context))->sort)
                ->kind != SHAPE_CHAIN)
      continue;
    for (size_t k = 0; k < term_arity(context); k++) {
      Term name = term_arg(context, k);
      SortId sort = term_is_meta(name) ? clause->metas.items[term_meta_index(name)].sort : 0;
      if (shape_of_sort(system, sort)->kind == SHAPE_NAME &&
          clause_needs_fresh(system, clause, name, false, 0))
        rebind_keep_distinct(system, sort);
    }
  }
}

typedef struct Rebinder {
  System *system;
  Clause *clause;
  Term head; /* as it was */
  uint64_t inputs;
  Terms around; /* the rest of the conclusion, seen from the node at hand */
  VEC(Goal) goals;
} Rebinder;

static const Production *binder_of(const Rebinder *r, Term t) {
  const Production *production = term_ctor(t) >= CTOR_FIRST_PRODUCTION
                                     ? signature_production(r->system->signature, term_ctor(t))
                                     : NULL;
  return production && production->binds.count ? production : NULL;
}

static bool contains(Term t, Term meta) {
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1))
    if (contains(term_arg(t, 0), meta))
      return true;
  for (size_t i = 0; !term_is_ground(t) && i < term_arity(t); i++)
    if (contains(term_arg(t, i), meta))
      return true;
  return t == meta;
}

static bool is_binding_argument(const Production *production, size_t arg) {
  for (size_t b = 0; b < production->binds.count; b++)
    for (size_t n = 0; n < production->binds.items[b].names.count; n++)
      if (production->binds.items[b].names.items[n].arg == arg)
        return true;
  return false;
}

static bool is_scope(const Production *production, size_t arg) {
  for (size_t b = 0; b < production->binds.count; b++)
    if (production->binds.items[b].scope == arg)
      return true;
  return false;
}

/* The outermost nodes that bind the metavariable; sets *free if it also stands outside them. */
static size_t count_binders(const Rebinder *r, Term t, Term meta, bool *free) {
  const Production *production = binder_of(r, t);
  size_t count = 0;
  for (size_t i = 0; production && i < production->arity; i++)
    if (is_binding_argument(production, i) && contains(term_arg(t, i), meta))
      return 1;
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1))
    count += count_binders(r, term_arg(t, 0), meta, free);
  for (size_t i = 0; !term_is_ground(t) && i < term_arity(t); i++)
    count += count_binders(r, term_arg(t, i), meta, free);
  *free |= t == meta;
  return count;
}

/* Substituting for a name does not depend on which name it is. */
static bool reaches_a_premise(const Rebinder *r, Term meta) {
  for (size_t i = 0; i < r->clause->goals.count; i++) {
    const Goal *goal = &r->clause->goals.items[i];
    bool free = false;
    Ctor ctor = term_ctor(goal->term);
    if (ctor != PRIM_SUBST && ctor != PRIM_SUBST_MANY && ctor != PRIM_SORT)
      count_binders(r, goal->term, meta, &free);
    if (free)
      return true;
  }
  return false;
}

/* Whether a premise relates what is under the node's binder to a part of the conclusion outside it,
 * whose names could so come under the binder. */
static bool imports_names(const Rebinder *r, const Production *production, Term node, Term meta) {
  Terms inside = {0}, outside = {0};
  for (size_t i = 0; i < production->arity; i++)
    if (is_scope(production, i))
      term_leaves(term_arg(node, i), &inside);
  for (size_t i = 0; i < term_arity(r->head); i++)
    if (!contains(term_arg(r->head, i), meta))
      term_leaves(term_arg(r->head, i), &outside);
  bool imports = false;
  for (size_t g = 0; g < r->clause->goals.count && !imports; g++) {
    Term goal = r->clause->goals.items[g].term;
    for (size_t i = 0; i < inside.count; i++)
      for (size_t k = 0; k < outside.count && contains(goal, inside.items[i]); k++)
        imports |= contains(goal, outside.items[k]);
  }
  VEC_FREE(inside);
  VEC_FREE(outside);
  return imports;
}

static bool must_be_fresh(const Rebinder *r, const Production *production, Term node, Term meta) {
  size_t binders = 0, given = 0;
  bool free = false;
  for (size_t i = 0; i < term_arity(r->head); i++) {
    size_t count = count_binders(r, term_arg(r->head, i), meta, &free);
    binders += count;
    given += r->inputs >> i & 1 ? count : 0;
  }
  const Shape *shape = shape_of_sort(r->system, r->clause->metas.items[term_meta_index(meta)].sort);
  const WordMap *distinct = &r->system->meanings->distinct;
  bool name = shape->kind == SHAPE_NAME;
  if (free)
    return false;
  if (given > 1 || (name && clause_needs_fresh(r->system, r->clause, meta, true, 0)))
    return true;
  if (name && binders > 1 && imports_names(r, production, node, meta))
    return true;
  bool implicit = name ? binders > 1 ||
                             signature_sort(r->system->signature, shape->sort)->nameless ||
                             wordmap_get(distinct, shape->sort) || wordmap_get(distinct, ALL_SORTS)
                       : distinct->count > 0;
  return implicit && reaches_a_premise(r, meta);
}

static bool node_must_be_fresh(const Rebinder *r, const Production *production, Term node) {
  Terms metas = {0};
  bool fresh = false;
  for (size_t i = 0; i < production->arity; i++)
    if (is_binding_argument(production, i))
      term_leaves(term_arg(node, i), &metas);
  for (size_t i = 0; i < metas.count && !fresh; i++)
    fresh = must_be_fresh(r, production, node, metas.items[i]);
  VEC_FREE(metas);
  return fresh;
}

static Term new_meta(Rebinder *r, const Element *element) {
  ClauseMeta meta = {.sort = element->sort, .list = element->kind == ELEMENT_LIST};
  ARENA_PUSH(&r->system->arena, r->clause->metas, meta);
  return term_meta(r->clause->metas.count - 1);
}

typedef struct Opened {
  Term given, pattern;
} Opened;
typedef VEC(Opened) Openings;

static bool has_room(const Rebinder *r, Term node) {
  return r->clause->metas.count + r->clause->goals.count + term_arity(node) < TERM_MAX_ARITY;
}

/* The constructor stays in the head, where the search indexes on it. */
static Term any_node_like(Rebinder *r, const Production *production, Term node) {
  Term args[TERM_MAX_ARITY];
  for (size_t i = 0; i < production->arity; i++)
    args[i] = is_binding_argument(production, i) || is_scope(production, i)
                  ? new_meta(r, production_argument(production, i))
                  : term_arg(node, i);
  return term_make(&r->system->arena, term_ctor(node), production->arity, args);
}

/* Replaces the outermost nodes that must be fresh, and lists them. */
static Term open_binders(Rebinder *r, Term t, Openings *opened, int depth) {
  const Production *production = binder_of(r, t);
  size_t arity = term_arity(t);
  if (!arity || term_is_ground(t) || depth > TERM_MAX_ARITY)
    return t;
  if (production && has_room(r, t) && node_must_be_fresh(r, production, t)) {
    Term given = any_node_like(r, production, t);
    VEC_PUSH(*opened, (Opened){given, t});
    return given;
  }
  size_t before = opened->count;
  Term args[TERM_MAX_ARITY];
  for (size_t i = 0; i < arity; i++)
    args[i] = open_binders(r, term_arg(t, i), opened, depth + 1);
  return opened->count == before ? t : term_make(&r->system->arena, term_ctor(t), arity, args);
}

/* Appends the largest parts of `t` that do not have the node in them. */
static bool gather_around(Rebinder *r, Term t, Term node) {
  size_t mark = r->around.count;
  bool found = t == node;
  for (size_t i = 0; t != node && !term_is_ground(t) && i < term_arity(t); i++)
    found |= gather_around(r, term_arg(t, i), node);
  if (!found) {
    r->around.count = mark;
    if (!term_is_ground(t))
      VEC_PUSH(r->around, t);
  }
  return found;
}

/* Each node is renamed apart from the rest of `t`, and then the binders inside it are. */
static Term rebind_inside(Rebinder *r, Term t) {
  Arena *arena = &r->system->arena;
  Openings opened = {0};
  Term *args = ARENA_ARRAY(arena, Term, term_arity(t) + 1);
  for (size_t i = 0; i < term_arity(t); i++)
    args[i] = open_binders(r, term_arg(t, i), &opened, 0);
  Term whole = opened.count ? term_make(arena, term_ctor(t), term_arity(t), args) : t;
  for (size_t i = 0; i < opened.count; i++) {
    size_t mark = r->around.count, at = r->goals.count;
    gather_around(r, whole, opened.items[i].given);
    Term against = term_list(arena, r->around.items, r->around.count);
    VEC_PUSH(r->goals, (Goal){.kind = GOAL_PRIMITIVE, .premise = -1});
    Term pattern = rebind_inside(r, opened.items[i].pattern);
    r->goals.items[at].term =
        TERM_MAKE(arena, PRIM_REBIND, pattern, opened.items[i].given, against);
    r->around.count = mark;
  }
  VEC_FREE(opened);
  return whole;
}

static bool binds_a_free_name(const Rebinder *r, const Production *production, Term node) {
  bool free = false;
  for (size_t i = 0; i < production->arity; i++)
    if (is_binding_argument(production, i) && term_is_meta(term_arg(node, i)))
      count_binders(r, r->head, term_arg(node, i), &free);
  return free;
}

/* Matching renames a binder whose name is given elsewhere, as in `[x |-> v](\x.t) = \x.t`. Where
 * the head repeats such a node, it passes on the node as it came, so the user's name survives. */
static void pass_through(Rebinder *r) {
  Arena *arena = &r->system->arena;
  Term args[TERM_MAX_ARITY];
  size_t arity = term_arity(r->head);
  for (size_t i = 0; i < arity; i++)
    args[i] = term_arg(r->clause->head, i);
  for (size_t i = 0; i < arity; i++) {
    Term node = args[i];
    const Production *production = binder_of(r, node);
    size_t copies = 0;
    for (size_t k = i; production && k < arity; k++)
      copies += term_identical(args[k], node);
    if (copies < 2 || !binds_a_free_name(r, production, node) || !has_room(r, node))
      continue;
    Term given = any_node_like(r, production, node);
    for (size_t k = i; k < arity; k++)
      args[k] = term_identical(args[k], node) ? given : args[k];
    VEC_PUSH(r->goals, (Goal){GOAL_PRIMITIVE, TERM_MAKE(arena, PRIM_EQUAL, node, given), -1, 0});
    r->clause->head = term_make(arena, term_ctor(r->head), arity, args);
  }
}

void rebind_clause(System *system, Clause *clause, uint64_t inputs) {
  Rebinder r = {.system = system, .clause = clause, .head = clause->head, .inputs = inputs};
  clause->head = rebind_inside(&r, clause->head);
  pass_through(&r);
  size_t added = r.goals.count;
  for (size_t i = 0; added && i < clause->goals.count; i++)
    VEC_PUSH(r.goals, clause->goals.items[i]);
  if (added)
    clause->goals.count = 0;
  for (size_t i = 0; i < r.goals.count; i++)
    ARENA_PUSH(&system->arena, clause->goals, r.goals.items[i]);
  VEC_FREE(r.goals);
  VEC_FREE(r.around);
}
