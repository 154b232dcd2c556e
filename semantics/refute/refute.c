#include "semantics/refute/refute.h"

#include "semantics/clock.h"
#include "semantics/refute/supply.h"

/* A rule that invents a name may not derive its result when that is given, so the premise's outputs
 * are then found anew. */
static Verdict derive_again(Hunt *hunt, size_t premise, Term *witness, Answer *answer) {
  Cases *cases = hunt->supply;
  const Clause *clause = hunt->property->premises.items[premise].clause;
  if (cases_ask(cases, clause, witness, answer) == VERDICT_YES)
    return VERDICT_YES;
  for (size_t i = 0; i < hunt->property->variables.count; i++)
    witness[i] = property_computes(hunt->property, premise, i) ? 0 : witness[i];
  Verdict verdict = cases_ask(cases, clause, witness, answer);
  WordMap seen = {0};
  for (size_t i = 0; verdict == VERDICT_YES && i < hunt->property->variables.count; i++) {
    if (!property_computes(hunt->property, premise, i))
      continue;
    witness[i] = term_copy(&hunt->arena, answer->values[i], &seen);
    verdict = term_is_ground(witness[i]) ? verdict : VERDICT_UNDECIDED;
  }
  wordmap_free(&seen);
  return verdict;
}

/* Derives each premise again and hands it to the kernel, then judges the conclusion again. The
 * proofs are in the search's heap, which is not reclaimed once the hunt is over. */
static bool confirm(Hunt *hunt, Term *witness) {
  Cases *cases = hunt->supply;
  const Literals *premises = &hunt->property->premises;
  Diags objections = {0};
  bool confirmed = true;
  cases->thorough = true;
  hunt->derivations = ARENA_ARRAY(&hunt->arena, const Derivation *, premises->count + 1);
  for (size_t i = 0; confirmed && i < premises->count; i++) {
    Answer answer;
    if (premises->items[i].negated) {
      confirmed = cases_ask(cases, premises->items[i].clause, witness, &answer) == VERDICT_NO;
      continue;
    }
    const Checked *checked = derive_again(hunt, i, witness, &answer) == VERDICT_YES
                                 ? search_check(cases->search, &hunt->arena, &answer, &objections)
                                 : NULL;
    confirmed = checked != NULL;
    hunt->derivations[i] = checked ? derivation_of(&hunt->arena, checked) : NULL;
  }
  confirmed = confirmed && (hunt->fails || cases_judge(cases, witness) == VERDICT_NO);
  cases->thorough = false;
  diags_free(&objections);
  return confirmed;
}

/* An interrupt would stop the search that confirms, so the case is confirmed before it is shrunk as
 * well as after. */
void hunt_shrink(Hunt *hunt) {
  Term *smaller = row_copy(&hunt->arena, hunt->witness, hunt->supply->width);
  hunt->shrinks = cases_shrink(hunt->supply, &hunt->arena, smaller, hunt->interrupt);
  if (confirm(hunt, smaller)) {
    hunt->witness = smaller;
  } else {
    hunt->shrinks = 0;
    hunt->derivations =
        ARENA_ARRAY(&hunt->arena, const Derivation *, hunt->property->premises.count + 1);
  }
}

static bool accept_counterexample(Hunt *hunt, const Term *values) {
  Term *witness = row_copy(&hunt->arena, values, hunt->supply->width);
  hunt->witness = confirm(hunt, witness) ? witness : NULL;
  return hunt->witness != NULL;
}

static size_t size_of(Cases *cases, const Term *values) {
  parts_list(&cases->palette, cases->property, values, &cases->parts);
  return cases->parts.count;
}

/* To fail takes longer than to succeed, so an undecided case may well be a counterexample. Each
 * that is the smallest so far gets a thorough look. */
static void test_case(Hunt *hunt, const Term *values) {
  Cases *cases = hunt->supply;
  Verdict verdict = cases_judge(cases, values);
  bool smallest =
      verdict != VERDICT_YES && (!hunt->doubtful || size_of(cases, values) < hunt->doubtful_size);
  if (verdict == VERDICT_UNDECIDED && smallest) {
    cases->thorough = true;
    verdict = cases_judge(cases, values);
    cases->thorough = false;
  }
  if (verdict == VERDICT_UNDECIDED && hunt->interrupt && *hunt->interrupt)
    return;
  hunt->cases++;
  if (verdict == VERDICT_YES || (verdict == VERDICT_NO && accept_counterexample(hunt, values)))
    return;
  hunt->undecided++;
  if (smallest) {
    hunt->doubtful = row_copy(&hunt->arena, values, cases->width);
    hunt->doubtful_size = size_of(cases, values);
  }
}

void hunt_continue(Hunt *hunt, double seconds) {
  if (!hunt->supply) {
    hunt->supply =
        cases_new(hunt->system, hunt->engine, hunt->property, hunt->seed, hunt->interrupt);
    hunt->supply->fails = hunt->fails;
    hunt->supply->context = hunt->context;
    hunt->used = cases_used(hunt->supply);
  }
  for (double deadline = seconds_now() + seconds;
       !hunt->over && seconds_now() < deadline && !(hunt->interrupt && *hunt->interrupt);) {
    const Term *values = cases_next(hunt->supply);
    if (values)
      test_case(hunt, values);
    hunt->missing = hunt->supply->missing;
    hunt->over = hunt->witness || hunt->cases - hunt->undecided >= hunt->most_cases ||
                 hunt->undecided >= hunt->most_cases || cases_dried_up(hunt->supply);
  }
}

Verdict hunt_verdict(const Hunt *hunt) {
  return hunt->witness                   ? VERDICT_NO
         : hunt->cases > hunt->undecided ? VERDICT_YES
                                         : VERDICT_UNDECIDED;
}

void hunt_free(Hunt *hunt) {
  cases_free(hunt->supply);
  arena_free(&hunt->arena);
}
