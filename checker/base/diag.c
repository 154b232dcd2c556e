#include "checker/base/diag.h"

enum { EXCERPT_BEFORE = 70, EXCERPT_AFTER = 70 }; /* bytes of a long line kept around the caret */

static bool continues_character(char c) {
  return ((unsigned char)c & 0xc0) == 0x80;
}

static char *excerpt(Span span) {
  const char *text = span.source->text;
  size_t length = span.source->length;
  size_t at = span.start < length ? span.start : length;
  size_t from = at;
  size_t to = at;
  while (from > 0 && text[from - 1] != '\n' &&
         (at - from < EXCERPT_BEFORE || continues_character(text[from])))
    from--;
  while (to < length && text[to] != '\n' &&
         (to - at < EXCERPT_AFTER || continues_character(text[to])))
    to++;
  bool cut = from > 0 && text[from - 1] != '\n';
  Buffer out = {0};
  buffer_puts(&out, cut ? "  …" : "  ");
  size_t line = out.length;
  for (size_t i = from; i < to; i++)
    buffer_putc(&out, (unsigned char)text[i] < ' ' ? ' ' : text[i]);
  size_t end = span.end < to ? span.end : to;
  size_t indent = text_width(out.data + line, at - from) + (cut ? 3 : 2);
  size_t marked = end > at ? text_width(out.data + line + (at - from), end - at) : 0;
  buffer_puts(&out, to < length && text[to] != '\n' ? "…\n" : "\n");
  buffer_repeat(&out, " ", indent);
  buffer_putc(&out, '^');
  buffer_repeat(&out, "~", marked ? marked - 1 : 0);
  return out.data;
}

void diag_add(Diags *diags, Severity severity, Span span, const char *format, ...) {
  Diag diag = {.severity = severity};
  Buffer message = {0};
  buffer_puts(&message, "");
  va_list arguments;
  va_start(arguments, format);
  buffer_vprintf(&message, format, arguments);
  va_end(arguments);
  diag.message = message.data;
  if (span.source) {
    size_t line = 0;
    size_t column = 0;
    span_position(span, &line, &column);
    Buffer place = {0};
    buffer_printf(&place, "%s:%zu:%zu", span.source->path, line, column);
    diag.place = place.data;
    diag.excerpt = excerpt(span);
  }
  VEC_PUSH(diags->list, diag);
  diags->errors += severity == DIAG_ERROR;
  diags->warnings += severity == DIAG_WARNING;
}

void diags_format(const Diags *diags, bool colour, Buffer *out) {
  static const char *const words[] = {"note", "warning", "error"};
  static const char *const colours[] = {"\033[1;36m", "\033[1;35m", "\033[1;31m"};
  for (size_t i = 0; i < diags->list.count; i++) {
    const Diag *diag = &diags->list.items[i];
    buffer_printf(out, "%s%s: %s%s:%s %s\n", colour ? "\033[1m" : "",
                  diag->place ? diag->place : "hence", colour ? colours[diag->severity] : "",
                  words[diag->severity], colour ? "\033[0m" : "", diag->message);
    if (diag->excerpt)
      buffer_printf(out, "%s\n", diag->excerpt);
  }
}

void diags_free(Diags *diags) {
  for (size_t i = 0; i < diags->list.count; i++) {
    memory_free(diags->list.items[i].place);
    memory_free(diags->list.items[i].message);
    memory_free(diags->list.items[i].excerpt);
  }
  VEC_FREE(diags->list);
  *diags = (Diags){0};
}
