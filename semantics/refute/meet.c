/* Putting a candidate to the search: first the premises, then the conclusion. */
#include "checker/kernel/proof.h"
#include "checker/term/primitive.h"
#include "semantics/refute/supply.h"

#include <string.h>

enum {
  FEW_ANSWERS = 3,
  MANY_ANSWERS = 8,
  MOST_CASES = 32,
  MOST_STALLS = 16,
  MOST_PROOF_NODES = 4000,
  MOST_WITNESSES = 64
};

/* Most questions take few calls, and most that take more never end. So each gets a short look, and
 * longer ones while they pay: a look that decides nothing runs up a debt, quadratic as its cost may
 * be, which later questions of that clause work off. */
static const struct Look {
  uint64_t calls;
  size_t depth;
} looks[] = {{300, 60}, {2000, 200}, {12000, 2000}};
enum { REPAYMENT = 4000 };

static Verdict ask(Cases *cases, Search *search, struct Look look, const Clause *clause,
                   const Term *given, Answer *answer) {
  search_limit(search, look.calls, look.depth);
  search_ask(search, clause, given);
  Verdict verdict = search_next(search, answer);
  Term stuck = verdict == VERDICT_UNDECIDED ? search_doubt(search).goal : 0;
  if (stuck && term_ctor(stuck) == PRIM_MISSING)
    cases->missing = (Ctor)term_small_value(term_arg(stuck, 0));
  return verdict;
}

/* Recording makes a long search that fails far slower, so one without goes first. */
static Verdict ask_at_length(Cases *cases, struct Look look, const Clause *clause,
                             const Term *given, Answer *answer) {
  search_reclaim(cases->probe, NULL, 0);
  search_restart_clock(cases->probe);
  Verdict verdict = ask(cases, cases->probe, look, clause, given, answer);
  look.calls *= 2;
  return verdict == VERDICT_YES ? ask(cases, cases->search, look, clause, given, answer) : verdict;
}

Verdict cases_ask(Cases *cases, const Clause *clause, const Term *values, Answer *answer) {
  Term *given = ARENA_ARRAY(&cases->palette.turn, Term, clause->metas.count + 1);
  memcpy(given, values, cases->property->variables.count * sizeof *given);
  Verdict verdict = VERDICT_UNDECIDED;
  for (size_t i = 0; i < COUNT_OF(looks); i++) {
    uint64_t key = (uintptr_t)clause + i, debt = i ? wordmap_get(&cases->debts, key) : 0;
    if (verdict == VERDICT_UNDECIDED && (!debt || cases->thorough)) {
      verdict = i ? ask_at_length(cases, looks[i], clause, given, answer)
                  : ask(cases, cases->search, looks[i], clause, given, answer);
      if (i && verdict == VERDICT_UNDECIDED)
        wordmap_put(&cases->debts, key, looks[i].calls * looks[i].calls);
    } else if (debt) {
      wordmap_put(&cases->debts, key, debt > REPAYMENT ? debt - REPAYMENT : 0);
    }
  }
  return verdict;
}

/* Goes on from the verdict of cases_ask to at most `wanted` answers in all, and returns their
 * number. The verdict becomes VERDICT_NO if there are no others. */
static size_t more_answers(Cases *cases, Verdict *verdict, Answer *answers, size_t wanted) {
  size_t count = *verdict == VERDICT_YES;
  while (count && count < wanted &&
         (*verdict = search_next(cases->search, &answers[count])) == VERDICT_YES)
    count++;
  return count;
}

static void note_rule(Cases *cases, const Rule *rule) {
  for (size_t i = 0; i < cases->rules.count; i++)
    if (cases->rules.items[i] == rule)
      return;
  VEC_PUSH(cases->rules, rule);
  cases->used[rule->index] = true;
  WordMap *uses = &cases->palette.uses;
  wordmap_put(uses, (uintptr_t)rule->clause, wordmap_get(uses, (uintptr_t)rule->clause) + 1);
}

static void note_proof(Cases *cases, Term root) {
  Terms stack = {0};
  VEC_PUSH(stack, root);
  for (size_t nodes = 0; stack.count && nodes < MOST_PROOF_NODES; nodes++) {
    Term proof = VEC_POP(stack);
    const Clause *clause = proof_clause(proof);
    if (!clause)
      continue;
    if (clause->rule && clause->rule->clause == clause)
      note_rule(cases, clause->rule);
    traits_note_step(&cases->traits, proof);
    for (size_t i = 1 + clause->metas.count; i < term_arity(proof); i++)
      VEC_PUSH(stack, term_arg(proof, i));
  }
  VEC_FREE(stack);
}

/* The row with what the answer adds to it. An answer that leaves something open stands for its
 * instances, and one of them is tried. NULL if that is none. */
static Term *extend(Cases *cases, const Literal *premise, const Term *values,
                    const Answer *answer) {
  Term *row = cases_row(cases, values);
  bool open = false;
  for (size_t i = 0; i < cases->property->variables.count; i++) {
    if (premise->mentions[i] && !row[i]) {
      row[i] = answer->values[i];
      open |= !term_is_ground(row[i]);
    }
  }
  if (!open)
    return row;
  Answer confirmation;
  if (!generator_fill(cases->generator, &cases->palette.turn, row, 1))
    return NULL;
  for (size_t i = 0; i < cases->property->variables.count; i++)
    if (premise->mentions[i] && !row[i])
      return NULL;
  return cases_ask(cases, premise->clause, row, &confirmation) == VERDICT_YES ? row : NULL;
}

static size_t answers_wanted(const Cases *cases, size_t index, const Term *values) {
  const Property *property = cases->property;
  bool open = false;
  for (size_t i = 0; i < property->variables.count; i++)
    open |= property->premises.items[index].mentions[i] && !values[i];
  if (!open || cases->stalls[index] > MOST_STALLS)
    return 1;
  return index < property->generating ? FEW_ANSWERS : MANY_ANSWERS;
}

/* Whether the guess has all the premise's symbols, and is none of the answers. */
static bool is_new_guess(const Cases *cases, const Literal *premise, const Term *guess,
                         const Answer *answers, size_t count) {
  size_t symbols = cases->property->variables.count;
  for (size_t i = 0; i < symbols; i++)
    if (premise->mentions[i] && !guess[i])
      return false;
  for (size_t j = 0; j < count; j++) {
    bool same = true;
    for (size_t i = 0; i < symbols && same; i++)
      same = !premise->mentions[i] || term_identical(guess[i], answers[j].values[i]);
    if (same)
      return false;
  }
  return true;
}

/* The search's first few answers. If it has more, or cannot tell, then also the outputs that the
 * generator arrived at, which may come of rules that the search leaves until last. */
static size_t find_answers(Cases *cases, size_t index, const Term *values, const Term *guess,
                           Answer answers[MANY_ANSWERS]) {
  const Literal *premise = &cases->property->premises.items[index];
  Verdict verdict = cases_ask(cases, premise->clause, values, answers);
  size_t count = more_answers(cases, &verdict, answers, answers_wanted(cases, index, values));
  cases->stalls[index] += count && verdict == VERDICT_UNDECIDED;
  if (verdict == VERDICT_NO || index >= cases->property->generating ||
      !is_new_guess(cases, premise, guess, answers, count))
    return count;
  cases->guesses_count = true;
  return count + (cases_ask(cases, premise->clause, guess, &answers[count]) == VERDICT_YES);
}

/* Recurses once for each premise. `guess` has what the generator made of the outputs. */
static void meet_from(Cases *cases, size_t index, const Term *values, const Term *guess) {
  const Property *property = cases->property;
  if (index == property->generating)
    cases->reached = values;
  if (index == property->premises.count) {
    for (size_t i = 0; i < cases->width; i++)
      VEC_PUSH(cases->met, values[i]);
    return;
  }
  const Literal *premise = &property->premises.items[index];
  Answer answers[MANY_ANSWERS];
  if (premise->negated) {
    if (cases_ask(cases, premise->clause, values, answers) == VERDICT_NO)
      meet_from(cases, index + 1, values, guess);
    return;
  }
  size_t count = find_answers(cases, index, values, guess, answers);
  for (size_t i = 0; i < count && cases->met.count < MOST_CASES * cases->width; i++) {
    const Term *row = extend(cases, premise, values, &answers[i]);
    if (!row)
      continue;
    note_proof(cases, answers[i].proof);
    Term *further = cases_row(cases, guess);
    for (size_t j = 0; j < cases->width; j++)
      further[j] = row[j] ? row[j] : further[j];
    meet_from(cases, index + 1, row, further);
  }
}

void cases_meet(Cases *cases, const Term *values) {
  Term *inputs = cases_row(cases, values);
  for (size_t i = 0; i < cases->property->variables.count; i++)
    inputs[i] = cases->property->variables.items[i].generated ? values[i] : 0;
  cases->met.count = 0;
  meet_from(cases, 0, inputs, values);
}

/* Negations and equations find no values; they only test those that the other literals found. */
static bool is_filter(const Literal *literal) {
  return literal->negated || literal->equation;
}
static Verdict judge_filters(Cases *cases, const Alternative *alternative, const Term *values) {
  Verdict result = VERDICT_YES;
  for (size_t i = 0; i < alternative->literals.count && result != VERDICT_NO; i++) {
    Answer answer;
    const Literal *literal = &alternative->literals.items[i];
    if (!is_filter(literal))
      continue;
    Verdict verdict = cases_ask(cases, literal->clause, values, &answer);
    if (verdict != (literal->negated ? VERDICT_NO : VERDICT_YES))
      result = verdict == VERDICT_UNDECIDED ? VERDICT_UNDECIDED : VERDICT_NO;
  }
  return result;
}

static bool has_filter(const Alternative *alternative) {
  for (size_t i = 0; i < alternative->literals.count; i++)
    if (is_filter(&alternative->literals.items[i]))
      return true;
  return false;
}

/* A witness that is partly unknown can fail a filter that some of its instances pass, so it never
 * counts against the property. */
static Verdict judge_witness(Cases *cases, const Alternative *alternative, const Term *values,
                             const Answer *answer) {
  Term *row = cases_row(cases, values);
  bool open = false;
  for (size_t i = 0; i < alternative->literals.count; i++) {
    const Literal *literal = &alternative->literals.items[i];
    for (size_t j = 0; !is_filter(literal) && j < cases->property->variables.count; j++) {
      row[j] = literal->mentions[j] ? answer->values[j] : row[j];
      open |= literal->mentions[j] && !term_is_ground(row[j]);
    }
  }
  Verdict verdict = judge_filters(cases, alternative, row);
  if (verdict == VERDICT_YES)
    note_proof(cases, answer->proof);
  return verdict == VERDICT_NO && open ? VERDICT_UNDECIDED : verdict;
}

static Verdict judge_alternative(Cases *cases, const Alternative *alternative, const Term *values) {
  if (!alternative->positive)
    return judge_filters(cases, alternative, values);
  Answer answers[MOST_WITNESSES];
  size_t wanted = has_filter(alternative) ? MOST_WITNESSES : 1;
  Verdict verdict = cases_ask(cases, alternative->positive, values, answers);
  size_t count = more_answers(cases, &verdict, answers, wanted);
  Verdict result = verdict == VERDICT_NO ? VERDICT_NO : VERDICT_UNDECIDED;
  for (size_t i = 0; i < count && result != VERDICT_YES; i++) {
    verdict = judge_witness(cases, alternative, values, &answers[i]);
    result = verdict == VERDICT_NO ? result : verdict;
  }
  return result;
}

Verdict cases_judge(Cases *cases, const Term *values) {
  if (cases->fails)
    return cases->fails(cases->context, values) ? VERDICT_NO : VERDICT_YES;
  Verdict result = VERDICT_NO;
  for (size_t i = 0; i < cases->property->conclusion.count && result != VERDICT_YES; i++) {
    Verdict verdict = judge_alternative(cases, &cases->property->conclusion.items[i], values);
    result = verdict == VERDICT_NO ? result : verdict;
  }
  return result;
}
