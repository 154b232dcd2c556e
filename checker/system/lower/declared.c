/* In an algorithmic context, `G , ^a |- …` declares a variable that the rule has not seen. Papers
 * leave its freshness unsaid; taken literally, the name would be an unknown that matches any. */
#include "checker/system/lower/stages.h"
#include "checker/system/lower/translate.h"

static bool occurs(Term meta, Term t) {
  Terms leaves = {0};
  bool found = false;
  term_leaves(t, &leaves);
  for (size_t i = 0; i < leaves.count; i++)
    found |= leaves.items[i] == meta;
  VEC_FREE(leaves);
  return found;
}

static bool is_bound_in(const Unit *unit, Term meta, Term t) {

  Terms work = {0};
  bool bound = false;
  for (VEC_PUSH(work, t); work.count && !bound;) {
    t = VEC_POP(work);
    const Production *production = signature_production(unit->signature, term_ctor(t));
    for (size_t i = 0; i < term_arity(t); i++) {
      bound |= production && production->binds.count && term_arg(t, i) == meta;
      VEC_PUSH(work, term_arg(t, i));
    }
  }
  VEC_FREE(work);
  return bound;
}

/* Whether nothing but this premise and later judgements says which name it is. */
static bool is_new(Unit *unit, Term meta, size_t premise) {
  bool known = is_bound_in(unit, meta, unit->rule->conclusion.term);
  for (size_t i = 0; i < unit->given.count; i++)
    known |= occurs(meta, unit->given.items[i]);
  for (size_t i = 0; i < unit->premises.count; i++) {
    Term other = translate_peel(unit, unit->premises.items[i]);
    const Production *form = signature_production(unit->signature, term_ctor(other));
    known |= (i < premise || !form || form->role != ROLE_JUDGEMENT) && occurs(meta, other);
  }
  return !known;
}

/* The metavariable of an entry that is only a name, perhaps marked as in `|> ^a`; or 0. */
static Term name_declared(Unit *unit, Term entry) {
  while (term_arity(entry) == 1)
    entry = term_arg(entry, 0);
  return term_is_meta(entry) && unit_slot(unit, entry)->shape->kind == SHAPE_NAME ? entry : 0;
}

static void find_declared(Unit *unit, Term context, size_t premise, Terms *out) {
  Terms work = {0};
  for (VEC_PUSH(work, context); work.count;) {
    Term t = translate_peel(unit, VEC_POP(work));
    const Production *production = signature_production(unit->signature, term_ctor(t));
    int rest = production ? production_rest(unit->signature, production) : -1;
    if (rest < 0 || translate_guess(unit, t)->kind != SHAPE_CHAIN)
      continue;
    for (size_t i = 0; i < term_arity(t); i++)
      if (translate_guess(unit, term_arg(t, i)) == translate_guess(unit, t))
        VEC_PUSH(work, term_arg(t, i));
    Term name = term_arity(t) == 2 ? name_declared(unit, term_arg(t, !rest)) : 0;
    for (size_t i = 0; name && i < out->count; i++)
      name = out->items[i] == name ? 0 : name;
    if (name && is_new(unit, name, premise))
      VEC_PUSH(*out, name);
  }
  VEC_FREE(work);
}

void declared_make_fresh(Unit *unit, size_t premise) {
  Term call = translate_peel(unit, unit->premises.items[premise]);
  const Production *form = signature_production(unit->signature, term_ctor(call));
  if (!form || form->role != ROLE_JUDGEMENT || !form->arity)
    return;
  Terms names = {0};
  find_declared(unit, term_arg(call, 0), premise, &names);
  Terms leaves = {0};
  for (size_t i = 0; names.count && i < unit->given.count; i++)
    term_leaves(unit->given.items[i], &leaves);
  for (size_t i = 0; i < leaves.count; i++)
    leaves.items[i] = lists_whole(unit, leaves.items[i]);
  while (names.count) {
    Term name = VEC_POP(names);
    const Slot *slot = unit_slot(unit, name);
    const char *note =
        arena_printf(&unit->system->arena, "assumed that rule %s means `%s` to be fresh",
                     unit->rule->name, slot->text);
    aside_add(unit->system,
              (Aside){.message = note,
                      .rule = unit->rule,
                      .span = unit->rule->premises.items[premise].span},
              false);
    UNIT_PRIMITIVE(unit, PRIM_FRESH, name, term_list(unit->arena, leaves.items, leaves.count),
                   names_hint(unit, (Value){name, slot->shape}));
  }
  VEC_FREE(names);
  VEC_FREE(leaves);
}
