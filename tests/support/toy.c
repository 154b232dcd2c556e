#include "tests/support/toy.h"

#include "checker/term/binder.h"
#include "checker/term/collection.h"
#include "checker/term/subrule.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static SortId add_sort(Toy *toy, SortKind kind, const char *name) {
  return signature_add_sort(toy->signature, kind, name)->id;
}

static Element element_of(Toy *toy, char sort, size_t arg) {
  return (Element){.kind = ELEMENT_SORT,
                   .sort = signature_find_sort(toy->signature, (char[]){sort, 0})->id,
                   .arg = (uint8_t)arg};
}

/* `parts` has a letter for each argument's sort, and brackets around a list's unit. */
static Production *add(Toy *toy, SortId sort, const char *name, const char *parts) {
  Production *general = signature_find_production(toy->signature, name);
  Production *production = signature_add_production(toy->signature, sort, general ? "" : name);
  if (general)
    production->builds = general->id;
  for (; *parts; parts++) {
    Element element = {.kind = ELEMENT_LIST, .arg = production->arity};
    if (*parts != '[')
      element = element_of(toy, *parts, production->arity);
    else
      while (*++parts != ']')
        ARENA_PUSH(&toy->arena, element.unit, element_of(toy, *parts, element.unit.count));
    ARENA_PUSH(&toy->arena, production->elements, element);
    production->arity++;
  }
  return production;
}

static Production *binds(Toy *toy, Production *production, NameSource source, uint8_t scope) {
  Bind bind = {.scope = scope};
  ARENA_PUSH(&toy->arena, bind.names, source);
  ARENA_PUSH(&toy->arena, production->binds, bind);
  return production;
}

/* Gives the production `names = ` its first `count` arguments, or those arguments' names. */
static Production *exports(Toy *toy, Production *production, uint8_t count, Name function) {
  Auxiliary auxiliary = {.function = name_of("names")};
  for (uint8_t i = 0; i < count; i++)
    ARENA_PUSH(&toy->arena, auxiliary.names, (NameSource){i, -1, function});
  ARENA_PUSH(&toy->arena, production->auxiliaries, auxiliary);
  return production;
}

static SortId add_subrule(Toy *toy, const char *name) {
  Sort *sort = signature_add_sort(toy->signature, SORT_NONTERMINAL, name);
  ARENA_PUSH(&toy->arena, sort->supers, toy->t);
  sort->top = toy->t;
  return sort->id;
}

static void add_grammar(Toy *toy) {
  Name names = name_of("names");
  toy->x = add_sort(toy, SORT_METAVAR, "x");
  toy->t = add_sort(toy, SORT_NONTERMINAL, "t");
  toy->b = add_sort(toy, SORT_NONTERMINAL, "b");
  SortId p = add_sort(toy, SORT_NONTERMINAL, "p"), d = add_sort(toy, SORT_NONTERMINAL, "d");
  toy->v = add_subrule(toy, "v");
  toy->n = add_subrule(toy, "n");
  add(toy, toy->t, "var", "x");
  add(toy, toy->t, "unit", "");
  add(toy, toy->t, "app", "tt");
  add(toy, toy->t, "rec", "[t]");
  add(toy, toy->t, "box", "t");
  add(toy, toy->t, "flag", "b");
  binds(toy, add(toy, toy->t, "lam", "xt"), (NameSource){0, -1, 0}, 1);
  binds(toy, add(toy, toy->t, "let", "ptt"), (NameSource){0, -1, names}, 2);
  binds(toy, add(toy, toy->t, "fun", "[x]t"), (NameSource){0, -1, 0}, 1);
  binds(toy, add(toy, toy->t, "seq", "dt"), (NameSource){0, -1, names}, 1);
  binds(toy, binds(toy, add(toy, toy->t, "fix", "[xt]t"), (NameSource){0, 0, 0}, 0),
        (NameSource){0, 0, 0}, 1);
  exports(toy, add(toy, p, "pvar", "xt"), 1, 0);
  exports(toy, add(toy, p, "ppair", "pp"), 2, names);
  exports(toy, add(toy, d, "def", "xt"), 1, 0);
  binds(toy, exports(toy, add(toy, d, "then", "dd"), 2, names), (NameSource){0, -1, names}, 1);
  add(toy, toy->b, "yes", "");
  add(toy, toy->b, "no", "");
  add(toy, toy->v, "unit", "");
  add(toy, toy->v, "lam", "xt");
  add(toy, toy->v, "rec", "[v]");
  add(toy, toy->n, "var", "x");
  add(toy, toy->n, "app", "nv");
}

int toy_setup(void **state) {
  Toy *toy = *state = memory_alloc(1, sizeof *toy);
  toy->signature = signature_new(&toy->arena);
  toy->store.world.signature = toy->signature;
  toy->seed = 1;
  add_grammar(toy);
  binder_prepare(toy->signature);
  subrule_prepare(toy->signature);
  return 0;
}

int toy_teardown(void **state) {
  Toy *toy = *state;
  store_free(&toy->store);
  arena_free(&toy->arena);
  memory_free(toy);
  return 0;
}

Ctor toy_ctor(const Toy *toy, const char *name) {
  for (int ctor = CTOR_FIRST_PRIMITIVE; ctor < PRIM_END; ctor++)
    if (strcmp(primitive_describe(ctor)->name, name) == 0)
      return ctor;
  const Production *production = signature_find_production(toy->signature, name);
  return production ? production->id : 0;
}

static Term word_term(Toy *toy, const char *word) {
  static const char *const KINDS[] = {"", "@list", "@set", "@multiset", "@map"};
  for (size_t i = 0; i < COUNT_OF(KINDS); i++)
    if (strcmp(word, KINDS[i]) == 0)
      return term_small((int64_t)i);
  if (*word == '@') {
    const Sort *sort = signature_find_sort(toy->signature, word + 1);
    return term_small(sort ? sort->id : toy_ctor(toy, word + 1));
  }
  if (*word == '?') {
    Term *unknown = &toy->unknowns[word[1] - 'A'];
    return *unknown ? *unknown : (*unknown = term_new_variable(&toy->arena));
  }
  if (isdigit((unsigned char)*word))
    return term_small(strtol(word, NULL, 10));
  Ctor ctor = toy_ctor(toy, word);
  return ctor ? term_make(&toy->arena, ctor, 0, NULL) : term_name(toy->x, name_of(word));
}

static Term read_term(Toy *toy, const char **text) {
  *text += strspn(*text, " ");
  char open = **text;
  if (!strchr("([<{", open)) {
    size_t length = strcspn(*text, " )]>}");
    *text += length;
    return word_term(toy, arena_strndup(&toy->arena, *text - length, length));
  }
  char mark = *++*text;
  *text += mark == '.' || mark == '+';
  Term parts[TERM_MAX_ARITY] = {0};
  size_t count = 0;
  while (!strchr(")]>}", *(*text += strspn(*text, " "))))
    parts[count++] = read_term(toy, text);
  ++*text;
  if (open == '(')
    return term_make(&toy->arena, term_ctor(parts[0]), count - 1, parts + 1);
  if (open == '<')
    return term_make(&toy->arena, CTOR_TUPLE, count, parts);
  Term list = term_list(&toy->arena, parts, count);
  CollectionKind kind = mark == '.'   ? COLLECTION_SET
                        : mark == '+' ? COLLECTION_MULTISET
                                      : COLLECTION_MAP;
  return open == '[' ? list : collection_from_list(toy->signature, &toy->arena, list, kind);
}

Term toy_term(Toy *toy, const char *text) {
  return read_term(toy, &text);
}

size_t toy_random(Toy *toy, size_t limit) {
  toy->seed = toy->seed * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(toy->seed >> 33) % limit;
}
