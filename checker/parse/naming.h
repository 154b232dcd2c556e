/* Which metavar a word belongs to, where the grammar allows several: in `\y:a. f y`, the argument
 * is no type, since y is bound as a term variable. That takes a second parse. */
#ifndef HENCE_PARSE_NAMING_H
#define HENCE_PARSE_NAMING_H

#include "checker/parse/build.h"

/* Notes that the word may be of the sort. True if the text is known to bind it as another. */
bool naming_disagrees(Builder *builder, SortId sort, const char *text, size_t length);
/* Finds out how the term binds the words that were contested. True, just once, if another parse
 * could then read one of them better. */
bool naming_learn(Builder *builder, Term term, bool ambiguous);

#endif
