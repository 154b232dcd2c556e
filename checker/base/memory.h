/* Checked allocation and growable arrays. No allocation returns NULL: when the system has no memory
 * left, the process says so and exits with status 3 (undecided), running its atexit handlers. */
#ifndef HENCE_BASE_MEMORY_H
#define HENCE_BASE_MEMORY_H

#include <stddef.h>

_Noreturn void memory_exhausted(void);
/* Tunes the C heap for a short process; call it once, first. */
void memory_prepare(void);
/* Zeroed. Release with free. */
void *memory_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_strdup(const char *text) __attribute__((returns_nonnull));
/* Doubles *capacity until it holds `needed` items, and resizes the block to match. */
void *memory_grow(void *block, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A growable array, empty when zeroed. It grows either on the C heap (VEC_PUSH, then VEC_FREE) or
 * in one arena (ARENA_PUSH), never both. The pushed value must not itself change the array. */
#define VEC(type)           \
  struct {                  \
    type *items;            \
    size_t count, capacity; \
  }
#define VEC_RESERVE(vec, needed)                                                                \
  ((needed) > (vec).capacity ? (void)((vec).items = memory_grow((vec).items, &(vec).capacity,   \
                                                                (needed), sizeof *(vec).items)) \
                             : (void)0)
#define VEC_PUSH(vec, ...)                                                              \
  (VEC_RESERVE(vec, (vec).count + 1), (void)((vec).items[(vec).count] = (__VA_ARGS__)), \
   (void)(vec).count++)
#define VEC_POP(vec) ((vec).items[--(vec).count])
#define VEC_LAST(vec) ((vec).items[(vec).count - 1])
#define VEC_FREE(vec) \
  (memory_free((vec).items), (vec).items = NULL, (void)((vec).count = (vec).capacity = 0))
void memory_free(void *block);

#endif
