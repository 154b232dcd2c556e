/* The mathematical symbols that both TeX and Unicode have. */
#ifndef HENCE_RENDER_TEX_SYMBOLS_H
#define HENCE_RENDER_TEX_SYMBOLS_H

#include <stddef.h>

/* TeX's classes, which decide the space around a symbol. */
typedef enum AtomClass {
  ATOM_NONE,
  ATOM_ORD,
  ATOM_BIN,
  ATOM_REL,
  ATOM_OPEN,
  ATOM_CLOSE,
  ATOM_PUNCT
} AtomClass;

typedef struct TexSymbol {
  const char *command; /* without its backslash */
  const char *text;
  AtomClass atom;
  int width; /* hundredths of an em, as pdflatex sets it in Computer Modern */
} TexSymbol;

/* NULL if there is none. */
const TexSymbol *tex_symbol_named(const char *command, size_t length);
const TexSymbol *tex_symbol_for(const char *text, size_t length);
/* The usual TeX for an operator spelt in ASCII, such as `|-`, or a character that takes several
 * commands; NULL if there is none. */
const char *tex_operator(const char *text, size_t length);

#endif
