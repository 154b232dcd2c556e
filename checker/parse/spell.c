#include "checker/parse/spell.h"

#include "checker/term/collection.h"

#include <string.h>

Term spell_elision(Arena *arena) {
  return term_make(arena, CTOR_GROUP, 0, NULL);
}

typedef struct Spelt {
  const Signature *signature;
  Arena *arena;
  const Sort *sort;
  Terms items;
  Term rest; /* what follows the items: an unknown list, an elision, or 0 */
} Spelt;

static void take_list(Spelt *spelt, Term t, size_t most) {
  for (; term_ctor(t) == CTOR_CONS && spelt->items.count < most; t = term_arg(t, 1))
    VEC_PUSH(spelt->items, term_arg(t, 0));
  if (term_ctor(t) != CTOR_NIL)
    spelt->rest = term_ctor(t) == CTOR_CONS ? spell_elision(spelt->arena) : t;
}

/* With no sort to go by, an entry that is a count marks a multiset. */
static size_t copies(const Spelt *spelt, Term node) {
  Term key = term_arg(node, TREE_KEY), entry = term_arg(node, TREE_ENTRY);
  bool counted = spelt->sort ? spelt->sort->collection == COLLECTION_MULTISET : key != entry;
  return counted && term_is_small(entry) ? (size_t)term_small_value(entry) : 0;
}

static void take_tree(Spelt *spelt, Term t, size_t most) {
  Terms above = {0};
  while (!spelt->rest) {
    for (; term_ctor(t) == CTOR_TREE; t = term_arg(t, TREE_LEFT))
      VEC_PUSH(above, t);
    if (!above.count)
      break;
    t = VEC_POP(above);
    size_t count = copies(spelt, t);
    for (size_t i = 0; i < (count ? count : 1) && !spelt->rest; i++) {
      if (spelt->items.count == most)
        spelt->rest = spell_elision(spelt->arena);
      else
        VEC_PUSH(spelt->items, term_arg(t, count ? TREE_KEY : TREE_ENTRY));
    }
    t = term_arg(t, TREE_RIGHT);
  }
  VEC_FREE(above);
}

static bool is_own(const Spelt *spelt, const Element *e) {
  return e && e->kind == ELEMENT_SORT &&
         signature_sort(spelt->signature, e->sort)->top == spelt->sort->top;
}

static bool fits(const Signature *signature, Term t, const Element *e) {
  const Production *production = signature_production(signature, term_ctor(t));
  if (e->kind == ELEMENT_LIST)
    return !production && !term_is_name(t) && !term_is_integer(t);
  const Sort *sort = signature_sort(signature, e->sort);
  if (term_is_integer(t))
    return sort->kind != SORT_NONTERMINAL;
  SortId own = production ? production->sort : term_is_name(t) ? term_name_sort(t) : 0;
  return !own || signature_sort(signature, own)->top == sort->top;
}

/* A node of a ROLE_SINGLE production, or with `rest` of one that adds; 0 if the item does not fit.
 */
static Term with_entry(const Spelt *spelt, const Production *production, Term item, Term rest) {
  Term args[TERM_MAX_ARITY];
  size_t parts = production->arity - (rest != 0), part = 0;
  if (parts != 1 && (term_ctor(item) != CTOR_TUPLE || term_arity(item) != parts))
    return 0;
  for (size_t i = 0; i < production->arity; i++) {
    const Element *e = production_argument(production, i);
    if (rest && is_own(spelt, e)) {
      args[i] = rest;
      rest = 0;
      continue;
    }
    if (part == parts)
      return 0;
    args[i] = parts == 1 ? item : term_arg(item, part);
    part++;
    if (parts == 1 && e->kind == ELEMENT_LIST && production->role != ROLE_SINGLE)
      args[i] = term_cons(spelt->arena, item, term_nil());
    else if (!fits(spelt->signature, args[i], e))
      return 0;
  }
  return term_make(spelt->arena, production->id, production->arity, args);
}

static const Production *with_role(const Spelt *spelt, Role role) {
  for (size_t i = 0; i < spelt->sort->productions.count; i++)
    if (spelt->sort->productions.items[i]->role == role)
      return spelt->sort->productions.items[i];
  return NULL;
}

static bool rest_is_last(const Spelt *spelt, const Production *production) {
  return !is_own(spelt, production_argument(production, 0));
}

static Term try_role(const Spelt *spelt, Role role, Term item, Term rest, bool leftward) {
  Term node = 0;
  for (size_t i = 0; !node && i < spelt->sort->productions.count; i++) {
    const Production *production = spelt->sort->productions.items[i];
    if (production->role == role && (!rest || rest_is_last(spelt, production) == leftward))
      node = with_entry(spelt, production, item, rest);
  }
  return node;
}

static const Production *merger(const Spelt *spelt) {
  const Production *production = with_role(spelt, ROLE_UNION);
  return production ? production : with_role(spelt, ROLE_JOIN);
}

static Term merge(const Spelt *spelt, const Term *parts, size_t count) {
  const Production *production = merger(spelt);
  if (count == 1 || !production)
    return count == 1 ? parts[0] : 0;
  if (production->arity == 1)
    return TERM_MAKE(spelt->arena, production->id, term_list(spelt->arena, parts, count));
  Term all = parts[0];
  for (size_t i = 1; i < count; i++)
    all = TERM_MAKE(spelt->arena, production->id, all, parts[i]);
  return production->arity == 2 ? all : 0;
}

static Term as_empty(const Spelt *spelt) {
  const Production *empty = with_role(spelt, ROLE_EMPTY), *list = with_role(spelt, ROLE_LITERAL);
  if (empty && !empty->arity)
    return term_make(spelt->arena, empty->id, 0, NULL);
  list = list ? list : merger(spelt);
  return list && list->arity == 1 ? TERM_MAKE(spelt->arena, list->id, term_nil()) : 0;
}

static Term as_literal(const Spelt *spelt) {
  const Production *literal = with_role(spelt, ROLE_LITERAL);
  if (!literal || literal->arity != 1 ||
      (!spelt->rest && spelt->items.count < production_argument(literal, 0)->least))
    return 0;
  Term list = spelt->rest ? spelt->rest : term_nil();
  for (size_t i = spelt->items.count; i--;)
    list = term_cons(spelt->arena, spelt->items.items[i], list);
  return TERM_MAKE(spelt->arena, literal->id, list);
}

static Term as_chain(const Spelt *spelt, bool leftward) {
  size_t count = spelt->items.count;
  bool elided = spelt->rest && spell_is_elision(spelt->rest);
  if (spelt->rest && !leftward && !elided)
    return 0;
  Term chain = spelt->rest ? spelt->rest : as_empty(spelt);
  const Production *empty = with_role(spelt, ROLE_EMPTY);
  bool bare = !spelt->rest && (!empty || !empty->elements.count);
  for (size_t i = 0; i < count; i++) {
    Term item = spelt->items.items[leftward ? count - 1 - i : i];
    Term next = !i && bare ? try_role(spelt, ROLE_SINGLE, item, 0, leftward) : 0;
    if (!next && chain)
      next = try_role(spelt, ROLE_ADD, item, chain, leftward);
    if (!next && chain)
      next = try_role(spelt, ROLE_UPDATE, item, chain, leftward);
    if (!next)
      return 0;
    chain = next;
  }
  return chain;
}

static Term as_merger(const Spelt *spelt) {
  Terms parts = {0};
  Term part = 1, empty = as_empty(spelt);
  for (size_t i = 0; part && i < spelt->items.count; i++) {
    part = try_role(spelt, ROLE_SINGLE, spelt->items.items[i], 0, false);
    if (!part && empty)
      part = try_role(spelt, ROLE_ADD, spelt->items.items[i], empty, false);
    VEC_PUSH(parts, part);
  }
  if (spelt->rest)
    VEC_PUSH(parts, spelt->rest);
  Term all = part ? merge(spelt, parts.items, parts.count) : 0;
  VEC_FREE(parts);
  return all;
}

static Term with_productions(const Spelt *spelt) {
  if (!spelt->items.count)
    return as_empty(spelt);
  Term t = as_literal(spelt);
  t = t ? t : as_chain(spelt, false);
  t = t ? t : as_chain(spelt, true);
  return t ? t : as_merger(spelt);
}

Term spell_collection(const Signature *signature, Arena *arena, Term t, SortId sort, size_t most) {
  Ctor ctor = term_ctor(t);
  bool list = ctor == CTOR_CONS || ctor == CTOR_NIL;
  if (!list && !collection_is(t))
    return t;
  Spelt spelt = {signature, arena, signature_sort(signature, sort), {0}, 0};
  if (spelt.sort && !spelt.sort->collection)
    spelt.sort = signature_sort(signature, spelt.sort->top);
  if (spelt.sort && !spelt.sort->collection)
    spelt.sort = NULL;
  if (list && !spelt.sort)
    return t;
  (list ? take_list : take_tree)(&spelt, t, most ? most : 1);
  Term written = spelt.sort ? with_productions(&spelt) : 0;
  if (!written && !list) {
    if (spelt.rest)
      VEC_PUSH(spelt.items, spelt.rest);
    written = TERM_MAKE(arena, CTOR_TREE, term_list(arena, spelt.items.items, spelt.items.count));
  }
  VEC_FREE(spelt.items);
  return written ? written : t;
}

Term spell_nothing(const Signature *signature, Arena *arena, SortId sort) {
  Spelt spelt = {signature, arena, signature_sort(signature, sort), {0}, 0};
  const Production *literal = sort ? with_role(&spelt, ROLE_LITERAL) : NULL;
  const Production *empty = sort ? with_role(&spelt, ROLE_EMPTY) : NULL;
  if (!literal || literal->elements.count != 1 || literal->elements.items[0].least ||
      (empty && !empty->meta))
    return 0;
  return TERM_MAKE(arena, literal->id, term_nil());
}

/* As deep as the pattern, which is one line of a .hence file. */
static bool match(const Signature *signature, Term pattern, Term t, Term *args) {
  if (term_is_meta(pattern)) {
    Term *arg = &args[term_meta_index(pattern)];
    return *arg ? term_identical(*arg, t) : (*arg = t) != 0;
  }
  const Production *production = signature_production(signature, term_ctor(pattern));
  if (production && (term_ctor(t) == CTOR_EMPTY || term_ctor(t) == CTOR_NIL))
    return production->role == ROLE_EMPTY ||
           (production->role == ROLE_LITERAL && term_ctor(term_arg(pattern, 0)) == CTOR_NIL);
  if (!term_arity(pattern))
    return term_identical(pattern, t);
  bool same = term_ctor(pattern) == term_ctor(t) && term_arity(pattern) == term_arity(t);
  for (size_t i = 0; same && i < term_arity(t); i++)
    same = match(signature, term_arg(pattern, i), term_arg(t, i), args);
  return same;
}

Term spell_sugar(const Notations *notations, Arena *arena, Term t) {
  const Notation *notation = notation_of(notations, term_ctor(t));
  for (size_t i = 0; notation && i < notation->sugars.count; i++) {
    const Production *sugar = notation->sugars.items[i];
    Term args[TERM_MAX_ARITY];
    memset(args, 0, sugar->arity * sizeof(Term));
    if (match(notations->grammar->signature, sugar->expansion, t, args))
      return term_make(arena, sugar->id, sugar->arity, args);
  }
  return t;
}
