/* Integers, and the values of ground expressions. */
#include "checker/term/arith_translate.h"

#include <ctype.h>
#include <string.h>

_Static_assert(sizeof(mp_limb_t) == sizeof(uint64_t), "terms hold GMP's limbs as they are");

/* Deeper expressions take the general route, which does not recurse. */
enum { MAX_QUICK_DEPTH = 32 };

mpz_srcptr arith_view(Term integer, IntegerView *storage) {
  if (term_is_small(integer)) {
    int64_t value = term_small_value(integer);
    storage->limb = (mp_limb_t)(value < 0 ? -value : value);
    return mpz_roinit_n(storage->value, &storage->limb, value < 0 ? -1 : 1);
  }
  int64_t count;
  const mp_limb_t *limbs = (const mp_limb_t *)term_bigint_limbs(integer, &count);
  return mpz_roinit_n(storage->value, limbs, count);
}

Term arith_integer(Arena *arena, mpz_srcptr value) {
  if (mpz_cmp_si(value, TERM_INT_MIN) >= 0 && mpz_cmp_si(value, TERM_INT_MAX) <= 0)
    return term_small(mpz_get_si(value));
  return term_bigint(arena, mpz_sgn(value) * (int64_t)mpz_size(value),
                     (const uint64_t *)mpz_limbs_read(value));
}

int arith_compare(Term a, Term b) {
  IntegerView left, right;
  int order = mpz_cmp(arith_view(a, &left), arith_view(b, &right));
  return (order > 0) - (order < 0);
}

static int digit_value(char c) {
  if (c >= '0' && c <= '9')
    return c - '0';
  return isascii(c) && isalpha(c) ? tolower(c) - 'a' + 10 : 99;
}

Term arith_parse(Arena *arena, const char *text, size_t length, int base) {
  size_t start = length > 0 && text[0] == '-';
  uint64_t small = 0;
  for (size_t i = start; i < length; i++) {
    if (digit_value(text[i]) >= base)
      return 0;
    small = small * (uint64_t)base + (uint64_t)digit_value(text[i]);
  }
  if (start == length)
    return 0;
  if (length <= 11) /* 36^11 is small */
    return term_small(start ? -(int64_t)small : (int64_t)small);
  room_serve_gmp();
  char *digits = memcpy(memory_alloc(length + 1, 1), text, length);
  mpz_t value;
  mpz_init_set_str(value, digits, base);
  Term integer = arith_integer(arena, value);
  mpz_clear(value);
  free(digits);
  return integer;
}

void arith_print(Term integer, Buffer *out) {
  if (term_is_small(integer)) {
    buffer_printf(out, "%lld", (long long)term_small_value(integer));
    return;
  }
  IntegerView view;
  mpz_srcptr value = arith_view(integer, &view);
  char *digits = memory_alloc(mpz_sizeinbase(value, 10) + 2, 1);
  buffer_puts(out, mpz_get_str(digits, 10, value));
  free(digits);
}

static Term compared(Ctor op, int order) {
  switch (op) {
  case ARITH_EQ:
    return term_small(order == 0);
  case ARITH_NE:
    return term_small(order != 0);
  case ARITH_LT:
    return term_small(order < 0);
  case ARITH_LE:
    return term_small(order <= 0);
  case ARITH_GT:
    return term_small(order > 0);
  case ARITH_GE:
    return term_small(order >= 0);
  default:
    return 0;
  }
}

/* 0 if the result is not small, or the operator is a rare one. */
static inline Term apply_small(Ctor op, int64_t a, int64_t b) {
  int64_t result;
  switch (op) {
  case ARITH_ADD:
    result = a + b;
    break;
  case ARITH_SUB:
  case ARITH_MONUS:
    result = op == ARITH_MONUS && a < b ? 0 : a - b;
    break;
  case ARITH_MUL:
    if (__builtin_mul_overflow(a, b, &result))
      return 0;
    break;
  case ARITH_QUOT:
  case ARITH_REM:
    return a >= 0 && b > 0 ? term_small(op == ARITH_QUOT ? a / b : a % b) : 0;
  case ARITH_MIN:
  case ARITH_MAX:
    return term_small((a < b) == (op == ARITH_MIN) ? a : b);
  case ARITH_AND:
    return term_small(a && b);
  case ARITH_OR:
    return term_small(a || b);
  default:
    return compared(op, (a > b) - (a < b));
  }
  return result >= TERM_INT_MIN && result <= TERM_INT_MAX ? term_small(result) : 0;
}

static Term apply_large(Arena *arena, Ctor op, Term a, Term b) {
  static const ExprOp RING[] = {EXPR_ADD, EXPR_SUB, EXPR_MUL, EXPR_QUOT, EXPR_REM};
  if (op > ARITH_REM)
    return compared(op, arith_compare(a, b));
  if (op >= ARITH_QUOT && b == term_small(0))
    return 0;
  IntegerView left, right;
  mpz_t value;
  mpz_init(value);
  bool fits =
      evaluate_operator(RING[op - ARITH_ADD], value, arith_view(a, &left), arith_view(b, &right));
  Term result = fits ? arith_integer(arena, value) : 0;
  mpz_clear(value);
  return result;
}

static Term apply_unary(Ctor op, Term a) {
  if (op == ARITH_SAME)
    return a;
  if (!term_is_small(a))
    return 0;
  int64_t value = term_small_value(a);
  if (op == ARITH_POW2)
    return value >= 0 && value < 60 ? term_small((int64_t)1 << value) : 0;
  if (op == ARITH_NOT)
    return term_small(value == 0);
  return op == ARITH_NEG ? apply_small(ARITH_SUB, 0, value) : 0;
}

/* The common cases, without the solver. An unknown, if it meets one; 0 says nothing about whether
 * there is a value. */
static Term quick_value(const Signature *signature, Arena *arena, Term t, int depth) {
  if (term_is_integer(t) || term_is_variable(t))
    return t;
  Ctor op = arith_operator(signature, t);
  size_t arity = term_arity(t);
  if (!op || arity == 0 || arity > 2 || depth == MAX_QUICK_DEPTH)
    return 0;
  Term a = term_arg(t, 0), b = term_arg(t, arity - 1);
  if (!term_is_small(a))
    a = quick_value(signature, arena, a, depth + 1);
  if (!a || term_is_variable(a))
    return a;
  if (arity == 1)
    return apply_unary(op, a);
  if (!term_is_small(b))
    b = quick_value(signature, arena, b, depth + 1);
  if (!b || term_is_variable(b))
    return b;
  Term result = term_is_small(a) && term_is_small(b)
                    ? apply_small(op, term_small_value(a), term_small_value(b))
                    : 0;
  return result ? result : apply_large(arena, op, a, b);
}

/* Whether `values` gives each leaf an integer. */
static bool fill_model(const Translation *translation, Term values, Model *model) {
  for (size_t i = 0; i < translation->leaves.count; i++) {
    Term rest = values;
    while (term_ctor(rest) == CTOR_CONS &&
           !term_identical(term_arg(term_arg(rest, 0), 0), translation->leaves.items[i].term))
      rest = term_arg(rest, 1);
    if (term_ctor(rest) != CTOR_CONS || !term_is_integer(term_arg(term_arg(rest, 0), 1)))
      return false;
    IntegerView view;
    mpz_set(model_at(model, i), arith_view(term_arg(term_arg(rest, 0), 1), &view));
  }
  return true;
}

static Term general_value(const Signature *signature, Arena *arena, Term expression, Term values) {
  ExprPool pool = {0};
  Translation translation = {signature, &pool, .symbolic = values != 0};
  Meaning meaning = translate_integer(&translation, expression);
  Model model = {0};
  mpz_t value;
  mpz_init(value);
  bool valued = !translation.incomplete &&
                fill_model(&translation, values ? values : term_nil(), &model) &&
                (!meaning.defined || evaluate_holds(&pool, meaning.defined, &model)) &&
                evaluate(&pool, meaning.value, &model, value);
  Term result = valued ? arith_integer(arena, value) : 0;
  mpz_clear(value);
  model_free(&model);
  translation_free(&translation);
  expr_pool_free(&pool);
  return result;
}

Term arith_value(const Signature *signature, Arena *arena, Term expression) {
  expression = term_deref(expression);
  Term value = quick_value(signature, arena, expression, 0);
  if (!value)
    return general_value(signature, arena, expression, 0);
  return term_is_variable(value) ? 0 : value;
}

Term arith_value_at(const Signature *signature, Arena *arena, Term expression, Term values) {
  return general_value(signature, arena, expression, values);
}
