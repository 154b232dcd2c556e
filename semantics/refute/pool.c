#include "semantics/refute/pool.h"

enum {
  SHELF_SIZE = 3000,
  POOL_BYTES = 48 << 20,
  LARGEST_KEPT = 150,
  OUTLINE_DEPTH = 3,
  GROWTH = 4,
  RARE_DRAWS = 4
};

Term *row_copy(Arena *arena, const Term *values, size_t width) {
  Term *row = ARENA_ARRAY(arena, Term, width);
  WordMap seen = {0};
  for (size_t i = 0; i < width; i++)
    row[i] = values[i] ? term_copy(arena, values[i], &seen) : 0;
  wordmap_free(&seen);
  return row;
}

/* The constructors near the root that are of the root's own sort, and so not its annotations. Of a
 * list, those of the last two items and of their arguments: the later ones use what came before. */
static uint64_t outline(const Palette *palette, const Parts *parts, size_t index, size_t depth) {
  const Part *part = &parts->items[index];
  uint64_t hash = term_ctor(part->term), last = 0;
  for (; term_ctor(part->term) == CTOR_CONS;
       part = &parts->items[index = parts->items[index + 1].end]) {
    hash = last;
    last = term_ctor(parts->items[index + 1].term);
    for (size_t i = index + 2; i < parts->items[index + 1].end; i = parts->items[i].end)
      last = palette_mix(last + term_ctor(parts->items[i].term));
  }
  for (size_t i = index + 1; depth > 1 && i < part->end; i = parts->items[i].end)
    if (part->end == parts->items[index + 1].end || parts_fit(palette, &parts->items[i], part))
      hash = palette_mix(hash + outline(palette, parts, i, depth - 1));
  return palette_mix(hash) + last;
}

void pool_compact(Pool *pool) {
  if (arena_position(&pool->arena) <= POOL_BYTES)
    return;
  Arena arena = {0};
  for (size_t i = 0; i < SHELVES; i++)
    for (size_t j = 0; j < pool->shelves[i].kept.count; j++) {
      Kept *kept = &pool->shelves[i].kept.items[j];
      kept->values = row_copy(&arena, kept->values, pool->width);
    }
  arena_free(&pool->arena);
  pool->arena = arena;
}

static uint64_t commonness(const Pool *pool, ShelfKind kind, const Kept *kept) {
  return kind == SHELF_RARE ? wordmap_get(&pool->traits->counts, kept->key) : kept->size;
}

/* Of a few drawn at random, the rarest or smallest; or else the opposite. */
static Kept *draw(Pool *pool, Palette *palette, ShelfKind kind, bool best) {
  const Shelf *shelf = &pool->shelves[kind];
  Kept *chosen = NULL;
  for (size_t i = kind == SHELF_RARE ? RARE_DRAWS : 2; i > 0; i--) {
    Kept *kept = &shelf->kept.items[palette_below(palette, shelf->kept.count)];
    if (!chosen || (commonness(pool, kind, kept) < commonness(pool, kind, chosen)) == best)
      chosen = kept;
  }
  return chosen;
}

static uint64_t place_key(const Pool *pool, const Palette *palette, ShelfKind kind,
                          const Parts *parts) {
  if (kind == SHELF_RARE)
    return pool->traits->rarest;
  uint64_t hash = 0;
  for (size_t i = 0; i < parts->count; i = parts->items[i].end)
    hash = palette_mix(hash + outline(palette, parts, i, OUTLINE_DEPTH));
  return hash | 1;
}

/* A newcomer takes its place if it is smaller, and now and then if it is a little larger. So each
 * place drifts, and stays near the least size. */
void pool_offer(Pool *pool, Palette *palette, ShelfKind kind, const Term *values,
                const Parts *parts) {
  Shelf *shelf = &pool->shelves[kind];
  uint64_t key = place_key(pool, palette, kind, parts);
  size_t place = wordmap_get(&shelf->places, key);
  size_t slack = palette_chance(palette, 25) ? GROWTH : 0;
  if (parts->count > (place ? shelf->kept.items[place - 1].size + slack : LARGEST_KEPT))
    return;
  if (!place && shelf->kept.count < SHELF_SIZE) {
    VEC_PUSH(shelf->kept, (Kept){0});
    place = shelf->kept.count;
  } else if (!place) {
    const Kept *evicted = draw(pool, palette, kind, false);
    wordmap_put(&shelf->places, evicted->key, 0);
    place = 1 + (size_t)(evicted - shelf->kept.items);
  }
  wordmap_put(&shelf->places, key, place);
  shelf->kept.items[place - 1] =
      (Kept){row_copy(&pool->arena, values, pool->width), parts->count, key};
}

/* To be picked counts as being seen, so that a trait which no variation keeps does not stay rare.
 */
const Term *pool_pick(Pool *pool, Palette *palette) {
  size_t lot = palette_below(palette, 100);
  ShelfKind kind = lot < 35 ? SHELF_MET : lot < 45 ? SHELF_PROMISING : SHELF_RARE;
  kind = pool->shelves[kind].kept.count ? kind : SHELF_RARE;
  if (!pool->shelves[kind].kept.count)
    return NULL;
  const Kept *kept = draw(pool, palette, kind, true);
  if (kind == SHELF_RARE)
    wordmap_put(&pool->traits->counts, kept->key, commonness(pool, kind, kept) + 1);
  return kept->values;
}

void pool_free(Pool *pool) {
  for (size_t i = 0; i < SHELVES; i++) {
    VEC_FREE(pool->shelves[i].kept);
    wordmap_free(&pool->shelves[i].places);
  }
  arena_free(&pool->arena);
}
