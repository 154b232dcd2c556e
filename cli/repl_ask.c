/* Queries and programs, put as `derive` and `run` put them. */
#include "checker/system/directive.h"
#include "cli/repl.h"
#include "semantics/run.h"

#include <stdlib.h>
#include <string.h>

/* A larger tree would push its answer off the screen, so it waits for `:tree`. */
enum { SHOWN_NODES = 12 };
enum { KEPT_LEVELS = 16 };

void repl_drop(Question *question) {
  trial_free(&question->trial);
  query_free(question->trial.query);
  buffer_free(&question->out);
  arena_free(&question->arena);
  *question = (Question){0};
}

static Query *read_program(Trial *trial, Activity activity, Span text, Diags *diags) {
  const char *refusal = activity == ACTIVITY_DERIVE ? NULL : run_refusal(trial->system);
  trial->program = true;
  if (!refusal)
    return query_from_program(trial->system, activity == ACTIVITY_DERIVE ? "derive" : "run", text,
                              diags);
  diag_error(diags, (Span){0}, "%s cannot be run: %s", trial->system->name, refusal);
  return NULL;
}

/* Of the first complaint; 0 if it has no place. */
static size_t column_of(const Diags *diags) {
  const char *place = diags->list.count ? diags->list.items[0].place : NULL;
  return place ? strtoul(strrchr(place, ':') + 1, NULL, 10) : 0;
}

/* A line that is no query may be a program. If it is neither, the reading that got further has the
 * better complaint. */
static Query *read_line(Trial *trial, Activity activity, Span text, Diags *diags) {
  Query *query = query_parse(trial->system, text, diags);
  if (query)
    return query;
  Diags other = {0};
  query = read_program(trial, activity, text, &other);
  bool better = query || column_of(&other) > column_of(diags);
  diags_free(better ? diags : &other);
  if (better)
    *diags = other;
  return query;
}

static Query *read_query(Question *question, Activity activity, const char *text, bool file) {
  Diags diags = {0};
  Arena *arena = &question->arena;
  const Source *source = file ? source_read(arena, text, (Span){0}, &diags)
                              : source_from_bytes(arena, "<query>", text, strlen(text), &diags);
  Query *query = NULL;
  if (source)
    query =
        (file ? read_program : read_line)(&question->trial, activity, source_whole(source), &diags);
  cli_report(&diags);
  return query;
}

bool repl_pose(Repl *repl, Question *question, Activity activity, const char *text, bool file) {
  *question = (Question){.title = text,
                         .trial = {.system = repl->system,
                                   .engine = repl->engine,

                                   .options = cli_search_options(&repl->options)}};
  question->trial.options.record = true;
  question->trial.query = read_query(question, activity, text, file);
  if (question->trial.query)
    return true;
  repl_drop(question);
  return false;
}

bool repl_begin(Repl *repl, Activity activity, const char *text, bool file) {
  Question question;
  if (!repl_pose(repl, &question, activity, text, file))
    return false;
  repl_drop(&repl->question);
  repl->question = question;
  repl->activity = activity;
  repl->subject = text;
  repl->file = file;
  return true;
}

void repl_report(Repl *repl, bool full) {
  Question *question = &repl->question;
  Options options = {.command = COMMAND_REPL, .explain = full || repl->options.explain};
  question->options = &options;
  question->render = repl_text_options(repl);
  question_report(question);
  question->options = NULL;
  diags_free(&question->trial.diags);
}

static void render_answer(Repl *repl, const RenderOptions *render, const RenderAnswer *answer,
                          Buffer *out) {
  const Query *query = repl->question.trial.query;
  RenderResult result = {.verdict = VERDICT_YES,
                         .title = repl->subject,
                         .answers = answer,
                         .count = 1,
                         .parameters = query->parameters,
                         .parameter_count = query->parameter_count};
  render_result(repl->system, render, &result, out);
}

static void show_answer(Repl *repl, const RenderAnswer *answer) {
  RenderOptions render = repl_text_options(repl);
  const Derivation *tree = answer->derivation;
  bool unwanted = repl->options.format && !strcmp(repl->options.format, "none");
  bool large = tree && tree->size > SHOWN_NODES && !render.depth;
  Buffer *out = &repl->question.out;
  render.format = unwanted || large ? RENDER_NONE : RENDER_TEXT;
  render_answer(repl, &render, answer, out);
  buffer_puts(out, out->length ? "" : "yes\n");
  cli_print(out);
  if (large && !unwanted && !tree->partial)
    cli_remark(":tree shows the derivation, of %zu nodes", tree->size);
}

/* Unless it is wanted `whole`, only the base of a huge tree is kept. */
static void conduct(Repl *repl, size_t answers, bool whole) {
  Trial *trial = &repl->question.trial;
  trial->abridge = !whole;
  trial->options.kept_levels = whole ? 0 : KEPT_LEVELS;
  trial->most_answers = answers;
  trial->steps_unshown = true;
  (repl->activity == ACTIVITY_RUN ? trial_run : trial_derive)(trial);
  trial->most_answers = 0;
}

/* The earlier answers are found again, so that a search which was cancelled can be taken up. */
static void find_answer(Repl *repl, size_t number) {
  Trial *trial = &repl->question.trial;
  conduct(repl, number, false);
  if (trial->answers.count == number)
    show_answer(repl, &VEC_LAST(trial->answers));
  else if (trial->ending == ENDING_DERIVED)
    cli_remark("there are no other answers");
  repl_report(repl, false);
}

void repl_derive(Repl *repl, const char *text, bool file) {
  if (repl_begin(repl, ACTIVITY_DERIVE, text, file))
    find_answer(repl, 1);
}

void repl_next(Repl *repl, const char *argument) {
  (void)argument;
  size_t found = repl->activity == ACTIVITY_DERIVE ? repl->question.trial.answers.count : 0;
  if (!found)
    cli_error("there is no answer to go on from; ask a query first");
  else if (repl_begin(repl, ACTIVITY_DERIVE, repl->subject, repl->file))
    find_answer(repl, found + 1);
}

void repl_load(Repl *repl, const char *argument) {
  if (!strcmp(argument, "-"))
    cli_error("standard input holds the session; name a file");
  else if (directive_last(repl->system, "derive") || !directive_last(repl->system, "run"))
    repl_derive(repl, argument, true);
  else
    repl_begin_walk(repl, argument, true);
}

void repl_run(Repl *repl, const char *argument) {
  if (!*argument && !repl->subject) {
    cli_error("there is nothing to run; give a query, or :load a program");
    return;
  }
  if (!repl_begin(repl, ACTIVITY_RUN, *argument ? argument : repl->subject,
                  !*argument && repl->file))
    return;
  Trial *trial = &repl->question.trial;
  conduct(repl, 1, false);
  /* A run that was cut short may have a state too large to print. */
  if (trial->answers.count && trial->ending != ENDING_DOUBT)
    show_answer(repl, &VEC_LAST(trial->answers));
  repl_report(repl, false);
}

static bool has_failed(const Repl *repl) {
  return repl->activity != ACTIVITY_NONE && trial_verdict(&repl->question.trial) == VERDICT_NO;
}

void repl_why(Repl *repl, const char *argument) {
  (void)argument;
  if (has_failed(repl))
    repl_report(repl, true);
  else
    cli_error(
        "nothing has failed; :tree shows a derivation, and :rules what each rule makes of it");
}

/* Formats that can draw a failure do so, as they do for `derive`. */
static void draw_tree(Repl *repl, const RenderOptions *render, Buffer *out) {
  Question *question = &repl->question;
  const Trial *trial = &question->trial;
  RenderAnswer answer = {0};
  if (repl->activity == ACTIVITY_STEP)
    answer.derivation = VEC_LAST(repl->walk.path).step;
  else if (trial->answers.count)
    answer = VEC_LAST(trial->answers);
  if (answer.derivation) {
    render_answer(repl, render, &answer, out);
  } else if (repl->activity == ACTIVITY_DERIVE && has_failed(repl)) {
    question->render = *render;
    question_write_answers(question);
  }
}

/* A tree that was abridged is derived again for any other view of it. */
static void restore_tree(Repl *repl, const RenderOptions *render) {
  Trial *trial = &repl->question.trial;
  size_t answers = trial->answers.count;
  const Derivation *tree = answers ? VEC_LAST(trial->answers).derivation : NULL;
  if (!tree || !tree->partial || (render->format == RENDER_TEXT && !render->depth) ||
      !repl_begin(repl, repl->activity, repl->subject, repl->file))
    return;
  trial->levels = render->depth ? render->depth + 1 : 0;
  conduct(repl, answers, true);
  repl_report(repl, false);
}

void repl_tree(Repl *repl, const char *argument) {
  Options options = repl->options;
  RenderOptions render;
  if (options.format && !strcmp(options.format, "none"))
    options.format = NULL;
  if (!repl_read_options(repl, argument, &options) ||
      !cli_render_options(&options, repl->system, &render))
    return;
  Buffer *out = &repl->question.out;
  restore_tree(repl, &render);
  draw_tree(repl, &render, out);
  if (out->length)
    cli_deliver(&options, out, STATUS_YES);
  else
    cli_error("there is no derivation to show%s", has_failed(repl) ? "; :why says why" : "");
  buffer_truncate(out, 0);
}
