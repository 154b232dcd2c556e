#include "semantics/verify/claims.h"

#include "checker/system/query.h"

#include <ctype.h>
#include <string.h>

static bool is_xml(const char *text) {
  text += strspn(text, " \t\n");
  return !strncmp(text, "<?xml", 5) || !strncmp(text, "<hence", 6) || !strncmp(text, "<!", 2);
}

bool claims_read(Claims *claims, const Source *source, Diags *diags) {
  claims->parameter_count = query_parameter_count(claims->system);
  claims->parameters = ARENA_ARRAY(&claims->arena, Term, claims->parameter_count + 1);
  for (size_t i = 0; i < claims->parameter_count; i++)
    claims->parameters[i] = query_parameter_default(claims->system, i);
  if (!(is_xml(source->text) ? claims_read_xml : claims_read_text)(claims, source, diags))
    return false;
  if (!claims->roots.count)
    diag_error(diags, (Span){source, 0, 0}, "there is no derivation here");
  return claims->roots.count > 0;
}

void claims_free(Claims *claims) {
  arena_free(&claims->arena);
}

Claim *claims_add(Claims *claims, Span span) {
  Claim *claim = ARENA_NEW(&claims->arena, Claim);
  *claim = (Claim){.span = span, .number = claims->count++};
  return claim;
}

Term claims_unknown(Claims *claims, WordMap *scope, const char *name, SortId sort) {
  Name key = name_of(name);
  if (!wordmap_get(scope, key)) {
    Term variable = term_new_variable(&claims->arena);
    wordmap_put(scope, key, variable);
    ARENA_PUSH(&claims->arena, claims->unknowns,
               (RenderBinding){name_text(key), sort, variable, NULL});
  }
  return wordmap_get(scope, key);
}

bool claims_find_parameter(const Claims *claims, const char *name, size_t *number, SortId *sort) {
  for (*number = 0; *number < query_parameter_count(claims->system); ++*number) {
    *sort = query_parameter_sort(claims->system, *number);
    if (!strcmp(query_parameter_name(claims->system, *number), name))
      return true;
  }
  return false;
}

static bool loosely_equal(const char *a, const char *b) {
  for (;; a++, b++) {
    a += strspn(a, "_-");
    b += strspn(b, "_-");
    if (tolower((unsigned char)*a) != tolower((unsigned char)*b) || !*a)
      return *a == *b;
  }
}

const Rule *claims_find_rule(const System *system, const char *name) {
  const Rule *rule = system_find_rule(system, name);
  for (size_t i = 0; !rule && i < system->rules.count; i++)
    if (loosely_equal(system->rules.items[i]->name, name))
      rule = system->rules.items[i];
  return rule;
}

const Rule *claims_find_short(const System *system, const Judgement *judgement, const char *name) {
  for (size_t i = 0; i < system->rules.count; i++) {
    const Rule *rule = system->rules.items[i];
    const char *rest = !judgement || rule->judgement == judgement ? rule->name : NULL;
    for (; rest; rest = strchr(rest + 1, '_'))
      if (*name && loosely_equal(rest, name))
        return rule;
  }
  return NULL;
}

const char *claims_suggest_rule(const System *system, const char *name) {
  VEC(const char *) names = {0};
  for (size_t i = 0; i < system->rules.count; i++)
    VEC_PUSH(names, system->rules.items[i]->name);
  const char *near = text_suggest(name, names.items, names.count);
  VEC_FREE(names);
  return near;
}

const Judgement *formula_judgement(const Signature *signature, Term formula) {
  const Production *form = signature_production(signature, term_ctor(formula));
  return form && form->role == ROLE_JUDGEMENT && form->judgement && form->judgement->rules.count
             ? form->judgement
             : NULL;
}
