/* How single words and productions are spelt in TeX. For speller.c. */
#ifndef HENCE_RENDER_TEX_SPELLING_H
#define HENCE_RENDER_TEX_SPELLING_H

#include "checker/render/tex/speller.h"

/* A subterm, spelt. */
typedef struct Spelt {
  const char *tex;
  uint64_t hash;
  SortId sort;
  bool atomic; /* a single name */
} Spelt;

void spell_terminal(Speller *speller, const Production *within, const char *text, Buffer *out);
/* The root of a metavariable, without a suffix. */
void spell_root(const Sort *sort, const char *root, Buffer *out);
void spell_symbol(Speller *speller, const Symbol *symbol, Buffer *out);
void spell_word(Speller *speller, const char *word, size_t length, Buffer *out);
void spell_name(Speller *speller, Term name, Buffer *out);
/* Elements side by side, with `parts` in place of those that are no terminals. */
void spell_elements(Speller *speller, const Production *within, const Element *elements,
                    size_t count, const Spelt *parts, Buffer *out);
/* The same for a whole production, by its tex hom if it has one. */
void spell_production(Speller *speller, const Production *production, const Spelt *parts,
                      Buffer *out);
/* What stands between `[[` and `]]` in a hom of the production. Both may be NULL. */
void spell_quotation(Speller *speller, const Production *production, const Spelt *parts, Slice text,
                     Buffer *out);
/* Gives the subterm a name, if it has none, and returns that. In speller.c. */
const char *speller_abbreviate(Speller *speller, const Spelt *spelt);

#endif
