/* Fitting a tree to a page, for LaTeX and SVG. Lengths are TeX points at a 10pt font. What does not
 * fit has its repeated terms named, its judgements broken, its premises stacked, and its large
 * subtrees set apart under names. */
#ifndef HENCE_RENDER_PAGE_H
#define HENCE_RENDER_PAGE_H

#include "checker/render/tex/speller.h"

typedef enum BoxKind {
  BOX_FORMULA,   /* `lines` */
  BOX_REFERENCE, /* the name of `parts.items[0]`, which is set apart */
  BOX_RULE,      /* `parts` side by side, over a bar with `label`, over `lines` */
  BOX_STACK,     /* `parts`, which are rows, one above the other */
  BOX_ROW        /* `parts` side by side */
} BoxKind;

enum { PAGE_LINE = 12, PAGE_BAR = 5, PAGE_LABEL_GAP = 4, PAGE_MOST_LEVELS = 16 };

/* Boxes nest no deeper than PAGE_MOST_LEVELS rules, not counting what is set apart. */
typedef struct Box {
  BoxKind kind;
  const Derivation *derivation; /* may be NULL */
  const char *tex, *label;
  TexLines lines;
  VEC(struct Box *) parts;
  struct Box *original; /* if this is a copy, for one use of a shared subtree */
  size_t levels;
  size_t number; /* of a box that is set apart, from 1 */
  double width, height;
  double x;           /* from the left edge of the box that has it */
  double left, right; /* what the bar below it must span */
  double bar_left, bar_right;
  double text_width, label_width;
  double frame; /* what a tick or a frame adds to the width of the text */
  double skip;  /* above a row of a stack */
} Box;

/* The spacing of a way of drawing trees. */
typedef struct PageStyle {
  double gap;     /* between premises */
  double padding; /* of a bar, on each side */
  bool wide_bars; /* a bar spans the bars above it, and not just their conclusions */
  size_t most_premises;
} PageStyle;

typedef struct Page {
  Speller *speller; /* its arena has the boxes */
  PageStyle style;
  double width, height;
  double name_width;                    /* of the widest name that a subtree may get */
  VEC(Box *) trees;                     /* the root, then those set apart, by number */
  bool repaired, reconstructed, solved; /* which marks were used */
  bool crowded;                         /* something was broken or set apart */
} Page;

/* Fills in the trees, and the speller's abbreviations. */
void page_fit(Page *page, const RenderOptions *options, const Derivation *derivation);
/* How far above its foot a tree that is set apart has its name: at its lowest bar. */
static inline double page_name_height(const Box *tree) {
  return tree->kind == BOX_RULE ? (double)tree->lines.count * PAGE_LINE + PAGE_BAR / 2.0
                                : tree->height / 2;
}
/* A rule as it is written. */
Box *page_rule(Page *page, const Rule *rule);
/* A formula broken into lines. */
Box *page_formula(Page *page, const char *tex, double width);
/* Their names, separated by commas, as TeX for text mode. */
const char *page_step_rules(Page *page, const StepRules *rules);
/* What the marks that were used mean, as TeX for text mode; empty if none were. */
const char *page_legend(const Page *page);

#endif
