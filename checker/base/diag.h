/* Diagnostics. The library collects them; the command line prints them. */
#ifndef HENCE_BASE_DIAG_H
#define HENCE_BASE_DIAG_H

#include "checker/base/buffer.h"
#include "checker/base/source.h"

typedef enum Severity { DIAG_NOTE, DIAG_WARNING, DIAG_ERROR } Severity;

/* Formatted when added, so it outlives its source. */
typedef struct Diag {
  Severity severity;
  char *place; /* `file:line:column`, or NULL */
  char *message;
  char *excerpt; /* the source line and a caret, or NULL */
} Diag;

/* Empty when zeroed. */
struct Diags {
  VEC(Diag) list;
  size_t errors, warnings;
};

void diag_add(Diags *diags, Severity severity, Span span, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
#define diag_error(diags, span, ...) diag_add(diags, DIAG_ERROR, span, __VA_ARGS__)
#define diag_warning(diags, span, ...) diag_add(diags, DIAG_WARNING, span, __VA_ARGS__)
#define diag_note(diags, span, ...) diag_add(diags, DIAG_NOTE, span, __VA_ARGS__)
void diags_format(const Diags *diags, bool colour, Buffer *out);
/* Leaves the list empty and usable. */
void diags_free(Diags *diags);

#endif
