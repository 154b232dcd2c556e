#!/usr/bin/env bash
# The flow language from the command line, and the commands of its page.
. "$(dirname "$0")/lib/tap.bash"

begin 'the program on the page checks and runs'
sed -n '/^\$ cat pay.flow/,/^\$ hence/{/^\$/!p}' "$ROOT/docs/systems/flow.md" >pay.flow
hence derive flow pay.flow
status_is 0
out_has 'Ok_Flow_Var'
hence run flow pay.flow
status_is 0
out_line '?variables = {alice = Coin [70], bob = Coin [30], issue = [100], n = [], price = [30]}'
err_has finished

begin 'variables may be spelt like the words of the rules'
echo '1 -> var amount : nat; amount -> var all : nat; all -> var values : nat; values -> var min : nat' >words.flow
hence run flow words.flow
out_line '?variables = {all = [], amount = [], min = [1], values = []}'

begin 'an unknown quantity gives those that check'
hence derive flow --all --format none -q 'a : ! nat ⊢ a —(?Q s.t. always)→ consume ok ⊣ a : empty nat'
assert 'three quantities' test "$(grep . "$OUT" | sort | xargs)" = '?Q = ! ?Q = every ?Q = nonempty'

begin 'a long program is checked and run'
{
  echo '1 -> var x0 : nat'
  for i in $(seq 2000); do echo "try { x$((i - 1)) -> var x$i : nat } catch { }"; done
} >long.flow
hence derive flow long.flow --format none
status_is 0
hence run flow long.flow
out_has 'x2000 = [1]'

finish
