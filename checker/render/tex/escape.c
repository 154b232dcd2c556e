#include "checker/render/tex/escape.h"

#include "checker/render/tex/symbols.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

size_t utf8_length(const char *text) {
  size_t length = 1;
  while ((text[0] & 0x80) && (text[length] & 0xc0) == 0x80)
    length++;
  return length;
}

static int32_t code_of(const char *text) {
  int32_t code;
  utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)utf8_length(text), &code);
  return code < 0 ? 0xfffd : code;
}

bool starts_with_letter(const char *text) {
  utf8proc_category_t category = utf8proc_category(code_of(text));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
}

static bool is_blackboard(int32_t code) {
  return (code >= 0x1d538 && code <= 0x1d56b) || code == 0x2102 || code == 0x210d ||
         code == 0x2115 || code == 0x2119 || code == 0x211a || code == 0x211d || code == 0x2124;
}

/* An ASCII character that is raised, lowered, accented or in a mathematical alphabet. */
static bool write_variant(int32_t code, Buffer *out) {
  static const char accents[] = "`'^~= u.\" rHv"; /* U+0300 onwards */
  int32_t parts[4];
  utf8proc_ssize_t count =
      utf8proc_decompose_char(code, parts, 4, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL);
  if (count < 1 || count > 2 || parts[0] > 'z' || !isalnum(parts[0]))
    return false;
  int type = utf8proc_get_property(code)->decomp_type;
  if (count == 2) {
    size_t index = (size_t)(parts[1] - 0x300);
    int accent = parts[1] == 0x327 ? 'c' : index < sizeof accents - 1 ? accents[index] : ' ';
    if (accent != ' ')
      buffer_printf(out, "\\text{\\itshape\\%c{%c}}", accent, parts[0]);
    return accent != ' ';
  }
  if (type == UTF8PROC_DECOMP_TYPE_SUB || type == UTF8PROC_DECOMP_TYPE_SUPER)
    buffer_printf(out, "{}%c{%c}", type == UTF8PROC_DECOMP_TYPE_SUB ? '_' : '^', parts[0]);
  else if (type == UTF8PROC_DECOMP_TYPE_FONT && isupper(parts[0]))
    buffer_printf(out, "\\math%s{%c}", is_blackboard(code) ? "bb" : "cal", parts[0]);
  else
    buffer_printf(out, "{%c}", parts[0]);
  return true;
}

/* A character outside ASCII, in math mode. One that TeX lacks is shown by its number. */
static void write_math_character(const char *text, Buffer *out) {
  const TexSymbol *symbol = tex_symbol_for(text, utf8_length(text));
  const char *several = tex_operator(text, utf8_length(text));
  if (symbol)
    buffer_printf(out, "\\%s ", symbol->command);
  else if (several)
    buffer_printf(out, "%s ", several);
  else if (!write_variant(code_of(text), out))
    buffer_printf(out, "\\henceunicode{%04X}", (unsigned)code_of(text));
}

/* The same, in either mode. LaTeX itself knows the letters and marks of Western prose. */
static void write_character(const char *text, Buffer *out) {
  int32_t code = code_of(text);
  bool prose = (code >= 0xc0 && code <= 0xff && !strchr("\xd0\xd7\xde\xf0\xf7\xfe", (char)code)) ||
               code == 0x2013 || code == 0x2014 || code == 0x2018 || code == 0x2019 ||
               code == 0x201c || code == 0x201d || code == 0xa7;
  buffer_puts(out, prose ? "\\text{" : "\\ensuremath{");
  if (prose)
    buffer_append(out, text, utf8_length(text));
  else
    write_math_character(text, out);
  buffer_putc(out, '}');
}

/* Typewriter fonts have every ASCII character in its own place, and no ligature but !` and ?`. */
static void write_text(const char *text, size_t length, bool typewriter, Buffer *out) {
  for (const char *end = text + length; text < end; text += utf8_length(text)) {
    char c = *text;
    if (c & 0x80)
      write_character(text, out);
    else if (c <= ' ' || c == 0x7f)
      buffer_puts(out, typewriter ? "\\ " : " ");
    else if (typewriter && strchr("\\{}$&#^_%~`\"", c))
      buffer_printf(out, "\\symbol{%d}", c);
    else if (!typewriter && strchr("{}$&#_%", c))
      buffer_printf(out, "\\%c", c);
    else if (!typewriter && strchr("\\^~<>|`\"", c))
      buffer_printf(out, "\\texttt{\\symbol{%d}}", c);
    else if (c == '-' && text[1] == '-')
      buffer_puts(out, "-{}");
    else
      buffer_putc(out, c);
  }
}

void tex_text(const char *text, Buffer *out) {
  write_text(text, strlen(text), false, out);
}

static bool continues_word(const char *text) {
  return isalnum((unsigned char)*text) || *text == '_' || *text == '\'' ||
         ((*text & 0x80) &&
          (starts_with_letter(text) || utf8proc_category(code_of(text)) == UTF8PROC_CATEGORY_NO));
}

void tex_word(const char *font, const char *text, size_t length, Buffer *out) {
  const char *end = text + length, *at = text;
  while (at < end && (continues_word(at) || (*at == '-' && at > text && isalpha(at[1] & 0x7f))))
    at += utf8_length(at);
  if (at < end || *text == '\'') {
    buffer_puts(out, "\\texttt{");
    write_text(text, length, true, out);
    buffer_putc(out, '}');
    return;
  }
  buffer_printf(out, "%s{", font);
  for (at = text; at < end; at += utf8_length(at)) {
    if (*at & 0x80)
      write_math_character(at, out);
    else if (*at == '_' || *at == '-')
      buffer_puts(out, *at == '_' ? "\\_" : "\\text{-}");
    else
      buffer_putc(out, *at);
  }
  buffer_putc(out, '}');
}

static void write_mark(const char *text, Buffer *out) {
  if (*text & 0x80)
    write_math_character(text, out);
  else if (strchr("{}$&#_%", *text))
    buffer_printf(out, "\\%c", *text);
  else if (strchr("\\~", *text))
    buffer_puts(out, *text == '~' ? "\\sim " : "\\backslash ");
  else if (strchr("^`\"'", *text) || *text < ' ' || *text == 0x7f)
    buffer_printf(out, "\\texttt{\\symbol{%d}}", *text);
  else
    buffer_putc(out, *text);
}

void tex_punctuation(const char *text, size_t length, Buffer *out) {
  const char *usual = tex_operator(text, length), *end = text + length;
  if (usual) {
    buffer_printf(out, "%s ", usual);
    return;
  }
  if (length == utf8_length(text)) {
    write_mark(text, out);
    return;
  }
  /* Several characters make one operator, with no space inside. */
  bool opens = strchr("([{", text[0]), closes = strchr(")]}", end[-1]);
  buffer_puts(out, opens == closes ? (opens ? "{" : "\\mathrel{")
                   : opens         ? "\\mathopen{"
                                   : "\\mathclose{");
  for (; text < end; text += utf8_length(text)) {
    buffer_putc(out, '{');
    write_mark(text, out);
    buffer_putc(out, '}');
  }
  buffer_putc(out, '}');
}

void tex_plain(const char *text, Buffer *out) {
  for (bool after_word = false; *(text += strspn(text, " \n\t"));) {
    bool unknown = *text == '?' && continues_word(text + 1);
    bool word = unknown || continues_word(text);
    size_t length = unknown ? 1 : utf8_length(text);
    while (word ? continues_word(text + length)
                : strchr("<>=!|-:/\\~*+&", *text) && text[length] &&
                      strchr("<>=!|-:/\\~*+&", text[length]))
      length += utf8_length(text + length);
    buffer_puts(out, word && after_word ? "\001\\;" : after_word ? "\001" : "");
    buffer_puts(out, unknown ? "{?}" : "");
    if (word)
      tex_word(isdigit((unsigned char)*text) ? "" : "\\mathit", text + unknown, length - unknown,
               out);
    else
      tex_punctuation(text, length, out);
    after_word = word;
    text += length;
  }
}

void tex_source(const char *text, size_t length, Buffer *out) {
  for (const char *end = text + length; text < end; text += utf8_length(text)) {
    if (*text == '\\' && text + 1 < end && !(text[1] & 0x80))
      buffer_append(out, text++, 2);
    else if (*text == '%')
      while (text + 1 < end && *text != '\n')
        text++;
    else if (*text & 0x80)
      write_character(text, out);
    else
      buffer_putc(out, *text < ' ' ? ' ' : *text);
  }
}

void tex_comment(const char *text, Buffer *out) {
  while (*text) {
    buffer_puts(out, "% ");
    for (; *text && *text != '\n'; text++)
      buffer_putc(out, iscntrl((unsigned char)*text) ? ' ' : *text);
    buffer_putc(out, '\n');
    text += *text != 0;
  }
}
