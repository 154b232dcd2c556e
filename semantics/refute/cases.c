#include "checker/term/binder.h"
#include "semantics/refute/supply.h"

#include <string.h>

enum {
  TURN_SECONDS = 2, /* a safety net: it is calls that limit a question, so that runs repeat */
  TURN_BYTES = 32 << 20,
  LARGEST_SMALL = 12,
  DRY_ATTEMPTS = 20000
};

Cases *cases_new(System *system, Engine *engine, const Property *property, uint64_t seed,
                 const volatile sig_atomic_t *interrupt) {
  Cases *cases = memory_alloc(1, sizeof *cases);
  Palette *palette = &cases->palette;
  palette_init(palette, system, property, seed);
  cases->property = property;
  cases->width = cases->pool.width = property->variables.count + 1;
  cases->pool.traits = &cases->traits;
  cases->generator = generator_new(palette, engine, property, interrupt);
  SearchOptions options = {.seconds = TURN_SECONDS,
                           .memory = TURN_BYTES,
                           .parameters = palette->parameters,
                           .interrupt = interrupt};
  cases->probe = search_new(engine, &options);
  options.record = true;
  cases->search = search_new(engine, &options);
  cases->used = ARENA_ARRAY(&palette->arena, bool, system->rules.count + 1);
  cases->stalls = ARENA_ARRAY(&palette->arena, uint32_t, property->premises.count + 1);
  return cases;
}

void cases_free(Cases *cases) {
  if (!cases)
    return;
  generator_free(cases->generator);
  search_free(cases->search);
  search_free(cases->probe);
  wordmap_free(&cases->traits.counts);
  wordmap_free(&cases->debts);
  wordmap_free(&cases->tried);
  wordmap_free(&cases->seen);
  VEC_FREE(cases->met);
  VEC_FREE(cases->small);
  pool_free(&cases->pool);
  VEC_FREE(cases->parts);
  VEC_FREE(cases->donor);
  VEC_FREE(cases->rules);
  arena_free(&cases->small_arena);

  palette_free(&cases->palette);
  memory_free(cases);
}

const bool *cases_used(const Cases *cases) {
  return cases->used;
}

bool cases_dried_up(const Cases *cases) {
  return cases->failures >= DRY_ATTEMPTS;
}

Term *cases_row(Cases *cases, const Term *values) {
  Term *row = ARENA_ARRAY(&cases->palette.turn, Term, cases->width);
  if (values)
    memcpy(row, values, (cases->width - 1) * sizeof *row);
  return row;
}

void cases_begin_turn(Cases *cases) {
  search_reclaim(cases->search, NULL, 0);
  search_restart_clock(cases->search);
  arena_rewind(&cases->palette.turn, 0);
  cases->met.count = cases->handed = 0;
  cases->traits.rarest = 0;
  cases->reached = NULL;
  cases->rules.count = 0;
}

/* Whether the set lacked the row, up to the renaming of bound names. */
static bool add_new(const Cases *cases, WordMap *set, const Term *values, bool generated_only) {
  uint64_t hash = 0;
  for (size_t i = 0; i + 1 < cases->width; i++) {
    if (values[i] && (!generated_only || cases->property->variables.items[i].generated))
      hash += binder_hash(cases->palette.signature, values[i]);
    hash = palette_mix(hash + 1);
  }
  bool fresh = !wordmap_get(set, hash | 1);
  wordmap_put(set, hash | 1, 1);
  return fresh;
}

/* What later premises ask of their own symbols has to fit the earlier ones, which have changed. */
static void forget_later_symbols(Cases *cases, Term *values) {
  const Property *property = cases->property;
  size_t first = 1 + palette_below(&cases->palette, property->generating - 1);
  for (size_t i = 0; i < property->variables.count; i++) {
    bool earlier = false;
    for (size_t j = 0; j < first; j++)
      earlier |= property->premises.items[j].mentions[i];
    if (!earlier)
      values[i] = term_new_variable(&cases->palette.turn);
  }
}

static bool list_parts(Cases *cases, const Term *values) {
  return parts_list(&cases->palette, cases->property, values, &cases->parts);
}

/* One change often needs others, so more is left open at times. */
static void loosen(Cases *cases, Term *values) {
  Palette *palette = &cases->palette;
  if (palette_chance(palette, 15) && list_parts(cases, values))
    vary_forget(palette, &cases->parts, palette_chance(palette, 75) ? SHAPE_NUMBER : SHAPE_NAME,
                values);
  if (palette_chance(palette, 10) && list_parts(cases, values))
    vary_forget_annotations(palette, &cases->parts, values);
  if (cases->property->generating > 1 && palette_chance(palette, 50))
    forget_later_symbols(cases, values);
}

static bool fill_holes(Cases *cases, Term *values, int size) {
  const Property *property = cases->property;
  bool holes = false;
  for (size_t i = 0; i < property->variables.count; i++) {
    values[i] = property->variables.items[i].generated ? values[i] : 0;
    holes |= values[i] && !term_is_ground(values[i]);
  }
  if (holes && palette_chance(&cases->palette, 25))
    return generator_fill(cases->generator, &cases->palette.turn, values, size);
  return !holes || generator_attempt(cases->generator, &cases->palette.turn, values, size);
}

bool cases_vary(Cases *cases, Term *values, const Term *donor, int size) {
  Palette *palette = &cases->palette;
  parts_list_donor(palette, cases->property, donor, &cases->donor);
  do {
    if (!list_parts(cases, values))
      return false;
    vary(palette, &cases->parts, &cases->donor, values);
  } while (palette_chance(palette, 25));
  if (palette_chance(palette, 50) && list_parts(cases, values))
    vary_borrow(palette, &cases->parts, &cases->donor, values);
  loosen(cases, values);
  return fill_holes(cases, values, size);
}

bool cases_reduce(Cases *cases, Term *values) {
  do {
    if (!list_parts(cases, values))
      return false;
    vary_down(&cases->palette, &cases->parts, values);
  } while (palette_chance(&cases->palette, 55));
  loosen(cases, values);
  return fill_holes(cases, values, -1);
}

/* Each size is enumerated in turn, until one has too many instances. */
static const Term *next_small(Cases *cases) {
  while (cases->next_small == cases->small.count && cases->small_size >= 0) {
    cases->small.count = cases->next_small = 0;
    bool complete = generator_enumerate(cases->generator, &cases->small_arena, cases->small_size,
                                        &cases->small);
    cases->small_size = complete && cases->small_size < LARGEST_SMALL ? cases->small_size + 1 : -1;
  }
  if (cases->next_small == cases->small.count)
    return NULL;
  cases->next_small += cases->width;
  return cases->small.items + cases->next_small - cases->width;
}

static const Term *next_candidate(Cases *cases) {
  Palette *palette = &cases->palette;
  const Term *small = next_small(cases);
  if (small)
    return small;
  const Term *parent = pool_pick(&cases->pool, palette), *donor = pool_pick(&cases->pool, palette);
  if (parent && donor && palette_chance(palette, 90)) {
    donor = palette_chance(palette, 30) ? parent : donor; /* its parts suit its own binders */
    Term *values = cases_row(cases, parent);
    return cases_vary(cases, values, donor, (int)palette_below(palette, 3)) ? values : NULL;
  }
  Term *values = cases_row(cases, NULL);
  if (palette_chance(palette, 40))
    vary_seed(palette, cases->property, values);
  int size = 1 + (int)palette_below(palette, 1 + palette_below(palette, 12));
  return generator_attempt(cases->generator, &cases->palette.turn, values, size) ? values : NULL;
}

/* Constants, such as a type's modifiers, are what side conditions ask about. So it is also news
 * when one first meets a rule. */
static void note_constants(Cases *cases) {
  for (size_t i = 0; i < cases->parts.count; i++) {
    Term t = cases->parts.items[i].term;
    for (size_t j = 0;
         term_ctor(t) >= CTOR_FIRST_PRODUCTION && !term_arity(t) && j < cases->rules.count; j++)
      traits_note(&cases->traits, term_ctor(t), (uintptr_t)cases->rules.items[j]);
  }
}

/* This waits for the end of the turn, as the proofs of the conclusion count too. */
static void keep_candidate(Cases *cases) {
  if (!cases->reached || !list_parts(cases, cases->reached))
    return;
  note_constants(cases);
  if (cases->traits.rarest)
    pool_offer(&cases->pool, &cases->palette, SHELF_RARE, cases->reached, &cases->parts);
  pool_offer(&cases->pool, &cases->palette, cases->met.count ? SHELF_MET : SHELF_PROMISING,
             cases->reached, &cases->parts);
}

static void take_turn(Cases *cases) {
  keep_candidate(cases);
  cases_begin_turn(cases);
  pool_compact(&cases->pool);
  const Term *values = next_candidate(cases);
  if (values && list_parts(cases, values) &&
      add_new(cases, &cases->tried, values, !cases->guesses_count) &&
      parts_are_grammatical(&cases->palette, &cases->parts))
    cases_meet(cases, values);
}

const Term *cases_next(Cases *cases) {
  if (cases->handed == cases->met.count)
    take_turn(cases);
  while (cases->handed < cases->met.count) {
    const Term *values = cases->met.items + cases->handed;
    cases->handed += cases->width;
    if (add_new(cases, &cases->seen, values, false)) {
      cases->failures = 0;
      return values;
    }
  }
  cases->failures++;
  return NULL;
}
