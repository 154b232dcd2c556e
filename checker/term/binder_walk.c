/* A walk over a term that knows which binder each name belongs to. */
#include "checker/term/binder_index.h"

/* Sites are looked up apart from uses, because a binder need not scope over its own pattern. */
static Term site_key(Term name) {
  return name | 4;
}

void scope_push(BinderIndex *index, Scope *scope, Term key, Term value) {
  Name name = term_name_value(key);
  while (scope->newest.count <= name)
    ARENA_PUSH(index->arena, scope->newest, 0);
  ARENA_PUSH(index->arena, scope->bindings, (Binding){key, value, scope->newest.items[name]});
  scope->newest.items[name] = (uint32_t)scope->bindings.count;
}

void scope_pop_to(Scope *scope, size_t count) {
  while (scope->bindings.count > count) {
    Binding binding = VEC_POP(scope->bindings);
    scope->newest.items[term_name_value(binding.key)] = binding.hidden;
  }
}

Term scope_get(const Scope *scope, Term key) {
  Name name = term_name_value(key);
  uint32_t at = name < scope->newest.count ? scope->newest.items[name] : 0;
  for (; at; at = scope->bindings.items[at - 1].hidden)
    if (scope->bindings.items[at - 1].key == key)
      return scope->bindings.items[at - 1].value;
  return 0;
}

static void push_binders(Walk *walk, Term node, Roles roles, const Group *group) {
  BinderIndex *index = walk->index;
  BinderKind kind = BINDER_CLOSED;
  if (group->exported) {
    Roles inherited = binder_inherit(index, term_ctor(node), roles, group->arg);
    kind = inherited & group->role ? BINDER_LINKED : BINDER_RIGID;
  }
  binder_sites(index, node, group);
  for (size_t i = 0; i < index->sites.count; i++) {
    Term name = index->sites.items[i];
    Term value = kind == BINDER_LINKED ? walk_lookup(walk, name, ROLES_SITE) : 0;
    ARENA_PUSH(index->arena, walk->binders, (Binder){name, value, group, kind});
  }
}

WalkFrame *walk_enter(Walk *walk, Term node, Roles roles) {
  WalkFrame frame = {.node = node,
                     .roles = roles,
                     .binders = (uint32_t)walk->binders.count,
                     .bindings = (uint32_t)walk->scope.bindings.count,
                     .epoch = walk->epoch};
  ARENA_PUSH(walk->index->arena, walk->frames, frame);
  const Shape *shape = binder_shape(walk->index, term_ctor(node));
  for (size_t i = 0; shape && i < shape->groups.count; i++)
    push_binders(walk, node, roles, &shape->groups.items[i]);
  return &VEC_LAST(walk->frames);
}

bool walk_next(Walk *walk, Reached *child) {
  WalkFrame *frame = &VEC_LAST(walk->frames);
  scope_pop_to(&walk->scope, frame->bindings);
  walk->epoch = frame->epoch;
  if (frame->next == term_arity(frame->node))
    return false;
  size_t arg = frame->next++;
  child->term = term_arg(frame->node, arg);
  child->roles = binder_inherit(walk->index, term_ctor(frame->node), frame->roles, arg);
  for (size_t i = frame->binders; i < walk->binders.count; i++) {
    const Binder *binder = &walk->binders.items[i];
    if (binder->kind == BINDER_CLOSED && binder->group->arg == arg) {
      child->roles |= binder->group->role;
      scope_push(walk->index, &walk->scope, site_key(binder->name), binder->value);
    }
    if (binder->value && args_have(binder->group->scope, arg)) {
      scope_push(walk->index, &walk->scope, binder->name, binder->value);
      walk->epoch = ++walk->epochs;
    }
  }
  return true;
}

void walk_leave(Walk *walk) {
  walk->binders.count = VEC_POP(walk->frames).binders;
}

void walk_reset(Walk *walk) {
  scope_pop_to(&walk->scope, 0);
  walk->frames.count = walk->binders.count = 0;
  walk->epoch = walk->epochs = 0;
}

Term walk_lookup(const Walk *walk, Term name, Roles roles) {
  return scope_get(&walk->scope, roles & ROLES_SITE ? site_key(name) : name);
}

Term walk_recall(const Walk *walk, const WordMap *memo, Term node) {
  if (!memo->count || wordmap_get(memo, node | 1) != walk->epoch + 1)
    return 0;
  return wordmap_get(memo, node);
}

void walk_remember(const Walk *walk, WordMap *memo, Term node, Term value) {
  wordmap_put(memo, node | 1, walk->epoch + 1);
  wordmap_put(memo, node, value);
}
