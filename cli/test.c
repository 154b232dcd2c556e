#include "cli/question.h"
#include "semantics/mutate.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MOST_JOBS = 256, WATCH_MILLISECONDS = 200 };

typedef struct Tester {
  const Options *options;
  Campaign campaign;
  size_t passed, failed, updated;
  size_t mutants, noticed, by_properties; /* of the subject in hand */
  Buffer out;
} Tester;

/* In TAP, whatever is no result is a comment. */
__attribute__((format(printf, 2, 3))) static bool say(Tester *tester, const char *format, ...) {
  Buffer text = {0};
  va_list arguments;
  va_start(arguments, format);
  buffer_vprintf(&text, format, arguments);
  va_end(arguments);
  lines_after(&tester->out, tester->options->tap ? "# " : "", buffer_text(&text));
  buffer_free(&text);
  return cli_print(&tester->out);
}

static void put_name(Buffer *out, const Check *check, bool tap) {
  for (const char *at = check->example->name; *at; at++) {
    buffer_puts(out, tap && *at == '#' ? "\\" : "");
    buffer_putc(out, *at);
  }
  if (check->example->systems.count > 1)
    buffer_printf(out, " [%s]", check->label);
}

static bool is_updated(const Tester *tester, const Check *check) {
  return tester->options->update && check->done && !check->passed && *check->accepted;
}

static bool report_check(void *context, const Check *check) {
  Tester *tester = context;
  Buffer *out = &tester->out;
  bool updated = is_updated(tester, check), tap = tester->options->tap;
  const char *path = check->suite->source->path;
  tester->passed += check->passed;
  tester->updated += updated;
  tester->failed += !check->passed && !updated;
  if (tap)
    buffer_printf(out, "%sok %zu - ", check->passed || updated ? "" : "not ",
                  tester->passed + tester->updated + tester->failed);
  else if (check->passed)
    return true;
  else if (cli_colour(STDOUT_FILENO))
    buffer_printf(out, "\033[1m%s:%zu: %s:\033[0m ", path, check->example->line,
                  updated ? "\033[33mupdated" : "\033[31mFAIL");
  else
    buffer_printf(out, "%s:%zu: %s: ", path, check->example->line, updated ? "updated" : "FAIL");
  put_name(out, check, tap);
  buffer_putc(out, '\n');
  if (tap && !check->passed)
    buffer_printf(out, "# %s:%zu\n", path, check->example->line);
  lines_after(out, tap ? "# " : "  ", check->report);
  cli_print(out);
  return true;
}

/* Sources are read with plain line ends; a file that had CRLF gets it back. */
static bool write_suite(const char *path, Buffer *text) {
  FILE *old = fopen(path, "rb");
  int byte = 0, before = 0;
  while (old && (byte = getc(old)) != EOF && byte != '\n')
    before = byte ? byte : before;
  if (old)
    fclose(old);
  Buffer converted = {0};
  for (size_t i = 0; i < text->length; i++) {
    buffer_puts(&converted, before == '\r' && text->data[i] == '\n' ? "\r" : "");
    buffer_putc(&converted, text->data[i]);
  }
  bool written = cli_write_file(path, &converted);
  buffer_free(&converted);
  return written;
}

static bool update_suites(const Tester *tester) {
  const Campaign *campaign = &tester->campaign;
  VEC(Revision) revisions = {0};
  bool written = true;
  for (size_t i = 0; i < campaign->checks.count; i++) {
    const Check *check = &campaign->checks.items[i];
    if (is_updated(tester, check))
      VEC_PUSH(revisions, (Revision){check->example, check->label, check->accepted});
    if (!revisions.count || (i + 1 < campaign->checks.count && check[1].suite == check->suite))
      continue;
    Buffer text = {0};
    suite_revise(check->suite, revisions.items, revisions.count, &text);
    written &= write_suite(check->suite->source->path, &text);
    buffer_free(&text);
    revisions.count = 0;
  }
  VEC_FREE(revisions);
  return written;
}

static bool write_junit(const Tester *tester) {
  Buffer text = {0};
  campaign_junit(&tester->campaign, &text);
  bool written = cli_write_file(tester->options->junit, &text);
  buffer_free(&text);
  return written;
}

static const char *in_subject(Tester *tester, const Subject *subject) {
  return tester->campaign.subjects.count > 1
             ? arena_printf(&tester->campaign.arena, " in %s", subject->name)
             : "";
}

static void report_coverage(Tester *tester, const Subject *subject) {
  const System *system = subject->system;
  size_t covered = 0;
  for (size_t i = 0; i < system->rules.count; i++)
    covered += subject->covered[i];
  say(tester, "covered %zu of %zu rules%s", covered, system->rules.count,
      in_subject(tester, subject));
  for (size_t i = 0; i < system->rules.count; i++)
    if (!subject->covered[i])
      say(tester, "  not covered: %s%s", system->rules.items[i]->name,
          system->rules.items[i]->admissible ? " (admissible, so the search does without it)" : "");
}

static bool report_mutant(void *context, const Mutant *mutant, Fate fate) {
  Tester *tester = context;
  tester->mutants += fate != FATE_NO_RULE;
  tester->noticed += fate == FATE_FAILED_CASE || fate == FATE_BROKE_PROPERTY;
  tester->by_properties += fate == FATE_BROKE_PROPERTY;
  if (fate != FATE_SURVIVED)
    return true;
  size_t line, column;
  span_position(mutant->span, &line, &column);
  return say(tester, "%s:%zu: not noticed: %s %s", mutant->span.source->path, line,
             mutant->rule->name, mutant->description);
}

static bool report_mutants(Tester *tester, Subject *subject) {
  Mutants mutants = mutants_of(&tester->campaign.arena, subject->system);
  tester->mutants = tester->noticed = tester->by_properties = 0;
  if (!mutants_hunt(&tester->campaign, subject, &mutants, report_mutant, tester))
    return false;
  say(tester, "noticed %zu of %zu mutants (%zu%%)%s%s", tester->noticed, tester->mutants,
      tester->mutants ? 100 * tester->noticed / tester->mutants : 100, in_subject(tester, subject),
      tester->by_properties ? arena_printf(&tester->campaign.arena, ", %zu of them by properties",
                                           tester->by_properties)
                            : "");
  return true;
}

/* The name of a bundled system stands for its folder, unless there is such a path. */
static const char *locate(Arena *arena, const char *operand) {
  const char *bundled = arena_printf(arena, "%s/%s", cli_bundled(), operand);
  return *operand && access(operand, F_OK) && !access(bundled, F_OK) ? bundled : operand;
}

/* Bad rules are a failure; any other mistake in a suite or a system is bad input. */
static Status gather(Tester *tester) {
  Diags diags = {0};
  for (size_t i = 0; i < tester->options->operand_count; i++)
    campaign_add(&tester->campaign, locate(&tester->campaign.arena, tester->options->operands[i]),
                 &diags);
  Status status = !diags.errors                                  ? STATUS_YES
                  : diags.errors == tester->campaign.rule_errors ? STATUS_NO
                                                                 : STATUS_BAD_INPUT;
  cli_report(&diags);
  if (status != STATUS_YES && tester->options->tap)
    buffer_puts(&tester->out, "Bail out! a suite or its rules did not load\n");
  cli_print(&tester->out);
  return status;
}

static Status conduct(Tester *tester) {
  const Options *options = tester->options;
  Campaign *campaign = &tester->campaign;
  Status status = gather(tester);
  if (status != STATUS_YES)
    return status;
  if (options->tap)
    buffer_printf(&tester->out, "1..%zu\n", campaign->checks.count);
  bool started = campaign_run(campaign, report_check, tester);
  for (size_t i = 0; started && !cli_interrupted && i < campaign->subjects.count; i++) {
    if (options->coverage)
      report_coverage(tester, campaign->subjects.items[i]);
    if (options->mutate)
      started = report_mutants(tester, campaign->subjects.items[i]);
  }
  if (!started)
    return cli_error("cannot start a process: %s", strerror(errno));
  say(tester, "%zu passed, %zu failed%s%s", tester->passed, tester->failed,
      tester->updated ? arena_printf(&campaign->arena, ", %zu updated", tester->updated) : "",
      cli_interrupted ? "; interrupted" : "");
  if ((options->junit && !write_junit(tester)) || !update_suites(tester))
    return STATUS_BAD_INPUT;
  return tester->failed ? STATUS_NO : cli_interrupted ? STATUS_UNDECIDED : STATUS_YES;
}

/* A digest of the files' states. Editors replace files as often as they rewrite them. */
static uint64_t stamp(const Paths *files) {
  uint64_t sum = 0;
  for (size_t i = 0; i < files->count; i++) {
    struct stat status = {0};
    stat(files->items[i], &status);
    sum = sum * 1000003 + (uint64_t)status.st_mtim.tv_sec * 1000000000 +
          (uint64_t)status.st_mtim.tv_nsec + (uint64_t)status.st_size + status.st_ino;
  }
  return sum;
}

/* A system that does not load cannot name its files, so those of earlier rounds stay watched. */
static void remember_files(Arena *arena, Paths *watched, const Paths *files) {
  for (size_t i = 0; i < files->count; i++) {
    size_t k = 0;
    while (k < watched->count && strcmp(watched->items[k], files->items[i]) != 0)
      k++;
    if (k == watched->count)
      ARENA_PUSH(arena, *watched, arena_strdup(arena, files->items[i]));
  }
}

static bool changed_since(const Paths *files, struct timespec start) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  for (size_t i = 0; i < files->count; i++) {
    struct stat status;
    if (stat(files->items[i], &status) || S_ISDIR(status.st_mode))
      continue;
    struct timespec time = status.st_mtim;
    if (time.tv_sec <= now.tv_sec &&
        (time.tv_sec == start.tv_sec ? time.tv_nsec > start.tv_nsec : time.tv_sec > start.tv_sec))
      return true;
  }
  return false;
}

/* False after Ctrl-C. An edit made since `start`, while the cases ran, counts. */
static bool await_change(const Paths *files, struct timespec start) {
  uint64_t before = stamp(files);
  bool changed = changed_since(files, start);
  cli_remark("watching for changes; Ctrl-C ends");
  while (!cli_interrupted) {
    nanosleep(&(struct timespec){.tv_nsec = WATCH_MILLISECONDS * 1000000L}, NULL);
    uint64_t now = stamp(files);
    if (changed && now == before) /* the editor has finished writing */
      break;
    changed |= now != before;
    before = now;
  }
  return !cli_interrupted;
}

static bool read_shard(const char *text, Campaign *campaign) {
  char *slash, *end;
  unsigned long shard = strtoul(text, &slash, 10);
  if (*slash != '/' || strchr(text, '-'))
    return false;
  campaign->shards = strtoul(slash + 1, &end, 10);
  campaign->shard = shard - 1;
  return !*end && shard >= 1 && shard <= campaign->shards;
}

Status command_test(Options *options) {
  /* Mutants are forked from this process, which must then not have started the solver's threads. */
  size_t jobs = options->jobs < MOST_JOBS ? options->jobs : MOST_JOBS;
  Campaign plan = {.bundled = cli_bundled(),
                   .options = cli_search_options(options),
                   .explain = question_explain,
                   .processes = jobs > 1 ? jobs : options->mutate};
  if (!options->operand_count)
    return cli_usage(options, "name a suite, or a folder of suites");
  if (options->shard && !read_shard(options->shard, &plan))
    return cli_usage(options, "--shard needs K/N, with K from 1 to N, not '%s'", options->shard);
  Arena arena = {0};
  Paths watched = {0};
  Status status;
  struct timespec start;
  do {
    clock_gettime(CLOCK_REALTIME, &start);
    Tester tester = {.options = options, .campaign = plan};
    status = conduct(&tester);
    if (options->watch)
      remember_files(&arena, &watched, &tester.campaign.files);
    campaign_free(&tester.campaign);
    buffer_free(&tester.out);
  } while (options->watch && cli_print(&(Buffer){0}) && await_change(&watched, start));
  arena_free(&arena);
  return status;
}
