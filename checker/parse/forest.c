#include "checker/parse/forest.h"

#include "checker/parse/naming.h"
#include "checker/parse/precedence.h"
#include "checker/parse/same.h"
#include "checker/parse/suffix.h"

#include <string.h>

/* How far down the edge of an operand a contest is looked for, which keeps long chains linear. */
enum { DEEPEST_CONTEST = 24 };

static Cost lost(unsigned contest, unsigned loser) {
  return !(contest & loser) ? 0 : contest & CONTEST_DECLARED ? COST_DECLARED : COST_CONVENTION;
}

static Cost contest_cost(const Grammar *grammar, const Reading *reading) {
  const Rewrite *rewrite = reading->rewrite;
  Cost cost = 0;
  const Stretch *edge = precedence_operator(rewrite) >= 0 ? reading->children[0] : NULL;
  for (int depth = 0; edge && edge->is.shape && depth < DEEPEST_CONTEST; depth++, edge = edge->last)
    cost += lost(precedence_contest(grammar, edge->is.shape, rewrite), CONTEST_LEFT_INSIDE);
  for (size_t i = 0; i < rewrite->length; i++) {
    const Rewrite *guard =
        precedence_guards(rewrite, i) ? rewrite : precedence_first_item(grammar, rewrite);
    edge = guard ? reading->children[i] : NULL;
    for (int depth = 0; edge && edge->is.shape && depth < DEEPEST_CONTEST;
         depth++, edge = edge->first)
      cost += lost(precedence_contest(grammar, guard, edge->is.shape), CONTEST_RIGHT_INSIDE);
  }
  return cost;
}

static bool is_upper(char c) {
  return c >= 'A' && c <= 'Z';
}

/* Which metavar a name belongs to, where the grammar allows several. */
static Cost name_cost(const Lexicon *lexicon, const Rewrite *rewrite, const char *text,
                      size_t length) {
  if (rewrite->syms[0] != TOKEN_WORD && rewrite->syms[0] != TOKEN_NUMERAL)
    return 0;
  const Pattern *pattern = patterns_find(&lexicon->lex_homs, rewrite->sort);
  bool matches = pattern && pattern_match(pattern, text, length) == length;
  Cost cost = 0;
  if (!matches && (rewrite->syms[0] == TOKEN_NUMERAL || (pattern && !(*text & 0x80))))
    cost = COST_LEXICAL;
  const Sort *sort = signature_sort(lexicon->signature, rewrite->sort);
  if (!matches && sort_is_literal(sort) && rewrite->syms[0] == TOKEN_WORD)
    return COST_LEXICAL + 2 * COST_LOOK;
  Cost look = 2 * COST_LOOK;
  for (size_t i = 0; i < sort->roots.count; i++) {
    const char *root = sort->roots.items[i].text;
    size_t size = strlen(root);
    if (size <= length && length - size <= SUFFIX_LONGEST && memcmp(root, text, size) == 0 &&
        suffix_ends(lexicon, text + size, length - size) >> (length - size) & 1)
      return cost;
    if ((i || sort->roots.count == 1) && is_upper(*root) == is_upper(*text))
      look = COST_LOOK;
  }
  return cost + look;
}

/* A terminal `0` beats the number, as a keyword does a name. But nothing says whether `t.2` has the
 * terminal of a pair's projection or the index of a tuple's. */
static Cost number_cost(const Chooser *chooser, const Rewrite *rewrite, const Stretch *stretch) {
  const Lexicon *lexicon = chooser->lexer->lexicon;
  const char *terminal = lexicon_text(lexicon, lex_terminal(chooser->lexer, stretch->is.start));
  bool taken = terminal && strlen(terminal) == stretch->is.end - stretch->is.start;
  if (signature_sort(lexicon->signature, rewrite->sort)->kind == SORT_INDEX)
    return taken ? 0 : COST_LOOK;
  return taken ? COST_LEXICAL : 0;
}

static Cost hole_cost(const Builder *builder, const Rewrite *rewrite, const char *text,
                      size_t length) {
  const Signature *signature = builder->grammar->signature;
  uint64_t known = wordmap_get(&builder->hole_sorts, name_intern(text, length));
  SortId sort = (SortId)(known - 1);
  if (!known || sort == rewrite->sort)
    return 0;
  bool related =
      sort && rewrite->sort &&
      signature_sort(signature, sort)->top == signature_sort(signature, rewrite->sort)->top;
  return related ? COST_INJECTION / 2 : COST_RESORTED;
}

/* `( t )` must group, even where only a tuple has parentheses. */
static bool is_tuple_of_one(const Grammar *grammar, const Reading *reading) {
  const Rewrite *rewrite = reading->rewrite;
  if (rewrite->length != 3 || rewrite->syms[0] != lexicon_terminal(grammar->lexicon, "(") ||
      sym_is_token(rewrite->syms[1]) || !sym_is_token(rewrite->syms[2]))
    return false;
  Term list = reading->children[1]->is.term;
  return term_ctor(list) == CTOR_CONS && term_ctor(term_arg(list, 1)) == CTOR_NIL &&
         term_ctor(term_arg(list, 0)) != CTOR_SPLICE &&
         precedence_injects(grammar, rewrite->syms[1], rewrite->left);
}

/* In `\ x . e : A -> B` the arrow is the production's own, and parts `A -> B -> C` where the
 * operator would. */
static Cost separator_cost(const Reading *reading) {
  const Rewrite *rewrite = reading->rewrite;
  Cost cost = 0;
  for (size_t i = 2; i + 1 < rewrite->length; i++) {
    Sym sign = rewrite->syms[i];
    for (size_t side = i - 1; sym_is_token(sign) && side <= i + 1; side += 2) {
      const Rewrite *child = reading->children[side]->is.shape;
      if (!child || child->length != 3 || child->syms[1] != sign ||
          rewrite->syms[i - 1] != rewrite->syms[i + 1])
        continue;
      Level level = precedence_convention(child).first;
      if (convention_order(level, level) == (side < i ? ASSOC_RIGHT : ASSOC_LEFT))
        cost += COST_CONVENTION;
    }
  }
  return cost;
}

static Cost node_cost(const Chooser *chooser, const Stretch *stretch, const Reading *reading) {
  const Grammar *grammar = chooser->builder->grammar;
  const Rewrite *rewrite = reading->rewrite;
  const Production *production = rewrite->production;
  Cost cost = grammar->ranks[production->id] * COST_PREFERRED + separator_cost(reading);
  if (!grammar->symbolic &&
      (production_is_computed(production) ||
       (production->meta && !production->sugar && production->role >= ROLE_EMPTY)))
    cost += COST_META;
  for (size_t i = 0; i < rewrite->length; i++) {
    const Rewrite *child = reading->children[i]->is.shape;
    if (child && precedence_shadow(grammar, rewrite, i, child))
      cost += COST_SHADOWED;
  }
  if (is_tuple_of_one(grammar, reading))
    cost += 2 * COST_GROUP;
  const Bits *dangling = precedence_dangling(grammar, rewrite);
  if (dangling &&
      bits_has(dangling, lex_terminal(chooser->lexer, lex_skip(chooser->lexer, stretch->is.end))))
    cost += COST_CONVENTION;
  if (rewrite->length == 2 && !sym_is_token(rewrite->syms[0]) && !sym_is_token(rewrite->syms[1])) {
    TokenId next = lex_terminal(chooser->lexer, reading->children[1]->is.start);
    if (next && precedence_continues(grammar, rewrite->syms[0], next))
      cost += COST_JUXTAPOSED;
  }
  return cost;
}

/* What the rewrite itself adds to the cost of its children. */
static Cost own_cost(const Chooser *chooser, const Stretch *stretch, const Reading *reading) {
  const Grammar *grammar = chooser->builder->grammar;
  const Rewrite *rewrite = reading->rewrite;
  const char *text = chooser->lexer->text + stretch->is.start;
  size_t length = stretch->is.end - stretch->is.start;
  const Stretch *child = reading->children[0];
  Cost cost = rewrite->omitted * COST_EMPTY + contest_cost(grammar, reading);
  if (rewrite_is_unit(rewrite) && child->is.shape && child->is.shape->make == MAKE_HOLE)
    cost += COST_INJECTION;
  switch (rewrite->make) {
  case MAKE_NODE:
    return cost + node_cost(chooser, stretch, reading);
  case MAKE_GROUP:
    return cost + COST_GROUP;
  case MAKE_NAME:
    return cost + (naming_disagrees(chooser->builder, rewrite->sort, text, length)
                       ? COST_UNBOUND
                       : name_cost(grammar->lexicon, rewrite, text, length));
  case MAKE_NUMBER:
    return cost + number_cost(chooser, rewrite, stretch);
  case MAKE_HOLE:
    return cost + hole_cost(chooser->builder, rewrite, text, length);
  case MAKE_LIST:
    return cost + (rewrite->part_count == 1 && child->is.rewrite->part_count == 1 &&
                           term_ctor(term_arg(child->is.term, 0)) != CTOR_SPLICE
                       ? COST_SINGLETON
                       : 0);
  case MAKE_START:
    /* Asked for any sort, take the one with no injections, and a top sort before its subrules. */
    if (rewrite->left != grammar->first_start)
      return cost;
    cost += signature_sort(grammar->signature, rewrite->sort)->supers.count;
    for (; child; child = child->only)
      cost += COST_EMPTY;
    return cost;
  default:
    return cost;
  }
}

static bool is_vacuous(const Reading *reading) {
  if (reading->rewrite->length > 1)
    return false;
  for (const Stretch *below = reading->children[0]; below; below = below->only)
    if (below->is.rewrite && below->is.rewrite->left == reading->rewrite->left)
      return true;
  return false;
}

/* The stretch as that reading would finish it, but for its term. False if it cannot be taken. */
static bool weigh(const Chooser *chooser, const Stretch *stretch, const Reading *reading,
                  Stretch *out) {
  const Rewrite *rewrite = reading->rewrite;
  *out = (Stretch){.is = stretch->is, .size = 1, .progress = STRETCH_OPEN};
  for (size_t i = 0; i < rewrite->length; i++) {
    const Stretch *child = reading->children[i];
    if (child->progress != STRETCH_DONE || !child->is.term)
      return false;
    out->cost += child->cost;
    out->size += child->size;
    if (!out->ambiguity)
      out->ambiguity = child->ambiguity;
  }
  if (is_vacuous(reading))
    return false;
  out->cost += own_cost(chooser, stretch, reading);
  out->is.rewrite = out->is.shape = rewrite;
  out->first = reading->children[0];
  out->last = reading->children[rewrite->length - 1];
  if (rewrite_is_unit(rewrite)) {
    out->only = out->first;
    out->is.shape = out->only->is.shape;
    out->first = out->only->first;
    out->last = out->only->last;
  }
  return true;
}

/* The smaller reading; then the one that leans left; then that of the earlier production. */
static bool is_likelier(const Stretch *a, const Stretch *b) {
  if (a->size != b->size)
    return a->size < b->size;
  if (a->first && b->first && a->first->is.end != b->first->is.end)
    return a->first->is.end > b->first->is.end;
  return a->is.rewrite->id < b->is.rewrite->id;
}

/* Whether both readings only wrap one and the same phrase, the first in fewer productions: a name
 * is a variable before it is a type that is an expression. */
static bool is_more_direct(const Stretch *a, const Stretch *b) {
  return a->only && b->only && a->is.shape == b->is.shape && a->size < b->size;
}

/* Of `G |- e : T` and `G |- constant : T`, a query means the judgement that covers the other. */
static bool is_wider_judgement(const Grammar *grammar, const Rewrite *a, const Rewrite *b) {
  bool wider = a != b && a->make == MAKE_NODE && b->make == MAKE_NODE && a->length == b->length &&
               a->production->role == ROLE_JUDGEMENT && b->production->role == ROLE_JUDGEMENT &&
               memcmp(a->syms, b->syms, a->length * sizeof(Sym)) != 0;
  for (size_t i = 0; wider && i < a->length; i++)
    wider = a->syms[i] == b->syms[i] || (!sym_is_token(a->syms[i]) && !sym_is_token(b->syms[i]) &&
                                         precedence_injects(grammar, a->syms[i], b->syms[i]));
  return wider;
}

static void break_tie(const Chooser *chooser, Stretch *best, Stretch other) {
  const Grammar *grammar = chooser->builder->grammar;
  if (!grammar->symbolic && is_wider_judgement(grammar, best->is.rewrite, other.is.rewrite))
    return;
  if (!grammar->symbolic && is_wider_judgement(grammar, other.is.rewrite, best->is.rewrite)) {
    *best = other;
    return;
  }
  if (is_likelier(&other, best)) {
    Stretch loser = *best;
    *best = other;
    other = loser;
  }
  if (!grammar->symbolic && is_more_direct(best, &other))
    return;
  if (!best->ambiguity && !same_reading(chooser->builder, best->is.term, other.is.term)) {
    Ambiguity *ambiguity = ARENA_NEW(chooser->arena, Ambiguity);
    *ambiguity = (Ambiguity){{best->is.term, other.is.term},
                             grammar_nonterminal(grammar, best->is.rewrite->left)->element,
                             best->is.start,
                             best->is.end};
    for (size_t i = 0; i < 2 && best->is.rewrite->make == MAKE_ITEMS; i++)
      ambiguity->terms[i] = build_list(chooser->builder->request->arena, &ambiguity->terms[i], 1);
    best->ambiguity = ambiguity;
  }
  if (!best->ambiguity)
    best->ambiguity = other.ambiguity;
}

static void finish(const Chooser *chooser, Stretch *stretch, Terms *values) {
  Stretch best = {.is = stretch->is}, other;
  bool waits = false;
  for (const Reading *reading = stretch->readings; reading; reading = reading->next) {
    waits |= reading->children[0]->progress != STRETCH_DONE;
    if (!weigh(chooser, stretch, reading, &other) || (best.is.term && other.cost > best.cost))
      continue;
    values->count = 0;
    for (size_t i = 0; i < reading->rewrite->length; i++)
      VEC_PUSH(*values, reading->children[i]->is.term);
    other.is.term = build_rewrite(chooser->builder, reading->rewrite, values->items,
                                  stretch->is.start, stretch->is.end);
    if (other.is.term && best.is.term && other.cost == best.cost)
      break_tie(chooser, &best, other);
    else if (other.is.term)
      best = other;
  }
  /* Inside a cycle, the only way out may be through a stretch that is still open. */
  best.readings = stretch->readings;
  best.progress = !best.is.term && waits ? STRETCH_NEW : STRETCH_DONE;
  *stretch = best;
}

typedef struct Visit {
  Stretch *stretch;
  const Reading *reading;
  size_t child;
} Visit;

void forest_choose(const Chooser *chooser, Stretch *stretch) {
  if (stretch->progress == STRETCH_DONE)
    return;
  VEC(Visit) stack = {0};
  Terms values = {0};
  stretch->progress = STRETCH_OPEN;
  VEC_PUSH(stack, (Visit){stretch, stretch->readings, 0});
  while (stack.count) {
    Visit *visit = &VEC_LAST(stack);
    if (!visit->reading) {
      finish(chooser, VEC_POP(stack).stretch, &values);
    } else if (visit->child == visit->reading->rewrite->length) {
      *visit = (Visit){visit->stretch, visit->reading->next, 0};
    } else {
      Stretch *child = visit->reading->children[visit->child++];
      if (child->progress == STRETCH_NEW) {
        child->progress = STRETCH_OPEN;
        VEC_PUSH(stack, (Visit){child, child->readings, 0});
      }
    }
  }
  VEC_FREE(stack);
  VEC_FREE(values);
}
