#!/usr/bin/env bash
# Trees as text, JSON and SVG; hence render; and what needs no TeX of the LaTeX output.
. "$(dirname "$0")/lib/tap.bash"

PAGES=$ROOT/tests/specs/pages.hence
SUM='empty |- (\x:Int. x + 1) 2 : ?T'
widest() { wc -L <"$OUT"; }

begin 'a tree that fits has bars'
hence derive "$PAGES" -q 'empty |- 1 + 2 : Int'
out_is '---------------- T_Int   ---------------- T_Int
empty |- 1 : Int         empty |- 2 : Int
----------------------------------------- T_Add
          empty |- 1 + 2 : Int'

begin 'one that does not is an outline, wrapped to the width'
hence derive "$PAGES" -q 'empty |- 1 + 2 : Int' --width 40
out_is '[T_Add] empty |- 1 + 2 : Int
  [T_Int] empty |- 1 : Int
  [T_Int] empty |- 2 : Int'
hence derive "$PAGES" -q "$SUM" --width 30
assert 'no line over 30 columns' test "$(widest)" -le 30
out_matches '^ +> '
hence derive "$PAGES" -q '300 tower' --width 50
assert 'no line over 50 columns' test "$(widest)" -le 50
out_line '@1 ='

begin 'repairs and obligations are marked'
hence derive "$PAGES" -q 'empty |- "a" : Text'
out_has '- T_Text (repaired)'
hence derive "$PAGES" -q '1 + 2 --> 3'
out_line '1 + 2 = 3 (discharged)'

begin '--depth cuts a tree and --hide thins it'
hence derive "$PAGES" -q "$SUM" --depth 2 --format outline
out_is '[T_App] empty |- (\x:Int. x + 1) 2 : Int
  [T_Lam] empty |- \x:Int. x + 1 : Int -> Int
    ...
  [T_Int] empty |- 2 : Int'
hence derive "$PAGES" -q '1 + 2 reducible' --hide step --format outline
out_is '[Reducible] 1 + 2 reducible'
hence derive "$PAGES" -q '1 tower' --hide conditions --format outline
out_is '[Tower_Step] 1 tower
  [Tower_Base] 0 tower'
hence derive "$PAGES" -q "$SUM" --hide typin
status_is 2
err_has 'did you mean `typing`?'

begin 'JSON lists the nodes flat, the root first'
hence derive "$PAGES" -q 'empty |- <"a\", 2> : ?T' --format json
out_has '"verdict": "derivable"'
out_has '"bindings": {"?T": "<Text, Int>"}'
out_matches '"rule": "T_Tuple".*"premises": \[[12], [12]\]'
out_has '{"kind": "rule", "conclusion": "empty |- \"a\\\" : Text", "rule": "T_Text", "repaired": true, "instantiation": {"G": "empty", "s": "\"a\\\""}, "premises": []}'

begin "users' text stays text in XML and SVG"
TEXT='"<a href=x>&amp; ]]> é"'
hence derive "$PAGES" -q "empty |- $TEXT : ?T" --format xml -o text.xml
hence verify "$PAGES" -f text.xml
out_has "$TEXT"
hence derive "$PAGES" -q "empty |- $TEXT : ?T" --format svg -o text.svg
file_has text.svg '&lt;a'
hence run "$PAGES" -q '1 + 2 + 3 --> ?t' --trace --format svg -o trace.svg
file_has trace.svg 'normal form'
if have xmllint; then
  capture xmllint --noout --nonet text.svg trace.svg
  status_is 0
fi

begin "a LaTeX fragment names its packages and uses the system's homs"
hence derive "$PAGES" -q "$SUM" --format latex
out_line '% \usepackage{amsmath,amssymb,graphicx,xcolor,mathpartir}'
out_has '\newcommand{\keyword}'
out_has '\keyword{Int}'
out_has '\inferrule*[right={\hencename{T\_App}}]'
out_lacks '\documentclass'
hence derive "$PAGES" -q "$SUM" --format latex --style bussproofs
out_has '\BinaryInfC'
hence derive "$PAGES" -q "$SUM" --format latex --style ebproof
out_has '\infer{2}'

begin 'a narrow page has its terms named and its subtrees set apart'
hence derive "$PAGES" -q 'empty, f:Int -> Int -> Int |- f (f 1 2) (f 3 4) : ?T' --format latex --width 7cm
out_has '\hencepart{\hencederivation{1}}'
out_matches 'where.*\\Gamma *}_\{1\} ='

begin 'a wrong step is drawn as failed'
printf 'empty |- 1 + y : Int\n  empty |- 1 : Int\n  empty |- y : Int\n' >wrong.txt
hence verify "$PAGES" -f wrong.txt --format latex
status_is 1
out_matches '\\hencefailed\{.*y'

begin 'render gives the grammar and rules in each of its formats'
hence render "$PAGES"
out_has '\def\ottdruleTXXApp#1{\hencerule{T_App}}'
hence render "$PAGES" --format html
out_has '<div id="T_Tuple">'
out_has 'simple'
out_has '&amp;'
hence render "$PAGES" --format text
out_line '  ------------------ T_App'
hence render "$PAGES" --format svg
status_is 2

begin 'the filter expands terms and answers, and leaves the rest alone'
cat >paper.tex <<'EOF'
% [[ not a term
Let $[[G]]$ be [[[x]]. The type is [[hence answer empty |- 1 : ?T]], the sum [[hence run 1 + 2 + 3 --> ?t]].
EOF
hence render "$PAGES" --filter paper.tex
status_is 0
out_line '% [[ not a term'
out_matches 'Let \$\\ensuremath\{\{\\Gamma *\}\}\$ be \[\[x\]\]\. The type is \\ensuremath\{ *\\keyword\{Int\} *\}, the sum \\ensuremath\{\{6\} *\}\.'

begin 'a wrong example fails the filter, and nothing is written'
cat >paper.tex <<'EOF'
[[hence holds empty |- 1 : Text]]
[[hence fails empty |- 1 : Int]]
EOF
echo before >out.tex
hence render "$PAGES" --filter paper.tex -o out.tex
status_is 1
err_matches '^paper.tex:1:.*this example is not derivable'
err_matches '^paper.tex:2:.*is said to fail'
assert 'the old file is kept' test "$(<out.tex)" = before
printf '[[ G |- : ]] [[hence rule T_Ap]] [[ x' >paper.tex
hence render "$PAGES" --filter paper.tex
status_is 2
err_has 'has no rule `T_Ap`'
err_has 'this `[[` is not closed'

begin 'a listing leaves out the nonterminal that only words messages'
hence render flow --format text
out_line 'M ::='
out_lacks 'fault ::='

finish
