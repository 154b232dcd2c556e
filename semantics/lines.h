/* Small pieces of layout that the reports share. */
#ifndef HENCE_SEMANTICS_LINES_H
#define HENCE_SEMANTICS_LINES_H

#include "checker/base/buffer.h"
#include "checker/base/source.h"

/* The text on one line, with each run of white space as one space and none at the ends. */
const char *text_squeezed(Arena *arena, const char *text);
const char *span_squeezed(Arena *arena, Span span);
/* Each line of the text after the margin. */
void lines_after(Buffer *out, const char *margin, const char *text);
/* The first line after the heading, and the others below the first. */
void lines_under(Buffer *out, const char *heading, const char *text);

#endif
