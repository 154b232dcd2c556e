#include "cli/question.h"

#include "cli/why.h"
#include "semantics/run.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

/* Levels of calls, which include those of helpers that no tree draws. */
enum { KEPT_LEVELS = 16 };

/* Bad rules that the query cannot reach do not spoil its answer, so they are only warned of. */
static void report_bad_rules(Question *question, Diags *diags) {
  const System *system = question->trial.system;
  question->bad_rules = system->bad_rules && trial_meets_bad_rule(&question->trial);
  if (question->bad_rules)
    cli_report_errors(diags);
  else if (system->bad_rules)
    cli_remark("hence: warning: %zu bad rule%s, which this query does not need; see 'hence check'",
               system->bad_rules, system->bad_rules == 1 ? "" : "s");
  diags_free(diags);
}

static bool read_query(Question *question) {
  Options *options = question->options;
  Trial *trial = &question->trial;
  const char *refusal = options->command == COMMAND_RUN ? run_refusal(trial->system) : NULL;
  if (refusal && !options->query && !options->file) {
    cli_error("%s cannot be run: %s", trial->system->name, refusal);
    return false;
  }
  trial->program = options->operand_count > 0;
  question->title = trial->program ? options->operands[0] : options->file;
  question->title = options->query ? options->query : question->title;
  trial->query = cli_read_query(options, trial->system, &question->arena);
  return trial->query != NULL;
}

/* The whole proof is checked, but only so much of it is kept as will be drawn. */
static void choose_what_to_keep(Question *question) {
  const Options *options = question->options;
  const RenderOptions *render = &question->render;
  Trial *trial = &question->trial;
  bool drawn = render->format != RENDER_NONE;
  trial->dump_smt = options->dump_smt;
  trial->options.record = drawn || options->check || options->dump_smt;
  trial->abridge =
      !render->depth && (render->format == RENDER_TEXT || render->format == RENDER_LATEX ||
                         render->format == RENDER_SVG);
  if (!drawn || render->depth)
    trial->levels = render->depth + 1;
  if (!options->dump_smt && (trial->abridge || (trial->levels && trial->levels < KEPT_LEVELS / 2)))
    trial->options.kept_levels = drawn ? KEPT_LEVELS : 1;
}

bool question_open(Question *question, Options *options) {
  *question = (Question){.options = options};
  Trial *trial = &question->trial;
  Diags diags = {0};
  trial->system = cli_load_quietly(options, &diags);
  if (!trial->system || !cli_render_options(options, trial->system, &question->render) ||
      !read_query(question)) {
    cli_report_errors(&diags);
    return false;
  }
  report_bad_rules(question, &diags);
  trial->engine = engine_new(trial->system);
  trial->options = cli_search_options(options);
  choose_what_to_keep(question);
  return true;
}

void question_write_answers(Question *question) {
  Trial *trial = &question->trial;
  RenderResult result = {.verdict = trial_verdict(trial),
                         .title = question->title,
                         .answers = trial->answers.items,
                         .count = trial->answers.count,
                         .parameters = trial->query->parameters,
                         .parameter_count = trial->query->parameter_count};
  RenderFormat format = question->render.format;
  bool draws = format == RENDER_LATEX || format == RENDER_HTML || format == RENDER_SVG ||
               format == RENDER_JSON;
  if (draws && trial->ending == ENDING_UNDERIVABLE &&
      why_draw(trial, &question->render, result, &question->out))
    return;
  if (result.count || format == RENDER_JSON)
    render_result(trial->system, &question->render, &result, &question->out);
}

static const char *plural(uint64_t count) {
  return count == 1 ? "" : "s";
}

static void describe_run(const Trial *trial, Buffer *out) {
  if (trial->fork)
    buffer_printf(out,
                  "more than one step was possible at step %" PRIu64
                  "; the first was taken, and --graph shows all\n",
                  trial->fork);
  buffer_printf(out, "%s after %" PRIu64 " step%s", trial_outcome(trial), trial->steps,
                plural(trial->steps));
  buffer_puts(out, trial->ending == ENDING_OUT_OF_STEPS ? "; --steps gives more\n" : "\n");
}

static void describe_cycle(const Trial *trial, Buffer *out) {
  buffer_printf(out, "does not end: a cycle, as step %" PRIu64 " comes back to ", trial->steps);
  if (trial->repeated)
    buffer_printf(out, "the state after step %" PRIu64 "\n", trial->repeated);
  else
    buffer_puts(out, "the first state\n");
  if (trial->fork)
    buffer_printf(out, "more than one step was possible at step %" PRIu64 "; --graph shows all\n",
                  trial->fork);
}

static bool is_abridged(const Trial *trial) {
  for (size_t i = 0; trial->abridge && i < trial->answers.count; i++)
    if (trial->answers.items[i].derivation && trial->answers.items[i].derivation->partial)
      return true;
  return false;
}

static void describe_ending(const Trial *trial, Buffer *out) {
  if (trial->ending == ENDING_ERROR)
    return;
  if (trial->stepwise && !trial->answers.count)
    buffer_printf(out, "%s, in a graph of %" PRIu64 " state%s\n", trial_outcome(trial),
                  trial->steps, plural(trial->steps));
  else if (trial->ending == ENDING_CYCLE)
    describe_cycle(trial, out);
  else if (trial->stepwise)
    describe_run(trial, out);
  else if (trial->ending == ENDING_VALUE || trial->ending == ENDING_STUCK)
    buffer_printf(out, "%s, in one big step\n", trial_outcome(trial));
  else if (trial->most_answers > 1 && trial->answers.count)
    buffer_printf(out, "%zu answer%s%s\n", trial->answers.count, plural(trial->answers.count),
                  trial->ending != ENDING_DERIVED              ? ", and there may be more"
                  : trial->answers.count < trial->most_answers ? ", and there are no others"
                                                               : "");
  if (is_abridged(trial))
    buffer_puts(out,
                "the tree was checked whole, but is too large to show; --depth N shows N levels, "
                "and --format outline all\n");
  if (trial->ending == ENDING_TOO_MANY)
    buffer_puts(out, "undecided: the answers keep coming; --answers N asks for so many\n");
}

static void write_remarks(Trial *trial, const RenderOptions *render, bool full, Buffer *out) {
  diags_format(&trial->diags, render->colour, out);
  describe_ending(trial, out);
  why(trial, render, full, out);
}

void question_explain(Trial *trial, Buffer *out) {
  write_remarks(trial, &(RenderOptions){0}, false, out);
}

static Status status_of(const Question *question) {
  if (question->trial.ending == ENDING_ERROR)
    return STATUS_BAD_INPUT;
  Verdict verdict = trial_verdict(&question->trial);
  if (verdict == VERDICT_UNDECIDED)
    return STATUS_UNDECIDED;
  return verdict == VERDICT_YES && !question->bad_rules ? STATUS_YES : STATUS_NO;
}

Status question_report(Question *question) {
  Status status = status_of(question);
  bool abandoned = status == STATUS_BAD_INPUT || (cli_interrupted && question->options->output);
  if (!abandoned && (question->out.length || status == STATUS_YES))
    status = cli_deliver(question->options, &question->out, status);
  RenderOptions render = {.width = cli_columns(),
                          .colour = cli_colour(STDERR_FILENO),
                          .unicode = question->render.unicode};
  Buffer remarks = {0};
  write_remarks(&question->trial, &render, question->options->explain, &remarks);
  if (question->bad_rules && trial_verdict(&question->trial) == VERDICT_YES)
    buffer_puts(&remarks, "this answer does without the bad rules above\n");
  fputs(buffer_text(&remarks), stderr);
  buffer_free(&remarks);
  return status;
}

/* The process is about to end, which releases large arenas faster than walking them does. */
void question_close(Question *question) {
  if (!CLI_FREES_AT_EXIT)
    return;
  Trial *trial = &question->trial;
  trial_free(trial);
  if (trial->engine)
    engine_free(trial->engine);
  if (trial->query)
    query_free(trial->query);
  if (trial->system)
    system_free(trial->system);
  buffer_free(&question->out);
  arena_free(&question->arena);
}
