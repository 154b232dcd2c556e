#include "checker/term/binder.h"
#include "checker/term/collection.h"
#include "tests/support/toy.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#define T(text) toy_term(toy, text)
#define TEST(name) cmocka_unit_test_setup_teardown(name, toy_setup, toy_teardown)

enum { KEYS = 24 };

/* The model of a multiset. */
typedef struct Counts {
  size_t of[KEYS];
} Counts;

static Term key_of(Toy *toy, size_t i) {
  static const char *const FORMS[] = {"%zu", "k%zu", "(var k%zu)", "(lam x (var k%zu))"};
  return T(arena_printf(&toy->arena, FORMS[i % COUNT_OF(FORMS)], i));
}

/* Adds the items in a random order. */
static Term build(Toy *toy, Counts counts) {
  Term tree = term_empty();
  size_t left = 0;
  for (size_t i = 0; i < KEYS; i++)
    left += counts.of[i];
  while (left) {
    size_t i = toy_random(toy, KEYS);
    if (!counts.of[i])
      continue;
    tree = collection_add(toy->signature, &toy->arena, tree, key_of(toy, i), COLLECTION_MULTISET);
    counts.of[i]--;
    left--;
  }
  return tree;
}

static void operations_agree_with_counting(void **state) {
  Toy *toy = *state;
  const Signature *signature = toy->signature;
  Arena *arena = &toy->arena;
  const CollectionKind kind = COLLECTION_MULTISET;
  for (int round = 0; round < 200; round++) {
    Counts a, b, sum, rest, common, newer;
    size_t size = 0, gone = toy_random(toy, KEYS);
    for (size_t i = 0; i < KEYS; i++) {
      size += a.of[i] = toy_random(toy, 3);
      b.of[i] = toy_random(toy, 1 + round % 5) ? 0 : toy_random(toy, 3);
      sum.of[i] = a.of[i] + b.of[i];
      common.of[i] = a.of[i] < b.of[i] ? a.of[i] : b.of[i];
      rest.of[i] = a.of[i] - common.of[i];
      newer.of[i] = b.of[i] ? b.of[i] : a.of[i];
    }
    Term x = build(toy, a), y = build(toy, b);
    assert_int_equal(collection_size(x, kind), size);
    assert_true(term_identical(collection_join(signature, arena, x, y, kind), build(toy, sum)));
    assert_true(term_identical(collection_minus(signature, arena, x, y, kind), build(toy, rest)));
    assert_true(
        term_identical(collection_intersect(signature, arena, x, y, kind), build(toy, common)));
    assert_true(term_identical(collection_override(signature, arena, x, y), build(toy, newer)));
    a.of[gone] = 0;
    assert_true(
        term_identical(collection_remove(signature, arena, x, key_of(toy, gone)), build(toy, a)));
  }
}

static void maps_refuse_a_key_twice(void **state) {
  Toy *toy = *state;
  assert_int_equal(T("{<a 1> <a 2>}"), 0);
  assert_int_equal(collection_join(toy->signature, &toy->arena, T("{<a 1> <b 2>}"), T("{<b 2>}"),
                                   COLLECTION_MAP),
                   0);
  assert_true(term_identical(
      collection_to_list(&toy->arena, T("{<b ?A> <10 1> <a 2> <9 3>}"), COLLECTION_MAP),
      T("[<9 3> <10 1> <a 2> <b ?A>]")));
  assert_true(
      term_identical(collection_domain(&toy->arena, T("{<a 1> <b 2> <c 3>}")), T("{. c b a}")));
}

static size_t height(Term tree) {
  if (collection_is_empty(tree))
    return 0;
  size_t left = height(term_arg(tree, TREE_LEFT)), right = height(term_arg(tree, TREE_RIGHT));
  return 1 + (left > right ? left : right);
}

/* The expected height for 8000 keys is about 30. */
static void trees_stay_shallow(void **state) {
  Toy *toy = *state;
  Term tree = term_empty();
  for (size_t i = 0; i < 8000; i++)
    tree = collection_add(toy->signature, &toy->arena, tree, key_of(toy, i), COLLECTION_SET);
  assert_int_equal(collection_size(tree, COLLECTION_SET), 8000);
  assert_in_range(height(tree), 13, 60);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(operations_agree_with_counting),
      TEST(maps_refuse_a_key_twice),
      TEST(trees_stay_shallow),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
