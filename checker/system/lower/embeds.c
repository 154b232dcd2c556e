/* Homs often call a small function that an `embed` section defines. It is read in Coq's syntax and,
 * where that is possible, as if it stood in the hom. */
#include "checker/system/lower/interpret.h"
#include "checker/system/lower/unit.h"
#include "checker/system/words.h"

#include <ctype.h>
#include <string.h>

enum { MAX_UNFOLDED = 3 };

static size_t word_length(const char *text) {
  size_t length = 0;
  while (isalnum((unsigned char)text[length]) || text[length] == '_' || text[length] == '\'')
    length++;
  return length;
}

/* What follows `KEYWORD NAME`, or NULL. */
static const char *find_header(const System *system, const char *keyword, const char *name) {
  size_t length = strlen(name);
  for (size_t i = 0; i < system->embeds.count && word_length(name); i++) {
    const Hom *embed = &system->embeds.items[i];
    for (const char *at = embed->body;
         strncmp(embed->name, "coq", 3) == 0 && (at = strstr(at, keyword));) {
      at += strlen(keyword);
      at += strspn(at, " ");
      if (word_length(at) == length && strncmp(at, name, length) == 0)
        return at + length;
    }
  }
  return NULL;
}

/* A type, up to its closing bracket or `:=`. Its text if it is one word; else "". */
static const char *read_type(Arena *arena, const char **at) {
  const char *start = *at + strspn(*at, " \t\n");
  for (int depth = 0; **at && strncmp(*at, ":=", 2) != 0 && (depth || **at != ')'); ++*at)
    depth += (**at == '(') - (**at == ')');
  size_t length = word_length(start);
  return start + length + strspn(start + length, " \t\n") == *at
             ? arena_strndup(arena, start, length)
             : "";
}

/* header ::= {word | ( word… : type ) | { struct word }} [: type] :=
 * Returns the body, or NULL. */
static const char *read_header(Arena *arena, const char *at, CoqFunction *out) {
  size_t typed = 0;
  bool grouped = false;
  while (*at && strncmp(at, ":=", 2) != 0) {
    size_t length = word_length(at);
    if (length && out->count == STOCK_MANY)
      return NULL;
    if (length)
      out->parameters[out->count++] = arena_strndup(arena, at, length);
    char c = *at;
    at += length ? length : c == '{' ? strcspn(at, "}") : 1;
    if (c == '(' || c == ')') {
      grouped = c == '(';
      typed = out->count;
    }
    const char *type = c == ':' ? read_type(arena, &at) : NULL;
    while (type && grouped && typed < out->count)
      out->types[typed++] = type;
    out->result = type && !grouped ? type : out->result;
  }
  return *at ? at + 2 : NULL;
}

bool embeds_find(const System *system, Arena *arena, const char *name, CoqFunction *out) {
  static const char *const keywords[] = {"Definition ", "Fixpoint ", "\nwith "};
  const char *text = NULL;
  *out = (CoqFunction){0};
  for (size_t i = 0; i < COUNT_OF(keywords) && !text; i++) {
    text = find_header(system, keywords[i], name);
    out->recursive = i > 0;
  }
  text = text ? read_header(arena, text, out) : NULL;
  if (!text)
    return false;
  ExpressionReader reader = {.arena = arena, .text = text, .length = strlen(text), .prover = true};
  out->body = expression_read(&reader);
  return out->body && (expression_accept(&reader, ".") || expression_accept(&reader, "with"));
}

Term embeds_unfold(Interpreter *interpreter, const char *name, size_t count, const Term *args) {
  Arena scratch = {0};
  CoqFunction function;
  Term term = 0;
  if (interpreter->unfolded < MAX_UNFOLDED &&
      embeds_find(interpreter->system, &scratch, name, &function) && !function.recursive &&
      function.count == count) {
    Binding bindings[STOCK_MANY + 1] = {{"", term_nil(), NULL}};
    for (size_t i = 0; i < count; i++)
      bindings[i + 1] = (Binding){function.parameters[i], args[i], &bindings[i]};
    const Binding *outer = interpreter->bindings;
    interpreter->bindings = &bindings[count];
    interpreter->unfolded++;
    term = homs_interpret(interpreter, function.body);
    interpreter->unfolded--;
    interpreter->bindings = outer;
  }
  arena_free(&scratch);
  return term;
}

/* Ott splits a locally nameless variable into `NAME_b` and `NAME_f`. */
static const Production *find_variable(System *system, const char *name, const char *suffix) {
  size_t length = strlen(name);
  if (length < 3 || strcmp(name + length - 2, suffix) != 0)
    return NULL;
  return signature_find_production(system->signature,
                                   arena_strndup(&system->arena, name, length - 2));
}

const char *embeds_constructor(System *system, const char *name) {
  const Production *variable =
      signature_find_production(system->signature, name) ? NULL : find_variable(system, name, "_f");
  return variable ? variable->name : name;
}

static bool is_nameless_binder(const Signature *signature, const Production *production,
                               size_t arg) {
  SortId sort = production_argument(production, arg)->sort;
  return production->binds.count && sort && signature_sort(signature, sort)->nameless;
}

/* A variable that the result uses needs a slot, and so a unit. */
static Term read_variable(Interpreter *interpreter, const char *word, const Shape *shape,
                          const Expression *result) {
  if (strcmp(word, "_") == 0 || !expression_mentions(result, word))
    return stock_make(&interpreter->system->arena, STOCK_ANY, 0, NULL);
  if (!interpreter->unit)
    return 0;
  Binding *binding = ARENA_NEW(&interpreter->unit->scratch, Binding);
  *binding = (Binding){word, unit_fresh(interpreter->unit, shape).term, interpreter->bindings};
  interpreter->bindings = binding;
  return binding->term;
}

/* In a locally nameless representation, a binder's constructor has no argument for the name. */
static Term read_pattern(Interpreter *interpreter, const Expression *pattern, const Shape *shape,
                         const Expression *result) {
  System *system = interpreter->system;
  if (pattern->kind != EXPRESSION_CALL)
    return 0;
  const Production *production =
      signature_find_production(system->signature, embeds_constructor(system, pattern->text));
  if (!production || !production->sort || !production_constructs(production))
    return pattern->operands.count || words_have("O nil None true false", pattern->text) ||
                   (!shape && isupper((unsigned char)pattern->text[0]))
               ? 0
               : read_variable(interpreter, pattern->text, shape, result);
  Term args[TERM_MAX_ARITY];
  size_t next = 0;
  for (size_t i = 0; i < production->arity; i++) {
    const Shape *part = shape_of_argument(system, production, i);
    if (!is_nameless_binder(system->signature, production, i))
      args[i] = next < pattern->operands.count
                    ? read_pattern(interpreter, pattern->operands.items[next++], part, result)
                    : 0;
    else if (interpreter->unit)
      args[i] = interpreter->binder = unit_fresh(interpreter->unit, part).term;
    else
      args[i] = stock_make(&system->arena, STOCK_ANY, 0, NULL);
    if (!args[i])
      return 0;
  }
  return next == pattern->operands.count
             ? term_make(&system->arena, production->builds, production->arity, args)
             : 0;
}

/* The arm, before the arms that make up `rest`. Those of a `match` are exhaustive, so the last
 * needs its test only to bind its variables. */
static Term read_arm(Interpreter *interpreter, Term subject, const Expression *written,
                     const Expression *result, Term rest) {
  Arena *arena = &interpreter->system->arena;
  const Binding *outer = interpreter->bindings;
  Term binder = interpreter->binder;
  Term pattern = read_pattern(interpreter, written, NULL, result);
  Term value = pattern ? homs_interpret(interpreter, result) : 0;
  bool binds = interpreter->bindings != outer;
  interpreter->bindings = outer;
  interpreter->binder = binder;
  if (!value || (!rest && !binds))
    return value;
  Term test = STOCK_MAKE(arena, STOCK_EQ, subject, pattern);
  return rest ? STOCK_MAKE(arena, STOCK_IF, test, value, rest)
              : STOCK_MAKE(arena, STOCK_WHEN, test, value);
}

Term embeds_match(Interpreter *interpreter, const Expression *match) {
  size_t count = match->operands.count;
  Term subject = count % 2 ? homs_interpret(interpreter, match->operands.items[0]) : 0, rest = 0;
  for (size_t i = count; subject && i >= 3; i -= 2) {
    const Expression *pattern = match->operands.items[i - 2];
    /* Terms here have no bound indices. */
    if (find_variable(interpreter->system, pattern->text, "_b"))
      continue;
    rest = read_arm(interpreter, subject, pattern, match->operands.items[i - 1], rest);
    if (!rest)
      return 0;
  }
  return rest;
}
