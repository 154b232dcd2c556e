/* What the engine keeps for each judgement and mode. Private to the search. */
#ifndef HENCE_SEARCH_ENGINE_H
#define HENCE_SEARCH_ENGINE_H

#include "checker/search/search.h"
#include "checker/search/store.h"

typedef struct Procedure Procedure;
typedef struct IndexNode IndexNode;
typedef union Code Code;

/* Each clause is compiled in up to three ways. A traced call has a further argument, its
 * TracedCall. */
typedef enum Flavour { FLAVOUR_PLAIN, FLAVOUR_RECORDED, FLAVOUR_TRACED, FLAVOURS } Flavour;

/* How a call passes its arguments, each as a bit. An argument in neither set is a term with
 * unknowns, which the callee unifies. An output is not passed at all: the callee builds it and
 * returns it. */
typedef struct Mode {
  uint64_t ground, outputs;
} Mode;

/* One goal's turn in a clause. */
typedef struct Move {
  size_t goal;
  Procedure *callee; /* in the mode expected; NULL for a primitive or a negation */
  bool shrinks;      /* the call gets a proper part of one of the clause's inputs */
  bool idles;        /* the call uses up nothing, so the same goal may come round again */
} Move;

typedef struct Plan {
  Move *moves;
  size_t guards; /* this many first moves only test the ground inputs */
  bool moded;    /* ground inputs give ground outputs */
  bool guesses;  /* it calls a procedure that does */
  bool starves;  /* it calls a function or a moded judgement without its inputs */
} Plan;

/* Until `guards_end` the code only matches ground inputs and tests them, so failure undoes nothing.
 */
typedef struct ClauseCode {
  const Code *code, *guards_end;
} ClauseCode;

/* A clause in one mode. */
typedef struct Alternative {
  const Clause *clause;
  Plan plan;
  bool loops;                       /* it is on a cycle of idle calls */
  ClauseCode compiled[FLAVOURS][2]; /* without and with rivals */
} Alternative;

/* A judgement in one mode. */
struct Procedure {
  IndexNode *index[FLAVOURS]; /* NULL until needed */
  bool special;               /* tabled or incomplete: a call takes the slow path */
  bool tabled;
  bool moded;       /* assumed while it is being planned */
  bool meets_table; /* it or something that it calls is tabled */
  bool guesses;     /* it can recur with nothing to steer it, so its answers may never end */
  bool starves;     /* one of its plans does */
  bool planned;
  Mode mode;
  const Judgement *judgement;
  size_t count;
  Alternative *alternatives;
  Procedure *sibling; /* the same judgement in another mode */
  size_t visit;       /* loops.c's mark */
};

struct Engine {
  const System *system;
  const Signature *signature;
  struct Solver *solver;
  Arena arena;
  Store scratch;      /* for comparing clauses */
  WordMap procedures; /* judgement to its first procedure */
  size_t planning;    /* procedures being planned, one inside another */
  size_t visits;
};

static inline uint64_t mode_bit(size_t arg) {
  return (uint64_t)1 << arg;
}
static inline const Judgement *engine_judgement(const Engine *engine, Term call) {
  return signature_production(engine->signature, term_ctor(call))->judgement;
}
static inline bool procedure_is_open(const Procedure *procedure) {
  return __builtin_popcountll(procedure->mode.ground) < procedure->judgement->form->arity;
}
/* Planned, unless it is being planned or lies too deep inside the planning of others. */
Procedure *engine_procedure(Engine *engine, const Judgement *judgement, Mode mode);
/* For a procedure that is about to run. */
void engine_finish_planning(Engine *engine, Procedure *procedure);

#endif
