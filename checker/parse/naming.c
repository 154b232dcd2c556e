#include "checker/parse/naming.h"

#include <string.h>

bool naming_disagrees(Builder *builder, SortId sort, const char *text, size_t length) {
  Name name = name_intern(text, length);
  uint64_t before = wordmap_get(&builder->name_sorts, name);
  if (before != sort)
    wordmap_put(&builder->name_sorts, name, before ? NAME_CONTESTED : sort);
  uint64_t bound = wordmap_get(&builder->bound_sorts, name);
  return bound && bound != NAME_CONTESTED && bound != sort;
}

/* A binder, or the name before a colon, as in a context. */
static bool declares(const Production *production, size_t arg) {
  for (size_t b = 0; b < production->binds.count; b++)
    for (size_t n = 0; n < production->binds.items[b].names.count; n++)
      if (production->binds.items[b].names.items[n].arg == arg)
        return true;
  const Element *element = production_argument(production, arg);
  return production->role != ROLE_JUDGEMENT && element &&
         element + 1 < production->elements.items + production->elements.count &&
         element[1].kind == ELEMENT_TERMINAL && strcmp(element[1].text, ":") == 0;
}

static void note_name(Builder *builder, const Production *parent, size_t arg, Term name,
                      Terms *uses) {
  Name word = term_name_value(name);
  if (wordmap_get(&builder->name_sorts, word) != NAME_CONTESTED)
    return;
  if (!parent || !declares(parent, arg)) {
    VEC_PUSH(*uses, name);
    return;
  }
  uint64_t before = wordmap_get(&builder->bound_sorts, word), sort = term_name_sort(name);
  wordmap_put(&builder->bound_sorts, word, before && before != sort ? NAME_CONTESTED : sort);
}

bool naming_learn(Builder *builder, Term term, bool ambiguous) {
  if (!builder->name_sorts.count || builder->bound_sorts.count)
    return false;
  Terms work = {0}, uses = {0};
  /* Sugar can repeat an argument, so the term may be far larger as a tree than its text is. */
  size_t steps = 8 * (size_t)(builder->request->text.end - builder->request->text.start);
  for (VEC_PUSH(work, term); work.count && steps; steps--) {
    Term t = VEC_POP(work);
    for (size_t i = 0; i < term_arity(t); i++) {
      if (term_is_name(term_arg(t, i)))
        note_name(builder, signature_production(builder->grammar->signature, term_ctor(t)), i,
                  term_arg(t, i), &uses);
      else
        VEC_PUSH(work, term_arg(t, i));
    }
  }
  bool better = false;
  for (size_t i = 0; i < uses.count; i++) {
    uint64_t bound = wordmap_get(&builder->bound_sorts, term_name_value(uses.items[i]));
    better |=
        bound && bound != NAME_CONTESTED && (ambiguous || bound != term_name_sort(uses.items[i]));
  }
  VEC_FREE(work);
  VEC_FREE(uses);
  return better;
}
