/* Every reduction of a state, as a graph for Graphviz. */
#include "semantics/run.h"

#include "checker/term/binder.h"
#include "semantics/run_plan.h"

#include <string.h>

enum { LABEL_COLUMNS = 200, LABEL_RULES = 3 };

typedef struct Vertex {
  Term state;        /* a tuple of the step's inputs */
  size_t same_hash;  /* the vertex before it with that hash, plus one */
  size_t first, end; /* its edges */
  bool explored;
  Ending ending; /* if it is explored and has no edge */
  const char *label;
  size_t order, low, component; /* Tarjan's numbers, from 1 */
} Vertex;

typedef struct Edge {
  size_t to;
  const char *rules;
} Edge;

typedef struct Graph {
  RunPlan plan;
  Trial *trial;
  VEC(Vertex) vertices;
  VEC(Edge) edges;
  WordMap by_hash;
  Arena scratch;
} Graph;

static size_t vertex_of(Graph *graph, const Term *state) {
  const Signature *signature = graph->trial->system->signature;
  Term inputs[JUDGEMENT_MAX_ARITY];
  for (size_t arg = 0; arg < graph->plan.arity; arg++)
    inputs[arg] = state[arg] ? state[arg] : term_nil();
  Term tuple = term_make(&graph->trial->arena, CTOR_TUPLE, graph->plan.arity, inputs);
  uint64_t key = (uint64_t)binder_hash(signature, tuple) + 1;
  size_t latest = wordmap_get(&graph->by_hash, key);
  for (size_t i = latest; i; i = graph->vertices.items[i - 1].same_hash)
    if (binder_equal(signature, graph->vertices.items[i - 1].state, tuple))
      return i - 1;
  VEC_PUSH(graph->vertices, (Vertex){.state = tuple, .same_hash = latest});
  wordmap_put(&graph->by_hash, key, graph->vertices.count);
  return graph->vertices.count - 1;
}

static Term *state_of(const Graph *graph, size_t vertex) {
  Term *state = ARENA_ARRAY(&graph->trial->arena, Term, graph->plan.arity + 1);
  for (size_t arg = 0; arg < graph->plan.arity; arg++)
    state[arg] = graph->plan.start[arg] ? term_arg(graph->vertices.items[vertex].state, arg) : 0;
  return state;
}

/* The innermost rules on the way down through first premises: they did the work. */
static const char *name_step(Arena *arena, const Derivation *tree) {
  VEC(const char *) names = {0};
  while (tree && tree->kind == DERIVATION_RULE) {
    const Derivation *below = NULL;
    VEC_PUSH(names, tree->rule->name);
    for (size_t i = tree->count; i-- > 0;)
      below = tree->premises[i]->kind == DERIVATION_RULE ? tree->premises[i] : below;
    tree = below;
  }
  size_t first = names.count > LABEL_RULES ? names.count - LABEL_RULES : 0;
  const char *text = first ? "…" : "";
  for (size_t i = first; i < names.count; i++)
    text = arena_printf(arena, "%s%s%s", text, *text ? "\n" : "", names.items[i]);
  VEC_FREE(names);
  return text;
}

/* False if the trial has ended. */
static bool explore(Graph *graph, size_t index, size_t most) {
  Trial *trial = graph->trial;
  const Term *state = state_of(graph, index);
  size_t first = graph->edges.count;
  Answer answer;
  Verdict verdict = trial_ask(trial, graph->plan.step, state, &answer);
  for (; verdict == VERDICT_YES && graph->vertices.count <= most;
       verdict = search_next(trial->search, &answer)) {
    const Derivation *tree;
    if (!trial_check(trial, &graph->scratch, &answer, &tree))
      return false;
    Term *next = state_of(graph, index);
    if (run_feed(&graph->plan, answer.values, next)) {
      Edge edge = {vertex_of(graph, next), name_step(&trial->arena, tree)};
      VEC_PUSH(graph->edges, edge);
    }
    arena_rewind(&graph->scratch, 0);
  }
  Vertex *vertex = &graph->vertices.items[index];
  vertex->first = first;
  vertex->end = graph->edges.count;
  if (verdict == VERDICT_UNDECIDED)
    trial_doubt(trial);
  else if (verdict == VERDICT_YES)
    trial->ending = ENDING_OUT_OF_STEPS;
  else if (first == vertex->end)
    vertex->ending = run_classify(&graph->plan, state, &vertex->label);
  vertex->explored = verdict == VERDICT_NO && vertex->ending != ENDING_DOUBT;
  return vertex->explored;
}

typedef struct Visit {
  size_t vertex, edge;
} Visit;

/* Tarjan's algorithm. Every vertex is reached from the first. */
static void find_components(Graph *graph) {
  Vertex *vertices = graph->vertices.items;
  VEC(Visit) visits = {0};
  VEC(size_t) open = {0};
  size_t order = 0;
  for (VEC_PUSH(visits, (Visit){0, 0}); visits.count;) {
    Visit *visit = &VEC_LAST(visits);
    Vertex *vertex = &vertices[visit->vertex];
    if (!vertex->order) {
      vertex->order = vertex->low = ++order;
      visit->edge = vertex->first;
      VEC_PUSH(open, visit->vertex);
    }
    if (visit->edge == vertex->end) {
      while (open.count && vertex->low == vertex->order && !vertex->component)
        vertices[VEC_POP(open)].component = vertex->order;
      visits.count--;
      continue;
    }
    size_t to = graph->edges.items[visit->edge].to;
    if (!vertices[to].order) {
      VEC_PUSH(visits, (Visit){to, 0});
      continue;
    }
    if (!vertices[to].component && vertices[to].low < vertex->low)
      vertex->low = vertices[to].low;
    visit->edge++;
  }
  VEC_FREE(visits);
  VEC_FREE(open);
}

static bool is_cyclic(const Graph *graph, const Vertex *from, size_t edge) {
  return graph->vertices.items[graph->edges.items[edge].to].component == from->component;
}

static bool on_cycle(const Graph *graph, const Vertex *vertex) {
  for (size_t edge = vertex->first; edge < vertex->end; edge++)
    if (is_cyclic(graph, vertex, edge))
      return true;
  return false;
}

static void quote(const char *text, Buffer *out) {
  buffer_putc(out, '"');
  for (; *text; text++) {
    if (*text == '"' || *text == '\\')
      buffer_putc(out, '\\');
    if (*text == '\n' || *text == '&')
      buffer_puts(out, *text == '&' ? "&amp;" : "\\n");
    else
      buffer_putc(out, *text);
  }
  buffer_putc(out, '"');
}

/* The mark is a line of the label, since Graphviz may set an outer label by another state. */
static void write_state(const Graph *graph, Printer *printer, size_t index, const char *mark,
                        Buffer *out) {
  Buffer text = {0};
  const Term *args = term_node(graph->vertices.items[index].state)->args;
  for (size_t arg = 0; arg < graph->plan.arity; arg++) {
    bool changes = false;
    for (size_t i = 0; i < graph->plan.feeds.count; i++)
      changes |= graph->plan.feeds.items[i].to.arg == arg;
    if (!changes)
      continue;
    RenderBinding binding = run_argument(&graph->plan, arg, args[arg]);
    buffer_puts(&text, text.length ? "\n" : "");
    render_binding_value(printer, &binding, &text);
  }
  if (mark)
    buffer_printf(&text, "\n[%s]", mark);
  quote(buffer_text(&text), out);
  buffer_free(&text);
}

typedef struct Look {
  const char *mark; /* may be NULL */
  const char *attributes;
} Look;

static Look look_of(const Graph *graph, const Vertex *vertex) {
  if (on_cycle(graph, vertex))
    return (Look){"cycle", ", color=blue"};
  if (!vertex->explored)
    return (Look){"unexplored", ", style=dashed"};
  if (vertex->first < vertex->end)
    return (Look){NULL, ""};
  return (Look){trial_outcome(&(Trial){.ending = vertex->ending, .label = vertex->label}),
                vertex->ending == ENDING_STUCK ? ", color=red, shape=octagon" : ", peripheries=2"};
}

static void write_graph(const Graph *graph, bool unicode, Buffer *out) {
  const System *system = graph->trial->system;
  Printer printer = {.parser = system->parser,
                     .signature = system->signature,
                     .unicode = unicode,
                     .limit = LABEL_COLUMNS};
  buffer_puts(out, "digraph reductions {\n  node [shape=box, fontname=monospace];\n"
                   "  edge [fontname=monospace, fontsize=10];\n");
  for (size_t i = 0; i < graph->vertices.count; i++) {
    const Vertex *vertex = &graph->vertices.items[i];
    buffer_printf(out, "  s%zu [label=", i);
    Look look = look_of(graph, vertex);
    write_state(graph, &printer, i, look.mark, out);
    buffer_puts(out, look.attributes);
    buffer_puts(out, i ? "];\n" : ", penwidth=2];\n");
    for (size_t edge = vertex->first; edge < vertex->end; edge++) {
      buffer_printf(out, "  s%zu -> s%zu [label=", i, graph->edges.items[edge].to);
      quote(graph->edges.items[edge].rules, out);
      buffer_puts(out, is_cyclic(graph, vertex, edge) ? ", color=blue];\n" : "];\n");
    }
  }
  buffer_puts(out, "}\n");
  printer_free(&printer);
}

static void conclude(Graph *graph, bool complete) {
  Trial *trial = graph->trial;
  trial->steps = graph->vertices.count;
  for (size_t i = 0; i < graph->vertices.count; i++) {
    const Vertex *vertex = &graph->vertices.items[i];
    if (vertex->explored && vertex->ending == ENDING_STUCK) {
      trial->ending = ENDING_STUCK;
      trial->asked = graph->plan.step;
      trial->given = state_of(graph, i);
      return;
    }
    if (complete && trial->ending != ENDING_CYCLE)
      trial->ending = on_cycle(graph, vertex)   ? ENDING_CYCLE
                      : graph->plan.tests.count ? ENDING_VALUE
                                                : ENDING_NORMAL;
  }
}

void trial_graph(Trial *trial, bool unicode, Buffer *out) {
  trial->options.record = true;
  trial_start(trial);
  Graph graph = {.trial = trial};
  if (!run_plan(&graph.plan, trial))
    return;
  if (graph.plan.big_step) {
    diag_error(&trial->diags, trial->query->span,
               "this judgement is derived once, not repeated, so it has no graph");
    trial->ending = ENDING_ERROR;
    return;
  }
  trial->stepwise = true;
  vertex_of(&graph, graph.plan.start);
  bool complete = true;
  for (size_t i = 0; complete && i < graph.vertices.count; i++)
    complete = explore(&graph, i, trial->most_steps);
  find_components(&graph);
  conclude(&graph, complete);
  write_graph(&graph, unicode, out);
  VEC_FREE(graph.vertices);
  VEC_FREE(graph.edges);
  wordmap_free(&graph.by_hash);
  arena_free(&graph.scratch);
}
