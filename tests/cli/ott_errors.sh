#!/usr/bin/env bash
# What the Ott reader refuses: the wording and the place of each error, and each limit.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

# Six lines, after which a case may add productions of t.
GRAMMAR="metavar x ::=
indexvar i, n ::=
grammar
t :: 't_' ::=
  | x :: :: var
  | t t' :: :: app"
# Lines 7 to 11, after which come rules.
DEFN="$GRAMMAR
defns
J :: '' ::=
defn
t --> t' :: :: step :: 'E_' by
"

# fails STATUS TEXT PLACE MESSAGE
fails() {
  begin "$4"
  printf '%s\n' "$2" >a.ott
  hence check a.ott
  status_is "$1"
  err_has "a.ott:$3: error: $4"
}
refused() { fails 2 "$GRAMMAR"$'\n'"$1" "$2" "$3"; }
bad_rule() { fails 1 "$DEFN"$'\n'"$1" "$2" "$3"; }

fails 2 'metvar x ::=' 1:1 'expected a section, such as `metavar`, `grammar` or `defns`, but found `metvar`'
err_has 'did you mean `metavar`?'
fails 2 'metavar x' 1:10 'expected `::=` after the roots, but the file ends'
fails 2 $'grammar\n| a :: :: a' 2:1 "expected a nonterminal, as in \`t :: 't_' ::=\`, but found \`|\`"
refused '  | a b' 7:5 'this production does not end: expected `::`, with a space on each side'
refused $'  | a :: a\n  | b :: :: b' 8:3 'expected `::` between the flags and the name'
refused $'  | a :: :: a {{ tex a\n  | b :: :: b {{ tex b }}' 7:15 'this `{{` has no `}}` to end it'
refused '  | a :: :: a {{ }}' 7:15 'a hom starts with its name'
refused '>> open' 7:1 'this `>>` comment has no `<<` to end it'
refused '  | a :: :: var' 7:13 'two productions are named `t_var`'
refused "t :: 't_' ::=" 7:1 '`t` is declared twice; --merge joins such declarations'
refused "judgement :: '' ::=" 7:1 "\`judgement\` is Ott's own nonterminal"
refused "u, x :: '' ::=" 5:5 '`x` is a root of both `x` and `u`'
refused '  | t1 , .. , tk :: :: l' 7:10 'the two sides of these dots do not match'
refused '  | </ ti // k /> :: :: l' 7:14 'expected an index variable, declared with `indexvar`'
refused '  | </ ti // i :: :: l' 7:14 'expected `/>` to end the comprehension'
refused '  | </ </ ti // i /> // n /> :: :: l' 7:8 "a production's lists cannot nest"
refused '  | </ a // i /> :: :: l' 7:5 'a list must repeat a nonterminal or a metavariable'
refused '  | fn x t :: :: f (+ bind x in t' 7:20 'this `(+` has no `+)` to end it'
refused '  | fn x t :: :: f (+ bind x t +)' 7:30 'expected `in` in this bind spec'
refused '  | fn x t :: :: f (+ bind x2 in t +)' 7:28 'production t_f has no `x2` outside a list'
refused '  | fn x1 ... xn t :: :: f (+ bind x1..xn in t +)' 7:36 'production t_f has no such list'
refused '  | fn t1 t2 :: :: f (+ bind b(t1) in t2 +)' 7:30 'no production of `t` defines the function `b`'
refused 'subrules v <:: t' 7:10 'there is no nonterminal or metavariable `v`'
refused 'subrules x <:: t' 7:10 '`x` is a metavariable, where a nonterminal is needed'
refused 'subrules t <: t' 7:12 'expected a line like `v <:: t`'
refused $'v :: v_ ::=\nsubrules v <:: t\n t <:: v' 9:2 'this makes `t` a subrule of itself'
refused $'v :: v_ ::= | a :: :: a\nsubrules v <:: t' 7:15 '`v` is a subrule of `t`, which has no production like v_a'
refused $'v :: v_ ::=\nu :: u_ ::=\nsubrules v <:: t v <:: u' 7:1 '`v` is a subrule of both `t` and `u`'
refused $'E :: E_ ::= | __ __ :: :: two\ncontextrules E _:: t :: t' 7:15 'a production of the context `E` needs exactly one hole'
refused 'substitutions t x :: s' 7:15 'expected `single` or `multiple`'
refused 'parsing t_apq left t_app' 7:9 'there is no production `t_apq`; did you mean `t_app`?'
refused "homs 't_' :: lam {{ com a }}" 7:14 'there is no production or defn `t_lam`'
refused "u :: u_ ::= {{ aux l }}" 7:20 'an aux hom needs one `_`'
refused "u :: u_ ::= {{ quotient-with w }}" 7:30 'quotient-with needs a nonterminal'
refused $'funs F ::= fun\nf t :: t :: f by\nf x = x' 9:1 'expected a clause `LEFT === RIGHT`'
refused $'funs F ::= fun\nf t :: w :: f by' 8:8 '`w` is not a nonterminal'
refused "defn t ok :: :: ok :: '' by" 7:1 'a `defn` belongs in a group'
refused $'defns J :: j ::=\ndefn t ok :: :: ok :: ok_\n\n---- :: a' 10:1 'expected `by`'

bad_rule $'----\nt --> t' 12:1 'expected `:: NAME` after the dashes'
bad_rule $'--- :: a\nt --> t' 12:1 "a rule's line needs at least four dashes"
bad_rule $'---- :: a b\nt --> t' 12:11 "only homs may follow a rule's name"
bad_rule '---- :: a' 12:9 "expected the rule's conclusion on the next line"
bad_rule $'---- :: a\nt -->\nt' 14:1 'a rule has one conclusion, on one line'
bad_rule $'---- :: a\nt --> t\n---- :: b\nt --> t' 14:1 'expected a blank line between two rules'

begin 'all the errors of a file come in one run'
cat >a.ott <<END
$DEFN
t --> @
---- :: a
t --> t

---- :: b
t -->

---- :: c
t --> t

parsing t_lam left t_app
subrules v <:: t
END
hence check a.ott
status_is 2
for place in 12:7 17:6 22:9 23:10; do err_has "a.ott:$place: error"; done

begin 'reading goes on after a broken production'
printf '%s\n' "$GRAMMAR" '| a :: a' '| b :: :: b' '| c :: :: c (+' 'metavar ::=' >a.ott
hence check a.ott
for place in 8:1 9:13 10:9; do err_has "a.ott:$place: error"; done

begin 'a conclusion must be the judgement that is being defined'
printf '%s\n' "$DEFN" "defn t ok :: :: ok :: '' by" '' '---- :: a' 't --> t' >a.ott
hence check a.ott
status_is 1
err_has 'a.ott:15:'

begin 'what is no file of rules is named'
mkdir folder.ott
printf 'grammar\n\0\0\0' >binary.ott
for case in 'missing.ott:No such file' 'folder.ott:Is a directory' 'binary.ott:it is not text'; do
  hence check "${case%%:*}"
  status_is 2
  err_has "cannot read ${case%%:*}: ${case#*:}"
done

# limit MESSAGE: for a.ott
limit() {
  begin "limit: $1"
  hence check a.ott
  err_has "$1"
  assert 'status 1 or 2' test "$STATUS" = 1 -o "$STATUS" = 2
}
head -c 17000000 /dev/zero | tr '\0' ' ' >a.ott
limit 'a file of rules may have at most 16 MB'
seq -f 'metavar m%gm ::=' 5001 >a.ott
limit 'at most 5000 sorts'
{ echo "$GRAMMAR"; seq -f '| a :: :: p%g' 20001; } >a.ott
limit 'and 20000 productions'
{ echo "$GRAMMAR |"; seq -f 'a%g' 501; echo ':: :: long'; } >a.ott
limit 'at most 500 elements'
{ echo "$GRAMMAR |"; seq -f 't%g' 256; echo ':: :: wide'; } >a.ott
limit 'at most 255 nonterminals and metavariables'
{ echo "$GRAMMAR defns J :: '' ::= defn"; seq -f 't%g ,' 65; echo ":: :: wide :: '' by"; } >a.ott
limit 'at most 64 arguments'
{ echo "$DEFN"; seq -f 't --> t%g' 201; printf '%s\n' '---- :: a' 't --> t'; } >a.ott
limit 'at most 200 premises'
{ echo "$GRAMMAR v :: v_ ::= subrules"; yes 'v <:: t' | head -n 501; } >a.ott
limit 'at most 500 subrules'
yes 'metavar ::=' | head -n 5000 >a.ott
limit 'stopping after 1000 errors'

finish
