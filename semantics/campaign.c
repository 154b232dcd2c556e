#include "semantics/campaign.h"

#include "semantics/workers.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* A bundled name has the key of the file that it stands for. */
static const char *key_of(Campaign *campaign, const SuiteSystem *named) {
  Arena *arena = &campaign->arena;
  const char *key = named->merge ? "merged" : "";
  char real[PATH_MAX];
  for (size_t i = 0; i < named->names.count; i++) {
    const char *name = named->names.items[i];
    const char *bundled = arena_printf(arena, "%s/%s%s.hence", campaign->bundled, name,
                                       strchr(name, '/') ? "" : "/repaired");
    bool found = realpath(bundled, real) || realpath(name, real);
    key = arena_printf(arena, "%s\n%s", key, found ? real : name);
  }
  return key;
}

/* Only errors matter here: `hence check` has the warnings. */
static void move_errors(Diags *from, Diags *to) {
  bool wanted = false;
  for (size_t i = 0; i < from->list.count; i++) {
    Diag *diag = &from->list.items[i];
    wanted = diag->severity == DIAG_NOTE ? wanted : diag->severity == DIAG_ERROR;
    if (wanted) {
      VEC_PUSH(to->list, *diag);
      to->errors += diag->severity == DIAG_ERROR;
      *diag = (Diag){0};
    }
  }
  diags_free(from);
}

static void depend_on(Campaign *campaign, const char *path) {
  ARENA_PUSH(&campaign->arena, campaign->files, path);
}

static void load(Campaign *campaign, Subject *subject, const SuiteSystem *named, Diags *diags) {
  SystemRequest request = {named->names.items, named->names.count, named->merge, campaign->bundled};
  Diags found = {0};
  subject->system = system_load(&request, &found);
  bool failed = found.errors > 0;
  if (subject->system && subject->system->bad_rules)
    campaign->rule_errors += found.errors;
  move_errors(&found, diags);
  if (failed)
    diag_note(diags, named->span, "the suite names the system here");
  for (size_t i = 0; i < named->names.count; i++)
    depend_on(campaign, named->names.items[i]);
  if (!subject->system)
    return;
  for (size_t i = 0; i < subject->system->files.count; i++)
    depend_on(campaign, subject->system->files.items[i]);
  subject->engine = engine_new(subject->system);
  subject->covered = ARENA_ARRAY(&campaign->arena, bool, subject->system->rules.count + 1);
}

static Subject *subject_of(Campaign *campaign, const SuiteSystem *named, Diags *diags) {
  const char *key = key_of(campaign, named);
  for (size_t i = 0; i < campaign->subjects.count; i++)
    if (!strcmp(campaign->subjects.items[i]->key, key))
      return campaign->subjects.items[i];
  Subject *subject = ARENA_NEW(&campaign->arena, Subject);
  *subject = (Subject){.key = key, .name = VEC_LAST(named->names)};
  ARENA_PUSH(&campaign->arena, campaign->subjects, subject);
  load(campaign, subject, named, diags);
  return subject;
}

static void add_case(Campaign *campaign, const Suite *suite, const SuiteCase *example,
                     Diags *diags) {
  for (size_t i = 0; i < example->lines.count; i++) {
    const SuiteLine *line = &example->lines.items[i];
    if (line->kind == LINE_DERIVE_FILE || line->kind == LINE_RUN_FILE)
      depend_on(campaign, suite_path(&campaign->arena, line->text));
  }
  for (size_t i = 0; i < example->systems.count; i++) {
    const SuiteSystem *named = &example->systems.items[i];
    size_t number = campaign->seen++;
    if (campaign->shards && number % campaign->shards != campaign->shard)
      continue;
    Check check = {.suite = suite,
                   .example = example,
                   .label = named->label,
                   .subject = subject_of(campaign, named, diags)};
    ARENA_PUSH(&campaign->arena, campaign->checks, check);
  }
}

void campaign_add(Campaign *campaign, const char *path, Diags *diags) {
  Paths paths = {0};
  suite_find(&campaign->arena, path, true, &paths, diags);
  depend_on(campaign, path);
  if (!paths.count)
    diag_error(diags, (Span){0}, "there is no .suite file in %s", path);
  for (size_t i = 0; i < paths.count; i++) {
    depend_on(campaign, paths.items[i]);
    const Source *source = source_read(&campaign->arena, paths.items[i], (Span){0}, diags);
    const Suite *suite = source ? suite_read(&campaign->arena, source, diags) : NULL;
    if (suite && !suite->cases.count)
      diag_error(diags, (Span){source, 0, 0}, "this suite has no case");
    for (size_t k = 0; suite && k < suite->cases.count; k++)
      add_case(campaign, suite, &suite->cases.items[k], diags);
  }
}

void campaign_prepare(const Campaign *campaign, const Check *check, Example *example) {
  *example = (Example){.explain = campaign->explain,
                       .trial = {.system = check->subject->system,
                                 .engine = check->subject->engine,
                                 .options = campaign->options}};
  example->lines = suite_lines_for(&example->arena, check->example, check->label);
}

typedef struct Round {
  Campaign *campaign;
  CheckListener *listener;
  void *context;
} Round;

/* A result is this, then the report and the accepted lines with their NULs, then the rules used. */
typedef struct Summary {
  bool passed;
  Ending ending;
  double seconds;
} Summary;

static void perform(void *context, size_t task, Buffer *result) {
  const Campaign *campaign = ((const Round *)context)->campaign;
  Example example;
  campaign_prepare(campaign, &campaign->checks.items[task], &example);
  Trial *trial = &example.trial;
  trial->options.record = trial->track_rules = true;

  example_conduct(&example);
  Summary summary = {.ending = trial->ending, .seconds = example.seconds};
  buffer_repeat(result, " ", sizeof summary);
  summary.passed = example_judge(&example, result);
  memcpy(result->data, &summary, sizeof summary);
  buffer_append(result, "", 1);
  if (!summary.passed && trial->ending != ENDING_ERROR)
    example_accept(&example, result);
  buffer_append(result, "", 1);
  if (trial->used)
    buffer_append(result, (const char *)trial->used, trial->system->rules.count);
  example_free(&example);
}

static void unpack(Arena *arena, Check *check, const Buffer *result) {
  Summary summary;
  memcpy(&summary, result->data, sizeof summary);
  char *bytes = ARENA_ARRAY(arena, char, result->length);
  memcpy(bytes, result->data, result->length);
  check->passed = summary.passed;
  check->ending = summary.ending;
  check->seconds = summary.seconds;
  check->report = bytes + sizeof summary;
  check->accepted = strchr(check->report, '\0') + 1;
  const char *used = strchr(check->accepted, '\0') + 1;
  check->used = used < bytes + result->length ? (const bool *)used : NULL;
}

static bool collect(void *context, size_t task, const Buffer *result) {
  const Round *round = context;
  Campaign *campaign = round->campaign;
  if (campaign->options.interrupt && *campaign->options.interrupt)
    return false;
  Check *check = &campaign->checks.items[task];
  check->done = true;
  check->report = "the process that ran this case died\n";
  check->accepted = "";
  if (result)
    unpack(&campaign->arena, check, result);
  for (size_t i = 0; check->passed && check->used && i < check->subject->system->rules.count; i++)
    check->subject->covered[i] |= check->used[i];
  return round->listener(round->context, check);
}

bool campaign_run(Campaign *campaign, CheckListener *listener, void *context) {
  Round round = {campaign, listener, context};
  return workers_run(&(Work){.tasks = campaign->checks.count,
                             .processes = campaign->processes,
                             .perform = perform,
                             .collect = collect,
                             .context = &round});
}

void campaign_free(Campaign *campaign) {
  for (size_t i = 0; i < campaign->subjects.count; i++) {
    Subject *subject = campaign->subjects.items[i];
    if (subject->system) {
      engine_free(subject->engine);
      system_free(subject->system);
    }
  }
  arena_free(&campaign->arena);
}
