/* Defined productions. One equation over plain arguments is put in place at each use, so that its
 * primitives run in the rule itself; anything else is a hidden relation. */
#include "checker/system/lower/stages.h"
#include "checker/system/lower/translate.h"

#include <string.h>

/* Rewrites an equation's body over the arguments of its production, and then its own locals. */
typedef struct Abstraction {
  System *system;
  const Equation *equation;
  const Production *production;
  Meaning *meaning;
  Term *metas;    /* by symbol */
  bool calls;     /* the body has a judgement, or a function with equations */
  bool unsettled; /* it has sugar that has no expansion yet */
  bool failed;
} Abstraction;

static const Symbol *symbol_of(const Equation *equation, Term meta) {
  return &equation->symbols.symbols.items[term_meta_index(meta)];
}

static bool is_whole_sort(const Abstraction *a, Term meta, SortId place) {
  return term_is_meta(meta) && symbol_of(a->equation, meta)->kind == SYMBOL_META &&
         signature_within(a->system->signature, place, symbol_of(a->equation, meta)->sort) &&
         !a->metas[term_meta_index(meta)];
}

/* The item of a list that is one list form, or 0. */
static Term lone_item(Term list) {
  return term_ctor(list) == CTOR_CONS && term_ctor(term_arg(list, 0)) == CTOR_SPLICE &&
                 term_ctor(term_arg(list, 1)) == CTOR_NIL
             ? term_arg(term_arg(list, 0), 0)
             : 0;
}

/* The metavariables of a list's item may be used only as that whole list, and are marked so. */
static bool bind_list(Abstraction *a, Term list, const Shape *shape) {
  Term item = lone_item(list);
  bool tuple = item && term_ctor(item) == CTOR_TUPLE;
  for (size_t i = 0; item && i < (tuple ? term_arity(item) : 1); i++) {
    Term part = tuple ? term_arg(item, i) : item;
    if (!is_whole_sort(a, part, (tuple ? shape->item->parts[i] : shape->item)->sort))
      return false;
    a->metas[term_meta_index(part)] = term_nil();
  }
  return item != 0;
}

static bool bind_arguments(Abstraction *a) {
  for (size_t i = 0; i < a->production->arity; i++) {
    Term arg = term_arg(a->equation->left, i);
    const Element *element = production_argument(a->production, i);
    if (element->kind == ELEMENT_LIST) {
      if (!bind_list(a, arg, shape_of_argument(a->system, a->production, i)))
        return false;
    } else if (is_whole_sort(a, arg, element->sort)) {
      a->metas[term_meta_index(arg)] = term_meta(i);
    } else {
      return false;
    }
  }
  return true;
}

static Term abstract_symbol(Abstraction *a, Term meta) {
  Term *known = &a->metas[term_meta_index(meta)];
  const Symbol *symbol = symbol_of(a->equation, meta);
  if (!*known) {
    /* Beside a list form it could be a bound or an item, and a parameter needs its own goal. */
    a->failed |= a->equation->symbols.forms.count || symbol->kind != SYMBOL_META;
    *known = term_meta(a->production->arity + a->meaning->locals.count);
    ARENA_PUSH(&a->system->arena, a->meaning->locals, symbol->sort);
  }
  a->failed |= !term_is_meta(*known);
  return *known;
}

static Term abstract(Abstraction *a, Term t, int depth) {
  const Meaning *meaning = meaning_of(a->system, term_ctor(t));
  const Production *production =
      meaning ? signature_production(a->system->signature, term_ctor(t)) : NULL;
  if (term_is_meta(t))
    return abstract_symbol(a, t);
  for (size_t i = 0; lone_item(t) && i < a->production->arity; i++) {
    Term item = lone_item(term_arg(a->equation->left, i));
    if (item && term_identical(item, lone_item(t)))
      return term_meta(i);
  }
  a->failed |= term_ctor(t) == CTOR_SPLICE || depth > TRANSLATE_MAX_DEPTH;
  if (a->failed || !term_is_node(t) || term_is_integer(t))
    return t;
  if (production) {
    bool sugar = meaning->equations.count && meaning->equations.items[0]->sugar;
    a->unsettled |= sugar && production->role != ROLE_SUGAR && meaning->kind == MEANING_NONE;
    a->calls |= production->role == ROLE_JUDGEMENT ||
                (production->role == ROLE_FUNCTION && meaning->equations.count);
  }
  Term *args = ARENA_ARRAY(&a->system->arena, Term, term_arity(t) + 1);
  for (size_t i = 0; i < term_arity(t); i++)
    args[i] = abstract(a, term_arg(t, i), depth + 1);
  if (production && production->role == ROLE_SUGAR && a->equation->sugar)
    return term_instantiate(&a->system->arena, production->expansion, args);
  if (production && production->role == ROLE_IDENTITY && a->equation->sugar)
    return args[0];
  return term_make(&a->system->arena, term_ctor(t), term_arity(t), args);
}

static bool has_stock(Term t) {
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1))
    if (has_stock(term_arg(t, 0)))
      return true;
  for (size_t i = 0; i < term_arity(t); i++)
    if (has_stock(term_arg(t, i)))
      return true;
  return term_ctor(t) == CTOR_STOCK;
}

static bool takes_formulas(System *system, const Production *production) {
  for (size_t i = 0; i < production->arity; i++) {
    const Shape *shape = shape_of_argument(system, production, i);
    if ((shape->kind == SHAPE_LIST ? shape->item : shape)->kind == SHAPE_FORMULA)
      return true;
  }
  return false;
}

/* False if it must wait for other sugar; `last` says that it may not. */
static bool settle(System *system, Production *production, bool last, Diags *diags) {
  Meaning *meaning = meaning_of(system, production->id);
  const Equation *equation = meaning->equations.items[0];
  bool formula = production_is_formula(system->signature, production);
  Abstraction a = {system,
                   equation,
                   production,
                   meaning,
                   ARENA_ARRAY(&system->arena, Term, equation->symbols.symbols.count + 1),
                   false,
                   false,
                   false};
  Term body = formula ? equation->condition : equation->right;
  meaning->locals.count = 0;
  a.failed = !body || meaning->equations.count > 1 || meaning->table ||
             (!formula && equation->condition) || !bind_arguments(&a);
  body = a.failed ? 0 : abstract(&a, body, 0);
  if (a.unsettled && equation->sugar && !last)
    return false;
  bool connective = takes_formulas(system, production);
  if (a.unsettled && equation->sugar)
    diag_error(diags, equation->span, "the sugar `%s` expands to itself", production->name);
  if (!a.failed && !a.unsettled && equation->sugar && !formula && !meaning->locals.count &&
      !has_stock(body)) {
    production->role = ROLE_SUGAR;
    production->expansion = body;
  } else if (!a.failed && (!a.calls || connective)) {
    meaning->kind = MEANING_INLINE;
    meaning->body = body;
  } else {
    if (connective)
      diag_error(diags, equation->span,
                 "a connective needs one `means` line, over distinct metavariables");
    meaning->kind = MEANING_RELATION;
    meaning->relation =
        relation_new(system, production->name, JUDGEMENT_HIDDEN, production->arity + !formula);
    meaning->relation->function = !formula;
  }
  return true;
}

/* Sugar goes first, each after the sugar that it mentions. */
void equations_settle(System *system, Diags *diags) {
  const Signature *signature = system->signature;
  for (bool last = false, done = false; !done;) {
    bool progress = false;
    for (size_t i = CTOR_FIRST_PRODUCTION; i < system->meanings->count; i++) {
      Production *production = signature->productions.items[i];
      Meaning *meaning = meaning_of(system, (Ctor)i);
      if (meaning->kind != MEANING_NONE || !meaning->declared ||
          (production->role != ROLE_FUNCTION && production->role != ROLE_JUDGEMENT))
        continue;
      if (!meaning->equations.count)
        meaning->kind = MEANING_MISSING;
      else if (last || meaning->equations.items[0]->sugar)
        progress |= settle(system, production, last, diags);
    }
    done = last;
    last = !progress;
  }
  roles_share(system);
}

/* Whether two patterns could match one term. What is no constructor could match anything. */
static bool may_overlap(Unit *unit, Term a, Term b, int depth) {
  Term sides[] = {a, b};
  for (size_t i = 0; i < 2; i++) {
    Term t = sides[i] = translate_peel(unit, sides[i]);
    bool open = term_is_meta(t) || depth > TRANSLATE_MAX_DEPTH ||
                (term_ctor(t) == CTOR_CONS && term_ctor(term_arg(t, 0)) == CTOR_SPLICE) ||
                (term_ctor(t) >= CTOR_FIRST_PRODUCTION &&
                 !production_constructs(signature_production(unit->signature, term_ctor(t))));
    if (open)
      return true;
  }
  if (!term_arity(sides[0]) || term_ctor(sides[0]) != term_ctor(sides[1]))
    return term_identical(sides[0], sides[1]);
  for (size_t i = 0; i < term_arity(sides[0]); i++)
    if (!may_overlap(unit, term_arg(sides[0], i), term_arg(sides[1], i), depth + 1))
      return false;
  return true;
}

static bool equations_overlap(Unit *unit, const Equation *a, const Equation *b) {
  for (size_t i = 0; i < term_arity(a->left); i++)
    if (!may_overlap(unit, term_arg(a->left, i), term_arg(b->left, i), 0))
      return false;
  return true;
}

static void begin_equation(Unit *unit, System *system, Arena *arena, const Equation *equation,
                           Term *args) {
  unit_begin(unit, system, arena, &equation->symbols);
  unit->span = equation->span;
  unit->notation = signature_production(system->signature, term_ctor(equation->left));
  lists_declare(unit, equation->left);
  lists_declare(unit, equation->right);
  lists_declare(unit, equation->condition);
  for (size_t i = 0; i < term_arity(equation->left); i++)
    ARENA_PUSH(&unit->scratch, unit->given, term_arg(equation->left, i));
  translate_arguments(unit, equation->left, args);
  if (equation->condition)
    translate_formula(unit, equation->condition, false);
}

/* The arguments, as bits, on which it depends whether the equation applies. */
static uint64_t inspected(const Signature *signature, const Equation *equation) {
  uint64_t bits = 0;
  Term left = equation->left;
  for (size_t i = 0; i < term_arity(left); i++) {
    Term arg = term_arg(left, i);
    SortId sort = term_is_meta(arg) ? symbol_of(equation, arg)->sort : 0;
    bool matters = !sort || signature_sort(signature, sort)->top != sort ||
                   symbol_of(equation, arg)->kind != SYMBOL_META ||
                   term_mentions(equation->condition, arg);
    for (size_t k = 0; k < term_arity(left); k++)
      matters |= k != i && term_mentions(term_arg(left, k), arg);
    bits |= (uint64_t)matters << i;
  }
  return bits;
}

static size_t select_bits(Term *args, size_t count, uint64_t bits) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (bits >> i & 1)
      args[kept++] = args[i];
  return kept;
}

/* An earlier equation that asks only for one constant, or for two equal arguments, is excluded by a
 * difference, which need not wait for the arguments to be ground. */
static bool exclude_by_difference(Unit *unit, const Equation *earlier, const Term *args) {
  uint64_t bits = inspected(unit->signature, earlier);
  if (earlier->condition || !bits || __builtin_popcountll(bits) > 2)
    return false;
  size_t first = (size_t)__builtin_ctzll(bits), second = 63 - (size_t)__builtin_clzll(bits);
  Unit other;
  Term patterns[TERM_MAX_ARITY];
  begin_equation(&other, unit->system, unit->arena, earlier, patterns);
  bool simple =
      !other.root->steps.count &&
      (first == second ? term_is_ground(patterns[first])
                       : term_is_meta(patterns[first]) && patterns[first] == patterns[second]);
  SortId sort = production_argument(other.notation, first)->sort;
  if (simple)
    UNIT_PRIMITIVE(unit, PRIM_DIFFER, args[first], first == second ? patterns[first] : args[second],
                   term_small(sort));
  unit_end(&other);
  return simple;
}

/* The first equation that applies wins, so each later one is guarded against those it overlaps. */
static void exclude_earlier(Unit *unit, const Meaning *meaning, size_t index, const Term *args) {
  const Equation *equation = meaning->equations.items[index];
  VEC(const Equation *) rivals = {0};
  uint64_t bits = 0;
  for (size_t i = 0; i < index; i++) {
    const Equation *earlier = meaning->equations.items[i];
    if (!equations_overlap(unit, earlier, equation) || exclude_by_difference(unit, earlier, args))
      continue;
    ARENA_PUSH(&unit->scratch, rivals, earlier);
    bits |= inspected(unit->signature, earlier);
  }
  if (!rivals.count)
    return;
  size_t arity = term_arity(equation->left);
  Term kept[TERM_MAX_ARITY];
  memcpy(kept, args, arity * sizeof(Term));
  size_t count = select_bits(kept, arity, bits);
  const char *name =
      arena_printf(&unit->scratch, "an earlier equation of %s", unit->notation->name);
  Judgement *applies = relation_new(unit->system, name, JUDGEMENT_HIDDEN, count);
  unit_emit(unit, GOAL_NOT, term_make(unit->arena, applies->form->id, count, kept));
  for (size_t i = 0; i < rivals.count; i++) {
    Unit guard;
    begin_equation(&guard, unit->system, unit->arena, rivals.items[i], kept);
    lists_finish(&guard);
    unit_define(&guard, applies, select_bits(kept, arity, bits), kept);
  }
}

static void lower_equation(System *system, const Meaning *meaning, size_t index, Diags *diags) {
  const Equation *equation = meaning->equations.items[index];
  Judgement *relation = meaning->relation;
  Unit unit;
  Term args[TERM_MAX_ARITY];
  begin_equation(&unit, system, relation ? &system->arena : NULL, equation, args);
  size_t count = term_arity(equation->left);
  if (equation->right) {
    exclude_earlier(&unit, meaning, index, args);
    args[count++] =
        translate_value(&unit, equation->right, shape_of_sort(system, unit.notation->sort)).term;
  }
  lists_finish(&unit);
  Clause *clause =
      relation ? unit_finish(&unit, term_make(unit.arena, relation->form->id, count, args)) : NULL;
  if (clause)
    ARENA_PUSH(&system->arena, relation->clauses, clause);
  else if (unit.error)
    diag_error(diags, equation->span, "in the meaning of `%s`, %s", unit.notation->name,
               unit.error);
  unit_end(&unit);
}

/* Inline meanings and sugar are lowered too, on trial, so that their mistakes are reported here. */
void equations_lower(System *system, Diags *diags) {
  for (size_t i = CTOR_FIRST_PRODUCTION; i < system->meanings->count; i++) {
    const Meaning *meaning = meaning_of(system, (Ctor)i);
    if (meaning->kind == MEANING_MISSING ||
        (meaning->kind == MEANING_INLINE &&
         takes_formulas(system, system->signature->productions.items[i])))
      continue;
    for (size_t k = 0; k < meaning->equations.count && !system_gave_up(diags); k++)
      lower_equation(system, meaning, k, diags);
  }
}
