/* Derivations and runs as JSON. A tree is a flat array of nodes that refer to one another by index,
 * so that no reader meets deep nesting. */
#include "checker/render/backend.h"
#include "checker/render/markup.h"

/* In a larger tree long terms are elided, or the document would grow with the square of the tree.
 */
enum { LARGE_TREE = 5000, LARGE_TREE_LIMIT = 200 };

static json_t *term_string(Printer *printer, Term t) {
  Buffer text = {0};
  print_term(printer, t, 0, &text);
  json_t *string = markup_json_string(buffer_text(&text));
  buffer_free(&text);
  return string;
}

static json_t *bindings_object(Printer *printer, const RenderBinding *bindings, size_t count) {
  json_t *object = json_object();
  for (size_t i = 0; i < count; i++) {
    Buffer text = {0};
    render_binding_value(printer, &bindings[i], &text);
    json_object_set_new(object, bindings[i].name, markup_json_string(buffer_text(&text)));
    buffer_free(&text);
  }
  return object;
}

static json_t *node_object(Printer *printer, const View *view, size_t index) {
  const ViewNode *node = &view->nodes.items[index];
  const Derivation *derivation = node->derivation;
  json_t *premises = json_array();
  for (size_t i = 0; i < node->count; i++)
    json_array_append_new(
        premises, json_integer((json_int_t)(view_root(view) - view_premise(view, index, i))));
  json_t *object = json_pack("{s:s, s:o}", "kind", derivation_kind_name(derivation), "conclusion",
                             term_string(printer, derivation->conclusion));
  if (view_has_bar(node) && derivation->rule) {
    Instantiation values = {0};
    derivation_instantiation(derivation, &values);
    json_object_set_new(object, "rule", markup_json_string(derivation->rule->name));
    if (rule_mark(derivation->rule))
      json_object_set_new(object, rule_mark(derivation->rule), json_true());
    json_object_set_new(object, "instantiation",
                        bindings_object(printer, values.items, values.count));
    VEC_FREE(values);
  }
  if (derivation->solved)
    json_object_set_new(object, "discharged", json_true());
  if (node->cut)
    json_object_set_new(object, "cut", json_true());
  json_object_set_new(object, "premises", premises);
  return object;
}

static void write_derivation(Printer *printer, const RenderOptions *options,
                             const Derivation *derivation, Buffer *out) {
  buffer_puts(out, ",\n   \"derivation\": ");
  if (!derivation) {
    buffer_puts(out, "null");
    return;
  }
  View view = view_build(printer->signature, options, derivation);
  printer->limit = view.nodes.count < LARGE_TREE ? 0 : LARGE_TREE_LIMIT;
  for (size_t i = view.nodes.count; i--;) {
    buffer_puts(out, i == view_root(&view) ? "[\n    " : ",\n    ");
    markup_json(node_object(printer, &view, i), out);
  }
  buffer_putc(out, ']');
  printer->limit = 0;
  view_free(&view);
}

/* The bindings of an answer that is `refuted` only name its unknowns. */
static void write_answer(const System *system, const RenderOptions *options,
                         const RenderAnswer *answer, bool refuted, Buffer *out) {
  Printer printer = answer_printer(system, answer);
  printer.unicode = options->unicode;
  buffer_puts(out, "\n  {\"bindings\": ");
  markup_json(bindings_object(&printer, answer->bindings, refuted ? 0 : answer->count), out);
  Terms goals = list_items(answer->constraints), pairs = list_items(answer->model);
  json_t *constraints = json_array(), *model = json_object();
  for (size_t i = 0; i < goals.count; i++)
    json_array_append_new(constraints, term_string(&printer, goals.items[i]));
  for (size_t i = 0; i < pairs.count; i++)
    json_object_set_new(model, print_variable_name(&printer, term_arg(pairs.items[i], 0)),
                        term_string(&printer, term_arg(pairs.items[i], 1)));
  buffer_puts(out, ", \"constraints\": ");
  markup_json(constraints, out);
  buffer_puts(out, ", \"model\": ");
  markup_json(model, out);
  write_derivation(&printer, options, answer->derivation, out);
  buffer_putc(out, '}');
  VEC_FREE(goals);
  VEC_FREE(pairs);
  printer_free(&printer);
}

static void write_field(const char *name, const char *text, Buffer *out) {
  buffer_printf(out, ",\n \"%s\": ", name);
  markup_json(markup_json_string(text), out);
}

static void write_heading(const System *system, const char *title, Buffer *out) {
  buffer_puts(out, "{\"version\": 1");
  write_field("system", system->name, out);
  write_field("query", title, out);
}

void json_result(const System *system, const RenderOptions *options, const RenderResult *result,
                 Buffer *out) {
  write_heading(system, result->title, out);
  write_field("verdict", result_outcome(result), out);
  if (result->reason)
    write_field("reason", result->reason, out);
  buffer_puts(out, ",\n \"answers\": [");
  for (size_t i = 0; i < result->count; i++) {
    buffer_puts(out, i ? "," : "");
    write_answer(system, options, &result->answers[i], result->verdict == VERDICT_NO, out);
  }
  buffer_puts(out, "]}\n");
}

void json_run(const System *system, const RenderOptions *options, const Run *run, Buffer *out) {
  write_heading(system, run->title, out);
  write_field("outcome", run->ending->outcome, out);
  buffer_puts(out, ",\n \"states\": [");
  for (size_t i = 0; i < run->count; i++) {
    const TraceState *state = &run->states[i];
    buffer_puts(out, i ? "," : "");
    write_answer(system, options,
                 &(RenderAnswer){
                     .bindings = state->bindings, .count = state->count, .derivation = state->step},
                 false, out);
  }
  buffer_puts(out, "],\n \"final\":");
  write_answer(system, options, &run->ending->answer, false, out);
  buffer_puts(out, "}\n");
}
