/* A production, or one side of an equation that it writes, as the guesses about notation see it:
 * without its parentheses and small words, and with one spelling for each family of terminals. */
#ifndef HENCE_SYSTEM_LOWER_WORDING_H
#define HENCE_SYSTEM_LOWER_WORDING_H

#include "checker/system/lower/interpret.h"
#include "checker/system/words.h"

enum { WORDING_MAX = 24 };

/* A terminal or an argument. */
typedef struct Mark {
  const char *text;   /* NULL for an argument */
  const Shape *shape; /* NULL for a terminal */
  const Element *element;
  Term term; /* the argument's metavariable */
} Mark;

typedef struct Wording {
  System *system;
  const Production *production;
  const Shape *result; /* what it stands for: a formula, or a term */
  size_t count;
  Mark marks[WORDING_MAX];
} Wording;

/* One spelling for each family of terminals: "in" for `isin` and `∈`, "notin", "<>", "|->", "empty"
 * and so on, also going by the terminal's `tex` hom. Any other is returned as it is. */
const char *wording_terminal(const Signature *signature, const char *terminal);
/* Whether some terminal of the production is, or belongs to, that family. */
bool wording_has(const Signature *signature, const Production *production, const char *family);

/* False if the production is too long, or has nothing left. */
bool wording_of(System *system, const Production *production, Wording *out);
/* The marks from `first` up to `end`, as a term of that shape. */
Wording wording_part(const Wording *whole, size_t first, size_t end, const Shape *result);
/* In a pattern, `_` is any argument, `x` an identifier, `n` a number, `C` a collection, `T` what is
 * no identifier, and `F` a list of formulas. Alternative terminals are separated by `^`. */
bool wording_matches(const Wording *wording, const char *pattern);
/* Its arguments, in order; returns their number. */
size_t wording_arguments(const Wording *wording, const Mark *out[WORDING_MAX]);
/* Whether every terminal is among the words; whether some terminal is. */
bool wording_only_has(const Wording *wording, const char *words);
bool wording_has_any(const Wording *wording, const char *words);
/* The expression, in which `a`, `b`, … are the arguments in order. 0 if it has too few. */
Term wording_fill(const Wording *wording, const char *expression);

/* Each of these appends the meanings that the wording could have, likeliest first. */

/* idioms.c */
void idioms_substitution(const Wording *wording, Terms *out);
void idioms_freshness(const Wording *wording, Terms *out);
void idioms_lookup(const Wording *wording, Terms *out);
void idioms_extension(const Wording *wording, Terms *out);
/* operators.c */
void operators_written(const Wording *wording, Terms *out);
void operators_chosen(const Wording *wording, Terms *out);
void operators_negated(const Wording *wording, Terms *out);

#endif
