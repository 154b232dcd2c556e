/* Which metavars stand for integers. Ott has no way to say so, and `{{ coq nat }}` is also the
 * usual representation of names, so the evidence is weighed. `numeric` in a .hence file settles it.
 */
#include "checker/system/ott/ott.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* `words` is separated by spaces. */
static bool is_among(const char *text, size_t length, const char *words) {
  for (size_t size; *words; words += size + (words[size] != 0)) {
    size = strcspn(words, " ");
    if (size == length && strncasecmp(words, text, length) == 0)
      return true;
  }
  return false;
}

/* Whether some run of letters in the text is one of the words. */
static bool mentions(const char *text, const char *words) {
  for (size_t length; *text; text += length ? length : 1) {
    for (length = 0; isalpha((unsigned char)text[length]);)
      length++;
    if (is_among(text, length, words))
      return true;
  }
  return false;
}

static bool is_numeral_pattern(const char *pattern) {
  if (strcmp(pattern, "numeral") == 0 || strcmp(pattern, "numeric") == 0)
    return true;
  return strchr(pattern, '9') && !pattern[strspn(pattern, "0123456789[]-+*?'()|\\ ")];
}

static bool has_type(const Sort *sort, const char *types) {
  static const char *const provers[] = {"coq", "isa", "hol", "lem", "ocaml"};
  for (size_t i = 0; i < COUNT_OF(provers); i++) {
    const Hom *hom = homs_find(&sort->homs, provers[i]);
    const char *dot = hom ? strrchr(hom->body, '.') : NULL;
    const char *type = dot && strcmp(dot, ".t") != 0 ? dot + 1 : hom ? hom->body : "";
    if (is_among(type, strlen(type), types))
      return true;
  }
  return false;
}

static bool is_called(const Sort *sort, const char *words) {
  const Hom *comment = homs_find(&sort->homs, "com");
  bool called = comment && mentions(comment->body, words);
  for (size_t i = 0; i < sort->roots.count; i++)
    called |= mentions(sort->roots.items[i].text, words);
  return called;
}

static bool looks_numeric(const Sort *sort) {
  const Hom *lex = homs_find(&sort->homs, "lex");
  lex = lex ? lex : homs_find(&sort->homs, "ocamllex");
  if (lex)
    return is_numeral_pattern(lex->body);
  if (sort->nameless || has_type(sort, "string atom var") ||
      is_called(sort,
                "var variable variables name names ident identifier identifiers label labels"))
    return false;
  if (has_type(sort, "Z Z.t integer big_int") ||
      is_called(sort, "int ints integer integers nat nats natural naturals num number numbers "
                      "numeral numerals numeric intlit intliteral natlit numlit"))
    return true;
  return has_type(sort, "nat int num N natural positive int32 int64") &&
         is_among(sort->name, strlen(sort->name), "n m i j k z const constant lit literal index");
}

static void note_binders(const Production *production, const NameSources *names, bool *binds) {
  for (size_t i = 0; i < names->count; i++) {
    const NameSource *source = &names->items[i];
    const Element *element = production_argument(production, source->arg);
    binds[element->sort] = true;
    for (size_t j = 0; j < element->unit.count; j++)
      if (source->part < 0 || element->unit.items[j].arg == source->part)
        binds[element->unit.items[j].sort] = true;
  }
}

void ott_mark_numeric(Signature *signature) {
  bool *binds = memory_alloc(signature->sorts.count, sizeof *binds);
  for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++) {
    const Production *production = signature->productions.items[i];
    for (size_t j = 0; j < production->binds.count; j++)
      note_binders(production, &production->binds.items[j].names, binds);
    for (size_t j = 0; j < production->auxiliaries.count; j++)
      note_binders(production, &production->auxiliaries.items[j].names, binds);
  }
  for (size_t i = 1; i < signature->sorts.count; i++) {
    Sort *sort = signature->sorts.items[i];
    sort->numeric = sort->kind == SORT_INDEX ||
                    (sort->kind == SORT_METAVAR && !binds[i] && looks_numeric(sort));
  }
  memory_free(binds);
}
