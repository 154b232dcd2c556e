/* Terms as the solver's expressions. For arith*.c and the search's constraints alone. */
#ifndef HENCE_TERM_ARITH_TRANSLATE_H
#define HENCE_TERM_ARITH_TRANSLATE_H

#include "checker/term/arith.h"
#include "solver/solver.h"

/* What one of the solver's variables stands for. */
typedef struct Leaf {
  Term term;   /* an unbound variable, a name, or a node that is no arithmetic */
  SortId sort; /* of the place where it was first met, or 0 */
  bool finite; /* its values are constants, each coded as its constructor */
} Leaf;

/* `value` means something only where the condition `defined` holds; 0 stands for everywhere. */
typedef struct Meaning {
  Expr value, defined;
} Meaning;

/* Set the first three; the rest starts zeroed. Leaves are numbered as they are met, so questions
 * that differ only in names are the same question. */
typedef struct Translation {
  const Signature *signature;
  ExprPool *pool;
  bool
      symbolic; /* names and other opaque terms are integer variables; if not, they have no value */
  VEC(Leaf) leaves;
  WordMap indices;  /* of the leaves, from 1 */
  WordMap meanings; /* of the nodes */
  size_t unknowns;  /* the leaves that are unbound variables */
  bool incomplete;  /* an unknown stands for something other than a number */
} Translation;

void translation_free(Translation *translation);
/* NULL if the term is no leaf so far. */
Leaf *translation_leaf(const Translation *translation, Term t);

Meaning translate_integer(Translation *translation, Term expression);
Expr translate_condition(Translation *translation, Term condition);
/* Appends each conjunct of a condition, or of a list or set of them, to `terms` unless that is
 * NULL, and its translation to `out`. */
void translate_conjuncts(Translation *translation, Term conditions, Terms *terms, Exprs *out);
/* What a waiting primitive says of the unknowns; 0 if it is not the solver's, or says nothing yet.
 * A PRIM_DIFFER counts only for unknowns that are leaves already, or of a finite sort. */
Expr translate_goal(Translation *translation, Term goal);
/* The term for a value of that leaf; 0 if its sort has no numerals. */
Term translation_value(const Translation *translation, Arena *arena, size_t leaf, mpz_srcptr value);

/* Whether a row of a PRIM_TABLE's table agrees with what is known of the goal. */
bool arith_row_fits(const FiniteTable *table, size_t row, Term goal);
static inline const FiniteTable *arith_table(const Signature *signature, Term goal) {
  return &signature->tables.items[term_small_value(term_arg(goal, 2))];
}
/* The goal's term for that column; the last is the result. */
static inline Term arith_column(const FiniteTable *table, Term goal, size_t column) {
  if (column == table->arity)
    return term_arg(goal, 0);
  Term arguments = term_arg(goal, 1);
  return term_ctor(arguments) == CTOR_TUPLE ? term_arg(arguments, column) : arguments;
}

/* A read-only view of an integer, valid as long as the term and `storage`. */
typedef struct IntegerView {
  mpz_t value;
  mp_limb_t limb;
} IntegerView;
mpz_srcptr arith_view(Term integer, IntegerView *storage);
Term arith_integer(Arena *arena, mpz_srcptr value);

/* A normal form over the translation's leaves, in the productions of `sort`, or in the bare
 * operators if that is 0 or numeric. 0 if the sort cannot say it. */
Term arith_rebuild(const Translation *translation, Arena *arena, Expr normal, SortId sort);

#endif
