/* Interned strings. They live as long as the process, so every system and query shares them. */
#ifndef HENCE_BASE_NAME_H
#define HENCE_BASE_NAME_H

#include <stddef.h>
#include <stdint.h>

typedef uint32_t Name; /* dense, from 1; 0 is no name */

Name name_intern(const char *text, size_t length);
Name name_of(const char *text);
/* 0 if the text was never interned. */
Name name_find(const char *text, size_t length);
const char *name_text(Name name);
/* Depends on the text alone, not on the order of interning. */
uint32_t name_hash(Name name);

#endif
