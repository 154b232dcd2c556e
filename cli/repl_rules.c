/* Looking at rules: as they are written, and as they meet a goal. */
#include "checker/render/text.h"
#include "cli/repl.h"
#include "semantics/survey.h"

#include <string.h>

enum { PHRASE_LINES = 2 };

void repl_rule_names(const System *system, Words *names) {
  for (size_t i = 0; i < system->rules.count; i++)
    VEC_PUSH(*names, system->rules.items[i]->name);
  for (size_t i = 0; i < system->judgements.count; i++)
    if (judgement_is_shown(system->judgements.items[i]))
      VEC_PUSH(*names, system->judgements.items[i]->form->name);
}

static void list_names(const Judgement *judgement, size_t columns, Buffer *out) {
  text_judgement_heading(judgement, out);
  size_t column = 0;
  for (size_t i = 0; i < judgement->rules.count; i++) {
    const char *name = judgement->rules.items[i]->name;
    if (column && column + 2 + strlen(name) > columns) {
      buffer_putc(out, '\n');
      column = 0;
    }
    buffer_printf(out, "  %s", name);
    column += 2 + strlen(name);
  }
  buffer_puts(out, column ? "\n" : "");
}

static void refuse_name(const System *system, const char *name) {
  Words names = {0};
  repl_rule_names(system, &names);
  const char *likely = text_suggest(name, names.items, names.count);
  if (likely)
    cli_error("no rule or judgement is named '%s'; did you mean '%s'?", name, likely);
  else
    cli_error("no rule or judgement is named '%s'; :rule lists them", name);
  VEC_FREE(names);
}

static void write_located(const RenderOptions *render, const Rule *rule, Buffer *out) {
  size_t line = 0, column = 0;
  span_position(rule->span, &line, &column);
  buffer_printf(out, "%s:%zu\n", rule->span.source->path, line);
  text_rule(render, rule, out);
}

void repl_rule(Repl *repl, const char *argument) {
  const System *system = repl->system;
  const Rule *rule = system_find_rule(system, argument);
  const Judgement *judgement = system_find_judgement(system, argument);
  RenderOptions render = repl_text_options(repl);
  Buffer out = {0};
  if (!*argument) {
    for (size_t i = 0; i < system->judgements.count; i++)
      if (judgement_is_shown(system->judgements.items[i]))
        list_names(system->judgements.items[i], render.width, &out);
  } else if (rule) {
    write_located(&render, rule, &out);
  } else if (judgement && judgement_is_shown(judgement)) {
    text_judgement(&render, judgement, &out);
  } else {
    refuse_name(system, argument);
  }
  cli_print(&out);
  buffer_free(&out);
}

static void write_fit(Repl *repl, const Survey *survey, const Fit *fit, Buffer *out) {
  RenderOptions render = repl_text_options(repl);
  const Rule *rule = fit->rule;
  Printer printer = survey_printer(survey, repl->system, fit);
  printer.unicode = render.unicode;
  printer.limit = PHRASE_LINES * render.width;
  text_step_rules(&render, &(StepRules){&rule, 1, 1}, out);
  buffer_puts(out, fit->verdict == VERDICT_YES  ? " gives "
                   : fit->verdict == VERDICT_NO ? " does not give "
                                                : " may give ");
  survey_print(survey, &printer, fit, &rule->conclusion, out);
  for (size_t i = 0; i < rule->premises.count; i++) {
    bool fails = fit->verdict == VERDICT_NO && i == fit->failed;
    buffer_printf(out, "\n  %s  ", i < fit->held ? "holds" : fails ? "fails" : "needs");
    survey_print(survey, &printer, fit, &rule->premises.items[i], out);
  }
  Instantiation lists = survey_lists(survey, fit);
  for (size_t i = 0; rule->premises.count && i < lists.count; i++) {
    buffer_printf(out, "\n  where  %s = ", lists.items[i].name);
    render_binding_value(&printer, &lists.items[i], out);
  }
  buffer_putc(out, '\n');
  printer_free(&printer);
}

static void survey_rules(Repl *repl, const Survey *survey, const Judgement *judgement) {
  Buffer out = {0};
  bool any = false;
  for (size_t i = 0; i < judgement->rules.count && !cli_interrupted; i++) {
    const Rule *rule = judgement->rules.items[i];
    Fit fit;
    search_restart_clock(survey->search);
    if (survey_rule(survey, rule, &fit))
      write_fit(repl, survey, &fit, &out);
    else if (fit.verdict == VERDICT_UNDECIDED)
      buffer_printf(&out, "%s %s\n", rule->name, rule->clause ? "may fit" : "did not load");
    any |= out.length > 0;
    cli_print(&out);
  }
  if (cli_interrupted)
    cli_remark("interrupted");
  else if (!any)
    cli_remark("the conclusion of no rule of %s fits", judgement->form->name);
  buffer_free(&out);
}

/* It has a search of its own, and leaves the trial's last question alone. */
static void survey_goal(Repl *repl, const Query *query, Survey survey) {
  const Production *form =
      survey.goal ? signature_production(repl->system->signature, term_ctor(survey.goal)) : NULL;
  if (!form || !form->judgement || !judgement_is_shown(form->judgement)) {
    cli_error("only a judgement has rules; this is a side condition");
    return;
  }
  Arena arena = {0};
  SearchOptions options = cli_search_options(&repl->options);
  options.parameters = query->parameters;
  survey.search = search_new(repl->engine, &options);
  survey.arena = &arena;
  survey_rules(repl, &survey, form->judgement);
  search_free(survey.search);
  arena_free(&arena);
}

static void survey_query(Repl *repl, const Query *query) {
  survey_goal(repl, query, (Survey){.clause = query->clause, .goal = query->goal});
}

void repl_rules(Repl *repl, const char *argument) {
  Question question;
  if (*argument) {
    if (!repl_pose(repl, &question, ACTIVITY_DERIVE, argument, false))
      return;
    survey_query(repl, question.trial.query);
    repl_drop(&question);
  } else if (repl->activity == ACTIVITY_STEP) {
    const Clause *step = repl->walk.plan.step;
    survey_goal(repl, repl->question.trial.query,
                (Survey){.clause = step,
                         .given = VEC_LAST(repl->walk.path).state,
                         .goal = step->goals.items[0].term});
  } else if (repl->activity != ACTIVITY_NONE) {
    survey_query(repl, repl->question.trial.query);
  } else {
    cli_error("give :rules a query; :rule lists the names of the rules");
  }
}
