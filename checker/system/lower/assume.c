/* Meanings that nobody declared. Each guess is lowered once on trial, so one that does not fit the
 * sorts gives way to the next. */
#include "checker/system/lower/interpret.h"
#include "checker/system/lower/notation.h"
#include "checker/system/lower/stages.h"
#include "checker/system/lower/translate.h"
#include "checker/system/words.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static Term sample_argument(Unit *unit, const Production *production, size_t arg) {
  const Shape *shape = shape_of_argument(unit->system, production, arg);
  if (shape->kind == SHAPE_FORMULA)
    return stock_make(unit->arena, STOCK_TRUE, 0, NULL);
  if (shape->kind == SHAPE_LIST && shape->item->kind == SHAPE_FORMULA)
    return term_nil();
  Term slot = unit_fresh(unit, shape).term;
  unit_slot(unit, slot)->text = production_argument(production, arg)->text;
  return slot;
}

bool assume_fits(System *system, const Production *production, Term body) {
  Meaning *meaning = meaning_of(system, production->id), saved = *meaning;
  *meaning = (Meaning){.kind = MEANING_INLINE, .body = body};
  Unit unit;
  unit_begin(&unit, system, NULL, NULL);
  Term args[TERM_MAX_ARITY];
  for (size_t i = 0; i < production->arity; i++)
    args[i] = sample_argument(&unit, production, i);
  Term node = term_make(unit.arena, production->id, production->arity, args);
  if (production_is_formula(system->signature, production))
    translate_formula(&unit, node, false);
  else
    translate_value(&unit, node, NULL);
  bool fits = !unit.error;
  unit_end(&unit);
  *meaning = saved;
  return fits;
}

static bool is_constructed(Term t) {
  for (size_t i = 0; i < term_arity(t); i++)
    if (!is_constructed(term_arg(t, i)))
      return false;
  return term_ctor(t) != CTOR_STOCK;
}

static bool adopt(System *system, Production *production, Term body, const char *source) {
  if (!body || !assume_fits(system, production, body))
    return false;
  Meaning *meaning = meaning_of(system, production->id);
  Buffer text = {0};
  stock_print(system->signature, production, body, &text);
  meaning->assumed = arena_printf(&system->arena, "`%s`, from its %s", buffer_text(&text), source);
  buffer_free(&text);
  /* Ott itself gives this one its meaning. */
  if (strcmp(production->name, "formula_dots") == 0)
    meaning->assumed = NULL;
  meaning->kind = MEANING_INLINE;
  meaning->body = body;
  /* Only constructors: the parser can expand it, however often a program uses it. */
  if (!production_is_formula(system->signature, production) &&
      term_ctor(body) >= CTOR_FIRST_PRODUCTION && is_constructed(body) &&
      signature_production(system->signature, term_ctor(body))->sort == production->sort) {
    production->role = ROLE_SUGAR;
    production->expansion = body;
    meaning->kind = MEANING_NONE;
  }
  return true;
}

static bool assume_from_homs(System *system, Production *production) {
  Arena scratch = {0};
  bool adopted = false;
  for (size_t n = 0; n < PROVER_COUNT && !adopted && production->role != ROLE_JUDGEMENT; n++) {
    const Hom *hom = homs_for_prover(production, n);
    const Expression *expression =
        hom ? expression_parse(&scratch, hom->body, (Span){0}, true) : NULL;
    Interpreter interpreter = {.system = system, .production = production};
    adopted = expression && adopt(system, production, homs_interpret(&interpreter, expression),
                                  arena_printf(&scratch, "%s hom", hom->name));
  }
  arena_free(&scratch);
  return adopted;
}

/* A hom that is not understood may give `==` or `~=` any meaning, though hardly `=`. */
static bool is_doubtful(const Production *production, Term guess) {
  return homs_meant_for_provers(production) &&
         (stock_of(guess) == STOCK_EQ || stock_of(guess) == STOCK_NE) &&
         !words_meet("= <> != /= =/= ≠ neq is", production);
}

static bool assume_from_notation(System *system, Production *production) {
  Terms guesses = {0};
  bool adopted = false;
  notation_meanings(system, production, &guesses);
  for (size_t i = 0; i < guesses.count && !adopted; i++)
    adopted = !is_doubtful(production, guesses.items[i]) &&
              adopt(system, production, guesses.items[i], "notation");
  VEC_FREE(guesses);
  return adopted;
}

static bool needs_meaning(const System *system, const Production *production) {
  if (meaning_of(system, production->id)->declared || production->builds != production->id)
    return false;
  return production->role == ROLE_FUNCTION ||
         (production->role == ROLE_JUDGEMENT && !production->judgement->rules.count &&
          !production->judgement->incomplete);
}

/* Sugar with no known expansion can stay as it is, unless its hom computes something. */
static bool may_stay(const System *system, const Production *production) {
  const Hom *hom = homs_meant_for_provers(production);
  const char *head = hom ? hom->body + strspn(hom->body, "( ") : "";
  char word[64] = "";
  (void)sscanf(head, "%63[A-Za-z0-9_']", word);
  return !islower((unsigned char)*word) || signature_find_production(system->signature, word);
}

void assume_meanings(System *system) {
  const Signature *signature = system->signature;
  /* A context's productions may use functions that come later. */
  for (size_t i = CTOR_FIRST_PRODUCTION; i < system->meanings->count; i++)
    if (needs_meaning(system, signature->productions.items[i]))
      meaning_of(system, (Ctor)i)->kind = MEANING_MISSING;
  for (size_t i = CTOR_FIRST_PRODUCTION; i < system->meanings->count; i++) {
    Production *production = signature->productions.items[i];
    Meaning *meaning = meaning_of(system, production->id);
    if (!needs_meaning(system, production) || assume_from_homs(system, production) ||
        assume_from_notation(system, production))
      continue;
    bool syntax = production->sugar ? may_stay(system, production)
                                    : !production->meta && production->role != ROLE_JUDGEMENT;
    if (syntax && !production_is_formula(signature, production) &&
        !signature_sort(signature, production->sort)->collection) {
      production->role = ROLE_CONSTRUCTOR;
      *meaning =
          (Meaning){.assumed = production->sugar ? "ordinary syntax, having no expansion" : NULL};
    }
  }
  roles_share(system);
}

static bool same_but_for_spaces(const char *a, const char *b) {
  for (;; a++, b++) {
    a += strspn(a, " \t\n");
    b += strspn(b, " \t\n");
    if (*a != *b || !*a)
      return *a == *b;
  }
}

static Span inside_braces(Span span) {
  const char *text = span.source->text;
  for (span.start += 2; span.start + 2 < span.end && isspace((unsigned char)text[span.start]);)
    span.start++;
  for (span.end -= 2; span.end > span.start && isspace((unsigned char)text[span.end - 1]);)
    span.end--;
  return span;
}

static Term read_premise(Interpreter *interpreter, const char *text, Span span) {
  System *system = interpreter->system;
  for (size_t i = system->meanings->macros.count; i-- > 0;) {
    const Macro *macro = &system->meanings->macros.items[i];
    if (!macro->parameters && same_but_for_spaces(macro->text, text))
      return interpret(interpreter, macro->body, system->signature->formula);
  }
  const Expression *expression = expression_parse(&system->arena, text, span, true);
  return expression ? homs_interpret(interpreter, expression) : 0;
}

static bool premise_fits(const Interpreter *interpreter, Term meaning) {
  Unit unit;
  unit_begin(&unit, interpreter->system, NULL, interpreter->symbols);
  for (size_t i = 0; i < interpreter->phrases.count; i++)
    lists_declare(&unit, interpreter->phrases.items[i]);
  translate_formula(&unit, meaning, false);
  bool fits = !unit.error;
  unit_end(&unit);
  return fits;
}

Term assume_premise(System *system, const Rule *rule, const Phrase *premise, Symbols *symbols,
                    Ctor *missing) {
  Interpreter interpreter = {.system = system, .symbols = symbols};
  ARENA_PUSH(&system->arena, interpreter.phrases, rule->conclusion.term);
  for (size_t i = 0; i < rule->premises.count; i++)
    if (rule->premises.items[i].term)
      ARENA_PUSH(&system->arena, interpreter.phrases, rule->premises.items[i].term);
  Span span = inside_braces(premise->span);
  Aside aside = {
      .text = span_text(&system->arena, span), .message = "", .rule = rule, .span = premise->span};
  Term meaning = interpret_finish(&interpreter, read_premise(&interpreter, aside.text, span));
  if (meaning && !premise_fits(&interpreter, meaning))
    meaning = 0;
  *missing = aside_add(system, aside, !meaning);
  return meaning;
}
