#!/usr/bin/env bash
# Each lint finds a slip planted in a correct calculus, and says nothing of the calculus itself.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

cat >good.ott <<'END'
metavar x ::=
indexvar i, j, n ::=
grammar
e :: 'e_' ::=
  | x :: :: var
  | \ x : T . e :: :: lam (+ bind x in e +)
  | e1 e2 :: :: app
  | true :: :: true
  | if e1 then e2 else e3 :: :: if
  | { e1 , .. , en } :: :: tuple
  | ( e ) :: S :: paren
  | [ e / x ] e' :: M :: subst
v :: 'v_' ::=
  | \ x : T . e :: :: lam
  | true :: :: true
  | { v1 , .. , vn } :: :: tuple
T, S :: 'T_' ::=
  | Bool :: :: bool
  | Top :: :: top
  | Bot :: :: bot
  | T1 -> T2 :: :: arrow
  | { T1 , .. , Tn } :: :: tuple
G :: 'G_' ::=
  | empty :: :: empty
  | G , x : T :: :: add
formula :: 'formula_' ::=
  | judgement :: :: judgement
  | formula1 .. formulan :: :: dots
  | x : T in G :: :: in
subrules v <:: e
substitutions single e x :: subst

defns J :: '' ::=

defn S <: T :: :: sub :: 'S_' by

---- :: refl
T <: T

S <: T'
T' <: T
---- :: trans
S <: T

---- :: top
S <: Top

---- :: bot
Bot <: T

defn G |- e : T :: :: typing :: 'T_' by

x : T in G
---- :: var
G |- x : T

G, x : T1 |- e : T2
---- :: lam
G |- \x:T1. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
---- :: app
G |- e1 e2 : T2

---- :: true
G |- true : Bool

G |- e1 : Bool
G |- e2 : T
G |- e3 : T
---- :: if
G |- if e1 then e2 else e3 : T

G |- e1 : T1 .. G |- en : Tn
---- :: tuple
G |- {e1, .., en} : {T1, .., Tn}

G |- e : S
S <: T
---- :: sub
G |- e : T

defn e --> e' :: :: step :: 'E_' by

---- :: beta
(\x:T. e) v --> [v/x]e

e1 --> e1'
---- :: fun
e1 e2 --> e1' e2

---- :: if
if true then e2 else e3 --> e2
END

begin 'a correct calculus has no warning'
hence check good.ott
status_is 0
err_lacks warning

# planted SED-SCRIPT PLACE WARNING
planted() {
  begin "$3"
  sed "$1" good.ott >a.ott
  hence check a.ott
  status_is 0
  err_has "a.ott:$2: warning: $3"
}

planted 's/e1 e2 : T2/e1 e2 : T3/' 64:14 'rule T_app: nothing determines the output `T3`'
planted "s/--> e1' e2/--> e1' e3/" 91:15 'rule E_fun: nothing determines the output `e3`'
planted "s/: {T1, .., Tn}/: {S1, .., Sn}/" 77:22 'rule T_tuple: nothing determines the output `Si`'
planted 's/|- if e1 then e2/|- if e1 then e1/' 70:6 \
  'rule T_if: `e2` is constrained by a premise but missing from the conclusion, which has `e1` twice'
planted "s/--> e1' e2/--> e1 e2/" 89:8 \
  "rule E_fun: \`e1'\` is constrained by a premise but missing from the conclusion"
planted 's/x:T1. e : T1 -> T2/x:T1. e : T1 -> T1/' 57:18 \
  'rule T_lam: `T2` is constrained by a premise but missing from the conclusion, which has `T1` twice'
planted "s/^T' <: T$/T' <: S'/" 41:7 "rule S_trans: \`S'\` is constrained by a premise but missing"
planted '69,73d' 9:5 'no rule of the judgement typing covers the production e_if'
planted "s/^e1 --> e1'/true --> e1'/" 89:1 'rule E_fun can never fire: no rule of step concludes this premise'
planted '86,87d;93,94d' 87:1 'rule E_fun can never fire: no derivation of this premise ends in axioms'
planted '37,49d' 67:1 'rule T_sub can never fire: the judgement sub has no rules'
planted 's/(+ bind x in e +)//' 6:5 'production e_lam looks like a binder but has no bind spec'
err_has 'add (+ bind x in e +)'

begin 'a bind line supplies the missing spec'
printf '%s\n' 'ott a.ott' 'bind x in e of e_lam' >a.hence
hence check a.hence
err_lacks warning
hence derive a.hence -q '(\x:Top. \x:Top. x) true --> \y:Top. y'
status_is 0

planted '/^substitutions/d; 8s/$/\n  | let x = e1 in e2 :: :: let/' 9:5 \
  'production e_let looks like a binder but has no bind spec, so the substitution e_subst can'

planted 's/^---- :: bot/---- :: top/' 48:9 'rule S_top has the name of an earlier rule'

begin 'a type that is partly open is only noted'
sed 's/|- true : Bool/|- true : T -> T/' good.ott >a.ott
hence check a.ott
err_has 'note: rule T_true: nothing determines the output `T`'
err_lacks warning

begin 'a declared mode overrides the guess'
printf '%s\n' 'ott good.ott' 'mode sub in out' >a.hence
hence check a.hence
err_has 'rule S_bot: nothing determines the output `T`'

begin 'the unbound metavariables of the published Sail rules'
hence check sail/published
for slip in "exp_if u" "exp_vector num" "exp_ctor exp'" "exp_assign I" "pat_vector ne3" \
  "exp_vectorsubInc ne7" "td_quant_record E_k'" "td_enumerate id" "fd_function2 pat'j"; do
  err_has "warning: rule check_${slip% *}: nothing determines the output \`${slip#* }\`"
done

begin 'only check warns'
sed 's/e1 e2 : T2/e1 e2 : T3/' good.ott >a.ott
hence check --list-rules a.ott
err_is ''
out_line T_app
hence derive a.ott -q 'empty |- true : Bool'
status_is 0
err_is ''

finish
