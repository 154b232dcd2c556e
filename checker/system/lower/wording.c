#include "checker/system/lower/wording.h"

#include <string.h>
#include <strings.h>

/* The first spelling names the family. */
static const char *const families[] = {
    "in isin is_in elem elt ∈ \\in `in` elemof memberof",
    "notin not_in not-in isnotin nin notelt ∉ \\notin !in ~in /in `notin` \\not\\in not\\in",
    "<> != /= =/= ≠ ~= neq noteq not= \\neq \\ne \\not= !==",
    "= == === ≡ \\equiv equals eq =a =_a =alpha =_alpha =α aeq alphaeq",
    "<= =< ≤ \\leq \\le leq le",
    ">= ≥ \\geq \\ge geq ge",
    "< lt",
    "> gt",
    "|-> ↦ \\mapsto |--> mapsto",
    "-> → \\rightarrow \\to",
    "<- ← \\leftarrow <-|",
    "=> ==> ⇒ ⟹ implies \\Rightarrow \\implies \\Longrightarrow",
    "<=> <-> ⇔ ↔ iff \\iff \\Leftrightarrow",
    "/\\ && & ∧ and \\wedge \\land",
    "\\/ || ∨ or \\vee \\lor",
    "not ¬ \\neg \\lnot",
    "forall ∀ \\forall foreach",
    "exists ∃ \\exists",
    "empty ∅ \\emptyset \\varnothing emptyset nil [] {} ε ϵ \\epsilon eps · • \\cdot \\bullet emp",
    "union ∪ \\cup \\u cup",
    "inter ∩ \\cap intersect cap",
    "subset ⊆ \\subseteq subseteq ⊂ \\subset",
    "dom domain \\dom",
    "fv fvs ftv ftvs fn freevars free_vars tyvars freetyvars",
    "value is_value isvalue isval val is_val",
    "permutes permutation perm",
    "distinct all_distinct alldistinct nodup nodups no_dups no_duplicates noduplicates",
    "uniq unique",
    "indexes indexing",
    "fresh isfresh is_fresh",
    "true ⊤",
    "+ plus",
    "- minus",
    "* × \\times times",
    "mod %",
};

static const char *find_family(const char *text) {
  for (size_t i = 0; i < COUNT_OF(families); i++)
    if (words_have(families[i], text))
      return name_text(name_intern(families[i], strcspn(families[i], " ")));
  return NULL;
}

static const char *typeset_as(const Signature *signature, const char *terminal) {
  const Sort *terminals = signature_sort(signature, signature->terminals);
  for (size_t i = 0; terminals && i < terminals->productions.count; i++) {
    const Production *production = terminals->productions.items[i];
    const Element *only = production->elements.count == 1 ? production->elements.items : NULL;
    const Hom *tex = only && *only->text == *terminal && strcmp(only->text, terminal) == 0
                         ? homs_find(&production->homs, "tex")
                         : NULL;
    if (tex)
      return tex->body;
  }
  return NULL;
}

const char *wording_terminal(const Signature *signature, const char *terminal) {
  const char *family = find_family(terminal);
  /* `~=` is a prover's difference, but on paper it is often a likeness. */
  bool doubtful = !family || strcmp(terminal, "~=") == 0;
  const char *tex = doubtful ? typeset_as(signature, terminal) : NULL;
  family = tex ? find_family(tex) : family;
  return family ? family : terminal;
}

bool wording_has(const Signature *signature, const Production *production, const char *family) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_TERMINAL &&
        strcmp(wording_terminal(signature, element->text), family) == 0)
      return true;
  }
  return false;
}

bool wording_of(System *system, const Production *production, Wording *out) {
  bool formula = production_is_formula(system->signature, production);
  *out = (Wording){system, production,
                   shape_of_sort(system, formula ? system->signature->formula : production->sort),
                   .count = 0};
  for (size_t i = 0; production->elements.count <= WORDING_MAX && i < production->elements.count;
       i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind != ELEMENT_TERMINAL) {
      out->marks[out->count++] = (Mark){NULL, shape_of_argument(system, production, element->arg),
                                        element, term_meta(element->arg)};
      continue;
    }
    const char *text = wording_terminal(system->signature, element->text);
    if (out->count && strcmp(text, "in") == 0 &&
        words_have("not ~ !", out->marks[out->count - 1].text))
      out->marks[out->count - 1].text = "notin";
    else if (!words_have("( ) is a an are of the does", text))
      out->marks[out->count++] = (Mark){.text = text, .element = element};
  }
  return out->count > 0;
}

Wording wording_part(const Wording *whole, size_t first, size_t end, const Shape *result) {
  Wording part = {whole->system, whole->production, result, .count = end - first};
  memcpy(part.marks, whole->marks + first, part.count * sizeof(Mark));
  return part;
}

static bool is_alternative(const char *text, const char *token, size_t length) {
  for (const char *end = token + length; token < end;) {
    size_t size = strcspn(token, "^ ");
    if (size == strlen(text) && strncasecmp(token, text, size) == 0)
      return true;
    token += size + 1;
  }
  return false;
}

static bool mark_matches(System *system, const Mark *mark, const char *token, size_t length) {
  const Shape *shape = mark->shape;
  if (length != 1 || !strchr("_xnCTF", *token))
    return !shape && is_alternative(mark->text, token, length);
  if (!shape)
    return false;
  switch (*token) {
  case 'x':
    return shape_is_identifier(system, shape);
  case 'n':
    return shape->kind == SHAPE_NUMBER;
  case 'C':
    return shape_has_entries(shape);
  case 'T':
    return !shape_is_identifier(system, shape);
  case 'F':
    return shape->kind == SHAPE_LIST && shape->item->kind == SHAPE_FORMULA;
  default:
    return true;
  }
}

bool wording_matches(const Wording *wording, const char *pattern) {
  size_t at = 0;
  for (size_t size; *pattern; pattern += size + (pattern[size] != '\0')) {
    size = strcspn(pattern, " ");
    if (at == wording->count ||
        !mark_matches(wording->system, &wording->marks[at++], pattern, size))
      return false;
  }
  return at == wording->count;
}

size_t wording_arguments(const Wording *wording, const Mark *out[WORDING_MAX]) {
  size_t count = 0;
  for (size_t i = 0; i < wording->count; i++)
    if (wording->marks[i].shape)
      out[count++] = &wording->marks[i];
  return count;
}

bool wording_only_has(const Wording *wording, const char *words) {
  for (size_t i = 0; i < wording->count; i++)
    if (wording->marks[i].text && !words_have(words, wording->marks[i].text))
      return false;
  return true;
}

bool wording_has_any(const Wording *wording, const char *words) {
  for (size_t i = 0; i < wording->count; i++)
    if (words_have(words, wording->marks[i].text))
      return true;
  return false;
}

Term wording_fill(const Wording *wording, const char *expression) {
  const Mark *marks[WORDING_MAX];
  Term args[WORDING_MAX];
  size_t count = wording_arguments(wording, marks);
  for (size_t i = 0; i < count; i++)
    args[i] = marks[i]->term;
  return interpret_template(wording->system, expression, count, args);
}
