/* The solver's allocation, and GMP's. None returns NULL: when the system has no memory left, the
 * process says so and exits with status 3 (undecided). */
#ifndef HENCE_SOLVER_ROOM_H
#define HENCE_SOLVER_ROOM_H

#include <stdlib.h>

_Noreturn void room_exhausted(void);
/* Zeroed. Release with free. */
void *room_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *room_grow(void *block, size_t *capacity, size_t size) __attribute__((returns_nonnull));
/* GMP aborts when it runs out of memory, unless this has been called. */
void room_serve_gmp(void);

/* A growable array, empty when zeroed. Release `items` with free. */
#define ROOM(type)          \
  struct {                  \
    type *items;            \
    size_t count, capacity; \
  }
#define ROOM_PUSH(array, ...)                                                           \
  ((array).count == (array).capacity                                                    \
       ? (void)((array).items =                                                         \
                    room_grow((array).items, &(array).capacity, sizeof *(array).items)) \
       : (void)0,                                                                       \
   (void)((array).items[(array).count] = (__VA_ARGS__)), (void)(array).count++)

#endif
