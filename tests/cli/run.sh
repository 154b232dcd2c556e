#!/usr/bin/env bash
. "$(dirname "$0")/lib/tap.bash"
cp "$ROOT"/tests/specs/machine.{ott,hence} .
step() { hence run machine.ott -q "< $1 , nil > --> < ?e , ?s >" "${@:2}"; }

begin 'the last state goes to standard output, and the ending to standard error'
step '1 + 2 + 3'
status_is 0
out_is $'?e = 6\n?s = nil'
err_is 'value after 2 steps'

begin 'a stuck state is status 1'
step '1 + 2 + top'
status_is 1
out_line '?e = 3 + top'
err_has 'stuck after 1 step'

begin 'where nothing says what a value is, a normal form is status 0'
sed 's/\bv\b/w/g' machine.ott >plain.ott
hence run plain.ott -q '< 1 + 2 + top , nil > --> < ?e , ?s >'
status_is 0
err_is 'normal form after 1 step'

begin 'a judgement named like values says what they are'
printf '\ndefn\ne val :: :: ready :: V_ by\n\n----- :: Num\nn val\n' >>plain.ott
hence run plain.ott -q '< 1 + 2 + top , nil > --> < ?e , ?s >'
status_is 1
hence run plain.ott -q '< 1 + 2 , nil > --> < ?e , ?s >'
err_is 'value after 1 step'

begin '--trace names the rules, after the answer lines'
step '1 + 2 + 3' --trace
status_is 0
assert 'the first line is the answer' test "$(head -n 1 "$OUT")" = '?e = 6'
out_has S_Left
out_has S_Add
out_has '3 + 3'

begin '--steps stops a run, also in a cycle'
step spin --steps 7
status_is 3
out_line '?e = spun'
err_has 'out of steps after 7 steps'
step '1 + 2' --steps 0
out_line '?e = 1 + 2'

begin 'a cycle ends a run'
step spin
status_is 3
err_has 'does not end'

begin 'a cycle is seen late in a run'
step 'count 30000 + spin' --format none
status_is 3
out_matches '^\?e = 0 \+ sp[iu]n$'
err_has 'does not end'

begin 'a growing run meets its budgets'
step grow --timeout 0.2
status_is 3
err_has time
step grow --memory 2M
status_is 3
err_has memory

begin 'a long run stays in constant memory'
step 'count 60000' --memory 1M
status_is 0
err_is 'value after 60001 steps'

begin '--steps is exact late in a run'
step 'count 500000' --steps 12345
out_line '?e = count 487655'

begin 'a big step prints its tree'
hence run machine.ott -q '1 + 2 => ?v'
status_is 0
out_line '?v = 3'
out_has B_Add

begin 'a bigstep line makes one step of a judgement'
printf 'ott machine.ott\nbigstep step\n' >once.hence
hence run once.hence -q '< 1 + 2 + 3 , nil > --> ?c' --format none
out_is '?c = <3 + 3, nil>'

begin 'a program prints what the show line names'
echo 'push 1 + 2' >sum.e
hence run machine.hence sum.e
status_is 0
out_is $'?e = 3\n?n = 3'
err_is 'cluttered after 2 steps'

begin 'run none gives its reason'
printf 'extends machine.hence\nrun none "it is only a type system"\n' >static.hence
hence run static.hence sum.e
status_is 2
err_has 'it is only a type system'

begin 'a bad value line has its place'
printf 'ott machine.ott\nvalue step `< n , , >`\n' >bad.hence
hence run bad.hence -q '< 1 , nil > --> ?c'
status_is 2
err_matches '^bad.hence:2:[0-9]+: error:'

begin 'a graph joins the paths that meet'
step '(1 + 2) or 3' --graph
status_is 0
out_has 'digraph'
assert 'three states' test "$(grep -c '^  s[0-9]* \[' "$OUT")" = 3
assert 'three steps' test "$(grep -c '^  s[0-9]* -> ' "$OUT")" = 3
out_has '"<3, nil>\n[value]"'

begin 'a graph marks cycles and stuck states, and nothing else so'
step 'spin or top' --graph
status_is 1
out_has '"<top, nil>\n[stuck]"'
out_has '"<spun, nil>\n[cycle]"'
assert 'two states on the cycle' test "$(grep -cF '[cycle]' "$OUT")" = 2

begin 'Graphviz reads the graph'
if have dot; then assert 'dot accepts it' dot -Tsvg -o graph.svg "$OUT"; else skip 'no Graphviz'; fi

begin 'an endless graph is cut off'
step grow --graph --steps 5
status_is 3
out_has unexplored

begin 'a reflexive closure runs to its normal form'
{
  cat "$ROOT/tests/bench/church.ott"
  cat <<'END'

defn
t -->* t' :: :: steps :: M_ by

---- :: none
t -->* t

t1 --> t2
t2 -->* t3
---- :: more
t1 -->* t3
END
} >closure.ott
hence run closure.ott -q '(\x. x) ((\y. y) done) -->* ?t'
status_is 0
out_is '?t = done'

finish
