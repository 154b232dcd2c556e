#include "checker/system/lower/notation.h"

#include "checker/system/lower/interpret.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* The first spelling names the family. */
static const char *const families[] = {
    "in isin is_in elem ∈ \\in `in` elemof memberof",
    "notin not_in isnotin nin ∉ \\notin !in ~in /in `notin` \\not\\in",
    "<> != /= =/= ≠ ~= neq noteq \\neq \\ne \\not= !==",
    "= == === ≡ \\equiv equals",
    "<= =< ≤ \\leq \\le leq",
    ">= ≥ \\geq \\ge geq",
    "|-> ↦ \\mapsto |--> mapsto",
    "-> → \\rightarrow \\to",
    "<- ← \\leftarrow <-|",
    "=> ==> ⇒ ⟹ implies \\Rightarrow \\implies \\Longrightarrow",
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
    "fv fvs ftv ftvs fn freevars free_vars",
    "value is_value isvalue isval val is_val",
    "permutes permutation perm",
    "distinct all_distinct alldistinct nodup",
    "uniq unique",
    "indexes indexing",
    "fresh isfresh is_fresh",
    "true ⊤",
    "* × \\times",
    "mod %",
};

static const char *find_family(const char *text) {
  size_t length = strlen(text);
  for (size_t i = 0; i < COUNT_OF(families); i++) {
    size_t size = 0;
    for (const char *word = families[i]; *word; word += size + (word[size] != '\0')) {
      size = strcspn(word, " ");
      /* TeX tells `\Rightarrow` from `\rightarrow` by case. */
      if (size == length && (text[0] == '\\' ? strncmp : strncasecmp)(word, text, size) == 0)
        return name_text(name_intern(families[i], strcspn(families[i], " ")));
    }
  }
  return NULL;
}

const char *notation_terminal(const Signature *signature, const char *terminal) {
  const char *family = find_family(terminal);
  const Sort *terminals =
      !family && signature->terminals ? signature_sort(signature, signature->terminals) : NULL;
  for (size_t i = 0; terminals && !family && i < terminals->productions.count; i++) {
    const Production *production = terminals->productions.items[i];
    if (production->elements.count != 1 ||
        strcmp(production->elements.items[0].text, terminal) != 0)
      continue;
    const Hom *tex = homs_find(&production->homs, "tex");
    family = tex ? find_family(tex->body) : NULL;
  }
  return family ? family : terminal;
}

bool notation_has(const Signature *signature, const Production *production, const char *family) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_TERMINAL &&
        strcmp(notation_terminal(signature, element->text), family) == 0)
      return true;
  }
  return false;
}

enum { MAX_TOKENS = 24 };

/* A production without its parentheses and its small words. */
typedef struct Outline {
  System *system;
  const Production *production;
  size_t count;
  const char *terminals[MAX_TOKENS]; /* NULL for an argument */
  const Shape *shapes[MAX_TOKENS];
  Term args[MAX_TOKENS];
} Outline;

static bool is_among(const char *text, const char *words, size_t length) {
  for (const char *end = words + length; words < end;) {
    size_t size = strcspn(words, "^ ");
    size = size < (size_t)(end - words) ? size : (size_t)(end - words);
    if (text && size == strlen(text) && strncasecmp(words, text, size) == 0)
      return true;
    words += size + 1;
  }
  return false;
}

#define AMONG(text, words) is_among(text, words, strlen(words))

static bool make_outline(Outline *outline) {
  const Production *production = outline->production;
  if (production->elements.count > MAX_TOKENS)
    return false;
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    size_t at = outline->count;
    if (element->kind != ELEMENT_TERMINAL) {
      outline->args[element->arg] = term_meta(element->arg);
      outline->shapes[outline->count++] =
          shape_of_argument(outline->system, production, element->arg);
      continue;
    }
    const char *text = notation_terminal(outline->system->signature, element->text);
    const char *before = at && outline->terminals[at - 1] ? outline->terminals[at - 1] : "";
    if (strcmp(text, "in") == 0 && AMONG(before, "not ~ !"))
      outline->terminals[at - 1] = "notin";
    else if (!AMONG(text, "( ) is a an are of the"))
      outline->terminals[outline->count++] = text;
  }
  return true;
}

/* In a pattern, `_` is any argument, `x` a name, `n` a number, `C` a collection, `T` what is no
 * name, and `F` a list of formulas. Alternative terminals are separated by `^`. */
static bool token_matches(const Outline *outline, size_t at, const char *token, size_t length) {
  const Shape *shape = outline->shapes[at];
  if (length != 1 || !strchr("_xnCTF", *token))
    return !shape && is_among(outline->terminals[at], token, length);
  if (!shape)
    return false;
  switch (*token) {
  case 'x':
    return shape->kind == SHAPE_NAME;
  case 'n':
    return shape->kind == SHAPE_NUMBER;
  case 'C':
    return shape_has_entries(shape);
  case 'T':
    return shape->kind != SHAPE_NAME;
  case 'F':
    return shape->kind == SHAPE_LIST && shape->item->kind == SHAPE_FORMULA;
  default:
    return true;
  }
}

static bool matches(const Outline *outline, const char *pattern) {
  size_t at = 0;
  for (size_t size; *pattern; pattern += size + (pattern[size] != '\0')) {
    size = strcspn(pattern, " ");
    if (at == outline->count || !token_matches(outline, at++, pattern, size))
      return false;
  }
  return at == outline->count;
}

#define OPEN "[^{^<^[["
#define CLOSE "]^}^>^]]"
#define BECOMES ":=^|->^->^<-^~>^=^=>^\\^⇝"
#define GIVES "=^:^|>^▷"

typedef struct Notation {
  const char *pattern, *meaning;
} Notation;

static const Notation conditions[] = {
    {"F", "all(a)"},
    {"C _ " GIVES " _", "binds(b, c, a)"},
    {"C [^. _ " GIVES " _", "binds(b, c, a)"},
    {"C [ _ ] " GIVES " _", "binds(b, c, a)"},
    {"_ = C _", "binds(c, a, b)"},
    {"lookup C _ " GIVES " _", "binds(b, c, a)"},
    {"lookup _ C " GIVES " _", "binds(a, c, b)"},
    {"lookup C , _ " GIVES " _", "binds(b, c, a)"},
    {"lookup _ , C " GIVES " _", "binds(a, c, b)"},
    {"binds _ _ C", "binds(a, b, c)"},
    {"C ∋^\\ni^contains _ : _", "binds(b, c, a)"},
    {"_ in dom C", "haskey(a, b)"},
    {"_ notin dom C", "absent(a, b)"},
    {"_ notin^#^fresh C", "absent(a, b)"},
    {"_ fresh^# in^for^wrt^dom C", "absent(a, b)"},
    {"x notin^#^fresh _", "fresh(a, b)"},
    {"x fresh in^for^wrt _", "fresh(a, b)"},
    {"x not free in _", "fresh(a, b)"},
    {"x free in _", "free(a, b)"},
    {"x notin fv _ , _", "fresh(a, b, c)"},
    {"x notin^#^fresh _ , _", "fresh(a, b, c)"},
    {"_ fresh^new", "fresh(a)"},
    {"fresh^new _", "fresh(a)"},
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
    {"~^! _", "not a"},
};

static const Notation functions[] = {
    {"C " OPEN " _ " BECOMES " _ " CLOSE, "update(a, b, c)"},
    {"C + " OPEN " _ " BECOMES " _ " CLOSE, "update(a, b, c)"},
    {OPEN " _ " BECOMES " _ " CLOSE " C", "update(c, a, b)"},
    {"_ " OPEN " x " BECOMES " _ " CLOSE, "subst(a, b, c)"},
    {OPEN " x " BECOMES " _ " CLOSE " _", "subst(c, a, b)"},
    {"_ " OPEN " _ /^// x " CLOSE, "subst(a, c, b)"},
    {OPEN " _ /^// x " CLOSE " _", "subst(c, b, a)"},
    {"_ " OPEN " x / T " CLOSE, "subst(a, b, c)"},
    {OPEN " x / T " CLOSE " _", "subst(c, a, b)"},
    {"subst _ x _", "subst(c, b, a)"},
    {"_ " OPEN " _ / x , _ / x " CLOSE, "substs(a, [(c, b), (e, d)])"},
    {OPEN " _ / x , _ / x " CLOSE " _", "substs(e, [(b, a), (d, c)])"},
    {"_ " OPEN " x " BECOMES " _ , x " BECOMES " _ " CLOSE, "substs(a, [(b, c), (d, e)])"},
    {OPEN " x " BECOMES " _ , x " BECOMES " _ " CLOSE " _", "substs(e, [(a, b), (c, d)])"},
    {"_ " OPEN " _ " CLOSE, "plug(a, b)"},
    {"_ .^empty _", "plug(a, b)"},
    {"_ _", "plug(a, b)"},
    {"C x", "lookup(a, b)"},
    {"C n", "lookup(a, b)"},
    {"C [ _ ]", "lookup(a, b)"},
    {"_ " OPEN " C " CLOSE, "substs(a, b)"},
    {OPEN " C " CLOSE " _", "substs(b, a)"},
    {"C ,^;^@^++^.^::^+ C", "append(a, b)"},
    {"C C", "append(a, b)"},
    {"C _", "substs(b, a)"},
    {"C", "concat(a)"},
    {"C \\^-^/ C", "minus(a, b)"},
    {"C \\^-^/ _", "remove(a, b)"},
    {"| C |", "length(a)"},
};

static void add_matches(const Outline *outline, const Notation *table, size_t count, Terms *out) {
  for (size_t i = 0; i < count; i++) {
    Term meaning = matches(outline, table[i].pattern)
                       ? interpret_template(outline->system, table[i].meaning,
                                            outline->production->arity, outline->args)
                       : 0;
    if (meaning)
      VEC_PUSH(*out, meaning);
  }
}

/* `x : T in G`, with any notation for the entry. */
static void add_membership(const Outline *outline, Terms *out) {
  size_t count = outline->count, arity = outline->production->arity;
  if (count < 3 || arity < 3 || arity > STOCK_MANY || !token_matches(outline, count - 1, "C", 1) ||
      !outline->terminals[count - 2] || !AMONG(outline->terminals[count - 2], "in notin"))
    return;
  Arena *arena = &outline->system->arena;
  Term binds = stock_make(arena, STOCK_BINDS, arity, outline->args);
  /* Only a name is a key that hides older entries. */
  const Shape *first = shape_of_argument(outline->system, outline->production, 0);
  const Shape *second = shape_of_argument(outline->system, outline->production, 1);
  bool relation = first->kind == SHAPE_NAME && first == second &&
                  !notation_has(outline->system->signature, outline->production, ":") &&
                  !notation_has(outline->system->signature, outline->production, "|->") &&
                  !notation_has(outline->system->signature, outline->production, "=");
  if (relation || (first->kind != SHAPE_NAME && first->kind != SHAPE_NUMBER && first == second))
    binds = STOCK_MAKE(arena, STOCK_MEMBER, term_make(arena, CTOR_TUPLE, arity - 1, outline->args),
                       outline->args[arity - 1]);
  VEC_PUSH(*out, AMONG(outline->terminals[count - 2], "in") ? binds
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

static void add_value_test(const Outline *outline, Terms *out) {
  bool negated = matches(outline, "_ not value") || matches(outline, "not value _");
  if (!negated && !matches(outline, "value _") && !matches(outline, "_ value"))
    return;
  Arena *arena = &outline->system->arena;
  SortId sort =
      value_sort(outline->system->signature, production_argument(outline->production, 0)->sort);
  Term test = STOCK_MAKE(arena, STOCK_IS, outline->args[0], sort_marker(sort));
  if (sort)
    VEC_PUSH(*out, negated ? STOCK_MAKE(arena, STOCK_NOT, test) : test);
}

/* `forall i in 1 .. n . F`: the index, then up to two bounds, then the formula. */
static void add_quantifier(const Outline *outline, Terms *out) {
  Arena *arena = &outline->system->arena;
  if (outline->count < 3 || !outline->terminals[0] ||
      !AMONG(outline->terminals[0], "forall exists"))
    return;
  Term any = stock_make(arena, STOCK_ANY, 0, NULL), numbers[3] = {any, any, any}, body = 0;
  size_t count = 0, arg = 0;
  for (size_t i = 1; i < outline->count; i++) {
    const Shape *shape = outline->shapes[i];
    const char *text = outline->terminals[i];
    if (shape && shape->kind == SHAPE_FORMULA && !body)
      body = outline->args[arg++];
    else if (count < 3 && shape && shape->kind == SHAPE_NUMBER)
      numbers[count++] = outline->args[arg++];
    else if (count < 3 && text && isdigit((unsigned char)text[0]) && !text[1])
      numbers[count++] = term_small(text[0] - '0');
    else if (shape || !AMONG(text, "in = -- .. ... to . , : <= [ ] { }"))
      return;
  }
  if (body && term_is_meta(numbers[0]))
    VEC_PUSH(*out, STOCK_MAKE(arena,
                              AMONG(outline->terminals[0], "forall") ? STOCK_EVERY_INDEX
                                                                     : STOCK_SOME_INDEX,
                              numbers[0], count == 3 ? numbers[1] : any,
                              count == 3 ? numbers[2] : numbers[1], body));
}

/* `G1 , x : T , G2` and `G , x : T`, on a context whose own productions are others. */
static void add_extension(const Outline *outline, Terms *out) {
  const Production *production = outline->production;
  Arena *arena = &outline->system->arena;
  const Shape *own = shape_of_sort(outline->system, production->sort);
  size_t arity = production->arity, last = outline->count - 1;
  if (arity < 2 || outline->shapes[0] != own || !shape_has_entries(own) || !outline->terminals[1] ||
      !AMONG(outline->terminals[1], ", ;"))
    return;
  bool middle = arity > 2 && outline->shapes[last] == own;
  size_t parts = arity - 1 - middle;
  Term entry =
      parts == 1 ? outline->args[1] : term_make(arena, CTOR_TUPLE, parts, outline->args + 1);
  bool list = parts == 1 && production_argument(production, 1)->kind == ELEMENT_LIST;
  Term front = STOCK_MAKE(arena, STOCK_APPEND, outline->args[0],
                          list ? entry : STOCK_MAKE(arena, STOCK_SINGLE, entry));
  if (!list && own->kind == SHAPE_CHAIN && !own->grows_left)
    front = STOCK_MAKE(arena, STOCK_CONS, entry, outline->args[0]);
  VEC_PUSH(*out, middle ? STOCK_MAKE(arena, STOCK_APPEND, front, outline->args[arity - 1]) : front);
}

/* Whether one terminal is the other struck through: `-/->`, `!<:`, `≁`, `notin`. */
static bool strikes_through(const Signature *signature, const char *struck, const char *plain) {
  static const char *const pairs[][2] = {
      {"≁", "∼"}, {"≁", "~"}, {"↛", "→"}, {"⊬", "⊢"}, {"≮", "<"},      {"≰", "≤"}, {"⊈", "⊆"},
      {"≢", "≡"}, {"≉", "≈"}, {"⊀", "≺"}, {"⇏", "⇒"}, {"notin", "in"}, {"<>", "="}};
  for (size_t i = 0; i < COUNT_OF(pairs); i++)
    if ((strcmp(struck, pairs[i][0]) == 0 && strcmp(plain, pairs[i][1]) == 0) ||
        (strcmp(notation_terminal(signature, struck), pairs[i][0]) == 0 &&
         strcmp(notation_terminal(signature, plain), pairs[i][1]) == 0))
      return true;
  if (strncasecmp(struck, "not", 3) == 0)
    return strcmp(struck + 3 + (struck[3] == '_'), plain) == 0;
  size_t at = strcspn(struck, "/!");
  if (!struck[at] || strncmp(struck, plain, at) != 0)
    return false;
  return strcmp(struck + at + 1, plain + at) == 0 ||
         (at && plain[at] == '-' && strcmp(struck + at + 1, plain + at + 1) == 0);
}

/* The judgement, if the production is written like it but for one negation. Arguments that the
 * production leaves off the end, as in `t -/->`, may be anything. */
static Term negated_judgement(System *system, const Production *production,
                              const Production *form) {
  const Signature *signature = system->signature;
  Term args[JUDGEMENT_MAX_ARITY];
  size_t at = 0, negations = 0;
  for (size_t i = 0; i < form->elements.count; i++) {
    const Element *theirs = &form->elements.items[i], *ours = production->elements.items + at;
    if (at < production->elements.count && ours->kind == ELEMENT_TERMINAL &&
        strcmp(notation_terminal(signature, ours->text), "not") == 0 &&
        strcmp(ours->text, theirs->text) != 0) {
      negations++;
      ours++;
      at++;
    }
    if (at++ >= production->elements.count) {
      if (theirs->kind != ELEMENT_SORT)
        return 0;
      args[theirs->arg] = stock_make(&system->arena, STOCK_ANY, 0, NULL);
    } else if (ours->kind != theirs->kind || ours->sort != theirs->sort) {
      return 0;
    } else if (ours->kind != ELEMENT_TERMINAL) {
      args[theirs->arg] = term_meta(ours->arg);
    } else if (strcmp(ours->text, theirs->text) != 0) {
      negations += strikes_through(signature, ours->text, theirs->text) ? 1 : 2;
    }
  }
  return negations == 1 && at >= production->elements.count
             ? term_make(&system->arena, form->id, form->arity, args)
             : 0;
}

static void add_negated_judgements(System *system, const Production *production, Terms *out) {
  for (size_t i = 0; i < system->judgements.count && production->elements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    Term call = judgement->rules.count ? negated_judgement(system, production, judgement->form) : 0;
    if (call)
      VEC_PUSH(*out, STOCK_MAKE(&system->arena, STOCK_NOT, call));
  }
}

static const char *prover_spelling(const char *terminal) {
  static const Notation spellings[] = {{"in", "\\in"}, {"notin", "\\notin"}, {"=>", "->"},
                                       {"->", "->"},   {"\\", "DIFF"},       {"U", "union"}};
  for (size_t i = 0; i < COUNT_OF(spellings); i++)
    if (strcmp(terminal, spellings[i].pattern) == 0)
      return spellings[i].meaning;
  /* These mean something else in a prover than they do on paper. */
  return AMONG(terminal, ": # ~ | --> @ :: ;") ? "?" : terminal;
}

/* Operators and well-known functions, read as if the production were its own hom. */
static void add_expression(const Outline *outline, Terms *out) {
  const Production *production = outline->production;
  Buffer text = {0};
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_TERMINAL) {
      buffer_printf(&text, "%s ",
                    prover_spelling(notation_terminal(outline->system->signature, element->text)));
      continue;
    }
    buffer_puts(&text, "[[");
    for (size_t u = 0; u < element->unit.count; u++)
      if (element->unit.items[u].kind == ELEMENT_SORT)
        buffer_printf(&text, "%s ", element->unit.items[u].text);
    buffer_printf(&text, "%s]] ", element->kind == ELEMENT_LIST ? ".." : element->text);
  }
  Arena scratch = {0};
  Interpreter interpreter = {.system = outline->system, .production = production, .notation = true};
  const Expression *expression = expression_parse(&scratch, buffer_text(&text), (Span){0}, true);
  Term meaning = expression ? homs_interpret(&interpreter, expression) : 0;
  if (meaning && term_ctor(meaning) != CTOR_TUPLE)
    VEC_PUSH(*out, meaning);
  arena_free(&scratch);
  buffer_free(&text);
}

void notation_meanings(System *system, const Production *production, Terms *out) {
  Outline outline = {.system = system, .production = production};
  if (!make_outline(&outline) || !outline.count)
    return;
  if (production_is_formula(system->signature, production)) {
    add_matches(&outline, conditions, COUNT_OF(conditions), out);
    add_membership(&outline, out);
    add_value_test(&outline, out);
    add_quantifier(&outline, out);
    add_negated_judgements(system, production, out);
  } else {
    add_matches(&outline, functions, COUNT_OF(functions), out);
    add_extension(&outline, out);
  }
  add_expression(&outline, out);
}
