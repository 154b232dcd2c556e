/* Derivations and runs as one self-contained page. The page holds them as JSON, with each formula
 * once, and its script draws only the part that is unfolded. */
#include "checker/render/html.h"

#include "checker/render/text.h"

#include <string.h>

enum { LARGE_TREE = 2000, TERM_LIMIT = 1500, LARGE_TREE_LIMIT = 120 };

typedef struct Site {
  const RenderOptions *options;
  Speller speller;
  json_t *formulas, *known; /* the HTML of each, and the index of each text */
  json_t *rules, *nodes, *pages;
  WordMap rule_indices; /* rule to index + 1 */
  size_t limit;
  bool refuted; /* bindings then only name the unknowns */
} Site;

static json_t *take_string(Buffer *text) {
  json_t *string = markup_json_string(buffer_text(text));
  buffer_free(text);
  return string;
}

/* The index of the term among the formulas. */
static json_t *formula(Site *site, Term t, SortId sort) {
  Speller *speller = &site->speller;
  Buffer plain = {0}, html = {0};
  speller->printer.limit = site->limit;
  print_term(&speller->printer, t, sort, &plain);
  const char *key = arena_printf(&speller->arena, "%d %s", sort, buffer_text(&plain));
  json_t *index = json_incref(json_object_get(site->known, key));
  if (!index) {
    index = json_integer((json_int_t)json_array_size(site->formulas));
    json_object_set_nocheck(site->known, key, index);
    html_formula(speller, speller_spell(speller, speller_surface(speller, t, sort, site->limit)),
                 buffer_text(&plain), &html);
    json_array_append_new(site->formulas, json_pack("[o,o]", take_string(&html),
                                                    markup_json_string(buffer_text(&plain))));
  }
  buffer_free(&plain);
  arena_rewind(&speller->arena, 0);
  return index;
}

static json_t *bindings_array(Site *site, const RenderBinding *bindings, size_t count) {
  json_t *array = json_array();
  for (size_t i = 0; i < count; i++) {
    Buffer name = {0};
    html_formula(&site->speller, speller_word(&site->speller, bindings[i].name), bindings[i].name,
                 &name);
    json_array_append_new(array, json_pack("[o,o]", take_string(&name),
                                           formula(site, bindings[i].value, bindings[i].sort)));
  }
  return array;
}

static json_int_t rule_index(Site *site, const Rule *rule) {
  if (!wordmap_get(&site->rule_indices, (uintptr_t)rule)) {
    Buffer html = {0};
    html_rule(&site->speller, rule, &html);
    json_array_append_new(site->rules,
                          json_pack("{s:o, s:s?, s:o}", "name", markup_json_string(rule->name),
                                    "mark", rule_mark(rule), "html", take_string(&html)));
    wordmap_put(&site->rule_indices, (uintptr_t)rule, json_array_size(site->rules));
  }
  return (json_int_t)wordmap_get(&site->rule_indices, (uintptr_t)rule) - 1;
}

/* Each node is [kind, formula, rule, premises, instantiation]. Returns the root's index. */
static json_t *add_tree(Site *site, const Derivation *root) {
  View view = view_build(site->speller.system->signature, site->options, root);
  size_t first = json_array_size(site->nodes);
  site->limit = first + view.nodes.count < LARGE_TREE ? TERM_LIMIT : LARGE_TREE_LIMIT;
  Instantiation values = {0};
  for (size_t i = 0; i < view.nodes.count; i++) {
    const ViewNode *node = &view.nodes.items[i];
    const Derivation *derivation = node->derivation;
    json_t *premises = json_array();
    for (size_t j = 0; j < node->count; j++)
      json_array_append_new(
          premises, json_integer((json_int_t)first + (json_int_t)view_premise(&view, i, j)));
    derivation_instantiation(derivation, &values);
    const char *kind = node->cut            ? "cut"
                       : derivation->solved ? "discharged"
                                            : derivation_kind_name(derivation);
    json_t *conclusion = formula(site, derivation->conclusion, 0);
    json_int_t rule =
        view_has_bar(node) && derivation->rule ? rule_index(site, derivation->rule) : -1;
    json_array_append_new(site->nodes, json_pack("[s,o,I,o,o]", kind, conclusion, rule, premises,
                                                 bindings_array(site, values.items, values.count)));
  }
  VEC_FREE(values);
  view_free(&view);
  return json_integer((json_int_t)json_array_size(site->nodes) - 1);
}

/* A page is an answer, or a state of a run. */
static void add_page(Site *site, const RenderAnswer *answer, const char *caption) {
  speller_begin(&site->speller, answer);
  site->limit = TERM_LIMIT;
  json_t *bindings = bindings_array(site, answer->bindings, site->refuted ? 0 : answer->count),
         *where = json_array();
  Terms goals = list_items(answer->constraints);
  for (size_t i = 0; i < goals.count; i++)
    json_array_append_new(where, formula(site, goals.items[i], 0));
  VEC_FREE(goals);
  json_array_append_new(
      site->pages,
      json_pack("{s:o, s:o, s:o, s:o}", "caption", markup_json_string(caption), "bindings",
                bindings, "where", where, "root",
                answer->derivation ? add_tree(site, answer->derivation) : json_null()));
}

static void open_site(Site *site, const System *system, const RenderOptions *options) {
  *site = (Site){.options = options,
                 .formulas = json_array(),
                 .known = json_object(),
                 .rules = json_array(),
                 .nodes = json_array(),
                 .pages = json_array()};
  speller_open(&site->speller, system);
}

static const char controls[] =
    "<nav id='stepper' hidden><button id='first' aria-label='First'>&laquo;</button>"
    "<button id='previous' aria-label='Previous'>&lsaquo;</button>"
    "<input id='slider' type='range' min='0' value='0' aria-label='Position'>"
    "<button id='next' aria-label='Next'>&rsaquo;</button>"
    "<button id='last' aria-label='Last'>&raquo;</button><output id='position'></output></nav>\n"
    "<section id='answer' aria-live='polite'></section>\n"
    "<nav id='tools'><button id='unfold'>Unfold all</button><button id='fold'>Fold all</button>"
    "<button id='layout'></button><button id='top' hidden>Back to the root</button>"
    "<span class='hint'><kbd>&uarr;</kbd><kbd>&darr;</kbd> move, "
    "<kbd>&larr;</kbd><kbd>&rarr;</kbd> "
    "fold and unfold, <kbd>Enter</kbd> shows the rule"
    "<span id='stepping'>, <kbd>n</kbd><kbd>p</kbd> step</span></span></nav>\n"
    "<main id='tree' role='tree' aria-label='Derivation'></main>\n"
    "<aside id='detail' aria-live='polite' hidden></aside>\n"
    "<noscript>This page draws its derivation with JavaScript.</noscript>\n";

static void close_site(Site *site, const char *title, const char *unit, const char *verdict,
                       const char *reason, Buffer *out) {
  html_begin(site->speller.system, title, out);
  buffer_puts(out, "<p id='verdict'>");
  markup_text(verdict ? verdict : "", out);
  buffer_puts(out, reason ? "</p>\n<pre id='reason'>" : "</p>\n");
  markup_text(reason ? reason : "", out);
  buffer_puts(out, reason ? "</pre>\n" : "");
  buffer_printf(out, "%s<script id='data' type='application/json'>", controls);
  Buffer data = {0};
  markup_json(json_pack("{s:s, s:o, s:o, s:o, s:o}", "unit", unit, "formulas", site->formulas,
                        "rules", site->rules, "nodes", site->nodes, "pages", site->pages),
              &data);
  /* Nothing inside may end the script element, or start a comment or another script. */
  for (const char *at = data.data; *at; at++) {
    bool tag = *at == '<' && (at[1] == '!' || !strncasecmp(at + 1 + (at[1] == '/'), "script", 6));
    buffer_append(out, tag ? "\\u003c" : at, tag ? 6 : 1);
  }
  buffer_puts(out, "</script>\n<script>\n");
  for (size_t i = 0; html_script[i]; i++)
    buffer_printf(out, "%s\n", html_script[i]);
  buffer_puts(out, "</script>\n</body>\n</html>\n");
  buffer_free(&data);
  json_decref(site->known);
  wordmap_free(&site->rule_indices);
  speller_close(&site->speller);
}

void html_result(const System *system, const RenderOptions *options, const RenderResult *result,
                 Buffer *out) {
  Site site;
  open_site(&site, system, options);
  site.refuted = result->verdict == VERDICT_NO;
  for (size_t i = 0; i < result->count; i++)
    add_page(&site, &result->answers[i], NULL);
  close_site(&site, result->title, "answer", result_outcome(result), result->reason, out);
}

void html_run(const System *system, const RenderOptions *options, const Run *run, Buffer *out) {
  Site site;
  open_site(&site, system, options);
  for (size_t i = 0; i < run->count; i++) {
    const TraceState *state = &run->states[i];
    Buffer caption = {0};
    buffer_puts(&caption, state->step ? "by " : "at the start");
    text_step_rules(&(RenderOptions){0}, &state->rules, &caption);
    add_page(&site,
             &(RenderAnswer){
                 .bindings = state->bindings, .count = state->count, .derivation = state->step},
             buffer_text(&caption));
    buffer_free(&caption);
  }
  if (!run->count || run->ending->answer.derivation)
    add_page(&site, &run->ending->answer, NULL);
  close_site(&site, run->title, "step", run->ending->outcome, NULL, out);
}
