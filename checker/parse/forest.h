/* The readings of a stretch of text, and the choice among them. */
#ifndef HENCE_PARSE_FOREST_H
#define HENCE_PARSE_FOREST_H

#include "checker/parse/build.h"
#include "checker/parse/lex.h"

typedef struct Stretch Stretch;

typedef struct Reading {
  const Rewrite *rewrite;
  struct Reading *next;
  Stretch *children[];
} Reading;

/* Two readings that cost the same and differ; the first was taken. */
typedef struct Ambiguity {
  Term terms[2];
  const Element *list; /* if the terms are lists */
  uint32_t start, end;
} Ambiguity;

typedef enum Progress { STRETCH_NEW, STRETCH_OPEN, STRETCH_DONE } Progress;

/* What the choice of a parent's reading needs to know of a finished child. */
typedef struct Summary {
  Term term;              /* 0 if no reading can be built */
  const Rewrite *rewrite; /* NULL for a token */
  const Rewrite *shape;   /* the first below any chain of injections */
  uint32_t start, end;
} Summary;

struct Stretch {
  Summary is;
  Reading *readings;
  Progress progress;
  uint32_t size; /* in rewrites: of two readings that cost the same, the smaller is likelier */
  Cost cost;
  const Stretch *only, *first, *last; /* the chosen child of an injection; those of `shape` */
  const Ambiguity *ambiguity;
};

typedef struct Chooser {
  Builder *builder;
  Lexer *lexer;
  Arena *arena; /* for ambiguities */
} Chooser;

/* Finishes the stretch and all that it needs. */
void forest_choose(const Chooser *chooser, Stretch *stretch);

#endif
