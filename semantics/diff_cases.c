#include "semantics/diff.h"

#include <string.h>

enum { RESULT_COLUMNS = 160, MOST_BLAMED = 6 };
/* A search that one system ends at once and the other does not is a difference. The second system
 * gets SLOWDOWN times what the first took, and LEAST_SECONDS more, but neither more than SECONDS.
 */
static const double SECONDS = 2, LEAST_SECONDS = 0.2, SLOWDOWN = 20;

static void conduct(Diff *diff, int side, const SuiteLines *lines, double seconds,
                    Example *example) {
  *example = (Example){.lines = *lines,
                       .explain = diff->explain,
                       .hurried = true,
                       .trial = {.system = diff->systems[side],
                                 .engine = diff->engines[side],
                                 .options = diff->options,
                                 .track_rules = true}};
  example->trial.options.record = true;
  example->trial.options.seconds = diff->options.seconds > 0 ? diff->options.seconds : seconds;
  example_conduct(example);
}

static bool was_used(const Example *example, const Rule *rule) {
  return rule && example->trial.used && example->trial.used[rule->index];
}

static size_t tree_size(const Trial *trial) {
  return trial->answers.count && trial->answers.items[0].derivation
             ? trial->answers.items[0].derivation->size
             : 0;
}

static bool same_derivations(const Diff *diff, const Example *sides) {
  const System *old = diff->systems[OLD];
  for (size_t i = 0; i < old->rules.count; i++)
    if (was_used(&sides[OLD], old->rules.items[i]) != was_used(&sides[NEW], diff->successors[i]))
      return false;
  for (size_t i = 0; i < diff->changes.count; i++)
    if (diff->changes.items[i].kind == CHANGE_ADDED &&
        was_used(&sides[NEW], diff->changes.items[i].rules[NEW]))
      return false;
  return sides[OLD].trial.steps == sides[NEW].trial.steps &&
         tree_size(&sides[OLD].trial) == tree_size(&sides[NEW].trial);
}

static bool is_unfinished(const Trial *trial) {
  return trial->ending == ENDING_DOUBT || trial->ending == ENDING_TOO_MANY;
}

static Contrast contrast(const Diff *diff, Example *sides) {
  const Trial *old = &sides[OLD].trial, *new = &sides[NEW].trial;
  if (old->ending == ENDING_ERROR || new->ending == ENDING_ERROR)
    return old->ending == new->ending ? CONTRAST_FOREIGN : CONTRAST_UNREADABLE;
  if (is_unfinished(old) || is_unfinished(new)) {
    int open = is_unfinished(old) ? OLD : NEW;
    DoubtKind doubt = sides[open].trial.doubt.kind;
    bool hurried = doubt == DOUBT_TIME && sides[open].seconds < SLOWDOWN * sides[!open].seconds;
    return is_unfinished(&sides[!open].trial) || hurried || doubt == DOUBT_INTERRUPTED
               ? CONTRAST_UNKNOWN
               : CONTRAST_RESULT;
  }
  if (strcmp(example_verdict(&sides[OLD]), example_verdict(&sides[NEW])) != 0 ||
      !example_same_answers(&sides[OLD], &sides[NEW]))
    return CONTRAST_RESULT;
  return same_derivations(diff, sides) ? CONTRAST_NONE : CONTRAST_DERIVATION;
}

/* The changed rules that exactly one side used, and those that both did. If none was used, as when
 * one now applies under a negation, any may be responsible. */
static void blame(const Diff *diff, const Example *sides, Buffer *out) {
  size_t count = 0;
  for (int least = 1; least >= 0 && !count; least--) {
    for (int uses = least; uses <= 2 * least; uses++) {
      for (size_t i = 0; i < diff->changes.count; i++) {
        const RuleChange *change = &diff->changes.items[i];
        if (change->kind == CHANGE_RENAMED ||
            was_used(&sides[OLD], change->rules[OLD]) + was_used(&sides[NEW], change->rules[NEW]) !=
                uses)
          continue;
        const char *lead = count ? ", " : least ? "  because of " : "  perhaps because of ";
        if (count++ < MOST_BLAMED)
          buffer_printf(out, "%s%s", lead, change->rules[change->rules[NEW] != NULL]->name);
      }
    }
  }
  if (count > MOST_BLAMED)
    buffer_printf(out, " and %zu more", count - MOST_BLAMED);
  buffer_puts(out, count ? "\n" : "  because of the grammar or the meanings\n");
}

static void describe(Example *example, Contrast found, const char *heading, Buffer *out) {
  const Trial *trial = &example->trial;
  Buffer text = {0};
  if (found == CONTRAST_RESULT)
    example_describe(example, RESULT_COLUMNS, &text);
  else if (trial->stepwise)
    buffer_printf(&text, "the same result, in %llu steps", (unsigned long long)trial->steps);
  else
    buffer_printf(&text, "the same result, by a derivation of %zu nodes", tree_size(trial));
  lines_under(out, heading, buffer_text(&text));
  buffer_free(&text);
}

Contrast diff_case(Diff *diff, const SuiteLines *lines, Buffer *out) {
  Example sides[SIDES];
  conduct(diff, NEW, lines, SECONDS, &sides[NEW]);
  double seconds = LEAST_SECONDS + SLOWDOWN * sides[NEW].seconds;
  conduct(diff, OLD, lines, seconds < SECONDS ? seconds : SECONDS, &sides[OLD]);
  Contrast found = contrast(diff, sides);
  if (found >= CONTRAST_DERIVATION) {
    describe(&sides[OLD], found, "  old: ", out);
    describe(&sides[NEW], found, "  new: ", out);
    blame(diff, sides, out);
  }
  example_free(&sides[OLD]);
  example_free(&sides[NEW]);
  return found;
}
