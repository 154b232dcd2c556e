/* Reading `means`, `define` and `sugar` lines, and Ott's `funs`, into equations. */
#include "checker/system/directive.h"
#include "checker/system/lower/interpret.h"
#include "checker/system/lower/stages.h"

#include <string.h>

struct Definition {
  Equation equation;
  Production *production;
  const Directive *line; /* NULL for a `fun` */
  Span rest;             /* what follows the phrase; the right side of a `fun` */
};

static Term parse_left(System *system, Definition *definition, Span text, const Production *named,
                       Diags *diags) {
  ParseRequest request = {.mode = PARSE_RULE,
                          .sort = named ? named->sort : 0,
                          .production = named ? named->id : 0,
                          .text = text,
                          .arena = &system->arena,
                          .symbols = &definition->equation.symbols};
  if (named && named->role == ROLE_JUDGEMENT)
    request.sort = system->signature->judgement;
  Term left = parser_parse(system->parser, &request, diags).term;
  /* Productions that only lead from one sort to another are not what is being defined. */
  while (left && !named && term_ctor(left) >= CTOR_FIRST_PRODUCTION) {
    const Production *top = signature_production(system->signature, term_ctor(left));
    if (top->elements.count != 1 || top->elements.items[0].kind != ELEMENT_SORT ||
        term_ctor(term_arg(left, 0)) < CTOR_FIRST_PRODUCTION)
      break;
    left = term_arg(left, 0);
  }
  return left;
}

static bool claim(System *system, Definition *definition, Span phrase, Diags *diags) {
  Term left = definition->equation.left;
  if (term_ctor(left) < CTOR_FIRST_PRODUCTION) {
    diag_error(diags, phrase, "this is no production, so there is nothing to define");
    return false;
  }
  Production *production = signature_production(system->signature, term_ctor(left));
  if (production->role == ROLE_JUDGEMENT && production->judgement->rules.count) {
    diag_error(diags, phrase, "`%s` has rules, which are its meaning", production->name);
    return false;
  }
  if (production->arity >= JUDGEMENT_MAX_ARITY) {
    diag_error(diags, phrase, "a defined production has fewer than %d arguments",
               JUDGEMENT_MAX_ARITY);
    return false;
  }
  if (production->role != ROLE_JUDGEMENT)
    production->role = ROLE_FUNCTION;
  Meaning *meaning = meaning_of(system, production->id);
  meaning->declared = true;
  meaning->assumed = NULL;
  definition->production = production;
  return true;
}

static Span rest_after(const Directive *line, const Word *word) {
  Span rest = {line->span.source, word->span.end + 1, line->span.end};
  const char *text = rest.source->text;
  if (word->span.start >= 2 && text[word->span.start - 2] == '`' && text[rest.start] == '`')
    rest.start++;
  if (word->kind == WORD_STRING && text[word->span.end] != '"')
    rest.start += strlen("”") - 1;
  return rest;
}

static ExpressionReader reader_for(System *system, Span text) {
  return (ExpressionReader){.arena = &system->arena,
                            .text = text.source->text + text.start,
                            .length = text.end - text.start,
                            .origin = text};
}

static void report_syntax(ExpressionReader *reader, const char *expected, Diags *diags) {
  diag_error(diags, expression_place(reader), "expected %s",
             reader->expected ? reader->expected : expected);
}

/* means "NAME" (WORD, …) = EXPRESSION    means "PREMISE" = EXPRESSION */
static void read_macro(System *system, const Directive *line, Diags *diags) {
  ExpressionReader reader = reader_for(system, rest_after(line, &line->words.items[0]));
  Macro macro = {.text = line->words.items[0].text};
  if (expression_accept(&reader, "(")) {
    Expression *parameters = ARENA_NEW(&system->arena, Expression);
    while (!expression_accept(&reader, ")")) {
      Expression *word = expression_read_operand(&reader);
      if (!word || word->kind != EXPRESSION_CALL || parameters->operands.count == STOCK_MANY) {
        report_syntax(&reader, "a name for each argument", diags);
        return;
      }
      ARENA_PUSH(&system->arena, parameters->operands, word);
      expression_accept(&reader, ",");
    }
    macro.parameters = parameters;
  }
  macro.body = expression_accept(&reader, "=") ? expression_read(&reader) : NULL;
  if (macro.body && expression_at_end(&reader))
    ARENA_PUSH(&system->arena, system->meanings->macros, macro);
  else
    report_syntax(&reader, macro.body ? "the end of the line" : "`=`", diags);
}

static bool is_plain_meaning(const Directive *line) {
  size_t count = line->words.count;
  return count >= 3 && directive_word_is(line, count - 2, "=") &&
         (directive_word_is(line, count - 1, "identity") ||
          directive_word_is(line, count - 1, "constructor"));
}

/* A phrase that has no one reading may yet be a production exactly as the grammar writes it. */
static Term parse_unnamed(System *system, Definition *definition, const Word *phrase,
                          Diags *diags) {
  Diags first = {0};
  Term left = parse_left(system, definition, phrase->span, NULL, &first);
  if (first.list.count) {
    definition->equation.symbols = (Symbols){0};
    const Production *written = directive_production(system, phrase, 0, &first);
    left = parse_left(system, definition, phrase->span, written, diags);
  }
  diags_free(&first);
  return left;
}

/* KEYWORD [PROD] `PHRASE` … */
static Definition *begin_line(System *system, const Directive *line, Diags *diags) {
  bool has_name = line->words.count && line->words.items[0].kind == WORD_BARE;
  const Word *phrase =
      directive_expect(line, has_name, WORD_PHRASE, "a phrase in backquotes", diags);
  if (!phrase)
    return NULL;
  const Production *named =
      has_name ? directive_production(system, line->words.items, 0, diags) : NULL;
  if (has_name && !named)
    return NULL;
  Definition *definition = ARENA_NEW(&system->arena, Definition);
  *definition = (Definition){.line = line, .rest = rest_after(line, phrase)};
  definition->equation =
      (Equation){.span = line->span, .depth = line->depth, .sugar = directive_is(line, "sugar")};
  definition->equation.left = named ? parse_left(system, definition, phrase->span, named, diags)
                                    : parse_unnamed(system, definition, phrase, diags);
  return definition->equation.left && claim(system, definition, phrase->span, diags) ? definition
                                                                                     : NULL;
}

/* Ott does not stop at a bad clause of a `fun`, so the function just has no meaning. */
static Definition *begin_fun(System *system, const FunClause *clause, Diags *diags) {
  Definition *definition = ARENA_NEW(&system->arena, Definition);
  Diags errors = {0};
  *definition = (Definition){.rest = clause->right, .production = clause->function};
  definition->equation = (Equation){.span = clause->left, .depth = SYSTEM_MAX_EXTENDS + 1};
  definition->equation.left =
      parse_left(system, definition, clause->left, clause->function, &errors);
  diags_free(&errors);
  clause->function->role = ROLE_FUNCTION;
  meaning_of(system, clause->function->id)->declared = true;
  if (definition->equation.left && !claim(system, definition, clause->left, diags))
    return NULL;
  return definition;
}

Definitions definitions_begin(System *system, Diags *diags) {
  Definitions definitions = {0};
  for (size_t i = 0; i < system->functions.count + system->directives.count; i++) {
    const Directive *line =
        i < system->functions.count ? NULL : &system->directives.items[i - system->functions.count];
    Definition *definition = NULL;
    if (!line)
      definition = begin_fun(system, &system->functions.items[i], diags);
    else if (directive_is(line, "means") && line->words.count &&
             line->words.items[0].kind == WORD_STRING)
      read_macro(system, line, diags);
    else if (directive_is(line, "means")
                 ? !is_plain_meaning(line)
                 : directive_is(line, "define") || directive_is(line, "sugar"))
      definition = begin_line(system, line, diags);
    if (definition)
      ARENA_PUSH(&system->arena, definitions, definition);
  }
  roles_share(system);
  return definitions;
}

/* A word that is no metavariable may carry a value between two parts; used once, it is a slip. */
static bool check_words(const Interpreter *interpreter, Diags *diags) {
  const Terms *uses = &interpreter->unsorted;
  for (size_t i = 0; i < uses->count; i++) {
    size_t count = 0;
    for (size_t k = 0; k < uses->count; k++)
      count += uses->items[k] == uses->items[i];
    const Symbol *symbol = &interpreter->symbols->symbols.items[term_meta_index(uses->items[i])];
    if (count == 1) {
      diag_error(diags, symbol->span,
                 "`%s` is no metavariable; a phrase of the system stands in backquotes",
                 symbol->text);
      return false;
    }
  }
  return true;
}

/* … [= EXPRESSION] [if|when EXPRESSION] */
static bool read_rest(Interpreter *interpreter, Definition *definition, Diags *diags) {
  System *system = interpreter->system;
  Equation *equation = &definition->equation;
  bool formula = production_is_formula(system->signature, definition->production);
  ExpressionReader reader = reader_for(system, definition->rest);
  const Expression *right = expression_accept(&reader, "=") ? expression_read(&reader) : NULL;
  bool guarded = !reader.expected && (right || formula) &&
                 (expression_accept(&reader, "when") || expression_accept(&reader, "if"));
  const Expression *condition = guarded ? expression_read(&reader) : NULL;
  if (reader.expected || !expression_at_end(&reader) || (!right && !formula)) {
    report_syntax(&reader,
                  condition ? "the end of the line"
                  : right   ? "`when` or the end of the line"
                  : formula ? "`=` or `if`"
                            : "`=`",
                  diags);
    return false;
  }
  SortId sort = formula ? system->signature->formula : definition->production->sort;
  Term value = right ? interpret(interpreter, right, sort) : 0;
  Term guard = condition ? interpret(interpreter, condition, system->signature->formula) : 0;
  value = interpret_finish(interpreter, value);
  guard = right && !value ? 0 : interpret_finish(interpreter, guard);
  if ((right && !value) || (condition && !guard))
    return false;
  equation->right = formula ? 0 : value;
  equation->condition = !formula || !value ? guard
                        : guard            ? STOCK_MAKE(&system->arena, STOCK_AND, guard, value)
                                           : value;
  return check_words(interpreter, diags);
}

static void add_equation(System *system, Definition *definition) {
  Meaning *meaning = meaning_of(system, definition->production->id);
  Equation *equation = &definition->equation;
  bool whole = definition->line && !directive_is(definition->line, "define");
  if (meaning->equations.count && (VEC_LAST(meaning->equations)->depth != equation->depth || whole))
    meaning->equations.count = 0;
  ARENA_PUSH(&system->arena, meaning->equations, equation);
}

void definitions_read(System *system, const Definitions *definitions, Diags *diags) {
  for (size_t i = 0; i < definitions->count; i++) {
    Definition *definition = definitions->items[i];
    Equation *equation = &definition->equation;
    Interpreter interpreter = {
        .system = system, .symbols = &equation->symbols, .diags = definition->line ? diags : NULL};
    Meaning *meaning = meaning_of(system, definition->production->id);
    if (definition->line) {
      ARENA_PUSH(&system->arena, interpreter.phrases, equation->left);
      meaning->kind = MEANING_NONE;
      if (read_rest(&interpreter, definition, diags))
        add_equation(system, definition);
      continue;
    }
    if (equation->left)
      equation->right =
          interpret_phrase(&interpreter, definition->rest, definition->production->sort);
    if (equation->right) {
      add_equation(system, definition);
    } else {
      diag_warning(diags, equation->span,
                   "this clause of `%s` does not parse, so the function has no meaning",
                   definition->production->name);
      meaning->kind = MEANING_MISSING;
    }
  }
}
