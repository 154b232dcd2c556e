/* Filling an unknown from the grammar, one node at a time, so that a goal that waits for it can
 * refuse a choice as soon as it is made. */
#include "checker/term/collection.h"
#include "semantics/refute/tasks.h"

static Agenda push_fill(Generator *generator, Agenda agenda, Term t, const Shape *shape, int size) {
  if (term_is_ground(term_deref(t)))
    return agenda;
  return agenda_push(generator, agenda,
                     (Task){.kind = TASK_FILL, .size = size, .term = t, .shape = shape});
}

static Agenda fill_parts(Generator *generator, Agenda agenda, Term t, const Shape *shape,
                         int size) {
  if (term_ctor(t) == CTOR_TREE && shape_is_tree(shape)) {
    Terms items = {0};
    collection_items(t, (CollectionKind)term_small_value(shape_kind_term(shape)), &items);
    for (size_t i = 0; i < items.count; i++)
      agenda = push_fill(generator, agenda, items.items[i], shape->item, size);
    VEC_FREE(items);
    return agenda;
  }
  for (size_t i = term_arity(t); i-- > 0;) {
    int share = size > 0 && term_arity(t) > 1 && !generator->exhaustive
                    ? (int)palette_below(generator->palette, (size_t)size + 1)
                    : size;
    agenda = push_fill(generator, agenda, term_arg(t, i),
                       palette_argument(generator->palette, shape, t, i), share);
  }
  return agenda;
}

static bool fill_with(Generator *generator, Agenda agenda, const Task *task, Term value) {
  return store_unify(&generator->store, task->term, value) &&
         generator_go(generator, fill_parts(generator, agenda, value, task->shape, task->size - 1));
}

static bool fill_name(Generator *generator, Agenda agenda, const Task *task) {
  static const uint32_t own[PALETTE_OWN_NAMES] = {24, 16, 10, 6};
  const Terms *names = &generator->palette->names[task->shape->sort];
  Choice choice = choice_new(generator, names->count);
  for (size_t i = 0; i < names->count; i++)
    choice.weights[i] = i >= PALETTE_OWN_NAMES  ? (names->count > 2 * PALETTE_OWN_NAMES ? 1 : 6)
                        : generator->exhaustive ? i < 2
                                                : own[i];
  while (choice_next(generator, &choice))
    if (fill_with(generator, agenda, task, names->items[choice.taken]))
      return true;
  return false;
}

static bool fill_list(Generator *generator, Agenda agenda, const Task *task) {
  Arena *heap = &generator->store.heap;
  Choice choice = choice_new(generator, 2);
  choice.weights[0] = 3;
  choice.weights[1] = task->shape->item->kind == SHAPE_ANY || task->size < -1 ? 0
                      : task->size > 0                                        ? 6
                                                                              : 2;
  while (choice_next(generator, &choice)) {
    generator->room -= (int)choice.taken;
    Term value = choice.taken ? term_cons(heap, term_new_variable(heap), term_new_variable(heap))
                              : term_nil();
    if (fill_with(generator, agenda, task, value))
      return true;
  }
  return false;
}

/* A set or map is collected from a list. */
static bool fill_tree(Generator *generator, Agenda agenda, const Task *task) {
  Arena *heap = &generator->store.heap;
  Term list = term_new_variable(heap);
  Term goal = TERM_MAKE(heap, PRIM_COLLECT, task->term, list, shape_kind_term(task->shape));
  agenda = agenda_push(generator, agenda, (Task){.kind = TASK_GOAL, .term = goal});
  return generator_go(generator,
                      push_fill(generator, agenda, list,
                                shape_collection(heap, SHAPE_LIST, task->shape->item), task->size));
}

static bool fill_tuple(Generator *generator, Agenda agenda, const Task *task) {
  Arena *heap = &generator->store.heap;
  Term *parts = ARENA_ARRAY(heap, Term, task->shape->count + 1);
  for (size_t i = 0; i < task->shape->count; i++)
    parts[i] = term_new_variable(heap);
  return fill_with(generator, agenda, task, term_make(heap, CTOR_TUPLE, task->shape->count, parts));
}

/* Once the size is spent, only the lowest productions remain, so filling ends. */
static bool fill_production(Generator *generator, Agenda agenda, const Task *task) {
  const Sort *sort = signature_sort(generator->palette->signature, task->shape->sort);
  const uint8_t *heights = generator->palette->heights;
  Choice choice = choice_new(generator, sort->productions.count);
  uint8_t lowest = UINT8_MAX;
  for (size_t i = 0; i < choice.count; i++)
    if (heights[sort->productions.items[i]->id] && heights[sort->productions.items[i]->id] < lowest)
      lowest = heights[sort->productions.items[i]->id];
  for (size_t i = 0; i < choice.count; i++) {
    uint8_t height = heights[sort->productions.items[i]->id];
    choice.weights[i] = !height                                   ? 0
                        : height == lowest                        ? 3
                        : task->size > 0 || generator->exhaustive ? 3
                                                                  : task->size == 0;
  }
  while (choice_next(generator, &choice)) {
    const Production *production = sort->productions.items[choice.taken];
    generator->room -= heights[production->id] > lowest;
    if (fill_with(generator, agenda, task, palette_skeleton(&generator->store.heap, production)))
      return true;
  }
  return false;
}

bool generator_fill_term(Generator *generator, Agenda agenda, const Task *task) {
  Term t = term_resolve(&generator->store.heap, task->term);
  if (!term_is_variable(t))
    return generator_go(generator, term_is_ground(t)
                                       ? agenda
                                       : fill_parts(generator, agenda, t, task->shape, task->size));
  switch (task->shape->kind) {
  case SHAPE_ANY:
  case SHAPE_FORMULA:
    return generator_go(generator, agenda);
  case SHAPE_NAME:
    return fill_name(generator, agenda, task);
  case SHAPE_NUMBER:
    return generator_fill_number(generator, agenda, t);
  case SHAPE_TUPLE:
    return fill_tuple(generator, agenda, task);
  case SHAPE_LIST:
    return fill_list(generator, agenda, task);
  case SHAPE_SET:
  case SHAPE_MULTISET:
  case SHAPE_MAP:
    return fill_tree(generator, agenda, task);
  default:
    return fill_production(generator, agenda, task);
  }
}
