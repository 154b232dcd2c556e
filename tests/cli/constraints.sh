#!/usr/bin/env bash
# Arithmetic with unknowns, and the obligations that --dump-smt writes.
. "$(dirname "$0")/lib/tap.bash"

cat >sums.ott <<'END'
metavar num, n ::= {{ lex numeral }}
metavar var, x ::= {{ lex alphanum }}
grammar
e :: e_ ::=
  | n :: :: num
  | x :: :: var
  | e1 + e2 :: :: add
  | e1 * e2 :: :: mul
  | e1 / e2 :: :: quot
  | two to e :: :: pow
  | ( e ) :: S :: paren
c :: c_ ::=
  | e1 <= e2 :: :: le
  | e1 = e2 :: :: eq
  | c1 & c2 :: :: and
formula :: formula_ ::=
  | judgement :: :: judgement
  | n1 plus n2 is n3 :: :: sum
  | n1 times n2 is n3 :: :: product
  | n1 below n2 :: :: below
  | c1 entails c2 :: :: entails
  | e1 simplifies to e2 :: :: simplifies
defns
J :: '' ::=
defn
n1 , n2 have sum n3 and product n4 :: :: pair :: '' by

n1 below n2
n1 plus n2 is n3
n1 times n2 is n4
----------------------------------- :: Pair
n1 , n2 have sum n3 and product n4

defn
c1 |- c2 :: :: follows :: '' by

c1 entails c2
------------- :: Follows
c1 |- c2
END
cat >sums.hence <<'END'
ott sums.ott
arithmetic e_num same e_var same e_add add e_mul mul e_quot quot e_pow pow2 c_le le c_eq eq c_and and
define `n1 plus n2 is n3` if n3 = n1 + n2
define `n1 times n2 is n3` if n3 = n1 * n2
define `n1 below n2` if n1 < n2
define `c1 entails c2` if entails(c1, c2)
define `e1 simplifies to e2` if e2 = simplify(e1)
END

begin 'one unknown is solved for'
hence derive sums.hence --format none -q '?a plus 4 is 18446744073709551620'
out_is '?a = 18446744073709551616'

begin 'unknowns that the constraints force are shown as values'
hence derive sums.hence --format none -q '?a, ?b have sum 12 and product 35'
out_is $'?a = 5\n?b = 7'

begin 'constraints that cannot be met are a no'
hence derive sums.hence -q '?a, ?b have sum 12 and product 36'
status_is 1

begin 'other answers show their constraints and a model'
hence derive sums.hence --format none -q '3 below ?a'
out_has 'where 3 < '
out_matches 'for example .* = ([4-9]|[1-9][0-9]+)$'

begin 'constraints speak of the unknowns by their names'
hence derive "$ROOT/tests/bench/loop.ott" -q '[ ?a + ?b | empty ] --> [ 9 | empty ]' --format none
out_line 'where ?a + ?b = 9'

begin 'entailment knows the powers of two'
hence derive sums.hence -q '0 <= n |- two to (n + 1) = 2 * two to n & n + 1 <= two to n'
status_is 0
hence derive sums.hence -q 'n <= 8 |- two to n <= 255'
status_is 1

begin 'a normal form is in the productions of the grammar'
hence derive sums.hence --format none -q 'b + 3 + a + two to 2 + a simplifies to ?e'
out_is '?e = 2 * a + b + 7'

begin 'a power too large to compute is still bounded'
hence derive sums.hence -q '0 <= 0 |- 1000 <= two to (two to 50)'
status_is 0

# replays FILES SYSTEM QUERY: z3 gives each of at least that many files the status that it states.
replays() {
  rm -rf smt
  hence derive "$2" -q "$3" --format none --dump-smt smt
  status_is 0
  assert "at least $1 files" test "$(find smt -name '*.smt2' | wc -l)" -ge "$1"
  for file in smt/*; do
    assert "z3 replays $file" grep -qxF "(set-info :status $(z3 -T:10 "$file"))" "$file"
    assert "$file is decided" not grep -q 'status unknown' "$file"
  done
}

begin 'z3 replays the obligations'
if have z3; then
  replays 3 sums.hence '-5, 7 have sum 2 and product -35'
  replays 1 sums.hence '3 below ?a'
  file_has smt/000001.smt2 ':status sat'
  replays 1 sums.hence '0 <= n & n <= 8 |- two to n <= 256 & n / 2 <= two to 2'
  file_has smt/000001.smt2 ':status unsat'
  replays 1 flow 'a : ! nat, b : any nat |- a -> b ok -| ?G'
else
  skip 'z3 is not installed'
fi

begin 'a folder that cannot be made is an error'
touch plain
hence derive sums.hence -q '1 below 2' --dump-smt plain
status_is 2
err_has plain

finish
