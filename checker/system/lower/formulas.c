/* Clauses without a head, for queries and properties. */
#include "checker/system/lower/lower.h"
#include "checker/system/lower/stages.h"
#include "checker/system/lower/translate.h"

/* A judgement whose arguments need no goals is its own call, so nothing walks it. */
static bool is_plain_call(const System *system, const Parsed *formula) {
  const Meaning *meaning = meaning_of(system, term_ctor(formula->term));
  return formula->plain && meaning &&
         signature_production(system->signature, term_ctor(formula->term))->role ==
             ROLE_JUDGEMENT &&
         (meaning->kind == MEANING_NONE || meaning->kind == MEANING_MISSING);
}

/* Symbols inside quoted parts are not translated, so they are seen to here. */
static void prepare_symbols(Unit *unit, bool concrete) {
  for (size_t i = 0; i < unit->symbols->symbols.count; i++) {
    const Symbol *symbol = &unit->symbols->symbols.items[i];
    if (symbol->kind == SYMBOL_META && !concrete)
      continue;
    translate_value(unit, term_meta(i), NULL);
    if (!symbol->text[0])
      unit_slot(unit, term_meta(i))->text = NULL;
  }
}

/* Whether a phrase was written as in a rule. A symbol that the caller made has no place. */
static bool has_metavariables(const Symbols *symbols) {
  for (size_t i = 0; symbols && i < symbols->symbols.count; i++)
    if (symbols->symbols.items[i].kind == SYMBOL_META && symbols->symbols.items[i].span.source)
      return true;
  return false;
}

static Term call_of(const Clause *clause, const Signature *signature, size_t formula) {
  const Goal *found = NULL;
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    if (goal->premise == (int)formula && goal->kind == GOAL_CALL &&
        signature_production(signature, term_ctor(goal->term))->judgement->kind ==
            JUDGEMENT_WRITTEN)
      found = goal;
  }
  return found ? found->term : 0;
}

Clause *formulas_lower(System *system, Arena *arena, const Parsed *formulas, size_t count,
                       const Symbols *symbols, Term *lowered, WordMap *rebuilt, Span span,
                       Diags *diags) {
  Symbols all = symbols ? *symbols : (Symbols){0};
  all.symbols.capacity = all.symbols.count;
  bool concrete = !has_metavariables(symbols);
  Normaliser normaliser = {.system = system, .arena = arena, .symbols = &all, .rebuilt = rebuilt};
  Term *terms = ARENA_ARRAY(arena, Term, count + 1);
  size_t *lifted = ARENA_ARRAY(arena, size_t, count + 1);
  for (size_t i = 0; i < count; i++) {
    terms[i] = formulas[i].term;
    if (concrete && !is_plain_call(system, &formulas[i]))
      terms[i] = normalise(&normaliser, terms[i]).term;
    lifted[i + 1] = normaliser.lifted.count;
  }
  Unit unit;
  unit_begin(&unit, system, arena, &all);
  unit.span = span;
  for (size_t i = 0; i < count && !concrete; i++)
    lists_declare(&unit, terms[i]);
  prepare_symbols(&unit, concrete);
  bool *judgements = ARENA_ARRAY(&unit.scratch, bool, count + 1);
  for (size_t i = 0; i < count && all.symbols.count < TERM_MAX_ARITY; i++) {
    unit.premise = (int)i;
    for (size_t k = lifted[i]; k < lifted[i + 1]; k++)
      translate_formula(&unit, normaliser.lifted.items[k], false);
    if (concrete && is_plain_call(system, &formulas[i]))
      unit_emit(&unit, GOAL_CALL, terms[i]);
    else
      translate_formula(&unit, terms[i], true);
    Ctor ctor = term_ctor(translate_peel(&unit, terms[i]));
    judgements[i] =
        meaning_of(system, ctor) && signature_production(system->signature, ctor)->judgement;
  }
  lists_finish(&unit);
  Clause *clause = unit_finish(&unit, 0);
  if (!clause)
    diag_error(diags, span, "this cannot be asked: %s", unit.error);
  for (size_t i = 0; clause && lowered && i < count; i++)
    lowered[i] = judgements[i] ? call_of(clause, system->signature, i) : 0;
  unit_end(&unit);
  return clause;
}

Clause *lower_formulas(System *system, Arena *arena, const Parsed *formulas, size_t count,
                       const Symbols *symbols, Term *lowered, Diags *diags) {
  Span span = symbols && symbols->symbols.count ? symbols->symbols.items[0].span : (Span){0};
  return formulas_lower(system, arena, formulas, count, symbols, lowered, NULL, span, diags);
}
