#include "cli/why_not.h"

#include "checker/term/subrule.h"

#include <ctype.h>

/* The search for a caret starts this many links above the failure. */
enum { LOCATED_LINKS = 64 };
enum { LOOKUP_RULES = 3 };

const char *account_keep(Account *account, Buffer *text) {
  const char *kept = arena_strdup(&account->explanation.arena, buffer_text(text));
  buffer_free(text);
  return kept;
}

const char *account_term(Account *account, Term t, SortId sort, size_t columns) {
  Buffer text = {0};
  Terms unknowns = {0};
  term_leaves(t, &unknowns);
  for (size_t i = 0; i < unknowns.count; i++) {
    uint64_t name = wordmap_get(&account->explanation.names, unknowns.items[i]);
    if (name && !wordmap_get(&account->printer.variables, unknowns.items[i]))
      wordmap_put(&account->printer.variables, unknowns.items[i], name);
  }
  VEC_FREE(unknowns);
  account->printer.limit = columns;
  print_term(&account->printer, t, sort, &text);
  return account_keep(account, &text);
}

const char *account_written(Account *account, Span span) {
  char *text = span_text(&account->explanation.arena, span);
  size_t length = 0;
  for (const char *c = text; *c; c++)
    if (!isspace((unsigned char)*c))
      text[length++] = *c;
    else if (length && text[length - 1] != ' ')
      text[length++] = ' ';
  text[length - (length && text[length - 1] == ' ')] = '\0';
  return text;
}

static bool is_written(const Link *link) {
  return link->judgement && link->judgement->kind == JUDGEMENT_WRITTEN;
}

Term account_formula(Account *account, const Link *link) {
  const Clause *clause = link->attempt->clause;
  Term shown = link->goal->shown;
  if (!shown && is_written(link))
    return link->term;
  for (size_t i = 0; !shown && link->goal->premise >= 0 && i < clause->goals.count; i++)
    if (clause->goals.items[i].premise == link->goal->premise)
      shown = clause->goals.items[i].shown;
  return shown ? term_instantiate(&account->explanation.arena, shown, link->values) : 0;
}

static const Judgement *owner(const Account *account, const Clause *clause) {
  return clause->head
             ? signature_production(account->system->signature, term_ctor(clause->head))->judgement
             : NULL;
}

const Rule *account_rule(const Account *account, const Link *link) {
  const Judgement *judgement = owner(account, link->attempt->clause);
  return judgement && judgement->kind != JUDGEMENT_HIDDEN ? link->attempt->clause->rule : NULL;
}

const Phrase *account_phrase(const Account *account, const Link *link) {
  const Rule *rule = account_rule(account, link);
  int premise = link->goal->premise;
  if (!rule)
    return NULL;
  return premise >= 0 && (size_t)premise < rule->premises.count ? &rule->premises.items[premise]
                                                                : &rule->conclusion;
}

static bool within(Span inner, Span outer) {
  return inner.source && (!outer.source || (inner.source == outer.source &&
                                            inner.start >= outer.start && inner.end <= outer.end));
}

/* From the first of its items that is the user's to the last. */
static Span place_of_list(Query *query, Term list, Span outer) {
  Span span = {0};
  for (; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1)) {
    Span item =
        term_is_node(term_arg(list, 0)) ? query_locate(query, term_arg(list, 0)) : (Span){0};
    if (!within(item, outer))
      continue;
    span.start = span.source && span.start < item.start ? span.start : item.start;
    span.end = span.end > item.end ? span.end : item.end;
    span.source = item.source;
  }
  return span;
}

/* Lists and configurations are rebuilt as rules go, but their parts are still the user's. */
static Span place_of(Query *query, Term t, Span outer) {
  Span span = term_is_node(t) ? query_locate(query, t) : (Span){0};
  if (span.source || !term_is_node(t))
    return within(span, outer) ? span : (Span){0};
  if (term_ctor(t) == CTOR_CONS)
    return place_of_list(query, t, outer);
  for (size_t i = 0; i < term_arity(t) && term_ctor(t) != CTOR_TREE; i++) {
    Span part = term_is_node(term_arg(t, i)) ? query_locate(query, term_arg(t, i)) : (Span){0};
    if (within(part, outer) && (!span.source || part.end - part.start > span.end - span.start))
      span = part;
  }
  return span;
}

/* Without the comments around it. */
static Span whole_text(Query *query) {
  (void)query_locate(query, 0);
  Span whole = query->places.count ? query->places.items[0].span : query->span;
  for (size_t i = 0; i < query->places.count; i++) {
    Span part = query->places.items[i].span;
    whole.start = part.start < whole.start ? part.start : whole.start;
    whole.end = part.end > whole.end ? part.end : whole.end;
  }
  return whole;
}

typedef struct Subject {
  Span span;
  SortId sort;
  const Judgement *judgement; /* the one that went down to it */
} Subject;

static SortId sort_at(const Account *account, const Link *link, size_t arg) {
  const Element *element = production_argument(link->judgement->form, arg);
  return element && element->kind == ELEMENT_SORT
             ? signature_sort(account->system->signature, element->sort)->top
             : 0;
}

/* How many of the judgement's rules take that argument apart. */
static size_t cases_on(const Judgement *judgement, size_t arg) {
  size_t cases = 0;
  for (size_t i = 0; i < judgement->clauses.count; i++)
    cases += term_is_node(explain_pattern(judgement->clauses.items[i], arg));
  return cases;
}

size_t account_main_argument(const Link *link) {
  const Judgement *judgement = link->judgement;
  size_t best = 0;
  size_t most = 0;
  for (size_t arg = 0; arg < judgement->form->arity; arg++) {
    WordMap forms = {0};
    for (size_t i = 0; i < judgement->clauses.count; i++)
      wordmap_put(&forms, term_ctor(explain_pattern(judgement->clauses.items[i], arg)) + 1U, 1);
    if (forms.count > most && !term_is_variable(term_arg(link->term, arg))) {
      best = arg;
      most = forms.count;
    }
    wordmap_free(&forms);
  }
  return best;
}

/* The part of the user's text that a goal is about: inside that of the goal above, and of its sort
 * if there is such a part. */
static Subject subject_of(Account *account, const Link *link, Subject outer) {
  Subject best = outer;
  size_t best_merit = 0;
  for (size_t i = 0; i < term_arity(link->term); i++) {
    Span span = place_of(account->trial->query, term_arg(link->term, i), outer.span);
    SortId sort = sort_at(account, link, i);
    size_t merit = sort && sort == outer.sort ? SIZE_MAX / 2
                                              : (cases_on(link->judgement, i) > 0) * (SIZE_MAX / 4);
    merit += span.end - span.start + 1;
    /* A goal on two things of one sort, as subtyping is, is about neither. */
    bool paired = false;
    for (size_t j = 0; j < term_arity(link->term); j++)
      paired |= j != i && sort && sort_at(account, link, j) == sort &&
                term_is_ground(term_arg(link->term, j));
    if (span.source && merit > best_merit &&
        (!outer.span.source || (!paired && merit > SIZE_MAX / 4))) {
      bool narrows = span.start != outer.span.start || span.end != outer.span.end;
      best = (Subject){span, sort, narrows ? link->judgement : outer.judgement};
      best_merit = merit;
    }
  }
  return best;
}

/* Whether the goal is about a term of a subrule, which in a step relation means a value. */
static bool is_about_value(const Account *account, const Link *link) {
  const Signature *signature = account->system->signature;
  for (size_t arg = 0; arg < term_arity(link->term); arg++) {
    SortId top = sort_at(account, link, arg);
    Term subject = term_arg(link->term, arg);
    for (SortId sort = 1; top && term_is_ground(subject) && sort < signature->sorts.count; sort++)
      if (sort != top && signature_sort(signature, sort)->top == top &&
          subrule_contains(signature, sort, subject))
        return true;
  }
  return false;
}

/* The last link that a reader of the rules would recognise, or the one with the wrong outputs. */
static size_t choose_bottom(const Account *account) {
  const Explanation *explanation = &account->explanation;
  size_t focus = 0;
  while (focus + 1 < explanation->links.count &&
         !(explanation->found && focus == explanation->mismatch)) {
    const Link *link = &explanation->links.items[focus];
    bool opaque =
        link->judgement->kind == JUDGEMENT_HIDDEN || link->judgement->side || link->goal->shown;
    if (opaque && (focus || link->judgement->kind == JUDGEMENT_HIDDEN))
      break;
    focus++;
  }
  /* A value is not at fault for taking no step. */
  const Link *links = explanation->links.items;
  while (account->trial->stepwise && focus && links[focus].judgement == links[0].judgement &&
         links[focus - 1].judgement == links[0].judgement && is_about_value(account, &links[focus]))
    focus--;
  return focus;
}

static bool is_same_place(Subject a, Subject b) {
  return a.span.start == b.span.start && a.span.end == b.span.end;
}

/* A rule may put a part of the text aside, and take it up elsewhere. `aside` follows such a part,
 * and becomes the subject once the rules go down into it. */
static Subject follow(Account *account, const Link *link, Subject outer, Subject *aside) {
  Subject subject = subject_of(account, link, outer);
  if (!is_same_place(subject, outer)) {
    *aside = (Subject){0};
    return subject;
  }
  Subject inner = aside->span.source ? subject_of(account, link, *aside) : *aside;
  if (!is_same_place(inner, *aside))
    return inner;
  Subject other = subject_of(account, link, (Subject){0});
  if (other.span.source && !within(other.span, outer.span))
    *aside = other;
  return subject;
}

/* Below the last goal on a part of the user's text, the rules go into subtyping, lookups and the
 * like. The premise that leads there is the one to blame, and the bottom says why. */
static void locate(Account *account) {
  const Link *links = account->explanation.links.items;
  Subject subject = {0}, aside = {0};
  size_t anchor = 0;
  for (size_t i = account->bottom > LOCATED_LINKS ? account->bottom - LOCATED_LINKS : 0;
       i <= account->bottom; i++) {
    Subject outer = subject;
    if (is_written(&links[i]))
      subject = follow(account, &links[i], outer, &aside);
    if (!is_same_place(subject, outer) ||
        (is_written(&links[i]) && links[i].judgement == subject.judgement))
      anchor = i;
  }
  size_t premise = anchor + 1;
  while (premise < account->bottom && links[premise].judgement->kind == JUDGEMENT_SPLICED)
    premise++;
  bool plain = !account->explanation.found && !account->trial->stepwise;
  account->focus = plain && premise < account->bottom ? premise : account->bottom;
  /* A lookup fails by running out, which says less than the goal that it began with. */
  const Link *focus = &links[account->focus];
  bool lookup = plain && focus->tried && !focus->tried->first &&
                focus->judgement->clauses.count <= LOOKUP_RULES;
  while (lookup && account->focus && links[account->focus - 1].judgement == focus->judgement)
    account->focus--;
  account->place = subject.span.source ? subject.span : whole_text(account->trial->query);
}

bool account_open(Account *account, Trial *trial, const RenderOptions *options) {
  const System *system = trial->system;
  *account = (Account){.trial = trial,
                       .system = system,
                       .printer = {.parser = system->parser,
                                   .signature = system->signature,
                                   .unicode = options->unicode}};
  if (!trial->asked)
    return false;
  explain(&account->explanation, trial->engine, &trial->options, trial->search, trial->asked,
          trial->given);
  if (!account->explanation.links.count)
    return false;
  account->bottom = choose_bottom(account);
  locate(account);
  return true;
}

void account_close(Account *account) {
  explanation_free(&account->explanation);
  printer_free(&account->printer);
}
