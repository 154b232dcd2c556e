#include "semantics/refute/pool.h"

enum {
  SHELF_SIZE = 3000,
  POOL_BYTES = 48 << 20,
  LARGEST_KEPT = 150,
  OUTLINE_DEPTH = 3,
  GROWTH = 4
};

Term *row_copy(Arena *arena, const Term *values, size_t width) {
  Term *row = ARENA_ARRAY(arena, Term, width);
  WordMap seen = {0};
  for (size_t i = 0; i < width; i++)
    row[i] = values[i] ? term_copy(arena, values[i], &seen) : 0;
  wordmap_free(&seen);
  return row;
}

/* The constructors near the root that are of the root's own sort, and so not its annotations; in a
 * list, those of the first items and of their arguments. */
static uint64_t outline(const Palette *palette, const Parts *parts, size_t index, size_t depth) {
  const Part *part = &parts->items[index];
  bool item = part->parent != PART_ROOT &&
              term_ctor(parts->items[part->parent].term) == CTOR_CONS && !part->arg;
  uint64_t hash = term_ctor(part->term);
  for (size_t i = index + 1; i < part->end; i = parts->items[i].end) {
    bool inner = term_ctor(part->term) == CTOR_CONS || part->end == parts->items[index + 1].end ||
                 parts_fit(palette, &parts->items[i], part);
    if (item)
      hash = palette_mix(hash + term_ctor(parts->items[i].term));
    else if (inner && depth > 1)
      hash = palette_mix(hash + outline(palette, parts, i, depth - 1));
  }
  return hash;
}

static void compact(Pool *pool) {
  Arena arena = {0};
  for (size_t i = 0; i < SHELVES; i++)
    for (size_t j = 0; j < pool->shelves[i].kept.count; j++) {
      Kept *kept = &pool->shelves[i].kept.items[j];
      kept->values = row_copy(&arena, kept->values, pool->width);
    }
  arena_free(&pool->arena);
  pool->arena = arena;
}

/* A newcomer takes the place of its outline if it is smaller, and now and then if it is a little
 * larger. So each place drifts, and stays near the least size. */
void pool_offer(Pool *pool, Palette *palette, ShelfKind kind, const Term *values,
                const Parts *parts) {
  Shelf *shelf = &pool->shelves[kind];
  uint64_t hash = kind == SHELF_NOVEL ? palette_below(palette, SIZE_MAX) : 0;
  for (size_t i = 0; i < parts->count; i = parts->items[i].end)
    hash = palette_mix(hash + outline(palette, parts, i, OUTLINE_DEPTH));
  size_t place = wordmap_get(&shelf->places, hash | 1);
  size_t slack = palette_chance(palette, 25) ? GROWTH : 0;
  if (parts->count > (place ? shelf->kept.items[place - 1].size + slack : LARGEST_KEPT))
    return;
  if (!place && shelf->kept.count < SHELF_SIZE) {
    VEC_PUSH(shelf->kept, (Kept){0});
    wordmap_put(&shelf->places, hash | 1, place = shelf->kept.count);
  } else if (!place) {
    place = 1 + palette_below(palette, SHELF_SIZE);
  }
  shelf->kept.items[place - 1] = (Kept){row_copy(&pool->arena, values, pool->width), parts->count};
  if (arena_position(&pool->arena) > POOL_BYTES)
    compact(pool);
}

/* The smaller of two from one shelf. */
const Term *pool_pick(const Pool *pool, Palette *palette) {
  size_t draw = palette_below(palette, 100);
  const Shelf *shelf = &pool->shelves[draw < 60   ? SHELF_MET
                                      : draw < 75 ? SHELF_PROMISING
                                                  : SHELF_NOVEL];
  shelf = shelf->kept.count ? shelf : &pool->shelves[SHELF_NOVEL];
  if (!shelf->kept.count)
    return NULL;
  const Kept *a = &shelf->kept.items[palette_below(palette, shelf->kept.count)];
  const Kept *b = &shelf->kept.items[palette_below(palette, shelf->kept.count)];
  return (a->size <= b->size ? a : b)->values;
}

void pool_free(Pool *pool) {
  for (size_t i = 0; i < SHELVES; i++) {
    VEC_FREE(pool->shelves[i].kept);
    wordmap_free(&pool->shelves[i].places);
  }
  arena_free(&pool->arena);
}
