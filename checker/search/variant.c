#include "checker/search/variant.h"

#include <string.h>

typedef struct Numbering {
  Standard *standard;
  WordMap seen;
} Numbering;

static Term standard_variable(void *context, Term leaf) {
  Numbering *numbering = context;
  Standard *standard = numbering->standard;
  Term variable = wordmap_get(&numbering->seen, leaf);
  if (variable)
    return variable;
  if (numbering->seen.count == standard->variables.count)
    VEC_PUSH(standard->variables, term_new_variable(&standard->arena));
  variable = standard->variables.items[numbering->seen.count];
  wordmap_put(&numbering->seen, leaf, variable);
  return variable;
}

bool variant_standardise(Standard *standard, Arena *arena, Term *terms, size_t count) {
  Numbering numbering = {standard, {0}};
  for (size_t i = 0; i < count; i++)
    if (terms[i] && !term_is_ground(terms[i]))
      terms[i] = term_map_leaves(arena, terms[i], standard_variable, &numbering);
  bool ground = numbering.seen.count == 0;
  wordmap_free(&numbering.seen);
  return ground;
}

void variant_free_standard(Standard *standard) {
  arena_free(&standard->arena);
  VEC_FREE(standard->variables);
}

static void place(Rows *rows, RowSlot slot) {
  size_t i = slot.hash;
  while (rows->slots[i & (2 * rows->capacity - 1)].row)
    i++;
  rows->slots[i & (2 * rows->capacity - 1)] = slot;
}

static void grow(Arena *arena, Rows *rows) {
  Rows old = *rows;
  rows->capacity = old.capacity ? 2 * old.capacity : 1;
  rows->words = ARENA_ARRAY(arena, Term, rows->capacity * rows->width);
  rows->slots = ARENA_ARRAY(arena, RowSlot, 2 * rows->capacity);
  if (old.count)
    memcpy(rows->words, old.words, old.count * old.width * sizeof(Term));
  for (size_t i = 0; i < 2 * old.capacity; i++)
    if (old.slots[i].row)
      place(rows, old.slots[i]);
}

Term *rows_add(Arena *arena, Rows *rows, const Term *row, uint32_t hash) {
  if (rows->count == rows->capacity)
    grow(arena, rows);
  Term *added = memcpy(rows_at(rows, rows->count++), row, rows->width * sizeof(Term));
  place(rows, (RowSlot){hash, (uint32_t)rows->count});
  return added;
}
