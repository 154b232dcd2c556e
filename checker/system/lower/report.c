/* Telling the user what was assumed, what is missing, and how to supply it. */
#include "checker/system/directive.h"
#include "checker/system/lower/interpret.h"
#include "checker/system/lower/lower.h"
#include "checker/system/lower/stages.h"
#include "checker/system/lower/wording.h"

#include <string.h>

static const char *const affirming[] = {"indexes(a, b)", "binds(a, b, c)", "binds(b, c, a)",
                                        "member(a, b)",  "subset(a, b)",   "distinct(a)"};
static const char *const denying[] = {"absent(a, b)",   "absent(b, a)",       "fresh(a, b)",
                                      "disjoint(a, b)", "not binds(a, b, c)", "a <> b"};
static const char *const computing[] = {"update(a, b, c)", "subst(c, b, a)", "subst(a, b, c)",
                                        "subst(a, c, b)",  "subst(c, a, b)", "append(a, b)",
                                        "lookup(a, b)",    "remove(a, b)",   "concat(a)"};

static size_t letters_in(const char *template) {
  return strstr(template, "c)") || strstr(template, "c,")                             ? 3
         : strstr(template, "b)") || strstr(template, "b,") || strstr(template, " b") ? 2
                                                                                      : 1;
}

/* The first stock meaning that fits the sorts of the arguments, or 0. */
static Term plausible_meaning(System *system, const Production *production,
                              const char *const *templates, size_t count) {
  Term args[] = {term_meta(0), term_meta(1), term_meta(2)};
  for (size_t i = 0; i < count; i++) {
    Term meaning = letters_in(templates[i]) == production->arity
                       ? interpret_template(system, templates[i], production->arity, args)
                       : 0;
    if (meaning && assume_fits(system, production, meaning))
      return meaning;
  }
  return 0;
}

static bool sounds_negative(const Signature *signature, const Production *production) {
  static const char *const families[] = {"not", "notin", "<>", "#", "fresh", "disjoint", "no"};
  for (size_t i = 0; i < COUNT_OF(families); i++)
    if (wording_has(signature, production, families[i]))
      return true;
  return strcasestr(production->name, "not") || strcasestr(production->name, "fresh");
}

static void suggest_for_aside(const System *system, Ctor production, Buffer *out) {
  for (size_t i = 0; i < system->meanings->asides.count; i++) {
    const Aside *aside = &system->meanings->asides.items[i];
    if (aside->missing != production)
      continue;
    if (aside->text)
      buffer_printf(out, "means \"%s\" = true  %% or the condition that it stands for",
                    aside->text);
    else if (aside->rule)
      buffer_printf(out, "drop %s", aside->rule->name);
  }
}

void lower_suggest_meaning(const System *given, Ctor ctor, Buffer *out) {
  /* A trial only adds helpers, which nothing calls. */
  System *system = (System *)given;
  if (!meaning_of(system, ctor)) {
    suggest_for_aside(system, ctor, out);
    return;
  }
  const Production *production = signature_production(system->signature, ctor);
  bool formula = production_is_formula(system->signature, production);
  Term guess = !formula ? plausible_meaning(system, production, computing, COUNT_OF(computing))
               : sounds_negative(system->signature, production)
                   ? plausible_meaning(system, production, denying, COUNT_OF(denying))
                   : plausible_meaning(system, production, affirming, COUNT_OF(affirming));
  if (!guess && !formula) {
    buffer_printf(out, "means %s = constructor  %% or equations: define `", production->name);
    production_write(production, out);
    buffer_puts(out, "` = `...`");
    return;
  }
  Buffer phrase = {0};
  production_write(production, &phrase);
  const char *quote = strchr(buffer_text(&phrase), '`') ? "``" : "`";
  buffer_printf(out, "means %s %s%s%s = ", production->name, quote, buffer_text(&phrase), quote);
  buffer_free(&phrase);
  if (guess)
    stock_print(system->signature, production, guess, out);
  buffer_puts(out,
              guess ? "  % a guess from the sorts" : "true  % or the condition that it stands for");
}

static void report_production(const System *system, const Production *production, Diags *diags) {
  const Meaning *meaning = meaning_of(system, production->id);
  Buffer phrase = {0}, line = {0};
  production_write(production, &phrase);
  if (meaning->assumed) {
    diag_note(diags, production->span, "assumed that `%s` (%s) means %s", buffer_text(&phrase),
              production->name, meaning->assumed);
  } else if (meaning->kind == MEANING_MISSING && meaning->needed) {
    lower_suggest_meaning(system, production->id, &line);
    diag_warning(diags, production->span,
                 "`%s` (%s) has no meaning, and %s%s needs one; add to a .hence file:\n  %s",
                 buffer_text(&phrase), production->name,
                 meaning->needed_by ? "rule " : "a definition",
                 meaning->needed_by ? meaning->needed_by->name : "", buffer_text(&line));
  } else if (meaning->kind == MEANING_MISSING && production->role != ROLE_JUDGEMENT) {
    diag_note(diags, production->span, "`%s` (%s) has no meaning, but no rule needs one",
              buffer_text(&phrase), production->name);
  }
  buffer_free(&phrase);
  buffer_free(&line);
}

static void report_aside(const System *system, const Aside *aside, Diags *diags) {
  Buffer line = {0};
  if (!aside->text) {
    diag_add(diags, aside->missing ? DIAG_WARNING : DIAG_NOTE, aside->span, "%s", aside->message);
  } else if (aside->missing) {
    suggest_for_aside(system, aside->missing, &line);
    diag_warning(diags, aside->span,
                 "this premise of rule %s has no meaning; add to a .hence file:\n  %s",
                 aside->rule->name, buffer_text(&line));
  } else {
    diag_note(diags, aside->span, "assumed that this premise of rule %s has its usual meaning",
              aside->rule->name);
  }
  buffer_free(&line);
}

/* The queries are parsed only when a program needs them, so their mistakes are looked for here. */
static void check_query(const System *system, const char *command, Diags *diags) {
  const Directive *line = directive_last(system, command);
  if (!line || directive_word_is(line, 0, "none"))
    return;
  if (!system->meanings->programs.count)
    diag_warning(diags, line->span, "no `program` line says what a program is");
  Arena scratch = {0};
  Symbols symbols = {0};
  Parseds formulas = {0};
  bool good = parameters_read_query(system, line, &scratch, &symbols, &formulas, diags);
  for (size_t i = 0; good && i < symbols.symbols.count; i++)
    if (symbols.symbols.items[i].kind == SYMBOL_PARAMETER &&
        !parameters_find(system, symbols.symbols.items[i].text + 1))
      diag_error(diags, symbols.symbols.items[i].span, "there is no parameter `%s`",
                 symbols.symbols.items[i].text);
  arena_free(&scratch);
}

void lower_report_meanings(const System *system, Diags *diags) {
  const Meanings *meanings = system->meanings;
  for (size_t i = CTOR_FIRST_PRODUCTION; i < meanings->count; i++)
    report_production(system, system->signature->productions.items[i], diags);
  for (size_t i = 0; i < meanings->asides.count; i++)
    if (meanings->asides.items[i].rule)
      report_aside(system, &meanings->asides.items[i], diags);
  check_query(system, "derive", diags);
  check_query(system, "run", diags);
}
