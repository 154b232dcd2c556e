#include "checker/render/tex/typeset.h"

#include "checker/render/tex/escape.h"
#include "checker/render/tex/symbols.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

/* Groups and macros nest no deeper in TeX itself. */
enum { MOST_DEPTH = 255, FUEL_PER_BYTE = 20 };

typedef struct Style {
  Font font;
  int script;
  int line;
  bool text;
  int depth;
} Style;

/* A to Z and a to z in Computer Modern, in hundredths of an em. */
// clang-format off
static const unsigned char letter_widths[][52] = {
  [FONT_MATH] = {75, 81, 79, 86, 80, 78, 79, 91, 52, 65, 92, 68, 108, 91, 79, 78, 79, 77, 67, 72,
    79, 81, 108, 91, 80, 75, 53, 43, 43, 52, 47, 60, 51, 58, 34, 47, 55, 32, 88, 60, 48, 50, 48, 48,
    47, 36, 57, 52, 74, 57, 53, 51},
  [FONT_ROMAN] = {75, 71, 72, 76, 68, 65, 78, 75, 36, 51, 78, 63, 92, 75, 78, 68, 78, 74, 56, 72,
    75, 75, 103, 75, 75, 61, 50, 56, 44, 56, 44, 31, 50, 56, 28, 31, 53, 28, 83, 56, 50, 56, 53, 39,
    39, 39, 56, 53, 72, 53, 53, 44},
  [FONT_ITALIC] = {74, 70, 72, 75, 68, 65, 77, 74, 39, 52, 77, 63, 90, 74, 77, 68, 77, 73, 56, 72,
    74, 74, 100, 74, 74, 61, 51, 46, 46, 51, 46, 31, 46, 51, 31, 31, 46, 26, 82, 56, 51, 51, 46, 42,
    41, 33, 54, 46, 66, 46, 49, 41},
  [FONT_BOLD] = {87, 82, 83, 88, 76, 72, 90, 90, 44, 59, 90, 69, 109, 90, 86, 79, 86, 86, 64, 80,
    88, 87, 119, 87, 87, 70, 56, 64, 51, 64, 53, 35, 57, 64, 32, 35, 61, 32, 96, 64, 57, 64, 61, 47,
    45, 45, 64, 61, 83, 61, 61, 51},
  [FONT_SANS] = {67, 67, 64, 72, 60, 57, 67, 71, 28, 47, 69, 54, 88, 71, 74, 64, 74, 65, 56, 68,
    69, 67, 94, 67, 67, 61, 48, 52, 44, 52, 44, 31, 50, 52, 24, 27, 49, 24, 79, 52, 50, 52, 52, 34,
    38, 36, 52, 46, 68, 46, 46, 43},
  [FONT_CAPS] = {81, 77, 79, 83, 74, 71, 85, 81, 41, 57, 84, 68, 99, 81, 84, 74, 84, 80, 61, 79,
    81, 81, 111, 81, 81, 67, 61, 58, 59, 62, 56, 54, 64, 61, 30, 42, 64, 51, 75, 61, 64, 56, 64, 60,
    46, 59, 61, 61, 84, 61, 61, 50},
};

typedef enum Action {
  DO_FONT, DO_TEXT, DO_SWITCH, DO_CLASS, DO_SPACE, DO_ACCENT, DO_SKIP, DO_LINE, DO_SCRIPT,
  DO_CHARACTER, DO_NOT, DO_INLINE, DO_OPERATOR
} Action;

/* DO_SKIP passes over `value` arguments. DO_SPACE is in eighteenths of an em. */
static const struct Command {
  const char *name;
  Action action;
  int value;
} commands[] = {
  {"mathit", DO_FONT, FONT_ITALIC}, {"mathbf", DO_FONT, FONT_BOLD}, {"mathrm", DO_FONT, FONT_ROMAN},
  {"mathsf", DO_FONT, FONT_SANS}, {"mathtt", DO_FONT, FONT_TYPEWRITER},
  {"mathcal", DO_FONT, FONT_SCRIPT}, {"mathbb", DO_FONT, FONT_BLACKBOARD},
  {"mathfrak", DO_FONT, FONT_BOLD}, {"boldsymbol", DO_FONT, FONT_BOLD},
  {"mathnormal", DO_FONT, FONT_MATH}, {"operatorname", DO_FONT, FONT_ROMAN},
  {"underline", DO_LINE, -1}, {"text", DO_TEXT, FONT_MATH}, {"mbox", DO_TEXT, FONT_MATH},
  {"hbox", DO_TEXT, FONT_MATH}, {"textrm", DO_TEXT, FONT_ROMAN}, {"textup", DO_TEXT, FONT_ROMAN},
  {"textnormal", DO_TEXT, FONT_ROMAN}, {"textit", DO_TEXT, FONT_ITALIC},
  {"emph", DO_TEXT, FONT_ITALIC}, {"textbf", DO_TEXT, FONT_BOLD}, {"textsf", DO_TEXT, FONT_SANS},
  {"texttt", DO_TEXT, FONT_TYPEWRITER}, {"textsc", DO_TEXT, FONT_CAPS},
  {"rm", DO_SWITCH, FONT_ROMAN}, {"it", DO_SWITCH, FONT_ITALIC}, {"bf", DO_SWITCH, FONT_BOLD},
  {"sf", DO_SWITCH, FONT_SANS}, {"tt", DO_SWITCH, FONT_TYPEWRITER}, {"sc", DO_SWITCH, FONT_CAPS},
  {"itshape", DO_SWITCH, FONT_ITALIC}, {"ttfamily", DO_SWITCH, FONT_TYPEWRITER},
  {"bfseries", DO_SWITCH, FONT_BOLD}, {"mathord", DO_CLASS, ATOM_ORD},
  {"mathop", DO_CLASS, ATOM_ORD}, {"mathinner", DO_CLASS, ATOM_ORD},
  {"mathbin", DO_CLASS, ATOM_BIN}, {"mathrel", DO_CLASS, ATOM_REL},
  {"mathopen", DO_CLASS, ATOM_OPEN}, {"mathclose", DO_CLASS, ATOM_CLOSE},
  {"mathpunct", DO_CLASS, ATOM_PUNCT}, {",", DO_SPACE, 3}, {":", DO_SPACE, 4}, {">", DO_SPACE, 4},
  {";", DO_SPACE, 5}, {"!", DO_SPACE, -3}, {" ", DO_SPACE, 6}, {"/", DO_SPACE, 0},
  {"enspace", DO_SPACE, 9}, {"quad", DO_SPACE, 18}, {"qquad", DO_SPACE, 36},
  {"hat", DO_ACCENT, 0x302}, {"widehat", DO_ACCENT, 0x302}, {"tilde", DO_ACCENT, 0x303},
  {"widetilde", DO_ACCENT, 0x303}, {"dot", DO_ACCENT, 0x307}, {"ddot", DO_ACCENT, 0x308},
  {"check", DO_ACCENT, 0x30c}, {"vec", DO_ACCENT, 0x20d7}, {"`", DO_ACCENT, 0x300},
  {"'", DO_ACCENT, 0x301}, {"^", DO_ACCENT, 0x302}, {"~", DO_ACCENT, 0x303},
  {"=", DO_ACCENT, 0x304}, {"u", DO_ACCENT, 0x306}, {".", DO_ACCENT, 0x307},
  {"\"", DO_ACCENT, 0x308}, {"r", DO_ACCENT, 0x30a}, {"H", DO_ACCENT, 0x30b},
  {"v", DO_ACCENT, 0x30c}, {"c", DO_ACCENT, 0x327}, {"overline", DO_LINE, 1},
  {"bar", DO_LINE, 1}, {"stackrel", DO_SCRIPT, 1}, {"overset", DO_SCRIPT, 1},
  {"underset", DO_SCRIPT, -1}, {"xrightarrow", DO_SCRIPT, 0}, {"symbol", DO_CHARACTER, 10},
  {"henceunicode", DO_CHARACTER, 16}, {"not", DO_NOT, 0}, {"ensuremath", DO_INLINE, 0},
  {"left", DO_SKIP, 0}, {"right", DO_SKIP, 0}, {"big", DO_SKIP, 0}, {"Big", DO_SKIP, 0},
  {"bigl", DO_SKIP, 0}, {"bigr", DO_SKIP, 0}, {"displaystyle", DO_SKIP, 0},
  {"textstyle", DO_SKIP, 0}, {"scriptstyle", DO_SKIP, 0}, {"small", DO_SKIP, 0},
  {"footnotesize", DO_SKIP, 0}, {"scriptsize", DO_SKIP, 0}, {"relax", DO_SKIP, 0},
  {"limits", DO_SKIP, 0}, {"nolimits", DO_SKIP, 0}, {"allowbreak", DO_SKIP, 0},
  {"strut", DO_SKIP, 0}, {"color", DO_SKIP, 1}, {"textcolor", DO_SKIP, 1}, {"hspace", DO_SKIP, 1},
  {"hphantom", DO_CLASS, ATOM_ORD},
  {"min", DO_OPERATOR, 0}, {"max", DO_OPERATOR, 0}, {"log", DO_OPERATOR, 0},
};
// clang-format on

static void run(Typesetter *typesetter, Slice text, Style style);

static void begin_atom(Typesetter *typesetter, AtomClass atom, Style style) {
  AtomClass before = (AtomClass)typesetter->previous;
  if (atom == ATOM_BIN && before != ATOM_ORD && before != ATOM_CLOSE)
    atom = ATOM_ORD;
  int space = 0;
  if (before == ATOM_PUNCT)
    space = 3;
  else if (before == ATOM_REL || atom == ATOM_REL)
    space = before == atom || before == ATOM_OPEN || atom >= ATOM_CLOSE ? 0 : 5;
  else if (before == ATOM_BIN || atom == ATOM_BIN)
    space = 4;
  if (before != ATOM_NONE && !style.script && !style.text)
    typesetter->space += space * 10.0 / 18;
  typesetter->previous = atom;
}

static void append_code(Glyph *glyph, int32_t code) {
  size_t length = strlen(glyph->text);
  if (length + 4 < sizeof glyph->text && utf8proc_codepoint_valid(code))
    utf8proc_encode_char(code, (uint8_t *)glyph->text + length);
}

static void put(Typesetter *typesetter, const char *text, size_t length, AtomClass atom, int width,
                Style style) {
  begin_atom(typesetter, atom, style);
  Glyph glyph = {
      .font = style.font, .script = style.script, .line = style.line, .space = typesetter->space};
  memcpy(glyph.text, text, length < sizeof glyph.text ? length : sizeof glyph.text - 1);
  if (typesetter->negated)
    append_code(&glyph, 0x338);
  typesetter->width += typesetter->space + width * (style.script ? 0.08 : 0.1);
  typesetter->space = 0;
  typesetter->negated = false;
  VEC_PUSH(typesetter->glyphs, glyph);
}

/* Unicode's mathematical alphabets have gaps, for letters that it had already. */
static int32_t alphabet_code(Font font, char capital) {
  static const char *const gaps[] = {"BEFHILMR", "CHNPQRZ"};
  static const int32_t older[][8] = {
      {0x212c, 0x2130, 0x2131, 0x210b, 0x2110, 0x2112, 0x2133, 0x211b},
      {0x2102, 0x210d, 0x2115, 0x2119, 0x211a, 0x211d, 0x2124}};
  bool blackboard = font == FONT_BLACKBOARD;
  const char *gap = strchr(gaps[blackboard], capital);
  return gap ? older[blackboard][gap - gaps[blackboard]]
             : (blackboard ? 0x1d538 : 0x1d49c) + capital - 'A';
}

static void put_letter(Typesetter *typesetter, char c, Style style) {
  Glyph glyph = {.text = {c}};
  int width = 53;
  if (style.font >= FONT_SCRIPT) {
    if (isupper((unsigned char)c)) {
      glyph.text[0] = 0;
      append_code(&glyph, alphabet_code(style.font, c));
    }
    width = 78;
    style.font = FONT_ROMAN;
  } else if (style.font != FONT_TYPEWRITER)
    width = letter_widths[style.font][c >= 'a' ? c - 'a' + 26 : c - 'A'];
  if (style.font == FONT_MATH)
    style.font = FONT_ITALIC;
  put(typesetter, glyph.text, strlen(glyph.text), ATOM_ORD, width, style);
}

static void put_symbol(Typesetter *typesetter, const TexSymbol *symbol, Style style) {
  bool small_greek = strcmp(symbol->text, "α") >= 0 && strcmp(symbol->text, "ϵ") <= 0;
  style.font = small_greek ? FONT_ITALIC : FONT_ROMAN;
  put(typesetter, symbol->text, strlen(symbol->text), symbol->atom, symbol->width, style);
}

static void put_character(Typesetter *typesetter, const char *text, Style style) {
  char c = *text;
  if (isalpha((unsigned char)c)) {
    put_letter(typesetter, c, style);
    return;
  }
  size_t length = utf8_length(text);
  const TexSymbol *symbol = c & 0x80 ? tex_symbol_for(text, length) : NULL;
  if (symbol) {
    put_symbol(typesetter, symbol, style);
    return;
  }
  AtomClass atom = strchr("+-*", c)     ? ATOM_BIN
                   : strchr("=<>:", c)  ? ATOM_REL
                   : strchr("([{", c)   ? ATOM_OPEN
                   : strchr(")]}!?", c) ? ATOM_CLOSE
                   : strchr(",;", c)    ? ATOM_PUNCT
                                        : ATOM_ORD;
  int width = strchr(",;:.[]|!'", c)                                 ? 28
              : strchr("()_", c) || (c == '-' && style.text)         ? 39
              : strchr("+-=<>@#%&", c) || (c & 0x80)                 ? 80
              : isdigit((unsigned char)c) && style.font == FONT_BOLD ? 58
                                                                     : 50;
  if (style.font == FONT_TYPEWRITER && (style.text || isdigit((unsigned char)c)))
    width = 53;
  else if (style.font == FONT_MATH || style.font >= FONT_SCRIPT ||
           (!style.text && !isdigit((unsigned char)c)))
    style.font = starts_with_letter(text) ? FONT_ITALIC : FONT_ROMAN;
  const char *shown = style.text ? NULL : c == '-' ? "−" : c == '\'' ? "′" : c == '*' ? "∗" : NULL;
  put(typesetter, shown ? shown : text, shown ? strlen(shown) : length, atom, width, style);
}

static void run_group(Typesetter *typesetter, Slice text, AtomClass atom, Style style) {
  begin_atom(typesetter, atom, style);
  int after = typesetter->previous;
  typesetter->previous = ATOM_NONE;
  run(typesetter, text, style);
  typesetter->previous = after;
  if (style.font == FONT_ITALIC)
    typesetter->width += 0.9; /* a typical italic correction */
}

static void run_script(Typesetter *typesetter, Slice text, int script, Style style) {
  int after = typesetter->previous;
  style.script = style.script ? style.script : script;
  run(typesetter, text, style);
  typesetter->width += 0.5;
  typesetter->previous = after ? after : ATOM_ORD;
}

static void expand(Typesetter *typesetter, const Macro *macro, Slice *text, Style style) {
  Slice arguments[9];
  for (int i = 0; i < macro->arguments; i++)
    arguments[i] = tex_take_argument(text);
  Buffer body = {0};
  for (const char *at = macro->body.start; at < macro->body.end; at++) {
    int number = *at == '#' ? at[1] - '1' : -1;
    if (number < 0 || number >= macro->arguments) {
      buffer_putc(&body, *at);
      continue;
    }
    /* The control character keeps a command's name from running into the argument. */
    buffer_putc(&body, '\002');
    buffer_append(&body, arguments[number].start,
                  (size_t)(arguments[number].end - arguments[number].start));
    buffer_putc(&body, '\003');
    at++;
  }
  typesetter->fuel -= body.length < typesetter->fuel ? body.length : typesetter->fuel;
  run(typesetter, (Slice){buffer_text(&body), buffer_text(&body) + body.length}, style);
  buffer_free(&body);
}

/* What TeX sets above or below a relation is set beside it. */
static void run_stacked(Typesetter *typesetter, int script, Slice *text, Style style) {
  Slice label = tex_take_argument(text);
  if (script)
    run_group(typesetter, tex_take_argument(text), ATOM_REL, style);
  else
    put(typesetter, "→", strlen("→"), ATOM_REL, 100, style);
  run_script(typesetter, label, script ? script : 1, style);
}

static void run_command(Typesetter *typesetter, const struct Command *command, Slice *text,
                        Style *outer) {
  Style style = *outer;
  Glyph glyph = {0};
  switch (command->action) {
  case DO_TEXT:
    style.font = command->value ? (Font)command->value : style.text ? style.font : FONT_ROMAN;
    style.text = true;
    run_group(typesetter, tex_take_argument(text), ATOM_ORD, style);
    break;
  case DO_FONT:
  case DO_LINE:
    style.font = command->action == DO_FONT ? (Font)command->value : style.font;
    style.line = command->action == DO_LINE ? command->value : style.line;
    run_group(typesetter, tex_take_argument(text), ATOM_ORD, style);
    break;
  case DO_SWITCH:
    outer->font = (Font)command->value;
    break;
  case DO_CLASS:
    run_group(typesetter, tex_take_argument(text), (AtomClass)command->value, style);
    break;
  case DO_SPACE:
    if (style.font == FONT_TYPEWRITER && style.text)
      put(typesetter, "\u00a0", strlen("\u00a0"), ATOM_ORD, 53, style);
    else
      typesetter->space += command->value * 10.0 / 18;
    break;
  case DO_ACCENT:
    run_group(typesetter, tex_take_argument(text), ATOM_ORD, style);
    if (typesetter->glyphs.count)
      append_code(&VEC_LAST(typesetter->glyphs), command->value);
    break;
  case DO_SKIP:
    for (int i = 0; i < command->value; i++)
      tex_take_argument(text);
    break;
  case DO_SCRIPT:
    run_stacked(typesetter, command->value, text, style);
    break;
  case DO_CHARACTER:
    append_code(&glyph, (int32_t)strtol(tex_take_argument(text).start, NULL, command->value));
    put(typesetter, glyph.text, strlen(glyph.text), ATOM_ORD, command->value == 16 ? 215 : 53,
        style);
    break;
  case DO_NOT:
    typesetter->negated = true;
    break;
  case DO_INLINE:
    style.font = style.text ? FONT_MATH : style.font;
    style.text = false;
    run(typesetter, tex_take_argument(text), style);
    break;
  case DO_OPERATOR:
    style.font = FONT_ROMAN;
    run_group(typesetter, (Slice){command->name, command->name + strlen(command->name)}, ATOM_ORD,
              style);
    break;
  }
}

static void note_unknown(Typesetter *typesetter, Slice name) {
  typesetter->faithful = false;
  typesetter->width += 8;
  if (name.start == name.end || !isalpha((unsigned char)*name.start))
    return;
  Name key = name_intern(name.start, (size_t)(name.end - name.start));
  for (size_t i = 0; i < typesetter->unknown.count; i++)
    if (typesetter->unknown.items[i] == key)
      return;
  VEC_PUSH(typesetter->unknown, key);
}

static void run_control(Typesetter *typesetter, Slice *text, Style *style) {
  Slice name = tex_take_name(text);
  while (isalpha((unsigned char)*name.start) && text->start < text->end && *text->start == ' ')
    text->start++;
  for (size_t i = 0; i < COUNT_OF(commands); i++)
    if (slice_is(name, commands[i].name)) {
      run_command(typesetter, &commands[i], text, style);
      return;
    }
  const Macro *macro = macros_find(typesetter->macros, name);
  const TexSymbol *symbol = slice_is(name, "|")
                                ? tex_symbol_named("Vert", 4)
                                : tex_symbol_named(name.start, (size_t)(name.end - name.start));
  if (macro)
    expand(typesetter, macro, text, *style);
  else if (symbol)
    put_symbol(typesetter, symbol, *style);
  else if (name.start < name.end && strchr("{}$&#_%", *name.start))
    put_character(typesetter, name.start, *style);
  else
    note_unknown(typesetter, name);
}

static void run(Typesetter *typesetter, Slice text, Style style) {
  if (++style.depth > MOST_DEPTH || !typesetter->fuel) {
    typesetter->faithful = false;
    return;
  }
  while (text.start < text.end) {
    const char *at = text.start;
    if (*at == '{') {
      run_group(typesetter, tex_take_argument(&text), ATOM_ORD, style);
      continue;
    }
    text.start += utf8_length(at);
    if (*at == '\\')
      run_control(typesetter, &text, &style);
    else if (*at == '^' || *at == '_')
      run_script(typesetter, tex_take_argument(&text), *at == '^' ? 1 : -1, style);
    else if (*at == '$') {
      style.text = !style.text;
      style.font = style.text ? FONT_ROMAN : FONT_MATH;
    } else if (*at == '~' || (*at == ' ' && style.text))
      put(typesetter, " ", 1, ATOM_NONE, 33, style);
    else if ((unsigned char)*at > ' ' && *at != '}')
      put_character(typesetter, at, style);
  }
}

double typeset(Typesetter *typesetter, const char *tex, size_t length) {
  typesetter->glyphs.count = 0;
  typesetter->faithful = true;
  typesetter->negated = false;
  typesetter->width = typesetter->space = 0;
  typesetter->previous = ATOM_NONE;
  typesetter->fuel = FUEL_PER_BYTE * length + 10000;
  run(typesetter, (Slice){tex, tex + length}, (Style){0});
  return typesetter->width + typesetter->space;
}

void typesetter_free(Typesetter *typesetter) {
  VEC_FREE(typesetter->glyphs);
  VEC_FREE(typesetter->unknown);
}
