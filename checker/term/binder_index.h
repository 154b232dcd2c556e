/* What the binder*.c files share: the bind specs in a form fit for walking, the scoped walk, and
 * the sets of free names that nodes cache.
 *
 * A name in a term is a `site` if a bind spec reaches it, directly or through auxiliary functions,
 * and otherwise a `use`. A node closes the names that it binds unless its own auxiliary functions
 * export them, as a declaration's do. Exported names belong to the node above that closes them;
 * where there is none they cannot be renamed, and count as free. */
#ifndef HENCE_TERM_BINDER_INDEX_H
#define HENCE_TERM_BINDER_INDEX_H

#include "checker/term/binder.h"

/* Set with NODE_MEASURED if the hash depends on a name that some binder above might bind. */
enum { NODE_NAMED = NODE_FIRST_SPARE };

/* The ways in which a subterm is being searched for sites, as bits. Each is a pair of a part and a
 * function, as in a NameSource; bit 0 is "every name in it". */
typedef uint64_t Roles;
enum { ROLES_SITE = 1, ROLES_MAX = 64 };

typedef struct RoleInfo {
  int part;
  Name function;
  Roles whole; /* the role that the part takes */
} RoleInfo;

/* One source of the names that a production binds. */
typedef struct Group {
  uint8_t arg;
  bool exported;
  Roles role;
  uint64_t scope; /* arguments, as bits */
} Group;

/* When a node has the role `when`, its argument takes `role`. */
typedef struct Export {
  Roles when, role;
  uint8_t arg;
} Export;

typedef struct Shape {
  VEC(Group) groups;
  VEC(Export) exports;
  uint64_t sites, scopes; /* the arguments that hold closed sites, and those that they scope over */
  bool direct;            /* every group is a whole argument, and closed */
} Shape;

static inline bool args_have(uint64_t args, size_t arg) {
  return arg < 64 && (args >> arg & 1);
}

/* A map from names to terms in which later entries hide earlier ones until they are popped. */
typedef struct Binding {
  Term key, value;
  uint32_t hidden;
} Binding;
typedef struct Scope {
  VEC(Binding) bindings;
  VEC(uint32_t) newest; /* by Name: an index into `bindings`, plus 1 */
} Scope;

typedef enum BinderKind {
  BINDER_CLOSED,
  BINDER_LINKED, /* exported to a node that closes it: the walk fills in the value */
  BINDER_RIGID   /* exported to none */
} BinderKind;

/* The walk's user sets `value`, which the name then has in its scope; 0 leaves it as it was. */
typedef struct Binder {
  Term name, value;
  const Group *group;
  BinderKind kind;
} Binder;

typedef struct WalkFrame {
  Term node;
  Roles roles;
  uint32_t binders, bindings; /* the counts on entry */
  uint32_t epoch;
  uint16_t next;
  bool marked; /* for the walk's user */
} WalkFrame;

typedef struct Walk {
  struct BinderIndex *index;
  VEC(WalkFrame) frames;
  VEC(Binder) binders; /* of every frame */
  Scope scope;
  uint32_t epoch, epochs; /* two places with one epoch give every use the same value */
} Walk;

/* An interned set of at most NAMES_MAX names. Node.names holds that of its free names, or 0. */
typedef uint32_t NameSetId;
enum { NAMES_NONE = 1, NAMES_MANY = 2, NAMES_MAX = 24 };

typedef struct NameSet {
  const Term *names; /* ascending */
  uint32_t count;
  NameSetId next; /* in its bucket */
} NameSet;

typedef struct NameSetMemo {
  uint64_t operand;
  NameSetId set, result;
} NameSetMemo;

typedef struct Reached {
  Term term;
  Roles roles;
} Reached;

typedef struct Measure {
  uint32_t hash;
  uint16_t size;
  bool named;
} Measure;

/* A walk remembers the nodes that it has seen only after this many, so small terms pay nothing and
 * shared ones cannot take exponential time. */
enum { WALK_MEMO_AFTER = 4096 };
/* The fast paths recurse this deep, and leave what lies below to the walks. */
enum { FAST_PATH_DEPTH = 96 };

typedef struct BinderIndex {
  const Signature *signature;
  Arena *arena;
  VEC(Shape *) shapes; /* by constructor; NULL where nothing is bound or exported */
  VEC(bool) bindable;  /* by sort */
  VEC(RoleInfo) roles;

  VEC(NameSet) sets;
  VEC(NameSetId) buckets;
  NameSetMemo *memos;

  /* Working space. Operations that may run inside one another have their own. */
  Walk left, right, summary, free, rewrite;
  Scope seen, dangerous, taken;
  VEC(Reached) reached;
  VEC(Measure) measures;
  Terms sites, unsummarised, unmeasured, results, names;
  uint64_t invented;
} BinderIndex;

static inline const Shape *binder_shape(const BinderIndex *index, Ctor ctor) {
  return ctor < index->shapes.count ? index->shapes.items[ctor] : NULL;
}
/* The roles that an argument inherits from those of its node. */
Roles binder_inherit(const BinderIndex *index, Ctor ctor, Roles roles, size_t arg);
/* Sets index->sites to the group's names. False if a variable hides some. */
bool binder_sites(BinderIndex *index, Term node, const Group *group);

void scope_push(BinderIndex *index, Scope *scope, Term key, Term value);
void scope_pop_to(Scope *scope, size_t count);
/* 0 if the key has no entry. */
Term scope_get(const Scope *scope, Term key);

/* Pushes a frame, and the node's binders from `frame->binders` on. */
WalkFrame *walk_enter(Walk *walk, Term node, Roles roles);
/* Moves to the top frame's next argument, with the binders that scope over it. False at the end. */
bool walk_next(Walk *walk, Reached *child);
void walk_leave(Walk *walk);
/* Abandons the walk. */
void walk_reset(Walk *walk);
/* The value of the binder that the name belongs to; 0 if there is none. */
Term walk_lookup(const Walk *walk, Term name, Roles roles);
/* What was remembered for the node in the present epoch, or 0. */
Term walk_recall(const Walk *walk, const WordMap *memo, Term node);
void walk_remember(const Walk *walk, WordMap *memo, Term node, Term value);

void names_prepare(BinderIndex *index);
NameSetId names_add(BinderIndex *index, NameSetId set, Term name);
NameSetId names_remove(BinderIndex *index, NameSetId set, Term name);
NameSetId names_union(BinderIndex *index, NameSetId a, NameSetId b);
static inline bool names_may_have(const BinderIndex *index, NameSetId id, Term name) {
  const NameSet *set = &index->sets.items[id];
  for (size_t i = 0; i < set->count; i++)
    if (set->names[i] == name)
      return true;
  return id == NAMES_MANY;
}

NameSetId binder_summarise(BinderIndex *index, Term t);
/* The free names of a term. NAMES_MANY says nothing, and is the answer for any that is not ground.
 */
static inline NameSetId binder_summary(BinderIndex *index, Term t) {
  return term_is_node(t) && term_node(t)->names ? term_node(t)->names : binder_summarise(index, t);
}
/* Caches the summary of a ground node whose arguments have theirs. */
void binder_summarise_node(BinderIndex *index, Node *node);
/* Gives each free name of `t` an entry in `out`, in the order of the walk. */
void binder_gather_free(BinderIndex *index, Term t, Scope *out);

typedef bool NameTaken(void *context, Term name);
/* The name with a small number in place of any that it ends with, such that it is not taken. */
Term binder_variant(Term name, NameTaken *taken, void *context);
/* A name like `hint` that no term has had before. */
Term binder_unseen(BinderIndex *index, Term hint);

#endif
