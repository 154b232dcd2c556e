/* Making a counterexample smaller, for as long as it stays one. */
#include "semantics/refute/supply.h"

#include <string.h>

enum { MOST_TRIES = 20000, RANDOM_TRIES = 2000 };

typedef struct Shrinker {
  Cases *cases;
  Arena *arena;
  Term *witness;
  const volatile sig_atomic_t *interrupt;
  Parts parts;
  size_t cost, tries;
} Shrinker;

/* The place of a name among those of its sort; 0 for one that the property spells, and the last for
 * one that a rule invented. */
static size_t rank_of(const Palette *palette, Term name) {
  const Terms *names = &palette->names[term_name_sort(name)];
  for (size_t i = 0; i < names->count; i++)
    if (names->items[i] == name)
      return i < PALETTE_OWN_NAMES ? i : 0;
  return names->count ? PALETTE_OWN_NAMES : 0;
}

/* Fewer nodes, and then smaller numbers and earlier names. */
static size_t cost_of(const Palette *palette, const Parts *parts) {
  size_t cost = 0;
  for (size_t i = 0; i < parts->count; i++) {
    Term t = parts->items[i].term;
    cost += 1000 + (term_is_name(t) ? rank_of(palette, t) : 0);
    if (term_is_small(t) && term_small_value(t) > 0)
      cost += term_small_value(t) < 999 ? (size_t)term_small_value(t) : 999;
  }
  return cost;
}

static bool may_go_on(const Shrinker *shrinker) {
  return shrinker->tries < MOST_TRIES && !(shrinker->interrupt && *shrinker->interrupt);
}

static bool adopt(Shrinker *shrinker, const Term *values) {
  Cases *cases = shrinker->cases;
  if (!parts_list(&cases->palette, cases->property, values, &cases->parts) ||
      cost_of(&cases->palette, &cases->parts) >= shrinker->cost ||
      !parts_are_grammatical(&cases->palette, &cases->parts))
    return false;
  shrinker->tries++;
  cases_meet(cases, values);
  for (size_t i = 0; i < cases->met.count; i += cases->width) {
    if (cases_judge(cases, cases->met.items + i) != VERDICT_NO)
      continue;
    memcpy(shrinker->witness, row_copy(shrinker->arena, cases->met.items + i, cases->width),
           cases->width * sizeof(Term));
    return true;
  }
  return false;
}

/* The turn has begun, and may hold the replacement. */
static bool try_replacing(Shrinker *shrinker, size_t index, Term replacement) {
  Cases *cases = shrinker->cases;
  Term *one = cases_row(cases, shrinker->witness), *all = cases_row(cases, shrinker->witness);
  parts_replace(&cases->palette, &shrinker->parts, index, replacement, one);
  parts_replace_all(&cases->palette, &shrinker->parts, index, replacement, all);
  bool differ = false;
  for (size_t i = 0; i < cases->width; i++)
    differ |= one[i] && !term_identical(one[i], all[i]);
  return may_go_on(shrinker) && (adopt(shrinker, one) || (differ && adopt(shrinker, all)));
}

/* Often only the order of the numbers matters, so it may close up to the next below it. */
static bool shrink_number(Shrinker *shrinker, size_t index) {
  int64_t value = term_small_value(shrinker->parts.items[index].term), below = 0;
  for (size_t i = 0; i < shrinker->parts.count; i++) {
    Term other = shrinker->parts.items[i].term;
    if (term_is_small(other) && term_small_value(other) < value && term_small_value(other) > below)
      below = term_small_value(other);
  }
  const int64_t lesser[] = {0, below + 1, value / 2, value - 1};
  for (size_t i = 0; i < COUNT_OF(lesser); i++)
    if (lesser[i] >= 0 && lesser[i] < value &&
        try_replacing(shrinker, index, term_small(lesser[i])))
      return true;
  return false;
}

/* By a part of itself, a smaller number, an earlier name, or a constant of its sort. */
static bool shrink_part(Shrinker *shrinker, size_t index) {
  Cases *cases = shrinker->cases;
  cases_begin_turn(cases);
  parts_list(&cases->palette, cases->property, shrinker->witness, &shrinker->parts);
  const Part *part = &shrinker->parts.items[index];

  if (term_is_small(part->term))
    return shrink_number(shrinker, index);
  for (size_t i = 0; term_is_name(part->term) && i < rank_of(&cases->palette, part->term); i++)
    if (try_replacing(shrinker, index, cases->palette.names[term_name_sort(part->term)].items[i]))
      return true;
  for (size_t i = part->end; --i > index;)
    if (parts_fit(&cases->palette, &shrinker->parts.items[i], part) &&
        try_replacing(shrinker, index, shrinker->parts.items[i].term))
      return true;
  const Sort *sort =
      part->shape->sort ? signature_sort(cases->palette.signature, part->shape->sort) : NULL;
  for (size_t i = 0; sort && term_arity(part->term) && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (cases->palette.heights[production->id] && !production->arity &&
        try_replacing(shrinker, index, palette_skeleton(&cases->palette.turn, production)))
      return true;
  }
  return false;
}

/* Nodes go before names and numbers, which may go with them. */
static bool shrink_once(Shrinker *shrinker) {
  Cases *cases = shrinker->cases;
  if (!parts_list(&cases->palette, cases->property, shrinker->witness, &shrinker->parts))
    return false;
  shrinker->cost = cost_of(&cases->palette, &shrinker->parts);
  for (size_t pass = 0; pass < 2; pass++)
    for (size_t i = 0; i < shrinker->parts.count && may_go_on(shrinker); i++)
      if (term_is_node(shrinker->parts.items[i].term) == !pass && shrink_part(shrinker, i))
        return true;
  /* Several parts may have to change at once, or be made anew to fit the rest. */
  for (size_t i = 0; i < RANDOM_TRIES && may_go_on(shrinker); i++) {
    cases_begin_turn(cases);
    Term *values = cases_row(cases, shrinker->witness);
    bool made =
        i % 3 ? cases_reduce(cases, values) : cases_vary(cases, values, shrinker->witness, 0);
    if (made && adopt(shrinker, values))
      return true;
  }
  return false;
}

size_t cases_shrink(Cases *cases, Arena *arena, Term *witness,
                    const volatile sig_atomic_t *interrupt) {
  Shrinker shrinker = {.cases = cases, .arena = arena, .witness = witness, .interrupt = interrupt};
  size_t steps = 0;
  while (shrink_once(&shrinker))
    steps++;
  VEC_FREE(shrinker.parts);
  return steps;
}
