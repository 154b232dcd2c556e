/* From the text of a claim to its rule's name and its formula, with collections built and functions
 * applied, as the search would have them. */
#include "checker/system/lower/lower.h"
#include "semantics/verify/read_text.h"

#include <ctype.h>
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

static Parsed parse(Reading *reading, Span text, SortId sort, Diags *diags) {
  Claims *claims = reading->reader->claims;
  ParseRequest request = {.mode = PARSE_QUERY,
                          .sort = sort,
                          .text = text,
                          .arena = &claims->arena,
                          .symbols = &reading->symbols};
  return parser_parse(claims->system->parser, &request, diags);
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
      value = parse(reading, definition->text, symbol.sort, reader->diags);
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

static bool strip(Span *span, const char *before, const char *after) {
  size_t head = strlen(before), tail = strlen(after);
  if (span->end - span->start < head + tail || memcmp(span_start(*span), before, head) != 0 ||
      memcmp(span->source->text + span->end - tail, after, tail) != 0)
    return false;
  *span = span_strip((Span){span->source, span->start + head, span->end - tail});
  return true;
}

/* What a renderer says of a leaf. It names no rule, and is not believed. */
static bool is_remark(Span label) {
  return span_spells(label, "discharged") || span_spells(label, "fails") ||
         span_spells(label, "not checked");
}

static Span bare_label(Span label) {
  label = span_strip(label);
  if (!strip(&label, "::", "") && !strip(&label, "by ", "") && !strip(&label, "[", "]"))
    strip(&label, "(", ")");
  if (!strip(&label, "", "(repaired)"))
    strip(&label, "", "(reconstructed)");
  return label;
}

void read_label(TextReader *reader, Claim *claim, Span label) {
  label = bare_label(label);
  if (label.start == label.end || is_remark(label))
    return;
  claim->rule = span_text(&reader->claims->arena, label);
  claim->rule_span = label;
}

/* A way to divide a line. The label may be empty. */
typedef struct Division {
  Span formula, label;
} Division;

static bool names_something(const TextReader *reader, Span label) {
  label = bare_label(label);
  return is_remark(label) ||
         claims_find_rule(reader->claims->system, span_text(&reader->claims->arena, label));
}

/* `[NAME] formula` */
static bool divide_before(Span line, Division *division) {
  const char *text = span_start(line), *close = memchr(text, ']', line.end - line.start);
  if (*text != '[' || !close || !isspace((unsigned char)close[1]))
    return false;
  uint32_t end = line.start + (uint32_t)(close + 1 - text);
  *division =
      (Division){span_strip((Span){line.source, end, line.end}), {line.source, line.start, end}};
  Span name = bare_label(division->label);
  return is_remark(name) || !memchr(span_start(name), ' ', name.end - name.start);
}

/* `formula by NAME`, `formula :: NAME`, `formula [NAME]` or `formula (NAME)` */
static bool divide_after(Span line, Division *division) {
  Span rest = line;
  if (!strip(&rest, "", " (not checked)")) {
    const char *space = memrchr(span_start(line), ' ', line.end - line.start);
    if (!space)
      return false;
    rest.end = (uint32_t)(space - line.source->text);
    rest = span_strip(rest);
    if (!strip(&rest, "", " by") && !strip(&rest, "", " ::") && !strchr("[(", space[1]))
      return false;
  }
  *division = (Division){rest, {line.source, rest.end, line.end}};
  return true;
}

/* Object syntax may look like a label, so each way to divide the line is tried, the likeliest
 * first. `blamed` is the one whose mistake is reported if none parses. */
static size_t divide(const TextReader *reader, Span line, Division ways[3], size_t *blamed) {
  Division before, after, whole = {line, {line.source, line.end, line.end}};
  size_t count = 0;
  bool prefixed = divide_before(line, &before);
  bool known = prefixed && names_something(reader, before.label);
  *blamed = 0;
  ways[count++] = known ? before : whole;
  if (prefixed)
    ways[count++] = known ? whole : before;
  if (divide_after(line, &after)) {
    *blamed = !known && names_something(reader, after.label) ? count : 0;
    if (*blamed || strchr("b:", *span_start(span_strip(after.label))))
      ways[count++] = after;
  }
  return count;
}

void read_formula(TextReader *reader, Claim *claim) {
  Division ways[3];
  size_t blamed, count = divide(reader, claim->span, ways, &blamed);
  SortId formula = reader->claims->system->signature->formula;
  for (size_t i = 0; i < count; i++) {
    Diags ignored = {0};
    Reading reading = {.reader = reader, .span = ways[i].formula};
    reading.parsed = parse(&reading, reading.span, formula, &ignored);
    diags_free(&ignored);
    if (!reading.parsed.term)
      continue;
    claim->span = reading.span;
    read_label(reader, claim, ways[i].label);
    if (expand(&reading))
      evaluate(&reading, claim);
    return;
  }
  parse(&(Reading){.reader = reader}, ways[blamed].formula, formula, reader->diags);
}

void read_parameter(TextReader *reader, const Definition *definition) {
  size_t number, errors = reader->diags->errors;
  SortId sort;
  if (!claims_find_parameter(reader->claims, definition->name + 1, &number, &sort))
    return;
  Reading reading = {.reader = reader, .span = definition->text};
  reading.parsed = parse(&reading, definition->text, sort, reader->diags);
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
