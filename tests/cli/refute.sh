#!/usr/bin/env bash
# hence refute finds faults planted in a sound calculus, and the mistakes of the published systems.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

cat >sound.ott <<'END'
metavar x ::=
metavar n ::= {{ lex numeral }}
indexvar i, j, k ::=
grammar
e :: 'e_' ::=
  | x :: :: var
  | n :: :: num
  | \ x : T . e :: :: lam (+ bind x in e +)
  | e1 e2 :: :: app
  | e1 + e2 :: :: add
  | { e1 , .. , ek } :: :: tuple
  | ( e ) :: S :: paren
  | [ e / x ] e' :: M :: subst
v :: 'v_' ::=
  | n :: :: num
  | \ x : T . e :: :: lam
  | { v1 , .. , vk } :: :: tuple
T :: 'T_' ::=
  | Int :: :: int
  | T1 -> T2 :: :: arrow
  | { T1 , .. , Tk } :: :: tuple
  | ( T ) :: S :: paren
G :: 'G_' ::=
  | empty :: :: empty
  | G , x : T :: :: add
formula :: 'formula_' ::=
  | judgement :: :: judgement
  | formula1 .. formulak :: :: dots
  | x : T in G :: :: in
  | n1 + n2 = n3 :: :: sum
  | n1 < n2 :: :: less
  | value e :: :: value
  | e is odd :: :: odd
subrules v <:: e

defns J :: '' ::=

defn G |- e : T :: :: typing :: 'T_' by

x : T in G
---- :: var
G |- x : T

---- :: num
G |- n : Int

G, x : T1 |- e : T2
---- :: lam
G |- \x:T1. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
---- :: app
G |- e1 e2 : T2

G |- e1 : Int
G |- e2 : Int
---- :: add
G |- e1 + e2 : Int

G |- e1 : T1 .. G |- ek : Tk
---- :: tuple
G |- {e1, .., ek} : {T1, .., Tk}

defn e --> e' :: :: step :: 'E_' by

---- :: beta
(\x:T. e) v --> [v/x]e

e1 --> e1'
---- :: head
e1 e2 --> e1' e2

e --> e'
---- :: argument
v e --> v e'

n1 + n2 = n3
---- :: add
n1 + n2 --> n3

e1 --> e1'
---- :: add1
e1 + e2 --> e1' + e2

e --> e'
---- :: add2
v + e --> v + e'

e --> e'
---- :: tuple
{v1, .., vj, e, e1, .., ek} --> {v1, .., vj, e', e1, .., ek}
END
cat >theorems.hence <<'END'
property progress `empty |- e : T` implies `value e` or there is e' with `e --> e'`
property preservation `empty |- e : T` and `e --> e'` implies `empty |- e' : T`
property determinism `empty |- e : T` and `e --> e1` and `e --> e2` implies e1 = e2
property finality `empty |- v : T` implies not `v --> e`
property substitution `G, x : T1 |- e : T2` and `empty |- v : T1` implies `G |- [v/x]e : T2`
END
# system SED-SCRIPT LINE...: writes a.hence, for the calculus so edited.
system() {
  sed "$1" sound.ott >a.ott
  printf '%s\n' 'ott a.ott' 'include theorems.hence' "${@:2}" >a.hence
}

begin 'a sound calculus survives, and every rule is used'
system ''
hence refute a.hence --cases 300
status_is 0
for name in progress preservation determinism finality substitution; do
  out_line "$name: no counterexample in 300 cases that met the premises"
done
hence refute a.hence preservation --cases 1500
out_has 'E_tuple'
out_lacks 'unused:'

begin 'a seed repeats'
system '/^G |- e2 : T1$/d'
hence refute a.hence progress --cases 5000 --seed 7
first=$(<"$OUT")
hence refute a.hence progress --cases 5000 --seed 7
out_is "$first"

begin 'a counterexample is shrunk, derived, and ready for a suite'
system '/^G |- e2 : Int$/s/Int/T/'
hence refute a.hence progress --cases 5000
status_is 1
out_line '  e = 0 + {}'
out_has 'T_add'
{ echo 'system a.hence'; sed -n '/^% For a suite/,$p' "$OUT"; } >a.suite
hence test a.suite
out_has '3 passed, 0 failed'

# planted NAME SED-SCRIPT PROPERTY
planted() {
  begin "$1"
  system "$2"
  hence refute a.hence "$3" --cases 20000
  status_is 1
  out_matches "^$3: refuted"
}
planted 'an argument of any type' '/^G |- e2 : T1$/s/T1/T3/' preservation
planted 'no substitution' 's/--> \[v\/x\]e/--> e/' preservation
planted 'no order of evaluation' 's/^v + e --> v + /e1 + e --> e1 + /' determinism
planted 'no order within a tuple' "s/v1, .., vj/e'1, .., e'j/g" determinism
planted 'a missing congruence' "s/^v e --> v e'/n e --> n e'/" progress

begin 'a symbol that ranges over its grammar, and the least number'
system '' 'property small for n implies `n < 5`'
hence refute a.hence small --cases 1000
status_is 1
out_line '  n = 5'

begin 'list forms'
system '' 'property values `empty |- {e1, .., ek} : T` implies `value {e1, .., ek}`'
hence refute a.hence values --cases 1000
status_is 1
out_line '  value {0 + 0}'

begin 'a run that tests nothing is undecided'
system '' "property vacuous \`n --> e\` implies \`value e\`"
hence refute a.hence vacuous
status_is 3
out_line 'vacuous: undecided: no case met the premises'

begin 'an undecided conclusion refutes nothing'
system '' 'property odd `empty |- e : Int` implies `e is odd`'
hence refute a.hence odd --cases 20
status_is 3
out_has 'odd: undecided: no case was decided; 20 undecided'
out_line '    e = 0'
out_has 'means formula_odd'

begin 'a premise that has no meaning is named'
system '' 'property odd `empty |- e : Int` and `e is odd` implies `value e`'
hence refute a.hence odd --timeout 1
status_is 3
out_has 'odd: undecided: no case met the premises'
out_has 'means formula_odd'

begin 'Ctrl-C gives the result so far'
capture timeout --preserve-status -s INT 2 "$HENCE" refute a.hence progress --cases 100000000
status_is 3
out_matches '^progress: '
err_has 'interrupted'

# refused LINE COLUMN MESSAGE
refused() {
  begin "$3"
  system '' "$1"
  for command in refute check; do
    hence "$command" a.hence
    status_is 2
    err_has "a.hence:3:$2: error: $3"
  done
}
refused 'property p `value e`' 21 'expected `and` or `implies`'
refused 'property p `value e` implies value' 30 'expected a formula in backquotes'
refused 'property p `value e` implies e = e2' 34 'no earlier formula of this property mentions `e2`'
refused 'property p `value {e1, .., ek}` implies `value ej`' 48 'in a property with lists, `ej` may stand only inside a list form'
refused 'property p for T `value e` implies `value e`' 16 'no formula of this property mentions `T`'
refused 'property p `value e` implies there is e with `value e`' 39 '`e` already has its value from the premises'

begin 'a property must exist'
hence refute sound.ott
status_is 2
err_has 'states no property'
system ''
hence refute a.hence safety
status_is 2
err_has "no property 'safety'; it has progress, preservation"

finish
