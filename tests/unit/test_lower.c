/* The search is fast only if plain rules are lowered to plain clauses. */
#include "checker/system/query.h"
#include "checker/term/primitive.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char specification[] = "metavar var, x, y ::=\n"
                                    "metavar num, k ::= {{ lex numeral }}\n"
                                    "indexvar n ::=\n"
                                    "grammar\n"
                                    "t :: t_ ::=\n"
                                    "  | x :: :: var\n"
                                    "  | k :: :: num\n"
                                    "  | \\ x . t :: :: lam (+ bind x in t +)\n"
                                    "  | t1 t2 :: :: app\n"
                                    "  | < t1 , .. , tn > :: :: tuple\n"
                                    "  | ( t ) :: S :: paren\n"
                                    "  | t1 [ x := t2 ] :: M :: subst\n"
                                    "v :: v_ ::=\n"
                                    "  | \\ x . t :: :: lam\n"
                                    "formula :: formula_ ::=\n"
                                    "  | judgement :: :: judgement\n"
                                    "  | not formula :: :: not\n"
                                    "  | x = y :: :: same\n"
                                    "  | k1 + k2 = k3 :: :: sum\n"
                                    "subrules\n"
                                    "  v <:: t\n"
                                    "defns\n"
                                    "J :: '' ::=\n"
                                    "defn\n"
                                    "t --> t' :: :: step :: '' by\n\n"
                                    "---- :: beta\n(\\x.t) v --> t[x:=v]\n\n"
                                    "t --> t'\nnot x = y\n---- :: differ\nx y t --> t'\n\n"
                                    "k1 + k2 = k3\n---- :: sum\nk1 k2 --> k3\n\n"
                                    "---- :: tail\n<t, t1, .., tn> --> <t1, .., tn>\n\n"
                                    "t2 --> t2'\n---- :: under\n\\x.t2 --> \\x.t2'\n\n"
                                    "defn\n"
                                    "v is v' :: :: is :: '' by\n\n"
                                    "---- :: same\nv is v\n";

static int load(void **state) {
  char path[] = "/tmp/hence-lower-XXXXXX.ott";
  FILE *file = fdopen(mkstemps(path, 4), "w");
  fputs(specification, file);
  fclose(file);
  Diags diags = {0};
  *state = system_load(&(SystemRequest){.names = (const char *[]){path}, .count = 1}, &diags);
  unlink(path);
  int errors = (int)diags.errors;
  diags_free(&diags);
  return errors;
}

static int unload(void **state) {
  system_free(*state);
  return 0;
}

static const Clause *clause_of(void **state, const char *rule, size_t goals) {
  const Clause *clause = system_find_rule(*state, rule)->clause;
  assert_int_equal(clause->goals.count, goals);
  return clause;
}

static void substitution_and_subrule_are_one_goal_each(void **state) {
  const Clause *clause = clause_of(state, "beta", 2);
  assert_int_equal(term_ctor(clause->goals.items[0].term), PRIM_SORT);
  assert_int_equal(term_ctor(clause->goals.items[1].term), PRIM_SUBST);
  assert_int_equal(clause->goals.items[1].premise, -1);
}

static void a_negated_equality_is_a_difference(void **state) {
  const Goal *goal = &clause_of(state, "differ", 2)->goals.items[1];
  assert_int_equal(term_ctor(goal->term), PRIM_DIFFER);
  assert_int_equal(goal->premise, 1);
  const System *system = *state;
  assert_string_equal(signature_production(system->signature, term_ctor(goal->shown))->name,
                      "formula_not");
}

static void a_sum_is_evaluated_into_its_result(void **state) {
  const Clause *clause = clause_of(state, "sum", 1);
  Term goal = clause->goals.items[0].term;
  assert_int_equal(term_ctor(goal), PRIM_EVAL);
  assert_string_equal(clause->metas.items[term_meta_index(term_arg(goal, 0))].text, "k3");
}

static void a_trailing_list_form_is_the_rest_of_the_list(void **state) {
  Term head = clause_of(state, "tail", 0)->head;
  Term before = term_arg(term_arg(head, 0), 0), after = term_arg(term_arg(head, 1), 0);
  assert_true(term_arg(before, 1) == after);
}

static void a_congruence_renames_nothing(void **state) {
  assert_int_equal(clause_of(state, "under", 1)->goals.items[0].kind, GOAL_CALL);
}

static void a_place_of_the_subrule_needs_no_test(void **state) {
  clause_of(state, "same", 0);
}

static void a_query_locates_its_nodes(void **state) {
  static const char text[] = "(\\x. x) <y, z> --> ?t";
  Source source = {"query", text, sizeof text - 1};
  Diags diags = {0};
  Query *query = query_parse(*state, source_whole(&source), &diags);
  assert_int_equal(query->clause->goals.count, 1);
  assert_true(query->clause->goals.items[0].term == query->goal);
  assert_string_equal(query->unknowns.items[0].name, "?t");
  Span tuple = query_locate(query, term_arg(term_arg(query->goal, 0), 1));
  assert_int_equal(tuple.start, strchr(text, '<') - text);
  assert_int_equal(tuple.end, strchr(text, '>') + 1 - text);
  query_free(query);
  diags_free(&diags);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(substitution_and_subrule_are_one_goal_each),
      cmocka_unit_test(a_negated_equality_is_a_difference),
      cmocka_unit_test(a_sum_is_evaluated_into_its_result),
      cmocka_unit_test(a_trailing_list_form_is_the_rest_of_the_list),
      cmocka_unit_test(a_congruence_renames_nothing),
      cmocka_unit_test(a_place_of_the_subrule_needs_no_test),
      cmocka_unit_test(a_query_locates_its_nodes),
  };
  return cmocka_run_group_tests(tests, load, unload);
}
