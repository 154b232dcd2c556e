#include "checker/parse/precedence.h"

#include <string.h>

enum { CONTEST_KNOWN = 128 };

/* The caches here fill on demand, behind a grammar that is otherwise constant. */
typedef struct Binding {
  Convention convention;
  int place;         /* among the operators */
  uint8_t *contests; /* by the place of the right rewrite */
  Bits *dangling;
  Rewrites shadows;    /* the siblings that start alike */
  Rewrites lookalikes; /* of an operator: itself and those that could take its text */
  bool dangling_known, shadows_known;
} Binding;

typedef struct Precedence {
  Arena *arena;
  Rewrites operators;
  Bits **injections, **endings; /* by nonterminal: those that can be all of it, or its end */
} Precedence;

static Sym last_sym(const Rewrite *rewrite) {
  return rewrite->syms[rewrite->length - 1];
}

void precedence_prepare(Grammar *grammar) {
  Arena *arena = &grammar->arena;
  Precedence *precedence = grammar->precedence = ARENA_NEW(arena, Precedence);
  precedence->arena = arena;
  precedence->injections = ARENA_ARRAY(arena, Bits *, grammar->nonterminals.count);
  precedence->endings = ARENA_ARRAY(arena, Bits *, grammar->nonterminals.count);
  size_t parsed = grammar->rewrites.count;
  for (size_t i = 0; i < parsed + grammar->written.count; i++) {
    Rewrite *rewrite = i < parsed ? grammar->rewrites.items[i] : grammar->written.items[i - parsed];
    if (rewrite->binding)
      continue;
    Binding *binding = rewrite->binding = ARENA_NEW(arena, Binding);
    binding->place = -1;
    SortId sort = grammar_nonterminal(grammar, rewrite->left)->sort;
    if (rewrite->length < 2 || rewrite->make == MAKE_DOTS ||
        (sort && sort == grammar->signature->judgement))
      continue;
    binding->convention = convention_of(grammar, rewrite);
    if (binding->convention.first) {
      binding->place = (int)precedence->operators.count;
      ARENA_PUSH(arena, precedence->operators, rewrite);
    }
  }
}

static const Bits *reach(const Grammar *grammar, uint32_t from, bool whole) {
  Precedence *precedence = grammar->precedence;
  Bits **slot = whole ? &precedence->injections[from] : &precedence->endings[from];
  if (*slot)
    return *slot;
  Bits *set = *slot = bits_new(precedence->arena, bits_words(grammar->nonterminals.count));
  VEC(uint32_t) work = {0};
  bits_add(set, from);
  VEC_PUSH(work, from);
  while (work.count) {
    const Rewrites *rewrites = &grammar_nonterminal(grammar, VEC_POP(work))->rewrites;
    for (size_t i = 0; i < rewrites->count; i++) {
      Sym last = last_sym(rewrites->items[i]);
      if (sym_is_token(last) || (whole && rewrites->items[i]->length > 1) ||
          bits_has(set, sym_number(last)))
        continue;
      bits_add(set, sym_number(last));
      VEC_PUSH(work, sym_number(last));
    }
  }
  VEC_FREE(work);
  return set;
}

bool precedence_injects(const Grammar *grammar, uint32_t outer, uint32_t inner) {
  return bits_has(reach(grammar, sym_number(outer), true), sym_number(inner));
}

static bool can_end(const Grammar *grammar, Sym outer, uint32_t inner) {
  return bits_has(reach(grammar, sym_number(outer), false), inner);
}

static bool is_list(const Rewrite *rewrite) {
  return rewrite->make == MAKE_ITEMS || rewrite->make == MAKE_LIST;
}

/* A name can be of either sort. */
static bool resemble(const Grammar *grammar, Sym a, Sym b) {
  return precedence_injects(grammar, a, b) || precedence_injects(grammar, b, a) ||
         (bits_has(grammar_nonterminal(grammar, a)->first, TOKEN_WORD) &&
          bits_has(grammar_nonterminal(grammar, b)->first, TOKEN_WORD));
}

/* Whether the text after the operand could belong to either rewrite. */
static bool look_alike(const Grammar *grammar, const Rewrite *a, const Rewrite *b) {
  if (a == b || (is_list(a) && is_list(b) && a->syms[0] == b->syms[0]))
    return true;
  if (is_list(a) || is_list(b) || a->length != b->length || a->omitted || b->omitted)
    return false;
  for (size_t i = 1; i < a->length; i++) {
    Sym x = a->syms[i], y = b->syms[i];
    if (x != y && (sym_is_token(x) || sym_is_token(y) || !resemble(grammar, x, y)))
      return false;
  }
  return true;
}

static const Rewrites *lookalikes_of(const Grammar *grammar, const Rewrite *rewrite) {
  Rewrites *found = &rewrite->binding->lookalikes;
  const Rewrites *operators = &grammar->precedence->operators;
  for (size_t i = found->count ? operators->count : 0; i < operators->count; i++)
    if (look_alike(grammar, rewrite, operators->items[i]))
      ARENA_PUSH(grammar->precedence->arena, *found, operators->items[i]);
  return found;
}

static const Production *declaring(const Grammar *grammar, const Rewrite *rewrite) {
  const Production *production = rewrite->production;
  const Production *infix = rewrite->length == 3 && !sym_is_token(rewrite->syms[1])
                                ? grammar_nonterminal(grammar, rewrite->syms[1])->infix
                                : NULL;
  if (infix && infix->level)
    return infix;
  if (production && !production->level && production->builds)
    production = signature_production(grammar->signature, production->builds);
  return production && production->level ? production : NULL;
}

static unsigned losers(Associativity order) {
  return order == ASSOC_LEFT    ? CONTEST_RIGHT_INSIDE
         : order == ASSOC_RIGHT ? CONTEST_LEFT_INSIDE
         : order == ASSOC_NONE  ? CONTEST_LEFT_INSIDE | CONTEST_RIGHT_INSIDE
                                : 0;
}

/* What the rules of precedence say, whether or not the sorts allow both readings. */
static unsigned ruling(const Grammar *grammar, const Rewrite *left, const Rewrite *right) {
  if (is_list(right) && is_list(left) && left->syms[0] == right->syms[0])
    return left->make == MAKE_LIST ? losers(ASSOC_NONE) : losers(ASSOC_LEFT);
  if (is_list(right) && !is_list(left) && !grammar_nonterminal(grammar, last_sym(left))->sort &&
      precedence_injects(grammar, last_sym(left), right->left) &&
      grammar_nonterminal(grammar, last_sym(left))->element ==
          grammar_nonterminal(grammar, right->left)->element)
    return losers(ASSOC_RIGHT); /* a list at the end of a production goes on */
  unsigned barred = 0;
  if (left->production && right->production) {
    if (grammar_bars(grammar, right, 0, left->production->id))
      barred |= CONTEST_LEFT_INSIDE;
    if (grammar_bars(grammar, left, left->length - 1, right->production->id))
      barred |= CONTEST_RIGHT_INSIDE;
  }
  if (barred)
    return barred | CONTEST_DECLARED;
  const Production *p = declaring(grammar, left), *q = declaring(grammar, right);
  /* An operator that ends with a binder has its level on the left alone. */
  if (left->binding->convention.first && left->binding->convention.last == LEVEL_BINDER && p &&
      p->binds.count)
    p = NULL;
  if (p && q && (p->level != q->level || p->associativity))
    return CONTEST_DECLARED | losers(p->level > q->level   ? ASSOC_LEFT
                                     : p->level < q->level ? ASSOC_RIGHT
                                                           : p->associativity);
  const Element *list = grammar_nonterminal(grammar, last_sym(left))->element;
  if (list && !list->separator && !is_list(left) && !is_list(right) && right->length == 2 &&
      !sym_is_token(right->syms[1]) && left->binding->convention.last == LEVEL_APPLICATION)
    return losers(ASSOC_NONE); /* `C a b` has two arguments, and no application */
  if (left->binding->convention.statement && right->binding->convention.first == LEVEL_SEQUENCE)
    return losers(ASSOC_LEFT);
  return losers(convention_order(left->binding->convention.last, right->binding->convention.first));
}

static TokenId separator_of(const Grammar *grammar, const Rewrite *rewrite) {
  const Element *list = grammar_nonterminal(grammar, rewrite->left)->element;
  return list && list->separator ? lexicon_terminal(grammar->lexicon, list->separator) : 0;
}

/* In a list, `a ; b` is two items, even if `;` is an operator too; so is `a b`. */
static bool parts_items(const Grammar *grammar, const Rewrite *item, const Rewrite *infix) {
  if (infix->make != MAKE_NODE || infix->omitted || sym_is_token(last_sym(infix)) ||
      !(is_list(item) || item->make == MAKE_TUPLE))
    return false;
  TokenId separator = separator_of(grammar, item);
  if (separator)
    return infix->length == 3 && grammar_token(grammar, infix->syms[1]) == separator;
  return is_list(item) && infix->length == 2 &&
         precedence_injects(grammar, last_sym(item), infix->syms[0]) &&
         precedence_injects(grammar, last_sym(item), infix->syms[1]);
}

const Rewrite *precedence_first_item(const Grammar *grammar, const Rewrite *rewrite) {
  if (rewrite->make != MAKE_ITEMS || rewrite->length != 1 || rewrite->omitted)
    return NULL;
  const Rewrites *siblings = &grammar_nonterminal(grammar, rewrite->left)->rewrites;
  for (size_t i = 0; i < siblings->count; i++)
    if (siblings->items[i]->length > 1 && !siblings->items[i]->omitted &&
        last_sym(siblings->items[i]) == rewrite->syms[0])
      return siblings->items[i];
  return NULL;
}

/* Whether `outer` can be the rewrite, or its counterpart in a subrule or the sort above. */
static bool can_be(const Grammar *grammar, Sym outer, const Rewrite *rewrite) {
  if (precedence_injects(grammar, outer, rewrite->left))
    return true;
  const Signature *signature = grammar->signature;
  const Sort *sort = signature_sort(signature, grammar_nonterminal(grammar, outer)->sort);
  if (!sort || rewrite->make != MAKE_NODE ||
      sort->top != signature_sort(signature, rewrite->production->sort)->top)
    return false;
  for (size_t i = 0; i < sort->productions.count; i++)
    if (sort->productions.items[i]->builds == rewrite->production->builds)
      return true;
  return false;
}

/* A reading loses only if the other one exists, perhaps with a look-alike from another sort. */
static unsigned hold_contest(const Grammar *grammar, const Rewrite *left, const Rewrite *right) {
  Sym last = last_sym(left);
  bool binder = left->binding->convention.last == LEVEL_BINDER;
  bool left_fits = can_be(grammar, right->syms[0], left) ||
                   (binder && can_end(grammar, right->syms[0], left->left));
  bool right_fits = can_be(grammar, last, right);
  if (!left_fits && !right_fits)
    return 0;
  if (right_fits && parts_items(grammar, left, right))
    return CONTEST_RIGHT_INSIDE;
  unsigned result = ruling(grammar, left, right);
  bool reaches = binder || (result & CONTEST_DECLARED);
  bool left_rival = false, right_rival = false;
  const Rewrites *lookalikes = lookalikes_of(grammar, right);
  for (size_t i = 0; i < lookalikes->count; i++) {
    const Rewrite *other = lookalikes->items[i];
    left_rival |= can_be(grammar, other->syms[0], left);
    if (resemble(grammar, last, other->syms[0]) ||
        can_end(grammar, last, sym_number(other->syms[0])))
      right_rival |=
          can_be(grammar, last, other) || (reaches && can_end(grammar, last, other->left));
  }
  unsigned possible = (left_fits && right_rival ? CONTEST_LEFT_INSIDE : 0) |
                      (right_fits && left_rival ? CONTEST_RIGHT_INSIDE : 0);
  if (!result)
    return possible ? CONTEST_OPEN : 0;
  return result & possible ? result & (possible | CONTEST_DECLARED) : 0;
}

unsigned precedence_contest(const Grammar *grammar, const Rewrite *left, const Rewrite *right) {
  Binding *binding = left->binding;
  int place = right->binding->place;
  if (!binding->convention.last || place < 0)
    return 0;
  if (!binding->contests)
    binding->contests =
        ARENA_ARRAY(grammar->precedence->arena, uint8_t, grammar->precedence->operators.count);
  if (!binding->contests[place])
    binding->contests[place] = (uint8_t)(CONTEST_KNOWN | hold_contest(grammar, left, right));
  return binding->contests[place] & ~(unsigned)CONTEST_KNOWN;
}

bool precedence_guards(const Rewrite *rewrite, size_t position) {
  Level level = rewrite->binding->convention.last;
  if (!level || !position || sym_is_token(rewrite->syms[position]))
    return false;
  return position + 1 == rewrite->length ||
         (level == LEVEL_APPLICATION && !sym_is_token(rewrite->syms[position + 1]));
}

Convention precedence_convention(const Rewrite *rewrite) {
  return rewrite->binding->convention;
}

const Rewrites *precedence_operators(const Grammar *grammar) {
  return &grammar->precedence->operators;
}

int precedence_operator(const Rewrite *rewrite) {
  return rewrite->binding->place;
}

static void add_dangling(const Grammar *grammar, Binding *binding, TokenId token) {
  if (!binding->dangling)
    binding->dangling = bits_new(grammar->precedence->arena, grammar->token_words);
  bits_add(binding->dangling, token);
}

static bool extends(const Rewrite *longer, const Rewrite *rewrite) {
  if (longer->length <= rewrite->length || !sym_is_token(longer->syms[rewrite->length]))
    return false;
  for (size_t i = 0; i < rewrite->length; i++)
    if (longer->syms[i] != rewrite->syms[i])
      return false;
  return true;
}

/* The arms of an inner `case` take the next `|`, be they a list or a sort of their own. */
static void find_dangling_arms(const Grammar *grammar, const Rewrite *rewrite) {
  const Rewrites *operators = &grammar->precedence->operators;
  for (size_t i = 0; i < operators->count; i++) {
    const Rewrite *arms = operators->items[i];
    if (arms->left != rewrite->left && sym_is_token(arms->syms[1]) &&
        !sym_is_token(last_sym(arms)) &&
        precedence_injects(grammar, last_sym(rewrite), arms->left) &&
        precedence_injects(grammar, arms->left, arms->syms[0]) &&
        !precedence_injects(grammar, rewrite->left, arms->left) &&
        !precedence_injects(grammar, last_sym(rewrite), rewrite->left) &&
        can_end(grammar, arms->syms[0], rewrite->left))
      add_dangling(grammar, rewrite->binding, arms->syms[1]);
  }
}

/* Even in a list, a binder reaches over a separator that can be an operator. */
static void find_dangling_separators(const Grammar *grammar, const Rewrite *rewrite) {
  const Rewrites *operators = &grammar->precedence->operators;
  for (size_t i = 0; i < operators->count; i++) {
    const Rewrite *items = operators->items[i];
    if (items->make != MAKE_ITEMS || items->length != 3 ||
        !can_end(grammar, items->syms[0], rewrite->left))
      continue;
    for (size_t j = 0; j < operators->count; j++)
      if (parts_items(grammar, items, operators->items[j]) &&
          precedence_contest(grammar, rewrite, operators->items[j]) & CONTEST_LEFT_INSIDE)
        add_dangling(grammar, rewrite->binding, items->syms[1]);
  }
}

const Bits *precedence_dangling(const Grammar *grammar, const Rewrite *rewrite) {
  Binding *binding = rewrite->binding;
  if (binding->dangling_known)
    return binding->dangling;
  binding->dangling_known = true;
  if (!binding->convention.last || rewrite->make != MAKE_NODE ||
      !can_end(grammar, last_sym(rewrite), rewrite->left))
    return NULL;
  const Rewrites *siblings = &grammar_nonterminal(grammar, rewrite->left)->rewrites;
  for (size_t i = 0; i < siblings->count; i++)
    if (extends(siblings->items[i], rewrite))
      add_dangling(grammar, binding, siblings->items[i]->syms[rewrite->length]);
  if (binding->convention.last == LEVEL_BINDER) {
    find_dangling_arms(grammar, rewrite);
    find_dangling_separators(grammar, rewrite);
  }
  return binding->dangling;
}

static bool spells_out(const Rewrite *whole, const Rewrite *parent, size_t position,
                       const Rewrite *child) {
  size_t after = position + child->length;
  return whole->length + 1 == parent->length + child->length &&
         memcmp(whole->syms, parent->syms, position * sizeof(Sym)) == 0 &&
         memcmp(whole->syms + position, child->syms, child->length * sizeof(Sym)) == 0 &&
         memcmp(whole->syms + after, parent->syms + position + 1,
                (whole->length - after) * sizeof(Sym)) == 0;
}

/* `( x : A ) -> B` against `A -> B` with `( a : A )`: the name can be the other's term. */
static bool spells_out_first(const Grammar *grammar, const Rewrite *whole, const Rewrite *parent,
                             const Rewrite *child) {
  if (whole->make != MAKE_NODE || whole->length + 1 != parent->length + child->length ||
      memcmp(whole->syms + child->length, parent->syms + 1, (parent->length - 1) * sizeof(Sym)) !=
          0)
    return false;
  for (size_t i = 0; i < child->length; i++) {
    Sym ours = whole->syms[i], theirs = child->syms[i];
    if (ours != theirs &&
        (sym_is_token(ours) || sym_is_token(theirs) || !precedence_injects(grammar, theirs, ours)))
      return false;
  }
  return true;
}

static const Production *shadow_of_first(const Grammar *grammar, const Rewrite *parent,
                                         const Rewrite *child) {
  const Rewrites *rivals = sym_is_token(child->syms[0]) ? &grammar->starting[child->syms[0]] : NULL;
  for (size_t i = 0; rivals && i < rivals->count; i++)
    if (rivals->items[i]->left == parent->left &&
        spells_out_first(grammar, rivals->items[i], parent, child))
      return rivals->items[i]->production;
  return NULL;
}

const Production *precedence_shadow(const Grammar *grammar, const Rewrite *parent, size_t position,
                                    const Rewrite *child) {
  Binding *binding = parent->binding;
  if (parent->length < 2 || child->make != MAKE_NODE || !child->length || rewrite_is_unit(child))
    return NULL;
  if (!position)
    return shadow_of_first(grammar, parent, child);
  if (!binding->shadows_known) {
    binding->shadows_known = true;
    const Rewrites *siblings = &grammar_nonterminal(grammar, parent->left)->rewrites;
    for (size_t i = 0; i < siblings->count; i++) {
      Rewrite *whole = siblings->items[i];
      if (whole != parent && whole->make == MAKE_NODE && !whole->omitted &&
          whole->length >= parent->length && whole->syms[0] == parent->syms[0] &&
          (whole->syms[1] == parent->syms[1] || !sym_is_token(parent->syms[1])))
        ARENA_PUSH(grammar->precedence->arena, binding->shadows, whole);
    }
  }
  for (size_t i = 0; i < binding->shadows.count; i++)
    if (spells_out(binding->shadows.items[i], parent, position, child))
      return binding->shadows.items[i]->production;
  return NULL;
}

bool precedence_continues(const Grammar *grammar, Sym operand, TokenId token) {
  const Rewrites *starting = &grammar_nonterminal(grammar, operand)->starting;
  for (size_t i = 0; i < starting->count; i++) {
    const Rewrite *rewrite = starting->items[i];
    if (rewrite->length > 1 && grammar_token(grammar, rewrite->syms[1]) == token &&
        precedence_injects(grammar, operand, rewrite->left))
      return true;
  }
  return false;
}

bool precedence_is_sign(const Grammar *grammar, const Rewrite *application,
                        const Rewrite *rewrite) {
  Sym operand = application->syms[0], sign = rewrite->syms[0];
  if (application->make != MAKE_NODE || application->length != 2 || sym_is_token(operand) ||
      !sym_is_token(sign))
    return false;
  if (sign == TOKEN_NEGATIVE)
    sign = lexicon_terminal(grammar->lexicon, "-");
  else if (rewrite->length != 2 || sym_is_token(rewrite->syms[1]))
    return false;
  const Rewrites *starting = &grammar_nonterminal(grammar, operand)->starting;
  for (size_t i = 0; i < starting->count; i++) {
    const Rewrite *infix = starting->items[i];
    if (sign && infix->length == 3 && grammar_token(grammar, infix->syms[1]) == sign &&
        infix->syms[2] == application->syms[1] && infix->left == application->left)
      return true;
  }
  return false;
}
