/* The bodies of `defn` and `fun`, which are read by lines. */
#include "checker/system/ott/scan.h"

#include <string.h>

typedef enum LineKind { LINE_TEXT, LINE_DASHES, LINE_BLANK, LINE_COMMENT, LINE_END } LineKind;

static bool at_word(const char *text, const char *word) {
  size_t length = strlen(word);
  return strncmp(text, word, length) == 0 && (!text[length] || scan_is_space(text[length]));
}

static bool at_remark(const char *text) {
  return strncmp(text, "{{", 2) == 0 && at_word(text + 2 + strspn(text + 2, " \t"), "com");
}

/* A conclusion may start with any word, so `sections` is false just below the dashes. */
static LineKind next_line(Scanner *scanner, bool sections, Span *line) {
  scanner->at += (uint32_t)strspn(scan_here(scanner), " \t");
  uint32_t start = scanner->at;
  if (!*scan_here(scanner) || (sections && scan_at_section(scanner)))
    return LINE_END;
  Homs remarks = {0};
  if (at_remark(scan_here(scanner)) && scan_hom(scanner, &remarks))
    return LINE_COMMENT;
  *line = scan_line(scanner);
  if (line->end - line->start == 2 && span_starts_with(*line, ">>")) {
    scanner->at = start;
    scan_skip_block(scanner);
    return LINE_BLANK;
  }
  if (line->start == line->end)
    return LINE_BLANK;
  if (span_starts_with(*line, "%"))
    return LINE_COMMENT;
  return span_starts_with(*line, "----") ? LINE_DASHES : LINE_TEXT;
}

static void malformed(const Scanner *scanner, DraftRule *rule, Span span, const char *message) {
  if (!rule->malformed)
    diag_error(scanner->draft->diags, span, "%s", message);
  rule->malformed = true;
}

/* ---- category* :: name hom* */
static void read_dashes(const Scanner *outer, DraftRule *rule, Span line) {
  const char *text = line.source->text;
  const char *colons = memmem(text + line.start, line.end - line.start, "::", 2);
  Span name =
      span_trim((Span){line.source, colons ? (uint32_t)(colons - text) + 2 : line.end, line.end});
  name.end = name.start;
  while (name.end < line.end && !scan_is_space(text[name.end]) && !strchr("{%:", text[name.end]))
    name.end++;
  rule->span = line;
  if (name.start == name.end) {
    malformed(outer, rule, line, "expected `:: NAME` after the dashes");
    return;
  }
  Scanner scanner = *outer;
  scanner.at = name.end;
  if (name.end - name.start >= 2 && span_starts_with(name, "'") && span_ends_with(name, "'"))
    name = (Span){name.source, name.start + 1, name.end - 1};
  rule->span = name;
  rule->kernel = span_text(scanner.draft->arena, name);
  while (!rule->malformed) {
    scanner.at += (uint32_t)strspn(scan_here(&scanner), " \t");
    if (scanner.at >= line.end || *scan_here(&scanner) == '%')
      return;
    Span rest = {line.source, scanner.at, line.end};
    if (!span_starts_with(rest, "{{"))
      malformed(outer, rule, rest, "only homs may follow a rule's name");
    else if (!memmem(text + rest.start, rest.end - rest.start, "}}", 2))
      malformed(outer, rule, rest, "a hom after a rule's name must end on the same line");
    else
      rule->malformed = !scan_hom(&scanner, &rule->homs);
  }
}

static bool is_short_dashes(Span line) {
  const char *text = line.source->text + line.start;
  size_t dashes = strspn(text, "-");
  return dashes > 0 && strncmp(text + dashes + strspn(text + dashes, " \t"), "::", 2) == 0;
}

/* Ott takes a paragraph without dashes for an unnamed axiom, which may span lines. */
static void finish_axiom(const Scanner *scanner, DraftRule *rule) {
  rule->span = rule->conclusion = rule->premises.items[0];
  rule->conclusion.end = VEC_LAST(rule->premises).end;
  for (size_t i = 0; i < rule->premises.count; i++)
    if (is_short_dashes(rule->premises.items[i]))
      malformed(scanner, rule, rule->premises.items[i], "a rule's line needs at least four dashes");
  rule->premises.count = 0;
}

/* rule ::= premise* dashes conclusion, one a line. Returns NULL for an empty paragraph. */
static DraftRule *read_rule(Scanner *scanner, LineKind *kind) {
  DraftRule rule = {.origin = scanner->origin};
  bool below = false;
  Span line;
  while ((*kind = next_line(scanner, !below || rule.conclusion.source, &line)) != LINE_END &&
         *kind != LINE_BLANK) {
    if (*kind == LINE_COMMENT)
      continue;
    if (*kind == LINE_DASHES && !below) {
      read_dashes(scanner, &rule, line);
      below = true;
    } else if (*kind == LINE_DASHES) {
      malformed(scanner, &rule, line, "expected a blank line between two rules");
    } else if (!below) {
      ARENA_PUSH(scanner->draft->arena, rule.premises, line);
    } else if (rule.conclusion.source) {
      malformed(scanner, &rule, line,
                "a rule has one conclusion, on one line, and a blank line after it");
    } else {
      rule.conclusion = line;
    }
  }
  if (!below && !rule.premises.count)
    return NULL;
  if (!below)
    finish_axiom(scanner, &rule);
  if (!rule.conclusion.source)
    malformed(scanner, &rule, rule.span, "expected the rule's conclusion on the next line");
  if (rule.premises.count > SYSTEM_MAX_PREMISES)
    malformed(scanner, &rule, rule.span,
              arena_printf(scanner->draft->arena, "a rule may have at most %d premises",
                           SYSTEM_MAX_PREMISES));
  return memcpy(ARENA_NEW(scanner->draft->arena, DraftRule), &rule, sizeof rule);
}

void scan_rules(Scanner *scanner, DraftDefn *defn) {
  for (LineKind kind = LINE_BLANK; kind != LINE_END && !system_gave_up(scanner->draft->diags);) {
    DraftRule *rule = read_rule(scanner, &kind);
    if (rule)
      ARENA_PUSH(scanner->draft->arena, defn->rules, rule);
  }
}

void scan_clauses(Scanner *scanner, DraftFun *fun) {
  Span line;
  for (LineKind kind; (kind = next_line(scanner, true, &line)) != LINE_END;) {
    if (kind != LINE_TEXT && kind != LINE_DASHES)
      continue;
    const char *text = line.source->text + line.start;
    if (at_word(text, "fun") && !memmem(text, line.end - line.start, "===", 3)) {
      scanner->at = line.start;
      return;
    }
    ARENA_PUSH(scanner->draft->arena, fun->clauses, line);
  }
}
