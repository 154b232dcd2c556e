/* A system's grammar and rules as plain text. */
#include "checker/render/backend.h"
#include "checker/render/text.h"

#include <string.h>

const char *production_text(Arena *arena, const Production *production) {
  const char *text = "";
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    text = arena_printf(arena, "%s%s%s", text, i ? " " : "",
                        element->kind == ELEMENT_LIST ? element->written : element->text);
  }
  return text;
}

const char *roots_text(Arena *arena, const Sort *sort) {
  const char *text = "";
  for (size_t i = 0; i < sort->roots.count; i++)
    text = arena_printf(arena, "%s%s%s", text, i ? ", " : "", sort->roots.items[i].text);
  return text;
}

void text_rule(const RenderOptions *options, const Rule *rule, Buffer *out) {
  Arena arena = {0};
  const char *conclusion = span_text(&arena, rule->conclusion.span);
  size_t width = text_width(conclusion, strlen(conclusion));
  for (size_t i = 0; i < rule->premises.count; i++) {
    const char *premise = span_text(&arena, rule->premises.items[i].span);
    size_t columns = text_width(premise, strlen(premise));
    width = columns > width ? columns : width;
    buffer_printf(out, "  %s\n", premise);
  }
  buffer_puts(out, "  ");
  buffer_repeat(out, "-", width);
  buffer_putc(out, ' ');
  text_step_rules(options, &(StepRules){&rule, 1, 1}, out);
  buffer_printf(out, "\n  %s\n", conclusion);
  arena_free(&arena);
}

void text_judgement_heading(const Judgement *judgement, Buffer *out) {
  Arena arena = {0};
  buffer_printf(out, "%s: %s\n", judgement->form->name, production_text(&arena, judgement->form));
  arena_free(&arena);
}

void text_judgement(const RenderOptions *options, const Judgement *judgement, Buffer *out) {
  text_judgement_heading(judgement, out);
  for (size_t i = 0; i < judgement->rules.count; i++) {
    buffer_putc(out, '\n');
    text_rule(options, judgement->rules.items[i], out);
  }
}

void text_system(const System *system, const RenderOptions *options, Buffer *out) {
  Arena arena = {0};
  for (size_t i = 1; i < system->signature->sorts.count; i++) {
    const Sort *sort = system->signature->sorts.items[i];
    if (!sort_is_shown(system, sort))
      continue;
    buffer_printf(out, "%s%s\n", roots_text(&arena, sort),
                  sort->kind == SORT_NONTERMINAL ? " ::=" : "");
    for (size_t j = 0; j < sort->productions.count; j++)
      buffer_printf(out, "  | %s\n", production_text(&arena, sort->productions.items[j]));
  }
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    if (!judgement_is_shown(judgement))
      continue;
    buffer_putc(out, '\n');
    text_judgement(options, judgement, out);
  }
  arena_free(&arena);
}
