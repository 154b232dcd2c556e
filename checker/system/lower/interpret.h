/* From expressions to meanings: terms over productions and stock operators. */
#ifndef HENCE_SYSTEM_LOWER_INTERPRET_H
#define HENCE_SYSTEM_LOWER_INTERPRET_H

#include "checker/system/lower/meanings.h"

/* A word that stands for a term, in a macro or a template. */
typedef struct Binding {
  const char *word;
  Term term;
  const struct Binding *next;
} Binding;

typedef struct PendingList {
  const Expression *dots;
  Term placeholder;
} PendingList;

/* Set `system`, and `symbols` or `production`. Terms go in the system's arena. */
typedef struct Interpreter {
  System *system;
  Symbols *symbols;             /* phrases are parsed into it */
  const Production *production; /* `[[t]]` is its argument t */
  Diags *diags;                 /* may be NULL */
  const Binding *bindings;
  struct Unit *unit; /* for the body of a Coq function: metavariables are its slots */
  Term binder;       /* there, the name that a locally nameless pattern has just matched */
  bool notation;     /* the words are terminals, so they name nothing of the prover's */
  int unfolded;      /* how many definitions are being unfolded */
  Terms phrases;     /* where `t1..tn` finds its list form */
  VEC(PendingList) lists;
  Terms unsorted; /* each use of a word that is no metavariable of the grammar */
} Interpreter;

/* An expression of a .hence line. A phrase is parsed as `sort` if it can be; 0 is any sort. These
 * all return 0 on failure. */
Term interpret(Interpreter *interpreter, const Expression *expression, SortId sort);
/* Puts in the list forms that `t1..tn` names; call on each result once all have been read. */
Term interpret_finish(Interpreter *interpreter, Term t);
/* An expression of a .hence line in which `a`, `b`, … are those terms. */
Term interpret_template(System *system, const char *text, size_t count, const Term *terms);
/* What stands in for the list form with those words in its first item, until interpret_finish. */
Term interpret_dots(Interpreter *interpreter, const Expression *dots);
Term interpret_phrase(Interpreter *interpreter, Span text, SortId sort);
/* 0 if the table has none with that text. */
Term symbols_find(const Symbols *symbols, const char *text);
/* Names a sort, where `is` and `fv` take one. */
static inline Term sort_marker(SortId sort) {
  return term_name(sort, 0);
}

/* An expression in a prover's language. */
Term homs_interpret(Interpreter *interpreter, const Expression *expression);
/* The production's hom for the nth prover, from 0; NULL if it has none. */
const Hom *homs_for_prover(const Production *production, size_t n);
enum { PROVER_COUNT = 5 };
/* The first of those homs that is more than a placeholder such as `TODO`; NULL if there is none. */
const Hom *homs_meant_for_provers(const Production *production);

/* A `Definition` or `Fixpoint` of an `embed` section. A type is one word, "" if it is more, or NULL
 * if none is written. */
typedef struct CoqFunction {
  size_t count;
  const char *parameters[STOCK_MANY], *types[STOCK_MANY], *result;
  const Expression *body;
  bool recursive;
} CoqFunction;
/* False if there is none of that name that can be read. */
bool embeds_find(const System *system, Arena *arena, const char *name, CoqFunction *out);
/* The production's name for a constructor that Ott generates. */
const char *embeds_constructor(System *system, const char *name);
/* A call of such a function, for those that cannot be unfolded. */
Term fixpoints_call(Interpreter *interpreter, const char *name, size_t count, const Term *args);
/* The body of the Coq `Definition` of that name in an `embed` section, on those arguments. */
Term embeds_unfold(Interpreter *interpreter, const char *name, size_t count, const Term *args);
/* A Coq `match` whose cases look at constructors. They can bind variables only in a unit. */
Term embeds_match(Interpreter *interpreter, const Expression *match);

#endif
