/* What the way a production is written says about its meaning. */
#ifndef HENCE_SYSTEM_LOWER_NOTATION_H
#define HENCE_SYSTEM_LOWER_NOTATION_H

#include "checker/system/lower/meanings.h"

/* One spelling for each family of terminals: "in" for `isin` and `∈`, "notin", "<>", "|->", "empty"
 * and so on, also going by the terminal's `tex` hom. Any other is returned as it is. */
const char *notation_terminal(const Signature *signature, const char *terminal);
/* Whether some terminal of the production is, or belongs to, that family. */
bool notation_has(const Signature *signature, const Production *production, const char *family);
/* Appends the meanings that the notation suggests, likeliest first. They may not fit the sorts. */
void notation_meanings(System *system, const Production *production, Terms *out);

#endif
