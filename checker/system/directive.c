#include "checker/system/directive.h"

#include "checker/system/hence_file.h"
#include "checker/system/ott/elements.h"

#include <ctype.h>
#include <string.h>

typedef VEC(const char *) Candidates;

bool directive_is(const Directive *directive, const char *keyword) {
  return *directive->keyword == *keyword && strcmp(directive->keyword, keyword) == 0;
}

const Directive *directive_last(const System *system, const char *keyword) {
  for (size_t i = system->directives.count; i-- > 0;)
    if (directive_is(&system->directives.items[i], keyword))
      return &system->directives.items[i];
  return NULL;
}

bool directive_word_is(const Directive *directive, size_t i, const char *bare) {
  return i < directive->words.count && directive->words.items[i].kind == WORD_BARE &&
         strcmp(directive->words.items[i].text, bare) == 0;
}

void directive_expected(const Directive *directive, size_t i, const char *what, Diags *diags) {
  Span end = {directive->span.source, directive->span.end, directive->span.end};
  const char *usage = hence_file_usage(directive->keyword);
  diag_error(diags, i < directive->words.count ? directive->words.items[i].span : end,
             "expected %s", what);
  if (usage)
    diag_note(diags, (Span){0}, "the line reads: %s %s", directive->keyword, usage);
}

const Word *directive_expect(const Directive *directive, size_t i, WordKind kind, const char *what,
                             Diags *diags) {
  if (i < directive->words.count && directive->words.items[i].kind == kind)
    return &directive->words.items[i];
  directive_expected(directive, i, what, diags);
  return NULL;
}

bool directive_ends(const Directive *directive, size_t count, Diags *diags) {
  if (directive->words.count > count)
    directive_expected(directive, count, "the end of the line", diags);
  return directive->words.count <= count;
}

const char *directive_path(Arena *arena, const Word *word) {
  const char *file = word->span.source->path, *slash = strrchr(file, '/');
  if (*word->text == '/' || !slash)
    return word->text;
  return arena_printf(arena, "%.*s/%s", (int)(slash - file), file, word->text);
}

/* Suggests a near miss, or else a name that lacks only its prefix. Frees the candidates. */
static void report_unknown(const Word *word, const char *what, Candidates *candidates,
                           Diags *diags) {
  const char *meant = text_suggest(word->text, candidates->items, candidates->count);
  size_t length = strlen(word->text);
  for (size_t i = 0; i < candidates->count && !meant; i++) {
    const char *name = candidates->items[i];
    if (length && strlen(name) > length && strcmp(name + strlen(name) - length, word->text) == 0)
      meant = name;
  }
  if (meant)
    diag_error(diags, word->span, "there is no %s `%s`; did you mean `%s`?", what, word->text,
               meant);
  else
    diag_error(diags, word->span, "there is no %s `%s`", what, word->text);
  VEC_FREE(*candidates);
}

/* Matching a right-hand side: each function takes the text that is left, and returns what is left
 * after its part, or NULL. */
typedef struct Matcher {
  const Signature *signature;
  const RootTable *roots;
  WordMap spelt; /* the terminals of which the text has another spelling */
} Matcher;

static bool is_word_character(char c) {
  return isalnum((unsigned char)c) || c == '_' || c == '\'';
}

static const char *skip_space(const char *text) {
  return text + strspn(text, " \t\n");
}

static const char *match_literal(const char *text, const char *literal, size_t length) {
  if (strncmp(text, literal, length) != 0)
    return NULL;
  bool glued =
      length && isalnum((unsigned char)literal[length - 1]) && isalnum((unsigned char)text[length]);
  return glued ? NULL : skip_space(text + length);
}

static const char *match_symbol(const Matcher *matcher, const char *text, SortId sort) {
  size_t length = strcspn(text, " \t\n");
  for (length = length > 64 ? 64 : length; length; length--)
    if (!is_word_character(text[length]) && roots_sort(matcher->roots, text, length) == sort)
      return skip_space(text + length);
  return NULL;
}

/* A list is compared with the words that the production writes for it. */
static const char *match_list(const Matcher *matcher, const char *text, const char *written) {
  for (size_t length; text && *written; written = skip_space(written + length)) {
    length = strcspn(written, " ");
    SortId sort = roots_sort(matcher->roots, written, length);
    if (strncmp(written, "..", 2) == 0 && strncmp(text, "..", 2) == 0)
      text = skip_space(text + strspn(text, "."));
    else
      text = sort ? match_symbol(matcher, text, sort) : match_literal(text, written, length);
  }
  return text;
}

static const char *match_terminal(const Matcher *matcher, const char *text, const char *terminal) {
  const char *rest = match_literal(text, terminal, strlen(terminal));
  for (size_t i = 0; !rest && matcher->spelt.count && i < matcher->signature->spellings.count;
       i++) {
    const Spelling *spelling = &matcher->signature->spellings.items[i];
    if (strcmp(spelling->terminal, terminal) == 0)
      rest = match_literal(text, spelling->text, strlen(spelling->text));
  }
  return rest;
}

/* Most productions lack a terminal that the text has to show, and that is quick to see. */
static bool has_terminals(const Matcher *matcher, const char *text, const Production *production) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_TERMINAL && !strstr(text, element->text) &&
        (!matcher->spelt.count || !wordmap_get(&matcher->spelt, name_of(element->text))))
      return false;
  }
  return true;
}

static bool matches(const Matcher *matcher, const char *text, const Production *production) {
  text = has_terminals(matcher, text, production) ? skip_space(text) : NULL;
  for (size_t i = 0; text && i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_TERMINAL)
      text = match_terminal(matcher, text, element->text);
    else if (element->kind == ELEMENT_SORT)
      text = match_symbol(matcher, text, element->sort);
    else
      text = match_list(matcher, text, element->written);
  }
  return text && !*text;
}

static Production *find_by_form(const System *system, const Word *word, SortId within,
                                Diags *diags) {
  const Signature *signature = system->signature;
  Matcher matcher = {.signature = signature, .roots = system->roots};
  for (size_t i = 0; i < signature->spellings.count; i++)
    if (strstr(word->text, signature->spellings.items[i].text))
      wordmap_put(&matcher.spelt, name_of(signature->spellings.items[i].terminal), 1);
  Production *best = NULL, *rival = NULL;
  int best_rank = 0;
  for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++) {
    Production *production = signature->productions.items[i];
    if (!production->sort || production->sort == signature->terminals ||
        !matches(&matcher, word->text, production))
      continue;
    int rank = production->sort == within ? 3 : production->builds == production->id ? 2 : 1;
    if (rank > best_rank) {
      best = production;
      best_rank = rank;
      rival = NULL;
    } else if (rank == best_rank) {
      rival = production;
    }
  }
  wordmap_free(&matcher.spelt);
  if (!best)
    diag_error(diags, word->span, "no production has the right-hand side `%s`", word->text);
  else if (rival)
    diag_error(diags, word->span,
               "both %s and %s have this right-hand side; name the one that you mean", best->name,
               rival->name);
  return rival ? NULL : best;
}

Production *directive_production(const System *system, const Word *word, SortId within,
                                 Diags *diags) {
  const Signature *signature = system->signature;
  if (word->kind == WORD_PHRASE)
    return find_by_form(system, word, within, diags);
  Production *production = signature_find_production(signature, word->text);
  if (production && production->sort)
    return production;
  Candidates names = {0};
  for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++)
    if (signature->productions.items[i]->sort)
      VEC_PUSH(names, signature->productions.items[i]->name);
  report_unknown(word, "production", &names, diags);
  return NULL;
}

Sort *directive_sort(const System *system, const Word *word, Diags *diags) {
  const Signature *signature = system->signature;
  Sort *sort = signature_find_sort(signature, word->text);
  if (sort)
    return sort;
  Candidates roots = {0};
  for (size_t i = 1; i < signature->sorts.count; i++)
    for (size_t j = 0; j < signature->sorts.items[i]->roots.count; j++)
      VEC_PUSH(roots, signature->sorts.items[i]->roots.items[j].text);
  report_unknown(word, "nonterminal or metavariable", &roots, diags);
  return NULL;
}

Judgement *directive_judgement(const System *system, const Word *word, Diags *diags) {
  if (word->kind == WORD_PHRASE) {
    const Production *form = find_by_form(system, word, system->signature->judgement, diags);
    if (form && form->role != ROLE_JUDGEMENT)
      diag_error(diags, word->span, "this is the production %s, not a judgement", form->name);
    return form && form->role == ROLE_JUDGEMENT ? form->judgement : NULL;
  }
  Judgement *judgement = system_find_judgement(system, word->text);
  if (judgement)
    return judgement;
  Candidates names = {0};
  for (size_t i = 0; i < system->judgements.count; i++)
    if (system->judgements.items[i]->kind == JUDGEMENT_WRITTEN)
      VEC_PUSH(names, system->judgements.items[i]->form->name);
  report_unknown(word, "judgement", &names, diags);
  return NULL;
}

Rule *directive_rule(const System *system, const Word *word, Diags *diags) {
  Rule *rule = system_find_rule(system, word->text);
  if (rule)
    return rule;
  Candidates names = {0};
  for (size_t i = 0; i < system->rules.count; i++)
    VEC_PUSH(names, system->rules.items[i]->name);
  report_unknown(word, "rule", &names, diags);
  return NULL;
}
