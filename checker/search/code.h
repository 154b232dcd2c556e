/* The machine's instructions. Operands that name terms are slots of the current frame.
 *
 * A frame is FRAME_HEADER words, then the arguments that were passed, then the clause's own slots.
 * A clause never writes its arguments, so a choice point needs no copy of them. Each other slot is
 * written once on any path through the clause, and so needs no undoing. */
#ifndef HENCE_SEARCH_CODE_H
#define HENCE_SEARCH_CODE_H

#include "checker/search/engine.h"

enum {
  FRAME_CALLER, /* how many words below lies the frame to return to */
  FRAME_RETURN, /* the code to return to; the word before it is the slot for the first result */
  FRAME_DEPTH,  /* calls above that did not shrink their input, and LOOP_COST for each looping rule
                 */
  FRAME_HEAP,   /* the heap's position when the call began */
  FRAME_HEADER
};

#define LOOP_COST ((uint64_t)1 << 32)
static inline size_t frame_depth(const Term *frame) {
  return frame[FRAME_DEPTH] % LOOP_COST;
}
static inline size_t frame_loops(const Term *frame) {
  return frame[FRAME_DEPTH] / LOOP_COST;
}

/* No frame is larger. */
enum { FRAME_LIMIT = 1 << 14 };

/* Those marked * take ground terms only, and bind nothing. */
#define OPERATIONS(X)                                                                             \
  X(OPEN0) /* * term ctor: tests the constructor */                                               \
  X(OPEN1) /* * term ctor first: and copies the parts to slots */                                 \
  X(OPEN2)                                                                                        \
  X(OPEN3)                                                                                        \
  X(SAME)   /* * a b */                                                                           \
  X(UNPACK) /* term ctor first arity: the same, and gives an unknown that shape */                \
  X(UNPACK1)                                                                                      \
  X(UNIFY)    /* a b */                                                                           \
  X(CONSTANT) /* to term */                                                                       \
  X(VARIABLE) /* to */                                                                            \
  X(MOVE)     /* to from */                                                                       \
  X(MAKE1)    /* to ctor part */                                                                  \
  X(MAKE2)    /* to ctor part part */                                                             \
  X(MAKE)     /* to ctor arity parts… count places…: the places of parts that may be open */  \
  X(INSTANTIATE) /* to pattern count slots…: for a pattern too large to compile */              \
  X(COMMIT)      /* size: the guards have passed; remembers the rival clauses */                  \
  X(DECIDED)     /* an equation has given its value, so forgets its rivals if they are next */    \
  X(UNROLL)      /* fails inside more looping rules than the round allows an open goal */         \
  X(DIFFER)      /* skip a b: this and the next four skip the general code if they can decide */  \
  X(COMPARE)     /* skip orders a b */                                                            \
  X(ARITH)       /* skip ctor to a b */                                                           \
  X(IN_SORT)     /* skip term sort */                                                             \
  X(SUBSTITUTE)  /* skip to body name replacement occurrence */                                   \
  X(PRIMITIVE)   /* goal size */                                                                  \
  X(CALL)        /* site results */                                                               \
  X(LAST_CALL)   /* site: its results are the clause's own */                                     \
  X(MARK)        /* to site: notes the choice points, if the call that follows is ground */       \
  X(ONCE)        /* mark: one derivation of a ground call is enough, so drops those made since */ \
  X(RETURN0)                                                                                      \
  X(RETURN1)  /* result */                                                                        \
  X(RETURN2)  /* result result */                                                                 \
  X(RETURN)   /* count results… */                                                              \
  X(NOT)      /* skip goal choice size: waits and skips if the goal is not ground */              \
  X(REFUTED)  /* goal choice: the negated call has succeeded */                                   \
  X(ATTEMPT)  /* to call clause loops: these four keep the trace */                               \
  X(REACH)    /* attempt move goal to count slots… */                                           \
  X(RETURNED) /* attempt call */                                                                  \
  X(PROGRESS) /* attempt move progress */                                                         \
  X(ANSWER)   /* adds the results to the table in the frame */                                    \
  X(FINISH)   /* settles the waiting goals, then yields the query's answer */

typedef enum Operation {
#define AS_ENUM(name) OP_##name,
  OPERATIONS(AS_ENUM)
#undef AS_ENUM
} Operation;

enum { ORDER_LESS = 1, ORDER_SAME = 2, ORDER_MORE = 4 };

enum { LEAST_PASSED = 3 };

typedef struct Passed {
  uint16_t slot, arg;
} Passed;

typedef struct CallSite {
  Procedure *callee;     /* for the arguments as they last were */
  Procedure *all_ground; /* for when all are ground; NULL until they have been */
  IndexNode *direct;     /* its index, if a call of it needs no table and no other care */
  uint64_t cost;         /* added to the depth */
  uint32_t size;         /* of the caller's frame */

  uint8_t sure; /* this many first arguments are certainly ground */
  uint8_t count;
  bool simple; /* all are, and there are no more than LEAST_PASSED */

  uint64_t sure_bits;
  Passed passed[]; /* LEAST_PASSED at least, zeroed past `count` */
} CallSite;

union Code {
  size_t number;
  Term term;
  CallSite *site;
};

/* A compiled query: its metavariables are the first slots, and FINISH leaves its proof after them.
 */
typedef struct QueryCode {
  const Code *code;
  size_t size;
} QueryCode;

/* The orders of two integers under which an arith.h comparison holds; 0 for any other constructor.
 */
int code_orders(Ctor comparison);

#endif
