/* What the commands share. */
#ifndef HENCE_CLI_CLI_H
#define HENCE_CLI_CLI_H

#include "checker/render/render.h"
#include "checker/system/query.h"
#include "cli/options.h"

typedef enum Status { STATUS_YES, STATUS_NO, STATUS_BAD_INPUT, STATUS_UNDECIDED } Status;

/* Status command_check(Options *), and so on: each is in the file of its name. */
#define X(constant, name, ...) Status command_##name(Options *options);
COMMANDS(X)
#undef X

/* Only a leak checker needs memory released just before the process ends. */
#ifdef __SANITIZE_ADDRESS__
enum { CLI_FREES_AT_EXIT = 1 };
#else
enum { CLI_FREES_AT_EXIT = 0 };
#endif

/* help.c */

void help_overview(Buffer *out);
void help_command(Command command, Buffer *out);
/* In repl.c: a line for each thing that can be typed there. */
void help_repl(Buffer *out);

/* input.c */

/* The folder of the bundled systems. */
const char *cli_bundled(void);
/* Takes SYSTEM from the front of the operands. False after a usage error. */
bool cli_take_system(Options *options, SystemRequest *request);
/* Takes SYSTEM and loads it, printing errors but no warnings. NULL if it is of no use; the status
 * is then STATUS_BAD_INPUT. A system with bad rules is returned, and has the rest. */
System *cli_load_system(Options *options);
/* The same, but leaves the system's diagnostics to the caller. */
System *cli_load_quietly(Options *options, Diags *diags);
/* The same, for a SYSTEM that was taken before. */
System *cli_load_request(const SystemRequest *request, Diags *diags);
/* False, after a usage error, if operands are left over. */
bool cli_no_more_operands(const Options *options);
/* The file, or NULL after printing why not. */
const Source *cli_read(Arena *arena, const char *path);
/* From -q, -f or the next operand, a program. NULL after printing why not. */
Query *cli_read_query(Options *options, System *system, Arena *arena);
/* --timeout, --memory and Ctrl-C. */
SearchOptions cli_search_options(const Options *options);
/* --format, or else the one that -o, --style or --standalone implies; NULL if there is none. */
const char *cli_format(const Options *options);
/* --format and the options of trees and pages. False after printing why not. */
bool cli_render_options(const Options *options, const System *system, RenderOptions *render);

/* output.c */

/* Non-zero after Ctrl-C. The process is ended a few seconds later, unless cli_resume is called. */
extern volatile sig_atomic_t cli_interrupted;
void cli_catch_signals(void);
void cli_resume(void);
/* From now on, only a third Ctrl-C with no cli_resume between starts that countdown. */
void cli_outlast_interrupts(void);

/* Whether to colour what goes to that file descriptor. */
bool cli_colour(int descriptor);
/* The width of the terminal, or of $COLUMNS; 100 without either. */
size_t cli_columns(void);
/* These print to standard error. The first two add the program's name and return STATUS_BAD_INPUT;
 * the second also points to --help. Each ends the line. */
Status cli_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
Status cli_usage(const Options *options, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void cli_remark(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Prints the diagnostics and empties the list. */
void cli_report(Diags *diags);
/* Likewise, but only the errors and their notes. */
void cli_report_errors(Diags *diags);

/* Writes to standard output and empties the buffer. False once that has failed: stop early if you
 * can. A failure other than a closed pipe is reported by main, with STATUS_BAD_INPUT. */
bool cli_print(Buffer *text);
/* Writes the file whole or not at all. False after printing why not. */
bool cli_write_file(const char *path, const Buffer *text);
/* Writes to -o, or else to standard output. Returns `status`, or STATUS_BAD_INPUT if that failed.
 */
Status cli_deliver(const Options *options, Buffer *text, Status status);
/* Flushes standard output, and gives the status to exit with. */
Status cli_finish(Status status);

#endif
