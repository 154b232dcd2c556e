#include "semantics/verify/binders.h"

#include "checker/term/binder.h"

/* Recurses on a rule's pattern. */
static void mark_binders(const Signature *signature, Term pattern, bool *bound) {
  const Production *production = signature_production(signature, term_ctor(pattern));
  for (size_t i = 0; production && i < production->binds.count; i++) {
    const NameSources *sources = &production->binds.items[i].names;
    for (size_t j = 0; j < sources->count; j++)
      if (term_is_meta(term_arg(pattern, sources->items[j].arg)))
        bound[term_meta_index(term_arg(pattern, sources->items[j].arg))] = true;
  }
  for (size_t i = 0; !term_is_ground(pattern) && i < term_arity(pattern); i++)
    mark_binders(signature, term_arg(pattern, i), bound);
}

static Terms new_names(Arena *arena, const Signature *signature, const Claim *claim, SortId sort) {
  Terms all = {0}, names = {0};
  binder_free_names(signature, term_resolve(arena, claim->formula), sort, &all);
  size_t old = all.count;
  for (size_t i = 0; i < claim->premises.count; i++)
    binder_free_names(signature, term_resolve(arena, claim->premises.items[i]->formula), sort,
                      &all);
  for (size_t i = old; i < all.count; i++)
    ARENA_PUSH(arena, names, all.items[i]);
  VEC_FREE(all);
  return names;
}

OpenedBinders binders_opened(Arena *arena, const Signature *signature, const Rule *rule,
                             const Claim *claim) {
  const Clause *clause = rule->clause;
  bool bound[TERM_MAX_ARITY] = {0};
  mark_binders(signature, clause->head, bound);
  for (size_t i = 0; i < clause->goals.count; i++)
    if (term_ctor(clause->goals.items[i].term) == PRIM_REBIND)
      mark_binders(signature, term_arg(clause->goals.items[i].term, 0), bound);
  OpenedBinders binders = {0};
  for (size_t i = 0; i < clause->metas.count; i++) {
    const ClauseMeta *meta = &clause->metas.items[i];
    if (!bound[i] || !meta->sort || meta->list)
      continue;
    Terms names = new_names(arena, signature, claim, meta->sort);
    if (names.count)
      ARENA_PUSH(arena, binders, (OpenedBinder){i, names, 0});
  }
  return binders;
}

bool binders_next(OpenedBinders *binders) {
  for (size_t i = 0; i < binders->count; i++) {
    OpenedBinder *binder = &binders->items[i];
    binder->chosen = (binder->chosen + 1) % (binder->names.count + 1);
    if (binder->chosen)
      return true;
  }
  return false;
}
