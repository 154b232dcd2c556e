#include "checker/parse/lexicon.h"

#include <string.h>
#include <utf8proc.h>

/* Forms that every system accepts. Where one serves two terminals, the usual one wins a tie. */
static const struct {
  const char *text, *usual, *unusual;
} common_spellings[] = {
    {"⊢", "|-", NULL},     {"⊨", "|=", NULL},     {"⊣", "-|", NULL},     {"→", "->", "-->"},
    {"⟶", "-->", "->"},    {"⇒", "=>", "==>"},    {"⟹", "==>", "=>"},    {"←", "<-", NULL},
    {"↦", "|->", NULL},    {"⇝", "~>", "~~>"},    {"↝", "~>", "~~>"},    {"⊸", "-o", NULL},
    {"λ", "\\", "lambda"}, {"Λ", "/\\", "\\\\"},  {"Λ", "Lambda", NULL}, {"∀", "forall", "all"},
    {"∀", NULL, "All"},    {"∃", "exists", NULL}, {"μ", "mu", NULL},     {"Π", "Pi", NULL},
    {"Σ", "Sigma", NULL},  {"×", "*", NULL},      {"∧", "/\\", "&&"},    {"∨", "\\/", "||"},
    {"¬", "not", "~"},     {"≤", "<=", NULL},     {"≥", ">=", NULL},     {"≠", "!=", "<>"},
    {"≠", "/=", "=/="},    {"≡", "==", "==="},    {"∈", "in", "isin"},   {"∉", "notin", NULL},
    {"∅", "empty", NULL},  {"⟨", "<", NULL},      {"⟩", ">", NULL},      {"≔", ":=", NULL},
    {"∷", "::", NULL},     {"⊤", "Top", "top"},   {"⊥", "Bot", "bot"},   {"−", "-", NULL},
    {"⇔", "<=>", NULL},    {"↔", "<->", NULL},    {"⊕", "(+)", NULL},    {"∪", "union", NULL},
};

static void trie_add(Arena *arena, Trie *trie, const char *text, uint32_t id, Typing typing) {
  if (!*text)
    return;
  TrieNode **slot = &trie->first[(unsigned char)*text], *node = NULL;
  for (; *text; text++, slot = &node->child) {
    while (*slot && (*slot)->byte != (unsigned char)*text)
      slot = &(*slot)->sibling;
    if (!*slot) {
      *slot = ARENA_NEW(arena, TrieNode);
      (*slot)->byte = (unsigned char)*text;
    }
    node = *slot;
  }
  TrieValue **value = &node->values;
  for (; *value; value = &(*value)->next)
    if ((*value)->id == id)
      return;
  *value = ARENA_NEW(arena, TrieValue);
  **value = (TrieValue){id, typing, NULL};
}

static const TrieValue *trie_find(const Trie *trie, const char *text) {
  const TrieNode *node = trie->first[(unsigned char)*text];
  while (node && *++text)
    node = trie_step(node, *text);
  return node ? node->values : NULL;
}

TokenId lexicon_terminal(const Lexicon *lexicon, const char *text) {
  const TrieValue *value = trie_find(&lexicon->terminals, text);
  return value && value->typing == TYPED_AS_DECLARED ? value->id : 0;
}

const char *lexicon_text(const Lexicon *lexicon, TokenId token) {
  size_t index = token - lexicon->first_terminal;
  return token >= lexicon->first_terminal && index < lexicon->texts.count
             ? lexicon->texts.items[index]
             : NULL;
}

static void add_terminal(Lexicon *lexicon, const char *text) {
  if (!text || lexicon_terminal(lexicon, text))
    return;
  trie_add(&lexicon->arena, &lexicon->terminals, text,
           lexicon->first_terminal + (TokenId)lexicon->texts.count, TYPED_AS_DECLARED);
  ARENA_PUSH(&lexicon->arena, lexicon->texts, text);
}

static void add_terminals(Lexicon *lexicon, const Element *elements, size_t count) {
  for (const Element *e = elements; count--; e++) {
    if (e->kind == ELEMENT_TERMINAL)
      add_terminal(lexicon, e->text);
    if (e->kind == ELEMENT_LIST) {
      add_terminal(lexicon, e->separator);
      add_terminals(lexicon, e->unit.items, e->unit.count);
    }
  }
}

static void add_spelling(Lexicon *lexicon, const char *terminal, const char *text, Typing typing) {
  TokenId token = terminal ? lexicon_terminal(lexicon, terminal) : 0;
  const TrieValue *taken = trie_find(&lexicon->terminals, text);
  /* What the system says of a text replaces the common meanings. */
  if (token && !(taken && taken->typing < TYPED_USUAL && typing >= TYPED_USUAL))
    trie_add(&lexicon->arena, &lexicon->terminals, text, token, typing);
}

static void add_pattern(Lexicon *lexicon, Patterns *patterns, SortId sort, const char *expression) {
  Pattern *pattern = ARENA_NEW(&lexicon->arena, Pattern);
  pattern->sort = sort;
  const char *anchored = arena_printf(&lexicon->arena, "^(%s)", expression);
  if (regcomp(&pattern->regex, anchored, REG_EXTENDED) == 0)
    ARENA_PUSH(&lexicon->arena, *patterns, pattern);
}

/* A `lex` hom is a stock name or an OCaml expression, which escapes its grouping and choice. */
static bool translate_lex_hom(const char *body, Buffer *out) {
  static const char *const stock[][2] = {{"alphanum", "[A-Za-z][A-Za-z0-9'_]*"},
                                         {"alphanum0", "[a-z][A-Za-z0-9'_]*"},
                                         {"Alphanum", "[A-Z][A-Za-z0-9'_]*"},
                                         {"numeral", "[0-9]+"}};
  for (size_t i = 0; i < COUNT_OF(stock); i++)
    if (strcmp(body, stock[i][0]) == 0) {
      buffer_puts(out, stock[i][1]);
      return true;
    }
  for (bool in_set = false; *body; body++) {
    if (!in_set && body[0] == '\\' && body[1]) {
      if (!strchr("()|", body[1]))
        buffer_putc(out, '\\');
      body++;
    } else if (!in_set && strchr("()|{}", *body)) {
      buffer_putc(out, '\\');
    } else if (*body == '[' || *body == ']') {
      in_set = *body == '[';
    }
    buffer_putc(out, *body);
  }
  return false;
}

static void add_index(Lexicon *lexicon, const char *root) {
  ARENA_PUSH(&lexicon->arena, lexicon->indices, root);
  const char **roots = lexicon->indices.items;
  for (size_t i = lexicon->indices.count - 1; i && strlen(roots[i - 1]) < strlen(root); i--) {
    roots[i] = roots[i - 1];
    roots[i - 1] = root;
  }
}

static void add_sort(Lexicon *lexicon, const Sort *sort) {
  for (size_t i = 0; i < sort->roots.count; i++) {
    const char *root = sort->roots.items[i].text;
    trie_add(&lexicon->arena, &lexicon->roots, root, sort->id, TYPED_AS_DECLARED);
    if (sort->kind == SORT_INDEX && *root)
      add_index(lexicon, root);
  }
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    add_terminals(lexicon, production->elements.items, production->elements.count);
  }
  if (sort->lexical)
    add_pattern(lexicon, &lexicon->lexicals, sort->id, sort->lexical);
  const Hom *hom = sort->kind == SORT_NONTERMINAL ? NULL : homs_find(&sort->homs, "lex");
  Buffer expression = {0};
  bool stock = hom && translate_lex_hom(hom->body, &expression);
  if (hom)
    add_pattern(lexicon, &lexicon->lex_homs, sort->id, buffer_text(&expression));
  if (stock || (sort->numeric && sort->lexical))
    add_pattern(lexicon, &lexicon->in_rules, sort->id, stock ? buffer_text(&expression) : "[0-9]+");
  buffer_free(&expression);
}

void lexicon_init(Lexicon *lexicon, const Signature *signature) {
  *lexicon = (Lexicon){.signature = signature};
  lexicon->first_terminal = TOKEN_FIRST_SORT + 2 * (TokenId)signature->sorts.count;
  add_terminal(lexicon, "(");
  add_terminal(lexicon, ")");
  for (size_t id = 1; id < signature->sorts.count; id++)
    add_sort(lexicon, signature->sorts.items[id]);
  lexicon->first_annotation = lexicon->first_terminal + (TokenId)lexicon->texts.count;
  for (size_t i = 0; i < signature->spellings.count; i++) {
    const Spelling *spelling = &signature->spellings.items[i];
    add_spelling(lexicon, spelling->terminal, spelling->text, TYPED_SPELLING);
  }
  for (size_t i = 0; i < COUNT_OF(common_spellings); i++) {
    add_spelling(lexicon, common_spellings[i].usual, common_spellings[i].text, TYPED_USUAL);
    add_spelling(lexicon, common_spellings[i].unusual, common_spellings[i].text, TYPED_UNUSUAL);
  }
  for (size_t i = 0; i < signature->comments.count; i++)
    lexicon->comment_starts[(unsigned char)signature->comments.items[i].open[0]] = true;
}

void lexicon_free(Lexicon *lexicon) {
  for (size_t i = 0; i < lexicon->lex_homs.count; i++)
    regfree(&lexicon->lex_homs.items[i]->regex);
  for (size_t i = 0; i < lexicon->lexicals.count; i++)
    regfree(&lexicon->lexicals.items[i]->regex);
  for (size_t i = 0; i < lexicon->in_rules.count; i++)
    regfree(&lexicon->in_rules.items[i]->regex);
  arena_free(&lexicon->arena);
}

bool sort_is_literal(const Sort *sort) {
  static const char *const names[] = {"string", "str", "char", "float", "real", "hex", "bin"};
  const Hom *comment = homs_find(&sort->homs, "com");
  bool literal = strcasestr(sort->name, "literal") ||
                 (comment && (strcasestr(comment->body, "literal") ||
                              strncasecmp(comment->body, "string", strlen("string")) == 0));
  for (size_t i = 0; i < COUNT_OF(names); i++)
    literal |= strcasecmp(sort->name, names[i]) == 0;
  return literal && sort->kind == SORT_METAVAR && !sort->numeric;
}

const Pattern *patterns_find(const Patterns *patterns, SortId sort) {
  for (size_t i = 0; i < patterns->count; i++)
    if (patterns->items[i]->sort == sort)
      return patterns->items[i];
  return NULL;
}

size_t pattern_match(const Pattern *pattern, const char *text, size_t length) {
#ifdef __GLIBC__
  const regex_t *regex = &pattern->regex;
  if (regex->fastmap && regex->fastmap_accurate && !regex->can_be_null &&
      !regex->fastmap[(unsigned char)*text])
    return 0;
#endif
  /* regexec measures its whole subject, so it gets a window, widened while the match fills it or
   * the line goes on. */
  enum { WINDOW = 256, WIDEST_WITHOUT_MATCH = 65536 };
  for (size_t width = WINDOW;; width *= 16) {
    size_t size = length < width ? length : width;
    char small[WINDOW + 1], *window = size <= WINDOW ? small : memory_alloc(size + 1, 1);
    memcpy(window, text, size);
    window[size] = 0;
    regmatch_t match;
    size_t found = regexec(&pattern->regex, window, 1, &match, 0) == 0 ? (size_t)match.rm_eo : 0;
    if (window != small)
      memory_free(window);
    bool unclosed = !found && (*text == '"' || *text == '`') && width < WIDEST_WITHOUT_MATCH;
    if (size == length || (found < size && !unclosed))
      return found;
  }
}

size_t wide_name_character(const char *text, bool first) {
  utf8proc_int32_t code;
  utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &code);
  if (size < 2)
    return 0;
  switch (utf8proc_category(code)) {
  case UTF8PROC_CATEGORY_LU:
  case UTF8PROC_CATEGORY_LL:
  case UTF8PROC_CATEGORY_LT:
  case UTF8PROC_CATEGORY_LO:
    return (size_t)size;
  case UTF8PROC_CATEGORY_LM:
  case UTF8PROC_CATEGORY_MN:
  case UTF8PROC_CATEGORY_MC:
  case UTF8PROC_CATEGORY_ND:
  case UTF8PROC_CATEGORY_NO:
    return first ? 0 : (size_t)size;
  default:
    return !first && code >= 0x2032 && code <= 0x2034 ? (size_t)size : 0; /* primes */
  }
}

size_t superscript_run(const char *text, size_t length, Buffer *plain) {
  size_t at = 0;
  while (at < length && text[at] & 0x80 && wide_name_character(text + at, false)) {
    utf8proc_int32_t code, base;
    utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)text + at, -1, &code);
    if (utf8proc_get_property(code)->decomp_type != UTF8PROC_DECOMP_TYPE_SUPER ||
        utf8proc_decompose_char(code, &base, 1, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL) != 1)
      break;
    utf8proc_uint8_t bytes[4];
    if (plain)
      buffer_append(plain, (const char *)bytes, (size_t)utf8proc_encode_char(base, bytes));
    at += (size_t)size;
  }
  return at;
}
