#include "checker/render/page.h"

#include "checker/render/tex/escape.h"

#include <math.h>

enum {
  PLAIN_NODES = 80, /* a larger tree is not tried without names */
  /* Judgements are elided to share this many characters, within these bounds for each. */
  ALL_CHARACTERS = 12000000,
  LEAST_CHARACTERS = 300,
  MOST_CHARACTERS = 30000,
  LONG_LIST = 8,
  ROW_GAP = 4,
  RULE_ROW_GAP = 13,  /* so that the row above is not taken for a rule's premises */
  EQUALS_WIDTH = 22,  /* of what follows the name in `D_n =` */
  MOST_IN_GROUP = 12, /* more premises than this are set apart in groups, if they do not fit */
  FRAME_WIDTH = 12    /* of a tick or a frame on a leaf */
};

typedef VEC(Box *) Boxes;

static Box *new_box(Page *page, BoxKind kind) {
  Box *box = ARENA_NEW(&page->speller->arena, Box);
  box->kind = kind;
  return box;
}

static void add_part(Page *page, Box *box, Box *part) {
  ARENA_PUSH(&page->speller->arena, box->parts, part);
  box->levels = part->levels > box->levels ? part->levels : box->levels;
}

static void set_text(Page *page, Box *box, const char *tex, double width) {
  const Derivation *shown = box->derivation;
  box->frame = shown && (shown->solved || shown->kind == DERIVATION_FAILED) ? FRAME_WIDTH : 0;
  box->tex = tex;
  box->lines = speller_lines(page->speller, tex, width - box->frame);
  box->text_width = 0;
  for (size_t i = 0; i < box->lines.count; i++)
    box->text_width = fmax(box->text_width, speller_width(page->speller, box->lines.items[i]));
  page->crowded |= box->lines.count > 1;
}

static Box *leaf_box(Page *page, const Derivation *derivation, const char *tex, double width) {

  Box *box = new_box(page, BOX_FORMULA);
  box->derivation = derivation;
  set_text(page, box, tex, width);
  box->right = box->width = box->text_width + box->frame;
  box->height = (double)box->lines.count * PAGE_LINE;
  return box;
}

Box *page_formula(Page *page, const char *tex, double width) {
  return leaf_box(page, NULL, tex, width);
}

static Box *set_apart(Page *page, Box *tree) {
  Box *box = new_box(page, BOX_REFERENCE);
  ARENA_PUSH(&page->speller->arena, box->parts, tree->original ? tree->original : tree);
  box->right = box->width = page->name_width;
  box->height = PAGE_LINE;
  page->crowded = true;
  return box;
}

static void measure_row(const Page *page, Box *row) {
  row->width = row->height = 0;
  for (size_t i = 0; i < row->parts.count; i++) {
    Box *part = row->parts.items[i];
    part->x = row->width + (i ? page->style.gap : 0);
    row->width = part->x + part->width;
    row->height = fmax(row->height, part->height);
  }
}

/* Rows as even as they can be: the narrowest that need no more of them than `width` does. */
static double even_width(const Page *page, Box *const *items, size_t count, double width) {
  size_t least = 0;
  double best = width;
  for (int percent = 100; percent > 40; percent -= 5) {
    double tried = width * percent / 100, used = INFINITY;
    size_t rows = 0;
    for (size_t i = 0; i < count; i++) {
      used += page->style.gap + items[i]->width;
      rows += used > tried;
      used = used > tried ? items[i]->width : used;
    }
    if (least && rows > least)
      break;
    least = rows;
    best = tried;
  }
  return best;
}

static Box *stack_box(Page *page, Box *const *items, size_t count, double width) {
  Box *stack = new_box(page, BOX_STACK), *row = NULL;
  width = even_width(page, items, count, width);
  for (size_t i = 0; i < count; i++) {
    if (!row || row->width + page->style.gap + items[i]->width > width) {
      row = new_box(page, BOX_ROW);
      add_part(page, stack, row);
    }
    add_part(page, row, items[i]);
    measure_row(page, row);
    stack->levels = row->levels > stack->levels ? row->levels : stack->levels;
    stack->width = fmax(stack->width, row->width);
  }
  for (size_t i = 0; i < stack->parts.count; i++) {
    row = stack->parts.items[i];
    row->x = (stack->width - row->width) / 2;
    row->skip = !i ? 0 : row->levels ? RULE_ROW_GAP : ROW_GAP;
    stack->height += row->height + row->skip;
  }
  stack->right = stack->width;
  return stack;
}

static void measure_rule(const Page *page, Box *box) {
  measure_row(page, box);
  size_t count = box->parts.count;
  double from = count && !page->style.wide_bars ? box->parts.items[0]->left : 0;
  double to = count ? box->parts.items[count - 1]->x + box->parts.items[count - 1]->right : 0;
  double bar = fmax(box->text_width + box->frame, to - from) + 2 * page->style.padding;
  double overhang = (bar - (to - from)) / 2, indent = fmax(0, overhang - from);
  for (size_t i = 0; i < count; i++)
    box->parts.items[i]->x += indent;
  box->bar_left = indent + from - overhang;
  box->bar_right = box->bar_left + bar;
  double inset = page->style.wide_bars ? 0 : (bar - box->text_width - box->frame) / 2;
  box->left = box->bar_left + inset;
  box->right = box->bar_right - inset;
  box->width = fmax(indent + box->width, box->bar_right + PAGE_LABEL_GAP + box->label_width);
  box->height = fmax(box->height, 4) + PAGE_BAR + (double)box->lines.count * PAGE_LINE;
  box->levels++;
}

/* Only what has no rule above a rule is stacked; more would be hard to read. */
static bool is_stackable(const Box *box) {
  return box->levels == 0 || (box->levels == 1 && box->parts.count <= 1);
}

/* Puts the premises over the bar: side by side, or with each run of small ones in rows. */
static void arrange(Page *page, Box *box, const Boxes *premises, double row_width) {
  box->parts.count = box->levels = 0;
  for (size_t i = 0, end; i < premises->count; i = end) {
    for (end = i + 1; row_width && end < premises->count && is_stackable(premises->items[i]) &&
                      is_stackable(premises->items[end]);)
      end++;
    add_part(page, box,
             end - i > 1 ? stack_box(page, premises->items + i, end - i, row_width)
                         : premises->items[i]);
  }
  measure_rule(page, box);
}

/* A rule under another premise looks like a tree of its own, unless it is plainly one of a list. */
static bool is_confusing(const Box *box) {
  for (size_t i = 0; i < box->parts.count; i++) {
    const Box *stack = box->parts.items[i];
    size_t items = 0, lowered = 0;
    for (size_t row = 0; stack->kind == BOX_STACK && row < stack->parts.count; row++) {
      items += stack->parts.items[row]->parts.count;
      lowered += row && stack->parts.items[row]->levels;
    }
    if (lowered && items < LONG_LIST)
      return true;
  }
  return false;
}

static bool fits(const Page *page, const Box *box, double width) {
  return box->width <= width && box->height <= page->height && box->levels <= PAGE_MOST_LEVELS &&
         box->parts.count <= page->style.most_premises && !is_confusing(box);
}

static bool try_arrangements(Page *page, Box *box, const Boxes *premises, double width) {
  arrange(page, box, premises, 0);
  double room = width - box->label_width - PAGE_LABEL_GAP - 2 * page->style.padding;
  for (int quarters = 4; quarters && !fits(page, box, width); quarters--)
    arrange(page, box, premises, room * quarters / 4);
  return fits(page, box, width);
}

/* The premise whose removal helps most: a tree before a single rule, and a large one first. */
static Box **worst_premise(const Boxes *premises, bool too_tall) {
  Box **worst = NULL;
  double most = 0;
  for (size_t i = 0; i < premises->count; i++) {
    const Box *premise = premises->items[i];
    double size = (too_tall ? premise->height : premise->width) * (is_stackable(premise) ? 1 : 4);
    if (premise->levels && size > most) {
      worst = &premises->items[i];
      most = size;
    }
  }
  return worst;
}

/* Replaces a long list of premises by a shorter one, of names for stacks of them. */
static void group_premises(Page *page, Boxes *premises, double width) {
  size_t groups = 0;
  for (size_t i = 0, end; i < premises->count; i = end) {
    double height = 0;
    for (end = i; end < premises->count && (end < i + 2 || height < page->height * 0.7); end++) {
      if (!is_stackable(premises->items[end]))
        premises->items[end] = set_apart(page, premises->items[end]);
      const Box *item = premises->items[end];
      height += (item->height + (item->levels ? RULE_ROW_GAP : ROW_GAP)) /
                fmax(1, floor(width / (item->width + page->style.gap)));
    }
    premises->items[groups++] =
        set_apart(page, stack_box(page, premises->items + i, end - i, width));
  }
  premises->count = groups;
}

static const char *rule_label(Page *page, const Rule *rule) {
  page->repaired |= rule->repaired && !rule->reconstructed;
  page->reconstructed |= rule->reconstructed;
  return speller_rule_name(page->speller, rule);
}

/* `step` is NULL for a rule as it is written, and `rule` for a wrong step that names none. */
static Box *rule_box(Page *page, const Rule *rule, const Derivation *step, const char *conclusion,
                     Boxes *premises, double width) {
  Box *box = new_box(page, BOX_RULE);
  box->derivation = step;
  box->label = rule ? rule_label(page, rule) : "";
  box->label_width = 0.85 * speller_width(page->speller, box->label);
  double room =
      fmax(width - box->label_width - PAGE_LABEL_GAP - 2 * page->style.padding, width / 3);
  set_text(page, box, conclusion, room);
  for (size_t i = 0; i < premises->count; i++) {
    const Box *premise = premises->items[i];
    if (premise->kind == BOX_FORMULA && premise->width > room)
      premises->items[i] = leaf_box(page, premise->derivation, premise->tex, room);
  }
  while (!try_arrangements(page, box, premises, width)) {
    Box **worst = worst_premise(premises, box->width <= width);
    if (premises->count > MOST_IN_GROUP && (!worst || premises->count > 4 * MOST_IN_GROUP))
      group_premises(page, premises, page->width - page->name_width - EQUALS_WIDTH);
    else if (worst)
      *worst = set_apart(page, *worst);
    else
      break; /* TeX scales what is left */
  }
  return box;
}

Box *page_rule(Page *page, const Rule *rule) {
  Speller *speller = page->speller;
  Boxes premises = {0};
  const char *conclusion = NULL;
  for (size_t i = 0; i <= rule->premises.count; i++) {
    const Phrase *phrase = i < rule->premises.count ? &rule->premises.items[i] : &rule->conclusion;
    Buffer plain = {0};
    if (!phrase->term)
      tex_plain(span_text(&speller->arena, phrase->span), &plain);
    conclusion = phrase->term ? speller_phrase(speller, phrase->term, &rule->symbols)
                              : arena_strdup(&speller->arena, buffer_text(&plain));
    buffer_free(&plain);
    if (i < rule->premises.count)
      VEC_PUSH(premises, leaf_box(page, NULL, conclusion, page->width));
  }
  Page endless = *page; /* so that no premise is set apart */
  endless.height = INFINITY;
  Box *box = rule_box(&endless, rule, NULL, conclusion, &premises, page->width);
  endless.height = page->height;
  *page = endless;
  VEC_FREE(premises);
  return box;
}

/* Boxes are placed where they are used, so each use of a shared one needs its own copy. Once room
 * is short, a large one is drawn once instead. */
static Box *use_box(Page *page, const View *view, Box *const *boxes, size_t node) {
  if (view->nodes.items[node].uses < 2)
    return boxes[node];
  if (page->speller->naming.width && view_is_shared(view, node))
    return set_apart(page, boxes[node]);
  Box *copy = new_box(page, boxes[node]->kind);
  *copy = *boxes[node];
  copy->original = boxes[node];
  return copy;
}

static Box *lay_out(Page *page, const View *view, const Term *surfaces, double inner_width) {
  size_t count = view->nodes.count;
  const char **texs = memory_alloc(count, sizeof *texs);
  Box **boxes = memory_alloc(count, sizeof *boxes);
  for (size_t i = count; i--;)
    texs[i] = speller_spell(page->speller, surfaces[i]);
  Boxes premises = {0};
  for (size_t i = 0; i < count; i++) {
    const ViewNode *node = &view->nodes.items[i];
    double width = i + 1 == count ? page->width : inner_width;
    page->solved |= node->derivation->solved;
    premises.count = 0;
    for (size_t j = 0; j < node->count; j++)
      VEC_PUSH(premises, use_box(page, view, boxes, view_premise(view, i, j)));
    if (node->cut)
      VEC_PUSH(premises, leaf_box(page, NULL, "\\vdots ", width));
    boxes[i] = view_has_bar(node) ? rule_box(page, node->derivation->rule, node->derivation,
                                             texs[i], &premises, width)
                                  : leaf_box(page, node->derivation, texs[i], width);
  }
  Box *root = boxes[count - 1];
  VEC_FREE(premises);
  memory_free(boxes);
  memory_free(texs);
  return root;
}

static void number_references(Page *page, const Box *box) {
  for (size_t i = 0; i < box->parts.count; i++) {
    Box *part = box->parts.items[i];
    if (box->kind != BOX_REFERENCE)
      number_references(page, part);
    else if (!part->number) {
      part->number = page->trees.count;
      ARENA_PUSH(&page->speller->arena, page->trees, part);
    }
  }
}

void page_fit(Page *page, const RenderOptions *options, const Derivation *derivation) {
  Speller *speller = page->speller;
  View view = view_build(speller->system->signature, options, derivation);
  view_merge(&view, speller->system->signature);
  size_t count = view.nodes.count;
  size_t limit =
      (size_t)fmin(fmax(ALL_CHARACTERS / (double)count, LEAST_CHARACTERS), MOST_CHARACTERS);
  page->name_width =
      speller_width(speller, arena_printf(&speller->arena, "\\hencederivation{%zu}", count));
  Term *surfaces = memory_alloc(count, sizeof *surfaces);
  for (size_t i = count; i--;)
    surfaces[i] = speller_surface(speller, view.nodes.items[i].derivation->conclusion, 0, limit);
  page->crowded = false;
  Box *root = count <= PLAIN_NODES ? lay_out(page, &view, surfaces, page->width) : NULL;
  if (!root || page->crowded) {
    speller->naming.width = page->width;
    speller->naming.most = 3 * page->width;
    for (size_t i = 0; i < count; i++)
      speller_count(speller, surfaces[i]);
    root = lay_out(page, &view, surfaces, page->width - page->name_width - EQUALS_WIDTH);
  }
  page->trees.count = 0;
  ARENA_PUSH(&speller->arena, page->trees, root);
  for (size_t i = 0; i < page->trees.count; i++)
    number_references(page, page->trees.items[i]);
  memory_free(surfaces);
  view_free(&view);
}

const char *page_step_rules(Page *page, const StepRules *rules) {
  const char *text = "";
  for (size_t i = 0; i < rules->count; i++)
    text = arena_printf(&page->speller->arena, "%s%s%s", text, i ? ", " : "",
                        rules->items[i] ? rule_label(page, rules->items[i]) : "\\ldots");
  return text;
}

const char *page_legend(const Page *page) {
  return arena_printf(&page->speller->arena, "%s%s%s",
                      page->repaired ? "$\\dagger$ repaired rule\\qquad " : "",
                      page->reconstructed ? "$\\ddagger$ reconstructed rule\\qquad " : "",
                      page->solved ? "$\\checkmark$ discharged by the solver" : "");
}
