/* An interactive session. */
#ifndef HENCE_CLI_REPL_H
#define HENCE_CLI_REPL_H

#include "cli/question.h"
#include "semantics/walk.h"

/* What was last asked, stepped or run. */
typedef enum Activity { ACTIVITY_NONE, ACTIVITY_DERIVE, ACTIVITY_STEP, ACTIVITY_RUN } Activity;

typedef struct Repl {
  Options first, options; /* from the command line, and after `:set` */
  SystemRequest request;
  System *system;
  Engine *engine;
  /* The subject is kept as text, so that it can be put to other rules, or in another way. */
  const char *subject; /* a query or a program; NULL before the first */
  bool file;           /* it is the path of a program */
  Activity activity;
  Question question;
  Walk walk; /* ACTIVITY_STEP */
  bool done;
  Arena arena;
} Repl;

/* clang-format off */
#define REPL_COMMANDS(X) /* name, argument, summary */ \
  X(next, "", "the next answer") \
  X(tree, "[OPTION...]", "the derivation of the last answer or step; takes --format, -o, --depth") \
  X(why, "", "every rule tried for the query that failed, or the state that is stuck") \
  X(rules, "[QUERY]", "the rules whose conclusion fits, and what their premises become") \
  X(rule, "[NAME]", "a rule, or all those of a judgement; with no name, a list of names") \
  X(load, "FILE", "derive a program, and make it the one to step and run") \
  X(step, "[QUERY | N]", "take a step, or list them if there are several; take N steps") \
  X(choose, "N", "take the Nth of the possible steps") \
  X(back, "[N]", "undo one step, or N") \
  X(trace, "", "the steps taken so far") \
  X(run, "[QUERY]", "run from the first state to the end") \
  X(reload, "", "read the rules again, and repeat the last question") \
  X(set, "[OPTION...]", "change --timeout, --width and the like; with none, change them back") \
  X(help, "", "this list") \
  X(quit, "", "leave; so does Ctrl-D")
/* clang-format on */

/* The argument has no space at either end, and may be empty. */
#define X(name, ...) void repl_##name(Repl *repl, const char *argument);
REPL_COMMANDS(X)
#undef X

typedef VEC(const char *) Words;

/* repl.c */

/* Each with its colon. */
void repl_command_names(Words *names);
/* Reads options into `options`. False after printing why not. */
bool repl_read_options(Repl *repl, const char *text, Options *options);
/* For the terminal, whatever --format says. */
RenderOptions repl_text_options(const Repl *repl);

/* repl_ask.c */

/* Prepares a trial of the query or program; release it with repl_drop. False after printing why
 * not, with nothing to release. */
bool repl_pose(Repl *repl, Question *question, Activity activity, const char *text, bool file);
void repl_drop(Question *question);
/* Makes that the session's question. A bad one leaves the session as it was. */
bool repl_begin(Repl *repl, Activity activity, const char *text, bool file);
void repl_derive(Repl *repl, const char *text, bool file);
/* Says how and why the trial ended. `full` is --explain. */
void repl_report(Repl *repl, bool full);

/* repl_step.c */

/* Shows the first state. False if there is none. */
bool repl_begin_walk(Repl *repl, const char *text, bool file);

/* repl_rules.c */

/* Of the rules and the judgements. */
void repl_rule_names(const System *system, Words *names);

/* repl_input.c */

typedef struct Reader Reader;
/* On a terminal it has a prompt, editing, history and completion. */
Reader *reader_new(const Repl *repl);
/* Valid until the next call. NULL at the end of the input. */
const char *reader_line(Reader *reader, size_t *length);
void reader_free(Reader *reader);

#endif
