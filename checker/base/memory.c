#include "checker/base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

void memory_exhausted(void) {
  (void)fputs("hence: undecided: out of memory\n", stderr);
  exit(3);
}

/* Loading a system touches a few megabytes once, and a fault for each small page costs more than
 * the work. So the heap is grown at once, and asks for huge pages. */
void memory_prepare(void) {
#if defined __GLIBC__ && defined MADV_HUGEPAGE && !defined __SANITIZE_ADDRESS__
  enum { HUGE_PAGE = 1 << 21, WARM = 12 * HUGE_PAGE };
  (void)mallopt(M_MMAP_THRESHOLD, WARM + HUGE_PAGE);
  (void)mallopt(M_TRIM_THRESHOLD, 2 * WARM);
  char *block = malloc(WARM);
  if (!block)
    return;
  /* What precedes the first huge page stays allocated, and so is never touched. */
  static void *volatile skipped;
  size_t gap = HUGE_PAGE - (uintptr_t)block % HUGE_PAGE;
  (void)madvise(block + gap, WARM - HUGE_PAGE, MADV_HUGEPAGE);
  skipped = realloc(block, gap);
  (void)skipped;
  (void)mallopt(M_MMAP_THRESHOLD, 2 * HUGE_PAGE);
#endif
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
