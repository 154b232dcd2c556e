#include "checker/base/wordmap.h"

#include "checker/base/memory.h"

static WordEntry *find(const WordMap *map, uint64_t key) {
  for (size_t i = (key ^ key >> 32) * 0x9e3779b97f4a7c15ULL >> 32;; i++) {
    WordEntry *entry = &map->entries[i & (map->capacity - 1)];
    if (entry->key == key || !entry->key)
      return entry;
  }
}

uint64_t wordmap_get(const WordMap *map, uint64_t key) {
  return map->count ? find(map, key)->value : 0;
}

static void grow(WordMap *map) {
  WordMap old = *map;
  map->capacity = old.capacity ? 4 * old.capacity : 32;
  map->entries = memory_alloc(map->capacity, sizeof(WordEntry));
  for (size_t i = 0; i < old.capacity; i++)
    if (old.entries[i].key)
      *find(map, old.entries[i].key) = old.entries[i];
  memory_free(old.entries);
}

void wordmap_put(WordMap *map, uint64_t key, uint64_t value) {
  if (2 * map->count >= map->capacity)
    grow(map);
  WordEntry *entry = find(map, key);
  map->count += !entry->key;
  *entry = (WordEntry){key, value};
}

void wordmap_free(WordMap *map) {
  memory_free(map->entries);
  *map = (WordMap){0};
}
