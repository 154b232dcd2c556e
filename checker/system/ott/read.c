/* The sections of an Ott file. Each function returns false after reporting a syntax error, and its
 * caller skips to where reading can go on. */
#include "checker/system/ott/scan.h"

#include <string.h>

static bool in_section(Scanner *scanner) {
  return scan_skip(scanner) && !scan_at_section(scanner) && !system_gave_up(scanner->draft->diags);
}

/* Moves to the next line that opens a section or, in a grammar, a rule or production. Always gets
 * past `start`. */
static void recover(Scanner *scanner, uint32_t start, bool grammar) {
  const char *text = scanner->source->text;
  while (scanner->at > start && text[scanner->at - 1] != '\n')
    scanner->at--;
  if (scanner->at <= start)
    scan_line(scanner);
  while (in_section(scanner)) {
    uint32_t at = scanner->at;
    Span line = scan_line(scanner);
    if (grammar && (text[at] == '|' || memmem(text + at, line.end - at, "::=", 3))) {
      scanner->at = at;
      return;
    }
  }
}

/* roots ::= root hom* , … , root hom* */
static bool read_roots(Scanner *scanner, DraftSort *sort) {
  do {
    Word name;
    Root root = {0};
    if (!scan_expect_name(scanner, &name, "a root, such as `t`") ||
        !scan_annotations(scanner, &root.homs, NULL))
      return false;
    if (!*name.text) {
      scanner->at = name.span.start - 1;
      return scan_expected(scanner, "a root, such as `t`");
    }
    root.text = name.text;
    if (!sort->roots.count)
      sort->span = name.span;
    ARENA_PUSH(scanner->draft->arena, sort->roots, root);
  } while (scan_symbol(scanner, ","));
  return true;
}

static DraftSort *new_sort(const Scanner *scanner, SortKind kind) {
  DraftSort *sort = ARENA_NEW(scanner->draft->arena, DraftSort);
  sort->kind = kind;
  sort->prefix = "";
  return sort;
}

/* metavar roots ::= hom* */
static bool read_variable(Scanner *scanner, SortKind kind) {
  DraftSort *sort = new_sort(scanner, kind);
  if (!read_roots(scanner, sort))
    return false;
  ARENA_PUSH(scanner->draft->arena, scanner->draft->sorts, sort);
  return scan_expect_symbol(scanner, "::=", "after the roots") &&
         scan_annotations(scanner, &sort->homs, NULL);
}

static bool read_metavar(Scanner *scanner) {
  return read_variable(scanner, SORT_METAVAR);
}

static bool read_indexvar(Scanner *scanner) {
  return read_variable(scanner, SORT_INDEX);
}

static bool read_form(Scanner *scanner, DraftProduction *production) {
  uint32_t start = scanner->at;
  if (!scan_elements(scanner, &production->elements))
    return false;
  production->span = span_trim((Span){scanner->source, start, scanner->at - 2});
  return true;
}

/* flags :: name */
static bool read_flags_and_name(Scanner *scanner, DraftProduction *production) {
  for (Word flag; scan_name(scanner, &flag);) {
    production->meta |= strcmp(flag.text, "M") == 0;
    production->sugar |= strcmp(flag.text, "S") == 0;
  }
  return scan_expect_symbol(scanner, "::", "between the flags and the name, as in `:: :: name`") &&
         scan_expect_name(scanner, &production->kernel, "a name");
}

/* production ::= | element* :: flags :: name bindspec* hom* */
static bool read_production(Scanner *scanner, DraftSort *sort) {
  DraftProduction *production = ARENA_NEW(scanner->draft->arena, DraftProduction);
  if (!read_form(scanner, production) || !read_flags_and_name(scanner, production))
    return false;
  ARENA_PUSH(scanner->draft->arena, sort->productions, production);
  return scan_annotations(scanner, &production->homs, &production->binds);
}

static void suggest_section(const Scanner *scanner, const char *word, Span span) {
  const char *section = scan_suggest_section(word);
  if (section)
    diag_note(scanner->draft->diags, span, "did you mean `%s`?", section);
}

/* header ::= roots :: prefix ::= hom* */
static bool read_header(Scanner *scanner, DraftSort *sort) {
  Word prefix;
  if (!scan_is_name_character(*scan_here(scanner)))
    return scan_expected(scanner, "a production, a nonterminal or a section");
  if (!read_roots(scanner, sort))
    return false;
  if (!scan_expect_symbol(scanner, "::", "and a prefix after the roots, as in `t :: 't_' ::=`")) {
    suggest_section(scanner, sort->roots.items[0].text, sort->span);
    return false;
  }
  if (!scan_expect_name(scanner, &prefix, "a prefix for the productions' names, or `''`"))
    return false;
  sort->prefix = prefix.text;
  ARENA_PUSH(scanner->draft->arena, scanner->draft->sorts, sort);
  return scan_expect_symbol(scanner, "::=", "after the prefix") &&
         scan_annotations(scanner, &sort->homs, NULL);
}

/* grammar (header production*)* */
static bool read_grammar(Scanner *scanner) {
  DraftSort *sort = NULL;
  while (in_section(scanner)) {
    uint32_t start = scanner->at;
    if (sort && scan_symbol(scanner, "|")) {
      if (!read_production(scanner, sort))
        recover(scanner, start, true);
    } else if (*scan_here(scanner) == '|') {
      scan_expected(scanner, "a nonterminal, as in `t :: 't_' ::=`");
      sort = new_sort(scanner, SORT_NONTERMINAL);
    } else {
      sort = new_sort(scanner, SORT_NONTERMINAL);
      if (!read_header(scanner, sort))
        recover(scanner, start,
                sort->roots.count == 0 || !scan_suggest_section(sort->roots.items[0].text));
    }
  }
  return true;
}

static bool expect_by(Scanner *scanner) {
  return scan_keyword(scanner, "by") || scan_expected(scanner, "`by`");
}

/* defn element* :: flags :: name :: prefix hom* by rule* */
static bool read_defn(Scanner *scanner, const char *group, const char *group_prefix) {
  DraftDefn *defn = ARENA_NEW(scanner->draft->arena, DraftDefn);
  Word prefix;
  if (!read_form(scanner, &defn->form) || !read_flags_and_name(scanner, &defn->form) ||
      !scan_expect_symbol(scanner, "::", "and a prefix for the rules' names") ||
      !scan_expect_name(scanner, &prefix, "a prefix for the rules' names, or `''`") ||
      !scan_annotations(scanner, &defn->form.homs, NULL) || !expect_by(scanner))
    return false;
  defn->form.meta = defn->form.sugar = false;
  defn->group = group;
  defn->group_prefix = group_prefix;
  defn->prefix = prefix.text;
  ARENA_PUSH(scanner->draft->arena, scanner->draft->defns, defn);
  scan_rules(scanner, defn);
  return true;
}

/* defns name :: prefix ::= hom* defn* */
static bool read_defns(Scanner *scanner) {
  Word group = {.text = ""}, prefix = {.text = ""};
  Homs homs = {0};
  uint32_t start = scanner->at;
  bool good = (in_section(scanner) ||
               scan_expected(scanner, "a name for the group, as in `Jop :: '' ::=`")) &&
              scan_expect_name(scanner, &group, "a name for the group") &&
              scan_expect_symbol(scanner, "::", "after the group's name") &&
              scan_expect_name(scanner, &prefix, "a prefix, or `''`") &&
              scan_expect_symbol(scanner, "::=", "after the prefix") &&
              scan_annotations(scanner, &homs, NULL);
  if (!good)
    recover(scanner, start, false);
  while (!system_gave_up(scanner->draft->diags) && scan_keyword(scanner, "defn")) {
    start = scanner->at;
    if (!read_defn(scanner, group.text, prefix.text))
      recover(scanner, start, false);
  }
  return true;
}

static bool read_stray_defn(Scanner *scanner) {
  diag_error(scanner->draft->diags, scan_since(scanner, scanner->at - 4),
             "a `defn` belongs in a group: put `defns` and `J :: '' ::=` before it");
  return read_defn(scanner, "", "");
}

/* funs name ::= hom* (fun element* :: nonterminal :: name hom* by clause*)* */
static bool read_funs(Scanner *scanner) {
  Word group;
  Homs homs = {0};
  if (!scan_expect_name(scanner, &group, "a name for the group") ||
      !scan_expect_symbol(scanner, "::=", "after the group's name") ||
      !scan_annotations(scanner, &homs, NULL))
    return false;
  while (scan_keyword(scanner, "fun")) {
    DraftFun *fun = ARENA_NEW(scanner->draft->arena, DraftFun);
    if (!read_form(scanner, &fun->form) ||
        !scan_expect_name(scanner, &fun->result, "the nonterminal of the result") ||
        !scan_expect_symbol(scanner, "::", "before the function's name") ||
        !scan_expect_name(scanner, &fun->form.kernel, "the function's name") ||
        !scan_annotations(scanner, &fun->form.homs, NULL) || !expect_by(scanner))
      return false;
    fun->form.meta = true;
    ARENA_PUSH(scanner->draft->arena, scanner->draft->funs, fun);
    scan_clauses(scanner, fun);
  }
  return true;
}

/* In `shape`, `*` is a name and anything else stands for itself. */
static bool read_declaration(Scanner *scanner, DeclarationKind kind, const char *const *shape,
                             const char *example) {
  Declaration declaration = {.kind = kind};
  Homs homs = {0};
  size_t count = 0;
  for (; *shape; shape++) {
    bool name = strcmp(*shape, "*") == 0;
    if (!(name ? scan_name(scanner, &declaration.words[count++]) : scan_symbol(scanner, *shape)))
      return scan_expected(scanner,
                           arena_printf(scanner->draft->arena, "a line like `%s`", example));
  }
  declaration.span = scan_since(scanner, declaration.words[0].span.start);
  ARENA_PUSH(scanner->draft->arena, scanner->draft->declarations, declaration);
  return scan_annotations(scanner, &homs, NULL);
}

static const char *const function_shape[] = {"*", "*", "::", "*", NULL};

static bool read_subrule(Scanner *scanner) {
  static const char *const shape[] = {"*", "<::", "*", NULL};
  return read_declaration(scanner, DECLARE_SUBRULE, shape, "v <:: t");
}

static bool read_context(Scanner *scanner) {
  static const char *const shape[] = {"*", "_::", "*", "::", "*", NULL};
  return read_declaration(scanner, DECLARE_CONTEXT, shape, "E _:: t :: t");
}

static bool read_substitution(Scanner *scanner) {
  bool single = scan_keyword(scanner, "single");
  if (!single && !scan_keyword(scanner, "multiple"))
    return scan_expected(scanner, "`single` or `multiple`");
  return read_declaration(scanner, single ? DECLARE_SINGLE : DECLARE_MULTIPLE, function_shape,
                          "single t x :: subst");
}

static bool read_freevars(Scanner *scanner) {
  return read_declaration(scanner, DECLARE_FREEVARS, function_shape, "t x :: fv");
}

/* production (<= | left | right | non) production */
static bool read_priority(Scanner *scanner) {
  static const char *const relations[] = {"<=", "left", "right", "non"};
  Declaration declaration = {.kind = DECLARE_PRIORITY};
  if (!scan_expect_name(scanner, &declaration.words[0], "a production's name"))
    return false;
  for (size_t i = 0; i < COUNT_OF(relations) && !declaration.words[1].text; i++)
    if (i ? scan_keyword(scanner, relations[i]) : scan_symbol(scanner, relations[i]))
      declaration.words[1].text = relations[i];
  if (!declaration.words[1].text)
    return scan_expected(scanner, "`<=`, `left`, `right` or `non`");
  if (!scan_expect_name(scanner, &declaration.words[2], "a production's name"))
    return false;
  declaration.span = scan_since(scanner, declaration.words[0].span.start);
  ARENA_PUSH(scanner->draft->arena, scanner->draft->declarations, declaration);
  return true;
}

/* homs prefix (:: name bindspec* hom*)* */
static bool read_homs(Scanner *scanner) {
  Draft *draft = scanner->draft;
  Word prefix;
  if (!scan_expect_name(scanner, &prefix, "a prefix, or `''`"))
    return false;
  while (scan_symbol(scanner, "::")) {
    DraftProduction *item = ARENA_NEW(draft->arena, DraftProduction);
    if (!scan_expect_name(scanner, &item->kernel, "the name of a production or defn") ||
        !scan_annotations(scanner, &item->homs, &item->binds))
      return false;
    item->name = arena_printf(draft->arena, "%s%s", prefix.text, item->kernel.text);
    ARENA_PUSH(draft->arena, draft->additions, item);
  }
  return true;
}

static bool read_embed(Scanner *scanner) {
  return scan_annotations(scanner, &scanner->draft->embeds, NULL);
}

/* Coq's sections and variables matter only to Ott's Coq output. */
static bool read_coq_line(Scanner *scanner) {
  Word name;
  return scan_expect_name(scanner, &name, "a name");
}

static const struct Section {
  const char *keyword;
  bool (*read)(Scanner *scanner);
  bool repeated;
} sections[] = {{"metavar", read_metavar, false},
                {"indexvar", read_indexvar, false},
                {"grammar", read_grammar, false},
                {"defns", read_defns, false},
                {"defn", read_stray_defn, false},
                {"funs", read_funs, false},
                {"subrules", read_subrule, true},
                {"contextrules", read_context, true},
                {"substitutions", read_substitution, true},
                {"freevars", read_freevars, true},
                {"parsing", read_priority, true},
                {"homs", read_homs, false},
                {"embed", read_embed, false},
                {"begincoqsection", read_coq_line, false},
                {"endcoqsection", read_coq_line, false},
                {"coqvariable", read_coq_line, false}};

static bool read_section(Scanner *scanner) {
  for (size_t i = 0; i < COUNT_OF(sections); i++) {
    if (!scan_keyword(scanner, sections[i].keyword))
      continue;
    if (!sections[i].repeated)
      return sections[i].read(scanner);
    while (in_section(scanner))
      if (!sections[i].read(scanner))
        return false;
    return true;
  }
  Word word;
  scan_expected(scanner, "a section, such as `metavar`, `grammar` or `defns`");
  if (scan_name(scanner, &word))
    suggest_section(scanner, word.text, word.span);
  return false;
}

void ott_read(Draft *draft, const Source *source, Origin origin) {
  Scanner scanner = {draft, source, 0, origin};
  if (!source->text[strspn(source->text, " \t\n")])
    diag_warning(draft->diags, (Span){0}, "%s is empty", source->path);
  while (scan_skip(&scanner) && !system_gave_up(draft->diags)) {
    uint32_t start = scanner.at;
    if (!read_section(&scanner))
      recover(&scanner, start, false);
  }
}
