/* A small signature built by hand, with terms written in prefix form, for testing terms and
 * primitives without the reader or the parser.
 *
 *   t ::= var x | unit | lam x t | app t t | rec [t…] | box any | let p t t | fun [x…] t
 *       | fix [<x t>…] t | seq d t | flag b
 *   p ::= pvar x t | ppair p p         (the t is an annotation, in which nothing is bound)
 *   d ::= def x t | then d d           (an earlier definition binds in the later ones)
 *   b ::= yes | no
 *   v ::= unit | lam x t | rec [v…]     n ::= var x | app n v
 */
#ifndef HENCE_TESTS_TOY_H
#define HENCE_TESTS_TOY_H

#include "checker/search/store.h"

typedef struct Toy {
  Arena arena;
  Signature *signature;
  Store store;
  SortId x, t, b, v, n;
  Term unknowns[26];
  uint64_t seed;
} Toy;

/* cmocka fixtures. */
int toy_setup(void **state);
int toy_teardown(void **state);

/* Of a production or primitive; 0 if there is none. */
Ctor toy_ctor(const Toy *toy, const char *name);
/* Reads `(lam x (app (var x) ?A))`; also integers, `[lists]`, `<tuples>`, `{maps}`, `{. sets}` and
 * `{+ multisets}`. A head may be a primitive's name, and `@name` is that sort or constructor's
 * number. */
Term toy_term(Toy *toy, const char *text);
/* Below `limit`, and the same in every run. */
size_t toy_random(Toy *toy, size_t limit);

#endif
