/* Stepping. States are printed as `run --trace` prints them. */
#include "checker/render/text.h"
#include "cli/repl.h"

#include <stdlib.h>
#include <string.h>

/* What a choice may take of the screen; the state that is chosen is printed whole. */
enum { CHOICE_LINES = 3 };

static void write_rules(Repl *repl, const Stop *stop, Buffer *out) {
  RenderOptions render = repl_text_options(repl);
  Arena arena = {0};
  StepRules rules = step_rules(&arena, repl->system->signature, &render, stop->step);
  buffer_puts(out, "by ");
  text_step_rules(&render, &rules, out);
  buffer_putc(out, '\n');
  arena_free(&arena);
}

static void write_state(Repl *repl, const Stop *stop, size_t limit, Buffer *out) {
  Printer printer = answer_printer(repl->system, NULL);
  printer.unicode = repl->options.unicode;
  printer.limit = limit;
  text_state(&printer, stop->shown.items, stop->shown.count, out);
  buffer_putc(out, '\n');
  printer_free(&printer);
}

/* False once the output has failed. */
static bool show_stop(Repl *repl, size_t index, bool with_rules) {
  const Stop *stop = &repl->walk.path.items[index];
  Buffer *out = &repl->question.out;
  if (with_rules && stop->step) {
    buffer_puts(out, "        ");
    write_rules(repl, stop, out);
  }
  buffer_printf(out, "%4zu  ", index);
  write_state(repl, stop, 0, out);
  return cli_print(out);
}

static void show_choices(Repl *repl) {
  const Walk *walk = &repl->walk;
  Buffer *out = &repl->question.out;
  for (size_t i = 0; i < walk->choices.count; i++) {
    buffer_printf(out, "  (%zu) ", i + 1);
    write_rules(repl, &walk->choices.items[i], out);
    buffer_puts(out, "      ");
    write_state(repl, &walk->choices.items[i], CHOICE_LINES * repl_text_options(repl).width, out);
  }
  cli_print(out);
  cli_remark("%s%zu steps are possible; :choose N takes one", walk->more ? "at least " : "",
             walk->choices.count);
}

/* The trial's description of a run that has ended needs its last state. */
static bool look(Repl *repl, size_t most) {
  Trial *trial = &repl->question.trial;
  if (walk_look(&repl->walk, most))
    return true;
  if (!trial->answers.count)
    ARENA_PUSH(&trial->arena, trial->answers, (RenderAnswer){0});
  repl_report(repl, false);
  return false;
}

static bool take(Repl *repl, size_t choice) {
  walk_take(&repl->walk, choice);
  return show_stop(repl, repl->walk.path.count - 1, true);
}

bool repl_begin_walk(Repl *repl, const char *text, bool file) {
  if (!repl_begin(repl, ACTIVITY_STEP, text, file))
    return false;
  bool planned = walk_begin(&repl->walk, &repl->question.trial);
  if (planned && repl->walk.path.count)
    return show_stop(repl, 0, false);
  repl->activity = ACTIVITY_RUN;
  if (planned)
    repl_run(repl, "");
  else
    repl_report(repl, false);
  return false;
}

/* Each command has the whole of the time that --timeout gives. */
static bool is_walking(Repl *repl) {
  if (repl->activity == ACTIVITY_STEP)
    search_restart_clock(repl->question.trial.search);
  else
    cli_error("nothing is being stepped; start with :step QUERY, or :load a program and :step");
  return repl->activity == ACTIVITY_STEP;
}

static bool is_number(const char *text) {
  return *text && !text[strspn(text, "0123456789")];
}

static void step_once(Repl *repl) {
  if (!look(repl, WALK_MOST_CHOICES))
    return;
  if (repl->walk.choices.count == 1)
    take(repl, 0);
  else
    show_choices(repl);
}

static void step_often(Repl *repl, uint64_t count) {
  for (; count && look(repl, 2); count--) {
    if (repl->walk.choices.count > 1)
      cli_remark("        the first of several steps:");
    if (!take(repl, 0))
      return;
    if (cli_interrupted) {
      cli_remark("interrupted");
      return;
    }
  }
}

void repl_step(Repl *repl, const char *argument) {
  if (*argument && !is_number(argument)) {
    if (repl_begin_walk(repl, argument, false))
      step_once(repl);
    return;
  }
  bool fresh = repl->activity != ACTIVITY_STEP && repl->subject;
  if ((fresh && !repl_begin_walk(repl, repl->subject, repl->file)) || !is_walking(repl))
    return;
  if (*argument)
    step_often(repl, strtoull(argument, NULL, 10));
  else
    step_once(repl);
}

void repl_choose(Repl *repl, const char *argument) {
  if (!is_walking(repl) || !look(repl, WALK_MOST_CHOICES))
    return;
  uint64_t choice = is_number(argument) ? strtoull(argument, NULL, 10) : 0;
  if (choice >= 1 && choice <= repl->walk.choices.count)
    take(repl, choice - 1);
  else
    cli_error(":choose needs a number from 1 to %zu, not '%s'", repl->walk.choices.count, argument);
}

void repl_back(Repl *repl, const char *argument) {
  if (*argument && !is_number(argument)) {
    cli_error(":back needs a number of steps, not '%s'", argument);
  } else if (is_walking(repl)) {
    uint64_t count = *argument ? strtoull(argument, NULL, 10) : 1;
    Stops *path = &repl->walk.path;
    path->count = count < path->count ? path->count - count : 1;
    repl->question.trial.ending = ENDING_DERIVED;
    show_stop(repl, path->count - 1, false);
  }
}

void repl_trace(Repl *repl, const char *argument) {
  (void)argument;
  bool going = is_walking(repl);
  for (size_t i = 0; going && !cli_interrupted && i < repl->walk.path.count; i++)
    going = show_stop(repl, i, true);
}
