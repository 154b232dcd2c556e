/* Derivations as XML, in the form that derivation.rng gives. Terms and steps are listed flat, each
 * once, before whatever refers to them. Terms name their productions, so editing rules or the
 * spelling of the grammar leaves a file readable. */
#include "checker/render/backend.h"
#include "checker/render/markup.h"
#include "checker/term/arith.h"

#include <string.h>

typedef struct Writer {
  const System *system;
  Printer printer;
  Buffer *out;
  WordMap ids;   /* term to number */
  WordMap alike; /* the hash of a description to the number that had it last */
  Arena arena;
  VEC(const char *) descriptions; /* by number, from 1 */
  Terms pending;
  size_t steps;
} Writer;

static void attribute(const char *name, const char *value, Buffer *out) {
  buffer_printf(out, " %s=\"", name);
  markup_text(value, out);
  buffer_putc(out, '"');
}

/* Returns the element's name, and writes its attributes. Its parts have their numbers already. */
static const char *describe(Writer *writer, Term t, Buffer *out) {
  static const char *const built_in[] = {[CTOR_NIL] = "nil",
                                         [CTOR_CONS] = "cons",
                                         [CTOR_TUPLE] = "tuple",
                                         [CTOR_EMPTY] = "empty",
                                         [CTOR_TREE] = "collection"};
  const Signature *signature = writer->system->signature;
  if (term_is_name(t)) {
    if (term_name_sort(t))
      attribute("sort", signature_sort(signature, term_name_sort(t))->name, out);
    attribute("text", name_text(term_name_value(t)), out);
    return "name";
  }
  if (term_is_variable(t)) {
    attribute("name", print_variable_name(&writer->printer, t), out);
    return "unknown";
  }
  if (term_is_integer(t)) {
    buffer_puts(out, " value=\"");
    arith_print(t, out);
    buffer_putc(out, '"');
    return "integer";
  }
  Ctor ctor = term_ctor(t);
  const Production *production = signature_production(signature, ctor);
  if (production)
    attribute("production", production->name, out);
  for (size_t i = 0; i < term_arity(t); i++)
    buffer_printf(out, "%st%zu%s", i ? " " : " of=\"",
                  (size_t)wordmap_get(&writer->ids, term_arg(t, i)),
                  i + 1 == term_arity(t) ? "\"" : "");
  return !production && ctor < COUNT_OF(built_in) && built_in[ctor] ? built_in[ctor] : "node";
}

static uint64_t hash_text(const char *text) {
  uint64_t hash = 0xcbf29ce484222325U;
  for (; *text; text++)
    hash = (hash ^ (unsigned char)*text) * 0x100000001b3U;
  return hash | 1;
}

static void define(Writer *writer, Term t) {
  Buffer text = {0};
  const char *element = describe(writer, t, &text);
  size_t length = text.length;
  buffer_puts(&text, element);
  uint64_t hash = hash_text(text.data);
  size_t id = wordmap_get(&writer->alike, hash);
  if (!id || strcmp(writer->descriptions.items[id - 1], text.data) != 0) {
    VEC_PUSH(writer->descriptions, arena_strdup(&writer->arena, text.data));
    id = writer->descriptions.count;
    wordmap_put(&writer->alike, hash, id);
    buffer_printf(writer->out, "  <%s id=\"t%zu\"%.*s/>\n", element, id, (int)length, text.data);
  }
  wordmap_put(&writer->ids, t, id);
  buffer_free(&text);
}

/* Writes whatever parts of the term are new. */
static size_t term_id(Writer *writer, Term root) {
  root = term_deref(root);
  VEC_PUSH(writer->pending, root);
  while (writer->pending.count) {
    Term t = VEC_LAST(writer->pending);
    size_t before = writer->pending.count;
    bool known = wordmap_get(&writer->ids, t);
    for (size_t i = known ? 0 : term_arity(t); i--;)
      if (!wordmap_get(&writer->ids, term_arg(t, i)))
        VEC_PUSH(writer->pending, term_arg(t, i));
    if (writer->pending.count > before)
      continue;
    writer->pending.count--;
    if (!known)
      define(writer, t);
  }
  return wordmap_get(&writer->ids, root);
}

/* Returns the number of the root. */
static size_t write_steps(Writer *writer, const RenderOptions *options, const Derivation *root) {
  View view = view_build(writer->system->signature, options, root);
  Buffer *out = writer->out;
  size_t first = writer->steps + 1;
  for (size_t i = 0; i < view.nodes.count; i++) {
    const ViewNode *node = &view.nodes.items[i];
    const Derivation *derivation = node->derivation;
    bool step = derivation->kind == DERIVATION_RULE;
    size_t conclusion = term_id(writer, derivation->conclusion);
    buffer_printf(out, "  <%s id=\"s%zu\"", step ? "step" : derivation_kind_name(derivation),
                  ++writer->steps);
    if (view_has_bar(node) && derivation->rule)
      attribute("rule", derivation->rule->name, out);
    buffer_printf(out, " formula=\"t%zu\"", conclusion);
    for (size_t j = 0; j < node->count; j++)
      buffer_printf(out, "%ss%zu%s", j ? " " : " premises=\"", first + view_premise(&view, i, j),
                    j + 1 == node->count ? "\"" : "");
    bool partial = step && node->count < derivation->count;
    buffer_puts(out, partial ? " partial=\"true\"/>\n" : "/>\n");
  }
  view_free(&view);
  return writer->steps;
}

static void write_answer(Writer *writer, const RenderOptions *options, const char *element,
                         const RenderAnswer *answer) {
  Buffer inside = {0}, text = {0};
  size_t root = answer->derivation ? write_steps(writer, options, answer->derivation) : 0;
  for (size_t i = 0; i < answer->count; i++) {
    buffer_puts(&inside, "    <binding");
    attribute("name", answer->bindings[i].name, &inside);
    buffer_putc(&inside, '>');
    buffer_truncate(&text, 0);
    render_binding_value(&writer->printer, &answer->bindings[i], &text);
    markup_text(buffer_text(&text), &inside);
    buffer_puts(&inside, "</binding>\n");
  }
  Terms goals = list_items(answer->constraints);
  for (size_t i = 0; i < goals.count; i++) {
    buffer_truncate(&text, 0);
    print_term(&writer->printer, goals.items[i], 0, &text);
    buffer_puts(&inside, "    <constraint>");
    markup_text(buffer_text(&text), &inside);
    buffer_puts(&inside, "</constraint>\n");
  }
  buffer_printf(writer->out, "  <%s", element);
  if (root)
    buffer_printf(writer->out, " root=\"s%zu\"", root);
  if (inside.length)
    buffer_printf(writer->out, ">\n%s  </%s>\n", buffer_text(&inside), element);
  else
    buffer_puts(writer->out, "/>\n");
  VEC_FREE(goals);
  buffer_free(&inside);
  buffer_free(&text);
}

static Writer begin(const System *system, const char *title, const char *verdict, Buffer *out) {
  buffer_puts(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<hence version=\"1\"");
  attribute("system", system->name, out);
  if (title)
    attribute("query", title, out);
  if (verdict)
    attribute("verdict", verdict, out);
  buffer_puts(out, ">\n");
  return (Writer){.system = system, .printer = answer_printer(system, NULL), .out = out};
}

static void write_parameters(Writer *writer, const Term *values, size_t count) {
  Instantiation parameters = program_parameters(writer->system, values, count);
  for (size_t i = 0; i < parameters.count; i++) {
    size_t id = term_id(writer, parameters.items[i].value);
    buffer_puts(writer->out, "  <parameter");
    attribute("name", parameters.items[i].name, writer->out);
    buffer_printf(writer->out, " value=\"t%zu\"/>\n", id);
  }
  VEC_FREE(parameters);
}

static void end(Writer *writer) {
  buffer_puts(writer->out, "</hence>\n");
  printer_free(&writer->printer);
  wordmap_free(&writer->ids);
  wordmap_free(&writer->alike);
  arena_free(&writer->arena);
  VEC_FREE(writer->descriptions);
  VEC_FREE(writer->pending);
}

void xml_result(const System *system, const RenderOptions *options, const RenderResult *result,
                Buffer *out) {
  Writer writer = begin(system, result->title, verdict_name(result->verdict), out);
  /* Unknowns are told apart by name, so only a lone answer may keep the query's. */
  if (result->count == 1)
    writer.printer = answer_printer(system, result->answers);
  write_parameters(&writer, result->parameters, result->parameter_count);
  for (size_t i = 0; i < result->count; i++)
    write_answer(&writer, options, "answer", &result->answers[i]);
  end(&writer);
}

void xml_run(const System *system, const RenderOptions *options, const Run *run, Buffer *out) {
  Writer writer = begin(system, run->title, run->ending->outcome, out);
  write_parameters(&writer, run->parameters, run->parameter_count);
  for (size_t i = 0; i < run->count; i++) {
    const TraceState *state = &run->states[i];
    write_answer(&writer, options, "state",
                 &(RenderAnswer){.bindings = state->bindings,
                                 .count = state->count,
                                 .derivation = state->step});
  }
  write_answer(&writer, options, "answer", &run->ending->answer);
  end(&writer);
}
