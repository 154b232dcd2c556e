/* LaTeX in pieces, for documents that are put together from several, as a filtered paper is. */
#ifndef HENCE_RENDER_LATEX_H
#define HENCE_RENDER_LATEX_H

#include "checker/render/backend.h"
#include "checker/render/page.h"

/* Must not move once it is opened. */
typedef struct Latex {
  RenderOptions options;
  Speller speller;
  Page page;
} Latex;

void latex_open(Latex *latex, const System *system, const RenderOptions *options);
void latex_close(Latex *latex);

/* Paragraphs: an answer's tree with its abbreviations and constraints, and a run. */
void latex_answer(Latex *latex, const RenderAnswer *answer, Buffer *out);
void latex_states(Latex *latex, const Run *run, Buffer *out);
/* For text mode: a rule as it is written, or any tree that the page has laid out. */
void latex_box(Latex *latex, const Box *box, Buffer *out);
/* For math mode: a formula on one line, which TeX may break where it can. */
void latex_inline(Latex *latex, const char *tex, Buffer *out);

/* What must come before `body`: the packages, and the definitions, which may also stand inside a
 * document and which leave alone any macro that is already defined. */
void latex_packages(Latex *latex, const char *body, Buffer *out);
void latex_definitions(Latex *latex, const char *body, Buffer *out);
/* The body after its definitions, which outlast it, and a comment that names the packages. */
void latex_chapter(Latex *latex, const char *body, Buffer *out);
/* A whole document with --standalone, and else a fragment to \input in one. */
void latex_document(Latex *latex, const char *definitions, const char *body, Buffer *out);

#endif
