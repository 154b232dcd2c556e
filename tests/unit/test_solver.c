/* The solver on its own: known theorems, its limits, and random questions against brute force. */
#include "solver/normal.h"
#include "solver/solver.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>

static Solver *solver;
static ExprPool *pool;

static int start(void **state) {
  (void)state;
  solver = solver_new();
  pool = solver_begin(solver);
  return 0;
}

static int stop(void **state) {
  (void)state;
  solver_free(solver);
  return 0;
}

/* Postfix: numbers, the variables a to z, + - * / % for the binary operators, ^ for 2^x, m and M in
 * `#m` for the extremes, = < [ for =, < and <=, and ! & | for the connectives. */
static Expr read_expr(const char *text) {
  static const char SIGNS[] = "+*-/%^mM?=[<!&|";
  Expr stack[32] = {0};
  size_t count = 0;
  for (char *at = (char *)text; *at; at++) {
    if (*at >= '0' && *at <= '9') {
      stack[count++] = expr_small(pool, strtol(at, &at, 10));
      at--;
    } else if (*at >= 'a' && *at <= 'z') {
      stack[count++] = expr_variable(pool, (size_t)(*at - 'a'));
    } else if (*at != ' ') {
      at += *at == '#';
      ExprOp op = (ExprOp)(EXPR_ADD + (strchr(SIGNS, *at) - SIGNS));
      size_t arity = op == EXPR_POW2 || op == EXPR_NOT || op == EXPR_BIT ? 1 : 2;
      assert_true(count >= arity);
      count -= arity;
      stack[count] = expr_make(pool, op, stack + count, arity);
      count++;
    }
  }
  assert_int_equal(count, 1);
  return stack[0];
}

static SolverVerdict entails(const char *hypothesis, const char *goal, Model *model) {
  Expr given = hypothesis ? read_expr(hypothesis) : 0;
  return solver_entails(solver, &given, hypothesis != NULL, read_expr(goal), model);
}

static SolverVerdict satisfiable(const char *text, Model *model) {
  return solver_satisfiable(solver, (Expr[]){read_expr(text)}, 1, model);
}

static void linear_questions_do_not_start_z3(void **state) {
  (void)state;
  assert_int_equal(entails(NULL, "7 0 - 1 + 8 =", NULL), SOLVER_YES);
  assert_int_equal(entails(NULL, "a 7 + a - 1 + 8 =", NULL), SOLVER_YES);
  assert_int_equal(entails("a b [ b c < &", "a c <", NULL), SOLVER_YES);
  assert_int_equal(entails("a 1 = a 2 = | a 4 = | a 8 = |", "8 a * 64 [", NULL), SOLVER_YES);
  assert_int_equal(entails("a 1 = a 2 = | a 4 = | a 8 = |", "8 a * 63 [", NULL), SOLVER_NO);
  assert_int_equal(entails(NULL, "a b #m a b #M [", NULL), SOLVER_YES);
  assert_int_equal(entails("0 a [", "a 2 / a [", NULL), SOLVER_YES);
  assert_int_equal(entails(NULL, "a a^ <", NULL), SOLVER_YES);
  assert_int_equal(entails("0 a [", "a 1 + ^ 2 a^ * =", NULL), SOLVER_YES);
  assert_int_equal(satisfiable("2 a * 2 b * 1 + =", NULL), SOLVER_NO);
  assert_int_equal(solver_counts(solver).sent_to_z3, 0);
}

static void repeated_questions_are_remembered(void **state) {
  (void)state;
  assert_int_equal(entails("a a * 9 = 0 a < &", "a 3 =", NULL), SOLVER_YES);
  assert_int_equal(entails("9 a a * = 1 a [ &", "3 a =", NULL), SOLVER_YES);
  assert_int_equal(solver_counts(solver).sent_to_z3, 1);
  assert_int_equal(solver_counts(solver).remembered, 1);
}

static void a_failed_entailment_gives_breaking_values(void **state) {
  (void)state;
  Model model = {0};
  assert_int_equal(entails("0 a [ a 8 [ &", "0 a [ a 7 [ &", &model), SOLVER_NO);
  assert_int_equal(mpz_get_si(model_at(&model, 0)), 8);
  model_free(&model);
}

static void powers_of_two_obey_their_laws(void **state) {
  (void)state;
  assert_int_equal(entails("0 a [", "1 a^ [", NULL), SOLVER_YES);
  assert_int_equal(entails(NULL, "1 a^ [", NULL), SOLVER_NO);
  assert_int_equal(entails("a b [", "a^ b^ [", NULL), SOLVER_YES);
  assert_int_equal(entails("0 a [ a^ b^ = &", "a b =", NULL), SOLVER_YES);
  assert_int_equal(entails(NULL, "a 1 + ^ 2 a^ * =", NULL), SOLVER_NO); /* at a = -1 */
  assert_int_equal(entails("0 a [ 0 b [ &", "a b + ^ a^ b^ * =", NULL), SOLVER_YES);
  assert_int_equal(entails("a 64 [", "a^ 64^ [", NULL), SOLVER_YES);
  assert_int_equal(entails("a 64 [", "a^ 64^ <", NULL), SOLVER_NO);
  assert_int_equal(entails("0 a <", "a^ 2 % 0 =", NULL), SOLVER_YES);
}

static void powers_of_two_have_only_real_models(void **state) {
  (void)state;
  Model model = {0};
  assert_int_equal(satisfiable("a^ 1024 =", &model), SOLVER_YES);
  assert_int_equal(mpz_get_si(model_at(&model, 0)), 10);
  assert_int_equal(satisfiable("a^ 200^ =", &model), SOLVER_YES);
  assert_int_equal(mpz_get_si(model_at(&model, 0)), 200);
  assert_int_equal(satisfiable("a^ b^ + 72 = a b < &", &model), SOLVER_YES);
  assert_int_equal(mpz_get_si(model_at(&model, 0)), 3);
  assert_int_equal(satisfiable("a^ 1000 =", NULL), SOLVER_NO);
  assert_int_equal(satisfiable("a^ b^ + 7 =", NULL), SOLVER_NO);
  model_free(&model);
}

static void a_huge_power_is_not_computed(void **state) {
  (void)state;
  Model model = {0};
  assert_false(evaluate(pool, read_expr("1000000000000^"), &model, model_at(&model, 0)));
  assert_false(evaluate(pool, read_expr("60000000^ 60000000^ *"), &model, model_at(&model, 0)));
  assert_int_equal(entails(NULL, "5 1000000000000^ <", NULL), SOLVER_YES);
  model_free(&model);
}

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number) {
  (void)number;
  interrupted = 1;
}

static void on_alarm(int number) {
  (void)number;
  raise(SIGINT);
}

/* 33 is a sum of three cubes, of 16 digits each. */
static void a_hard_question_is_unknown_and_leaves_sigint_alone(void **state) {
  (void)state;
  assert_int_equal(satisfiable("a a * 4 =", NULL), SOLVER_YES);
  sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
  setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 50000}}, NULL);
  solver_set_limit(solver, 0.3);
  assert_int_equal(satisfiable("a a * a * b b * b * + c c * c * + 33 =", NULL), SOLVER_UNKNOWN);
  struct itimerval left;
  do
    getitimer(ITIMER_REAL, &left);
  while (left.it_value.tv_usec);
  assert_true(interrupted);
  signal(SIGINT, SIG_DFL);
  solver_set_limit(solver, SOLVER_DEFAULT_SECONDS);
  assert_int_equal(satisfiable("a a * 5 = 0 a < & a 9 < &", NULL), SOLVER_NO);
}

static void a_question_past_the_deadline_is_asked_again_later(void **state) {
  (void)state;
  solver_set_deadline(solver, 1e-9);
  assert_int_equal(satisfiable("a a * 49 =", NULL), SOLVER_UNKNOWN);
  assert_int_equal(satisfiable("a 49 =", NULL), SOLVER_YES);
  solver_set_deadline(solver, 0);
  assert_int_equal(satisfiable("a a * 49 =", NULL), SOLVER_YES);
}

static void a_core_is_minimal(void **state) {
  (void)state;
  Expr facts[] = {read_expr("a b <"), read_expr("0 d <"), read_expr("b c <"), read_expr("d 9 <"),
                  read_expr("c a <")};
  bool needed[5];
  solver_core(solver, facts, 5, needed);
  assert_memory_equal(needed, ((bool[]){true, false, true, false, true}), sizeof needed);
}

static void a_table_is_solved_backwards(void **state) {
  (void)state;
  Expr columns[] = {read_expr("a"), read_expr("b")}, cells[20];
  for (long i = 0; i < 10; i++) {
    cells[2 * i] = expr_small(pool, i);
    cells[2 * i + 1] = expr_small(pool, i * 7 % 10);
  }
  Expr facts[] = {expr_table(pool, columns, 2, cells, 10), read_expr("b 1 =")};
  Model model = {0};
  assert_int_equal(solver_satisfiable(solver, facts, 2, &model), SOLVER_YES);
  assert_int_equal(mpz_get_si(model_at(&model, 0)), 3);
  assert_int_equal(solver_entails(solver, facts, 2, read_expr("a 3 ="), NULL), SOLVER_YES);
  model_free(&model);
}

static void deep_expressions_do_not_use_the_stack(void **state) {
  (void)state;
  Expr sum = read_expr("a"), one = read_expr("1");
  for (int i = 0; i < 200000; i++)
    sum = expr_binary(pool, EXPR_ADD, sum, one);
  Model model = {0};
  Expr equation = expr_binary(pool, EXPR_EQ, sum, one);
  assert_int_equal(solver_satisfiable(solver, &equation, 1, &model), SOLVER_YES);
  assert_int_equal(mpz_get_si(model_at(&model, 0)), 1 - 200000);
  model_free(&model);
}

static uint64_t seed = 20240607;

static long pick(long count) {
  seed = seed * 6364136223846793005U + 1442695040888963407U;
  return (long)(seed >> 33) % count;
}

static Expr random_integer(int depth) {
  static const ExprOp OPS[] = {EXPR_ADD, EXPR_ADD, EXPR_SUB, EXPR_MUL, EXPR_QUOT,
                               EXPR_REM, EXPR_MIN, EXPR_MAX, EXPR_POW2};
  if (depth == 0 || pick(4) == 0)
    return pick(2) ? expr_variable(pool, (size_t)pick(2)) : expr_small(pool, pick(11) - 3);
  ExprOp op = OPS[pick(9)];
  if (op == EXPR_POW2)
    return expr_unary(pool, op, random_integer(depth > 1));
  Expr left = random_integer(depth - 1);
  return expr_binary(pool, op, left, random_integer(depth - 1));
}

static Expr random_condition(int depth) {
  if (depth == 0 || pick(3) == 0) {
    ExprOp op = (ExprOp)(EXPR_EQ + pick(3));
    Expr left = random_integer(2);
    return expr_binary(pool, op, left, random_integer(1));
  }
  Expr left = random_condition(depth - 1);
  ExprOp op = pick(3) ? EXPR_AND : EXPR_OR;
  return pick(4) ? expr_binary(pool, op, left, random_condition(depth - 1))
                 : expr_unary(pool, EXPR_NOT, left);
}

/* Also checks that the normal form agrees with the condition at every point. */
static bool has_solution_in_box(Expr condition) {
  Expr normal = normal_form(pool, condition);
  Model point = {0};
  bool found = false;
  for (long i = 0; i < 81; i++) {
    mpz_set_si(model_at(&point, 0), i / 9 - 4);
    mpz_set_si(model_at(&point, 1), i % 9 - 4);
    bool holds = evaluate_holds(pool, condition, &point);
    assert_int_equal(holds, evaluate_holds(pool, normal, &point));
    found = found || holds;
  }
  model_free(&point);
  return found;
}

static void random_questions_agree_with_brute_force(void **state) {
  (void)state;
  Expr facts[2] = {read_expr("0 a 4 + [ a 4 [ & 0 b 4 + [ & b 4 [ &")};
  Model model = {0};
  size_t verdicts[3] = {0};
  for (int i = 0; i < 600; i++) {
    facts[1] = random_condition(2);
    SolverVerdict verdict = solver_satisfiable(solver, facts, 2, &model);
    verdicts[verdict]++;
    if (verdict != SOLVER_UNKNOWN)
      assert_int_equal(verdict == SOLVER_YES, has_solution_in_box(facts[1]));
    if (verdict == SOLVER_YES)
      assert_true(evaluate_holds(pool, facts[1], &model));
  }
  assert_true(verdicts[SOLVER_NO] > 50 && verdicts[SOLVER_YES] > 50 &&
              verdicts[SOLVER_UNKNOWN] < 6);
  assert_true(solver_counts(solver).sent_to_z3 > 20 && solver_counts(solver).presolved > 200);
  model_free(&model);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, stop)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(linear_questions_do_not_start_z3),
      TEST(repeated_questions_are_remembered),
      TEST(a_failed_entailment_gives_breaking_values),
      TEST(powers_of_two_obey_their_laws),
      TEST(powers_of_two_have_only_real_models),
      TEST(a_huge_power_is_not_computed),
      TEST(a_hard_question_is_unknown_and_leaves_sigint_alone),
      TEST(a_question_past_the_deadline_is_asked_again_later),
      TEST(a_core_is_minimal),
      TEST(a_table_is_solved_backwards),
      TEST(deep_expressions_do_not_use_the_stack),
      TEST(random_questions_agree_with_brute_force),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
