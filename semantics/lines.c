#include "semantics/lines.h"

#include <string.h>

const char *text_squeezed(Arena *arena, const char *text) {
  char *result = arena_strdup(arena, text), *end = result;
  for (; *text; text++) {
    if (!strchr(" \t\n", *text))
      *end++ = *text;
    else if (end > result && !strchr(" \t\n", text[1]))
      *end++ = ' ';
  }
  *end = '\0';
  return result;
}

const char *span_squeezed(Arena *arena, Span span) {
  return text_squeezed(arena, span_text(arena, span));
}

/* Returns the rest of the text. */
static const char *put_line(Buffer *out, const char *text) {
  size_t length = strcspn(text, "\n");
  buffer_append(out, text, length);
  buffer_putc(out, '\n');
  return text + length + (text[length] != '\0');
}

void lines_after(Buffer *out, const char *margin, const char *text) {
  while (*text) {
    buffer_puts(out, margin);
    text = put_line(out, text);
  }
}

void lines_under(Buffer *out, const char *heading, const char *text) {
  buffer_puts(out, heading);
  for (text = put_line(out, text); *text; text = put_line(out, text))
    buffer_repeat(out, " ", strlen(heading));
}
