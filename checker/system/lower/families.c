#include "checker/system/lower/families.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

Lists *families_of(Unit *unit) {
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

Range *families_range(Unit *unit, const ListForm *form) {
  Range range = {.index = form->upper ? NULL : form->index, .upper = form->upper};
  if (form->upper) {
    const char *first = first_index(form);
    range.lower = is_number(first) ? NULL : first;
    range.offset = (form->lower != NULL) - form->upper_minus - (range.lower ? 0 : number_of(first));
  }
  Lists *lists = families_of(unit);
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

Loop *families_push_loop(Unit *unit, const ListForm *form) {
  Lists *lists = families_of(unit);
  Loop *loop = ARENA_NEW(&unit->scratch, Loop);
  *loop = (Loop){.outer = lists->loop, .depth = lists->loop ? lists->loop->depth + 1 : 1};
  if (form) {
    loop->index = form->index;
    loop->first = first_index(form);
    loop->range = families_range(unit, form);
  }
  return lists->loop = loop;
}

static Loop *loop_named(Unit *unit, const char *index) {
  Loop *loop = families_of(unit)->loop;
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
  const Lists *lists = families_of(unit);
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

Family *families_add(Unit *unit, Family family, const Shape *item) {
  for (size_t d = 0; d < family.count; d++)
    item = shape_collection(&unit->scratch, SHAPE_LIST, item);
  family.list = unit_fresh(unit, item);
  Slot *slot = unit_slot(unit, family.list.term);
  slot->rigid = true;
  slot->text = family.example ? family_text(unit, family.example, &family) : NULL;
  Family *made = ARENA_NEW(&unit->scratch, Family);
  *made = family;
  ARENA_PUSH(&unit->scratch, families_of(unit)->families, made);
  return made;
}

/* The family of a symbol whose suffix has the index of a loop; NULL if it has none. */
static Family *family_new(Unit *unit, const Symbol *symbol) {
  Family family = {.example = symbol};
  const Loop *innermost = families_of(unit)->loop;
  for (int depth = 1; innermost && depth <= innermost->depth; depth++) {
    for (size_t i = 0; i < symbol->suffix.count && family.count < MAX_DIMENSIONS; i++) {
      const Loop *loop = loop_of_piece(unit, &symbol->suffix.items[i]);
      if (loop && loop->depth == depth)
        family.dimensions[family.count++] = (Dimension){i, loop->range, loop->first};
    }
  }
  return family.count ? families_add(unit, family, shape_of_sort(unit->system, symbol->sort))
                      : NULL;
}

static const Symbol *symbol_of(const Unit *unit, Term meta) {
  size_t index = term_meta_index(meta);
  return index < unit->symbols->symbols.count ? &unit->symbols->symbols.items[index] : NULL;
}

const ListForm *families_form(const Unit *unit, Term splice) {
  return &unit->symbols->forms.items[term_small_value(term_arg(splice, 1))];
}

static void declare(Unit *unit, Term t, int depth) {
  if (depth > TRANSLATE_MAX_DEPTH || stock_of(t) == STOCK_QUOTE)
    return;
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1))
    declare(unit, term_arg(t, 0), depth + 1);
  const Symbol *symbol = term_is_meta(t) ? symbol_of(unit, t) : NULL;
  if (symbol && families_of(unit)->loop && !family_find(unit, symbol, true))
    family_new(unit, symbol);
  Loop *loop =
      term_ctor(t) == CTOR_SPLICE ? families_push_loop(unit, families_form(unit, t)) : NULL;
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

Term families_index(Unit *unit, const char *name) {
  if (is_number(name))
    return term_small(number_of(name));
  Loop *loop = loop_named(unit, name);
  if (loop && !loop->counter)
    loop->counter = unit_fresh(unit, &shape_number).term;
  Term index = loop ? loop->counter : index_slot(unit, name, true);
  unit_slot(unit, index)->used = true;
  return index;
}

Term families_shift(Unit *unit, Term index, int64_t by) {
  if (by == 0)
    return index;
  Term number = stock_quote(unit->arena, (Value){index, &shape_number});
  return translate_value(unit, STOCK_MAKE(unit->arena, STOCK_PLUS, number, term_small(by)), NULL)
      .term;
}

static Value project(Unit *unit, Value list, const Dimension *dimension, const Suffix *piece) {
  Term index = families_index(unit, piece->text);
  Term key = TERM_MAKE(unit->arena, CTOR_TUPLE, list.term, index, term_small(piece->minus));
  const Value *known = unit_recall(unit, key, true);
  if (known)
    return *known;
  Value item = unit_fresh(unit, list.shape->item);
  Term first = families_index(unit, dimension->first);
  if (index == first && !piece->minus)
    UNIT_PRIMITIVE(unit, PRIM_EQUAL, list.term,
                   term_cons(unit->arena, item.term, unit_fresh(unit, list.shape).term));
  else
    UNIT_LIBRARY(unit, "nth", list.term, families_shift(unit, first, piece->minus), index,
                 item.term);
  unit_remember(unit, key, item);
  return item;
}

Value families_step(Unit *unit, Loop *loop, Value list, Family *family) {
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
      value = families_step(unit, loop, value, d == 0 ? family : NULL);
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
      return (Value){families_index(unit, symbol->text), &shape_number};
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

Family *families_leader(Family *family) {
  while (family->same)
    family = family->same;
  return family;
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
  Term upper = families_index(unit, range->upper);
  if (!range->lower && (range->offset == 0 || term_is_small(upper))) {
    UNIT_LIBRARY(unit, "length", list,
                 term_is_small(upper) ? term_small(term_small_value(upper) + range->offset)
                                      : upper);
    return;
  }
  Term length = unit_fresh(unit, &shape_number).term, gap = term_small(-range->offset);
  UNIT_LIBRARY(unit, "length", list, length);
  if (range->lower)
    gap = STOCK_MAKE(arena, STOCK_PLUS, gap, families_index(unit, range->lower));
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
      } else if (families_leader(family) != families_leader(first)) {
        UNIT_LIBRARY(unit, "samelength", first->list.term, family->list.term);
        families_leader(family)->same = families_leader(first);
      }
    }
    if (first && bound_matters(unit, range))
      measure(unit, range, first->list.term);
  }
}
