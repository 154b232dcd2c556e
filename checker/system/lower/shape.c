#include "checker/system/lower/shape.h"

#include "checker/system/lower/meanings.h"
#include "checker/system/words.h"

const Shape shape_any = {.kind = SHAPE_ANY}, shape_number = {.kind = SHAPE_NUMBER};

const Shape *shape_collection(Arena *arena, ShapeKind kind, const Shape *item) {
  Shape *shape = ARENA_NEW(arena, Shape);
  *shape = (Shape){.kind = kind, .item = item};
  return shape;
}

const Shape *shape_entry(Arena *arena, const Shape *const *parts, size_t count) {
  if (count == 1)
    return parts[0];
  Shape *shape = ARENA_NEW(arena, Shape);
  *shape = (Shape){.kind = SHAPE_TUPLE, .count = count};
  shape->parts = ARENA_ARRAY(arena, const Shape *, count + 1);
  for (size_t i = 0; i < count; i++)
    shape->parts[i] = parts[i];
  return shape;
}

Term shape_kind_term(const Shape *shape) {
  return term_small(shape->kind == SHAPE_SET        ? COLLECTION_SET
                    : shape->kind == SHAPE_MULTISET ? COLLECTION_MULTISET
                                                    : COLLECTION_MAP);
}

static SortId top_of(const Signature *signature, SortId sort) {
  return signature_sort(signature, sort)->top;
}

bool shape_fits(const Signature *signature, const Shape *a, const Shape *b) {
  if (a->kind == SHAPE_ANY || b->kind == SHAPE_ANY)
    return true;
  if (a->kind == SHAPE_NUMBER || b->kind == SHAPE_NUMBER)
    return a->kind == b->kind;
  if (a->sort && b->sort)
    return top_of(signature, a->sort) == top_of(signature, b->sort);
  if (a->kind != b->kind || a->count != b->count)
    return false;
  for (size_t i = 0; i < a->count; i++)
    if (!shape_fits(signature, a->parts[i], b->parts[i]))
      return false;
  return !a->item || shape_fits(signature, a->item, b->item);
}

bool production_constructs(const Production *production) {
  return production->role == ROLE_CONSTRUCTOR;
}

static bool is_own_sort(const Signature *signature, const Production *production,
                        const Element *element) {
  return element->kind == ELEMENT_SORT &&
         top_of(signature, element->sort) == top_of(signature, production->sort);
}

int production_rest(const Signature *signature, const Production *production) {
  for (size_t i = 0; i < production->arity; i++)
    if (is_own_sort(signature, production, production_argument(production, i)))
      return (int)i;
  return -1;
}

const Production *sort_injection(const Signature *signature, SortId sort, SortId inner) {
  const Sort *top = signature_sort(signature, top_of(signature, sort));
  for (size_t i = 0; i < top->productions.count; i++) {
    const Production *production = top->productions.items[i];
    if (production_constructs(production) && production->elements.count == 1 &&
        production->elements.items[0].kind == ELEMENT_SORT &&
        signature_within(signature, inner, production->elements.items[0].sort))
      return production;
  }
  return NULL;
}

static bool is_identifier(System *system, const Shape *shape, int depth) {
  if (shape->kind != SHAPE_TERM || !depth)
    return shape->kind == SHAPE_NAME;
  const Sort *sort = signature_sort(system->signature, shape->sort);
  size_t named = 0, all = 0;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (!production_constructs(production) || production->meta)
      continue;
    if (production_rest(system->signature, production) >= 0 || production->binds.count)
      return false;
    all++;
    named += production->arity && production->elements.count <= 3 &&
             (production->arity == 1 || words_meet("_ ^", production) ||
              production->elements.count == production->arity) &&
             is_identifier(system, shape_of_argument(system, production, 0), depth - 1);
  }
  return sort->top == sort->id && named && 2 * named >= all;
}

bool shape_is_identifier(System *system, const Shape *shape) {
  return is_identifier(system, shape, 3);
}

bool sort_is_finite(const Signature *signature, SortId id) {
  const Sort *sort = signature_sort(signature, id);
  size_t constants = 0;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production_constructs(production) && production->arity)
      return false;
    constants += production_constructs(production);
  }
  return constants > 0;
}

static bool is_list_of_own_sort(const Signature *signature, const Production *production,
                                const Element *list) {
  size_t parts = 0, own = 0;
  for (size_t i = 0; i < list->unit.count; i++) {
    parts += list->unit.items[i].kind != ELEMENT_TERMINAL;
    own += is_own_sort(signature, production, &list->unit.items[i]);
  }
  return parts == 1 && own == 1;
}

static PieceKind piece_kind(const Signature *signature, const Production *production, size_t arg) {
  const Element *element = production_argument(production, arg);
  bool merges = production->role == ROLE_UNION || production->role == ROLE_JOIN;
  bool extends = production->role == ROLE_ADD || production->role == ROLE_UPDATE;
  if (element->kind == ELEMENT_LIST) {
    if (merges && is_list_of_own_sort(signature, production, element))
      return PIECE_COLLECTIONS;
    bool alone = production->arity == (extends ? 2 : 1) && production->role != ROLE_SINGLE;
    return merges || alone ? PIECE_ENTRIES : PIECE_ENTRY;
  }
  if (merges ? is_own_sort(signature, production, element)
             : extends && production_rest(signature, production) == (int)arg)
    return PIECE_COLLECTION;
  return PIECE_ENTRY;
}

size_t production_pieces(const Signature *signature, const Production *production,
                         Piece pieces[PIECES_MAX]) {
  bool merges = production->role == ROLE_UNION || production->role == ROLE_JOIN;
  size_t count = 0;
  Piece *entry = NULL;
  for (size_t i = 0; i < production->arity; i++) {
    PieceKind kind = piece_kind(signature, production, i);
    Piece *piece = kind == PIECE_ENTRY ? entry : NULL;
    if (piece ? piece->count == PIECE_MAX_ARGS : count == PIECES_MAX)
      return SIZE_MAX;
    if (!piece) {
      piece = &pieces[count++];
      *piece = (Piece){.kind = kind};
    }
    piece->args[piece->count++] = (uint8_t)i;
    if (kind == PIECE_ENTRY)
      entry = piece;
    else if (merges)
      entry = NULL;
  }
  return count;
}

static const Shape *shape_of_element(System *system, const Element *element) {
  if (element->kind == ELEMENT_SORT)
    return shape_of_sort(system, element->sort);
  const Shape *parts[TERM_MAX_ARITY];
  size_t count = 0;
  for (size_t i = 0; i < element->unit.count && count < TERM_MAX_ARITY; i++)
    if (element->unit.items[i].kind != ELEMENT_TERMINAL)
      parts[count++] = shape_of_element(system, &element->unit.items[i]);
  return shape_collection(&system->arena, SHAPE_LIST, shape_entry(&system->arena, parts, count));
}

const Shape *shape_of_argument(System *system, const Production *production, size_t arg) {
  const Element *element = production_argument(production, arg);
  if (!element)
    return &shape_any;
  if (element->kind == ELEMENT_SORT)
    return shape_of_sort(system, element->sort);
  WordMap *cache = &system->meanings->list_shapes;
  const Shape *shape = (const Shape *)(uintptr_t)wordmap_get(cache, (uintptr_t)element);
  if (!shape) {
    shape = shape_of_element(system, element);
    wordmap_put(cache, (uintptr_t)element, (uintptr_t)shape);
  }
  return shape;
}

static const Shape *piece_entry(System *system, const Production *production, const Piece *piece) {
  if (piece->kind == PIECE_ENTRIES)
    return shape_of_argument(system, production, piece->args[0])->item;
  if (piece->kind != PIECE_ENTRY)
    return NULL;
  const Shape *parts[PIECE_MAX_ARGS];
  for (size_t i = 0; i < piece->count; i++)
    parts[i] = shape_of_argument(system, production, piece->args[i]);
  return shape_entry(&system->arena, parts, piece->count);
}

/* Entries of several kinds have no one shape. */
static void admit_entry(const Signature *signature, Shape *shape, const Shape *entry) {
  shape->item = !shape->item || shape_fits(signature, shape->item, entry)
                    ? (shape->item ? shape->item : entry)
                    : &shape_any;
}

static void describe_entries(System *system, const Sort *sort, Shape *shape) {
  bool grows_right = false;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    Piece pieces[PIECES_MAX];
    size_t count = role_is_collection(production->role)
                       ? production_pieces(system->signature, production, pieces)
                       : 0;
    for (size_t p = 0; p < count && count != SIZE_MAX; p++) {
      const Shape *entry = piece_entry(system, production, &pieces[p]);
      if (entry)
        admit_entry(system->signature, shape, entry);
    }
    if (count == 2 && production->role == ROLE_ADD)
      *(pieces[0].kind == PIECE_COLLECTION ? &grows_right : &shape->grows_left) = true;
  }
  shape->grows_left &= !grows_right;
  if (!shape->item)
    shape->item = &shape_any;
}

/* A chain ends in one constant or in productions like its links, and each link has one rest. */
static bool is_chain(const Signature *signature, const Sort *sort) {
  size_t constants = 0, links = 0, singles = 0;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (!production_constructs(production))
      continue;
    size_t rests = 0;
    for (size_t arg = 0; arg < production->arity; arg++) {
      const Element *element = production_argument(production, arg);
      rests += is_own_sort(signature, production, element);
      if (element->kind == ELEMENT_LIST && is_list_of_own_sort(signature, production, element))
        return false;
    }
    if (rests > 1)
      return false;
    constants += production->arity == 0;
    links += rests && production->arity > 1;
    singles += !rests && production->arity;
  }
  return links && constants <= 2 && singles <= links && constants + singles > 0;
}

static void describe_links(System *system, const Sort *sort, Shape *shape) {
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    int rest = production_rest(system->signature, production);
    if (!production_constructs(production) || rest < 0 || production->arity < 2)
      continue;
    const Shape *parts[TERM_MAX_ARITY];
    size_t count = 0;
    for (size_t arg = 0; arg < production->arity; arg++)
      if ((int)arg != rest)
        parts[count++] = shape_of_argument(system, production, arg);
    admit_entry(system->signature, shape, shape_entry(&system->arena, parts, count));
    shape->grows_left = rest != 0;
  }
}

static const Production *only_constructor(const Sort *sort) {
  const Production *only = NULL;
  for (size_t i = 0; i < sort->productions.count; i++) {
    if (!production_constructs(sort->productions.items[i]))
      continue;
    if (only)
      return NULL;
    only = sort->productions.items[i];
  }
  return only;
}

/* A nonterminal with no syntax of its own, such as `num ::= n | num1 + num2` in meta productions.
 */
static bool holds_integers(const Signature *signature, const Sort *sort) {
  bool numeric = sort_hom_is_integer(sort);
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production_constructs(production))
      return false;
    const Element *inner = production->arity == 1 ? production_argument(production, 0) : NULL;
    if (production->role == ROLE_IDENTITY && inner && inner->kind == ELEMENT_SORT)
      numeric |= signature_sort(signature, inner->sort)->numeric;
  }
  return numeric;
}

static void describe_nonterminal(System *system, const Sort *top, Shape *shape) {
  static const ShapeKind kinds[] = {[COLLECTION_LIST] = SHAPE_LIST,
                                    [COLLECTION_SET] = SHAPE_SET,
                                    [COLLECTION_MULTISET] = SHAPE_MULTISET,
                                    [COLLECTION_MAP] = SHAPE_MAP};
  const Production *only = only_constructor(top);
  if (top->collection) {
    shape->kind = kinds[top->collection];
    describe_entries(system, top, shape);
  } else if (is_chain(system->signature, top)) {
    shape->kind = SHAPE_CHAIN;
    describe_links(system, top, shape);
  } else if (holds_integers(system->signature, top)) {
    shape->kind = SHAPE_NUMBER;
  } else if (only && only->arity == 1) {
    /* The shape is still SHAPE_TERM here, so wrappers cannot form a cycle. */
    const Shape *inner = shape_of_argument(system, only, 0);
    if (shape_has_entries(inner))
      *shape = (Shape){
          .kind = SHAPE_WRAPPER, .sort = shape->sort, .item = inner, .wrapper = only->builds};
  }
}

const Shape *shape_of_sort(System *system, SortId id) {
  const Signature *signature = system->signature;
  if (!id)
    return &shape_any;
  Shape **cached = &system->meanings->shapes[id];
  if (*cached)
    return *cached;
  Shape *shape = *cached = ARENA_NEW(&system->arena, Shape);
  const Sort *sort = signature_sort(signature, id);
  *shape = (Shape){.kind = SHAPE_TERM, .sort = id};
  if (sort->kind != SORT_NONTERMINAL)
    shape->kind = sort->numeric || sort->kind == SORT_INDEX ? SHAPE_NUMBER : SHAPE_NAME;
  else if (id == signature->formula || signature_within(signature, id, signature->judgement))
    shape->kind = SHAPE_FORMULA;
  else
    describe_nonterminal(system, signature_sort(signature, sort->top), shape);
  return shape;
}
