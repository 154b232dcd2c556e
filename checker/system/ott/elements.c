#include "checker/system/ott/elements.h"

#include <string.h>

enum { LONGEST_SYMBOL = 255 };

void roots_add(RootTable *roots, const Sort *sort) {
  for (size_t i = 0; i < sort->roots.count; i++) {
    const char *text = sort->roots.items[i].text;
    Name name = name_of(text);
    uint64_t first = wordmap_get(&roots->sorts, name);
    if (first != sort->id)
      wordmap_put(first ? &roots->rivals : &roots->sorts, name, sort->id);
    if (sort->kind == SORT_INDEX)
      wordmap_put(&roots->indices, name, sort->id);
    if (strlen(text) > roots->longest)
      roots->longest = strlen(text);
  }
}

void roots_of_signature(RootTable *roots, const Signature *signature) {
  for (size_t i = 1; i < signature->sorts.count; i++)
    roots_add(roots, signature->sorts.items[i]);
}

void roots_free(RootTable *roots) {
  wordmap_free(&roots->sorts);
  wordmap_free(&roots->rivals);
  wordmap_free(&roots->indices);
}

static uint64_t find(const WordMap *map, const char *text, size_t length) {
  Name name = name_find(text, length);
  return name ? wordmap_get(map, name) : 0;
}

/* suffix ::= (digit | _ | ' | indexvar | indexvar-1)*
 * Going backwards, suffix[i] says whether the word from i on is one. An index variable itself takes
 * no suffix, which is why `in` is a terminal beside `indexvar i, n`. */
Name roots_split(const RootTable *roots, const char *word, size_t length) {
  if (find(&roots->sorts, word, length))
    return name_find(word, length);
  if (length == 0 || length > LONGEST_SYMBOL)
    return 0;
  bool suffix[LONGEST_SYMBOL + 1] = {0};
  suffix[length] = true;
  for (size_t i = length - 1; i > 0; i--) {
    suffix[i] = suffix[i + 1] && strchr("0123456789_'", word[i]);
    for (size_t end = i + 1; !suffix[i] && end <= length && end - i <= roots->longest; end++) {
      bool less_one = end + 2 <= length && memcmp(word + end, "-1", 2) == 0 && suffix[end + 2];
      suffix[i] = (suffix[end] || less_one) && find(&roots->indices, word + i, end - i);
    }
    uint64_t sort = suffix[i] ? find(&roots->sorts, word, i) : 0;
    if (sort && sort != find(&roots->indices, word, i))
      return name_find(word, i);
  }
  return 0;
}

SortId roots_sort(const RootTable *roots, const char *word, size_t length) {
  Name root = roots_split(roots, word, length);
  return root ? (SortId)wordmap_get(&roots->sorts, root) : 0;
}

typedef struct Builder {
  const Draft *draft;
  const Signature *signature;
  const RootTable *roots;
  const Word *words;
  size_t count;
  Element *plain; /* each word as an element on its own */
  Production *production;
  size_t settled; /* the words before this one belong to an earlier list */
} Builder;

static bool is_marker(const Builder *builder, size_t i, const char *text) {
  return i < builder->count && builder->words[i].kind == WORD_BARE &&
         strcmp(builder->words[i].text, text) == 0;
}

static int dots_at(const Builder *builder, size_t i) {
  return is_marker(builder, i, "..")     ? 2
         : is_marker(builder, i, "...")  ? 3
         : is_marker(builder, i, "....") ? 4
                                         : 0;
}

static bool is_plain(const Builder *builder, size_t i) {
  return i < builder->count && !dots_at(builder, i) && !is_marker(builder, i, "</");
}

static bool fail(const Builder *builder, size_t i, const char *message) {
  diag_error(builder->draft->diags,
             builder->words[i < builder->count ? i : builder->count - 1].span, "%s", message);
  return false;
}

static bool resolve(Builder *builder, size_t i) {
  const Word *word = &builder->words[i];
  Name root = roots_split(builder->roots, word->text, strlen(word->text));
  SortId sort = root ? (SortId)wordmap_get(&builder->roots->sorts, root) : 0;
  SortId rival = root ? (SortId)wordmap_get(&builder->roots->rivals, root) : 0;
  builder->plain[i] =
      (Element){.kind = sort ? ELEMENT_SORT : ELEMENT_TERMINAL, .text = word->text, .sort = sort};
  if (rival)
    diag_error(builder->draft->diags, word->span, "`%s` is a root of both `%s` and `%s`",
               name_text(root), signature_sort(builder->signature, sort)->name,
               signature_sort(builder->signature, rival)->name);
  return !rival;
}

/* Adds the list that words [first, end) spell, with [unit, unit + length) as its unit. */
static bool add_list(Builder *builder, Element list, size_t first, size_t end, size_t unit,
                     size_t length) {
  Arena *arena = builder->draft->arena;
  size_t parts = 0;
  list.kind = ELEMENT_LIST;
  for (size_t i = unit; i < unit + length; i++) {
    Element part = builder->plain[i];
    if (part.kind == ELEMENT_SORT)
      part.arg = (uint8_t)parts++;
    ARENA_PUSH(arena, list.unit, part);
  }
  if (!parts)
    return fail(builder, first, "a list must repeat a nonterminal or a metavariable");
  if (parts > TERM_MAX_ARITY)
    return fail(builder, first, "a list may repeat at most 255 nonterminals and metavariables");
  Buffer written = {0};
  for (size_t i = first; i < end; i++)
    buffer_printf(&written, i > first ? " %s" : "%s", builder->words[i].text);
  list.text = list.written = arena_strdup(arena, buffer_text(&written));
  buffer_free(&written);
  ARENA_PUSH(arena, builder->production->elements, list);
  builder->settled = end;
  return true;
}

/* Whether two runs of words are the same but for some suffixes. */
static bool ends_agree(const Builder *builder, size_t left, size_t right, size_t length) {
  bool differ = false;
  for (size_t i = 0; i < length; i++) {
    if (!is_plain(builder, right + i))
      return false;
    const Element *a = &builder->plain[left + i], *b = &builder->plain[right + i];
    bool same = strcmp(a->text, b->text) == 0;
    if (a->sort != b->sort || (!same && !a->sort))
      return false;
    differ |= !same;
  }
  return differ;
}

/* The length of the longest unit that ends `gap` words before the dots; 0 if there is none. */
static size_t find_unit(const Builder *builder, size_t dots, size_t gap) {
  size_t room = dots >= builder->settled + gap ? dots - gap - builder->settled : 0;
  while (room && !ends_agree(builder, dots - gap - room, dots + gap + 1, room))
    room--;
  return room;
}

/* unit [separator] dots [separator] unit */
static bool read_dot_form(Builder *builder, size_t dots) {
  bool separated = dots > builder->settled && is_plain(builder, dots + 1) &&
                   !builder->plain[dots - 1].sort &&
                   strcmp(builder->words[dots - 1].text, builder->words[dots + 1].text) == 0;
  size_t gap = separated && find_unit(builder, dots, 1), length = find_unit(builder, dots, gap);
  if (!length)
    return fail(builder, dots,
                "the two sides of these dots do not match, as `t1 , .. , tn` do; is the index "
                "declared with `indexvar`?");
  Element list = {.separator = gap ? builder->words[dots - 1].text : NULL,
                  .least = (uint8_t)(dots_at(builder, dots) - 2)};
  size_t first = dots - gap - length;
  builder->production->elements.count -= gap + length;
  return add_list(builder, list, first, dots + gap + 1 + length, first, length);
}

static bool is_index(const Builder *builder, size_t i) {
  return i < builder->count &&
         find(&builder->roots->indices, builder->words[i].text, strlen(builder->words[i].text));
}

/* </ unit // [separator //] index [IN [bound dots] bound] /> */
static bool read_comprehension(Builder *builder, size_t first) {
  size_t middle = first + 1;
  for (; !is_marker(builder, middle, "//"); middle++) {
    if (middle == builder->count || is_marker(builder, middle, "/>"))
      return fail(builder, first, "expected a comprehension like `</ ti // , // i />`");
    if (!is_plain(builder, middle))
      return fail(builder, middle,
                  "a production's lists cannot nest; give the inner one a nonterminal of its own");
  }
  Element list = {0};
  size_t at = middle + 1;
  if (is_marker(builder, at + 1, "//")) {
    list.separator = builder->words[at].text;
    at += 2;
  }
  if (!is_index(builder, at))
    return fail(builder, at, "expected an index variable, declared with `indexvar`");
  if (is_marker(builder, ++at, "IN")) {
    int dots = dots_at(builder, at + 2);
    list.least = (uint8_t)(dots ? dots - 2 : 0);
    at += dots ? 4 : 2;
  }
  if (!is_marker(builder, at, "/>"))
    return fail(builder, at, "expected `/>` to end the comprehension");
  return add_list(builder, list, first, at + 1, first + 1, middle - first - 1);
}

static bool number_arguments(const Builder *builder) {
  Production *production = builder->production;
  size_t arity = 0;
  for (size_t i = 0; i < production->elements.count; i++)
    if (production->elements.items[i].kind != ELEMENT_TERMINAL)
      production->elements.items[i].arg = (uint8_t)arity++;
  production->arity = (uint8_t)arity;
  return arity <= TERM_MAX_ARITY ||
         fail(builder, 0, "a production may have at most 255 nonterminals and metavariables");
}

bool elements_build(const Draft *draft, const Signature *signature, const RootTable *roots,
                    const Words *words, Production *production) {
  Builder builder = {draft, signature, roots, words->items, words->count, NULL, production, 0};
  builder.plain = memory_alloc(words->count + 1, sizeof(Element));
  bool good = true;
  for (size_t i = 0; i < words->count; i++)
    good &= resolve(&builder, i);
  for (size_t i = 0; good && i < words->count;) {
    if (is_plain(&builder, i)) {
      ARENA_PUSH(draft->arena, production->elements, builder.plain[i]);
      i++;
      continue;
    }
    good = dots_at(&builder, i) ? read_dot_form(&builder, i) : read_comprehension(&builder, i);
    i = builder.settled;
  }
  good = good && number_arguments(&builder);
  if (!good)
    production->elements.count = production->arity = 0;
  memory_free(builder.plain);
  return good;
}
