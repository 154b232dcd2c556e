/* From the words of a production to its elements. */
#ifndef HENCE_SYSTEM_OTT_ELEMENTS_H
#define HENCE_SYSTEM_OTT_ELEMENTS_H

#include "checker/system/ott/ott.h"

/* The declared roots. Empty when zeroed. */
typedef struct RootTable {
  WordMap sorts;   /* Name to SortId: the first sort to declare it */
  WordMap rivals;  /* likewise, a second one */
  WordMap indices; /* the roots of index variables */
  size_t longest;
} RootTable;

void roots_add(RootTable *roots, const Sort *sort);
void roots_of_signature(RootTable *roots, const Signature *signature);
void roots_free(RootTable *roots);
/* The root of a word such as `t1'` or `xn-1`, the longest if several fit; 0 for a terminal. */
Name roots_split(const RootTable *roots, const char *word, size_t length);
/* The sort of that root; 0 for a terminal. */
SortId roots_sort(const RootTable *roots, const char *word, size_t length);

/* Sets the elements and the arity. False after an error. */
bool elements_build(const Draft *draft, const Signature *signature, const RootTable *roots,
                    const Words *words, Production *production);

#endif
