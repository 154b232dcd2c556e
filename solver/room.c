#include "solver/room.h"

#include <gmp.h>
#include <stdint.h>
#include <stdio.h>

_Noreturn void room_exhausted(void) {
  fputs("hence: undecided: out of memory\n", stderr);
  exit(3);
}

static void *checked(void *block) {
  if (!block)
    room_exhausted();
  return block;
}

void *room_alloc(size_t count, size_t size) {
  return checked(calloc(count ? count : 1, size));
}

void *room_grow(void *block, size_t *capacity, size_t size) {
  if (*capacity > SIZE_MAX / 2 / size)
    room_exhausted();
  *capacity = *capacity ? *capacity * 2 : 8;
  return checked(realloc(block, *capacity * size));
}

static void *gmp_allocate(size_t size) {
  return checked(malloc(size));
}

static void *gmp_reallocate(void *block, size_t old_size, size_t size) {
  (void)old_size;
  return checked(realloc(block, size));
}

void room_serve_gmp(void) {
  mp_set_memory_functions(gmp_allocate, gmp_reallocate, NULL);
}
