#include "solver/refine.h"

#include "solver/powers.h"

#include <time.h>

enum { MAX_ROUNDS = 200, SMALL_EXPONENT = 64, ROUNDS_BEFORE_SMALL = 4 };

typedef struct Refinement {
  Backend *backend;
  ExprPool *pool;
  Exprs *facts;
  Expr question;
  Exprs powers;
  double deadline;
  Model *model;
} Refinement;

double refine_clock(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static SolverVerdict ask(const Refinement *r) {
  double left = r->deadline - refine_clock();
  return left > 0 ? backend_check(r->backend, r->facts, left) : SOLVER_UNKNOWN;
}

/* Z3's model is never believed: the question is evaluated at it. */
static bool model_is_real(const Refinement *r) {
  Exprs parts = expr_walk(r->pool, r->question);
  bool read = true;
  model_free(r->model);
  for (size_t i = 0; read && i < parts.count; i++)
    if (expr_op(r->pool, parts.items[i]) == EXPR_VARIABLE)
      read = backend_value(r->backend, parts.items[i],
                           model_at(r->model, expr_index(r->pool, parts.items[i])));
  free(parts.items);
  return read && evaluate_holds(r->pool, r->question, r->model);
}

/* Whether it found a lemma to add. */
static bool correct(const Refinement *r) {
  size_t before = r->facts->count;
  mpz_t exponent, value;
  mpz_inits(exponent, value, NULL);
  for (size_t i = 0; i < r->powers.count; i++) {
    Expr power = r->powers.items[i];
    if (backend_value(r->backend, expr_operand(r->pool, power, 0), exponent) &&
        backend_value(r->backend, power, value))
      powers_correct(r->pool, power, exponent, value, r->facts);
  }
  mpz_clears(exponent, value, NULL);
  return r->facts->count > before;
}

/* Corrections can chase ever larger exponents. For small ones the function can be given whole. */
static bool has_small_model(const Refinement *r) {
  Exprs bounds = {0};
  for (size_t i = 0; i < r->powers.count; i++) {
    Expr power = r->powers.items[i], most = expr_small(r->pool, SMALL_EXPONENT);
    for (long k = 1; k <= SMALL_EXPONENT; k++)
      ROOM_PUSH(*r->facts, powers_step(r->pool, power, k));
    ROOM_PUSH(bounds, expr_binary(r->pool, EXPR_LE, expr_operand(r->pool, power, 0), most));
  }
  ROOM_PUSH(*r->facts, expr_make(r->pool, EXPR_AND, bounds.items, bounds.count));
  free(bounds.items);
  bool found = ask(r) == SOLVER_YES && model_is_real(r);
  r->facts->count--;
  return found;
}

static SolverVerdict run(const Refinement *r) {
  bool tried_small = false;
  for (int round = 1; round <= MAX_ROUNDS; round++) {
    SolverVerdict verdict = ask(r);
    if (verdict != SOLVER_YES || model_is_real(r))
      return verdict;
    bool corrected = correct(r);
    if (!tried_small && r->powers.count && (!corrected || round == ROUNDS_BEFORE_SMALL)) {
      if (has_small_model(r))
        return SOLVER_YES;
      tried_small = true;
    } else if (!corrected) {
      break;
    }
  }
  return SOLVER_UNKNOWN;
}

SolverVerdict refine_check(Backend *backend, ExprPool *pool, Exprs *facts, double seconds,
                           Model *model) {
  Expr question = expr_make(pool, EXPR_AND, facts->items, facts->count);
  Refinement r = {
      backend, pool, facts, question, powers_in(pool, question), refine_clock() + seconds, model};
  powers_laws(pool, &r.powers, facts);
  SolverVerdict verdict = run(&r);
  free(r.powers.items);
  return verdict;
}
