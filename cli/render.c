#include "cli/cli.h"
#include "semantics/filter.h"

static Status render_filter(const Options *options, System *system, const RenderOptions *render,
                            Buffer *out) {
  if (render->format != RENDER_LATEX)
    return cli_usage(options, "--filter writes LaTeX, and no other format");
  Arena arena = {0};
  const Source *source = cli_read(&arena, options->filter);
  Status status = STATUS_BAD_INPUT;
  if (source) {
    static const Status statuses[] = {[FILTER_DONE] = STATUS_YES,
                                      [FILTER_UNDECIDED] = STATUS_UNDECIDED,
                                      [FILTER_WRONG] = STATUS_NO,
                                      [FILTER_BAD_INPUT] = STATUS_BAD_INPUT};
    Diags diags = {0};
    status =
        statuses[filter_latex(system, render, cli_search_options(options), source, out, &diags)];
    cli_report(&diags);
  }
  arena_free(&arena);
  return status;
}

static Status render_all(const Options *options, System *system, const RenderOptions *render,
                         Buffer *out) {
  if (render->format != RENDER_LATEX && render->format != RENDER_HTML &&
      render->format != RENDER_TEXT)
    return cli_usage(options, "a system is rendered as latex, html or text");
  render_system(system, render, out);
  return STATUS_YES;
}

Status command_render(Options *options) {
  const char *format = options->filter ? options->format : cli_format(options);
  options->format = format ? format : "latex";
  System *system = cli_load_system(options);
  if (!system)
    return STATUS_BAD_INPUT;
  Status status = STATUS_BAD_INPUT;
  RenderOptions render;
  Buffer out = {0};
  if (cli_no_more_operands(options) && cli_render_options(options, system, &render))
    status = (options->filter ? render_filter : render_all)(options, system, &render, &out);
  if (status == STATUS_YES)
    status = cli_deliver(options, &out, system->bad_rules ? STATUS_NO : STATUS_YES);
  buffer_free(&out);
  system_free(system);
  return status;
}
