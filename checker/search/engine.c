#include "checker/search/engine.h"

#include "checker/search/loops.h"
#include "checker/search/plan.h"
#include "solver/solver.h"

/* Planning follows calls on the C stack; past this depth the rest is planned when first run. */
enum { PLANNING_DEPTH = 150 };

Engine *engine_new(const System *system) {
  Engine *engine = memory_alloc(1, sizeof *engine);
  engine->system = system;
  engine->signature = system->signature;
  engine->solver = solver_new();
  engine->scratch.world.signature = system->signature;
  return engine;
}

void engine_free(Engine *engine) {
  if (!engine)
    return;
  solver_free(engine->solver);
  store_free(&engine->scratch);
  wordmap_free(&engine->procedures);
  arena_free(&engine->arena);
  memory_free(engine);
}

struct Solver *engine_solver(Engine *engine) {
  return engine->solver;
}

static void plan_procedure(Engine *engine, Procedure *procedure) {
  bool moded = true;
  engine->planning++;
  for (size_t i = 0; i < procedure->count; i++) {
    Alternative *alternative = &procedure->alternatives[i];
    alternative->plan = plan_clause(engine, &engine->arena, alternative->clause, procedure->mode);
    moded &= alternative->plan.moded;
    procedure->starves |= alternative->plan.starves;
  }
  engine->planning--;
  procedure->moded = moded;
  procedure->planned = true;
  loops_analyse(engine, procedure);
}

void engine_finish_planning(Engine *engine, Procedure *procedure) {
  if (procedure->alternatives)
    return;
  const Judgement *judgement = procedure->judgement;
  procedure->alternatives = ARENA_ARRAY(&engine->arena, Alternative, judgement->clauses.count);
  for (size_t i = 0; i < judgement->clauses.count; i++) {
    const Clause *clause = judgement->clauses.items[i];
    if (!clause->rule || !clause->rule->admissible || clause->rule->clause != clause)
      procedure->alternatives[procedure->count++].clause = clause;
  }
  plan_procedure(engine, procedure);
  /* Its own recursive calls were taken to be harmless, which may have put them too early. */
  if (procedure->tabled || !procedure->moded)
    plan_procedure(engine, procedure);
  procedure->special = procedure->tabled || judgement->incomplete;
}

Procedure *engine_procedure(Engine *engine, const Judgement *judgement, Mode mode) {
  Procedure *first = (Procedure *)(uintptr_t)wordmap_get(&engine->procedures, (uintptr_t)judgement);
  Procedure *procedure = first;
  while (procedure &&
         (procedure->mode.ground != mode.ground || procedure->mode.outputs != mode.outputs))
    procedure = procedure->sibling;
  if (!procedure) {
    procedure = ARENA_NEW(&engine->arena, Procedure);
    *procedure = (Procedure){
        .judgement = judgement, .mode = mode, .moded = true, .special = true, .sibling = first};
    wordmap_put(&engine->procedures, (uintptr_t)judgement, (uintptr_t)procedure);
  }
  if (engine->planning < PLANNING_DEPTH)
    engine_finish_planning(engine, procedure);
  return procedure;
}

void engine_goal_order(Engine *engine, const Clause *clause, uint64_t ground, size_t *order) {
  Arena arena = {0};
  size_t arity = clause->head ? term_arity(clause->head) : 0;
  uint64_t all = arity == JUDGEMENT_MAX_ARITY ? UINT64_MAX : mode_bit(arity) - 1;
  Plan plan = plan_clause(engine, &arena, clause, (Mode){ground & all, ~ground & all});
  for (size_t i = 0; i < clause->goals.count; i++)
    order[i] = plan.moves[i].goal;
  arena_free(&arena);
}
