#include "checker/system/query.h"

#include "checker/system/directive.h"
#include "checker/system/lower/stages.h"

#include <stdlib.h>
#include <string.h>

/* What it takes to parse the user's text again, this time with places. */
typedef struct Origin {
  System *system;
  ParseRequest request;
  Term term;
  WordMap rebuilt; /* the node as it was parsed, for each that lowering made anew */
  WordMap spans;   /* 1 + the index in Query.places */
  bool located;
} Origin;

size_t query_parameter_count(const System *system) {
  return system->meanings->parameters.count;
}

const char *query_parameter_name(const System *system, size_t number) {
  return system->meanings->parameters.items[number].name;
}

SortId query_parameter_sort(const System *system, size_t number) {
  return system->meanings->parameters.items[number].sort;
}

Term query_parameter_default(const System *system, size_t number) {
  return system->meanings->parameters.items[number].value;
}

static size_t parameter_number(const System *system, const char *name) {
  size_t number = 0;
  while (number < query_parameter_count(system) &&
         strcmp(query_parameter_name(system, number), name) != 0)
    number++;
  return number;
}

static Query *query_new(System *system, Span text) {
  Query *query = memory_alloc(1, sizeof *query);
  query->span = text;
  query->origin = ARENA_NEW(&query->arena, Origin);
  query->origin->system = system;
  query->parameter_count = query_parameter_count(system);
  query->parameters = ARENA_ARRAY(&query->arena, Term, query->parameter_count + 1);
  for (size_t i = 0; i < query->parameter_count; i++)
    query->parameters[i] = query_parameter_default(system, i);
  return query;
}

void query_free(Query *query) {
  if (!query)
    return;
  wordmap_free(&query->origin->rebuilt);
  wordmap_free(&query->origin->spans);
  VEC_FREE(query->places);
  arena_free(&query->arena);
  free(query);
}

static Parsed parse_text(Query *query, ParseMode mode, SortId sort, Symbols *symbols,
                         Diags *diags) {
  Origin *origin = query->origin;
  origin->request = (ParseRequest){
      .mode = mode, .sort = sort, .text = query->span, .arena = &query->arena, .symbols = symbols};
  Parsed parsed = parser_parse(origin->system->parser, &origin->request, diags);
  origin->term = parsed.term;
  return parsed;
}

/* What a query is made of. */
typedef struct Parts {
  Parseds formulas;
  Symbols symbols;
  Term *phrases; /* by parameter: a part of the program that has functions in it, or 0 */
} Parts;

/* A parameter is fetched as a value if it is one of its place's sort. Otherwise it goes into the
 * formulas, to be lowered with them. */
static bool place_parameters(Query *query, Parts *parts, Diags *diags) {
  System *system = query->origin->system;
  size_t count = parts->symbols.symbols.count;
  Term *values = ARENA_ARRAY(&query->arena, Term, count + 1);
  bool any = false;
  for (size_t i = 0; i < count; i++) {
    Symbol *symbol = &parts->symbols.symbols.items[i];
    if (symbol->kind != SYMBOL_PARAMETER)
      continue;
    size_t number = parameter_number(system, symbol->text + 1);
    Term phrase = parts->phrases && number < query->parameter_count ? parts->phrases[number] : 0;
    if (number == query->parameter_count || (!query->parameters[number] && !phrase)) {
      diag_error(diags, symbol->span,
                 number == query->parameter_count
                     ? "there is no parameter `%s`"
                     : "`%s` has no value: no program gives it one, and no `parameter` line",
                 symbol->text);
      return false;
    }
    const Shape *shape = shape_of_sort(system, query_parameter_sort(system, number));
    if (!phrase && !shape_fits(system->signature, shape, shape_of_sort(system, symbol->sort)))
      phrase = stock_quote(&query->arena, (Value){query->parameters[number], shape});
    values[i] = phrase;
    any |= phrase != 0;
  }
  for (size_t i = 0; any && i < parts->formulas.count; i++) {
    Parsed *formula = &parts->formulas.items[i];
    formula->term = term_instantiate(&query->arena, formula->term, values);
    formula->plain = false;
  }
  return true;
}

static Query *finish(Query *query, Parts *parts, Diags *diags) {
  Origin *origin = query->origin;
  size_t count = parts->formulas.count;
  Term *calls = ARENA_ARRAY(&query->arena, Term, count + 1);
  if (count && place_parameters(query, parts, diags))
    query->clause = formulas_lower(origin->system, &query->arena, parts->formulas.items, count,
                                   &parts->symbols, calls, &origin->rebuilt, query->span, diags);
  if (!query->clause) {
    query_free(query);
    return NULL;
  }
  query->goal = calls[count - 1];
  for (size_t i = 0; i < parts->symbols.symbols.count; i++) {
    const Symbol *symbol = &parts->symbols.symbols.items[i];
    if (symbol->kind == SYMBOL_UNKNOWN)
      ARENA_PUSH(&query->arena, query->unknowns,
                 (Unknown){symbol->text, symbol->sort, i, symbol->list});
  }
  /* A parameter without a value is a term that no rule's pattern matches. */
  for (size_t i = 0; i < query->parameter_count; i++)
    if (!query->parameters[i])
      query->parameters[i] = term_make(&query->arena, CTOR_TUPLE, 0, NULL);
  return query;
}

/* The pattern is a rule's phrase, so it is shallow and keeps its parentheses and sugar. */
static bool match_program(const Signature *signature, Arena *arena, Term pattern, Term t,
                          Term *values) {
  while (term_ctor(pattern) >= CTOR_FIRST_PRODUCTION) {
    const Production *production = signature_production(signature, term_ctor(pattern));
    if (production->role != ROLE_IDENTITY && production->role != ROLE_SUGAR)
      break;
    pattern = production->role == ROLE_IDENTITY
                  ? term_arg(pattern, 0)
                  : term_instantiate(arena, production->expansion, term_node(pattern)->args);
  }
  if (term_is_meta(pattern)) {
    values[term_meta_index(pattern)] = t;
    return true;
  }
  if (!term_arity(pattern) || term_ctor(pattern) != term_ctor(t))
    return term_identical(pattern, t);
  for (size_t i = 0; i < term_arity(pattern); i++)
    if (!match_program(signature, arena, term_arg(pattern, i), term_arg(t, i), values))
      return false;
  return true;
}

static void set_parameter(Query *query, Parts *parts, const char *name, Term t, bool plain) {
  Origin *origin = query->origin;
  size_t number = parameter_number(origin->system, name);
  Normaliser normaliser = {
      .system = origin->system, .arena = &query->arena, .rebuilt = &origin->rebuilt};
  Normal normal = plain ? (Normal){t, true} : normalise(&normaliser, t);
  query->parameters[number] = normal.plain ? normal.term : t;
  parts->phrases[number] = normal.plain ? 0 : t;
}

static bool try_form(Query *query, Parts *parts, const ProgramForm *form, const Parsed *program) {
  System *system = query->origin->system;
  size_t count = form->symbols.symbols.count;
  Term *values = ARENA_ARRAY(&query->arena, Term, count + 1);
  if (form->pattern &&
      !match_program(system->signature, &query->arena, form->pattern, program->term, values))
    return false;
  set_parameter(query, parts, "program", program->term, program->plain);
  for (size_t i = 0; i < count; i++)
    if (values[i])
      set_parameter(query, parts, form->symbols.symbols.items[i].text, values[i], program->plain);
  return true;
}

/* A query about a whole program gives the parameters the values that the program would. */
static void find_program(Query *query, Parts *parts, const Parsed *formula) {
  const System *system = query->origin->system;
  const Meanings *meanings = system->meanings;
  const Production *form = signature_production(system->signature, term_ctor(formula->term));
  for (size_t i = 0; form && form->judgement && i < meanings->programs.count; i++) {
    for (size_t arg = 0; arg < form->arity; arg++) {
      Parsed program = {.term = term_arg(formula->term, arg), .plain = formula->plain};
      if (meanings->programs.items[i].pattern && term_is_ground(program.term) &&
          production_argument(form, arg)->sort == meanings->programs.items[i].sort &&
          try_form(query, parts, &meanings->programs.items[i], &program))
        return;
    }
  }
}

Query *query_parse(System *system, Span text, Diags *diags) {
  Query *query = query_new(system, text);
  Parts parts = {.phrases = ARENA_ARRAY(&query->arena, Term, query->parameter_count + 1)};
  Parsed formula =
      parse_text(query, PARSE_QUERY, system->signature->formula, &parts.symbols, diags);
  if (formula.term) {
    ARENA_PUSH(&query->arena, parts.formulas, formula);
    find_program(query, &parts, &formula);
  }
  return finish(query, &parts, diags);
}

/* If no line fits, the complaint is that of the first. */
static bool read_program(Query *query, Parts *parts, Diags *diags) {
  const Meanings *meanings = query->origin->system->meanings;
  Parsed program = {0};
  parts->phrases = ARENA_ARRAY(&query->arena, Term, query->parameter_count + 1);
  for (size_t i = 0; i < meanings->programs.count; i++) {
    const ProgramForm *form = &meanings->programs.items[i];
    Diags ignored = {0};
    if (i == 0 || form->sort != form[-1].sort)
      program = parse_text(query, PARSE_PROGRAM, form->sort, NULL,
                           meanings->programs.count == 1 ? diags : &ignored);
    diags_free(&ignored);
    if (program.term && try_form(query, parts, form, &program))
      return true;
  }
  const ProgramForm *first = meanings->programs.items;
  if (meanings->programs.count > 1)
    program = parse_text(query, PARSE_PROGRAM, first->sort, NULL, diags);
  if (program.term) {
    diag_error(diags, (Span){query->span.source, query->span.start, query->span.start},
               "this program does not have the form that the system asks for");
    diag_note(diags, first->span, "the form");
  }
  return false;
}

static void report_undeclared(const System *system, const char *command, Span text, Diags *diags) {
  diag_error(diags, (Span){0},
             "%s does not say what `%s` asks of a program; use `-f %s` if the file is a query",
             system->name, command, text.source->path);
  diag_note(diags, (Span){0},
            "to run programs, add lines like these to a .hence file:\n  program t\n  %s",
            strcmp(command, "run") == 0 ? "run `$program --> ?result`"
                                        : "derive `empty |- $program : ?T`");
}

Query *query_from_program(System *system, const char *command, Span text, Diags *diags) {
  const Directive *line = directive_last(system, command);
  if (!line || !system->meanings->programs.count) {
    report_undeclared(system, command, text, diags);
    return NULL;
  }
  Query *query = query_new(system, text);
  Parts parts = {0};
  if (!parameters_read_query(system, line, &query->arena, &parts.symbols, &parts.formulas, diags) ||
      !read_program(query, &parts, diags))
    parts.formulas.count = 0;
  return finish(query, &parts, diags);
}

/* The second parse gives other nodes, in the same shape. */
static void locate_all(Query *query) {
  Origin *origin = query->origin;
  Arena scratch = {0};
  Symbols symbols = {0};
  Places places = {0};
  Diags ignored = {0};
  WordMap indices = {0};
  ParseRequest request = origin->request;
  request.arena = &scratch;
  request.symbols = &symbols;
  request.places = &places;
  Terms work = {0};
  VEC_PUSH(work, origin->term);
  VEC_PUSH(work, parser_parse(origin->system->parser, &request, &ignored).term);
  for (size_t i = 0; i < places.count; i++)
    wordmap_put(&indices, places.items[i].node, i + 1);
  while (work.count) {
    Term copy = VEC_POP(work), node = VEC_POP(work);
    size_t index = copy && term_is_node(copy) ? wordmap_get(&indices, copy) : 0;
    if (!copy || !term_is_node(node) || wordmap_get(&origin->spans, node))
      continue;
    if (index) {
      VEC_PUSH(query->places, (Place){node, places.items[index - 1].span});
      wordmap_put(&origin->spans, node, query->places.count);
    }
    for (size_t i = 0; i < term_arity(node) && i < term_arity(copy); i++) {
      VEC_PUSH(work, term_arg(node, i));
      VEC_PUSH(work, term_arg(copy, i));
    }
  }
  VEC_FREE(work);
  VEC_FREE(places);
  wordmap_free(&indices);
  diags_free(&ignored);
  arena_free(&scratch);
}

Span query_locate(Query *query, Term node) {
  Origin *origin = query->origin;
  if (!origin->located)
    locate_all(query);
  origin->located = true;
  if (!node)
    return (Span){0};
  Term parsed = wordmap_get(&origin->rebuilt, node);
  size_t index = wordmap_get(&origin->spans, parsed ? parsed : node);
  return index ? query->places.items[index - 1].span : (Span){0};
}
