/* The candidates that are kept for varying. Left to itself, such a pool fills with whatever is
 * easiest to make; so it has one place for each outline of a term, and a shelf for novelties. */
#ifndef HENCE_SEMANTICS_REFUTE_POOL_H
#define HENCE_SEMANTICS_REFUTE_POOL_H

#include "semantics/refute/vary.h"

typedef enum ShelfKind {
  SHELF_NOVEL,     /* its proofs put rules together in a new way */
  SHELF_MET,       /* it gave a case */
  SHELF_PROMISING, /* it met only the premises that are run backwards */
  SHELVES
} ShelfKind;

typedef struct Kept {
  Term *values;
  size_t size; /* its number of parts */
} Kept;

typedef struct Shelf {
  VEC(Kept) kept;
  WordMap places; /* an outline's hash to 1 + its index */
} Shelf;

/* Set `width`, the number of terms in a row, and zero the rest. */
typedef struct Pool {
  size_t width;
  Shelf shelves[SHELVES];
  Arena arena;
} Pool;

/* `parts` lists the row. Rows that were picked before this call are no longer valid. */
void pool_offer(Pool *pool, Palette *palette, ShelfKind kind, const Term *values,
                const Parts *parts);
/* NULL if the pool is empty. */
const Term *pool_pick(const Pool *pool, Palette *palette);
void pool_free(Pool *pool);

/* A copy that needs only `arena`. */
Term *row_copy(Arena *arena, const Term *values, size_t width);

#endif
