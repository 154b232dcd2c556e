/* Suites of examples, as docs/suites.md describes them. */
#ifndef HENCE_SEMANTICS_SUITE_H
#define HENCE_SEMANTICS_SUITE_H

#include "checker/base/diag.h"

typedef VEC(const char *) Paths;

typedef struct SuiteSystem {
  const char *label; /* as given, or else the first name as written */
  Paths names;       /* bundled names, and paths from the working folder */
  bool merge;
  Span span;
} SuiteSystem;
typedef VEC(SuiteSystem) SuiteSystems;

/* The questions come first, the settings next, and the expectations last. */
typedef enum LineKind {
  LINE_DERIVE,
  LINE_DERIVE_PROGRAM,
  LINE_DERIVE_FILE,
  LINE_RUN,
  LINE_RUN_PROGRAM,
  LINE_RUN_FILE,
  LINE_TIMEOUT,
  LINE_MAX_STEPS,
  LINE_ONLY,
  LINE_EXPECT,
  LINE_ALL,
  LINE_OR,
  LINE_SAYS,
  LINE_USES,
  LINE_STEPS,
  LINE_ANSWER
} LineKind;

typedef struct SuiteLine {
  LineKind kind;
  const char *label;   /* or NULL */
  const char *unknown; /* LINE_ANSWER, with its `?` */
  Span text;           /* after the keyword or the `=`, with its continuation */
  Span whole;          /* from the start of its first line to the end of its last */
  double number;
} SuiteLine;
typedef VEC(SuiteLine) SuiteLines;

typedef struct SuiteCase {
  const char *name;
  Span span;
  size_t line, indent;
  SuiteSystems systems; /* those that it runs on */
  SuiteLines lines;
} SuiteCase;

typedef struct Suite {
  const Source *source;
  VEC(SuiteCase) cases;
} Suite;

/* Lives in the arena. NULL, with a diagnostic for every mistake, if there are any. */
const Suite *suite_read(Arena *arena, const Source *source, Diags *diags);
/* Appends the path or, for a folder, the suites in it, sorted; `deep` takes in its subfolders. */
void suite_find(Arena *arena, const char *path, bool deep, Paths *paths, Diags *diags);

/* The lines of the case that apply to the system with that label. */
SuiteLines suite_lines_for(Arena *arena, const SuiteCase *example, const char *label);
/* The last of that kind; NULL if there is none. */
const SuiteLine *suite_line(const SuiteLines *lines, LineKind kind);
/* The last that asks a question; NULL if there is none. */
const SuiteLine *suite_question(const SuiteLines *lines);
/* Whether the system has expectations of its own in the case. */
bool suite_singles_out(const SuiteCase *example, const char *label);
/* A path that the suite names, from the working folder. */
const char *suite_path(Arena *arena, Span name);
/* Takes the first word from the front of the text. It is empty at the end. */
Span suite_take_word(Span *text);
bool suite_word_is(Span word, const char *text);

/* suite_update.c */

/* What a case should expect of one of its systems from now on: lines without indentation. */
typedef struct Revision {
  const SuiteCase *example;
  const char *label, *lines;
} Revision;
/* The suite's text with those expectations, and all else as it was. The revisions are in the order
 * of its cases. */
void suite_revise(const Suite *suite, const Revision *revisions, size_t count, Buffer *out);

#endif
