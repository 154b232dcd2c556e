/* The generator's own state, shared by generate.c and generate_*.c.
 *
 * It is a depth-first search in which each step calls generator_go for the rest, so the C stack
 * holds the choice points; GENERATOR_DEEPEST bounds it. Every function that returns bool returns
 * true to unwind altogether, when an instance has been found or the steps are spent. */
#ifndef HENCE_SEMANTICS_REFUTE_TASKS_H
#define HENCE_SEMANTICS_REFUTE_TASKS_H

#include "checker/search/prim/prim.h"
#include "semantics/refute/generate.h"

enum { GENERATOR_DEEPEST = 1000 };

typedef enum TaskKind {
  TASK_GOAL,
  TASK_FILL,   /* makes a term ground, from the grammar */
  TASK_RETRY,  /* looks again at the postponed goals */
  TASK_FORCE,  /* runs the postponed goals of one clause, or of all, come what may */
  TASK_SETTLE, /* the same for the primitives that wait in the store */
} TaskKind;

/* Tasks live in the store's heap, and never change once they are in a list. */
typedef struct Task {
  TaskKind kind;
  int size;
  Term term;          /* a call, a primitive or CTOR_NOT; or the term to fill */
  const Shape *shape; /* TASK_FILL */
  const Goal *goal;   /* as its clause has it; NULL for one that a search left over */
  const Clause *clause;
  const Term *values; /* of that clause's metavariables */
  uint64_t ground;    /* when postponed: its arguments that were */
  bool forced;
  const struct Task *next;
} Task;

typedef struct Agenda {
  const Task *tasks, *postponed;
} Agenda;

struct Generator {
  Palette *palette;
  const Property *property;
  Store store;
  Search *search;
  Arena arena;
  WordMap calls;   /* constructor to the clause that just calls it */
  WordMap records; /* a goal and its ground arguments, to how often the search helped */

  Term *root;
  Arena *out;
  Terms *rows;
  size_t steps, most_steps, depth;
  bool exhaustive;
  int room; /* exhaustive: the rules and productions that may still be used */
  /* Each random attempt has its own habits, so that some suit any system. */
  uint64_t taste;
  bool eager;     /* finishes each rule before the next */
  bool backwards; /* takes premises from the last */
  bool lean;      /* keeps incidental premises small */
  bool curious;   /* see favour_rare */
  bool spread;    /* takes numbers from a wide range, so that there is room between them */
  bool hopeful;   /* see suppose_identity */
};

bool generator_go(Generator *generator, Agenda agenda);
Agenda agenda_push(Generator *generator, Agenda agenda, Task task);

/* A choice among weighted alternatives: in order if exhaustive, and otherwise at random, giving up
 * early where alternatives fail only after much work. */
typedef struct Choice {
  uint32_t *weights; /* the caller sets these; 0 rules one out */
  size_t count, taken;
  StoreMark mark;
  size_t steps;
  int room;
  bool begun;
} Choice;
Choice choice_new(Generator *generator, size_t count);
/* Undoes the last alternative and takes the next. False if there is none. */
bool choice_next(Generator *generator, Choice *choice);
/* Goes on with `term` unified with each of the list's items in turn. */
bool generator_choose(Generator *generator, Agenda agenda, Term term, Term list);

/* generate_goal.c */
bool generator_goal(Generator *generator, Agenda agenda, const Task *task);
bool generator_is_ground(Generator *generator, Term t);
uint64_t generator_ground_arguments(Generator *generator, Term goal);
/* Puts the clause's goals first. `values` has 0 for each metavariable that is new. */
Agenda generator_enter(Generator *generator, Agenda agenda, const Clause *clause, Term *values,
                       int size, bool guided);

/* generate_fill.c */
bool generator_fill_term(Generator *generator, Agenda agenda, const Task *task);

/* generate_number.c */
bool generator_needs_solver(Generator *generator, Term goal);
/* If the goal is an equation with one unknown, and a short look finds just one solution, takes it.
 */
bool generator_solve(Generator *generator, Term goal);
bool generator_fill_number(Generator *generator, Agenda agenda, Term unknown);

#endif
