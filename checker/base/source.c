#include "checker/base/source.h"

#include "checker/base/diag.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>

enum { REPLACEMENT = 0xFFFD, DOS_END_OF_FILE = 0x1A, FIRST_COMBINING = 0x300 };

/* Whether the text needs no decoding: printable ASCII, tabs and \n. The inner loop has a fixed
 * length and no branch, so the compiler vectorises it. */
static inline unsigned char is_unusual(unsigned char c) {
  return (unsigned char)((unsigned char)(c - 32) > 94) &
         (unsigned char)((unsigned char)(c - '\t') > 1);
}

static bool is_plain(const char *bytes, size_t length) {
  enum { BLOCK = 256 };
  const unsigned char *at = (const unsigned char *)bytes;
  unsigned char unusual = 0;
  for (; length >= BLOCK && !unusual; at += BLOCK, length -= BLOCK)
    for (size_t i = 0; i < BLOCK; i++)
      unusual |= is_unusual(at[i]);
  for (size_t i = 0; i < length && !unusual; i++)
    unusual = is_unusual(at[i]);
  return !unusual;
}

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

static bool starts_with(const char *bytes, size_t length, const char *mark, size_t mark_length) {
  return length >= mark_length && memcmp(bytes, mark, mark_length) == 0;
}

/* The iconv name of a wide encoding, or NULL. Without a byte-order mark, UTF-16 shows in the zero
 * high bytes of ASCII characters, which all fall on one side. */
static const char *wide_encoding(const char *bytes, size_t length) {
  if (starts_with(bytes, length, "\xFF\xFE\0\0", 4))
    return "UTF-32LE";
  if (starts_with(bytes, length, "\0\0\xFE\xFF", 4))
    return "UTF-32BE";
  if (starts_with(bytes, length, "\xFF\xFE", 2))
    return "UTF-16LE";
  if (starts_with(bytes, length, "\xFE\xFF", 2))
    return "UTF-16BE";
  size_t zeros[2] = {0, 0}, sample = length < 4096 ? length : 4096;
  for (size_t i = 0; i < sample; i++)
    zeros[i % 2] += bytes[i] == 0;
  for (size_t side = 0; side < 2; side++)
    if (length % 2 == 0 && zeros[side] * 5 > sample && zeros[side] > 4 * zeros[!side])
      return side ? "UTF-16LE" : "UTF-16BE";
  return NULL;
}

static bool narrow(const char *encoding, const char *bytes, size_t length, Buffer *out) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return false;
  char *from = (char *)bytes;
  bool converted = true;
  while (length && converted) {
    char block[4096], *to = block;
    size_t room = sizeof block;
    converted = iconv(converter, &from, &length, &to, &room) != (size_t)-1 || errno == E2BIG;
    buffer_append(out, block, sizeof block - room);
  }
  iconv_close(converter);
  return converted;
}

/* The next character. A byte that is no part of a UTF-8 sequence is read as Windows-1252, which
 * contains Latin-1's letters; so a UTF-8 file with one legacy comment still reads. */
static size_t next_character(const char *bytes, size_t length, int32_t *character) {
  static const uint16_t windows[32] = {
      0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
  unsigned char first = (unsigned char)bytes[0];
  *character = first;
  if (first < 0x80)
    return 1;
  ssize_t used = utf8proc_iterate((const uint8_t *)bytes, (ssize_t)length, character);
  if (used > 0)
    return (size_t)used;
  *character = first < 0xA0 ? windows[first - 0x80] : first;
  return 1;
}

static void put_character(Buffer *out, int32_t character) {
  uint8_t bytes[4];
  buffer_append(out, (char *)bytes, (size_t)utf8proc_encode_char(character, bytes));
}

/* What pasting and word processors bring along: odd spaces and line ends become plain ones,
 * invisible characters vanish, ligatures come apart, and control characters become visible. */
static void put_cleaned(Buffer *out, int32_t c) {
  static const char *const ligatures[] = {"ff", "fi", "fl", "ffi", "ffl", "st", "st"};
  utf8proc_category_t category = utf8proc_category(c);
  bool variation_selector = c >= 0xFE00 && c <= 0xFE0F;
  if (c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029)
    buffer_putc(out, '\n');
  else if (category == UTF8PROC_CATEGORY_ZS || c == '\f' || c == '\v')
    buffer_putc(out, ' ');
  else if (c >= 0xFB00 && c <= 0xFB06)
    buffer_puts(out, ligatures[c - 0xFB00]);
  else if (category == UTF8PROC_CATEGORY_CC)
    put_character(out, REPLACEMENT);
  else if (category != UTF8PROC_CATEGORY_CF && !variation_selector)
    put_character(out, c);
}

/* A long run of combining marks would make normalisation quadratic. Unicode's stream-safe format
 * allows 30; the rest are dropped. */
static bool is_surplus_mark(int32_t c, size_t *marks) {
  const utf8proc_property_t *property = utf8proc_get_property(c);
  if (property->category == UTF8PROC_CATEGORY_CF || (c >= 0xFE00 && c <= 0xFE0F))
    return false;
  *marks = property->category == UTF8PROC_CATEGORY_MN || property->combining_class ? *marks + 1 : 0;
  return *marks > 30;
}

/* Returns whether the result may need composing. */
static bool clean(const char *bytes, size_t length, Buffer *out) {
  bool compose = false;
  size_t marks = 0;
  if (length && bytes[length - 1] == DOS_END_OF_FILE)
    length--;
  for (size_t at = 0; at < length;) {
    size_t start = at;
    while (at < length && !is_unusual((unsigned char)bytes[at]))
      at++;
    if (at > start) {
      buffer_append(out, bytes + start, at - start);
      marks = 0;
      continue;
    }
    int32_t c;
    at += next_character(bytes + at, length - at, &c);
    compose |= c >= FIRST_COMBINING;
    if (!(c == '\r' && at < length && bytes[at] == '\n') && !is_surplus_mark(c, &marks))
      put_cleaned(out, c);
  }
  return compose;
}

static const Source *new_source(Arena *arena, const char *path, const char *text, size_t length) {
  Source *source = ARENA_NEW(arena, Source);
  *source = (Source){arena_strdup(arena, path), text, length};
  return source;
}

static const Source *normalised(Arena *arena, const char *path, const char *bytes, size_t length) {
  Buffer text = {0};
  uint8_t *composed = NULL;
  bool compose = clean(bytes, length, &text);
  const char *result = buffer_text(&text);
  length = text.length;
  if (compose) {
    ssize_t size = utf8proc_map((const uint8_t *)result, (ssize_t)length, &composed,
                                UTF8PROC_STABLE | UTF8PROC_COMPOSE);
    if (size < 0) /* the text is valid, so nothing else can fail */
      memory_exhausted();
    result = (const char *)composed;
    length = (size_t)size;
  }
  const Source *source = new_source(arena, path, arena_strndup(arena, result, length), length);
  free(composed);
  buffer_free(&text);
  return source;
}

/* Nothing marks a legacy code page, so the guess is made known, at its first use. */
static void warn_of_guess(const Source *source, const char *bytes, size_t length, Diags *diags) {
  size_t at = 0;
  for (int32_t c; at < length;) {
    size_t used = next_character(bytes + at, length - at, &c);
    if (used == 1 && c >= 0x80)
      break;
    at += used;
  }
  if (at == length)
    return;
  Arena scratch = {0};
  size_t before = normalised(&scratch, "", bytes, at)->length;
  arena_free(&scratch);
  uint32_t place = (uint32_t)smaller(before, source->length);
  diag_warning(diags, ((Span){source, place, place}),
               "this is not UTF-8, and is read as Windows-1252 (Latin-1); if that is wrong, save "
               "the file as UTF-8");
}

static const Source *decode(Arena *arena, const char *path, const char *bytes, size_t length,
                            Span from, Diags *diags) {
  const Source *source = NULL;
  const char *encoding = wide_encoding(bytes, length);
  Buffer narrowed = {0};
  if (encoding && !narrow(encoding, bytes, length, &narrowed)) {
    diag_error(diags, from, "cannot read %s: it starts as %s text but is cut short or damaged",
               path, encoding);
  } else {
    if (encoding) {
      bytes = buffer_text(&narrowed);
      length = narrowed.length;
    }
    const char *zero = memchr(bytes, 0, length);
    if (zero) {
      Source raw = {path, bytes, length};
      size_t line, column;
      span_position((Span){&raw, (uint32_t)(zero - bytes), 0}, &line, &column);
      diag_error(diags, from, "cannot read %s: it is not text (a NUL byte at line %zu, column %zu)",
                 path, line, column);
    } else {
      source = normalised(arena, path, bytes, length);
      warn_of_guess(source, bytes, length, diags);
    }
  }
  buffer_free(&narrowed);
  return source;
}

static void report_too_large(const char *path, Span from, Diags *diags) {
  diag_error(diags, from, "cannot read %s: it is larger than the limit of %d MB", path,
             SOURCE_MAX_BYTES >> 20);
}

const Source *source_from_bytes(Arena *arena, const char *path, const char *bytes, size_t length,
                                Diags *diags) {
  if (length > SOURCE_MAX_BYTES) {
    report_too_large(path, (Span){0}, diags);
    return NULL;
  }
  if (is_plain(bytes, length))
    return new_source(arena, path, arena_strndup(arena, length ? bytes : "", length), length);
  return decode(arena, path, bytes, length, (Span){0}, diags);
}

/* Reads to the end, into the arena, with a final NUL. Returns 0 or an errno. */
static int read_all(Arena *arena, int file, char **bytes, size_t *length) {
  struct stat status;
  if (fstat(file, &status))
    return errno;
  if (S_ISDIR(status.st_mode))
    return EISDIR;
  size_t expected = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
  if (expected > SOURCE_MAX_BYTES)
    return EFBIG;
  size_t capacity = expected ? (expected + 16) & ~(size_t)7 : 1 << 16;
  *bytes = arena_take(arena, capacity);
  for (*length = 0; *length <= SOURCE_MAX_BYTES;) {
    if (*length + 1 == capacity) {
      capacity = capacity > SOURCE_MAX_BYTES / 4 ? SOURCE_MAX_BYTES + 32 : capacity * 4;
      *bytes = memcpy(arena_take(arena, capacity), *bytes, *length);
    }
    ssize_t got = read(file, *bytes + *length, capacity - 1 - *length);
    if (got < 0 && errno != EINTR)
      return errno;
    if (got == 0) {
      (*bytes)[*length] = 0;
      return 0;
    }
    *length += got > 0 ? (size_t)got : 0;
  }
  return EFBIG;
}

const Source *source_read(Arena *arena, const char *path, Span from, Diags *diags) {
  bool piped = strcmp(path, "-") == 0;
  int file = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  char *bytes = NULL;
  size_t length = 0;
  int failure = file < 0 ? errno : read_all(arena, file, &bytes, &length);
  if (!piped && file >= 0)
    close(file);
  path = piped ? "<stdin>" : path;
  if (failure == EFBIG)
    report_too_large(path, from, diags);
  else if (failure || !bytes)
    diag_error(diags, from, "cannot read %s: %s", path, strerror(failure));
  else if (is_plain(bytes, length))
    return new_source(arena, path, bytes, length);
  else
    return decode(arena, path, bytes, length, from, diags);
  return NULL;
}

void span_position(Span span, size_t *line, size_t *column) {
  *line = *column = 1;
  if (!span.source)
    return;
  const char *at = span.source->text;
  const char *end = at + (span.start < span.source->length ? span.start : span.source->length);
  for (const char *next; (next = memchr(at, '\n', (size_t)(end - at))); at = next + 1)
    ++*line;
  for (; at < end; at++)
    *column += (*at & 0xC0) != 0x80;
}

char *span_text(Arena *arena, Span span) {
  if (!span.source)
    return arena_strdup(arena, "");
  return arena_strndup(arena, span.source->text + span.start, span.end - span.start);
}

size_t text_width(const char *text, size_t length) {
  size_t width = 0;
  for (size_t at = 0; at < length;) {
    int32_t c;
    at += next_character(text + at, length - at, &c);
    width += c < 0x80 ? 1 : (size_t)utf8proc_charwidth(c);
  }
  return width;
}

enum { SUGGEST_MAX_LENGTH = 80 };

static int fold_case(char c) {
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* Edit distance with swaps of neighbours, ignoring case. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n) {
  size_t rows[3][SUGGEST_MAX_LENGTH + 1] = {{0}};
  for (size_t j = 0; j <= n; j++)
    rows[0][j] = j;
  for (size_t i = 1; i <= m; i++) {
    size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *before = rows[(i + 1) % 3];
    row[0] = i;
    for (size_t j = 1; j <= n; j++) {
      size_t changed = above[j - 1] + (fold_case(a[i - 1]) != fold_case(b[j - 1]));
      row[j] = smaller(changed, smaller(above[j], row[j - 1]) + 1);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = smaller(row[j], before[j - 2] + 1);
    }
  }
  return rows[m % 3][n];
}

const char *text_suggest(const char *word, const char *const *candidates, size_t count) {
  size_t length = strlen(word), least = smaller(length / 3, 3) + 1;
  const char *best = NULL;
  for (size_t i = 0; i < count && length <= SUGGEST_MAX_LENGTH; i++) {
    size_t other = candidates[i] ? strlen(candidates[i]) : 0;
    if (!other || other > SUGGEST_MAX_LENGTH || strcmp(word, candidates[i]) == 0)
      continue;
    size_t distance = edit_distance(word, length, candidates[i], other);
    if (distance < least) {
      least = distance;
      best = candidates[i];
    }
  }
  return best;
}
