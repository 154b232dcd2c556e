/* Finds and reads the files of a system: bundled names, .hence files, and what those name. */
#ifndef HENCE_SYSTEM_FILES_H
#define HENCE_SYSTEM_FILES_H

#include "checker/system/ott/ott.h"

/* Fills the draft, and the system's directives and files. Returns whether to merge. */
bool files_read(System *system, Draft *draft, const SystemRequest *request);

#endif
