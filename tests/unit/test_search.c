/* The compiled machine against a naive reference, on generated rule systems. The reference computes
 * the least model bottom-up over a small universe, by trying every value for every metavariable. */
#include "checker/search/search.h"
#include "checker/term/binder.h"
#include "checker/term/subrule.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* Relation 0 lists the constants. Relations below LOWER do not depend on the others, which may
 * therefore negate them. */
enum { CONSTANTS = 3, UNIVERSE = 3 * CONSTANTS, RELATIONS = 5, LOWER = 3, METAS = 3 };

typedef struct Model {
  System system;
  uint64_t random;
  size_t undecided;
  bool wraps; /* rules use f(_), so the universe is only a part of the real one */
  Ctor wrapper;
  Term universe[UNIVERSE];
  size_t size;
  Judgement *relations[RELATIONS];
  bool holds[RELATIONS][UNIVERSE][UNIVERSE];
} Model;

static size_t pick(Model *model, size_t count) {
  model->random = model->random * 6364136223846793005ULL + 1442695040888963407ULL;
  return (size_t)(model->random >> 33) % count;
}

static Term random_pattern(Model *model) {
  Term leaf =
      pick(model, 4) ? term_meta(pick(model, METAS)) : model->universe[pick(model, CONSTANTS)];
  return model->wraps && !pick(model, 4) ? TERM_MAKE(&model->system.arena, model->wrapper, leaf)
                                         : leaf;
}

static Term call(Model *model, size_t relation, Term a, Term b) {
  return TERM_MAKE(&model->system.arena, model->relations[relation]->form->id, a, b);
}

static Clause *new_clause(Model *model, Term head) {
  Clause *clause = ARENA_NEW(&model->system.arena, Clause);
  clause->head = head;
  for (size_t i = 0; i < METAS; i++)
    ARENA_PUSH(&model->system.arena, clause->metas, (ClauseMeta){.text = "x"});
  return clause;
}

static void add_goal(Model *model, Clause *clause, GoalKind kind, Term term) {
  ARENA_PUSH(&model->system.arena, clause->goals, (Goal){.kind = kind, .term = term});
}

static void add_random_goal(Model *model, Clause *clause, size_t relation) {
  Arena *arena = &model->system.arena;
  Term a = random_pattern(model);
  Term b = random_pattern(model);
  size_t kind = pick(model, 8);
  bool negates = kind == 0 && relation >= LOWER && !model->wraps;
  if (negates || kind == 1) {
    add_goal(model, clause, negates ? GOAL_NOT : GOAL_PRIMITIVE,
             negates ? call(model, pick(model, LOWER), a, b)
                     : TERM_MAKE(arena, PRIM_DIFFER, a, b, term_small(0)));
    add_goal(model, clause, GOAL_CALL, call(model, 0, a, a));
    add_goal(model, clause, GOAL_CALL, call(model, 0, b, b));
  } else if (kind == 2) {
    add_goal(model, clause, GOAL_PRIMITIVE, TERM_MAKE(arena, PRIM_EQUAL, a, b));
  } else {
    add_goal(model, clause, GOAL_CALL,
             call(model, 1 + pick(model, (relation < LOWER ? LOWER : RELATIONS) - 1), a, b));
  }
}

static void declare(Model *model) {
  Arena *arena = &model->system.arena;
  Signature *signature = model->system.signature = signature_new(arena);
  SortId sort = signature_add_sort(signature, SORT_NONTERMINAL, "t")->id;
  Production *wrapper = signature_add_production(signature, sort, "f");
  wrapper->arity = 1;
  model->wrapper = wrapper->id;
  for (size_t i = 0; i < UNIVERSE; i++)
    model->universe[i] =
        i < CONSTANTS
            ? term_make(arena, signature_add_production(signature, sort, "c")->id, 0, NULL)
            : TERM_MAKE(arena, model->wrapper, model->universe[i - CONSTANTS]);
  model->size = model->wraps ? UNIVERSE : CONSTANTS;
  for (size_t i = 0; i < RELATIONS; i++) {
    Judgement *relation = model->relations[i] = ARENA_NEW(arena, Judgement);
    relation->form = signature_add_production(signature, 0, "r");
    relation->form->arity = 2;
    relation->form->judgement = relation;
  }
  binder_prepare(signature);
  subrule_prepare(signature);
}

static void generate(Model *model) {
  Arena *arena = &model->system.arena;
  for (size_t i = 0; i < CONSTANTS; i++) {
    Clause *fact = new_clause(model, call(model, 0, model->universe[i], model->universe[i]));
    ARENA_PUSH(arena, model->relations[0]->clauses, fact);
  }
  for (size_t relation = 1; relation < RELATIONS; relation++)
    for (size_t rules = 2 + pick(model, 4); rules--;) {
      size_t goals = pick(model, 3);
      bool fact = !goals && pick(model, 4);
      Term a = fact ? model->universe[pick(model, CONSTANTS)] : random_pattern(model);
      Term b = fact ? model->universe[pick(model, CONSTANTS)] : random_pattern(model);
      Clause *clause = new_clause(model, call(model, relation, a, b));
      while (goals--)
        add_random_goal(model, clause, relation);
      ARENA_PUSH(arena, model->relations[relation]->clauses, clause);
    }
}

/* The pattern's place in the universe, which may lie past its end. */
static size_t value_of(const Model *model, Term pattern, const size_t *values) {
  size_t wrapped = 0;
  for (; term_ctor(pattern) == model->wrapper; pattern = term_arg(pattern, 0))
    wrapped += CONSTANTS;
  return wrapped + (term_is_meta(pattern) ? values[term_meta_index(pattern)]
                                          : (size_t)(term_ctor(pattern) - model->wrapper - 1));
}

static bool *fact_at(Model *model, Term term, const size_t *values) {
  size_t a = value_of(model, term_arg(term, 0), values);
  size_t b = value_of(model, term_arg(term, 1), values);
  return a < model->size && b < model->size
             ? &model->holds[term_ctor(term) - model->relations[0]->form->id][a][b]
             : NULL;
}

static bool goal_holds(Model *model, const Goal *goal, const size_t *values) {
  if (goal->kind == GOAL_PRIMITIVE)
    return (value_of(model, term_arg(goal->term, 0), values) ==
            value_of(model, term_arg(goal->term, 1), values)) ==
           (term_ctor(goal->term) == PRIM_EQUAL);
  const bool *fact = fact_at(model, goal->term, values);
  return fact && *fact == (goal->kind == GOAL_CALL);
}

static bool apply_clause(Model *model, const Clause *clause) {
  bool changed = false;
  size_t size = model->size;
  for (size_t n = 0; n < size * size * size; n++) {
    size_t values[METAS] = {n % size, n / size % size, n / size / size};
    bool *fact = fact_at(model, clause->head, values);
    bool follows = fact && !*fact;
    for (size_t i = 0; follows && i < clause->goals.count; i++)
      follows = goal_holds(model, &clause->goals.items[i], values);
    if (follows)
      *fact = changed = true;
  }
  return changed;
}

static void saturate(Model *model, size_t from, size_t to) {
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t relation = from; relation < to; relation++)
      for (size_t i = 0; i < model->relations[relation]->clauses.count; i++)
        changed |= apply_clause(model, model->relations[relation]->clauses.items[i]);
  }
}

typedef struct Grounding {
  Terms variables;
  Term values[2];
} Grounding;

static Term ground_leaf(void *context, Term leaf) {
  const Grounding *grounding = context;
  return grounding->values[leaf != grounding->variables.items[0]];
}

static void mark_instances(Model *model, const Answer *answer, bool found[UNIVERSE][UNIVERSE]) {
  Arena arena = {0};
  Term pair = TERM_MAKE(&arena, CTOR_TUPLE, answer->values[0], answer->values[1]);
  Grounding grounding = {0};
  term_leaves(pair, &grounding.variables);
  for (size_t n = 0; n < model->size * model->size; n++) {
    grounding.values[0] = model->universe[n % model->size];
    grounding.values[1] = model->universe[n / model->size];
    Term instance = term_map_leaves(&arena, pair, ground_leaf, &grounding);
    const size_t none[METAS] = {0};
    size_t a = value_of(model, term_arg(instance, 0), none);
    size_t b = value_of(model, term_arg(instance, 1), none);
    if (a < model->size && b < model->size)
      found[a][b] = true;
  }
  VEC_FREE(grounding.variables);
  arena_free(&arena);
}

/* Asks for every answer, with the arguments in `given` (0 for unknown). Returns whether that ended.
 */
static bool compare_query(Model *model, Search *search, bool record, const Clause *query,
                          size_t relation, const Term *given) {
  bool found[UNIVERSE][UNIVERSE] = {{false}};
  search_ask(search, query, given);
  Answer answer;
  Verdict verdict = VERDICT_YES;
  for (size_t n = 0; n < 40 && (verdict = search_next(search, &answer)) == VERDICT_YES; n++) {
    mark_instances(model, &answer, found);
    Arena arena = {0};
    Diags diags = {0};
    assert_true(!record || search_check(search, &arena, &answer, &diags));
    arena_free(&arena);
    if (given[0] && given[1])
      break;
  }
  bool ended = verdict == VERDICT_NO || (verdict == VERDICT_YES && given[0] && given[1]);
  model->undecided += !ended;
  for (size_t a = 0; a < model->size; a++)
    for (size_t b = 0; b < model->size; b++) {
      bool asked = (!given[0] || given[0] == model->universe[a]) &&
                   (!given[1] || given[1] == model->universe[b]);
      bool expected = asked && model->holds[relation][a][b];
      assert_true(!ended || !expected || found[a][b]);
      assert_true(model->wraps || expected || !found[a][b]);
    }
  return ended;
}

static void compare_system(uint64_t seed, bool wraps, size_t *derivable, size_t *found,
                           size_t *undecided) {
  Model *model = memory_alloc(1, sizeof *model);
  model->random = seed;
  model->wraps = wraps;
  declare(model);
  generate(model);
  saturate(model, 0, LOWER);
  saturate(model, LOWER, RELATIONS);
  Engine *engine = engine_new(&model->system);
  bool record = seed % 2;
  Search *search = search_new(
      engine, &(SearchOptions){.record = record, .calls = wraps ? 800 : 10000, .seconds = 600});
  for (size_t relation = 1; relation < RELATIONS; relation++) {
    Clause *query = new_clause(model, 0);
    add_goal(model, query, GOAL_CALL, call(model, relation, term_meta(0), term_meta(1)));
    for (size_t known = 0; known < 4; known++) {
      size_t a = pick(model, model->size);
      size_t b = pick(model, model->size);
      Term given[METAS] = {known & 1 ? model->universe[a] : 0, known & 2 ? model->universe[b] : 0};
      bool ended = compare_query(model, search, record, query, relation, given);
      *derivable += known == 3 && model->holds[relation][a][b];
      *found += known == 3 && model->holds[relation][a][b] && ended;
    }
  }
  *undecided += model->undecided;
  search_free(search);
  engine_free(engine);
  arena_free(&model->system.arena);
  memory_free(model);
}

static void compare_systems(uint64_t count, bool wraps) {
  size_t derivable = 0;
  size_t found = 0;
  size_t undecided = 0;
  for (uint64_t seed = 1; seed <= count; seed++)
    compare_system(seed, wraps, &derivable, &found, &undecided);
  /* A rule that loops with no rival is not tabled, and leaves its query undecided. */
  assert_true(wraps || undecided < count * 16 / 10);
  assert_true(derivable > count / 4);
  /* Under so small a budget a few derivations are out of reach, but none may be denied. */
  assert_true(10 * found >= 8 * derivable);
}

static void finite_systems_have_exactly_their_least_model(void **state) {
  (void)state;
  compare_systems(400, false);
}

static void infinite_systems_never_deny_a_derivable_goal(void **state) {
  (void)state;
  compare_systems(60, true);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(finite_systems_have_exactly_their_least_model),
      cmocka_unit_test(infinite_systems_never_deny_a_derivable_goal),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
