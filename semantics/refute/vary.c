#include "semantics/refute/vary.h"

#include "checker/term/collection.h"
#include "checker/term/subrule.h"

#include <string.h>

static CollectionKind tree_kind(const Part *part) {
  return shape_is_tree(part->shape) && collection_is(part->term)
             ? (CollectionKind)term_small_value(shape_kind_term(part->shape))
             : COLLECTION_NONE;
}

/* The number of parts bounds the recursion. */
static bool add_parts(Palette *palette, Part part, Parts *parts) {
  size_t index = parts->count;
  if (index >= VARY_MOST_PARTS)
    return false;
  VEC_PUSH(*parts, part);
  if (tree_kind(&part)) {
    Term items = collection_to_list(&palette->turn, part.term, tree_kind(&part));
    if (!add_parts(palette,
                   (Part){items, shape_collection(&palette->turn, SHAPE_LIST, part.shape->item),
                          index, 0, 0},
                   parts))
      return false;
  }
  for (size_t i = 0; term_ctor(part.term) != CTOR_TREE && i < term_arity(part.term); i++)
    if (!add_parts(palette,
                   (Part){term_arg(part.term, i),
                          palette_argument(palette, part.shape, part.term, i), index, i, 0},
                   parts))
      return false;
  parts->items[index].end = parts->count;
  return true;
}

bool parts_list(Palette *palette, const Property *property, const Term *values, Parts *parts) {
  parts->count = 0;
  for (size_t i = 0; i < property->variables.count; i++) {
    const Quantified *variable = &property->variables.items[i];
    if (variable->generated &&
        (!values[i] ||
         !add_parts(palette, (Part){values[i], variable->shape, PART_ROOT, i, 0}, parts)))
      return false;
  }
  return true;
}

static void add_if_small(Palette *palette, Term t, const Shape *shape, Parts *parts) {
  size_t count = parts->count;
  if (!add_parts(palette, (Part){t, shape, PART_ROOT, 0, 0}, parts))
    parts->count = count;
}

void parts_list_donor(Palette *palette, const Property *property, const Term *values,
                      Parts *parts) {
  parts->count = 0;
  for (size_t i = 0; i < property->variables.count; i++)
    if (values[i])
      add_if_small(palette, values[i], property->variables.items[i].shape, parts);
  for (size_t i = 0; i < palette->constants.count; i++)
    add_if_small(palette, palette->constants.items[i].term, palette->constants.items[i].shape,
                 parts);
}

static bool is_grammatical(const Signature *signature, const Part *part) {
  if (!term_is_ground(part->term))
    return false;
  SortId sort = part->shape->sort;
  if (sort && signature_sort(signature, sort)->top != sort &&
      !subrule_contains(signature, sort, part->term))
    return false;
  if (term_ctor(part->term) < CTOR_FIRST_PRODUCTION)
    return true;
  const Production *production = signature_production(signature, term_ctor(part->term));
  for (size_t i = 0; i < production->arity; i++) {
    size_t least = production_argument(production, i)->least;
    if (least && term_list_length(term_arg(part->term, i)) < least)
      return false;
  }
  return !production->internal;
}

bool parts_are_grammatical(const Palette *palette, const Parts *parts) {
  for (size_t i = 0; i < parts->count; i++)
    if (!is_grammatical(palette->signature, &parts->items[i]))
      return false;
  return true;
}

bool parts_fit(const Palette *palette, const Part *a, const Part *b) {
  return a->shape->kind != SHAPE_ANY && b->shape->kind != SHAPE_ANY &&
         !a->shape->sort == !b->shape->sort && shape_fits(palette->signature, a->shape, b->shape);
}

/* Without all its keys, the whole collection becomes a hole. */
static Term collect(Palette *palette, Term items, CollectionKind kind) {
  Term rest = items;
  while (term_ctor(rest) == CTOR_CONS && term_is_ground(collection_key(term_arg(rest, 0), kind)))
    rest = term_arg(rest, 1);
  Term tree = term_ctor(rest) == CTOR_NIL
                  ? collection_from_list(palette->signature, &palette->turn, items, kind)
                  : 0;
  return tree ? tree : term_new_variable(&palette->turn);
}

/* Goes from the last part to the first, so that each node is rebuilt after its arguments. */
static void rebuild(Palette *palette, const Parts *parts, Term *changed, Term *values) {
  for (size_t i = parts->count; i-- > 0;) {
    const Part *part = &parts->items[i];
    if (!changed[i])
      continue;
    if (part->parent == PART_ROOT) {
      values[part->arg] = changed[i];
      continue;
    }
    if (tree_kind(&parts->items[part->parent])) {
      changed[part->parent] = collect(palette, changed[i], tree_kind(&parts->items[part->parent]));
      continue;
    }
    Term parent = changed[part->parent] ? changed[part->parent] : parts->items[part->parent].term;
    Term args[TERM_MAX_ARITY];
    memcpy(args, term_node(parent)->args, term_arity(parent) * sizeof *args);
    args[part->arg] = changed[i];
    changed[part->parent] = term_make(&palette->turn, term_ctor(parent), term_arity(parent), args);
  }
}

void parts_replace(Palette *palette, const Parts *parts, size_t index, Term replacement,
                   Term *values) {
  Term *changed = ARENA_ARRAY(&palette->turn, Term, parts->count);
  changed[index] = replacement;
  rebuild(palette, parts, changed, values);
}

void parts_replace_all(Palette *palette, const Parts *parts, size_t index, Term replacement,
                       Term *values) {
  Term *changed = ARENA_ARRAY(&palette->turn, Term, parts->count);
  const Part *old = &parts->items[index];
  for (size_t i = 0; i < parts->count; i++) {
    const Part *part = &parts->items[i];
    bool alike = part->shape->kind == old->shape->kind &&
                 (part->shape == old->shape || term_ctor(old->term) >= CTOR_FIRST_PRODUCTION ||
                  term_is_name(old->term));
    if (alike && part->end - i == old->end - index && term_identical(part->term, old->term))
      changed[i] = replacement;
  }
  rebuild(palette, parts, changed, values);
}

/* A part among [first, end) that could stand in the place; 0 if there is none. */
static Term pick_fitting(Palette *palette, const Parts *parts, size_t first, size_t end,
                         const Part *place) {
  Term picked = 0;
  for (size_t i = first, seen = 0; i < end; i++)
    if (parts->items[i].term != place->term && parts_fit(palette, &parts->items[i], place) &&
        !palette_below(palette, ++seen))
      picked = parts->items[i].term;
  return picked;
}

/* The part as an argument of a new node of its own sort; for a list, one more item before it. */
static Term wrap(Palette *palette, const Part *part, const Parts *donor) {
  if (part->shape->kind == SHAPE_LIST) {
    Term item = palette_chance(palette, 40) ? pick_fitting(palette, donor, 0, donor->count,
                                                           &(Part){.shape = part->shape->item})
                                            : 0;
    return term_cons(&palette->turn, item ? item : term_new_variable(&palette->turn), part->term);
  }
  const Sort *sort =
      part->shape->sort ? signature_sort(palette->signature, part->shape->sort) : NULL;
  const Production *chosen = NULL;
  size_t seen = 0, place = 0;
  for (size_t i = 0; sort && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    for (size_t arg = 0; palette->heights[production->id] && arg < production->arity; arg++) {
      Part inner = {.shape = shape_of_argument(palette->system, production, arg)};
      if (parts_fit(palette, &inner, part) && !palette_below(palette, ++seen)) {
        chosen = production;
        place = arg;
      }
    }
  }
  if (!chosen)
    return 0;
  Term args[TERM_MAX_ARITY];
  memcpy(args, term_node(palette_skeleton(&palette->turn, chosen))->args,
         chosen->arity * sizeof *args);
  args[place] = part->term;
  return term_make(&palette->turn, chosen->builds, chosen->arity, args);
}

/* One of the palette's patterns, with holes for its metavariables; 0 if none fits. */
static Term pick_pattern(Palette *palette, const Shape *shape) {
  Term pattern = 0, holes[TERM_MAX_ARITY] = {0};
  for (size_t i = 0, seen = 0; i < palette->patterns.count; i++) {
    const Value *candidate = &palette->patterns.items[i];
    if (parts_fit(palette, &(Part){.shape = candidate->shape}, &(Part){.shape = shape}) &&
        !palette_below(palette, ++seen))
      pattern = candidate->term;
  }
  if (!pattern)
    return 0;
  Terms metas = {0};
  term_leaves(pattern, &metas);
  for (size_t i = 0; i < metas.count; i++)
    holes[term_meta_index(metas.items[i])] = term_new_variable(&palette->turn);
  VEC_FREE(metas);
  return term_instantiate(&palette->turn, pattern, holes);
}

/* The part in one of the holes of a pattern. */
static Term embed(Palette *palette, const Part *part) {
  Term pattern = pick_pattern(palette, part->shape);
  Parts parts = {0};
  size_t place = 0;
  if (pattern && add_parts(palette, (Part){pattern, part->shape, PART_ROOT, 0, 0}, &parts))
    for (size_t i = 1, seen = 0; i < parts.count; i++)
      if (term_is_variable(parts.items[i].term) && parts_fit(palette, &parts.items[i], part) &&
          !palette_below(palette, ++seen))
        place = i;
  if (place && palette_chance(palette, 70))
    parts_replace(palette, &parts, place, part->term, &pattern);
  VEC_FREE(parts);
  return pattern;
}

void vary_seed(Palette *palette, const Property *property, Term *values) {
  for (size_t i = 0; i < property->variables.count; i++)
    if (property->variables.items[i].subject && palette_chance(palette, 75))
      values[i] = pick_pattern(palette, property->variables.items[i].shape);
}

/* Parts of the symbol's own sort, such as a term's subterms, matter more than its annotations. */
static size_t pick_place(Palette *palette, const Parts *parts) {
  size_t index = 0;
  for (size_t tries = palette_chance(palette, 60) ? 6 : 1; tries > 0; tries--) {
    size_t root = index = palette_below(palette, parts->count);
    while (parts->items[root].parent != PART_ROOT)
      root = parts->items[root].parent;
    if (parts_fit(palette, &parts->items[index], &parts->items[root]))
      break;
  }
  return index;
}

void vary(Palette *palette, const Parts *parts, const Parts *donor, Term *values) {
  if (!parts->count)
    return;
  size_t index = pick_place(palette, parts), draw = palette_below(palette, 100);
  const Part *part = &parts->items[index];
  Term replacement = 0;
  if (draw < 10)
    replacement = embed(palette, part);
  else if (draw < 38)
    replacement = wrap(palette, part, donor);
  else if (draw < 55)
    replacement = pick_fitting(palette, donor, 0, donor->count, part);
  else if (draw < 63)
    replacement = pick_fitting(palette, parts, 0, parts->count, part);
  else if (draw < 70)
    replacement = pick_fitting(palette, parts, index + 1, part->end, part);
  if (!replacement)
    replacement = term_new_variable(&palette->turn);
  /* An annotation often has to change everywhere at once. */
  (palette_chance(palette, 25) ? parts_replace_all : parts_replace)(palette, parts, index,
                                                                    replacement, values);
}

void vary_down(Palette *palette, const Parts *parts, Term *values) {
  if (!parts->count)
    return;
  size_t index = pick_place(palette, parts);
  const Part *part = &parts->items[index];
  Term inner =
      palette_chance(palette, 60) ? pick_fitting(palette, parts, index + 1, part->end, part) : 0;
  parts_replace(palette, parts, index, inner ? inner : term_new_variable(&palette->turn), values);
}

void vary_forget_annotations(Palette *palette, const Parts *parts, Term *values) {
  Term *changed = ARENA_ARRAY(&palette->turn, Term, parts->count + 1);
  for (size_t root = 0; root < parts->count; root = parts->items[root].end)
    for (size_t i = root + 1; i < parts->items[root].end; i++)
      if (parts->items[i].shape->kind == SHAPE_TERM &&
          !parts_fit(palette, &parts->items[i], &parts->items[root]))
        changed[i] = term_new_variable(&palette->turn);
  for (size_t i = 0; i < parts->count; i++)
    for (size_t j = i + 1; changed[i] && j < parts->items[i].end; j++)
      changed[j] = 0;
  rebuild(palette, parts, changed, values);
}

void vary_forget(Palette *palette, const Parts *parts, ShapeKind kind, Term *values) {
  Term *changed = ARENA_ARRAY(&palette->turn, Term, parts->count + 1);
  for (size_t i = 0; i < parts->count; i++)
    if (parts->items[i].shape->kind == kind)
      changed[i] = term_new_variable(&palette->turn);
  rebuild(palette, parts, changed, values);
}

void vary_borrow(Palette *palette, const Parts *parts, const Parts *donor, Term *values) {
  Term *changed = ARENA_ARRAY(&palette->turn, Term, parts->count + 1);
  for (size_t i = 0; i < parts->count; i++)
    if (term_is_variable(parts->items[i].term))
      changed[i] = pick_fitting(palette, donor, 0, donor->count, &parts->items[i]);
  rebuild(palette, parts, changed, values);
}
