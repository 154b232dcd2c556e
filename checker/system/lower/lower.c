#include "checker/system/lower/lower.h"

#include "checker/system/lower/stages.h"
#include "checker/system/lower/translate.h"

void lower_define_meanings(System *system, Diags *diags) {
  Meanings *meanings = system->meanings;
  size_t errors = diags->errors;
  meanings->overflow = relation_new(system, "too many helpers", JUDGEMENT_HIDDEN, 0);
  meanings->overflow->incomplete = true;
  Definitions definitions = definitions_begin(system, diags);
  infer_roles(system);
  parameters_declare(system, diags);
  definitions_read(system, &definitions, diags);
  finite_declare(system, diags);
  equations_settle(system, diags);
  assume_meanings(system);
  if (diags->errors > errors)
    return;
  meanings->reporting = true;
  equations_lower(system, diags);
  parameters_define(system, diags);
}

/* A rule that cannot be lowered makes its judgement undecided, rather than being left out. */
static Clause *undecided_clause(System *system, const Rule *rule, const char *reason) {
  Aside aside = {.message =
                     arena_printf(&system->arena, "rule %s cannot run: %s", rule->name, reason),
                 .rule = rule,
                 .span = rule->span};
  Unit unit;
  unit_begin(&unit, system, &system->arena, NULL);
  unit.rule = rule;
  unit.span = rule->span;
  const Production *form = rule->judgement->form;
  Term args[TERM_MAX_ARITY];
  for (size_t i = 0; i < form->arity; i++)
    args[i] = unit_fresh(&unit, shape_of_argument(system, form, i)).term;
  UNIT_PRIMITIVE(&unit, PRIM_MISSING, term_small(aside_add(system, aside, true)),
                 term_make(unit.arena, CTOR_TUPLE, 0, NULL));
  Clause *clause = unit_finish(&unit, term_make(unit.arena, form->id, form->arity, args));
  unit_end(&unit);
  return clause;
}

/* A premise's formula, or the PRIM_MISSING goal for a `{{ }}` premise that has no meaning. */
static Term *read_premises(System *system, const Rule *rule, Symbols *symbols) {
  Arena *arena = &system->arena;
  Term *premises = ARENA_ARRAY(arena, Term, rule->premises.count + 1);
  for (size_t i = 0; i < rule->premises.count; i++) {
    const Phrase *premise = &rule->premises.items[i];
    Ctor missing = 0;
    premises[i] = premise->embedded ? assume_premise(system, rule, premise, symbols, &missing)
                                    : premise->term;
    if (missing)
      premises[i] = TERM_MAKE(arena, PRIM_MISSING, term_small(missing),
                              term_make(arena, CTOR_TUPLE, 0, NULL));
  }
  return premises;
}

static void lower_arguments(Unit *unit, Term conclusion, uint64_t which, Term *args) {
  const Production *form = unit->rule->judgement->form;
  unit->premise = -1;
  for (size_t i = 0; i < form->arity; i++)
    if (which >> i & 1)
      args[i] =
          translate_value(unit, term_arg(conclusion, i), shape_of_argument(unit->system, form, i))
              .term;
}

/* The goals that take the inputs apart come first and those that build the outputs last, which is
 * the order that the search keeps where it has no preference. */
static Term lower_phrases(Unit *unit, const Term *premises) {
  const Rule *rule = unit->rule;
  const Production *form = rule->judgement->form;
  Term conclusion = translate_peel(unit, rule->conclusion.term), args[TERM_MAX_ARITY] = {0};
  uint64_t inputs = judgement_likely_inputs(rule->judgement);
  if (term_ctor(conclusion) != form->id)
    return unit_fail(unit, "its conclusion is not its judgement").term;
  lists_declare(unit, conclusion);
  for (size_t i = 0; i < rule->premises.count; i++) {
    lists_declare(unit, premises[i]);
    ARENA_PUSH(&unit->scratch, unit->premises, premises[i]);
  }
  for (size_t i = 0; i < form->arity; i++)
    if (inputs >> i & 1)
      ARENA_PUSH(&unit->scratch, unit->given, term_arg(conclusion, i));
  lower_arguments(unit, conclusion, inputs, args);
  for (size_t i = 0; i < rule->premises.count; i++) {
    unit->premise = (int)i;
    declared_make_fresh(unit, i);
    if (term_ctor(premises[i]) == PRIM_MISSING)
      unit_emit(unit, GOAL_PRIMITIVE, premises[i]);
    else
      translate_formula(unit, premises[i], true);
  }
  lower_arguments(unit, conclusion, ~inputs, args);
  lists_finish(unit);
  return term_make(unit->arena, form->id, form->arity, args);
}

static Clause *lower_plainly(System *system, const Rule *rule) {
  /* `{{ }}` premises add symbols, which must not land in the rule's own arrays. */
  Symbols symbols = rule->symbols;
  symbols.symbols.capacity = symbols.symbols.count;
  symbols.forms.capacity = symbols.forms.count;
  const Term *premises = read_premises(system, rule, &symbols);
  Unit unit;
  unit_begin(&unit, system, &system->arena, &symbols);
  unit.rule = rule;
  unit.span = rule->span;
  Clause *clause = unit_finish(&unit, lower_phrases(&unit, premises));
  if (unit.uniq)
    rebind_keep_distinct(system, 0);
  if (!clause)
    clause = undecided_clause(system, rule, unit.error);
  unit_end(&unit);
  return clause;
}

Clause *lower_rule(System *system, const Rule *rule, Diags *diags) {
  (void)diags;
  Clause *clause = lower_plainly(system, rule);
  rebind_clause(system, clause, judgement_likely_inputs(rule->judgement));
  return clause;
}

void lower_rules(System *system, Diags *diags) {
  roles_keep_parentheses(system);
  for (size_t i = 0; i < system->rules.count; i++) {
    Rule *rule = system->rules.items[i];
    if (rule->bad)
      continue;
    rule->clause = lower_plainly(system, rule);
    ARENA_PUSH(&system->arena, rule->judgement->clauses, rule->clause);
    rebind_observe(system, rule->clause);
  }
  for (size_t i = 0; i < system->rules.count; i++) {
    const Rule *rule = system->rules.items[i];
    if (!rule->bad)
      rebind_clause(system, rule->clause, judgement_likely_inputs(rule->judgement));
  }
  finite_tabulate(system, diags);
  system->meanings->reporting = false;
}

void lower_free(System *system) {
  Meanings *meanings = system->meanings;
  if (!meanings)
    return;
  wordmap_free(&meanings->list_shapes);
  wordmap_free(&meanings->relations);
  wordmap_free(&meanings->distinct);
}
