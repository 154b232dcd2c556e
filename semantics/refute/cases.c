#include "checker/term/binder.h"
#include "semantics/refute/supply.h"

#include <string.h>

enum {

  TURN_SECONDS = 2, /* a safety net: it is calls that limit a question, so that runs repeat */
  TURN_BYTES = 32 << 20,
  LARGEST_SMALL = 12,
  SHELF_SIZE = 1000,
  POOL_BYTES = 32 << 20,
  USUAL_SIZE = 30,
  LARGEST_KEPT = 150, /* parts */
  DRY_ATTEMPTS = 20000
};

Cases *cases_new(System *system, Engine *engine, const Property *property, uint64_t seed,
                 const volatile sig_atomic_t *interrupt) {
  Cases *cases = memory_alloc(1, sizeof *cases);
  Palette *palette = &cases->palette;
  palette_init(palette, system, property, seed);
  cases->property = property;
  cases->width = property->variables.count + 1;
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
  wordmap_free(&cases->features);
  wordmap_free(&cases->debts);
  wordmap_free(&cases->tried);
  wordmap_free(&cases->seen);
  VEC_FREE(cases->met);
  VEC_FREE(cases->small);
  for (size_t i = 0; i < SHELVES; i++)
    VEC_FREE(cases->pool[i]);
  VEC_FREE(cases->parts);
  VEC_FREE(cases->donor);
  arena_free(&cases->turn);
  arena_free(&cases->small_arena);
  arena_free(&cases->pool_arena);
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
  Term *row = ARENA_ARRAY(&cases->turn, Term, cases->width);
  if (values)
    memcpy(row, values, (cases->width - 1) * sizeof *row);
  return row;
}

void cases_begin_turn(Cases *cases) {
  search_reclaim(cases->search, NULL, 0);
  search_restart_clock(cases->search);
  arena_rewind(&cases->turn, 0);
  cases->met.count = cases->handed = 0;
  cases->novel = cases->promising = false;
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

static void copy_terms(Arena *arena, Term *to, const Term *from, size_t count) {
  WordMap seen = {0};
  for (size_t i = 0; i < count; i++)
    to[i] = from[i] ? term_copy(arena, from[i], &seen) : 0;
  wordmap_free(&seen);
}

static void shelve(Cases *cases, Terms *shelf, const Term *values) {
  size_t count = shelf->count / cases->width;
  size_t slot = count < SHELF_SIZE ? count : palette_below(&cases->palette, count);
  for (size_t i = 0; slot == count && i < cases->width; i++)
    VEC_PUSH(*shelf, 0);
  copy_terms(&cases->pool_arena, shelf->items + slot * cases->width, values, cases->width);
}

/* The larger a candidate, the less likely it is to be kept, or the pool would only grow. */
static void keep(Cases *cases, const Term *values) {
  size_t size = cases->parts.count;
  if (cases->novel && size <= LARGEST_KEPT)
    shelve(cases, &cases->pool[SHELF_NOVEL], values);
  else if (palette_below(&cases->palette, size * size + 1) < USUAL_SIZE * USUAL_SIZE / 4)
    shelve(cases, &cases->pool[cases->met.count ? SHELF_MET : SHELF_PROMISING], values);
}

static void compact_pool(Cases *cases) {
  if (arena_position(&cases->pool_arena) < POOL_BYTES)
    return;
  Arena kept = {0};
  for (size_t i = 0; i < SHELVES; i++)
    copy_terms(&kept, cases->pool[i].items, cases->pool[i].items, cases->pool[i].count);
  arena_free(&cases->pool_arena);
  cases->pool_arena = kept;
}

static size_t row_size(const Cases *cases, const Term *values) {
  size_t size = 0;
  for (size_t i = 0; i + 1 < cases->width; i++)
    if (cases->property->variables.items[i].generated)
      size += binder_size(cases->palette.signature, values[i]);
  return size;
}

/* The smaller of two from one shelf; NULL if that is empty. */
static const Term *pick_kept(Cases *cases) {
  Palette *palette = &cases->palette;
  size_t draw = palette_below(palette, 100);
  const Terms *shelf = &cases->pool[draw < 45   ? SHELF_MET
                                    : draw < 55 ? SHELF_PROMISING
                                                : SHELF_NOVEL];
  shelf = shelf->count ? shelf : &cases->pool[SHELF_NOVEL];
  if (!shelf->count)
    return NULL;
  const Term *a = shelf->items + palette_below(palette, shelf->count / cases->width) * cases->width;
  const Term *b = shelf->items + palette_below(palette, shelf->count / cases->width) * cases->width;
  return row_size(cases, a) <= row_size(cases, b) ? a : b;
}

bool cases_vary(Cases *cases, Term *values, const Term *donor, int size) {
  Palette *palette = &cases->palette;
  const Property *property = cases->property;
  if (!parts_list(palette, property, donor, &cases->donor))
    return false;
  do {
    if (!parts_list(palette, property, values, &cases->parts))
      return false;
    vary(palette, &cases->turn, &cases->parts, &cases->donor, values);
  } while (palette_chance(palette, 25));
  if (palette_chance(palette, 50) && parts_list(palette, property, values, &cases->parts))
    vary_borrow(palette, &cases->turn, &cases->parts, &cases->donor, values);
  bool holes = false;
  for (size_t i = 0; i < property->variables.count; i++) {
    values[i] = property->variables.items[i].generated ? values[i] : 0;
    holes |= values[i] && !term_is_ground(values[i]);
  }
  if (holes && palette_chance(palette, 35))
    return generator_fill(cases->generator, &cases->turn, values, size);
  return !holes || generator_attempt(cases->generator, &cases->turn, values, size);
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
  const Term *parent = pick_kept(cases), *donor = pick_kept(cases);
  if (parent && donor && palette_chance(palette, 95)) {
    Term *values = cases_row(cases, parent);
    return cases_vary(cases, values, donor, (int)palette_below(palette, 3)) ? values : NULL;
  }
  Term *values = cases_row(cases, NULL);
  int size = 1 + (int)palette_below(palette, 1 + palette_below(palette, 12));
  return generator_attempt(cases->generator, &cases->turn, values, size) ? values : NULL;
}

static void take_turn(Cases *cases) {
  cases_begin_turn(cases);
  compact_pool(cases);
  const Term *values = next_candidate(cases);
  if (!values || !parts_list(&cases->palette, cases->property, values, &cases->parts) ||
      !add_new(cases, &cases->tried, values, true) ||
      !parts_are_grammatical(&cases->palette, &cases->parts))
    return;
  cases_meet(cases, values);
  if (cases->promising)
    keep(cases, values);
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
