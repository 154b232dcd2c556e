/* About how wide terms print, found in time that depends on the room and not on the term. */
#ifndef HENCE_PARSE_RULER_H
#define HENCE_PARSE_RULER_H

#include "checker/parse/notation.h"

typedef struct Ruler {
  const Notations *notations;
  Arena *arena;
  Terms work; /* release with VEC_FREE */
} Ruler;

/* Something over `room`, if the term does not fit in that. */
size_t ruler_width(Ruler *ruler, Term t, size_t room);
/* How many items of a list or tree are worth showing in that room; at least one. */
size_t ruler_items(Ruler *ruler, Term t, size_t room);

#endif
