#include "tests/support/feed.h"

#include "checker/system/directive.h"
#include "checker/system/hence_file.h"
#include "semantics/refute/property.h"
#include "semantics/run.h"
#include "semantics/suite.h"
#include "semantics/verify/verify.h"

#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const system_paths[] = {
    "tests/specs/machine.hence",     "tests/specs/pages.hence",
    "tests/specs/defined.hence",     "tests/specs/binders.ott",
    "tests/specs/list_forms.ott",    "tests/specs/stock.ott",
    "tests/specs/style_objects.ott", "tests/specs/style_store.ott",
    "rules/fomega/repaired.hence",   "rules/hazel/repaired.hence",
    "rules/flow/repaired.hence",     "rules/destination/repaired.hence"};
static const char *const folders[] = {"tests/specs", "rules/fomega", "rules/destination",
                                      "rules/hazel", "rules/flow"};
static const SearchOptions brief = {
    .record = true, .calls = 2000, .seconds = 2, .memory = 64 << 20};

/* What is kept from one input to the next. */
static struct {
  Arena arena;
  char *scratch;
  System *systems[COUNT_OF(system_paths)];
  const char *copies[COUNT_OF(folders)];
} kept;

static void require(bool holds, const char *what) {
  if (holds)
    return;
  (void)fprintf(stderr, "feed: %s\n", what);
  abort();
}

static const char *in_sources(const char *path) {
  const char *root = getenv("HENCE_SOURCE");
  return arena_printf(&kept.arena, "%s/%s", root ? root : ".", path);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *where) {
  (void)status, (void)kind, (void)where;
  return remove(path);
}

static void remove_scratch(void) {
  (void)nftw(kept.scratch, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static const char *scratch(void) {
  if (!kept.scratch) {
    const char *parent = getenv("TMPDIR");
    kept.scratch = arena_printf(&kept.arena, "%s/hence-feed-XXXXXX", parent ? parent : "/tmp");
    require(mkdtemp(kept.scratch) && !atexit(remove_scratch), "cannot make a folder");
  }
  return kept.scratch;
}

/* The choice that the first line names, or else the first. The line is then skipped. */
static size_t choose(const char **bytes, size_t *length, const char *const *names, size_t count) {
  for (size_t i = 0; i < count; i++) {
    size_t size = strlen(names[i]) + 3;
    if (*length >= size && !memcmp(*bytes + 2, names[i], size - 3) && (*bytes)[size - 1] == '\n') {
      *bytes += size;
      *length -= size;
      return i;
    }
  }
  return 0;
}

static bool conclude(bool accepted, Diags *diags) {
  require(accepted || diags->errors, "the input was refused without an error");
  Buffer text = {0};
  diags_format(diags, false, &text);
  buffer_free(&text);
  diags_free(diags);
  return accepted;
}

static System *load(const char *path, Diags *diags) {
  return system_load(&(SystemRequest){.names = &path, .count = 1}, diags);
}

/* What `check` and `render` do. */
static void use_system(System *system, size_t variety, Diags *diags) {
  static const RenderFormat formats[] = {RENDER_TEXT, RENDER_LATEX, RENDER_HTML};
  Arena arena = {0};
  Buffer out = {0};
  run_check_lines(system, diags);
  properties_read(system, &arena, diags);
  lint_system(system, diags);
  render_system(system, &(RenderOptions){.format = formats[variety % COUNT_OF(formats)]}, &out);
  buffer_free(&out);
  arena_free(&arena);
}

static bool feed_system(const char *folder, const char *name, const char *bytes, size_t length) {
  Buffer path = {0};
  buffer_printf(&path, "%s/%s", folder, name);
  FILE *file = fopen(path.data, "wb");
  require(file && fwrite(bytes, 1, length, file) == length && !fclose(file), "cannot write");
  Diags diags = {0};
  System *system = load(path.data, &diags);
  if (system)
    use_system(system, length, &diags);
  bool accepted = system && !diags.errors;
  system_free(system);
  buffer_free(&path);
  return conclude(accepted, &diags);
}

static bool feed_ott(const char *bytes, size_t length) {
  return feed_system(scratch(), "input.ott", bytes, length);
}

/* A folder of links to the files of one in the sources. */
static const char *copy_of(size_t folder) {
  if (kept.copies[folder])
    return kept.copies[folder];
  const char *copy = arena_printf(&kept.arena, "%s/%zu", scratch(), folder);
  char *original = realpath(in_sources(folders[folder]), NULL);
  glob_t found;
  require(original && !mkdir(copy, 0700) &&
              !glob(arena_printf(&kept.arena, "%s/*.*", original), 0, NULL, &found),
          "cannot find the sources");
  for (size_t i = 0; i < found.gl_pathc; i++) {
    const char *link = arena_printf(&kept.arena, "%s%s", copy, strrchr(found.gl_pathv[i], '/'));
    require(!symlink(found.gl_pathv[i], link), "cannot make a link");
  }
  globfree(&found);
  free(original);
  return kept.copies[folder] = copy;
}

static bool names_outside_file(const Directive *line) {
  bool files = directive_is(line, "ott") || directive_is(line, "extends") ||
               directive_is(line, "include") || directive_is(line, "repairs") ||
               (directive_is(line, "parameter") && directive_word_is(line, 2, "file"));
  for (size_t i = 0; files && i < line->words.count; i++)
    if (strchr(line->words.items[i].text, '/') || !strcmp(line->words.items[i].text, "-"))
      return true;
  return false;
}

/* An input may read only the files beside it. */
static bool stays_in_folder(const char *bytes, size_t length) {
  Arena arena = {0};
  Diags diags = {0};
  const Source *source = source_from_bytes(&arena, "input.hence", bytes, length, &diags);
  Directives lines = source ? hence_file_read(&arena, source, 0, &diags) : (Directives){0};
  bool stays = !system_gave_up(&diags);
  for (size_t i = 0; i < lines.count; i++)
    stays &= !names_outside_file(&lines.items[i]);
  diags_free(&diags);
  arena_free(&arena);
  return stays;
}

static bool feed_hence(const char *bytes, size_t length) {
  const char *folder = copy_of(choose(&bytes, &length, folders, COUNT_OF(folders)));
  return stays_in_folder(bytes, length) && feed_system(folder, "input.hence", bytes, length);
}

static System *chosen_system(const char **bytes, size_t *length) {
  size_t number = choose(bytes, length, system_paths, COUNT_OF(system_paths));
  if (!kept.systems[number]) {
    Diags diags = {0};
    kept.systems[number] = load(in_sources(system_paths[number]), &diags);
    require(kept.systems[number] != NULL, "cannot load a system");
    diags_free(&diags);
  }
  return kept.systems[number];
}

static void draw(const System *system, size_t variety, RenderResult result) {
  Buffer out = {0};
  RenderOptions options = {.format = (RenderFormat)(variety % (RENDER_OUTLINE + 1))};
  if (result.count)
    render_result(system, &options, &result, &out);
  buffer_free(&out);
}

static void try_query(System *system, Query *query, bool run, bool program) {
  Trial trial = {.system = system,
                 .engine = engine_new(system),
                 .query = query,
                 .program = program,
                 .options = brief,
                 .limited = run,
                 .most_steps = 20};
  (run ? trial_run : trial_derive)(&trial);
  draw(system, query->span.end,
       (RenderResult){.verdict = trial_verdict(&trial),
                      .answers = trial.answers.items,
                      .count = trial.answers.count,
                      .parameters = query->parameters,
                      .parameter_count = query->parameter_count});
  Engine *engine = trial.engine;
  trial_free(&trial);
  engine_free(engine);
}

/* The second line may say what the text is, in the words of a suite. */
static bool feed_query(const char *bytes, size_t length) {
  static const char *const kinds[] = {"derive", "run", "derive-program", "run-program"};
  System *system = chosen_system(&bytes, &length);
  size_t kind = choose(&bytes, &length, kinds, COUNT_OF(kinds));
  bool run = kind % 2, program = kind >= 2;
  Arena arena = {0};
  Diags diags = {0};
  const Source *source = source_from_bytes(&arena, "input", bytes, length, &diags);
  Query *query = !source   ? NULL
                 : program ? query_from_program(system, kinds[run], source_whole(source), &diags)
                           : query_parse(system, source_whole(source), &diags);
  bool accepted = query != NULL;
  if (query) {
    try_query(system, query, run, program);
    query_free(query);
  }
  arena_free(&arena);
  return conclude(accepted, &diags);
}

/* What `test --update` writes must be a suite again. */
static void revise(Arena *arena, const Suite *suite, Diags *diags) {
  VEC(Revision) revisions = {0};
  for (size_t i = 0; i < suite->cases.count; i++) {
    const SuiteCase *example = &suite->cases.items[i];
    for (size_t j = 0; j < example->systems.count; j++) {
      const char *label = example->systems.items[j].label;
      SuiteLines lines = suite_lines_for(arena, example, label);
      require(suite_question(&lines) != NULL, "a case asks nothing");
      ARENA_PUSH(arena, revisions, (Revision){example, label, "expect no\n"});
    }
  }
  Buffer out = {0};
  suite_revise(suite, revisions.items, revisions.count, &out);
  const Source *source = source_from_bytes(arena, "revised", buffer_text(&out), out.length, diags);
  require(source && suite_read(arena, source, diags), "the revised suite cannot be read");
  buffer_free(&out);
}

static bool feed_suite(const char *bytes, size_t length) {
  Arena arena = {0};
  Diags diags = {0};
  const Source *source = source_from_bytes(&arena, "input.suite", bytes, length, &diags);
  const Suite *suite = source ? suite_read(&arena, source, &diags) : NULL;
  bool accepted = suite != NULL;
  if (suite)
    revise(&arena, suite, &diags);
  arena_free(&arena);
  return conclude(accepted, &diags);
}

static bool feed_derivation(const char *bytes, size_t length) {
  System *system = chosen_system(&bytes, &length);
  Engine *engine = engine_new(system);
  Claims claims = {.system = system, .engine = engine};
  Diags diags = {0};
  const Source *source = source_from_bytes(&claims.arena, "input", bytes, length, &diags);
  bool accepted = source && claims_read(&claims, source, &diags);
  if (accepted) {
    Verification verification = {.claims = &claims, .options = brief};
    verify(&verification);
    if (verification.verdict == VERDICT_YES)
      draw(system, length,
           (RenderResult){.answers = verification.answers.items,
                          .count = verification.answers.count,
                          .parameters = claims.parameters,
                          .parameter_count = claims.parameter_count});
    verification_free(&verification);
  }
  claims_free(&claims);
  engine_free(engine);
  return conclude(accepted, &diags);
}

Feeder *feeder_named(const char *name) {
  static const struct {
    const char *name;
    Feeder *feeder;
  } feeders[] = {{"ott", feed_ott},
                 {"hence", feed_hence},
                 {"query", feed_query},
                 {"suite", feed_suite},
                 {"derivation", feed_derivation}};
  for (size_t i = 0; i < COUNT_OF(feeders); i++)
    if (!strcmp(name, feeders[i].name))
      return feeders[i].feeder;
  return NULL;
}
