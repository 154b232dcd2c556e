/* What `hence check` says of rules that parse but are probably not what their author meant. */
#ifndef HENCE_SYSTEM_LINT_LINT_H
#define HENCE_SYSTEM_LINT_LINT_H

#include "checker/system/system.h"

/* Adds warnings and notes, never errors. */
void lint_system(const System *system, Diags *diags);

#endif
