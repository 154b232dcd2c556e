#include "semantics/refute/refute.h"

#include "semantics/refute/supply.h"

#include <time.h>

static double now(void) {
  struct timespec time;
  (void)clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Derives each premise again and hands it to the kernel. The proofs are in the search's heap, which
 * is not reclaimed once the hunt is over. */
static bool confirm(Hunt *hunt, const Term *witness) {
  Cases *cases = hunt->supply;
  const Literals *premises = &hunt->property->premises;
  Diags objections = {0};
  bool confirmed = true;
  cases->thorough = true;
  hunt->derivations = ARENA_ARRAY(&hunt->arena, const Derivation *, premises->count + 1);
  for (size_t i = 0; confirmed && i < premises->count; i++) {
    Answer answer;
    if (premises->items[i].negated)
      continue;
    Verdict verdict = cases_ask(cases, premises->items[i].clause, witness, &answer);
    const Checked *checked = verdict == VERDICT_YES
                                 ? search_check(cases->search, &hunt->arena, &answer, &objections)
                                 : NULL;
    confirmed = checked != NULL;
    hunt->derivations[i] = checked ? derivation_of(&hunt->arena, checked) : NULL;
  }
  cases->thorough = false;
  diags_free(&objections);
  return confirmed;
}

/* An interrupt would stop the search that confirms, so the case is confirmed before it is shrunk as
 * well as after. */
static bool accept_counterexample(Hunt *hunt, const Term *values) {
  Term *witness = row_copy(&hunt->arena, values, hunt->supply->width);
  if (!confirm(hunt, witness))
    return false;
  hunt->witness = witness;
  if (hunt->unshrunk)
    return true;
  Term *smaller = row_copy(&hunt->arena, witness, hunt->supply->width);
  hunt->shrinks = cases_shrink(hunt->supply, &hunt->arena, smaller, hunt->interrupt);
  if (confirm(hunt, smaller)) {
    hunt->witness = smaller;
  } else {
    hunt->shrinks = 0;
    hunt->derivations =
        ARENA_ARRAY(&hunt->arena, const Derivation *, hunt->property->premises.count + 1);
  }
  return true;
}

static void test_case(Hunt *hunt, const Term *values) {
  Doubt doubt = {0};
  Verdict verdict = cases_judge(hunt->supply, values, &doubt);
  if (doubt.kind == DOUBT_INTERRUPTED)
    return;
  hunt->cases++;
  if (verdict == VERDICT_YES || (verdict == VERDICT_NO && accept_counterexample(hunt, values)))
    return;
  if (!hunt->undecided++) {
    WordMap seen = {0};
    hunt->doubt = (Doubt){doubt.kind, doubt.goal ? term_copy(&hunt->arena, doubt.goal, &seen) : 0};
    wordmap_free(&seen);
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
  for (double deadline = now() + seconds;
       !hunt->over && now() < deadline && !(hunt->interrupt && *hunt->interrupt);) {
    const Term *values = cases_next(hunt->supply);
    if (values)
      test_case(hunt, values);
    hunt->over = hunt->witness || hunt->cases >= hunt->most_cases || cases_dried_up(hunt->supply);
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
