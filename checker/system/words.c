#include "checker/system/words.h"

#include <string.h>
#include <strings.h>

bool words_have(const char *words, const char *text) {
  size_t length = text ? strlen(text) : 0;
  for (const char *end; length && *words; words = end + (*end != '\0')) {
    for (end = words; *end && *end != ' ';)
      end++;
    if ((size_t)(end - words) == length && (*words | 32) == (*text | 32) &&
        (*text == '\\' ? strncmp : strncasecmp)(words, text, length) == 0)
      return true;
  }
  return false;
}

bool words_have_terminal(const char *words, const Element *element) {
  return element->kind == ELEMENT_TERMINAL && words_have(words, element->text);
}

bool words_meet(const char *words, const Production *production) {
  for (size_t i = 0; i < production->elements.count; i++)
    if (words_have_terminal(words, &production->elements.items[i]))
      return true;
  return false;
}
