#include "semantics/mutate.h"

#include "semantics/workers.h"

#include <stdlib.h>

/* A case that takes this much longer than it did has failed. */
static const double SLOWDOWN = 10, LEAST_SECONDS = 0.5;

typedef struct Hunt {
  const Campaign *campaign;
  Subject *subject;
  const Mutants *mutants;
  VEC(const Check *) checks; /* the quickest first */
  MutantListener *listener;
  void *context;
} Hunt;

static bool still_passes(const Hunt *hunt, const Check *check) {
  Example example;
  campaign_prepare(hunt->campaign, check, &example);
  example.hurried = true;
  example.trial.options.seconds = LEAST_SECONDS + SLOWDOWN * check->seconds;
  example_conduct(&example);
  bool passes = example_judge(&example, NULL);
  example_free(&example);
  return passes;
}

/* The cases that use the rule are likeliest to notice; the others do if it now applies. */
static Fate try_mutant(const Hunt *hunt, const Mutant *mutant) {
  Subject *subject = hunt->subject;
  if (!mutant_apply(subject->system, mutant))
    return FATE_NO_RULE;
  subject->engine = engine_new(subject->system);
  for (int users = 1; users >= 0; users--) {
    for (size_t i = 0; i < hunt->checks.count; i++) {
      const Check *check = hunt->checks.items[i];
      if ((check->used && check->used[mutant->rule->index]) == users && !still_passes(hunt, check))
        return FATE_FAILED_CASE;
    }
  }
  return FATE_SURVIVED;
}

static void perform(void *context, size_t task, Buffer *result) {
  const Hunt *hunt = context;
  buffer_putc(result, (char)('0' + try_mutant(hunt, &hunt->mutants->items[task])));
}

/* A process that died, as by running out of memory, would have failed the tests. */
static bool collect(void *context, size_t task, const Buffer *result) {
  const Hunt *hunt = context;
  const volatile sig_atomic_t *interrupt = hunt->campaign->options.interrupt;
  Fate fate = result ? (Fate)(result->data[0] - '0') : FATE_FAILED_CASE;
  return !(interrupt && *interrupt) &&
         hunt->listener(hunt->context, &hunt->mutants->items[task], fate);
}

static int by_time(const void *a, const void *b) {
  double first = (*(const Check *const *)a)->seconds, second = (*(const Check *const *)b)->seconds;
  return (first > second) - (first < second);
}

bool mutants_hunt(const Campaign *campaign, Subject *subject, const Mutants *mutants,
                  MutantListener *listener, void *context) {
  Hunt hunt = {campaign, subject, mutants, {0}, listener, context};
  for (size_t i = 0; i < campaign->checks.count; i++) {
    const Check *check = &campaign->checks.items[i];
    if (check->subject == subject && check->passed && check->ending != ENDING_DOUBT &&
        check->ending != ENDING_ERROR)
      VEC_PUSH(hunt.checks, check);
  }
  if (hunt.checks.count)
    qsort(hunt.checks.items, hunt.checks.count, sizeof *hunt.checks.items, by_time);
  bool started = workers_run(&(Work){.tasks = mutants->count,
                                     .processes = campaign->processes ? campaign->processes : 1,
                                     .isolated = true,
                                     .perform = perform,
                                     .collect = collect,
                                     .context = &hunt});
  VEC_FREE(hunt.checks);
  return started;
}
