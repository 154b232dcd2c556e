/* Substitution goes straight through a binder that has no bind spec, and captures. */
#include "checker/system/lint/outline.h"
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

static bool repeats_earlier(const System *system, size_t index) {
  for (size_t i = 0; i < index; i++)
    if (system->substitutions.items[i].variable == system->substitutions.items[index].variable)
      return true;
  return false;
}

void lint_binders(const System *system, Diags *diags) {
  const Signature *signature = system->signature;
  for (size_t i = 0; i < system->substitutions.count; i++) {
    if (repeats_earlier(system, i))
      continue;
    for (size_t id = CTOR_FIRST_PRODUCTION;
         id < signature->productions.count && !lint_is_full(diags); id++) {
      const Production *production = signature->productions.items[id];
      if (production->sort && production->role == ROLE_CONSTRUCTOR)
        check_production(system, &system->substitutions.items[i], production, diags);
    }
  }
}
