/* What render.c needs of each format. */
#ifndef HENCE_RENDER_BACKEND_H
#define HENCE_RENDER_BACKEND_H

#include "checker/render/view.h"

typedef struct TraceState {
  const RenderBinding *bindings;
  size_t count;
  const Derivation *step; /* NULL in the first */
  StepRules rules;
} TraceState;

/* A state that needs nothing but the arena. */
TraceState trace_state_copy(Arena *arena, const System *system, const RenderOptions *options,
                            const RenderBinding *state, size_t count, const Derivation *step);

/* A finished run. It has no states unless it was traced. */
typedef struct Run {
  const char *title;
  const TraceState *states;
  size_t count;
  const RenderEnding *ending;
  const Term *parameters;
  size_t parameter_count;
} Run;

typedef void ResultWriter(const System *system, const RenderOptions *options,
                          const RenderResult *result, Buffer *out);
typedef void RunWriter(const System *system, const RenderOptions *options, const Run *run,
                       Buffer *out);
typedef void SystemWriter(const System *system, const RenderOptions *options, Buffer *out);

ResultWriter latex_result, html_result, svg_result, xml_result, json_result;
RunWriter latex_run, html_run, svg_run, xml_run, json_run;
SystemWriter text_system, latex_system, html_system;

#endif
