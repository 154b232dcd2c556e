/* show derive|run ?NAME... [from `QUERY` [and `QUERY`]...] */
#include "semantics/trial.h"

#include "checker/system/directive.h"

#include <string.h>

typedef struct Show {
  const Directive *line;
  size_t names; /* they are words 1 to this */
  VEC(Query *) queries;
} Show;

static void show_free(Show *show) {
  for (size_t i = 0; i < show->queries.count; i++)
    query_free(show->queries.items[i]);
  VEC_FREE(show->queries);
}

static bool show_read(Show *show, System *system, Diags *diags) {
  const Directive *line = show->line;
  size_t i = 1;
  while (i < line->words.count && line->words.items[i].text[0] == '?')
    i++;
  show->names = i - 1;
  for (const char *joint = "from"; i < line->words.count; i += 2, joint = "and") {
    if (!directive_word_is(line, i, joint)) {
      directive_expected(line, i, show->queries.count ? "'and'" : "an unknown or 'from'", diags);
      return false;
    }
    const Word *word = directive_expect(line, i + 1, WORD_PHRASE, "a query", diags);
    Query *query = word ? query_parse(system, word->span, diags) : NULL;
    if (!query)
      return false;
    VEC_PUSH(show->queries, query);
  }
  return true;
}

void trial_check_show_lines(System *system, Diags *diags) {
  for (size_t i = 0; i < system->directives.count; i++) {
    Show show = {.line = &system->directives.items[i]};
    if (!directive_is(show.line, "show"))
      continue;
    if (directive_word_is(show.line, 0, "derive") || directive_word_is(show.line, 0, "run"))
      show_read(&show, system, diags);
    else
      directive_expected(show.line, 0, "'derive' or 'run'", diags);
    show_free(&show);
  }
}

static const RenderBinding *find(const Bindings *bindings, const char *name) {
  for (size_t i = 0; i < bindings->count; i++)
    if (!strcmp(bindings->items[i].name, name))
      return &bindings->items[i];
  return NULL;
}

/* Adds the query's new unknowns to `known`. It has a search of its own, which outlives neither the
 * query nor its copied answer, and leaves the trial's last question alone. */
static bool ask_further(Trial *trial, const Query *query, Bindings *known) {
  Term *given = ARENA_ARRAY(&trial->arena, Term, query->clause->metas.count + 1);
  for (size_t i = 0; i < query->unknowns.count; i++) {
    const RenderBinding *binding = find(known, query->unknowns.items[i].name);
    given[query->unknowns.items[i].meta] = binding ? binding->value : 0;
  }
  SearchOptions options = trial->options;
  options.record = false;
  Search *search = search_new(trial->engine, &options);
  search_ask(search, query->clause, given);
  Answer answer;
  bool found = search_next(search, &answer) == VERDICT_YES;
  WordMap copies = {0};
  for (size_t i = 0; found && i < query->unknowns.count; i++) {
    const Unknown *unknown = &query->unknowns.items[i];
    if (given[unknown->meta])
      continue;
    RenderBinding binding =
        trial_binding(unknown, term_copy(&trial->arena, answer.values[unknown->meta], &copies));
    binding.name = arena_strdup(&trial->arena, binding.name);
    ARENA_PUSH(&trial->arena, *known, binding);
  }
  wordmap_free(&copies);
  search_free(search);
  return found;
}

/* If a further query has no answer, as it may not in a stuck state, everything is shown. */
static void show_answer(Trial *trial, const Show *show, RenderAnswer *answer) {
  Bindings known = {0}, shown = {0};
  for (size_t i = 0; i < answer->count; i++)
    ARENA_PUSH(&trial->arena, known, answer->bindings[i]);
  for (size_t i = 0; i < show->queries.count; i++)
    if (!ask_further(trial, show->queries.items[i], &known))
      return;
  for (size_t i = 1; i <= show->names; i++) {
    const Word *name = &show->line->words.items[i];
    const RenderBinding *binding = find(&known, name->text);
    if (!binding) {
      if (trial_verdict(trial) == VERDICT_YES)
        diag_warning(&trial->diags, name->span, "the query gives %s no value", name->text);
      return;
    }
    ARENA_PUSH(&trial->arena, shown, *binding);
  }
  answer->bindings = shown.items;
  answer->count = shown.count;
}

void trial_show(Trial *trial, const char *command) {
  Show show = {0};
  for (size_t i = 0; i < trial->system->directives.count; i++) {
    const Directive *line = &trial->system->directives.items[i];
    if (directive_is(line, "show") && directive_word_is(line, 0, command))
      show.line = line;
  }
  if (!show.line || !trial->program || !trial->answers.count)
    return;
  if (!show_read(&show, trial->system, &trial->diags))
    trial->ending = ENDING_ERROR;
  for (size_t i = 0; trial->ending != ENDING_ERROR && i < trial->answers.count; i++)
    show_answer(trial, &show, &trial->answers.items[i]);
  show_free(&show);
}
