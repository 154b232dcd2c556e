#include "checker/parse/lex.h"

#include "checker/parse/suffix.h"

#include <stdlib.h>
#include <string.h>

/* Marks the terminals that text of the nonterminal can have: with `core`, only those of the object
 * language's constructors. */
static void mark_terminals(const Grammar *grammar, Sym start, bool core, Bits *terminals) {
  const Signature *signature = grammar->signature;
  bool *seen = memory_alloc(grammar->nonterminals.count, sizeof(bool));
  VEC(Sym) work = {0};
  VEC_PUSH(work, start);
  while (work.count) {
    const Nonterminal *nonterminal = grammar_nonterminal(grammar, VEC_POP(work));
    SortId sort = nonterminal->sort;
    bool formula = sort && (sort == signature->formula || sort == signature->judgement);
    for (size_t r = 0; r < nonterminal->rewrites.count; r++) {
      const Rewrite *rewrite = nonterminal->rewrites.items[r];
      const Production *production = rewrite->make == MAKE_NODE ? rewrite->production : NULL;
      if (core && production && production_is_computed(production) && !formula)
        continue;
      for (size_t i = 0; i < rewrite->length; i++) {
        Sym sym = rewrite->syms[i];
        if (sym_is_token(sym) && !(core && formula)) {
          bits_add(terminals, sym);
        } else if (!sym_is_token(sym) && !seen[sym_number(sym)]) {
          seen[sym_number(sym)] = true;
          VEC_PUSH(work, sym);
        }
      }
    }
  }
  VEC_FREE(work);
  free(seen);
}

Keywords lex_keywords(Grammar *grammar, SortId sort) {
  Keywords keywords = {bits_new(&grammar->arena, grammar->token_words),
                       bits_new(&grammar->arena, grammar->token_words)};
  mark_terminals(grammar, grammar->first_start + sort, true, keywords.reserved);
  mark_terminals(grammar, grammar->first_start + sort, false, keywords.possible);
  return keywords;
}

static bool looking_at(const Lexer *lexer, uint32_t at, const char *text) {
  size_t length = strlen(text);
  return length && length <= lexer->end - at && memcmp(lexer->text + at, text, length) == 0;
}

static char byte_at(const Lexer *lexer, uint32_t at) {
  return at < lexer->end ? lexer->text[at] : 0;
}

static uint32_t skip_comment(Lexer *lexer, uint32_t start, const CommentSyntax *comment) {
  const char *close = comment->close ? comment->close : "\n";
  const Pattern *whole = patterns_find(&lexer->lexicon->lexicals, comment->skipping);
  uint32_t at = start + (uint32_t)strlen(comment->open);
  for (size_t depth = 1; at < lexer->end;) {
    if (looking_at(lexer, at, close)) {
      at += (uint32_t)strlen(close);
      if (--depth == 0)
        return at;
    } else if (comment->nested && looking_at(lexer, at, comment->open)) {
      at += (uint32_t)strlen(comment->open);
      depth++;
    } else {
      size_t token = whole && !ascii_alnum(lexer->text[at])
                         ? pattern_match(whole, lexer->text + at, lexer->end - at)
                         : 0;
      at += token ? (uint32_t)token : 1;
    }
  }
  if (!comment->close)
    return at;
  lexer->open_comment = start + 1;
  return start;
}

/* The longest opener wins, so that `--[[` is not `--`. */
static uint32_t skip_any_comment(Lexer *lexer, uint32_t at) {
  const Signature *signature = lexer->lexicon->signature;
  const CommentSyntax *best = NULL;
  for (size_t i = 0; i < signature->comments.count; i++) {
    const CommentSyntax *comment = &signature->comments.items[i];
    if (looking_at(lexer, at, comment->open) &&
        (!best || strlen(comment->open) > strlen(best->open)))
      best = comment;
  }
  if (!best)
    return at;
  /* A terminal such as `-->` is no comment, where the text can have it. */
  TokenId terminal = lex_terminal(lexer, at);
  const char *text = terminal ? lexicon_text(lexer->lexicon, terminal) : "";
  size_t least = strlen(best->open) + (lexer->mode == PARSE_PROGRAM);
  if (strlen(text) >= least && bits_has(lexer->keywords.possible, terminal))
    return at;
  return skip_comment(lexer, at, best);
}

uint32_t lex_skip(Lexer *lexer, uint32_t at) {
  const char *text = lexer->text;
  while (at < lexer->end) {
    uint32_t next = at;
    if (ascii_space(text[at]))
      next++;
    else if (text[at] == '\xC2' && byte_at(lexer, at + 1) == '\xA0')
      next += 2; /* the no-break space of text copied from a document */
    else if (lexer->lexicon->comment_starts[(unsigned char)text[at]] && lexer->mode != PARSE_RULE)
      next = skip_any_comment(lexer, at);
    if (next == at)
      break;
    at = next;
  }
  return at;
}

/* The bytes of the character at `at`, if it can continue a word. */
static inline uint32_t word_character(const Lexer *lexer, uint32_t at) {
  char c = byte_at(lexer, at);
  if (!(c & 0x80))
    return ascii_alnum(c) || c == '_' || c == '\'';
  return (uint32_t)wide_name_character(lexer->text + at, false);
}

static uint32_t word_end(const Lexer *lexer, uint32_t at) {
  for (uint32_t size; (size = word_character(lexer, at));)
    at += size;
  return at;
}

uint32_t lex_word(const Lexer *lexer, uint32_t at) {
  char c = byte_at(lexer, at);
  bool starts = c & 0x80 ? wide_name_character(lexer->text + at, true) != 0
                         : ascii_letter(c) || (c == '_' && word_character(lexer, at + 1));
  return starts ? word_end(lexer, at) : at;
}

static bool starts_terminal(const Lexer *lexer, uint32_t at) {
  const TrieNode *node = lexer->lexicon->terminals.first[(unsigned char)byte_at(lexer, at)];
  for (; node; node = trie_step(node, byte_at(lexer, ++at)))
    if (node->values && node->values->typing <= TYPED_SPELLING)
      return true;
  return false;
}

/* Whether a token may end before `at`. */
static inline bool at_boundary(const Lexer *lexer, uint32_t at) {
  char last = lexer->text[at - 1], next = byte_at(lexer, at);
  if (!ascii_alnum(last))
    return last != '_' || lexer->mode == PARSE_RULE || lexer->eager || !word_character(lexer, at) ||
           (at > 1 && ascii_letter(lexer->text[at - 2]));
  if (lexer->mode == PARSE_RULE || lexer->eager)
    return !ascii_alnum(next);
  return !word_character(lexer, at) || (next & 0x80 && starts_terminal(lexer, at));
}

TokenId lex_terminal(const Lexer *lexer, uint32_t at) {
  TokenId longest = 0;
  const TrieNode *node = lexer->lexicon->terminals.first[(unsigned char)byte_at(lexer, at)];
  for (; node; node = trie_step(node, byte_at(lexer, at)))
    if (at++, node->values && at_boundary(lexer, at))
      longest = node->values->id;
  return longest;
}

/* One position's scan. */
typedef struct Scan {
  Lexer *lexer;
  const Bits *wanted;
  uint32_t at;
  /* The ends of the longest terminals, by kind, and of the longest symbol. */
  uint32_t reserved, possible, declared, symbol;
} Scan;

static inline void offer(Scan *scan, TokenId id, uint32_t end, Cost cost) {
  if (bits_has(scan->wanted, id))
    VEC_PUSH(scan->lexer->tokens, (Token){id, end, cost});
}

static inline Cost terminal_cost(const Lexer *lexer, const TrieValue *value) {
  if (lexer->mode == PARSE_PROGRAM && !bits_has(lexer->keywords.possible, value->id))
    return COST_KEYWORD;
  return value->typing == TYPED_UNUSUAL || (value->typing && lexer->mode == PARSE_RULE)
             ? COST_LEXICAL
             : 0;
}

static inline void offer_terminals(Scan *scan) {
  const Lexer *lexer = scan->lexer;
  uint32_t at = scan->at;
  const TrieNode *node = lexer->lexicon->terminals.first[(unsigned char)lexer->text[at]];
  for (; node; node = trie_step(node, byte_at(lexer, at))) {
    at++;
    if (!node->values || !at_boundary(lexer, at))
      continue;
    for (const TrieValue *value = node->values; value; value = value->next) {
      if (lexer->mode == PARSE_RULE && value->typing > TYPED_SPELLING)
        continue;
      offer(scan, value->id, at, terminal_cost(lexer, value));
      scan->declared = at;
      if (bits_has(lexer->keywords.possible, value->id))
        scan->possible = at;
      /* μ may still be a name where `mu` is a keyword. */
      if (bits_has(lexer->keywords.reserved, value->id) &&
          (value->typing <= TYPED_SPELLING || looking_at(lexer, scan->at, "λ")))
        scan->reserved = at;
    }
  }
}

static void offer_symbols(Scan *scan) {
  const Lexer *lexer = scan->lexer;
  const Lexicon *lexicon = lexer->lexicon;
  uint32_t at = scan->at;
  const TrieNode *node = lexicon->roots.first[(unsigned char)lexer->text[at]];
  for (; node; node = trie_step(node, byte_at(lexer, at))) {
    at++;
    for (const TrieValue *value = node->values; value; value = value->next) {
      bool index = signature_sort(lexicon->signature, (SortId)value->id)->kind == SORT_INDEX;
      uint64_t ends = index ? 1 : suffix_ends(lexicon, lexer->text + at, lexer->end - at);
      for (; ends; ends &= ends - 1) {
        uint32_t end = at + (uint32_t)__builtin_ctzll(ends);
        if (ascii_alnum(byte_at(lexer, end)) && !(lexer->text[end - 1] & 0x80))
          continue;
        offer(scan, token_of_symbol((SortId)value->id), end, end == scan->declared ? COST_LOOK : 0);
        scan->symbol = end > scan->symbol ? end : scan->symbol;
      }
    }
  }
}

static void offer_list_forms(Scan *scan) {
  const Lexer *lexer = scan->lexer;
  uint32_t at = scan->at;
  for (uint32_t n = 1; n <= 4 && byte_at(lexer, at + n - 1) == '.'; n++)
    if (n > 1)
      offer(scan, TOKEN_DOTS, at + n, 0);
  if (looking_at(lexer, at, "</"))
    offer(scan, TOKEN_RANGE_OPEN, at + 2, 0);
  if (lexer->text[at] == '/') {
    ListForm form;
    size_t size = suffix_range(lexer->lexicon, lexer->text + at, lexer->end - at, &form);
    if (size)
      offer(scan, TOKEN_RANGE_CLOSE, at + (uint32_t)size, 0);
  }
}

/* The length of an annotation; `*ctor` is 0 for `:concrete:`. */
static size_t annotation_at(const Signature *signature, const char *text, size_t length,
                            Ctor *ctor) {
  char name[256];
  size_t size = 0;
  for (; size + 1 < length && size + 1 < sizeof name; size++) {
    name[size] = text[size + 1];
    if (!ascii_alnum(name[size]) && name[size] != '_' && name[size] != '\'')
      break;
  }
  if (!size || size + 1 >= length || text[size + 1] != ':')
    return 0;
  name[size] = 0;
  const Production *production = signature_find_production(signature, name);
  *ctor = production ? production->id : 0;
  return (production && production->sort) || strcmp(name, "concrete") == 0 ? size + 2 : 0;
}

bool lex_has_annotation(const Signature *signature, Span text) {
  const char *at = text.source->text + text.start, *end = text.source->text + text.end;
  for (Ctor ctor; (at = memchr(at, ':', (size_t)(end - at))); at++)
    if (annotation_at(signature, at, (size_t)(end - at), &ctor))
      return true;
  return false;
}

static void offer_annotation(Scan *scan) {
  const Lexer *lexer = scan->lexer;
  Ctor ctor = 0;
  size_t size = annotation_at(lexer->lexicon->signature, lexer->text + scan->at,
                              lexer->end - scan->at, &ctor);
  if (size)
    offer(scan, ctor ? lexer->lexicon->first_annotation + ctor : TOKEN_CONCRETE,
          scan->at + (uint32_t)size, 0);
}

/* Returns the end of the longest match. In a rule, symbols and terminals are never values. */
static uint32_t offer_patterns(Scan *scan, const Patterns *patterns) {
  const Lexer *lexer = scan->lexer;
  uint32_t longest = 0;
  for (size_t i = 0; i < patterns->count; i++) {
    const Pattern *pattern = patterns->items[i];
    TokenId id = token_of_pattern(pattern->sort);
    if (!bits_has(scan->wanted, id))
      continue;
    uint32_t end =
        scan->at + (uint32_t)pattern_match(pattern, lexer->text + scan->at, lexer->end - scan->at);
    if (end == scan->at || !at_boundary(lexer, end))
      continue;
    bool digits = ascii_digit(lexer->text[scan->at]);
    if (lexer->mode == PARSE_RULE ? end <= scan->symbol || end == scan->declared
                                  : end == scan->reserved && !digits)
      continue;
    offer(scan, id, end, end != scan->possible ? 0 : digits ? COST_LEXICAL : COST_KEYWORD);
    longest = end > longest ? end : longest;
  }
  return longest;
}

/* A terminal such as ² or ′ may follow a name without a space, and so at a pinch may `_` or `'`.
 * Returns true if one of the first kind does. */
static bool offer_word_parts(Scan *scan, uint32_t end) {
  const Lexer *lexer = scan->lexer;
  bool marked = false;
  for (uint32_t at = scan->at + 1; at < end; at++) {
    char c = lexer->text[at];
    if (ascii_alnum(c) || (c & 0xC0) == 0x80 || at == scan->reserved)
      continue;
    bool mark = c & 0x80 && !wide_name_character(lexer->text + at, true);
    if ((mark || lexer->eager) && starts_terminal(lexer, at)) {
      offer(scan, TOKEN_WORD, at, mark ? 0 : COST_KEYWORD);
      marked |= mark;
    }
  }
  return marked;
}

static inline void offer_word(Scan *scan, uint32_t end, uint32_t patterned) {
  const Lexer *lexer = scan->lexer;
  if (scan->reserved == end || (scan->reserved && looking_at(lexer, scan->at, "λ")))
    return;
  /* A word may also just start with a terminal, such as μ or `alloc_`. */
  bool keyword = scan->possible && scan->possible <= end &&
                 (scan->possible == end || scan->possible > scan->at + 1);
  keyword |= offer_word_parts(scan, end);
  offer(scan, TOKEN_WORD, end, keyword ? COST_KEYWORD : patterned >= end ? COST_LEXICAL : 0);
}

static inline void offer_values(Scan *scan, uint32_t patterned) {
  const Lexer *lexer = scan->lexer;
  uint32_t at = scan->at, end = lex_word(lexer, at);
  if (end > at) {
    offer_word(scan, end, patterned);
    return;
  }
  if (lexer->text[at] & 0x80) {
    end = at + (uint32_t)superscript_run(lexer->text + at, lexer->end - at, NULL);
    if (end > at)
      offer(scan, TOKEN_WORD, end, scan->possible ? COST_KEYWORD : COST_LEXICAL);
    return;
  }
  uint32_t digits = at + (lexer->text[at] == '-');
  for (end = digits; ascii_digit(byte_at(lexer, end));)
    end++;
  if (end > digits && at_boundary(lexer, end))
    offer(scan, digits > at ? TOKEN_NEGATIVE : TOKEN_NUMERAL, end,
          patterned >= end ? COST_LEXICAL : 0);
}

static void offer_string(Scan *scan) {
  const Lexer *lexer = scan->lexer;
  uint32_t end = scan->at + 1;
  for (char c; (c = byte_at(lexer, end)) && c != '"' && c != '\n';)
    end += 1 + (c == '\\');
  if (byte_at(lexer, end) == '"')
    offer(scan, TOKEN_STRING, end + 1, 0);
}

static void offer_hole(Scan *scan) {
  const Lexer *lexer = scan->lexer;
  uint32_t end = word_end(lexer, scan->at + 1);
  if (end > scan->at + 1 && lexer->mode != PARSE_PROGRAM &&
      !superscript_run(lexer->text + scan->at + 1, 1, NULL) &&
      (lexer->mode == PARSE_QUERY || lexer->text[scan->at] == '$'))
    offer(scan, TOKEN_HOLE, end,
          lexer->mode == PARSE_RULE && scan->declared ? COST_KEYWORD
          : end == scan->possible                     ? COST_SPLIT
                                                      : 0);
}

/* Roots that overlap can give one token twice, and the shorter of two tokens is the less likely. */
static void rank_tokens(Lexer *lexer) {
  Token *tokens = lexer->tokens.items;
  uint32_t longest = 0;
  size_t count = 0;
  for (size_t i = 0; i < lexer->tokens.count; i++) {
    size_t same = 0;
    while (same < count && (tokens[same].id != tokens[i].id || tokens[same].end != tokens[i].end))
      same++;
    if (same == count)
      tokens[count++] = tokens[i];
    longest = tokens[i].end > longest ? tokens[i].end : longest;
  }
  lexer->tokens.count = count;
  for (size_t i = 0; i < count; i++)
    if (tokens[i].end < longest)
      tokens[i].cost += COST_SPLIT;
}

void lex_tokens(Lexer *lexer, uint32_t at, const Bits *wanted) {
  Scan scan = {.lexer = lexer, .wanted = wanted, .at = at};
  const Lexicon *lexicon = lexer->lexicon;
  lexer->tokens.count = 0;
  if (at >= lexer->end) {
    offer(&scan, TOKEN_END, at, 0);
    return;
  }
  if (lexer->open_comment == at + 1)
    return;
  char c = lexer->text[at];
  offer_terminals(&scan);
  if (lexer->mode == PARSE_RULE) {
    offer_symbols(&scan);
    offer_list_forms(&scan);
  }
  const Patterns *patterns = lexer->mode == PARSE_RULE ? &lexicon->in_rules : &lexicon->lexicals;
  /* A rule's patterns match within a word, and so lose to a symbol that is all of it. */
  bool settled = scan.symbol && !word_character(lexer, scan.symbol);
  offer_values(&scan, patterns->count && !settled ? offer_patterns(&scan, patterns) : 0);
  if (c == '?' || c == '$')
    offer_hole(&scan);
  if (c == '"' && bits_has(wanted, TOKEN_STRING))
    offer_string(&scan);
  if (c == ':' && lexer->grammar->annotated)
    offer_annotation(&scan);
  if (lexer->tokens.count > 1)
    rank_tokens(lexer);
}
