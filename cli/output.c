/* Standard output, standard error, output files and signals. */
#include "cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { GRACE_SECONDS = 3, DEFAULT_COLUMNS = 100 };

volatile sig_atomic_t cli_interrupted;
static volatile sig_atomic_t interrupts_outlasted;
static int output_error; /* the errno of the first write to standard output that failed */

static void on_overdue(int number) {
  static const char message[] = "hence: interrupted\n";
  (void)number;
  (void)!write(STDERR_FILENO, message, sizeof message - 1);
  _exit(STATUS_UNDECIDED);
}

/* Searches poll the flag and report what they have. The alarm ends work that does not poll. */
static void on_interrupt(int number) {
  (void)number;
  if (cli_interrupted == interrupts_outlasted)
    alarm(GRACE_SECONDS);
  if (cli_interrupted <= interrupts_outlasted)
    cli_interrupted++;
}

void cli_catch_signals(void) {
  sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_overdue}, NULL);
  sigaction(SIGPIPE, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
  sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
}

void cli_resume(void) {
  alarm(0);
  cli_interrupted = 0;
}

void cli_outlast_interrupts(void) {
  interrupts_outlasted = 2;
}

bool cli_colour(int descriptor) {
  const char *refused = getenv("NO_COLOR"), *terminal = getenv("TERM");
  return isatty(descriptor) && !(refused && *refused) && !(terminal && !strcmp(terminal, "dumb"));
}

size_t cli_columns(void) {
  const char *given = getenv("COLUMNS");
  long columns = given ? strtol(given, NULL, 10) : 0;
  struct winsize window;
  if (columns <= 0 && ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0)
    columns = window.ws_col;
  return columns > 0 ? (size_t)columns : DEFAULT_COLUMNS;
}

__attribute__((format(printf, 2, 0))) static void say(const char *prefix, const char *format,
                                                      va_list arguments) {
  fputs(prefix, stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
}

Status cli_error(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say("hence: error: ", format, arguments);
  va_end(arguments);
  return STATUS_BAD_INPUT;
}

Status cli_usage(const Options *options, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say("hence: error: ", format, arguments);
  va_end(arguments);
  cli_remark("Try 'hence %s --help'.", command_name(options->command));
  return STATUS_BAD_INPUT;
}

void cli_remark(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say("", format, arguments);
  va_end(arguments);
}

static void show(const Diags *diags) {
  Buffer text = {0};
  diags_format(diags, cli_colour(STDERR_FILENO), &text);
  fputs(buffer_text(&text), stderr);
  buffer_free(&text);
}

void cli_report(Diags *diags) {
  show(diags);
  diags_free(diags);
}

void cli_report_errors(Diags *diags) {
  Diags errors = {0};
  bool wanted = false;
  for (size_t i = 0; i < diags->list.count; i++) {
    Diag diag = diags->list.items[i];
    if (diag.severity != DIAG_NOTE)
      wanted = diag.severity == DIAG_ERROR;
    if (wanted)
      VEC_PUSH(errors.list, diag);
  }
  show(&errors);
  VEC_FREE(errors.list);
  diags_free(diags);
}

/* 0, or the errno. */
static int write_all(int descriptor, const Buffer *text) {
  for (size_t done = 0; done < text->length;) {
    ssize_t written = write(descriptor, text->data + done, text->length - done);
    if (written < 0 && errno != EINTR)
      return errno;
    done += written < 0 ? 0 : (size_t)written;
  }
  return 0;
}

bool cli_print(Buffer *text) {
  if (!output_error)
    output_error = fflush(stdout) ? errno : write_all(STDOUT_FILENO, text);
  buffer_truncate(text, 0);
  return !output_error;
}

static int write_and_close(int descriptor, const Buffer *text) {
  if (descriptor < 0)
    return errno;
  int error = write_all(descriptor, text);
  return close(descriptor) && !error ? errno : error;
}

/* Signals are held back meanwhile, so that none leaves the temporary file behind. */
static int replace_file(const char *path, mode_t mode, const Buffer *text) {
  sigset_t all, before;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &before);
  Buffer temporary = {0};
  buffer_printf(&temporary, "%s.XXXXXX", path);
  int descriptor = mkstemp(temporary.data);
  int error = write_and_close(descriptor, text);
  if (!error && (chmod(temporary.data, mode) || rename(temporary.data, path)))
    error = errno;
  if (error && descriptor >= 0)
    unlink(temporary.data);
  buffer_free(&temporary);
  sigprocmask(SIG_SETMASK, &before, NULL);
  return error;
}

static mode_t default_mode(void) {
  mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

/* A device or pipe is written in place; a link is followed, and a file keeps its permissions. */
bool cli_write_file(const char *path, const Buffer *text) {
  struct stat old;
  int error;
  if (stat(path, &old) != 0) {
    error = replace_file(path, default_mode(), text);
  } else if (!S_ISREG(old.st_mode)) {
    error = write_and_close(open(path, O_WRONLY), text);
  } else {
    char *target = access(path, W_OK) ? NULL : realpath(path, NULL);
    error = target ? replace_file(target, old.st_mode & 0777, text) : errno;
    free(target);
  }
  if (error)
    cli_error("cannot write %s: %s", path, strerror(error));
  return !error;
}

Status cli_deliver(const Options *options, Buffer *text, Status status) {
  if (options->output && strcmp(options->output, "-") != 0)
    return cli_write_file(options->output, text) ? status : STATUS_BAD_INPUT;
  cli_print(text);
  return status;
}

Status cli_finish(Status status) {
  if (!output_error && (fflush(stdout) || ferror(stdout)))
    output_error = errno ? errno : EIO;
  if (output_error && output_error != EPIPE)
    return cli_error("cannot write the output: %s", strerror(output_error));
  return status;
}
