/* A system's files as they were at a revision of their Git repository. */
#ifndef HENCE_CLI_REVISION_H
#define HENCE_CLI_REVISION_H

#include "checker/system/system.h"

/* Loads what `request` named at that revision, from a temporary copy. `current` is what it names
 * now. NULL, with diagnostics, if it cannot. */
System *revision_load(const char *revision, const SystemRequest *request, const System *current,
                      Diags *diags);

#endif
