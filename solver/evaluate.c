#include "solver/evaluate.h"

mpz_ptr model_at(Model *model, size_t index) {
  while (model->count <= index) {
    mpz_t zero;
    mpz_init(zero);
    ROOM_PUSH(*model, *zero);
  }
  return &model->items[index];
}

void model_free(Model *model) {
  for (size_t i = 0; i < model->count; i++)
    mpz_clear(&model->items[i]);
  free(model->items);
  *model = (Model){0};
}

static bool power_of_two(mpz_ptr result, mpz_srcptr exponent) {
  if (mpz_cmp_si(exponent, EVALUATE_MAX_BITS) >= 0)
    return false;
  long bit = mpz_sgn(exponent) < 0 ? -1 : mpz_get_si(exponent);
  mpz_set_ui(result, 0);
  if (bit >= 0)
    mpz_setbit(result, (mp_bitcnt_t)bit);
  return true;
}

static void divide(mpz_ptr result, mpz_srcptr a, mpz_srcptr b) {
  if (mpz_sgn(b) > 0)
    mpz_fdiv_q(result, a, b);
  else if (mpz_sgn(b) < 0)
    mpz_cdiv_q(result, a, b);
  else
    mpz_set_ui(result, 0);
}

static bool test(ExprOp op, mpz_srcptr a, mpz_srcptr b) {
  switch (op) {
  case EXPR_EQ:
    return mpz_cmp(a, b) == 0;
  case EXPR_LE:
    return mpz_cmp(a, b) <= 0;
  case EXPR_LT:
    return mpz_cmp(a, b) < 0;
  case EXPR_NOT:
    return mpz_sgn(a) == 0;
  case EXPR_AND:
    return mpz_sgn(a) != 0 && mpz_sgn(b) != 0;
  case EXPR_OR:
    return mpz_sgn(a) != 0 || mpz_sgn(b) != 0;
  default:
    return mpz_sgn(a) != 0;
  }
}

bool evaluate_operator(ExprOp op, mpz_ptr result, mpz_srcptr a, mpz_srcptr b) {
  switch (op) {
  case EXPR_ADD:
    mpz_add(result, a, b);
    return true;
  case EXPR_SUB:
    mpz_sub(result, a, b);
    return true;
  case EXPR_MUL:
    if (mpz_sizeinbase(a, 2) + mpz_sizeinbase(b, 2) > EVALUATE_MAX_BITS)
      return false;
    mpz_mul(result, a, b);
    return true;
  case EXPR_QUOT:
    divide(result, a, b);
    return true;
  case EXPR_REM:
    if (mpz_sgn(b) != 0)
      mpz_mod(result, a, b);
    else
      mpz_set(result, a);
    return true;
  case EXPR_POW2:
    return power_of_two(result, a);
  case EXPR_MIN:
  case EXPR_MAX:
    mpz_set(result, (mpz_cmp(a, b) < 0) == (op == EXPR_MIN) ? a : b);
    return true;
  default:
    mpz_set_ui(result, test(op, a, b));
    return true;
  }
}

/* `values` has the value of each operand, at its place. */
static bool evaluate_node(const ExprPool *pool, Expr e, Model *model, Model *values) {
  const ExprNode *node = expr_node(pool, e);
  mpz_ptr result = model_at(values, node->place);
  if (node->op == EXPR_NUMBER || node->op == EXPR_VARIABLE) {
    mpz_set(result, node->op == EXPR_NUMBER ? expr_value(pool, e) : model_at(model, node->first));
    return true;
  }
  mpz_set_ui(result, node->op == EXPR_AND);
  bool unary = node->op == EXPR_POW2 || node->op == EXPR_BIT || node->op == EXPR_NOT;
  for (size_t i = 0; i < node->count; i++) {
    mpz_srcptr operand = &values->items[expr_node(pool, expr_operand(pool, e, i))->place];
    if (i == 0)
      mpz_set(result, operand);
    if ((i > 0 || unary) && !evaluate_operator(node->op, result, result, operand))
      return false;
  }
  return true;
}

bool evaluate(ExprPool *pool, Expr e, Model *model, mpz_ptr result) {
  Exprs parts = expr_walk(pool, e);
  Model values = {0};
  bool fits = true;
  for (size_t i = 0; fits && i < parts.count; i++)
    fits = evaluate_node(pool, parts.items[i], model, &values);
  if (fits)
    mpz_set(result, model_at(&values, parts.count - 1));
  model_free(&values);
  free(parts.items);
  return fits;
}

bool evaluate_holds(ExprPool *pool, Expr condition, Model *model) {
  mpz_t value;
  mpz_init(value);
  bool holds = evaluate(pool, condition, model, value) && mpz_sgn(value) != 0;
  mpz_clear(value);
  return holds;
}
