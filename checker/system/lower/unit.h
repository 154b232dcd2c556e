/* The goals of one clause and of the helper relations that it needs, as they are put together.
 *
 * All of them share one numbering of metavariables, the slots. A helper's goals just mention the
 * slots that they need; only unit_finish works out which of those are also used outside the helper,
 * passes these as further arguments, and numbers each clause's metavariables from 0. */
#ifndef HENCE_SYSTEM_LOWER_UNIT_H
#define HENCE_SYSTEM_LOWER_UNIT_H

#include "checker/system/lower/meanings.h"
#include "checker/term/primitive.h"

typedef struct Helper Helper;
typedef struct Scope Scope;

typedef struct Slot {
  const char *text; /* NULL for one that lowering made */
  const Shape *shape;
  Term alias;
  bool rigid; /* written in the rule, so the same for all items of a list form */
  bool used;
} Slot;

typedef struct Step {
  Goal goal;      /* with a helper, the term is a tuple of the explicit arguments */
  Helper *helper; /* or NULL */
  bool recursive; /* a call of the helper that it stands in */
} Step;

typedef struct Memo {
  Term key;
  Value value;
} Memo;

/* One clause: the unit's own, or a case of a helper. */
struct Scope {
  Scope *parent;
  Helper *owner;
  Terms head; /* the explicit arguments */
  VEC(Step) steps;
  VEC(Memo) memos;
};

struct Helper {
  const char *name;
  JudgementKind kind;
  bool negated;      /* its call is a GOAL_NOT, and what occurs only inside is local */
  bool shares_rigid; /* a list form: rigid slots are passed even if nothing outside uses them */
  SortId sort;       /* of a negated equality, for PRIM_DIFFER */
  VEC(Scope *) cases;
  Judgement *relation;
  Terms shared;
};

typedef struct Unit {
  System *system;
  const Signature *signature;
  Arena *arena;  /* terms, and the unit's own clause */
  Arena scratch; /* everything else */
  const Symbols *symbols;
  VEC(Slot) slots; /* the symbols come first */
  Scope *root, *scope;
  const Rule *rule; /* may be NULL */
  Span span;
  int premise;
  int depth;
  const Production *notation; /* the production whose meaning is being lowered, or NULL */
  Terms given, premises;      /* as written: the likely inputs, and the premises, for `fresh` */
  struct Lists *lists;
  bool uniq;         /* it asks for a context without repeated keys */
  const char *error; /* the first failure */
} Unit;

/* `symbols` may be NULL, and so may `arena`, for a trial. The unit must not move. */
void unit_begin(Unit *unit, System *system, Arena *arena, const Symbols *symbols);
void unit_end(Unit *unit);
/* The clause with that head, which is 0 or a call; its helpers join the system. A headless clause
 * keeps every symbol at its own number. NULL, with `error`, if a clause would be too large. */
Clause *unit_finish(Unit *unit, Term head);
/* Finishes and ends the unit, as a clause of the relation with those arguments. */
void unit_define(Unit *unit, Judgement *relation, size_t count, const Term *args);
#define UNIT_DEFINE(unit, relation, ...) \
  unit_define(unit, relation, sizeof((Term[]){__VA_ARGS__}) / sizeof(Term), (Term[]){__VA_ARGS__})

Value unit_fresh(Unit *unit, const Shape *shape);
static inline Slot *unit_slot(const Unit *unit, Term meta) {
  return &unit->slots.items[term_meta_index(meta)];
}
/* Records the first failure, and stands in for the value. */
Value unit_fail(Unit *unit, const char *format, ...) __attribute__((format(printf, 2, 3)));

void unit_emit(Unit *unit, GoalKind kind, Term goal);
#define UNIT_PRIMITIVE(unit, ctor, ...) \
  unit_emit(unit, GOAL_PRIMITIVE, TERM_MAKE((unit)->arena, ctor, __VA_ARGS__))
#define UNIT_CALL(unit, relation, ...) \
  unit_emit(unit, GOAL_CALL, TERM_MAKE((unit)->arena, (relation)->form->id, __VA_ARGS__))
/* Makes the terms equal, with no goal if one of them is a slot made since `mark` slots existed. */
void unit_equate(Unit *unit, Term a, Term b, size_t mark);

/* A helper is built case by case, each between unit_enter and unit_leave, and then called. */
Helper *unit_helper(Unit *unit, const char *name, JudgementKind kind);
Scope *unit_enter(Unit *unit, Helper *helper);
void unit_leave(Unit *unit, size_t count, const Term *head);
void unit_call_helper(Unit *unit, Helper *helper, size_t count, const Term *args);
/* What is emitted between these two must have no derivation. */
Helper *unit_begin_negation(Unit *unit);
void unit_end_negation(Unit *unit, Helper *helper);
bool unit_is_negated(const Unit *unit);

/* What was remembered under an identical key, in this scope or, with `outer`, one around it. */
const Value *unit_recall(const Unit *unit, Term key, bool outer);
void unit_remember(Unit *unit, Term key, Value value);

#endif
