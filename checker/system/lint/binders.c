/* Substitution goes straight through a binder that has no bind spec, and captures. */
#include "checker/system/lint/outline.h"

#include <string.h>
#include <strings.h>

static bool is_one_of(const Element *element, const char *const *words, size_t count) {
  for (size_t i = 0; element->kind == ELEMENT_TERMINAL && i < count; i++)
    if (strcasecmp(element->text, words[i]) == 0)
      return true;
  return false;
}

static bool opens_binder(const Element *element) {
  static const char *const words[] = {"\\", "\\\\",   "/\\", "λ",      "Λ",      "∀",     "∃",
                                      "μ",  "Π",      "Σ",   "ν",      "lambda", "lam",   "fun",
                                      "fn", "forall", "all", "exists", "pi",     "sigma", "mu",
                                      "nu", "fix",    "rec", "let",    "letrec"};
  return is_one_of(element, words, COUNT_OF(words));
}

static bool opens_scope(const Element *element) {
  static const char *const words[] = {".", "in", "=>", "->", "→", "⇒"};
  return is_one_of(element, words, COUNT_OF(words));
}

static bool is_among(const NameSources *names, size_t arg) {
  for (size_t i = 0; i < names->count; i++)
    if (names->items[i].arg == arg)
      return true;
  return false;
}

static bool is_specified(const Production *production, size_t arg) {
  bool specified = false;
  for (size_t i = 0; i < production->binds.count; i++)
    specified |= is_among(&production->binds.items[i].names, arg);
  for (size_t i = 0; i < production->auxiliaries.count; i++)
    specified |= is_among(&production->auxiliaries.items[i].names, arg);
  return specified;
}

/* If element `at` is written like a binder, the element that would be its scope. */
static const Element *find_scope(const Signature *signature, const Production *production,
                                 size_t at, SortId term) {
  const Element *elements = production->elements.items, *scope = NULL;
  bool keyword = false, opened = false;
  for (size_t i = 0; i < at; i++)
    keyword |= opens_binder(&elements[i]);
  for (size_t i = at + 1; at > 0 && i < production->elements.count; i++) {
    SortId sort = elements[i].sort;
    opened |= opens_scope(&elements[i]);
    if (!sort || !(keyword || opened) ||
        !(sort == production->sort || signature_within(signature, sort, term)))
      continue;
    scope = &elements[i];
    if (opened)
      break;
  }
  return scope;
}

static void check_production(const Signature *signature, const NameFunction *substitution,
                             const Production *production, Diags *diags) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *name = &production->elements.items[i];
    if (name->sort != substitution->variable || is_specified(production, name->arg))
      continue;
    const Element *scope = find_scope(signature, production, i, substitution->term);
    if (scope)
      diag_warning(diags, production->span,
                   "production %s looks like a binder but has no bind spec, so the substitution %s "
                   "can capture; add (+ bind %s in %s +)",
                   production->name, substitution->name, name->text, scope->text);
  }
}

static bool is_context(const System *system, SortId sort) {
  for (size_t i = 0; i < system->contexts.count; i++)
    if (system->contexts.items[i].context == sort)
      return true;
  return false;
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
      if (production->sort && production->sort != signature->formula &&
          production->role == ROLE_CONSTRUCTOR && !production->meta && !production->sugar &&
          production->builds == id && !is_context(system, production->sort))
        check_production(signature, &system->substitutions.items[i], production, diags);
    }
  }
}
