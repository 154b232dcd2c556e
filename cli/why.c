#include "cli/why.h"

#include "checker/system/lower/lower.h"
#include "cli/why_not.h"

enum { GOAL_COLUMNS = 160, RIVALS = 3, PATH_START = 2, PATH_END = 5, BRIEF_SEARCH = 1 << 21 };

static void print_goal(const Trial *trial, Term goal, Buffer *out) {
  Printer printer = {.parser = trial->system->parser,
                     .signature = trial->system->signature,
                     .limit = GOAL_COLUMNS};
  print_term(&printer, goal, 0, out);
  printer_free(&printer);
}

static void note_at(Span span, Buffer *out) {
  size_t line = 0;
  size_t column = 0;
  span_position(span, &line, &column);
  buffer_printf(out, "%s:%zu:%zu: note: ", span.source->path, line, column);
}

static void name_rule(Account *account, const Link *link, Buffer *out) {
  const Phrase *phrase = account_phrase(account, link);
  const Rule *rule = account_rule(account, link);
  note_at(phrase->span, out);
  buffer_printf(out, "rule %s %s `%s`", rule->name,
                phrase == &rule->conclusion ? "concludes" : "needs",
                account_written(account, phrase->span));
}

/* The rules that were tried on a link's goal, but for `blamed`, and why each did not apply. */
static void list_rivals(Account *account, const Link *link, const Attempt *blamed, size_t most,
                        Buffer *out) {
  size_t listed = 0;
  for (const Attempt *attempt = link->tried ? link->tried->first : NULL; attempt;
       attempt = attempt->next) {
    if (attempt == blamed || !explain_is_candidate(attempt))
      continue;
    Link rival = explain_link(&account->explanation, attempt);
    if (!account_rule(account, &rival) || listed++ >= most)
      continue;
    name_rule(account, &rival, out);
    buffer_printf(out, ", but %s\n", why_cause(account, &rival));
  }
  if (listed > most)
    buffer_printf(out, "  and %zu more; --explain shows every rule tried\n", listed - most);
}

/* Looks through productions that only wrap another sort. */
static bool has_form(Term t, Term pattern) {
  while (term_arity(pattern) == 1 && term_ctor(t) == term_ctor(pattern) &&
         term_is_node(term_arg(pattern, 0))) {
    t = term_arg(t, 0);
    pattern = term_arg(pattern, 0);
  }
  return term_is_node(pattern) && term_ctor(t) == term_ctor(pattern);
}

static bool was_tried(const Link *link, const Clause *clause) {
  for (const Attempt *attempt = link->tried->first; attempt; attempt = attempt->next)
    if (attempt->clause == clause)
      return true;
  return false;
}

/* The rules for the same form of subject that do not fit the goal, if they come nearest, show what
 * would. */
static void list_near_misses(Account *account, const Link *link, Buffer *out) {
  const Judgement *judgement = link->judgement;
  size_t subject = account_main_argument(link);
  VEC(const Rule *) nearest = {0};
  int64_t best = INT64_MIN;
  for (size_t i = 0; judgement->form->arity && i < judgement->rules.count; i++) {
    const Rule *rule = judgement->rules.items[i];
    if (!rule->clause || was_tried(link, rule->clause))
      continue;
    Term pattern = explain_pattern(rule->clause, subject);
    int64_t score = term_resemblance(pattern, term_arg(link->term, subject));
    if (score < best || !has_form(term_arg(link->term, subject), pattern))
      continue;
    nearest.count = score > best ? 0 : nearest.count;
    best = score;
    VEC_PUSH(nearest, rule);
  }
  for (size_t i = 0; i < nearest.count && i < RIVALS; i++) {
    const Rule *rule = nearest.items[i];
    note_at(rule->conclusion.span, out);
    buffer_printf(out, "rule %s concludes only `%s`\n", rule->name,
                  account_written(account, rule->conclusion.span));
  }
  VEC_FREE(nearest);
}

static void list_path(Account *account, Buffer *out) {
  const Link *links = account->explanation.links.items;
  VEC(const char *) names = {0};
  for (size_t i = 1; i <= account->focus; i++)
    if (links[i - 1].judgement->kind == JUDGEMENT_WRITTEN && links[i].attempt->clause->rule)
      VEC_PUSH(names, links[i].attempt->clause->rule->name);
  for (size_t i = 0; names.count > 1 && i < names.count; i++) {
    if (i == PATH_START && names.count > PATH_START + PATH_END + 1) {
      buffer_printf(out, " > … %zu more", names.count - PATH_START - PATH_END);
      i = names.count - PATH_END;
    }
    buffer_printf(out, "%s%s%s", i ? " > " : "  on the way: ", names.items[i],
                  i + 1 == names.count ? "\n" : "");
  }
  VEC_FREE(names);
}

static void tell_failure(Account *account, const char *verdict, bool colour, Buffer *out) {
  const Explanation *explanation = &account->explanation;
  const Link *links = explanation->links.items;
  const Link *focus = &links[account->focus];
  Diags diags = {0};
  diag_error(&diags, account->place, "%s: %s", verdict, why_headline(account));
  const char *suggestion = why_suggestion(account);
  diags_format(&diags, colour, out);
  diags_free(&diags);
  if (suggestion)
    buffer_printf(out, "  %s\n", suggestion);
  /* A list premise is taken apart by a helper, but it is the rule's premise that is shown. */
  const Link *premise = focus;
  while (premise > links && premise[-1].judgement->kind == JUDGEMENT_SPLICED)
    premise--;
  if (account_rule(account, premise)) {
    name_rule(account, premise, out);
    buffer_putc(out, '\n');
  }
  bool mismatched = explanation->found && explanation->mismatch == account->focus;
  if (mismatched) {
    buffer_printf(out, "  needed     %s\n", account_term(account, focus->term, 0, GOAL_COLUMNS));
    buffer_printf(out, "  derivable  %s\n",
                  account_term(account, explanation->found, 0, GOAL_COLUMNS));
  }
  bool stuck = account->trial->stepwise;
  bool rivals = !mismatched && !account->worded;
  const Link *bottom = &links[account->bottom];
  if (rivals && bottom != focus && bottom->judgement != focus->judgement &&
      account_rule(account, bottom)) {
    name_rule(account, bottom, out);
    buffer_printf(out, ", but %s\n", why_cause(account, bottom));
  }
  if (rivals && bottom == focus && focus->tried && focus->judgement->kind == JUDGEMENT_WRITTEN) {
    list_rivals(account, focus, NULL, stuck ? SIZE_MAX : RIVALS, out);
    if (!focus->tried->first || stuck)
      list_near_misses(account, focus, out);
  }
  if (rivals && premise > links)
    list_rivals(account, premise - 1, premise->attempt, stuck ? SIZE_MAX : RIVALS, out);
  if (stuck && premise > links + 1)
    list_rivals(account, links, NULL, SIZE_MAX, out);
  list_path(account, out);
}

static void why_not(Trial *trial, const char *verdict, const RenderOptions *options, bool full,
                    Buffer *out) {
  /* Who asks only for a query's answer is not kept waiting while a long search is repeated. */
  bool treeless = !trial->options.record || trial->levels == 1;
  if (!full && treeless && !trial->stepwise && !trial->program &&
      search_work(trial->search) > BRIEF_SEARCH) {
    buffer_printf(out, "%s; --explain says why\n", verdict);
    return;
  }
  Account account;
  if (account_open(&account, trial, options)) {
    tell_failure(&account, verdict, options->colour, out);
    if (full) {
      buffer_putc(out, '\n');
      why_whole_tree(&account, out);
    }
  } else {
    buffer_printf(out,
                  "%s: every rule was tried; finding the cause needs more --timeout or --memory\n",
                  verdict);
  }
  account_close(&account);
}

static void why_stuck(Trial *trial, const RenderOptions *options, bool full, Buffer *out) {
  if (trial->stepwise)
    buffer_puts(out, "no rule applies, and the state is not a value\n");
  else if (trial->answers.count)
    buffer_puts(out, "the result is not a value\n");
  else
    buffer_puts(out, "the evaluation has no derivation\n");
  if (trial->stepwise || !trial->answers.count)
    why_not(trial, "stuck", options, full, out);
}

static void why_goal_undecided(const Trial *trial, Term goal, Buffer *out) {
  if (term_ctor(goal) == PRIM_MISSING) {
    Ctor production = (Ctor)term_small_value(term_arg(goal, 0));
    buffer_printf(out, "%s has no meaning; give it one in a .hence file:\n  ",
                  signature_production(trial->system->signature, production)->name);
    lower_suggest_meaning(trial->system, production, out);
  } else {
    buffer_puts(out, "this could not be decided:\n  ");
    print_goal(trial, goal, out);
  }
}

static void why_undecided(const Trial *trial, Buffer *out) {
  static const char *const reasons[] = {
      [DOUBT_NONE] = "the kernel did not accept the derivation that was found",
      [DOUBT_TIME] = "the time ran out; --timeout gives more",
      [DOUBT_MEMORY] = "the memory ran out; --memory gives more",
      [DOUBT_CALLS] = "the budget of calls ran out",
      [DOUBT_INTERRUPTED] = "interrupted",
      [DOUBT_GROWTH] = "the search does not end",
      [DOUBT_GOAL] = "a side condition could not be decided",
      [DOUBT_BAD_RULE] = "a rule that might apply did not load"};
  Doubt doubt = trial->doubt;
  buffer_puts(out, "undecided: ");
  if (doubt.kind == DOUBT_GOAL && doubt.goal) {
    why_goal_undecided(trial, doubt.goal, out);
  } else {
    buffer_puts(out, reasons[doubt.kind]);
    if (doubt.goal) {
      buffer_puts(out, doubt.kind == DOUBT_BAD_RULE ? "\n  for " : "\n  this goal kept growing: ");
      print_goal(trial, doubt.goal, out);
      if (doubt.kind != DOUBT_BAD_RULE)
        buffer_puts(out, "\n  fewer unknowns in the query, a `mode` line, or `admissible` for a "
                         "rule such as transitivity may help");
    }
  }
  if (out->data[out->length - 1] != '\n')
    buffer_putc(out, '\n');
}

void why(Trial *trial, const RenderOptions *options, bool full, Buffer *out) {
  if (trial->ending == ENDING_UNDERIVABLE)
    why_not(trial, "not derivable", options, full, out);
  else if (trial->ending == ENDING_STUCK)
    why_stuck(trial, options, full, out);
  else if (trial->ending == ENDING_DOUBT)
    why_undecided(trial, out);
}

bool why_draw(Trial *trial, const RenderOptions *options, RenderResult result, Buffer *out) {
  Account account;
  RenderAnswer failed = {0};
  Buffer reason = {0};
  if (account_open(&account, trial, options)) {
    failed = why_failed_answer(&account);
    tell_failure(&account, "not derivable", false, &reason);
    result.reason = buffer_text(&reason);
  }
  result.answers = &failed;
  result.count = 1;
  if (failed.derivation)
    render_result(trial->system, options, &result, out);
  account_close(&account);
  buffer_free(&reason);
  return failed.derivation != NULL;
}
