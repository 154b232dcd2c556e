/* Bump allocation. Everything in an arena is released together, or back to a mark. */
#ifndef HENCE_BASE_ARENA_H
#define HENCE_BASE_ARENA_H

#include "checker/base/memory.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct ArenaChunk ArenaChunk;

/* Empty when zeroed. */
typedef struct Arena {
  char *next, *limit;
  ArenaChunk *chunk, *spare;
  uintptr_t origin; /* `next` minus this is the position, which grows across chunks */
} Arena;

void *arena_refill(Arena *arena, size_t size) __attribute__((returns_nonnull));

/* Not zeroed; `size` is a positive multiple of 8. */
static inline void *arena_take(Arena *arena, size_t size) {
  char *block = arena->next;
  if (__builtin_expect((uintptr_t)arena->limit - (uintptr_t)block < size, 0))
    return arena_refill(arena, size);
  arena->next = block + size;
  return block;
}

/* Zeroed, aligned to 8. */
void *arena_alloc(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
#define ARENA_NEW(arena, type) ((type *)arena_alloc(arena, 1, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_alloc(arena, count, sizeof(type)))
char *arena_strndup(Arena *arena, const char *text, size_t length);
char *arena_strdup(Arena *arena, const char *text);
char *arena_printf(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

void *arena_grow(Arena *arena, void *items, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));
#define ARENA_PUSH(arena, vec, ...)                                                       \
  ((vec).count == (vec).capacity                                                          \
       ? (void)((vec).items =                                                             \
                    arena_grow(arena, (vec).items, &(vec).capacity, sizeof *(vec).items)) \
       : (void)0,                                                                         \
   (void)((vec).items[(vec).count] = (__VA_ARGS__)), (void)(vec).count++)

/* The bytes handed out so far, which also serves as a mark. */
static inline size_t arena_position(const Arena *arena) {
  return (uintptr_t)arena->next - arena->origin;
}
/* Whether the block is this arena's, and was allocated after `position`. */
bool arena_is_after(const Arena *arena, const void *block, size_t position);
/* Releases what was allocated after `position`. */
void arena_rewind(Arena *arena, size_t position);
void arena_free(Arena *arena);

#endif
