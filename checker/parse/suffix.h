/* The suffixes of symbols, and the bounds of comprehensions, as Ott writes them. */
#ifndef HENCE_PARSE_SUFFIX_H
#define HENCE_PARSE_SUFFIX_H

#include "checker/parse/lexicon.h"
#include "checker/parse/parse.h"

enum { SUFFIX_LONGEST = 63 };

/* Bit i is set if the first i bytes are a suffix. */
uint64_t suffix_ends(const Lexicon *lexicon, const char *text, size_t length);
/* Fills in the root and suffix of a symbol whose text and sort are set. */
void suffix_split(const Lexicon *lexicon, Arena *arena, Symbol *symbol);
/* The text of the symbol's root and suffix. */
const char *suffix_join(Arena *arena, const Symbol *symbol);

/* The length of what ends a comprehension, from its slashes on; 0 if that is not there. */
size_t suffix_range(const Lexicon *lexicon, const char *text, size_t length, ListForm *form);
/* The sort of the longest root that a suffix completes to the word; 0 if there is none. */
SortId suffix_sort(const Lexicon *lexicon, const char *word);

#endif
