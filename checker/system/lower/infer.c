/* Collections, contexts and constants that no line declares. A sort that is only extended stays
 * ordinary syntax, which is faster and prints as written; one that is also put together from
 * singletons becomes a list, set or map, since its terms must match up to the laws. */
#include "checker/system/lower/interpret.h"

#include "checker/system/lower/stages.h"
#include "checker/system/lower/wording.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

typedef enum Form {
  FORM_OTHER,
  FORM_EMPTY,
  FORM_SINGLE,
  FORM_LITERAL,
  FORM_LINK,
  FORM_UPDATE,
  FORM_APPEND,
  FORM_UNION,
  FORM_JOIN,
  FORM_END
} Form;

static bool is_called(const Expression *expression, const char *const *names) {
  const char *dot = strrchr(expression->text, '.');
  for (; expression->kind == EXPRESSION_CALL && *names; names++)
    if (strcasecmp(dot ? dot + 1 : expression->text, *names) == 0)
      return true;
  return false;
}

#define CALLED(expression, ...) is_called(expression, (const char *const[]){__VA_ARGS__, NULL})

static Form expression_form(const Expression *e) {
  size_t count = e->operands.count;
  if (e->kind == EXPRESSION_LIST)
    return count ? FORM_SINGLE : FORM_EMPTY;
  if (count == 0 && CALLED(e, "nil", "empty", "emptyset", "fempty"))
    return FORM_EMPTY;
  if (CALLED(e, "one", "singleton"))
    return FORM_SINGLE;
  if (count == 2 && CALLED(e, "cons"))
    return expression_form(e->operands.items[1]) == FORM_EMPTY ? FORM_SINGLE : FORM_LINK;
  if (count == 2 && CALLED(e, "prepend", "app", "append"))
    return expression_form(e->operands.items[0]) == FORM_SINGLE ||
                   expression_form(e->operands.items[1]) == FORM_SINGLE
               ? FORM_LINK
               : FORM_APPEND;
  if (CALLED(e, "concat", "flat", "flatten"))
    return FORM_APPEND;
  return CALLED(e, "union") ? FORM_UNION : FORM_OTHER;
}

static Form hom_form(const Production *production) {
  Arena scratch = {0};
  Form form = FORM_OTHER;
  for (size_t n = 0; n < PROVER_COUNT && !form; n++) {
    const Hom *hom = homs_for_prover(production, n);
    const Expression *expression =
        hom ? expression_parse(&scratch, hom->body, (Span){0}, true) : NULL;
    form = expression ? expression_form(expression) : FORM_OTHER;
  }
  arena_free(&scratch);
  return form;
}

typedef struct Census {
  size_t own, own_lists, lists, words, terminals;
  const char *separator; /* the first terminal, or that of a list */
} Census;

static Census take_census(const Signature *signature, const Production *production) {
  Census census = {0};
  SortId top = signature_sort(signature, production->sort)->top;
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (!census.separator && (element->kind == ELEMENT_TERMINAL || element->separator))
      census.separator = wording_terminal(
          signature, element->kind == ELEMENT_TERMINAL ? element->text : element->separator);
    if (element->kind == ELEMENT_TERMINAL) {
      census.terminals++;
      census.words += isalpha((unsigned char)element->text[0]) != 0;
    } else if (element->kind == ELEMENT_SORT) {
      census.own += signature_sort(signature, element->sort)->top == top;
    } else {
      const Element *part = &element->unit.items[0];
      census.lists++;
      census.own_lists += element->unit.count == 1 && part->kind == ELEMENT_SORT &&
                          signature_sort(signature, part->sort)->top == top;
    }
  }
  return census;
}

static bool separated_by(const Census *census, const char *a, const char *b) {
  return census->separator &&
         (strcmp(census->separator, a) == 0 || strcmp(census->separator, b) == 0);
}

static bool looks_empty(const Signature *signature, const Production *production) {
  const Element *elements = production->elements.items;
  size_t count = production->elements.count;
  return count == 0 || wording_has(signature, production, "empty") ||
         strcasestr(production->name, "empty") || strcasestr(production->name, "nil") ||
         (count == 1 && strcmp(elements[0].text, ".") == 0) ||
         (count == 2 && strchr("[{", elements[0].text[0]) && strchr("]}", elements[1].text[0]));
}

/* A meta production counts only if its hom, or else its notation, is evidence enough. */
static Form classify(const Signature *signature, const Production *production) {
  bool meta = production->role == ROLE_FUNCTION;
  Form hom = hom_form(production);
  Census census = take_census(signature, production);
  bool plain = !census.words && !homs_meant_for_provers(production);
  if (production->arity == 0)
    return hom == FORM_EMPTY || looks_empty(signature, production) ? FORM_EMPTY : FORM_OTHER;
  if (census.own >= 2 || (census.own_lists && production->arity == 1)) {
    bool bare = census.terminals <= 1 - census.own_lists || production->arity > census.own;
    if (hom == FORM_UNION || (meta && bare && separated_by(&census, "union", "U")))
      return production->arity <= 2 ? FORM_UNION : FORM_OTHER;
    return hom == FORM_APPEND || (bare && (separated_by(&census, ",", "++") ||
                                           (meta && separated_by(&census, ";", "@"))))
               ? FORM_APPEND
               : FORM_OTHER;
  }
  if (census.own == 1 && production->arity == 3 && meta && words_have("[ { +", census.separator) &&
      (wording_has(signature, production, "|->") || wording_has(signature, production, "->") ||
       wording_has(signature, production, ":=")))
    return FORM_UPDATE;
  if (census.own == 1)
    return production->arity > 1 && !census.lists &&
                   (!meta || hom == FORM_LINK || (plain && separated_by(&census, ",", "::")))
               ? FORM_LINK
               : FORM_OTHER;
  if (census.lists)
    return production->arity == 1 && (!meta || !census.words) ? FORM_LITERAL : FORM_OTHER;
  return !meta || hom == FORM_SINGLE || plain ? FORM_SINGLE : FORM_OTHER;
}

/* Whether the rules use it to split a linear context. A prover's hom says otherwise. */
static bool is_split(System *system, const Production *production) {
  Census census = take_census(system->signature, production);

  return production->arity == 2 && census.own == 2 && census.terminals == 1 &&
         !homs_meant_for_provers(production) &&
         words_have(", ; + ++ * o @ (+) (*) (x) ⊎ ⊕ ⊗ ∘ uplus", census.separator) &&
         splits_find(system, production);
}

typedef struct Survey {
  Form *forms; /* by position among the sort's productions; FORM_END for those already settled */
  size_t all[FORM_END], written[FORM_END]; /* the second leaves out meta productions */
  bool evident;  /* an append is a meta production or a list form, or has the hom of one */
  bool keyed;    /* entries have several parts */
  bool graded;   /* more than two */
  bool confused; /* two kinds of singleton have entries that cannot be told apart */
} Survey;

/* An entry is a tuple, so only its size and the metavar of its key say what kind it is. */
static bool are_confused(const Signature *signature, const Production *a, const Production *b) {
  const Sort *first = signature_sort(signature, production_argument(a, 0)->sort);
  const Sort *second = signature_sort(signature, production_argument(b, 0)->sort);
  return first->kind != SORT_METAVAR || second->kind != SORT_METAVAR || first->numeric ||
         second->numeric || (a->arity == b->arity && first == second);
}

static Survey survey_sort(System *system, const Sort *sort, Arena *scratch) {
  Survey survey = {.forms = ARENA_ARRAY(scratch, Form, sort->productions.count + 1)};
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    bool meta = production->role == ROLE_FUNCTION;
    survey.forms[i] = FORM_END;
    if (meaning_of(system, production->id)->declared ||
        (!meta && !production_constructs(production))) {
      survey.written[FORM_OTHER] += production_constructs(production);
      continue;
    }
    Form form = survey.forms[i] =
        is_split(system, production) ? FORM_JOIN : classify(system->signature, production);
    survey.all[form]++;
    survey.written[form] += !meta;
    survey.evident |= form == FORM_APPEND &&
                      (meta || production->arity == 1 || hom_form(production) == FORM_APPEND);
    for (size_t k = 0; k < i && form == FORM_SINGLE; k++)
      survey.confused |= survey.forms[k] == FORM_SINGLE &&
                         are_confused(system->signature, production, sort->productions.items[k]);
    if (form == FORM_SINGLE || form == FORM_LINK)
      survey.graded |= production->arity > 2 + (form == FORM_LINK);
    survey.keyed |= form == FORM_LINK && production->arity > 2;
    survey.keyed |= (form == FORM_SINGLE && production->arity > 1) ||
                    (form == FORM_LITERAL && production_argument(production, 0)->unit.count > 1);
  }
  return survey;
}

static CollectionKind choose_collection(const Survey *survey) {
  const size_t *all = survey->all;
  bool mixed = all[FORM_SINGLE] > 1;
  if (survey->written[FORM_OTHER] || all[FORM_EMPTY] > 1 || all[FORM_LINK] > 1 ||
      (mixed && (survey->confused || !survey->keyed)))
    return COLLECTION_NONE;
  bool entries = all[FORM_SINGLE] || all[FORM_LITERAL];
  if (all[FORM_JOIN] && (entries || all[FORM_LINK]) && !survey->graded)
    return survey->keyed ? COLLECTION_MAP : COLLECTION_MULTISET;
  if (all[FORM_LINK] && all[FORM_EMPTY] && !survey->written[FORM_SINGLE] &&
      !survey->written[FORM_LITERAL])
    return COLLECTION_NONE;
  if (all[FORM_UPDATE] && !all[FORM_LINK] && !all[FORM_APPEND] && (all[FORM_EMPTY] || entries))
    return COLLECTION_MAP;
  if (all[FORM_UNION] && !all[FORM_APPEND] && entries)
    return survey->keyed ? COLLECTION_MAP : COLLECTION_SET;
  if (all[FORM_APPEND] && !all[FORM_UNION] && entries &&
      (survey->evident || survey->keyed || all[FORM_EMPTY]))
    return COLLECTION_LIST;
  return COLLECTION_NONE;
}

static void make_collection(System *system, Sort *sort, const Survey *survey, CollectionKind kind) {
  static const char *const kinds[] = {"", "list", "set", "multiset", "map"};
  static const struct {
    Role role;
    const char *text;
  } roles[FORM_END] = {[FORM_EMPTY] = {ROLE_EMPTY, "the empty"},
                       [FORM_SINGLE] = {ROLE_SINGLE, "a singleton"},
                       [FORM_LITERAL] = {ROLE_LITERAL, "a literal"},
                       [FORM_LINK] = {ROLE_ADD, "adding to a"},
                       [FORM_UPDATE] = {ROLE_UPDATE, "updating a"},
                       [FORM_APPEND] = {ROLE_UNION, "appending to a"},
                       [FORM_UNION] = {ROLE_UNION, "union with a"},
                       [FORM_JOIN] = {ROLE_JOIN, "splitting, in any order, a"}};
  sort->collection = kind;
  for (size_t i = 0; i < sort->productions.count; i++) {
    Production *production = sort->productions.items[i];
    Form form = survey->forms[i];
    Piece pieces[PIECES_MAX];
    if (form == FORM_APPEND && kind != COLLECTION_LIST)
      form = FORM_JOIN;
    if (form == FORM_JOIN && kind == COLLECTION_LIST && !production->meta)
      form = FORM_APPEND;
    if (form == FORM_OTHER || form == FORM_END || (form == FORM_UPDATE && kind != COLLECTION_MAP) ||
        (form == FORM_JOIN && kind == COLLECTION_LIST))
      continue;
    production->role = roles[form].role;
    if (production_pieces(system->signature, production, pieces) == SIZE_MAX)
      production->role = ROLE_FUNCTION;
    else
      meaning_of(system, production->id)->assumed =
          arena_printf(&system->arena, "%s %s, from the productions of `%s`", roles[form].text,
                       kinds[kind], sort->name);
  }
}

/* A constant whose hom is a number, or another production, is a function of no arguments. */
static bool stands_for_something(const System *system, const Production *production) {
  for (size_t n = 0; n < PROVER_COUNT; n++) {
    const Hom *hom = homs_for_prover(production, n);
    if (!hom)
      continue;
    const char *start = hom->body + strspn(hom->body, "( ");
    Arena scratch = {0};
    const char *word = arena_strndup(&scratch, start, strcspn(start, " )("));
    const Production *other = signature_find_production(system->signature, word);
    bool stands = isdigit((unsigned char)*word) || (other && other != production);
    arena_free(&scratch);
    if (stands)
      return true;
  }
  return false;
}

/* In `v_opt ::= v | L ( x )`, all meta, the first holds the values that the others compute. With a
 * constant for none, a lookup that fails would have to give that, so nothing is assumed. */
static Production *find_holder(const Signature *signature, const Sort *sort) {
  Production *holder = NULL;
  for (size_t i = 0; i < sort->productions.count; i++) {
    Production *production = sort->productions.items[i];
    const Element *only = production->elements.count == 1 ? production->elements.items : NULL;
    bool holds = only && only->kind == ELEMENT_SORT && production->role == ROLE_FUNCTION;
    if (!production->meta || !production->arity ||
        (holds && (holder || signature_sort(signature, only->sort)->numeric)))
      return NULL;
    holder = holds ? production : holder;
  }
  return holder;
}

/* Beside its empty one, a meta constant of a context is some table that the rules take as given. */
static void keep_as_syntax(System *system, const Sort *sort, const Survey *survey) {
  Production *holder = find_holder(system->signature, sort);
  if (holder && !meaning_of(system, holder->id)->declared) {
    holder->role = ROLE_CONSTRUCTOR;
    meaning_of(system, holder->id)->assumed = "ordinary syntax, for the values of its nonterminal";
  }
  bool context = survey->all[FORM_EMPTY] && survey->all[FORM_LINK] &&
                 !survey->written[FORM_OTHER] && !survey->written[FORM_SINGLE] &&
                 !survey->written[FORM_LITERAL];
  for (size_t i = 0; i < sort->productions.count; i++) {
    Production *production = sort->productions.items[i];
    Form form = survey->forms[i];
    bool meta = production->role == ROLE_FUNCTION;
    bool link = context && form == FORM_LINK && !survey->written[FORM_LINK];
    bool constant =
        form != FORM_END && !production->arity && !stands_for_something(system, production) &&
        !(context && form != FORM_EMPTY) &&
        !(form == FORM_EMPTY && (survey->written[FORM_EMPTY] || survey->written[FORM_LITERAL]));
    if (meta && (link || constant)) {
      production->role = ROLE_CONSTRUCTOR;
      meaning_of(system, production->id)->assumed =
          link ? "ordinary syntax that extends a context" : "a constant";
    } else if (context && (form == FORM_APPEND || form == FORM_JOIN)) {
      production->role = ROLE_FUNCTION;
    }
  }
}

void infer_roles(System *system) {
  const Signature *signature = system->signature;
  Arena scratch = {0};
  for (SortId id = 1; id < signature->sorts.count; id++) {
    Sort *sort = signature_sort(signature, id);
    if (sort->kind != SORT_NONTERMINAL || sort->top != id || sort->collection ||
        id == signature->formula || id == signature->judgement || id == signature->terminals)
      continue;
    Survey survey = survey_sort(system, sort, &scratch);
    CollectionKind kind = choose_collection(&survey);
    if (kind) {
      make_collection(system, sort, &survey, kind);
    } else {
      keep_as_syntax(system, sort, &survey);
      instances_absorb(system, sort);
    }
  }
  arena_free(&scratch);
  roles_share(system);
}
