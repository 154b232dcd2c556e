#include "checker/system/settings.h"

#include "checker/system/directive.h"

#include <regex.h>
#include <string.h>

/* A line reaches the rules of its own file and of those that it extends, so that an extension can
 * bring a dropped rule back. */
static void drop_rule(Draft *draft, const Word *word, int depth) {
  VEC(const char *) names = {0};
  bool found = false;
  for (size_t i = 0; i < draft->defns.count; i++)
    for (size_t j = 0; j < draft->defns.items[i]->rules.count; j++) {
      DraftRule *rule = draft->defns.items[i]->rules.items[j];
      VEC_PUSH(names, rule->name);
      if (rule->origin.depth >= depth && strcmp(rule->name, word->text) == 0)
        found = rule->dropped = true;
    }
  const char *meant = found ? NULL : text_suggest(word->text, names.items, names.count);
  if (meant)
    diag_error(draft->diags, word->span, "there is no rule `%s`; did you mean `%s`?", word->text,
               meant);
  else if (!found)
    diag_error(draft->diags, word->span, "there is no rule `%s`", word->text);
  VEC_FREE(names);
}

void settings_drop_rules(const System *system, Draft *draft) {
  for (size_t i = 0; i < system->directives.count; i++) {
    const Directive *directive = &system->directives.items[i];
    if (!directive_is(directive, "drop"))
      continue;
    if (!directive->words.count)
      directive_expected(directive, 0, "a rule", draft->diags);
    for (size_t j = 0; j < directive->words.count && !system_gave_up(draft->diags); j++)
      drop_rule(draft, &directive->words.items[j], directive->depth);
  }
}

typedef struct Settings {
  System *system;
  Diags *diags;
  const Directive *line;
  int level; /* of the last `precedence` line */
} Settings;

static bool was_dropped(const System *system, const char *rule) {
  for (size_t i = 0; i < system->directives.count; i++) {
    const Directive *directive = &system->directives.items[i];
    for (size_t j = 0; directive_is(directive, "drop") && j < directive->words.count; j++)
      if (strcmp(directive->words.items[j].text, rule) == 0)
        return true;
  }
  return false;
}

static void mark_rule(Settings *settings, const Word *word) {
  if (!system_find_rule(settings->system, word->text) && was_dropped(settings->system, word->text))
    return;
  Rule *rule = directive_rule(settings->system, word, settings->diags);
  if (rule)
    *(directive_is(settings->line, "admissible") ? &rule->admissible : &rule->reconstructed) = true;
}

static Sort *find_metavar(const Settings *settings, const Word *word) {
  Sort *sort = directive_sort(settings->system, word, settings->diags);
  if (!sort || sort->kind != SORT_NONTERMINAL)
    return sort;
  diag_error(settings->diags, word->span, "`%s` is a nonterminal, where a metavariable is needed",
             word->text);
  return NULL;
}

static void set_numeric(Settings *settings, const Word *word) {
  Sort *sort = find_metavar(settings, word);
  if (sort)
    sort->numeric = directive_is(settings->line, "numeric");
}

static void set_elided(Settings *settings, const Word *word) {
  Sort *sort = directive_sort(settings->system, word, settings->diags);
  if (sort)
    sort->elided = true;
}

static void set_side(Settings *settings, const Word *word) {
  Judgement *judgement = directive_judgement(settings->system, word, settings->diags);
  if (judgement)
    judgement->side = true;
}

static void set_big_step(Settings *settings, const Word *word) {
  Judgement *judgement = directive_judgement(settings->system, word, settings->diags);
  if (judgement)
    judgement->big_step = true;
}

static void set_mode(Settings *settings, const Word *word) {
  const Directive *line = settings->line;
  Judgement *judgement = directive_judgement(settings->system, word, settings->diags);
  if (!judgement)
    return;
  size_t arity = judgement->form->arity;
  uint64_t inputs = 0;
  for (size_t i = 0; i < arity && i < JUDGEMENT_MAX_ARITY; i++) {
    if (directive_word_is(line, i + 1, "in")) {
      inputs |= (uint64_t)1 << i;
    } else if (!directive_word_is(line, i + 1, "out")) {
      directive_expected(line, i + 1,
                         arena_printf(&settings->system->arena, "`in` or `out` for `%s`",
                                      production_argument(judgement->form, i)->text),
                         settings->diags);
      return;
    }
  }
  judgement->moded = directive_ends(line, arity + 1, settings->diags);
  judgement->inputs = inputs;
}

static bool has_terminal(const Element *elements, size_t count, const char *text) {
  for (size_t i = 0; i < count; i++) {
    const Element *element = &elements[i];
    const char *own = element->kind == ELEMENT_TERMINAL ? element->text : element->separator;
    if ((own && strcmp(own, text) == 0) ||
        has_terminal(element->unit.items, element->unit.count, text))
      return true;
  }
  return false;
}

static const char *expect_text(const Settings *settings, size_t i, const char *what) {
  const Word *word = directive_expect(settings->line, i, WORD_STRING, what, settings->diags);
  if (word && !*word->text)
    directive_expected(settings->line, i, what, settings->diags);
  return word && *word->text ? word->text : NULL;
}

static void set_spelling(Settings *settings, const Word *word) {
  Signature *signature = settings->system->signature;
  const char *terminal = expect_text(settings, 0, "a terminal in quotes");
  bool known = false;
  for (size_t i = CTOR_FIRST_PRODUCTION; terminal && !known && i < signature->productions.count;
       i++) {
    const Production *production = signature->productions.items[i];
    known = has_terminal(production->elements.items, production->elements.count, terminal);
  }
  if (terminal && !known)
    diag_warning(settings->diags, word->span, "the grammar has no terminal `%s`", terminal);
  for (size_t i = 1; terminal && (i == 1 || i < settings->line->words.count); i++) {
    const char *text = expect_text(settings, i, "another spelling, in quotes");
    if (text && known)
      ARENA_PUSH(signature->arena, signature->spellings, (Spelling){terminal, text});
  }
}

/* A subrule's production shares the level of the one that it restricts. */
static void set_level(const Signature *signature, Ctor builds, int level,
                      Associativity associativity) {
  for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++) {
    Production *production = signature->productions.items[i];
    if (production->builds == builds) {
      production->level = level;
      production->associativity = associativity;
    }
  }
}

static void set_precedence(Settings *settings, const Word *word) {
  const Directive *line = settings->line;
  Associativity associativity = strcmp(word->text, "left") == 0    ? ASSOC_LEFT
                                : strcmp(word->text, "right") == 0 ? ASSOC_RIGHT
                                : strcmp(word->text, "none") == 0  ? ASSOC_NONE
                                                                   : ASSOC_UNSTATED;
  if (!associativity || line->words.count == 1) {
    directive_expected(line, associativity ? 1 : 0,
                       associativity ? "a production" : "`left`, `right` or `none`",
                       settings->diags);
    return;
  }
  settings->level++;
  for (size_t i = 1; i < line->words.count && !system_gave_up(settings->diags); i++) {
    const Production *production =
        directive_production(settings->system, &line->words.items[i], 0, settings->diags);
    if (production)
      set_level(settings->system->signature, production->builds, settings->level, associativity);
  }
}

static void set_internal(Settings *settings, const Word *word) {
  Production *production = directive_production(settings->system, word, 0, settings->diags);
  if (production)
    production->internal = true;
}

static void set_preference(Settings *settings, const Word *word) {
  const Directive *line = settings->line;
  System *system = settings->system;
  const Production *first = directive_production(system, word, 0, settings->diags);
  bool over = directive_word_is(line, 1, "over");
  if (!over || line->words.count == 2) {
    directive_expected(line, over ? 2 : 1, over ? "a production" : "`over`", settings->diags);
    return;
  }
  for (size_t i = 2; i < line->words.count && !system_gave_up(settings->diags); i++) {
    const Production *second =
        directive_production(system, &line->words.items[i], 0, settings->diags);
    if (first && second)
      ARENA_PUSH(&system->arena, system->signature->priorities,
                 (Priority){PRIORITY_PREFER, first->id, second->id});
  }
}

/* The line up to `of` is a bind spec in Ott's own syntax. */
static void set_bind(Settings *settings, const Word *word) {
  const Directive *line = settings->line;
  Signature *signature = settings->system->signature;
  size_t of = 1;
  while (of < line->words.count && !directive_word_is(line, of, "of"))
    of++;
  if (of + 1 >= line->words.count) {
    directive_expected(line, line->words.count, "`of` and a production", settings->diags);
    return;
  }
  Span spec = {word->span.source, line->span.start, line->words.items[of].span.start};
  for (size_t i = of + 1; i < line->words.count && !system_gave_up(settings->diags); i++) {
    Production *production =
        directive_production(settings->system, &line->words.items[i], 0, settings->diags);
    if (!production)
      continue;
    size_t known = production->binds.count;
    ott_add_binds(signature, production, spec, settings->diags);
    for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count; id++) {
      Production *other = signature->productions.items[id];
      for (size_t j = known; other != production && other->builds == production->builds &&
                             j < production->binds.count;
           j++)
        ARENA_PUSH(signature->arena, other->binds, production->binds.items[j]);
    }
  }
}

/* regcomp recurses on groups and copies what is counted, so both are bounded first. */
static bool is_modest(const char *pattern) {
  size_t copies = 1;
  for (const char *at = pattern; *at && copies <= SYSTEM_MAX_PATTERN; at++) {
    size_t most = 1;
    if (*at == '+')
      most = at > pattern && strchr(")+*?}", at[-1]) ? 2 : 1;
    for (size_t count = 0, i = 1; *at == '{' && at[i] && strchr("0123456789,", at[i]); i++) {
      count = at[i] == ',' || count > SYSTEM_MAX_PATTERN ? 0 : count * 10 + (size_t)(at[i] - '0');
      most = count > most ? count : most;
    }
    copies *= most;
  }
  return strlen(pattern) <= SYSTEM_MAX_PATTERN && copies <= SYSTEM_MAX_PATTERN;
}

static void set_lexical(Settings *settings, const Word *word) {
  Sort *sort = find_metavar(settings, word);
  const char *pattern = expect_text(settings, 1, "a regular expression in quotes");
  if (!sort || !pattern || !directive_ends(settings->line, 2, settings->diags))
    return;
  Span span = settings->line->words.items[1].span;
  if (!is_modest(pattern)) {
    diag_error(settings->diags, span,
               "a regular expression may have at most %d characters and as many repetitions",
               SYSTEM_MAX_PATTERN);
    return;
  }
  regex_t compiled;
  int failure = regcomp(&compiled, pattern, REG_EXTENDED | REG_NOSUB);
  if (failure) {
    char reason[128];
    regerror(failure, &compiled, reason, sizeof reason);
    diag_error(settings->diags, span, "bad regular expression: %s", reason);
    return;
  }
  regfree(&compiled);
  sort->lexical = pattern;
}

static void set_comment(Settings *settings, const Word *word) {
  (void)word;
  const Directive *line = settings->line;
  CommentSyntax comment = {.open = expect_text(settings, 0, "what opens a comment, in quotes")};
  if (comment.open && line->words.count > 1 &&
      !(comment.close = expect_text(settings, 1, "what closes it, in quotes")))
    return;
  comment.nested = directive_word_is(line, 2, "nested");
  size_t count = comment.nested ? 3 : 2;
  if (directive_word_is(line, count, "skipping")) {
    const Word *name =
        directive_expect(line, count + 1, WORD_BARE, "a metavariable", settings->diags);
    const Sort *sort = name ? find_metavar(settings, name) : NULL;
    comment.skipping = sort ? sort->id : 0;
    count += 2;
  }
  if (comment.open && directive_ends(line, count, settings->diags))
    ARENA_PUSH(&settings->system->arena, settings->system->signature->comments, comment);
}

/* `set` gets each word in turn if `each`, and otherwise only the first. Spellings come in a pass of
 * their own, as other lines may use them. */
static const struct Setter {
  const char *keyword, *first;
  void (*set)(Settings *settings, const Word *word);
  bool each;
  int pass;
} setters[] = {{"spelling", "a terminal in quotes", set_spelling, false, 0},
               {"reconstructed", "a rule", mark_rule, true, 1},
               {"admissible", "a rule", mark_rule, true, 1},
               {"bind", "a bind spec, as in `bind x in t of t_lam`", set_bind, false, 1},
               {"precedence", "`left`, `right` or `none`", set_precedence, false, 1},
               {"prefer", "a production", set_preference, false, 1},
               {"internal", "a production", set_internal, true, 1},
               {"lexical", "a metavariable", set_lexical, false, 1},
               {"numeric", "a metavariable", set_numeric, true, 1},
               {"symbolic", "a metavariable", set_numeric, true, 1},
               {"comment", "what opens a comment, in quotes", set_comment, false, 1},
               {"elide", "a nonterminal", set_elided, true, 1},
               {"side", "a judgement", set_side, true, 1},
               {"bigstep", "a judgement", set_big_step, true, 1},
               {"mode", "a judgement", set_mode, false, 1}};

static void apply(Settings *settings, const struct Setter *setter) {
  const Directive *line = settings->line;
  if (!line->words.count)
    directive_expected(line, 0, setter->first, settings->diags);
  for (size_t i = 0;
       i < line->words.count && (setter->each || i == 0) && !system_gave_up(settings->diags); i++)
    setter->set(settings, &line->words.items[i]);
}

void settings_apply(System *system, Diags *diags) {
  Settings settings = {.system = system, .diags = diags};
  for (int pass = 0; pass < 2; pass++)
    for (size_t i = 0; i < system->directives.count && !system_gave_up(diags); i++) {
      settings.line = &system->directives.items[i];
      for (size_t j = 0; j < COUNT_OF(setters); j++)
        if (setters[j].pass == pass && directive_is(settings.line, setters[j].keyword))
          apply(&settings, &setters[j]);
    }
}
