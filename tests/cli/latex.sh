#!/usr/bin/env bash
# The LaTeX output, compiled by pdflatex for a letter page.
. "$(dirname "$0")/lib/tap.bash"

have pdflatex || skip_all 'pdflatex is not installed'
for package in mathpartir bussproofs ebproof stmaryrd; do
  kpsewhich $package.sty >/dev/null || skip_all "the LaTeX package $package is not installed"
done
PAGES=$ROOT/tests/specs/pages.hence

# compiles FILE: with no error, no overfull box, and nothing that TeX had to scale.
compiles() {
  capture pdflatex -interaction=nonstopmode -halt-on-error "$1.tex"
  assert "pdflatex accepts $1.tex: $(grep -A2 '^!' "$1.log")" test "$STATUS" = 0
  assert "all of $1.tex fits" not grep -E 'Overfull|scaled to fit|Missing character' "$1.log"
}

# fragment COMMAND...: adds its output, in $style, to the document in parts.tex.
fragment() {
  hence "$@" --format latex --style "$style" --width 6.5in -o "part$((++parts)).tex"
  assert 'a fragment is written' test -s "part$parts.tex"
  echo "\\input{part$parts}\\clearpage" >>parts.tex
}

# Every fragment's packages, as its comments name them.
document() {
  printf '%s\n' '\documentclass{article}' '\usepackage[letterpaper,margin=1in]{geometry}'
  sed -n 's/^% \(\\usepackage\)/\1/p' part?*.tex | sort -u
  printf '%s\n' '\begin{document}' '\input{parts}' '\end{document}'
}

printf '%s\n' 'default Order dec' 'register (bit[8]) R' 'function bit low() = R[0]' >register.sail
wide=$(seq -s , 150)
nested=x
for i in $(seq 40); do nested="f ($nested) $i"; done

for style in mathpartir bussproofs ebproof; do
  begin "examples of every system, and trees of any shape, fit in $style"
  rm -f part*.tex
  parts=0
  fragment derive fomega "$ROOT/rules/fomega/examples/church.fw"
  fragment derive destination "$ROOT/rules/destination/examples/map.dps"
  fragment run destination "$ROOT/rules/destination/examples/swap.dps"
  fragment derive flow "$ROOT/rules/flow/examples/ledger.flow"
  fragment run flow "$ROOT/rules/flow/examples/ledger.flow" --trace
  fragment derive hazel "$ROOT/rules/hazel/examples/list.hz"
  fragment run hazel "$ROOT/rules/hazel/examples/failed-cast.hz" --trace
  fragment derive sail register.sail
  fragment derive "$PAGES" -q "empty, f:Int -> Int -> Int, x:Int |- $nested : ?T"
  fragment derive "$PAGES" -q "empty |- <$wide> : ?T"
  fragment derive "$PAGES" -q '40 tower' --depth 35
  fragment derive "$PAGES" -q '?k + 2 --> ?t'
  fragment run "$PAGES" -q "$(seq -s + 45) --> ?t" --trace --steps 3
  printf 'empty |- 1 + y : Int\n  empty |- 1 : Int\n  empty |- y : Int\n' >wrong.txt
  fragment verify "$PAGES" -f wrong.txt
  document >$style.tex
  compiles $style
done

begin "users' text stays text"
hence derive "$PAGES" --format latex --standalone -o text.tex \
  -q "empty |- <\\a_b':Int. a_b', \\é:Int. \\α₁:Int. 1, \"_%#\\<&{}\$^~ 中\"> : ?T"
compiles text
if have pdftotext; then
  capture pdftotext text.pdf -
  out_has '"_%#\<&{}$^~'
fi

begin 'a whole system is a document'
for system in "$PAGES" fomega destination flow hazel sail; do
  hence render "$system" --standalone -o system.tex
  status_is 0
  compiles system
done

begin "a rule's macro fails once the rule is gone"
hence render "$PAGES" --style ebproof -o rules.tex
paper() {
  printf '%s\n' '\documentclass{article}\usepackage{amsmath,amssymb,graphicx,xcolor,ebproof}' \
    '\input{rules}\begin{document}' "$1" '\end{document}' >paper.tex
}
paper '\[\hencerule{T_App}\] \ottdruleTXXLam{} \hencesyntax{t} \hencedefn{step}'
compiles paper
paper '\hencerule{T_Apply}'
capture pdflatex -interaction=nonstopmode -halt-on-error paper.tex
status_is 1
out_has 'There is no rule T_Apply'

begin 'a filtered paper compiles'
cat >source.tex <<'EOF'
\documentclass{article}
\begin{document}
In $[[G |- t1 t2 : T']]$, the sign $[[|-]]$ is as usual, and so is \[ [[hence rule T_Tuple]] \]

[[hence holds empty |- 1 : ?T]], but not [[hence fails empty |- y : ?T]].
[[hence derive empty |- (\x:Int. x + 1) 2 : ?T]]
[[hence trace 1 + 2 + 3 --> ?t]]
\end{document}
EOF
hence render "$PAGES" --filter source.tex -o filtered.tex
status_is 0
compiles filtered

finish
