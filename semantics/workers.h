/* Numbered tasks, shared among child processes. */
#ifndef HENCE_SEMANTICS_WORKERS_H
#define HENCE_SEMANTICS_WORKERS_H

#include "checker/base/buffer.h"

#include <stdbool.h>

typedef struct Work {
  size_t tasks;
  size_t processes; /* 0 does the tasks in this process */
  bool isolated;    /* each task has a process of its own, so it may change anything */
  void (*perform)(void *context, size_t task, Buffer *result);
  /* In this process, in the order of the tasks. `result` is NULL if the task's process died. False
   * abandons the remaining tasks. */
  bool (*collect)(void *context, size_t task, const Buffer *result);
  void *context;
} Work;

/* False, with errno set, if no process could be started. */
bool workers_run(const Work *work);

#endif
