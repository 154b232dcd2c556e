#include "semantics/refute/report.h"

#include "checker/system/lower/lower.h"
#include "semantics/lines.h"

#include <inttypes.h>
#include <string.h>

typedef struct Report {
  const Hunt *hunt;
  const RenderOptions *options;
  Printer printer;
  Arena arena;
  Term *values; /* the witness, with an unknown for each other symbol */
  Buffer *out;
} Report;

static const char *plural(uint64_t count) {
  return count == 1 ? "" : "s";
}

static void write_value(Report *report, Term value, const Shape *shape) {
  if (shape->sort || term_ctor(value) != CTOR_CONS) {
    print_term(&report->printer, value, shape->sort, report->out);
    return;
  }
  for (; term_ctor(value) == CTOR_CONS; value = term_arg(value, 1)) {
    print_term(&report->printer, term_arg(value, 0), shape->item->sort, report->out);
    buffer_puts(report->out, term_ctor(term_arg(value, 1)) == CTOR_CONS ? ", " : "");
  }
}

static void write_values(Report *report, const Term *values, const char *indent) {
  const Property *property = report->hunt->property;
  report->values = ARENA_ARRAY(&report->arena, Term, property->variables.count + 1);
  for (size_t i = 0; i < property->variables.count; i++) {
    const Quantified *variable = &property->variables.items[i];
    report->values[i] = values[i];
    if (report->values[i]) {
      buffer_printf(report->out, "%s%s = ", indent, variable->text);
      write_value(report, report->values[i], variable->shape);
      buffer_putc(report->out, '\n');
    } else if (property->symbols.symbols.items[i].kind != SYMBOL_PARAMETER &&
               (variable->shape->sort || variable->shape->kind != SHAPE_LIST)) {
      report->values[i] = term_new_variable(&report->arena);
      wordmap_put(&report->printer.variables, report->values[i],
                  name_of(arena_printf(&report->arena, "?%s", variable->text)));
    }
  }
}

static void write_formula(Report *report, const Literal *literal) {
  for (size_t side = 0; literal->equation && side < 2; side++) {
    size_t symbol = term_meta_index(term_arg(literal->written, side));
    buffer_puts(report->out, side ? " = " : "");
    write_value(report, report->values[symbol] ? report->values[symbol] : term_meta(symbol),
                report->hunt->property->variables.items[symbol].shape);
  }
  if (literal->equation)
    return;
  Term formula = property_instance(report->hunt->property, &report->arena, literal, report->values);
  print_term(&report->printer, formula, report->hunt->system->signature->formula, report->out);
}

static void write_conjunction(Report *report, const Literals *literals) {
  for (size_t i = 0; i < literals->count; i++) {
    buffer_printf(report->out, "%s%s", i ? "\n    and " : "  ",
                  literals->items[i].negated ? "not " : "");
    write_formula(report, &literals->items[i]);
  }
  buffer_putc(report->out, '\n');
}

static void write_premises(Report *report) {
  const Literals *premises = &report->hunt->property->premises;
  for (size_t i = 0; i < premises->count; i++) {
    buffer_printf(report->out, "\nPremise %zu holds:\n", i + 1);
    if (report->hunt->derivations[i])
      render_text_tree(&report->printer, report->options, report->hunt->derivations[i],
                       report->out);
    else
      write_conjunction(report, &(Literals){&premises->items[i], 1, 1});
  }
}

static void write_case(Report *report, const char *title, size_t number, const Literal *literal,
                       bool derivable) {
  if (literal->equation)
    return;
  buffer_printf(report->out, "\ncase against %s, %s %zu\n  derive ", report->hunt->property->name,
                title, number);
  write_formula(report, literal);
  buffer_printf(report->out, "\n  expect %s\n", derivable ? "yes" : "no");
}

/* A query is one formula, so an alternative of several has no case. */
static void write_suite(Report *report) {
  const Property *property = report->hunt->property;
  buffer_puts(report->out, "\n% For a suite:\n");
  for (size_t i = 0; i < property->premises.count; i++)
    write_case(report, "premise", i + 1, &property->premises.items[i],
               !property->premises.items[i].negated);
  for (size_t i = 0; i < property->conclusion.count; i++) {
    const Literals *literals = &property->conclusion.items[i].literals;
    if (literals->count == 1)
      write_case(report, "conclusion", i + 1, literals->items, literals->items->negated);
  }
}

static void write_counterexample(Report *report) {
  const Hunt *hunt = report->hunt;
  const Property *property = hunt->property;
  buffer_printf(report->out, "%s: refuted by case %" PRIu64 ", shrunk in %zu step%s\n",
                property->name, hunt->cases, hunt->shrinks, plural(hunt->shrinks));
  write_values(report, hunt->witness, "  ");
  write_premises(report);
  buffer_puts(report->out, property->conclusion.count == 1 ? "\nBut this does not:\n"
                                                           : "\nBut none of these does:\n");
  for (size_t i = 0; i < property->conclusion.count; i++)
    write_conjunction(report, &property->conclusion.items[i].literals);
  write_suite(report);
  buffer_putc(report->out, '\n');
}

static bool is_exercised(const Hunt *hunt, const Judgement *judgement) {
  for (size_t i = 0; i < judgement->rules.count; i++)
    if (hunt->used[judgement->rules.items[i]->index])
      return true;
  return false;
}

/* Of the unused rules, only those of judgements that were reached are named. */
static void write_rules(Report *report, const char *heading, bool used) {
  const Hunt *hunt = report->hunt;
  size_t width = report->options->width ? report->options->width : 100, column = 0;
  for (size_t i = 0; i < hunt->system->rules.count; i++) {
    const Rule *rule = hunt->system->rules.items[i];
    if (hunt->used[i] != used || !is_exercised(hunt, rule->judgement))
      continue;
    if (!column || column + 1 + strlen(rule->name) > width) {
      buffer_printf(report->out, "%s  %-7s", column ? "\n" : "", column ? "" : heading);
      column = 9;
    }
    buffer_printf(report->out, " %s", rule->name);
    column += 1 + strlen(rule->name);
  }
  buffer_puts(report->out, column ? "\n" : "");
}

static void write_doubt(Report *report) {

  if (report->hunt->doubtful) {
    buffer_puts(report->out, "  the smallest undecided case:\n");
    write_values(report, report->hunt->doubtful, "    ");
  }
  if (!report->hunt->missing)
    return;
  Buffer line = {0};
  lower_suggest_meaning(report->hunt->system, report->hunt->missing, &line);
  buffer_puts(report->out, "  a meaning is missing; add to the .hence file:\n");
  lines_after(report->out, "    ", buffer_text(&line));
  buffer_free(&line);
}

static void write_survival(Report *report) {
  const Hunt *hunt = report->hunt;
  uint64_t decided = hunt->cases - hunt->undecided;
  buffer_printf(report->out, "%s: ", hunt->property->name);
  if (decided)
    buffer_printf(report->out, "no counterexample in %" PRIu64 " case%s that met the premises",
                  decided, plural(decided));
  else
    buffer_puts(report->out, hunt->cases ? "undecided: no case was decided"
                                         : "undecided: no case met the premises");
  if (hunt->undecided)
    buffer_printf(report->out, "; %" PRIu64 " %sundecided", hunt->undecided,
                  decided ? "more " : "");
  if (decided && hunt->over && cases_dried_up(hunt->supply))
    buffer_puts(report->out, "; no others were found");
  buffer_putc(report->out, '\n');
  write_doubt(report);
  if (hunt->cases) {
    write_rules(report, "used:", true);
    write_rules(report, "unused:", false);
  }
}

void hunt_report(const Hunt *hunt, const RenderOptions *options, Buffer *out) {
  Report report = {.hunt = hunt, .options = options, .out = out};
  report.printer = (Printer){.parser = hunt->system->parser,
                             .signature = hunt->system->signature,
                             .symbols = &hunt->property->symbols,
                             .unicode = options->unicode};
  if (hunt->witness)
    write_counterexample(&report);
  else
    write_survival(&report);
  printer_free(&report.printer);
  arena_free(&report.arena);
}
