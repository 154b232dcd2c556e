/* A hash table from non-zero machine words (pointers, terms, names) to words. */
#ifndef HENCE_BASE_WORDMAP_H
#define HENCE_BASE_WORDMAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct WordEntry {
  uint64_t key, value;
} WordEntry;

/* Empty when zeroed. */
typedef struct WordMap {
  WordEntry *entries;
  size_t count, capacity;
} WordMap;

/* 0 when absent. */
uint64_t wordmap_get(const WordMap *map, uint64_t key);
void wordmap_put(WordMap *map, uint64_t key, uint64_t value);
void wordmap_free(WordMap *map);

#endif
