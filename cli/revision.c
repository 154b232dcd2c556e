#include "cli/revision.h"

#include "cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct Checkout {
  const char *top;  /* of the repository, or until that is known a folder within it */
  const char *copy; /* the temporary folder */
  const char *commit;
  Arena arena;
} Checkout;

/* Runs git, with no shell between, and puts what it prints in `out`. False if it fails. */
static bool git(const Checkout *checkout, const char *const *arguments, Buffer *out) {
  enum { MOST_ARGUMENTS = 12 };
  const char *words[MOST_ARGUMENTS] = {"git", "-C", checkout->top};
  for (size_t i = 0; arguments[i]; i++)
    words[3 + i] = arguments[i];
  int ends[2], status = 1;
  if (pipe2(ends, O_CLOEXEC))
    return false;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t process;
  bool started = !posix_spawnp(&process, "git", &actions, NULL, (char *const *)words, environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  char block[BUFSIZ];
  ssize_t length;
  buffer_truncate(out, 0);
  while ((length = read(ends[0], block, sizeof block)) > 0)
    buffer_append(out, block, (size_t)length);
  close(ends[0]);
  return started && waitpid(process, &status, 0) == process && status == 0 && length == 0;
}
#define GIT(checkout, out, ...) git(checkout, (const char *const[]){__VA_ARGS__, NULL}, out)

static const char *line_of(Checkout *checkout, const Buffer *text) {
  return arena_strndup(&checkout->arena, buffer_text(text), text->length - (text->length > 0));
}

static bool find_commit(Checkout *checkout, const char *revision, const char *file, Diags *diags) {
  char real[PATH_MAX] = "./";
  if (realpath(file, real))
    strrchr(real, '/')[1] = '\0';
  checkout->top = arena_strdup(&checkout->arena, real);
  Buffer text = {0};
  bool found = GIT(checkout, &text, "rev-parse", "--show-toplevel");
  checkout->top = line_of(checkout, &text);
  const char *tree = arena_printf(&checkout->arena, "%s^{tree}", revision);
  if (!found)
    diag_error(diags, (Span){0}, "%s is in no Git repository, or git is not installed", file);
  else if (GIT(checkout, &text, "rev-parse", "--verify", "--end-of-options", tree))
    checkout->commit = line_of(checkout, &text);
  else
    diag_error(diags, (Span){0}, "the repository %s has no revision '%s'", checkout->top, revision);
  buffer_free(&text);
  return checkout->commit != NULL;
}

/* Rules may have moved between files, so all are taken; other files only if they are read now. */
static bool is_needed(const char *path, const System *current) {
  const char *dot = strrchr(path, '.');
  bool needed = dot && (!strcasecmp(dot, ".ott") || !strcmp(dot, ".hence"));
  for (size_t i = 0; i < current->files.count; i++)
    needed |= !strcmp(basename(path), basename(current->files.items[i]));
  return needed && strncmp(path, "../", 3) != 0 && !strstr(path, "/../");
}

static bool copy_file(Checkout *checkout, const char *path) {
  char *target = arena_printf(&checkout->arena, "%s/%s", checkout->copy, path);
  for (char *slash = target + strlen(checkout->copy); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(target, 0700);
    *slash = '/';
  }
  Buffer text = {0};
  const char *object = arena_printf(&checkout->arena, "%s:%s", checkout->commit, path);
  bool copied = GIT(checkout, &text, "cat-file", "blob", object) && cli_write_file(target, &text);
  buffer_free(&text);
  return copied;
}

static bool copy_files(Checkout *checkout, const System *current) {
  Buffer list = {0};
  bool copied = GIT(checkout, &list, "ls-tree", "-r", "-z", "--name-only", checkout->commit);
  for (size_t at = 0; copied && at < list.length; at += strlen(list.data + at) + 1)
    copied = !is_needed(list.data + at, current) || copy_file(checkout, list.data + at);
  buffer_free(&list);
  return copied;
}

/* What is outside the repository stays as it is. */
static const char *in_copy(Checkout *checkout, const char *path) {
  char real[PATH_MAX];
  size_t length = strlen(checkout->top);
  if (!realpath(path, real) || strncmp(real, checkout->top, length) != 0 ||
      (real[length] && real[length] != '/'))
    return path;
  return arena_printf(&checkout->arena, "%s%s", checkout->copy, real + length);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
  (void)status, (void)kind, (void)walk;
  return remove(path);
}

static System *load_copy(Checkout *checkout, const SystemRequest *request, Diags *diags) {
  const char **names = ARENA_ARRAY(&checkout->arena, const char *, request->count);
  for (size_t i = 0; i < request->count; i++) {
    struct stat status;
    const char *name = request->names[i];
    names[i] = !stat(name, &status) && S_ISREG(status.st_mode) ? in_copy(checkout, name) : name;
  }
  SystemRequest old = {names, request->count, request->merge, in_copy(checkout, request->bundled)};
  return system_load(&old, diags);
}

System *revision_load(const char *revision, const SystemRequest *request, const System *current,
                      Diags *diags) {
  enum { OPEN_FOLDERS = 16 };
  Checkout checkout = {0};
  System *system = NULL;
  const char *temporary = getenv("TMPDIR");
  char *pattern = arena_printf(&checkout.arena, "%s/hence-XXXXXX",
                               temporary && *temporary ? temporary : "/tmp");
  if (find_commit(&checkout, revision, current->files.items[0], diags)) {
    checkout.copy = mkdtemp(pattern);
    if (!checkout.copy)
      diag_error(diags, (Span){0}, "cannot make %s: %s", pattern, strerror(errno));
    else if (!copy_files(&checkout, current))
      diag_error(diags, (Span){0}, "cannot get the files of revision '%s'", revision);
    else
      system = load_copy(&checkout, request, diags);
  }
  if (checkout.copy) {
    nftw(checkout.copy, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    if (diags->errors)
      diag_note(diags, (Span){0}, "%s held the files of revision '%s'", checkout.copy, revision);
  }
  arena_free(&checkout.arena);
  return system;
}
