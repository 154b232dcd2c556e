#include "checker/base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Under AddressSanitizer, a forbidden word follows each block, so that an overrun is noticed. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { GUARD = 8 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { GUARD = 0 };
#endif

enum { FIRST_CHUNK = 1 << 12, HUGE_PAGE = 1 << 21, LARGEST_CHUNK = 1 << 25 };

struct ArenaChunk {
  ArenaChunk *older;
  size_t position; /* of data[0] */
  size_t size;
  _Alignas(8) char data[];
};

/* Large chunks ask for huge pages: page faults otherwise take a third of a long derivation's time.
 */
static ArenaChunk *new_chunk(size_t bytes) {
  void *block = NULL;
  if (bytes < HUGE_PAGE)
    block = malloc(bytes);
  else if (posix_memalign(&block, HUGE_PAGE, bytes) != 0)
    block = NULL;
  if (!block)
    memory_exhausted();
#ifdef MADV_HUGEPAGE
  if (bytes >= HUGE_PAGE)
    (void)madvise(block, bytes, MADV_HUGEPAGE);
#endif
  ArenaChunk *chunk = block;
  chunk->size = bytes - sizeof(ArenaChunk);
  return chunk;
}

static void enter(Arena *arena, ArenaChunk *chunk, size_t position) {
  arena->chunk = chunk;
  arena->origin = (uintptr_t)chunk->data - chunk->position;
  arena->next = chunk->data + (position - chunk->position);
  arena->limit = chunk->data + chunk->size;
}

void *arena_refill(Arena *arena, size_t size) {
  if (size > SIZE_MAX / 4)
    memory_exhausted();
  size_t position = arena_position(arena);
  ArenaChunk *chunk = arena->spare;
  if (chunk && chunk->size >= size) {
    arena->spare = chunk->older;
  } else {
    size_t bytes = FIRST_CHUNK;
    while (bytes < position && bytes < LARGEST_CHUNK)
      bytes *= 2;
    chunk = new_chunk(bytes < size + sizeof(ArenaChunk) ? size + sizeof(ArenaChunk) : bytes);
  }
  chunk->older = arena->chunk;
  chunk->position = position;
  enter(arena, chunk, position + size);
  return chunk->data;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
    memory_exhausted();
  bytes = bytes ? (bytes + 7) & ~(size_t)7 : 8;
  char *block = memset(arena_take(arena, bytes + GUARD), 0, bytes);
  ASAN_POISON_MEMORY_REGION(block + bytes, GUARD);
  return block;
}

char *arena_strndup(Arena *arena, const char *text, size_t length) {
  char *copy = arena_alloc(arena, length + 1, 1);
  return length ? memcpy(copy, text, length) : copy;
}

char *arena_strdup(Arena *arena, const char *text) {
  return arena_strndup(arena, text, strlen(text));
}

char *arena_printf(Arena *arena, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  size_t size = length < 0 ? 1 : (size_t)length + 1;
  char *text = arena_alloc(arena, size, 1);
  va_start(arguments, format);
  (void)vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

void *arena_grow(Arena *arena, void *items, size_t *capacity, size_t size) {
  size_t old = *capacity;
  *capacity = old ? 2 * old : 4;
  void *grown = arena_alloc(arena, *capacity, size);
  return old ? memcpy(grown, items, old * size) : grown;
}

bool arena_is_after(const Arena *arena, const void *block, size_t position) {
  for (const ArenaChunk *chunk = arena->chunk; chunk; chunk = chunk->older) {
    size_t offset = (uintptr_t)block - (uintptr_t)chunk->data;
    if (offset < chunk->size)
      return chunk->position + offset >= position;
    if (chunk->position <= position)
      break;
  }
  return false;
}

void arena_rewind(Arena *arena, size_t position) {
  ArenaChunk *chunk = arena->chunk;
  if (!chunk)
    return;
  size_t end = arena_position(arena);
  while (chunk->position > position) {
    ArenaChunk *older = chunk->older;
    ASAN_UNPOISON_MEMORY_REGION(chunk->data, end - chunk->position);
    end = chunk->position;
    chunk->older = arena->spare;
    arena->spare = chunk;
    chunk = older;
  }
  enter(arena, chunk, position);
  if (end > position)
    ASAN_UNPOISON_MEMORY_REGION(arena->next, end - position);
}

static void free_chunks(ArenaChunk *chunk) {
  while (chunk) {
    ArenaChunk *older = chunk->older;
    free(chunk);
    chunk = older;
  }
}

void arena_free(Arena *arena) {
  /* The arena may itself live in one of its chunks. */
  Arena old = *arena;
  *arena = (Arena){0};
  free_chunks(old.spare);
  free_chunks(old.chunk);
}
