/* The lines and words of a .hence file. */
#ifndef HENCE_SYSTEM_HENCE_FILE_H
#define HENCE_SYSTEM_HENCE_FILE_H

#include "checker/system/system.h"

typedef VEC(Directive) Directives;

/* A line with an unknown keyword or an open quote is reported and left out. */
Directives hence_file_read(Arena *arena, const Source *source, int depth, Diags *diags);
/* What follows the keyword; NULL for an unknown one. */
const char *hence_file_usage(const char *keyword);

#endif
