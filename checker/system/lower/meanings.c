#include "checker/system/lower/meanings.h"

#include <string.h>

Judgement *relation_new(System *system, const char *name, JudgementKind kind, size_t arity) {
  Production *form = signature_add_production(system->signature, 0, name);
  if (!form)
    return system->meanings->overflow;
  Judgement *judgement = ARENA_NEW(&system->arena, Judgement);
  *judgement = (Judgement){.index = system->judgements.count, .kind = kind, .form = form};
  form->name = arena_strdup(&system->arena, name);
  form->role = ROLE_JUDGEMENT;
  form->arity = (uint8_t)arity;
  form->judgement = judgement;
  ARENA_PUSH(&system->arena, system->judgements, judgement);
  return judgement;
}

Judgement *relation_find(const System *system, const char *key) {
  return (Judgement *)(uintptr_t)wordmap_get(&system->meanings->relations, name_of(key));
}

Judgement *relation_share(System *system, const char *key, size_t arity) {
  Judgement *judgement = relation_new(system, key, JUDGEMENT_HIDDEN, arity);
  wordmap_put(&system->meanings->relations, name_of(key), (uintptr_t)judgement);
  return judgement;
}

static bool is_arrow(const char *terminal) {
  static const char *const arrows[] = {"->", "=>", "~>", "-|", "||", ">>", "\\\\//", "⇓", "→",
                                       "⟶",  "↦",  "⇝",  "⇒",  "▷",  "⊣",  "⟹",      "↓", "↝"};
  for (size_t i = 0; i < COUNT_OF(arrows); i++)
    if (strstr(terminal, arrows[i]))
      return true;
  return false;
}

/* What stands before the first arrow outside brackets, or else before the last `:` or `=`. */
uint64_t judgement_likely_inputs(const Judgement *judgement) {
  if (judgement->moded)
    return judgement->inputs;
  uint64_t seen = 0, before_colon = 0;
  int depth = 0;
  for (size_t i = 0; i < judgement->form->elements.count; i++) {
    const Element *element = &judgement->form->elements.items[i];
    if (element->kind != ELEMENT_TERMINAL) {
      seen |= (uint64_t)1 << (element->arg % JUDGEMENT_MAX_ARITY);
      continue;
    }
    if (element->text[0] && !element->text[1])
      depth +=
          (strchr("([{", element->text[0]) != NULL) - (strchr(")]}", element->text[0]) != NULL);
    if (depth == 0 && seen && is_arrow(element->text))
      return seen;
    if (depth == 0 && (strcmp(element->text, ":") == 0 || strcmp(element->text, "=") == 0))
      before_colon = seen;
  }
  return before_colon ? before_colon : seen;
}

Ctor aside_add(System *system, Aside aside, bool missing) {
  Meanings *meanings = system->meanings;
  if (missing) {
    const char *name = aside.text ? arena_printf(&system->arena, "{{ %s }}", aside.text)
                                  : arena_strdup(&system->arena, aside.message);
    Production *stand_in = signature_add_production(system->signature, 0, name);
    aside.missing = (stand_in ? stand_in : meanings->overflow->form)->id;
  }
  aside.message = arena_strdup(&system->arena, aside.message);
  if (!meanings->reporting)
    aside = (Aside){.missing = aside.missing, .text = aside.text, .message = aside.message};
  if (missing || meanings->reporting)
    ARENA_PUSH(&system->arena, meanings->asides, aside);
  return aside.missing;
}

static bool has_prover_type(const Sort *sort, const char *const *types, size_t count) {
  static const char *const provers[] = {"coq", "isa", "hol", "lem", "ocaml"};
  for (size_t p = 0; p < COUNT_OF(provers); p++) {
    const Hom *hom = homs_find(&sort->homs, provers[p]);
    if (!hom)
      continue;
    for (size_t i = 0; i < count; i++)
      if (strcmp(hom->body, types[i]) == 0)
        return true;
    return false;
  }
  return false;
}

bool sort_hom_is_natural(const Sort *sort) {
  static const char *const types[] = {"nat", "num", "N", "natural"};
  return has_prover_type(sort, types, COUNT_OF(types));
}

bool sort_hom_is_boolean(const Sort *sort) {
  static const char *const types[] = {"bool"};
  return has_prover_type(sort, types, COUNT_OF(types));
}

bool sort_hom_is_integer(const Sort *sort) {
  static const char *const types[] = {"Z", "int", "integer", "BinInt.Z"};
  return sort_hom_is_natural(sort) || has_prover_type(sort, types, COUNT_OF(types));
}
