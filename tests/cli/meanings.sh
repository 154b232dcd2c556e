#!/usr/bin/env bash
# Meanings: what `hence check` says of them, the lines it suggests, mistakes in their lines, and
# queries that are large.
# shellcheck disable=SC2016
. "$(dirname "$0")/lib/tap.bash"

cp "$ROOT"/tests/specs/{defined.ott,defined.hence,stock.ott} .

# with LINE...: defined.hence with those lines added, as s.hence.
with() { printf '%s\n' 'extends defined.hence' "$@" >s.hence; }

# refused LINE MESSAGE
refused() {
  begin "refused: $1"
  with "$1"
  hence derive s.hence -q 'int == int'
  status_is 2
  err_has 's.hence:2:'
  err_has "$2"
}

begin 'check lists what it assumed, and from where'
hence check stock.ott
status_is 0
err_has '`x : T in G` (formula_typed) means `binds(x, T, G)`, from its notation'
err_has '`n1 less n2 is n3` (formula_monus) means `n3 = monus(n1, n2)`, from its coq hom'
err_has '`t is wonderful` (formula_wonderful) has no meaning, and rule Admired_wonderful needs one'

begin 'the suggested line works as printed'
cat >tuples.ott <<'EOF_OTT'
indexvar i, j, n ::=
grammar
t :: t_ ::=
  | a :: :: a
  | b :: :: b
  | < t1 , .. , tn > :: :: tuple
formula :: formula_ ::=
  | judgement :: :: judgement
  | j PICKS t1 .. tn :: :: picks
defns
J :: '' ::=
defn
t has j :: :: has :: Has_ by

j PICKS t1 .. tn
-------------------- :: item
< t1 , .. , tn > has j
EOF_OTT
hence derive tuples.ott -q '<a, b> has 2'
status_is 3
{ echo 'ott tuples.ott'; grep -ho 'means formula_picks.*' "$OUT" "$ERR"; } >tuples.hence
hence derive tuples.hence -q '<a, b> has 2'
status_is 0
hence derive tuples.hence -q '<a, b> has 3'
status_is 1

begin 'a whole premise takes a meaning'
printf '%s\n' 'ott stock.ott' 'means "Nat.odd [[n]]" = n mod 2 = 1' >odd.hence
hence derive odd.hence -q '3 is odd'
status_is 0
hence derive odd.hence -q '4 is odd'
status_is 1

begin 'a later file replaces all the equations of a production'
with 'define `flip T` = `int`'
hence derive s.hence -q 'flip (A -> B) == ?T' --format none
out_has '?T = int'

refused 'means `keys G` = dmo(G)' 'no stock meaning `dmo`'
refused 'means `keys G` = dom(G, G)' '`dom` takes 1 operand'
refused 'means `keys G` = dom(G' 'expected `,` or `)`'
refused 'means `keys G` = length(G)' 'an integer stands where a `N` is expected'
refused 'means `keys G` = dom(gamma)' '`gamma` is no metavariable'
refused 'means `keys G` = haskey(x, G)' 'is a condition, but a term is expected'
refused 'means `keys G` = dom($table)' 'there is no parameter `$table`'
refused 'means `keys G` = collect(x1..xm)' 'no phrase of this line has a list form'
refused 'means `T first order` = member(T, T)' 'where a collection is expected'
refused 'define `flip T`' 'expected `=`'
refused 'define `G |- e : T`' 'has rules, which are its meaning'
refused 'sugar `pair T` = `pair T`' 'expands to itself'
refused 'finite T_flip' 'is not finite'
refused 'finite T_int' 'has no `define` lines'
refused 'set N add N_literal' 'must have the collection and an entry'
refused 'set N empty G_empty' 'is no production of `N`'
refused 'arithmetic e_add plus' 'expected a production and an operator'
refused 'arithmetic e_var add' 'takes 2 arguments'
refused 'parameter G1 G `{x : ?T}`' '`?T` has no value here'
refused 'parameter G1 G file "absent.txt"' 'absent.txt'
refused "means \`keys G\` = $(printf '(%.0s' $(seq 300))G" 'nests less deeply'

begin 'check finds a mistake in a query for programs'
with 'derive `$G9 |- $e : ?T`'
hence check s.hence
err_has 'there is no parameter `$G9`'

begin 'a program for a system that declares no query'
echo unit >program.txt
hence derive stock.ott program.txt
status_is 2
err_has 'does not say what `derive` asks of a program'
err_has 'program t'

begin 'a parameter comes from a file'
echo 'type Big = int -> int ;' >prelude.txt
with 'parameter D D file "prelude.txt"'
hence derive s.hence -q 'unfold Big == ?T' --format none
out_has '?T = int -> int'

begin 'a long list and a large map are built without recursion'
{ seq -f '%.0f :' 50000; echo 'nil sums to ?n'; } >list.query
hence derive defined.hence -f list.query --format none
out_has '?n = 1250025000'
{ echo 'x777 declared {}'; seq -f ', x%.0f : int' 50000; } >map.query
hence derive defined.hence -f map.query --format none
status_is 0

begin 'a function deep in a query'
{ seq -f 'A%.0f ->' 20000; echo 'flip (B -> int) == ?T'; } >deep.query
hence derive defined.hence -f deep.query --format none
out_has 'A20000 -> int -> B'

begin 'too many functions in a query'
{ echo '<'; seq -f 'flip A%.0f,' 300; echo 'int> == ?T'; } >wide.query
hence derive defined.hence -f wide.query
status_is 2
err_has 'the limit is 254'

finish
