/* Disequality and membership of a subrule: tests that wait while their terms are partly unknown. */
#include "checker/search/prim/parts.h"
#include "checker/term/binder.h"
#include "checker/term/subrule.h"

/* A sort whose terms nest deeper than this, or that has this many, counts as infinite. */
enum { FINITE_DEPTH = 6, FINITE_STEPS = 4096 };

static bool is_constructor(const Signature *signature, const Production *production) {
  return production->builds &&
         signature_production(signature, production->builds)->role == ROLE_CONSTRUCTOR;
}

static bool is_finite(const Signature *signature, SortId id, int depth, size_t *steps) {
  const Sort *sort = id ? signature_sort(signature, id) : NULL;
  if (!sort || sort->kind != SORT_NONTERMINAL || sort->collection || depth == FINITE_DEPTH)
    return false;
  size_t constructors = 0;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (!is_constructor(signature, production))
      continue;
    constructors++;
    for (size_t j = 0; j < production->elements.count; j++) {
      const Element *element = &production->elements.items[j];
      if (element->kind == ELEMENT_TERMINAL)
        continue;
      if (element->kind == ELEMENT_LIST || ++*steps > FINITE_STEPS ||
          !is_finite(signature, element->sort, depth + 1, steps))
        return false;
    }
  }
  /* A nonterminal without productions stands for values that the grammar does not describe. */
  return constructors > 0;
}

static SortId waited_sort(const Waiter *waiter, Term variable) {
  Term goal = waiter->waiting->goal;
  if (waiter->waiting->done || term_ctor(goal) != PRIM_SORT || term_arg(goal, 0) != variable)
    return 0;
  return (SortId)term_small_value(term_arg(goal, 1));
}

/* The variable's sort, or a subrule that it must belong to, if that is finite; otherwise 0. */
static SortId finite_sort(const Signature *signature, Term variable, SortId sort) {
  for (const Waiter *waiter = term_variable(variable)->waiters; waiter; waiter = waiter->next)
    if (is_finite(signature, waited_sort(waiter, variable), 0, &(size_t){0}))
      return waited_sort(waiter, variable);
  return is_finite(signature, sort, 0, &(size_t){0}) ? sort : 0;
}

static SortId sort_of(const Signature *signature, Term t) {
  if (term_ctor(t) < CTOR_FIRST_PRODUCTION)
    return 0;
  return signature_production(signature, term_ctor(t))->sort;
}

static SortId sort_of_argument(const Signature *signature, Term t, size_t arg) {
  if (term_ctor(t) < CTOR_FIRST_PRODUCTION)
    return 0;
  const Element *element = production_argument(signature_production(signature, term_ctor(t)), arg);
  return element && element->kind == ELEMENT_SORT ? element->sort : 0;
}

typedef struct Place {
  Term a, b;
  SortId sort;
} Place;

/* A variable on which the disequality depends, with its sort, if all such are finite. One of an
 * infinite sort can differ from whatever finitely many goals ask it to. */
static Place finite_variable(const Signature *signature, Place top) {
  VEC(Place) stack = {0};
  Place first = {0};
  VEC_PUSH(stack, top);
  while (stack.count) {
    Place at = VEC_POP(stack);
    if (!term_is_variable(at.a))
      at = (Place){at.b, at.a, at.sort};
    if (at.a == at.b)
      continue;
    if (term_is_variable(at.a)) {
      at.sort = finite_sort(signature, at.a, at.sort ? at.sort : sort_of(signature, at.b));
      first = first.a && at.sort ? first : at;
      if (!at.sort)
        break;
    } else if (term_arity(at.a) == term_arity(at.b)) {
      for (size_t i = term_arity(at.a); i-- > 0;)
        VEC_PUSH(stack, (Place){term_arg(at.a, i), term_arg(at.b, i),
                                sort_of_argument(signature, at.a, i)});
    }
  }
  VEC_FREE(stack);
  return first;
}

static Outcome choose_constructor(Store *store, Term goal, Term variable, SortId id) {
  const Signature *signature = store->world.signature;
  const Sort *sort = signature_sort(signature, id);
  Terms values = {0};
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (!is_constructor(signature, production))
      continue;
    Term args[TERM_MAX_ARITY] = {0};
    for (size_t j = 0; j < production->arity; j++)
      args[j] = term_new_variable(&store->heap);
    VEC_PUSH(values, term_make(&store->heap, production->builds, production->arity, args));
  }
  return prim_choose_value(store, goal, variable, &values);
}

Outcome run_differ(Store *store, Term goal, Effort effort) {
  const Signature *signature = store->world.signature;
  Term a = prim_resolved(store, term_arg(goal, 0)), b = prim_resolved(store, term_arg(goal, 1));
  if (binder_equal(signature, a, b))
    return OUTCOME_FALSE;
  if ((term_is_ground(a) && term_is_ground(b)) || primitive_apart(signature, a, b))
    return OUTCOME_TRUE;
  if (effort != EFFORT_LAST)
    return OUTCOME_WAIT;
  Place place =
      finite_variable(signature, (Place){a, b, (SortId)term_small_value(term_arg(goal, 2))});
  return place.sort ? choose_constructor(store, goal, place.a, place.sort) : OUTCOME_WAIT;
}

static bool builds(const Sort *sort, Ctor ctor) {
  for (size_t i = 0; i < sort->productions.count; i++)
    if (sort->productions.items[i]->builds == ctor)
      return true;
  return false;
}

/* Whether some constructor is in the sort and in every other that the variable must belong to. */
static bool sorts_meet(const Signature *signature, Term variable, SortId id) {
  const Sort *sort = signature_sort(signature, id);
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    bool shared = is_constructor(signature, production);
    for (const Waiter *waiter = term_variable(variable)->waiters; waiter && shared;
         waiter = waiter->next)
      if (waited_sort(waiter, variable))
        shared =
            builds(signature_sort(signature, waited_sort(waiter, variable)), production->builds);
    if (shared)
      return true;
  }
  return signature_sort(signature, sort->top)->collection || sort->productions.count == 0;
}

static bool already_waits(Term variable, SortId sort) {
  for (const Waiter *waiter = term_variable(variable)->waiters; waiter; waiter = waiter->next)
    if (waited_sort(waiter, variable) == sort)
      return true;
  return false;
}

Outcome run_sort(Store *store, Term goal, Effort effort) {
  const Signature *signature = store->world.signature;
  Term t = prim_resolved(store, term_arg(goal, 0));
  SortId sort = (SortId)term_small_value(term_arg(goal, 1));
  if (term_is_ground(t))
    return outcome_of(subrule_contains(signature, sort, t));
  Terms open = {0};
  Outcome outcome = outcome_of(subrule_reduce(signature, sort, t, &open));
  for (size_t i = 0; outcome == OUTCOME_TRUE && i < open.count; i += 2) {
    Term part = open.items[i];
    sort = (SortId)term_small_value(open.items[i + 1]);
    if (term_is_variable(part) && !sorts_meet(signature, part, sort))
      outcome = OUTCOME_FALSE;
    else if (effort != EFFORT_LAST && term_is_variable(part) && already_waits(part, sort))
      continue;
    else if (part == t)
      outcome = OUTCOME_WAIT;
    else
      store_wait(store, TERM_MAKE(&store->heap, PRIM_SORT, part, open.items[i + 1]));
  }
  VEC_FREE(open);
  return outcome;
}
