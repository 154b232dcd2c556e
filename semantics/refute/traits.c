#include "semantics/refute/traits.h"

#include "checker/kernel/proof.h"
#include "semantics/refute/palette.h"

enum { LONGEST_TOLD = 3 };

void traits_note(Traits *traits, uint64_t first, uint64_t second) {
  uint64_t trait = palette_mix(palette_mix(first) ^ second) | 1;
  uint64_t count = wordmap_get(&traits->counts, trait) + 1;
  wordmap_put(&traits->counts, trait, count);
  if (!traits->rarest || count < traits->rarest_count) {
    traits->rarest = trait;
    traits->rarest_count = count;
  }
}

/* A term's constructor; a number, if it is very small; a list's length, if it is short, and whether
 * its first two items differ in form. */
static uint64_t form_of(Term t) {
  if (term_is_small(t))
    return term_small_value(t) >= 0 && term_small_value(t) < LONGEST_TOLD ? t : 0;
  if (term_ctor(t) != CTOR_CONS || term_ctor(term_arg(t, 1)) != CTOR_CONS)
    return term_ctor(t);
  Term rest = term_arg(t, 1);
  return palette_mix(2 * term_ctor(term_arg(rest, 1)) +
                     (term_ctor(term_arg(t, 0)) == term_ctor(term_arg(rest, 0))));
}

static bool are_alike(Term a, Term b) {
  return term_is_node(a) ? form_of(a) == form_of(b) : a == b;
}

void traits_note_step(Traits *traits, Term proof) {
  const Clause *clause = proof_clause(proof);
  const ClauseMeta *metas = clause->metas.items;
  uint64_t label = palette_mix((uintptr_t)clause), likeness = 0;
  for (size_t i = 1 + clause->metas.count; i < term_arity(proof); i++)
    traits_note(traits, label + i, (uintptr_t)proof_clause(term_arg(proof, i)));
  for (size_t i = 0; i < clause->metas.count; i++) {
    if (!metas[i].text)
      continue;
    Term value = term_arg(proof, 1 + i);
    traits_note(traits, label + 1 + i, form_of(value));
    for (size_t j = 0; j < i; j++)
      if (metas[j].text && metas[j].sort == metas[i].sort && metas[j].list == metas[i].list)
        likeness = 3 * likeness + are_alike(value, term_arg(proof, 1 + j));
  }
  traits_note(traits, label, likeness);
}
