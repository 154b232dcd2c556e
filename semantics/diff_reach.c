/* Where to look for a difference: what a change can affect, and what is most like a program. */
#include "semantics/diff.h"

#include "checker/system/directive.h"

static const Judgement *callee(const System *system, const Goal *goal) {
  return goal->kind == GOAL_PRIMITIVE
             ? NULL
             : signature_production(system->signature, term_ctor(goal->term))->judgement;
}

bool *diff_affected(Diff *diff, int side) {
  const System *system = diff->systems[side];
  bool *affected = ARENA_ARRAY(&diff->arena, bool, system->judgements.count + 1);
  size_t edits = 0;
  for (size_t i = 0; i < diff->changes.count; i++) {
    const RuleChange *change = &diff->changes.items[i];
    edits += change->kind != CHANGE_RENAMED;
    if (change->kind != CHANGE_RENAMED && change->rules[side])
      affected[change->rules[side]->judgement->index] = true;
  }
  for (bool spreading = true; spreading;) {
    spreading = false;
    for (size_t j = 0; j < system->judgements.count; j++) {
      const Judgement *judgement = system->judgements.items[j];
      bool reaches = edits < diff->edits;
      for (size_t c = 0; !affected[j] && c < judgement->clauses.count; c++) {
        const Clause *clause = judgement->clauses.items[c];
        for (size_t g = 0; g < clause->goals.count; g++) {
          const Judgement *called = callee(system, &clause->goals.items[g]);
          reaches |= called && affected[called->index];
        }
      }
      spreading |= reaches && !affected[j];
      affected[j] |= reaches;
    }
  }
  return affected;
}

static void rank_called(const System *system, Rank *ranks) {
  for (size_t j = 0; j < system->judgements.count; j++)
    ranks[j] = RANK_OUTERMOST;
  for (size_t j = 0; j < system->judgements.count; j++) {
    const Judgement *judgement = system->judgements.items[j];
    for (size_t c = 0; c < judgement->clauses.count; c++) {
      const Clause *clause = judgement->clauses.items[c];
      for (size_t g = 0; clause->rule && g < clause->goals.count; g++) {
        const Judgement *called = callee(system, &clause->goals.items[g]);
        if (called && called != clause->rule->judgement)
          ranks[called->index] = RANK_INNER;
      }
    }
  }
}

static void rank_programs(const System *system, Arena *arena, const char *command, Rank *ranks) {
  const Directive *line = directive_last(system, command);
  for (size_t i = 0; line && i < line->words.count; i++) {
    if (line->words.items[i].kind != WORD_PHRASE)
      continue;
    Diags diags = {0};
    ParseRequest request = {.mode = PARSE_QUERY,
                            .sort = system->signature->formula,
                            .text = line->words.items[i].span,
                            .arena = arena,
                            .symbols = ARENA_NEW(arena, Symbols)};
    Term formula = parser_parse(system->parser, &request, &diags).term;
    diags_free(&diags);
    const Production *form =
        formula ? signature_production(system->signature, term_ctor(formula)) : NULL;
    if (form && form->role == ROLE_JUDGEMENT)
      ranks[form->judgement->index] = RANK_PROGRAM;
  }
}

const Rank *diff_ranks(Diff *diff, int side) {
  const System *system = diff->systems[side];
  Rank *ranks = ARENA_ARRAY(&diff->arena, Rank, system->judgements.count + 1);
  rank_called(system, ranks);
  rank_programs(system, &diff->arena, "derive", ranks);
  rank_programs(system, &diff->arena, "run", ranks);
  return ranks;
}
