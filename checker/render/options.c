#include "checker/render/render.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_WIDTH = 16000 /* TeX's largest length is 16383pt */ };

static bool find_word(const char *word, const char *const *words, size_t count, size_t *index) {
  for (*index = 0; *index < count; ++*index)
    if (!strcmp(word, words[*index]))
      return true;
  return false;
}

bool render_parse_format(const char *word, RenderFormat *format) {
  static const char *const words[] = {"text", "none", "latex", "html",
                                      "svg",  "xml",  "json",  "outline"};
  size_t index;
  if (!find_word(word, words, COUNT_OF(words), &index))
    return false;
  *format = (RenderFormat)index;
  return true;
}

bool render_parse_style(const char *word, RenderStyle *style) {
  static const char *const words[] = {"mathpartir", "bussproofs", "ebproof"};
  size_t index;
  if (!find_word(word, words, COUNT_OF(words), &index))
    return false;
  *style = (RenderStyle)index;
  return true;
}

bool render_parse_width(const char *word, size_t *width) {
  static const char *const units[] = {"", "pt", "mm", "cm", "in"};
  static const double points[] = {1, 1, 2.845, 28.45, 72.27};
  char *unit;
  double value = strtod(word, &unit);
  size_t index;
  if (!find_word(unit, units, COUNT_OF(units), &index))
    return false;
  value *= points[index];
  if (!(value >= 1 && value <= MOST_WIDTH))
    return false;
  *width = (size_t)value;
  return true;
}

bool render_check_options(const System *system, const RenderOptions *options, Diags *diags) {
  VEC(const char *) names = {0};
  VEC_PUSH(names, "conditions");
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    if (judgement->kind != JUDGEMENT_WRITTEN)
      continue;
    VEC_PUSH(names, judgement->form->name);
    if (judgement->group)
      VEC_PUSH(names, judgement->group);
  }
  bool good = true;
  char *list = memory_strdup(options->hide ? options->hide : ""), *rest;
  for (char *word = strtok_r(list, ",", &rest); word; word = strtok_r(NULL, ",", &rest)) {
    size_t index;
    if (find_word(word, names.items, names.count, &index))
      continue;
    const char *near = text_suggest(word, names.items, names.count);
    diag_error(diags, (Span){0}, "--hide: %s has no judgement `%s`%s%s%s", system->name, word,
               near ? "; did you mean `" : "", near ? near : "", near ? "`?" : "");
    good = false;
  }
  memory_free(list);
  VEC_FREE(names);
  return good;
}
