#include "checker/search/loops.h"

#include "checker/search/exclusion.h"

typedef VEC(Procedure *) Procedures;

static void follow_idle_calls(Engine *engine, const Alternative *alternative, Procedures *work) {
  for (size_t i = 0; i < alternative->clause->goals.count; i++) {
    const Move *move = &alternative->plan.moves[i];
    if (move->callee && move->idles && move->callee->visit != engine->visits) {
      move->callee->visit = engine->visits;
      VEC_PUSH(*work, move->callee);
    }
  }
}

static bool comes_round(Engine *engine, const Procedure *procedure,
                        const Alternative *alternative) {
  Procedures work = {0};
  engine->visits++;
  follow_idle_calls(engine, alternative, &work);
  while (work.count && procedure->visit != engine->visits) {
    const Procedure *next = VEC_POP(work);
    for (size_t i = 0; next->planned && i < next->count; i++)
      follow_idle_calls(engine, &next->alternatives[i], &work);
  }
  VEC_FREE(work);
  return procedure->visit == engine->visits;
}

/* Where no other rule could apply, a loop is the system's own, and a table would only record it. */
static bool has_rival(Engine *engine, const Procedure *procedure, size_t index) {
  for (size_t i = 0; i < procedure->count; i++)
    if (i != index && !exclusion_ever(engine, procedure->mode, &procedure->alternatives[index],
                                      &procedure->alternatives[i]))
      return true;
  return procedure->count == 1;
}

void loops_analyse(Engine *engine, Procedure *procedure) {
  bool cycles = false;
  procedure->tabled = false;
  for (size_t i = 0; i < procedure->count; i++) {
    Alternative *alternative = &procedure->alternatives[i];
    alternative->loops =
        comes_round(engine, procedure, alternative) && has_rival(engine, procedure, i);
    cycles |= alternative->loops;
    procedure->guesses |= alternative->plan.guesses;
    for (size_t j = 0; j < alternative->clause->goals.count; j++) {
      const Procedure *callee = alternative->plan.moves[j].callee;
      procedure->meets_table |= callee && callee->meets_table;
    }
  }
  /* A helper that cycles is a list walk with too little given: its goals never repeat usefully. */
  procedure->tabled = cycles && procedure->judgement->kind == JUDGEMENT_WRITTEN;
  procedure->guesses = !procedure->tabled && (procedure->guesses || cycles);
  procedure->meets_table |= procedure->tabled;
}
