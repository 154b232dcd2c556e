/* A rule that deals `G1 , G2` out to two premises is linear, and on paper such a context has no
 * order. Roles are settled before the rules are parsed for good, so they are parsed here on trial.
 */
#include "checker/system/lower/stages.h"
#include "checker/system/words.h"

#include <string.h>

static Term parse_on_trial(System *system, Span text, Arena *arena, Symbols *symbols) {
  Diags ignored = {0};
  ParseRequest request = {.mode = PARSE_RULE,
                          .sort = system->signature->formula,
                          .text = text,
                          .arena = arena,
                          .symbols = symbols};
  Term term = parser_parse(system->parser, &request, &ignored).term;
  diags_free(&ignored);
  while (term && term_arity(term) == 1 && term_ctor(term) >= CTOR_FIRST_PRODUCTION &&
         signature_production(system->signature, term_ctor(term))->role == ROLE_IDENTITY)
    term = term_arg(term, 0);
  return term;
}

/* The arguments of the judgement that stand before its turnstile, which in a sequent may be an
 * arrow. */
static size_t count_contexts(const Production *form, bool sequent) {
  size_t count = 0;
  for (size_t i = 0; i < form->elements.count; i++) {
    const Element *element = &form->elements.items[i];
    if (element->kind != ELEMENT_TERMINAL)
      count++;
    else if (strstr(element->text, "|-") || strstr(element->text, "⊢") ||
             (sequent && words_have("==> =>", element->text)))
      return count;
  }
  return 0;
}

static bool deals_out(System *system, const Rule *rule, Term left, Term right, Arena *arena,
                      Symbols *symbols) {
  bool has_left = false, has_right = false;
  for (size_t i = 0; i < rule->premises.count; i++) {
    Term premise = parse_on_trial(system, rule->premises.items[i].span, arena, symbols);
    has_left |= term_mentions(premise, left) && !term_mentions(premise, right);
    has_right |= term_mentions(premise, right) && !term_mentions(premise, left);
  }
  return has_left && has_right;
}

static bool rule_splits(System *system, const Rule *rule, const Production *merge) {
  const Production *form = rule->judgement->form;
  size_t contexts = count_contexts(form, words_meet(",", merge));
  bool possible = false, splits = false;
  for (size_t i = 0; i < contexts; i++)
    possible |= production_argument(form, i)->sort == merge->sort;
  if (!possible || rule->bad || rule->premises.count < 2)
    return false;
  Arena arena = {0};
  Symbols symbols = {0};
  Term conclusion = parse_on_trial(system, rule->conclusion.span, &arena, &symbols);
  for (size_t i = 0; conclusion && term_ctor(conclusion) == form->id && i < contexts && !splits;
       i++) {
    Term context = term_arg(conclusion, i);
    splits = term_ctor(context) == merge->id && term_is_meta(term_arg(context, 0)) &&
             term_is_meta(term_arg(context, 1)) &&
             deals_out(system, rule, term_arg(context, 0), term_arg(context, 1), &arena, &symbols);
  }
  arena_free(&arena);
  return splits;
}

const Rule *splits_find(System *system, const Production *merge) {
  const Rule *found = NULL;
  for (size_t i = 0; i < system->rules.count; i++) {
    const Rule *rule = system->rules.items[i];
    /* An author who states exchange means the order. */
    const char *last = strrchr(rule->name, '_');
    if (strcasestr(rule->name, "exch") ||
        words_have("ex exl exr perm", last ? last + 1 : rule->name))
      return NULL;
    if (!found && rule_splits(system, rule, merge))
      found = rule;
  }
  return found;
}
