/* Two readings, written so that their difference shows. */
#ifndef HENCE_PARSE_OUTLINE_H
#define HENCE_PARSE_OUTLINE_H

#include "checker/parse/parse.h"

/* Writes the smallest parts that differ, with every operand in parentheses; and, if they still look
 * alike, with the names of their productions. */
void outline_difference(const Signature *signature, const Symbols *symbols, const Term terms[2],
                        const Element *list, Buffer out[2]);

#endif
