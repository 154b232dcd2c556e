#include "checker/render/tex/spelling.h"

#include "checker/render/tex/escape.h"
#include "checker/render/tex/symbols.h"

#include <ctype.h>
#include <string.h>

/* The next `[[ … ]]` of a hom, without its brackets, or a slice that starts at NULL. */
static Slice find_quotation(const char *text) {
  const char *open = strstr(text, "[[");
  while (open && open[2] == '[' && open[3] != ']')
    open++;
  const char *close = open && open[2] ? strstr(open + 3, "]]") : NULL;
  return close ? (Slice){open + 2, close} : (Slice){0};
}

/* A hom with one subject, which every quotation stands for. */
static void fill_hom(const Hom *hom, const char *subject, Buffer *out) {
  const char *text = hom->body;
  for (Slice quote; (quote = find_quotation(text)).start; text = quote.end + 2) {
    tex_source(text, (size_t)(quote.start - 2 - text), out);
    buffer_printf(out, "{%s}", subject);
  }
  tex_source(text, strlen(text), out);
}

static const TexSymbol *greek_letter(const char *word, size_t length) {
  const TexSymbol *symbol = tex_symbol_named(word, length);
  return symbol && starts_with_letter(symbol->text) ? symbol : NULL;
}

static const char *unicode_spelling(const Signature *signature, const char *terminal) {
  for (size_t i = 0; i < signature->spellings.count; i++) {
    const Spelling *spelling = &signature->spellings.items[i];
    if (!strcmp(spelling->terminal, terminal) && (*spelling->text & 0x80))
      return spelling->text;
  }
  return terminal;
}

static const char *usual_symbol(const Speller *speller, const Production *within,
                                const char *word) {
  const Signature *signature = speller->system->signature;
  bool formula = within && (within->sort == signature->formula || within->judgement);
  if (!strcmp(word, "empty"))
    return "emptyset";
  if (!strcmp(word, "forall") || !strcmp(word, "exists") || !strcmp(word, "notin") ||
      !strcmp(word, "lambda") || !strcmp(word, "mu") || (formula && !strcmp(word, "in")))
    return word;
  return NULL;
}

/* Brackets at the two ends of a production, which TeX would space as relations. */
static const char *bracket(const Production *within, const char *text) {
  if (!within || within->elements.count < 2 || text[1])
    return NULL;
  bool less = false, greater = false;
  size_t bars = 0;
  for (size_t i = 0; i < within->elements.count; i++) {
    const Element *element = &within->elements.items[i];
    if (element->kind != ELEMENT_TERMINAL)
      continue;
    greater |= less && !strcmp(element->text, ">");
    less |= !strcmp(element->text, "<");
    bars += !strcmp(element->text, "|");
  }
  if (greater && (*text == '<' || *text == '>'))
    return *text == '<' ? "\\langle " : "\\rangle ";
  return *text == '|' && bars == 2 && within->elements.count <= 5 && !within->judgement &&
                 within->arity < 3
             ? "|"
             : NULL;
}

void spell_terminal(Speller *speller, const Production *within, const char *text, Buffer *out) {
  const Production *declared =
      (const Production *)(uintptr_t)wordmap_get(&speller->terminals, name_of(text));
  const Hom *hom = declared ? homs_find(&declared->homs, "tex") : NULL;
  if (hom && !find_quotation(hom->body).start) {
    tex_source(hom->body, strlen(hom->body), out);
    buffer_putc(out, ' ');
    return;
  }
  text = unicode_spelling(speller->system->signature, text);
  size_t length = strlen(text);
  if (usual_symbol(speller, within, text))
    buffer_printf(out, "\\%s ", usual_symbol(speller, within, text));
  else if (bracket(within, text))
    buffer_puts(out, bracket(within, text));
  else if (isdigit((unsigned char)*text))
    tex_word("", text, length, out);
  else if (isalpha((unsigned char)*text) || (*text == '_' && isalpha((unsigned char)text[1])) ||
           (starts_with_letter(text) && length > utf8_length(text)))
    tex_word("\\ottkw", text, length, out);
  else
    tex_punctuation(text, length, out);
}

static const Root *find_root(const Sort *sort, const char *text) {
  for (size_t i = 0; i < sort->roots.count; i++)
    if (!strcmp(sort->roots.items[i].text, text))
      return &sort->roots.items[i];
  return NULL;
}

void spell_root(const Sort *sort, const char *root, Buffer *out) {
  const Root *declared = sort ? find_root(sort, root) : NULL;
  const Hom *hom = declared ? homs_find(&declared->homs, "tex") : NULL;
  if (!hom && sort)
    hom = homs_find(&sort->homs, "tex");
  size_t length = strlen(root);
  if (hom) {
    Buffer subject = {0};
    tex_word("", root, length, &subject);
    fill_hom(hom, buffer_text(&subject), out);
    buffer_free(&subject);
  } else if (greek_letter(root, length))
    buffer_printf(out, "\\%s ", root);
  else
    tex_word(length == utf8_length(root) ? "" : "\\ottnt", root, length, out);
}

/* Primes are raised and the rest is lowered. */
static void spell_suffixed(const Sort *sort, const char *root, const char *suffix, Buffer *out) {
  buffer_putc(out, '{');
  spell_root(sort, root, out);
  buffer_putc(out, '}');
  for (const char *at = suffix; *at; at++)
    buffer_puts(out, *at == '\'' ? "'" : "");
  if (!suffix[strspn(suffix, "'_")])
    return;
  buffer_puts(out, "_{");
  for (const char *at = suffix; *at; at += utf8_length(at)) {
    if (*at == '_' && at > suffix)
      buffer_putc(out, ',');
    else if (*at != '\'' && *at != '_')
      tex_punctuation(at, utf8_length(at), out);
  }
  buffer_putc(out, '}');
}

static const char *index_text(const Speller *speller, const char *index) {
  const char *value = *index == '#' ? speller->indices[index[1] == '#'] : NULL;
  return value ? value : index;
}

void spell_symbol(Speller *speller, const Symbol *symbol, Buffer *out) {
  if (symbol->kind != SYMBOL_META || !symbol->root) {
    spell_word(speller, symbol->text, strlen(symbol->text), out);
    return;
  }
  if (*symbol->root == '#') {
    tex_plain(index_text(speller, symbol->root), out);
    return;
  }
  Buffer suffix = {0};
  for (size_t i = 0; i < symbol->suffix.count; i++) {
    const Suffix *piece = &symbol->suffix.items[i];
    buffer_puts(&suffix, index_text(speller, piece->text));
    if (piece->minus)
      buffer_printf(&suffix, "-%d", piece->minus);
  }
  const Signature *signature = speller->system->signature;
  spell_suffixed(symbol->sort ? signature_sort(signature, symbol->sort) : NULL, symbol->root,
                 buffer_text(&suffix), out);
  buffer_free(&suffix);
}

static bool is_suffix(const Signature *signature, const char *text) {
  for (; *text; text += utf8_length(text)) {
    char letter[8] = {0};
    memcpy(letter, text, utf8_length(text) % sizeof letter);
    const Sort *sort = signature_find_sort(signature, letter);
    if (!strchr("0123456789_'-#", *text) && !(sort && sort->kind == SORT_INDEX))
      return false;
  }
  return true;
}

void spell_word(Speller *speller, const char *word, size_t length, Buffer *out) {
  if (length > 1 && (*word == '?' || *word == '$')) {
    buffer_puts(out, *word == '?' ? "{?}" : "\\$");
    tex_word(isdigit((unsigned char)word[1]) ? "" : "\\mathit", word + 1, length - 1, out);
    return;
  }
  const Signature *signature = speller->system->signature;
  const char *whole = arena_strndup(&speller->arena, word, length);
  char *root = arena_strndup(&speller->arena, word, length);
  for (size_t split = length; split; root[--split] = 0) {
    const Sort *sort = signature_find_sort(signature, root);
    if (sort && is_suffix(signature, whole + split)) {
      spell_suffixed(sort, root, whole + split, out);
      return;
    }
  }
  if (starts_with_letter(whole))
    tex_word("\\mathit", whole, length, out);
  else
    tex_plain(whole, out);
}

/* Only the digits ₀ to ₉, which a text font would slant. */
static bool is_subscript(const char *text) {
  for (; *text; text += strlen("₀"))
    if (strncmp(text, "₀", 2) != 0 || (unsigned char)text[2] > (unsigned char)"₉"[2])
      return false;
  return true;
}

/* The length of the root, if the name is a letter with digits and primes; otherwise 0. */
static size_t lettered_root(const char *text) {
  if (!*text || !starts_with_letter(text))
    return 0;
  const char *rest = text + utf8_length(text);
  rest += strspn(rest, "0123456789");
  return rest[strspn(rest, "'")] ? 0 : utf8_length(text);
}

/* A metavar's own hom serves for its names if it only dresses its subject, as a font does. */
static bool dresses_names(const Sort *sort) {
  const Hom *hom = sort ? homs_find(&sort->homs, "tex") : NULL;
  return hom && find_quotation(hom->body).start;
}

void spell_name(Speller *speller, Term name, Buffer *out) {
  const char *text = name_text(term_name_value(name));
  SortId id = term_name_sort(name);
  const Sort *sort = id ? signature_sort(speller->system->signature, id) : NULL;
  const Hom *hom = sort ? homs_find(&sort->homs, "texvar") : NULL;
  size_t length = strlen(text), root = lettered_root(text);
  if (sort && sort->kind == SORT_NONTERMINAL) { /* stands for an elided term */
    spell_word(speller, text, length, out);
  } else if (hom) {
    Buffer subject = {0};
    tex_word("", text, length, &subject);
    fill_hom(hom, buffer_text(&subject), out);
    buffer_free(&subject);
  } else if (root) {
    spell_suffixed(dresses_names(sort) ? sort : NULL, arena_strndup(&speller->arena, text, root),
                   text + root, out);
  } else if (dresses_names(sort)) {
    spell_root(sort, text, out);
  } else {
    tex_word(length && starts_with_letter(text) && is_subscript(text + utf8_length(text))
                 ? ""
                 : "\\mathit",
             text, length, out);
  }
}

/* How a piece of a production wants to be spaced from its neighbours. */
typedef enum Piece {
  PIECE_NONE,
  PIECE_TERM,
  PIECE_KEYWORD,
  PIECE_OPEN,
  PIECE_CLOSE,
  PIECE_STOP,
  PIECE_INFIX,
  PIECE_SYMBOL
} Piece;

static Piece classify(Speller *speller, const char *terminal, const char *tex) {
  if (!strcmp(terminal, ".") || !strcmp(terminal, ",") || !strcmp(terminal, ";"))
    return PIECE_STOP;
  typeset(&speller->typesetter, tex, strlen(tex));
  const Typesetter *set = &speller->typesetter;
  AtomClass atom = (AtomClass)set->previous;
  if (atom == ATOM_OPEN || atom == ATOM_CLOSE)
    return atom == ATOM_OPEN ? PIECE_OPEN : PIECE_CLOSE;
  if (atom == ATOM_REL)
    return PIECE_INFIX;
  bool letters = set->glyphs.count && isalnum((unsigned char)set->glyphs.items[0].text[0]);
  return letters || (!set->faithful && isalpha((unsigned char)*terminal)) ? PIECE_KEYWORD
                                                                          : PIECE_SYMBOL;
}

static const char *space_between(Piece before, Piece after, bool binder, bool call) {
  if (before == PIECE_NONE || before == PIECE_OPEN || after == PIECE_CLOSE || after == PIECE_STOP)
    return "";
  if (before == PIECE_STOP)
    return binder ? "\\," TEX_BREAK : TEX_BREAK;
  if (after == PIECE_INFIX)
    return TEX_BREAK;
  if (before == PIECE_INFIX || before == PIECE_SYMBOL)
    return "";
  if (after == PIECE_SYMBOL)
    return before == PIECE_KEYWORD ? "\\," : TEX_BREAK;
  if (after == PIECE_OPEN)
    return before == PIECE_KEYWORD && call ? "" : "\\,";
  return "\\;" TEX_BREAK;
}

void spell_elements(Speller *speller, const Production *within, const Element *elements,
                    size_t count, const Spelt *parts, Buffer *out) {
  Buffer piece = {0};
  Piece before = PIECE_NONE;
  for (size_t i = 0; i < count; i++) {
    const Element *element = &elements[i];
    Piece kind = PIECE_TERM;
    buffer_truncate(&piece, 0);
    if (element->kind == ELEMENT_TERMINAL) {
      spell_terminal(speller, within, element->text, &piece);
      kind = classify(speller, element->text, buffer_text(&piece));
    } else if (*parts[element->arg].tex)
      buffer_printf(&piece, TEX_OPEN "%s" TEX_CLOSE, parts[element->arg].tex);
    else
      continue;
    bool binder = before == PIECE_STOP && within && within->binds.count &&
                  elements[i - 1].kind == ELEMENT_TERMINAL && *elements[i - 1].text == '.';
    bool annotation = kind == PIECE_INFIX && *element->text == ':' && within && !within->judgement;
    if (!annotation)
      buffer_puts(out, space_between(before, kind, binder, *buffer_text(&piece) == '('));
    buffer_puts(out, buffer_text(&piece));
    before = kind;
  }
  buffer_free(&piece);
}

/* The bytes of `text` that spell `pattern`, white space apart; 0 if they do not. */
static size_t match_loosely(Slice text, const char *pattern) {
  const char *at = text.start;
  for (; pattern && *pattern; pattern++) {
    if (isspace((unsigned char)*pattern))
      continue;
    while (at < text.end && isspace((unsigned char)*at))
      at++;
    if (at == text.end || *at++ != *pattern)
      return 0;
  }
  return (size_t)(at - text.start);
}

/* The element that the longest start of the text spells. A list is also known by its first part. */
static const Element *match_element(const Production *production, Slice text, size_t *length) {
  const Element *best = NULL;
  size_t size = (size_t)(text.end - text.start);
  bool list = memmem(text.start, size, "..", 2) || memmem(text.start, size, "</", 2);
  *length = 0;
  for (size_t i = 0; production && i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    size_t matched =
        match_loosely(text, element->kind == ELEMENT_LIST ? element->written : element->text);
    for (size_t j = 0; list && !matched && j < element->unit.count; j++) {
      const Element *part = &element->unit.items[j];
      if (part->kind == ELEMENT_SORT && memmem(text.start, size, part->text, strlen(part->text)) &&
          *length < size)
        matched = size;
    }
    if (matched > *length) {
      best = element;
      *length = matched;
    }
  }
  return best;
}

static size_t token_length(Slice text) {
  const char *at = text.start;
  bool word = starts_with_letter(at);
  do
    at += utf8_length(at);
  while (at < text.end && !isspace((unsigned char)*at) &&
         word == (starts_with_letter(at) || isdigit((unsigned char)*at) || strchr("_'", *at)));
  return (size_t)(at - text.start);
}

void spell_quotation(Speller *speller, const Production *production, const Spelt *parts, Slice text,
                     Buffer *out) {
  for (size_t length; text.start < text.end; text.start += length) {
    length = 1;
    if (isspace((unsigned char)*text.start))
      continue;
    const Element *element = match_element(production, text, &length);
    if (length < token_length(text) && starts_with_letter(text.start))
      element = NULL;
    if (element && element->kind != ELEMENT_TERMINAL && parts) {
      buffer_printf(out, TEX_OPEN " %s " TEX_CLOSE, parts[element->arg].tex);
      continue;
    }
    if (!element || element->kind == ELEMENT_LIST)
      length = token_length(text);
    const char *token = arena_strndup(&speller->arena, text.start, length);
    buffer_putc(out, ' ');
    if ((element && element->kind == ELEMENT_TERMINAL) || !starts_with_letter(token) ||
        wordmap_get(&speller->terminals, name_of(token)))
      spell_terminal(speller, production, token, out);
    else
      spell_word(speller, token, length, out);
  }
}

static int brace_change(const char *text, const char *end) {
  int change = 0;
  for (; text < end; text++) {
    text += *text == '\\' && text + 1 < end ? 1 : 0;
    change += text[-1] == '\\' ? 0 : (*text == '{') - (*text == '}');
  }
  return change;
}

/* No line breaks inside braces, so a wide subterm there is named. */
static const Spelt *fit_in_braces(Speller *speller, const Production *production,
                                  const Spelt *parts, Slice quote) {
  size_t length;
  const Element *element = match_element(production, quote, &length);
  if (!speller->naming.width || !element || element->kind == ELEMENT_TERMINAL ||
      speller_width(speller, parts[element->arg].tex) < speller->naming.width / 2)
    return parts;
  Spelt *copy = ARENA_ARRAY(&speller->arena, Spelt, production->arity);
  memcpy(copy, parts, production->arity * sizeof *copy);
  copy[element->arg].tex = speller_abbreviate(speller, &parts[element->arg]);
  return copy;
}

static char last_visible(const Buffer *out, size_t start) {
  size_t at = out->length;
  while (at > start && out->data[at - 1] == ' ')
    at--;
  bool escaped = at > start + 1 && out->data[at - 2] == '\\';
  return at == start ? 0 : escaped && strchr("^_", out->data[at - 1]) ? 'x' : out->data[at - 1];
}

void spell_production(Speller *speller, const Production *production, const Spelt *parts,
                      Buffer *out) {
  const Hom *hom = homs_find(&production->homs, "tex");
  if (!hom) {
    spell_elements(speller, production, production->elements.items, production->elements.count,
                   parts, out);
    return;
  }
  const char *text = hom->body;
  size_t start = out->length;
  int braces = 0;
  bool any = false;
  for (Slice quote; (quote = find_quotation(text)).start; text = quote.end + 2, any = true) {
    size_t literal = out->length;
    buffer_putc(out, ' ');
    tex_source(text, (size_t)(quote.start - 2 - text), out);
    braces += brace_change(out->data + literal + 1, out->data + out->length);
    char before = last_visible(out, start), after = quote.end[2 + strspn(quote.end + 2, " ")];
    bool scripted = before == '^' || before == '_' || (after && strchr("^_'", after));
    const char *inside = quote.start + strspn(quote.start, " ");
    if (any && !scripted && !strchr(production->judgement ? "([{" : "([{:", before) &&
        !strchr(",;.:)]}", *inside))
      buffer_puts(out, TEX_BREAK);
    buffer_puts(out, scripted ? "{" : "");
    spell_quotation(speller, production,
                    braces > 0 || scripted ? fit_in_braces(speller, production, parts, quote)
                                           : parts,
                    quote, out);
    buffer_puts(out, scripted ? "}" : "");
  }
  tex_source(text, strlen(text), out);
  buffer_putc(out, ' ');
}

/* A comment is TeX, but its author may never have run TeX on it. */
static void write_prose(const char *text, size_t length, bool *math, Buffer *out) {
  for (const char *end = text + length; text < end;) {
    size_t size = *text == '\\' && text + 1 < end ? 1 + utf8_length(text + 1) : utf8_length(text);
    *math ^= *text == '$';
    if (*text == '%' || *text == '#' || *text == '&' || (!*math && strchr("_^<>|", *text)))
      tex_text((char[]){*text, 0}, out);
    else
      tex_source(text, size, out);
    text += size;
  }
}

const char *speller_comment(Speller *speller, const Hom *hom, const Production *production) {
  if (!hom)
    return "";
  Buffer out = {0};
  const char *text = hom->body;
  bool math = false;
  for (Slice quote; (quote = find_quotation(text)).start; text = quote.end + 2) {
    write_prose(text, (size_t)(quote.start - 2 - text), &math, &out);
    buffer_puts(&out, "\\ensuremath{");
    spell_quotation(speller, production, NULL, quote, &out);
    buffer_putc(&out, '}');
  }
  write_prose(text, strlen(text), &math, &out);
  buffer_puts(&out, math ? "$" : "");
  const char *result = arena_strdup(&speller->arena, buffer_text(&out));
  buffer_free(&out);
  return result;
}
