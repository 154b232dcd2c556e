/* What the provers' expressions mean, as far as they use functions that Hence knows. */
#include "checker/system/lower/interpret.h"

#include "checker/system/lower/unit.h"
#include "checker/system/words.h"
#include "checker/term/arith.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

const Hom *homs_for_prover(const Production *production, size_t n) {
  static const char *const provers[PROVER_COUNT] = {"coq", "isa", "hol", "lem", "ocaml"};
  return homs_find(&production->homs, provers[n]);
}

const Hom *homs_meant_for_provers(const Production *production) {
  for (size_t n = 0; n < PROVER_COUNT; n++) {
    const Hom *hom = homs_for_prover(production, n);
    if (hom && *hom->body && !strcasestr(hom->body, "todo") &&
        !words_have("arb undefined unimplemented error", hom->body))
      return hom;
  }
  return NULL;
}

/* Names are compared without their module and their case. */
static const struct {
  const char *names;
  size_t count;
  const char *meaning;
} functions[] = {
    {"true t", 0, "true"},
    {"false f", 0, "false"},
    {"nil empty emptyset empty_set fempty", 0, "empty"},
    {"o", 0, "0"},
    {"not negb", 1, "not a"},
    {"is_true some set elements of_nat to_nat int nat", 1, "a"},
    {"s suc succ", 1, "a + 1"},
    {"pred", 1, "monus(a, 1)"},
    {"neg opp", 1, "-a"},
    {"abs", 1, "abs(a)"},
    {"length len size card cardinal", 1, "length(a)"},
    {"nodup distinct all_distinct alldistinct", 1, "distinct(a)"},
    {"all_distinct", 2, "distinct(b)"},
    {"uniq ok", 1, "uniq(a)"},
    {"dom domain fdom", 1, "dom(a)"},
    {"ran range rng img codom", 1, "range(a)"},
    {"fv fvs ftv ftvs", 1, "fv(a)"},
    {"rev reverse", 1, "reverse(a)"},
    {"concat flat flatten", 1, "concat(a)"},
    {"singleton", 1, "single(a)"},
    {"one", 1, "single(a)"},
    {"one", 2, "single((a, b))"},
    {"fst", 1, "fst(a)"},
    {"snd", 1, "snd(a)"},
    {"null", 1, "a = empty"},
    {"= eq eqb beq_nat", 2, "a = b"},
    {"<>", 2, "a <> b"},
    {"< lt ltb", 2, "a < b"},
    {"<= le leb", 2, "a <= b"},
    {"> gt gtb", 2, "a > b"},
    {">= ge geb", 2, "a >= b"},
    {"and andb", 2, "a and b"},
    {"or orb", 2, "a or b"},
    {"implies implb", 2, "a implies b"},
    {"+ plus add zplus", 2, "a + b"},
    {"- sub zminus", 2, "a - b"},
    {"* mult mul zmult", 2, "a * b"},
    {"/ div zdiv", 2, "a / b"},
    {"mod modulo zmod", 2, "a mod b"},
    {"min", 2, "min(a, b)"},
    {"max", 2, "max(a, b)"},
    {"member in mem elem", 2, "member(a, b)"},
    {"notin", 2, "not member(a, b)"},
    {"subset incl", 2, "subset(a, b)"},
    {"disjoint", 2, "disjoint(a, b)"},
    {"permutation perm", 2, "permutation(a, b)"},
    {"cons", 2, "cons(a, b)"},
    {"prepend app append", 2, "prepend(a, b)"},
    {"union", 2, "union(a, b)"},
    {"intersect inter", 2, "intersect(a, b)"},
    {"minus diff", 2, "minus(a, b)"},
    {"zip combine", 2, "zip(a, b)"},
    {"binds", 3, "binds(a, b, c)"},
    {"if", 3, "if a then b else c"},
};

static bool starts_with(const char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) == 0;
}

static SortId sort_of(const Interpreter *interpreter, Term t) {
  if (!term_is_meta(t))
    return 0;
  if (interpreter->unit)
    return unit_slot(interpreter->unit, t)->shape->sort;
  if (interpreter->production)
    return production_argument(interpreter->production, term_meta_index(t))->sort;
  return interpreter->symbols->symbols.items[term_meta_index(t)].sort;
}

static bool is_name(const Interpreter *interpreter, Term t) {
  return shape_is_identifier(interpreter->system,
                             shape_of_sort(interpreter->system, sort_of(interpreter, t)));
}

static bool in_word(char c) {
  return isalnum((unsigned char)c) || c == '_' || c == '\'' || (unsigned char)c >= 0x80;
}

/* The words of a `[[ … ]]`, up to its dots or the `//` of a comprehension. */
static Expression *hole_words(Arena *arena, const char *text) {
  Expression *words = ARENA_NEW(arena, Expression);
  while (*text && !starts_with(text, "..") && !starts_with(text, "//")) {
    size_t length = 0;
    while (in_word(text[length]))
      length++;
    if (length) {
      Expression *word = ARENA_NEW(arena, Expression);
      word->text = arena_strndup(arena, text, length);
      ARENA_PUSH(arena, words->operands, word);
    }
    text += length ? length : 1;
  }
  return words;
}

static Term argument_named(const Production *production, const char *word, size_t list_parts) {
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_SORT && !list_parts && strcmp(element->text, word) == 0)
      return term_meta(element->arg);
    size_t parts = 0;
    bool named = false;
    for (size_t u = 0; u < element->unit.count; u++) {
      const Element *part = &element->unit.items[u];
      named |= parts == 0 && part->kind == ELEMENT_SORT && strcmp(part->text, word) == 0;
      parts += part->kind != ELEMENT_TERMINAL;
    }
    if (named && parts == list_parts)
      return term_meta(element->arg);
  }
  return 0;
}

/* A locally nameless `[[x e]]`, the body e with its binder, is a pair. */
static Term hole(Interpreter *interpreter, const Expression *expression) {
  Arena *arena = &interpreter->system->arena;
  const Production *production = interpreter->production;
  Expression *words = hole_words(arena, expression->text);
  size_t count = words->operands.count;
  bool list = strstr(expression->text, "..") || strstr(expression->text, "</");
  if (!production) {
    Term known =
        count == 1 ? symbols_find(interpreter->symbols, words->operands.items[0]->text) : 0;
    if (known && !list &&
        strspn(expression->text, " ") + strlen(words->operands.items[0]->text) >=
            strlen(expression->text) - 1)
      return known;
    Term parsed = interpret_phrase(interpreter, expression->span, 0);
    return parsed || !list || !count ? parsed : interpret_dots(interpreter, words);
  }
  if (count == 0 || (count > 2 && !list))
    return 0;
  Term first = argument_named(production, words->operands.items[0]->text, list ? count : 0);
  if (list || count == 1 || !first)
    return first;
  Term body = argument_named(production, words->operands.items[1]->text, 0);
  return body && is_name(interpreter, first) ? TERM_MAKE(arena, CTOR_TUPLE, first, body) : 0;
}

/* Ott calls the function for each nonterminal NAME_nonterminal. */
static const NameFunction *find_generated(const NameFunction *declared, size_t count,
                                          const char *name) {
  const NameFunction *longest = NULL;
  for (size_t i = 0; i < count; i++) {
    size_t length = strlen(declared[i].name);
    if (starts_with(name, declared[i].name) && (name[length] == '_' || !name[length]) &&
        (!longest || length > strlen(longest->name)))
      longest = &declared[i];
  }
  return longest;
}

static Term subrule_test(System *system, const char *name, Term t) {
  const char *of = strstr(name, "_of_");
  if (!starts_with(name, "is_") || (of && of < name + 3))
    return 0;
  const char *root =
      of ? arena_strndup(&system->arena, name + 3, (size_t)(of - name - 3)) : name + 3;
  const Sort *sort = signature_find_sort(system->signature, root);
  return sort && sort->top != sort->id
             ? STOCK_MAKE(&system->arena, STOCK_IS, t, sort_marker(sort->id))
             : 0;
}

static Term generated(Interpreter *interpreter, const char *name, size_t count, const Term *args) {
  System *system = interpreter->system;
  Arena *arena = &system->arena;
  const NameFunction *subst =
      find_generated(system->substitutions.items, system->substitutions.count, name);
  const NameFunction *free_names =
      find_generated(system->free_variables.items, system->free_variables.count, name);
  if (subst && subst->multiple && count == 2)
    return STOCK_MAKE(arena, STOCK_SUBSTS, args[1], args[0]);
  if (subst && count == 3) {
    bool name_first = is_name(interpreter, args[0]) && !is_name(interpreter, args[1]);
    return STOCK_MAKE(arena, STOCK_SUBST, args[2], args[!name_first], args[name_first]);
  }
  if (free_names && count == 1)
    return STOCK_MAKE(arena, STOCK_FV, args[0], sort_marker(free_names->variable));
  if (starts_with(name, "open_") && count == 2) {
    size_t body = term_ctor(args[1]) == CTOR_TUPLE;
    if (term_ctor(args[body]) != CTOR_TUPLE || term_arity(args[body]) != 2)
      return 0;
    return STOCK_MAKE(arena, STOCK_SUBST, term_arg(args[body], 1), term_arg(args[body], 0),
                      args[!body]);
  }
  if (starts_with(name, "eq_") && count == 2 && signature_find_sort(system->signature, name + 3))
    return STOCK_MAKE(arena, STOCK_EQ, args[0], args[1]);
  if (starts_with(name, "appctx_") && count == 2)
    return STOCK_MAKE(arena, STOCK_PLUG, args[0], args[1]);
  if (count != 1)
    return 0;
  if (starts_with(name, "lc_"))
    return stock_make(arena, STOCK_TRUE, 0, NULL);
  if (starts_with(name, "unmake_list") || starts_with(name, "make_list"))
    return args[0];
  if (starts_with(name, "fv_") || starts_with(name, "ftv_"))
    return STOCK_MAKE(arena, STOCK_FV, args[0]);
  return subrule_test(system, name, args[0]);
}

/* The argument that a locally nameless production binds, which its constructor lacks; or -1. */
static int omitted_binder(const Signature *signature, const Production *production) {
  const Bind *bind = production->binds.count == 1 ? production->binds.items : NULL;
  if (!bind || bind->names.count != 1)
    return -1;
  SortId sort = production_argument(production, bind->names.items[0].arg)->sort;
  return sort && signature_sort(signature, sort)->nameless ? bind->names.items[0].arg : -1;
}

/* The body is `[[x e]]`, or comes from under a binder that a pattern has matched, or else does not
 * use the binder. */
static Term with_binder(const Interpreter *interpreter, const Production *production,
                        const Term *given) {
  System *system = interpreter->system;
  size_t binder = (size_t)omitted_binder(system->signature, production);
  Term args[STOCK_MANY + 1], *body = &args[production->binds.items[0].scope];
  for (size_t i = 0; i < production->arity; i++)
    args[i] = i != binder           ? *given++
              : interpreter->binder ? interpreter->binder
                                    : shape_unused_name(shape_of_argument(system, production, i));
  if (term_ctor(*body) == CTOR_TUPLE && term_arity(*body) == 2) {
    args[binder] = term_arg(*body, 0);
    *body = term_arg(*body, 1);
  }
  return term_make(&system->arena, production->builds, production->arity, args);
}

/* A constructor of the grammar, whose first letter OCaml capitalises, or a judgement. */
static Term declared(const Interpreter *interpreter, const char *name, size_t count,
                     const Term *args) {
  System *system = interpreter->system;
  for (size_t i = CTOR_FIRST_PRODUCTION; i < system->meanings->count; i++) {
    const Production *production = system->signature->productions.items[i];
    bool nameless =
        production->arity == count + 1 && omitted_binder(system->signature, production) >= 0;
    if ((production->arity == count || nameless) && production != interpreter->production &&
        production->name[0] && name[0] &&
        tolower((unsigned char)production->name[0]) == tolower((unsigned char)name[0]) &&
        strcmp(production->name + 1, name + 1) == 0 &&
        production->sort != system->signature->terminals &&
        (production_constructs(production) ||
         (production->role == ROLE_JUDGEMENT && production->judgement->rules.count)))
      return nameless ? with_binder(interpreter, production, args)
                      : term_make(&system->arena, production->builds, count, args);
  }
  return 0;
}

static Term macro(Interpreter *interpreter, const char *name, size_t count, const Term *args) {
  const Meanings *meanings = interpreter->system->meanings;
  for (size_t i = meanings->macros.count; i-- > 0;) {
    const Macro *found = &meanings->macros.items[i];
    if (!found->parameters || strcmp(found->text, name) != 0 ||
        found->parameters->operands.count != count)
      continue;
    Binding bindings[STOCK_MANY + 1] = {{"", term_nil(), NULL}};
    for (size_t k = 0; k < count; k++)
      bindings[k + 1] =
          (Binding){found->parameters->operands.items[k]->text, args[k], &bindings[k]};
    Interpreter inner = {.system = interpreter->system, .bindings = &bindings[count]};
    return interpret(&inner, found->body, 0);
  }
  return 0;
}

static bool is_natural(const Interpreter *interpreter, Term t) {
  SortId sort = sort_of(interpreter, t);
  return !interpreter->notation && sort &&
         sort_hom_is_natural(signature_sort(interpreter->system->signature, sort));
}

static bool is_collection(const Interpreter *interpreter, Term t) {
  return stock_of(t) == STOCK_FV || stock_of(t) == STOCK_DOM ||
         shape_has_entries(shape_of_sort(interpreter->system, sort_of(interpreter, t)));
}

static const char *library_meaning(const Interpreter *interpreter, const char *name, size_t count,
                                   const Term *args) {
  if (count == 2 && words_have("- sub minus", name)) {
    if (is_collection(interpreter, args[0]))
      return "minus(a, b)";
    return is_natural(interpreter, args[0]) || is_natural(interpreter, args[1]) ? "monus(a, b)"
                                                                                : "a - b";
  }
  if (count == 2 && words_have("notin", name) && is_name(interpreter, args[0]))
    return "absent(a, b)";
  /* One letter is a prover's constant, but in a notation it could be anything. */
  if (interpreter->notation &&
      (!name[1] ? isalpha((unsigned char)name[0])
                : words_have("some set int nat one null app add ok", name)))
    return NULL;
  for (size_t i = 0; i < COUNT_OF(functions); i++)
    if (functions[i].count == count && words_have(functions[i].names, name))
      return functions[i].meaning;
  return NULL;
}

static Term apply(Interpreter *interpreter, const char *name, size_t count, const Term *args) {
  Term term = 0;
  for (const Binding *binding = interpreter->bindings; binding && !count; binding = binding->next)
    if (strcmp(binding->word, name) == 0)
      return binding->term;
  if (!interpreter->notation) {
    term = macro(interpreter, name, count, args);
    term = term ? term : embeds_unfold(interpreter, name, count, args);
    term = term ? term
                : declared(interpreter, embeds_constructor(interpreter->system, name), count, args);
    term = term ? term : generated(interpreter, name, count, args);
  }
  if (!term && !count && !interpreter->production && !interpreter->bindings)
    term = symbols_find(interpreter->symbols, name);
  const char *dot = strrchr(name, '.');
  const char *meaning =
      term ? NULL : library_meaning(interpreter, dot ? dot + 1 : name, count, args);
  if (meaning)
    return interpret_template(interpreter->system, meaning, count, args);
  if (!term && !interpreter->notation)
    term = fixpoints_call(interpreter, name, count, args);
  if (!term && count == 1 && term_ctor(args[0]) == CTOR_TUPLE && term_arity(args[0]) > 1)
    return apply(interpreter, name, term_arity(args[0]), term_node(args[0])->args);
  return term;
}

/* `map fst l`, the keys of an association list. */
static bool maps_first(const Expression *call) {
  const char *dot = strrchr(call->text, '.');
  return call->operands.count == 2 && strcasecmp(dot ? dot + 1 : call->text, "map") == 0 &&
         call->operands.items[0]->kind == EXPRESSION_CALL &&
         strcasecmp(call->operands.items[0]->text, "fst") == 0;
}

Term homs_interpret(Interpreter *interpreter, const Expression *expression) {
  Arena *arena = &interpreter->system->arena;
  size_t count = expression->operands.count;
  if (expression->kind == EXPRESSION_NUMBER)
    return arith_parse(arena, expression->text, strlen(expression->text), 10);
  if (expression->kind == EXPRESSION_PHRASE)
    return interpreter->unfolded ? 0 : hole(interpreter, expression);
  if (expression->kind == EXPRESSION_CALL && strcmp(expression->text, "match") == 0)
    return count <= EXPRESSION_MAX_DEPTH ? embeds_match(interpreter, expression) : 0;
  if (count > STOCK_MANY || expression->kind == EXPRESSION_STRING ||
      expression->kind == EXPRESSION_PARAMETER)
    return 0;
  bool call = expression->kind == EXPRESSION_CALL;
  if (call && maps_first(expression)) {
    Term list = homs_interpret(interpreter, expression->operands.items[1]);
    return list ? STOCK_MAKE(arena, STOCK_DOM, list) : 0;
  }
  Term args[STOCK_MANY] = {0};
  for (size_t i = 0; i < count; i++) {
    /* The equality that `all_distinct` takes first is not needed. */
    bool equality = call && count == 2 && i == 0 && strcmp(expression->text, "all_distinct") == 0;
    args[i] = equality ? term_nil() : homs_interpret(interpreter, expression->operands.items[i]);
    if (!args[i])
      return 0;
  }
  if (call)
    return apply(interpreter, expression->text, count, args);
  if (expression->kind == EXPRESSION_TUPLE)
    return term_make(arena, CTOR_TUPLE, count, args);
  if (count <= 1)
    return stock_make(arena, count ? STOCK_SINGLE : STOCK_EMPTY, count, args);
  return term_list(arena, args, count);
}
