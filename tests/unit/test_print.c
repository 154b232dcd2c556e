#include "checker/term/arith.h"
#include "checker/term/collection.h"
#include "checker/term/primitive.h"
#include "tests/support/syntax.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static Term parse(Syntax *s, const char *sort, const char *text) {
  Term t = syntax_parse(s, PARSE_QUERY, sort, text).term;
  if (!t)
    fail_msg("%s: %s", text, s->diags.list.items[0].message);
  return t;
}

#define PRINTS(sort, text, printed) \
  assert_string_equal(syntax_print(s, parse(s, sort, text), sort), printed)
#define STAYS(sort, text) PRINTS(sort, text, text)
#define RULE_STAYS(sort, text) \
  assert_string_equal(syntax_print(s, syntax_parse(s, PARSE_RULE, sort, text).term, sort), text)

static int load(void **state) {
  *state = syntax_new(syntax_language, "spelling \"->\" \"→\"\n");
  return 0;
}

static int unload(void **state) {
  syntax_free(*state);
  return 0;
}

static void only_needed_parentheses_stay(void **state) {
  Syntax *s = *state;
  PRINTS("t", "((a b) (c d)) + (e * f)", "a b (c d) + e * f");
  PRINTS("t", "(\\x:X. (x)) (\\y:X. y)", "(\\x:X. x) (\\y:X. y)");
  PRINTS("t", "fst fst a", "fst (fst a)");
  PRINTS("t", "(a * (\\x:X. b)) + c", "a * (\\x:X. b) + c");
  PRINTS("T", "(A -> B) -> (C -> D)", "(A -> B) -> C -> D");
  STAYS("t", "if a then (if b then c) else d");
  STAYS("t", "case a of x => (case b of y => c) | z => d");
  STAYS("t", "(a <+> b) <+> c");
  STAYS("t", "a (-1) (-b) - -2");
  STAYS("t", "begin (a; b); c end");
}

static void spacing_is_the_usual(void **state) {
  Syntax *s = *state;
  STAYS("formula", "?G, x:X |- {a=1, b=(c, d)}.a : forall Y. Y");
  STAYS("t", "let x = {} in [x |-> a]x");
  STAYS("t", "- 1");
  s->printer.unicode = true;
  PRINTS("T", "A -> B", "A → B");
}

static void list_forms_are_written_back(void **state) {
  Syntax *s = *state;
  RULE_STAYS("t", "{l1=t1', .., lk-1=tk-1', l=(t)}");
  RULE_STAYS("t", "(</ ti // i IN 0 .. k-1 />, t)");
  RULE_STAYS("t", "((t1_1, .., t1_j), ..., (tk_1, .., tk_j))");
}

static void goals_are_readable(void **state) {
  Syntax *s = *state;
  Arena *arena = &s->arena;
  Term n = term_new_variable(arena), m = term_new_variable(arena);
  wordmap_put(&s->printer.variables, n, name_of("?1"));
  Term sum = TERM_MAKE(arena, ARITH_ADD, n, term_small(4));
  Term goal = TERM_MAKE(arena, PRIM_EVAL, term_small(9), TERM_MAKE(arena, ARITH_MUL, sum, m));
  assert_string_equal(syntax_print(s, goal, NULL), "(?1 + 4) * ?2 = 9");
  goal = TERM_MAKE(arena, PRIM_DIFFER, m, parse(s, "t", "f a"), term_small(0));
  assert_string_equal(syntax_print(s, goal, NULL), "?2 != f a");
  assert_string_equal(syntax_print(s, TERM_MAKE(arena, CTOR_NOT, goal), NULL), "not (?2 != f a)");
}

static void collections_and_sugar_use_their_productions(void **state) {
  syntax_free(*state);
  Syntax *s = *state =
      syntax_new("metavar x ::=\nindexvar n ::=\ngrammar\n"
                 "e :: '' ::=\n | x :: :: var\n | e1 + e2 :: :: add\n | twice e :: S :: twice\n"
                 "M :: '' ::=\n | empty :: :: none\n | M , x = e :: :: with\n"
                 "B :: '' ::=\n | pure :: :: pure\n | x :: :: one\n | B1 + B2 :: :: both\n"
                 "L :: '' ::=\n | nil :: :: nil\n | e : L :: :: cons\n",
                 "map M empty none add with\nmultiset B empty pure single one union both\n"
                 "list L empty nil add cons\nsugar `twice e` = `e + e`\n");
  const Signature *signature = s->system->signature;
  Arena *arena = &s->arena;
  PRINTS("e", "(a + b) + (a + b)", "twice (a + b)");
  Term a = parse(s, "x", "a"), b = parse(s, "x", "b"), e = parse(s, "e", "c + d");
  Term entries[] = {TERM_MAKE(arena, CTOR_TUPLE, b, e), TERM_MAKE(arena, CTOR_TUPLE, a, e)};
  Term map = collection_from_list(signature, arena, term_list(arena, entries, 2), COLLECTION_MAP);
  assert_string_equal(syntax_print(s, map, "M"), "empty, a = c + d, b = c + d");
  assert_string_equal(syntax_print(s, map, NULL), "{(a, c + d), (b, c + d)}");
  Term bag = collection_from_list(signature, arena, term_list(arena, (Term[]){b, a, b}, 3),
                                  COLLECTION_MULTISET);
  assert_string_equal(syntax_print(s, bag, "B"), "a + b + b");
  assert_string_equal(syntax_print(s, term_empty(), "B"), "pure");
  assert_string_equal(syntax_print(s, term_cons(arena, e, term_new_variable(arena)), "L"),
                      "c + d : ?1");
}

static void a_subrule_is_printed_as_its_place_reads_it(void **state) {
  syntax_free(*state);
  Syntax *s = *state = syntax_new("metavar x ::=\ngrammar\n"
                                  "t :: '' ::=\n | x :: :: var\n | d :: :: data\n | t1 t2 :: :: "
                                  "app\n | t ^1 :: :: once\n | new_ { t } :: :: new\n"
                                  "h :: '' ::=\n | hole :: :: hole\n | \\ x . t :: :: lam\n"
                                  "d :: 'd_' ::=\n | \\ x . t :: :: lam\nsubrules\n d <:: h\n",
                                  "");
  STAYS("t", "(\\x. x) y^1 new_{z}");
}

static void deep_terms_print_whole_or_elided(void **state) {
  Syntax *s = *state;
  Term t = parse(s, "t", "a b"), a = term_arg(t, 0);
  for (int i = 0; i < 300000; i++)
    t = TERM_MAKE(&s->arena, term_ctor(t), a, t);
  assert_int_equal(strlen(syntax_print(s, t, "t")), 4 * 300000 + 3);
  s->printer.limit = 40;
  const char *text = syntax_print(s, t, "t");
  assert_in_range(strlen(text), 20, 60);
  assert_non_null(strstr(text, "…"));
  /* A huge argument leaves a small one whole, and a long list has one elision. */
  Term step = parse(s, "formula", "a --> fst (b + c)");
  text = syntax_print(s, TERM_MAKE(&s->arena, term_ctor(step), t, term_arg(step, 1)), NULL);
  assert_non_null(strstr(text, " --> fst (b + c)"));
  Buffer tuple = {0};
  buffer_puts(&tuple, "(");
  buffer_repeat(&tuple, "fst a, ", 100);
  buffer_puts(&tuple, "a)");
  text = syntax_print(s, parse(s, "t", buffer_text(&tuple)), "t");
  buffer_free(&tuple);
  assert_non_null(strstr(text, "fst a, …)"));
  assert_ptr_equal(strstr(text, "…"), text + strlen(text) - strlen("…)"));
}

static void an_elided_sort_is_shown_as_its_root(void **state) {
  Syntax *s = *state;
  signature_find_sort(s->system->signature, "G")->elided = true;
  const char *text = "?G, a:A, b:B, c:C, d:D, e:E |- a : A";
  STAYS("formula", text);
  s->printer.limit = 200;
  PRINTS("formula", text, "G1 |- a : A");
  PRINTS("formula", "?G, b:B, c:C, d:D, e:E, f:F |- a : A", "G2 |- a : A");
  PRINTS("formula", text, "G1 |- a : A");
  STAYS("formula", "?G, a:A |- a : A");
}

static size_t choose(uint64_t *seed, size_t limit) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (*seed >> 33) % limit;
}

static Term random_term(Syntax *s, uint64_t *seed, SortId id, int depth);

static Term random_node(Syntax *s, uint64_t *seed, Ctor ctor, const Element *e, size_t count,
                        int depth) {
  Term args[8];
  size_t arity = 0;
  for (; count--; e++) {
    if (e->kind == ELEMENT_SORT)
      args[arity++] = random_term(s, seed, e->sort, depth - 1);
    if (e->kind != ELEMENT_LIST)
      continue;
    Term list = term_nil();
    for (size_t n = e->least + choose(seed, 2); n--;)
      list = term_cons(&s->arena,
                       random_node(s, seed, CTOR_TUPLE, e->unit.items, e->unit.count, depth), list);
    args[arity++] = list;
  }
  return ctor == CTOR_TUPLE && arity == 1 ? args[0] : term_make(&s->arena, ctor, arity, args);
}

static Term random_term(Syntax *s, uint64_t *seed, SortId id, int depth) {
  const Sort *sort = signature_sort(s->system->signature, id);
  if (sort->numeric)
    return term_small((int64_t)choose(seed, 5) - 2);
  if (sort->kind != SORT_NONTERMINAL)
    return term_name(id, name_of(sort->roots.items[1].text));
  const Production *production = NULL;
  while (!production || production->meta || production->sugar)
    production = sort->productions.items[choose(seed, depth > 0 ? sort->productions.count : 2)];
  return random_node(s, seed, production->id, production->elements.items,
                     production->elements.count, depth);
}

static void printed_terms_parse_back(void **state) {
  Syntax *s = *state;
  uint64_t seed = 1;
  for (int i = 0; i < 5000; i++) {
    Term t = random_term(s, &seed, signature_find_sort(s->system->signature, "t")->id, 1 + i % 5);
    const char *text = syntax_print(s, t, "t");
    if (!term_identical(t, parse(s, "t", text)))
      fail_msg("%s reads as %s", text, syntax_read(s, PARSE_QUERY, "t", text));
  }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, load, unload)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(only_needed_parentheses_stay),
      TEST(spacing_is_the_usual),
      TEST(list_forms_are_written_back),
      TEST(goals_are_readable),
      TEST(collections_and_sugar_use_their_productions),
      TEST(a_subrule_is_printed_as_its_place_reads_it),
      TEST(deep_terms_print_whole_or_elided),
      TEST(an_elided_sort_is_shown_as_its_root),
      TEST(printed_terms_parse_back),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
