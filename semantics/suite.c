#include "semantics/suite.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char *const keywords[LINE_ANSWER] = {
    "derive",  "derive-program", "derive-file", "run",    "run-program", "run-file",
    "timeout", "max-steps",      "only",        "expect", "all",         "or",
    "says",    "uses",           "steps"};
static const char *const verdicts[] = {"yes", "no", "undecided", "error", "value", "stuck"};

typedef struct Reader {
  Arena *arena;
  Diags *diags;
  Suite *suite;
  SuiteSystems systems;
  bool in_case;
} Reader;

static bool is_space(char c) {
  return c == ' ' || c == '\t' || c == '\n';
}

static Span trim(Span span) {
  while (span.start < span.end && is_space(span.source->text[span.start]))
    span.start++;
  while (span.start < span.end && is_space(span.source->text[span.end - 1]))
    span.end--;
  return span;
}

static bool is_empty(Span span) {
  return span.start == span.end;
}

static char first_of(Span span) {
  return is_empty(span) ? '\0' : span.source->text[span.start];
}

static Span take_until(Span *text, char stop) {
  Span word = *text = trim(*text);
  const char *bytes = text->source->text;
  while (text->start < text->end && !is_space(bytes[text->start]) && bytes[text->start] != stop)
    text->start++;
  word.end = text->start;
  *text = trim(*text);
  return word;
}

Span suite_take_word(Span *text) {
  return take_until(text, ' ');
}

bool suite_word_is(Span word, const char *text) {
  return word.end - word.start == strlen(text) &&
         !strncmp(word.source->text + word.start, text, strlen(text));
}

const char *suite_path(Arena *arena, Span name) {
  const char *suite = name.source->path, *slash = strrchr(suite, '/');
  int folder = slash && first_of(name) != '/' ? (int)(slash + 1 - suite) : 0;
  return arena_printf(arena, "%.*s%s", folder, suite, span_text(arena, name));
}

/* The index of the word among the choices; `count`, with an error, if it is none of them. */
static size_t choose(Reader *reader, Span word, const char *what, const char *const *choices,
                     size_t count) {
  for (size_t i = 0; i < count; i++)
    if (suite_word_is(word, choices[i]))
      return i;
  const char *likely = text_suggest(span_text(reader->arena, word), choices, count);
  if (likely)
    diag_error(reader->diags, word, "expected %s; did you mean '%s'?", what, likely);
  else
    diag_error(reader->diags, word, "expected %s", what);
  return count;
}

static bool has_suffix(const char *text, const char *suffix) {
  const char *dot = strrchr(text, '.');
  return dot && !strcasecmp(dot, suffix);
}

/* system [LABEL =] NAME... [--merge] */
static void read_system(Reader *reader, Span text, Span line) {
  SuiteSystem system = {.span = text};
  Span rest = text, label = take_until(&rest, '=');
  if (first_of(rest) == '=') {
    system.label = span_text(reader->arena, label);
    text = trim((Span){rest.source, rest.start + 1, rest.end});
  }
  while (!is_empty(text)) {
    Span word = suite_take_word(&text);
    const char *name = span_text(reader->arena, word);
    if (!strcmp(name, "--merge")) {
      system.merge = true;
      continue;
    }
    system.label = system.label ? system.label : name;
    if (has_suffix(name, ".ott") || has_suffix(name, ".hence"))
      name = suite_path(reader->arena, word);
    ARENA_PUSH(reader->arena, system.names, name);
  }
  if (reader->in_case)
    reader->systems = (SuiteSystems){0};
  reader->in_case = false;
  if (!system.names.count) {
    diag_error(reader->diags, line, "expected a bundled name, a .hence file or .ott files");
    return;
  }
  for (size_t i = 0; i < reader->systems.count; i++)
    if (!strcmp(reader->systems.items[i].label, system.label))
      diag_error(reader->diags, label, "two systems are called '%s'", system.label);
  ARENA_PUSH(reader->arena, reader->systems, system);
}

static void check_label(Reader *reader, Span label) {
  const char **labels = ARENA_ARRAY(reader->arena, const char *, reader->systems.count + 1);
  for (size_t i = 0; i < reader->systems.count; i++)
    labels[i] = reader->systems.items[i].label;
  choose(reader, label, "the label of one of this case's systems", labels, reader->systems.count);
}

static void read_number(Reader *reader, SuiteLine *line) {
  char *end;
  const char *text = span_text(reader->arena, line->text);
  line->number = strtod(text, &end);
  bool whole = strspn(text, "0123456789") == strlen(text);
  if (*end || !(line->number <= 1e15) || !(line->kind == LINE_TIMEOUT ? line->number > 0 : whole))
    diag_error(reader->diags, line->text, "expected a number of %s",
               line->kind == LINE_TIMEOUT ? "seconds" : "steps");
}

static void check_text(Reader *reader, SuiteLine *line, Span keyword) {
  Span rest = line->text;
  bool bare = line->kind == LINE_ALL || line->kind == LINE_OR;
  bool program = line->kind == LINE_DERIVE_PROGRAM || line->kind == LINE_RUN_PROGRAM;
  if (bare != is_empty(rest) && !program && line->kind != LINE_ANSWER) {
    diag_error(reader->diags, bare ? rest : keyword, "expected %s after '%s'",
               bare ? "nothing" : "more", span_text(reader->arena, keyword));
  } else if (line->kind == LINE_EXPECT) {
    Span word = suite_take_word(&rest);
    choose(reader, word, "yes, no, undecided, error, value or stuck", verdicts, COUNT_OF(verdicts));
    if (!is_empty(rest) && !suite_word_is(word, "value"))
      diag_error(reader->diags, rest, "expected the end of the line");
  } else if (line->kind == LINE_TIMEOUT || line->kind == LINE_MAX_STEPS ||
             line->kind == LINE_STEPS) {
    read_number(reader, line);
  }
  while (line->kind == LINE_ONLY && !is_empty(rest))
    check_label(reader, suite_take_word(&rest));
}

/* [LABEL:] KEYWORD TEXT   or   [LABEL:] ?NAME = TERM */
static void read_case_line(Reader *reader, SuiteCase *example, Span whole) {
  SuiteLine line = {.whole = whole, .text = whole};
  Span word = take_until(&line.text, '=');
  if (!is_empty(word) && word.source->text[word.end - 1] == ':') {
    word.end--;
    check_label(reader, word);
    line.label = span_text(reader->arena, word);
    word = take_until(&line.text, '=');
  }
  if (first_of(word) == '?') {
    line.kind = LINE_ANSWER;
    line.unknown = span_text(reader->arena, word);
    if (first_of(line.text) != '=') {
      diag_error(reader->diags, line.text, "expected '=' and the value of %s", line.unknown);
      return;
    }
    line.text = trim((Span){whole.source, line.text.start + 1, line.text.end});
  } else {
    line.kind = (LineKind)choose(reader, word, "a line of a case, such as derive, run or expect",
                                 keywords, COUNT_OF(keywords));
    if (line.kind == LINE_ANSWER)
      return;
  }
  check_text(reader, &line, word);
  for (size_t i = 0; i < example->lines.count; i++) {
    const SuiteLine *other = &example->lines.items[i];
    bool twice = line.kind <= LINE_RUN_FILE
                     ? other->kind <= LINE_RUN_FILE
                     : line.kind == LINE_EXPECT && other->kind == LINE_EXPECT;
    if (twice && !strcmp(line.label ? line.label : "", other->label ? other->label : ""))
      diag_error(reader->diags, word, "this case already has %s",
                 line.kind == LINE_EXPECT ? "an 'expect' line" : "a query; start another case");
  }
  ARENA_PUSH(reader->arena, example->lines, line);
}

static bool runs_on(const SuiteCase *example, const char *label) {
  const SuiteLine *only = suite_line(&example->lines, LINE_ONLY);
  for (Span rest = only ? only->text : (Span){0}; !is_empty(rest);)
    if (suite_word_is(suite_take_word(&rest), label))
      return true;
  return !only;
}

static void check_lines(Reader *reader, const SuiteCase *example, const SuiteLines *lines) {
  const SuiteLine *question = suite_question(lines);
  if (!question) {
    diag_error(reader->diags, example->span, "this case has no query or program");
    return;
  }
  for (size_t i = 0; i < lines->count; i++) {
    const SuiteLine *line = &lines->items[i];
    Span rest = line->text, word = suite_take_word(&rest);
    bool of_runs = line->kind == LINE_STEPS || line->kind == LINE_MAX_STEPS ||
                   (line->kind == LINE_EXPECT &&
                    (suite_word_is(word, "value") || suite_word_is(word, "stuck")));
    bool of_derives = line->kind == LINE_ALL || line->kind == LINE_OR;
    if (question->kind < LINE_RUN ? of_runs : of_derives)
      diag_error(reader->diags, trim(line->whole), "only a case that %s can have this",
                 of_runs ? "runs" : "derives");
    else if (line->kind == LINE_OR && !suite_line(lines, LINE_ALL))
      diag_error(reader->diags, trim(line->whole), "several answers need the line 'all'");
  }
}

static void finish_case(Reader *reader, size_t errors_before) {
  SuiteCase *example = &VEC_LAST(reader->suite->cases);
  for (size_t i = 0; i < reader->systems.count && reader->diags->errors == errors_before; i++) {
    SuiteSystem system = reader->systems.items[i];
    if (!runs_on(example, system.label))
      continue;
    ARENA_PUSH(reader->arena, example->systems, system);
    SuiteLines lines = suite_lines_for(reader->arena, example, system.label);
    check_lines(reader, example, &lines);
  }
}

/* A physical line, without its end. */
typedef struct Row {
  Span span;
  size_t indent; /* in columns */
  char first;    /* 0 if it is blank */
} Row;

static Row row_at(const Source *source, size_t start) {
  Row row = {{source, (uint32_t)start, (uint32_t)start}, 0, 0};
  if (start >= source->length)
    return (Row){.span = {source, (uint32_t)source->length, (uint32_t)source->length}};
  const char *text = source->text + start;
  const char *end = memchr(text, '\n', source->length - start);
  row.span.end = (uint32_t)(end ? (size_t)(end - source->text) : source->length);
  for (; *text == ' ' || *text == '\t'; text++)
    row.indent = *text == ' ' ? row.indent + 1 : (row.indent / 8 + 1) * 8;
  row.first = first_of(trim(row.span));
  return row;
}

static Row next_row(Row row) {
  return row_at(row.span.source, (size_t)row.span.end + 1);
}

static bool is_past_end(Row row) {
  return row.span.start >= row.span.source->length;
}

/* Extends the row over those below it that are indented further. */
static Row with_continuation(Row row) {
  for (Row next = next_row(row); !is_past_end(next) && (!next.first || next.indent > row.indent);
       next = next_row(next))
    if (next.first)
      row.span.end = next.span.end;
  return row;
}

/* Returns the last row of the case. */
static Row read_case(Reader *reader, Row row, Span name, size_t line) {
  size_t errors = reader->diags->errors;
  SuiteCase example = {
      .name = span_text(reader->arena, name), .span = trim(row.span), .line = line};
  if (is_empty(name))
    diag_error(reader->diags, row.span, "expected the name of the case");
  if (!reader->systems.count && !reader->diags->errors)
    diag_error(reader->diags, row.span, "a 'system' line must come before the first case");
  for (Row next = next_row(row); !is_past_end(next); next = next_row(next)) {
    if (!next.first || next.first == '%')
      continue;
    if (!next.indent)
      break;
    example.indent = next.indent;
    row = next = with_continuation(next);
    read_case_line(reader, &example, row.span);
  }
  ARENA_PUSH(reader->arena, reader->suite->cases, example);
  reader->in_case = true;
  finish_case(reader, errors);
  return row;
}

const Suite *suite_read(Arena *arena, const Source *source, Diags *diags) {
  static const char *const headings[] = {"system", "case"};
  Reader reader = {.arena = arena, .diags = diags, .suite = ARENA_NEW(arena, Suite)};
  reader.suite->source = source;
  size_t errors = diags->errors, line = 1, counted = 0;
  for (Row row = row_at(source, 0); !is_past_end(row); row = next_row(row)) {
    if (!row.first || row.first == '%')
      continue;
    for (; counted < row.span.start; counted++)
      line += source->text[counted] == '\n';
    Span rest = row.span, word = suite_take_word(&rest);
    size_t heading = choose(&reader, word, "'system' or 'case'", headings, COUNT_OF(headings));
    if (heading == 1) {
      row = read_case(&reader, row, rest, line);
      continue;
    }
    if (heading != 0 && !reader.systems.count && !reader.suite->cases.count)
      break; /* it is some other kind of file */
    row = with_continuation(row);
    if (heading == 0)
      read_system(&reader, trim((Span){source, word.end, row.span.end}), row.span);
  }
  return diags->errors == errors ? reader.suite : NULL;
}

bool suite_singles_out(const SuiteCase *example, const char *label) {
  for (size_t i = 0; i < example->lines.count; i++) {
    const SuiteLine *line = &example->lines.items[i];
    if (line->kind >= LINE_EXPECT && line->label && !strcmp(line->label, label))
      return true;
  }
  return false;
}

/* The system's own lines come last, so that they override. */
SuiteLines suite_lines_for(Arena *arena, const SuiteCase *example, const char *label) {
  SuiteLines lines = {0};
  bool singled_out = suite_singles_out(example, label);
  for (int own = 0; own <= 1; own++) {
    for (size_t i = 0; i < example->lines.count; i++) {
      const SuiteLine *line = &example->lines.items[i];
      if (own ? line->label && !strcmp(line->label, label)
              : !line->label && (line->kind < LINE_EXPECT || !singled_out))
        ARENA_PUSH(arena, lines, *line);
    }
  }
  return lines;
}

const SuiteLine *suite_line(const SuiteLines *lines, LineKind kind) {
  for (size_t i = lines->count; i-- > 0;)
    if (lines->items[i].kind == kind)
      return &lines->items[i];
  return NULL;
}

const SuiteLine *suite_question(const SuiteLines *lines) {
  for (size_t i = lines->count; i-- > 0;)
    if (lines->items[i].kind <= LINE_RUN_FILE)
      return &lines->items[i];
  return NULL;
}

static int by_text(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Links to folders are not followed, so there are no loops. */
static void list_folder(Arena *arena, const char *folder, Paths *folders, Paths *paths,
                        Diags *diags) {
  DIR *listing = opendir(folder);
  if (!listing) {
    diag_error(diags, (Span){0}, "cannot read %s: %s", folder, strerror(errno));
    return;
  }
  const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
  for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
    const char *path = arena_printf(arena, "%s%s%s", folder, slash, entry->d_name);
    struct stat status;
    if (entry->d_name[0] == '.' || lstat(path, &status))
      continue;
    if (S_ISDIR(status.st_mode) && folders)
      ARENA_PUSH(arena, *folders, path);
    else if (!S_ISDIR(status.st_mode) && has_suffix(path, ".suite"))
      ARENA_PUSH(arena, *paths, path);
  }
  closedir(listing);
}

void suite_find(Arena *arena, const char *path, bool deep, Paths *paths, Diags *diags) {
  struct stat status;
  if (stat(path, &status) || !S_ISDIR(status.st_mode)) {
    ARENA_PUSH(arena, *paths, path);
    return;
  }
  size_t first = paths->count;
  Paths folders = {0};
  for (ARENA_PUSH(arena, folders, path); folders.count;) {
    const char *folder = VEC_POP(folders);
    list_folder(arena, folder, deep ? &folders : NULL, paths, diags);
  }
  if (paths->count > first)
    qsort(paths->items + first, paths->count - first, sizeof *paths->items, by_text);
}
