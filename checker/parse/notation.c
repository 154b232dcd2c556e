#include "checker/parse/notation.h"

#include "checker/parse/convention.h"
#include "checker/parse/lex.h"

#include <string.h>

static bool is(const Element *e, const char *text) {
  return e->kind == ELEMENT_TERMINAL && strcmp(e->text, text) == 0;
}

static bool is_metavar(const Signature *signature, const Element *e) {
  return e->kind == ELEMENT_SORT && signature_sort(signature, e->sort)->kind != SORT_NONTERMINAL;
}

/* The elements of a production or of a list's unit. */
typedef struct Row {
  const Signature *signature;
  const Element *e;
  size_t count;
  bool unit, relation, binder, applied;
} Row;

/* Angle brackets are brackets only in pairs. */
static bool has_partner(const Row *row, size_t i, const char *partner, bool after) {
  for (size_t j = after ? i + 1 : 0; j < (after ? row->count : i); j++)
    if (is(&row->e[j], partner))
      return true;
  return false;
}

static bool opens(const Row *row, size_t i) {
  const Element *e = &row->e[i];
  return is(e, "(") || is(e, "[") || is(e, "{") || is(e, "⟨") || is(e, "⟦") || is(e, "[[") ||
         is(e, "(|") || is(e, "[|") || is(e, "[:") || is(e, "{|") || is(e, "⦇") ||
         (is(e, "<") && has_partner(row, i, ">", true));
}

static bool closes(const Row *row, size_t i) {
  const Element *e = &row->e[i];
  return is(e, ")") || is(e, "]") || is(e, "}") || is(e, "⟩") || is(e, "⟧") || is(e, "]]") ||
         is(e, "|)") || is(e, "|]") || is(e, ":]") || is(e, "|}") || is(e, "⦈") ||
         (is(e, ">") && has_partner(row, i, "<", false));
}

bool notation_is_sign(const char *text) {
  static const char *const signs[] = {"\\", "\\\\", "/\\", "λ", "Λ", "∀", "∃", "Π", "Σ", "μ", "!",
                                      "-",  "~",    "¬",   "#", "'", "&", "*", "@", "`", "+", "?"};
  for (size_t i = 0; i < COUNT_OF(signs); i++)
    if (strcmp(text, signs[i]) == 0)
      return true;
  return false;
}

static bool is_projection(const Row *row, size_t i) {
  const Element *e = row->e;
  return i && i + 1 < row->count && (is(&e[i], ".") || is(&e[i], "#")) && !row->binder &&
         (e[i + 1].kind == ELEMENT_TERMINAL || is_metavar(row->signature, &e[i + 1]) || i == 1);
}

/* `x:T`, and `a=1` in a record. */
static bool is_label(const Row *row, size_t i) {
  const Element *e = row->e;
  return i && i + 1 < row->count && is_metavar(row->signature, &e[i - 1]) &&
         (is(&e[i], ":")
              ? !row->relation || (i == 1 && row->count > 3)
              : is(&e[i], "=") && (row->unit || (i > 1 && opens(row, i - 2) && !row->relation)));
}

/* A `^` that is no infix operator. */
static bool raises(const Row *row, size_t i) {
  const Element *e = row->e;
  return i && is(&e[i], "^") &&
         !(row->count == 3 && e[0].kind == ELEMENT_SORT && e[0].sort == e[2].sort);
}

static bool is_tight(const Row *row, size_t i) {
  const Element *e = row->e;
  if (is(&e[i], "..") || is(&e[i - 1], "..") || raises(row, i) || raises(row, i - 1) ||
      (is(&e[i - 1], "}") && is(&e[i], "(")))
    return true;
  if (opens(row, i - 1) || closes(row, i) || is(&e[i], ",") || is(&e[i], ";") || is(&e[i], "."))
    return true;
  if (i + 1 == row->count && is(&e[0], "[") && is(&e[i - 1], "]") && !row->relation)
    return true;
  /* A decorated arrow: `-o[E]`. */
  if (i == 2 && is(&e[i], "[") && e[0].kind == ELEMENT_SORT && e[1].kind == ELEMENT_TERMINAL &&
      e[1].text[0] == '-' && !row->relation)
    return true;
  if (i == 1 && e[0].kind == ELEMENT_TERMINAL && notation_is_sign(e[0].text) && !row->relation)
    return true;
  if (is_projection(row, i) || is_projection(row, i - 1) || is_label(row, i) ||
      is_label(row, i - 1))
    return true;
  /* `f(x)`, `list<t>` and `a[i]`, but `t [T]` and `if (c) s`. */
  bool call = i == 1 && opens(row, i) && !is(&e[i], "{") && !row->applied;
  return call &&
         (e[0].kind != ELEMENT_TERMINAL ? closes(row, row->count - 1) || !row->relation
                                        : closes(row, row->count - 1) && ascii_letter(*e[0].text));
}

static bool *space_row(Arena *arena, const Row *row) {
  bool *tight = ARENA_ARRAY(arena, bool, row->count + 1);
  for (size_t i = 1; i < row->count; i++)
    tight[i] = is_tight(row, i);
  return tight;
}

static void space_production(Grammar *grammar, const Rewrite *rewrite, bool applies,
                             Notation *notation) {
  const Production *production = rewrite->production;
  const Signature *signature = grammar->signature;
  Convention convention = rewrite->length > 1 ? convention_of(grammar, rewrite) : (Convention){0};
  Row row = {signature,
             production->elements.items,
             production->elements.count,
             .relation =
                 production->sort == signature->formula || production->sort == signature->judgement,
             .binder = convention.last == LEVEL_BINDER,
             .applied = applies && convention.first == LEVEL_APPLICATION};
  notation->rewrite = rewrite;
  notation->tight = space_row(&grammar->arena, &row);
  for (size_t i = 0; i < row.count; i++)
    notation->width +=
        row.e[i].kind == ELEMENT_TERMINAL ? strlen(row.e[i].text) + 1 : i && !notation->tight[i];
  notation->tight_units = ARENA_ARRAY(&grammar->arena, bool *, row.count + 1);
  for (size_t i = 0; i < row.count; i++)
    if (row.e[i].kind == ELEMENT_LIST)
      notation->tight_units[i] =
          space_row(&grammar->arena,
                    &(Row){signature, row.e[i].unit.items, row.e[i].unit.count, .unit = true});
}

/* The nodes and constants of a sugar's expansion, which is as deep as a line of a .hence file. */
static size_t specificity(Term pattern) {
  size_t size = !term_is_meta(pattern);
  for (size_t i = 0; i < term_arity(pattern); i++)
    size += specificity(term_arg(pattern, i));
  return size;
}

static size_t count_arguments(Term pattern) {
  Terms leaves = {0};
  term_leaves(pattern, &leaves);
  size_t count = leaves.count;
  VEC_FREE(leaves);
  return count;
}

/* Sugar that only respells one constructor is not folded back, unless that one cannot be typed. */
static void add_sugar(Grammar *grammar, Notations *notations, const Production *sugar) {
  Ctor head = term_ctor(sugar->expansion);
  const Production *plain = signature_production(grammar->signature, head);
  if (!plain || head >= notations->count || sugar->internal || sugar->builds != sugar->id ||
      count_arguments(sugar->expansion) != sugar->arity)
    return;
  size_t size = specificity(sugar->expansion);
  if (size == 1 && sugar->arity == plain->arity && plain->arity && !plain->internal)
    return;
  Productions *sugars = &notations->productions[head].sugars;
  ARENA_PUSH(&grammar->arena, *sugars, sugar);
  for (size_t i = sugars->count - 1; i && specificity(sugars->items[i - 1]->expansion) < size;
       i--) {
    sugars->items[i] = sugars->items[i - 1];
    sugars->items[i - 1] = sugar;
  }
}

Notations *notations_new(Grammar *grammar) {
  const Signature *signature = grammar->signature;
  Notations *notations = ARENA_NEW(&grammar->arena, Notations);
  notations->grammar = grammar;
  notations->core = lex_keywords(grammar, 0).reserved;
  notations->count = signature->productions.count;
  notations->productions = ARENA_ARRAY(&grammar->arena, Notation, notations->count);
  notations->sorts = ARENA_ARRAY(&grammar->arena, SortNotation, signature->sorts.count);
  for (size_t i = 0; i < grammar->written.count; i++) {
    const Rewrite *rewrite = grammar->written.items[i];
    const Production *production = rewrite->production;

    SortNotation *sort = &notations->sorts[production->sort];
    if (production->role == ROLE_IDENTITY && production_is_parentheses(signature, production))
      sort->parentheses = production;
    if (production->role == ROLE_SUGAR && production->expansion)
      add_sugar(grammar, notations, production);
    sort->applies |=
        rewrite->length == 2 && !production->internal && !sym_is_token(rewrite->syms[0]) &&
        sym_number(rewrite->syms[1]) == production->sort && !sym_is_token(rewrite->syms[1]);
  }
  for (size_t i = 0; i < grammar->written.count; i++) {
    const Rewrite *rewrite = grammar->written.items[i];
    space_production(grammar, rewrite, notations->sorts[rewrite->left].applies,
                     &notations->productions[rewrite->production->id]);
  }
  return notations;
}

const Notation *notation_of(const Notations *notations, Ctor ctor) {
  return ctor < notations->count && notations->productions[ctor].rewrite
             ? &notations->productions[ctor]
             : NULL;
}

static bool is_wordy(char c) {
  return ascii_alnum(c) || c == '_' || c == '\'';
}

bool notation_fuses(const Notations *notations, const char *first, size_t length,
                    const char *second) {
  const Grammar *grammar = notations->grammar;
  const Lexicon *lexicon = grammar->lexicon;
  char last = first[length - 1];
  /* A terminal such as `inj_` is made to be followed by a name. */
  if (last == '_' && length > 1 && ascii_letter(first[length - 2]) && ascii_letter(*second))
    return false;
  if ((is_wordy(last) || (length == 1 && (last == '?' || last == '$'))) &&
      (is_wordy(*second) || (*second & 0x80 && wide_name_character(second, true))))
    return true;
  if (length == 1 && last == '-' && ascii_digit(*second))
    return true;
  for (size_t i = 0; i < grammar->signature->comments.count; i++) {
    const char *open = grammar->signature->comments.items[i].open;
    if (strlen(open) > length && memcmp(open, first, length) == 0 && open[length] == *second)
      return true;
  }
  const TrieNode *node = lexicon->terminals.first[(unsigned char)*first];
  for (size_t i = 1; node && i < length; i++)
    node = trie_step(node, first[i]);
  for (; node && *second; second++) {
    node = trie_step(node, *second);
    /* Brackets such as `[[` that only a judgement has cannot be taken for two of a term's. */
    if (node && node->values &&
        (!strchr("[]{}", last) || bits_has(notations->core, node->values->id)))
      return true;
  }
  return false;
}
