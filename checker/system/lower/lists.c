/* List forms. The metavariables that differ only in an index are a family, which is one list. A
 * list form is a loop: a helper that steps through the lists of the families that it mentions. */
#include "checker/system/lower/translate.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIMENSIONS = 4 };

/* Lists with the same range have the same length: `upper` + `offset` - `lower`. */
typedef struct Range {
  const char *index; /* names a range without bounds */
  const char *upper;
  const char *lower; /* an index variable, or NULL: a number is part of the offset */
  int64_t offset;
} Range;

typedef struct Dimension {
  size_t piece; /* of the suffix */
  Range *range;
  const char *first; /* the index of the first item */
} Dimension;

typedef struct Family {
  const Symbol *example; /* NULL for a list that only gives a loop its length */
  size_t count;
  Dimension dimensions[MAX_DIMENSIONS]; /* outermost first */
  Value list;
  bool positive;       /* used other than under a negation */
  struct Family *same; /* a loop already makes it as long as that one */
} Family;

typedef struct Column {
  Value list, item;
  Family *family; /* if the list is a whole family */
} Column;

struct Loop {
  Loop *outer;
  int depth;
  const char *index; /* NULL if no metavariable can name it */
  const char *first;
  Range *range;
  Helper *helper;
  VEC(Column) columns;
  Term counter;
};

typedef struct Lists {
  VEC(Range *) ranges;
  VEC(Family *) families;
  Loop *loop; /* the innermost */
} Lists;

static Lists *lists_of(Unit *unit) {
  if (!unit->lists)
    unit->lists = ARENA_NEW(&unit->scratch, Lists);
  return unit->lists;
}

static bool is_number(const char *text) {
  return isdigit((unsigned char)text[0]);
}

static int64_t number_of(const char *text) {
  return strlen(text) > 9 ? INT32_MAX : strtol(text, NULL, 10);
}

static bool same_text(const char *a, const char *b) {
  return a && b ? strcmp(a, b) == 0 : a == b;
}

/* As in Ott, `i IN n` counts from 0. */
static const char *first_index(const ListForm *form) {
  return form->lower ? form->lower : form->upper ? "0" : "1";
}

static Range *range_of(Unit *unit, const ListForm *form) {
  Range range = {.index = form->upper ? NULL : form->index, .upper = form->upper};
  if (form->upper) {
    const char *first = first_index(form);
    range.lower = is_number(first) ? NULL : first;
    range.offset = (form->lower != NULL) - form->upper_minus - (range.lower ? 0 : number_of(first));
  }
  Lists *lists = lists_of(unit);
  for (size_t i = 0; i < lists->ranges.count; i++) {
    Range *known = lists->ranges.items[i];
    if (same_text(known->index, range.index) && same_text(known->upper, range.upper) &&
        same_text(known->lower, range.lower) && known->offset == range.offset)
      return known;
  }
  Range *made = ARENA_NEW(&unit->scratch, Range);
  *made = range;
  ARENA_PUSH(&unit->scratch, lists->ranges, made);
  return made;
}

static Loop *push_loop(Unit *unit, const ListForm *form) {
  Lists *lists = lists_of(unit);
  Loop *loop = ARENA_NEW(&unit->scratch, Loop);
  *loop = (Loop){.outer = lists->loop, .depth = lists->loop ? lists->loop->depth + 1 : 1};
  if (form) {
    loop->index = form->index;
    loop->first = first_index(form);
    loop->range = range_of(unit, form);
  }
  return lists->loop = loop;
}

static Loop *loop_named(Unit *unit, const char *index) {
  Loop *loop = lists_of(unit)->loop;
  while (loop && !same_text(loop->index, index))
    loop = loop->outer;
  return loop;
}

static Loop *loop_of_piece(Unit *unit, const Suffix *piece) {
  return piece->kind == SUFFIX_INDEX ? loop_named(unit, piece->text) : NULL;
}

static const Dimension *dimension_at(const Family *family, size_t piece) {
  for (size_t d = 0; d < family->count; d++)
    if (family->dimensions[d].piece == piece)
      return &family->dimensions[d];
  return NULL;
}

/* How well the symbol names an item of the family, or 0 if it does not. A number before the first
 * index, as in `t0` beside `t1 .. tn`, makes a metavariable of its own. */
static int family_fit(Unit *unit, const Family *family, const Symbol *symbol, bool *exact) {
  const Symbol *example = family->example;
  if (!example || strcmp(example->root, symbol->root) != 0 ||
      example->suffix.count != symbol->suffix.count)
    return 0;
  int fit = 1;
  *exact = true;
  for (size_t i = 0; i < symbol->suffix.count; i++) {
    const Suffix *piece = &symbol->suffix.items[i], *model = &example->suffix.items[i];
    const Dimension *dimension = dimension_at(family, i);
    const Loop *loop = loop_of_piece(unit, piece);
    if (!dimension) {
      if (strcmp(piece->text, model->text) != 0 || piece->minus != model->minus)
        return 0;
      *exact &= !loop;
    } else if (piece->kind == SUFFIX_TEXT) {
      if (!is_number(piece->text) ||
          (is_number(dimension->first) && number_of(piece->text) < number_of(dimension->first)))
        return 0;
      fit++;
    } else {
      bool stepped = loop && loop->range == dimension->range;
      *exact &= stepped || !loop || piece->minus;
      fit += stepped ? 4 : 1 + same_text(piece->text, dimension->range->upper);
    }
  }
  return fit;
}

static Family *family_find(Unit *unit, const Symbol *symbol, bool only_exact) {
  const Lists *lists = lists_of(unit);
  Family *best = NULL;
  int best_fit = 0;
  for (size_t i = 0; i < lists->families.count && symbol->suffix.count; i++) {
    bool exact = false;
    int fit = family_fit(unit, lists->families.items[i], symbol, &exact);
    if (fit > best_fit && (exact || !only_exact)) {
      best = lists->families.items[i];
      best_fit = fit;
    }
  }
  return best;
}

static const char *family_text(Unit *unit, const Symbol *symbol, const Family *family) {
  Buffer text = {0};
  buffer_puts(&text, symbol->root);
  for (size_t i = 0; i < symbol->suffix.count; i++) {
    const char *piece = symbol->suffix.items[i].text;
    buffer_puts(&text, dimension_at(family, i) && piece[0] == '#' ? "i" : piece);
  }
  const char *result = arena_strdup(&unit->scratch, buffer_text(&text));
  buffer_free(&text);
  return result;
}

static Family *family_add(Unit *unit, Family family, const Shape *item) {
  for (size_t d = 0; d < family.count; d++)
    item = shape_collection(&unit->scratch, SHAPE_LIST, item);
  family.list = unit_fresh(unit, item);
  Slot *slot = unit_slot(unit, family.list.term);
  slot->rigid = true;
  slot->text = family.example ? family_text(unit, family.example, &family) : NULL;
  Family *made = ARENA_NEW(&unit->scratch, Family);
  *made = family;
  ARENA_PUSH(&unit->scratch, lists_of(unit)->families, made);
  return made;
}

/* The family of a symbol whose suffix has the index of a loop; NULL if it has none. */
static Family *family_new(Unit *unit, const Symbol *symbol) {
  Family family = {.example = symbol};
  const Loop *innermost = lists_of(unit)->loop;
  for (int depth = 1; innermost && depth <= innermost->depth; depth++) {
    for (size_t i = 0; i < symbol->suffix.count && family.count < MAX_DIMENSIONS; i++) {
      const Loop *loop = loop_of_piece(unit, &symbol->suffix.items[i]);
      if (loop && loop->depth == depth)
        family.dimensions[family.count++] = (Dimension){i, loop->range, loop->first};
    }
  }
  return family.count ? family_add(unit, family, shape_of_sort(unit->system, symbol->sort)) : NULL;
}

static const Symbol *symbol_of(const Unit *unit, Term meta) {
  size_t index = term_meta_index(meta);
  return index < unit->symbols->symbols.count ? &unit->symbols->symbols.items[index] : NULL;
}

static const ListForm *form_of(const Unit *unit, Term splice) {
  return &unit->symbols->forms.items[term_small_value(term_arg(splice, 1))];
}

static void declare(Unit *unit, Term t, int depth) {
  if (depth > TRANSLATE_MAX_DEPTH || stock_of(t) == STOCK_QUOTE)
    return;
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1))
    declare(unit, term_arg(t, 0), depth + 1);
  const Symbol *symbol = term_is_meta(t) ? symbol_of(unit, t) : NULL;
  if (symbol && lists_of(unit)->loop && !family_find(unit, symbol, true))
    family_new(unit, symbol);
  Loop *loop = term_ctor(t) == CTOR_SPLICE ? push_loop(unit, form_of(unit, t)) : NULL;
  for (size_t i = 0; i < term_arity(t); i++)
    declare(unit, term_arg(t, i), depth + 1);
  if (loop)
    unit->lists->loop = loop->outer;
}

void lists_declare(Unit *unit, Term t) {
  if (t && unit->symbols->forms.count)
    declare(unit, t, 0);
}

/* The slot of an index variable that no loop binds; 0 if it has none and `make` is false. */
static Term index_slot(Unit *unit, const char *name, bool make) {
  for (size_t i = 0; i < unit->slots.count; i++)
    if (unit->slots.items[i].shape->kind == SHAPE_NUMBER &&
        same_text(unit->slots.items[i].text, name))
      return term_meta(i);
  if (!make)
    return 0;
  Term slot = unit_fresh(unit, &shape_number).term;
  *unit_slot(unit, slot) = (Slot){.text = name, .shape = &shape_number, .rigid = true};
  return slot;
}

static Term index_term(Unit *unit, const char *name) {
  if (is_number(name))
    return term_small(number_of(name));
  Loop *loop = loop_named(unit, name);
  if (loop && !loop->counter)
    loop->counter = unit_fresh(unit, &shape_number).term;
  Term index = loop ? loop->counter : index_slot(unit, name, true);
  unit_slot(unit, index)->used = true;
  return index;
}

static Term shifted(Unit *unit, Term index, int64_t by) {
  if (by == 0)
    return index;
  Term number = stock_quote(unit->arena, (Value){index, &shape_number});
  return translate_value(unit, STOCK_MAKE(unit->arena, STOCK_PLUS, number, term_small(by)), NULL)
      .term;
}

static Value project(Unit *unit, Value list, const Dimension *dimension, const Suffix *piece) {
  Term index = index_term(unit, piece->text);
  Term key = TERM_MAKE(unit->arena, CTOR_TUPLE, list.term, index, term_small(piece->minus));
  const Value *known = unit_recall(unit, key, true);
  if (known)
    return *known;
  Value item = unit_fresh(unit, list.shape->item);
  Term first = index_term(unit, dimension->first);
  if (index == first && !piece->minus)
    UNIT_PRIMITIVE(unit, PRIM_EQUAL, list.term,
                   term_cons(unit->arena, item.term, unit_fresh(unit, list.shape).term));
  else
    UNIT_LIBRARY(unit, "nth", list.term, shifted(unit, first, piece->minus), index, item.term);
  unit_remember(unit, key, item);
  return item;
}

static Value step_through(Unit *unit, Loop *loop, Value list, Family *family) {
  for (size_t i = 0; i < loop->columns.count; i++)
    if (loop->columns.items[i].list.term == list.term)
      return loop->columns.items[i].item;
  Column column = {list, unit_fresh(unit, list.shape->item), family};
  ARENA_PUSH(&unit->scratch, loop->columns, column);
  return column.item;
}

static Value family_item(Unit *unit, Family *family, const Symbol *symbol) {
  Value value = family->list;
  family->positive |= !unit_is_negated(unit);
  /* A loop can step only through a list that is there before it begins. */
  int known_from = 0;
  for (size_t d = 0; d < family->count; d++) {
    const Dimension *dimension = &family->dimensions[d];
    const Suffix *piece = &symbol->suffix.items[dimension->piece];
    Loop *loop = loop_of_piece(unit, piece);
    if (loop && !loop->range->upper && !loop->range->index) {
      loop->range = dimension->range;
      loop->first = dimension->first;
    }
    if (loop && loop->range == dimension->range && !piece->minus && loop->depth > known_from) {
      value = step_through(unit, loop, value, d == 0 ? family : NULL);
      known_from = loop->depth;
    } else {
      value = project(unit, value, dimension, piece);
      known_from = INT32_MAX;
    }
  }
  return value;
}

static void fetch_parameter(Unit *unit, Term meta, const Symbol *symbol) {
  const Meanings *meanings = unit->system->meanings;
  for (size_t i = 0; i < meanings->parameters.count; i++) {
    if (strcmp(meanings->parameters.items[i].name, symbol->text + 1) != 0)
      continue;
    Scope *scope = unit->scope;
    unit->scope = unit->root;
    UNIT_PRIMITIVE(unit, PRIM_PARAMETER, meta, term_small((int64_t)i));
    unit->scope = scope;
    unit_slot(unit, meta)->shape = shape_of_sort(unit->system, meanings->parameters.items[i].sort);
    return;
  }
  unit_fail(unit, "there is no parameter `%s`", symbol->text);
}

Value lists_resolve(Unit *unit, Term meta) {
  const Symbol *symbol = symbol_of(unit, meta);
  if (symbol && symbol->kind == SYMBOL_PARAMETER && !unit_slot(unit, meta)->used)
    fetch_parameter(unit, meta, symbol);
  if (symbol && symbol->kind == SYMBOL_META && unit->lists) {
    if (loop_named(unit, symbol->text))
      return (Value){index_term(unit, symbol->text), &shape_number};
    Family *family = family_find(unit, symbol, false);
    if (family || (family = family_new(unit, symbol)))
      return family_item(unit, family, symbol);
  }
  unit_slot(unit, meta)->used = true;
  return (Value){meta, unit_slot(unit, meta)->shape};
}

Term lists_whole(Unit *unit, Term meta) {
  const Symbol *symbol = symbol_of(unit, meta);
  const Family *family = symbol ? family_find(unit, symbol, false) : NULL;
  return family ? family->list.term : meta;
}

static Loop *enter_loop(Unit *unit, const ListForm *form, const char *name, bool show) {
  Loop *loop = push_loop(unit, form);
  loop->helper = unit_helper(unit, name, show ? JUDGEMENT_SPLICED : JUDGEMENT_HIDDEN);
  loop->helper->shares_rigid = form != NULL;
  unit_enter(unit, loop->helper);
  return loop;
}

Loop *loop_begin(Unit *unit, Value list, Value *item) {
  Loop *loop = enter_loop(unit, NULL, "items", false);
  *item = step_through(unit, loop, list, NULL);
  return loop;
}

/* A loop that mentions no family still has the length of its range. */
static void ensure_column(Unit *unit, Loop *loop) {
  const Lists *lists = lists_of(unit);
  Family *family = NULL;
  for (size_t i = lists->families.count; !loop->columns.count && i-- > 0;)
    if (lists->families.items[i]->dimensions[0].range == loop->range)
      family = lists->families.items[i];
  if (loop->columns.count)
    return;
  if (!family)
    family = family_add(unit, (Family){.count = 1, .dimensions = {{0, loop->range, loop->first}}},
                        &shape_any);
  family->positive |= !unit_is_negated(unit);
  step_through(unit, loop, family->list, family);
}

static Family *longest_known(Family *family) {
  while (family->same)
    family = family->same;
  return family;
}

static void note_equal_lengths(const Loop *loop) {
  Family *first = NULL;
  for (size_t i = 0; i < loop->columns.count; i++) {
    Family *family = loop->columns.items[i].family;
    if (family && !first)
      first = longest_known(family);
    else if (family && longest_known(family) != first)
      longest_known(family)->same = first;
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
    row_add(unit, &row, loop->counter, steps ? shifted(unit, loop->counter, 1) : 0,
            index_term(unit, loop->first));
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
    VEC_LAST(row.next) = shifted(unit, loop->counter, 1);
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
  const ListForm *form = form_of(unit, splice);
  Term any_place =
      TERM_MAKE(unit->arena, CTOR_TUPLE, term_arg(splice, 0), address_term(range_of(unit, form)),
                tail, address_term(unit->lists->loop));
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
    Loop *loop = enter_loop(unit, form_of(unit, item), "list premise", show);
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
    loop->range = range_of(unit, &(ListForm){0});
  translate_formula(unit, stock_operand(t, 3), show);
  if (stock_of(t) == STOCK_EVERY_INDEX)
    loop_end_all(unit, loop, (Value){0}, 0);
  else
    loop_end_some(unit, loop);
}

static bool bound_matters(Unit *unit, const Range *range) {
  if (!range->upper)
    return false;
  Term slot = index_slot(unit, range->upper, false);
  if (is_number(range->upper) || range->lower || (slot && unit_slot(unit, slot)->used))
    return true;
  for (size_t i = 0; i < unit->lists->ranges.count; i++) {
    const Range *other = unit->lists->ranges.items[i];
    if (other != range &&
        (same_text(other->upper, range->upper) || same_text(other->lower, range->upper)))
      return true;
  }
  return false;
}

/* Each of the two equations computes one way round. */
static void measure(Unit *unit, const Range *range, Term list) {
  Arena *arena = unit->arena;
  Term upper = index_term(unit, range->upper);
  if (!range->lower && (range->offset == 0 || term_is_small(upper))) {
    UNIT_LIBRARY(unit, "length", list,
                 term_is_small(upper) ? term_small(term_small_value(upper) + range->offset)
                                      : upper);
    return;
  }
  Term length = unit_fresh(unit, &shape_number).term, gap = term_small(-range->offset);
  UNIT_LIBRARY(unit, "length", list, length);
  if (range->lower)
    gap = STOCK_MAKE(arena, STOCK_PLUS, gap, index_term(unit, range->lower));
  Term sum = translate_number(unit, STOCK_MAKE(arena, STOCK_PLUS, length, gap));
  UNIT_PRIMITIVE(unit, PRIM_EVAL, upper, sum);
  Term difference = translate_number(unit, STOCK_MAKE(arena, STOCK_SUB, upper, gap));
  UNIT_PRIMITIVE(unit, PRIM_EVAL, length, difference);
}

void lists_finish(Unit *unit) {
  const Lists *lists = unit->lists;
  unit->premise = -1;
  for (size_t r = 0; lists && r < lists->ranges.count; r++) {
    const Range *range = lists->ranges.items[r];
    Family *first = NULL;
    for (size_t i = 0; i < lists->families.count; i++) {
      Family *family = lists->families.items[i];
      if (!family->positive || family->dimensions[0].range != range)
        continue;
      if (!first) {
        first = family;
      } else if (longest_known(family) != longest_known(first)) {
        UNIT_LIBRARY(unit, "samelength", first->list.term, family->list.term);
        longest_known(family)->same = longest_known(first);
      }
    }
    if (first && bound_matters(unit, range))
      measure(unit, range, first->list.term);
  }
}
