/* Derivations, traces and systems as documents. Renderers change nothing, append to a buffer, and
 * never recurse on the depth of a derivation. */
#ifndef HENCE_RENDER_RENDER_H
#define HENCE_RENDER_RENDER_H

#include "checker/kernel/derivation.h"
#include "checker/parse/print.h"
#include "checker/search/search.h"

typedef enum RenderFormat {
  RENDER_TEXT,
  RENDER_NONE, /* the answer lines alone */
  RENDER_LATEX,
  RENDER_HTML,
  RENDER_SVG,
  RENDER_XML,
  RENDER_JSON,
  RENDER_OUTLINE /* the indented text that `hence verify` reads, with nothing elided */
} RenderFormat;

typedef enum RenderStyle { STYLE_MATHPARTIR, STYLE_BUSSPROOFS, STYLE_EBPROOF } RenderStyle;

/* Zero gives each its default. */
typedef struct RenderOptions {
  RenderFormat format;
  RenderStyle style;
  bool standalone;  /* a whole LaTeX document */
  size_t width;     /* text: columns, 100 by default; LaTeX and SVG: TeX points */
  size_t depth;     /* levels of a tree to draw; 0 for all */
  const char *hide; /* judgements, or `defns` groups, to leave out; separated by commas */
  bool colour;      /* text only */
  bool unicode;     /* text only: prefers the terminals' other spellings */
} RenderOptions;

/* For `--format` and `--style`. False if the word names none. */
bool render_parse_format(const char *word, RenderFormat *format);
bool render_parse_style(const char *word, RenderStyle *style);
/* For `--width`: a bare number, or a length in pt, mm, cm or in, which comes back in points. */
bool render_parse_width(const char *word, size_t *width);
/* False, with a diagnostic, if `hide` names something that the system does not have. */
bool render_check_options(const System *system, const RenderOptions *options, Diags *diags);

typedef struct RenderBinding {
  const char *name; /* with its `?` */
  SortId sort;
  Term value;
  const Element *list; /* as in Symbol */
} RenderBinding;

void render_binding_value(Printer *printer, const RenderBinding *binding, Buffer *out);

typedef struct RenderAnswer {
  const RenderBinding *bindings;
  size_t count;
  Term constraints, model;      /* as in Answer; either may be 0 */
  const Derivation *derivation; /* may be NULL, or failed */
} RenderAnswer;

/* What `derive` or `verify` found. */
typedef struct RenderResult {
  Verdict verdict;
  const char *title; /* the query as typed, or the program's path; may be NULL */
  const RenderAnswer *answers;
  size_t count;
  const Term *parameters; /* as in Query; a stored derivation carries those that it reads */
  size_t parameter_count;
  bool given;         /* the derivations were written by someone, so the verdict is on them */
  const char *reason; /* for a verdict other than yes, in plain text; may be NULL */
} RenderResult;

/* In text, each answer's `?T = …` lines and constraints, then its tree. An unknown that stays
 * unknown keeps its name throughout. */
void render_result(const System *system, const RenderOptions *options, const RenderResult *result,
                   Buffer *out);
/* The two halves of that text, for a caller with its own Printer. */
void render_answer_lines(Printer *printer, const RenderAnswer *answer, Buffer *out);
void render_text_tree(Printer *printer, const RenderOptions *options, const Derivation *derivation,
                      Buffer *out);

/* What a run ended on. */
typedef struct RenderEnding {
  Verdict verdict;
  const char *outcome; /* a few words: "a value", "stuck", "out of steps" */
  RenderAnswer answer; /* the final `?t = …` lines; its derivation is a big step's, or NULL */
} RenderEnding;

/* A trace is written as it grows, so its terms need only live through each call. A state is the
 * values of the step's unknowns. In text only the states and steps are written, as each is added;
 * the other formats may hold everything back until the end. */
typedef struct RenderTrace RenderTrace;
RenderTrace *render_trace_begin(const System *system, const RenderOptions *options,
                                const char *title, Buffer *out);
/* As in RenderResult. They must live until the trace ends. */
void render_trace_parameters(RenderTrace *trace, const Term *parameters, size_t count);
/* `step` is how the state follows from the one before; NULL for the first. */
void render_trace_state(RenderTrace *trace, const RenderBinding *state, size_t count,
                        const Derivation *step, Buffer *out);
/* Releases the trace. A NULL `ending` abandons it. */
void render_trace_end(RenderTrace *trace, const RenderEnding *ending, Buffer *out);

/* The grammar and the rules, in text, LaTeX or HTML. */
void render_system(const System *system, const RenderOptions *options, Buffer *out);

#endif
