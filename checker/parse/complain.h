/* The diagnostics of a parse. */
#ifndef HENCE_PARSE_COMPLAIN_H
#define HENCE_PARSE_COMPLAIN_H

#include "checker/parse/drive.h"

/* For a pass that gave no term. */
void complain_of_failure(const Pass *pass, const Lexer *lexer, const Builder *builder,
                         Diags *diags);
/* A warning in a rule, and otherwise an error; either shows both readings. */
void complain_of_ambiguity(const Ambiguity *ambiguity, const Builder *builder, Diags *diags);

#endif
