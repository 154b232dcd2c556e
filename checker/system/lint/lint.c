#include "checker/system/lint/lint.h"

#include "checker/system/lint/outline.h"
#include "checker/system/lower/lower.h"

static void lint_names(const System *system, Diags *diags) {
  WordMap seen = {0};
  for (size_t i = 0; i < system->rules.count && !lint_is_full(diags); i++) {
    const Rule *rule = system->rules.items[i];
    if (wordmap_get(&seen, name_of(rule->name)))
      diag_warning(diags, rule->span, "rule %s has the name of an earlier rule", rule->name);
    wordmap_put(&seen, name_of(rule->name), 1);
  }
  wordmap_free(&seen);
}

const Direction *lint_directions(const System *system, Arena *arena) {
  Outline outline = {.system = system};
  outline_rules(&outline);
  outline_modes(&outline);
  Direction *directions = ARENA_ARRAY(arena, Direction, system->judgements.count + 1);
  for (size_t i = 0; i < system->judgements.count; i++)
    directions[i] = (Direction){outline.judgements[i].subject, outline.judgements[i].outputs};
  arena_free(&outline.arena);
  return directions;
}

void lint_system(const System *system, Diags *diags) {
  Outline outline = {.system = system};
  outline_rules(&outline);
  outline_modes(&outline);
  lint_names(system, diags);
  lint_binders(system, diags);
  lint_variables(&outline, diags);
  lint_firing(&outline, diags);
  lint_coverage(&outline, diags);
  lower_report_meanings(system, diags);
  arena_free(&outline.arena);
}
