#include "semantics/verify/sorted.h"

#include "checker/term/binder.h"
#include "checker/term/collection.h"

/* How many productions that leave no node are looked through. */
enum { MOST_INJECTIONS = 6 };

static bool is_entry(const Sorter *sorter, CollectionKind kind, Term key, Term entry) {
  if (kind == COLLECTION_MULTISET)
    return term_is_small(entry) && term_small_value(entry) > 0;
  return binder_equal(sorter->signature, key, collection_key(entry, kind));
}

static bool is_collection(Sorter *sorter, CollectionKind kind, Term t) {
  if (kind == COLLECTION_LIST) {
    for (; term_ctor(t) == CTOR_CONS && wordmap_get(&sorter->passed, t) != kind; t = term_arg(t, 1))
      wordmap_put(&sorter->passed, t, kind);
    return term_ctor(t) == CTOR_CONS || term_ctor(t) == CTOR_NIL || term_is_variable(t);
  }
  Terms pending = {0};
  bool good = collection_is(t);
  VEC_PUSH(pending, t);
  while (good && pending.count) {
    Term tree = VEC_POP(pending);
    if (collection_is_empty(tree) || wordmap_get(&sorter->passed, tree) == kind)
      continue;
    good = is_entry(sorter, kind, term_arg(tree, TREE_KEY), term_arg(tree, TREE_ENTRY));
    wordmap_put(&sorter->passed, tree, kind);
    VEC_PUSH(pending, term_arg(tree, TREE_LEFT));
    VEC_PUSH(pending, term_arg(tree, TREE_RIGHT));
  }
  VEC_FREE(pending);
  return good;
}

static bool has_sort(Sorter *sorter, SortId id, Term t, int injections) {
  const Signature *signature = sorter->signature;
  const Sort *sort = signature_sort(signature, signature_sort(signature, id)->top);
  const Production *own = signature_production(signature, term_ctor(t));
  if (term_is_variable(t) || (own && signature_sort(signature, own->sort)->top == sort->id))
    return true;
  if (sort->kind != SORT_NONTERMINAL)
    return term_is_name(t) ? !term_name_sort(t) || term_name_sort(t) == sort->id
                           : term_is_integer(t);
  if (sort->collection && !own && is_collection(sorter, sort->collection, t))
    return true;
  for (size_t i = 0; injections && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production->arith && term_is_integer(t))
      return true;
    const Element *inner =
        production->role == ROLE_IDENTITY ? production_argument(production, 0) : NULL;
    if (inner && inner->sort != sort->id &&
        (inner->kind == ELEMENT_LIST ? sorter_fits(sorter, inner, t)
                                     : has_sort(sorter, inner->sort, t, injections - 1)))
      return true;
  }
  return false;
}

static bool is_item(Sorter *sorter, const Element *list, Term item) {
  size_t parts = 0;
  for (size_t i = 0; i < list->unit.count; i++)
    parts += list->unit.items[i].kind != ELEMENT_TERMINAL;
  if (term_is_variable(item))
    return true;
  if (parts != 1 && (term_ctor(item) != CTOR_TUPLE || term_arity(item) != parts))
    return false;
  for (size_t i = 0; i < list->unit.count; i++) {
    const Element *part = &list->unit.items[i];
    if (part->kind != ELEMENT_TERMINAL &&
        !sorter_fits(sorter, part, parts == 1 ? item : term_arg(item, part->arg)))
      return false;
  }
  return true;
}

bool sorter_fits(Sorter *sorter, const Element *place, Term t) {
  if (place->kind != ELEMENT_LIST)
    return has_sort(sorter, place->sort, t, MOST_INJECTIONS);
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1)) {
    if (wordmap_get(&sorter->passed, t) == (uintptr_t)place)
      return true;
    if (!is_item(sorter, place, term_arg(t, 0)))
      return false;
    wordmap_put(&sorter->passed, t, (uintptr_t)place);
  }
  return term_ctor(t) == CTOR_NIL || term_is_variable(t);
}

bool sorter_is_formula(Sorter *sorter, Term t) {
  const Production *own = signature_production(sorter->signature, term_ctor(t));
  return own &&
         (own->judgement || has_sort(sorter, sorter->signature->formula, t, MOST_INJECTIONS));
}

void sorter_free(Sorter *sorter) {
  wordmap_free(&sorter->passed);
}
