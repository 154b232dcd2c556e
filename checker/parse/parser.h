/* What the printer shares with the parser. */
#ifndef HENCE_PARSE_PARSER_H
#define HENCE_PARSE_PARSER_H

#include "checker/parse/notation.h"
#include "checker/parse/parse.h"

/* Built on first use; lives as long as the parser. */
const Notations *parser_notations(Parser *parser);

#endif
