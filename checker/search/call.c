#include "checker/search/call.h"

#include "checker/search/budget.h"

/* For arguments that are not as ground as they were last time, or not evidently. */
static Procedure *change_mode(Machine *machine, CallSite *site, Term *args) {
  uint64_t ground = site->sure_bits;
  budget_spend(machine, 2);
  for (size_t i = site->sure; i < site->count; i++) {
    Term *arg = &args[site->passed[i].arg];
    *arg = term_deref(*arg);
    if (!term_is_ground(*arg) && !term_evidently_open(*arg))
      *arg = term_resolve(&machine->store.heap, *arg);
    ground |= (uint64_t)term_is_ground(*arg) << (site->passed[i].arg - FRAME_HEADER);
  }
  if (ground != site->callee->mode.ground)
    site->callee = engine_procedure(machine->engine, site->callee->judgement,
                                    (Mode){ground, site->callee->mode.outputs});
  if ((size_t)__builtin_popcountll(ground) == site->count)
    site->all_ground = site->callee;
  return site->callee;
}

Procedure *call_procedure(Machine *machine, CallSite *site, Term *args, bool ground) {
  if (!ground || !site->all_ground)
    return change_mode(machine, site, args);
  if (!site->all_ground->special)
    site->direct = site->all_ground->index[machine->flavour];
  return site->all_ground;
}
