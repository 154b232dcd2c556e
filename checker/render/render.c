#include "checker/render/backend.h"
#include "checker/render/text.h"

static ResultWriter *const result_writers[RENDER_OUTLINE + 1] = {0};
static RunWriter *const run_writers[RENDER_OUTLINE + 1] = {0};

static void text_result(const System *system, const RenderOptions *options,
                        const RenderResult *result, Buffer *out) {
  for (size_t i = 0; i < result->count; i++) {
    const RenderAnswer *answer = &result->answers[i];
    Printer printer = answer_printer(system, answer);
    printer.unicode = options->unicode;
    buffer_puts(out, i ? "\n" : "");
    size_t start = out->length;
    if (options->format != RENDER_OUTLINE)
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
  (writer ? writer : text_result)(system, options, result, out);
}

struct RenderTrace {
  const System *system;
  RenderOptions options;
  const char *title;
  size_t steps;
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

static const Derivation *copy_derivation(RenderTrace *trace, const Derivation *derivation,
                                         WordMap *seen) {
  View view = view_build(trace->system->signature, &(RenderOptions){0}, derivation);
  Derivation *copies = ARENA_ARRAY(&trace->arena, Derivation, view.nodes.count);
  for (size_t i = 0; i < view.nodes.count; i++) {
    Derivation *copy = &copies[i];
    *copy = *view.nodes.items[i].derivation;
    copy->conclusion = term_copy(&trace->arena, copy->conclusion, seen);
    copy->proof = copy->proof ? term_copy(&trace->arena, copy->proof, seen) : 0;
    copy->premises = ARENA_ARRAY(&trace->arena, const Derivation *, copy->count + 1);
    for (size_t j = 0; j < copy->count; j++)
      copy->premises[j] = &copies[view_premise(&view, i, j)];
  }
  const Derivation *root = &copies[view_root(&view)];
  view_free(&view);
  return root;
}

static void keep_state(RenderTrace *trace, const RenderBinding *state, size_t count,
                       const Derivation *step) {
  WordMap seen = {0};
  Buffer rules = {0};
  RenderBinding *bindings = ARENA_ARRAY(&trace->arena, RenderBinding, count + 1);
  for (size_t i = 0; i < count; i++)
    bindings[i] = (RenderBinding){arena_strdup(&trace->arena, state[i].name), state[i].sort,
                                  term_copy(&trace->arena, state[i].value, &seen)};
  if (step) {
    text_step_rules(trace->system->signature, &(RenderOptions){.hide = trace->options.hide}, step,
                    &rules);
    step = copy_derivation(trace, step, &seen);
  }
  const char *names = arena_strdup(&trace->arena, buffer_text(&rules));
  VEC_PUSH(trace->states, (TraceState){bindings, count, step, names});
  buffer_free(&rules);
  wordmap_free(&seen);
}

void render_trace_state(RenderTrace *trace, const RenderBinding *state, size_t count,
                        const Derivation *step, Buffer *out) {
  if (run_writers[trace->options.format]) {
    keep_state(trace, state, count, step);
    return;
  }
  if (trace->options.format == RENDER_NONE)
    return;
  if (step) {
    buffer_puts(out, "        by ");
    text_step_rules(trace->system->signature, &trace->options, step, out);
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
           &(Run){trace->title, trace->states.items, trace->states.count, ending}, out);
  arena_free(&trace->arena);
  VEC_FREE(trace->states);
  memory_free(trace);
}
