#include "semantics/survey.h"

#include "semantics/verify/inquiry.h"

/* Part of a rule may have endless answers where the whole has few, so each try is cut short. */
enum { PART_CALLS = 200000 };

static void add_goal(Arena *arena, Clause *clause, GoalKind kind, Term term) {
  ARENA_PUSH(arena, clause->goals, (Goal){.kind = kind, .term = term, .premise = -1});
}

/* The question, with the rule's goals in place of the call: those of its premises before `end`,
 * and, unless it is `bare`, the functions and tests of its conclusion. */
static const Clause *unfold(const Survey *survey, const Clause *rule, size_t end, bool bare) {
  Arena *arena = survey->arena;
  const Clause *question = survey->clause;
  Clause *clause = ARENA_NEW(arena, Clause);
  Term *moved = ARENA_ARRAY(arena, Term, rule->metas.count + 1);
  for (size_t i = 0; i < question->metas.count; i++)
    ARENA_PUSH(arena, clause->metas, question->metas.items[i]);
  for (size_t i = 0; i < rule->metas.count; i++) {
    moved[i] = term_meta(clause->metas.count);
    ARENA_PUSH(arena, clause->metas, rule->metas.items[i]);
  }
  for (size_t i = 0; i < question->goals.count; i++)
    if (question->goals.items[i].term != survey->goal)
      add_goal(arena, clause, question->goals.items[i].kind, question->goals.items[i].term);
  Term head = term_instantiate(arena, rule->head, moved);
  for (size_t i = 0; i < term_arity(head); i++)
    add_goal(arena, clause, GOAL_PRIMITIVE,
             TERM_MAKE(arena, PRIM_EQUAL, term_arg(survey->goal, i), term_arg(head, i)));
  for (size_t i = 0; i < rule->goals.count; i++) {
    const Goal *goal = &rule->goals.items[i];
    if (goal->premise < 0 ? !bare : (size_t)goal->premise < end)
      add_goal(arena, clause, goal->kind, term_instantiate(arena, goal->term, moved));
  }
  return clause;
}

/* A part that holds becomes the fit's. */
static Verdict try_part(const Survey *survey, Fit *fit, size_t end, bool bare) {
  const Clause *clause = unfold(survey, fit->rule->clause, end, bare);
  if (clause->metas.count + clause->goals.count >= TERM_MAX_ARITY - 1)
    return VERDICT_UNDECIDED;
  Term *given = ARENA_ARRAY(survey->arena, Term, clause->metas.count + 1);
  for (size_t i = 0; survey->given && i < survey->clause->metas.count; i++)
    given[i] = survey->given[i];
  Answer answer;
  search_limit(survey->search, end < fit->rule->premises.count ? PART_CALLS : 0, 0);
  search_ask(survey->search, clause, given);
  Verdict verdict = search_next(survey->search, &answer);
  if (verdict == VERDICT_YES) {
    fit->values = answer.values;
    fit->held = end;
  }
  return verdict;
}

bool survey_rule(const Survey *survey, const Rule *rule, Fit *fit) {
  size_t count = rule->premises.count;
  *fit = (Fit){.rule = rule, .verdict = VERDICT_UNDECIDED};
  if (!rule->clause)
    return false;
  fit->verdict = try_part(survey, fit, 0, true);
  if (fit->verdict != VERDICT_YES)
    return false;
  fit->verdict = try_part(survey, fit, count, false);
  for (size_t end = 0; fit->verdict != VERDICT_YES && end < count; end++) {
    if (try_part(survey, fit, end, false) == VERDICT_NO) {
      fit->verdict = VERDICT_NO;
      count = end;
    }
  }
  fit->failed = count - 1;
  return fit->verdict != VERDICT_NO || count > 0;
}

static void name_unknown(Arena *arena, Printer *printer, WordMap *taken, Term value,
                         const char *text) {
  if (!text || !value || !term_is_variable(value) || wordmap_get(&printer->variables, value))
    return;
  text = *text == '?' ? text : arena_printf(arena, "?%s", text);
  while (wordmap_get(taken, name_of(text)))
    text = arena_printf(arena, "%s'", text);
  wordmap_put(taken, name_of(text), 1);
  wordmap_put(&printer->variables, value, name_of(text));
}

Printer survey_printer(const Survey *survey, const System *system, const Fit *fit) {
  Printer printer = {
      .parser = system->parser, .signature = system->signature, .symbols = &fit->rule->symbols};
  WordMap taken = {0};
  const Clause *clauses[] = {survey->clause, fit->rule->clause};
  const Term *value = fit->values;
  for (size_t i = 0; i < COUNT_OF(clauses); i++)
    for (size_t j = 0; j < clauses[i]->metas.count; j++)
      name_unknown(survey->arena, &printer, &taken, *value++, clauses[i]->metas.items[j].text);
  wordmap_free(&taken);
  return printer;
}

void survey_print(const Survey *survey, Printer *printer, const Fit *fit, const Phrase *phrase,
                  Buffer *out) {
  const Rule *rule = fit->rule;
  const Term *values = fit->values + survey->clause->metas.count;
  if (phrase == &rule->conclusion)
    print_term(printer, term_instantiate(survey->arena, survey->goal, fit->values), 0, out);
  else if (phrase->term)
    print_term(printer, phrase_instance(survey->arena, rule, phrase, values, true), 0, out);
  else
    buffer_puts(out, span_text(survey->arena, phrase->span));
}

Instantiation survey_lists(const Survey *survey, const Fit *fit) {
  Instantiation lists = {0};
  const Clause *clause = fit->rule->clause;
  for (size_t i = 0; i < clause->metas.count; i++) {
    const ClauseMeta *meta = &clause->metas.items[i];
    Term value = fit->values[survey->clause->metas.count + i];
    if (meta->list && meta->text && value && !term_is_variable(value))
      ARENA_PUSH(survey->arena, lists, (RenderBinding){.name = meta->text, .value = value});
  }
  return lists;
}
