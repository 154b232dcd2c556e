#include "semantics/workers.h"

#include "checker/base/memory.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* Over its socket a worker reads a task's number, and writes the result's length and bytes. */
typedef struct Worker {
  pid_t process; /* 0 while there is none */
  int socket;
  bool busy;
  size_t task;
} Worker;

typedef struct Result {
  bool done, lost;
  Buffer bytes;
} Result;

typedef struct Pool {
  const Work *work;
  Worker *workers;
  struct pollfd *waiting;
  size_t count, assigned, collected;
  Result *results;
} Pool;

static bool transfer(int socket, void *bytes, size_t length, bool sending) {
  for (char *at = bytes; length;) {
    ssize_t moved = sending ? send(socket, at, length, MSG_NOSIGNAL) : recv(socket, at, length, 0);
    if (moved == 0 || (moved < 0 && errno != EINTR))
      return false;
    at += moved < 0 ? 0 : moved;
    length -= moved < 0 ? 0 : (size_t)moved;
  }
  return true;
}

static _Noreturn void serve(const Work *work, int socket) {
  Buffer result = {0};
  size_t task;
  while (transfer(socket, &task, sizeof task, false)) {
    buffer_truncate(&result, 0);
    work->perform(work->context, task, &result);
    if (!transfer(socket, &result.length, sizeof result.length, true) ||
        !transfer(socket, result.data, result.length, true))
      break;
  }
  _exit(0);
}

static bool hire(Pool *pool, Worker *worker) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
    return false;
  fflush(NULL);
  pid_t process = fork();
  if (process == 0) {
    for (size_t i = 0; i < pool->count; i++)
      if (pool->workers[i].process)
        close(pool->workers[i].socket);
    close(ends[0]);
    serve(pool->work, ends[1]);
  }
  close(ends[1]);
  if (process < 0)
    close(ends[0]);
  else
    *worker = (Worker){.process = process, .socket = ends[0]};
  return process > 0;
}

static void dismiss(Worker *worker) {
  if (!worker->process)
    return;
  close(worker->socket);
  kill(worker->process, SIGKILL);
  while (waitpid(worker->process, NULL, 0) < 0 && errno == EINTR)
    continue;
  *worker = (Worker){0};
}

/* False if no worker is busy afterwards. */
static bool assign(Pool *pool) {
  bool busy = false;
  for (size_t i = 0; i < pool->count; i++) {
    Worker *worker = &pool->workers[i];
    if (!worker->busy && pool->assigned < pool->work->tasks &&
        (worker->process || hire(pool, worker))) {
      worker->busy = true;
      worker->task = pool->assigned++;
      transfer(worker->socket, &worker->task, sizeof worker->task, true);
    }
    pool->waiting[i] = (struct pollfd){.fd = worker->busy ? worker->socket : -1, .events = POLLIN};
    busy |= worker->busy;
  }
  return busy;
}

static void receive(Pool *pool, Worker *worker) {
  Result *result = &pool->results[worker->task];
  size_t length;
  result->done = true;
  result->lost = !transfer(worker->socket, &length, sizeof length, false);
  if (!result->lost) {
    buffer_repeat(&result->bytes, " ", length);
    result->lost = !transfer(worker->socket, result->bytes.data, length, false);
  }
  worker->busy = false;
  if (result->lost || pool->work->isolated)
    dismiss(worker);
}

/* False when the work is abandoned. */
static bool collect(Pool *pool) {
  const Work *work = pool->work;
  while (pool->collected < work->tasks && pool->results[pool->collected].done) {
    Result *result = &pool->results[pool->collected];
    bool wanted =
        work->collect(work->context, pool->collected++, result->lost ? NULL : &result->bytes);
    buffer_free(&result->bytes);
    if (!wanted)
      return false;
  }
  return true;
}

static void work_here(const Work *work) {
  bool wanted = true;
  for (size_t task = 0; wanted && task < work->tasks; task++) {
    Buffer result = {0};
    work->perform(work->context, task, &result);
    wanted = work->collect(work->context, task, &result);
    buffer_free(&result);
  }
}

bool workers_run(const Work *work) {
  if (!work->processes || !work->tasks) {
    work_here(work);
    return true;
  }
  Pool pool = {.work = work,
               .count = work->processes < work->tasks ? work->processes : work->tasks};
  pool.workers = memory_alloc(pool.count, sizeof *pool.workers);
  pool.waiting = memory_alloc(pool.count, sizeof *pool.waiting);
  pool.results = memory_alloc(work->tasks, sizeof *pool.results);
  int error = 0;
  while (collect(&pool) && pool.collected < work->tasks && !error) {
    if (!assign(&pool) || (poll(pool.waiting, pool.count, -1) < 0 && errno != EINTR))
      error = errno;
    for (size_t i = 0; i < pool.count; i++)
      if (pool.waiting[i].revents)
        receive(&pool, &pool.workers[i]);
  }
  for (size_t i = 0; i < pool.count; i++)
    dismiss(&pool.workers[i]);
  for (size_t i = 0; i < work->tasks; i++)
    buffer_free(&pool.results[i].bytes);
  memory_free(pool.workers);
  memory_free(pool.waiting);
  memory_free(pool.results);
  errno = error;
  return !error;
}
