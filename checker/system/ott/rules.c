/* Rules: from lines to parsed phrases, counted as Ott counts them. */
#include "checker/system/ott/scan.h"

#include <string.h>

/* premise ::= (formula | {{ prover code }}) [[[:NAME]]] */
static Phrase make_premise(Arena *arena, Span line) {
  Phrase phrase = {.span = line};
  const char *text = line.source->text;
  if (span_ends_with(line, "]]")) {
    Span name = {line.source, line.end - 2, line.end - 2};
    while (name.start > line.start && scan_is_name_character(text[name.start - 1]))
      name.start--;
    Span before = {line.source, line.start, name.start};
    if (name.start < name.end && span_ends_with(before, "[[:")) {
      before.end -= 3;
      phrase = (Phrase){.span = span_trim(before), .name = span_text(arena, name)};
    }
  }
  phrase.embedded = span_starts_with(phrase.span, "{{") && span_ends_with(phrase.span, "}}");
  return phrase;
}

static void add_rule(System *system, Judgement *judgement, const DraftRule *draft) {
  Rule *rule = ARENA_NEW(&system->arena, Rule);
  *rule = (Rule){.index = system->rules.count,
                 .name = draft->name,
                 .judgement = judgement,
                 .conclusion = {.span = draft->conclusion},
                 .homs = draft->homs,
                 .span = draft->span,
                 .bad = draft->malformed,
                 .repaired = draft->origin.repair};
  for (size_t i = 0; i < draft->premises.count; i++)
    ARENA_PUSH(&system->arena, rule->premises,
               make_premise(&system->arena, draft->premises.items[i]));
  ARENA_PUSH(&system->arena, system->rules, rule);
  ARENA_PUSH(&system->arena, judgement->rules, rule);
}

void ott_build_rules(const Draft *draft, System *system) {
  for (size_t i = 0; i < draft->defns.count; i++) {
    const DraftDefn *defn = draft->defns.items[i];
    for (size_t j = 0; j < defn->rules.count; j++)
      if (!defn->rules.items[j]->dropped)
        add_rule(system, defn->built, defn->rules.items[j]);
  }
}

static bool is_terminal(const Signature *signature, Span text) {
  const Sort *terminals = signature_sort(signature, signature->terminals);
  for (size_t i = 0; i < terminals->productions.count; i++) {
    const Production *production = terminals->productions.items[i];
    const char *terminal = production->elements.count ? production->elements.items[0].text : "";
    if (strlen(terminal) == text.end - text.start && span_starts_with(text, terminal))
      return true;
  }
  return false;
}

/* Prover code is good if each [[ term ]] in it parses. The terms themselves are not kept. */
static bool check_embedded(const System *system, ParseRequest request, Diags *diags) {
  const Source *source = request.text.source;
  const char *at = source->text + request.text.start, *end = source->text + request.text.end;
  Symbols symbols = {0};
  request.symbols = &symbols;
  request.sort = 0;
  for (const char *close; (at = memmem(at, (size_t)(end - at), "[[", 2)); at = close + 2) {
    while (at[2] == '[')
      at++;
    close = memmem(at, (size_t)(end - at), "]]", 2);
    if (!close)
      break;
    request.text = span_trim(
        (Span){source, (uint32_t)(at + 2 - source->text), (uint32_t)(close - source->text)});
    if (!is_terminal(system->signature, request.text) &&
        !parser_parse(system->parser, &request, diags).term)
      return false;
  }
  return true;
}

static void count_clause(System *system, Rule *rule, bool good) {
  *(good ? &system->good_clauses : &system->bad_clauses) += 1;
  rule->bad |= !good;
}

static void parse_phrases(System *system, Rule *rule, Diags *diags) {
  ParseRequest request = {.mode = PARSE_RULE,
                          .sort = system->signature->formula,
                          .arena = &system->arena,
                          .symbols = &rule->symbols,
                          .context = arena_printf(&system->arena, "rule %s", rule->name)};
  for (size_t i = 0; i < rule->premises.count; i++) {
    Phrase *premise = &rule->premises.items[i];
    request.text = premise->span;
    if (!premise->embedded)
      premise->term = parser_parse(system->parser, &request, diags).term;
    count_clause(system, rule,
                 premise->embedded ? check_embedded(system, request, diags) : premise->term != 0);
  }
  request.text = rule->conclusion.span;
  request.sort = system->signature->judgement;
  request.production = rule->judgement->form->id;
  rule->conclusion.term = parser_parse(system->parser, &request, diags).term;
  count_clause(system, rule, rule->conclusion.term != 0);
}

void ott_parse_rules(System *system, Diags *diags) {
  for (size_t i = 0; i < system->rules.count; i++) {
    Rule *rule = system->rules.items[i];
    if (rule->bad || system_gave_up(diags))
      count_clause(system, rule, false);
    else
      parse_phrases(system, rule, diags);
    *(rule->bad ? &system->bad_rules : &system->good_rules) += 1;
    rule->judgement->incomplete |= rule->bad;
  }
}
