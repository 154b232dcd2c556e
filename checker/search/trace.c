#include "checker/search/trace.h"

TracedCall *trace_call(Trace *trace) {
  TracedCall *call = ARENA_NEW(&trace->arena, TracedCall);
  VEC_PUSH(trace->calls, call);
  return call;
}

Attempt *trace_attempt(Trace *trace, TracedCall *call, const Clause *clause, bool loops) {
  if (!call)
    return NULL;
  /* A table is evaluated again and again, and the last time is the fullest. */
  Attempt *attempt = call->first;
  while (attempt && attempt->clause != clause)
    attempt = attempt->next;
  if (!attempt) {
    attempt = ARENA_NEW(&trace->arena, Attempt);
    *(call->last ? &call->last->next : &call->first) = attempt;
    call->last = attempt;
  }
  *attempt =
      (Attempt){.clause = clause, .loops = loops, .began = trace->work, .next = attempt->next};
  return attempt;
}

typedef struct Snapshot {
  Arena *heap;
  WordMap seen;
} Snapshot;

/* The unknown part of a linear context is shown as all that it could draw on. */
static Term freeze(void *context, Term leaf) {
  Snapshot *snapshot = context;
  Term ceiling = term_is_variable(leaf) ? term_variable(leaf)->ceiling : 0;
  return term_refresh(snapshot->heap, ceiling ? ceiling : leaf, &snapshot->seen);
}

TracedCall *trace_reach(Trace *trace, Store *store, Attempt *attempt, size_t move, size_t goal,
                        const Term *values, TraceMark mark) {
  if (!attempt)
    return NULL;
  const Clause *clause = attempt->clause;
  const Goal *reached = &clause->goals.items[goal];
  if (move < attempt->moves)
    return NULL;
  if (attempt->moves)
    attempt->reached[attempt->goal / 64 % COUNT_OF(attempt->reached)] |= (uint64_t)1
                                                                         << attempt->goal % 64;
  else
    attempt->values = ARENA_ARRAY(&trace->arena, Term, clause->metas.count);
  attempt->moves = move + 1;
  attempt->goal = goal;
  attempt->progress = PROGRESS_REACHED;
  attempt->work = trace->work - attempt->began;
  Snapshot snapshot = {&store->heap, {0}};
  for (size_t i = 0; i < clause->metas.count; i++)
    attempt->values[i] =
        values[i] ? term_map_leaves(&store->heap, values[i], freeze, &snapshot) : 0;
  wordmap_free(&snapshot.seen);
  store_keep(store);
  TracedCall *call = attempt->call = reached->kind == GOAL_CALL ? trace_call(trace) : NULL;
  if (!call)
    return NULL;
  *call = (TracedCall){.mark = mark,
                       .position = arena_position(&trace->arena),
                       .calls = trace->calls.count,
                       .floor = store->floor};
  trace->work +=
      signature_production(store->world.signature, term_ctor(reached->term))->judgement->kind ==
      JUDGEMENT_WRITTEN;
  return call;
}

void trace_return(Trace *trace, Store *store, const Attempt *attempt, TracedCall *call,
                  TraceMark mark) {
  if (!call || call != attempt->call || attempt->progress != PROGRESS_REACHED ||
      mark.choices > call->mark.choices || mark.tables != call->mark.tables ||
      mark.cuts != call->mark.cuts)
    return;
  arena_rewind(&trace->arena, call->position);
  trace->calls.count = call->calls;
  store->floor = call->floor;
  call->first = call->last = NULL;
}

void trace_progress(Attempt *attempt, size_t move, Progress progress) {
  if (attempt && attempt->moves == move + 1 && attempt->progress < progress)
    attempt->progress = progress;
}

/* A call is made after the one above it, so going backwards meets the deepest first. */
void trace_score(Trace *trace) {
  for (size_t i = trace->calls.count; i--;) {
    TracedCall *call = trace->calls.items[i];
    for (Attempt *attempt = call->first; attempt; attempt = attempt->next) {
      bool deeper = attempt->call && attempt->progress == PROGRESS_REACHED;
      attempt->score = attempt->work + (deeper ? attempt->call->score : 0) + 1 +
                       (attempt->progress == PROGRESS_RETURNED);
      if (attempt->score > call->score && !attempt->loops)
        call->score = attempt->score;
    }
  }
}

void trace_free(Trace *trace) {
  arena_free(&trace->arena);
  VEC_FREE(trace->calls);
}
