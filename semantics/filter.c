#include "semantics/filter.h"

#include "checker/render/latex.h"
#include "semantics/run.h"
#include "semantics/suite.h"

#include <string.h>

enum { MOST_TRACED = 1000, TERM_LIMIT = 20000 };

typedef struct Filter {
  System *system;
  Engine *engine;
  SearchOptions options;
  const Source *source;
  Diags *diags;
  Latex latex;
  Buffer body;
  FilterOutcome outcome;
  VEC(TraceState) states; /* of the run being traced */
  Arena arena;
} Filter;

static void worsen(Filter *filter, FilterOutcome outcome) {
  filter->outcome = outcome > filter->outcome ? outcome : filter->outcome;
}

static void write_formula(Filter *filter, const char *tex) {
  buffer_puts(&filter->body, "\\ensuremath{");
  latex_inline(&filter->latex, tex, &filter->body);
  buffer_putc(&filter->body, '}');
}

static void write_value(Filter *filter, Term value, SortId sort) {
  Speller *speller = &filter->latex.speller;
  write_formula(filter, speller_spell(speller, speller_surface(speller, value, sort, TERM_LIMIT)));
}

/* Symbolic, as in a rule; or else concrete, as in a query; or else a terminal. */
static void expand_term(Filter *filter, Span text) {
  Speller *speller = &filter->latex.speller;
  speller_begin(speller, NULL);
  static const ParseMode modes[] = {PARSE_RULE, PARSE_QUERY};
  const char *terminal = speller_terminal(speller, span_text(&filter->arena, text));
  if (terminal) {
    write_formula(filter, terminal);
    return;
  }
  for (size_t i = 0; i <= COUNT_OF(modes); i++) {
    Symbols symbols = {0};
    Diags ignored = {0};
    ParseRequest request = {.mode = modes[i % COUNT_OF(modes)],
                            .text = text,
                            .arena = &filter->arena,
                            .symbols = &symbols};
    Parsed parsed = parser_parse(filter->system->parser, &request,
                                 i < COUNT_OF(modes) ? &ignored : filter->diags);
    diags_free(&ignored);
    if (!parsed.term)
      continue;
    Term t = request.mode == PARSE_RULE
                 ? parsed.term
                 : speller_surface(speller, parsed.term, parsed.sort, TERM_LIMIT);
    write_formula(filter, speller_phrase(speller, t, &symbols));
    return;
  }
  worsen(filter, FILTER_BAD_INPUT);
}

static void expand_rule(Filter *filter, Span text) {
  Span name = suite_take_word(&text);
  const Rule *rule = system_find_rule(filter->system, span_text(&filter->arena, name));
  if (!rule || text.start < text.end) {
    diag_error(filter->diags, name, "%s has no rule `%s`", filter->system->name,
               span_text(&filter->arena, (Span){name.source, name.start, text.end}));
    worsen(filter, FILTER_BAD_INPUT);
    return;
  }
  speller_begin(&filter->latex.speller, NULL);
  buffer_puts(&filter->body, "\\mbox{\\hencefit{");
  latex_box(&filter->latex, page_rule(&filter->latex.page, rule), &filter->body);
  buffer_puts(&filter->body, "}}");
}

static void keep_state(void *context, const Bindings *state, const Derivation *step) {
  Filter *filter = context;
  TraceState kept = trace_state_copy(&filter->arena, filter->system, &filter->latex.options,
                                     state->items, state->count, step);
  VEC_PUSH(filter->states, kept);
}

static void write_tree(Filter *filter, Trial *trial, Span text) {
  (void)text;
  latex_answer(&filter->latex, trial->answers.items, &filter->body);
}

static void write_trace(Filter *filter, Trial *trial, Span text) {
  (void)text;
  RenderEnding ending = {trial_verdict(trial), trial_outcome(trial), trial->answers.items[0]};
  latex_states(
      &filter->latex,
      &(Run){.states = filter->states.items, .count = filter->states.count, .ending = &ending},
      &filter->body);
}

static void write_answer(Filter *filter, Trial *trial, Span text) {
  const RenderAnswer *answer = trial->answers.items;
  speller_begin(&filter->latex.speller, answer);
  if (answer->count == 1) {
    write_value(filter, answer->bindings->value, answer->bindings->sort);
    return;
  }
  if (!answer->count) {
    diag_error(filter->diags, text, "this query has no unknown to give the value of");
    worsen(filter, FILTER_BAD_INPUT);
  }
  TexLines lines = speller_bindings(&filter->latex.speller, answer);
  for (size_t i = 0; i < lines.count; i++) {
    buffer_puts(&filter->body, i ? ", " : "");
    write_formula(filter, lines.items[i]);
  }
}

static void write_judgement(Filter *filter, Trial *trial, Span text) {
  speller_begin(&filter->latex.speller, trial->answers.items);
  if (trial->answers.items->derivation)
    write_value(filter, trial->answers.items->derivation->conclusion, 0);
  else
    expand_term(filter, text);
}

static void write_query(Filter *filter, Trial *trial, Span text) {
  (void)trial;
  Symbols symbols = {0};
  Speller *speller = &filter->latex.speller;
  ParseRequest request = {.mode = PARSE_QUERY,
                          .sort = filter->system->signature->formula,
                          .text = text,
                          .arena = &filter->arena,
                          .symbols = &symbols};
  Term t = parser_parse(filter->system->parser, &request, filter->diags).term;
  speller_begin(speller, NULL);
  if (t)
    write_formula(filter,
                  speller_phrase(speller, speller_surface(speller, t, 0, TERM_LIMIT), &symbols));
}

static const struct Example {
  const char *word;
  bool runs, traced;
  Verdict wanted;
  void (*write)(Filter *filter, Trial *trial, Span text);
} examples[] = {{"derive", false, false, VERDICT_YES, write_tree},
                {"holds", false, false, VERDICT_YES, write_judgement},
                {"answer", false, false, VERDICT_YES, write_answer},
                {"fails", false, false, VERDICT_NO, write_query},
                {"run", true, false, VERDICT_YES, write_answer},
                {"trace", true, true, VERDICT_YES, write_trace}};

static void expand_query(Filter *filter, const struct Example *example, Span text) {
  Query *query = query_parse(filter->system, text, filter->diags);
  if (!query) {
    worsen(filter, FILTER_BAD_INPUT);
    return;
  }
  Trial trial = {.system = filter->system,
                 .engine = filter->engine,
                 .query = query,
                 .options = filter->options,
                 .limited = example->traced,
                 .most_steps = MOST_TRACED,
                 .watcher = example->traced ? keep_state : NULL,
                 .context = filter};
  trial.options.record = true;
  filter->states.count = 0;
  (example->runs ? trial_run : trial_derive)(&trial);
  Verdict verdict = trial_verdict(&trial);
  if (verdict == example->wanted)
    example->write(filter, &trial, text);
  else {
    diag_error(filter->diags, text, "this example is %s%s", trial_outcome(&trial),
               verdict == VERDICT_YES ? ", but is said to fail" : "");
    for (size_t i = 0; i < trial.diags.list.count; i++)
      diag_note(filter->diags, (Span){0}, "%s", trial.diags.list.items[i].message);
    worsen(filter, trial.ending == ENDING_ERROR   ? FILTER_BAD_INPUT
                   : verdict == VERDICT_UNDECIDED ? FILTER_UNDECIDED
                                                  : FILTER_WRONG);
  }
  speller_begin(&filter->latex.speller, NULL);
  trial_free(&trial);
  query_free(query);
}

static void expand(Filter *filter, Span text) {
  Span rest = text, first = suite_take_word(&rest);
  if (!suite_word_is(first, "hence")) {
    text.start = first.start;
    while (text.end > text.start && strchr(" \t\n", text.source->text[text.end - 1]))
      text.end--;
    expand_term(filter, text);
    return;
  }
  Span word = suite_take_word(&rest);
  while (rest.end > rest.start && strchr(" \t\n", rest.source->text[rest.end - 1]))
    rest.end--;
  for (size_t i = 0; i < COUNT_OF(examples); i++)
    if (suite_word_is(word, examples[i].word)) {
      expand_query(filter, &examples[i], rest);
      return;
    }
  if (suite_word_is(word, "rule")) {
    expand_rule(filter, rest);
    return;
  }
  diag_error(filter->diags, word, "expected derive, holds, answer, fails, run, trace or rule");
  worsen(filter, FILTER_BAD_INPUT);
}

/* Returns where the text goes on. In `[[t [T]]]` the last brackets close. */
static const char *expand_brackets(Filter *filter, const char *open) {
  const char *text = filter->source->text, *close = strstr(open + 2, "]]");
  uint32_t start = (uint32_t)(open + 2 - text);
  if (!close) {
    diag_error(filter->diags, (Span){filter->source, start - 2, start}, "this `[[` is not closed");
    worsen(filter, FILTER_BAD_INPUT);
    return open + strlen(open);
  }
  long unclosed = 0;
  for (const char *at = open + 2; at < close; at++)
    unclosed += (*at == '[') - (*at == ']');
  for (; unclosed > 0 && close[2] == ']'; unclosed--)
    close++;
  expand(filter, (Span){filter->source, start, (uint32_t)(close - text)});
  return close + 2;
}

/* Returns the offset in the body of \begin{document}, or SIZE_MAX. Comments are left alone. */
static size_t expand_all(Filter *filter) {
  size_t document = SIZE_MAX;
  for (const char *at = filter->source->text; *at;) {
    if (at[0] == '[' && at[1] == '[' && at[2] != '[') {
      at = expand_brackets(filter, at);
      continue;
    }
    if (document == SIZE_MAX && !strncmp(at, "\\begin{document}", 16))
      document = filter->body.length;
    size_t length = *at == '%' ? strcspn(at, "\n") : *at == '\\' && at[1] ? 2 : 1;
    bool escape = !strncmp(at, "[[[", 3);
    buffer_append(&filter->body, at, escape ? 2 : length);
    at += escape ? 3 : length;
  }
  return document;
}

FilterOutcome filter_latex(System *system, const RenderOptions *render, SearchOptions options,
                           const Source *source, Buffer *out, Diags *diags) {
  Filter filter = {.system = system,
                   .engine = engine_new(system),
                   .options = options,
                   .source = source,
                   .diags = diags};
  latex_open(&filter.latex, system, render);
  size_t document = expand_all(&filter);
  const char *body = buffer_text(&filter.body);
  if (document == SIZE_MAX)
    latex_chapter(&filter.latex, body, out);
  else {
    buffer_append(out, body, document);
    latex_packages(&filter.latex, body, out);
    latex_definitions(&filter.latex, body, out);
    buffer_puts(out, body + document);
  }
  latex_close(&filter.latex);
  buffer_free(&filter.body);
  VEC_FREE(filter.states);
  arena_free(&filter.arena);
  engine_free(filter.engine);
  return filter.outcome;
}
