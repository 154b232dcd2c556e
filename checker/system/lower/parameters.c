/* The `program` and `parameter` lines. */
#include "checker/system/directive.h"
#include "checker/system/lower/library.h"
#include "checker/system/lower/stages.h"

#include <string.h>

Parameter *parameters_find(const System *system, const char *name) {
  for (size_t i = 0; i < system->meanings->parameters.count; i++)
    if (strcmp(system->meanings->parameters.items[i].name, name) == 0)
      return &system->meanings->parameters.items[i];
  return NULL;
}

static void declare(System *system, const char *name, SortId sort) {
  Parameter *known = parameters_find(system, name);
  if (known)
    known->sort = sort;
  else
    ARENA_PUSH(&system->arena, system->meanings->parameters, (Parameter){name, sort, 0});
}

static const Sort *sort_at(const System *system, const Directive *line, size_t i, Diags *diags) {
  const Word *word = directive_expect(line, i, WORD_BARE, "a nonterminal", diags);
  return word ? directive_sort(system, word, diags) : NULL;
}

/* program NONTERMINAL [`PHRASE`] */
static void read_program(System *system, const Directive *line, Diags *diags) {
  const Sort *sort = sort_at(system, line, 0, diags);
  if (!sort || !directive_ends(line, 2, diags))
    return;
  parser_note_program(system->parser, sort->id);
  ProgramForm form = {.sort = sort->id, .span = line->span};
  if (line->words.count == 2) {
    const Word *phrase = directive_expect(line, 1, WORD_PHRASE, "a phrase in backquotes", diags);
    if (!phrase)
      return;
    form.span = phrase->span;
    ParseRequest request = {.mode = PARSE_RULE,
                            .sort = sort->id,
                            .text = phrase->span,
                            .arena = &system->arena,
                            .symbols = &form.symbols};
    form.pattern = parser_parse(system->parser, &request, diags).term;
  }
  if (form.symbols.forms.count)
    diag_error(diags, form.span, "a list form cannot be a parameter; give the list a nonterminal");
  if (!parameters_find(system, "program"))
    declare(system, "program", sort->id);
  for (size_t i = 0; i < form.symbols.symbols.count; i++)
    declare(system, form.symbols.symbols.items[i].text, form.symbols.symbols.items[i].sort);
  ARENA_PUSH(&system->arena, system->meanings->programs, form);
}

static const char *parameter_name(const Directive *line) {
  const char *name = line->words.items[0].text;
  return name + (name[0] == '$');
}

void parameters_declare(System *system, Diags *diags) {
  const Directive *last = directive_last(system, "program");
  for (size_t i = 0; i < system->directives.count; i++) {
    const Directive *line = &system->directives.items[i];
    const Sort *sort = NULL;
    if (directive_is(line, "program") && line->depth == last->depth)
      read_program(system, line, diags);
    else if (directive_is(line, "parameter") &&
             directive_expect(line, 0, WORD_BARE, "a name", diags))
      sort = sort_at(system, line, 1, diags);
    if (sort)
      declare(system, parameter_name(line), sort->id);
  }
}

/* parameter NAME NONTERMINAL (`TEXT` | file "PATH") */
static bool find_text(System *system, const Directive *line, ParseRequest *request, Diags *diags) {
  if (!directive_word_is(line, 2, "file")) {
    const Word *phrase = directive_expect(line, 2, WORD_PHRASE, "a phrase or `file`", diags);
    request->text = phrase ? phrase->span : (Span){0};
    return phrase && directive_ends(line, 3, diags);
  }
  const Word *word = directive_expect(line, 3, WORD_STRING, "a file name in quotes", diags);
  const char *path =
      word && directive_ends(line, 4, diags) ? directive_path(&system->arena, word) : NULL;
  const Source *source = path ? source_read(&system->arena, path, word->span, diags) : NULL;
  if (!source)
    return false;
  ARENA_PUSH(&system->arena, system->files, path);
  request->mode = PARSE_PROGRAM;
  request->text = source_whole(source);
  return true;
}

static void read_value(System *system, const Directive *line, Parameter *parameter, Diags *diags) {
  Symbols symbols = {0};
  ParseRequest request = {
      .mode = PARSE_QUERY, .sort = parameter->sort, .arena = &system->arena, .symbols = &symbols};
  Parsed parsed = {0};
  if (find_text(system, line, &request, diags))
    parsed = parser_parse(system->parser, &request, diags);
  if (!parsed.term)
    return;
  Normaliser normaliser = {.system = system, .arena = &system->arena};
  Normal normal = parsed.plain ? (Normal){parsed.term, true} : normalise(&normaliser, parsed.term);
  Term *values = ARENA_ARRAY(&system->arena, Term, symbols.symbols.count + 1);
  for (size_t i = 0; i < symbols.symbols.count; i++) {
    const Symbol *symbol = &symbols.symbols.items[i];
    const Parameter *earlier =
        symbol->kind == SYMBOL_PARAMETER ? parameters_find(system, symbol->text + 1) : NULL;
    values[i] = earlier ? earlier->value : 0;
    if (!values[i]) {
      diag_error(diags, symbol->span, "`%s` has no value here", symbol->text);
      return;
    }
  }
  if (normal.plain)
    parameter->value = term_instantiate(&system->arena, normal.term, values);
  else
    diag_error(diags, line->span, "the value of `$%s` has a function in it, or repeats a key",
               parameter->name);
}

static Term empty_value(System *system, const Shape *shape) {
  if (shape->kind == SHAPE_WRAPPER) {
    Term inner = empty_value(system, shape->item);
    return inner ? TERM_MAKE(&system->arena, shape->wrapper, inner) : 0;
  }
  return shape_is_tree(shape)       ? term_empty()
         : shape_has_entries(shape) ? spine_empty(system, &system->arena, shape)
                                    : 0;
}

static bool is_overridden(const System *system, const Directive *line) {
  for (const Directive *later = line + 1;
       later < system->directives.items + system->directives.count; later++)
    if (directive_is(later, "parameter") && later->words.count &&
        strcmp(parameter_name(later), parameter_name(line)) == 0)
      return true;
  return false;
}

void parameters_define(System *system, Diags *diags) {
  for (size_t i = 0; i < system->directives.count; i++) {
    const Directive *line = &system->directives.items[i];
    Parameter *parameter =
        directive_is(line, "parameter") && line->words.count > 1 && !is_overridden(system, line)
            ? parameters_find(system, parameter_name(line))
            : NULL;
    if (parameter)
      read_value(system, line, parameter, diags);
  }
  for (size_t i = 0; i < system->meanings->parameters.count; i++) {
    Parameter *parameter = &system->meanings->parameters.items[i];
    if (!parameter->value)
      parameter->value = empty_value(system, shape_of_sort(system, parameter->sort));
  }
}

/* derive|run `FORMULA` [and `FORMULA`]… */
bool parameters_read_query(const System *system, const Directive *line, Arena *arena,
                           Symbols *symbols, Parseds *formulas, Diags *diags) {
  for (size_t i = 0;; i += 2) {
    const Word *phrase = directive_expect(line, i, WORD_PHRASE, "a formula in backquotes", diags);
    if (!phrase)
      return false;
    ParseRequest request = {.mode = PARSE_QUERY,
                            .sort = system->signature->formula,
                            .text = phrase->span,
                            .arena = arena,
                            .symbols = symbols};
    Parsed formula = parser_parse(system->parser, &request, diags);
    if (!formula.term)
      return false;
    ARENA_PUSH(arena, *formulas, formula);
    if (!directive_word_is(line, i + 1, "and"))
      return directive_ends(line, i + 1, diags);
  }
}
