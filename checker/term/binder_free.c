/* Free names, and the summaries of them that ground nodes cache. */
#include "checker/term/binder_index.h"

/* A search for free names. It ends early if it meets `wanted`. */
typedef struct Gathering {
  Walk *walk;
  Term wanted;
  Scope *out;    /* takes them all, or is NULL */
  NameSetId set; /* takes them all, or is 0 */
  bool found;
  size_t steps;
  WordMap visited;
} Gathering;

static void meet_name(Gathering *gathering, Term name, Roles roles) {
  BinderIndex *index = gathering->walk->index;
  if (walk_lookup(gathering->walk, name, roles))
    return;
  gathering->found |= name == gathering->wanted;
  if (gathering->out && !scope_get(gathering->out, name))
    scope_push(index, gathering->out, name, name);
  if (gathering->set)
    gathering->set = names_add(index, gathering->set, name);
}

static void enter(Walk *walk, Term node, Roles roles) {
  for (size_t i = walk_enter(walk, node, roles)->binders; i < walk->binders.count; i++)
    if (walk->binders.items[i].kind == BINDER_CLOSED)
      walk->binders.items[i].value = walk->binders.items[i].name;
}

/* Whether the node's free names have been met without entering it. */
static bool skip(Gathering *gathering, Term node) {
  Walk *walk = gathering->walk;
  NameSetId id = binder_summary(walk->index, node);
  if (id != NAMES_MANY) {
    if (gathering->wanted) {
      if (names_may_have(walk->index, id, gathering->wanted))
        meet_name(gathering, gathering->wanted, 0);
      return true;
    }
    /* Callers that list the names want them in the order of the term, not of the set. */
    NameSet set = walk->index->sets.items[id];
    size_t unmet = 0;
    for (size_t i = 0; gathering->out && i < set.count; i++)
      unmet += !scope_get(gathering->out, set.names[i]) && !walk_lookup(walk, set.names[i], 0);
    if (unmet <= 1) {
      for (size_t i = 0; i < set.count; i++)
        meet_name(gathering, set.names[i], 0);
      return true;
    }
  }
  if (++gathering->steps < WALK_MEMO_AFTER)
    return false;
  if (walk_recall(walk, &gathering->visited, node))
    return true;
  walk_remember(walk, &gathering->visited, node, node);
  return false;
}

static void gather_below(Gathering *gathering, Term node) {
  Walk *walk = gathering->walk;
  enter(walk, node, 0);
  while (walk->frames.count && !gathering->found) {
    Reached at;
    if (!walk_next(walk, &at))
      walk_leave(walk);
    else if (term_is_name(at.term))
      meet_name(gathering, at.term, at.roles);
    else if (term_arity(at.term) && (at.roles || !skip(gathering, at.term)))
      enter(walk, at.term, at.roles);
  }
  walk_reset(walk);
  wordmap_free(&gathering->visited);
}

/* What the node's arguments give, if its binders are single names; otherwise 0. */
static NameSetId summary_from_arguments(BinderIndex *index, const Node *node, const Shape *shape) {
  for (size_t i = 0; i < shape->groups.count; i++)
    if (!shape->direct || !term_is_name(node->args[shape->groups.items[i].arg]))
      return 0;
  NameSetId all = NAMES_NONE;
  for (size_t arg = 0; arg < node->arity; arg++) {
    if (args_have(shape->sites, arg))
      continue;
    NameSetId set = binder_summary(index, node->args[arg]);
    for (size_t i = 0; i < shape->groups.count; i++)
      if (args_have(shape->groups.items[i].scope, arg))
        set = names_remove(index, set, node->args[shape->groups.items[i].arg]);
    all = names_union(index, all, set);
  }
  return all;
}

static NameSetId summary_of_binder(BinderIndex *index, const Node *node, const Shape *shape) {
  NameSetId set = summary_from_arguments(index, node, shape);
  if (set)
    return set;
  for (size_t i = 0; i < node->arity; i++)
    if (binder_summary(index, node->args[i]) == NAMES_MANY)
      return NAMES_MANY;
  Gathering gathering = {.walk = &index->summary, .set = NAMES_NONE};
  gather_below(&gathering, (Term)(uintptr_t)node);
  return gathering.set;
}

void binder_summarise_node(BinderIndex *index, Node *node) {
  const Shape *shape = binder_shape(index, node->ctor);
  if (shape && shape->sites) {
    node->names = summary_of_binder(index, node, shape);
    return;
  }
  NameSetId all = NAMES_NONE;
  for (size_t i = 0; i < node->arity; i++) {
    NameSetId set = binder_summary(index, node->args[i]);
    if (set != NAMES_NONE)
      all = all == NAMES_NONE ? set : names_union(index, all, set);
  }
  node->names = all;
}

/* Constants may be shared between signatures, so they cache nothing. */
static bool lacks_summary(Term t) {
  return term_arity(t) > 0 && !term_node(t)->names;
}

NameSetId binder_summarise(BinderIndex *index, Term t) {
  if (term_is_name(t))
    return names_add(index, NAMES_NONE, t);
  if (!term_is_ground(t))
    return NAMES_MANY;
  if (term_arity(t) == 0)
    return NAMES_NONE;
  Terms *stack = &index->unsummarised;
  ARENA_PUSH(index->arena, *stack, t);
  while (stack->count) {
    size_t count = stack->count;
    Node *node = term_node(VEC_LAST(*stack));
    for (size_t i = 0; !node->names && i < node->arity; i++)
      if (lacks_summary(node->args[i]))
        ARENA_PUSH(index->arena, *stack, node->args[i]);
    if (stack->count > count)
      continue;
    if (!node->names)
      binder_summarise_node(index, node);
    stack->count--;
  }
  return term_node(t)->names;
}

void binder_gather_free(BinderIndex *index, Term t, Scope *out) {
  Gathering gathering = {.walk = &index->free, .out = out, .set = NAMES_NONE};
  t = term_deref(t);
  if (term_is_name(t))
    meet_name(&gathering, t, 0);
  if (term_arity(t) == 0 || binder_summary(index, t) == NAMES_NONE)
    return;
  gather_below(&gathering, t);
  /* A binder cannot take its name out of NAMES_MANY, so the walk may know better than the cache. */
  if (term_is_ground(t) && gathering.set != NAMES_MANY)
    term_node(t)->names = gathering.set;
}

/* For integers and compound identifiers, which summaries do not cover. */
static bool is_subterm(const Signature *signature, Term wanted, Term t) {
  Terms stack = {0};
  WordMap visited = {0};
  bool found = false;
  VEC_PUSH(stack, t);
  while (stack.count && !found) {
    t = VEC_POP(stack);
    found = term_ctor(t) == term_ctor(wanted) && binder_equal(signature, wanted, t);
    if (term_arity(t) == 0 || wordmap_get(&visited, t))
      continue;
    wordmap_put(&visited, t, 1);
    for (size_t i = 0; i < term_arity(t); i++)
      VEC_PUSH(stack, term_arg(t, i));
  }
  VEC_FREE(stack);
  wordmap_free(&visited);
  return found;
}

bool binder_is_free(const Signature *signature, Term name, Term t) {
  BinderIndex *index = signature->binders;
  Term leaf = name = term_deref(name);
  t = term_deref(t);
  while (term_arity(leaf) == 1)
    leaf = term_arg(leaf, 0);
  if (!term_is_name(leaf))
    return is_subterm(signature, name, t);
  if (term_arity(t) == 0)
    return t == leaf;
  NameSetId set = binder_summary(index, t);
  if (set != NAMES_MANY)
    return names_may_have(index, set, leaf);
  Gathering gathering = {.walk = &index->free, .wanted = leaf};
  gather_below(&gathering, t);
  return gathering.found;
}

void binder_free_names(const Signature *signature, Term t, SortId sort, Terms *out) {
  BinderIndex *index = signature->binders;
  Scope *seen = &index->seen;
  for (size_t i = 0; i < out->count; i++)
    if (term_is_name(out->items[i]))
      scope_push(index, seen, out->items[i], out->items[i]);
  size_t first = seen->bindings.count;
  binder_gather_free(index, t, seen);
  for (size_t i = first; i < seen->bindings.count; i++)
    if (!sort || term_name_sort(seen->bindings.items[i].key) == sort)
      VEC_PUSH(*out, seen->bindings.items[i].key);
  scope_pop_to(seen, 0);
}
