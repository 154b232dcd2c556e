#!/usr/bin/env bash
# hence repl, from a pipe and on a terminal.
. "$(dirname "$0")/lib/tap.bash"
cp "$ROOT"/tests/specs/{machine.ott,pages.ott,pages_repairs.ott,pages.hence} .

# session SYSTEM LINE...
session() {
  printf '%s\n' "${@:2}" >input
  hence repl "$1" <input
}

begin 'piped queries get their answers and trees, and no prompt'
session pages.hence '% a comment' '' '  empty |- 1 : ?T  '
status_is 0
out_is '?T = Int

---------------- T_Int
empty |- 1 : Int'
err_is ''
session pages.hence ':set --format none' '3 small' ':quit' '4 small'
out_is yes

begin 'a line may be a program'
session pages.hence 'empty, y : Text ; # y' 'empty ; 1 +' 'empty |- 1 :'
out_line '?T = Text'
err_has '<query>:1:12: error'
err_has '<query>:1:13: error'

begin ':next gives each answer once'
session machine.ott ':set --format none' '1 or 2 gives ?n' :next :next :next
out_is $'?n = 1\n?n = 2'
err_is $'there are no other answers\nthere are no other answers'

begin 'a large tree waits for :tree, which takes the options of derive'
session pages.hence '9 tower' ':tree --depth 1' ':tree --format xml -o "a tree.xml"'
out_has $'yes\n'
out_lacks '8 tower'
# Each of nine steps has two conditions, and then comes the base.
err_is ':tree shows the derivation, of 28 nodes'
hence verify pages.hence -f 'a tree.xml'
err_has 'valid: 10 steps'

begin 'a tree too large to keep is derived again for :tree'
session pages.hence '20000 tower' ':tree --depth 2' ':tree -o tower.xml'
out_has '19999 tower'
file_has tower.xml 'rule="Tower_Base"'

begin 'a failure is explained, in full by :why, and drawn by :tree'
session pages.hence 'empty |- 1 + "a" : ?T'
err_has 'expected `Int`, found `Text`'
err_lacks 'by T_Add'
session pages.hence 'empty |- 1 + "a" : ?T' :why ':tree --format latex'
err_has 'by T_Add'
out_has '\hencefailed{'

begin 'stepping forward and back'
session machine.ott ':step < 1 + 2 + 3 + 4 , nil > --> ?c' ':step 5' ':back 2' :trace ':back 9'
out_is '   0  <1 + 2 + 3 + 4, nil>
        by S_Left, S_Left, S_Add
   1  <3 + 3 + 4, nil>
        by S_Left, S_Add
   2  <6 + 4, nil>
        by S_Add
   3  <10, nil>
   1  <3 + 3 + 4, nil>
   0  <1 + 2 + 3 + 4, nil>
        by S_Left, S_Left, S_Add
   1  <3 + 3 + 4, nil>
   0  <1 + 2 + 3 + 4, nil>'
err_is 'value after 3 steps'

begin 'a choice of steps'
session machine.ott ':step < 1 or push 2 , nil > --> ?c' ':choose 3' ':choose 2' :step ':tree --format outline' \
  ':back 2' ':step 1'
out_is '   0  <1 or push 2, nil>
  (1) by S_First
      <1, nil>
  (2) by S_Second
      <push 2, nil>
        by S_Second
   1  <push 2, nil>
        by S_Push
   2  <2, 2; nil>
[S_Push] <push 2, nil> --> <2, 2; nil>
   0  <1 or push 2, nil>
        by S_First
   1  <1, nil>'
err_has '2 steps are possible'
err_has "from 1 to 2, not '3'"
err_has 'the first of several steps'

begin 'a stuck state says why, and a big step is derived once'
printf 'ott machine.ott\nvalue step `< n , s >`\n' >values.hence
session values.hence ':step < top + 1 , nil > --> ?c' :rules ':step 1 + 2 => ?v'
err_has 'stuck after 0 steps'
out_line '  fails  <top, nil> --> <?e1'"', ?s'>"
out_line '?v = 3'

begin 'a program is loaded, stepped and run'
printf 'ott machine.ott\nprogram e\nderive `$program => ?v`\nrun `< $program , nil > --> < ?e , ?s >`\n' >programs.hence
echo '1 + 2 + 4' >sum
session programs.hence ':load sum' :step :run ':load absent' ':load -' ':run push 5'
out_line '?v = 7'
out_line '   1  3 + 4  ;  nil'
out_line '?e = 7'
out_line '?s = 5; nil'
err_has absent
err_has 'name a file'

begin ':rules shows how far each rule gets'
session pages.hence ':rules empty |- (\x:Int. x) "a" : ?T' ':rules empty |- y 1 : ?T' ':rules 1 + 2 --> ?t'
out_is 'T_App does not give empty |- (\x:Int. x) "a" : Int
  holds  empty |- \x:Int. x : Int -> Int
  fails  empty |- "a" : Int
T_App does not give empty |- y 1 : ?T
  fails  empty |- y : ?T1 -> ?T
  needs  empty |- 1 : ?T1
E_Add gives 1 + 2 --> 3
  holds  1 + 2 = 3
E_Left does not give 1 + 2 --> ?t1'"' + 2
  fails  1 --> ?t1'
E_Right does not give 1 + 2 --> 1 + ?t2'
  fails  2 --> ?t2'"
session pages.hence ':rules empty |- <1, y> : ?T' ':rules 1 --> ?t' ':rules 1 < 2'
out_line '  where  ti = 1, y'
err_has 'no rule of step fits'
err_has 'side condition'

begin ':rule shows a rule, a judgement, or the names'
session pages.hence ':rule T_App' ':rule tower' :rule ':rule T_Ap'
out_line "pages.ott:$(grep -n ':: App' pages.ott | cut -d: -f1)"
out_line '  G |- t1 : T1 -> T2'
out_matches '^  -+ Tower_Step$'
out_line '  E_Add  E_Left  E_Right'
err_has "did you mean 'T_App'"

begin 'mistakes leave the session as it was'
session machine.ott :next :step ':choose 1' :back :tree :why :rules :run :load ':quit now' :stpe \
  ':step < 1 + 2 + 3 , nil > --> ?c' ':step < 1 +' ':back x' ':set --depth 0' ':tree "' :s
status_is 0
assert 'an error for each' test "$(grep -c 'error:' "$ERR")" = 15
err_has "did you mean ':step'"
out_line '   2  <6, nil>'
printf 'a\0b\n\377\n1 => ?v' >input
hence repl machine.ott <input
err_has 'not text'
out_line '?v = 1'
hence repl absent.ott </dev/null
status_is 2

begin 'each command is in the help and the manuals'
session machine.ott :help
out_has ':reload'
for command in $(grep -o '^  :[a-z]*' "$OUT"); do
  file_has "$ROOT/docs/repl.md" "\`$command"
  file_has "$ROOT/cli/hence.1" "$command"
done

# Sends a line to the session in the background, and waits until it has been carried out.
tell() {
  local line
  printf '%s\n:rule Small\n' "$1" >&3
  while read -r line <&4 && [ "$line" != 'k small' ]; do :; done
}

begin ':reload asks again with the new rules, and keeps the old after a broken edit'
mkfifo commands replies
"$HENCE" repl pages.hence <commands >replies 2>"$ERR" &
exec 3>commands 4<replies
tell '3 big'
err_has 'not derivable'
sed -i 's/^20 < k/2 < k/' pages.ott
tell :reload
tell ':tree -o reloaded'
file_has reloaded '2 < 3'
for edit in 's/^2 < k/2 < < k/' 's/^grammar/grammer/'; do
  sed -i "$edit" pages.ott
  tell :reload
done
tell '4 big'
tell ':tree -o kept'
exec 3>&-
wait $!
STATUS=$?
status_is 0
file_has kept '2 < 4'
assert 'two refusals' test "$(grep -c 'the rules stay as they were' "$ERR")" = 2
cp "$ROOT/tests/specs/pages.ott" .

# on_terminal SYSTEM <SCRIPT
on_terminal() {
  have python3 || { skip 'no python3'; return 1; }
  capture env HOME="$WORK" TERM=xterm NO_COLOR=1 LC_ALL=C \
    "$(python3 -c 'import sys; print(sys.executable)')" "$ROOT/tests/cli/lib/terminal.py" "$HENCE" repl "$1"
  status_is 0
}

begin 'a terminal has editing, completion and Unicode'
on_terminal pages.hence <<'END'
see hence>
type mpty ⊢ 1 : ?T\x01e\r
see ?T = Int
see hence>
type :ru\t\t
see :rules  :rule  :run
type le Tower_S\t\r
see m + 1 = k
see hence>
type :lo\tpages_r\t\r
see pages_repairs.ott:
see hence>
type \x04
END

begin 'history outlives the session'
on_terminal pages.hence <<'END'
see hence>
type \x1b[A\x1b[A\x1b[A\r
see ?T = Int
see hence>
type :q\r
END

begin 'Ctrl-C cancels the line or the query, and not the session'
on_terminal machine.ott <<'END'
see hence>
type nonsense
see nonsense
interrupt 0.5
see hence>
type :step < spin , nil > --> ?c\r
see hence>
type :step 1000000000\r
see  100  <spin
interrupt 0
see interrupted
see hence>
type :back 1000000000\r
see hence>
type :step\r
see    1  <spun, nil>
see hence>
type :run < count 1000000000000 , nil > --> ?c\r
see 000 , nil > --> ?c
interrupt 0.5
see interrupted
see hence>
type 1 + 2 => ?v\r
see ?v = 3
see hence>
type \x04
END

finish
