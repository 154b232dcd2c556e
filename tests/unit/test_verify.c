/* Every derivation of the suites is written out, read back and verified; then one thing in it is
 * changed, and the change must be rejected unless something independent finds it valid. */
#include "checker/render/view.h"
#include "checker/system/directive.h"
#include "checker/term/binder.h"
#include "semantics/campaign.h"
#include "semantics/run_plan.h"
#include "semantics/verify/inquiry.h"
#include "semantics/verify/verify.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* A long run repeats itself, and an outline grows with the square of a large tree. */
enum {
  MOST_STEPS = 25,
  LONG_XML = 80000,
  MOST_LONG_ONES = 3,
  CHANGED_STEPS = 3,
  MOST_OUTLINED = 1500,
  MOST_CHANGED = 150,
  MOST_PLACES = 400
};

typedef enum Change {
  CHANGE_RULE,
  CHANGE_TERM,
  CHANGE_DROP,
  CHANGE_CONDITION,
  CHANGE_KINDS
} Change;

typedef struct Tally {
  size_t trips, long_ones, broken, wrongly_accepted;
  size_t made[CHANGE_KINDS], rejected[CHANGE_KINDS];
} Tally;

typedef struct Bench {
  Tally *tally;
  const Check *check;
  Trial *trial;
  size_t steps;
  uint64_t seed;
} Bench;

static size_t pick(Bench *bench, size_t limit) {
  bench->seed = bench->seed * 6364136223846793005U + 1442695040888963407U;
  return limit ? (bench->seed >> 33) % limit : 0;
}

static void complain(const Bench *bench, const char *what, const Diags *diags) {
  Buffer text = {0};
  diags_format(diags, false, &text);
  print_error("%s: %s [%s]: %s\n%.900s\n", bench->check->suite->source->path,
              bench->check->example->name, bench->check->label, what, buffer_text(&text));
  buffer_free(&text);
}

static void write_out(const Bench *bench, const RenderAnswer *answer, RenderFormat format,
                      Buffer *out) {
  const Query *query = bench->trial->query;
  RenderResult result = {.verdict = VERDICT_YES,
                         .answers = answer,
                         .count = 1,
                         .parameters = query->parameters,
                         .parameter_count = query->parameter_count};
  render_result(bench->trial->system, &(RenderOptions){.format = format}, &result, out);
}

static bool read_back(const Bench *bench, const Buffer *text, Claims *claims, Diags *diags) {
  *claims = (Claims){.system = bench->trial->system, .engine = bench->trial->engine};
  const Source *source =
      source_from_bytes(&claims->arena, "stored", buffer_text(text), text->length, diags);
  return source && claims_read(claims, source, diags);
}

static bool is_same_tree(const Signature *signature, const Derivation *a, const Derivation *b) {
  return a->rule == b->rule && (a->size == b->size || a->kind != DERIVATION_RULE) &&
         (!term_is_ground(a->conclusion) || a->kind != DERIVATION_RULE ||
          binder_equal(signature, a->conclusion, b->conclusion));
}

static void round_trip(Bench *bench, const Derivation *tree, const Buffer *text, const char *form) {
  Claims claims;
  Verification verification = {.claims = &claims};
  if (read_back(bench, text, &claims, &verification.diags))
    verify(&verification);
  bench->tally->trips++;
  if (!verification.answers.count || verification.verdict != VERDICT_YES ||
      !is_same_tree(claims.system->signature, tree, verification.answers.items->derivation)) {
    bench->tally->broken++;
    complain(bench, form, &verification.diags);
  }
  verification_free(&verification);
  claims_free(&claims);
}

/* A subterm, and the place of it in its parent's production. */
typedef struct Site {
  Term term;
  size_t parent, arg;
  SortId sort; /* 0 if it is not to be changed */
} Site;
typedef VEC(Site) Sites;

static Sites sites_of(const Signature *signature, Term root) {
  Sites sites = {0};
  VEC_PUSH(sites, (Site){.term = root});
  for (size_t i = 0; i < sites.count && sites.count < MOST_PLACES; i++) {
    Term t = sites.items[i].term;
    const Production *production = signature_production(signature, term_ctor(t));
    for (size_t j = 0; term_ctor(t) != CTOR_TREE && j < term_arity(t); j++) {
      const Element *place = production ? production_argument(production, j) : NULL;
      bool sorted = place && place->kind == ELEMENT_SORT && term_is_ground(term_arg(t, j));
      VEC_PUSH(sites, (Site){term_arg(t, j), i, j, sorted ? place->sort : 0});
    }
  }
  return sites;
}

static Term replace(Arena *arena, const Sites *sites, size_t index, Term value) {
  for (; index; index = sites->items[index].parent) {
    Term parent = sites->items[sites->items[index].parent].term, args[TERM_MAX_ARITY];
    memcpy(args, term_node(parent)->args, term_arity(parent) * sizeof(Term));
    args[sites->items[index].arg] = value;
    value = term_make(arena, term_ctor(parent), term_arity(parent), args);
  }
  return value;
}

/* Puts the next number, another name, or another subterm of its sort in place of one subterm. */
static bool change_term(Bench *bench, Claims *claims, Claim *claim) {
  const Signature *signature = claims->system->signature;
  Term before = claim->formula;
  Sites sites = sites_of(signature, before);
  for (int tries = 0; tries < 20 && binder_equal(signature, before, claim->formula); tries++) {
    size_t index = pick(bench, sites.count);
    Site site = sites.items[index], other = sites.items[pick(bench, sites.count)];
    Term value = term_is_small(site.term) ? term_small(term_small_value(site.term) + 1)
                 : term_is_name(site.term)
                     ? term_name(term_name_sort(site.term), name_of("changed"))
                 : other.sort == site.sort ? other.term
                                           : site.term;
    if (site.sort)
      claim->formula = replace(&claims->arena, &sites, index, value);
  }
  VEC_FREE(sites);
  return !binder_equal(signature, before, claim->formula);
}

/* By the search alone, as `derive` would ask it. */
static bool may_hold(Claims *claims, Term formula) {
  Printer printer = answer_printer(claims->system, NULL);
  Buffer text = {0};
  Diags diags = {0};
  const Judgement *judgement = formula_judgement(claims->system->signature, formula);
  print_term(&printer, formula, 0, &text);
  Source source = {"changed", buffer_text(&text), text.length};
  Query *query = judgement ? NULL : query_parse(claims->system, source_whole(&source), &diags);
  Search *search = search_new(claims->engine,
                              &(SearchOptions){.parameters = claims->parameters, .calls = 1000000});
  Answer answer;
  if (judgement)
    search_ask(search, run_call_clause(&claims->arena, judgement), term_node(formula)->args);
  else if (query)
    search_ask(search, query->clause, NULL);
  bool holds = (judgement || query) && search_next(search, &answer) != VERDICT_NO;
  search_free(search);
  if (query)
    query_free(query);
  diags_free(&diags);
  buffer_free(&text);
  printer_free(&printer);
  return holds;
}

/* Whether the constructors agree, as far as both have them. */
static bool resembles(Term pattern, Term t) {
  if (term_is_meta(pattern) || term_is_variable(t))
    return true;
  bool same = term_is_node(pattern) ? term_ctor(pattern) == term_ctor(t) : pattern == t;
  for (size_t i = 0; same && i < term_arity(pattern); i++)
    same = resembles(term_arg(pattern, i), term_arg(t, i));
  return same;
}

static bool is_premise(const Signature *signature, const Claim *claim) {
  const Judgement *judgement = formula_judgement(signature, claim->formula);
  return judgement && !judgement->side;
}

/* Whether the rule has the shape of the step. */
static bool may_be_instance(const Signature *signature, const Rule *rule, const Claim *claim) {
  size_t written = 0, wanted = 0;
  bool lists = false;
  for (size_t i = 0; i < claim->premises.count; i++)
    written += is_premise(signature, claim->premises.items[i]);
  for (size_t i = 0; i < rule->clause->goals.count; i++) {
    wanted += goal_drawn(signature, &rule->clause->goals.items[i]) == DRAWN_PREMISE;
    lists |= goal_drawn(signature, &rule->clause->goals.items[i]) == DRAWN_LIST;
  }
  return resembles(rule->clause->head, claim->formula) &&
         (lists ? written >= wanted : written == wanted);
}

/* False if the claim has nothing of that kind to change. */
static bool change(Bench *bench, Claims *claims, Claim *claim, Change kind) {
  const Signature *signature = claims->system->signature;
  const Judgement *judgement = formula_judgement(signature, claim->formula);
  if (kind == CHANGE_TERM || kind == CHANGE_CONDITION)
    return (kind == CHANGE_TERM) == (claim->rule != NULL) && change_term(bench, claims, claim);
  if (!claim->rule)
    return false;
  if (kind == CHANGE_RULE) {
    const Rule *rule = judgement->rules.items[pick(bench, judgement->rules.count)];
    bool differs = rule->clause && strcmp(rule->name, claim->rule) != 0;
    claim->rule = differs ? rule->name : claim->rule;
    return differs;
  }
  size_t count = claim->premises.count, index = count ? pick(bench, count) : 0;
  if (!count || !is_premise(signature, claim->premises.items[index]))
    return false;
  Claim **premises = claim->premises.items;
  memmove(premises + index, premises + index + 1,
          (--claim->premises.count - index) * sizeof *premises);
  return true;
}

static bool may_be_valid(Claims *claims, const Claim *claim, Change kind) {
  if (kind == CHANGE_RULE)
    return may_be_instance(claims->system->signature, system_find_rule(claims->system, claim->rule),
                           claim);
  return kind != CHANGE_DROP && may_hold(claims, term_resolve(&claims->arena, claim->formula));
}

static void try_change(Bench *bench, const Buffer *xml, Change kind) {
  static const char *const names[] = {"another rule was accepted", "a changed term was accepted",
                                      "a dropped premise was accepted",
                                      "a changed side condition was accepted"};
  Claims claims;
  Verification verification = {.claims = &claims, .options = {.calls = 100000}};
  ClaimList all = {0};
  if (read_back(bench, xml, &claims, &verification.diags))
    VEC_PUSH(all, claims.roots.items[0]);
  for (size_t i = 0; i < all.count; i++)
    for (size_t j = 0; j < all.items[i]->premises.count; j++)
      VEC_PUSH(all, all.items[i]->premises.items[j]);
  for (int tries = 0; all.count && tries < 8; tries++) {
    Claim *claim = all.items[pick(bench, all.count)];
    if (!change(bench, &claims, claim, kind))
      continue;
    verify(&verification);
    bench->tally->made[kind]++;
    bench->tally->rejected[kind] += verification.verdict == VERDICT_NO && verification.diags.errors;
    if (verification.verdict == VERDICT_YES && !may_be_valid(&claims, claim, kind)) {
      bench->tally->wrongly_accepted++;
      diag_note(&verification.diags, claim->span, "this was changed");
      complain(bench, names[kind], &verification.diags);
    }
    break;
  }
  VEC_FREE(all);
  verification_free(&verification);
  claims_free(&claims);
}

/* These keep unknowns or lengths whose sort the grammar of sail/published cannot tell from their
 * text, so only XML holds them. */
static bool is_beyond_text(const Bench *bench) {
  static const char *const cases[] = {"the last index of a pattern is not bounded",
                                      "a renumbered vector keeps its old start",
                                      "a tuple drops the effects of its components"};
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    if (!strcmp(bench->check->example->name, cases[i]) && !strcmp(bench->check->label, "published"))
      return true;
  return false;
}

/* Each line of a Sail program's outline has the whole prelude, so only the first few such are read
 * back, unless HENCE_THOROUGH is set. */
static bool is_affordable(Tally *tally, const Buffer *xml) {
  return xml->length < LONG_XML || tally->long_ones++ < MOST_LONG_ONES || getenv("HENCE_THOROUGH");
}

static void examine(Bench *bench, const RenderAnswer *answer) {
  const Derivation *tree = answer->derivation;
  Buffer xml = {0}, outline = {0}, text = {0};
  write_out(bench, answer, RENDER_XML, &xml);
  round_trip(bench, tree, &xml, "XML");
  if (tree->size <= MOST_OUTLINED && !is_beyond_text(bench) && is_affordable(bench->tally, &xml)) {
    write_out(bench, answer, RENDER_OUTLINE, &outline);
    round_trip(bench, tree, &outline, "outline");
    write_out(bench, answer, RENDER_TEXT, &text);
    /* What `derive` prints may elide terms, and leaves out the program's parameters. */
    if (!strstr(text.data, "…") && !directive_last(bench->trial->system, "elide") &&
        *outline.data != '$')
      round_trip(bench, tree, &text, "text");
  }
  for (Change kind = 0;
       tree->size <= MOST_CHANGED && bench->steps <= CHANGED_STEPS && kind < CHANGE_KINDS; kind++)
    try_change(bench, &xml, kind);
  buffer_free(&xml);
  buffer_free(&outline);
  buffer_free(&text);
}

static void examine_step(void *context, const Bindings *state, const Derivation *step) {
  Bench *bench = context;
  (void)state;
  if (step && bench->steps++ < MOST_STEPS)
    examine(bench, &(RenderAnswer){.derivation = step});
}

/* Cases that are meant to run out of time have no derivation to wait for. */
static bool is_endless(const Example *example) {
  const SuiteLine *expect = suite_line(&example->lines, LINE_EXPECT);
  Span text = expect ? expect->text : (Span){0};
  return expect && suite_word_is(suite_take_word(&text), "undecided");
}

static void examine_check(Tally *tally, const Campaign *campaign, const Check *check) {
  Example example;
  campaign_prepare(campaign, check, &example);
  Bench bench = {tally, check, &example.trial, 0, name_hash(name_of(check->example->name))};
  example.trial.options.record = example.trial.limited = true;
  example.trial.most_steps = MOST_STEPS;
  example.trial.watcher = examine_step;
  example.trial.context = &bench;
  if (!is_endless(&example))
    example_conduct(&example);
  for (size_t i = 0; i < example.trial.answers.count; i++)
    if (example.trial.answers.items[i].derivation)
      examine(&bench, &example.trial.answers.items[i]);
  example_free(&example);
}

static void test_folder(void **state) {
  const char *root = getenv("HENCE_SOURCE") ? getenv("HENCE_SOURCE") : ".";
  Arena arena = {0};
  Campaign campaign = {.bundled = arena_printf(&arena, "%s/rules", root)};
  Diags diags = {0};
  campaign_add(&campaign, arena_printf(&arena, "%s/%s", root, (const char *)*state), &diags);
  Tally tally = {0};
  for (size_t i = 0; i < campaign.checks.count; i++)
    if (campaign.checks.items[i].subject->system)
      examine_check(&tally, &campaign, &campaign.checks.items[i]);
  diags_free(&diags);
  campaign_free(&campaign);
  arena_free(&arena);
  size_t made = 0, rejected = 0;
  for (Change kind = 0; kind < CHANGE_KINDS; kind++) {
    made += tally.made[kind];
    rejected += tally.rejected[kind];
  }
  print_message("%zu round trips; %zu of %zu changes rejected\n", tally.trips, rejected, made);
  assert_int_equal(tally.broken, 0);
  assert_int_equal(tally.wrongly_accepted, 0);
  assert_true(tally.trips >= 30);
  for (Change kind = 0; kind < CHANGE_KINDS; kind++)
    assert_true(2 * tally.rejected[kind] > tally.made[kind]);
}

#define FOLDER(path) \
  { .name = path, .test_func = test_folder, .initial_state = path }

int main(int count, char **arguments) {
  const struct CMUnitTest tests[] = {FOLDER("tests/suites"),      FOLDER("rules/fomega"),
                                     FOLDER("rules/destination"), FOLDER("rules/flow"),
                                     FOLDER("rules/hazel"),       FOLDER("rules/sail")};
  if (count > 1)
    cmocka_set_test_filter(arguments[1]);
  return cmocka_run_group_tests(tests, NULL, NULL);
}
