#include "checker/system/system.h"

#include "checker/system/files.h"
#include "checker/system/lower/lower.h"
#include "checker/system/ott/elements.h"
#include "checker/system/scopes.h"
#include "checker/system/settings.h"
#include "checker/term/binder.h"
#include "checker/term/subrule.h"

#include <string.h>

static size_t count_malformed(const Draft *draft) {
  size_t count = 0;
  for (size_t i = 0; i < draft->defns.count; i++)
    for (size_t j = 0; j < draft->defns.items[i]->rules.count; j++)
      count += draft->defns.items[i]->rules.items[j]->malformed;
  return count;
}

static void declare(System *system, Draft *draft) {
  system->roots = ARENA_NEW(&system->arena, RootTable);
  roots_of_signature(system->roots, system->signature);
  ott_build_declarations(draft, system);
  ott_build_binds(draft, system->signature);
  ott_mark_numeric(system->signature);
  settings_drop_rules(system, draft);
  ott_build_rules(draft, system);
  settings_apply(system, draft->diags);
  scopes_assume(system, draft->diags);
  subrule_prepare(system->signature);
  binder_prepare(system->signature);
}

/* Goes on after an error for as long as what it reports next is news. False if there was an error
 * other than a bad rule. */
static bool load(System *system, const SystemRequest *request, Diags *diags) {
  Draft draft = {.arena = &system->arena, .diags = diags};
  bool merge = files_read(system, &draft, request);
  size_t malformed = count_malformed(&draft);
  bool unread = draft.damaged;
  ott_merge(&draft, merge);
  if (!unread)
    ott_build_grammar(&draft, system);
  if (draft.damaged || system_gave_up(diags))
    return false;
  declare(system, &draft);
  lower_assign_roles(system, diags);
  system->parser = parser_new(system->signature);
  lower_define_meanings(system, diags);
  bool sound = diags->errors == malformed;
  ott_parse_rules(system, diags);
  if (sound)
    lower_rules(system, diags);
  return sound;
}

/* Errors and their notes go to the caller, and the rest waits for `hence check`. */
static void distribute(Diags *all, Diags *errors, Diags *warnings) {
  Diags *to = warnings;
  for (size_t i = 0; i < all->list.count; i++) {
    const Diag *diag = &all->list.items[i];
    if (diag->severity != DIAG_NOTE)
      to = diag->severity == DIAG_ERROR ? errors : warnings;
    VEC_PUSH(to->list, *diag);
    to->errors += diag->severity == DIAG_ERROR;
    to->warnings += diag->severity == DIAG_WARNING;
  }
  VEC_FREE(all->list);
}

System *system_load(const SystemRequest *request, Diags *diags) {
  System *system = memory_alloc(1, sizeof *system);
  system->name = arena_strdup(&system->arena, request->count ? request->names[0] : "");
  system->signature = signature_new(&system->arena);
  Diags all = {0};
  bool loaded = load(system, request, &all);
  if (system_gave_up(&all))
    diag_error(&all, (Span){0}, "stopping after %d errors", SYSTEM_MAX_ERRORS);
  distribute(&all, diags, &system->warnings);
  if (loaded)
    return system;
  system_free(system);
  return NULL;
}

void system_free(System *system) {
  if (!system)
    return;
  if (system->parser) {
    lower_free(system);
    parser_free(system->parser);
  }
  if (system->roots)
    roots_free(system->roots);
  diags_free(&system->warnings);
  arena_free(&system->arena);
  memory_free(system);
}

Rule *system_find_rule(const System *system, const char *name) {
  for (size_t i = 0; i < system->rules.count; i++)
    if (strcmp(system->rules.items[i]->name, name) == 0)
      return system->rules.items[i];
  return NULL;
}

Judgement *system_find_judgement(const System *system, const char *name) {
  for (size_t i = 0; i < system->judgements.count; i++)
    if (strcmp(system->judgements.items[i]->form->name, name) == 0)
      return system->judgements.items[i];
  return NULL;
}
