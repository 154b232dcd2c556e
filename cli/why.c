#include "cli/why.h"

#include "checker/system/lower/lower.h"

enum { GOAL_COLUMNS = 200 };

static void print_goal(const Trial *trial, Term goal, Buffer *out) {
  Printer printer = {.parser = trial->system->parser,
                     .signature = trial->system->signature,
                     .limit = GOAL_COLUMNS};
  print_term(&printer, goal, 0, out);
  printer_free(&printer);
}

static void why_not_derivable(Trial *trial, const RenderOptions *options, bool full, Buffer *out) {
  (void)trial, (void)options, (void)full;
  buffer_puts(out, "not derivable: every rule was tried\n");
}

static void why_stuck(Trial *trial, const RenderOptions *options, bool full, Buffer *out) {
  (void)options, (void)full;
  if (trial->stepwise)
    buffer_puts(out, "no rule applies, and the state is not a value\n");
  else if (trial->answers.count)
    buffer_puts(out, "the result is not a value\n");
  else
    buffer_puts(out, "the evaluation has no derivation\n");
}

static void why_goal_undecided(const Trial *trial, Term goal, Buffer *out) {
  if (term_ctor(goal) == PRIM_MISSING) {
    Ctor production = (Ctor)term_small_value(term_arg(goal, 0));
    buffer_printf(out, "%s has no meaning; give it one in a .hence file:\n  ",
                  signature_production(trial->system->signature, production)->name);
    lower_suggest_meaning(trial->system, production, out);
  } else {
    buffer_puts(out, "this could not be decided:\n  ");
    print_goal(trial, goal, out);
  }
}

static void why_undecided(const Trial *trial, Buffer *out) {
  static const char *const reasons[] = {
      [DOUBT_NONE] = "the kernel did not accept the derivation that was found",
      [DOUBT_TIME] = "the time ran out; --timeout gives more",
      [DOUBT_MEMORY] = "the memory ran out; --memory gives more",
      [DOUBT_CALLS] = "the budget of calls ran out",
      [DOUBT_INTERRUPTED] = "interrupted",
      [DOUBT_GROWTH] = "the search does not end",
      [DOUBT_GOAL] = "a side condition could not be decided",
      [DOUBT_BAD_RULE] = "a rule that might apply did not load"};
  Doubt doubt = trial->doubt;
  buffer_puts(out, "undecided: ");
  if (doubt.kind == DOUBT_GOAL && doubt.goal) {
    why_goal_undecided(trial, doubt.goal, out);
  } else {
    buffer_puts(out, reasons[doubt.kind]);
    if (doubt.goal) {
      buffer_puts(out, doubt.kind == DOUBT_BAD_RULE ? "\n  for " : "\n  this goal kept growing: ");
      print_goal(trial, doubt.goal, out);
    }
  }
  if (out->data[out->length - 1] != '\n')
    buffer_putc(out, '\n');
}

void why(Trial *trial, const RenderOptions *options, bool full, Buffer *out) {
  if (trial->ending == ENDING_UNDERIVABLE)
    why_not_derivable(trial, options, full, out);
  else if (trial->ending == ENDING_STUCK)
    why_stuck(trial, options, full, out);
  else if (trial->ending == ENDING_DOUBT)
    why_undecided(trial, out);
}
