/* Tells that two terms cannot be unified, without binding their variables. */
#include "checker/term/binder.h"
#include "checker/term/primitive.h"

typedef struct Trial {
  const Signature *signature;
  WordMap values; /* of the variables; never cyclic */
  Terms pairs;
} Trial;

static Term value_of(const Trial *trial, Term t) {
  t = term_deref(t);
  while (term_is_variable(t) && wordmap_get(&trial->values, t))
    t = wordmap_get(&trial->values, t);
  return t;
}

static bool occurs(const Trial *trial, Term variable, Term t) {
  Terms leaves = {0};
  bool found = false;
  term_leaves(t, &leaves);
  for (size_t i = 0; i < leaves.count && !found; i++) {
    Term value = wordmap_get(&trial->values, leaves.items[i]);
    found = leaves.items[i] == variable;
    if (value)
      term_leaves(value, &leaves);
  }
  VEC_FREE(leaves);
  return found;
}

static bool same_binders(const Signature *signature, Term a, Term b) {
  Terms x = {0}, y = {0};
  bool same = binder_bound_names(signature, a, &x) && binder_bound_names(signature, b, &y) &&
              x.count == y.count;
  for (size_t i = 0; same && i < x.count; i++)
    same = x.items[i] == y.items[i];
  VEC_FREE(x);
  VEC_FREE(y);
  return same;
}

/* Below binders of different names only the constructors are compared. */
static bool outlines_clash(Term a, Term b) {
  Terms pairs = {0};
  bool clash = false;
  VEC_PUSH(pairs, a);
  VEC_PUSH(pairs, b);
  while (pairs.count && !clash) {
    b = VEC_POP(pairs);
    a = VEC_POP(pairs);
    if (a == b || !term_is_node(a) || !term_is_node(b))
      continue;
    clash = term_ctor(a) != term_ctor(b) || term_arity(a) != term_arity(b);
    for (size_t i = 0; !clash && term_ctor(a) != CTOR_TREE && i < term_arity(a); i++) {
      VEC_PUSH(pairs, term_arg(a, i));
      VEC_PUSH(pairs, term_arg(b, i));
    }
  }
  VEC_FREE(pairs);
  return clash;
}

static bool clashes(Trial *trial, Term a, Term b) {
  if (a == b)
    return false;
  if (term_is_variable(a) || term_is_variable(b)) {
    Term variable = term_is_variable(a) ? a : b, value = term_is_variable(a) ? b : a;
    if (occurs(trial, variable, value))
      return true;
    wordmap_put(&trial->values, variable, value);
    return false;
  }
  if (term_is_ground(a) && term_is_ground(b))
    return !binder_equal(trial->signature, a, b);
  if (term_ctor(a) != term_ctor(b) || term_arity(a) != term_arity(b))
    return true;
  if (binder_binds(trial->signature, term_ctor(a)) && !same_binders(trial->signature, a, b))
    return outlines_clash(a, b);
  for (size_t i = term_arity(a); i-- > 0;) {
    VEC_PUSH(trial->pairs, term_arg(a, i));
    VEC_PUSH(trial->pairs, term_arg(b, i));
  }
  return false;
}

bool primitive_apart(const Signature *signature, Term a, Term b) {
  Trial trial = {.signature = signature};
  bool apart = clashes(&trial, term_deref(a), term_deref(b));
  while (!apart && trial.pairs.count) {
    b = value_of(&trial, VEC_POP(trial.pairs));
    a = value_of(&trial, VEC_POP(trial.pairs));
    apart = clashes(&trial, a, b);
  }
  VEC_FREE(trial.pairs);
  wordmap_free(&trial.values);
  return apart;
}
