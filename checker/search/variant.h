/* Sets of rows of terms that are compared up to the renaming of bound names and of unknowns. */
#ifndef HENCE_SEARCH_VARIANT_H
#define HENCE_SEARCH_VARIANT_H

#include "checker/term/binder.h"

/* The variables that stand for a row's first unknown, its second, and so on. They are never bound.
 */
typedef struct Standard {
  Arena arena;
  Terms variables;
} Standard;

/* Resolves the terms and puts standard variables for their unknowns. Returns whether all are
 * ground. */
bool variant_standardise(Standard *standard, Arena *arena, Term *terms, size_t count);
void variant_free_standard(Standard *standard);

typedef struct RowSlot {
  uint32_t hash, row; /* the row's number plus one */
} RowSlot;

/* Each row has `width` words, of which the first `compared` tell it apart. Set those two to start.
 */
typedef struct Rows {
  size_t width, compared, count, capacity;
  Term *words;
  RowSlot *slots; /* twice the capacity */
} Rows;

static inline Term *rows_at(const Rows *rows, size_t row) {
  return rows->words + row * rows->width;
}

static inline uint32_t rows_hash(const Signature *signature, const Rows *rows, const Term *row) {
  uint64_t hash = 0;
  for (size_t i = 0; i < rows->compared; i++)
    hash = (hash + (term_is_node(row[i]) && row[i] ? binder_hash(signature, row[i]) : row[i])) *
           0x9e3779b97f4a7c15ULL;
  return (uint32_t)(hash >> 32);
}

/* NULL if no such row is there. */
static inline Term *rows_find(const Signature *signature, const Rows *rows, const Term *row,
                              uint32_t hash) {
  for (size_t i = hash; rows->count; i++) {
    RowSlot slot = rows->slots[i & (2 * rows->capacity - 1)];
    if (!slot.row)
      break;
    if (slot.hash != hash)
      continue;
    Term *found = rows_at(rows, slot.row - 1);
    size_t same = 0;
    while (same < rows->compared &&
           (found[same] == row[same] ||
            (found[same] && row[same] && binder_equal(signature, found[same], row[same]))))
      same++;
    if (same == rows->compared)
      return found;
  }
  return NULL;
}

/* For a row that rows_find has not found. Rows may move. */
Term *rows_add(Arena *arena, Rows *rows, const Term *row, uint32_t hash);

#endif
