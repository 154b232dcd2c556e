#include "checker/parse/suffix.h"

#include <string.h>

static bool starts_with(const char *text, size_t length, const char *prefix) {
  size_t size = strlen(prefix);
  return size <= length && memcmp(text, prefix, size) == 0;
}

static uint64_t bit(size_t i) {
  return i <= SUFFIX_LONGEST ? (uint64_t)1 << i : 0;
}

/* The length of the digits, `'` or `_` at the start. */
static size_t plain_piece(const char *text, size_t length) {
  size_t size = 0;
  while (size < length && ascii_digit(text[size]))
    size++;
  return size ? size : length && (*text == '\'' || *text == '_');
}

uint64_t suffix_ends(const Lexicon *lexicon, const char *text, size_t length) {
  uint64_t ends = 1;
  for (size_t at = 0; at < length && at < SUFFIX_LONGEST && ends >> at; at++) {
    if (!(ends & bit(at)))
      continue;
    ends |= bit(at + plain_piece(text + at, length - at));
    for (size_t i = 0; i < lexicon->indices.count; i++) {
      const char *index = lexicon->indices.items[i];
      if (*index != text[at] || !starts_with(text + at, length - at, index))
        continue;
      size_t end = at + strlen(index);
      ends |= bit(end);
      if (starts_with(text + end, length - end, "-1"))
        ends |= bit(end + 2);
    }
  }
  return ends;
}

static bool is_suffix(const Lexicon *lexicon, const char *text) {
  size_t length = strlen(text);
  return suffix_ends(lexicon, text, length) & bit(length);
}

static size_t take_piece(const Lexicon *lexicon, Arena *arena, const char *text, Suffix *piece) {
  size_t length = strlen(text);
  for (size_t i = 0; i < lexicon->indices.count; i++) {
    const char *index = lexicon->indices.items[i];
    if (!starts_with(text, length, index))
      continue;
    size_t end = strlen(index);
    bool minus = starts_with(text + end, length - end, "-1");
    end += minus ? 2 : 0;
    if (is_suffix(lexicon, text + end)) {
      *piece = (Suffix){SUFFIX_INDEX, index, minus};
      return end;
    }
  }
  size_t size = plain_piece(text, length);
  size = size ? size : length;
  *piece = (Suffix){SUFFIX_TEXT, arena_strndup(arena, text, size), 0};
  return size;
}

SortId suffix_sort(const Lexicon *lexicon, const char *word) {
  SortId sort = 0;
  const TrieNode *node = lexicon->roots.first[(unsigned char)*word];
  for (; node; node = trie_step(node, *word)) {
    word++;
    if (!node->values)
      continue;
    bool index = signature_sort(lexicon->signature, (SortId)node->values->id)->kind == SORT_INDEX;
    if (index ? !*word : is_suffix(lexicon, word))
      sort = (SortId)node->values->id;
  }
  return sort;
}

void suffix_split(const Lexicon *lexicon, Arena *arena, Symbol *symbol) {
  const Sort *sort = signature_sort(lexicon->signature, symbol->sort);
  const char *text = symbol->text;
  symbol->root = "";
  for (size_t i = 0; i < sort->roots.count; i++) {
    const char *root = sort->roots.items[i].text;
    if (strlen(root) > strlen(symbol->root) && starts_with(text, strlen(text), root) &&
        is_suffix(lexicon, text + strlen(root)))
      symbol->root = root;
  }
  for (text += strlen(symbol->root); *text;) {
    Suffix piece;
    text += take_piece(lexicon, arena, text, &piece);
    ARENA_PUSH(arena, symbol->suffix, piece);
  }
}

const char *suffix_join(Arena *arena, const Symbol *symbol) {
  Buffer text = {0};
  buffer_puts(&text, symbol->root);
  for (size_t i = 0; i < symbol->suffix.count; i++) {
    const Suffix *piece = &symbol->suffix.items[i];
    /* `#` then `##` must not read as `##` then `#`. */
    if (i && piece->text[0] == '#' && piece[-1].text[0] == '#')
      buffer_putc(&text, '.');
    buffer_puts(&text, piece->text);
    if (piece->minus)
      buffer_printf(&text, "-%d", piece->minus);
  }
  const char *joined = arena_strdup(arena, buffer_text(&text));
  buffer_free(&text);
  return joined;
}

typedef struct Cursor {
  const Lexicon *lexicon;
  const char *at, *end;
} Cursor;

static void skip_space(Cursor *cursor) {
  while (cursor->at < cursor->end && ascii_space(*cursor->at))
    cursor->at++;
}

static bool take(Cursor *cursor, const char *text) {
  skip_space(cursor);
  size_t length = strlen(text), left = (size_t)(cursor->end - cursor->at);
  if (!starts_with(cursor->at, left, text) ||
      (ascii_alnum(text[length - 1]) && length < left && ascii_alnum(cursor->at[length])))
    return false;
  cursor->at += length;
  return true;
}

static const char *take_index(Cursor *cursor) {
  for (size_t i = 0; i < cursor->lexicon->indices.count; i++)
    if (take(cursor, cursor->lexicon->indices.items[i]))
      return cursor->lexicon->indices.items[i];
  return NULL;
}

/*  bounds ::= indexvar | number dots indexvar | number dots indexvar-1      number ::= 0 | 1  */
static bool take_bounds(Cursor *cursor, ListForm *form) {
  form->lower = take(cursor, "0") ? "0" : take(cursor, "1") ? "1" : NULL;
  if (form->lower) {
    form->dots = take(cursor, "....") ? 4 : take(cursor, "...") ? 3 : take(cursor, "..") ? 2 : 0;
    if (!form->dots)
      return false;
  }
  form->upper = take_index(cursor);
  form->upper_minus = form->lower && take(cursor, "-1");
  return form->upper != NULL;
}

size_t suffix_range(const Lexicon *lexicon, const char *text, size_t length, ListForm *form) {
  Cursor cursor = {lexicon, text, text + length};
  ListForm found = {0};
  if (!take(&cursor, "//"))
    return 0;
  found.index = take_index(&cursor);
  if (!found.index || (take(&cursor, "IN") && !take_bounds(&cursor, &found)) ||
      !take(&cursor, "/>"))
    return 0;
  *form = found;
  return (size_t)(cursor.at - text);
}
