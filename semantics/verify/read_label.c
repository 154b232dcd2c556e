/* The rule's name on a line of a typed derivation, and what that and its place say of the line. */
#include "semantics/verify/read_text.h"

#include <ctype.h>
#include <string.h>

static bool strip(Span *span, const char *before, const char *after) {
  size_t head = strlen(before), tail = strlen(after);
  if (span->end - span->start < head + tail || memcmp(span_start(*span), before, head) != 0 ||
      memcmp(span->source->text + span->end - tail, after, tail) != 0)
    return false;
  *span = span_strip((Span){span->source, span->start + head, span->end - tail});
  return true;
}

/* What a renderer says of a leaf. It names no rule, and is not believed. */
static bool is_remark(Span label) {
  return span_spells(label, "discharged") || span_spells(label, "fails") ||
         span_spells(label, "not checked");
}

static Span bare_label(Span label) {
  label = span_strip(label);
  if (!strip(&label, "::", "") && !strip(&label, "by ", "") && !strip(&label, "[", "]"))
    strip(&label, "(", ")");
  if (!strip(&label, "", "(repaired)"))
    strip(&label, "", "(reconstructed)");
  return label;
}

void read_label(TextReader *reader, Claim *claim, Span label) {
  label = bare_label(label);
  if (label.start == label.end || is_remark(label))
    return;
  claim->rule = span_text(&reader->claims->arena, label);
  claim->rule_span = label;
}

static bool names_something(const TextReader *reader, Span label) {
  label = bare_label(label);
  return is_remark(label) ||
         claims_find_rule(reader->claims->system, span_text(&reader->claims->arena, label));
}

/* `[NAME] formula` */
static bool divide_before(Span line, Division *division) {
  const char *text = span_start(line), *close = memchr(text, ']', line.end - line.start);
  if (*text != '[' || !close || !isspace((unsigned char)close[1]))
    return false;
  uint32_t end = line.start + (uint32_t)(close + 1 - text);
  *division =
      (Division){span_strip((Span){line.source, end, line.end}), {line.source, line.start, end}};
  Span name = bare_label(division->label);
  return is_remark(name) || !memchr(span_start(name), ' ', name.end - name.start);
}

/* `formula by NAME`, `formula :: NAME`, `formula [NAME]`, `formula (NAME)`, or `formula   NAME` */
static bool divide_after(Span line, Division *division) {
  Span rest = line;
  if (!strip(&rest, "", " (not checked)")) {
    const char *space = memrchr(span_start(line), ' ', line.end - line.start);
    if (!space)
      return false;
    rest.end = (uint32_t)(space - line.source->text);
    bool apart = strip(&rest, "", "  ");
    rest = span_strip(rest);
    if (!strip(&rest, "", " by") && !strip(&rest, "", " ::") && !apart && !strchr("[(", space[1]))
      return false;
  }
  *division = (Division){rest, {line.source, rest.end, line.end}};
  return true;
}

/* How likely it is that what ends a line is a label. */
typedef enum Likelihood { LABEL_NOT, LABEL_POSSIBLE, LABEL_LIKELY } Likelihood;

/* Where juxtaposition is application, any label also reads as part of the formula. */
static Likelihood likelihood(const TextReader *reader, Span label) {
  const System *system = reader->claims->system;
  const char *name = span_text(&reader->claims->arena, bare_label(label));
  Span mark = span_strip(label);
  bool by = strip(&mark, "by ", ""), marked = by || strip(&mark, "::", "");
  bool shortened = claims_find_short(system, NULL, name);
  if (names_something(reader, label) || (by && (shortened || claims_suggest_rule(system, name))))
    return LABEL_LIKELY;
  return marked || shortened ? LABEL_POSSIBLE : LABEL_NOT;
}

size_t divide_line(const TextReader *reader, Span line, Division ways[3]) {
  Division before, after, whole = {line, {line.source, line.end, line.end}};
  size_t count = 0;
  bool prefixed = divide_before(line, &before);
  bool known = prefixed && names_something(reader, before.label);
  Likelihood suffixed = divide_after(line, &after) ? likelihood(reader, after.label) : LABEL_NOT;
  if (known)
    ways[count++] = before;
  else if (suffixed == LABEL_LIKELY)
    ways[count++] = after;
  ways[count++] = whole;
  if (prefixed && !known)
    ways[count++] = before;
  if (!known && suffixed == LABEL_POSSIBLE)
    ways[count++] = after;
  return count;
}

void complete_label(const System *system, Claim *claim) {
  const Judgement *judgement = formula_judgement(system->signature, claim->formula);
  const Rule *rule = claim->rule ? claims_find_rule(system, claim->rule) : NULL;
  if (!claim->rule || !judgement || (rule && rule->judgement == judgement))
    return;
  rule = claims_find_short(system, judgement, claim->rule);
  claim->rule = rule ? rule->name : claim->rule;
}

/* The forms of the clause's premises. Recurses as deep as list premises nest. */
static void add_forms(const Signature *signature, const Clause *clause, Forms *forms) {
  for (size_t i = 0; clause && i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    const Production *form =
        signature_production(signature, term_ctor(goal->shown ? goal->shown : goal->term));
    const Judgement *helper = form && !goal->shown ? form->judgement : NULL;
    bool fresh = form && !(helper && helper->kind == JUDGEMENT_HIDDEN);
    for (size_t j = 0; fresh && j < forms->count; j++)
      fresh = forms->items[j] != form;
    if (!fresh)
      continue;
    VEC_PUSH(*forms, form);
    for (size_t j = 0; helper && helper->kind == JUDGEMENT_SPLICED && j < helper->clauses.count;
         j++)
      add_forms(signature, helper->clauses.items[j], forms);
  }
}

Forms expected_forms(const System *system, const Claim *claim) {
  Forms forms = {0};
  const Rule *rule = claim->rule ? claims_find_rule(system, claim->rule) : NULL;
  const Claim *parent = claim->parent;
  if (rule)
    VEC_PUSH(forms, rule->judgement->form);
  if (rule || !parent || !parent->formula)
    return forms;
  rule = parent->rule ? claims_find_rule(system, parent->rule) : NULL;
  const Judgement *below = formula_judgement(system->signature, parent->formula);
  for (size_t i = 0; below && i < below->rules.count; i++)
    if (!rule || rule == below->rules.items[i])
      add_forms(system->signature, below->rules.items[i]->clause, &forms);
  return forms;
}
