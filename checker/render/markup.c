#include "checker/render/markup.h"

#include <math.h>
#include <string.h>
#include <utf8proc.h>

const char markup_fonts[] =
    ".m{font-family:'Latin Modern Roman','STIX Two Text',Cambria,'Times New Roman',"
    "'Latin Modern Math','Cambria Math',serif}"
    ".i{font-style:italic}.b{font-weight:bold}.s{font-family:'Latin Modern Sans',sans-serif}"
    ".t{font-family:'Latin Modern Mono',monospace}.c{font-variant:small-caps}"
    ".o{text-decoration:overline}.u{text-decoration:underline}";

static const char REPLACEMENT[] = "\xef\xbf\xbd";

/* The bytes of the character, or 0 if they are no UTF-8. */
static size_t decode(const char *text, int32_t *code) {
  utf8proc_ssize_t length =
      utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)strnlen(text, 4), code);
  return length > 0 ? (size_t)length : 0;
}

void markup_text(const char *text, Buffer *out) {
  while (*text) {
    int32_t code;
    size_t length = decode(text, &code);
    if (code == '&' || code == '<' || code == '>' || code == '"')
      buffer_puts(out, code == '&'   ? "&amp;"
                       : code == '<' ? "&lt;"
                       : code == '>' ? "&gt;"
                                     : "&quot;");
    else if (code == '\n' || code == '\t' || code == '\r')
      buffer_printf(out, "&#%d;", code);
    else if (!length || code < ' ' || code == 0xfffe || code == 0xffff)
      buffer_puts(out, REPLACEMENT);
    else
      buffer_append(out, text, length);
    text += length ? length : 1;
  }
}

static bool same_run(const Glyph *a, const Glyph *b) {
  return a->font == b->font && a->script == b->script && a->line == b->line && fabs(b->space) < 0.1;
}

/* `shift` is how far the baseline of SVG text has been moved down, and `lean` how far the glyph
 * before overhangs. */
static void open_run(const Glyph *glyph, bool svg, double lean, double *shift, Buffer *out) {
  static const char *const classes[] = {
      [FONT_ROMAN] = "r", [FONT_ITALIC] = "i",     [FONT_BOLD] = "b",
      [FONT_SANS] = "s",  [FONT_TYPEWRITER] = "t", [FONT_CAPS] = "c"};
  const char *font = glyph->font < COUNT_OF(classes) ? classes[glyph->font] : NULL;
  buffer_printf(out, "<%s class='%s%s%s'",
                svg                 ? "tspan"
                : glyph->script < 0 ? "sub"
                : glyph->script     ? "sup"
                                    : "span",
                font ? font : "r",
                glyph->line < 0 ? " u"
                : glyph->line   ? " o"
                                : "",
                !svg && glyph->space <= -1 ? " k" : "");
  if (svg) {
    double wanted = glyph->script < 0 ? 2 : glyph->script ? -3.6 : 0;
    if (fabs(glyph->space + lean) >= 0.1)
      buffer_printf(out, " dx='%.1f'", glyph->space + lean);
    if (wanted != *shift)
      buffer_printf(out, " dy='%.1f'", wanted - *shift);
    buffer_puts(out, glyph->script ? " font-size='7'" : "");
    *shift = wanted;
  }
  buffer_putc(out, '>');
}

bool markup_formula(Speller *speller, const char *tex, bool svg, bool strict, Buffer *out) {
  speller_width(speller, tex);
  if (strict && !speller->typesetter.faithful)
    return false;
  const Glyph *glyphs = speller->typesetter.glyphs.items;
  size_t count = speller->typesetter.glyphs.count;
  double shift = 0;
  for (size_t i = 0; i < count; i++) {
    const Glyph *glyph = &glyphs[i];
    if (!i || !same_run(glyph - 1, glyph)) {
      if (!svg && glyph->space >= 1)
        buffer_puts(out, glyph->space < 2 ? "&thinsp;" : " ");
      open_run(glyph, svg, i && !glyph->script && glyph[-1].font == FONT_ITALIC ? 0.7 : 0, &shift,
               out);
    }
    markup_text(glyph->text, out);
    if (i + 1 == count || !same_run(glyph, glyph + 1))
      buffer_printf(out, "</%s>",
                    svg                 ? "tspan"
                    : glyph->script < 0 ? "sub"
                    : glyph->script     ? "sup"
                                        : "span");
  }
  return true;
}

json_t *markup_json_string(const char *text) {
  if (!text)
    return json_null();
  Buffer valid = {0};
  for (size_t length; *text; text += length ? length : 1) {
    int32_t code;
    length = decode(text, &code);
    buffer_append(&valid, length ? text : REPLACEMENT, length ? length : strlen(REPLACEMENT));
  }
  json_t *string = json_string(buffer_text(&valid));
  buffer_free(&valid);
  return string;
}

static int append(const char *text, size_t length, void *out) {
  buffer_append(out, text, length);
  return 0;
}

void markup_json(json_t *value, Buffer *out) {
  if (!value || json_dump_callback(value, append, out, JSON_ENCODE_ANY))
    memory_exhausted();
  json_decref(value);
}
