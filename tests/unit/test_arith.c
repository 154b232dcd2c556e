/* Arithmetic on terms: values, normal forms, entailment, and goals with unknowns. */
#include "checker/search/prim/constraints.h"
#include "checker/term/arith.h"
#include "checker/term/binder.h"
#include "solver/solver.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static Arena arena;
static Signature *signature;
static Store store;
/* e ::= num | kid | e + e | e - e | e * e | 2**e     colour ::= red | green | blue */
static SortId nums, kids, es, colours;
static Ctor e_num, e_kid, e_add, e_sub, e_mul, e_pow, red, green, blue;

#define MAKE(ctor, ...) TERM_MAKE(&store.heap, ctor, __VA_ARGS__)
#define LIST(...) \
  term_list(&store.heap, (Term[]){__VA_ARGS__}, sizeof((Term[]){__VA_ARGS__}) / sizeof(Term))
#define N term_small

static Ctor produce(SortId sort, Ctor arith, SortId operand, uint8_t arity) {
  Production *production = signature_add_production(signature, sort, "p");
  production->arith = arith;
  production->arity = arity;
  for (uint8_t i = 0; i < arity; i++)
    ARENA_PUSH(&arena, production->elements,
               (Element){.kind = ELEMENT_SORT, .text = "e", .sort = operand, .arg = i});
  return production->id;
}

static Term constant(Ctor ctor) {
  return term_make(&arena, ctor, 0, NULL);
}

/* Table 0 is red -> green, green -> blue, blue -> blue. */
static void declare_colours(void) {
  colours = signature_add_sort(signature, SORT_NONTERMINAL, "colour")->id;
  red = produce(colours, 0, 0, 0);
  green = produce(colours, 0, 0, 0);
  blue = produce(colours, 0, 0, 0);
  FiniteTable next = {"next", 1, ARENA_ARRAY(&arena, SortId, 2), {0}};
  next.sorts[0] = next.sorts[1] = colours;
  Ctor cells[] = {red, green, green, blue, blue, blue};
  for (size_t i = 0; i < COUNT_OF(cells); i++)
    ARENA_PUSH(&arena, next.rows, constant(cells[i]));
  ARENA_PUSH(&arena, signature->tables, next);
}

static int start(void **state) {
  (void)state;
  signature = signature_new(&arena);
  nums = signature_add_sort(signature, SORT_METAVAR, "num")->id;
  signature_sort(signature, nums)->numeric = true;
  kids = signature_add_sort(signature, SORT_METAVAR, "kid")->id;
  es = signature_add_sort(signature, SORT_NONTERMINAL, "e")->id;
  e_num = produce(es, ARITH_SAME, nums, 1);
  e_kid = produce(es, ARITH_SAME, kids, 1);
  e_add = produce(es, ARITH_ADD, es, 2);
  e_sub = produce(es, ARITH_SUB, es, 2);
  e_mul = produce(es, ARITH_MUL, es, 2);
  e_pow = produce(es, ARITH_POW2, es, 1);
  declare_colours();
  binder_prepare(signature);
  store = (Store){.world = {signature, NULL, solver_new()}};
  return 0;
}

static int stop(void **state) {
  (void)state;
  solver_free(store.world.solver);
  store_free(&store);
  arena_free(&arena);
  return 0;
}

static Term num(int64_t value) {
  return MAKE(e_num, N(value));
}

static Term kid(const char *name) {
  return MAKE(e_kid, term_name(kids, name_of(name)));
}

static Term unknown(void) {
  return term_new_variable(&store.heap);
}

static void assert_value(Term expression, const char *digits) {
  Term value = arith_value(signature, &store.heap, expression);
  assert_true(value);
  Buffer text = {0};
  arith_print(value, &text);
  assert_string_equal(buffer_text(&text), digits);
  buffer_free(&text);
}

static void assert_same(Term a, Term b) {
  assert_true(term_identical(a, b));
}

static Outcome post(Term goal) {
  Outcome outcome = constraints_run(&store, goal, EFFORT_CALLED);
  if (outcome == OUTCOME_WAIT)
    store_wait(&store, goal);
  return outcome;
}

static Outcome require(Ctor op, Term a, Term b) {
  return post(MAKE(PRIM_HOLDS, MAKE(op, a, b)));
}

static void numerals_of_any_size_are_read(void **state) {
  (void)state;
  assert_value(arith_parse(&arena, "-007", 4, 10), "-7");
  assert_value(arith_parse(&arena, "10000000000000000", 17, 16), "18446744073709551616");
  assert_int_equal(arith_parse(&arena, "0000000000000101", 16, 2), N(5));
  assert_int_equal(arith_parse(&arena, "12", 2, 2), 0);
  assert_int_equal(arith_parse(&arena, "-", 1, 10), 0);
  assert_int_equal(arith_parse(&arena, "1 2", 3, 10), 0);
}

static void values_cross_the_word_size(void **state) {
  (void)state;
  Term over = MAKE(ARITH_ADD, N(TERM_INT_MAX), N(1));
  assert_value(over, "2305843009213693952");
  assert_int_equal(arith_value(signature, &arena, MAKE(ARITH_SUB, over, N(1))), N(TERM_INT_MAX));
  assert_value(MAKE(ARITH_NEG, N(TERM_INT_MIN)), "2305843009213693952");
  assert_value(MAKE(ARITH_MUL, N(1LL << 32), N(-(1LL << 32))), "-18446744073709551616");
  assert_value(MAKE(e_pow, num(64)), "18446744073709551616");
  assert_value(MAKE(ARITH_MAX, over, N(3)), "2305843009213693952");
}

static void operators_have_their_stated_meanings(void **state) {
  (void)state;
  assert_value(MAKE(ARITH_QUOT, N(-7), N(2)), "-4");
  assert_value(MAKE(ARITH_QUOT, N(7), N(-2)), "-3");
  assert_value(MAKE(ARITH_REM, N(-7), N(-2)), "1");
  assert_value(MAKE(ARITH_MONUS, N(2), N(5)), "0");
  assert_value(MAKE(ARITH_POW2, N(-1)), "0");
  assert_value(MAKE(ARITH_ADD, LIST(N(1), N(2), N(3))), "6");
  assert_value(MAKE(ARITH_IN, N(4), LIST(N(1), N(4))), "1");
  assert_value(MAKE(ARITH_LT, N(1), N(2), N(2)), "0");
  assert_int_equal(arith_value(signature, &arena, MAKE(ARITH_QUOT, N(1), N(0))), 0);
  assert_value(MAKE(ARITH_EQ, MAKE(ARITH_QUOT, N(1), N(0)), N(0)), "0");
  assert_int_equal(post(MAKE(PRIM_EVAL, unknown(), kid("n"))), OUTCOME_FALSE);
  assert_int_equal(post(MAKE(PRIM_EVAL, unknown(), MAKE(ARITH_POW2, N(1LL << 40)))),
                   OUTCOME_UNDECIDED);
}

static void deep_sums_have_values(void **state) {
  (void)state;
  Term sum = num(0);
  for (int i = 0; i < 200000; i++)
    sum = MAKE(e_add, sum, num(2));
  assert_value(sum, "400000");
}

static Term simplified(Term e) {
  return arith_simplify(signature, &store.heap, e, es);
}

static void normal_forms_use_the_sorts_productions(void **state) {
  (void)state;
  Term a = kid("a"), b = kid("b");
  assert_same(simplified(MAKE(e_add, MAKE(e_sub, num(7), num(0)), num(1))), num(8));
  assert_same(simplified(MAKE(e_sub, MAKE(e_add, a, num(7)), a)), num(7));
  assert_same(simplified(MAKE(e_add, b, a)), MAKE(e_add, a, b));
  assert_same(simplified(MAKE(e_mul, a, num(8))), MAKE(e_mul, num(8), a));
  assert_same(simplified(MAKE(e_sub, MAKE(e_sub, num(9), a), num(2))), MAKE(e_sub, num(7), a));
  assert_same(simplified(MAKE(e_sub, MAKE(e_pow, MAKE(e_add, a, num(0))), MAKE(e_pow, num(0)))),
              MAKE(e_sub, MAKE(e_pow, a), num(1)));
  assert_same(simplified(MAKE(e_mul, MAKE(e_add, b, a), MAKE(e_sub, a, b))),
              MAKE(e_sub, MAKE(e_mul, a, a), MAKE(e_mul, b, b)));
}

static void a_failed_entailment_is_explained(void **state) {
  (void)state;
  Term i = kid("i"), upper = MAKE(ARITH_LE, i, num(7)), lower = MAKE(ARITH_GE, i, num(0));
  Term goal = MAKE(PRIM_ENTAILS, LIST(lower, MAKE(ARITH_LE, i, num(8))), LIST(lower, upper));
  assert_int_equal(arith_holds(&store.world, &arena, goal), TRUTH_NO);
  ArithFailure failure;
  assert_true(arith_explain(&store.world, &arena, goal, &failure));
  assert_same(failure.condition, upper);
  assert_same(failure.values, LIST(MAKE(CTOR_TUPLE, term_arg(i, 0), N(8))));
  assert_int_equal(arith_value_at(signature, &arena, MAKE(e_add, i, num(1)), failure.values), N(9));

  Term above = MAKE(ARITH_GT, i, num(9));
  goal = MAKE(PRIM_SATISFIABLE, LIST(upper, lower, above));
  assert_true(arith_explain(&store.world, &arena, goal, &failure));
  assert_same(failure.core, LIST(upper, above));
}

static void one_unknown_is_solved_at_once(void **state) {
  (void)state;
  Term a = unknown(), b = unknown();
  assert_int_equal(post(MAKE(PRIM_EVAL, N(9), MAKE(ARITH_ADD, a, N(4)))), OUTCOME_TRUE);
  assert_int_equal(term_deref(a), N(5));
  assert_int_equal(post(MAKE(PRIM_EVAL, N(9), MAKE(ARITH_MUL, N(2), b))), OUTCOME_FALSE);
  assert_int_equal(require(ARITH_EQ, MAKE(ARITH_SUB, a, MAKE(ARITH_MUL, b, N(3))), N(11)),
                   OUTCOME_TRUE);
  assert_int_equal(term_deref(b), N(-2));
  Term c = unknown(),
       nested = MAKE(ARITH_ADD, N(1), MAKE(ARITH_SUB, MAKE(ARITH_SUB, N(20), c), N(3)));
  assert_int_equal(require(ARITH_EQ, nested, N(10)), OUTCOME_TRUE);
  assert_int_equal(term_deref(c), N(8));
  assert_int_equal(solver_counts(store.world.solver).questions, 0);
}

static void waiting_goals_follow_backtracking(void **state) {
  (void)state;
  Term a = unknown(), b = unknown();
  assert_int_equal(require(ARITH_LT, a, b), OUTCOME_WAIT);
  StoreMark mark = store_mark(&store);
  assert_int_equal(require(ARITH_LT, b, N(3)), OUTCOME_WAIT);
  assert_int_equal(require(ARITH_GT, a, N(1)), OUTCOME_FALSE);
  store_undo(&store, mark);
  assert_int_equal(require(ARITH_GT, a, N(1)), OUTCOME_WAIT);
}

static void an_answer_binds_what_is_forced(void **state) {
  (void)state;
  Term a = unknown(), free = unknown(), model;
  require(ARITH_GE, a, N(3));
  require(ARITH_LE, a, N(4));
  require(ARITH_GT, free, a);
  store_wait(&store, MAKE(PRIM_DIFFER, a, N(3), N(0)));
  assert_int_equal(constraints_settle(&store, &model), OUTCOME_TRUE);
  assert_int_equal(term_deref(a), N(4));
  assert_int_equal(term_list_length(model), 1);
  assert_int_equal(term_arg(term_arg(model, 0), 0), free);
  assert_true(term_small_value(term_arg(term_arg(model, 0), 1)) > 4);
}

static void three_colours_cannot_tell_four_things_apart(void **state) {
  (void)state;
  Term things[4], model;
  for (size_t i = 0; i < 4; i++) {
    assert_int_equal(constraints_settle(&store, &model), OUTCOME_TRUE);
    things[i] = unknown();
    for (size_t j = 0; j < i; j++)
      store_wait(&store, MAKE(PRIM_DIFFER, things[i], things[j], N(colours)));
  }
  assert_int_equal(constraints_settle(&store, &model), OUTCOME_FALSE);
}

static Term next_is(Term from, Term to) {
  return MAKE(PRIM_TABLE, to, MAKE(CTOR_TUPLE, from), N(0));
}

static void tables_run_backwards(void **state) {
  (void)state;
  Term a = unknown(), b = unknown(), c = unknown();
  assert_int_equal(post(next_is(a, constant(green))), OUTCOME_TRUE);
  assert_int_equal(term_ctor(term_deref(a)), red);
  assert_int_equal(post(next_is(b, constant(red))), OUTCOME_FALSE);
  assert_int_equal(post(next_is(b, constant(blue))), OUTCOME_WAIT);
  assert_int_equal(constraints_run(&store, next_is(b, c), EFFORT_LAST), OUTCOME_CHOICES);
  assert_same(store.choices, LIST(next_is(constant(green), constant(blue)),
                                  next_is(constant(blue), constant(blue))));
}

static void an_entailment_fixes_its_unknowns_last(void **state) {
  (void)state;
  Term n = kid("n"), u = unknown(), sum = MAKE(e_add, u, num(1));
  Term goal = MAKE(PRIM_ENTAILS, term_nil(), LIST(MAKE(ARITH_EQ, sum, n), MAKE(ARITH_GT, u, n)));
  assert_int_equal(constraints_run(&store, goal, EFFORT_CALLED), OUTCOME_WAIT);
  assert_int_equal(constraints_run(&store, goal, EFFORT_LAST), OUTCOME_FALSE);
  goal = MAKE(PRIM_ENTAILS, term_nil(), LIST(MAKE(ARITH_EQ, sum, n), MAKE(ARITH_LT, u, n)));
  assert_int_equal(constraints_run(&store, goal, EFFORT_LAST), OUTCOME_TRUE);
  assert_same(u, MAKE(e_sub, n, num(1)));
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, stop)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(numerals_of_any_size_are_read),
      TEST(values_cross_the_word_size),
      TEST(operators_have_their_stated_meanings),
      TEST(deep_sums_have_values),
      TEST(normal_forms_use_the_sorts_productions),
      TEST(a_failed_entailment_is_explained),
      TEST(one_unknown_is_solved_at_once),
      TEST(waiting_goals_follow_backtracking),
      TEST(an_answer_binds_what_is_forced),
      TEST(three_colours_cannot_tell_four_things_apart),
      TEST(tables_run_backwards),
      TEST(an_entailment_fixes_its_unknowns_last),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
