/* Homs often call a small function that an `embed` section defines. Those that are not recursive
 * are read, in Coq's syntax, as if they stood in the hom. */
#include "checker/system/lower/interpret.h"

#include <ctype.h>
#include <string.h>

enum { MAX_UNFOLDED = 3 };

static bool in_word(char c) {
  return isalnum((unsigned char)c) || c == '_' || c == '\'';
}

/* What follows `Definition NAME`, or NULL. */
static const char *find_definition(const System *system, const char *name) {
  static const char keyword[] = "Definition ";
  size_t length = strlen(name);
  for (size_t i = 0; i < system->embeds.count && in_word(name[0]); i++) {
    const Hom *embed = &system->embeds.items[i];
    for (const char *at = embed->body;
         strncmp(embed->name, "coq", 3) == 0 && (at = strstr(at, keyword));) {
      at += strlen(keyword);
      at += strspn(at, " ");
      if (strncmp(at, name, length) == 0 && !in_word(at[length]))
        return at + length;
    }
  }
  return NULL;
}

/* parameters ::= {word | ( word… : type )} [: type] :=
 * Returns the body, or NULL unless there is one parameter for each argument. */
static const char *bind_parameters(Arena *arena, const char *at, size_t count, const Term *args,
                                   Binding *bindings) {
  size_t bound = 0;
  int depth = 0, type_depth = -1; /* where the type being skipped began */
  while (*at && strncmp(at, ":=", 2) != 0) {
    size_t length = 0;
    while (in_word(at[length]))
      length++;
    if (length && type_depth < 0) {
      if (bound == count)
        return NULL;
      bindings[bound + 1] =
          (Binding){arena_strndup(arena, at, length), args[bound], &bindings[bound]};
      bound++;
    }
    depth += (*at == '(') - (*at == ')');
    if (*at == ':' && type_depth < 0)
      type_depth = depth;
    else if (depth < type_depth)
      type_depth = -1;
    at += length ? length : 1;
  }
  return *at && bound == count ? at + 2 : NULL;
}

Term embeds_unfold(Interpreter *interpreter, const char *name, size_t count, const Term *args) {
  const char *text =
      interpreter->unfolded < MAX_UNFOLDED ? find_definition(interpreter->system, name) : NULL;
  Arena scratch = {0};
  Binding bindings[STOCK_MANY + 1] = {{"", term_nil(), NULL}};
  text =
      text && count <= STOCK_MANY ? bind_parameters(&scratch, text, count, args, bindings) : NULL;
  ExpressionReader reader = {
      .arena = &scratch, .text = text, .length = text ? strlen(text) : 0, .prover = true};
  const Expression *body = text ? expression_read(&reader) : NULL;
  Term term = 0;
  if (body && expression_accept(&reader, ".")) {
    const Binding *outer = interpreter->bindings;
    interpreter->bindings = &bindings[count];
    interpreter->unfolded++;
    term = homs_interpret(interpreter, body);
    interpreter->unfolded--;
    interpreter->bindings = outer;
  }
  arena_free(&scratch);
  return term;
}

static bool mentions(const Expression *expression, const char *word) {
  for (size_t i = 0; i < expression->operands.count; i++)
    if (mentions(expression->operands.items[i], word))
      return true;
  return strcmp(expression->text, word) == 0;
}

static bool is_nameless_binder(const Signature *signature, const Production *production,
                               size_t arg) {
  SortId sort = production_argument(production, arg)->sort;
  return production->binds.count && sort && signature_sort(signature, sort)->nameless;
}

/* In a locally nameless representation, a binder's constructor has no argument for the name. */
static Term read_pattern(System *system, const Expression *pattern, const Expression *result) {
  const Production *production = signature_find_production(system->signature, pattern->text);
  Term any = stock_make(&system->arena, STOCK_ANY, 0, NULL), args[TERM_MAX_ARITY];
  if (pattern->kind != EXPRESSION_CALL)
    return 0;
  if (!production || !production->sort || !production_constructs(production))
    return pattern->operands.count || mentions(result, pattern->text) ||
                   isupper((unsigned char)pattern->text[0])
               ? 0
               : any;
  size_t next = 0;
  for (size_t i = 0; i < production->arity; i++) {
    if (is_nameless_binder(system->signature, production, i))
      args[i] = any;
    else
      args[i] = next < pattern->operands.count
                    ? read_pattern(system, pattern->operands.items[next++], result)
                    : 0;
    if (!args[i])
      return 0;
  }
  return next == pattern->operands.count
             ? term_make(&system->arena, production->builds, production->arity, args)
             : 0;
}

Term embeds_match(Interpreter *interpreter, const Expression *match) {
  Arena *arena = &interpreter->system->arena;
  size_t count = match->operands.count;
  Term subject = count % 2 ? homs_interpret(interpreter, match->operands.items[0]) : 0, rest = 0;
  for (size_t i = count; subject && i >= 3; i -= 2) {
    const Expression *result = match->operands.items[i - 1];
    Term pattern = read_pattern(interpreter->system, match->operands.items[i - 2], result);
    Term value = pattern ? homs_interpret(interpreter, result) : 0;
    if (!value)
      return 0;
    /* The cases are exhaustive, so the last needs no test. */
    rest = rest ? STOCK_MAKE(arena, STOCK_IF, STOCK_MAKE(arena, STOCK_EQ, subject, pattern), value,
                             rest)
                : value;
  }
  return rest;
}
