/* The .hence lines that adjust the grammar, the judgements and the list of rules. */
#ifndef HENCE_SYSTEM_SETTINGS_H
#define HENCE_SYSTEM_SETTINGS_H

#include "checker/system/ott/ott.h"

/* Marks the draft's rules that `drop` lines name. */
void settings_drop_rules(const System *system, Draft *draft);
/* All the others; needs the grammar and the rules' names. */
void settings_apply(System *system, Diags *diags);

#endif
