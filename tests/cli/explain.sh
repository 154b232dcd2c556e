#!/usr/bin/env bash
# What a failed query says: the cause, its place, and the rule.
. "$(dirname "$0")/lib/tap.bash"
typing=$ROOT/tests/bench/typing.ott

begin 'a wrong argument is blamed, with what was expected and found'
hence derive "$typing" -q 'empty |- \f:Unit->Unit. f <unit, unit> : ?T'
status_is 1
err_has '<query>:1:27: error: not derivable: expected `Unit`, found `Unit * Unit`'
err_has '^~~~~~~~~~~~'
err_has 'typing.ott:59:1: note: rule T_app needs `G |- t2 : T1`'
err_has 'on the way: T_lam > T_app'

begin 'a result of the wrong form is blamed on its term'
hence derive "$typing" -q 'empty |- \z:Unit. fst z : ?T'
err_has '<query>:1:23: error: not derivable: expected `?T1 * ?T2`, found `Unit`'

begin 'a fault inside a term outranks the mismatch around it'
hence derive "$typing" -q 'empty |- \f:Unit->Unit. f <unit, missing> : ?T'
err_has '<query>:1:34: error'
err_has 'rule T_var'

begin 'a misspelt name gets a suggestion'
hence derive "$typing" -q 'empty |- \twice:Unit->Unit. twise unit : ?T'
err_has 'did you mean `twice`?'

begin '--explain lists the premises that held'
hence derive "$typing" -q 'empty |- \f:Unit->Unit. f <unit, unit> : ?T' --explain
err_has 'by T_app'
err_has 'holds  empty, f:Unit -> Unit |- f : Unit -> Unit'
err_has 'fails  empty, f:Unit -> Unit |- <unit, unit> : Unit'

begin 'transitivity is not blamed for a missing edge'
hence derive "$ROOT/tests/bench/subtype.ott" -q 'empty, A < B, B < C |- C <: A'
status_is 1
err_has '`C < A in empty, A < B, B < C` has no derivation'

begin 'a stuck run says why each rule does not apply'
hence run "$ROOT/tests/bench/church.ott" -q '(\x. x) (done done) --> ?t'
status_is 1
err_has '<query>:1:10: error: stuck'
err_has '`done done` is not in the subrule v'
err_has 'rule E_operator'
err_has 'rule E_operand'

begin 'a stuck term is blamed, not the value in it, with the rules that nearly fit'
hence run "$ROOT/tests/specs/machine.ott" -q '< top , nil > --> ?c'
err_has 'rule S_Top concludes only'
err_lacks S_Add
cat >if.ott <<'END'
grammar
t :: t_ ::= | 0 :: :: zero | yes :: :: yes | if t1 then t2 :: :: if
v :: v_ ::= | 0 :: :: zero | yes :: :: yes
subrules v <:: t
defns J :: '' ::=
defn t --> t' :: :: step :: E_ by

---- :: Yes
if yes then t --> t

t1 --> t1'
---- :: If
if t1 then t2 --> if t1' then t2
END
hence run if.ott -q 'if 0 then yes --> ?t'
err_has 'stuck: `if 0 then yes -->'
err_has 'rule E_Yes concludes only'

begin 'a list premise says how long its lists are'
hence derive "$ROOT/tests/specs/style_objects.ott" -q 'class Box extends Object { Object item; } ; |- new Box() : ?C'
err_has 'lists that must be equally long have 0 and 1 items'

begin 'text that a rule put aside is still blamed at its own place'
printf '%s\n' 'scattered function bit f' 'function clause f ((bit[8]) v) = v[8]' 'end f' >clause.sail
hence derive sail clause.sail --format none
err_has 'clause.sail:2:34: error'

begin 'a message line gives the words, for a premise or a judgement'
cp "$typing" typing.ott
cat >own.hence <<'END'
ott typing.ott
message T_app 2 "[[t1]] wants [[T1]]"
message lookup "[[x]] is not in scope"
END
hence derive own.hence -q 'empty |- \f:Unit->Unit. f f : ?T'
err_has 'not derivable: f wants Unit'
hence derive own.hence -q 'empty |- \f:Unit->Unit. g : ?T'
err_has 'not derivable: g is not in scope'

begin 'a fault 20,000 levels down is found'
{
  printf 'empty |- '
  printf '<unit, %.0s' $(seq 20000)
  printf '\nfst unit'
  printf '>%.0s' $(seq 20000)
  echo ' : ?T'
} >deep.query
hence derive "$typing" -f deep.query
err_has 'deep.query:2:5: error: not derivable: expected `?T1 * ?T2`, found `Unit`'

finish
