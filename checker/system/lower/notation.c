#include "checker/system/lower/notation.h"

#include "checker/system/lower/wording.h"

#include <ctype.h>
#include <string.h>

#define OPEN "[^{^<^[[^<<"
#define CLOSE "]^}^>^]]^>>"
#define BECOMES ":=^|->^->^<-^~>^=^=>^\\^⇝"
#define GIVES "=^:^|>^▷"

typedef struct Notation {
  const char *pattern, *meaning;
} Notation;

static const Notation conditions[] = {
    {"C _ " GIVES " _", "binds(b, c, a)"},
    {"_ in dom C", "haskey(a, b)"},
    {"_ notin dom C", "absent(a, b)"},
    {"_ notin^#^fresh C", "absent(a, b)"},
    {"x free^occurs in _", "free(a, b)"},
    {"x occurs free in _", "free(a, b)"},
    {"_ in { C }", "member(a, b)"},
    {"C empty", "a = empty"},
    {"disjoint doms^dom^domains C", "uniq(concat(a))"},
    {"no duplicates C", "distinct(a)"},
    {"dom C #^disjoint dom C", "disjoint(a, b)"},
    {"T alpha T", "a = b"},
    {"_ not _", "a <> b"},
    {"n sum n /\\ n", "a = b + c"},
    {"n product n /\\ n", "a = b * c"},
    {"n nonzero", "a <> 0"},
    {"n even", "a mod 2 = 0"},
    {"n odd", "a mod 2 = 1"},
    {"n in [ 1 , n ]", "1 <= a and a <= b"},
    {"n in [ n , n ]", "b <= a and a <= c"},
    {"_ closed", "closed(a)"},
    {"closed _", "closed(a)"},
    {"lc _", "true"},
    {"n indexes C", "indexes(a, b)"},
    {"C distinct", "distinct(a)"},
    {"C pairwise distinct", "distinct(a)"},
    {"C uniq", "uniq(a)"},
    {"_ permutes _", "permutation(a, b)"},
    {"C #^disjoint C", "disjoint(a, b)"},
    {"C , C disjoint", "disjoint(a, b)"},
    {"disjoint C , C", "disjoint(a, b)"},
    {"n <= n <= n", "a <= b and b <= c"},
    {"n <= n < n", "a <= b and b < c"},
    {"1 <= n <= n", "1 <= a and a <= b"},
    {"0 <= n < n", "0 <= a and a < b"},
    {"n in 1 ..^-- n", "1 <= a and a <= b"},
    {"forall _ in C .^,^: _", "forall(a, b, c)"},
    {"exists _ in C .^,^: _", "exists(a, b, c)"},
    {"if _ then _", "a implies b"},
    {"~^!^neg _", "not a"},
    {"_ , _", "a and b"},
    {"_ <=> _", "(a implies b) and (b implies a)"},
    {"[^{ _ ]^}", "a and true"},
    {"exists _ .^,^: _", "b and true"},
    {"forall x notin _ .^,^: _", "fresh(a) and c"},
};

static const Notation functions[] = {
    {"C " OPEN " _ " BECOMES " _ " CLOSE, "update(a, b, c)"},
    {"C + " OPEN " _ " BECOMES " _ " CLOSE, "update(a, b, c)"},
    {OPEN " _ " BECOMES " _ " CLOSE " C", "update(c, a, b)"},
    {"_ " OPEN " _ " CLOSE, "plug(a, b)"},
    {"_ .^empty _", "plug(a, b)"},
    {"_ _", "plug(a, b)"},
    {"C x", "lookup(a, b)"},
    {"C n", "lookup(a, b)"},
    {"C [ _ ]", "lookup(a, b)"},
    {"_ " OPEN " C " CLOSE, "substs(a, b)"},
    {OPEN " C " CLOSE " _", "substs(b, a)"},
    {"C ,^;^@^++^.^:: C", "append(a, b)"},
    {"C C", "append(a, b)"},
    {"C _", "substs(b, a)"},
    {OPEN " C " CLOSE " _", "resolve(b, a)"},
    {"C " OPEN " T " CLOSE, "resolve(b, a)"},
    {"C T", "resolve(b, a)"},
    {"C", "concat(a)"},
    {"C \\^-^/ C", "minus(a, b)"},
    {"C \\^-^/ _", "remove(a, b)"},
    {"| C |", "length(a)"},

};

static void add(Terms *out, Term meaning) {
  if (meaning)
    VEC_PUSH(*out, meaning);
}

static void add_matches(const Wording *wording, const Notation *table, size_t count, Terms *out) {
  for (size_t i = 0; i < count; i++)
    if (wording_matches(wording, table[i].pattern))
      add(out, wording_fill(wording, table[i].meaning));
}

/* `F1 .. Fn`, or with `/\` between them. */
static void add_conjunction(const Wording *wording, Terms *out) {
  const char *separator = wording->marks[0].element->separator;
  if (wording_matches(wording, "F") &&
      !(separator && words_have("\\/ |", wording_terminal(wording->system->signature, separator))))
    add(out, wording_fill(wording, "all(a)"));
}

/* `x : T in G`, with any notation for the entry. */
static void add_membership(const Wording *wording, Terms *out) {
  const Mark *marks[WORDING_MAX];
  Term args[WORDING_MAX];
  size_t count = wording->count, arity = wording_arguments(wording, marks);
  if (arity < 3 || arity > STOCK_MANY || !shape_has_entries(marks[arity - 1]->shape) ||
      !wording->marks[count - 1].shape || !words_have("in notin", wording->marks[count - 2].text))
    return;
  for (size_t i = 0; i < arity; i++)
    args[i] = marks[i]->term;
  Arena *arena = &wording->system->arena;
  Term binds = stock_make(arena, STOCK_BINDS, arity, args);
  /* Only a name is a key that hides older entries. */
  const Shape *first = marks[0]->shape;
  if (first == marks[1]->shape && first->kind != SHAPE_NUMBER &&
      (first->kind != SHAPE_NAME || !wording_has_any(wording, ": |-> =")))
    binds = STOCK_MAKE(arena, STOCK_MEMBER, term_make(arena, CTOR_TUPLE, arity - 1, args),
                       args[arity - 1]);
  add(out, words_have("in", wording->marks[count - 2].text) ? binds
                                                            : STOCK_MAKE(arena, STOCK_NOT, binds));
}

/* The subrule that `value t` means: the argument's own, or the only one that starts with a v. */
static SortId value_sort(const Signature *signature, SortId of) {
  SortId found = 0;
  if (!of || signature_sort(signature, of)->top != of)
    return of;
  for (SortId id = 1; id < signature->sorts.count; id++) {
    const Sort *sort = signature_sort(signature, id);
    if (id == of || sort->top != of || tolower((unsigned char)sort->name[0]) != 'v')
      continue;
    if (found)
      return 0;
    found = id;
  }
  return found;
}

static void add_value_test(const Wording *wording, Terms *out) {
  bool negated = wording_matches(wording, "_ not value") ||
                 wording_matches(wording, "not value _") || wording_matches(wording, "_ notvalue");
  if (!negated && !wording_matches(wording, "value _") && !wording_matches(wording, "_ value"))
    return;
  Arena *arena = &wording->system->arena;
  SortId sort =
      value_sort(wording->system->signature, production_argument(wording->production, 0)->sort);
  Term test = STOCK_MAKE(arena, STOCK_IS, term_meta(0), sort_marker(sort));
  if (sort)
    add(out, negated ? STOCK_MAKE(arena, STOCK_NOT, test) : test);
}

/* `forall i in 1 .. n . F` or `F for some i`: the index, up to two bounds, and the formula. */
static void add_quantifier(const Wording *wording, Terms *out) {
  Arena *arena = &wording->system->arena;
  bool every = wording_has_any(wording, "forall all each every");
  if (every == wording_has_any(wording, "exists some"))
    return;
  Term any = stock_make(arena, STOCK_ANY, 0, NULL), numbers[3] = {any, any, any}, body = 0;
  size_t count = 0;
  for (const Mark *mark = wording->marks; mark < wording->marks + wording->count; mark++) {
    if (mark->shape && mark->shape->kind == SHAPE_FORMULA && !body)
      body = mark->term;
    else if (count < 3 && mark->shape && mark->shape->kind == SHAPE_NUMBER)
      numbers[count++] = mark->term;
    else if (count < 3 && mark->text && isdigit((unsigned char)mark->text[0]) && !mark->text[1])
      numbers[count++] = term_small(mark->text[0] - '0');
    else if (!words_have("forall exists for all each every some in = -- .. ... to . , : <= [ ] { }",
                         mark->text))
      return;
  }
  if (body && term_is_meta(numbers[0]))
    add(out, STOCK_MAKE(arena, every ? STOCK_EVERY_INDEX : STOCK_SOME_INDEX, numbers[0],
                        count == 3 ? numbers[1] : any, count == 3 ? numbers[2] : numbers[1], body));
}

/* `G1 + G2` appends plain contexts. Where entries have grades or several forms, it adds those up.
 */
static void add_sum(const Wording *wording, Terms *out) {
  const Shape *item = wording->result->item;
  if (wording_matches(wording, "C +^(+)^⊕ C") && item && item->kind != SHAPE_ANY &&
      item->count <= 2 && !homs_meant_for_provers(wording->production))
    add(out, wording_fill(wording, "append(a, b)"));
}

static bool is_written_as(const Wording *wording, const Wording *other) {
  bool same = wording->count == other->count;
  for (size_t i = 0; same && i < wording->count; i++) {
    const Mark *ours = &wording->marks[i], *theirs = &other->marks[i];
    same = ours->shape
               ? theirs->shape && shape_fits(wording->system->signature, ours->shape, theirs->shape)
               : theirs->text && strcmp(ours->text, theirs->text) == 0;
  }
  return same;
}

/* One side of an equation may spell out a production of the other side's sort. */
static void add_productions(const Wording *side, Terms *out) {
  const Sort *sort = signature_sort(side->system->signature, side->result->sort);
  const Mark *marks[WORDING_MAX];
  Term args[WORDING_MAX];
  size_t arity = wording_arguments(side, marks);
  for (size_t i = 0; i < arity; i++)
    args[i] = marks[i]->term;
  for (size_t i = 0; sort && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    Wording other;
    if (production->role != ROLE_FUNCTION && wording_of(side->system, production, &other) &&
        is_written_as(side, &other))
      add(out, term_make(&side->system->arena, production->builds, arity, args));
  }
}

/* `A -> B` beside `( x : A ) -> B` is the case in which B does not use x; likewise `A * B`. */
static void add_plain_binder(const Wording *wording, Terms *out) {
  const char *words = wording_matches(wording, "_ -> _")  ? "-> → Pi Π"
                      : wording_matches(wording, "_ * _") ? "* × Sigma Σ"
                                                          : NULL;
  const Sort *sort = signature_sort(wording->system->signature, wording->result->sort);
  for (size_t i = 0; words && sort && i < sort->productions.count; i++) {
    const Production *binder = sort->productions.items[i];
    if (!production_constructs(binder) || binder->arity != 3 || binder->binds.count != 1 ||
        !words_meet(words, binder))
      continue;
    const Shape *name = shape_of_argument(wording->system, binder, 0);
    if (name->kind == SHAPE_NAME)
      add(out, TERM_MAKE(&wording->system->arena, binder->builds, shape_unused_name(name),
                         wording->marks[0].term, wording->marks[2].term));
  }
}

static void add_functions(const Wording *wording, Terms *out) {
  bool context = shape_has_entries(wording->result);
  if (!context)
    idioms_substitution(wording, out);
  add_matches(wording, functions, COUNT_OF(functions), out);
  if (context)
    idioms_substitution(wording, out);
  add_sum(wording, out);
  add_plain_binder(wording, out);
  idioms_extension(wording, out);
  operators_chosen(wording, out);
}

/* `e' = [ v / x ] e` or `s [ x |-> n ] = s'`: one side is an argument, and the other a function. */
static void add_equation(const Wording *wording, bool first, Terms *out) {
  size_t count = wording->count;
  const Mark *result = &wording->marks[first ? 0 : count - 1];
  if (count < 4 || !result->shape || !words_have("=", result[first ? 1 : -1].text))
    return;
  Wording side = wording_part(wording, first ? 2 : 0, first ? count : count - 2, result->shape);
  size_t at = out->count;
  add_productions(&side, out);
  add_functions(&side, out);
  for (; at < out->count; at++)
    out->items[at] = STOCK_MAKE(&wording->system->arena, STOCK_EQ, result->term, out->items[at]);
}

void notation_meanings(System *system, const Production *production, Terms *out) {
  Wording wording;
  if (!wording_of(system, production, &wording))
    return;
  if (!production_is_formula(system->signature, production)) {
    add_functions(&wording, out);
    operators_written(&wording, out);
    return;
  }
  add_conjunction(&wording, out);

  idioms_freshness(&wording, out);
  add_matches(&wording, conditions, COUNT_OF(conditions), out);
  add_membership(&wording, out);
  idioms_lookup(&wording, out);
  add_value_test(&wording, out);
  add_quantifier(&wording, out);
  operators_negated(&wording, out);
  operators_written(&wording, out);
  add_equation(&wording, true, out);
  add_equation(&wording, false, out);
  operators_chosen(&wording, out);
}
