/* Collection productions, and the stock functions that build a collection. */
#include "checker/system/lower/translate.h"

enum { MAX_UNROLLED = 8 }; /* items of a written list that get a goal each */

static bool is_short_list(Term list) {
  size_t count = 0;
  for (; term_ctor(list) == CTOR_CONS && count < MAX_UNROLLED; list = term_arg(list, 1))
    count++;
  return term_ctor(list) == CTOR_NIL;
}

/* The front is copied when it is written out, so that `x , rest` is just a pattern. */
static Term append_lists(Unit *unit, const Shape *shape, Term front, Term back) {
  if (term_ctor(back) == CTOR_NIL)
    return front;
  if (term_ctor(front) == CTOR_NIL)
    return back;
  if (is_short_list(front))
    return term_cons(unit->arena, term_arg(front, 0),
                     append_lists(unit, shape, term_arg(front, 1), back));
  Term joined = unit_fresh(unit, shape).term;
  UNIT_LIBRARY(unit, "append", front, back, joined);
  return joined;
}

static Term append_chains(Unit *unit, const Shape *shape, Term outer, Term inner) {
  Term joined = unit_fresh(unit, shape).term;
  UNIT_CALL(unit, spine_relation(unit, SPINE_APPEND, shape, false, UINT64_MAX), outer, inner,
            joined);
  return joined;
}

static Term tree_goal(Unit *unit, Ctor primitive, const Shape *shape, Term a, Term b) {
  Term result = unit_fresh(unit, shape).term;
  if (primitive == PRIM_OVERRIDE || primitive == PRIM_REMOVE)
    UNIT_PRIMITIVE(unit, primitive, result, a, b);
  else
    UNIT_PRIMITIVE(unit, primitive, result, a, b, shape_kind_term(shape));
  return result;
}

/* `merge` is PRIM_UNION, PRIM_JOIN or PRIM_OVERRIDE; lists and chains are appended as written. */
static Term combine(Unit *unit, Ctor merge, const Shape *shape, Term a, Term b) {
  if (shape->kind == SHAPE_LIST)
    return append_lists(unit, shape, a, b);
  if (shape->kind == SHAPE_CHAIN)
    return shape->grows_left ? append_chains(unit, shape, a, b) : append_chains(unit, shape, b, a);
  if (term_ctor(a) == CTOR_EMPTY || term_ctor(b) == CTOR_EMPTY)
    return term_ctor(a) == CTOR_EMPTY ? b : a;
  return tree_goal(unit, merge, shape, a, b);
}

static Term empty_of(Unit *unit, const Shape *shape) {
  if (shape_is_tree(shape))
    return term_empty();
  Term empty = spine_empty(unit->system, unit->arena, shape);
  return empty ? empty : unit_fail(unit, "the context has no empty production").term;
}

static Term combine_chains(Unit *unit, const Shape *shape, Term list) {
  Helper *helper = unit_helper(unit, "concatenation", JUDGEMENT_HIDDEN);
  unit_enter(unit, helper);
  unit_leave(unit, 2, (Term[]){term_nil(), empty_of(unit, shape)});
  unit_enter(unit, helper);
  Term first = unit_fresh(unit, shape).term, rest = unit_fresh(unit, NULL).term;
  Term others = unit_fresh(unit, shape).term;
  unit_call_helper(unit, helper, 2, (Term[]){rest, others});
  Term all = combine(unit, PRIM_UNION, shape, first, others);
  unit_leave(unit, 2, (Term[]){term_cons(unit->arena, first, rest), all});
  Term result = unit_fresh(unit, shape).term;
  unit_call_helper(unit, helper, 2, (Term[]){list, result});
  return result;
}

static Term combine_all(Unit *unit, Ctor merge, const Shape *shape, Term list) {
  if (term_ctor(list) == CTOR_NIL)
    return empty_of(unit, shape);
  if (term_ctor(list) == CTOR_CONS && is_short_list(list)) {
    Term first = term_arg(list, 0), rest = term_arg(list, 1);
    return term_ctor(rest) == CTOR_NIL
               ? first
               : combine(unit, merge, shape, first, combine_all(unit, merge, shape, rest));
  }
  if (shape->kind == SHAPE_CHAIN)
    return combine_chains(unit, shape, list);
  Term result = unit_fresh(unit, shape).term;
  if (shape->kind == SHAPE_LIST)
    UNIT_LIBRARY(unit, "concat", list, result);
  else
    UNIT_LIBRARY(unit, merge == PRIM_JOIN ? "joinall" : "unionall", list, shape_kind_term(shape),
                 result);
  return result;
}

/* A piece of a collection production: a collection, or a list of entries not yet collected. */
typedef struct Part {
  Term term;
  bool entries;
} Part;

static Term collect(Unit *unit, const Shape *shape, Part part) {
  if (!part.entries || shape->kind == SHAPE_LIST)
    return part.term;
  if (term_ctor(part.term) == CTOR_NIL)
    return term_empty();
  if (term_ctor(part.term) == CTOR_CONS && term_ctor(term_arg(part.term, 1)) == CTOR_NIL)
    return tree_goal(unit, PRIM_ADD, shape, term_empty(), term_arg(part.term, 0));
  Term tree = unit_fresh(unit, shape).term;
  UNIT_PRIMITIVE(unit, PRIM_COLLECT, tree, part.term, shape_kind_term(shape));
  return tree;
}

static Ctor merge_for(Role role, const Shape *shape) {
  if (role == ROLE_UPDATE)
    return shape->kind == SHAPE_MAP ? PRIM_OVERRIDE : PRIM_UNION;
  return role == ROLE_JOIN || (role == ROLE_ADD && shape->kind != SHAPE_SET) ? PRIM_JOIN
                                                                             : PRIM_UNION;
}

/* Entries that are written out are added one by one, which needs no split. */
static Part merge_parts(Unit *unit, Role role, const Shape *shape, Part a, Part b) {
  bool extends = role == ROLE_ADD || role == ROLE_UPDATE;
  if (shape_is_tree(shape) && a.entries && !b.entries && (extends || is_short_list(a.term)))
    return merge_parts(unit, role, shape, b, a);
  bool adds = extends || (role == ROLE_JOIN && shape->kind != SHAPE_SET);
  Term tree = collect(unit, shape, a);
  if (!shape_is_tree(shape) || !adds || !b.entries || !is_short_list(b.term))
    return (Part){combine(unit, merge_for(role, shape), shape, tree, collect(unit, shape, b)),
                  false};
  for (Term rest = b.term; term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1))
    tree = tree_goal(unit, role == ROLE_UPDATE ? PRIM_UPDATE : PRIM_ADD, shape, tree,
                     term_arg(rest, 0));
  return (Part){tree, false};
}

/* `x : T` and `a : K` are both pairs, so a pattern for one must also test its name's metavar. */
static void test_key(Unit *unit, const Production *production, Term key) {
  const Sort *sort = signature_sort(unit->signature, production->sort);
  const Shape *own = shape_of_argument(unit->system, production, 0);
  bool rivalled = false;
  for (size_t i = 0; i < sort->productions.count && production->role == ROLE_SINGLE; i++) {
    const Production *other = sort->productions.items[i];
    rivalled |= other->role == ROLE_SINGLE && other->arity == production->arity &&
                shape_of_argument(unit->system, other, 0) != own;
  }
  if (rivalled && unit->rule && term_is_meta(key) && own->kind == SHAPE_NAME)
    UNIT_PRIMITIVE(unit, PRIM_NAMESAKE, key, key, term_small(own->sort));
}

static Part translate_parts(Unit *unit, Term node);

static Part translate_piece(Unit *unit, const Production *production, const Piece *piece,
                            Term node) {
  const Shape *shape = shape_of_sort(unit->system, production->sort);
  Term args[PIECE_MAX_ARGS] = {0}, first = translate_peel(unit, term_arg(node, piece->args[0]));
  if (piece->kind == PIECE_COLLECTION && term_ctor(first) >= CTOR_FIRST_PRODUCTION) {
    const Production *inner = signature_production(unit->signature, term_ctor(first));
    if (inner->role == ROLE_SINGLE || inner->role == ROLE_LITERAL)
      return translate_parts(unit, first);
  }
  for (size_t i = 0; i < piece->count; i++)
    args[i] = translate_value(unit, term_arg(node, piece->args[i]),
                              shape_of_argument(unit->system, production, piece->args[i]))
                  .term;
  if (piece->kind == PIECE_COLLECTIONS)
    return (Part){combine_all(unit, merge_for(production->role, shape), shape, args[0]), false};
  if (piece->kind != PIECE_ENTRY)
    return (Part){args[0], piece->kind == PIECE_ENTRIES};
  test_key(unit, production, args[0]);
  Term entry = piece->count == 1 ? args[0] : term_make(unit->arena, CTOR_TUPLE, piece->count, args);
  return (Part){term_cons(unit->arena, entry, term_nil()), true};
}

static Part translate_parts(Unit *unit, Term node) {
  const Production *production = signature_production(unit->signature, term_ctor(node));
  const Shape *shape = shape_of_sort(unit->system, production->sort);
  Piece pieces[PIECES_MAX];
  size_t count = production_pieces(unit->signature, production, pieces);
  Part whole = {term_nil(), true};
  for (size_t i = 0; i < count && count != SIZE_MAX; i++) {
    Part part = translate_piece(unit, production, &pieces[i], node);
    whole = i ? merge_parts(unit, production->role, shape, whole, part) : part;
  }
  return whole;
}

Value collections_production(Unit *unit, Term node) {
  const Shape *shape =
      shape_of_sort(unit->system, signature_production(unit->signature, term_ctor(node))->sort);
  return (Value){collect(unit, shape, translate_parts(unit, node)), shape};
}

static const Shape *unwrapped(const Shape *shape) {
  while (shape && shape->kind == SHAPE_WRAPPER)
    shape = shape->item;
  return shape && shape_has_entries(shape) ? shape : NULL;
}

/* A list that is only written out takes the shape of what it is used with. */
static Value operand(Unit *unit, Term source, const Shape *hint) {
  hint = unwrapped(hint);
  Value value = convert_unwrap(unit, translate_hinted(unit, source, hint));
  bool literal = term_ctor(source) == CTOR_NIL || term_ctor(source) == CTOR_CONS;
  return literal && hint ? convert_value(unit, value, hint) : value;
}

static Term push_entry(Unit *unit, Value collection, const Link *link, const Term *parts,
                       bool newest) {
  const Shape *shape = collection.shape;
  if (shape->kind == SHAPE_CHAIN || !newest || shape->grows_left)
    return link_fill(unit, link, link->whole, parts, collection.term);
  return append_lists(unit, shape, collection.term,
                      link_fill(unit, link, link->whole, parts, term_nil()));
}

static Value extend(Unit *unit, Stock stock, Value collection, size_t count, const Term *sources) {
  const Shape *shape = collection.shape;
  Term args[TERM_MAX_ARITY + 2] = {collection.term}, *parts = args + 1;
  uint64_t mask = 0;
  if (count == 1 && term_ctor(sources[0]) != CTOR_TUPLE && shape->kind != SHAPE_CHAIN &&
      (shape_is_tree(shape) || stock == STOCK_CONS)) {
    Value entry = translate_value(unit, sources[0], shape->item);
    if (shape_is_tree(shape))
      return (Value){tree_goal(unit, stock == STOCK_UPDATE ? PRIM_UPDATE : PRIM_ADD, shape,
                               collection.term, entry.term),
                     shape};
    return (Value){term_cons(unit->arena, entry.term, collection.term),
                   shape->sort ? shape : shape_collection(&unit->scratch, SHAPE_LIST, entry.shape)};
  }
  const Link *link = entries_choose(unit, shape, count, sources, parts, &mask);
  if (!link || link->count >= JUDGEMENT_MAX_ARITY - 2)
    return unit_fail(unit, "an entry has too many parts");
  if (shape_is_tree(shape))
    return (Value){tree_goal(unit, stock == STOCK_UPDATE ? PRIM_UPDATE : PRIM_ADD, shape,
                             collection.term, link_fill(unit, link, link->entry, parts, 0)),
                   shape};
  if (stock == STOCK_ADD)
    translate_formula(unit,
                      STOCK_MAKE(unit->arena, STOCK_ABSENT,
                                 stock_quote(unit->arena, (Value){parts[0], link->parts[0]}),
                                 stock_quote(unit->arena, collection)),
                      false);
  if (stock != STOCK_UPDATE)
    return (Value){push_entry(unit, collection, link, parts, stock == STOCK_ADD), shape};
  Value result = unit_fresh(unit, shape);
  args[link->count + 1] = result.term;
  Judgement *relation = spine_relation(unit, SPINE_UPDATE, shape, link->count > 1, mask);
  unit_emit(unit, GOAL_CALL, term_make(unit->arena, relation->form->id, link->count + 2, args));
  return result;
}

static Value translate_remove(Unit *unit, Term t, const Shape *hint) {
  Value collection = operand(unit, stock_operand(t, 0), hint);
  const Shape *shape = collection.shape, *guess = translate_guess(unit, stock_operand(t, 1));
  bool keyed = spine_is_keyed(unit, shape, guess);
  Links links = spine_links(unit, shape, keyed);
  size_t i = 0;
  while (i < links.count &&
         !(links.items[i].count && convert_possible(unit, guess, links.items[i].parts[0])))
    i++;
  bool whole = shape_is_tree(shape) && shape->kind != SHAPE_MAP;
  if (i == links.count && !whole)
    return unit_fail(unit, "the collection has no key of that sort");
  Term key =
      translate_value(unit, stock_operand(t, 1), whole ? shape->item : links.items[i].parts[0])
          .term;
  if (shape_is_tree(shape))
    return (Value){tree_goal(unit, PRIM_REMOVE, shape, collection.term, key), shape};
  Value result = unit_fresh(unit, shape);
  UNIT_CALL(unit, spine_relation(unit, SPINE_REMOVE, shape, keyed, link_bit(i)), collection.term,
            key, result.term);
  return result;
}

/* `minus` and `intersect`: on a list, a filter by the key of each entry. */
static Value restrict_keys(Unit *unit, Stock stock, Value a, Value b) {
  Arena *arena = unit->arena;
  if (shape_is_tree(a.shape)) {
    if (!shape_is_tree(b.shape)) {
      b = a.shape->kind == SHAPE_MAP ? entries_keys(unit, b, NULL) : b;
      b = convert_value(unit, b,
                        a.shape->kind == SHAPE_MAP
                            ? shape_collection(&unit->scratch, SHAPE_SET, b.shape->item)
                            : a.shape);
    }
    return (Value){tree_goal(unit, stock == STOCK_MINUS ? PRIM_MINUS : PRIM_INTERSECT, a.shape,
                             a.term, b.term),
                   a.shape};
  }
  Links links = spine_links(unit, a.shape, spine_is_keyed(unit, a.shape, NULL));
  if (links.count != 1)
    return unit_fail(unit, "`%s` needs entries of one form", stock_describe(stock)->name);
  Term parts[TERM_MAX_ARITY] = {0};
  for (size_t i = 0; i < links.items[0].count; i++)
    parts[i] = unit_fresh(unit, links.items[0].parts[i]).term;
  Term test = STOCK_MAKE(arena, stock == STOCK_MINUS ? STOCK_ABSENT : STOCK_HASKEY, parts[0],
                         stock_quote(arena, b));
  Term entry = link_fill(unit, links.items, links.items[0].entry, parts, 0);
  return translate_value(unit, STOCK_MAKE(arena, STOCK_FILTER, entry, stock_quote(arena, a), test),
                         a.shape);
}

static Value translate_binary(Unit *unit, Term t, const Shape *hint) {
  Stock stock = stock_of(t);
  const Shape *other = unwrapped(translate_guess(unit, stock_operand(t, 1)));
  bool restricts = stock == STOCK_MINUS || stock == STOCK_INTERSECT;
  Value a = operand(unit, stock_operand(t, 0), other && !restricts ? other : hint);
  Value b = operand(unit, stock_operand(t, 1), restricts ? NULL : a.shape);
  if (restricts)
    return restrict_keys(unit, stock, a, b);
  if (a.shape->kind == SHAPE_LIST && !a.shape->sort)
    a = convert_value(unit, a, b.shape);
  b = convert_value(unit, b, a.shape);
  const Shape *shape = a.shape;
  if (stock == STOCK_JOIN && !shape_is_tree(shape))
    translate_formula(unit,
                      STOCK_MAKE(unit->arena, STOCK_DISJOINT, stock_quote(unit->arena, a),
                                 stock_quote(unit->arena, b)),
                      false);
  bool swap = !shape_is_tree(shape) &&
              (stock == STOCK_OVERRIDE
                   ? shape->grows_left
                   : stock == STOCK_PREPEND && shape->kind == SHAPE_CHAIN && !shape->grows_left);
  Ctor merge = stock == STOCK_OVERRIDE ? PRIM_OVERRIDE
               : stock == STOCK_JOIN || (stock != STOCK_UNION && shape->kind == SHAPE_MAP)
                   ? PRIM_JOIN
                   : PRIM_UNION;
  return (Value){combine(unit, merge, shape, swap ? b.term : a.term, swap ? a.term : b.term),
                 shape};
}

static Value translate_concat(Unit *unit, Term t) {
  Value list = convert_to_list(unit, translate_value(unit, stock_operand(t, 0), NULL), NULL);
  const Shape *shape = list.shape->item;
  if (shape->kind == SHAPE_WRAPPER) {
    Value item;
    Loop *loop = loop_begin(unit, list, &item);
    item = convert_unwrap(unit, item);
    list.term = loop_end_all(unit, loop, item, term_nil());
    shape = item.shape;
  }
  if (!shape_has_entries(shape))
    return unit_fail(unit, "`concat` takes a list of collections");
  return (Value){
      combine_all(unit, shape->kind == SHAPE_MAP ? PRIM_JOIN : PRIM_UNION, shape, list.term),
      shape};
}

static Value translate_zip(Unit *unit, Term t) {
  Value a = convert_to_list(unit, translate_value(unit, stock_operand(t, 0), NULL), NULL);
  Value b = convert_to_list(unit, translate_value(unit, stock_operand(t, 1), NULL), NULL);
  const Shape *pair =
      shape_entry(&unit->scratch, (const Shape *[]){a.shape->item, b.shape->item}, 2);
  Value pairs = unit_fresh(unit, shape_collection(&unit->scratch, SHAPE_LIST, pair));
  UNIT_LIBRARY(unit, "zip", a.term, b.term, pairs.term);
  return pairs;
}

static Value empty_value(Unit *unit, const Shape *hint) {
  const Shape *shape = unwrapped(hint);
  if (!shape)
    shape = shape_collection(&unit->scratch, SHAPE_LIST, &shape_any);
  return (Value){empty_of(unit, shape), shape};
}

Value collections_function(Unit *unit, Term t, const Shape *hint) {
  const Term *operands = term_node(t)->args + 1;
  Stock stock = stock_of(t);
  switch (stock) {
  case STOCK_EMPTY:
    return empty_value(unit, hint);
  case STOCK_SINGLE:
    if (!unwrapped(hint))
      return lists_translate(unit, term_cons(unit->arena, operands[0], term_nil()), NULL);
    return extend(unit, STOCK_CONS, empty_value(unit, hint), 1, operands);
  case STOCK_COLLECT:
    return convert_value(unit,
                         convert_to_list(unit, translate_value(unit, operands[0], NULL), NULL),
                         unwrapped(hint));
  case STOCK_CONS:
    return extend(unit, stock, operand(unit, operands[1], hint), 1, operands);
  case STOCK_ADD:
  case STOCK_UPDATE:
    return extend(unit, stock, operand(unit, operands[0], hint), stock_count(t) - 1, operands + 1);
  case STOCK_REMOVE:
    return translate_remove(unit, t, hint);
  case STOCK_UNION:
  case STOCK_JOIN:
  case STOCK_OVERRIDE:
  case STOCK_MINUS:
  case STOCK_INTERSECT:
  case STOCK_APPEND:
  case STOCK_PREPEND:
    return translate_binary(unit, t, hint);
  case STOCK_CONCAT:
    return translate_concat(unit, t);
  case STOCK_ZIP:
    return translate_zip(unit, t);
  case STOCK_REVERSE: {
    Value list = convert_to_list(unit, operand(unit, operands[0], NULL), NULL);
    Value reversed = unit_fresh(unit, list.shape);
    UNIT_LIBRARY(unit, "reverse", list.term, term_nil(), reversed.term);
    return reversed;
  }
  default:
    return entries_function(unit, t, hint);
  }
}
