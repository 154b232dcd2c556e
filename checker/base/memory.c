#include "checker/base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void memory_exhausted(void) {
  (void)fputs("hence: undecided: out of memory\n", stderr);
  exit(3);
}

void *memory_alloc(size_t count, size_t size) {
  void *block = calloc(count ? count : 1, size ? size : 1);
  if (!block)
    memory_exhausted();
  return block;
}

void *memory_resize(void *block, size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes))
    memory_exhausted();
  void *resized = realloc(block, bytes ? bytes : 1);
  if (!resized)
    memory_exhausted();
  return resized;
}

char *memory_strdup(const char *text) {
  size_t size = strlen(text) + 1;
  return memcpy(memory_alloc(size, 1), text, size);
}

void *memory_grow(void *block, size_t *capacity, size_t needed, size_t size) {
  if (needed > SIZE_MAX / 2)
    memory_exhausted();
  size_t grown = *capacity ? *capacity : 8;
  while (grown < needed)
    grown *= 2;
  *capacity = grown;
  return memory_resize(block, grown, size);
}

void memory_free(void *block) {
  free(block);
}
