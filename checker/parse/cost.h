/* What counts against a reading. The cheapest is taken; only a tie is an ambiguity. */
#ifndef HENCE_PARSE_COST_H
#define HENCE_PARSE_COST_H

#include <stdint.h>

typedef uint64_t Cost;

#define COST_SINGLETON ((Cost)1)        /* a list of one */
#define COST_EMPTY ((Cost)1 << 2)       /* a part with no text */
#define COST_LOOK ((Cost)1 << 8)        /* a name that does not look like its metavar's roots */
#define COST_UNBOUND ((Cost)1 << 10)    /* a name of another metavar than it is bound as */
#define COST_SHADOWED ((Cost)1 << 11)   /* two productions where one spells the same */
#define COST_INJECTION ((Cost)1 << 12)  /* an unknown of a narrower sort than its place */
#define COST_META ((Cost)1 << 15)       /* a meta production in concrete text */
#define COST_LEXICAL ((Cost)1 << 18)    /* a name against its metavar's `lex` hom */
#define COST_PREFERRED ((Cost)1 << 20)  /* a production that another is preferred over */
#define COST_GROUP ((Cost)1 << 22)      /* parentheses that the signature lacks */
#define COST_CONVENTION ((Cost)1 << 25) /* a lost contest of precedence */
#define COST_DECLARED ((Cost)1 << 27)   /* the same, where the system declares it */
#define COST_SPLIT ((Cost)1 << 30)      /* a token where a longer one stands */
#define COST_JUXTAPOSED ((Cost)1 << 32) /* `f -1` as an application */
#define COST_KEYWORD ((Cost)1 << 34)    /* a keyword as a name */
#define COST_RESORTED ((Cost)1 << 37)   /* an unknown of another sort than it has elsewhere */

#endif
