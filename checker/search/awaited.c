#include "checker/search/awaited.h"

#include "checker/term/binder.h"

/* As `t'` does in `t --> t'`. */
static bool repeats_a_sort(const Production *form, size_t arg) {
  for (size_t i = 0; i < arg; i++)
    if (production_argument(form, i) && production_argument(form, arg) &&
        production_argument(form, i)->sort == production_argument(form, arg)->sort)
      return true;
  return false;
}

void awaited_add(Store *store, Term pattern, const Term *values) {
  const Signature *signature = store->world.signature;
  const Production *form = signature_production(signature, term_ctor(pattern));
  Terms names = {0};
  Term call = 0;
  for (size_t i = 0; form->sort && i < form->arity; i++) {
    Term arg = term_arg(pattern, i);
    if ((term_is_meta(arg) && !values[term_meta_index(arg)]) || !repeats_a_sort(form, i))
      continue;
    call = call ? call : term_instantiate(&store->heap, pattern, values);
    binder_free_names(signature, term_arg(call, i), 0, &names);
  }
  while (names.count) {
    Term name = VEC_POP(names);
    bool given = false;
    for (size_t i = 0; i < form->arity && !given; i++)
      given = !repeats_a_sort(form, i) && binder_is_free(signature, name, term_arg(call, i));
    if (!given)
      VEC_PUSH(store->awaited, name);
  }
  VEC_FREE(names);
}
