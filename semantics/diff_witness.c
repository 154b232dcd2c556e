/* Each system generates judgements that it derives, and the other is asked for them. */
#include "semantics/diff.h"

#include "checker/system/directive.h"
#include "semantics/refute/cases.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHOWN = 3, MOST_COLUMNS = 2000 };
/* After a first witness, this many more cases of its judgement are tried for a smaller one. */
enum { SMALLER_CASES = 100 };
/* The hunt ends after SECONDS, or after PATIENCE once it has any witness. */
static const double SECONDS = 8, PATIENCE = 2, CASE_SECONDS = 0.1, TURN_SECONDS = 0.01;

/* How much a judgement is like a program. */
typedef enum Rank { RANK_PROGRAM, RANK_OUTERMOST, RANK_INNER } Rank;

typedef struct Lead {
  const Judgement *judgements[SIDES];
  const Property *properties[SIDES];
  Cases *cases[SIDES];
  Rank rank;
  double spent;
  size_t since;        /* cases since the first witness */
  const char *witness; /* a ground query */
  const char *open;    /* the same with unknowns for its outputs, or NULL */
} Lead;

typedef struct Pursuit {
  Diff *diff;
  VEC(Lead) leads;
  uint64_t tried;
  Arena scratch;
} Pursuit;

static const Judgement *callee(const System *system, const Goal *goal) {
  return goal->kind == GOAL_PRIMITIVE
             ? NULL
             : signature_production(system->signature, term_ctor(goal->term))->judgement;
}

/* Marks the judgements that have or can reach a changed rule; all, if more than rules changed. */
static bool *find_affected(Diff *diff, int side) {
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

static void find_leads(Pursuit *pursuit) {
  Diff *diff = pursuit->diff;
  const System *new = diff->systems[NEW];
  const bool *affected[SIDES] = {find_affected(diff, OLD), find_affected(diff, NEW)};
  Rank *ranks = ARENA_ARRAY(&diff->arena, Rank, new->judgements.count + 1);
  rank_called(new, ranks);
  rank_programs(new, &diff->arena, "derive", ranks);
  rank_programs(new, &diff->arena, "run", ranks);
  for (size_t j = 0; j < new->judgements.count; j++) {
    const Judgement *after = new->judgements.items[j];
    const Judgement *before = after->kind == JUDGEMENT_WRITTEN
                                  ? system_find_judgement(diff->systems[OLD], after->form->name)
                                  : NULL;
    if (before && (affected[OLD][before->index] || affected[NEW][j]))
      VEC_PUSH(pursuit->leads, (Lead){.judgements = {before, after}, .rank = ranks[j]});
  }
}

static SuiteLines lines_asking(Arena *arena, const char *query) {
  SuiteLines lines = {0};
  Source *source = ARENA_NEW(arena, Source);
  *source = (Source){"<generated>", query, strlen(query)};
  ARENA_PUSH(arena, lines, (SuiteLine){.kind = LINE_DERIVE, .text = source_whole(source)});
  return lines;
}

static Ending ask(Pursuit *pursuit, int side, const char *query) {
  const Diff *diff = pursuit->diff;
  Example example = {.lines = lines_asking(&pursuit->scratch, query),
                     .trial = {.system = diff->systems[side],
                               .engine = diff->engines[side],
                               .options = diff->options}};
  example.trial.options.seconds = CASE_SECONDS;
  example_conduct(&example);
  Ending ending = example.trial.ending;
  example_free(&example);
  return ending;
}

/* With `open`, the arguments that the search computed are unknowns. */
static const char *write_query(Pursuit *pursuit, const Lead *lead, int side, const Term *values,
                               bool open) {
  const System *system = pursuit->diff->systems[side];
  const Production *form = lead->judgements[side]->form;
  Printer printer = {.parser = system->parser, .signature = system->signature};
  Term args[JUDGEMENT_MAX_ARITY];
  for (size_t i = 0; i < form->arity; i++) {
    args[i] = values[i];
    if (!args[i] || (open && !lead->properties[side]->variables.items[i].generated)) {
      args[i] = term_new_variable(&pursuit->scratch);
      const char *name = arena_printf(&pursuit->scratch, "?%s", production_argument(form, i)->text);
      wordmap_put(&printer.variables, args[i], name_of(name));
    }
  }
  Buffer text = {0};
  print_term(&printer, term_make(&pursuit->scratch, form->id, form->arity, args), 0, &text);
  const char *query = arena_strdup(&pursuit->scratch, buffer_text(&text));
  buffer_free(&text);
  printer_free(&printer);
  return query;
}

/* Both systems read the same text, so the witness is just what a user can type. */
static void try_case(Pursuit *pursuit, Lead *lead, int side) {
  const Term *values = cases_next(lead->cases[side]);
  if (!values)
    return;
  pursuit->tried++;
  lead->since += lead->witness != NULL;
  const char *query = write_query(pursuit, lead, side, values, false);
  if (strlen(query) < (lead->witness ? strlen(lead->witness) : MOST_COLUMNS) &&
      ask(pursuit, !side, query) == ENDING_UNDERIVABLE &&
      ask(pursuit, side, query) == ENDING_DERIVED) {
    lead->witness = arena_strdup(&pursuit->diff->arena, query);
    lead->open =
        arena_strdup(&pursuit->diff->arena, write_query(pursuit, lead, side, values, true));
  }
  arena_rewind(&pursuit->scratch, 0);
}

static bool is_live(const Lead *lead, int side) {
  return lead->since < SMALLER_CASES && !(lead->cases[side] && cases_dried_up(lead->cases[side]));
}

/* The judgement that has had least time for its rank; NULL if all are done with. */
static Lead *next_lead(const Pursuit *pursuit) {
  static const double costs[] = {[RANK_PROGRAM] = 1, [RANK_OUTERMOST] = 2, [RANK_INNER] = 6};
  Lead *best = NULL;
  for (size_t i = 0; i < pursuit->leads.count; i++) {
    Lead *lead = &pursuit->leads.items[i];
    if ((is_live(lead, OLD) || is_live(lead, NEW)) &&
        (!best || lead->spent * costs[lead->rank] < best->spent * costs[best->rank]))
      best = lead;
  }
  return best;
}

static void take_turn(Pursuit *pursuit, Lead *lead, uint64_t seed, uint64_t most) {
  Diff *diff = pursuit->diff;
  double start = seconds_now();
  for (int side = 0; side < SIDES; side++) {
    if (!lead->cases[side]) {
      lead->properties[side] =
          property_of_judgement(diff->systems[side], &diff->arena, lead->judgements[side]);
      lead->cases[side] = cases_new(diff->systems[side], diff->engines[side],
                                    lead->properties[side], seed, diff->options.interrupt);
    }
    double end = seconds_now() + TURN_SECONDS;
    while (is_live(lead, side) && pursuit->tried < most && seconds_now() < end)
      try_case(pursuit, lead, side);
  }
  lead->spent += seconds_now() - start;
}

static int by_merit(const void *a, const void *b) {
  const Lead *first = a, *second = b;
  if (!first->witness || !second->witness)
    return !first->witness - !second->witness;
  if (first->rank != second->rank)
    return (int)first->rank - (int)second->rank;
  return (int)strlen(first->witness) - (int)strlen(second->witness);
}

static bool write_witness(Pursuit *pursuit, const char *query, Buffer *out) {
  Buffer report = {0};
  SuiteLines lines = lines_asking(&pursuit->scratch, query);
  bool differs = diff_case(pursuit->diff, &lines, &report) == CONTRAST_RESULT;
  if (differs)
    buffer_printf(out, "\ngenerated: %s\n%s", query, buffer_text(&report));
  buffer_free(&report);
  return differs;
}

Witnesses diff_witnesses(Diff *diff, uint64_t seed, uint64_t cases, Buffer *out) {
  Pursuit pursuit = {.diff = diff};
  find_leads(&pursuit);
  uint64_t most = cases ? cases : UINT64_MAX;
  double start = seconds_now(), limit = cases ? 1e9 : SECONDS;
  for (Lead *lead = next_lead(&pursuit);
       lead && pursuit.tried < most && seconds_now() - start < limit &&
       !(diff->options.interrupt && *diff->options.interrupt);
       lead = next_lead(&pursuit)) {
    take_turn(&pursuit, lead, seed, most);
    limit = lead->witness && !cases ? PATIENCE : limit;
  }
  Witnesses found = {.tried = pursuit.tried};
  if (pursuit.leads.count)
    qsort(pursuit.leads.items, pursuit.leads.count, sizeof(Lead), by_merit);
  for (size_t i = 0; i < pursuit.leads.count; i++) {
    const Lead *lead = &pursuit.leads.items[i];
    if (lead->witness && found.shown < MOST_SHOWN)
      found.shown +=
          write_witness(&pursuit, lead->open, out) || write_witness(&pursuit, lead->witness, out);
    for (int side = 0; side < SIDES && lead->cases[side]; side++)
      cases_free(lead->cases[side]);
  }
  VEC_FREE(pursuit.leads);
  arena_free(&pursuit.scratch);
  return found;
}
