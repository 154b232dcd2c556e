#include "checker/parse/convention.h"

#include <string.h>

/* Each list is of words with a space on both sides. */
static const struct {
  Level level;
  const char *operators;
} infixes[] = {
    {LEVEL_SEQUENCE, " ; ;; "},
    {LEVEL_COMMA, " , "},
    {LEVEL_ASSIGNMENT, " := <- ← ≔ += -= "},
    {LEVEL_ASCRIPTION, " : as :> "},
    {LEVEL_EQUIVALENCE, " <=> <-> iff ⇔ ↔ "},
    {LEVEL_ARROW, " -> --> => ==> ~> -o --o →  ⟶ ⇒ ⟹ ⊸ ⊃ implies "},
    {LEVEL_OR, " || \\/ | or orelse ∨ "},
    {LEVEL_AND, " && /\\ & and andalso ∧ "},
    {LEVEL_COMPARISON, " = == != <> /= < <= > >= =< ≤ ≥ ≠ "},
    {LEVEL_CONS, " :: ++ ∷ "},
    {LEVEL_SUM, " + - +. -. (+) ⊕ ∪ union − "},
    {LEVEL_PRODUCT, " * / % *. /. × ⊗ (*) (x) ∩ div mod quot rem "},
    {LEVEL_POWER, " ^ ** "},
};
static const char binder_words[] =
    " \\ \\\\ /\\ λ Λ ∀ ∃ Π Σ μ lambda Lambda fn fun function forall "
    "exists mu let letrec if case match try ";
static const char closers[] = " ) ] } > >> |] ]] |) ⟩ ⟧ ";

static bool among(const char *word, const char *list) {
  size_t length = word ? strlen(word) : 0;
  for (const char *at = list; length && (at = strstr(at + 1, word));)
    if (at[-1] == ' ' && at[length] == ' ')
      return true;
  return false;
}

static const char *text_at(const Grammar *grammar, const Rewrite *rewrite, size_t i) {
  return lexicon_text(grammar->lexicon, grammar_token(grammar, rewrite->syms[i]));
}

static const Sort *sort_of(const Grammar *grammar, Sym sym) {
  return sym_is_token(sym)
             ? NULL
             : signature_sort(grammar->signature, grammar_nonterminal(grammar, sym)->sort);
}

static bool is_atom(const Grammar *grammar, Sym sym) {
  const Sort *sort = sort_of(grammar, sym);
  return sym_is_token(sym) || (sort && sort->kind != SORT_NONTERMINAL);
}

/* Also an arrow with a decoration: `-[e]->`, `=e=>`. */
static bool has_arrow(const Grammar *grammar, const Rewrite *rewrite) {
  for (size_t i = 1; i + 1 < rewrite->length; i++) {
    const char *text = text_at(grammar, rewrite, i);
    if (text &&
        (strstr(text, "->") || strstr(text, "=>") || strstr(text, "→") || strstr(text, "⊸")))
      return true;
  }
  return false;
}

static Level infix_level(const Grammar *grammar, const Rewrite *rewrite) {
  const char *text = text_at(grammar, rewrite, 1);
  Sym last = rewrite->syms[rewrite->length - 1];
  if (!text && rewrite->length == 2)
    return LEVEL_APPLICATION;
  if (among(text, " . # ") && is_atom(grammar, last))
    return LEVEL_POSTFIX;
  if (rewrite->length > 3 && !among(text, " , ; ") && has_arrow(grammar, rewrite))
    return LEVEL_ARROW;
  for (size_t i = 0; i < COUNT_OF(infixes); i++)
    if (among(text, infixes[i].operators))
      return infixes[i].level;
  if (has_arrow(grammar, rewrite))
    return LEVEL_ARROW;
  if (among(text, " ? ") && rewrite->length == 5)
    return LEVEL_CONDITIONAL;
  const Sort *own = sort_of(grammar, rewrite->left | SYM_NONTERMINAL),
             *other = sort_of(grammar, last);
  if (among(text, " @ ") && own && other && own->top != other->top)
    return LEVEL_APPLICATION;
  /* In `e1 op e2` the middle is an operator, whatever it is. */
  bool between = rewrite->length == 3 && rewrite->syms[0] == last && rewrite->syms[1] != last;
  return text || between ? LEVEL_UNFAMILIAR : LEVEL_APPLICATION;
}

/* `t [ T ]` applies t to a type, and so is an application, unlike `a [ i ]` or `t [ x := v ]`. */
static Level postfix_level(const Grammar *grammar, const Rewrite *rewrite) {
  const Sort *own = sort_of(grammar, rewrite->syms[0]);
  const Sort *inner = rewrite->length == 4 ? sort_of(grammar, rewrite->syms[2]) : NULL;
  const char *text = text_at(grammar, rewrite, 1);
  if (own && inner && inner->kind == SORT_NONTERMINAL && inner->top != own->top &&
      !among(text, " ( . , ; ") && !(rewrite->production && rewrite->production->meta))
    return LEVEL_APPLICATION;
  if (among(text, " , ; : ") || (rewrite->length == 3 && text && !among(text, " . # ( [ { ")))
    return infix_level(grammar, rewrite);
  return LEVEL_POSTFIX;
}

static Level prefix_level(const Grammar *grammar, const Rewrite *rewrite, size_t start) {
  const char *head = text_at(grammar, rewrite, start);
  size_t length = rewrite->length - start;
  if (among(head, binder_words) && length > 2)
    return LEVEL_BINDER;
  if (length == 2)
    return among(head, " - + − ")             ? LEVEL_SIGN
           : among(head, " fun function fn ") ? LEVEL_BINDER
                                              : LEVEL_APPLICATION;
  const char *before = text_at(grammar, rewrite, rewrite->length - 2);
  if (length == 3 && among(before, " ^ ** "))
    return LEVEL_POWER;
  return before && !among(before, closers) && length > 3 ? LEVEL_BINDER : LEVEL_APPLICATION;
}

Convention convention_of(const Grammar *grammar, const Rewrite *rewrite) {
  Convention convention = {LEVEL_NONE, LEVEL_NONE, false};
  size_t start = rewrite->annotated;
  if (rewrite->length < start + 2)
    return convention;
  bool opens_right = !is_atom(grammar, rewrite->syms[rewrite->length - 1]);
  if (!sym_is_token(rewrite->syms[0])) {
    convention.first = sym_is_token(rewrite->syms[rewrite->length - 1])
                           ? postfix_level(grammar, rewrite)
                           : infix_level(grammar, rewrite);
    if (opens_right)
      convention.last = convention.first;
    /* `x . t` and `x => t` are binders, though they look infix. */
    if (opens_right && is_atom(grammar, rewrite->syms[0]) &&
        among(text_at(grammar, rewrite, rewrite->length - 2), " . => |-> "))
      convention.last = LEVEL_BINDER;
  } else if (opens_right) {
    convention.last = prefix_level(grammar, rewrite, start);
    convention.statement = among(text_at(grammar, rewrite, start), " if while for repeat ");
  }
  const Production *production = rewrite->make == MAKE_NODE ? rewrite->production : NULL;
  for (size_t i = 0; production && opens_right && i < production->binds.count; i++)
    if (production->binds.items[i].scope + 1 == production->arity && !production->meta)
      convention.last = LEVEL_BINDER;
  return convention;
}

Associativity convention_order(Level left, Level right) {
  Level low = left < right ? left : right, high = left < right ? right : left;
  if (low == LEVEL_NONE || (high == LEVEL_UNFAMILIAR && low >= LEVEL_CONDITIONAL))
    return ASSOC_UNSTATED;
  if (left != right)
    return left > right ? ASSOC_LEFT : ASSOC_RIGHT;
  switch (left) {
  case LEVEL_COMPARISON:
  case LEVEL_EQUIVALENCE:
    return ASSOC_UNSTATED;
  case LEVEL_SEQUENCE:
  case LEVEL_ASSIGNMENT:
  case LEVEL_CONDITIONAL:
  case LEVEL_ARROW:
  case LEVEL_CONS:
  case LEVEL_POWER:
    return ASSOC_RIGHT;
  default:
    return ASSOC_LEFT;
  }
}
