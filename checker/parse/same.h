/* Readings that differ only in ways that mean nothing. */
#ifndef HENCE_PARSE_SAME_H
#define HENCE_PARSE_SAME_H

#include "checker/parse/build.h"

/* Equality up to identity productions and the grouping of a collection's parts. */
bool same_reading(const Builder *builder, Term a, Term b);

#endif
