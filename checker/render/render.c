#include "checker/render/backend.h"
#include "checker/render/text.h"

static ResultWriter *const result_writers[RENDER_OUTLINE + 1] = {[RENDER_LATEX] = latex_result,
                                                                 [RENDER_HTML] = html_result,
                                                                 [RENDER_SVG] = svg_result,
                                                                 [RENDER_XML] = xml_result,
                                                                 [RENDER_JSON] = json_result};
static RunWriter *const run_writers[RENDER_OUTLINE + 1] = {[RENDER_LATEX] = latex_run,
                                                           [RENDER_HTML] = html_run,
                                                           [RENDER_SVG] = svg_run,
                                                           [RENDER_XML] = xml_run,
                                                           [RENDER_JSON] = json_run};

/* Unknowns are told apart by name, so only a lone answer may keep the query's. */
static void outline_result(const System *system, const RenderOptions *options,
                           const RenderResult *result, Buffer *out) {
  Printer printer = answer_printer(system, result->count == 1 ? result->answers : NULL);
  printer.unicode = options->unicode;
  printer.exact = true;
  size_t start = out->length;
  Instantiation parameters =
      program_parameters(system, result->parameters, result->parameter_count);
  for (size_t i = 0; i < parameters.count; i++) {
    buffer_printf(out, "$%s = ", parameters.items[i].name);
    print_term(&printer, parameters.items[i].value, parameters.items[i].sort, out);
    buffer_putc(out, '\n');
  }
  for (size_t i = 0; i < result->count; i++) {
    buffer_puts(out, out->length > start ? "\n" : "");
    if (result->answers[i].derivation)
      render_text_tree(&printer, options, result->answers[i].derivation, out);
  }
  VEC_FREE(parameters);
  printer_free(&printer);
}

static void text_result(const System *system, const RenderOptions *options,
                        const RenderResult *result, Buffer *out) {
  for (size_t i = 0; i < result->count; i++) {
    const RenderAnswer *answer = &result->answers[i];
    Printer printer = answer_printer(system, answer);
    printer.unicode = options->unicode;
    buffer_puts(out, i ? "\n" : "");
    size_t start = out->length;
    render_answer_lines(&printer, answer, out);
    if (answer->derivation && options->format != RENDER_NONE) {
      buffer_puts(out, out->length > start ? "\n" : "");
      render_text_tree(&printer, options, answer->derivation, out);
    }
    printer_free(&printer);
  }
}

void render_result(const System *system, const RenderOptions *options, const RenderResult *result,
                   Buffer *out) {
  ResultWriter *writer = result_writers[options->format];
  if (!writer)
    writer = options->format == RENDER_OUTLINE ? outline_result : text_result;
  writer(system, options, result, out);
}

struct RenderTrace {
  const System *system;
  RenderOptions options;
  const char *title;
  const Term *parameters;
  size_t parameter_count, steps;
  /* A document needs the whole run, so it keeps copies. */
  Arena arena;
  VEC(TraceState) states;
};

RenderTrace *render_trace_begin(const System *system, const RenderOptions *options,
                                const char *title, Buffer *out) {
  (void)out;
  RenderTrace *trace = memory_alloc(1, sizeof *trace);
  *trace = (RenderTrace){.system = system, .options = *options, .title = title};
  return trace;
}

void render_trace_parameters(RenderTrace *trace, const Term *parameters, size_t count) {
  trace->parameters = parameters;
  trace->parameter_count = count;
}

static const Derivation *copy_derivation(Arena *arena, const System *system,
                                         const Derivation *derivation, WordMap *seen) {
  View view = view_build(system->signature, &(RenderOptions){0}, derivation);
  Derivation *copies = ARENA_ARRAY(arena, Derivation, view.nodes.count);
  for (size_t i = 0; i < view.nodes.count; i++) {
    Derivation *copy = &copies[i];
    *copy = *view.nodes.items[i].derivation;
    copy->conclusion = term_copy(arena, copy->conclusion, seen);
    copy->proof = copy->proof ? term_copy(arena, copy->proof, seen) : 0;
    copy->premises = ARENA_ARRAY(arena, const Derivation *, copy->count + 1);
    for (size_t j = 0; j < copy->count; j++)
      copy->premises[j] = &copies[view_premise(&view, i, j)];
  }
  const Derivation *root = &copies[view_root(&view)];
  view_free(&view);
  return root;
}

TraceState trace_state_copy(Arena *arena, const System *system, const RenderOptions *options,
                            const RenderBinding *state, size_t count, const Derivation *step) {
  WordMap seen = {0};
  StepRules rules = {0};
  RenderBinding *bindings = ARENA_ARRAY(arena, RenderBinding, count + 1);
  for (size_t i = 0; i < count; i++)
    bindings[i] = (RenderBinding){arena_strdup(arena, state[i].name), state[i].sort,
                                  term_copy(arena, state[i].value, &seen), state[i].list};
  if (step) {
    rules = step_rules(arena, system->signature, options, step);
    step = copy_derivation(arena, system, step, &seen);
  }
  wordmap_free(&seen);
  return (TraceState){bindings, count, step, rules};
}

/* The steps make one file for `verify`, so the program's parameters are written once. */
static void outline_step(RenderTrace *trace, const Derivation *step, Buffer *out) {
  bool first = !trace->steps++;
  buffer_puts(out, first ? "" : "\n");
  outline_result(trace->system, &trace->options,
                 &(RenderResult){.answers = &(RenderAnswer){.derivation = step},
                                 .count = 1,
                                 .parameters = trace->parameters,
                                 .parameter_count = first ? trace->parameter_count : 0},
                 out);
}

void render_trace_state(RenderTrace *trace, const RenderBinding *state, size_t count,
                        const Derivation *step, Buffer *out) {
  if (run_writers[trace->options.format]) {
    VEC_PUSH(trace->states,
             trace_state_copy(&trace->arena, trace->system, &trace->options, state, count, step));
    return;
  }
  if (trace->options.format == RENDER_OUTLINE && step)
    outline_step(trace, step, out);
  if (trace->options.format != RENDER_TEXT)
    return;
  if (step) {
    buffer_puts(out, "        by ");
    StepRules rules = step_rules(&trace->arena, trace->system->signature, &trace->options, step);
    text_step_rules(&trace->options, &rules, out);
    arena_rewind(&trace->arena, 0);
    buffer_putc(out, '\n');
  }
  Printer printer = answer_printer(trace->system, NULL);
  printer.unicode = trace->options.unicode;
  buffer_printf(out, "%4zu  ", trace->steps++);
  text_state(&printer, state, count, out);
  buffer_putc(out, '\n');
  printer_free(&printer);
}

void render_trace_end(RenderTrace *trace, const RenderEnding *ending, Buffer *out) {
  RunWriter *writer = run_writers[trace->options.format];
  if (writer && ending)
    writer(trace->system, &trace->options,
           &(Run){trace->title, trace->states.items, trace->states.count, ending, trace->parameters,
                  trace->parameter_count},
           out);
  arena_free(&trace->arena);
  VEC_FREE(trace->states);
  memory_free(trace);
}

void render_system(const System *system, const RenderOptions *options, Buffer *out) {
  SystemWriter *writer = options->format == RENDER_LATEX  ? latex_system
                         : options->format == RENDER_HTML ? html_system
                                                          : text_system;
  writer(system, options, out);
}
