/* List forms, list premises and quantifiers over indices, each as a loop. */
#include "checker/system/lower/families.h"

#include <inttypes.h>

static Loop *enter_loop(Unit *unit, const ListForm *form, const char *name, bool show) {
  Loop *loop = families_push_loop(unit, form);
  loop->helper = unit_helper(unit, name, show ? JUDGEMENT_SPLICED : JUDGEMENT_HIDDEN);
  loop->helper->shares_rigid = form != NULL;
  unit_enter(unit, loop->helper);
  return loop;
}

Loop *loop_begin(Unit *unit, Value list, Value *item) {
  Loop *loop = enter_loop(unit, NULL, "items", false);
  *item = families_step(unit, loop, list, NULL);
  return loop;
}

/* A loop that mentions no family still has the length of its range. */
static void ensure_column(Unit *unit, Loop *loop) {
  const Lists *lists = families_of(unit);
  Family *family = NULL;
  for (size_t i = lists->families.count; !loop->columns.count && i-- > 0;)
    if (lists->families.items[i]->dimensions[0].range == loop->range)
      family = lists->families.items[i];
  if (loop->columns.count)
    return;
  if (!family)
    family = families_add(unit, (Family){.count = 1, .dimensions = {{0, loop->range, loop->first}}},
                          &shape_any);
  family->positive |= !unit_is_negated(unit);
  families_step(unit, loop, family->list, family);
}

static void note_equal_lengths(const Loop *loop) {
  Family *first = NULL;
  for (size_t i = 0; i < loop->columns.count; i++) {
    Family *family = loop->columns.items[i].family;
    if (family && !first)
      first = families_leader(family);
    else if (family && families_leader(family) != first)
      families_leader(family)->same = first;
  }
}

/* The arguments of a loop's helper: its lists, and its counter if anything used it. */
typedef struct Row {
  Terms head, next, call;
} Row;

static void row_add(Unit *unit, Row *row, Term head, Term next, Term call) {
  ARENA_PUSH(&unit->scratch, row->head, head);
  ARENA_PUSH(&unit->scratch, row->next, next);
  ARENA_PUSH(&unit->scratch, row->call, call);
}

static Row row_of(Unit *unit, Loop *loop, bool steps) {
  Row row = {0};
  ensure_column(unit, loop);
  unit->lists->loop = loop->outer;
  for (size_t i = 0; i < loop->columns.count; i++) {
    const Column *column = &loop->columns.items[i];
    Term rest = unit_fresh(unit, column->list.shape).term;
    row_add(unit, &row, term_cons(unit->arena, column->item.term, rest), rest, column->list.term);
  }
  if (loop->counter)
    row_add(unit, &row, loop->counter, steps ? families_shift(unit, loop->counter, 1) : 0,
            families_index(unit, loop->first));
  return row;
}

Term loop_end_all(Unit *unit, Loop *loop, Value output, Term tail) {
  Row row = row_of(unit, loop, true);
  size_t lists = loop->columns.count, outputs = row.head.count;
  bool open = output.term && term_ctor(tail) != CTOR_NIL;
  Term result = 0, end = open ? unit_fresh(unit, NULL).term : term_nil();
  if (output.term) {
    const Shape *shape = shape_collection(&unit->scratch, SHAPE_LIST, output.shape);
    Term rest = unit_fresh(unit, shape).term;
    result = unit_fresh(unit, shape).term;
    row_add(unit, &row, term_cons(unit->arena, output.term, rest), rest, result);
  }
  if (open)
    row_add(unit, &row, end, end, tail);
  unit_call_helper(unit, loop->helper, row.next.count, row.next.items);
  unit_leave(unit, row.head.count, row.head.items);
  for (size_t i = 0; i < row.head.count; i++)
    row.head.items[i] = i < lists ? term_nil() : i < outputs ? loop->counter : end;
  Scope *last = unit_enter(unit, loop->helper);
  unit_leave(unit, row.head.count, row.head.items);
  /* The case that ends comes first, so that unknown lists are tried shortest first. */
  loop->helper->cases.items[1] = loop->helper->cases.items[0];
  loop->helper->cases.items[0] = last;
  unit_call_helper(unit, loop->helper, row.call.count, row.call.items);
  if (unit->scope == unit->root)
    note_equal_lengths(loop);
  return result;
}

void loop_end_some(Unit *unit, Loop *loop) {
  Row row = row_of(unit, loop, false);
  unit_leave(unit, row.head.count, row.head.items);
  unit_enter(unit, loop->helper);
  if (loop->counter)
    VEC_LAST(row.next) = families_shift(unit, loop->counter, 1);
  unit_call_helper(unit, loop->helper, row.next.count, row.next.items);
  unit_leave(unit, row.head.count, row.head.items);
  unit_call_helper(unit, loop->helper, row.call.count, row.call.items);
}

/* A form that is just a family's items needs no second list, and no loop unless they are tested. */
static Term end_splice(Unit *unit, Loop *loop, Value item, Term tail) {
  bool plain = loop->columns.count == 1 && loop->columns.items[0].item.term == item.term;
  bool last = term_ctor(tail) == CTOR_NIL;
  if (!plain || (unit->scope->steps.count && !last))
    return loop_end_all(unit, loop, item, tail);
  Value list = loop->columns.items[0].list;
  if (unit->scope->steps.count) {
    loop_end_all(unit, loop, (Value){0}, tail);
    return list.term;
  }
  unit->lists->loop = loop->outer;
  unit_leave(unit, 0, NULL);
  if (last)
    return list.term;
  Term joined = unit_fresh(unit, list.shape).term;
  UNIT_LIBRARY(unit, "append", list.term, tail, joined);
  return joined;
}

static Term address_term(const void *address) {
  return term_small((int64_t)(uintptr_t)address);
}

static uint64_t place_code(const Shape *shape) {
  uint64_t code = shape->sort;
  for (size_t i = 0; i < shape->count; i++)
    code = code * 31 + place_code(shape->parts[i]);
  return (shape->sort || !shape->item ? code : place_code(shape->item)) % 0x1fffffffffffull;
}

/* The same form is lowered once for each sort of place, since that decides the subrule tests. The
 * value's shape is that of an item. */
static Value translate_splice(Unit *unit, Term splice, Term tail, const Shape *want) {
  const ListForm *form = families_form(unit, splice);
  Term any_place =
      TERM_MAKE(unit->arena, CTOR_TUPLE, term_arg(splice, 0),
                address_term(families_range(unit, form)), tail, address_term(unit->lists->loop));
  Term key =
      want ? term_cons(unit->arena, any_place, term_small((int64_t)place_code(want))) : any_place;
  const Value *known = unit_recall(unit, key, true);
  if (known)
    return *known;
  Loop *loop = enter_loop(unit, form, "list form", false);
  Value item = translate_value(unit, term_arg(splice, 0), want);
  Value list = {end_splice(unit, loop, item, tail), item.shape};
  unit_remember(unit, key, list);
  unit_remember(unit, any_place, list);
  return list;
}

Value lists_translate(Unit *unit, Term list, const Shape *hint) {
  while (hint && hint->kind == SHAPE_WRAPPER)
    hint = hint->item;
  const Shape *want = hint && hint->item && hint->item->kind != SHAPE_ANY ? hint->item : NULL;
  Terms items = {0};
  for (; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
    ARENA_PUSH(&unit->scratch, items, term_arg(list, 0));
  const Shape *item_shape = want ? want : &shape_any;
  for (size_t i = 0; i < items.count; i++) {
    if (term_ctor(items.items[i]) == CTOR_SPLICE)
      continue;
    Value item = translate_value(unit, items.items[i], want);
    items.items[i] = item.term;
    item_shape = want ? want : item.shape;
  }
  if (term_ctor(list) != CTOR_NIL)
    list =
        translate_value(unit, list, shape_collection(&unit->scratch, SHAPE_LIST, item_shape)).term;
  for (size_t i = items.count; i-- > 0;) {
    if (term_ctor(items.items[i]) != CTOR_SPLICE) {
      list = term_cons(unit->arena, items.items[i], list);
      continue;
    }
    Value spliced = translate_splice(unit, items.items[i], list, want);
    list = spliced.term;
    item_shape = want ? want : spliced.shape;
  }
  if (hint && hint->kind == SHAPE_LIST && hint->item == item_shape)
    return (Value){list, hint};
  return (Value){list, shape_collection(&unit->scratch, SHAPE_LIST, item_shape)};
}

void lists_translate_all(Unit *unit, Term list, bool show) {
  for (; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1)) {
    Term item = term_arg(list, 0);
    if (term_ctor(item) != CTOR_SPLICE) {
      translate_formula(unit, item, show);
      continue;
    }
    Loop *loop = enter_loop(unit, families_form(unit, item), "list premise", show);
    translate_formula(unit, term_arg(item, 0), show);
    loop_end_all(unit, loop, (Value){0}, 0);
  }
  if (term_ctor(list) != CTOR_NIL)
    unit_fail(unit, "`all` takes a list form of formulas");
}

/* NULL for `_`. */
static const char *bound_text(Unit *unit, Term bound) {
  bound = translate_peel(unit, bound);
  if (stock_of(bound) == STOCK_QUOTE)
    bound = stock_unquote(bound).term;
  if (term_is_small(bound) && term_small_value(bound) >= 0)
    return arena_printf(&unit->scratch, "%" PRId64, term_small_value(bound));
  if (term_is_meta(bound) && unit_slot(unit, bound)->shape->kind == SHAPE_NUMBER)
    return unit_slot(unit, bound)->text;
  if (stock_of(bound) != STOCK_ANY)
    unit_fail(unit, "a quantifier's index and bounds must be index variables or numbers");
  return NULL;
}

/* Without bounds, the loop takes the range of the first family that it indexes. */
void lists_quantify(Unit *unit, Term t, bool show) {
  ListForm form = {.index = bound_text(unit, stock_operand(t, 0)),
                   .lower = bound_text(unit, stock_operand(t, 1)),
                   .upper = bound_text(unit, stock_operand(t, 2))};
  Loop *loop = enter_loop(unit, &form, "quantifier", show);
  if (!form.upper)
    loop->range = families_range(unit, &(ListForm){0});
  translate_formula(unit, stock_operand(t, 3), show);
  if (stock_of(t) == STOCK_EVERY_INDEX)
    loop_end_all(unit, loop, (Value){0}, 0);
  else
    loop_end_some(unit, loop);
}
