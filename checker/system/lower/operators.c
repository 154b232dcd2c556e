/* Side conditions and functions that are written with the usual operators. */
#include "checker/system/lower/wording.h"

#include <string.h>
#include <strings.h>

/* Whether one terminal is the other struck through: `-/->`, `!<:`, `≁`, `notin`. */
static bool strikes_through(const Signature *signature, const char *struck, const char *plain) {
  static const char *const pairs[][2] = {
      {"≁", "∼"}, {"≁", "~"}, {"↛", "→"}, {"⊬", "⊢"}, {"≮", "<"},      {"≰", "≤"}, {"⊈", "⊆"},
      {"≢", "≡"}, {"≉", "≈"}, {"⊀", "≺"}, {"⇏", "⇒"}, {"notin", "in"}, {"<>", "="}};
  for (size_t i = 0; i < COUNT_OF(pairs); i++)
    if ((strcmp(struck, pairs[i][0]) == 0 && strcmp(plain, pairs[i][1]) == 0) ||
        (strcmp(wording_terminal(signature, struck), pairs[i][0]) == 0 &&
         strcmp(wording_terminal(signature, plain), pairs[i][1]) == 0))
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
  Term args[JUDGEMENT_MAX_ARITY] = {0};
  size_t at = 0, negations = 0;
  for (size_t i = 0; i < form->elements.count; i++) {
    const Element *theirs = &form->elements.items[i], *ours = production->elements.items + at;
    if (at < production->elements.count && ours->kind == ELEMENT_TERMINAL &&
        strcmp(wording_terminal(signature, ours->text), "not") == 0 &&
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

void operators_negated(const Wording *wording, Terms *out) {
  System *system = wording->system;
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    Term call = judgement->rules.count
                    ? negated_judgement(system, wording->production, judgement->form)
                    : 0;
    if (call)
      VEC_PUSH(*out, STOCK_MAKE(&system->arena, STOCK_NOT, call));
  }
}

static const char *prover_spelling(const char *terminal) {
  static const char *const spellings[][2] = {{"in", "\\in"}, {"notin", "\\notin"}, {"=>", "->"},
                                             {"\\", "DIFF"}, {"U", "union"},       {"is", "="}};
  for (size_t i = 0; i < COUNT_OF(spellings); i++)
    if (strcmp(terminal, spellings[i][0]) == 0)
      return spellings[i][1];
  /* These mean something else in a prover than they do on paper. */
  return words_have(": # ~ | --> @ :: ;", terminal) ? "?" : terminal;
}

static void write_element(const Signature *signature, const Element *element, Buffer *text) {
  if (element->kind == ELEMENT_TERMINAL) {
    buffer_printf(text, "%s ", prover_spelling(wording_terminal(signature, element->text)));
    return;
  }
  buffer_puts(text, "[[");
  for (size_t u = 0; u < element->unit.count; u++)
    if (element->unit.items[u].kind == ELEMENT_SORT)
      buffer_printf(text, "%s ", element->unit.items[u].text);
  buffer_printf(text, "%s]] ", element->kind == ELEMENT_LIST ? ".." : element->text);
}

static bool has_plain_operands(const Wording *wording) {
  for (const Mark *mark = wording->marks; mark < wording->marks + wording->count; mark++)
    if (mark->shape && mark->shape->kind == SHAPE_TERM && mark->shape == wording->result &&
        !sort_is_finite(wording->system->signature, mark->shape->sort))
      return false;
  return true;
}

/* The elements from `first` up to `end` are put in parentheses. */
static void add_expression(const Wording *wording, size_t first, size_t end, Terms *out) {
  const Production *production = wording->production;
  Buffer text = {0};
  for (size_t i = 0; i < production->elements.count; i++) {
    buffer_puts(&text, i == first ? "(" : "");
    write_element(wording->system->signature, &production->elements.items[i], &text);
    buffer_puts(&text, i + 1 == end ? ")" : "");
  }
  Arena scratch = {0};
  Interpreter interpreter = {.system = wording->system, .production = production, .notation = true};
  const Expression *expression = expression_parse(&scratch, buffer_text(&text), (Span){0}, true);
  Term meaning = expression ? homs_interpret(&interpreter, expression) : 0;
  /* In a language that has `true`, `A -> B` or `e1 && e2` is still syntax. */
  bool computes = stock_is_condition(stock_of(meaning)) && wording->result->kind != SHAPE_FORMULA;
  bool nests = stock_of(meaning) == STOCK_SINGLE && wording->marks[1].shape == wording->result;
  if (meaning && term_ctor(meaning) != CTOR_TUPLE && !nests &&
      (!computes || has_plain_operands(wording)))
    VEC_PUSH(*out, meaning);
  arena_free(&scratch);
  buffer_free(&text);
}

/* The production is read as if it were its own hom. In `b = n1 < n2`, b is the whole result. */
void operators_written(const Wording *wording, Terms *out) {
  const Element *elements = wording->production->elements.items;
  size_t count = wording->production->elements.count;
  if (count > 4 && elements[0].kind == ELEMENT_SORT && words_have_terminal("= is", &elements[1]))
    add_expression(wording, 2, count, out);
  if (count > 4 && elements[count - 1].kind == ELEMENT_SORT &&
      words_have_terminal("= is", &elements[count - 2]))
    add_expression(wording, 0, count - 2, out);
  add_expression(wording, 0, count, out);
}

/* What the production of a nonterminal of operators does to two operands; 0 if it is none. */
static Term apply_operator(System *system, const Production *production, Term a, Term b) {
  const Element *only = production->elements.count == 1 ? production->elements.items : NULL;
  const char *sign = only && only->kind == ELEMENT_TERMINAL
                         ? wording_terminal(system->signature, only->text)
                         : NULL;
  sign = words_have("div", sign) ? "/" : sign;
  if (!words_have("+ - * / mod = <> < <= > >=", sign))
    return 0;
  return STOCK_MAKE(&system->arena, stock_find(sign), a, b);
}

/* `n1 op n2`, or `op ( n1 , n2 )`: the operator's own terminal says what it does. */
void operators_chosen(const Wording *wording, Terms *out) {
  System *system = wording->system;
  const Mark *args[WORDING_MAX];
  if (wording->production->sugar || wording_arguments(wording, args) != 3 ||
      !wording_only_has(wording, ", [ ] [[ ]] [| |] apply eval delta"))
    return;
  size_t middle = args[0]->shape->kind != SHAPE_TERM || args[0]->shape == args[2]->shape;
  const Sort *sort = signature_sort(system->signature, args[middle]->shape->sort);
  Term result = 0;
  for (size_t i = sort ? sort->productions.count : 0; i-- > 0;) {
    const Production *production = sort->productions.items[i];
    Term value = apply_operator(system, production, args[!middle]->term, args[2]->term);
    if (!value)
      return;
    /* A number is no result of a comparison, so there the function has no value. */
    if (wording->result->kind == SHAPE_NUMBER && stock_is_condition(stock_of(value)))
      value = STOCK_MAKE(&system->arena, STOCK_QUOT, term_small(0), term_small(0));
    Term test = STOCK_MAKE(&system->arena, STOCK_EQ, args[middle]->term,
                           term_make(&system->arena, production->builds, 0, NULL));
    result = result ? STOCK_MAKE(&system->arena, STOCK_IF, test, value, result) : value;
  }
  if (result)
    VEC_PUSH(*out, result);
}
