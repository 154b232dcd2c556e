#include "cli/question.h"

Status command_derive(Options *options) {
  Question question;
  Status status = STATUS_BAD_INPUT;
  if (question_open(&question, options)) {
    Trial *trial = &question.trial;
    trial->most_answers = options->all && !options->answers ? TRIAL_ALL : options->answers;
    trial_derive(trial);
    question_write_answers(&question);
    status = question_report(&question);
  }
  question_close(&question);
  return status;
}
