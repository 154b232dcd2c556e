/* Productions that are written as a case of another: the pair `{ t1 , t2 }` beside the tuple
 * `{ t1 , .. , tn }`, or `t . 1` beside `t . i`. No text tells the two apart, so on paper they are
 * one term, to which the rules of both apply. The special one becomes sugar for the general. */
#include "checker/system/lower/stages.h"

#include <stdlib.h>
#include <string.h>

typedef struct Cursor {
  System *system;
  const Element *at, *end; /* what is left of the special production */
} Cursor;

static bool take_terminal(Cursor *cursor, const char *text) {
  bool here = cursor->at < cursor->end && cursor->at->kind == ELEMENT_TERMINAL &&
              strcmp(cursor->at->text, text) == 0;
  cursor->at += here;
  return here;
}

static Term take_argument(Cursor *cursor, SortId sort) {
  const Element *element = cursor->at++;
  if (element->kind != ELEMENT_TERMINAL)
    return element->sort == sort ? term_meta(element->arg) : 0;
  size_t digits = strspn(element->text, "0123456789");
  bool numeral = digits < 10 && !element->text[digits];
  return numeral && signature_sort(cursor->system->signature, sort)->numeric
             ? term_small(strtol(element->text, NULL, 10))
             : 0;
}

static bool take_elements(Cursor *cursor, const Element *general, size_t count, Terms *args);

/* Of a list with fewer than two items, the parser already prefers the special production. */
static Term take_list(Cursor *cursor, const Element *list) {
  Arena *arena = &cursor->system->arena;
  Terms items = {0}, parts = {0};
  for (bool more = true; more;) {
    Cursor next = *cursor;
    parts.count = 0;
    more = (!items.count || !list->separator || take_terminal(&next, list->separator)) &&
           take_elements(&next, list->unit.items, list->unit.count, &parts) && parts.count;
    if (more) {
      *cursor = next;
      VEC_PUSH(items, parts.count == 1 ? parts.items[0]
                                       : term_make(arena, CTOR_TUPLE, parts.count, parts.items));
    }
  }
  Term taken = items.count >= 2 ? term_list(arena, items.items, items.count) : 0;
  VEC_FREE(items);
  VEC_FREE(parts);
  return taken;
}

static bool take_elements(Cursor *cursor, const Element *general, size_t count, Terms *args) {
  for (; count--; general++) {
    if (general->kind == ELEMENT_TERMINAL) {
      if (!take_terminal(cursor, general->text))
        return false;
      continue;
    }
    Term arg = cursor->at == cursor->end       ? 0
               : general->kind == ELEMENT_LIST ? take_list(cursor, general)
                                               : take_argument(cursor, general->sort);
    if (!arg)
      return false;
    VEC_PUSH(*args, arg);
  }
  return true;
}

/* The special production as a node of the general one; 0 if it is no case of it. */
static Term as_instance(System *system, const Production *special, const Production *general) {
  if (!special->elements.count)
    return 0;
  Cursor cursor = {system, special->elements.items,
                   special->elements.items + special->elements.count};
  Terms args = {0};
  bool fits = take_elements(&cursor, general->elements.items, general->elements.count, &args) &&
              cursor.at == cursor.end;
  Term node = fits ? term_make(&system->arena, general->id, args.count, args.items) : 0;
  VEC_FREE(args);
  return node;
}

/* Ordinary syntax of which neither Ott's `parsing` block nor a line says anything. */
static bool is_free(const System *system, const Production *production) {
  const Signature *signature = system->signature;
  bool plain = production->role == ROLE_CONSTRUCTOR && !production->meta && !production->internal &&
               production->arity && production->elements.count > 2 && !production->binds.count &&
               !production->auxiliaries.count && !meaning_of(system, production->id)->declared;
  for (size_t i = 0; plain && i < signature->priorities.count; i++)
    plain = signature->priorities.items[i].first != production->id &&
            signature->priorities.items[i].second != production->id;
  return plain;
}

/* Whether every subrule that has the one has the other too. */
static bool subrules_agree(const Signature *signature, Ctor special, Ctor general) {
  for (size_t id = 1; id < signature->sorts.count; id++) {
    const Sort *sort = signature->sorts.items[id];
    bool has_special = false, has_general = false;
    for (size_t i = 0; i < sort->productions.count; i++) {
      has_special |= sort->productions.items[i]->builds == special;
      has_general |= sort->productions.items[i]->builds == general;
    }
    if (has_special && !has_general)
      return false;
  }
  return true;
}

static bool has_cases(const Signature *signature, const Production *production) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_LIST ||
        (element->kind == ELEMENT_SORT && signature_sort(signature, element->sort)->numeric))
      return true;
  }
  return false;
}

static void absorb_cases(System *system, const Sort *sort, const Production *general) {
  for (size_t i = 0; i < sort->productions.count; i++) {
    Production *special = sort->productions.items[i];
    bool alike =
        special->arity == general->arity; /* the very same notation, or none of its cases */
    Term node = alike ? 0 : as_instance(system, special, general);
    if (!node || !is_free(system, special) ||
        !subrules_agree(system->signature, special->id, general->id))
      continue;
    special->role = ROLE_SUGAR;
    special->expansion = node;
    meaning_of(system, special->id)->assumed =
        arena_printf(&system->arena, "the case of %s that is written alike", general->name);
  }
}

void instances_absorb(System *system, const Sort *sort) {
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *general = sort->productions.items[i];
    if (has_cases(system->signature, general) && is_free(system, general))
      absorb_cases(system, sort, general);
  }
}
