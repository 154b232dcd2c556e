#include "semantics/diff.h"
#include "cli/question.h"
#include "cli/revision.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef struct Differ {
  Options *options;
  Diff diff;
  size_t cases, tally[CONTRAST_RESULT + 1];
  Witnesses witnesses;
  Buffer out;
  Arena arena;
} Differ;

/* Two .ott files in a row are two systems here, so commas join the files of one. */
static SystemRequest take_request(Differ *differ) {
  Options *options = differ->options;
  Paths names = {0};
  char *list = arena_strdup(&differ->arena, *options->operands++);
  options->operand_count--;
  for (char *comma = strstr(list, ".ott,"); comma; comma = strstr(list, ".ott,")) {
    comma += strlen(".ott");
    *comma = '\0';
    ARENA_PUSH(&differ->arena, names, list);
    list = comma + 1;
  }
  ARENA_PUSH(&differ->arena, names, list);
  return (SystemRequest){names.items, names.count, options->merge, cli_bundled()};
}

/* Bad rules are reported and compared as text; anything else that is wrong ends the command. */
static bool keep_system(Differ *differ, int side, System *system, Diags *diags) {
  bool usable = system && (!diags->errors || system->bad_rules);
  cli_report_errors(diags);
  differ->diff.systems[side] = system;
  differ->diff.engines[side] = usable ? engine_new(system) : NULL;
  return usable;
}

static bool load_systems(Differ *differ) {
  Options *options = differ->options;
  Diags diags = {0};
  SystemRequest request;
  if (options->git)
    return cli_take_system(options, &request) &&
           keep_system(differ, NEW, system_load(&request, &diags), &diags) &&
           keep_system(differ, OLD,
                       revision_load(options->git, &request, differ->diff.systems[NEW], &diags),
                       &diags);
  if (options->operand_count < 2) {
    cli_usage(options, "name two systems, or one with --git REV");
    return false;
  }
  for (int side = 0; side < SIDES; side++) {
    request = take_request(differ);
    if (!keep_system(differ, side, system_load(&request, &diags), &diags))
      return false;
  }
  return true;
}

/* Those named, or else those beside the files that name the systems. */
static Paths find_suites(Differ *differ, Diags *diags) {
  const Options *options = differ->options;
  Paths paths = {0};
  for (size_t i = 0; i < options->operand_count; i++)
    suite_find(&differ->arena, options->operands[i], true, &paths, diags);
  char real[SIDES][PATH_MAX] = {"", ""};
  for (int side = NEW; !options->operand_count && side >= (options->git ? NEW : OLD); side--) {
    const char *file = differ->diff.systems[side]->files.items[0], *slash = strrchr(file, '/');
    const char *folder =
        slash ? arena_strndup(&differ->arena, file, (size_t)(slash + 1 - file)) : ".";
    if (realpath(folder, real[side]) && strcmp(real[OLD], real[NEW]) != 0)
      suite_find(&differ->arena, folder, false, &paths, diags);
  }
  return paths;
}

static void compare_case(Differ *differ, const Suite *suite, const SuiteCase *example) {
  SuiteLines lines = suite_lines_for(&differ->arena, example, example->systems.items[0].label);
  Buffer report = {0};
  Contrast contrast = diff_case(&differ->diff, &lines, &report);
  differ->cases += contrast != CONTRAST_FOREIGN;
  differ->tally[contrast]++;
  if (report.length)
    buffer_printf(&differ->out, "\n%s:%zu: %s\n%s", suite->source->path, example->line,
                  example->name, buffer_text(&report));
  buffer_free(&report);
}

/* False after a mistake in a suite that was named. One that was only found may be another's. */
static bool compare_cases(Differ *differ) {
  Diags diags = {0};
  Paths paths = find_suites(differ, &diags);
  for (size_t i = 0; i < paths.count; i++) {
    const Source *source = source_read(&differ->arena, paths.items[i], (Span){0}, &diags);
    const Suite *suite = source ? suite_read(&differ->arena, source, &diags) : NULL;
    for (size_t k = 0;
         suite && k < suite->cases.count && !cli_interrupted && cli_print(&differ->out); k++)
      compare_case(differ, suite, &suite->cases.items[k]);
  }
  bool good = !diags.errors || !differ->options->operand_count;
  cli_print(&differ->out);
  cli_report(&diags);
  return good;
}

static void summarise(Differ *differ) {
  size_t changes[CHANGE_RENAMED + 1] = {0};
  for (size_t i = 0; i < differ->diff.changes.count; i++)
    changes[differ->diff.changes.items[i].kind]++;
  Buffer *out = &differ->out;
  const size_t *tally = differ->tally;
  buffer_printf(out, "%srules: %zu added, %zu removed, %zu changed\n",
                differ->diff.changes.count || differ->diff.edits ? "\n" : "", changes[CHANGE_ADDED],
                changes[CHANGE_REMOVED], changes[CHANGE_EDITED]);
  if (differ->diff.edits)
    buffer_printf(out, "search: %s in %" PRIu64 " queries\n",
                  differ->witnesses.shown ? "they disagree, as found" : "no disagreement",
                  differ->witnesses.tried);
  if (!differ->cases)
    return;
  buffer_printf(out, "cases: %zu of %zu changed their result, %zu their derivation",
                tally[CONTRAST_RESULT], differ->cases, tally[CONTRAST_DERIVATION]);
  if (tally[CONTRAST_UNREADABLE])
    buffer_printf(out, "; %zu can be read by one system only", tally[CONTRAST_UNREADABLE]);
  if (tally[CONTRAST_UNKNOWN])
    buffer_printf(out, "; %zu were undecided", tally[CONTRAST_UNKNOWN]);
  buffer_putc(out, '\n');
}

static Status compare(Differ *differ) {
  diff_rules(&differ->diff, &differ->out);
  if (!compare_cases(differ))
    return STATUS_BAD_INPUT;
  if (differ->diff.edits && cli_print(&differ->out))
    differ->witnesses = diff_witnesses(&differ->diff, differ->options->seed.value,
                                       differ->options->cases, &differ->out);
  summarise(differ);
  cli_print(&differ->out);
  const size_t *tally = differ->tally;
  if (differ->diff.edits || tally[CONTRAST_RESULT] || tally[CONTRAST_UNREADABLE])
    return STATUS_NO;
  return cli_interrupted ? STATUS_UNDECIDED : STATUS_YES;
}

Status command_diff(Options *options) {
  Differ differ = {.options = options,
                   .diff = {.options = cli_search_options(options), .explain = question_explain}};
  Status status = load_systems(&differ) ? compare(&differ) : STATUS_BAD_INPUT;
  for (int side = 0; side < SIDES; side++) {
    if (differ.diff.engines[side])
      engine_free(differ.diff.engines[side]);
    if (differ.diff.systems[side])
      system_free(differ.diff.systems[side]);
  }
  diff_free(&differ.diff);
  buffer_free(&differ.out);
  arena_free(&differ.arena);
  return status;
}
