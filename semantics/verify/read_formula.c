/* From the text of a claim to its formula, with collections built and functions applied,
 * as the search would have them. */
#include "checker/system/lower/lower.h"
#include "semantics/verify/read_text.h"

#include <string.h>

enum { MOST_NESTING = 32, MOST_ABBREVIATIONS = 1000 };

/* One text, parsed. */
typedef struct Reading {
  TextReader *reader;
  Span span;
  Symbols symbols;
  Parsed parsed;
  VEC(Parsed) equations;
} Reading;

/* `diags` may be NULL. */
static Parsed parse(Reading *reading, Span text, SortId sort, Ctor production, Diags *diags) {
  Claims *claims = reading->reader->claims;
  ParseRequest request = {.mode = PARSE_QUERY,
                          .sort = sort,
                          .production = production,
                          .text = text,
                          .arena = &claims->arena,
                          .symbols = &reading->symbols};
  /* Internal productions may make text ambiguous, so they are allowed only if it needs them. */
  for (int internal = 0; internal < 2; internal++) {
    Diags ignored = {0};
    size_t symbols = reading->symbols.symbols.count;
    request.internal = internal;
    Parsed parsed = parser_parse(claims->system->parser, &request, &ignored);
    diags_free(&ignored);
    if (parsed.term)
      return parsed;
    reading->symbols.symbols.count = symbols;
  }
  request.internal = false;
  return diags ? parser_parse(claims->system->parser, &request, diags) : (Parsed){0};
}

/* The last before `place`, or else the first after it. */
static const Definition *find_definition(const TextReader *reader, const char *name, Span place) {
  const Definition *found = NULL;
  for (size_t i = 0; i < reader->definitions.count; i++) {
    const Definition *definition = &reader->definitions.items[i];
    if (!strcmp(definition->name, name) && (!found || definition->text.end <= place.start))
      found = definition;
  }
  return found;
}

/* Replaces each `$name` that the file defines. Parsing a definition may bring in more. */
static bool expand(Reading *reading) {
  TextReader *reader = reading->reader;
  Terms values = {0};
  size_t expanded = 0;
  bool good = true;
  for (size_t i = 0; good && i < reading->symbols.symbols.count; i++) {
    Symbol symbol = reading->symbols.symbols.items[i];
    const Definition *definition = symbol.kind == SYMBOL_PARAMETER
                                       ? find_definition(reader, symbol.text, reading->span)
                                       : NULL;
    Parsed value = {.plain = symbol.kind != SYMBOL_PARAMETER};
    if (definition) {
      value = parse(reading, definition->text, symbol.sort, 0, reader->diags);
      good = value.term && ++expanded <= MOST_ABBREVIATIONS;
    }
    reading->parsed.plain &= value.plain;
    VEC_PUSH(values, value.term);
  }
  for (size_t round = 0; good && expanded; round++) {
    Term before = reading->parsed.term;
    reading->parsed.term = term_instantiate(&reader->claims->arena, before, values.items);
    Terms leaves = {0};
    term_leaves(reading->parsed.term, &leaves);
    bool more = false;
    for (size_t i = 0; i < leaves.count; i++)
      more |= values.items[term_meta_index(leaves.items[i])] != 0;
    VEC_FREE(leaves);
    if (!more)
      break;
    good = round < expanded;
    if (!good)
      diag_error(reader->diags, reading->span, "an abbreviation here is defined by itself");
  }
  if (expanded > MOST_ABBREVIATIONS)
    diag_error(reader->diags, reading->span, "this uses more than %d abbreviations",
               MOST_ABBREVIATIONS);
  for (size_t i = 0; i < values.count; i++)
    if (values.items[i]) {
      reading->symbols.symbols.items[i].kind = SYMBOL_UNKNOWN;
      reading->symbols.symbols.items[i].text = "abbreviation";
    }
  VEC_FREE(values);
  return good;
}

/* The claims' variable for a symbol that is an unknown, or else 0. */
static Term unknown_for(Reading *reading, size_t index) {
  const Symbol *symbol = &reading->symbols.symbols.items[index];
  return symbol->kind == SYMBOL_UNKNOWN && *symbol->text == '?'
             ? claims_unknown(reading->reader->claims, &reading->reader->unknowns, symbol->text,
                              symbol->sort)
             : 0;
}

static Term with_unknowns(Reading *reading, Term t) {
  Terms values = {0};
  for (size_t i = 0; i < reading->symbols.symbols.count; i++) {
    Term variable = unknown_for(reading, i);
    VEC_PUSH(values, variable);
  }
  t = values.count ? term_instantiate(&reading->reader->claims->arena, t, values.items) : t;
  VEC_FREE(values);
  return t;
}

/* The pattern under the clause's answer; 0 if it has none, or one that depends on the unknowns. */
static Term solve(Reading *reading, const Clause *clause, Term pattern) {
  TextReader *reader = reading->reader;
  Claims *claims = reader->claims;
  if (!reader->search)
    reader->search = search_new(claims->engine, &(SearchOptions){.parameters = claims->parameters});
  search_ask(reader->search, clause, NULL);
  Answer answer;
  if (search_next(reader->search, &answer) != VERDICT_YES)
    return 0;
  for (Term rest = answer.constraints; term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1))
    if (term_ctor(term_arg(rest, 0)) != PRIM_SORT)
      return 0;
  WordMap copies = {0};
  for (size_t i = 0; i < reading->symbols.symbols.count; i++)
    if (term_is_variable(answer.values[i]) && unknown_for(reading, i))
      wordmap_put(&copies, answer.values[i], unknown_for(reading, i));
  Term value =
      term_copy(&claims->arena, term_instantiate(&claims->arena, pattern, answer.values), &copies);
  wordmap_free(&copies);
  search_restart_clock(reader->search);
  return value;
}

static Term evaluate_judgement(Reading *reading, Diags *diags) {
  Claims *claims = reading->reader->claims;
  Term call = 0;
  Clause *clause = lower_formulas(claims->system, &claims->arena, &reading->parsed, 1,
                                  &reading->symbols, &call, diags);
  if (!clause || !call)
    return 0;
  for (size_t i = clause->goals.count; i--;) {
    Goal *goals = clause->goals.items;
    if (goals[i].kind == GOAL_CALL && term_identical(goals[i].term, call)) {
      memmove(goals + i, goals + i + 1, (--clause->goals.count - i) * sizeof *goals);
      break;
    }
  }
  return solve(reading, clause, call);
}

static Term add_equation(Reading *reading, Term t, SortId sort) {
  Claims *claims = reading->reader->claims;
  const Signature *signature = claims->system->signature;
  Term result = term_meta(reading->symbols.symbols.count);
  Symbol symbol = {.kind = SYMBOL_UNKNOWN,
                   .text = "value",
                   .root = signature_sort(signature, sort)->name,
                   .sort = sort,
                   .span = reading->span};
  ARENA_PUSH(&claims->arena, reading->symbols.symbols, symbol);
  ARENA_PUSH(&claims->arena, reading->equations,
             (Parsed){.term = TERM_MAKE(&claims->arena, PRIM_EQUAL, result, t),
                      .sort = signature->formula});
  return result;
}

/* A side condition keeps its own functions, as in a tree; each operand becomes an equation. */
static Term name_operands(Reading *reading, Term t, int depth) {
  Claims *claims = reading->reader->claims;
  const Signature *signature = claims->system->signature;
  const Production *production = signature_production(signature, term_ctor(t));
  if (!term_is_node(t) || term_ctor(t) == CTOR_BIGINT || depth > MOST_NESTING)
    return t;
  if (production && production->role != ROLE_FUNCTION && !production->judgement &&
      production->sort != signature->formula)
    return add_equation(reading, t, production->sort);
  Term *args = ARENA_ARRAY(&claims->arena, Term, term_arity(t) + 1);
  for (size_t i = 0; i < term_arity(t); i++)
    args[i] = name_operands(reading, term_arg(t, i), depth + 1);
  return term_make(&claims->arena, term_ctor(t), term_arity(t), args);
}

static Term solve_equations(Reading *reading, Term pattern, Diags *diags) {
  Claims *claims = reading->reader->claims;
  const Clause *clause = lower_formulas(claims->system, &claims->arena, reading->equations.items,
                                        reading->equations.count, &reading->symbols, NULL, diags);
  return clause ? solve(reading, clause, pattern) : 0;
}

static void evaluate(Reading *reading, Claim *claim) {
  TextReader *reader = reading->reader;
  Term t = reading->parsed.term;
  size_t errors = reader->diags->errors;
  if (reading->parsed.plain)
    claim->formula = with_unknowns(reading, t);
  else if (formula_judgement(reader->claims->system->signature, t))
    claim->formula = evaluate_judgement(reading, reader->diags);
  else {
    Term written = with_unknowns(reading, t), pattern = name_operands(reading, t, 0);
    claim->formula = solve_equations(reading, pattern, reader->diags);
    claim->written = written;
    if (!claim->formula && reader->diags->errors == errors)
      claim->formula = written;
  }
  if (!claim->formula && reader->diags->errors == errors)
    diag_error(reader->diags, reading->span, "a function or collection here has no definite value");
}

/* Judgements on different sorts may be written alike, as `[x |-> y] z` can be, and so may side
 * conditions. The text is then taken as the one that its place calls for. */
static void read_as_expected(Reading *reading, const Claim *claim) {
  Forms expected = expected_forms(reading->reader->claims->system, claim);
  bool settled = false;
  for (size_t i = 0; reading->parsed.term && i < expected.count; i++)
    settled |= expected.items[i]->id == term_ctor(reading->parsed.term);
  for (size_t i = 0; !settled && i < expected.count; i++) {
    const Production *form = expected.items[i];
    Reading other = {.reader = reading->reader, .span = reading->span};
    if (form->sort)
      other.parsed = parse(&other, other.span, form->sort, form->id, NULL);
    settled = other.parsed.term != 0;
    if (settled)
      *reading = other;
  }
  VEC_FREE(expected);
}

/* False if no way to divide the line parses; `likeliest` is then the formula of the first. */
/* As a comment is read, in a grammar that has lists of formulas. */
static bool is_empty_formula(const Signature *signature, Term t) {
  const Production *production = signature_production(signature, term_ctor(t));
  return production && production->elements.count == 1 && term_arity(t) == 1 &&
         term_ctor(term_arg(t, 0)) == CTOR_NIL;
}

static bool read_divided(TextReader *reader, Claim *claim, Span line, Span *likeliest) {
  Division ways[3];
  size_t count = divide_line(reader, line, ways);
  *likeliest = ways[0].formula;
  SortId formula = reader->claims->system->signature->formula;
  for (size_t i = 0; i < count; i++) {
    Reading reading = {.reader = reader, .span = ways[i].formula};
    reading.parsed = parse(&reading, reading.span, formula, 0, NULL);
    Claim labelled = *claim;
    read_label(reader, &labelled, ways[i].label);
    read_as_expected(&reading, &labelled);
    if (!reading.parsed.term)
      continue;
    if (is_empty_formula(reader->claims->system->signature, reading.parsed.term)) {
      diag_error(reader->diags, line, "this line has no judgement");
      return true;
    }
    *claim = labelled;
    claim->span = reading.span;
    if (expand(&reading))
      evaluate(&reading, claim);
    if (claim->formula)
      complete_label(reader->claims->system, claim);
    return true;
  }
  return false;
}

/* `%` may be an operator, so it starts a comment only in a line that does not parse with it. */
void read_formula(TextReader *reader, Claim *claim) {
  Span line = claim->span, likeliest;
  if (read_divided(reader, claim, line, &likeliest))
    return;
  const char *comment = memmem(span_start(line), line.end - line.start, " %", 2);
  line.end = comment ? (uint32_t)(comment - line.source->text) : line.end;
  if (!comment || !read_divided(reader, claim, span_strip(line), &likeliest))
    parse(&(Reading){.reader = reader}, likeliest, reader->claims->system->signature->formula, 0,
          reader->diags);
}

void read_parameter(TextReader *reader, const Definition *definition) {
  size_t number, errors = reader->diags->errors;
  SortId sort;
  if (!claims_find_parameter(reader->claims, definition->name + 1, &number, &sort))
    return;
  Reading reading = {.reader = reader, .span = definition->text};
  reading.parsed = parse(&reading, definition->text, sort, 0, reader->diags);
  if (!reading.parsed.term || !expand(&reading))
    return;
  Term value = reading.parsed.term;
  if (!reading.parsed.plain)
    value = solve_equations(&reading, add_equation(&reading, value, reading.parsed.sort),
                            reader->diags);
  if (value && term_is_ground(value))
    reader->claims->parameters[number] = value;
  else if (reader->diags->errors == errors)
    diag_error(reader->diags, definition->text, "%s must have a definite value", definition->name);
}
