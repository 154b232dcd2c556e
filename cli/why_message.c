/* A system's own words for a failure: its `message` lines. */
#include "cli/why_not.h"

#include "checker/system/directive.h"

#include <stdlib.h>
#include <string.h>

enum { COLUMNS = 80 };

/* The values that `[[name]]` can name in a message. */
typedef struct Scope {
  const Link *link; /* the metavariables of its clause, */
  Term formula;     /* or the elements of this formula's production */
  const Production *production;
} Scope;

static Term value_named(const Scope *scope, const char *name) {
  for (size_t i = 0;
       scope->production && i < scope->production->arity && i < term_arity(scope->formula); i++) {
    const Element *element = production_argument(scope->production, i);
    if (element && element->text && strcmp(element->text, name) == 0)
      return term_arg(scope->formula, i);
  }
  const Clause *clause = scope->link->attempt->clause;
  for (size_t i = 0; !scope->production && i < clause->metas.count; i++)
    if (clause->metas.items[i].text && strcmp(clause->metas.items[i].text, name) == 0)
      return scope->link->values[i];
  return 0;
}

/* The value of a function that equations define, or 0 if it has none; any other term as it is. */
static Term apply(Account *account, const Production *production, Term *args) {
  const System *system = account->system;
  Search *search = account->explanation.asker;
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *relation = system->judgements.items[i];
    if (!relation->function || strcmp(relation->form->name, production->name) != 0)
      continue;
    Answer answer;
    args[production->arity] = 0;
    search_ask(search, search_calling(search, relation), args);
    return search_next(search, &answer) == VERDICT_YES ? answer.values[production->arity] : 0;
  }
  return term_make(&account->explanation.arena, production->id, production->arity, args);
}

/* Recurses on the message's own phrase, whose depth the parser limits. */
static Term evaluate(Account *account, const Scope *scope, const Symbols *symbols, Term phrase) {
  if (term_is_meta(phrase))
    return value_named(scope, symbols->symbols.items[term_meta_index(phrase)].text);
  size_t arity = term_arity(phrase);
  if (!arity)
    return phrase;
  Term args[TERM_MAX_ARITY + 1];
  for (size_t i = 0; i < arity; i++) {
    args[i] = evaluate(account, scope, symbols, term_arg(phrase, i));
    if (!args[i])
      return 0;
  }
  const Production *production =
      signature_production(account->system->signature, term_ctor(phrase));
  if (production && production->role == ROLE_FUNCTION)
    return apply(account, production, args);
  return term_make(&account->explanation.arena, term_ctor(phrase), arity, args);
}

/* NULL if a function in it has no value. */
static const char *phrase_text(Account *account, const Scope *scope, Span span) {
  Symbols symbols = {0};
  Diags ignored = {0};
  ParseRequest request = {
      .mode = PARSE_RULE, .text = span, .arena = &account->explanation.arena, .symbols = &symbols};
  Parsed parsed = parser_parse(account->system->parser, &request, &ignored);
  diags_free(&ignored);
  const char *written = account_written(account, span);
  Term value = value_named(scope, written);
  SortId sort = value && symbols.symbols.count == 1 ? symbols.symbols.items[0].sort : parsed.sort;
  if (!value && parsed.term)
    value = evaluate(account, scope, &symbols, parsed.term);
  if (value)
    return account_term(account, value, sort, COLUMNS);
  return parsed.term && term_is_node(parsed.term) ? NULL : written;
}

static const char *fill_in(Account *account, const Scope *scope, const Word *word) {
  Buffer out = {0};
  const char *text = word->text;
  for (const char *open, *close; (open = strstr(text, "[[")) && (close = strstr(open, "]]"));
       text = close + 2) {
    open += strspn(open + 2, "[");
    buffer_append(&out, text, (size_t)(open - text));
    uint32_t start = word->span.start + (uint32_t)(open + 2 - word->text);
    const char *phrase = phrase_text(
        account, scope, (Span){word->span.source, start, start + (uint32_t)(close - open - 2)});
    if (!phrase) {
      buffer_free(&out);
      return NULL;
    }
    buffer_puts(&out, phrase);
  }
  buffer_puts(&out, text);
  return account_keep(account, &out);
}

static bool message_fits(Account *account, const Directive *line, Scope *scope, bool last_rule) {
  const Link *link = scope->link;
  const Word *subject = &line->words.items[0];
  const Rule *rule =
      subject->kind == WORD_BARE ? system_find_rule(account->system, subject->text) : NULL;
  if (rule)
    return rule == account_rule(account, link) &&
           (line->words.count > 2
                ? strtol(line->words.items[1].text, NULL, 10) == link->goal->premise + 1
                : last_rule);
  Diags ignored = {0};
  const Judgement *judgement =
      subject->kind == WORD_BARE ? system_find_judgement(account->system, subject->text) : NULL;
  scope->production = judgement && judgement->kind == JUDGEMENT_WRITTEN
                          ? judgement->form
                          : directive_production(account->system, subject, 0, &ignored);
  diags_free(&ignored);
  if (!scope->production)
    return false;
  bool called =
      link->judgement && strcmp(link->judgement->form->name, scope->production->name) == 0;
  scope->formula = called ? link->term : account_formula(account, link);
  return called || (scope->formula && term_ctor(scope->formula) == scope->production->id);
}

const char *why_message(Account *account) {
  const Explanation *explanation = &account->explanation;
  const System *system = account->system;
  enum { MOST_LINKS = 64 };
  size_t last = explanation->links.count - account->bottom > MOST_LINKS
                    ? account->bottom + MOST_LINKS
                    : explanation->links.count;
  /* Below a goal that only has other outputs, nothing is at fault. */
  if (explanation->found && explanation->mismatch == account->focus)
    last = account->focus + 1;
  /* Where a conclusion does not fit, it is the goal above that has failed. */
  bool unfit = account->focus && explanation->links.items[account->focus].goal->premise < 0;
  for (size_t i = last; i-- > account->focus - unfit;)
    for (size_t d = system->directives.count; d--;) {
      const Directive *line = &system->directives.items[d];
      Scope scope = {.link = &explanation->links.items[i]};
      bool fits = (directive_is(line, "message") && line->words.count >= 2 &&
                   message_fits(account, line, &scope,
                                i == account->focus || i == account->bottom ||
                                    i + 1 == explanation->links.count));
      const char *text = fits ? fill_in(account, &scope, &VEC_LAST(line->words)) : NULL;
      if (text)
        return text;
    }
  return NULL;
}
