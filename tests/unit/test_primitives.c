/* Runs conjunctions of primitives as the search would, and has the kernel's function judge them. */
#include "checker/search/prim/prim.h"
#include "checker/term/binder.h"
#include "tests/support/toy.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#define T(text) toy_term(toy, text)
#define TEST(name) cmocka_unit_test_setup_teardown(name, toy_setup, toy_teardown)

typedef struct Run {
  Toy *toy;
  Term goals, expected; /* a list; a pair of a term and its value in the first answer, or 0 */
  size_t answers, conditional;
  bool undecided;
} Run;

static void proceed(Run *run, Term goals, const Waiting *settled);

static void answer(Run *run) {
  Store *store = &run->toy->store;
  bool waits = false;
  for (const Waiting *waiting = store->waiting; waiting; waiting = waiting->older)
    waits |= !waiting->done;
  for (Term rest = run->goals; term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1)) {
    Truth truth =
        primitive_holds(&store->world, &store->heap, term_resolve(&store->heap, term_arg(rest, 0)));
    assert_true(truth == TRUTH_YES || (waits && truth == TRUTH_UNKNOWN));
  }
  if (run->expected && !run->answers)
    assert_true(binder_equal(store->world.signature, term_arg(run->expected, 0),
                             term_arg(run->expected, 1)));
  run->answers++;
  run->conditional += waits;
}

static bool wake(Run *run) {
  Store *store = &run->toy->store;
  while (store->woken.count) {
    Term goal = VEC_POP(store->woken)->goal;
    Outcome outcome = prim_run(store, goal, EFFORT_WOKEN);
    if (outcome == OUTCOME_WAIT)
      store_wait(store, goal);
    else if (outcome != OUTCOME_TRUE)
      return false;
  }
  return true;
}

static void follow(Run *run, Term goal, Outcome outcome, Term rest) {
  Store *store = &run->toy->store;
  run->undecided |= outcome == OUTCOME_UNDECIDED || outcome == OUTCOME_SOME_CHOICES;
  if (outcome == OUTCOME_WAIT)
    store_wait(store, goal);
  if ((outcome == OUTCOME_WAIT || outcome == OUTCOME_TRUE) && wake(run))
    proceed(run, rest, NULL);
  if (outcome != OUTCOME_CHOICES && outcome != OUTCOME_SOME_CHOICES)
    return;
  for (Term list = store->choices; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1)) {
    StoreMark mark = store_mark(store);
    if (store_unify(store, goal, term_arg(list, 0)) && wake(run))
      proceed(run, rest, NULL);
    store_undo(store, mark);
  }
}

/* `settled` is the last of the waiting goals that have been found satisfiable. */
static void proceed(Run *run, Term goals, const Waiting *settled) {
  Store *store = &run->toy->store;
  if (term_ctor(goals) == CTOR_CONS) {
    Term goal = term_arg(goals, 0);
    follow(run, goal, prim_run(store, goal, EFFORT_CALLED), term_arg(goals, 1));
    return;
  }
  Waiting *waiting = settled ? settled->older : store->waiting;
  while (waiting && waiting->done)
    waiting = waiting->older;
  if (!waiting) {
    answer(run);
    return;
  }
  store_assign(store, &waiting->done, 1);
  Outcome outcome = prim_run(store, waiting->goal, EFFORT_LAST);
  if (outcome != OUTCOME_WAIT) {
    follow(run, waiting->goal, outcome, goals);
    return;
  }
  store_assign(store, &waiting->done, 0);
  proceed(run, goals, waiting);
}

static Run solve(Toy *toy, const char *goals, const char *expected) {
  Run run = {.toy = toy, .goals = T(goals), .expected = expected ? T(expected) : 0};
  StoreMark mark = store_mark(&toy->store);
  proceed(&run, run.goals, NULL);
  store_undo(&toy->store, mark);
  return run;
}

#define ANSWERS(count, waiting, goals, expected)   \
  do {                                             \
    Run run = solve(toy, "[" goals "]", expected); \
    assert_false(run.undecided);                   \
    assert_int_equal(run.answers, count);          \
    assert_int_equal(run.conditional, waiting);    \
  } while (0)
#define GIVES(goals, expected) ANSWERS(1, 0, goals, expected)
#define FAILS(goals) ANSWERS(0, 0, goals, NULL)
#define REMAINS(goals) ANSWERS(1, 1, goals, NULL)

static void disequality_waits(void **state) {
  Toy *toy = *state;
  FAILS("(differ ?A ?B 0) (equal ?A ?B)");
  FAILS("(differ (lam x ?A) (lam y (var y)) 0) (equal ?A (var x))");
  GIVES("(differ (app ?A ?A) (app unit (var x)) 0)", NULL);
  GIVES("(differ ?A (box ?A) 0)", NULL);
  REMAINS("(differ ?A unit @t)");
  GIVES("(differ (flag ?A) (flag yes) @t)", "<?A no>");
  FAILS("(differ ?A ?B @b) (differ ?B ?C @b) (differ ?A ?C @b)");
}

static void subrules_descend_and_wait(void **state) {
  Toy *toy = *state;
  GIVES("(is (lam x ?A) @v)", NULL);
  FAILS("(is (rec [?A (var x)]) @v)");
  FAILS("(is (rec [?A]) @v) (equal ?A (var x))");
  FAILS("(is ?A @v) (is ?A @n)");
  REMAINS("(is (app ?A ?B) @n)");
}

static void substitution_goes_as_far_as_it_can(void **state) {
  Toy *toy = *state;
  FAILS("(subst unit (app ?A ?B) x unit @var)");
  GIVES("(subst ?R (lam y (app (var x) ?A)) x unit @var) (equal ?A (var x))",
        "<?R (lam y (app unit unit))>");
  GIVES("(subst ?R (lam y (var x)) x ?A @var) (equal ?A (var y))", "<?R (lam z (var y))>");
  GIVES("(subst (lam z (var y)) (lam y (var x)) x ?A @var)", "<?A (var y)>");
  FAILS("(subst (lam z (var z)) (lam y (var x)) x ?A @var)");
  GIVES("(substs ?R (app (var x) ?A) [<x unit> <y (var x)>] @var) (equal ?A (var y))",
        "<?R (app unit (var x))>");
  ANSWERS(3, 0, "(subst ?R (app (var x) (var y)) ?A unit @var)", "<?R (app unit (var y))>");
  GIVES("(subst ?R (var x) ?A unit @var) (equal ?A z)", "<?R (var x)>");
  REMAINS("(subst ?R ?A x unit @var)");
  assert_true(solve(toy, "[(subst (var x) ?A x unit @var)]", NULL).undecided);
}

static void names_are_invented(void **state) {
  Toy *toy = *state;
  GIVES("(fresh ?A [h1 h2] h) (fresh ?B [] h) (differ ?A ?B 0) (fresh ?B [h1 h2] h)", NULL);
  GIVES("(absent ?A {<0 a> <4 b>} 0)", "<?A 5>");
  FAILS("(fresh x ?A x) (equal ?A (var x))");
  GIVES("(rebind (lam ?A ?B) (lam x (var x)) {<x unit>})", "<?B (var x1)>");
  GIVES("(rebind (lam ?A ?B) (lam x (var x)) ?C)", "<?B (var x)>");
}

static void collections_run_backwards(void **state) {
  Toy *toy = *state;
  GIVES("(add {<a 1> <b 2>} ?G <b ?A> @map)", "<[?G ?A] [{<a 1>} 2]>");
  GIVES("(add {<a 1> <b 2>} {<a ?B>} <?K ?A> @map)", "<[?K ?B] [b 1]>");
  ANSWERS(2, 0, "(add {+ a a b} ?G ?A @multiset)", "<?G {+ a b}>");
  ANSWERS(2, 0, "(member <?K 1> {<a 1> <b 2> <c 1>} @map)", "<?K a>");
  FAILS("(add ?G {<a 1>} <a 1> @map)");
  GIVES("(update {<a 1> <b 2>} ?G <a ?A> @map)", "<?G {<b 2>}>");
  ANSWERS(2, 0, "(collect {<a 1> <b 2>} [<?K ?A> <?L ?B>] @map)", NULL);
  GIVES("(entries [<a ?A> <b 2>] ?G @map)", "<?G {<a ?A> <b 2>}>");
  FAILS("(entries [b a] ?G @set)");
  GIVES("(union ?G {<a ?A>} {<a 1> <b ?B>} @map)", "<?G {<a 1> <b ?B>}>");
  ANSWERS(9, 0, "(union {. a b} ?A ?B @set)", NULL);
  ANSWERS(4, 0, "(subset ?A {. a b} @set)", NULL);
}

static void joins_split_lazily(void **state) {
  Toy *toy = *state;
  GIVES("(join {<a 1> <b 2> <c 3>} ?G ?H @map) (join ?G ?I ?J @map) (collect ?I [<b ?A>] @map) "
        "(add ?J {} <a ?B> @map)",
        "<[?A ?B ?H] [2 1 {<c 3>}]>");
  GIVES("(join {<a 1>} ?G ?H @map) (add ?I ?G <b ?A> @map) (join ?I ?J ?K @map) "
        "(collect ?J [<b 2>] @map) (collect ?K [<a ?B>] @map)",
        "<[?A ?B ?H] [2 1 {}]>");
  FAILS("(join {<a 1> <b 2>} ?G ?H @map) (collect ?G [<c ?A>] @map)");
  FAILS("(join {<a 1> <b 2>} ?G ?H @map) (add ?G ?I <a ?A> @map) (add ?H ?J <a ?B> @map)");
  ANSWERS(6, 0, "(join {+ a a b} ?G ?H @multiset)", NULL);
  ANSWERS(2, 0, "(join {<a 1> <b 2>} ?G ?H @map) (add ?G ?I <a ?A> @map)", "<?A 1>");
}

/* As in an affine system, where a leaf leaves the rest of its context unused. */
static void slack_in_a_large_context_is_shared_out(void **state) {
  Toy *toy = *state;
  Run run = solve(toy,
                  "[(join {+ a b c d e f g h i j k l m n o} ?G ?H @multiset) "
                  "(add ?G ?I c @multiset) (add ?H ?J k @multiset)]",
                  "<?G {+ c}>");
  assert_true(run.answers > 0 && run.undecided);
  FAILS("(join {+ a b c d e f g h i j k l m n o} ?G ?H @multiset) "
        "(add ?G ?I c @multiset) (add ?H ?J c @multiset)");
}

static void unknown_collections_count_only_with_a_witness(void **state) {
  Toy *toy = *state;
  REMAINS("(member <a 1> ?G @map) (member <b ?A> ?G @map) (absent c ?G c)");
  REMAINS("(add ?G ?H <a 1> @map) (join ?I ?G ?J @map)");
  assert_int_equal(solve(toy, "[(member <a 1> ?G @map) (member <a 2> ?G @map)]", NULL).answers, 0);
  assert_int_equal(solve(toy, "[(add ?G ?H <a 1> @map) (add ?I ?G <a 1> @map)]", NULL).answers, 0);
  Run cycle =
      solve(toy, "[(add ?G ?H <a 1> @map) (add ?H ?G <b 2> @map) (add ?I ?G <c 3> @map)]", NULL);
  assert_int_equal(cycle.answers, 0);
}

static void the_kernel_refuses_what_is_false(void **state) {
  Toy *toy = *state;
  static const char *const FALSE_GOALS[] = {
      "(differ (lam x (var x)) (lam y (var y)) 0)",
      "(is (var x) @v)",
      "(subst (lam y (var y)) (lam y (var x)) x (var y) @var)",
      "(fv {. x} (lam x (var x)) 0)",
      "(fresh x (var x) x)",
      "(rebind (lam y (var x)) (lam x (var x)) 0)",
      "(member <a 2> {<a 1>} @map)",
      "(haskey b {<a 1>})",
      "(absent a {<a 1>} a)",
      "(join {. a} {. a} {. a} @set)",
      "(union {<a 1>} {<a 1>} {<a 2>} @map)",
      "(override {<a 1>} {<a 1>} {<a 2>})",
      "(remove {<a 1>} {<a 1>} a)",
      "(subset {+ a a} {+ a} @multiset)",
      "(subset {<a 1>} {<a 2>} @map)",
      "(disjoint {<a 1>} {. a})",
      "(length 1 {+ a a} @multiset)",
      "(textlength 3 λx)"};
  for (size_t i = 0; i < COUNT_OF(FALSE_GOALS); i++) {
    assert_int_equal(primitive_holds(&toy->store.world, &toy->arena, T(FALSE_GOALS[i])), TRUTH_NO);
    assert_int_equal(prim_run(&toy->store, T(FALSE_GOALS[i]), EFFORT_CALLED), OUTCOME_FALSE);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(disequality_waits),
      TEST(subrules_descend_and_wait),
      TEST(substitution_goes_as_far_as_it_can),
      TEST(names_are_invented),
      TEST(collections_run_backwards),
      TEST(joins_split_lazily),
      TEST(slack_in_a_large_context_is_shared_out),
      TEST(unknown_collections_count_only_with_a_witness),
      TEST(the_kernel_refuses_what_is_false),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
