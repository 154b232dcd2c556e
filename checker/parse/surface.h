/* Deciding how a term is written, short of its text. */
#ifndef HENCE_PARSE_SURFACE_H
#define HENCE_PARSE_SURFACE_H

#include "checker/parse/notation.h"

/* As print_surface. The root is of that sort, or if `list` is given, a list of that form. */
Term surface_of(const Notations *notations, Arena *arena, Term t, SortId sort, const Element *list,
                size_t limit, WordMap *abbreviations);

#endif
