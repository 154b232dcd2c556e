#!/usr/bin/env bash
# What is assumed of a side condition or meta production, for each way of writing it.
# shellcheck disable=SC2016
. "$(dirname "$0")/lib/tap.bash"

# SORT; PRODUCTION; MEANING, or - if none may be assumed; HOMS
cat >table <<'END'
e; e [ v for x ]; subst(e, x, v)
e; subst ( e , x , v ); subst(e, x, v)
e; subst v x e; subst(e, x, v)
e; e [ v1 / x1 ] [ v2 / x2 ]; subst(subst(e, x1, v1), x2, v2)
e; e [ v1 , v2 / x1 , x2 ]; substs(e, [(x1, v1), (x2, v2)])
e; [ v1 .. vn / x1 .. xn ] e; substs(e, zip(x1..xn, v1..vn))
e; [ v1 / x1 , .. , vn / xn , v / this ] e; substs(subst(e, e_this, v), v1:x1..)
e; << v1 / x1 , .. , vn / xn >> e; substs(e, v1:x1..)
e; e [ v / id ]; subst(e, id, v)
e; begin e end; its argument
e; erase e; -; {{ coq (erase [[e]]) }}
G; G [ x : T ]; cons((x, T), G)
G; G1 + G2; append(G1, G2)
G; G1 (+) G2; -; {{ coq (add_grades [[G1]] [[G2]]) }}
G; toplevel; -
maybe; G ( x ); lookup(G, x)
formula; lookup x G = Some T; binds(x, T, G)
formula; T = lookup ( G , x ); binds(x, T, G)
formula; G ( x ) gives T; binds(x, T, G)
formula; G ( x ) undefined; absent(x, G)
formula; x , y notin dom G; absent(x, G) and absent(y, G)
formula; x does not occur in e; fresh(x, e)
formula; G = G1 , x : T; G = G_add(G1, x, T)
formula; e' = [ v / x ] e; e' = subst(e, x, v)
formula; k is k1 plus k2; k = k1 + k2
formula; b = b1 && b2; b = (b1 and b2)
formula; k = k1 op k2; k = (if op = op_plus then k1 + k2 else k1 * k2)
formula; i in [ 1 , n ]; (1 <= i) and (i <= n)
formula; formula for some i; someindex(i, _, _, formula)
formula; formula1 \/ .. \/ formulan; -
formula; e1 ~= e2; -; {{ coq consistent [[e1]] [[e2]] }}
END
productions() { awk -F'; ' -v sort="$1" '$1 == sort { print "  | " $2 " :: M :: p" NR, $4 }' table; }
cat >a.ott <<END
metavar x, y ::=
metavar k ::= {{ lex numeral }}
indexvar i, n ::=
grammar
T :: T_ ::= | int :: :: int
b :: b_ ::=
  | true :: :: t
  | false :: :: f
op :: op_ ::=
  | + :: :: plus
  | * :: :: times
id :: id_ ::= | ' y :: :: quoted
v :: v_ ::= | \\ x . e :: :: lam
e :: e_ ::=
  | x :: :: var
  | id :: :: id
  | this :: :: this
  | \\ x . e :: :: lam (+ bind x in e +)
  | e1 e2 :: :: app
$(productions e)
G :: G_ ::=
  | empty :: :: empty
  | G , x : T :: :: add
$(productions G)
maybe :: maybe_ ::=
  | T :: M :: some {{ isa (Some [[T]]) }}
$(productions maybe)
formula :: formula_ ::=
  | judgement :: :: judgement
$(productions formula)
subrules v <:: e
END
hence check a.ott
tr -d '`' <"$ERR" >notes
line=0
while IFS=';' read -r sort production meaning _; do
  line=$((line + 1))
  begin "${production# }:$meaning"
  expected="means$meaning,"
  [ "$meaning" != ' -' ] || expected='has no meaning'
  assert "$expected" grep -qF "(${sort}_p$line) $expected" notes
done <table

begin 'aux rules with an annotation that cannot be written are switched off by the line shown'
cat >aux.ott <<'END'
metavar string ::=
metavar x ::=
grammar
annot :: '' ::=
e :: e_ ::= {{ aux _ annot }}
  | x :: :: var
  | string :: :: text
defns J :: '' ::=
defn e literal :: :: literal :: '' by

---- :: text
string literal
END
hence check aux.ott
status_is 1
err_has '  without aux'
printf '%s\n' 'ott aux.ott' 'without aux' >aux.hence
hence derive aux.hence -q '"a b" literal'
status_is 0

begin 'a bare word is a variable before it is a string'
hence derive aux.hence -q 'word literal'
status_is 1

begin 'of two judgements that are written alike, a query means the wider'
cat >alike.ott <<'END'
grammar
c :: c_ ::= | 0 :: :: zero
e :: e_ ::= | c :: :: constant
defns J :: '' ::=
defn c ok :: :: constant_ok :: C_ by

---- :: zero
0 ok

defn e ok :: :: expression_ok :: E_ by

:constant_ok: c ok
---- :: constant
c ok
END
hence derive alike.ott -q '0 ok'
out_has E_constant
hence derive alike.ott -q ':constant_ok: 0 ok'
out_lacks E_constant

begin 'of the names before a dot, a process binds only the one that it receives'
cat >pi.ott <<'END'
metavar x, y ::=
grammar
P :: P_ ::=
  | x ( y ) . P :: :: in
  | x < y > . P :: :: out
  | P { y / x } :: M :: subst
END
hence check pi.ott
err_has 'assumed that P_in binds `y` in `P`'
err_lacks 'binds `x`'
err_lacks 'P_out binds'

finish
