#include "checker/parse/same.h"

static const Production *production_of(const Signature *signature, Term t) {
  return signature_production(signature, term_ctor(t));
}

/* Rules are parsed before parentheses are known to be identities. */
static Term strip(const Signature *signature, Term t) {
  for (const Production *p; (p = production_of(signature, t)) && p->arity == 1; t = term_arg(t, 0))
    if (p->role != ROLE_IDENTITY && !production_is_parentheses(signature, p))
      break;
  return t;
}

/* A rule keeps its sugar. */
static Term expand(const Builder *builder, Term t) {
  const Signature *signature = builder->grammar->signature;
  const Production *production = production_of(signature, t = strip(signature, t));
  return production && production->role == ROLE_SUGAR && production->expansion
             ? term_instantiate(builder->request->arena, production->expansion, term_node(t)->args)
             : t;
}

/* `{}`, be it a tuple or a record. */
static bool is_hollow(Term t) {
  return term_ctor(t) >= CTOR_FIRST_PRODUCTION && term_arity(t) == 1 &&
         term_ctor(term_arg(t, 0)) == CTOR_NIL;
}

static bool is_collection(const Signature *signature, Term t) {
  const Production *production = production_of(signature, t);
  return production && production->role >= ROLE_EMPTY;
}

/* The parts of entries, and the collections that are not spelt out, in order. */
static void flatten(const Signature *signature, Term collection, Terms *out) {
  SortId sort = production_of(signature, collection)->sort;
  Terms work = {0};
  VEC_PUSH(work, collection);
  while (work.count) {
    Term t = strip(signature, VEC_POP(work));
    Ctor ctor = term_ctor(t);
    if (ctor != CTOR_CONS && ctor != CTOR_NIL && ctor != CTOR_TUPLE &&
        !(is_collection(signature, t) && production_of(signature, t)->sort == sort)) {
      VEC_PUSH(*out, t);
      continue;
    }
    for (size_t i = term_arity(t); i--;)
      VEC_PUSH(work, term_arg(t, i));
  }
  VEC_FREE(work);
}

static bool same_symbol(const Builder *builder, Term a, Term b) {
  const Signature *signature = builder->grammar->signature;
  const Symbol *x = &builder->symbols.symbols.items[term_meta_index(a)];
  const Symbol *y = &builder->symbols.symbols.items[term_meta_index(b)];
  return x->text == y->text && x->sort && y->sort &&
         signature_sort(signature, x->sort)->top == signature_sort(signature, y->sort)->top;
}

bool same_reading(const Builder *builder, Term a, Term b) {
  const Signature *signature = builder->grammar->signature;
  Terms left = {0}, right = {0};
  VEC_PUSH(left, a);
  VEC_PUSH(right, b);
  bool same = true;
  while (same && left.count) {
    a = expand(builder, VEC_POP(left));
    b = expand(builder, VEC_POP(right));
    if (a == b || (!builder->grammar->symbolic && is_hollow(a) && is_hollow(b)))
      continue;
    if (is_collection(signature, a) || is_collection(signature, b)) {
      is_collection(signature, a) ? flatten(signature, a, &left) : VEC_PUSH(left, a);
      is_collection(signature, b) ? flatten(signature, b, &right) : VEC_PUSH(right, b);
      same = left.count == right.count;
    } else if (term_is_meta(a) && term_is_meta(b)) {
      same = same_symbol(builder, a, b);
    } else if (!term_arity(a)) {
      same = term_identical(a, b);
    } else {
      same = term_ctor(a) == term_ctor(b) && term_arity(a) == term_arity(b);
      for (size_t i = 0; same && i < term_arity(a); i++) {
        VEC_PUSH(left, term_arg(a, i));
        VEC_PUSH(right, term_arg(b, i));
      }
    }
  }
  VEC_FREE(left);
  VEC_FREE(right);
  return same;
}
