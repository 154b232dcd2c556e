#include "semantics/verify/verify.h"

#include "cli/cli.h"
#include "solver/solver.h"

#include <errno.h>
#include <string.h>

static const char *plural(size_t count) {
  return count == 1 ? "" : "s";
}

static void summarise(const Verification *verification) {
  Buffer line = {0};
  size_t steps = verification->steps;
  if (verification->verdict == VERDICT_YES)
    buffer_printf(&line, "valid: %zu step%s checked", steps, plural(steps));
  else if (verification->verdict == VERDICT_NO)
    buffer_printf(&line, "not valid: %zu of %zu step%s wrong", verification->wrong, steps,
                  plural(steps));
  else
    buffer_printf(&line, "undecided: %zu of %zu step%s could not be checked",
                  verification->undecided, steps, plural(steps));
  if (verification->obligations)
    buffer_printf(&line, ", %zu obligation%s solved again", verification->obligations,
                  plural(verification->obligations));
  if (verification->negations)
    buffer_printf(&line, ", %zu negation%s decided again by search", verification->negations,
                  plural(verification->negations));
  cli_remark("%s", buffer_text(&line));
  buffer_free(&line);
}

/* In text, a derivation that is not valid is left to its diagnostics. */
static Status report(const Options *options, const RenderOptions *render, const char *path,
                     Verification *verification) {
  const Claims *claims = verification->claims;
  Status status = verification->verdict == VERDICT_YES  ? STATUS_YES
                  : verification->verdict == VERDICT_NO ? STATUS_NO
                                                        : STATUS_UNDECIDED;
  bool textual = render->format <= RENDER_NONE || render->format == RENDER_OUTLINE;
  if (status == STATUS_YES || (!textual && !cli_interrupted)) {
    Buffer out = {0}, reason = {0};
    diags_format(&verification->diags, false, &reason);
    RenderResult result = {.given = true,
                           .reason = status == STATUS_YES ? NULL : buffer_text(&reason),
                           .verdict = verification->verdict,
                           .title = path,
                           .answers = verification->answers.items,
                           .count = verification->answers.count,
                           .parameters = claims->parameters,
                           .parameter_count = claims->parameter_count};
    render_result(claims->system, render, &result, &out);
    status = cli_deliver(options, &out, status);
    buffer_free(&out);
    buffer_free(&reason);
  }
  cli_report(&verification->diags);
  summarise(verification);
  return status;
}

static Status verify_file(Options *options, const RenderOptions *render, const char *path,
                          Claims *claims) {
  const Source *source = cli_read(&claims->arena, path);
  Diags diags = {0};
  bool read = source && claims_read(claims, source, &diags);
  cli_report(&diags);
  if (!read)
    return STATUS_BAD_INPUT;
  struct Solver *solver = engine_solver(claims->engine);
  if (options->dump_smt && !solver_dump_to(solver, options->dump_smt))
    return cli_error("cannot write in %s: %s", options->dump_smt, strerror(errno));
  Verification verification = {.claims = claims, .options = cli_search_options(options)};
  verify(&verification);
  Status status = options->dump_smt && !solver_dump_to(solver, NULL)
                      ? cli_error("cannot write in %s: %s", options->dump_smt, strerror(errno))
                      : report(options, render, source->path, &verification);
  verification_free(&verification);
  return status;
}

Status command_verify(Options *options) {
  System *system = cli_load_system(options);
  if (!system)
    return STATUS_BAD_INPUT;
  const char *path = options->file;
  if (!path && options->operand_count) {
    path = *options->operands++;
    options->operand_count--;
  }
  Status status = STATUS_BAD_INPUT;
  RenderOptions render;
  if (!path)
    cli_usage(options, "give the derivation to check, with -f FILE");
  else if (cli_no_more_operands(options) && cli_render_options(options, system, &render)) {
    Claims claims = {.system = system, .engine = engine_new(system)};
    status = verify_file(options, &render, path, &claims);
    claims_free(&claims);
    engine_free(claims.engine);
  }
  system_free(system);
  return status;
}
