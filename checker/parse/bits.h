/* Sets of small numbers, as arrays of words whose length the user knows. */
#ifndef HENCE_PARSE_BITS_H
#define HENCE_PARSE_BITS_H

#include "checker/base/arena.h"

#include <stdbool.h>

typedef uint64_t Bits;

static inline size_t bits_words(size_t count) {
  return count / 64 + 1;
}
static inline Bits *bits_new(Arena *arena, size_t words) {
  return ARENA_ARRAY(arena, Bits, words);
}
static inline bool bits_has(const Bits *set, size_t i) {
  return set[i / 64] >> i % 64 & 1;
}
static inline void bits_add(Bits *set, size_t i) {
  set[i / 64] |= (Bits)1 << i % 64;
}
/* True if `set` grew. */
static inline bool bits_join(Bits *set, const Bits *other, size_t words) {
  Bits added = 0;
  for (size_t i = 0; i < words; i++) {
    added |= other[i] & ~set[i];
    set[i] |= other[i];
  }
  return added != 0;
}
/* The least member from `i` on, or SIZE_MAX. */
static inline size_t bits_next(const Bits *set, size_t words, size_t i) {
  for (size_t w = i / 64; w < words; w++) {
    Bits rest = w == i / 64 ? set[w] >> i % 64 << i % 64 : set[w];
    if (rest)
      return w * 64 + (size_t)__builtin_ctzll(rest);
  }
  return SIZE_MAX;
}
#define BITS_EACH(i, set, words) \
  for (size_t i = bits_next(set, words, 0); i != SIZE_MAX; i = bits_next(set, words, i + 1))

#endif
