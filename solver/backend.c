#include "solver/backend.h"

#include <z3.h>

/* Z3 recurses on the C stack, so it is not shown deeper expressions than this. */
enum { MAX_DEPTH = 2000 };

typedef struct Twin {
  Z3_ast ast; /* holds a reference */
  size_t depth;
} Twin;

struct Backend {
  ExprPool *pool;
  Z3_context context;
  Z3_solver solver;
  Z3_model model; /* of the last check, once it has been asked for */
  Z3_sort integer;
  Z3_func_decl pow2;
  ROOM(Twin) twins; /* by expression */
  Exprs asserted;   /* one scope each */
  unsigned milliseconds;
};

/* Z3's default handler exits. Errors are read back with Z3_get_error_code instead. */
static void on_error(Z3_context context, Z3_error_code code) {
  (void)context;
  if (code == Z3_MEMOUT_FAIL)
    room_exhausted();
}

static Z3_ast hold(const Backend *b, Z3_ast ast) {
  if (!ast)
    room_exhausted(); /* every term built here is well sorted, so nothing else can fail */
  Z3_inc_ref(b->context, ast);
  return ast;
}

static void start_solver(Backend *b) {
  b->solver = Z3_mk_simple_solver(b->context);
  if (!b->solver)
    room_exhausted();
  Z3_solver_inc_ref(b->context, b->solver);
  b->asserted.count = 0;
  b->milliseconds = 0;
}

Backend *backend_new(ExprPool *pool) {
  Backend *b = room_alloc(1, sizeof *b);
  b->pool = pool;
  Z3_config config = Z3_mk_config();
  b->context = config ? Z3_mk_context_rc(config) : NULL;
  if (!b->context)
    room_exhausted();
  Z3_del_config(config);
  Z3_set_error_handler(b->context, on_error);
  b->integer = Z3_mk_int_sort(b->context);
  hold(b, Z3_sort_to_ast(b->context, b->integer));
  Z3_symbol name = Z3_mk_string_symbol(b->context, "pow2");
  b->pow2 = Z3_mk_func_decl(b->context, name, 1, &b->integer, b->integer);
  hold(b, Z3_func_decl_to_ast(b->context, b->pow2));
  start_solver(b);
  return b;
}

static void drop_model(Backend *b) {
  if (b->model)
    Z3_model_dec_ref(b->context, b->model);
  b->model = NULL;
}

void backend_free(Backend *b) {
  if (!b)
    return;
  drop_model(b);
  Z3_solver_dec_ref(b->context, b->solver);
  for (size_t i = 0; i < b->twins.count; i++)
    if (b->twins.items[i].ast)
      Z3_dec_ref(b->context, b->twins.items[i].ast);
  Z3_dec_ref(b->context, Z3_func_decl_to_ast(b->context, b->pow2));
  Z3_dec_ref(b->context, Z3_sort_to_ast(b->context, b->integer));
  Z3_del_context(b->context);
  free(b->twins.items);
  free(b->asserted.items);
  free(b);
}

/* These makers return a reference for the caller. A term without one lasts only until the next call
 * of Z3. */

static Z3_ast make_number(const Backend *b, mpz_srcptr value) {
  char *digits = room_alloc(mpz_sizeinbase(value, 10) + 2, 1);
  Z3_ast ast = hold(b, Z3_mk_numeral(b->context, mpz_get_str(digits, 10, value), b->integer));
  free(digits);
  return ast;
}

static Z3_ast make_small(const Backend *b, int value) {
  return hold(b, Z3_mk_int(b->context, value, b->integer));
}

/* Takes over the three references. */
static Z3_ast make_choice(const Backend *b, Z3_ast test, Z3_ast yes, Z3_ast no) {
  Z3_ast ast = hold(b, Z3_mk_ite(b->context, test, yes, no));
  Z3_dec_ref(b->context, test);
  Z3_dec_ref(b->context, yes);
  Z3_dec_ref(b->context, no);
  return ast;
}

/* SMT-LIB leaves division by zero open; expr.h does not. */
static Z3_ast make_division(const Backend *b, ExprOp op, const Z3_ast *args) {
  Z3_ast zero = make_small(b, 0);
  Z3_ast test = hold(b, Z3_mk_eq(b->context, args[1], zero));
  Z3_ast fallback = hold(b, op == EXPR_QUOT ? zero : args[0]);
  Z3_dec_ref(b->context, zero);
  Z3_ast usual = hold(b, (op == EXPR_QUOT ? Z3_mk_div : Z3_mk_mod)(b->context, args[0], args[1]));
  return make_choice(b, test, fallback, usual);
}

static Z3_ast make_node(const Backend *b, Expr e, const Z3_ast *args, unsigned count) {
  Z3_context c = b->context;
  ExprOp op = expr_op(b->pool, e);
  switch (op) {
  case EXPR_NUMBER:
    return make_number(b, expr_value(b->pool, e));
  case EXPR_VARIABLE:
    return hold(b, Z3_mk_const(c, Z3_mk_int_symbol(c, (int)expr_index(b->pool, e)), b->integer));
  case EXPR_ADD:
    return hold(b, Z3_mk_add(c, count, args));
  case EXPR_MUL:
    return hold(b, Z3_mk_mul(c, count, args));
  case EXPR_SUB:
    return hold(b, Z3_mk_sub(c, count, args));
  case EXPR_QUOT:
  case EXPR_REM:
    return make_division(b, op, args);
  case EXPR_POW2:
    return hold(b, Z3_mk_app(c, b->pow2, 1, args));
  case EXPR_MIN:
  case EXPR_MAX:
    return make_choice(b, hold(b, Z3_mk_le(c, args[0], args[1])), hold(b, args[op == EXPR_MAX]),
                       hold(b, args[op == EXPR_MIN]));
  case EXPR_BIT:
    return make_choice(b, hold(b, args[0]), make_small(b, 1), make_small(b, 0));
  case EXPR_EQ:
    return hold(b, Z3_mk_eq(c, args[0], args[1]));
  case EXPR_LE:
    return hold(b, Z3_mk_le(c, args[0], args[1]));
  case EXPR_LT:
    return hold(b, Z3_mk_lt(c, args[0], args[1]));
  case EXPR_NOT:
    return hold(b, Z3_mk_not(c, args[0]));
  case EXPR_AND:
    return hold(b, count ? Z3_mk_and(c, count, args) : Z3_mk_true(c));
  default:
    return hold(b, count ? Z3_mk_or(c, count, args) : Z3_mk_false(c));
  }
}

static void translate_node(Backend *b, Expr e) {
  size_t count = expr_count(b->pool, e), depth = 0;
  Z3_ast *args = room_alloc(count, sizeof(Z3_ast));
  for (size_t i = 0; i < count; i++) {
    const Twin *operand = &b->twins.items[expr_operand(b->pool, e, i)];
    args[i] = operand->ast;
    depth = operand->depth > depth ? operand->depth : depth;
  }
  Z3_ast ast = depth < MAX_DEPTH ? make_node(b, e, args, (unsigned)count) : NULL;
  b->twins.items[e] = (Twin){ast, depth + 1};
  free(args);
}

/* NULL if it is too deep. */
static Z3_ast translate(Backend *b, Expr e) {
  while (b->twins.count <= e)
    ROOM_PUSH(b->twins, (Twin){0});
  if (!b->twins.items[e].depth) {
    Exprs parts = expr_walk(b->pool, e);
    for (size_t i = 0; i < parts.count; i++)
      if (!b->twins.items[parts.items[i]].depth)
        translate_node(b, parts.items[i]);
    free(parts.items);
  }
  return b->twins.items[e].ast;
}

static bool failed(const Backend *b) {
  return Z3_get_error_code(b->context) != Z3_OK;
}

/* Also keeps Z3 from installing its own handler for SIGINT while it works. */
static bool set_limit(Backend *b, double seconds) {
  unsigned milliseconds = seconds > 1e6 ? 1000000000U : ((unsigned)(seconds * 10) + 1) * 100;
  if (milliseconds == b->milliseconds)
    return true;
  Z3_context c = b->context;
  Z3_params params = Z3_mk_params(c);
  Z3_params_inc_ref(c, params);
  Z3_params_set_uint(c, params, Z3_mk_string_symbol(c, "timeout"), milliseconds);
  Z3_params_set_bool(c, params, Z3_mk_string_symbol(c, "ctrl_c"), false);
  Z3_solver_set_params(c, b->solver, params);
  bool set = !failed(b);
  Z3_params_dec_ref(c, params);
  b->milliseconds = milliseconds;
  return set;
}

static bool assert_facts(Backend *b, const Exprs *facts) {
  size_t shared = 0;
  while (shared < facts->count && shared < b->asserted.count &&
         facts->items[shared] == b->asserted.items[shared])
    shared++;
  if (shared < b->asserted.count)
    Z3_solver_pop(b->context, b->solver, (unsigned)(b->asserted.count - shared));
  b->asserted.count = shared;
  for (size_t i = shared; i < facts->count; i++) {
    Z3_ast ast = translate(b, facts->items[i]);
    if (!ast)
      return false;
    Z3_solver_push(b->context, b->solver);
    if (failed(b))
      return false;
    Z3_solver_assert(b->context, b->solver, ast);
    if (failed(b))
      return false;
    ROOM_PUSH(b->asserted, facts->items[i]);
  }
  return true;
}

SolverVerdict backend_check(Backend *b, const Exprs *facts, double seconds) {
  drop_model(b);
  if (set_limit(b, seconds) && assert_facts(b, facts)) {
    Z3_lbool answer = Z3_solver_check(b->context, b->solver);
    if (!failed(b) && answer != Z3_L_UNDEF)
      return answer == Z3_L_TRUE ? SOLVER_YES : SOLVER_NO;
  }
  /* A solver that was interrupted or failed is not trusted with another question. */
  Z3_solver_dec_ref(b->context, b->solver);
  start_solver(b);
  return SOLVER_UNKNOWN;
}

bool backend_value(Backend *b, Expr e, mpz_ptr value) {
  if (!b->model) {
    b->model = Z3_solver_get_model(b->context, b->solver);
    if (!b->model)
      return false;
    Z3_model_inc_ref(b->context, b->model);
  }
  Z3_ast ast = translate(b, e), result = NULL;
  if (!ast || !Z3_model_eval(b->context, b->model, ast, true, &result))
    return false;
  hold(b, result);
  bool known = Z3_is_numeral_ast(b->context, result) &&
               mpz_set_str(value, Z3_get_numeral_string(b->context, result), 10) == 0;
  Z3_dec_ref(b->context, result);
  return known;
}
