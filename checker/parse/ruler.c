#include "checker/parse/ruler.h"

#include "checker/parse/spell.h"
#include "checker/term/collection.h"

#include <string.h>

/* An item that has fewer columns than this, and needs more, says too little to be shown. */
enum { USEFUL_ITEM = 32 };

static size_t own_width(const Ruler *ruler, Term t) {
  if (term_is_name(t)) {
    const char *text = name_text(term_name_value(t));
    return text_width(text, strlen(text));
  }
  const Notation *notation = notation_of(ruler->notations, term_ctor(t));
  if (notation)
    return notation->width ? notation->width : term_arity(t) != 1 || term_arity(term_arg(t, 0));
  return term_ctor(t) == CTOR_NIL || term_ctor(t) == CTOR_EMPTY ? 0
         : term_ctor(t) == CTOR_BIGINT                          ? 24
                                                                : 2;
}

size_t ruler_width(Ruler *ruler, Term t, size_t room) {
  size_t width = 0;
  ruler->work.count = 0;
  VEC_PUSH(ruler->work, term_deref(t));
  while (ruler->work.count && width <= room) {
    t = spell_sugar(ruler->notations, ruler->arena, VEC_POP(ruler->work));
    width += own_width(ruler, t);
    bool tree = term_ctor(t) == CTOR_TREE;
    if (tree && term_is_small(term_arg(t, TREE_ENTRY)) &&
        term_arg(t, TREE_ENTRY) != term_arg(t, TREE_KEY))
      width += 4 * (size_t)(term_small_value(term_arg(t, TREE_ENTRY)) &
                            0xFFFFFF); /* a multiset's count */
    for (size_t i = tree ? TREE_ENTRY : 0; i < term_arity(t); i++)
      VEC_PUSH(ruler->work, term_arg(t, i));
  }
  return width;
}

size_t ruler_items(Ruler *ruler, Term t, size_t room) {
  if (term_ctor(t) == CTOR_TREE) {
    size_t typical = ruler_width(ruler, term_arg(t, TREE_ENTRY), USEFUL_ITEM) + 2;
    return room > typical ? room / typical : 1;
  }
  size_t count = 0;
  for (size_t used = 0; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1), count++) {
    size_t width = ruler_width(ruler, term_arg(t, 0), USEFUL_ITEM);
    used += (width < USEFUL_ITEM ? width : USEFUL_ITEM) + 2;
    if (count && used > room)
      break;
  }
  return count;
}
