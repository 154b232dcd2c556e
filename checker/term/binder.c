/* Reads the bind specs into shapes, and finds the sites that they name. */
#include "checker/term/binder_index.h"

/* 0 once the roles are used up, which takes dozens of auxiliary functions. */
static Roles role_of(BinderIndex *index, int part, Name function) {
  for (size_t i = 0; i < index->roles.count; i++)
    if (index->roles.items[i].part == part && index->roles.items[i].function == function)
      return (Roles)1 << i;
  Roles whole = part < 0 ? 0 : role_of(index, -1, function);
  if (index->roles.count == ROLES_MAX)
    return 0;
  ARENA_PUSH(index->arena, index->roles, (RoleInfo){part, function, whole});
  return (Roles)1 << (index->roles.count - 1);
}

static Shape *shape_for(BinderIndex *index, Ctor ctor) {
  if (!index->shapes.items[ctor])
    index->shapes.items[ctor] = ARENA_NEW(index->arena, Shape);
  return index->shapes.items[ctor];
}

/* Marks the sorts of the names in an element. A nonterminal may be a compound identifier. */
static void mark_bindable(BinderIndex *index, const Element *element, int part) {
  if (element->kind == ELEMENT_LIST) {
    for (size_t i = 0; i < element->unit.count; i++)
      if (part < 0 || element->unit.items[i].arg == part)
        mark_bindable(index, &element->unit.items[i], -1);
  } else if (element->kind == ELEMENT_SORT) {
    index->bindable.items[element->sort] = true;
  }
}

static void spread_bindable(BinderIndex *index) {
  const Signature *signature = index->signature;
  Terms pending = {0};
  WordMap done = {0};
  for (size_t id = 1; id < signature->sorts.count; id++)
    if (index->bindable.items[id])
      VEC_PUSH(pending, id);
  while (pending.count) {
    Term id = VEC_POP(pending);
    if (wordmap_get(&done, id))
      continue;
    wordmap_put(&done, id, 1);
    index->bindable.items[id] = true;
    const Sort *sort = signature_sort(signature, (SortId)id);
    for (size_t i = 0; i < sort->productions.count; i++) {
      const Production *production = sort->productions.items[i];
      for (size_t j = 0; j < production->elements.count; j++)
        if (production->elements.items[j].kind == ELEMENT_SORT)
          VEC_PUSH(pending, production->elements.items[j].sort);
    }
  }
  VEC_FREE(pending);
  wordmap_free(&done);
}

static bool has_tuples(const Element *element) {
  size_t parts = 0;
  for (size_t i = 0; element && i < element->unit.count; i++)
    parts += element->unit.items[i].kind != ELEMENT_TERMINAL;
  return parts > 1;
}

static Roles source_role(BinderIndex *index, const Production *production, NameSource source) {
  const Element *element = production_argument(production, source.arg);
  if (element && !source.function)
    mark_bindable(index, element, source.part);
  return role_of(index, has_tuples(element) ? source.part : -1, source.function);
}

static void add_group(BinderIndex *index, const Production *production, NameSource source,
                      uint8_t scope) {
  if (source.arg >= 64 || scope >= 64)
    return;
  Shape *shape = shape_for(index, production->id);
  Roles role = source_role(index, production, source);
  for (size_t i = 0; i < shape->groups.count; i++) {
    Group *group = &shape->groups.items[i];
    if (group->arg == source.arg && group->role == role) {
      group->scope |= (uint64_t)1 << scope;
      return;
    }
  }
  ARENA_PUSH(index->arena, shape->groups,
             (Group){.arg = source.arg, .role = role, .scope = (uint64_t)1 << scope});
}

static void add_exports(BinderIndex *index, const Production *production, size_t role) {
  for (size_t i = 0; i < production->auxiliaries.count; i++) {
    const Auxiliary *auxiliary = &production->auxiliaries.items[i];
    if (auxiliary->function != index->roles.items[role].function)
      continue;
    for (size_t j = 0; j < auxiliary->names.count; j++) {
      NameSource source = auxiliary->names.items[j];
      Export export = {(Roles)1 << role, source_role(index, production, source), source.arg};
      Shape *shape = shape_for(index, production->id);
      ARENA_PUSH(index->arena, shape->exports, export);
    }
  }
}

static void finish_shape(Shape *shape) {
  shape->direct = true;
  for (size_t i = 0; i < shape->groups.count; i++) {
    Group *group = &shape->groups.items[i];
    for (size_t j = 0; j < shape->exports.count; j++)
      if (shape->exports.items[j].arg == group->arg && shape->exports.items[j].role == group->role)
        group->exported = true;
    if (group->exported || group->role != ROLES_SITE)
      shape->direct = false;
    if (!group->exported) {
      shape->sites |= (uint64_t)1 << group->arg;
      shape->scopes |= group->scope;
    }
  }
}

static void read_specs(BinderIndex *index) {
  const Signature *signature = index->signature;
  size_t count = signature->productions.count;
  for (size_t id = CTOR_FIRST_PRODUCTION; id < count; id++) {
    const Production *production = signature_production(signature, (Ctor)id);
    for (size_t i = 0; i < production->binds.count; i++) {
      const Bind *bind = &production->binds.items[i];
      for (size_t j = 0; j < bind->names.count; j++)
        add_group(index, production, bind->names.items[j], bind->scope);
    }
  }
  /* The roles grow during this loop, so it reaches just the functions that some bind depends on. */
  for (size_t role = 1; role < index->roles.count; role++)
    if (index->roles.items[role].part < 0)
      for (size_t id = CTOR_FIRST_PRODUCTION; id < count; id++)
        add_exports(index, signature_production(signature, (Ctor)id), role);
  for (size_t id = CTOR_FIRST_PRODUCTION; id < count; id++)
    if (index->shapes.items[id])
      finish_shape(index->shapes.items[id]);
}

void binder_prepare(Signature *signature) {
  Arena *arena = signature->arena;
  BinderIndex *index = signature->binders;
  if (!index) {
    index = signature->binders = ARENA_NEW(arena, BinderIndex);
    index->signature = signature;
    index->arena = arena;
    index->left.index = index->right.index = index->summary.index = index;
    index->free.index = index->rewrite.index = index;
    names_prepare(index);
  }
  index->shapes.count = signature->productions.count;
  index->shapes.items = ARENA_ARRAY(arena, Shape *, index->shapes.count);
  index->bindable.count = signature->sorts.count;
  index->bindable.items = ARENA_ARRAY(arena, bool, index->bindable.count);
  index->roles.count = 0;
  role_of(index, -1, 0);
  read_specs(index);
  spread_bindable(index);
}

bool binder_binds(const Signature *signature, Ctor ctor) {
  const Shape *shape = binder_shape(signature->binders, ctor);
  return shape && shape->groups.count > 0;
}

Roles binder_inherit(const BinderIndex *index, Ctor ctor, Roles roles, size_t arg) {
  if (!roles || ctor == CTOR_CONS)
    return roles;
  Roles inherited = roles & ROLES_SITE;
  if (ctor == CTOR_TUPLE)
    for (size_t i = 0; i < index->roles.count; i++)
      if ((roles >> i & 1) && index->roles.items[i].part == (int)arg)
        inherited |= index->roles.items[i].whole;
  const Shape *shape = binder_shape(index, ctor);
  for (size_t i = 0; shape && i < shape->exports.count; i++)
    if (shape->exports.items[i].arg == arg && (roles & shape->exports.items[i].when))
      inherited |= shape->exports.items[i].role;
  return inherited;
}

bool binder_sites(BinderIndex *index, Term node, const Group *group) {
  bool known = true;
  index->sites.count = 0;
  ARENA_PUSH(index->arena, index->reached, (Reached){term_arg(node, group->arg), group->role});
  while (index->reached.count) {
    Reached at = VEC_POP(index->reached);
    if (term_is_variable(at.term) || term_is_meta(at.term))
      known = false;
    else if (term_is_name(at.term) && (at.roles & ROLES_SITE))
      ARENA_PUSH(index->arena, index->sites, at.term);
    for (size_t i = term_arity(at.term); i-- > 0;) {
      Roles roles = binder_inherit(index, term_ctor(at.term), at.roles, i);
      if (roles)
        ARENA_PUSH(index->arena, index->reached, (Reached){term_arg(at.term, i), roles});
    }
  }
  return known;
}

bool binder_bound_names(const Signature *signature, Term node, Terms *out) {
  BinderIndex *index = signature->binders;
  node = term_deref(node);
  const Shape *shape = binder_shape(index, term_ctor(node));
  bool known = true;
  for (size_t i = 0; shape && i < shape->groups.count; i++) {
    if (shape->groups.items[i].exported)
      continue;
    known &= binder_sites(index, node, &shape->groups.items[i]);
    for (size_t j = 0; j < index->sites.count; j++)
      VEC_PUSH(*out, index->sites.items[j]);
  }
  return known;
}

uint64_t binder_hides(const Signature *signature, Term node, Term name) {
  BinderIndex *index = signature->binders;
  const Shape *shape = binder_shape(index, term_ctor(node));
  uint64_t args = 0;
  for (size_t i = 0; shape && i < shape->groups.count; i++) {
    binder_sites(index, node, &shape->groups.items[i]);
    for (size_t j = 0; j < index->sites.count; j++)
      if (index->sites.items[j] == name)
        args |= shape->groups.items[i].scope;
  }
  return args;
}
