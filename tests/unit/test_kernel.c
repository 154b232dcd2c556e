/* Lemmas, on proofs built by hand from two clauses:  box(unit).  box(app(unit, X)) if box(X). */
#include "checker/kernel/kernel.h"
#include "checker/kernel/proof.h"
#include "tests/support/toy.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

typedef struct Rules {
  Toy *toy;
  Clause base, step;
} Rules;

static Term box(Toy *toy, Term t) {
  return TERM_MAKE(&toy->arena, toy_ctor(toy, "box"), t);
}

static Rules *rules_of(Toy *toy) {
  Rules *rules = ARENA_NEW(&toy->arena, Rules);
  Term unit = toy_term(toy, "(unit)");
  rules->toy = toy;
  rules->base.head = box(toy, unit);
  rules->step.head = box(toy, TERM_MAKE(&toy->arena, toy_ctor(toy, "app"), unit, term_meta(0)));
  ARENA_PUSH(&toy->arena, rules->step.metas, (ClauseMeta){.text = "X"});
  ARENA_PUSH(&toy->arena, rules->step.goals,
             (Goal){.kind = GOAL_CALL, .term = box(toy, term_meta(0))});
  return rules;
}

static Term base(Rules *rules) {
  return TERM_MAKE(&rules->toy->arena, CTOR_PROOF, proof_label(&rules->base));
}

static Term step(Rules *rules, const char *x, Term premise) {
  return TERM_MAKE(&rules->toy->arena, CTOR_PROOF, proof_label(&rules->step),
                   toy_term(rules->toy, x), premise);
}

static Term lemma(Rules *rules, Term proof) {
  KernelWork work = {0};
  Term made = kernel_lemma(&rules->toy->arena, &rules->toy->store.world, &work, proof);
  VEC_FREE(work.steps);
  return made;
}

static void a_lemma_stands_for_its_own_conclusion_only(void **state) {
  Rules *rules = rules_of(*state);
  Term one = lemma(rules, step(rules, "(unit)", base(rules)));
  assert_true(one);
  assert_true(lemma(rules, step(rules, "(app (unit) (unit))", one)));
  assert_false(lemma(rules, step(rules, "(unit)", one)));
}

static void a_leaf_that_the_kernel_did_not_make_is_no_lemma(void **state) {
  Rules *rules = rules_of(*state);
  Term claim = TERM_MAKE(&rules->toy->arena, CTOR_PROOF, proof_label(NULL),
                         toy_term(rules->toy, "(box (unit))"));
  assert_false(lemma(rules, step(rules, "(unit)", claim)));
}

static void a_wrong_step_is_rejected_each_time_it_is_met(void **state) {
  Rules *rules = rules_of(*state);
  Term wrong = step(rules, "(var x)", base(rules));
  for (int attempt = 0; attempt < 2; attempt++)
    assert_false(lemma(rules, step(rules, "(app (unit) (var x))", wrong)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_lemma_stands_for_its_own_conclusion_only),
      cmocka_unit_test(a_leaf_that_the_kernel_did_not_make_is_no_lemma),
      cmocka_unit_test(a_wrong_step_is_rejected_each_time_it_is_met),
  };
  return cmocka_run_group_tests(tests, toy_setup, toy_teardown);
}
