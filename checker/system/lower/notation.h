/* What the way a production is written says about its meaning. */
#ifndef HENCE_SYSTEM_LOWER_NOTATION_H
#define HENCE_SYSTEM_LOWER_NOTATION_H

#include "checker/system/lower/meanings.h"

/* Appends the meanings that the notation suggests, likeliest first. They may not fit the sorts. */
void notation_meanings(System *system, const Production *production, Terms *out);

#endif
