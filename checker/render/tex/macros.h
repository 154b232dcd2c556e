/* The macros that generated TeX relies on, and those that a system's preamble defines. */
#ifndef HENCE_RENDER_TEX_MACROS_H
#define HENCE_RENDER_TEX_MACROS_H

#include "checker/base/buffer.h"
#include "checker/base/name.h"
#include "checker/base/wordmap.h"
#include "checker/system/system.h"

typedef struct Slice {
  const char *start, *end;
} Slice;

typedef struct Macro {
  int arguments;
  Slice body;
} Macro;

typedef struct Macros {
  Buffer packages;    /* the lines of the system's preamble that only a preamble may have */
  Buffer definitions; /* the rest of it */
  VEC(Macro) list;
  WordMap names; /* Name to index + 1 */
} Macros;

void macros_load(Macros *macros, const System *system);
/* NULL if there is none. */
const Macro *macros_find(const Macros *macros, Slice name);
/* \providecommand for each of our own macros that `uses` or the system's preamble needs. */
void macros_write_stock(const Macros *macros, const char *uses, Buffer *out);
void macros_free(Macros *macros);

/* Takes the name of a command, whose backslash has been taken, from the front of the text. */
Slice tex_take_name(Slice *text);
/* Takes one token, or a group, which is returned without its braces. */
Slice tex_take_argument(Slice *text);
bool slice_is(Slice slice, const char *word);
/* Whether the TeX has that command, given without its backslash. */
bool tex_uses(const char *tex, Slice name);

#endif
