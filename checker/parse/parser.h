/* What the printer shares with the parser. */
#ifndef HENCE_PARSE_PARSER_H
#define HENCE_PARSE_PARSER_H

#include "checker/parse/grammar.h"
#include "checker/parse/parse.h"

/* Built on first use; lives as long as the parser. */
Grammar *parser_grammar(Parser *parser, unsigned dialect);

#endif
