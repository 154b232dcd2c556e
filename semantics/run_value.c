/* Which final states are values. */
#include "semantics/run.h"
#include "semantics/run_plan.h"

#include "checker/system/directive.h"
#include "checker/system/lower/lower.h"

#include <string.h>

/* A `value` line that is being read. */
typedef struct Reading {
  System *system;
  Arena *arena;
  const Slots *state; /* the places that a pattern or an unnamed symbol may stand for */
  Symbols symbols;
  VEC(Parsed) formulas;
  VEC(Slot) pinned; /* by symbol: the place of one that was made for a pattern */
} Reading;

static Slot whole(const Judgement *judgement, size_t arg) {
  return (Slot){arg, SLOT_WHOLE, 0, production_argument(judgement->form, arg)};
}

static Parsed try_parse(Reading *reading, const Word *word, SortId sort, Diags *diags) {
  ParseRequest request = {.mode = PARSE_RULE,
                          .sort = sort,
                          .text = word->span,
                          .arena = reading->arena,
                          .symbols = &reading->symbols,
                          .context = "a value line"};
  size_t symbols = reading->symbols.symbols.count;
  Diags ignored = {0};
  Parsed parsed = parser_parse(reading->system->parser, &request, diags ? diags : &ignored);
  diags_free(&ignored);
  if (!parsed.term)
    reading->symbols.symbols.count = symbols;
  return parsed;
}

/* The formula that the place has the form of the pattern. */
static Parsed pattern_formula(Reading *reading, Slot slot, Term pattern, Span span) {
  const Signature *signature = reading->system->signature;
  size_t index = reading->symbols.symbols.count;
  Symbol symbol = {.text = arena_printf(reading->arena, "state %zu", index),
                   .root = signature_sort(signature, slot.element->sort)->name,
                   .sort = slot.element->sort,
                   .span = span};
  ARENA_PUSH(reading->arena, reading->symbols.symbols, symbol);
  while (reading->pinned.count < index)
    ARENA_PUSH(reading->arena, reading->pinned, (Slot){0});
  ARENA_PUSH(reading->arena, reading->pinned, slot);
  return (Parsed){.term = TERM_MAKE(reading->arena, PRIM_EQUAL, term_meta(index), pattern),
                  .sort = signature->formula};
}

static bool read_phrase(Reading *reading, const Word *word, Diags *diags) {
  const Signature *signature = reading->system->signature;
  Parsed parsed = try_parse(reading, word, signature->formula, NULL);
  for (size_t i = 0; !parsed.term && i < reading->state->count; i++) {
    Slot slot = reading->state->items[i];
    if (slot.element->kind != ELEMENT_SORT)
      continue;
    parsed = try_parse(reading, word, signature_sort(signature, slot.element->sort)->top, NULL);
    if (parsed.term)
      parsed = pattern_formula(reading, slot, parsed.term, word->span);
  }
  if (!parsed.term) {
    try_parse(reading, word, signature->formula, diags);
    return false;
  }
  ARENA_PUSH(reading->arena, reading->formulas, parsed);
  return true;
}

/* A symbol stands for the place that is spelt like it. If none is, the first symbol of a sort that
 * the state has stands for that. The symbols of a pattern are its own. */
static Slot *place_symbols(const Reading *reading, size_t metas) {
  Slot *slots = ARENA_ARRAY(reading->arena, Slot, metas + 1);
  if (reading->pinned.count) {
    memcpy(slots, reading->pinned.items, reading->pinned.count * sizeof *slots);
    return slots;
  }
  bool placed = false;
  for (int by_name = 1; by_name >= 0 && !placed; by_name--) {
    for (size_t i = 0; i < reading->symbols.symbols.count; i++) {
      const Symbol *symbol = &reading->symbols.symbols.items[i];
      for (size_t k = 0; k < reading->state->count && !slots[i].element; k++) {
        const Element *element = reading->state->items[k].element;
        if (element->kind != ELEMENT_SORT || symbol->kind != SYMBOL_META)
          continue;
        if (by_name ? !strcmp(symbol->text, element->text)
                    : !placed && signature_within(reading->system->signature, symbol->sort,
                                                  element->sort)) {
          slots[i] = reading->state->items[k];
          placed = true;
        }
      }
    }
  }
  return placed ? slots : NULL;
}

/* value JUDGEMENT `PHRASE` [and `PHRASE`]... ["LABEL"] */
static bool read_line(Reading *reading, const Directive *line, ValueTest *test, Diags *diags) {
  size_t i = 0;
  do {
    const Word *word = directive_expect(line, i + 1, WORD_PHRASE, "a formula or a pattern", diags);
    if (!word || !read_phrase(reading, word, diags))
      return false;
    i += 2;
  } while (directive_word_is(line, i, "and"));
  if (i < line->words.count && line->words.items[i].kind == WORD_STRING)
    test->label = line->words.items[i++].text;
  if (!directive_ends(line, i, diags))
    return false;
  test->clause = lower_formulas(reading->system, reading->arena, reading->formulas.items,
                                reading->formulas.count, &reading->symbols, NULL, diags);
  if (!test->clause)
    return false;
  test->slots = place_symbols(reading, test->clause->metas.count);
  if (!test->slots)
    diag_error(diags, line->words.items[1].span, "this does not mention the state of the step");
  return test->slots != NULL;
}

static const Judgement *judgement_of(const System *system, const Directive *line, Diags *diags) {
  if (!directive_is(line, "value"))
    return NULL;
  if (line->words.count)
    return directive_judgement(system, &line->words.items[0], diags);
  directive_expected(line, 0, "a judgement", diags);
  return NULL;
}

static void add_with_parts(const Signature *signature, Arena *arena, Slots *slots, Slot slot) {
  ARENA_PUSH(arena, *slots, slot);
  if (slot.part != SLOT_WHOLE || slot.element->kind != ELEMENT_SORT)
    return;
  const Sort *sort = signature_sort(signature, slot.element->sort);
  const Production *only = NULL;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production->role == ROLE_CONSTRUCTOR && only)
      return;
    only = production->role == ROLE_CONSTRUCTOR ? production : only;
  }
  for (int part = 0; only && part < only->arity; part++)
    ARENA_PUSH(arena, *slots,
               (Slot){slot.arg, part, only->builds, production_argument(only, (size_t)part)});
}

void run_check_lines(System *system, Diags *diags) {
  Arena arena = {0};
  for (size_t i = 0; i < system->directives.count; i++) {
    const Directive *line = &system->directives.items[i];
    const Judgement *judgement = judgement_of(system, line, diags);
    Slots state = {0};
    for (size_t arg = 0; judgement && arg < judgement->form->arity; arg++)
      add_with_parts(system->signature, &arena, &state, whole(judgement, arg));
    if (judgement)
      read_line(&(Reading){.system = system, .arena = &arena, .state = &state}, line,
                &(ValueTest){0}, diags);
  }
  arena_free(&arena);
  trial_check_show_lines(system, diags);
}

/* The places that change come first, and `*changing` counts them. */
static Slots state_slots(const RunPlan *plan, size_t *changing) {
  const Signature *signature = plan->trial->system->signature;
  Arena *arena = &plan->trial->arena;
  Slots slots = {0};
  for (size_t arg = 0; arg < plan->arity; arg++) {
    if (plan->big_step && plan->patterns[arg])
      add_with_parts(signature, arena, &slots, whole(plan->judgement, arg));
    for (size_t i = 0; !plan->big_step && i < plan->feeds.count; i++)
      if (plan->feeds.items[i].to.arg == arg)
        add_with_parts(signature, arena, &slots, plan->feeds.items[i].to);
  }
  *changing = slots.count;
  for (size_t arg = 0; arg < plan->arity; arg++)
    if (plan->start[arg])
      ARENA_PUSH(arena, slots, whole(plan->judgement, arg));
  return slots;
}

static bool is_value_word(const char *word) {
  static const char *const words[] = {"v",        "val",     "value",  "values", "isval",
                                      "is_value", "isvalue", "is_val", "final"};
  for (size_t i = 0; i < COUNT_OF(words); i++)
    if (!strcasecmp(word, words[i]))
      return true;
  return false;
}

static bool is_value_sort(const Sort *sort) {
  const Hom *comment = homs_find(&sort->homs, "com");
  bool found = comment && is_value_word(comment->body);
  for (size_t i = 0; i < sort->roots.count; i++)
    found |= is_value_word(sort->roots.items[i].text);
  return found;
}

static bool is_value_judgement(const Judgement *judgement) {
  const Production *form = judgement->form;
  if (judgement->kind != JUDGEMENT_WRITTEN || form->arity != 1)
    return false;
  bool found = is_value_word(form->name);
  for (size_t i = 0; i < form->elements.count; i++)
    found |= form->elements.items[i].kind == ELEMENT_TERMINAL &&
             is_value_word(form->elements.items[i].text);
  return found;
}

static void assume_test(RunPlan *plan, const Clause *clause, Slot slot) {
  Slot *slots = ARENA_NEW(&plan->trial->arena, Slot);
  *slots = slot;
  ARENA_PUSH(&plan->trial->arena, plan->tests, (ValueTest){clause, slots, NULL});
}

static Clause *membership_clause(Arena *arena, const Sort *sort) {
  Clause *clause = ARENA_NEW(arena, Clause);
  Term test = TERM_MAKE(arena, PRIM_SORT, term_meta(0), term_small(sort->id));
  ARENA_PUSH(arena, clause->metas, (ClauseMeta){.text = sort->name, .sort = sort->top});
  ARENA_PUSH(arena, clause->goals, (Goal){.kind = GOAL_PRIMITIVE, .term = test});
  return clause;
}

/* A subrule, or a judgement of one argument, that is named like values. */
static void assume_tests(RunPlan *plan, Slot slot) {
  const System *system = plan->trial->system;
  Arena *arena = &plan->trial->arena;
  if (slot.element->kind != ELEMENT_SORT)
    return;
  SortId top = signature_sort(system->signature, slot.element->sort)->top;
  for (size_t id = 1; id < system->signature->sorts.count; id++) {
    const Sort *sort = system->signature->sorts.items[id];
    if (sort->top == top && id != top && is_value_sort(sort))
      assume_test(plan, membership_clause(arena, sort), slot);
  }
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    const Element *element =
        is_value_judgement(judgement) ? production_argument(judgement->form, 0) : NULL;
    if (element && element->kind == ELEMENT_SORT &&
        signature_within(system->signature, element->sort, top))
      assume_test(plan, run_call_clause(arena, judgement), slot);
  }
}

bool run_find_values(RunPlan *plan) {
  Trial *trial = plan->trial;
  size_t changing, errors = trial->diags.errors;
  Slots state = state_slots(plan, &changing);
  int depth = -1;
  for (size_t i = 0; i < trial->system->directives.count; i++) {
    const Directive *line = &trial->system->directives.items[i];
    if (judgement_of(trial->system, line, &trial->diags) != plan->judgement)
      continue;
    if (line->depth != depth) /* a file's lines replace those of the file that it extends */
      plan->tests.count = 0;
    depth = line->depth;
    Reading reading = {.system = trial->system, .arena = &trial->arena, .state = &state};
    ValueTest test = {0};
    if (read_line(&reading, line, &test, &trial->diags))
      ARENA_PUSH(&trial->arena, plan->tests, test);
  }
  for (size_t i = 0; i < changing && !plan->big_step && !plan->tests.count; i++)
    assume_tests(plan, state.items[i]);
  return trial->diags.errors == errors;
}

static Verdict passes(Trial *trial, const ValueTest *test, const Term *args) {
  Term *given = ARENA_ARRAY(&trial->arena, Term, test->clause->metas.count + 1);
  for (size_t i = 0; i < test->clause->metas.count; i++)
    given[i] = test->slots[i].element ? run_slot(args, test->slots[i]) : 0;
  Answer answer;
  const Derivation *tree;
  Verdict verdict = trial_ask(trial, test->clause, given, &answer);
  if (verdict == VERDICT_YES && !trial_check(trial, &trial->arena, &answer, &tree))
    return VERDICT_UNDECIDED;
  return verdict;
}

Ending run_classify(const RunPlan *plan, const Term *args, const char **label) {
  if (!plan->tests.count)
    return plan->big_step ? ENDING_VALUE : ENDING_NORMAL;
  for (size_t i = 0; i < plan->tests.count; i++) {
    Verdict verdict = passes(plan->trial, &plan->tests.items[i], args);
    *label = verdict == VERDICT_YES ? plan->tests.items[i].label : NULL;
    if (verdict != VERDICT_NO)
      return verdict == VERDICT_YES ? ENDING_VALUE : plan->trial->ending;
  }
  return ENDING_STUCK;
}
