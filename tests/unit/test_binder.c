#include "checker/base/buffer.h"
#include "checker/term/binder.h"
#include "checker/term/subrule.h"
#include "tests/support/toy.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#define T(text) toy_term(toy, text)
#define TEST(name) cmocka_unit_test_setup_teardown(name, toy_setup, toy_teardown)

enum { DEEP = 1000000 };

static void alike(Toy *toy, const char *a, const char *b, bool expected) {
  assert_int_equal(binder_equal(toy->signature, T(a), T(b)), expected);
  assert_int_equal(binder_compare(toy->signature, T(a), T(b)) == 0, expected);
  if (expected)
    assert_int_equal(binder_hash(toy->signature, T(a)), binder_hash(toy->signature, T(b)));
}

static Term substitute(Toy *toy, Term body, const char *name, Term replacement) {
  return binder_substitute(toy->signature, &toy->arena, body, toy_ctor(toy, "var"), T(name),
                           replacement);
}

static void substitutes(Toy *toy, const char *body, const char *by, const char *expected) {
  assert_true(term_identical(substitute(toy, T(body), "x", T(by)), T(expected)));
}

static void equality_is_up_to_renaming(void **state) {
  Toy *toy = *state;
  alike(toy, "(lam x (var x))", "(lam y (var y))", true);
  alike(toy, "(lam x (var y))", "(lam y (var y))", false);
  alike(toy, "(lam x (lam y (var x)))", "(lam y (lam y (var y)))", false);
  alike(toy, "(fun [x y] (var y))", "(fun [y x] (var x))", true);
  alike(toy, "(let (pvar x (var x)) (var x) (var x))", "(let (pvar y (var x)) (var x) (var y))",
        true);
  alike(toy, "(let (pvar x (var x)) unit unit)", "(let (pvar y (var y)) unit unit)", false);
  alike(toy, "(fix [<f (var g)> <g (var f)>] (var f))", "(fix [<g (var f)> <f (var g)>] (var g))",
        true);
  alike(toy, "(seq (then (def x unit) (def y (var x))) (var y))",
        "(seq (then (def z unit) (def x (var z))) (var x))", true);
  /* Declarations on their own export their names, which therefore matter. */
  alike(toy, "(then (def x unit) (def y (var x)))", "(then (def z unit) (def y (var z)))", false);
}

static void hashes_tell_free_names_apart(void **state) {
  Toy *toy = *state;
  assert_int_not_equal(binder_hash(toy->signature, T("(app (var x) unit)")),
                       binder_hash(toy->signature, T("(app (var y) unit)")));
  assert_int_equal(binder_hash(toy->signature, T("(app ?A unit)")),
                   binder_hash(toy->signature, T("(app ?B unit)")));
  assert_int_equal(binder_size(toy->signature, T("(app (var x) 255)")), 5);
}

static void only_capturing_binders_are_renamed(void **state) {
  Toy *toy = *state;
  substitutes(toy, "(lam y (var x))", "(var y)", "(lam y1 (var y))");
  substitutes(toy, "(app (var x) (lam y (var y)))", "(var y)", "(app (var y) (lam y (var y)))");
  substitutes(toy, "(lam x (var x))", "unit", "(lam x (var x))");
  substitutes(toy, "(lam y (lam y1 (app (var x) (var y))))", "(var y)",
              "(lam y2 (lam y1 (app (var y) (var y2))))");
  substitutes(toy, "(let (pvar x (var x)) (var x) (var x))", "unit",
              "(let (pvar x unit) unit (var x))");
}

static void substitution_sorts_collections_again(void **state) {
  Toy *toy = *state;
  substitutes(toy, "(box {. (var x) (var a) (var z) unit})", "(var b)",
              "(box {. (var b) (var a) (var z) unit})");
  substitutes(toy, "(box {+ (var x) (var x) unit})", "unit", "(box {+ unit unit unit})");
  substitutes(toy, "{<a (var x)> <b (var y)>}", "unit", "{<a unit> <b (var y)>}");
}

static void simultaneous_substitution_swaps(void **state) {
  Toy *toy = *state;
  Substitution swap = {toy_ctor(toy, "var"), (Term[]){T("x"), T("(var y)"), T("y"), T("(var x)")},
                       2, NULL};
  assert_true(term_identical(
      binder_substitute_all(toy->signature, &toy->arena, T("(app (var x) (var y))"), &swap),
      T("(app (var y) (var x))")));
}

static void renaming_refuses_to_capture(void **state) {
  Toy *toy = *state;
  Terms names = {(Term[]){T("y")}, 1, 1};
  assert_int_equal(binder_rename(toy->signature, &toy->arena, T("(lam x (var y))"), &names), 0);
  assert_true(term_identical(
      binder_rename(toy->signature, &toy->arena, T("(lam x (lam y (var x)))"), &names),
      T("(lam y (lam y1 (var y)))")));
  assert_true(term_identical(binder_freshen(toy->signature, &toy->arena,
                                            T("(fun [x y] (app (var x) (var x1)))"), T("[x x2]")),
                             T("(fun [x3 y] (app (var x3) (var x1)))")));
}

static Term random_name(Toy *toy, size_t names) {
  return T(arena_printf(&toy->arena, "a%zu", toy_random(toy, names)));
}

static Term random_term(Toy *toy, int depth, size_t names) {
  Arena *arena = &toy->arena;
  if (depth == 0 || toy_random(toy, 8) == 0)
    return TERM_MAKE(arena, toy_ctor(toy, "var"), random_name(toy, names));
  Term x = random_name(toy, names), y = x;
  while (y == x)
    y = random_name(toy, names);
  Term a = random_term(toy, depth - 1, names), b = random_term(toy, depth - 1, names);
  Term c = random_term(toy, depth / 2, names);
#define MAKE(name, ...) TERM_MAKE(arena, toy_ctor(toy, name), __VA_ARGS__)
  switch (toy_random(toy, 7)) {
  case 0:
    return MAKE("let", MAKE("ppair", MAKE("pvar", x, c), MAKE("pvar", y, T("unit"))), a, b);
  case 1:
    return MAKE(
        "fix",
        term_list(arena,
                  (Term[]){TERM_MAKE(arena, CTOR_TUPLE, x, a), TERM_MAKE(arena, CTOR_TUPLE, y, c)},
                  2),
        b);
  case 2:
    return MAKE("seq", MAKE("then", MAKE("def", x, a), MAKE("def", y, c)), b);
  case 3:
  case 4:
    return MAKE("lam", x, a);
  default:
    return MAKE("app", a, b);
  }
}

/* The model: a spelling with de Bruijn indices, in which the free `name` is spelt as `text`. */
typedef struct Model {
  Toy *toy;
  Term name;
  const char *text;
  Terms bound;
  Buffer out;
} Model;

static void spell(Model *model, Term t);

static void spell_under(Model *model, Term t, Term x, Term y) {
  size_t count = model->bound.count;
  VEC_PUSH(model->bound, x);
  VEC_PUSH(model->bound, y);
  spell(model, t);
  model->bound.count = count;
}

static void spell_variable(Model *model, Term name) {
  size_t i = model->bound.count;
  while (i > 0 && model->bound.items[i - 1] != name)
    i--;
  if (i)
    buffer_printf(&model->out, "#%zu ", model->bound.count - i);
  else if (name == model->name)
    buffer_puts(&model->out, model->text);
  else
    buffer_printf(&model->out, "%s ", name_text(term_name_value(name)));
}

static void spell(Model *model, Term t) {
  const char *name = signature_production(model->toy->signature, term_ctor(t))->name;
  Term head = term_arg(t, 0);
  if (strcmp(name, "var") == 0) {
    spell_variable(model, head);
    return;
  }
  buffer_printf(&model->out, "%s ", name);
  if (strcmp(name, "app") == 0) {
    spell(model, head);
    spell(model, term_arg(t, 1));
  } else if (strcmp(name, "lam") == 0) {
    spell_under(model, term_arg(t, 1), head, 0);
  } else {
    bool fix = strcmp(name, "fix") == 0;
    Term first = term_arg(head, 0),
         second = fix ? term_arg(term_arg(head, 1), 0) : term_arg(head, 1);
    Term x = term_arg(first, 0), y = term_arg(second, 0);
    spell_under(model, term_arg(first, 1), fix ? x : 0, fix ? y : 0);
    if (strcmp(name, "let") == 0)
      spell(model, term_arg(t, 1));
    else
      spell_under(model, term_arg(second, 1), x, fix ? y : 0);
    spell_under(model, term_arg(t, term_arity(t) - 1), x, y);
  }
}

static const char *spelling(Toy *toy, Term t, Term name, const char *text) {
  Model model = {.toy = toy, .name = name, .text = text};
  spell(&model, t);
  text = arena_strdup(&toy->arena, buffer_text(&model.out));
  VEC_FREE(model.bound);
  buffer_free(&model.out);
  return text;
}

/* With 60 names, terms outgrow the summaries that nodes cache. */
static void substitution_agrees_with_de_bruijn(void **state) {
  Toy *toy = *state;
  for (int round = 0; round < 1500; round++) {
    size_t names = round % 5 ? 4 : 60;
    int depth = round % 5 ? 4 : 7;
    Term body = random_term(toy, depth, names), by = random_term(toy, round % depth, names);
    Term name = random_name(toy, names);
    const char *expected = spelling(toy, body, name, spelling(toy, by, 0, NULL));
    Term result = substitute(toy, body, name_text(term_name_value(name)), by);
    assert_string_equal(spelling(toy, result, 0, NULL), expected);
    assert_int_equal(binder_is_free(toy->signature, name, body),
                     strchr(spelling(toy, body, name, "!"), '!') != NULL);
    assert_int_equal(binder_is_free(toy->signature, name, result),
                     strchr(spelling(toy, result, name, "!"), '!') != NULL);

    Term renamed = binder_freshen(toy->signature, &toy->arena, body, T("[a0 a1 a2 a3]"));
    assert_string_equal(spelling(toy, renamed, 0, NULL), spelling(toy, body, 0, NULL));
    Term again = substitute(toy, renamed, name_text(term_name_value(name)), by);
    assert_true(binder_equal(toy->signature, result, again));
    assert_int_equal(binder_hash(toy->signature, result), binder_hash(toy->signature, again));
  }
}

static void order_agrees_with_de_bruijn(void **state) {
  Toy *toy = *state;
  const Signature *signature = toy->signature;
  for (int round = 0; round < 5000; round++) {
    Term a = random_term(toy, 1 + round % 2, 2), b = random_term(toy, 1 + round % 2, 2);
    Term c = random_term(toy, 1 + round % 2, 2);
    int order = binder_compare(signature, a, b), reverse = binder_compare(signature, b, a);
    assert_int_equal(order == 0, !strcmp(spelling(toy, a, 0, NULL), spelling(toy, b, 0, NULL)));
    assert_int_equal(order<0, reverse> 0);
    if (order <= 0 && binder_compare(signature, b, c) <= 0)
      assert_true(binder_compare(signature, a, c) <= 0);
  }
}

static Term tower(Toy *toy, const char *binder, const char *leaf) {
  Term t = T(leaf), name = T(binder);
  Ctor lam = toy_ctor(toy, "lam");
  for (int i = 0; i < DEEP; i++)
    t = TERM_MAKE(&toy->arena, lam, name, t);
  return t;
}

static void terms_may_be_a_million_deep(void **state) {
  Toy *toy = *state;
  Term result = substitute(toy, tower(toy, "y", "(var x)"), "x", T("(var y)"));
  Term expected = tower(toy, "z", "(var y)");
  assert_true(binder_equal(toy->signature, result, expected));
  assert_int_equal(binder_hash(toy->signature, result), binder_hash(toy->signature, expected));
  Term neutral = T("(var x)"), unit = T("unit");
  Ctor app = toy_ctor(toy, "app");
  for (int i = 0; i < DEEP; i++)
    neutral = TERM_MAKE(&toy->arena, app, neutral, unit);
  assert_true(subrule_contains(toy->signature, toy->n, neutral));
}

static Term doubled(Toy *toy, const char *binder, const char *leaf) {
  Term t = T(leaf);
  for (int i = 0; i < 200; i++)
    t = TERM_MAKE(&toy->arena, toy_ctor(toy, "app"), t, t);
  return TERM_MAKE(&toy->arena, toy_ctor(toy, "lam"), T(binder), t);
}

static void shared_terms_are_walked_once(void **state) {
  Toy *toy = *state;
  Term result = substitute(toy, doubled(toy, "y", "(app (var x) (var y))"), "x", T("(var y)"));
  Term expected = doubled(toy, "z", "(app (var y) (var z))");
  assert_true(binder_equal(toy->signature, result, expected));
  assert_int_equal(binder_hash(toy->signature, result), binder_hash(toy->signature, expected));
  assert_true(binder_equal(toy->signature, substitute(toy, expected, "y", T("unit")),
                           doubled(toy, "z", "(app unit (var z))")));
}

static void subrules_follow_their_productions(void **state) {
  Toy *toy = *state;
  assert_true(subrule_contains(toy->signature, toy->v, T("(rec [unit (rec [(lam x (var x))])])")));
  assert_false(subrule_contains(toy->signature, toy->v, T("(rec [unit (rec [(var x)])])")));
  assert_true(subrule_contains(toy->signature, toy->n, T("(app (app (var x) unit) (rec []))")));
  assert_false(subrule_contains(toy->signature, toy->n, T("(app (var x) (var x))")));
  assert_true(subrule_contains(toy->signature, toy->t, T("(app (var x) (var x))")));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(equality_is_up_to_renaming),         TEST(hashes_tell_free_names_apart),
      TEST(only_capturing_binders_are_renamed), TEST(substitution_sorts_collections_again),
      TEST(simultaneous_substitution_swaps),    TEST(renaming_refuses_to_capture),
      TEST(substitution_agrees_with_de_bruijn), TEST(order_agrees_with_de_bruijn),
      TEST(terms_may_be_a_million_deep),        TEST(shared_terms_are_walked_once),
      TEST(subrules_follow_their_productions),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
