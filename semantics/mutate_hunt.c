#include "semantics/mutate.h"

#include "semantics/refute/refute.h"
#include "semantics/workers.h"

#include <stdlib.h>

/* A case that takes this much longer than it did has failed. */
static const double SLOWDOWN = 10, LEAST_SECONDS = 0.5;
/* Each property gets this many cases, or this long. On the rules as they are it gets TRUST times as
 * much, and counts only if it survives that. */
enum { PROPERTY_CASES = 2000, TRUST = 10 };
static const double PROPERTY_SECONDS = 0.25;

typedef struct Ordeal {
  const Campaign *campaign;
  Subject *subject;
  const Mutants *mutants;
  VEC(const Check *) checks; /* the quickest first */
  Properties properties;
  VEC(const Property *) trusted;
  MutantListener *listener;
  void *context;
} Ordeal;

static bool still_passes(const Ordeal *ordeal, const Check *check) {
  Example example;
  campaign_prepare(ordeal->campaign, check, &example);
  example.hurried = true;
  example.trial.options.seconds = LEAST_SECONDS + SLOWDOWN * check->seconds;
  example_conduct(&example);
  bool passes = example_judge(&example, NULL);
  example_free(&example);
  return passes;
}

static Verdict test_property(const Ordeal *ordeal, const Property *property, unsigned effort) {
  Hunt hunt = {.system = ordeal->subject->system,
               .engine = ordeal->subject->engine,
               .property = property,
               .most_cases = (uint64_t)effort * PROPERTY_CASES,

               .interrupt = ordeal->campaign->options.interrupt};
  hunt_continue(&hunt, effort * PROPERTY_SECONDS);
  Verdict verdict = hunt_verdict(&hunt);
  hunt_free(&hunt);
  return verdict;
}

static void vet_property(void *context, size_t task, Buffer *result) {
  const Ordeal *ordeal = context;
  if (test_property(ordeal, ordeal->properties.items[task], TRUST) == VERDICT_YES)
    buffer_puts(result, "survived");
}

static bool trust_property(void *context, size_t task, const Buffer *result) {
  Ordeal *ordeal = context;
  if (result && result->length)
    VEC_PUSH(ordeal->trusted, ordeal->properties.items[task]);
  return true;
}

/* The cases that use the rule are likeliest to notice; the others do if it now applies. */
static Fate try_mutant(const Ordeal *ordeal, const Mutant *mutant) {
  Subject *subject = ordeal->subject;
  if (!mutant_apply(subject->system, mutant))
    return FATE_NO_RULE;
  subject->engine = engine_new(subject->system);
  for (int users = 1; users >= 0; users--) {
    for (size_t i = 0; i < ordeal->checks.count; i++) {
      const Check *check = ordeal->checks.items[i];
      if ((check->used && check->used[mutant->rule->index]) == users &&
          !still_passes(ordeal, check))
        return FATE_FAILED_CASE;
    }
  }
  for (size_t i = 0; i < ordeal->trusted.count; i++)
    if (test_property(ordeal, ordeal->trusted.items[i], 1) == VERDICT_NO)
      return FATE_BROKE_PROPERTY;
  return FATE_SURVIVED;
}

static void perform(void *context, size_t task, Buffer *result) {
  const Ordeal *ordeal = context;
  buffer_putc(result, (char)('0' + try_mutant(ordeal, &ordeal->mutants->items[task])));
}

/* A process that died, as by running out of memory, would have failed the tests. */
static bool collect(void *context, size_t task, const Buffer *result) {
  const Ordeal *ordeal = context;
  const volatile sig_atomic_t *interrupt = ordeal->campaign->options.interrupt;
  Fate fate = result ? (Fate)(result->data[0] - '0') : FATE_FAILED_CASE;
  return !(interrupt && *interrupt) &&
         ordeal->listener(ordeal->context, &ordeal->mutants->items[task], fate);
}

static int by_time(const void *a, const void *b) {
  double first = (*(const Check *const *)a)->seconds, second = (*(const Check *const *)b)->seconds;
  return (first > second) - (first < second);
}

bool mutants_hunt(const Campaign *campaign, Subject *subject, const Mutants *mutants,
                  MutantListener *listener, void *context) {
  Ordeal ordeal = {.campaign = campaign,
                   .subject = subject,
                   .mutants = mutants,
                   .listener = listener,
                   .context = context};
  Arena arena = {0};
  Diags diags = {0}; /* `hence check` reports a bad property */
  ordeal.properties = properties_read(subject->system, &arena, &diags);
  diags_free(&diags);
  engine_free(subject->engine);
  subject->engine = engine_new(subject->system);
  for (size_t i = 0; i < campaign->checks.count; i++) {
    const Check *check = &campaign->checks.items[i];
    if (check->subject == subject && check->passed && check->ending != ENDING_DOUBT &&
        check->ending != ENDING_ERROR)
      VEC_PUSH(ordeal.checks, check);
  }
  if (ordeal.checks.count)
    qsort(ordeal.checks.items, ordeal.checks.count, sizeof *ordeal.checks.items, by_time);
  Work work = {.tasks = ordeal.properties.count,
               .processes = campaign->processes ? campaign->processes : 1,
               .isolated = true,
               .perform = vet_property,
               .collect = trust_property,
               .context = &ordeal};
  bool started = workers_run(&work);
  work.tasks = mutants->count;
  work.perform = perform;
  work.collect = collect;
  started = started && workers_run(&work);
  VEC_FREE(ordeal.trusted);
  arena_free(&arena);
  VEC_FREE(ordeal.checks);
  return started;
}
