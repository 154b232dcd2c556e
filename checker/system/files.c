#include "checker/system/files.h"

#include "checker/system/directive.h"
#include "checker/system/hence_file.h"

#include <glob.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* A file that has been read. One that is named twice, by whatever path, is read once. */
typedef struct Visit {
  dev_t device;
  ino_t inode;
  bool open; /* a .hence file whose lines are still being followed */
} Visit;

typedef struct Loader {
  System *system;
  Draft *draft;
  const char *bundled;
  VEC(Visit) visits;
  bool merge;
  size_t ott_files, nesting;
} Loader;

static bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, extension) == 0;
}

static bool is_file(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

/* NULL if the file has been read before, or after an error. */
static const Source *visit(Loader *loader, const char *path, Span from) {
  Draft *draft = loader->draft;
  struct stat status = {0};
  bool known = strcmp(path, "-") != 0 && stat(path, &status) == 0;
  for (size_t i = 0; known && i < loader->visits.count; i++) {
    const Visit *earlier = &loader->visits.items[i];
    if (earlier->device != status.st_dev || earlier->inode != status.st_ino)
      continue;
    if (earlier->open) {
      diag_error(draft->diags, from, "%s extends or includes itself, through this line", path);
      draft->damaged = true;
    }
    return NULL;
  }
  bool large = status.st_size > SYSTEM_MAX_FILE_BYTES;
  const Source *source = large ? NULL : source_read(draft->arena, path, from, draft->diags);
  ARENA_PUSH(draft->arena, loader->system->files, arena_strdup(draft->arena, path));
  if (large || (source && source->length > SYSTEM_MAX_FILE_BYTES)) {
    diag_error(draft->diags, from, "cannot read %s: a file of rules may have at most %d MB", path,
               SYSTEM_MAX_FILE_BYTES >> 20);
    source = NULL;
  }
  if (source)
    VEC_PUSH(loader->visits, (Visit){status.st_dev, status.st_ino, false});
  draft->damaged |= !source;
  return source;
}

static void read_ott(Loader *loader, const char *path, Span from, Origin origin) {
  const Source *source = visit(loader, path, from);
  loader->ott_files++;
  if (source)
    ott_read(loader->draft, source, origin);
}

static void read_named(Loader *loader, const char *name, const char *path, Span from, int depth);

static void read_hence(Loader *loader, const char *path, Span from, int depth);

static void follow(Loader *loader, const Directive *directive) {
  bool extends = directive_is(directive, "extends"), repair = directive_is(directive, "repairs");
  bool include = directive_is(directive, "include");
  Draft *draft = loader->draft;
  if (!directive->words.count || ((extends || include) && loader->nesting > SYSTEM_MAX_EXTENDS)) {
    if (directive->words.count)
      diag_error(draft->diags, directive->span,
                 "files may extend or include each other at most %d deep", SYSTEM_MAX_EXTENDS);
    else
      directive_expected(directive, 0, "a file", draft->diags);
    draft->damaged = true;
    return;
  }
  for (size_t i = 0; i < directive->words.count && !system_gave_up(draft->diags); i++) {
    const Word *word = &directive->words.items[i];
    const char *path = directive_path(draft->arena, word);
    if (extends)
      read_named(loader, word->text, path, word->span, directive->depth + 1);
    else if (include)
      read_hence(loader, path, word->span, directive->depth);
    else
      read_ott(loader, path, word->span, (Origin){directive->depth, repair});
  }
}

static void read_without(Draft *draft, const Directive *directive) {
  if (!directive_word_is(directive, 0, "aux"))
    directive_expected(directive, 0, "`aux`", draft->diags);
  else
    draft->without_aux = directive_ends(directive, 1, draft->diags);
}

/* Wherever its lines stand, a file's base is read first and its repairs after its Ott files.
 * Included lines take the place of the `include`. */
static void read_hence(Loader *loader, const char *path, Span from, int depth) {
  static const char *const order[] = {"extends", "ott", "repairs"};
  const Source *source = visit(loader, path, from);
  if (!source)
    return;
  size_t place = loader->visits.count - 1;
  Directives directives =
      hence_file_read(loader->draft->arena, source, depth, loader->draft->diags);
  loader->merge = loader->visits.items[place].open = true;
  loader->nesting++;
  for (size_t pass = 0; pass < COUNT_OF(order); pass++)
    for (size_t i = 0; i < directives.count; i++)
      if (directive_is(&directives.items[i], order[pass]))
        follow(loader, &directives.items[i]);
  for (size_t i = 0; i < directives.count; i++) {
    ARENA_PUSH(loader->draft->arena, loader->system->directives, directives.items[i]);
    if (directive_is(&directives.items[i], "without"))
      read_without(loader->draft, &directives.items[i]);
    if (directive_is(&directives.items[i], "include"))
      follow(loader, &directives.items[i]);
  }
  loader->nesting--;
  loader->visits.items[place].open = false;
}

static void report_unknown(const Loader *loader, const char *name, Span from) {
  Draft *draft = loader->draft;
  Buffer names = {0};
  glob_t found = {0};
  if (loader->bundled &&
      !glob(arena_printf(draft->arena, "%s/*/repaired.hence", loader->bundled), 0, NULL, &found)) {
    for (size_t i = 0; i < found.gl_pathc; i++) {
      const char *folder = found.gl_pathv[i] + strlen(loader->bundled) + 1;
      buffer_printf(&names, "%s%.*s", i ? ", " : "", (int)strcspn(folder, "/"), folder);
    }
    globfree(&found);
  }
  diag_error(draft->diags, from, "`%s` is not an .ott file, a .hence file or a bundled system",
             name);
  if (names.length)
    diag_note(draft->diags, (Span){0}, "the bundled systems are %s; each also has NAME/published",
              buffer_text(&names));
  buffer_free(&names);
  draft->damaged = true;
}

/* `name` is as written, and `path` is where it leads if it is a file. */
static void read_named(Loader *loader, const char *name, const char *path, Span from, int depth) {
  Arena *arena = loader->draft->arena;
  const char *bundled = NULL;
  if (loader->bundled && !strchr(name, '.'))
    bundled = arena_printf(arena, strchr(name, '/') ? "%s/%s.hence" : "%s/%s/repaired.hence",
                           loader->bundled, name);
  if (has_extension(name, ".hence"))
    read_hence(loader, path, from, depth);
  else if (bundled && is_file(bundled))
    read_hence(loader, bundled, from, depth);
  else if (has_extension(name, ".ott") || strcmp(path, "-") == 0 || is_file(path))
    read_ott(loader, path, from, (Origin){depth, false});
  else
    report_unknown(loader, name, from);
}

bool files_read(System *system, Draft *draft, const SystemRequest *request) {
  Loader loader = {
      .system = system, .draft = draft, .bundled = request->bundled, .merge = request->merge};
  for (size_t i = 0; i < request->count; i++)
    read_named(&loader, request->names[i], request->names[i], (Span){0}, 0);
  if (!loader.ott_files && !draft->damaged) {
    diag_error(draft->diags, (Span){0},
               "%s names no Ott file: add a line `ott FILE.ott` or `extends SYSTEM`", system->name);
    draft->damaged = true;
  }
  VEC_FREE(loader.visits);
  return loader.merge;
}
