#include "checker/render/tex/macros.h"

#include "checker/render/tex/escape.h"

#include <ctype.h>
#include <string.h>

typedef struct Stock {
  const char *name;
  int arguments;
  const char *body;
} Stock;

/* Authors may define any of these first, to change the look. Each uses only later ones. The `ott`
 * ones mean what they do in Ott's own output, since tex homs use them. */
static const Stock stock[] = {
    {"hencedisplay", 1,
     "\\par\\addvspace{\\bigskipamount}\\noindent\\makebox[\\linewidth]{\\hencefit{#1}}\\par"
     "\\addvspace{\\bigskipamount}"},
    {"henceline", 1,
     "\\par\\noindent\\makebox[\\linewidth][l]{\\strut\\hencefit{$\\relax#1$}}\\par"},
    {"henceby", 2,
     "\\par\\nobreak\\smallskip{\\raggedright\\hangindent4em\\noindent\\makebox[4em][l]{$#1$}"
     "\\footnotesize #2\\par}\\nobreak\\smallskip"},
    {"hencenote", 1, "\\par\\smallskip{\\raggedright\\noindent\\footnotesize #1\\par}\\smallskip"},
    {"henceproduction", 4,
     "\\par\\noindent\\makebox[\\linewidth][l]{\\henceparbox{.17}{\\raggedleft$\\relax#1$}"
     "\\makebox[.07\\linewidth]{$\\relax#2$}\\henceparbox{.46}{\\hencefit{$\\relax#3$}}\\hfill"
     "\\henceparbox{.28}{\\raggedright\\footnotesize #4}}\\par"},
    {"henceroots", 2,
     "\\par\\noindent\\makebox[\\linewidth][l]{\\henceparbox{.7}{\\raggedright$#1$}\\hfill"
     "\\henceparbox{.28}{\\raggedright\\footnotesize #2}}\\par"},
    {"henceparbox", 2, "\\parbox[t]{#1\\linewidth}{\\hfuzz\\maxdimen\\strut #2\\strut}"},
    {"hencejudgement", 2,
     "\\par\\addvspace{2\\bigskipamount}{\\raggedright\\noindent\\hencefit{\\fbox{$\\relax#1$}}"
     "\\quad #2"
     "\\par}\\nobreak\\medskip"},
    {"hencerules", 1, "\\par{\\centering\\lineskiplimit1.4em\\lineskip1.4em\\noindent #1\\par}"},
    {"henceand", 0, "\\hskip2.5em plus.5fil\\relax"},
    {"hencefit", 1,
     "{\\sbox2{#1}\\ifdim\\wd2>\\linewidth\\PackageInfo{hence}{scaled to fit}"
     "\\sbox2{\\resizebox{.995\\linewidth}{!}{\\usebox2}}\\fi"
     "\\ifdim\\dimexpr\\ht2+\\dp2\\relax>.95\\textheight\\PackageInfo{hence}{scaled to fit}"
     "\\sbox2{\\resizebox*{!}{.95\\textheight}{\\usebox2}}\\fi\\usebox2}"},
    {"hencepart", 3, "$#1\\;=\\;{}$\\raisebox{\\dimexpr\\depth+.25em-#2\\relax}{#3}"},
    {"hencestep", 3, "\\hencestack{\\displaystyle\\frac{\\strut#2}{\\strut#3}\\;\\mbox{#1}}"},
    {"hencestack", 1,
     "{\\vbox{\\lineskiplimit.4em\\lineskip.5em\\ialign{\\hfil$##$\\hfil\\cr#1\\crcr}}}"},
    {"hencelines", 1, "{\\vbox{\\ialign{\\strut$##$\\hfil\\cr#1\\crcr}}}"},
    {"hencederivation", 1, "\\mathcal{D}_{#1}"},
    {"hencesolved", 1, "#1\\;{}^{\\checkmark}"},
    {"henceassumed", 1, "{\\color{black!50}#1}"},
    {"hencefailed", 1, "{\\fboxsep2pt\\fcolorbox{red!70!black}{red!10}{$#1$}}"},
    {"hencerepaired", 1, "\\hencename{#1}$^{\\dagger}$"},
    {"hencereconstructed", 1, "\\hencename{#1}$^{\\ddagger}$"},
    {"hencename", 1, "\\mbox{\\footnotesize\\ottdrulename{#1}}"},
    {"henceunicode", 1, "\\text{\\tiny\\ttfamily[U+#1]}"},
    {"ottnt", 1, "\\mathit{#1}"},
    {"ottmv", 1, "\\mathit{#1}"},
    {"ottkw", 1, "\\mathbf{#1}"},
    {"ottsym", 1, "#1"},
    {"ottcom", 1, "\\text{#1}"},
    {"ottdrulename", 1, "\\textsc{#1}"},
    {"ottcomplu", 5, "\\overline{#1}^{\\,#2\\in #3 #4 #5}"},
    {"ottcompu", 3, "\\overline{#1}^{\\,#2<#3}"},
    {"ottcomp", 2, "\\overline{#1}^{\\,#2}"},
};

static Slice whole(const char *text) {
  return (Slice){text, text + strlen(text)};
}

bool slice_is(Slice slice, const char *word) {
  size_t length = (size_t)(slice.end - slice.start);
  return length && *word == *slice.start && !strncmp(word, slice.start, length) && !word[length];
}

Slice tex_take_name(Slice *text) {
  const char *start = text->start;
  while (text->start < text->end && isalpha((unsigned char)*text->start))
    text->start++;
  if (text->start == start && start < text->end)
    text->start += utf8_length(start);
  return (Slice){start, text->start};
}

Slice tex_take_argument(Slice *text) {
  while (text->start < text->end && (unsigned char)*text->start <= ' ')
    text->start++;
  const char *start = text->start;
  if (start == text->end)
    return *text;
  text->start += utf8_length(start);
  if (*start == '\\')
    tex_take_name(text);
  if (*start != '{')
    return (Slice){start, text->start};
  for (size_t depth = 1; text->start < text->end;) {
    char c = *text->start++;
    if (c == '\\' && text->start < text->end)
      text->start++;
    depth += (c == '{') - (c == '}');
    if (!depth)
      return (Slice){start + 1, text->start - 1};
  }
  return (Slice){start + 1, text->end};
}

bool tex_uses(const char *tex, Slice name) {
  size_t length = (size_t)(name.end - name.start);
  while ((tex = strchr(tex, '\\')) && *++tex)
    if (!strncmp(tex, name.start, length) && !isalpha((unsigned char)tex[length]))
      return true;
  return false;
}

static void define(Macros *macros, Slice name, Macro macro) {
  VEC_PUSH(macros->list, macro);
  wordmap_put(&macros->names, name_intern(name.start, (size_t)(name.end - name.start)),
              macros->list.count);
}

/* {\NAME}[N]{BODY}, or \NAME#1#2{BODY}. A macro with an optional argument is left unknown. */
static void read_definition(Macros *macros, Slice *text) {
  text->start += text->start < text->end && *text->start == '*';
  Slice name = tex_take_argument(text);
  Macro macro = {0};
  size_t numbers = 0;
  for (; text->start < text->end && *text->start != '{'; text->start++) {
    numbers += *text->start == '[';
    if (isdigit((unsigned char)*text->start))
      macro.arguments = *text->start - '0';
  }
  macro.body = tex_take_argument(text);
  if (name.end - name.start > 1 && *name.start++ == '\\' && numbers < 2)
    define(macros, name, macro);
}

static void read_definitions(Macros *macros, Slice text) {
  while (text.start < text.end) {
    char c = *text.start++;
    if (c == '%')
      text.start += strcspn(text.start, "\n");
    if (c != '\\')
      continue;
    Slice name = tex_take_name(&text);
    if (slice_is(name, "newcommand") || slice_is(name, "renewcommand") ||
        slice_is(name, "providecommand") || slice_is(name, "def") ||
        slice_is(name, "DeclareMathOperator") || slice_is(name, "DeclareRobustCommand"))
      read_definition(macros, &text);
  }
}

static bool belongs_in_preamble(const char *line) {
  static const char *const starts[] = {"\\usepackage",     "\\RequirePackage", "\\DeclareMath",
                                       "\\DeclareSymbol",  "\\DeclareUnicode", "\\geometry",
                                       "\\usetikzlibrary", "\\newunicodechar"};
  line += strspn(line, " \t");
  for (size_t i = 0; i < COUNT_OF(starts); i++)
    if (!strncmp(line, starts[i], strlen(starts[i])))
      return true;
  return false;
}

static void add_preamble(Macros *macros, const char *text) {
  static const char prefix[] = "[[TEX_NAME_PREFIX]]";
  for (; *text; text += *text != 0) {
    Buffer *out = belongs_in_preamble(text) ? &macros->packages : &macros->definitions;
    while (*text && *text != '\n') {
      bool prefixed = !strncmp(text, prefix, sizeof prefix - 1);
      buffer_append(out, prefixed ? "ott" : text, prefixed ? 3 : 1);
      text += prefixed ? sizeof prefix - 1 : 1;
    }
    buffer_putc(out, '\n');
  }
}

void macros_load(Macros *macros, const System *system) {
  *macros = (Macros){0};
  for (size_t i = 0; i < COUNT_OF(stock); i++)
    define(macros, whole(stock[i].name), (Macro){stock[i].arguments, whole(stock[i].body)});
  for (size_t i = 0; i < system->embeds.count; i++)
    if (!strcmp(system->embeds.items[i].name, "tex-preamble"))
      add_preamble(macros, system->embeds.items[i].body);
  read_definitions(macros, whole(buffer_text(&macros->packages)));
  read_definitions(macros, whole(buffer_text(&macros->definitions)));
}

const Macro *macros_find(const Macros *macros, Slice name) {
  Name key = name_find(name.start, (size_t)(name.end - name.start));
  size_t index = key ? wordmap_get(&macros->names, key) : 0;
  return index ? &macros->list.items[index - 1] : NULL;
}

static bool is_stock(Slice name) {
  for (size_t i = 0; i < COUNT_OF(stock); i++)
    if (slice_is(name, stock[i].name))
      return true;
  return false;
}

/* A preamble may restyle parts of Ott's own layout, which we do not use but which must exist. */
static void write_placeholders(const char *definitions, Buffer *out) {
  for (const char *at = definitions; (at = strstr(at, "\\renew"));) {
    Slice text = whole(++at);
    bool environment = slice_is(tex_take_name(&text), "renewenvironment");
    Slice name = tex_take_argument(&text);
    name.start += !environment && name.start < name.end;
    if (!strncmp(name.start, "ott", 3) && !is_stock(name))
      buffer_printf(out, "\\providecommand{\\%.*s}{}%%\n", (int)(name.end - name.start),
                    name.start);
  }
}

void macros_write_stock(const Macros *macros, const char *uses, Buffer *out) {
  const char *definitions = buffer_text(&macros->definitions);
  Buffer written = {0};
  for (size_t i = 0; i < COUNT_OF(stock); i++) {
    Slice name = whole(stock[i].name);
    if (!tex_uses(uses, name) && !tex_uses(definitions, name) &&
        !tex_uses(buffer_text(&written), name))
      continue;
    buffer_printf(&written, "\\providecommand{\\%s}", stock[i].name);
    if (stock[i].arguments)
      buffer_printf(&written, "[%d]", stock[i].arguments);
    buffer_printf(&written, "{%s}%%\n", stock[i].body);
  }
  buffer_puts(out, buffer_text(&written));
  write_placeholders(definitions, out);
  buffer_free(&written);
}

void macros_free(Macros *macros) {
  buffer_free(&macros->packages);
  buffer_free(&macros->definitions);
  VEC_FREE(macros->list);
  wordmap_free(&macros->names);
}
