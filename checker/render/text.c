#include "checker/render/text.h"

enum { DEFAULT_COLUMNS = 100, LEAST_COLUMNS = 20 };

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

void render_binding_value(Printer *printer, const RenderBinding *binding, Buffer *out) {
  if (binding->list)
    print_list(printer, binding->value, binding->list, out);
  else
    print_term(printer, binding->value, binding->sort, out);
}

void render_answer_lines(Printer *printer, const RenderAnswer *answer, Buffer *out) {
  for (size_t i = 0; i < answer->count; i++) {
    buffer_printf(out, "%s = ", answer->bindings[i].name);
    render_binding_value(printer, &answer->bindings[i], out);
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

void text_step_rules(const RenderOptions *options, const StepRules *rules, Buffer *out) {
  Buffer label = {0};
  for (size_t i = 0; i < rules->count; i++) {
    Derivation step = {.kind = DERIVATION_RULE, .rule = rules->items[i]};
    buffer_puts(out, i ? ", " : "");
    if (!step.rule) {
      buffer_puts(out, "...");
      continue;
    }
    buffer_truncate(&label, 0);
    text_label(&step, &label);
    text_paint(options, &step, buffer_text(&label), out);
  }
  buffer_free(&label);
}

void text_state(Printer *printer, const RenderBinding *state, size_t count, Buffer *out) {
  for (size_t i = 0; i < count; i++) {
    buffer_puts(out, i ? "  ;  " : "");
    render_binding_value(printer, &state[i], out);
  }
}
