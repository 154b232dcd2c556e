/* The candidates that are kept for varying. Left to itself, such a pool fills with whatever is
 * easiest to make; so it has one place for each outline of a term, and one for each rare trait. */
#ifndef HENCE_SEMANTICS_REFUTE_POOL_H
#define HENCE_SEMANTICS_REFUTE_POOL_H

#include "semantics/refute/traits.h"
#include "semantics/refute/vary.h"

typedef enum ShelfKind {
  SHELF_RARE,      /* by its rarest trait */
  SHELF_MET,       /* it gave a case */
  SHELF_PROMISING, /* it met only the premises that are run backwards */
  SHELVES
} ShelfKind;

typedef struct Kept {
  Term *values;
  size_t size;  /* its number of parts */
  uint64_t key; /* of its place */
} Kept;

typedef struct Shelf {
  VEC(Kept) kept;
  WordMap places; /* a trait, or an outline's hash, to 1 + its index */
} Shelf;

/* Set `width`, the number of terms in a row, and `traits`. Zero the rest. */
typedef struct Pool {
  size_t width;
  Traits *traits;
  Shelf shelves[SHELVES];
  Arena arena;
} Pool;

/* `parts` lists the row. */
void pool_offer(Pool *pool, Palette *palette, ShelfKind kind, const Term *values,
                const Parts *parts);
/* NULL if the pool is empty. */
const Term *pool_pick(Pool *pool, Palette *palette);
/* Frees what is no longer kept, if much has piled up. That ends the life of the rows that were
 * picked, and of the variations that share their parts. */
void pool_compact(Pool *pool);
void pool_free(Pool *pool);

/* A copy that needs only `arena`. */
Term *row_copy(Arena *arena, const Term *values, size_t width);

#endif
