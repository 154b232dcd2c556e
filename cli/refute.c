/* hence refute: hunts for counterexamples to the properties of a system, taking them in turns. */
#include "cli/cli.h"
#include "semantics/clock.h"
#include "semantics/refute/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_CASES = 100000, DEFAULT_SECONDS = 15 };
static const double TURN_SECONDS = 0.1;

typedef struct Session {
  const Options *options;
  RenderOptions render;
  VEC(Hunt) hunts;
  bool progress; /* standard error is a terminal */
} Session;

static void show_progress(const Session *session, const Hunt *hunt) {
  if (session->progress && hunt)
    (void)fprintf(stderr, "\r\033[K%.40s: %" PRIu64 " cases", hunt->property->name, hunt->cases);
  else if (session->progress)
    (void)fputs("\r\033[K", stderr);
}

static bool print_hunt(const Session *session, const Hunt *hunt) {
  Buffer out = {0};
  show_progress(session, NULL);
  hunt_report(hunt, &session->render, &out);
  bool written = cli_print(&out) && fflush(stdout) == 0;
  buffer_free(&out);
  return written;
}

/* A counterexample is printed as soon as it is found. A number of cases that was asked for is
 * tested however long that takes, unless a time was given too. */
static void hunt_in_turns(Session *session) {
  const Options *options = session->options;
  double seconds = options->timeout > 0 ? options->timeout
                   : options->cases     ? INFINITY
                                        : DEFAULT_SECONDS;
  double deadline = seconds_now() + seconds;
  for (bool going = true; going;) {
    going = false;
    for (size_t i = 0; i < session->hunts.count && seconds_now() < deadline && !cli_interrupted;
         i++) {
      Hunt *hunt = &session->hunts.items[i];
      if (hunt->over)
        continue;
      show_progress(session, hunt);
      hunt_continue(hunt, TURN_SECONDS);
      going |= !hunt->over;
      if (!hunt->witness)
        continue;
      hunt_shrink(hunt);
      if (!print_hunt(session, hunt))
        return;
    }
  }
}

static Status conclude(const Session *session) {
  bool refuted = false, undecided = cli_interrupted, unfinished = false;
  for (size_t i = 0; i < session->hunts.count; i++) {
    const Hunt *hunt = &session->hunts.items[i];
    if (!hunt->witness)
      print_hunt(session, hunt);
    refuted |= hunt_verdict(hunt) == VERDICT_NO;
    undecided |= hunt_verdict(hunt) == VERDICT_UNDECIDED;
    unfinished |= !hunt->over;
  }
  if (cli_interrupted)
    cli_remark("interrupted: these are the results so far");
  else if (unfinished)
    cli_remark("the time ran out; --timeout gives more");
  return refuted ? STATUS_NO : undecided ? STATUS_UNDECIDED : STATUS_YES;
}

static Status report_none(const System *system, const Properties *properties, const char *name) {
  if (!properties->count)
    return cli_error("%s states no property; add a line like this to a .hence file:\n"
                     "  property progress `empty |- t : T` implies `value t` or `t --> t'`",
                     system->name);
  Buffer names = {0};
  for (size_t i = 0; i < properties->count; i++)
    buffer_printf(&names, "%s%s", i ? ", " : "", properties->items[i]->name);
  cli_error("%s has no property '%s'; it has %s", system->name, name, buffer_text(&names));
  buffer_free(&names);
  return STATUS_BAD_INPUT;
}

static Status test_properties(const Options *options, System *system, const Properties *properties,
                              const char *name) {
  Session session = {.options = options, .progress = isatty(STDERR_FILENO)};
  session.render = (RenderOptions){
      .width = cli_columns(), .colour = cli_colour(STDOUT_FILENO), .unicode = options->unicode};
  Engine *engine = engine_new(system);
  for (size_t i = 0; i < properties->count; i++)
    if (!name || strcmp(properties->items[i]->name, name) == 0)
      VEC_PUSH(session.hunts, (Hunt){.system = system,
                                     .engine = engine,
                                     .property = properties->items[i],
                                     .seed = options->seed.value,
                                     .most_cases = options->cases ? options->cases : DEFAULT_CASES,
                                     .interrupt = &cli_interrupted});
  hunt_in_turns(&session);
  Status status = session.hunts.count ? conclude(&session) : report_none(system, properties, name);
  for (size_t i = 0; i < session.hunts.count; i++)
    hunt_free(&session.hunts.items[i]);
  VEC_FREE(session.hunts);
  engine_free(engine);
  return status;
}

Status command_refute(Options *options) {
  System *system = cli_load_system(options);
  if (!system)
    return STATUS_BAD_INPUT;
  const char *name = NULL;
  if (options->operand_count) {
    name = *options->operands++;
    options->operand_count--;
  }
  Arena arena = {0};
  Diags diags = {0};
  Properties properties = properties_read(system, &arena, &diags);
  bool usable = !diags.errors && cli_no_more_operands(options);
  cli_report_errors(&diags);
  Status status = usable ? test_properties(options, system, &properties, name) : STATUS_BAD_INPUT;
  arena_free(&arena);
  system_free(system);
  return status;
}
