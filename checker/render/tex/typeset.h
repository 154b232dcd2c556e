/* Sets a TeX formula on one line, as TeX would at 10pt. The widths let pages be laid out without
 * running TeX, and the glyphs give HTML and SVG the notation of the system's tex homs. */
#ifndef HENCE_RENDER_TEX_TYPESET_H
#define HENCE_RENDER_TEX_TYPESET_H

#include "checker/render/tex/macros.h"

typedef enum Font {
  FONT_MATH, /* italic letters; no glyph has it */
  FONT_ROMAN,
  FONT_ITALIC,
  FONT_BOLD,
  FONT_SANS,
  FONT_TYPEWRITER,
  FONT_CAPS,
  FONT_SCRIPT,    /* a glyph has Unicode's letter instead */
  FONT_BLACKBOARD /* likewise */
} Font;

typedef struct Glyph {
  char text[8];
  Font font;
  int script;   /* below 0 in a subscript, above in a superscript */
  int line;     /* likewise, under or over it */
  double space; /* before it, in points */
} Glyph;

/* Set `macros`; the rest starts zeroed. */
typedef struct Typesetter {
  const Macros *macros;
  VEC(Glyph) glyphs;   /* of the last formula */
  bool faithful;       /* whether all of that was understood */
  VEC(Name) unknown;   /* every command met that was not */
  double width, space; /* so far, and owed to the next glyph */
  size_t fuel;         /* bounds the expansion of macros */
  int previous;        /* the AtomClass before */
  bool negated;        /* after \not */
} Typesetter;

/* The width in points. Control characters are ignored. */
double typeset(Typesetter *typesetter, const char *tex, size_t length);
void typesetter_free(Typesetter *typesetter);

#endif
