#include "checker/term/signature.h"

#include <string.h>

Signature *signature_new(Arena *arena) {
  Signature *signature = ARENA_NEW(arena, Signature);
  signature->arena = arena;
  ARENA_PUSH(arena, signature->sorts, NULL);
  while (signature->productions.count < CTOR_FIRST_PRODUCTION)
    ARENA_PUSH(arena, signature->productions, NULL);
  return signature;
}

Sort *signature_add_sort(Signature *signature, SortKind kind, const char *name) {
  if (signature->sorts.count >= SIGNATURE_MAX_IDS)
    return NULL;
  Sort *sort = ARENA_NEW(signature->arena, Sort);
  sort->id = sort->top = (SortId)signature->sorts.count;
  sort->kind = kind;
  sort->name = name;
  ARENA_PUSH(signature->arena, signature->sorts, sort);
  return sort;
}

Production *signature_add_production(Signature *signature, SortId sort, const char *name) {
  if (signature->productions.count >= SIGNATURE_MAX_IDS)
    return NULL;
  Production *production = ARENA_NEW(signature->arena, Production);
  production->id = production->builds = (Ctor)signature->productions.count;
  production->sort = sort;
  production->name = name;
  ARENA_PUSH(signature->arena, signature->productions, production);
  if (sort)
    ARENA_PUSH(signature->arena, signature_sort(signature, sort)->productions, production);
  return production;
}

Sort *signature_find_sort(const Signature *signature, const char *root) {
  for (size_t i = 1; i < signature->sorts.count; i++) {
    Sort *sort = signature->sorts.items[i];
    if (strcmp(sort->name, root) == 0)
      return sort;
    for (size_t j = 0; j < sort->roots.count; j++)
      if (strcmp(sort->roots.items[j].text, root) == 0)
        return sort;
  }
  return NULL;
}

Production *signature_find_production(const Signature *signature, const char *name) {
  for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++)
    if (strcmp(signature->productions.items[i]->name, name) == 0)
      return signature->productions.items[i];
  return NULL;
}

bool signature_within(const Signature *signature, SortId sub, SortId super) {
  if (sub == super || !sub)
    return sub == super;
  const Sort *sort = signature_sort(signature, sub);
  for (size_t i = 0; i < sort->supers.count; i++)
    if (sort->supers.items[i] == super)
      return true;
  return false;
}

const Element *production_argument(const Production *production, size_t arg) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind != ELEMENT_TERMINAL && element->arg == arg)
      return element;
  }
  return NULL;
}

/* `icho` stands for isa, coq, hol and ocaml: each prover by its initial. */
static bool abbreviates(const char *shorthand, const char *name) {
  static const char *const provers[] = {"isa", "coq", "hol", "lem", "ocaml"};
  static const char *const shorthands[] = {"ic", "ch", "ih", "ich", "icho", "ichl", "ichlo"};
  bool prover = false;
  for (size_t i = 0; i < COUNT_OF(provers); i++)
    prover |= strcmp(provers[i], name) == 0;
  for (size_t i = 0; prover && i < COUNT_OF(shorthands); i++)
    if (strcmp(shorthands[i], shorthand) == 0)
      return strchr(shorthand, name[0]) != NULL;
  return false;
}

const Hom *homs_find(const Homs *homs, const char *name) {
  for (size_t i = 0; i < homs->count; i++)
    if (strcmp(homs->items[i].name, name) == 0)
      return &homs->items[i];
  for (size_t i = 0; i < homs->count; i++)
    if (abbreviates(homs->items[i].name, name))
      return &homs->items[i];
  return NULL;
}
