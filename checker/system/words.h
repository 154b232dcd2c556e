/* Looking a word up in a short list, as the guesses about notation do. */
#ifndef HENCE_SYSTEM_WORDS_H
#define HENCE_SYSTEM_WORDS_H

#include "checker/term/signature.h"

/* `words` is separated by spaces. Case counts only in a TeX command. A NULL text is none of them.
 */
bool words_have(const char *words, const char *text);
/* Whether the element is a terminal among the words. */
bool words_have_terminal(const char *words, const Element *element);
/* Whether some terminal of the production is. */
bool words_meet(const char *words, const Production *production);

#endif
