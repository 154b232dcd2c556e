/* Text and formulas for the formats that use angle brackets, and for JSON. */
#ifndef HENCE_RENDER_MARKUP_H
#define HENCE_RENDER_MARKUP_H

#include "checker/render/tex/speller.h"

#include <jansson.h>

/* Safe in content and in a quoted attribute. What XML cannot hold becomes U+FFFD. */
void markup_text(const char *text, Buffer *out);
/* TeX as HTML spans or SVG tspans. False, with nothing written, if some of it is not understood
 * and the caller is `strict`. */
bool markup_formula(Speller *speller, const char *tex, bool svg, bool strict, Buffer *out);
/* The CSS classes that those use. */
extern const char markup_fonts[];

/* A JSON string, whatever the bytes. NULL gives null. */
json_t *markup_json_string(const char *text);
/* Writes the value and releases it. */
void markup_json(json_t *value, Buffer *out);

#endif
