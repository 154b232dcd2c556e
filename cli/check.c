/* hence check: loads a system, lints it, and counts its rules as Ott does. */
#include "checker/system/lint/lint.h"
#include "cli/cli.h"
#include "semantics/refute/property.h"
#include "semantics/run.h"

static void list_rules(const System *system, Buffer *out) {
  for (size_t i = 0; i < system->rules.count; i++)
    buffer_printf(out, "%s\n", system->rules.items[i]->name);
}

static void print_counts(const System *system, Buffer *out) {
  buffer_printf(out, "Definition rules:        %zu good    %zu bad\n", system->good_rules,
                system->bad_rules);
  buffer_printf(out, "Definition rule clauses: %zu good    %zu bad\n", system->good_clauses,
                system->bad_clauses);
}

/* The lines that only other commands read. */
static void check_lines(System *system, Diags *diags) {
  Arena arena = {0};
  run_check_lines(system, diags);
  properties_read(system, &arena, diags);
  arena_free(&arena);
}

Status command_check(Options *options) {
  SystemRequest request;
  if (!cli_take_system(options, &request) || !cli_no_more_operands(options))
    return STATUS_BAD_INPUT;
  Diags diags = {0};
  System *system = system_load(&request, &diags);
  size_t rule_errors = diags.errors;
  if (system)
    check_lines(system, &diags);
  Status status = !system || diags.errors > rule_errors ? STATUS_BAD_INPUT
                  : rule_errors                         ? STATUS_NO
                                                        : STATUS_YES;
  cli_report(&diags);
  if (!system)
    return status;
  Buffer out = {0};
  if (options->list_rules) {
    list_rules(system, &out);
  } else {
    cli_report(&system->warnings);
    lint_system(system, &diags);
    cli_report(&diags);
    print_counts(system, &out);
  }
  cli_print(&out);
  buffer_free(&out);
  system_free(system);
  return status;
}
