/* The obligations of a derivation, for another solver to replay. */
#include "checker/term/arith_translate.h"

static void dump(const World *world, const Translation *t, const char *comment, Exprs *facts) {
  const char **names = memory_alloc(t->leaves.count + 1, sizeof *names);
  for (size_t i = 0; i < t->leaves.count; i++)
    if (term_is_name(t->leaves.items[i].term))
      names[i] = name_text(term_name_value(t->leaves.items[i].term));
  solver_dump(world->solver,
              &(Obligation){comment, facts->items, facts->count, names, t->leaves.count});
  free(names);
  free(facts->items);
}

static void describe_table(const Signature *signature, Term goal, Buffer *comment) {
  const FiniteTable *table = arith_table(signature, goal);
  WordMap listed = {0};
  buffer_printf(comment, "\nThe table is %s, with its result last.",
                table->name ? table->name : "");
  for (size_t i = 0; i < table->rows.count; i++) {
    Ctor ctor = term_ctor(table->rows.items[i]);
    if (ctor < CTOR_FIRST_PRODUCTION || wordmap_get(&listed, ctor))
      continue;
    wordmap_put(&listed, ctor, 1);
    buffer_printf(comment, "\n  %u is %s", ctor, signature_production(signature, ctor)->name);
  }
  wordmap_free(&listed);
}

/* Appends an entailment's hypotheses to `facts`, and returns what the goal claims. */
static Expr claim_of(Translation *t, Term goal, Exprs *facts) {
  if (term_ctor(goal) == PRIM_SIMPLIFY) {
    Expr before = translate_integer(t, term_arg(goal, 1)).value;
    return expr_binary(t->pool, EXPR_EQ, before, translate_integer(t, term_arg(goal, 0)).value);
  }
  if (term_ctor(goal) != PRIM_ENTAILS)
    return translate_goal(t, goal);
  Exprs conditions = {0};
  translate_conjuncts(t, term_arg(goal, 0), NULL, facts);
  translate_conjuncts(t, term_arg(goal, 1), NULL, &conditions);
  Expr all = expr_make(t->pool, EXPR_AND, conditions.items, conditions.count);
  free(conditions.items);
  return all;
}

static void dump_goal(const World *world, Term goal) {
  Ctor kind = term_ctor(goal);
  Translation t = {world->signature, solver_begin(world->solver),
                   .symbolic = kind != PRIM_EVAL && kind != PRIM_HOLDS};
  Exprs facts = {0};
  Buffer comment = {0};
  if (kind == PRIM_SATISFIABLE) {
    buffer_puts(&comment, "These conditions can hold together.");
    translate_conjuncts(&t, term_arg(goal, 0), NULL, &facts);
  } else {
    buffer_puts(&comment, "The obligation is asserted negated, so unsat discharges it.");
    Expr claim = claim_of(&t, goal, &facts);
    if (claim)
      ROOM_PUSH(facts, expr_unary(t.pool, EXPR_NOT, claim));
  }
  if (kind == PRIM_TABLE)
    describe_table(world->signature, goal, &comment);
  if (facts.count)
    dump(world, &t, buffer_text(&comment), &facts);
  buffer_free(&comment);
  translation_free(&t);
}

Truth arith_holds(const World *world, Arena *arena, Term goal) {
  Truth truth = arith_decide(world, arena, goal);
  if (truth == TRUTH_YES && solver_is_dumping(world->solver))
    dump_goal(world, goal);
  return truth;
}

void arith_dump_constraints(const World *world, Term goals) {
  if (!solver_is_dumping(world->solver))
    return;
  Translation t = {world->signature, solver_begin(world->solver), .symbolic = false};
  Exprs facts = {0};
  for (int disequalities = 0; disequalities < 2; disequalities++)
    for (Term rest = goals; rest && term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1)) {
      Term goal = term_arg(rest, 0);
      Expr fact = (term_ctor(goal) == PRIM_DIFFER) == disequalities ? translate_goal(&t, goal) : 0;
      if (fact)
        ROOM_PUSH(facts, fact);
    }
  if (facts.count)
    dump(world, &t, "The constraints that the answer leaves can hold together.", &facts);
  translation_free(&t);
}
