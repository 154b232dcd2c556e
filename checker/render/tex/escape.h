/* Users' text as TeX that pdflatex sets as that text. */
#ifndef HENCE_RENDER_TEX_ESCAPE_H
#define HENCE_RENDER_TEX_ESCAPE_H

#include "checker/base/buffer.h"

#include <stdbool.h>

/* For text mode. */
void tex_text(const char *text, Buffer *out);
/* For math mode: an identifier in the font that the command `font` gives, and any other text, such
 * as a string, in typewriter type. */
void tex_word(const char *font, const char *text, size_t length, Buffer *out);
/* For math mode: an operator or punctuation. */
void tex_punctuation(const char *text, size_t length, Buffer *out);
/* For math mode: a formula that has only its plain spelling. */
void tex_plain(const char *text, Buffer *out);
/* Text that is TeX already: drops its comments and spells its other characters in ASCII. */
void tex_source(const char *text, size_t length, Buffer *out);
/* Each line as a comment. */
void tex_comment(const char *text, Buffer *out);

/* The bytes of the UTF-8 character that starts the text. */
size_t utf8_length(const char *text);
/* Whether the text starts with a letter, of any script. */
bool starts_with_letter(const char *text);

#endif
