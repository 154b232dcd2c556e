/* Input text. Every file and query is decoded here, so the rest sees only normalised UTF-8 with \n
 * line ends and a final NUL. */
#ifndef HENCE_BASE_SOURCE_H
#define HENCE_BASE_SOURCE_H

#include "checker/base/arena.h"

#include <stdbool.h>

typedef struct Diags Diags;

enum { SOURCE_MAX_BYTES = 256 << 20 };

typedef struct Source {
  const char *path; /* as diagnostics show it */
  const char *text;
  size_t length;
} Source;

/* Byte offsets. Zeroed means no place. */
typedef struct Span {
  const Source *source;
  uint32_t start, end;
} Span;

/* `-` is standard input. NULL, with a diagnostic at `from`, if it cannot be read or decoded. */
const Source *source_read(Arena *arena, const char *path, Span from, Diags *diags);
const Source *source_from_bytes(Arena *arena, const char *path, const char *bytes, size_t length,
                                Diags *diags);

static inline Span source_whole(const Source *source) {
  return (Span){source, 0, (uint32_t)source->length};
}
/* Both count from 1; the column counts characters. */
void span_position(Span span, size_t *line, size_t *column);
char *span_text(Arena *arena, Span span);
/* Terminal columns that UTF-8 text takes. */
size_t text_width(const char *text, size_t length);
/* The candidate that `word` most likely misspells, or NULL. */
const char *text_suggest(const char *word, const char *const *candidates, size_t count);

#endif
