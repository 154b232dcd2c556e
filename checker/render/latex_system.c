/* A system's grammar and rules in LaTeX, as macros that a paper can use one at a time. */
#include "checker/render/latex.h"
#include "checker/render/tex/escape.h"

#include <ctype.h>
#include <string.h>

/* Of the width: the columns of \henceproduction. */
static const double ROOTS_SHARE = 0.17, ROW_SHARE = 0.46;
/* Widths are estimates, so a row is not packed to its end. */
static const double FILL = 0.93;

/* What a name becomes inside \csname. */
static void write_key(const char *kind, const char *name, Buffer *out) {
  buffer_printf(out, "\\expandafter\\def\\csname hence@%s@\\detokenize{", kind);
  for (; *name; name++)
    buffer_putc(out, strchr("\\{}%#", *name) ? '-' : *name);
  buffer_puts(out, "}\\endcsname");
}

/* The macro that Ott makes for the rule, so that a paper written for Ott needs no change. */
static void write_alias(const char *name, Buffer *out) {
  static const char *const digits[] = {"Zero", "One", "Two",   "Three", "Four",
                                       "Five", "Six", "Seven", "Eight", "Nine"};
  for (const char *at = name; *at; at++)
    if (!isalnum((unsigned char)*at) && !strchr("_'", *at))
      return;
  buffer_puts(out, "\\def\\ottdrule");
  for (const char *at = name; *at; at++) {
    if (isalpha((unsigned char)*at))
      buffer_putc(out, *at);
    else
      buffer_puts(out, *at == '_' ? "XX" : *at == '\'' ? "PP" : digits[*at - '0']);
  }
  buffer_printf(out, "#1{\\hencerule{%s}}\n", name);
}

static void write_use(const char *kind, const char *name, Buffer *out) {
  buffer_printf(out, "\\hence%s{", kind);
  for (; *name; name++)
    buffer_putc(out, strchr("\\{}%#", *name) ? '-' : *name);
  buffer_puts(out, "}%\n");
}

static void write_production(Latex *latex, const char *left, const char *sign, const char *right,
                             const char *comment, Buffer *out) {
  TexLines lines = speller_lines(&latex->speller, right, ROW_SHARE * latex->page.width);
  for (size_t i = 0; i < lines.count; i++) {
    buffer_puts(out, "\\henceproduction{");
    latex_inline(latex, i ? "" : left, out);
    buffer_printf(out, "}{%s}{", i ? "" : sign);
    latex_inline(latex, lines.items[i], out);
    buffer_puts(out, "}{");
    latex_inline(latex, i ? "" : comment, out);
    buffer_puts(out, "}%\n");
  }
}

static void write_heading(Latex *latex, const Sort *sort, const char *first, Buffer *out) {
  Speller *speller = &latex->speller;
  const char *roots = speller_roots(speller, sort, ",");
  const char *comment = speller_comment(speller, homs_find(&sort->homs, "com"), NULL);
  const char *sign = sort->kind == SORT_NONTERMINAL ? "::=" : "";
  if (speller_width(speller, roots) <= ROOTS_SHARE * latex->page.width) {
    write_production(latex, roots, sign, first, comment, out);
    return;
  }
  /* Roots that outgrow their column start at the margin, and have the line to themselves. */
  buffer_puts(out, "\\henceroots{");
  latex_inline(latex, speller_roots(speller, sort, ",\\allowbreak "), out);
  buffer_printf(out, "\\;%s}{", sign);
  latex_inline(latex, comment, out);
  buffer_puts(out, "}%\n");
  if (*first)
    write_production(latex, "", "\\mid", first, "", out);
}

static const char *note_of(Speller *speller, const Production *production) {
  return arena_printf(&speller->arena, "%s%s",
                      production->sugar  ? "\\textsf{S}\\ "
                      : production->meta ? "\\textsf{M}\\ "
                                         : "",
                      speller_comment(speller, homs_find(&production->homs, "com"), production));
}

/* Productions from `*next` on that have the same note and fit on one line together. */
static const char *take_row(Latex *latex, const Listed *listed, size_t *next) {
  Speller *speller = &latex->speller;
  const char *note = note_of(speller, listed->items[*next].production);
  const char *row = listed->items[(*next)++].tex;
  for (; *next < listed->count; ++*next) {
    const Listing *listing = &listed->items[*next];
    const char *longer = arena_printf(&speller->arena, "%s\\;\\mid\\;%s", row, listing->tex);
    if (strcmp(note, note_of(speller, listing->production)) != 0 || !*row || !*listing->tex ||
        speller_width(speller, longer) > FILL * ROW_SHARE * latex->page.width)
      break;
    row = longer;
  }
  return row;
}

static void write_sort(Latex *latex, const Sort *sort, Buffer *out) {
  Speller *speller = &latex->speller;
  Listed listed = speller_productions(speller, sort);
  write_key("syntax", sort->name, out);
  buffer_puts(out, "{\\par\\medskip\n");
  size_t next = 0;
  bool joined =
      listed.count && *listed.items[0].tex && !*note_of(speller, listed.items[0].production);
  write_heading(latex, sort, joined ? take_row(latex, &listed, &next) : "", out);
  buffer_puts(out, next < listed.count ? "\\nobreak" : "");
  while (next < listed.count) {
    const char *note = note_of(speller, listed.items[next].production);
    write_production(latex, "", "\\mid", take_row(latex, &listed, &next), note, out);
  }
  buffer_puts(out, "}\n");
}

static void write_judgement(Latex *latex, const Judgement *judgement, Buffer *out) {
  Speller *speller = &latex->speller;
  for (size_t i = 0; i < judgement->rules.count; i++) {
    const Rule *rule = judgement->rules.items[i];
    write_key("rule", rule->name, out);
    buffer_puts(out, "{\\mbox{\\hencefit{");
    latex_box(latex, page_rule(&latex->page, rule), out);
    buffer_puts(out, "}}}\n");
    write_alias(rule->name, out);
  }
  const Production *form = judgement->form;
  write_key("defn", form->name, out);
  buffer_puts(out, "{\\hencejudgement{");
  latex_inline(latex, speller_production(speller, form), out);
  buffer_puts(out, "}{");
  latex_inline(latex, speller_comment(speller, homs_find(&form->homs, "com"), form), out);
  buffer_puts(out, "}\\hencerules{%\n");
  for (size_t i = 0; i < judgement->rules.count; i++) {
    buffer_puts(out, i ? "\\henceand" : "");
    write_use("rule", judgement->rules.items[i]->name, out);
  }
  buffer_puts(out, "}}\n");
}

static void write_macros(Latex *latex, Buffer *out) {
  static const char *const kinds[][2] = {
      {"rule", "rule"}, {"defn", "judgement"}, {"syntax", "nonterminal"}};
  const System *system = latex->speller.system;
  for (size_t i = 0; i < COUNT_OF(kinds); i++)
    buffer_printf(out,
                  "\\def\\hence%s#1{\\ifcsname hence@%s@\\detokenize{#1}\\endcsname"
                  "\\csname hence@%s@\\detokenize{#1}\\expandafter\\endcsname\\else\n"
                  "  \\PackageError{hence}{There is no %s \\detokenize{#1}}{}\\fi}\n",
                  kinds[i][0], kinds[i][0], kinds[i][0], kinds[i][1]);
  Buffer grammar = {0}, rules = {0};
  for (size_t i = 1; i < system->signature->sorts.count; i++) {
    const Sort *sort = system->signature->sorts.items[i];
    if (sort_is_shown(system, sort)) {
      write_sort(latex, sort, out);
      write_use("syntax", sort->name, &grammar);
    }
  }
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    if (judgement_is_shown(judgement)) {
      write_judgement(latex, judgement, out);
      write_use("defn", judgement->form->name, &rules);
    }
  }
  buffer_printf(out,
                "\\def\\hencegrammar{%%\n%s}\n\\def\\hencedefns{%%\n%s\\hencenote{%s}}\n"
                "\\def\\henceall{\\hencegrammar\\hencedefns}\n",
                buffer_text(&grammar), buffer_text(&rules), page_legend(&latex->page));
  buffer_free(&grammar);
  buffer_free(&rules);
}

void latex_system(const System *system, const RenderOptions *options, Buffer *out) {
  Latex latex;
  latex_open(&latex, system, options);
  Buffer macros = {0};
  write_macros(&latex, &macros);
  latex_document(&latex, buffer_text(&macros),
                 "\\section*{Syntax}\n\\hencegrammar\n\\section*{Rules}\n\\hencedefns\n", out);
  buffer_free(&macros);
  latex_close(&latex);
}
