/* Capture-avoiding substitution, and the renaming of binders. */
#include "checker/term/binder_index.h"
#include "checker/term/collection.h"

#include <string.h>

/* In the walk's scope, a name's value says what becomes of it: metavariable i for the replacement
 * of pair i, a name to be renamed to, or KEEP where a binder hides one of those. */
enum { KEEP = 1 };

typedef struct Rewrite {
  BinderIndex *index;
  Walk *walk;
  Arena *arena;
  Substitution substitution;
  Term body;
  bool blind;    /* some name is an integer or the like, which summaries do not show */
  bool renamed;  /* some binder has been */
  bool surveyed; /* index->taken has the names of the body */
  bool failed;
  size_t steps;
  WordMap done;
} Rewrite;

/* The name inside a compound identifier. */
static Term identifier_leaf(Term name) {
  while (term_arity(name) == 1)
    name = term_arg(name, 0);
  return name;
}

static Term pair_name(const Rewrite *rewrite, size_t i) {
  return term_deref(rewrite->substitution.pairs[2 * i]);
}
static Term pair_replacement(const Rewrite *rewrite, size_t i) {
  return term_deref(rewrite->substitution.pairs[2 * i + 1]);
}

static bool is_change(Term value) {
  return value && value != KEEP;
}

/* What the identifier is to be replaced by here, or 0. */
static Term replacement_for(const Rewrite *rewrite, Term name) {
  const Signature *signature = rewrite->index->signature;
  Term leaf = identifier_leaf(name);
  if (term_is_name(leaf)) {
    Term value = walk_lookup(rewrite->walk, leaf, 0);
    size_t i = term_meta_index(value);
    return term_is_meta(value) && binder_equal(signature, name, pair_name(rewrite, i))
               ? pair_replacement(rewrite, i)
               : 0;
  }
  for (size_t i = 0; rewrite->blind && i < rewrite->substitution.count; i++)
    if (binder_equal(signature, name, pair_name(rewrite, i)))
      return pair_replacement(rewrite, i);
  return 0;
}

static bool is_affected(const Rewrite *rewrite, Term t) {
  if (rewrite->blind)
    return true;
  NameSetId id = binder_summary(rewrite->index, t);
  if (id == NAMES_MANY)
    return rewrite->renamed || rewrite->substitution.count != 1 ||
           is_change(walk_lookup(rewrite->walk, identifier_leaf(pair_name(rewrite, 0)), 0));
  NameSet set = rewrite->index->sets.items[id];
  for (size_t i = 0; i < set.count; i++)
    if (is_change(walk_lookup(rewrite->walk, set.names[i], 0)))
      return true;
  return false;
}

/* Whether rewriting `t` may put the name into it. */
static bool may_gain(const Rewrite *rewrite, Term t, Term name) {
  BinderIndex *index = rewrite->index;
  NameSetId id = binder_summary(index, t);
  if (id == NAMES_MANY || rewrite->blind)
    return true;
  NameSet set = index->sets.items[id];
  for (size_t i = 0; i < set.count; i++) {
    Term value = set.names[i] == name ? 0 : walk_lookup(rewrite->walk, set.names[i], 0);
    if (term_is_meta(value))
      value = pair_replacement(rewrite, term_meta_index(value));
    else if (!is_change(value))
      continue;
    if (names_may_have(index, binder_summary(index, value), name))
      return true;
  }
  return false;
}

static bool would_capture(const Rewrite *rewrite, Term node, const Binder *binder) {
  if (!rewrite->substitution.crossed && !scope_get(&rewrite->index->dangerous, binder->name))
    return false;
  for (size_t arg = 0; arg < term_arity(node); arg++) {
    /* A pattern may bind its names in its own later parts. */
    bool pattern = arg == binder->group->arg && binder->group->role != ROLES_SITE;
    if ((pattern || args_have(binder->group->scope, arg)) &&
        may_gain(rewrite, term_arg(node, arg), binder->name))
      return true;
  }
  return false;
}

/* Notes every name, bound or free, in the parts of the body that can change. A new name that is
 * none of them captures nothing and forces no other binder to be renamed. */
static void survey(Rewrite *rewrite) {
  BinderIndex *index = rewrite->index;
  Terms *stack = &index->names;
  WordMap visited = {0};
  size_t steps = 0;
  ARENA_PUSH(index->arena, *stack, rewrite->body);
  while (stack->count) {
    Term t = VEC_POP(*stack);
    if (term_is_name(t) && !scope_get(&index->taken, t))
      scope_push(index, &index->taken, t, KEEP);
    if (term_arity(t) == 0 || wordmap_get(&visited, t) ||
        (t != rewrite->body && !rewrite->blind && binder_summary(index, t) == NAMES_NONE))
      continue;
    if (++steps >= WALK_MEMO_AFTER)
      wordmap_put(&visited, t, 1);
    for (size_t i = 0; i < term_arity(t); i++)
      ARENA_PUSH(index->arena, *stack, term_arg(t, i));
  }
  wordmap_free(&visited);
  rewrite->surveyed = true;
}

static bool is_taken(void *context, Term name) {
  const BinderIndex *index = context;
  return scope_get(&index->taken, name) || scope_get(&index->dangerous, name);
}

/* All the binders of one name that must change get the same new name, which keeps their nesting. */
static Term new_name(Rewrite *rewrite, Term old) {
  BinderIndex *index = rewrite->index;
  Terms *crossed = rewrite->substitution.crossed;
  if (!rewrite->surveyed && !crossed)
    survey(rewrite);
  Term name = scope_get(&index->taken, old);
  if (is_change(name))
    return name;
  name = crossed ? binder_unseen(index, old) : binder_variant(old, is_taken, index);
  scope_push(index, &index->taken, old, name);
  scope_push(index, &index->taken, name, KEEP);
  if (crossed)
    VEC_PUSH(*crossed, name);
  rewrite->renamed = true;
  return name;
}

static void enter(Rewrite *rewrite, Reached at) {
  Walk *walk = rewrite->walk;
  for (size_t i = walk_enter(walk, at.term, at.roles)->binders; i < walk->binders.count; i++) {
    Binder *binder = &walk->binders.items[i];
    Term outer = walk_lookup(walk, binder->name, 0);
    if (binder->kind == BINDER_CLOSED && would_capture(rewrite, at.term, binder))
      binder->value = new_name(rewrite, binder->name);
    else if (binder->kind == BINDER_RIGID)
      binder->value = term_is_meta(outer) && rewrite->substitution.occurrence ? KEEP : 0;
    else if (!binder->value && is_change(outer))
      binder->value = KEEP;
  }
}

/* The rewritten term, or 0 if it must be entered. */
static Term rewrite_at_once(Rewrite *rewrite, Reached at) {
  Ctor occurrence = rewrite->substitution.occurrence;
  Term t = at.term, replacement = 0;
  if (term_is_name(t) && term_is_name(walk_lookup(rewrite->walk, t, at.roles)))
    return walk_lookup(rewrite->walk, t, at.roles);
  if (!at.roles && occurrence && term_ctor(t) == occurrence && term_arity(t) == 1)
    replacement = replacement_for(rewrite, term_arg(t, 0));
  else if (!occurrence && rewrite->substitution.count && !(at.roles & ROLES_SITE) &&
           term_arity(t) <= 1)
    replacement =
        term_arity(t) && !term_arity(pair_name(rewrite, 0)) ? 0 : replacement_for(rewrite, t);
  if (replacement)
    return replacement;
  if (term_arity(t) == 0 || (!at.roles && !is_affected(rewrite, t)))
    return t;
  return at.roles ? 0 : walk_recall(rewrite->walk, &rewrite->done, t);
}

/* Rebuilds a tree whose keys have changed. Where two become one, a multiset's counts add up. */
static Term sort_tree(Rewrite *rewrite, Term tree) {
  const Signature *signature = rewrite->index->signature;
  Terms nodes = {0};
  collection_nodes(tree, &nodes);
  tree = term_empty();
  for (size_t i = 0; i < nodes.count; i++) {
    Term key = term_arg(nodes.items[i], TREE_KEY), entry = term_arg(nodes.items[i], TREE_ENTRY);
    rewrite->failed |= !term_is_ground(key);
    Term old = collection_find(signature, tree, key);
    if (old && term_is_small(old) && term_is_small(entry) && (old != key || entry != key))
      entry = term_small(term_small_value(old) + term_small_value(entry));
    tree = collection_put(signature, rewrite->arena, tree, key, entry);
  }
  VEC_FREE(nodes);
  return tree;
}

/* A tree's frame is marked if a key in it has changed; the root then sorts the whole. */
static Term finish_tree(Rewrite *rewrite, const WalkFrame *frame, Term tree) {
  Walk *walk = rewrite->walk;
  if (!frame->marked && term_arg(tree, TREE_KEY) == term_arg(frame->node, TREE_KEY))
    return tree;
  WalkFrame *parent = walk->frames.count ? &VEC_LAST(walk->frames) : NULL;
  if (!parent || term_ctor(parent->node) != CTOR_TREE || parent->next <= TREE_LEFT)
    return sort_tree(rewrite, tree);
  parent->marked = true;
  return tree;
}

static Term leave(Rewrite *rewrite) {
  Terms *results = &rewrite->index->results;
  WalkFrame frame = VEC_LAST(rewrite->walk->frames);
  walk_leave(rewrite->walk);
  const Node *node = term_node(frame.node);
  results->count -= node->arity;
  const Term *args = results->items + results->count;
  Term t = frame.node;
  if (memcmp(args, node->args, node->arity * sizeof *args) != 0)
    t = term_make(rewrite->arena, node->ctor, node->arity, args);
  if (node->ctor == CTOR_TREE && t != frame.node)
    return finish_tree(rewrite, &frame, t);
  if (!frame.roles && node->arity > 1 && ++rewrite->steps >= WALK_MEMO_AFTER)
    walk_remember(rewrite->walk, &rewrite->done, frame.node, t);
  return t;
}

/* Runs the walk from the frame that has been entered. */
static Term rewrite_entered(Rewrite *rewrite) {
  BinderIndex *index = rewrite->index;
  while (rewrite->walk->frames.count) {
    Reached at;
    Term t = walk_next(rewrite->walk, &at) ? rewrite_at_once(rewrite, at) : leave(rewrite);
    if (t)
      ARENA_PUSH(index->arena, index->results, t);
    else
      enter(rewrite, at);
  }
  return VEC_POP(index->results);
}

static Term finish(Rewrite *rewrite, Term result) {
  walk_reset(rewrite->walk);
  scope_pop_to(&rewrite->index->dangerous, 0);
  scope_pop_to(&rewrite->index->taken, 0);
  wordmap_free(&rewrite->done);
  return rewrite->failed ? 0 : result;
}

/* `steps` counts the work done, across the calls that make up one substitution. */
static Term substitute(const Signature *signature, Arena *arena, Term body,
                       const Substitution *substitution, size_t *steps) {
  BinderIndex *index = signature->binders;
  body = term_deref(body);
  if (substitution->count == 0)
    return body;
  Rewrite rewrite = {.index = index,
                     .walk = &index->rewrite,
                     .arena = arena,
                     .substitution = *substitution,
                     .body = body,
                     .steps = *steps};
  for (size_t i = substitution->count; i-- > 0;) {
    Term leaf = identifier_leaf(pair_name(&rewrite, i));
    if (term_is_name(leaf))
      scope_push(index, &rewrite.walk->scope, leaf, term_meta(i));
    else
      rewrite.blind = true;
  }
  Term result = rewrite_at_once(&rewrite, (Reached){body, 0});
  if (result)
    return finish(&rewrite, result);
  for (size_t i = 0; i < substitution->count; i++)
    binder_gather_free(index, pair_replacement(&rewrite, i), &index->dangerous);
  enter(&rewrite, (Reached){body, 0});
  result = rewrite_entered(&rewrite);
  *steps = rewrite.steps;
  return finish(&rewrite, result);
}

Term binder_substitute_all(const Signature *signature, Arena *arena, Term body,
                           const Substitution *substitution) {
  return substitute(signature, arena, body, substitution, &(size_t){0});
}

/* The common case: one name, a ground replacement, and binders of single names that capture
 * nothing. It needs no scope, and hands any other subterm to the walk. */
typedef struct Simple {
  BinderIndex *index;
  Arena *arena;
  Term pair[2];
  NameSetId dangerous;
  Ctor occurrence;
  size_t steps;
} Simple;

static Term substitute_by_walk(Simple *simple, Term t) {
  Substitution substitution = {simple->occurrence, simple->pair, 1, NULL};
  return substitute(simple->index->signature, simple->arena, t, &substitution, &simple->steps);
}

/* False unless the node's binders are simple. Otherwise sets the arguments to leave alone. */
static bool simple_binders(const Simple *simple, const Node *node, const Shape *shape,
                           uint64_t *hidden) {
  for (size_t i = 0; i < shape->groups.count; i++) {
    Term site = node->args[shape->groups.items[i].arg];
    if (!shape->direct || !term_is_name(site) ||
        names_may_have(simple->index, simple->dangerous, site))
      return false;
    if (site == simple->pair[0])
      *hidden |= shape->groups.items[i].scope;
  }
  return true;
}

static bool simple_affects(const Simple *simple, Term t) {
  return term_is_node(t) && names_may_have(simple->index, term_node(t)->names, simple->pair[0]);
}

static Term substitute_simply(Simple *simple, Term t, int depth) {
  const Node *node = term_node(t);
  if (node->ctor == simple->occurrence && node->args[0] == simple->pair[0])
    return simple->pair[1];
  const Shape *shape = binder_shape(simple->index, node->ctor);
  uint64_t hidden = 0;
  if (depth == FAST_PATH_DEPTH || ++simple->steps >= WALK_MEMO_AFTER || node->ctor == CTOR_TREE ||
      (shape && !simple_binders(simple, node, shape, &hidden)))
    return substitute_by_walk(simple, t);
  Node *copy = arena_take(simple->arena, sizeof(Node) + node->arity * sizeof(Term));
  *copy = (Node){.ctor = node->ctor, .arity = node->arity, .flags = NODE_GROUND};
  bool changed = false;
  for (size_t i = 0; i < node->arity; i++) {
    Term arg = node->args[i];
    if (simple_affects(simple, arg) && !args_have(hidden, i))
      arg = substitute_simply(simple, arg, depth + 1);
    changed |= arg != node->args[i];
    copy->args[i] = arg;
  }
  if (!changed)
    return t;
  binder_summarise_node(simple->index, copy);
  return (Term)(uintptr_t)copy;
}

Term binder_substitute(const Signature *signature, Arena *arena, Term body, Ctor occurrence,
                       Term name, Term replacement) {
  BinderIndex *index = signature->binders;
  body = term_deref(body);
  name = term_deref(name);
  replacement = term_deref(replacement);
  Simple simple = {index, arena, {name, replacement}, NAMES_MANY, occurrence, 0};
  if (!occurrence || !term_is_name(name) || !term_is_ground(body) || !term_is_ground(replacement))
    return substitute_by_walk(&simple, body);
  if (!names_may_have(index, binder_summary(index, body), name) || !term_is_node(body))
    return body;
  simple.dangerous = binder_summary(index, replacement);
  if (simple.dangerous == NAMES_MANY)
    return substitute_by_walk(&simple, body);
  return substitute_simply(&simple, body, 0);
}

/* Renames without asking whether that captures a free name of the node. */
static Term rename_binders(BinderIndex *index, Arena *arena, Term node, const Terms *names) {
  Walk *walk = &index->rewrite;
  Rewrite rewrite = {.index = index,
                     .walk = walk,
                     .arena = arena,
                     .substitution = {.pairs = names->items},
                     .body = node,
                     .renamed = true};
  walk_enter(walk, node, 0);
  size_t count = 0;
  for (size_t i = 0; i < walk->binders.count; i++) {
    Binder *binder = &walk->binders.items[i];
    if (binder->kind != BINDER_CLOSED)
      continue;
    Term name = count < names->count ? term_deref(names->items[count]) : 0;
    count++;
    if (!term_is_name(name))
      return finish(&rewrite, 0);
    binder->value = name == binder->name ? KEEP : name;
    scope_push(index, &index->dangerous, name, name);
  }
  return finish(&rewrite, count == names->count ? rewrite_entered(&rewrite) : 0);
}

/* With one binder, the only danger is a free name of its scope. */
static bool renames_safely(const Signature *signature, Term node, Term name) {
  const Group *group = binder_shape(signature->binders, term_ctor(node))->groups.items;
  Term old = term_arg(node, group->arg);
  for (size_t arg = 0; old != name && arg < term_arity(node); arg++)
    if (args_have(group->scope, arg) && binder_is_free(signature, name, term_arg(node, arg)))
      return false;
  return term_name_sort(old) == term_name_sort(name);
}

Term binder_rename(const Signature *signature, Arena *arena, Term node, const Terms *names) {
  node = term_deref(node);
  const Shape *shape = binder_shape(signature->binders, term_ctor(node));
  if (!shape || !shape->sites)
    return names->count ? 0 : node;
  Term result = rename_binders(signature->binders, arena, node, names);
  if (result && shape->groups.count == 1 && term_is_name(term_arg(node, shape->groups.items->arg)))
    return renames_safely(signature, node, term_deref(names->items[0])) ? result : 0;
  return result && binder_equal(signature, node, result) ? result : 0;
}

typedef struct Avoidance {
  const Signature *signature;
  Term node, avoid;
  Terms old, names;
} Avoidance;

static bool must_avoid(void *context, Term name) {
  const Avoidance *avoidance = context;
  for (size_t i = 0; i < avoidance->names.count; i++)
    if (avoidance->names.items[i] == name)
      return true;
  for (size_t i = 0; i < avoidance->old.count; i++)
    if (avoidance->old.items[i] == name)
      return true;
  return binder_is_free(avoidance->signature, name, avoidance->avoid) ||
         binder_is_free(avoidance->signature, name, avoidance->node);
}

Term binder_freshen(const Signature *signature, Arena *arena, Term node, Term avoid) {
  node = term_deref(node);
  Avoidance avoidance = {.signature = signature, .node = node, .avoid = avoid};
  binder_bound_names(signature, node, &avoidance.old);
  bool clash = false;
  for (size_t i = 0; i < avoidance.old.count; i++) {
    Term name = avoidance.old.items[i];
    if (binder_is_free(signature, name, avoid)) {
      size_t first = 0;
      while (avoidance.old.items[first] != name)
        first++;
      name = first < avoidance.names.count ? avoidance.names.items[first]
                                           : binder_variant(name, must_avoid, &avoidance);
      clash = true;
    }
    VEC_PUSH(avoidance.names, name);
  }
  if (clash)
    node = rename_binders(signature->binders, arena, node, &avoidance.names);
  VEC_FREE(avoidance.old);
  VEC_FREE(avoidance.names);
  return node;
}
