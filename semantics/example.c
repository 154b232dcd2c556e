#include "semantics/example.h"

#include "semantics/run.h"

#include <inttypes.h>
#include <string.h>

enum { REPORT_COLUMNS = 400, REPORT_ANSWERS = 20 };

typedef VEC(Wanted) WantedAnswer;
typedef VEC(WantedAnswer) WantedAnswers;

static bool is_run(const Example *example) {
  return suite_question(&example->lines)->kind >= LINE_RUN;
}

static Query *read_query(Example *example, const SuiteLine *question) {
  Trial *trial = &example->trial;
  if (question->kind == LINE_DERIVE || question->kind == LINE_RUN)
    return query_parse(trial->system, question->text, &trial->diags);
  trial->program = true;
  const char *refusal = is_run(example) ? run_refusal(trial->system) : NULL;
  if (refusal) {
    diag_error(&trial->diags, question->text, "this system cannot be run: %s", refusal);
    return NULL;
  }
  Span text = question->text;
  if (question->kind == LINE_DERIVE_FILE || question->kind == LINE_RUN_FILE) {
    const Source *source =
        source_read(&example->arena, suite_path(&example->arena, text), text, &trial->diags);
    if (!source)
      return NULL;
    text = source_whole(source);
  }
  return query_from_program(trial->system, is_run(example) ? "run" : "derive", text, &trial->diags);
}

void example_conduct(Example *example) {
  double start = seconds_now();
  Trial *trial = &example->trial;
  const SuiteLine *timeout = suite_line(&example->lines, LINE_TIMEOUT);
  const SuiteLine *steps = suite_line(&example->lines, LINE_MAX_STEPS);
  if (timeout && (!example->hurried || timeout->number < trial->options.seconds))
    trial->options.seconds = timeout->number;
  if (steps) {
    trial->limited = trial->through_cycles = true;
    trial->most_steps = (uint64_t)steps->number;
  }
  if (suite_line(&example->lines, LINE_USES))
    trial->options.record = trial->track_rules = true;
  trial->most_answers = suite_line(&example->lines, LINE_ALL) ? TRIAL_ALL : 1;
  trial->query = read_query(example, suite_question(&example->lines));
  if (!trial->query)
    trial->ending = ENDING_ERROR;
  else if (is_run(example))
    trial_run(trial);
  else
    trial_derive(trial);
  example->seconds = seconds_now() - start;
}

void example_free(Example *example) {
  trial_free(&example->trial);
  if (example->trial.query)
    query_free(example->trial.query);
  buffer_free(&example->said);
  arena_free(&example->arena);
}

const char *example_verdict(Example *example) {
  static const char *const words[] = {"yes", "no", "undecided"};
  const Trial *trial = &example->trial;
  if (trial->ending == ENDING_VALUE && trial->label)
    return arena_printf(&example->arena, "value %s", trial->label);
  if (trial->ending == ENDING_VALUE || trial->ending == ENDING_STUCK ||
      trial->ending == ENDING_ERROR)
    return trial_outcome(trial);
  return words[trial_verdict(trial)];
}

static const char *expected_verdict(Example *example) {
  const SuiteLine *line = suite_line(&example->lines, LINE_EXPECT);
  return line ? span_squeezed(&example->arena, line->text) : "yes";
}

static bool verdict_holds(Example *example) {
  const Trial *trial = &example->trial;
  const char *expected = expected_verdict(example);
  return !strcmp(expected, example_verdict(example)) ||
         (trial->ending == ENDING_VALUE &&
          (!strcmp(expected, "yes") || !strcmp(expected, "value"))) ||
         (trial->ending == ENDING_STUCK && !strcmp(expected, "no"));
}

static Printer printer_of(const Example *example, size_t columns) {
  const System *system = example->trial.system;
  return (Printer){.parser = system->parser, .signature = system->signature, .limit = columns};
}

static const char *explanation(Example *example) {
  if (!example->said.length)
    example->explain(&example->trial, &example->said);
  return buffer_text(&example->said);
}

/* The answer lines count too, for the constraints that they show. */
static bool says(Example *example, const SuiteLine *line) {
  Buffer text = {0};
  buffer_puts(&text, explanation(example));
  Printer printer = printer_of(example, REPORT_COLUMNS);
  for (size_t i = 0; i < example->trial.answers.count; i++)
    render_answer_lines(&printer, &example->trial.answers.items[i], &text);
  printer_free(&printer);
  bool found = strstr(text_squeezed(&example->arena, buffer_text(&text)),
                      span_squeezed(&example->arena, line->text));
  buffer_free(&text);
  return found;
}

/* The first rule of a `uses` line that was not used; NULL if all were. */
static const char *unused_rule(Example *example, const SuiteLine *line) {
  for (Span rest = line->text; rest.start < rest.end;) {
    const char *name = span_text(&example->arena, suite_take_word(&rest));
    const Rule *rule = system_find_rule(example->trial.system, name);
    if (!rule || !example->trial.used || !example->trial.used[rule->index])
      return name;
  }
  return NULL;
}

static WantedAnswers wanted_answers(Example *example) {
  WantedAnswers answers = {0};
  bool open = false;
  for (size_t i = 0; i < example->lines.count; i++) {
    const SuiteLine *line = &example->lines.items[i];
    if (line->kind == LINE_OR)
      open = false;
    if (line->kind != LINE_ANSWER)
      continue;
    if (!open)
      ARENA_PUSH(&example->arena, answers, (WantedAnswer){0});
    open = true;
    ARENA_PUSH(&example->arena, VEC_LAST(answers), (Wanted){line->unknown, line->text});
  }
  return answers;
}

/* Every answer is wanted, and every wanted one is there. As unknowns may go unlisted, one wanted
 * answer may stand for several. */
static bool answers_hold(Trial *trial, const WantedAnswers *wanted, Diags *diags) {
  bool *met = memory_alloc(wanted->count + 1, sizeof *met);
  bool holds = true;
  for (size_t i = 0; holds && wanted->count && i < trial->answers.count; i++) {
    holds = false;
    for (size_t k = 0; k < wanted->count && !diags->errors; k++) {
      const WantedAnswer *one = &wanted->items[k];
      if ((!holds || !met[k]) &&
          answer_matches(trial, &trial->answers.items[i], one->items, one->count, diags))
        holds = met[k] = true;
    }
  }
  for (size_t k = 0; k < wanted->count; k++)
    holds &= met[k];
  memory_free(met);
  return holds;
}

/* Whether the case lists the unknown, or lists none. */
static bool is_listed(const SuiteLines *lines, const char *unknown) {
  for (size_t i = 0; i < lines->count; i++)
    if (lines->items[i].kind == LINE_ANSWER && !strcmp(lines->items[i].unknown, unknown))
      return true;
  return !suite_line(lines, LINE_ANSWER);
}

/* With a limit on columns, the number of answers is limited too. */
static void write_answers(const Example *example, const SuiteLines *listed, size_t columns,
                          Buffer *out) {
  for (size_t i = 0; i < example->trial.answers.count; i++) {
    if (columns && i == REPORT_ANSWERS) {
      buffer_printf(out, "and %zu more\n", example->trial.answers.count - i);
      break;
    }
    const RenderAnswer *answer = &example->trial.answers.items[i];
    Printer printer = printer_of(example, columns);
    buffer_puts(out, i ? "or\n" : "");
    for (size_t k = 0; k < answer->count; k++) {
      if (!is_listed(listed, answer->bindings[k].name))
        continue;
      buffer_printf(out, "%s = ", answer->bindings[k].name);
      render_binding_value(&printer, &answer->bindings[k], out);
      buffer_putc(out, '\n');
    }
    printer_free(&printer);
  }
}

static bool differs(Buffer *report, const char *expected, const char *actual) {
  if (report) {
    lines_under(report, "expected: ", expected);
    lines_under(report, "actual:   ", actual);
  }
  return false;
}

static bool judge_answers(Example *example, Buffer *report) {
  WantedAnswers wanted = wanted_answers(example);
  Diags diags = {0};
  bool holds = answers_hold(&example->trial, &wanted, &diags);
  if (!holds && report) {
    Buffer expected = {0}, actual = {0};
    for (size_t i = 0; i < wanted.count; i++) {
      buffer_puts(&expected, i ? "or\n" : "");
      for (size_t k = 0; k < wanted.items[i].count; k++)
        buffer_printf(&expected, "%s = %s\n", wanted.items[i].items[k].unknown,
                      span_squeezed(&example->arena, wanted.items[i].items[k].term));
    }
    write_answers(example, diags.errors ? &(SuiteLines){0} : &example->lines, REPORT_COLUMNS,
                  &actual);
    differs(report, buffer_text(&expected), actual.length ? buffer_text(&actual) : "no answer");
    diags_format(&diags, false, report);
    buffer_free(&expected);
    buffer_free(&actual);
  }
  diags_free(&diags);
  return holds;
}

static bool judge_line(Example *example, const SuiteLine *line, Buffer *report) {
  Arena *arena = &example->arena;
  const char *rule = line->kind == LINE_USES ? unused_rule(example, line) : NULL;
  if (rule)
    return differs(report, arena_printf(arena, "uses %s", rule),
                   system_find_rule(example->trial.system, rule) ? "it is not used"
                                                                 : "there is no such rule");
  if (line->kind == LINE_SAYS && !says(example, line))
    return differs(report,
                   arena_printf(arena, "says %s", span_squeezed(&example->arena, line->text)),
                   *explanation(example) ? explanation(example) : "there is no explanation");
  if (line->kind == LINE_STEPS && (uint64_t)line->number != example->trial.steps)
    return differs(report, arena_printf(arena, "steps %.0f", line->number),
                   arena_printf(arena, "steps %" PRIu64, example->trial.steps));
  return true;
}

void example_describe(Example *example, size_t columns, Buffer *lines) {
  buffer_printf(lines, "%s\n", example_verdict(example));
  write_answers(example, &(SuiteLines){0}, columns, lines);
}

bool example_judge(Example *example, Buffer *report) {
  if (!verdict_holds(example)) {
    Buffer actual = {0};
    if (report) {
      example_describe(example, REPORT_COLUMNS, &actual);
      buffer_puts(&actual, explanation(example));
    }
    differs(report, expected_verdict(example), buffer_text(&actual));
    buffer_free(&actual);
    return false;
  }
  bool holds = judge_answers(example, report);
  for (size_t i = 0; i < example->lines.count; i++)
    holds &= judge_line(example, &example->lines.items[i], report);
  return holds;
}

void example_accept(Example *example, Buffer *lines) {
  bool same_verdict = verdict_holds(example);
  const char *verdict = same_verdict ? expected_verdict(example) : example_verdict(example);
  size_t start = lines->length;
  if (suite_line(&example->lines, LINE_EXPECT) || strcmp(verdict, "yes") != 0)
    buffer_printf(lines, "expect %s\n", verdict);
  if (suite_line(&example->lines, LINE_ALL))
    buffer_puts(lines, "all\n");
  /* Where a budget stops a search depends on the machine. */
  bool steady = example->trial.ending != ENDING_DOUBT && example->trial.ending != ENDING_TOO_MANY;
  if (steady && (suite_line(&example->lines, LINE_ANSWER) || !same_verdict))
    write_answers(example, &example->lines, 0, lines);
  for (size_t i = 0; i < example->lines.count; i++) {
    const SuiteLine *line = &example->lines.items[i];
    if (line->kind == LINE_STEPS && steady)
      buffer_printf(lines, "steps %" PRIu64 "\n", example->trial.steps);
    if ((line->kind == LINE_SAYS || line->kind == LINE_USES) && judge_line(example, line, NULL))
      buffer_printf(lines, "%s %s\n", line->kind == LINE_SAYS ? "says" : "uses",
                    span_squeezed(&example->arena, line->text));
  }
  if (lines->length == start)
    buffer_puts(lines, "expect yes\n");
}

static bool has_unknown(const RenderAnswer *answer, const char *name) {
  for (size_t i = 0; i < answer->count; i++)
    if (!strcmp(answer->bindings[i].name, name))
      return true;
  return false;
}

/* The answer's text, for the unknowns that `other` has too. */
static WantedAnswer as_wanted(Example *example, const RenderAnswer *answer,
                              const RenderAnswer *other, Diags *diags) {
  WantedAnswer wanted = {0};
  Printer printer = printer_of(example, 0);
  Buffer text = {0};
  for (size_t i = 0; i < answer->count; i++) {
    buffer_truncate(&text, 0);
    render_binding_value(&printer, &answer->bindings[i], &text);
    const Source *source =
        source_from_bytes(&example->arena, "<answer>", buffer_text(&text), text.length, diags);
    if (source && has_unknown(other, answer->bindings[i].name))
      ARENA_PUSH(&example->arena, wanted, (Wanted){answer->bindings[i].name, source_whole(source)});
  }
  buffer_free(&text);
  printer_free(&printer);
  return wanted;
}

static bool print_alike(const Example *a, const Example *b) {
  Buffer first = {0}, second = {0};
  write_answers(a, &(SuiteLines){0}, 0, &first);
  write_answers(b, &(SuiteLines){0}, 0, &second);
  bool alike = !strcmp(buffer_text(&first), buffer_text(&second));
  buffer_free(&first);
  buffer_free(&second);
  return alike;
}

/* The systems number their productions differently, so the terms travel as text. */
bool example_same_answers(Example *a, Example *b) {
  if (!a->trial.answers.count || !b->trial.answers.count)
    return a->trial.answers.count == b->trial.answers.count;
  if (print_alike(a, b))
    return true;
  Diags diags = {0};
  WantedAnswers wanted = {0};
  for (size_t i = 0; i < a->trial.answers.count; i++) {
    WantedAnswer one = as_wanted(a, &a->trial.answers.items[i], b->trial.answers.items, &diags);
    ARENA_PUSH(&a->arena, wanted, one);
  }
  bool same = answers_hold(&b->trial, &wanted, &diags);
  diags_free(&diags);
  return same;
}
