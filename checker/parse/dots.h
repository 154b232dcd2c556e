/* Dot forms: the item that `l1 = t1` and `ln = tn` are both instances of. */
#ifndef HENCE_PARSE_DOTS_H
#define HENCE_PARSE_DOTS_H

#include "checker/parse/build.h"

/* The dots stand at offset `at`. 0, with a fault, unless the ends differ in exactly one index. */
Term dots_build(Builder *builder, Term first, uint32_t at, Term last, Span span);

#endif
