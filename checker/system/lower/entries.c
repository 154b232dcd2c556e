/* The stock conditions and functions that look into a collection. Sets and maps have primitives;
 * lists and chains have the relations of library.h. */
#include "checker/system/lower/translate.h"

#include <string.h>

static Value collection_operand(Unit *unit, Term t, size_t i, const Shape *hint) {
  return convert_unwrap(unit, translate_hinted(unit, stock_operand(t, i), hint));
}

static bool has_terminal(const Production *production, const char *text) {
  for (size_t i = 0; i < production->elements.count; i++)
    if (production->elements.items[i].kind == ELEMENT_TERMINAL &&
        strcmp(production->elements.items[i].text, text) == 0)
      return true;
  return false;
}

/* Of `G , x : T` and `G , x = T`, the side condition `x = T in G` means the second. */
static int shared_terminals(const Unit *unit, const Link *link) {
  int count = 0;
  for (size_t i = 0; unit->notation && link->production && i < link->production->elements.count;
       i++) {
    const Element *element = &link->production->elements.items[i];
    count += element->kind == ELEMENT_TERMINAL && has_terminal(unit->notation, element->text);
  }
  return count;
}

/* 0 if the link cannot hold such parts; those beyond `count` may be anything. */
static int link_fit(const Unit *unit, const Link *link, const Shape *const *parts, size_t count) {
  int fit = 1 + shared_terminals(unit, link) + !link->last;
  for (size_t i = 0; i < count; i++) {
    if (!convert_possible(unit, parts[i], link->parts[i]))
      return 0;
    fit += shape_fits(unit->signature, parts[i], link->parts[i]) ? 16 : 0;
  }
  return fit;
}

/* With `open`, a link may have more parts than are given. */
static const Link *best_link(Unit *unit, const Shape *shape, bool keyed, const Shape *const *parts,
                             size_t count, bool open, uint64_t *mask) {
  Links links = spine_links(unit, shape, keyed);
  const Link *best = NULL;
  int best_fit = 0;
  for (size_t i = 0; i < links.count; i++) {
    const Link *link = &links.items[i];
    int fit = (open ? link->count > 1 && link->count >= count : link->count == count)
                  ? link_fit(unit, link, parts, count)
                  : 0;
    if (fit > best_fit) {
      best = link;
      best_fit = fit;
      *mask = link_bit(i);
    }
  }
  return best;
}

const Link *entries_choose(Unit *unit, const Shape *shape, size_t count, const Term *sources,
                           Term *parts, uint64_t *mask) {
  Term flat[TERM_MAX_ARITY];
  const Shape *guesses[TERM_MAX_ARITY];
  for (size_t i = 0; i < count; i++)
    guesses[i] = translate_guess(unit, sources[i]);
  const Link *link = best_link(unit, shape, count > 1, guesses, count, false, mask);
  Term last = sources[count - 1];
  if (!link && term_ctor(last) == CTOR_TUPLE && term_arity(last) > 1 &&
      count + term_arity(last) < TERM_MAX_ARITY) {
    memcpy(flat, sources, count * sizeof(Term));
    memcpy(flat + count - 1, term_node(last)->args, term_arity(last) * sizeof(Term));
    return entries_choose(unit, shape, count - 1 + term_arity(last), flat, parts, mask);
  }
  if (!link)
    unit_fail(unit, "the collection has no entry of that form");
  for (size_t i = 0; link && i < link->count; i++)
    parts[i] = translate_value(unit, sources[i], link->parts[i]).term;
  return link;
}

Value entries_keys(Unit *unit, Value collection, const Shape *key) {
  const Shape *shape = collection.shape, *first = NULL;
  bool keyed = spine_is_keyed(unit, shape, key);
  if (shape_is_tree(shape)) {
    collection = convert_to_list(unit, collection, NULL);
    shape = collection.shape;
  }
  Links links = spine_links(unit, shape, keyed);
  uint64_t mask = 0;
  for (size_t i = 0; i < links.count; i++) {
    const Link *link = &links.items[i];
    if (!link->count || (key && !convert_possible(unit, key, link->parts[0])))
      continue;
    mask |= link_bit(i);
    first =
        !first || shape_fits(unit->signature, first, link->parts[0]) ? link->parts[0] : &shape_any;
  }
  if (!mask)
    unit_fail(unit, "the collection has no key of that sort");
  const Shape *list = shape_collection(&unit->scratch, SHAPE_LIST, first ? first : &shape_any);
  if (!mask ||
      (shape->kind == SHAPE_LIST && term_is_meta(links.items[0].entry) && links.count == 1))
    return (Value){collection.term, list};
  Value keys = unit_fresh(unit, list);
  UNIT_CALL(unit, spine_relation(unit, SPINE_KEYS, shape, keyed, mask), collection.term, keys.term);
  return keys;
}

/* The shape of a tree's key, if that is what `key` is; else NULL. */
static const Shape *tree_key(Unit *unit, const Shape *shape, const Shape *key) {
  if (!shape_is_tree(shape))
    return NULL;
  if (shape->kind != SHAPE_MAP)
    return convert_possible(unit, key, shape->item) ? shape->item : NULL;
  Links links = spine_links(unit, shape, true);
  for (size_t exact = 2; exact-- > 0;) {
    for (size_t i = 0; i < links.count; i++) {
      const Shape *part = links.items[i].count ? links.items[i].parts[0] : shape->item;
      if (exact ? shape_fits(unit->signature, key, part) : convert_possible(unit, key, part))
        return part;
    }
  }
  return NULL;
}

static void translate_key_test(Unit *unit, Term source, Value collection, bool present) {
  const Shape *guess = translate_guess(unit, source);
  const Shape *shape = tree_key(unit, collection.shape, guess);
  if (shape) {
    Value key = translate_value(unit, source, shape);
    if (present)
      UNIT_PRIMITIVE(unit, PRIM_HAS_KEY, key.term, collection.term);
    else
      UNIT_PRIMITIVE(unit, PRIM_ABSENT, key.term, collection.term, names_hint(unit, key));
    return;
  }
  Value keys = entries_keys(unit, collection, guess);
  Value key = translate_value(unit, source, keys.shape->item);
  if (present)
    UNIT_LIBRARY(unit, "member", key.term, keys.term);
  else if (key.shape->kind == SHAPE_NAME || key.shape->kind == SHAPE_NUMBER)
    UNIT_PRIMITIVE(unit, PRIM_FRESH, key.term, keys.term, names_hint(unit, key));
  else
    UNIT_LIBRARY(unit, "outside", key.term, keys.term);
}

static void translate_member(Unit *unit, Term t) {
  Value collection = collection_operand(unit, t, 1, NULL);
  const Shape *shape = collection.shape;
  Term source = stock_operand(t, 0), entry = 0;
  const Shape *guess = translate_guess(unit, source);
  if (term_ctor(source) == CTOR_TUPLE && shape->item->kind != SHAPE_TUPLE) {
    Term parts[TERM_MAX_ARITY];
    uint64_t mask = 0;
    const Link *link = entries_choose(unit, shape, 1, &source, parts, &mask);
    entry = link ? link_fill(unit, link, link->entry, parts, 0) : term_nil();
  } else if (!convert_possible(unit, guess, shape->item) ||
             (shape->item->kind == SHAPE_ANY && shape->sort && guess->kind == SHAPE_NAME)) {
    translate_key_test(unit, source, collection, true);
    return;
  } else {
    entry = translate_value(unit, source, shape->item).term;
  }
  if (shape_is_tree(shape))
    UNIT_PRIMITIVE(unit, PRIM_LOOKUP, entry, collection.term, shape_kind_term(shape));
  else
    UNIT_LIBRARY(unit, "member", entry, convert_to_list(unit, collection, guess).term);
}

static void find_entry(Unit *unit, Value collection, const Link *link, uint64_t mask,
                       const Term *parts) {
  const Shape *shape = collection.shape;
  if (shape_is_tree(shape)) {
    UNIT_PRIMITIVE(unit, PRIM_LOOKUP, link_fill(unit, link, link->entry, parts, 0), collection.term,
                   shape_kind_term(shape));
    return;
  }
  Term args[TERM_MAX_ARITY + 1] = {collection.term};
  if (link->count >= JUDGEMENT_MAX_ARITY - 2) {
    unit_fail(unit, "an entry has too many parts");
    return;
  }
  if (shape->kind == SHAPE_LIST && !shape->grows_left) {
    args[0] = unit_fresh(unit, shape).term;
    UNIT_LIBRARY(unit, "reverse", collection.term, term_nil(), args[0]);
  }
  memcpy(args + 1, parts, link->count * sizeof(Term));
  Judgement *relation = spine_relation(unit, SPINE_FIND, shape, true, mask);
  unit_emit(unit, GOAL_CALL, term_make(unit->arena, relation->form->id, link->count + 1, args));
}

static void translate_binds(Unit *unit, Term t) {
  size_t count = stock_count(t) - 1;
  Value collection = collection_operand(unit, t, count, NULL);
  Term parts[TERM_MAX_ARITY];
  uint64_t mask = 0;
  const Link *link =
      entries_choose(unit, collection.shape, count, term_node(t)->args + 1, parts, &mask);
  if (link)
    find_entry(unit, collection, link, mask, parts);
}

/* The link whose key is like `key` and, if there is a choice, whose rest is like `hint`. */
static const Link *keyed_link(Unit *unit, const Shape *shape, const Shape *key, const Shape *hint,
                              uint64_t *mask) {
  const Shape *parts[] = {key, hint};
  const Link *link = hint ? best_link(unit, shape, true, parts, 2, false, mask) : NULL;
  if (!link)
    link = best_link(unit, shape, true, parts, 1, true, mask);
  if (!link)
    unit_fail(unit, "the collection has no entry with such a key");
  return link;
}

static Value rest_of_entry(Unit *unit, const Link *link, Term *parts) {
  for (size_t i = 1; i < link->count; i++)
    parts[i] = unit_fresh(unit, link->parts[i]).term;
  size_t count = link->count - 1;
  return (Value){count == 1 ? parts[1] : term_make(unit->arena, CTOR_TUPLE, count, parts + 1),
                 shape_entry(&unit->scratch, link->parts + 1, count)};
}

static Value translate_lookup(Unit *unit, Term t, const Shape *hint) {
  Value collection = collection_operand(unit, t, 0, NULL);
  Term key = stock_operand(t, 1), parts[TERM_MAX_ARITY];
  uint64_t mask = 0;
  const Link *link = keyed_link(unit, collection.shape, translate_guess(unit, key), hint, &mask);
  if (!link)
    return unit_fresh(unit, hint);
  parts[0] = translate_value(unit, key, link->parts[0]).term;
  Value rest = rest_of_entry(unit, link, parts);
  find_entry(unit, collection, link, mask, parts);
  return rest;
}

static Value translate_range(Unit *unit, Term t, const Shape *hint) {
  Value collection = collection_operand(unit, t, 0, NULL);
  uint64_t mask = 0;
  const Link *link =
      keyed_link(unit, collection.shape, &shape_any, hint ? hint->item : NULL, &mask);
  if (!link)
    return unit_fresh(unit, hint);
  Term parts[TERM_MAX_ARITY] = {unit_fresh(unit, link->parts[0]).term};
  Term rest = stock_quote(unit->arena, rest_of_entry(unit, link, parts));
  return entries_function(unit,
                          STOCK_MAKE(unit->arena, STOCK_EACH,
                                     link_fill(unit, link, link->entry, parts, 0),
                                     stock_quote(unit->arena, collection), rest),
                          NULL);
}

/* Whether every item matches the pattern: it is new metavariables, in a tuple like the item's. */
static bool always_matches(Unit *unit, Term pattern, const Shape *item) {
  if (stock_of(pattern) == STOCK_ANY)
    return true;
  if (term_is_meta(pattern)) {
    const Slot *slot = unit_slot(unit, pattern);
    SortId sort = slot->shape->sort;
    return !slot->used && shape_fits(unit->signature, slot->shape, item) &&
           (!sort || sort == item->sort || signature_sort(unit->signature, sort)->top == sort);
  }
  if (term_ctor(pattern) != CTOR_TUPLE || item->count != term_arity(pattern))
    return false;
  for (size_t i = 0; i < item->count; i++) {
    for (size_t k = 0; k < i; k++)
      if (term_is_meta(term_arg(pattern, i)) && term_arg(pattern, i) == term_arg(pattern, k))
        return false;
    if (!always_matches(unit, term_arg(pattern, i), item->parts[i]))
      return false;
  }
  return true;
}

typedef struct Iteration {
  Loop *loop;
  Term item;  /* quoted */
  Term match; /* the condition that the item is the pattern; 0 once that has been imposed */
} Iteration;

/* For `f(pattern, C, body)`. With `impose`, items that do not match make the loop's body fail. */
static Iteration iterate(Unit *unit, Term t, bool impose) {
  Term pattern = translate_peel(unit, stock_operand(t, 0));
  Value list =
      convert_to_list(unit, collection_operand(unit, t, 1, NULL), translate_guess(unit, pattern));
  Value item;
  Iteration iteration = {.loop = loop_begin(unit, list, &item)};
  iteration.item = stock_quote(unit->arena, item);
  iteration.match = STOCK_MAKE(unit->arena, STOCK_EQ, iteration.item, pattern);
  if (impose || always_matches(unit, pattern, item.shape)) {
    translate_formula(unit, iteration.match, false);
    iteration.match = 0;
  }
  return iteration;
}

static void translate_quantifier(Unit *unit, Term t) {
  bool some = stock_of(t) == STOCK_EXISTS;
  Iteration iteration = iterate(unit, t, some);
  Term body = stock_operand(t, 2);
  if (iteration.match)
    body = STOCK_MAKE(unit->arena, STOCK_IMPLIES, iteration.match, body);
  translate_formula(unit, body, false);
  if (some)
    loop_end_some(unit, iteration.loop);
  else
    loop_end_all(unit, iteration.loop, (Value){0}, 0);
}

/* Where items may be left out, each gives a list of one or none. */
static Value translate_comprehension(Unit *unit, Term t, const Shape *hint) {
  Arena *arena = unit->arena;
  Iteration iteration = iterate(unit, t, false);
  Term result = stock_operand(t, 2), test = iteration.match;
  if (stock_of(t) == STOCK_FILTER) {
    test = test ? STOCK_MAKE(arena, STOCK_AND, test, result) : result;
    result = iteration.item;
  }
  while (hint && hint->kind == SHAPE_WRAPPER)
    hint = hint->item;
  const Shape *want = hint ? hint->item : NULL;
  if (test) {
    result = STOCK_MAKE(arena, STOCK_IF, test, term_cons(arena, result, term_nil()), term_nil());
    want = want ? shape_collection(&unit->scratch, SHAPE_LIST, want) : NULL;
  }
  Value item = translate_value(unit, result, want);
  Term list = loop_end_all(unit, iteration.loop, item, term_nil());
  if (!test)
    return (Value){list, shape_collection(&unit->scratch, SHAPE_LIST, item.shape)};
  Value flat = unit_fresh(unit, item.shape);
  UNIT_LIBRARY(unit, "concat", list, flat.term);
  return flat;
}

/* Two terms of one production whose only argument is a list, as records are. */
static void permute_terms(Unit *unit, Value a, Value b) {
  const Sort *sort =
      signature_sort(unit->signature, signature_sort(unit->signature, a.shape->sort)->top);
  Helper *helper = unit_helper(unit, "permutation", JUDGEMENT_HIDDEN);
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (!production_constructs(production) || production->arity != 1 ||
        production_argument(production, 0)->kind != ELEMENT_LIST)
      continue;
    const Shape *list = shape_of_argument(unit->system, production, 0);
    Term first = unit_fresh(unit, list).term, second = unit_fresh(unit, list).term;
    unit_enter(unit, helper);
    UNIT_LIBRARY(unit, "permutation", first, second);
    unit_leave(unit, 2,
               (Term[]){TERM_MAKE(unit->arena, production->builds, first),
                        TERM_MAKE(unit->arena, production->builds, second)});
  }
  if (helper->cases.count)
    unit_call_helper(unit, helper, 2, (Term[]){a.term, b.term});
  else
    unit_fail(unit, "`permutation` takes lists, or terms that hold one");
}

static void translate_permutation(Unit *unit, Term t) {
  Value a = translate_value(unit, stock_operand(t, 0), NULL);
  Value b = translate_value(unit, stock_operand(t, 1), a.shape);
  if (a.shape->kind == SHAPE_TERM)
    permute_terms(unit, a, b);
  else if (shape_is_tree(a.shape))
    UNIT_PRIMITIVE(unit, PRIM_EQUAL, a.term, b.term);
  else
    UNIT_LIBRARY(unit, "permutation", convert_to_list(unit, a, NULL).term,
                 convert_to_list(unit, b, NULL).term);
}

static void translate_binary(Unit *unit, Term t) {
  Value a = collection_operand(unit, t, 0, translate_guess(unit, stock_operand(t, 1)));
  Value b = collection_operand(unit, t, 1, a.shape);
  bool trees = shape_is_tree(a.shape) && shape_is_tree(b.shape);
  if (stock_of(t) == STOCK_DISJOINT && trees) {
    UNIT_PRIMITIVE(unit, PRIM_DISJOINT, a.term, b.term);
  } else if (stock_of(t) == STOCK_DISJOINT) {
    Term keys = entries_keys(unit, a, NULL).term;
    UNIT_LIBRARY(unit, "disjoint", keys, entries_keys(unit, b, NULL).term);
  } else if (trees && a.shape->kind == b.shape->kind) {
    UNIT_PRIMITIVE(unit, PRIM_SUBSET, a.term, b.term, shape_kind_term(a.shape));
  } else {
    Value list = convert_to_list(unit, b, NULL);
    Term items = convert_value(unit, convert_to_list(unit, a, NULL), list.shape).term;
    UNIT_LIBRARY(unit, "subset", items, list.term);
  }
}

static void translate_distinct(Unit *unit, Term t) {
  Value collection = collection_operand(unit, t, 0, NULL);
  if (collection.shape->kind == SHAPE_MAP ||
      (collection.shape->kind == SHAPE_SET && stock_of(t) == STOCK_DISTINCT))
    return;
  bool keys = stock_of(t) == STOCK_UNIQ;
  Value list =
      keys ? entries_keys(unit, collection, NULL) : convert_to_list(unit, collection, NULL);
  unit->uniq |= keys;
  UNIT_LIBRARY(unit, "distinct", list.term);
}

void entries_condition(Unit *unit, Term t) {
  switch (stock_of(t)) {
  case STOCK_FORALL:
  case STOCK_EXISTS:
    translate_quantifier(unit, t);
    break;
  case STOCK_MEMBER:
    translate_member(unit, t);
    break;
  case STOCK_BINDS:
    translate_binds(unit, t);
    break;
  case STOCK_HASKEY:
  case STOCK_ABSENT:
    translate_key_test(unit, stock_operand(t, 0), collection_operand(unit, t, 1, NULL),
                       stock_of(t) == STOCK_HASKEY);
    break;
  case STOCK_SUBSET:
  case STOCK_DISJOINT:
    translate_binary(unit, t);
    break;
  case STOCK_PERMUTATION:
    translate_permutation(unit, t);
    break;
  case STOCK_INDEXES: {
    Term index = translate_value(unit, stock_operand(t, 0), &shape_number).term;
    Value list = convert_to_list(unit, collection_operand(unit, t, 1, NULL), NULL);
    UNIT_LIBRARY(unit, "nth", list.term, term_small(1), index,
                 unit_fresh(unit, list.shape->item).term);
    break;
  }
  default:
    translate_distinct(unit, t);
  }
}

static Value translate_domain(Unit *unit, Term t) {
  Value collection = collection_operand(unit, t, 0, NULL);
  if (!shape_is_tree(collection.shape))
    return entries_keys(unit, collection, NULL);
  const Shape *key = tree_key(unit, collection.shape, &shape_any);
  Value set = unit_fresh(unit, shape_collection(&unit->scratch, SHAPE_SET, key ? key : &shape_any));
  UNIT_PRIMITIVE(unit, PRIM_DOMAIN, set.term, collection.term);
  return set;
}

static Value translate_measure(Unit *unit, Term t) {
  Value collection = collection_operand(unit, t, 0, NULL);
  bool length = stock_of(t) == STOCK_LENGTH;
  if (length && shape_is_tree(collection.shape)) {
    Value size = unit_fresh(unit, &shape_number);
    UNIT_PRIMITIVE(unit, PRIM_SIZE, size.term, collection.term, shape_kind_term(collection.shape));
    return size;
  }
  Term list = convert_to_list(unit, collection, NULL).term;
  Value number = unit_fresh(unit, &shape_number);
  UNIT_LIBRARY(unit, length ? "length" : "sum", list, number.term);
  return number;
}

static Value translate_part(Unit *unit, Term t) {
  Value pair = translate_value(unit, stock_operand(t, 0), NULL);
  if (pair.shape->kind != SHAPE_TUPLE || pair.shape->count != 2)
    return unit_fail(unit, "`fst` and `snd` take a pair");
  Value parts[] = {unit_fresh(unit, pair.shape->parts[0]), unit_fresh(unit, pair.shape->parts[1])};
  UNIT_PRIMITIVE(unit, PRIM_EQUAL, pair.term,
                 TERM_MAKE(unit->arena, CTOR_TUPLE, parts[0].term, parts[1].term));
  return parts[stock_of(t) == STOCK_SND];
}

Value entries_function(Unit *unit, Term t, const Shape *hint) {
  switch (stock_of(t)) {
  case STOCK_LOOKUP:
    return translate_lookup(unit, t, hint);
  case STOCK_DOM:
    return translate_domain(unit, t);
  case STOCK_RANGE:
    return translate_range(unit, t, hint);
  case STOCK_LENGTH:
  case STOCK_SUM:
    return translate_measure(unit, t);
  case STOCK_EACH:
  case STOCK_FILTER:
    return translate_comprehension(unit, t, hint);
  case STOCK_FST:
  case STOCK_SND:
    return translate_part(unit, t);
  case STOCK_NTH: {
    Value list = convert_to_list(unit, collection_operand(unit, t, 0, NULL), NULL);
    Term index = translate_value(unit, stock_operand(t, 1), &shape_number).term;
    Value item = unit_fresh(unit, list.shape->item);
    UNIT_LIBRARY(unit, "nth", list.term, term_small(1), index, item.term);
    return item;
  }
  default:
    return convert_to_list(unit, collection_operand(unit, t, 0, NULL), NULL);
  }
}
