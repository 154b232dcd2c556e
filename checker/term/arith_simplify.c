/* Normal forms, said again in a grammar's own productions. */
#include "checker/term/arith_translate.h"

#include "solver/normal.h"
#include "solver/polynomial.h"

#include <string.h>

/* How deeply atoms may nest, as in 2^(2^n), and wrappers, as in nexp ::= atom ::= name. */
enum { MAX_NESTING = 64, MAX_WRAPPERS = 3 };

/* Each function here gives 0 for what the sort cannot say, and passes 0 on. */
typedef struct Builder {
  const Translation *translation;
  Arena *arena;
  const Sort *sort; /* NULL for the bare operators */
} Builder;

static const Sort *sort_of(const Builder *b, SortId id) {
  return signature_sort(b->translation->signature, id);
}

static bool belongs(const Builder *b, Term t, SortId place, const Sort *sort) {
  const Signature *signature = b->translation->signature;
  if (term_is_integer(t))
    return sort->numeric;
  if (term_is_name(t))
    place = term_name_sort(t);
  else if (term_ctor(t) >= CTOR_FIRST_PRODUCTION)
    place = signature_production(signature, term_ctor(t))->sort;
  return !place || signature_within(signature, place, sort->id) ||
         signature_within(signature, sort->id, place);
}

static Term wrap(const Builder *b, Term t, SortId place, const Sort *sort, int depth) {
  if (!sort || belongs(b, t, place, sort))
    return t;
  for (size_t i = 0; depth < MAX_WRAPPERS && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    const Element *element = production->arity == 1 ? production_argument(production, 0) : NULL;
    if (!element || element->kind != ELEMENT_SORT || production->role != ROLE_CONSTRUCTOR ||
        sort_of(b, production->sort)->top != sort->top ||
        signature_production(b->translation->signature, production->builds)->arith != ARITH_SAME)
      continue;
    Term inner = wrap(b, t, place, sort_of(b, element->sort), depth + 1);
    if (inner)
      return TERM_MAKE(b->arena, production->builds, inner);
  }
  return 0;
}

static bool takes_own_sort(const Builder *b, const Production *production, bool list) {
  for (size_t i = 0; i < production->arity; i++) {
    const Element *element = production_argument(production, i);
    if ((element->kind == ELEMENT_LIST) != list)
      return false;
    if (list && element->unit.count == 1)
      element = &element->unit.items[0];
    if (element->kind != ELEMENT_SORT || sort_of(b, element->sort)->top != b->sort->top)
      return false;
  }
  return true;
}

/* The constructor that takes `count` operands, or a list of them. */
static Ctor constructor(const Builder *b, Ctor op, size_t count, bool list) {
  if (!b->sort)
    return list ? 0 : op;
  for (size_t i = 0; i < b->sort->productions.count; i++) {
    const Production *own = b->sort->productions.items[i];
    if (own->role == ROLE_CONSTRUCTOR && own->arity == (list ? 1 : count) &&
        signature_production(b->translation->signature, own->builds)->arith == op &&
        takes_own_sort(b, own, list))
      return own->builds;
  }
  return 0;
}

static Term apply(const Builder *b, Ctor op, const Term *operands, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!operands[i])
      return 0;
  Ctor plain = constructor(b, op, count, false);
  if (plain)
    return term_make(b->arena, plain, count, operands);
  Ctor listed = count > 1 ? constructor(b, op, count, true) : 0;
  return listed ? TERM_MAKE(b->arena, listed, term_list(b->arena, operands, count)) : 0;
}

static Term apply_two(const Builder *b, Ctor op, Term x, Term y) {
  return apply(b, op, (Term[]){x, y}, 2);
}

/* Of one operand or more, grouped to the left. */
static Term apply_all(const Builder *b, Ctor op, const Term *operands, size_t count) {
  if (count > 1 && !constructor(b, op, 2, false))
    return apply(b, op, operands, count);
  Term result = operands[0];
  for (size_t i = 1; i < count; i++)
    result = apply_two(b, op, result, operands[i]);
  return result;
}

static Term number(const Builder *b, mpz_srcptr value) {
  Term numeral = wrap(b, arith_integer(b->arena, value), 0, b->sort, 0);
  if (numeral || mpz_sgn(value) < 0 || mpz_cmp_ui(value, 1) > 0)
    return numeral;
  return apply(b, mpz_sgn(value) ? ARITH_ONE : ARITH_ZERO, NULL, 0);
}

static int rank(Term t) {
  return term_is_integer(t) ? 0 : term_is_name(t) ? 1 : term_is_node(t) ? 2 : 3;
}

static int compare_roots(Term a, Term b) {
  if (rank(a) != rank(b) || rank(a) == 3)
    return rank(a) - rank(b);
  if (term_is_integer(a))
    return arith_compare(a, b);
  if (term_is_name(a)) {
    int order = strcmp(name_text(term_name_value(a)), name_text(term_name_value(b)));
    return order ? order : term_name_sort(a) - term_name_sort(b);
  }
  return term_ctor(a) != term_ctor(b) ? term_ctor(a) - term_ctor(b)
                                      : (int)term_arity(a) - (int)term_arity(b);
}

/* An order that depends on the terms alone, so that equal polynomials are written alike. */
static int compare_terms(Term a, Term b) {
  Terms pairs = {0};
  int order = compare_roots(a, b);
  while (!order) {
    for (size_t i = a == b ? 0 : term_arity(a); i-- > 0;) {
      VEC_PUSH(pairs, term_arg(b, i));
      VEC_PUSH(pairs, term_arg(a, i));
    }
    if (!pairs.count)
      break;
    a = VEC_POP(pairs);
    b = VEC_POP(pairs);
    order = compare_roots(a, b);
  }
  VEC_FREE(pairs);
  return order;
}

typedef struct Part {
  Term term;
  mpz_srcptr coefficient;
} Part;
typedef VEC(Part) Parts;

static bool insert(Parts *parts, Part part) {
  if (!part.term)
    return false;
  VEC_PUSH(*parts, part);
  size_t at = parts->count - 1;
  for (; at > 0 && compare_terms(parts->items[at - 1].term, part.term) > 0; at--)
    parts->items[at] = parts->items[at - 1];
  parts->items[at] = part;
  return true;
}

static Term polynomial(const Builder *b, Expr normal, int depth);
static Term monomial(const Builder *b, Expr e, int depth);

static Term commutative(const Builder *b, Ctor op, Expr e, int depth) {
  const ExprPool *pool = b->translation->pool;
  Parts parts = {0};
  Terms operands = {0};
  bool said = true;
  for (size_t i = 0; said && i < expr_count(pool, e); i++)
    said = insert(&parts, (Part){polynomial(b, expr_operand(pool, e, i), depth + 1), NULL});
  for (size_t i = 0; i < parts.count; i++)
    VEC_PUSH(operands, parts.items[i].term);
  Term result = said && operands.count ? apply_all(b, op, operands.items, operands.count) : 0;
  VEC_FREE(parts);
  VEC_FREE(operands);
  return result;
}

static Term monomial(const Builder *b, Expr e, int depth) {
  const ExprPool *pool = b->translation->pool;
  ExprOp op = expr_op(pool, e);
  if (op == EXPR_VARIABLE) {
    const Leaf *leaf = &b->translation->leaves.items[expr_index(pool, e)];
    return wrap(b, leaf->term, leaf->sort, b->sort, 0);
  }
  if (op == EXPR_MUL || op == EXPR_MIN || op == EXPR_MAX)
    return commutative(b,
                       op == EXPR_MUL   ? ARITH_MUL
                       : op == EXPR_MIN ? ARITH_MIN
                                        : ARITH_MAX,
                       e, depth);
  if (op != EXPR_POW2 && op != EXPR_QUOT && op != EXPR_REM)
    return 0;
  Term first = polynomial(b, expr_operand(pool, e, 0), depth + 1);
  if (op == EXPR_POW2)
    return apply(b, ARITH_POW2, &first, 1);
  return apply_two(b, op == EXPR_QUOT ? ARITH_QUOT : ARITH_REM, first,
                   polynomial(b, expr_operand(pool, e, 1), depth + 1));
}

/* A part with no term is the constant. */
static Term scaled(const Builder *b, Part part, bool negated) {
  mpz_t factor;
  mpz_init(factor);
  mpz_mul_si(factor, part.coefficient, negated ? -1 : 1);
  Term result = 0;
  if (!part.term)
    result = number(b, factor);
  else if (mpz_cmpabs_ui(factor, 1) == 0)
    result = mpz_sgn(factor) > 0 ? part.term : apply(b, ARITH_NEG, &part.term, 1);
  if (!result && part.term)
    result = apply_two(b, ARITH_MUL, number(b, factor), part.term);
  mpz_clear(factor);
  return result;
}

/* What is added comes before what is subtracted, but the constant is last unless it must lead:
 * `a + b - c + 1`, `7 - n`. */
static Term sum(const Builder *b, Parts *parts, mpz_srcptr constant) {
  bool subtracts = constructor(b, ARITH_SUB, 2, false) != 0;
  Terms added = {0};
  for (size_t i = 0; i < parts->count; i++)
    if (!subtracts || mpz_sgn(parts->items[i].coefficient) > 0)
      VEC_PUSH(added, scaled(b, parts->items[i], false));
  bool leads = !added.count || (!subtracts && mpz_sgn(constant) != 0);
  size_t next = 0;
  if (leads && parts->count && mpz_sgn(constant) == 0)
    VEC_PUSH(added, scaled(b, parts->items[next++], false));
  else if (leads)
    VEC_PUSH(added, number(b, constant));
  Term result = apply_all(b, ARITH_ADD, added.items, added.count);
  VEC_FREE(added);
  for (; subtracts && next < parts->count; next++)
    if (mpz_sgn(parts->items[next].coefficient) < 0)
      result = apply_two(b, ARITH_SUB, result, scaled(b, parts->items[next], true));
  if (leads || mpz_sgn(constant) == 0)
    return result;
  bool negative = mpz_sgn(constant) < 0;
  return apply_two(b, negative ? ARITH_SUB : ARITH_ADD, result,
                   scaled(b, (Part){0, constant}, negative));
}

static Term polynomial(const Builder *b, Expr normal, int depth) {
  Polynomial p;
  polynomial_read(&p, b->translation->pool, normal);
  Parts parts = {0};
  bool said = depth < MAX_NESTING;
  for (size_t i = 0; said && i < p.summands.count; i++) {
    const Summand *summand = &p.summands.items[i];
    said = insert(&parts, (Part){monomial(b, summand->monomial, depth), summand->coefficient});
  }
  Term result = said ? sum(b, &parts, p.constant) : 0;
  VEC_FREE(parts);
  polynomial_free(&p);
  return result;
}

Term arith_rebuild(const Translation *translation, Arena *arena, Expr normal, SortId sort) {
  Builder b = {translation, arena, sort ? signature_sort(translation->signature, sort) : NULL};
  if (b.sort && b.sort->numeric)
    b.sort = NULL;
  return polynomial(&b, normal, 0);
}

Term arith_simplify(const Signature *signature, Arena *arena, Term expression, SortId sort) {
  ExprPool pool = {0};
  Translation translation = {signature, &pool, .symbolic = true};
  Meaning m = translate_integer(&translation, expression);
  bool total = !m.defined || expr_is_truth(&pool, normal_form(&pool, m.defined), true);
  Term result = total ? arith_rebuild(&translation, arena, normal_form(&pool, m.value), sort) : 0;
  translation_free(&translation);
  expr_pool_free(&pool);
  return result ? result : term_deref(expression);
}
