/* Each system generates judgements that it derives, and the other is asked for them. */
#include "semantics/diff.h"

#include "semantics/refute/refute.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHOWN = 3, MOST_COLUMNS = 2000 };
/* The hunt ends after SECONDS. It ends after PATIENCE if the best kind of lead has a witness. */
static const double SECONDS = 8, PATIENCE = 2, SHRINK_SECONDS = 2;
static const double CASE_SECONDS = 0.1, TURN_SECONDS = 0.02;

typedef struct Pursuit Pursuit;

/* One system's cases of one property, or of one judgement. */
typedef struct Lead {
  Pursuit *pursuit;
  int side;
  Rank rank;
  Hunt hunt;
  double spent;
  double deadline; /* while its witness is shrunk; 0 before */
  size_t premise;  /* that the other system last refused, */
  size_t length;   /* and the length of that query */
} Lead;

struct Pursuit {
  Diff *diff;
  uint64_t seed;
  VEC(Lead *) leads;
  uint64_t tried;
  Arena scratch;
};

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

/* With `open`, what the search computed for this premise is unknown. */
static const char *write_query(const Lead *lead, size_t premise, const Term *values, bool open) {
  const System *system = lead->hunt.system;
  const Property *property = lead->hunt.property;
  Arena *arena = &lead->pursuit->scratch;
  Printer printer = {
      .parser = system->parser, .signature = system->signature, .symbols = &property->symbols};
  Term *args = ARENA_ARRAY(arena, Term, property->variables.count + 1);
  for (size_t i = 0; i < property->variables.count; i++) {
    args[i] = values[i];
    if (open && property_computes(property, premise, i) &&
        property->variables.items[i].shape->sort) {
      args[i] = term_new_variable(arena);
      wordmap_put(&printer.variables, args[i],
                  name_of(arena_printf(arena, "?%s", property->variables.items[i].text)));
    }
  }
  Buffer text = {0};
  print_term(&printer, property_instance(property, arena, &property->premises.items[premise], args),
             system->signature->formula, &text);
  const char *query = arena_strdup(arena, buffer_text(&text));
  buffer_free(&text);
  printer_free(&printer);
  return query;
}

/* Both systems read the same text, so a witness is just what a user can type. */
static bool is_refused(void *context, const Term *values) {
  Lead *lead = context;
  Pursuit *pursuit = lead->pursuit;
  const Literals *premises = &lead->hunt.property->premises;
  if (lead->deadline > 0 && seconds_now() > lead->deadline)
    return false;
  for (size_t i = 0; i < premises->count; i++) {
    if (!literal_judgement(lead->hunt.system->signature, &premises->items[i]))
      continue;
    arena_rewind(&pursuit->scratch, 0);
    const char *query = write_query(lead, i, values, false);
    if (strlen(query) < MOST_COLUMNS && ask(pursuit, !lead->side, query) == ENDING_UNDERIVABLE &&
        ask(pursuit, lead->side, query) == ENDING_DERIVED) {
      lead->premise = i;
      lead->length = strlen(query);
      return true;
    }
  }
  return false;
}

static void add_lead(Pursuit *pursuit, int side, const Property *property, Rank rank) {
  Diff *diff = pursuit->diff;
  Lead *lead = ARENA_NEW(&diff->arena, Lead);
  *lead = (Lead){.pursuit = pursuit, .side = side, .rank = rank};
  lead->hunt = (Hunt){.system = diff->systems[side],
                      .engine = diff->engines[side],
                      .property = property,
                      .seed = pursuit->seed,
                      .interrupt = diff->options.interrupt,
                      .fails = is_refused,
                      .context = lead};
  VEC_PUSH(pursuit->leads, lead);
}

/* Whether the other system has the judgement too, and a change can affect it in either. */
static bool may_differ(const Diff *diff, int side, bool *const affected[SIDES],
                       const Judgement *judgement) {
  const Judgement *other = judgement && judgement->kind == JUDGEMENT_WRITTEN
                               ? system_find_judgement(diff->systems[!side], judgement->form->name)
                               : NULL;
  return other && (affected[side][judgement->index] || affected[!side][other->index]);
}

/* A theorem is followed if it brings in a judgement that no earlier one has. */
static void follow_theorems(Pursuit *pursuit, int side, bool *const affected[SIDES],
                            const Properties *properties) {
  Diff *diff = pursuit->diff;
  const System *system = diff->systems[side];
  bool *followed = ARENA_ARRAY(&diff->arena, bool, system->judgements.count + 1);
  for (size_t i = 0; i < properties->count; i++) {
    const Literals *premises = &properties->items[i]->premises;
    bool news = false;
    for (size_t j = 0; j < premises->count; j++) {
      const Judgement *judgement = literal_judgement(system->signature, &premises->items[j]);
      if (may_differ(diff, side, affected, judgement) && !followed[judgement->index])
        news = followed[judgement->index] = true;
    }
    if (news)
      add_lead(pursuit, side, properties->items[i], RANK_THEOREM);
  }
}

static void follow_judgements(Pursuit *pursuit, int side, bool *const affected[SIDES]) {
  Diff *diff = pursuit->diff;
  System *system = diff->systems[side];
  const Rank *ranks = diff_ranks(diff, side);
  const Direction *directions = lint_directions(system, &diff->arena);
  for (size_t j = 0; j < system->judgements.count; j++)
    if (may_differ(diff, side, affected, system->judgements.items[j]))
      add_lead(pursuit, side,
               property_of_judgement(system, &diff->arena, directions, system->judgements.items[j]),
               ranks[j]);
}

/* Properties add relations to their system, so its engine is made anew. */
static void find_leads(Pursuit *pursuit) {
  Diff *diff = pursuit->diff;
  Properties properties[SIDES];
  bool *affected[SIDES];
  for (int side = 0; side < SIDES; side++) {
    Diags diags = {0}; /* `hence check` reports a bad property */
    properties[side] = properties_read(diff->systems[side], &diff->arena, &diags);
    diags_free(&diags);
    engine_free(diff->engines[side]);
    diff->engines[side] = engine_new(diff->systems[side]);
    affected[side] = diff_affected(diff, side);
  }
  for (int side = 0; side < SIDES; side++) {
    follow_theorems(pursuit, side, affected, &properties[side]);
    follow_judgements(pursuit, side, affected);
  }
}

/* The one that has had least time for its rank; NULL if all are over. */
static Lead *next_lead(const Pursuit *pursuit) {
  static const double costs[] = {
      [RANK_THEOREM] = 1, [RANK_PROGRAM] = 2, [RANK_OUTERMOST] = 4, [RANK_INNER] = 12};
  Lead *best = NULL;
  for (size_t i = 0; i < pursuit->leads.count; i++) {
    Lead *lead = pursuit->leads.items[i];
    if (!lead->hunt.over &&
        (!best || lead->spent * costs[lead->rank] < best->spent * costs[best->rank]))
      best = lead;
  }
  return best;
}

static void take_turn(Pursuit *pursuit, Lead *lead, uint64_t most) {
  double start = seconds_now();
  uint64_t before = lead->hunt.cases;

  lead->hunt.most_cases = before + (most - pursuit->tried);
  hunt_continue(&lead->hunt, TURN_SECONDS);
  pursuit->tried += lead->hunt.cases - before;
  lead->spent += seconds_now() - start;
}

static void pursue(Pursuit *pursuit, uint64_t cases) {
  const volatile sig_atomic_t *interrupt = pursuit->diff->options.interrupt;
  Rank best = RANK_INNER;
  for (size_t i = 0; i < pursuit->leads.count; i++)
    best = pursuit->leads.items[i]->rank < best ? pursuit->leads.items[i]->rank : best;
  uint64_t most = cases ? cases : UINT64_MAX;
  double start = seconds_now(), limit = cases ? 1e9 : SECONDS;
  for (Lead *lead = next_lead(pursuit);
       lead && pursuit->tried < most && seconds_now() - start < limit && !(interrupt && *interrupt);
       lead = next_lead(pursuit)) {
    take_turn(pursuit, lead, most);
    limit = lead->hunt.witness && lead->rank == best && !cases ? PATIENCE : limit;
  }
}

static int by_merit(const void *a, const void *b) {
  const Lead *first = *(Lead *const *)a, *second = *(Lead *const *)b;
  if (first->rank != second->rank)
    return (int)first->rank - (int)second->rank;
  return (int)first->length - (int)second->length;
}

static bool write_query_shown(Lead *lead, bool open, Buffer *out) {
  Buffer report = {0};
  const char *query = write_query(lead, lead->premise, lead->hunt.witness, open);
  SuiteLines lines = lines_asking(&lead->pursuit->scratch, query);
  bool differs = diff_case(lead->pursuit->diff, &lines, &report) == CONTRAST_RESULT;
  if (differs)
    buffer_printf(out, "\ngenerated: %s\n%s", query, buffer_text(&report));
  buffer_free(&report);
  return differs;
}

static Name refused_judgement(const Lead *lead) {
  const Literal *premise = &lead->hunt.property->premises.items[lead->premise];
  return name_of(literal_judgement(lead->hunt.system->signature, premise)->form->name);
}

/* No judgement is shown twice. */
static size_t write_witnesses(Pursuit *pursuit, Buffer *out) {
  WordMap shown = {0};
  if (pursuit->leads.count)
    qsort(pursuit->leads.items, pursuit->leads.count, sizeof *pursuit->leads.items, by_merit);
  for (size_t i = 0; i < pursuit->leads.count && shown.count < MOST_SHOWN; i++) {
    Lead *lead = pursuit->leads.items[i];
    if (!lead->hunt.witness || wordmap_get(&shown, refused_judgement(lead)))
      continue;
    lead->deadline = seconds_now() + SHRINK_SECONDS;
    hunt_shrink(&lead->hunt);
    if (!wordmap_get(&shown, refused_judgement(lead)) &&
        (write_query_shown(lead, true, out) || write_query_shown(lead, false, out)))
      wordmap_put(&shown, refused_judgement(lead), 1);
  }
  size_t count = shown.count;
  wordmap_free(&shown);
  return count;
}

Witnesses diff_witnesses(Diff *diff, uint64_t seed, uint64_t cases, Buffer *out) {
  Pursuit pursuit = {.diff = diff, .seed = seed};
  find_leads(&pursuit);
  pursue(&pursuit, cases);
  Witnesses found = {.tried = pursuit.tried, .shown = write_witnesses(&pursuit, out)};
  for (size_t i = 0; i < pursuit.leads.count; i++)
    hunt_free(&pursuit.leads.items[i]->hunt);
  VEC_FREE(pursuit.leads);
  arena_free(&pursuit.scratch);
  return found;
}
