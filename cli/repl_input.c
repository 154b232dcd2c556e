/* Reading lines: through libedit on a terminal, and plainly from anything else. */
#include "cli/repl.h"

#include <errno.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HISTORY_LINES = 1000 };

struct Reader {
  const Repl *repl;
  EditLine *editor; /* NULL without a terminal */
  History *history;
  Buffer history_path; /* empty if there is no home */
  char *line;          /* getline's */
  size_t capacity;
};

static char *prompt(EditLine *editor) {
  static char text[] = "hence> ";
  (void)editor;
  return text;
}

static void list_words(const Words *words) {
  size_t column = 0;
  putchar('\n');
  for (size_t i = 0; i < words->count; i++) {
    size_t width = strlen(words->items[i]) + 2;
    if (column && column + width > cli_columns()) {
      putchar('\n');
      column = 0;
    }
    printf("%s  ", words->items[i]);
    column += width;
  }
  putchar('\n');
}

/* Adds what all the words that start so have in common, or lists them if that is nothing. */
static unsigned char complete_among(EditLine *editor, Words *words, const char *typed) {
  size_t length = strlen(typed), kept = 0, common = SIZE_MAX;
  for (size_t i = 0; i < words->count; i++) {
    const char *word = words->items[i];
    if (strncmp(word, typed, length) != 0)
      continue;
    words->items[kept++] = word;
    size_t shared = length;
    while (shared < common && word[shared] && word[shared] == words->items[0][shared])
      shared++;
    common = shared;
  }
  words->count = kept;
  if (!kept)
    return CC_ERROR;
  if (kept > 1 && common == length) {
    list_words(words);
    return CC_REDISPLAY;
  }
  Buffer rest = {0};
  buffer_append(&rest, words->items[0] + length, common - length);
  buffer_puts(&rest, kept == 1 ? " " : "");
  el_insertstr(editor, buffer_text(&rest));
  buffer_free(&rest);
  return CC_REFRESH;
}

static unsigned char complete(EditLine *editor, int key) {
  Reader *reader;
  el_get(editor, EL_CLIENTDATA, &reader);
  const LineInfo *line = el_line(editor);
  Buffer before = {0};
  buffer_append(&before, line->buffer, (size_t)(line->cursor - line->buffer));
  const char *text = buffer_text(&before), *space = strrchr(text, ' ');
  Words words = {0};
  if (!space)
    repl_command_names(&words);
  else if (!strncmp(text, ":rule ", strlen(":rule ")))
    repl_rule_names(reader->repl->system, &words);
  unsigned char result = !strncmp(text, ":l", 2) && space
                             ? _el_fn_complete(editor, key)
                             : complete_among(editor, &words, space ? space + 1 : text);
  VEC_FREE(words);
  buffer_free(&before);
  return result;
}

static void open_history(Reader *reader) {
  HistEvent event;
  reader->history = history_init();
  history(reader->history, &event, H_SETSIZE, HISTORY_LINES);
  history(reader->history, &event, H_SETUNIQUE, 1);
  const char *home = getenv("HOME");
  if (home && *home) {
    buffer_printf(&reader->history_path, "%s/.hence_history", home);
    history(reader->history, &event, H_LOAD, reader->history_path.data);
  }
}

/* Input is UTF-8 whatever the locale, but libedit drops what its locale cannot decode. */
static void open_editor(Reader *reader) {
  if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
    setlocale(LC_CTYPE, "C.UTF-8");
  EditLine *editor = reader->editor = el_init("hence", stdin, stdout, stderr);
  if (!editor)
    return;
  open_history(reader);
  el_set(editor, EL_CLIENTDATA, reader);
  el_set(editor, EL_PROMPT, prompt);
  el_set(editor, EL_EDITOR, "emacs");
  el_set(editor, EL_SIGNAL, 1);
  el_set(editor, EL_HIST, history, reader->history);
  /* el_set would copy these two strings and never free them. */
  el_wset(editor, EL_ADDFN, L"complete", L"Complete a command or a name", complete);
  el_set(editor, EL_BIND, "^I", "complete", NULL);
  el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
  el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
  el_set(editor, EL_BIND, "\033[3~", "ed-delete-next-char", NULL);
  el_source(editor, NULL);
}

Reader *reader_new(const Repl *repl) {
  Reader *reader = memory_alloc(1, sizeof *reader);
  *reader = (Reader){.repl = repl};
  if (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO)) {
    open_editor(reader);
    printf("%s: %zu rules. Type a query, or :help.\n", repl->system->name,
           repl->system->good_rules);
  }
  return reader;
}

/* The file is written each time, so that a session which is killed loses nothing. */
static void remember(Reader *reader, const char *line) {
  HistEvent event;
  if (!line[strspn(line, " \t\n")])
    return;
  history(reader->history, &event, H_ENTER, line);
  if (reader->history_path.length)
    history(reader->history, &event, H_SAVE, reader->history_path.data);
}

/* Ctrl-C gives an empty line. */
static const char *edit_line(Reader *reader) {
  int count = 0;
  const char *line = el_gets(reader->editor, &count);
  if (line) {
    remember(reader, line);
    return line;
  }
  bool again = cli_interrupted || (count < 0 && errno == EINTR);
  putchar('\n');
  return again ? "" : NULL;
}

const char *reader_line(Reader *reader, size_t *length) {
  if (reader->editor) {
    const char *line = edit_line(reader);
    *length = line ? strlen(line) : 0;
    return line;
  }
  ssize_t count = getline(&reader->line, &reader->capacity, stdin);
  *length = (size_t)count;
  return count < 0 ? NULL : reader->line;
}

void reader_free(Reader *reader) {
  if (reader->editor) {
    el_end(reader->editor);
    history_end(reader->history);
  }
  buffer_free(&reader->history_path);
  free(reader->line);
  memory_free(reader);
}
