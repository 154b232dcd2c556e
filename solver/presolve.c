/* Solves the plain relations by elimination, and splits a disjunction only when the solution found
 * so far breaks it. Atoms that are not linear are unknowns with a few lemmas, so a refutation is
 * sound, and a solution counts only if the condition really evaluates to true there. */
#include "solver/presolve.h"

#include "solver/eliminate.h"
#include "solver/normal.h"
#include "solver/powers.h"

/* Past these, Z3 is the better tool: tables in particular are left to it. MAX_CASES and MAX_PARTS
 * also bound the recursion here. */
enum { MAX_PARTS = 1500, MAX_BRANCHES = 6, MAX_CASES = 48, MAX_TESTS = 20000 };

typedef struct Presolver {
  ExprPool *pool;
  Expr condition;
  Model *model;
  Exprs relations, disjunctions; /* those of the current case */
  int cases, tests;              /* what is left of the budget */
} Presolver;

static void assume(Presolver *s, Expr normal) {
  Exprs pending = {0};
  ROOM_PUSH(pending, normal);
  while (pending.count && s->tests-- > 0) {
    Expr e = pending.items[--pending.count];
    ExprOp op = expr_op(s->pool, e);
    if (op == EXPR_AND)
      for (size_t i = expr_count(s->pool, e); i-- > 0;)
        ROOM_PUSH(pending, expr_operand(s->pool, e, i));
    else if (op == EXPR_EQ || op == EXPR_LE)
      ROOM_PUSH(s->relations, e);
    else
      ROOM_PUSH(s->disjunctions, e);
  }
  free(pending.items);
}

/* The dividend is divisor * quotient + remainder, and the remainder is small. */
static void describe_division(ExprPool *pool, Expr e, Exprs *lemmas) {
  Expr a = expr_operand(pool, e, 0), b = expr_operand(pool, e, 1);
  if (expr_op(pool, b) != EXPR_NUMBER || mpz_sgn(expr_value(pool, b)) <= 0)
    return;
  Expr remainder = expr_binary(pool, EXPR_REM, a, b);
  Expr multiple = expr_binary(pool, EXPR_MUL, b, expr_binary(pool, EXPR_QUOT, a, b));
  ROOM_PUSH(*lemmas,
            expr_binary(pool, EXPR_EQ, expr_binary(pool, EXPR_SUB, a, multiple), remainder));
  ROOM_PUSH(*lemmas, expr_binary(pool, EXPR_LE, expr_small(pool, 0), remainder));
  ROOM_PUSH(*lemmas, expr_binary(pool, EXPR_LT, remainder, b));
}

static void describe_extreme(ExprPool *pool, Expr e, Exprs *lemmas) {
  bool least = expr_op(pool, e) == EXPR_MIN;
  Expr either[2];
  for (size_t i = 0; i < 2; i++) {
    Expr operand = expr_operand(pool, e, i);
    ROOM_PUSH(*lemmas, expr_binary(pool, EXPR_LE, least ? e : operand, least ? operand : e));
    either[i] = expr_binary(pool, EXPR_EQ, e, operand);
  }
  ROOM_PUSH(*lemmas, expr_make(pool, EXPR_OR, either, 2));
}

/* False if the condition is not of the kind to try. */
static bool gather_lemmas(ExprPool *pool, Expr condition, Exprs *lemmas) {
  Exprs parts = expr_walk(pool, condition), powers = {0};
  bool suitable = parts.count <= MAX_PARTS;
  for (size_t i = 0; suitable && i < parts.count; i++) {
    Expr e = parts.items[i];
    ExprOp op = expr_op(pool, e);
    if (op == EXPR_QUOT || op == EXPR_REM)
      describe_division(pool, e, lemmas);
    else if (op == EXPR_MIN || op == EXPR_MAX)
      describe_extreme(pool, e, lemmas);
    else if (op == EXPR_POW2)
      ROOM_PUSH(powers, e);
    else if (op == EXPR_OR)
      suitable = expr_count(pool, e) <= MAX_BRANCHES;
  }
  if (suitable)
    powers_laws(pool, &powers, lemmas);
  free(parts.items);
  free(powers.items);
  return suitable;
}

static bool holds_at(Presolver *s, Expr e, const Polynomial *point) {
  ExprOp op = expr_op(s->pool, e);
  if (s->tests-- <= 0)
    return false;
  if (op == EXPR_NOT)
    return !holds_at(s, expr_operand(s->pool, e, 0), point);
  if (op == EXPR_AND || op == EXPR_OR) {
    for (size_t i = 0; i < expr_count(s->pool, e); i++)
      if (holds_at(s, expr_operand(s->pool, e, i), point) == (op == EXPR_OR))
        return op == EXPR_OR;
    return op == EXPR_AND;
  }
  Polynomial p;
  polynomial_read(&p, s->pool, expr_operand(s->pool, e, 1));
  eliminate_value(&p, point, p.constant);
  int sign = mpz_sgn(p.constant);
  polynomial_free(&p);
  return op == EXPR_EQ ? sign == 0 : sign >= 0;
}

static bool is_model(Presolver *s, const Polynomial *point) {
  model_free(s->model);
  for (size_t i = 0; i < point->summands.count; i++) {
    const Summand *value = &point->summands.items[i];
    if (expr_op(s->pool, value->monomial) == EXPR_VARIABLE)
      mpz_set(model_at(s->model, expr_index(s->pool, value->monomial)), value->coefficient);
  }
  return evaluate_holds(s->pool, s->condition, s->model);
}

static Expr as_cases(ExprPool *pool, Expr disjunction) {
  if (expr_op(pool, disjunction) != EXPR_NOT)
    return disjunction;
  Expr equation = expr_operand(pool, disjunction, 0);
  Expr zero = expr_operand(pool, equation, 0), p = expr_operand(pool, equation, 1);
  Expr above = normal_form(pool, expr_binary(pool, EXPR_LT, zero, p));
  return expr_binary(pool, EXPR_OR, above, normal_form(pool, expr_binary(pool, EXPR_LT, p, zero)));
}

static SolverVerdict solve(Presolver *s);

static SolverVerdict split(Presolver *s, size_t index) {
  size_t relations = s->relations.count, disjunctions = s->disjunctions.count;
  Expr disjunction = s->disjunctions.items[index], cases = as_cases(s->pool, disjunction);
  s->disjunctions.items[index] = expr_truth(s->pool, true);
  SolverVerdict verdict = SOLVER_NO;
  for (size_t i = 0; verdict != SOLVER_YES && i < expr_count(s->pool, cases); i++) {
    assume(s, expr_operand(s->pool, cases, i));
    SolverVerdict branch = solve(s);
    if (branch != SOLVER_NO)
      verdict = branch;
    s->relations.count = relations;
    s->disjunctions.count = disjunctions;
  }
  s->disjunctions.items[index] = disjunction;
  return verdict;
}

static SolverVerdict solve(Presolver *s) {
  if (s->cases-- <= 0 || s->tests <= 0)
    return SOLVER_UNKNOWN;
  Polynomial point;
  polynomial_init(&point);
  Elimination outcome = eliminate(s->pool, &s->relations, &point);
  SolverVerdict verdict = outcome == ELIMINATION_REFUTED ? SOLVER_NO
                          : is_model(s, &point)          ? SOLVER_YES
                                                         : SOLVER_UNKNOWN;
  bool open = verdict == SOLVER_UNKNOWN && outcome == ELIMINATION_SOLVED;
  size_t broken = open ? 0 : s->disjunctions.count;
  while (broken < s->disjunctions.count && holds_at(s, s->disjunctions.items[broken], &point))
    broken++;
  polynomial_free(&point);
  return broken < s->disjunctions.count ? split(s, broken) : verdict;
}

SolverVerdict presolve(ExprPool *pool, Expr condition, Model *model) {
  Presolver s = {pool, condition, model, .cases = MAX_CASES, .tests = MAX_TESTS};
  Exprs lemmas = {0};
  SolverVerdict verdict = SOLVER_UNKNOWN;
  if (gather_lemmas(pool, condition, &lemmas)) {
    assume(&s, condition);
    for (size_t i = 0; i < lemmas.count; i++)
      assume(&s, normal_form(pool, lemmas.items[i]));
    verdict = solve(&s);
  }
  free(lemmas.items);
  free(s.relations.items);
  free(s.disjunctions.items);
  return verdict;
}
