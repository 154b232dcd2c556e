#include "semantics/run.h"
#include "cli/question.h"

/* A trace and a graph are kept in memory until the run ends, so they have limits of their own. */
enum { TRACE_STEPS = 100000, GRAPH_STATES = 1000 };
/* A run that ran out of time or memory may have a state too large to print whole. */
enum { UNFINISHED_COLUMNS = 2000 };

typedef struct Tracer {
  Question *question;

  RenderTrace *trace; /* begun at the first state: a big step has none */
  Buffer text;
} Tracer;

static void trace_state(void *context, const Bindings *state, const Derivation *step) {
  Tracer *tracer = context;
  const Question *question = tracer->question;
  if (!tracer->trace) {
    const Query *query = question->trial.query;
    tracer->trace = render_trace_begin(question->trial.system, &question->render, question->title,
                                       &tracer->text);
    render_trace_parameters(tracer->trace, query->parameters, query->parameter_count);
  }
  render_trace_state(tracer->trace, state->items, state->count, step, &tracer->text);
}

static void write_answer_lines(Question *question) {
  const Trial *trial = &question->trial;
  Printer printer = {.parser = trial->system->parser,
                     .signature = trial->system->signature,
                     .unicode = question->render.unicode,
                     .limit = trial->ending == ENDING_DOUBT ? UNFINISHED_COLUMNS : 0};
  render_answer_lines(&printer, &trial->answers.items[0], &question->out);
  printer_free(&printer);
}

static void follow(Question *question) {
  Trial *trial = &question->trial;
  RenderFormat format = question->render.format;
  bool lines = format == RENDER_TEXT || format == RENDER_NONE;
  Tracer tracer = {.question = question};
  trial->steps_unshown = !question->options->dump_smt && !question->options->check;
  if (!lines || (question->options->trace && format == RENDER_TEXT)) {
    trial->watcher = trace_state;
    trial->context = &tracer;
    trial->steps_unshown = trial->abridge = false;
    trial->levels = trial->options.kept_levels = 0;
    trial->most_steps = trial->limited ? trial->most_steps : TRACE_STEPS;
    trial->limited = true;
  }
  trial_run(trial);
  if (!trial->stepwise)
    question_write_answers(question);
  else if (lines)
    write_answer_lines(question);
  if (tracer.trace) {
    RenderEnding ending = {trial_verdict(trial), trial_outcome(trial), trial->answers.items[0]};
    render_trace_end(tracer.trace, &ending, &tracer.text);
    buffer_puts(&question->out, question->out.length ? "\n" : "");
    buffer_append(&question->out, buffer_text(&tracer.text), tracer.text.length);
  }
  buffer_free(&tracer.text);
}

Status command_run(Options *options) {
  if (options->graph && (options->trace || options->format))
    return cli_usage(options, "--graph goes with neither --trace nor --format");
  Question question;
  Status status = STATUS_BAD_INPUT;
  if (question_open(&question, options)) {
    Trial *trial = &question.trial;
    trial->limited = trial->through_cycles = options->steps.given;
    trial->most_steps = options->steps.given ? options->steps.value : GRAPH_STATES;
    if (options->graph)
      trial_graph(trial, options->unicode, &question.out);
    else
      follow(&question);
    status = question_report(&question);
  }
  question_close(&question);
  return status;
}
