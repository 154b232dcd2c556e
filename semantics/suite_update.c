#include "semantics/suite.h"

#include <string.h>

typedef struct Copier {
  const Source *source;
  size_t done; /* the text before this has been copied or dropped */
  Buffer *out;
} Copier;

static void copy_to(Copier *copier, size_t end) {
  buffer_append(copier->out, copier->source->text + copier->done, end - copier->done);
  copier->done = end;
}

/* Each line is preceded by a line end, so that a file without a final one stays so. */
static void write_lines(Copier *copier, const Revision *revision, bool labelled) {
  Span model = VEC_LAST(revision->example->lines).whole;
  const char *margin = model.source->text + model.start;
  for (const char *line = revision->lines; *line;) {
    int length = (int)strcspn(line, "\n");
    buffer_printf(copier->out, "\n%.*s%s%s%.*s", (int)strspn(margin, " \t"), margin,
                  labelled ? revision->label : "", labelled ? ": " : "", length, line);
    line += length + (line[length] != '\0');
  }
}

/* Whether the case can go on having one set of expectations for all its systems. */
static bool all_agree(const Revision *revisions, size_t count) {
  const SuiteCase *example = revisions->example;
  for (size_t i = 0; i < count; i++)
    if (strcmp(revisions[i].lines, revisions->lines) != 0 ||
        suite_singles_out(example, revisions[i].label))
      return false;
  return count == example->systems.count;
}

/* The revision that replaces the line; `count` if it stays. */
static size_t replacement(const SuiteLine *line, const Revision *revisions, size_t count,
                          bool shared) {
  for (size_t i = 0; i < count && line->kind >= LINE_EXPECT; i++)
    if (line->label ? !strcmp(line->label, revisions[i].label) : shared)
      return i;
  return count;
}

/* New lines stand where the first that they replace did, or else at the end of the case. */
static void revise_case(Copier *copier, const Revision *revisions, size_t count) {
  const SuiteLines *lines = &revisions->example->lines;
  bool shared = all_agree(revisions, count);
  count = shared ? 1 : count;
  bool *written = memory_alloc(count, sizeof *written);
  for (size_t i = 0; i < lines->count; i++) {
    size_t which = replacement(&lines->items[i], revisions, count, shared);
    if (which == count)
      continue;
    copy_to(copier, lines->items[i].whole.start - 1);
    copier->done = lines->items[i].whole.end;
    if (!written[which])
      write_lines(copier, &revisions[which], !shared);
    written[which] = true;
  }
  copy_to(copier, VEC_LAST(*lines).whole.end);
  for (size_t i = 0; i < count; i++)
    if (!written[i])
      write_lines(copier, &revisions[i], !shared);
  memory_free(written);
}

void suite_revise(const Suite *suite, const Revision *revisions, size_t count, Buffer *out) {
  Copier copier = {suite->source, 0, out};
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && revisions[end].example == revisions[first].example)
      end++;
    revise_case(&copier, revisions + first, end - first);
  }
  copy_to(&copier, suite->source->length);
}
