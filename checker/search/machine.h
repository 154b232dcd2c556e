/* The state of a search: a backtracking machine with explicit stacks. Private to the search. */
#ifndef HENCE_SEARCH_MACHINE_H
#define HENCE_SEARCH_MACHINE_H

#include "checker/search/code.h"
#include "checker/search/index.h"
#include "checker/search/table.h"
#include "checker/search/trace.h"

typedef enum ChoiceKind {
  CHOICE_CLAUSE,    /* another rule */
  CHOICE_INSTANCE,  /* another answer of a primitive */
  CHOICE_NEGATION,  /* reached if the negated call fails */
  CHOICE_GENERATOR, /* reached when a table's rules have all been tried */
  CHOICE_CONSUMER   /* a table's next answer */
} ChoiceKind;

typedef struct Choice {
  ChoiceKind kind;
  size_t frame; /* positions in the stack; frames below `top` must be kept */
  size_t top;
  StoreMark mark;
  union {
    const Candidate *candidate;
    struct {
      const Code *resume;
      Term goal, rest;
    } instance;
    struct {
      const Code *resume;
      uint64_t cuts;
      size_t open, reach; /* the tables' own, when it began */
    } negation;
    struct {
      Table *table;
      size_t next;
    } answers;
  };
} Choice;

/* What keeps one round of a search finite. Whatever a bound leaves out is counted as a cut. */
typedef struct Bounds {
  size_t depth;
  bool fair;               /* too deep a call fails; otherwise it ends the round */
  bool unrolled;           /* goals with unknowns are not tabled, */
  size_t loops;            /* and may nest this many looping rules */
  size_t slack;            /* how much larger than its goal a tabled answer may be */
  uint64_t calls, retries; /* the round ends at these counts; 0 for never */
} Bounds;

typedef enum Halt {
  HALT_NONE,
  HALT_ANSWER,
  HALT_EXHAUSTED,
  HALT_TOO_DEEP,
  HALT_TOO_LONG, /* the round has used its calls or retries */
  HALT_BUDGET    /* the search must stop: see `spent` */
} Halt;

typedef struct Machine {
  Store store;
  Engine *engine;
  Flavour flavour;
  bool record; /* FLAVOUR_RECORDED */
  bool large;  /* a proof has grown so large that lemmas are made */
  KernelWork kernel;
  Term *stack;
  size_t capacity;  /* always FRAME_LIMIT beyond the frame in use */
  Term *last_frame; /* the highest that this allows */
  VEC(Choice) choices;
  Tables tables;
  Trace trace;
  Terms gathered;
  size_t query_size;

  Bounds bounds;
  uint64_t cuts; /* branches given up without a verdict: if any, failure proves nothing */
  bool cut_depth, cut_size; /* by which bounds */
  Doubt obstacle;           /* the first cut that no wider bound would avoid */
  Term growing;             /* a goal at which a bound was last reached */

  SearchOptions options;
  double deadline;
  bool solver_limited;
  uint64_t calls, call_limit;
  uint64_t retries; /* of other rules, in this round */
  int64_t fuel;     /* calls until the budgets are next looked at */
  DoubtKind spent;

  Term model;    /* of the answer just found */
  Search *inner; /* decides negations that had to wait */
  size_t nesting;
} Machine;

enum { MACHINE_FUEL = 1024 };

/* Runs a query whose frame is at the bottom of the stack, or looks for its next answer if `code` is
 * NULL. */
Halt machine_run(Machine *machine, const Code *code);
void machine_reserve(Machine *machine, size_t top);

static inline size_t machine_kept(const Machine *machine) {
  return machine->choices.count ? VEC_LAST(machine->choices).top : 0;
}

static inline Choice *machine_choice(Machine *machine, ChoiceKind kind, size_t frame, size_t size) {
  size_t kept = machine_kept(machine);
  VEC_RESERVE(machine->choices, machine->choices.count + 1);
  Choice *choice = &machine->choices.items[machine->choices.count++];
  choice->kind = kind;
  choice->frame = frame;
  choice->top = frame + size > kept ? frame + size : kept;
  choice->mark = store_mark(&machine->store);
  return choice;
}

#endif
