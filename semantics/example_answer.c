#include "semantics/example.h"

#include "checker/system/lower/lower.h"
#include "checker/term/binder.h"

#include <string.h>

typedef struct Comparison {
  Trial *trial;
  Diags *diags;
  Symbols symbols;
  VEC(Parsed) equations; /* they evaluate the terms that have collections or functions in them */
  Terms expected, actual;
  Arena arena;
} Comparison;

static const RenderBinding *find_binding(const RenderAnswer *answer, const char *name) {
  for (size_t i = 0; i < answer->count; i++)
    if (!strcmp(answer->bindings[i].name, name))
      return &answer->bindings[i];
  return NULL;
}

static Term through_equation(Comparison *comparison, Parsed parsed, Span span) {
  const Signature *signature = comparison->trial->system->signature;
  Arena *arena = &comparison->arena;
  Term result = term_meta(comparison->symbols.symbols.count);
  Symbol symbol = {.kind = SYMBOL_UNKNOWN,
                   .text = arena_printf(arena, "? %zu", comparison->equations.count),
                   .root = signature_sort(signature, parsed.sort)->name,
                   .sort = parsed.sort,
                   .span = span};
  ARENA_PUSH(arena, comparison->symbols.symbols, symbol);
  Parsed equation = {.term = TERM_MAKE(arena, PRIM_EQUAL, result, parsed.term),
                     .sort = signature->formula};
  ARENA_PUSH(arena, comparison->equations, equation);
  return result;
}

/* A whole list is a phrase of no sort, so it cannot be parsed alone. Its text is compared, less
 * the spaces. */
static bool is_spelt(const System *system, const RenderBinding *binding, Span expected) {
  Printer printer = {.parser = system->parser, .signature = system->signature};
  Buffer text = {0};
  render_binding_value(&printer, binding, &text);
  const char *ours = buffer_text(&text);
  bool same = true;
  for (size_t at = expected.start; same && at < expected.end; at++) {
    ours += strspn(ours, " ");
    if (!strchr(" \t\n", expected.source->text[at]))
      same = *ours++ == expected.source->text[at];
  }
  same = same && !*ours;
  buffer_free(&text);
  printer_free(&printer);
  return same;
}

static bool add_pair(Comparison *comparison, const RenderAnswer *answer, const Wanted *wanted) {
  const System *system = comparison->trial->system;
  const RenderBinding *binding = find_binding(answer, wanted->unknown);
  if (!binding) {
    diag_error(comparison->diags, wanted->term, "the answer has no %s", wanted->unknown);
    return false;
  }
  if (binding->list)
    return is_spelt(system, binding, wanted->term);
  ParseRequest request = {
      .mode = PARSE_QUERY,
      .sort = binding->sort ? signature_sort(system->signature, binding->sort)->top : 0,
      .text = wanted->term,
      .arena = &comparison->arena,
      .symbols = &comparison->symbols,
      .context = "the expected answer"};
  Parsed parsed = parser_parse(system->parser, &request, comparison->diags);
  if (!parsed.term)
    return false;
  Term term = parsed.plain ? parsed.term : through_equation(comparison, parsed, wanted->term);
  ARENA_PUSH(&comparison->arena, comparison->expected, term);
  ARENA_PUSH(&comparison->arena, comparison->actual, binding->value);
  return true;
}

/* 0 if the equations have no solution. */
static Term evaluate(Comparison *comparison, Term expected) {
  Trial *trial = comparison->trial;
  const Clause *clause =
      lower_formulas(trial->system, &comparison->arena, comparison->equations.items,
                     comparison->equations.count, &comparison->symbols, NULL, comparison->diags);
  if (!clause)
    return 0;
  Search *search =
      search_new(trial->engine, &(SearchOptions){.parameters = trial->query->parameters,
                                                 .interrupt = trial->options.interrupt});
  search_ask(search, clause, NULL);
  Answer answer;
  Term value = 0;
  WordMap copies = {0};
  if (search_next(search, &answer) == VERDICT_YES)
    value = term_copy(&comparison->arena,
                      term_instantiate(&comparison->arena, expected, answer.values), &copies);
  wordmap_free(&copies);
  search_free(search);
  return value;
}

static Term rename_leaf(void *context, Term leaf) {
  return wordmap_get(context, leaf);
}

/* The unknowns are paired in the order in which they first occur. */
static bool is_variant(Comparison *comparison, Term expected, Term actual) {
  Terms ours = {0}, theirs = {0};
  WordMap renaming = {0};
  term_leaves(expected, &ours);
  term_leaves(actual, &theirs);
  bool same = ours.count == theirs.count;
  for (size_t i = 0; same && i < ours.count; i++)
    wordmap_put(&renaming, ours.items[i], theirs.items[i]);
  same =
      same && binder_equal(comparison->trial->system->signature, actual,
                           term_map_leaves(&comparison->arena, expected, rename_leaf, &renaming));
  wordmap_free(&renaming);
  VEC_FREE(ours);
  VEC_FREE(theirs);
  return same;
}

bool answer_matches(Trial *trial, const RenderAnswer *answer, const Wanted *wanted, size_t count,
                    Diags *diags) {
  Comparison comparison = {.trial = trial, .diags = diags};
  bool same = true;
  for (size_t i = 0; same && i < count; i++)
    same = add_pair(&comparison, answer, &wanted[i]);
  count = comparison.expected.count;
  if (same && count) {
    Term expected = term_list(&comparison.arena, comparison.expected.items, count);
    Term actual = term_list(&comparison.arena, comparison.actual.items, count);
    if (comparison.equations.count)
      expected = evaluate(&comparison, expected);
    same = expected && is_variant(&comparison, expected, actual);
  }
  arena_free(&comparison.arena);
  return same;
}
