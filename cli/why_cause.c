#include "cli/why_not.h"

#include "checker/term/arith.h"
#include "checker/term/binder.h"
#include "checker/term/collection.h"

#include <string.h>

enum { COLUMNS = 110, PART_COLUMNS = 70 };

#define SAY(account, ...) arena_printf(&(account)->explanation.arena, __VA_ARGS__)

static const char *argument_text(Account *account, Term call, size_t arg) {
  const Element *element =
      production_argument(signature_production(account->system->signature, term_ctor(call)), arg);
  return account_term(account, term_arg(call, arg), element ? element->sort : 0, PART_COLUMNS);
}

/* A key that two items of a map that is written out share; 0 if the goal is about no such map. */
static Term repeated_key(Account *account, Term goal) {
  if (term_ctor(goal) != PRIM_COLLECT || term_small_value(term_arg(goal, 2)) != COLLECTION_MAP)
    return 0;
  const Signature *signature = account->system->signature;
  Term seen = term_empty();
  for (Term rest = term_arg(goal, 1); term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1)) {
    Term key = collection_key(term_arg(rest, 0), COLLECTION_MAP);
    if (!term_is_ground(key))
      continue;
    if (collection_find(signature, seen, key))
      return key;
    seen = collection_put(signature, &account->explanation.arena, seen, key, key);
  }
  return 0;
}

/* For a list premise; NULL unless two of its lists are known, and differ in length. */
static const char *unequal_lists(Account *account, const Link *link) {
  size_t first = SIZE_MAX;
  for (size_t i = 0; i < term_arity(link->term); i++) {
    Term list = term_arg(link->term, i);
    if (!term_is_ground(list) || (term_ctor(list) != CTOR_CONS && term_ctor(list) != CTOR_NIL))
      continue;
    size_t length = term_list_length(list);
    if (first != SIZE_MAX && length != first)
      return SAY(account, "lists that must be equally long have %zu and %zu items", first, length);
    first = length;
  }
  return NULL;
}

const char *why_cause(Account *account, const Link *link) {
  Term formula = account_formula(account, link);
  Term key = repeated_key(account, link->term);
  if (key)
    return SAY(account, "two entries are for `%s`", account_term(account, key, 0, COLUMNS));
  const char *lengths = !formula && link->judgement && link->judgement->kind == JUDGEMENT_SPLICED
                            ? unequal_lists(account, link)
                            : NULL;
  if (lengths)
    return lengths;
  if (term_ctor(link->term) == PRIM_SORT) {
    const Sort *sort = signature_sort(account->system->signature,
                                      (SortId)term_small_value(term_arg(link->term, 1)));
    const Hom *comment = homs_find(&sort->homs, "com");
    return SAY(account, "`%s` is not in the subrule %s%s%s%s",
               account_term(account, term_arg(link->term, 0), sort->top, COLUMNS), sort->name,
               comment ? " (" : "", comment ? comment->body : "", comment ? ")" : "");
  }
  if (formula == link->term && link->goal->kind == GOAL_CALL) {
    bool none = link->tried != NULL;
    for (const Attempt *attempt = none ? link->tried->first : NULL; attempt;
         attempt = attempt->next)
      none &= !explain_is_candidate(attempt);
    none |= link == &VEC_LAST(account->explanation.links) && link->tried;
    return SAY(account, none ? "no rule concludes `%s`" : "`%s` has no derivation",
               account_term(account, formula, 0, COLUMNS));
  }
  if (formula)
    return SAY(account, "`%s` does not hold", account_term(account, formula, 0, COLUMNS));
  const Clause *clause = link->attempt->clause;
  bool function = link->judgement && link->judgement->function;
  if (clause->head && account_rule(account, link) && link->goal->premise < 0 && !function &&
      clause->rule->clause == clause)
    return "that does not fit";
  return SAY(account,
             link->goal->kind == GOAL_NOT ? "`%s` holds"
             : function                   ? "`%s` has no value"
                                          : "`%s` does not hold",
             account_term(account, link->term, 0, COLUMNS));
}

static const char *mismatch(Account *account) {
  const Explanation *explanation = &account->explanation;
  Term wanted = explanation->links.items[explanation->mismatch].term;
  Buffer out = {0};
  for (size_t i = 0; i < term_arity(wanted); i++)
    if ((explanation->outputs >> i & 1) && !term_is_variable(term_arg(wanted, i)) &&
        !binder_equal(account->system->signature, term_arg(wanted, i),
                      term_arg(explanation->found, i)))
      buffer_printf(&out, "%sexpected `%s`, found `%s`", out.length ? "; " : "",
                    argument_text(account, wanted, i),
                    argument_text(account, explanation->found, i));
  return out.length ? account_keep(account, &out) : NULL;
}

/* The constraint that does not follow, with Z3's values that break it. */
static void add_counterexample(Account *account, bool name_it, Buffer *out) {
  Term goal = VEC_LAST(account->explanation.links).term;
  World world = {account->system->signature, account->trial->options.parameters,
                 engine_solver(account->trial->engine)};
  ArithFailure failure = {0};
  if (!primitive_is(term_ctor(goal)) ||
      !arith_explain(&world, &account->explanation.arena, goal, &failure))
    return;
  bool has_values = failure.values && term_ctor(failure.values) == CTOR_CONS;
  if (failure.condition && (name_it || has_values))
    buffer_printf(out, ": `%s` is false", account_term(account, failure.condition, 0, COLUMNS));
  for (Term rest = failure.values; has_values && term_ctor(rest) == CTOR_CONS;
       rest = term_arg(rest, 1))
    buffer_printf(out, "%s%s = %s", rest == failure.values ? " when " : ", ",
                  account_term(account, term_arg(term_arg(rest, 0), 0), 0, COLUMNS),
                  account_term(account, term_arg(term_arg(rest, 0), 1), 0, COLUMNS));
}

const char *why_headline(Account *account) {
  const Explanation *explanation = &account->explanation;
  const Link *focus = &explanation->links.items[account->focus];
  const char *text = why_message(account);
  bool own = account->worded = text != NULL;
  if (!text && explanation->found && explanation->mismatch == account->focus)
    text = mismatch(account);
  if (!text && account->focus && !account_formula(account, focus) && focus->goal->premise < 0 &&
      term_ctor(focus->term) != PRIM_SORT && !(focus->judgement && focus->judgement->function))
    text =
        SAY(account, "no rule concludes `%s`", account_term(account, focus[-1].term, 0, COLUMNS));
  Buffer out = {0};
  buffer_puts(&out, text ? text : why_cause(account, focus));
  const Link *bottom = &explanation->links.items[account->bottom];
  if (!text && bottom->judgement != focus->judgement && account_formula(account, bottom))
    buffer_printf(&out, ", because %s", why_cause(account, bottom));
  add_counterexample(account,
                     term_ctor(VEC_LAST(explanation->links).term) != PRIM_HOLDS ||
                         (!own && bottom != &VEC_LAST(explanation->links)),
                     &out);
  return account_keep(account, &out);
}

static Term name_in(Term t) {
  while (term_arity(t) == 1)
    t = term_arg(t, 0);
  return term_is_name(t) ? t : 0;
}

static const char *near_name(Account *account, Term name, Term formula, size_t arg) {
  Terms names = {0};
  for (size_t i = 0; i < term_arity(formula); i++)
    if (i != arg && !name_in(term_arg(formula, i)))
      binder_free_names(account->system->signature, term_arg(formula, i), term_name_sort(name),
                        &names);
  const char **texts = ARENA_ARRAY(&account->explanation.arena, const char *, names.count);
  bool present = false;
  for (size_t i = 0; i < names.count; i++) {
    texts[i] = name_text(term_name_value(names.items[i]));
    present |= names.items[i] == name;
  }
  const char *word = name_text(term_name_value(name));
  const char *near = present || strlen(word) < 3 ? NULL : text_suggest(word, texts, names.count);
  VEC_FREE(names);
  return near ? SAY(account, "`%s` is not declared here; did you mean `%s`?", word, near) : NULL;
}

const char *why_suggestion(Account *account) {
  for (size_t up = 0; up < 2 && up <= account->focus; up++) {
    const Link *link = &account->explanation.links.items[account->focus - up];
    Term formula = account_formula(account, link);
    for (size_t i = 0; formula && i < term_arity(formula); i++) {
      Term name = name_in(term_arg(formula, i));
      const char *suggestion = name ? near_name(account, name, formula, i) : NULL;
      if (suggestion)
        return suggestion;
    }
  }
  return NULL;
}
