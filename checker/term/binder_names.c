/* Small interned sets of names, and the making of new names. */
#include "checker/term/binder_index.h"

#include "checker/base/buffer.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* Past SETS_MAX, new sets are NAMES_MANY, which costs only speed. */
enum { MEMO_BITS = 10, FIRST_BUCKETS = 64, SETS_MAX = 1 << 20 };

static const uint64_t GOLDEN = 0x9e3779b97f4a7c15;

void names_prepare(BinderIndex *index) {
  while (index->sets.count <= NAMES_MANY)
    ARENA_PUSH(index->arena, index->sets, (NameSet){0});
  index->buckets.count = FIRST_BUCKETS;
  index->buckets.items = ARENA_ARRAY(index->arena, NameSetId, FIRST_BUCKETS);
  index->memos = ARENA_ARRAY(index->arena, NameSetMemo, 1 << MEMO_BITS);
}

static NameSetId *bucket_of(BinderIndex *index, const Term *names, size_t count) {
  uint64_t hash = 0;
  for (size_t i = 0; i < count; i++)
    hash = (hash ^ hash >> 29 ^ names[i]) * GOLDEN;
  return &index->buckets.items[hash >> 32 & (index->buckets.count - 1)];
}

static void link_set(BinderIndex *index, NameSetId id) {
  NameSet *set = &index->sets.items[id];
  NameSetId *bucket = bucket_of(index, set->names, set->count);
  set->next = *bucket;
  *bucket = id;
}

static NameSetId intern(BinderIndex *index, const Term *names, size_t count) {
  if (count == 0 || count > NAMES_MAX)
    return count ? NAMES_MANY : NAMES_NONE;
  for (NameSetId id = *bucket_of(index, names, count); id; id = index->sets.items[id].next) {
    const NameSet *set = &index->sets.items[id];
    if (set->count == count && memcmp(set->names, names, count * sizeof *names) == 0)
      return id;
  }
  if (index->sets.count == SETS_MAX)
    return NAMES_MANY;
  if (index->sets.count == index->buckets.count) {
    index->buckets.count *= 4;
    index->buckets.items = ARENA_ARRAY(index->arena, NameSetId, index->buckets.count);
    for (NameSetId id = NAMES_MANY + 1; id < index->sets.count; id++)
      link_set(index, id);
  }
  Term *copy = ARENA_ARRAY(index->arena, Term, count);
  memcpy(copy, names, count * sizeof *names);
  NameSetId id = (NameSetId)index->sets.count;
  ARENA_PUSH(index->arena, index->sets, (NameSet){copy, (uint32_t)count, 0});
  link_set(index, id);
  return id;
}

static NameSetId merged(BinderIndex *index, NameSet a, NameSet b) {
  Term names[2 * NAMES_MAX];
  size_t count = 0, i = 0, j = 0;
  while (i < a.count || j < b.count) {
    Term least = j == b.count || (i < a.count && a.names[i] < b.names[j]) ? a.names[i] : b.names[j];
    i += i < a.count && a.names[i] == least;
    j += j < b.count && b.names[j] == least;
    names[count++] = least;
  }
  return intern(index, names, count);
}

/* The three operations share the memos: their operands differ in the low bits. */
static NameSetMemo *memo_for(BinderIndex *index, NameSetId set, uint64_t operand) {
  NameSetMemo *memo = &index->memos[(operand + ((uint64_t)set << 20)) * GOLDEN >> (64 - MEMO_BITS)];
  if (memo->set != set || memo->operand != operand)
    *memo = (NameSetMemo){operand, set, 0};
  return memo;
}

NameSetId names_add(BinderIndex *index, NameSetId set, Term name) {
  if (names_may_have(index, set, name))
    return set;
  NameSetMemo *memo = memo_for(index, set, name);
  if (!memo->result)
    memo->result = merged(index, index->sets.items[set], (NameSet){&name, 1, 0});
  return memo->result;
}

NameSetId names_remove(BinderIndex *index, NameSetId set, Term name) {
  if (set == NAMES_MANY || !names_may_have(index, set, name))
    return set;
  NameSet old = index->sets.items[set];
  if (old.count == 1)
    return NAMES_NONE;
  NameSetMemo *memo = memo_for(index, set, name | 1);
  if (!memo->result) {
    Term names[NAMES_MAX];
    size_t count = 0;
    for (size_t i = 0; i < old.count; i++)
      if (old.names[i] != name)
        names[count++] = old.names[i];
    memo->result = intern(index, names, count);
  }
  return memo->result;
}

NameSetId names_union(BinderIndex *index, NameSetId a, NameSetId b) {
  if (a == b || b == NAMES_NONE || a == NAMES_MANY)
    return a;
  if (a == NAMES_NONE || b == NAMES_MANY)
    return b;
  NameSetMemo *memo = memo_for(index, a, (uint64_t)b << 3);
  if (!memo->result)
    memo->result = merged(index, index->sets.items[a], index->sets.items[b]);
  return memo->result;
}

/* Writes the name, without its final digits and primes, and then the number. */
static void spell(Buffer *out, Term name, uint64_t number) {
  const char *text = name_text(term_name_value(name));
  size_t length = strlen(text);
  while (length > 1 && (isdigit((unsigned char)text[length - 1]) || text[length - 1] == '\''))
    length--;
  buffer_truncate(out, 0);
  buffer_append(out, text, length);
  buffer_printf(out, "%" PRIu64, number);
}

/* The names that were first interned here, so by no input. Like names, it lasts for the process. */
static WordMap made;

static Term numbered(Term name, uint64_t number) {
  Buffer text = {0};
  spell(&text, name, number);
  Name value = name_find(text.data, text.length);
  if (!value) {
    value = name_intern(text.data, text.length);
    wordmap_put(&made, value, 1);
  }
  buffer_free(&text);
  return term_name(term_name_sort(name), value);
}

Term binder_variant(Term name, NameTaken *taken, void *context) {
  /* Doubling and then bisection, so that a thousand taken names cost twenty tests. */
  uint64_t used = 0, unused = 1;
  while (taken(context, numbered(name, unused))) {
    used = unused;
    unused = unused < 4 ? unused + 1 : unused * 2;
  }
  while (unused - used > 1) {
    uint64_t middle = used + (unused - used) / 2;
    *(taken(context, numbered(name, middle)) ? &used : &unused) = middle;
  }
  return numbered(name, unused);
}

Term binder_invent(Term hint, uint64_t *counter) {
  for (;;) {
    Term name = numbered(hint, ++*counter);
    if (wordmap_get(&made, term_name_value(name)))
      return name;
  }
}

Term binder_unseen(BinderIndex *index, Term hint) {
  for (;;) {
    size_t before = made.count;
    Term name = numbered(hint, ++index->invented);
    if (made.count > before)
      return name;
  }
}
