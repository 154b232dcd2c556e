/* What the HTML pages share. */
#ifndef HENCE_RENDER_HTML_H
#define HENCE_RENDER_HTML_H

#include "checker/render/backend.h"
#include "checker/render/markup.h"

/* In html_assets.c, a line to a string; NULL ends each. */
extern const char *const html_style[], *const html_script[];

/* Everything up to the page's content. `subtitle` may be NULL. */
void html_begin(const System *system, const char *subtitle, Buffer *out);
/* The formula as its tex homs have it, or else as `plain` text. */
void html_formula(Speller *speller, const char *tex, const char *plain, Buffer *out);
/* A rule as it is written, with its bar and name. */
void html_rule(Speller *speller, const Rule *rule, Buffer *out);

#endif
