/* Elapsed time. */
#ifndef HENCE_SEMANTICS_CLOCK_H
#define HENCE_SEMANTICS_CLOCK_H

#include <time.h>

/* Only the difference of two readings means anything. */
static inline double seconds_now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

#endif
