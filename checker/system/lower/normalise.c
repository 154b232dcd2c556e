/* Concrete terms may be a million deep, so they are not translated as rules are. One pass without
 * recursion builds their ground collections, and quotes every part that then needs no goals. */
#include "checker/system/lower/stages.h"
#include "checker/term/binder.h"
#include "checker/term/collection.h"
#include "checker/term/primitive.h"

enum { LIFT_DEPTH = 100 };

typedef enum State {
  STATE_PLAIN,
  STATE_ROPE, /* productions of a list over plain parts, flattened once the whole is known */
  STATE_MIXED
} State;

typedef struct Result {
  Term term;
  State state;
} Result;

typedef struct Frame {
  Term node;
  size_t next; /* argument */
} Frame;

static const Production *production_of(const Normaliser *n, Term t) {
  return term_ctor(t) >= CTOR_FIRST_PRODUCTION
             ? signature_production(n->system->signature, term_ctor(t))
             : NULL;
}

static Term entry_of(Normaliser *n, const Piece *piece, const Term *args) {
  Term parts[PIECE_MAX_ARGS];
  for (size_t i = 0; i < piece->count; i++)
    parts[i] = args[piece->args[i]];
  return piece->count == 1 ? parts[0] : term_make(n->arena, CTOR_TUPLE, piece->count, parts);
}

static void push_items(Term list, Terms *out) {
  for (; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
    VEC_PUSH(*out, term_arg(list, 0));
}

/* The list is built from its end. On the stack, an entry is a list of one. */
static Term flatten(Normaliser *n, Term rope) {
  Terms work = {0}, items = {0};
  Term list = term_nil();
  VEC_PUSH(work, rope);
  while (work.count) {
    Term t = VEC_POP(work);
    const Production *production = production_of(n, t);
    Piece pieces[PIECES_MAX];
    size_t count = production ? production_pieces(n->system->signature, production, pieces) : 0;
    for (size_t i = 0; i < count; i++) {
      Term arg = term_arg(t, pieces[i].args[0]);
      if (pieces[i].kind == PIECE_COLLECTIONS)
        push_items(arg, &work);
      else if (pieces[i].kind == PIECE_ENTRY)
        VEC_PUSH(work,
                 term_cons(n->arena, entry_of(n, &pieces[i], term_node(t)->args), term_nil()));
      else
        VEC_PUSH(work, arg);
    }
    if (!production && term_ctor(list) == CTOR_NIL)
      list = t;
    else if (!production)
      push_items(t, &items);
    while (items.count)
      list = term_cons(n->arena, VEC_POP(items), list);
  }
  VEC_FREE(work);
  VEC_FREE(items);
  return list;
}

static Term add_entry(Normaliser *n, Role role, CollectionKind kind, Term tree, Term entry) {
  const Signature *signature = n->system->signature;
  Term key = collection_key(entry, kind);
  if (!term_is_ground(key))
    return 0;
  Term old = kind == COLLECTION_MULTISET ? 0 : collection_find(signature, tree, key);
  bool clashes =
      role == ROLE_JOIN || (kind == COLLECTION_MAP && role != ROLE_UPDATE &&
                            !(role == ROLE_UNION && old && binder_equal(signature, old, entry)));
  return old && clashes ? 0 : collection_add(signature, n->arena, tree, entry, kind);
}

static Term merge_trees(Normaliser *n, Role role, CollectionKind kind, Term a, Term b) {
  Term result = 0;
  if (!collection_is(b) || collection_is_empty(a))
    return collection_is(b) ? b : 0;
  Term goal = TERM_MAKE(n->arena, role == ROLE_JOIN ? PRIM_JOIN : PRIM_UNION, term_nil(), a, b,
                        term_small(kind));
  World world = {.signature = n->system->signature};
  return primitive_compute(&world, n->arena, goal, &result) == TRUTH_YES ? result : 0;
}

/* 0 if a part is unknown or two keys clash; the search then has the last word. */
static Term build_tree(Normaliser *n, const Production *production, CollectionKind kind,
                       const Term *args) {
  Piece pieces[PIECES_MAX];
  size_t count = production_pieces(n->system->signature, production, pieces);
  Term tree = term_empty();
  for (size_t pass = 0; pass < 2; pass++) {
    for (size_t i = 0; i < count && tree; i++) {
      bool entries = pieces[i].kind == PIECE_ENTRY || pieces[i].kind == PIECE_ENTRIES;
      bool single = pieces[i].kind == PIECE_ENTRY || pieces[i].kind == PIECE_COLLECTION;
      if (entries != (pass == 1))
        continue;
      Term list = entry_of(n, &pieces[i], args);
      for (list = single ? term_cons(n->arena, list, term_nil()) : list;
           tree && term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
        tree =
            (entries ? add_entry : merge_trees)(n, production->role, kind, tree, term_arg(list, 0));
      tree = term_ctor(list) == CTOR_NIL ? tree : 0;
    }
  }
  return tree;
}

static bool is_proper_list(Term list, bool of_lists) {
  for (; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
    if (of_lists && !term_is_node(term_arg(list, 0)))
      return false;
  return term_ctor(list) == CTOR_NIL;
}

/* Whether no piece is an unknown list. Ropes that are entries are flattened. */
static bool extend_rope(Normaliser *n, const Production *production, Result *children) {
  Piece pieces[PIECES_MAX];
  size_t count = production_pieces(n->system->signature, production, pieces);
  for (size_t i = 0; i < count; i++) {
    Result *first = &children[pieces[i].args[0]];
    if (pieces[i].kind == PIECE_COLLECTION
            ? !term_is_node(first->term)
            : pieces[i].kind != PIECE_ENTRY &&
                  !is_proper_list(first->term, pieces[i].kind == PIECE_COLLECTIONS))
      return false;
    for (size_t k = 0; pieces[i].kind == PIECE_ENTRY && k < pieces[i].count; k++) {
      Result *part = &children[pieces[i].args[k]];
      if (part->state == STATE_ROPE)
        *part = (Result){flatten(n, part->term), STATE_PLAIN};
    }
  }
  return true;
}

static Term rebuild(Normaliser *n, Term node, const Result *children) {
  Term args[TERM_MAX_ARITY];
  bool same = true;
  size_t arity = term_arity(node);
  for (size_t i = 0; i < arity; i++) {
    args[i] = children[i].term;
    same &= args[i] == term_arg(node, i);
  }
  if (same)
    return node;
  Term made = term_make(n->arena, term_ctor(node), arity, args);
  if (n->rebuilt)
    wordmap_put(n->rebuilt, made, node);
  return made;
}

static Result lift(Normaliser *n, const Production *production, Term node) {
  Symbol symbol = {.text = "", .root = "", .sort = production->sort};
  ARENA_PUSH(n->arena, n->symbols->symbols, symbol);
  Term meta = term_meta(n->symbols->symbols.count - 1);
  ARENA_PUSH(n->arena, n->lifted, TERM_MAKE(n->arena, PRIM_EQUAL, meta, node));
  return (Result){meta, STATE_PLAIN};
}

static Result mixed(Normaliser *n, Term node, Result *children, size_t depth) {
  const Production *production = production_of(n, node);
  for (size_t i = 0; i < term_arity(node); i++) {
    const Shape *shape = production ? shape_of_argument(n->system, production, i) : &shape_any;
    if (children[i].state == STATE_PLAIN && term_is_node(children[i].term) &&
        term_ctor(children[i].term) != CTOR_NIL)
      children[i].term = stock_quote(n->arena, (Value){children[i].term, shape});
  }
  node = rebuild(n, node, children);
  if (n->symbols && depth > LIFT_DEPTH && production &&
      !production_is_formula(n->system->signature, production))
    return lift(n, production, node);
  return (Result){node, STATE_MIXED};
}

static Result finish_node(Normaliser *n, Term node, Result *children, size_t depth) {
  const Production *production = production_of(n, node);
  size_t arity = term_arity(node);
  bool plain = true;
  for (size_t i = 0; i < arity; i++)
    plain &= children[i].state != STATE_MIXED;
  CollectionKind kind = production && role_is_collection(production->role)
                            ? signature_sort(n->system->signature, production->sort)->collection
                            : COLLECTION_NONE;
  if (plain && kind == COLLECTION_LIST && extend_rope(n, production, children))
    return (Result){rebuild(n, node, children), STATE_ROPE};
  Term args[TERM_MAX_ARITY];
  for (size_t i = 0; i < arity; i++) {
    if (children[i].state == STATE_ROPE)
      children[i] = (Result){flatten(n, children[i].term), STATE_PLAIN};
    args[i] = children[i].term;
  }
  Term tree = plain && kind > COLLECTION_LIST ? build_tree(n, production, kind, args) : 0;
  if (tree)
    return (Result){tree, STATE_PLAIN};
  if (plain && (production ? production_constructs(production) : term_ctor(node) != PRIM_EQUAL))
    return (Result){rebuild(n, node, children), STATE_PLAIN};
  return mixed(n, node, children, depth);
}

Normal normalise(Normaliser *n, Term t) {
  VEC(Frame) frames = {0};
  VEC(Result) results = {0};
  VEC_RESERVE(results, 1);
  VEC_PUSH(frames, (Frame){t, 0});
  while (frames.count) {
    Frame *frame = &VEC_LAST(frames);
    Term node = frame->node;
    if (term_ctor(node) != CTOR_STOCK && frame->next < term_arity(node)) {
      Term child = term_arg(node, frame->next++);
      VEC_PUSH(frames, (Frame){child, 0});
      continue;
    }
    frames.count--;
    Result result = {node, term_ctor(node) == CTOR_STOCK ? STATE_MIXED : STATE_PLAIN};
    if (term_is_node(node) && term_ctor(node) != CTOR_STOCK) {
      results.count -= term_arity(node);
      result = finish_node(n, node, results.items + results.count, frames.count);
    }
    VEC_PUSH(results, result);
  }
  Result result = results.items[0];
  VEC_FREE(frames);
  VEC_FREE(results);
  return (Normal){result.state == STATE_ROPE ? flatten(n, result.term) : result.term,
                  result.state != STATE_MIXED};
}
