#include "checker/base/name.h"

#include "checker/base/arena.h"

#include <string.h>

typedef struct NameEntry {
  const char *text;
  uint32_t length, hash;
} NameEntry;

static struct {
  Arena texts;
  VEC(NameEntry) entries; /* by Name */
  Name *slots;
  size_t capacity;
} names;

static uint32_t hash_text(const char *text, size_t length) {
  uint32_t hash = 2166136261U;
  for (size_t i = 0; i < length; i++)
    hash = (hash ^ (unsigned char)text[i]) * 16777619U;
  hash = (hash ^ hash >> 15) * 0x85ebca6bU;
  return hash ^ hash >> 13;
}

static Name *find_slot(const char *text, size_t length, uint32_t hash) {
  for (size_t i = hash;; i++) {
    Name *slot = &names.slots[i & (names.capacity - 1)];
    const NameEntry *entry = &names.entries.items[*slot];
    if (!*slot ||
        (entry->hash == hash && entry->length == length && memcmp(entry->text, text, length) == 0))
      return slot;
  }
}

static void grow_slots(void) {
  if (!names.entries.count)
    VEC_PUSH(names.entries, (NameEntry){"", 0, 0});
  memory_free(names.slots);
  names.capacity = names.capacity ? 2 * names.capacity : 1024;
  names.slots = memory_alloc(names.capacity, sizeof(Name));
  for (Name name = 1; name < names.entries.count; name++) {
    const NameEntry *entry = &names.entries.items[name];
    *find_slot(entry->text, entry->length, entry->hash) = name;
  }
}

Name name_intern(const char *text, size_t length) {
  if (2 * names.entries.count >= names.capacity)
    grow_slots();
  uint32_t hash = hash_text(text, length);
  Name *slot = find_slot(text, length, hash);
  if (!*slot) {
    *slot = (Name)names.entries.count;
    VEC_PUSH(names.entries,
             (NameEntry){arena_strndup(&names.texts, text, length), (uint32_t)length, hash});
  }
  return *slot;
}

Name name_of(const char *text) {
  return name_intern(text, strlen(text));
}

Name name_find(const char *text, size_t length) {
  return names.capacity ? *find_slot(text, length, hash_text(text, length)) : 0;
}

const char *name_text(Name name) {
  return name ? names.entries.items[name].text : "";
}

uint32_t name_hash(Name name) {
  return name ? names.entries.items[name].hash : 0;
}
