/* The subrules are run as a tree automaton. A state is the set of all the subrule sorts that a node
 * belongs to, and Node.sorts holds its number, so one cache serves any number of sorts. Only the
 * arguments that some subrule restricts are ever visited. */
#include "checker/term/subrule.h"

#include "checker/term/collection.h"

#include <string.h>

enum { STATE_NONE = 1 }; /* of a node that belongs to no subrule; 0 is not yet known */

typedef VEC(const Production *) Restrictions;

typedef struct SubruleIndex {
  const Signature *signature;
  Arena *arena;
  size_t sort_count, ctor_count;
  Restrictions *restrictions; /* by constructor: the subrules' productions that build it */
  uint16_t *fixed;            /* by constructor: its state, if no argument matters; or 0 */
  VEC(bool *) states;         /* each is indexed by sort */
  bool *members;              /* the state being worked out */
  Terms pending, needs;
} SubruleIndex;

static bool is_subrule(const SubruleIndex *index, SortId sort) {
  return sort && sort < index->sort_count && signature_sort(index->signature, sort)->supers.count;
}

static void need(SubruleIndex *index, Term t, SortId sort) {
  ARENA_PUSH(index->arena, index->needs, t);
  ARENA_PUSH(index->arena, index->needs, term_small(sort));
}

static bool restricts(const SubruleIndex *index, const Element *element, const Element *general) {
  if (element->kind == ELEMENT_SORT)
    return is_subrule(index, element->sort) && (!general || general->sort != element->sort);
  for (size_t i = 0; i < element->unit.count; i++)
    if (restricts(index, &element->unit.items[i], NULL))
      return true;
  return false;
}

/* The parts of an item are the elements that are no terminals, and not of the sort `except`. */
static bool is_part(const Element *element, SortId except) {
  return element->kind == ELEMENT_LIST ||
         (element->kind == ELEMENT_SORT && element->sort != except);
}

static bool need_element(SubruleIndex *index, const Element *element, Term t);

static bool need_item(SubruleIndex *index, const Element *elements, size_t count, SortId except,
                      Term item) {
  size_t parts = 0, part = 0;
  for (size_t i = 0; i < count; i++)
    parts += is_part(&elements[i], except);
  if (parts > 1 && term_arity(item) != parts)
    return false;
  bool known = true;
  for (size_t i = 0; i < count; i++)
    if (is_part(&elements[i], except))
      known &= need_element(index, &elements[i], parts > 1 ? term_arg(item, part++) : item);
  return known;
}

/* The production that shows what the entries of a collection sort look like. */
static const Production *entry_production(const Sort *sort) {
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    Role role = production->role;
    if (role == ROLE_SINGLE || role == ROLE_ADD || role == ROLE_UPDATE || role == ROLE_LITERAL)
      return production;
  }
  return NULL;
}

static bool need_collection(SubruleIndex *index, const Sort *sort, CollectionKind kind, Term t) {
  const Production *production = entry_production(sort);
  if (kind != COLLECTION_LIST && !collection_is(t))
    return false;
  Terms items = {0};
  collection_items(t, kind, &items);
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1))
    VEC_PUSH(items, term_arg(t, 0));
  bool known = term_is_node(t);
  for (size_t i = 0; production && i < items.count; i++) {
    const Element *list = production->role == ROLE_LITERAL ? production_argument(production, 0) : 0;
    known &= list ? need_item(index, list->unit.items, list->unit.count, 0, items.items[i])
                  : need_item(index, production->elements.items, production->elements.count,
                              sort->id, items.items[i]);
  }
  VEC_FREE(items);
  return known;
}

static CollectionKind collection_kind(const SubruleIndex *index, SortId id) {
  const Sort *sort = signature_sort(index->signature, id);
  return sort->top ? signature_sort(index->signature, sort->top)->collection : sort->collection;
}

/* Appends to index->needs the memberships that the element asks of `t`. False if a variable stands
 * for part of a list, so that there may be more. It recurses only on the nesting of the element. */
static bool need_element(SubruleIndex *index, const Element *element, Term t) {
  if (!restricts(index, element, NULL))
    return true;
  if (element->kind == ELEMENT_SORT) {
    need(index, t, element->sort);
    return true;
  }
  bool known = true;
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1))
    known &= need_item(index, element->unit.items, element->unit.count, 0, term_arg(t, 0));
  return known && term_is_node(t);
}

static const Element *general_element(const SubruleIndex *index, const Production *production,
                                      const Element *element) {
  return production_argument(signature_production(index->signature, production->builds),
                             element->arg);
}

static bool need_arguments(SubruleIndex *index, const Production *production, Term t) {
  bool known = true;
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind != ELEMENT_TERMINAL && element->arg < term_arity(t) &&
        restricts(index, element, general_element(index, production, element)))
      known &= need_element(index, element, term_arg(t, element->arg));
  }
  return known;
}

static uint16_t intern_state(SubruleIndex *index) {
  size_t size = index->sort_count * sizeof(bool);
  for (size_t i = STATE_NONE; i < index->states.count; i++)
    if (memcmp(index->states.items[i], index->members, size) == 0)
      return (uint16_t)i;
  if (index->states.count > UINT16_MAX)
    memory_exhausted();
  bool *state = memcpy(ARENA_ARRAY(index->arena, bool, index->sort_count), index->members, size);
  ARENA_PUSH(index->arena, index->states, state);
  return (uint16_t)(index->states.count - 1);
}

static bool is_unconditional(const SubruleIndex *index, const Production *production) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind != ELEMENT_TERMINAL &&
        restricts(index, element, general_element(index, production, element)))
      return false;
  }
  return true;
}

static uint16_t fixed_state(SubruleIndex *index, const Restrictions *restrictions) {
  if (restrictions->count == 0)
    return STATE_NONE;
  memset(index->members, 0, index->sort_count * sizeof(bool));
  for (size_t i = 0; i < restrictions->count; i++) {
    if (!is_unconditional(index, restrictions->items[i]))
      return 0;
    index->members[restrictions->items[i]->sort] = true;
  }
  return intern_state(index);
}

void subrule_prepare(Signature *signature) {
  Arena *arena = signature->arena;
  SubruleIndex *index = signature->subrules = ARENA_NEW(arena, SubruleIndex);
  index->signature = signature;
  index->arena = arena;
  index->sort_count = signature->sorts.count;
  index->ctor_count = signature->productions.count;
  index->restrictions = ARENA_ARRAY(arena, Restrictions, index->ctor_count);
  index->fixed = ARENA_ARRAY(arena, uint16_t, index->ctor_count);
  index->members = ARENA_ARRAY(arena, bool, index->sort_count);
  ARENA_PUSH(arena, index->states, NULL);
  intern_state(index);
  for (size_t id = CTOR_FIRST_PRODUCTION; id < index->ctor_count; id++) {
    const Production *production = signature_production(signature, (Ctor)id);
    if (is_subrule(index, production->sort) && production->builds)
      ARENA_PUSH(arena, index->restrictions[production->builds], production);
  }
  for (size_t id = 0; id < index->ctor_count; id++)
    index->fixed[id] = fixed_state(index, &index->restrictions[id]);
}

static uint16_t known_state(const SubruleIndex *index, const Node *node) {
  if (node->ctor >= index->ctor_count)
    return STATE_NONE;
  return index->fixed[node->ctor] ? index->fixed[node->ctor] : node->sorts;
}

/* Whether the needs from `first` on are met, going by the states that are known. Subterms whose
 * states are not go on index->pending. Collections are replaced by the needs of their entries. */
static bool meets_needs(SubruleIndex *index, size_t first) {
  bool met = true;
  while (index->needs.count > first) {
    SortId sort = (SortId)term_small_value(VEC_POP(index->needs));
    Term t = VEC_POP(index->needs);
    CollectionKind kind = collection_kind(index, sort);
    if (kind != COLLECTION_NONE)
      need_collection(index, signature_sort(index->signature, sort), kind, t);
    else if (term_is_node(t) && !known_state(index, term_node(t)))
      ARENA_PUSH(index->arena, index->pending, t);
    else if (term_is_node(t))
      met &= index->states.items[known_state(index, term_node(t))][sort];
  }
  return met;
}

static void settle_pending(SubruleIndex *index) {
  while (index->pending.count) {
    size_t count = index->pending.count, first = index->needs.count;
    Term t = VEC_LAST(index->pending);
    const Restrictions *restrictions = &index->restrictions[term_ctor(t)];
    if (!term_node(t)->sorts) {
      memset(index->members, 0, index->sort_count * sizeof(bool));
      for (size_t i = 0; i < restrictions->count; i++) {
        need_arguments(index, restrictions->items[i], t);
        index->members[restrictions->items[i]->sort] |= meets_needs(index, first);
      }
      if (index->pending.count > count)
        continue;
      term_node(t)->sorts = intern_state(index);
    }
    index->pending.count--;
  }
}

static bool contains_slowly(SubruleIndex *index, SortId sort, Term t) {
  if (!is_subrule(index, sort))
    return true;
  size_t first = index->needs.count;
  need(index, t, sort);
  meets_needs(index, first);
  settle_pending(index);
  need(index, t, sort);
  return meets_needs(index, first);
}

bool subrule_contains(const Signature *signature, SortId sort, Term t) {
  SubruleIndex *index = signature->subrules;
  t = term_deref(t);
  if (term_ctor(t) >= CTOR_FIRST_PRODUCTION && sort < index->sort_count) {
    uint16_t state = known_state(index, term_node(t));
    if (state)
      return index->states.items[state][sort] || !is_subrule(index, sort);
  }
  return contains_slowly(index, sort, t);
}

typedef enum Fit { FIT_NO, FIT_IF_NEEDS_MET, FIT_UNKNOWN } Fit;

/* Appends the needs of the production, but for the ground ones, which it decides. */
static Fit fit_production(SubruleIndex *index, const Production *production, Term t) {
  size_t first = index->needs.count, kept = first;
  bool known = need_arguments(index, production, t);
  for (size_t i = first; i < index->needs.count; i += 2) {
    Term arg = index->needs.items[i], sort = index->needs.items[i + 1];
    if (!term_is_ground(arg)) {
      index->needs.items[kept++] = arg;
      index->needs.items[kept++] = sort;
    } else if (!contains_slowly(index, (SortId)term_small_value(sort), arg)) {
      index->needs.count = first;
      return FIT_NO;
    }
  }
  index->needs.count = kept;
  return known ? FIT_IF_NEEDS_MET : FIT_UNKNOWN;
}

static Fit fit_node(SubruleIndex *index, SortId sort, Term t) {
  CollectionKind kind = collection_kind(index, sort);
  size_t first = index->needs.count;
  if (kind != COLLECTION_NONE)
    return need_collection(index, signature_sort(index->signature, sort), kind, t)
               ? FIT_IF_NEEDS_MET
               : FIT_UNKNOWN;
  if (term_ctor(t) >= index->ctor_count)
    return FIT_NO;
  const Restrictions *restrictions = &index->restrictions[term_ctor(t)];
  Fit all = FIT_NO;
  for (size_t i = 0; i < restrictions->count; i++) {
    size_t before = index->needs.count;
    Fit fit = restrictions->items[i]->sort == sort
                  ? fit_production(index, restrictions->items[i], t)
                  : FIT_NO;
    if (fit == FIT_IF_NEEDS_MET && index->needs.count == before) {
      index->needs.count = first;
      return fit;
    }
    if (fit != FIT_NO)
      all = all == FIT_NO ? fit : FIT_UNKNOWN;
  }
  return all;
}

bool subrule_reduce(const Signature *signature, SortId sort, Term t, Terms *open) {
  SubruleIndex *index = signature->subrules;
  if (!is_subrule(index, sort))
    return true;
  need(index, term_deref(t), sort);
  while (index->needs.count) {
    sort = (SortId)term_small_value(VEC_POP(index->needs));
    t = VEC_POP(index->needs);
    size_t first = index->needs.count;
    Fit fit = FIT_UNKNOWN;
    if (term_is_ground(t))
      fit = contains_slowly(index, sort, t) ? FIT_IF_NEEDS_MET : FIT_NO;
    else if (term_is_node(t))
      fit = fit_node(index, sort, t);
    if (fit == FIT_NO) {
      index->needs.count = 0;
      return false;
    }
    if (fit == FIT_UNKNOWN) {
      index->needs.count = first;
      VEC_PUSH(*open, t);
      VEC_PUSH(*open, term_small(sort));
    }
  }
  return true;
}
