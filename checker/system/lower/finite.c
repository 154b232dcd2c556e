/* Tables for functions and side conditions over sorts of constants. They are filled by trying every
 * row against the clauses, with each metavariable of those ranging over its sort. */
#include "checker/system/directive.h"
#include "checker/system/lower/stages.h"
#include "checker/term/primitive.h"

enum { MAX_ROWS = 1 << 16, MAX_STEPS = 1 << 24, MAX_DEPTH = 200 };

static size_t constants(System *system, SortId id, Terms *out) {
  const Sort *sort = signature_sort(system->signature, id);
  size_t count = 0;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    count += production_constructs(production);
    if (out && production_constructs(production))
      VEC_PUSH(*out, term_make(&system->arena, production->builds, 0, NULL));
  }
  return count;
}

static void declare_table(System *system, const Word *word, Diags *diags) {
  Production *production = directive_production(system, word, 0, diags);
  Meaning *meaning = production ? meaning_of(system, production->builds) : NULL;
  if (!meaning || meaning->table)
    return;
  if (!meaning->equations.count) {
    diag_error(diags, word->span, "`%s` has no `define` lines to tabulate", production->name);
    return;
  }
  size_t arity = production->arity, rows = 1;
  FiniteTable table = {
      production->name, arity, ARENA_ARRAY(&system->arena, SortId, arity + 1), {0}};
  bool formula = production_is_formula(system->signature, production);
  for (size_t i = 0; i < arity + !formula; i++) {
    SortId sort = table.sorts[i] =
        i < arity ? production_argument(production, i)->sort : production->sort;
    if (i == arity && shape_of_sort(system, sort)->kind == SHAPE_NUMBER)
      break;
    if (!sort || !sort_is_finite(system->signature, sort)) {
      diag_error(diags, word->span, "`%s` is not finite: its %s is not of a sort of constants",
                 production->name, i < arity ? "argument" : "result");
      return;
    }
    rows *= constants(system, sort, NULL);
    if (rows > MAX_ROWS) {
      diag_error(diags, word->span, "`%s` would need more than %d rows", production->name,
                 MAX_ROWS);
      return;
    }
  }
  ARENA_PUSH(&system->arena, system->signature->tables, table);
  meaning->table = system->signature->tables.count;
}

void finite_declare(System *system, Diags *diags) {
  for (size_t i = 0; i < system->directives.count; i++) {
    const Directive *line = &system->directives.items[i];
    if (directive_is(line, "finite") && !line->words.count)
      directive_expected(line, 0, "a production", diags);
    for (size_t w = 0; directive_is(line, "finite") && w < line->words.count; w++)
      declare_table(system, &line->words.items[w], diags);
  }
}

typedef struct Evaluator {
  System *system;
  Arena arena;
  Judgement **relations; /* by table */
  Terms *domains;        /* by sort */
  Terms active;          /* the calls being decided: one that recurs has no derivation that way */
  Terms integers;        /* those that the tabulated equations write */
  size_t steps;
  bool stuck; /* a goal was out of reach, or took too long */
} Evaluator;

static void add_integers(Evaluator *e, Term t) {
  for (size_t i = 0; i < term_arity(t); i++)
    add_integers(e, term_arg(t, i));
  bool known = !term_is_small(t);
  for (size_t i = 0; i < e->integers.count; i++)
    known |= e->integers.items[i] == t;
  if (!known)
    VEC_PUSH(e->integers, t);
}

/* With no arithmetic, an integer result is one that some equation writes. */
static void note_integers(Evaluator *e, const Judgement *relation) {
  for (size_t c = 0; c < relation->clauses.count; c++) {
    const Clause *clause = relation->clauses.items[c];
    add_integers(e, clause->head);
    for (size_t i = 0; i < clause->goals.count; i++)
      if (term_ctor(clause->goals.items[i].term) == PRIM_EQUAL)
        add_integers(e, clause->goals.items[i].term);
  }
}

static const Terms *domain(Evaluator *e, SortId sort) {
  if (shape_of_sort(e->system, sort)->kind == SHAPE_NUMBER)
    return &e->integers;
  if (!sort || !sort_is_finite(e->system->signature, sort)) {
    e->stuck = true;
    return &e->domains[0];
  }
  if (!e->domains[sort].count)
    constants(e->system, sort, &e->domains[sort]);
  return &e->domains[sort];
}

static bool match(Term pattern, Term t, Term *values) {
  if (term_is_meta(pattern)) {
    Term *value = &values[term_meta_index(pattern)];
    if (!*value)
      *value = t;
    return term_identical(*value, t);
  }
  if (term_is_ground(pattern) || term_ctor(pattern) != term_ctor(t))
    return term_identical(pattern, t);
  for (size_t i = 0; i < term_arity(pattern); i++)
    if (!match(term_arg(pattern, i), term_arg(t, i), values))
      return false;
  return true;
}

static bool call_holds(Evaluator *e, Term call);

static bool table_holds(Evaluator *e, Term goal) {
  const Judgement *relation = e->relations[term_small_value(term_arg(goal, 2))];
  Term args[JUDGEMENT_MAX_ARITY + 1] = {0}, tuple = term_arg(goal, 1), result = term_arg(goal, 0);
  for (size_t i = 0; i < term_arity(tuple); i++)
    args[i] = term_arg(tuple, i);
  args[term_arity(tuple)] = result;
  bool holds = call_holds(e, term_make(&e->arena, relation->form->id, relation->form->arity, args));
  return holds != (result == term_small(0));
}

static bool goal_holds(Evaluator *e, GoalKind kind, Term goal) {
  if (kind != GOAL_PRIMITIVE)
    return call_holds(e, goal) == (kind == GOAL_CALL);
  if (term_ctor(goal) == PRIM_TABLE)
    return table_holds(e, goal);
  Ctor ctor = term_ctor(goal);
  Truth truth = ctor == PRIM_PARAMETER || ctor == PRIM_EVAL || ctor == PRIM_ENTAILS ||
                        ctor == PRIM_SATISFIABLE
                    ? TRUTH_UNKNOWN
                    : primitive_holds(&(World){.signature = e->system->signature}, &e->arena, goal);
  e->stuck |= truth == TRUTH_UNKNOWN;
  return truth == TRUTH_YES;
}

static bool goals_hold(Evaluator *e, const Clause *clause, size_t from, Term *values) {
  if (from == clause->goals.count)
    return true;
  e->stuck |= ++e->steps > MAX_STEPS;
  const Goal *goal = &clause->goals.items[from];
  size_t mark = arena_position(&e->arena);
  Term term = term_instantiate(&e->arena, goal->term, values);
  Terms open = {0};
  term_leaves(term, &open);
  size_t meta = open.count ? term_meta_index(open.items[0]) : SIZE_MAX;
  VEC_FREE(open);
  bool holds = meta == SIZE_MAX && !e->stuck && goal_holds(e, goal->kind, term) &&
               goals_hold(e, clause, from + 1, values);
  const Terms *choices = meta == SIZE_MAX ? NULL : domain(e, clause->metas.items[meta].sort);
  for (size_t i = 0; choices && i < choices->count && !holds && !e->stuck; i++) {
    values[meta] = choices->items[i];
    holds = goals_hold(e, clause, from, values);
    values[meta] = 0;
  }
  arena_rewind(&e->arena, mark);
  return holds;
}

static bool call_holds(Evaluator *e, Term call) {
  for (size_t i = 0; i < e->active.count; i++)
    if (term_identical(e->active.items[i], call))
      return false;
  const Judgement *judgement =
      signature_production(e->system->signature, term_ctor(call))->judgement;
  e->stuck |= e->active.count >= MAX_DEPTH || judgement->incomplete;
  VEC_PUSH(e->active, call);
  bool holds = false;
  for (size_t i = 0; i < judgement->clauses.count && !holds && !e->stuck; i++) {
    const Clause *clause = judgement->clauses.items[i];
    size_t mark = arena_position(&e->arena);
    Term *values = ARENA_ARRAY(&e->arena, Term, clause->metas.count);
    holds = match(clause->head, call, values) && goals_hold(e, clause, 0, values);
    arena_rewind(&e->arena, mark);
  }
  e->active.count--;
  return holds;
}

static void add_row(Evaluator *e, FiniteTable *table, const Term *row) {
  for (size_t i = 0; i <= table->arity; i++)
    ARENA_PUSH(&e->system->arena, table->rows, row[i]);
}

static void fill_rows(Evaluator *e, FiniteTable *table, const Judgement *relation, Term *row,
                      size_t column) {
  if (column < relation->form->arity) {
    const Terms *choices = domain(e, table->sorts[column]);
    for (size_t i = 0; i < choices->count && !e->stuck; i++) {
      row[column] = choices->items[i];
      fill_rows(e, table, relation, row, column + 1);
    }
    return;
  }
  bool holds = call_holds(e, term_make(&e->arena, relation->form->id, column, row));
  if (column == table->arity)
    row[column] = term_small(holds ? 1 : 0);
  if (holds || column == table->arity)
    add_row(e, table, row);
}

void finite_tabulate(System *system, Diags *diags) {
  Signature *signature = system->signature;
  Evaluator e = {.system = system};
  e.relations = ARENA_ARRAY(&e.arena, Judgement *, signature->tables.count + 1);
  e.domains = ARENA_ARRAY(&e.arena, Terms, signature->sorts.count);
  for (size_t pass = 0; pass < 2; pass++) {
    for (size_t i = CTOR_FIRST_PRODUCTION; i < system->meanings->count; i++) {
      const Meaning *meaning = meaning_of(system, (Ctor)i);
      Term row[JUDGEMENT_MAX_ARITY + 1] = {0};
      if (meaning->table && pass == 0) {
        e.relations[meaning->table - 1] = meaning->relation;
        note_integers(&e, meaning->relation);
      }
      if (!meaning->table || pass == 0)
        continue;
      e.stuck = false;
      fill_rows(&e, &signature->tables.items[meaning->table - 1], meaning->relation, row, 0);
      if (e.stuck)
        diag_error(diags, meaning->equations.items[0]->span,
                   "`%s` cannot be tabulated: its equations need more than sorts of constants",
                   signature->productions.items[i]->name);
    }
  }
  for (size_t i = 0; i < signature->sorts.count; i++)
    VEC_FREE(e.domains[i]);
  VEC_FREE(e.active);
  VEC_FREE(e.integers);
  arena_free(&e.arena);
}
