/* The term that a rewrite stands for. Readings that are later dropped are built too, so symbols go
 * to a table of the builder's own, and only those of the final term reach the request's. */
#ifndef HENCE_PARSE_BUILD_H
#define HENCE_PARSE_BUILD_H

#include "checker/parse/grammar.h"
#include "checker/parse/parse.h"

enum { NAME_CONTESTED = SIGNATURE_MAX_IDS + 1 };

typedef struct Builder {
  const Grammar *grammar;
  const ParseRequest *request;
  Symbols symbols;     /* one for each text and sort */
  WordMap numbers;     /* from those to 1 + the symbol's number */
  WordMap empties;     /* by nonterminal */
  WordMap hole_sorts;  /* an unknown's name, to 1 + the sort that it should have */
  WordMap name_sorts;  /* a word, to the metavar that it was read as, or NAME_CONTESTED */
  WordMap bound_sorts; /* a contested word, to the metavar that the text binds it as */
  bool fancy;          /* some node is no constructor */
  const char *fault;   /* why the last term could not be built */
  Span fault_span;
} Builder;

/* `values` has one for each symbol; a token's is its offset, as a small integer. 0 on a fault. */
Term build_rewrite(Builder *builder, const Rewrite *rewrite, const Term *values, uint32_t start,
                   uint32_t end);
/* As MAKE_LIST does. */
Term build_list(Arena *arena, const Term *args, size_t count);
Term build_symbol(Builder *builder, Symbol symbol);
Term build_splice(Builder *builder, Term item, ListForm form);

typedef enum Commit { COMMIT_DONE, COMMIT_AGAIN, COMMIT_CLASH } Commit;
/* An unknown with two sorts gives COMMIT_AGAIN if
 * `hole_sorts` has learnt something, so that another parse may agree; otherwise a fault. */
Commit build_check(Builder *builder, Term term);
/* Moves the term's symbols to the request's table. */
Term build_commit(Builder *builder, Term term);
bool build_is_plain(const Builder *builder, Term term);
void builder_init(Builder *builder, const Grammar *grammar, const ParseRequest *request);
void builder_free(Builder *builder);

#endif
