/* Trees and traces as SVG, laid out as for LaTeX. Each formula is stretched to the width that the
 * layout gave it, since the viewer's fonts are not known. */
#include "checker/render/backend.h"
#include "checker/render/markup.h"
#include "checker/render/page.h"
#include "checker/render/tex/escape.h"

#include <math.h>

enum { DEFAULT_WIDTH = 640, MARGIN = 8, SKIP = 14, BASELINE = 9 };

typedef struct Picture {
  Speller speller;
  Page page;
  Buffer body;
  double width, y; /* of what has been drawn */
} Picture;

static void open_picture(Picture *picture, const System *system, const RenderOptions *options) {
  *picture = (Picture){.y = MARGIN};
  speller_open(&picture->speller, system);
  double width = options->width ? (double)options->width : DEFAULT_WIDTH;
  picture->page = (Page){.speller = &picture->speller,
                         .style = {16, 2, false, 12},
                         .width = fmax(width - 2 * MARGIN, 60),
                         .height = 400};
}

/* `y` is the baseline. Returns the width. */
static double draw_text(Picture *picture, const char *tex, double x, double y, double scale,
                        const char *colour) {
  double width = speller_width(&picture->speller, tex);
  const Typesetter *set = &picture->speller.typesetter;
  if (!set->glyphs.count)
    return width * scale;
  double lead = set->glyphs.items[0].space;
  buffer_printf(&picture->body, "<text transform='translate(%.1f %.1f)", x, y);
  if (scale != 1)
    buffer_printf(&picture->body, " scale(%.2f)", scale);
  buffer_printf(&picture->body, "' textLength='%.1f' lengthAdjust='spacingAndGlyphs'",
                fmax(width - lead / 2, 1));
  if (colour)
    buffer_printf(&picture->body, " fill='%s'", colour);
  buffer_putc(&picture->body, '>');
  markup_formula(&picture->speller, tex, true, false, &picture->body);
  buffer_puts(&picture->body, "</text>\n");
  picture->width = fmax(picture->width, x + width * scale);
  return width * scale;
}

static void draw_lines(Picture *picture, const Box *box, double x, double bottom) {
  const Derivation *leaf = box->derivation;
  double top = bottom - (double)box->lines.count * PAGE_LINE;
  if (leaf && leaf->kind == DERIVATION_FAILED) {
    buffer_printf(&picture->body,
                  "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='#fde8e8' "
                  "stroke='#b00' stroke-width='.5'/>\n",
                  x, top - 1, box->text_width + box->frame, bottom - top + 2);
    x += box->frame / 2;
  }
  for (size_t i = 0; i < box->lines.count; i++)
    draw_text(picture, box->lines.items[i], x, top + (double)i * PAGE_LINE + BASELINE, 1,
              leaf && leaf->kind == DERIVATION_ASSUMED ? "#777" : NULL);
  if (leaf && leaf->solved)
    draw_text(picture, "\\checkmark", x + box->text_width + 3, bottom - 6, 0.8, "#060");
}

static const char *tree_name(Picture *picture, const Box *tree) {
  return arena_printf(&picture->speller.arena, "\\hencederivation{%zu}", tree->number);
}

static void draw_box(Picture *picture, const Box *box, double x, double bottom) {
  if (box->kind == BOX_FORMULA) {
    draw_lines(picture, box, x, bottom);
    return;
  }
  if (box->kind == BOX_REFERENCE) {
    draw_text(picture, tree_name(picture, box->parts.items[0]), x, bottom - PAGE_LINE + BASELINE, 1,
              NULL);
    return;
  }
  if (box->kind == BOX_RULE) {
    draw_lines(picture, box, x + box->left, bottom);
    double bar = bottom - (double)box->lines.count * PAGE_LINE - PAGE_BAR / 2.0;
    buffer_printf(&picture->body, "<path d='M%.1f %.1fH%.1f'/>\n", x + box->bar_left, bar,
                  x + box->bar_right);
    draw_text(picture, box->label, x + box->bar_right + PAGE_LABEL_GAP, bar + 2.5, 0.8, "#345");
    bottom = bar - PAGE_BAR / 2.0;
  }
  for (size_t i = box->parts.count; i--;) {
    const Box *part = box->parts.items[i];
    draw_box(picture, part, x + part->x, bottom);
    if (box->kind == BOX_STACK)
      bottom -= part->height + part->skip;
  }
}

static void draw_paragraph(Picture *picture, double indent, const char *tex) {
  Box *box = page_formula(&picture->page, tex, picture->page.width - indent);
  picture->y += box->height + 2;
  draw_box(picture, box, MARGIN + indent, picture->y);
}

static void draw_note(Picture *picture, const char *text) {
  if (*text)
    draw_text(picture, arena_printf(&picture->speller.arena, "\\text{%s}", text), MARGIN,
              picture->y += SKIP, 0.8, "#345");
}

static void draw_answer(Picture *picture, const RenderOptions *options,
                        const RenderAnswer *answer) {
  Speller *speller = &picture->speller;
  Page *page = &picture->page;
  speller_begin(speller, answer);
  page->trees.count = 0;
  if (answer->derivation)
    page_fit(page, options, answer->derivation);
  for (size_t i = 0; i < page->trees.count; i++) {
    const Box *tree = page->trees.items[i];
    double x = MARGIN;
    picture->y += i ? SKIP : 0;
    if (i)
      x += 6 + draw_text(picture, arena_printf(&speller->arena, "%s={}", tree_name(picture, tree)),
                         x, picture->y + tree->height - page_name_height(tree) + 2.5, 1, NULL);
    draw_box(picture, tree, x, picture->y += tree->height);
  }
  TexLines lines = answer->derivation ? (TexLines){0} : speller_bindings(speller, answer);
  for (size_t i = 0; i < lines.count; i++)
    draw_paragraph(picture, 0, lines.items[i]);
  lines = speller_where(speller, answer->constraints);
  if (lines.count)
    draw_text(picture, "\\text{where}", MARGIN, (picture->y += SKIP / 2.0) + 2 + BASELINE, 1, NULL);
  for (size_t i = 0; i < lines.count; i++)
    draw_paragraph(picture, 35, lines.items[i]);
}

static void close_picture(Picture *picture, const char *title, Buffer *out) {
  draw_note(picture, page_legend(&picture->page));
  double width = ceil(picture->width) + MARGIN, height = ceil(picture->y) + MARGIN;
  buffer_printf(out,
                "<svg xmlns='http://www.w3.org/2000/svg' width='%.0fpt' height='%.0fpt' "
                "viewBox='0 0 %.0f %.0f' role='img'>\n<title>",
                width, height, width, height);
  markup_text(title ? title : picture->speller.system->name, out);
  buffer_printf(
      out,
      "</title>\n<style>%s path{stroke:#000;stroke-width:.5}</style>\n"
      "<rect width='100%%' height='100%%' fill='#fff'/>\n"
      "<g class='m' font-size='10' text-rendering='geometricPrecision'>\n%s</g>\n</svg>\n",
      markup_fonts, buffer_text(&picture->body));
  buffer_free(&picture->body);
  speller_close(&picture->speller);
}

void svg_result(const System *system, const RenderOptions *options, const RenderResult *result,
                Buffer *out) {
  Picture picture;
  open_picture(&picture, system, options);
  for (size_t i = 0; i < result->count; i++) {
    picture.y += i ? 2 * SKIP : 0;
    draw_answer(&picture, options, &result->answers[i]);
  }
  if (!picture.body.length || result->verdict != VERDICT_YES)
    draw_note(&picture, result_outcome(result));
  close_picture(&picture, result->title, out);
}

void svg_run(const System *system, const RenderOptions *options, const Run *run, Buffer *out) {
  Picture picture;
  open_picture(&picture, system, options);
  Speller *speller = &picture.speller;
  for (size_t i = 0; i < run->count; i++) {
    const TraceState *state = &run->states[i];
    const char *rules = page_step_rules(&picture.page, &state->rules);
    if (state->step) {
      draw_text(&picture, "\\longrightarrow", MARGIN, picture.y += PAGE_LINE, 1, NULL);
      double width = speller_width(speller, rules);
      draw_text(&picture, arena_printf(&speller->arena, "\\text{%s}", rules), MARGIN + 40,
                picture.y, fmin(0.8, (picture.page.width - 40) / (1.1 * width + 1)), "#345");
      picture.y += 2;
    }
    draw_paragraph(&picture, 20, speller_state(speller, state->bindings, state->count));
  }
  if (!run->count || run->ending->answer.derivation)
    draw_answer(&picture, options, &run->ending->answer);
  Buffer outcome = {0};
  tex_text(run->ending->outcome ? run->ending->outcome : "", &outcome);
  draw_note(&picture, buffer_text(&outcome));
  buffer_free(&outcome);
  close_picture(&picture, run->title, out);
}
