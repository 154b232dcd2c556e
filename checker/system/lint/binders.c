/* Substitution goes straight through a binder that has no bind spec, and captures. */
#include "checker/system/lint/outline.h"
#include "checker/system/lower/meanings.h"
#include "checker/system/scopes.h"

static void check_production(const System *system, const NameFunction *substitution,
                             const Production *production, Diags *diags) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *name = &production->elements.items[i];
    uint64_t scopes = scopes_guess(system, production, i, substitution->variable);
    if (scopes && (name->kind == ELEMENT_SORT || name->unit.count == 1))
      diag_warning(diags, production->span,
                   "production %s looks like a binder but has no bind spec, so the substitution %s "
                   "can capture; add (+ bind %s in %s +)",
                   production->name, substitution->name,
                   name->kind == ELEMENT_LIST ? name->written : name->text,
                   production_argument(production, 63 - (size_t)__builtin_clzll(scopes))->text);
  }
}

/* Each variable is checked once, for the first substitution that replaces it. */
static void check_substitution(const System *system, NameFunction substitution, WordMap *checked,
                               Diags *diags) {
  const Signature *signature = system->signature;
  if (!substitution.variable || wordmap_get(checked, substitution.variable))
    return;
  wordmap_put(checked, substitution.variable, 1);
  for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count && !lint_is_full(diags);
       id++) {
    const Production *production = signature->productions.items[id];
    if (production->sort && production->role == ROLE_CONSTRUCTOR)
      check_production(system, &substitution, production, diags);
  }
}

/* The sort of the name that the production's meaning substitutes for; 0 if it does nothing such. */
static SortId substituted_by(const System *system, const Production *production) {
  const Meaning *meaning = meaning_of(system, production->id);
  Term name = meaning && meaning->kind == MEANING_INLINE && stock_of(meaning->body) == STOCK_SUBST
                  ? stock_operand(meaning->body, 1)
                  : 0;
  return name && term_is_meta(name) && term_meta_index(name) < production->arity
             ? production_argument(production, term_meta_index(name))->sort
             : 0;
}

void lint_binders(const System *system, Diags *diags) {
  const Signature *signature = system->signature;
  WordMap checked = {0};
  for (size_t i = 0; i < system->substitutions.count; i++)
    check_substitution(system, system->substitutions.items[i], &checked, diags);
  for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count; id++) {
    const Production *production = signature->productions.items[id];
    NameFunction written = {production->name, .variable = substituted_by(system, production)};
    check_substitution(system, written, &checked, diags);
  }
  wordmap_free(&checked);
}
