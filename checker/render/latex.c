#include "checker/render/latex.h"

#include "checker/render/tex/escape.h"
#include "checker/render/text.h"

#include <string.h>

/* The text of LaTeX's own `article` at 10pt, and of a letter page with margins of an inch. Trees
 * are kept shorter than the page, so that pages fill evenly. */
enum { ARTICLE_WIDTH = 345, LETTER_WIDTH = 469, INCH = 72, FEW_NAMES = 24, TREE_HEIGHT = 340 };

static const struct {
  const char *package;
  PageStyle page;
} styles[] = {
    [STYLE_MATHPARTIR] = {"mathpartir", {20, 2.4, true, 12}},
    [STYLE_BUSSPROOFS] = {"bussproofs", {22.5, 4, false, 5}},
    [STYLE_EBPROOF] = {"ebproof", {15, 0.5, false, 12}},
};

void latex_open(Latex *latex, const System *system, const RenderOptions *options) {
  latex->options = *options;
  speller_open(&latex->speller, system);
  size_t width = options->width        ? options->width
                 : options->standalone ? LETTER_WIDTH
                                       : ARTICLE_WIDTH;
  /* Widths are estimates, so a little is kept in hand. */
  latex->page = (Page){.speller = &latex->speller,
                       .style = styles[options->style].page,
                       .width = 0.98 * (double)width,
                       .height = TREE_HEIGHT};
}

void latex_close(Latex *latex) {
  speller_close(&latex->speller);
}

static void write_lines(const Box *box, Buffer *out) {
  const Derivation *leaf = box->derivation;
  const char *mark = !leaf                              ? NULL
                     : leaf->kind == DERIVATION_FAILED  ? "failed"
                     : leaf->kind == DERIVATION_ASSUMED ? "assumed"
                     : leaf->solved                     ? "solved"
                                                        : NULL;
  if (mark)
    buffer_printf(out, "\\hence%s{", mark);
  buffer_puts(out, box->lines.count > 1 ? "\\hencelines{" : "");
  for (size_t i = 0; i < box->lines.count; i++) {
    buffer_puts(out, i ? "\\cr\n  " : "");
    tex_unmarked(box->lines.items[i], out);
  }
  buffer_repeat(out, "}", (box->lines.count > 1) + (mark != NULL));
}

static void write_math(Latex *latex, const Box *box, bool last, size_t level, Buffer *out);

static void new_line(size_t level, Buffer *out) {
  buffer_putc(out, '\n');
  buffer_repeat(out, "  ", level);
}

/* The label of the last premise hangs over, so that labels do not lengthen the bars below. */
static void write_inferrule(Latex *latex, const Box *box, bool last, size_t level, Buffer *out) {
  buffer_printf(out, "\\inferrule*[%s={%s}]{", last ? "Right" : "right", box->label);
  for (size_t i = 0; i < box->parts.count; i++) {
    buffer_puts(out, i ? " \\\\" : "");
    new_line(level + 1, out);
    buffer_puts(out, "{");
    write_math(latex, box->parts.items[i], i + 1 == box->parts.count, level + 1, out);
    buffer_puts(out, "}");
  }
  buffer_puts(out, box->parts.count ? "}" : " }");
  new_line(level + 1, out);
  buffer_puts(out, "{{");
  write_lines(box, out);
  buffer_puts(out, "}}");
  double beyond = box->width - box->bar_right - PAGE_LABEL_GAP - box->label_width;
  if (!last && beyond >= 1)
    buffer_printf(out, "\\hspace{%.0fpt}", beyond);
}

/* An axiom has a blank line for its premises already. */
static bool needs_skip(const Box *row) {
  for (size_t i = 0; i < row->parts.count; i++)
    if (row->parts.items[i]->kind == BOX_RULE && row->parts.items[i]->parts.count)
      return true;
  return false;
}

/* Any box, for math mode. In the other styles, the only rules here are those in a stack. */
static void write_math(Latex *latex, const Box *box, bool last, size_t level, Buffer *out) {
  switch (box->kind) {
  case BOX_FORMULA:
    write_lines(box, out);
    break;
  case BOX_REFERENCE:
    buffer_printf(out, "\\hencederivation{%zu}", box->parts.items[0]->number);
    break;
  case BOX_STACK:
  case BOX_ROW:
    buffer_puts(out, box->kind == BOX_STACK ? "\\hencestack{" : "");
    for (size_t i = 0; i < box->parts.count; i++) {
      if (i && box->kind == BOX_ROW)
        buffer_printf(out, "\\hspace{%.1fem}", latex->page.style.gap / 10);
      else if (i)
        buffer_puts(out, needs_skip(box->parts.items[i]) ? "\\cr\\noalign{\\medskip\\smallskip}"
                                                         : "\\cr");
      if (i)
        new_line(level + 1, out);
      write_math(latex, box->parts.items[i], false, level + 1, out);
    }
    buffer_puts(out, box->kind == BOX_STACK ? "}" : "");
    break;
  case BOX_RULE:
    if (latex->options.style == STYLE_MATHPARTIR) {
      write_inferrule(latex, box, last, level, out);
      break;
    }
    buffer_printf(out, "\\hencestep{%s}{", box->label);
    if (box->parts.count)
      write_math(latex, box->parts.items[0], false, level + 1, out);
    buffer_puts(out, "}{");
    write_lines(box, out);
    buffer_putc(out, '}');
    break;
  }
}

/* bussproofs and ebproof both take premises first. */
static void write_postfix(Latex *latex, const Box *box, size_t level, Buffer *out) {
  static const char *const arities[] = {"Unary",   "Unary",      "Binary",
                                        "Trinary", "Quaternary", "Quinary"};
  bool buss = latex->options.style == STYLE_BUSSPROOFS;
  for (size_t i = 0; box->kind == BOX_RULE && i < box->parts.count; i++)
    write_postfix(latex, box->parts.items[i], level + 1, out);
  buffer_repeat(out, "  ", level);
  if (box->kind != BOX_RULE) {
    buffer_puts(out, buss ? "\\AxiomC{$" : "\\hypo{{");
    write_math(latex, box, false, level, out);
  } else if (buss) {
    buffer_printf(out, "%s\\RightLabel{%s}\\%sInfC{$\\mathstrut ",
                  box->parts.count ? "" : "\\AxiomC{}", box->label, arities[box->parts.count]);
    write_lines(box, out);
  } else {
    buffer_printf(out, "\\infer{%zu}[%s]{{", box->parts.count, box->label);
    write_lines(box, out);
  }
  buffer_puts(out, buss ? "$}%\n" : "}}%\n");
}

void latex_box(Latex *latex, const Box *box, Buffer *out) {
  if (latex->options.style == STYLE_MATHPARTIR || box->kind != BOX_RULE) {
    /* mathpartir must not break the rows again. */
    buffer_puts(out, box->kind == BOX_RULE ? "$\\hsize=9999pt\\linewidth=\\hsize\n" : "$");
    write_math(latex, box, false, 0, out);
    buffer_putc(out, '$');
    return;
  }
  bool buss = latex->options.style == STYLE_BUSSPROOFS;
  buffer_puts(out, buss ? "%\n" : "\\begin{prooftree}\n");
  write_postfix(latex, box, 0, out);
  buffer_puts(out, buss ? "\\DisplayProof" : "\\end{prooftree}");
}

void latex_inline(Latex *latex, const char *tex, Buffer *out) {
  speller_width(&latex->speller, tex); /* finds the commands that nothing defines */
  tex_unmarked(tex, out);
}

/* Each line is a paragraph of its own, so that a page may end between them. */
static void write_paragraph(Latex *latex, const char *lead, const char *tex, Buffer *out) {
  double room = latex->page.width - speller_width(&latex->speller, lead);
  TexLines lines = speller_lines(&latex->speller, tex, room);
  for (size_t i = 0; i < lines.count; i++) {
    buffer_printf(out, i ? "\\henceline{\\hphantom{%s}" : "\\henceline{%s", lead);
    tex_unmarked(lines.items[i], out);
    buffer_puts(out, "}\n");
  }
}

static void write_where(Latex *latex, Term constraints, Buffer *out) {
  TexLines lines = speller_where(&latex->speller, constraints);
  for (size_t i = 0; i < lines.count; i++)
    write_paragraph(latex, i ? "\\hphantom{\\text{where}}\\quad " : "\\text{where}\\quad ",
                    lines.items[i], out);
}

static void write_trees(Latex *latex, const RenderAnswer *answer, Buffer *out) {
  Page *page = &latex->page;
  page->repaired = page->reconstructed = page->solved = false;
  page_fit(page, &latex->options, answer->derivation);
  /* A long list of names would keep the root far from its premises. */
  size_t where = latex->speller.naming.list.count > FEW_NAMES ? page->trees.count - 1 : 0;
  for (size_t i = 0; i < page->trees.count; i++) {
    buffer_puts(out, "\\hencedisplay{");
    if (i)
      buffer_printf(out, "\\hencepart{\\hencederivation{%zu}}{%.1fem}{", i,
                    page_name_height(page->trees.items[i]) / 10);
    latex_box(latex, page->trees.items[i], out);
    buffer_puts(out, i ? "}}\n" : "}\n");
    if (i == where)
      write_where(latex, answer->constraints, out);
  }
  if (*page_legend(page))
    buffer_printf(out, "\\hencenote{%s}\n", page_legend(page));
}

void latex_answer(Latex *latex, const RenderAnswer *answer, Buffer *out) {
  Speller *speller = &latex->speller;
  speller_begin(speller, answer);
  if (answer->derivation) {
    write_trees(latex, answer, out);
    return;
  }
  TexLines lines = speller_bindings(speller, answer);
  for (size_t i = 0; i < lines.count; i++)
    write_paragraph(latex, "", lines.items[i], out);
  write_where(latex, answer->constraints, out);
}

void latex_states(Latex *latex, const Run *run, Buffer *out) {
  Speller *speller = &latex->speller;
  speller_begin(speller, NULL);
  latex->page.repaired = latex->page.reconstructed = latex->page.solved = false;
  speller->naming.width = latex->page.width * 1.5;
  speller->naming.most = 1e9;
  for (size_t i = 0; i < run->count; i++) {
    if (run->states[i].step)
      buffer_printf(out, "\\henceby{\\longrightarrow}{%s}\n",
                    page_step_rules(&latex->page, &run->states[i].rules));
    write_paragraph(latex, "\\qquad ",
                    speller_state(speller, run->states[i].bindings, run->states[i].count), out);
  }
  write_where(latex, 0, out);
  const char *legend = page_legend(&latex->page);
  if (!run->count || run->ending->answer.derivation)
    latex_answer(latex, &run->ending->answer, out);
  buffer_puts(out, "\\hencenote{");
  tex_text(run->ending->outcome ? run->ending->outcome : "", out);
  buffer_printf(out, "\\qquad %s}\n", legend);
}

void latex_packages(Latex *latex, const char *body, Buffer *out) {
  static const char *const stmaryrd[] = {"\\llbracket", "\\rrbracket", "parenthesis",
                                         "\\mapsfrom",  "\\Mapsto",    "bag",
                                         "\\fatsemi",   "\\lightning", "\\bindnasrepma"};
  const Macros *macros = &latex->speller.macros;
  bool rare = latex->speller.typesetter.unknown.count > 0;
  for (size_t i = 0; i < COUNT_OF(stmaryrd); i++)
    rare |= strstr(body, stmaryrd[i]) || strstr(buffer_text(&macros->definitions), stmaryrd[i]);
  buffer_printf(out, "\\usepackage{amsmath,amssymb,graphicx,xcolor,%s%s}\n%s",
                rare ? "stmaryrd," : "", styles[latex->options.style].package,
                buffer_text(&macros->packages));
}

void latex_definitions(Latex *latex, const char *body, Buffer *out) {
  const Speller *speller = &latex->speller;
  macros_write_stock(&speller->macros, body, out);
  if (speller->macros.definitions.length)
    buffer_printf(out,
                  "\\let\\hencenewcommand\\newcommand \\let\\newcommand\\providecommand\n"
                  "%s\\let\\newcommand\\hencenewcommand\n",
                  buffer_text(&speller->macros.definitions));
  /* A hom may use a macro of its author's paper. Where that is missing, its name stands in. */
  for (size_t i = 0; i < speller->typesetter.unknown.count; i++) {
    const char *name = name_text(speller->typesetter.unknown.items[i]);
    buffer_printf(out, "\\ifdefined\\%s\\else\\def\\%s{\\ensuremath{\\mathsf{%s}}}\\fi\n", name,
                  name, name);
  }
}

static void write_needs(Latex *latex, const char *body, Buffer *out) {
  Buffer packages = {0};
  latex_packages(latex, body, &packages);
  buffer_puts(out, "% Made by hence. The document's preamble needs:\n");
  tex_comment(buffer_text(&packages), out);
  buffer_free(&packages);
}

void latex_chapter(Latex *latex, const char *body, Buffer *out) {
  write_needs(latex, body, out);
  latex_definitions(latex, body, out);
  buffer_puts(out, body);
}

static void write_standalone(Latex *latex, const char *definitions, const char *body, Buffer *out) {
  size_t width = latex->options.width ? latex->options.width : LETTER_WIDTH;
  const char *all = arena_printf(&latex->speller.arena, "%s%s", definitions, body);
  buffer_puts(out, "\\documentclass{article}\n\\usepackage[");
  if (width > LETTER_WIDTH + INCH)
    buffer_printf(out, "paperwidth=%zupt,paperheight=11in", width + 2 * INCH);
  else
    buffer_puts(out, "letterpaper");
  buffer_printf(out, ",vmargin=1in,textwidth=%zupt,hcentering]{geometry}\n", width);
  latex_packages(latex, all, out);
  latex_definitions(latex, all, out);
  buffer_printf(out, "%s\\begin{document}\n\\raggedbottom\n%s\\end{document}\n", definitions, body);
}

void latex_document(Latex *latex, const char *definitions, const char *body, Buffer *out) {
  if (latex->options.standalone)
    write_standalone(latex, definitions, body, out);
  else if (*definitions)
    latex_chapter(latex, definitions, out);
  else {
    write_needs(latex, body, out);
    buffer_puts(out, "\\begingroup\n");
    latex_definitions(latex, body, out);
    buffer_printf(out, "%s\\endgroup\n", body);
  }
}

void latex_result(const System *system, const RenderOptions *options, const RenderResult *result,
                  Buffer *out) {
  Latex latex;
  latex_open(&latex, system, options);
  Buffer body = {0};
  for (size_t i = 0; i < result->count; i++) {
    buffer_puts(&body, i ? "\\bigskip\\hrule\\bigskip\n" : "");
    latex_answer(&latex, &result->answers[i], &body);
  }
  if (!body.length || result->verdict != VERDICT_YES)
    buffer_printf(&body, "\\hencenote{%s}\n", result_outcome(result));
  latex_document(&latex, "", buffer_text(&body), out);
  buffer_free(&body);
  latex_close(&latex);
}

void latex_run(const System *system, const RenderOptions *options, const Run *run, Buffer *out) {
  Latex latex;
  latex_open(&latex, system, options);
  Buffer body = {0};
  latex_states(&latex, run, &body);
  latex_document(&latex, "", buffer_text(&body), out);
  buffer_free(&body);
  latex_close(&latex);
}
