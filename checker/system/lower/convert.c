/* Making a value fit the place where it stands. */
#include "checker/system/lower/translate.h"

enum { MAX_INJECTIONS = 3 };

static const char *shape_name(Unit *unit, const Shape *shape) {
  static const char *const names[] = {
      [SHAPE_ANY] = "anything",        [SHAPE_NUMBER] = "an integer", [SHAPE_TUPLE] = "a tuple",
      [SHAPE_LIST] = "a list",         [SHAPE_SET] = "a set",         [SHAPE_MAP] = "a map",
      [SHAPE_MULTISET] = "a multiset", [SHAPE_WRAPPER] = "a term"};
  if (!shape->sort)
    return names[shape->kind];
  return arena_printf(&unit->scratch, "a `%s`", signature_sort(unit->signature, shape->sort)->name);
}

/* The productions, outermost first, each just one argument, by which `to` holds a `from`. */
static size_t find_injections(const Unit *unit, const Shape *from, const Shape *to, size_t room,
                              const Production **path) {
  if (!to->sort || room == 0)
    return 0;
  const Sort *top = signature_sort(unit->signature, signature_sort(unit->signature, to->sort)->top);
  for (size_t deeper = 0; deeper < 2; deeper++) {
    for (size_t i = 0; i < top->productions.count; i++) {
      const Production *production = top->productions.items[i];
      if (!production_constructs(production) || production->elements.count != 1 ||
          production->elements.items[0].kind != ELEMENT_SORT)
        continue;
      const Shape *inner = shape_of_argument(unit->system, production, 0);
      size_t rest = deeper ? find_injections(unit, from, inner, room - 1, path + 1) : 0;
      if (deeper ? rest > 0 : shape_fits(unit->signature, from, inner)) {
        path[0] = production;
        return rest + 1;
      }
    }
  }
  return 0;
}

static Term inject(Unit *unit, Term t, const Production *const *path, size_t count) {
  while (count--)
    t = TERM_MAKE(unit->arena, path[count]->builds, t);
  return t;
}

bool convert_possible(const Unit *unit, const Shape *from, const Shape *to) {
  const Production *path[MAX_INJECTIONS];
  return shape_fits(unit->signature, from, to) ||
         (shape_has_entries(from) && shape_has_entries(to) && !(from->sort && to->sort)) ||
         find_injections(unit, from, to, MAX_INJECTIONS, path);
}

Value convert_unwrap(Unit *unit, Value value) {
  while (value.shape->kind == SHAPE_WRAPPER) {
    Value inner = {0, value.shape->item};
    if (term_ctor(value.term) == value.shape->wrapper) {
      inner.term = term_arg(value.term, 0);
    } else {
      inner = unit_fresh(unit, inner.shape);
      UNIT_PRIMITIVE(unit, PRIM_EQUAL, value.term,
                     TERM_MAKE(unit->arena, value.shape->wrapper, inner.term));
    }
    value = inner;
  }
  if (shape_has_entries(value.shape))
    return value;
  unit_fail(unit, "%s stands where a collection is expected", shape_name(unit, value.shape));
  return unit_fresh(unit, shape_collection(&unit->scratch, SHAPE_LIST, &shape_any));
}

static uint64_t links_that_fit(Unit *unit, const Shape *shape, const Shape *entry) {
  Links links = spine_links(unit, shape, false);
  uint64_t mask = 0;
  for (size_t i = 0; i < links.count; i++) {
    const Link *link = &links.items[i];
    if (link->count &&
        (!entry ||
         shape_fits(unit->signature, entry, shape_entry(&unit->scratch, link->parts, link->count))))
      mask |= link_bit(i);
  }
  return mask || !entry ? mask : links_that_fit(unit, shape, NULL);
}

Value convert_to_list(Unit *unit, Value value, const Shape *entry) {
  value = convert_unwrap(unit, value);
  const Shape *shape = value.shape;
  if (shape->kind == SHAPE_LIST)
    return value;
  const Shape *item = shape->item->kind == SHAPE_ANY && entry ? entry : shape->item;
  Value list = unit_fresh(unit, shape_collection(&unit->scratch, SHAPE_LIST, item));
  if (shape_is_tree(shape))
    UNIT_PRIMITIVE(unit, PRIM_ENTRIES, list.term, value.term, shape_kind_term(shape));
  else
    UNIT_CALL(unit,
              spine_relation(unit, SPINE_ENTRIES, shape, false, links_that_fit(unit, shape, entry)),
              value.term, term_nil(), list.term);
  return list;
}

static Value list_to_chain(Unit *unit, Value list, const Shape *want) {
  Term empty = spine_empty(unit->system, unit->arena, want);
  Links links = spine_links(unit, want, false);
  uint64_t mask = links_that_fit(unit, want, list.shape->item);
  const Link *link = NULL;
  for (size_t i = links.count; i-- > 0;)
    if ((mask & link_bit(i)) && !links.items[i].last)
      link = &links.items[i];
  if (!empty || !link)
    return unit_fail(unit, "%s cannot be built from a list", shape_name(unit, want));
  if (term_ctor(list.term) == CTOR_NIL)
    return (Value){empty, want};
  if (!want->grows_left) {
    Value reversed = unit_fresh(unit, list.shape);
    UNIT_LIBRARY(unit, "reverse", list.term, term_nil(), reversed.term);
    list = reversed;
  }
  Helper *helper = unit_helper(unit, "context", JUDGEMENT_HIDDEN);
  unit_enter(unit, helper);
  unit_leave(unit, 2, (Term[]){term_nil(), empty});
  unit_enter(unit, helper);
  Term parts[TERM_MAX_ARITY], items = unit_fresh(unit, NULL).term,
                              rest = unit_fresh(unit, want).term;
  for (size_t i = 0; i < link->count; i++)
    parts[i] = unit_fresh(unit, link->parts[i]).term;
  unit_call_helper(unit, helper, 2, (Term[]){items, rest});
  unit_leave(unit, 2,
             (Term[]){term_cons(unit->arena, link_fill(unit, link, link->entry, parts, 0), items),
                      link_fill(unit, link, link->whole, parts, rest)});
  Value chain = unit_fresh(unit, want);
  unit_call_helper(unit, helper, 2, (Term[]){list.term, chain.term});
  return chain;
}

static bool needs_injection(const Unit *unit, const Shape *from, const Shape *to) {
  return !shape_fits(unit->signature, from, to) && convert_possible(unit, from, to);
}

static Value convert_collection(Unit *unit, Value value, const Shape *want) {
  if (want->kind == SHAPE_WRAPPER)
    return (Value){
        TERM_MAKE(unit->arena, want->wrapper, convert_value(unit, value, want->item).term), want};
  value = convert_unwrap(unit, value);
  bool rewrap = needs_injection(unit, value.shape->item, want->item);
  if (!rewrap && !shape_fits(unit->signature, value.shape->item, want->item))
    return unit_fail(unit, "%s has entries that %s cannot hold", shape_name(unit, value.shape),
                     shape_name(unit, want));
  if (value.shape->kind == want->kind && want->kind != SHAPE_CHAIN && !rewrap)
    return (Value){value.term, want};
  Value list = convert_to_list(unit, value, NULL);
  if (rewrap) {
    Value item;
    Loop *loop = loop_begin(unit, list, &item);
    list.term = loop_end_all(unit, loop, convert_value(unit, item, want->item), term_nil());
    list.shape = shape_collection(&unit->scratch, SHAPE_LIST, want->item);
  }
  if (want->kind == SHAPE_CHAIN)
    return list_to_chain(unit, list, want);
  if (want->kind == SHAPE_LIST)
    return (Value){list.term, want};
  if (term_ctor(list.term) == CTOR_NIL)
    return (Value){term_empty(), want};
  Value tree = unit_fresh(unit, want);
  UNIT_PRIMITIVE(unit, PRIM_COLLECT, tree.term, list.term, shape_kind_term(want));
  return tree;
}

static bool convert_peano(Unit *unit, Value *value, const Shape *want) {
  bool to_number = want->kind == SHAPE_NUMBER;
  const Shape *unary = to_number ? value->shape : want;
  if ((to_number ? want : value->shape)->kind != SHAPE_NUMBER || unary->kind != SHAPE_TERM)
    return false;
  Judgement *relation = peano_relation(unit->system, unary->sort);
  if (!relation)
    return false;
  Value result = unit_fresh(unit, want);
  UNIT_CALL(unit, relation, to_number ? value->term : result.term,
            to_number ? result.term : value->term);
  *value = result;
  return true;
}

Value convert_value(Unit *unit, Value value, const Shape *want) {
  if (!want || value.shape == want || want->kind == SHAPE_ANY)
    return value;
  if (shape_fits(unit->signature, value.shape, want))
    return (Value){value.term, want};
  const Production *path[MAX_INJECTIONS];
  size_t count = find_injections(unit, value.shape, want, MAX_INJECTIONS, path);
  if (count)
    return (Value){inject(unit, value.term, path, count), want};
  if (shape_has_entries(value.shape) && shape_has_entries(want))
    return convert_collection(unit, value, want);
  count = find_injections(unit, want, value.shape, MAX_INJECTIONS, path);
  if (count) {
    Value inner = unit_fresh(unit, want);
    UNIT_PRIMITIVE(unit, PRIM_EQUAL, value.term, inject(unit, inner.term, path, count));
    return inner;
  }
  if (convert_peano(unit, &value, want))
    return value;
  unit_fail(unit, "%s stands where %s is expected", shape_name(unit, value.shape),
            shape_name(unit, want));
  return unit_fresh(unit, want);
}
