#include "checker/render/text.h"

enum { DEFAULT_COLUMNS = 100, LEAST_COLUMNS = 20, STEP_RULES = 12 };

size_t text_columns(const RenderOptions *options) {
  if (!options->width)
    return DEFAULT_COLUMNS;
  return options->width < LEAST_COLUMNS ? LEAST_COLUMNS : options->width;
}

void text_label(const Derivation *derivation, Buffer *out) {
  if (derivation->kind == DERIVATION_RULE) {
    buffer_puts(out, derivation->rule->name);
    if (rule_mark(derivation->rule))
      buffer_printf(out, " (%s)", rule_mark(derivation->rule));
  } else if (derivation->kind == DERIVATION_FAILED)
    buffer_puts(out, "fails");
  else if (derivation->kind == DERIVATION_ASSUMED)
    buffer_puts(out, "not checked");
  else if (derivation->solved)
    buffer_puts(out, "discharged");
}

void text_paint(const RenderOptions *options, const Derivation *derivation, const char *text,
                Buffer *out) {
  static const char *const colours[] = {[DERIVATION_RULE] = "36",
                                        [DERIVATION_CONDITION] = "32",
                                        [DERIVATION_ASSUMED] = "2",
                                        [DERIVATION_FAILED] = "1;31"};
  bool marked = derivation->kind == DERIVATION_RULE && rule_mark(derivation->rule);
  if (options->colour)
    buffer_printf(out, "\033[%sm%s\033[0m", marked ? "33" : colours[derivation->kind], text);
  else
    buffer_puts(out, text);
}

void render_text_tree(Printer *printer, const RenderOptions *options, const Derivation *derivation,
                      Buffer *out) {
  size_t limit = printer->limit;
  View view = view_build(printer->signature, options, derivation);
  if (options->format == RENDER_OUTLINE || !text_bars(printer, options, &view, out))
    text_outline(printer, options, &view, out);
  view_free(&view);
  printer->limit = limit;
}

void render_answer_lines(Printer *printer, const RenderAnswer *answer, Buffer *out) {
  for (size_t i = 0; i < answer->count; i++) {
    buffer_printf(out, "%s = ", answer->bindings[i].name);
    print_term(printer, answer->bindings[i].value, answer->bindings[i].sort, out);
    buffer_putc(out, '\n');
  }
  Terms constraints = list_items(answer->constraints), model = list_items(answer->model);
  for (size_t i = 0; i < constraints.count; i++) {
    buffer_puts(out, i ? "  and " : "where ");
    print_term(printer, constraints.items[i], 0, out);
    buffer_putc(out, '\n');
  }
  for (size_t i = 0; i < model.count; i++) {
    buffer_puts(out, i ? ", " : "for example ");
    print_term(printer, term_arg(model.items[i], 0), 0, out);
    buffer_puts(out, " = ");
    print_term(printer, term_arg(model.items[i], 1), 0, out);
  }
  if (model.count)
    buffer_putc(out, '\n');
  VEC_FREE(constraints);
  VEC_FREE(model);
}

void text_step_rules(const Signature *signature, const RenderOptions *options,
                     const Derivation *step, Buffer *out) {
  View view = view_build(signature, &(RenderOptions){.hide = options->hide}, step);
  VEC(const Derivation *) rules = {0};
  VEC(size_t) pending = {0};
  bool *seen = memory_alloc(view.nodes.count, sizeof *seen);
  VEC_PUSH(pending, view_root(&view));
  while (pending.count) {
    size_t node = VEC_POP(pending);
    if (seen[node] || view.nodes.items[node].derivation->kind != DERIVATION_RULE)
      continue;
    seen[node] = true;
    VEC_PUSH(rules, view.nodes.items[node].derivation);
    for (size_t i = view.nodes.items[node].count; i--;)
      VEC_PUSH(pending, view_premise(&view, node, i));
  }
  Buffer label = {0};
  for (size_t i = 0; i < rules.count; i++) {
    if (i == STEP_RULES / 2 && rules.count > STEP_RULES + 1) {
      buffer_printf(out, ", (%zu more)", rules.count - STEP_RULES);
      i = rules.count - STEP_RULES / 2;
    }
    buffer_truncate(&label, 0);
    text_label(rules.items[i], &label);
    buffer_puts(out, i ? ", " : "");
    text_paint(options, rules.items[i], buffer_text(&label), out);
  }
  buffer_free(&label);
  memory_free(seen);
  VEC_FREE(rules);
  VEC_FREE(pending);
  view_free(&view);
}

void text_state(Printer *printer, const RenderBinding *state, size_t count, Buffer *out) {
  for (size_t i = 0; i < count; i++) {
    buffer_puts(out, i ? "  ;  " : "");
    print_term(printer, state[i].value, state[i].sort, out);
  }
}
