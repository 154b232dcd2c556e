/* The core that every rule is lowered to: Horn clauses with primitives and negation. Patterns hold
 * only constructors, lists, constants and metavariables. Functions, list forms, collection
 * patterns, subrule tests and connectives have all become goals, on primitives or on helper
 * relations. */
#ifndef HENCE_SYSTEM_CLAUSE_H
#define HENCE_SYSTEM_CLAUSE_H

#include "checker/term/signature.h"

typedef struct Rule Rule;
typedef struct Judgement Judgement;

typedef enum GoalKind {
  GOAL_CALL,      /* a judgement or helper relation */
  GOAL_PRIMITIVE, /* see primitive.h */
  GOAL_NOT        /* a call that has no derivation; it waits until all its arguments are ground, so
                     what is local to the negation belongs inside a helper relation */
} GoalKind;

typedef struct Goal {
  GoalKind kind;
  Term term;
  int premise; /* the written premise that it comes from; -1 for the conclusion */
  /* 0, or the side condition to draw as a leaf in place of this goal's own derivation: a formula
   * over the clause's metavariables. One goal of each side condition has it. */
  Term shown;
} Goal;

typedef struct ClauseMeta {
  const char *text; /* as the rule writes it; NULL for one that lowering made */
  SortId sort;      /* 0 if it has none, as a list does not */
  bool list;        /* stands for all the items `t1 .. tn`, each of `sort` */
} ClauseMeta;

/* The search orders the goals itself; where it has no preference it keeps this order, in which
 * trees also draw them. Metavariables and calls together number less than TERM_MAX_ARITY. */
typedef struct Clause {
  Term head; /* 0 in a query */
  VEC(Goal) goals;
  VEC(ClauseMeta) metas;
  const Rule *rule; /* the rule that it is, or is a helper of; may be NULL */
  Span span;
} Clause;

typedef enum JudgementKind {
  JUDGEMENT_WRITTEN, /* a defn: its clauses are its rules, and trees draw each as a node */
  JUDGEMENT_SPLICED, /* a helper whose own premises are drawn in its place, as for a list premise */
  JUDGEMENT_HIDDEN   /* a helper that is not drawn: a function, a stock meaning, list plumbing */
} JudgementKind;

enum { JUDGEMENT_MAX_ARITY = 64 };

struct Judgement {
  size_t index; /* in the system's list */
  JudgementKind kind;
  Production *form; /* its name, arity and constructor */
  VEC(Clause *) clauses;
  VEC(Rule *) rules;
  const char *group; /* the name of its `defns` */
  bool side;         /* drawn as a leaf */
  bool big_step;
  bool function;   /* equations: the last argument is the result of the others */
  bool moded;      /* the .hence file gave a mode, */
  uint64_t inputs; /* with these arguments as inputs */
  bool incomplete; /* a rule of it is bad, so failure proves nothing */
};

#endif
