#include "checker/render/tex/symbols.h"

#include "checker/base/memory.h"

#include <stdbool.h>
#include <string.h>

/* From LaTeX, amssymb and stmaryrd. Where a command or a character repeats, the first wins. */
// clang-format off
static const TexSymbol symbols[] = {
  {"alpha", "α", ATOM_ORD, 64}, {"beta", "β", ATOM_ORD, 62}, {"gamma", "γ", ATOM_ORD, 57},
  {"delta", "δ", ATOM_ORD, 48}, {"varepsilon", "ε", ATOM_ORD, 47}, {"epsilon", "ϵ", ATOM_ORD, 41},
  {"zeta", "ζ", ATOM_ORD, 51}, {"eta", "η", ATOM_ORD, 53}, {"theta", "θ", ATOM_ORD, 50},
  {"vartheta", "ϑ", ATOM_ORD, 59}, {"iota", "ι", ATOM_ORD, 35}, {"kappa", "κ", ATOM_ORD, 58},
  {"lambda", "λ", ATOM_ORD, 58}, {"mu", "μ", ATOM_ORD, 60}, {"nu", "ν", ATOM_ORD, 56},
  {"xi", "ξ", ATOM_ORD, 48}, {"pi", "π", ATOM_ORD, 61}, {"varpi", "ϖ", ATOM_ORD, 86},
  {"rho", "ρ", ATOM_ORD, 52}, {"varrho", "ϱ", ATOM_ORD, 52}, {"sigma", "σ", ATOM_ORD, 61},
  {"varsigma", "ς", ATOM_ORD, 44}, {"tau", "τ", ATOM_ORD, 55}, {"upsilon", "υ", ATOM_ORD, 58},
  {"varphi", "φ", ATOM_ORD, 65}, {"phi", "ϕ", ATOM_ORD, 60}, {"chi", "χ", ATOM_ORD, 63},
  {"psi", "ψ", ATOM_ORD, 69}, {"omega", "ω", ATOM_ORD, 66}, {"Gamma", "Γ", ATOM_ORD, 63},
  {"Delta", "Δ", ATOM_ORD, 83}, {"Theta", "Θ", ATOM_ORD, 78}, {"Lambda", "Λ", ATOM_ORD, 69},
  {"Xi", "Ξ", ATOM_ORD, 67}, {"Pi", "Π", ATOM_ORD, 75}, {"Sigma", "Σ", ATOM_ORD, 72},
  {"Upsilon", "Υ", ATOM_ORD, 78}, {"Phi", "Φ", ATOM_ORD, 72}, {"Psi", "Ψ", ATOM_ORD, 78},
  {"Omega", "Ω", ATOM_ORD, 72}, {"forall", "∀", ATOM_ORD, 56}, {"exists", "∃", ATOM_ORD, 56},
  {"nexists", "∄", ATOM_ORD, 56}, {"neg", "¬", ATOM_ORD, 67}, {"lnot", "¬", ATOM_ORD, 67},
  {"emptyset", "∅", ATOM_ORD, 50}, {"varnothing", "∅", ATOM_ORD, 78}, {"top", "⊤", ATOM_ORD, 78},
  {"bot", "⊥", ATOM_ORD, 78}, {"infty", "∞", ATOM_ORD, 100}, {"ell", "ℓ", ATOM_ORD, 42},
  {"partial", "∂", ATOM_ORD, 59}, {"nabla", "∇", ATOM_ORD, 83}, {"aleph", "ℵ", ATOM_ORD, 61},
  {"prime", "′", ATOM_ORD, 27}, {"square", "□", ATOM_ORD, 78}, {"Box", "□", ATOM_ORD, 78},
  {"blacksquare", "■", ATOM_ORD, 78}, {"lozenge", "◊", ATOM_ORD, 67},
  {"Diamond", "◇", ATOM_ORD, 67}, {"triangle", "△", ATOM_ORD, 89}, {"bigstar", "★", ATOM_ORD, 94},
  {"sharp", "♯", ATOM_ORD, 39}, {"flat", "♭", ATOM_ORD, 39}, {"natural", "♮", ATOM_ORD, 39},
  {"checkmark", "✓", ATOM_ORD, 83}, {"clubsuit", "♣", ATOM_ORD, 78},
  {"spadesuit", "♠", ATOM_ORD, 78}, {"heartsuit", "♡", ATOM_ORD, 78},
  {"diamondsuit", "♢", ATOM_ORD, 78}, {"ldots", "…", ATOM_ORD, 117}, {"dots", "…", ATOM_ORD, 133},
  {"cdots", "⋯", ATOM_ORD, 133}, {"vdots", "⋮", ATOM_ORD, 28}, {"Vert", "‖", ATOM_ORD, 50},
  {"vert", "|", ATOM_ORD, 28}, {"backslash", "\\", ATOM_ORD, 50}, {"sum", "∑", ATOM_ORD, 106},
  {"prod", "∏", ATOM_ORD, 94}, {"bigcup", "⋃", ATOM_ORD, 83}, {"bigcap", "⋂", ATOM_ORD, 83},
  {"bigvee", "⋁", ATOM_ORD, 83}, {"bigwedge", "⋀", ATOM_ORD, 83}, {"bigoplus", "⨁", ATOM_ORD, 111},
  {"bigotimes", "⨂", ATOM_ORD, 111}, {"bigsqcup", "⨆", ATOM_ORD, 83},
  {"biguplus", "⨄", ATOM_ORD, 83}, {"lightning", "↯", ATOM_ORD, 61}, {"wp", "℘", ATOM_ORD, 64},
  {"times", "×", ATOM_BIN, 78}, {"cdot", "·", ATOM_BIN, 28}, {"cdot", "⋅", ATOM_BIN, 28},
  {"circ", "∘", ATOM_BIN, 50}, {"bullet", "•", ATOM_BIN, 50}, {"bullet", "∙", ATOM_BIN, 50},
  {"ast", "∗", ATOM_BIN, 50}, {"star", "⋆", ATOM_BIN, 50}, {"pm", "±", ATOM_BIN, 78},
  {"mp", "∓", ATOM_BIN, 78}, {"div", "÷", ATOM_BIN, 78}, {"oplus", "⊕", ATOM_BIN, 78},
  {"ominus", "⊖", ATOM_BIN, 78}, {"otimes", "⊗", ATOM_BIN, 78}, {"odot", "⊙", ATOM_BIN, 78},
  {"oslash", "⊘", ATOM_BIN, 78}, {"cup", "∪", ATOM_BIN, 67}, {"cap", "∩", ATOM_BIN, 67},
  {"uplus", "⊎", ATOM_BIN, 67}, {"sqcup", "⊔", ATOM_BIN, 67}, {"sqcap", "⊓", ATOM_BIN, 67},
  {"vee", "∨", ATOM_BIN, 67}, {"lor", "∨", ATOM_BIN, 67}, {"wedge", "∧", ATOM_BIN, 67},
  {"land", "∧", ATOM_BIN, 67}, {"setminus", "∖", ATOM_BIN, 50}, {"diamond", "⋄", ATOM_BIN, 50},
  {"dagger", "†", ATOM_BIN, 44}, {"ddagger", "‡", ATOM_BIN, 44},
  {"triangleleft", "◁", ATOM_BIN, 50}, {"triangleright", "▷", ATOM_BIN, 50},
  {"triangleleft", "◃", ATOM_BIN, 50}, {"triangleright", "▹", ATOM_BIN, 50},
  {"lhd", "⊲", ATOM_BIN, 78}, {"rhd", "⊳", ATOM_BIN, 78}, {"ltimes", "⋉", ATOM_BIN, 78},
  {"rtimes", "⋊", ATOM_BIN, 78}, {"boxplus", "⊞", ATOM_BIN, 78}, {"boxtimes", "⊠", ATOM_BIN, 78},
  {"amalg", "⨿", ATOM_BIN, 75}, {"circledast", "⊛", ATOM_BIN, 78}, {"bigcirc", "○", ATOM_BIN, 100},
  {"fatsemi", "⨟", ATOM_BIN, 33}, {"bindnasrepma", "⅋", ATOM_BIN, 78},
  {"vdash", "⊢", ATOM_REL, 61}, {"dashv", "⊣", ATOM_REL, 61}, {"models", "⊨", ATOM_REL, 89},
  {"vDash", "⊨", ATOM_REL, 61}, {"Vdash", "⊩", ATOM_REL, 72}, {"nvdash", "⊬", ATOM_REL, 61},
  {"nvDash", "⊭", ATOM_REL, 61}, {"to", "→", ATOM_REL, 100}, {"rightarrow", "→", ATOM_REL, 100},
  {"leftarrow", "←", ATOM_REL, 100}, {"gets", "←", ATOM_REL, 100},
  {"leftrightarrow", "↔", ATOM_REL, 100}, {"longrightarrow", "⟶", ATOM_REL, 161},
  {"longleftarrow", "⟵", ATOM_REL, 161}, {"longleftrightarrow", "⟷", ATOM_REL, 183},
  {"Rightarrow", "⇒", ATOM_REL, 100}, {"Leftarrow", "⇐", ATOM_REL, 100},
  {"Leftrightarrow", "⇔", ATOM_REL, 100}, {"Longrightarrow", "⟹", ATOM_REL, 161},
  {"implies", "⟹", ATOM_REL, 217}, {"Longleftarrow", "⟸", ATOM_REL, 161},
  {"Longleftrightarrow", "⟺", ATOM_REL, 183}, {"iff", "⟺", ATOM_REL, 239},
  {"mapsto", "↦", ATOM_REL, 100}, {"longmapsto", "⟼", ATOM_REL, 161},
  {"mapsfrom", "↤", ATOM_REL, 100}, {"Mapsto", "⤇", ATOM_REL, 100},
  {"hookrightarrow", "↪", ATOM_REL, 111}, {"hookleftarrow", "↩", ATOM_REL, 111},
  {"rightsquigarrow", "⇝", ATOM_REL, 100}, {"leadsto", "⇝", ATOM_REL, 100},
  {"leadsto", "↝", ATOM_REL, 100}, {"leadsto", "⤳", ATOM_REL, 100},
  {"twoheadrightarrow", "↠", ATOM_REL, 100}, {"rightarrowtail", "↣", ATOM_REL, 111},
  {"rightharpoonup", "⇀", ATOM_REL, 100}, {"rightleftharpoons", "⇌", ATOM_REL, 100},
  {"rightrightarrows", "⇉", ATOM_REL, 100}, {"Rrightarrow", "⇛", ATOM_REL, 100},
  {"nrightarrow", "↛", ATOM_REL, 100}, {"nRightarrow", "⇏", ATOM_REL, 100},
  {"multimap", "⊸", ATOM_REL, 111}, {"uparrow", "↑", ATOM_REL, 50},
  {"downarrow", "↓", ATOM_REL, 50}, {"Uparrow", "⇑", ATOM_REL, 61},
  {"Downarrow", "⇓", ATOM_REL, 61}, {"nearrow", "↗", ATOM_REL, 100},
  {"searrow", "↘", ATOM_REL, 100}, {"upharpoonright", "↾", ATOM_REL, 42},
  {"in", "∈", ATOM_REL, 67}, {"notin", "∉", ATOM_REL, 67}, {"ni", "∋", ATOM_REL, 67},
  {"subset", "⊂", ATOM_REL, 78}, {"subseteq", "⊆", ATOM_REL, 78}, {"subsetneq", "⊊", ATOM_REL, 78},
  {"nsubseteq", "⊈", ATOM_REL, 78}, {"supset", "⊃", ATOM_REL, 78}, {"supseteq", "⊇", ATOM_REL, 78},
  {"sqsubset", "⊏", ATOM_REL, 78}, {"sqsubseteq", "⊑", ATOM_REL, 78},
  {"sqsupset", "⊐", ATOM_REL, 78}, {"sqsupseteq", "⊒", ATOM_REL, 78}, {"leq", "≤", ATOM_REL, 78},
  {"le", "≤", ATOM_REL, 78}, {"geq", "≥", ATOM_REL, 78}, {"ge", "≥", ATOM_REL, 78},
  {"leqslant", "⩽", ATOM_REL, 78}, {"geqslant", "⩾", ATOM_REL, 78}, {"nleq", "≰", ATOM_REL, 78},
  {"ngeq", "≱", ATOM_REL, 78}, {"neq", "≠", ATOM_REL, 78}, {"ne", "≠", ATOM_REL, 78},
  {"equiv", "≡", ATOM_REL, 78}, {"sim", "∼", ATOM_REL, 78}, {"nsim", "≁", ATOM_REL, 78},
  {"simeq", "≃", ATOM_REL, 78}, {"approx", "≈", ATOM_REL, 78}, {"cong", "≅", ATOM_REL, 78},
  {"ncong", "≇", ATOM_REL, 78}, {"doteq", "≐", ATOM_REL, 78}, {"triangleq", "≜", ATOM_REL, 78},
  {"prec", "≺", ATOM_REL, 78}, {"preceq", "⪯", ATOM_REL, 78}, {"preccurlyeq", "≼", ATOM_REL, 78},
  {"succ", "≻", ATOM_REL, 78}, {"succeq", "⪰", ATOM_REL, 78}, {"lesssim", "≲", ATOM_REL, 78},
  {"gtrsim", "≳", ATOM_REL, 78}, {"ll", "≪", ATOM_REL, 100}, {"gg", "≫", ATOM_REL, 100},
  {"mid", "∣", ATOM_REL, 28}, {"nmid", "∤", ATOM_REL, 28}, {"parallel", "∥", ATOM_REL, 50},
  {"perp", "⟂", ATOM_REL, 78}, {"propto", "∝", ATOM_REL, 78}, {"bowtie", "⋈", ATOM_REL, 83},
  {"asymp", "≍", ATOM_REL, 78}, {"blacktriangleright", "▶", ATOM_REL, 78},
  {"blacktriangleright", "▸", ATOM_REL, 78}, {"blacktriangleleft", "◀", ATOM_REL, 78},
  {"blacktriangleleft", "◂", ATOM_REL, 78}, {"vartriangleright", "⊳", ATOM_REL, 78},
  {"vartriangleleft", "⊲", ATOM_REL, 78}, {"trianglelefteq", "⊴", ATOM_REL, 78},
  {"trianglerighteq", "⊵", ATOM_REL, 78}, {"langle", "⟨", ATOM_OPEN, 39},
  {"langle", "〈", ATOM_OPEN, 39}, {"llbracket", "⟦", ATOM_OPEN, 40},
  {"llparenthesis", "⦇", ATOM_OPEN, 39}, {"lceil", "⌈", ATOM_OPEN, 44},
  {"lfloor", "⌊", ATOM_OPEN, 44}, {"ulcorner", "⌜", ATOM_OPEN, 50}, {"lbrace", "{", ATOM_OPEN, 50},
  {"lbrack", "[", ATOM_OPEN, 28}, {"lvert", "|", ATOM_OPEN, 28}, {"Lbag", "⟅", ATOM_OPEN, 44},
  {"rangle", "⟩", ATOM_CLOSE, 39}, {"rangle", "〉", ATOM_CLOSE, 39},
  {"rrbracket", "⟧", ATOM_CLOSE, 40}, {"rrparenthesis", "⦈", ATOM_CLOSE, 39},
  {"rceil", "⌉", ATOM_CLOSE, 44}, {"rfloor", "⌋", ATOM_CLOSE, 44},
  {"urcorner", "⌝", ATOM_CLOSE, 50}, {"rbrace", "}", ATOM_CLOSE, 50},
  {"rbrack", "]", ATOM_CLOSE, 28}, {"rvert", "|", ATOM_CLOSE, 28}, {"Rbag", "⟆", ATOM_CLOSE, 44},
  {"colon", ":", ATOM_PUNCT, 72},
};

static const char *const operators[][2] = {
  {"|-", "\\vdash"}, {"-|", "\\dashv"}, {"|=", "\\models"}, {"||-", "\\Vdash"}, {"->", "\\to"},
  {"<-", "\\leftarrow"}, {"<->", "\\leftrightarrow"}, {"-->", "\\longrightarrow"},
  {"--->", "\\longrightarrow"}, {"<--", "\\longleftarrow"}, {"-->*", "\\longrightarrow^{*}"},
  {"->*", "\\to^{*}"}, {"=>", "\\Rightarrow"}, {"==>", "\\Longrightarrow"},
  {"<==", "\\Longleftarrow"}, {"<=>", "\\Leftrightarrow"}, {"|->", "\\mapsto"},
  {"|-->", "\\longmapsto"}, {"~>", "\\leadsto"}, {"~~>", "\\leadsto"}, {"-o", "\\multimap"},
  {"->>", "\\twoheadrightarrow"}, {"<=", "\\leq"}, {">=", "\\geq"}, {"!=", "\\neq"},
  {"<>", "\\neq"}, {"/=", "\\neq"}, {"=/=", "\\neq"}, {"===", "\\equiv"}, {"~", "\\sim"},
  {"~=", "\\simeq"}, {"/\\", "\\wedge"}, {"\\/", "\\vee"}, {"\\", "\\lambda"}, {"|", "\\mid"},
  {"||", "\\parallel"}, {"(+)", "\\oplus"}, {"(*)", "\\otimes"}, {"(-)", "\\ominus"},
  {"|>", "\\triangleright"}, {"<|", "\\triangleleft"}, {"_|_", "\\bot"}, {"[|", "\\llbracket"},
  {"|]", "\\rrbracket"}, {"(|", "\\llparenthesis"}, {"|)", "\\rrparenthesis"},
  {"...", "\\ldots"}, {"..", "\\mathinner{.\\,.}"}, {"−", "-"}, {"∷", "::"}, {"≔", ":="},
  {"⩴", "::="}, {"″", "{}''"}, {"≝", "\\stackrel{\\mathrm{def}}{=}"}, {"≟", "\\stackrel{?}{=}"},
  {"≢", "\\not\\equiv"}, {"≉", "\\not\\approx"}, {"⊄", "\\not\\subset"}, {"∌", "\\not\\ni"},
  {"⋢", "\\not\\sqsubseteq"}, {"≮", "\\not<"}, {"≯", "\\not>"}, {"⪅", "\\lessapprox"},
  {"≾", "\\precsim"}, {"∆", "\\Delta"}, {"µ", "\\mu"}, {"ο", "o"}, {"Α", "A"}, {"Β", "B"},
  {"Ε", "E"}, {"Ζ", "Z"}, {"Η", "H"}, {"Ι", "I"}, {"Κ", "K"}, {"Μ", "M"}, {"Ν", "N"}, {"Ο", "O"},
  {"Ρ", "P"}, {"Τ", "T"}, {"Χ", "X"}, {"◦", "\\circ"}, {"●", "\\bullet"}, {"⋄", "\\diamond"},
  {"⟪", "\\langle\\!\\langle"}, {"⟫", "\\rangle\\!\\rangle"}, {"⇏", "\\nRightarrow"},
};
// clang-format on

static bool is_spelt(const char *word, const char *text, size_t length) {
  return length && word[0] == text[0] && !strncmp(word, text, length) && !word[length];
}

const TexSymbol *tex_symbol_named(const char *command, size_t length) {
  for (size_t i = 0; i < COUNT_OF(symbols); i++)
    if (is_spelt(symbols[i].command, command, length))
      return &symbols[i];
  return NULL;
}

const TexSymbol *tex_symbol_for(const char *text, size_t length) {
  for (size_t i = 0; i < COUNT_OF(symbols); i++)
    if (is_spelt(symbols[i].text, text, length))
      return &symbols[i];
  return NULL;
}

const char *tex_operator(const char *text, size_t length) {
  for (size_t i = 0; i < COUNT_OF(operators); i++)
    if (is_spelt(operators[i][0], text, length))
      return operators[i][1];
  return NULL;
}
