/* The role of each production, before anything is parsed. */
#include "checker/system/directive.h"
#include "checker/system/lower/interpret.h"
#include "checker/system/lower/lower.h"
#include "checker/system/lower/stages.h"
#include "checker/term/arith.h"

#include <string.h>

static bool is_terminal(const Production *production, size_t i, const char *text) {
  const Element *element = &production->elements.items[i];
  return element->kind == ELEMENT_TERMINAL && strcmp(element->text, text) == 0;
}

static bool wraps_own_sort(const Signature *signature, const Production *production) {
  if (production->arity != 1)
    return false;
  SortId inner = production_argument(production, 0)->sort;
  return production_rest(signature, production) == 0 ||
         (production->sort == signature->formula &&
          signature_within(signature, inner, signature->judgement));
}

static bool is_parentheses(const Signature *signature, const Production *production) {
  return production->elements.count == 3 && is_terminal(production, 0, "(") &&
         is_terminal(production, 2, ")") && wraps_own_sort(signature, production);
}

/* `{ c }`, `begin c end`, or a production that is there to break a line. */
static bool only_groups(const Signature *signature, const Production *production) {
  static const char *const names[] = {"paren", "newline", "linebreak", "indent"};
  if (!wraps_own_sort(signature, production) || homs_meant_for_provers(production))
    return false;
  bool groups = production->elements.count == 3 &&
                ((is_terminal(production, 0, "{") && is_terminal(production, 2, "}")) ||
                 (is_terminal(production, 0, "begin") && is_terminal(production, 2, "end")));
  for (size_t i = 0; i < COUNT_OF(names); i++)
    groups |= strcasestr(production->name, names[i]) != NULL;
  return groups;
}

/* Whether the first prover hom is just the production's one argument. */
static bool has_identity_hom(const Production *production) {
  const Hom *hom = NULL;
  for (size_t n = 0; n < PROVER_COUNT && !hom; n++)
    hom = homs_for_prover(production, n);
  if (!hom || production->arity != 1 || production_argument(production, 0)->kind != ELEMENT_SORT)
    return false;
  Arena scratch = {0};
  const Expression *expression = expression_parse(&scratch, hom->body, (Span){0}, true);
  bool identity = expression && expression->kind == EXPRESSION_PHRASE;
  arena_free(&scratch);
  return identity;
}

static void assign_default(System *system, Production *production) {
  const Signature *signature = system->signature;
  Meaning *meaning = meaning_of(system, production->id);
  bool formula = production->sort == signature->formula;
  if (production->role != ROLE_CONSTRUCTOR || production->sort == signature->terminals)
    return;
  bool derived = formula || production->meta || production->sugar;
  if (production->elements.count == 1 && wraps_own_sort(signature, production) && derived) {
    production->role = ROLE_IDENTITY;
  } else if (derived && has_identity_hom(production)) {
    production->role = ROLE_IDENTITY;
    meaning->assumed = is_parentheses(signature, production) ? NULL : "its argument, from its hom";
  } else if (is_parentheses(signature, production) ||
             (derived && only_groups(signature, production))) {
    production->role = ROLE_IDENTITY;
    meaning->assumed = "its argument, from its notation";
  } else if (derived) {
    production->role = ROLE_FUNCTION;
  }
}

static void declare_role(System *system, Production *production, Role role) {
  Meaning *meaning = meaning_of(system, production->builds);
  signature_production(system->signature, production->builds)->role = role;
  meaning->declared = true;
  meaning->assumed = NULL;
}

static const char *role_mismatch(const Signature *signature, const Production *production) {
  Piece pieces[PIECES_MAX];
  size_t count = production_pieces(signature, production, pieces), collections = 0;
  if (count == SIZE_MAX)
    return "fewer arguments";
  for (size_t i = 0; i < count; i++)
    collections += pieces[i].kind == PIECE_COLLECTION || pieces[i].kind == PIECE_COLLECTIONS;
  switch (production->role) {
  case ROLE_EMPTY:
    return count == 0 ? NULL : "no arguments";
  case ROLE_SINGLE:
    return count == 1 ? NULL : "an entry";
  case ROLE_ADD:
  case ROLE_UPDATE:
    return count == 2 && collections == 1 ? NULL : "the collection and an entry";
  case ROLE_LITERAL:
    return count == 1 && pieces[0].kind == PIECE_ENTRIES ? NULL : "one list form";
  default:
    return collections ? NULL : "two collections, or a list of them";
  }
}

static Role role_named(const Word *word) {
  static const char *const names[] = {"empty", "single", "add",    "update",
                                      "union", "join",   "literal"};
  for (size_t i = 0; i < COUNT_OF(names) && word->kind == WORD_BARE; i++)
    if (strcmp(word->text, names[i]) == 0)
      return (Role)(ROLE_EMPTY + i);
  return ROLE_CONSTRUCTOR;
}

static void read_member(System *system, const Sort *sort, Role role, const Word *word,
                        Diags *diags) {
  Production *production = directive_production(system, word, sort->id, diags);
  if (!production)
    return;
  if (signature_sort(system->signature, production->sort)->top != sort->top) {
    diag_error(diags, word->span, "`%s` is no production of `%s`", production->name, sort->name);
    return;
  }
  production = signature_production(system->signature, production->builds);
  declare_role(system, production, role);
  const char *needed = role_mismatch(system->signature, production);
  if (role == ROLE_UPDATE &&
      signature_sort(system->signature, sort->top)->collection == COLLECTION_LIST)
    diag_error(diags, word->span, "a list has no `update` role; say `means … = update(…)`");
  else if (needed)
    diag_error(diags, word->span, "for this role, `%s` must have %s", production->name, needed);
  if (needed)
    production->role = ROLE_FUNCTION;
}

/* list|set|multiset|map NONTERMINAL (ROLE PROD…)… */
static void read_collection(System *system, const Directive *line, CollectionKind kind,
                            Diags *diags) {
  const Word *name = directive_expect(line, 0, WORD_BARE, "a nonterminal", diags);
  Sort *sort = name ? directive_sort(system, name, diags) : NULL;
  if (!sort)
    return;
  if (sort->kind != SORT_NONTERMINAL || sort->id == system->signature->formula ||
      sort->id == system->signature->judgement) {
    diag_error(diags, name->span, "`%s` cannot be a collection", name->text);
    return;
  }
  signature_sort(system->signature, sort->top)->collection = kind;
  Role role = ROLE_CONSTRUCTOR;
  for (size_t i = 1; i < line->words.count || i == 1; i++) {
    Role named = i < line->words.count ? role_named(&line->words.items[i]) : ROLE_CONSTRUCTOR;
    bool after_role = i > 1 && role_named(&line->words.items[i - 1]) == role;
    if (named &&
        !(after_role && signature_find_production(system->signature, line->words.items[i].text))) {
      role = named;
      if (i + 1 == line->words.count)
        directive_expected(line, i + 1, "a production", diags);
    } else if (role) {
      read_member(system, sort, role, &line->words.items[i], diags);
    } else {
      directive_expected(line, i, "a role", diags);
      return;
    }
  }
}

/* arithmetic (PROD OPERATOR)… */
static void read_arithmetic(System *system, const Directive *line, Diags *diags) {
  static const struct {
    const char *name;
    int arity; /* a list argument stands for any number */
  } operators[] = {{"add", 2},   {"sub", 2},  {"mul", 2}, {"quot", 2}, {"rem", 2},     {"neg", 1},
                   {"pow2", 1},  {"min", 2},  {"max", 2}, {"abs", 1},  {"monus", 2},   {"same", 1},
                   {"eq", 2},    {"ne", 2},   {"lt", 2},  {"le", 2},   {"gt", 2},      {"ge", 2},
                   {"in", 2},    {"and", 2},  {"or", 2},  {"not", 1},  {"implies", 2}, {"true", 0},
                   {"false", 0}, {"zero", 0}, {"one", 0}};
  for (size_t i = 0; i < line->words.count || i == 0; i += 2) {
    size_t k = 0;
    while (k < COUNT_OF(operators) && !directive_word_is(line, i + 1, operators[k].name))
      k++;
    if (k == COUNT_OF(operators)) {
      directive_expected(line, i + 1, "a production and an operator, such as `add` or `le`", diags);
      return;
    }
    Production *production = directive_production(system, &line->words.items[i], 0, diags);
    if (!production)
      continue;
    bool lists = false;
    for (size_t arg = 0; arg < production->arity; arg++) {
      const Element *element = production_argument(production, arg);
      lists |= element->kind == ELEMENT_LIST ||
               signature_sort(system->signature, element->sort)->collection;
    }
    if (production->arity != operators[k].arity && !(lists && operators[k].arity == 2)) {
      diag_error(diags, line->words.items[i].span, "`%s` takes %d arguments, but `%s` has %d",
                 operators[k].name, operators[k].arity, production->name, production->arity);
      continue;
    }
    declare_role(system, production, ROLE_CONSTRUCTOR);
    signature_production(system->signature, production->builds)->arith = (Ctor)(ARITH_ADD + k);
  }
}

/* means PROD… = constructor|identity */
static void read_plain_meaning(System *system, const Directive *line, Diags *diags) {
  size_t count = line->words.count;
  bool identity = directive_word_is(line, count - 1, "identity");
  if (count < 3 || !directive_word_is(line, count - 2, "=") ||
      !(identity || directive_word_is(line, count - 1, "constructor")))
    return;
  for (size_t i = 0; i + 2 < count; i++) {
    const Word *word = &line->words.items[i];
    Production *production = directive_production(system, word, 0, diags);
    if (!production)
      continue;
    if (production->role == ROLE_JUDGEMENT ||
        (!identity && production->sort == system->signature->formula))
      diag_error(diags, word->span, "`%s` is a formula, so it needs a condition", production->name);
    else if (identity &&
             (production->arity != 1 || production_argument(production, 0)->kind != ELEMENT_SORT))
      diag_error(diags, word->span, "an identity has one argument, which is no list");
    else
      declare_role(system, production, identity ? ROLE_IDENTITY : ROLE_CONSTRUCTOR);
  }
}

void roles_share(System *system) {
  Signature *signature = system->signature;
  for (size_t i = CTOR_FIRST_PRODUCTION; i < system->meanings->count; i++) {
    Production *production = signature->productions.items[i];
    const Production *top = signature_production(signature, production->builds);
    if (top == production)
      continue;
    production->role = top->role;
    production->arith = top->arith;
    production->expansion = top->expansion;
    meaning_of(system, production->id)->assumed = NULL;
  }
  for (size_t i = 1; i < signature->sorts.count; i++)
    signature->sorts.items[i]->collection =
        signature_sort(signature, signature->sorts.items[i]->top)->collection;
}

static void read_line(System *system, const Directive *line, Diags *diags) {
  static const char *const kinds[] = {"", "list", "set", "multiset", "map"};
  for (size_t kind = COLLECTION_LIST; kind <= COLLECTION_MAP; kind++)
    if (directive_is(line, kinds[kind]))
      read_collection(system, line, (CollectionKind)kind, diags);
  if (directive_is(line, "arithmetic"))
    read_arithmetic(system, line, diags);
  else if (directive_is(line, "means"))
    read_plain_meaning(system, line, diags);
}

void lower_assign_roles(System *system, Diags *diags) {
  Signature *signature = system->signature;
  Meanings *meanings = system->meanings = ARENA_NEW(&system->arena, Meanings);
  meanings->count = signature->productions.count;
  meanings->by_production = ARENA_ARRAY(&system->arena, Meaning, meanings->count);
  meanings->shapes = ARENA_ARRAY(&system->arena, Shape *, signature->sorts.count);
  for (size_t i = CTOR_FIRST_PRODUCTION; i < meanings->count; i++)
    assign_default(system, signature->productions.items[i]);
  for (size_t i = 0; i < system->directives.count; i++)
    read_line(system, &system->directives.items[i], diags);
  roles_share(system);
}

void roles_keep_parentheses(System *system) {
  for (size_t r = 0; r < system->rules.count; r++) {
    Term conclusion = system->rules.items[r]->conclusion.term;
    for (size_t i = 0; conclusion && i < term_arity(conclusion); i++) {
      Term arg = term_arg(conclusion, i);
      Meaning *meaning = meaning_of(system, term_ctor(arg));
      Production *production =
          meaning ? signature_production(system->signature, term_ctor(arg)) : NULL;
      if (production && production->role == ROLE_IDENTITY && !production->meta &&
          !production->sugar && !meaning->declared && term_is_meta(term_arg(arg, 0))) {
        production->role = ROLE_CONSTRUCTOR;
        meaning->assumed = NULL;
      }
    }
  }
  roles_share(system);
}
