/* What `derive` and `run` share: from the command line to a trial, and from there to a status. */
#ifndef HENCE_CLI_QUESTION_H
#define HENCE_CLI_QUESTION_H

#include "cli/cli.h"
#include "semantics/trial.h"

typedef struct Question {
  Options *options;
  RenderOptions render;
  const char *title;
  Trial trial;
  bool bad_rules; /* the query can reach one */
  Buffer out;
  Arena arena;
} Question;

/* False after printing why not. Either way, end with question_close. */
bool question_open(Question *question, Options *options);
/* Adds the answers and their trees to `out`. */
void question_write_answers(Question *question);
/* Writes `out`, then says on standard error how the trial ended. */
Status question_report(Question *question);
void question_close(Question *question);

/* The diagnostics of the trial, and how and why it ended, as standard error would have them. */
void question_explain(Trial *trial, Buffer *out);

#endif
