(* The library of section 4 of the manual, with the functions that specifications of 2016 assume.
   A name with several specifications is overloaded: a call takes the first that suits its arguments
   and the expected result. A variable that only the result mentions is an unknown number. *)

(* The library takes vectors of either order. *)
default Order _

typedef bool = bit
typedef uint8 = [|2**8 - 1|]
typedef uint16 = [|2**16 - 1|]
typedef uint32 = [|2**32 - 1|]
typedef uint64 = [|2**64 - 1|]
typedef option = const union forall Type 'a. { 'a Some; None }

val extern forall Type 'a. 'a -> unit effect pure ignore
val extern forall Type 'a, Nat 'n. 'a['n] -> [:'n:] effect pure length
val extern forall Type 'a, Nat 'n, Nat 'm, 'm <= 'n.
  (implicit<'m>, 'a['n]) -> 'a['m] effect pure mask
val extern forall Nat 'n, Nat 'm. (implicit<'m>, bit['n]) -> bit['m] effect pure EXTS
val extern forall Nat 'n, Nat 'm. (implicit<'m>, bit['n]) -> bit['m] effect pure EXTZ
val extern forall Nat 'm. (implicit<'m>, int) -> bit['m] effect pure to_vec
val extern forall Nat 'n. bit['n] -> [|2**'n - 1|] effect pure to_num
val extern forall Nat 'n. bit['n] -> [|2**'n - 1|] effect pure unsigned
val extern forall Nat 'n, Nat 'm. bit['n] -> [:'m:] effect pure signed
val extern forall Nat 'n, Nat 'm. [|'n:'m|] -> [|max('m, 0 - 'n)|] effect pure abs
val extern forall Nat 'n, Nat 'm, Nat 'o, Nat 'p.
  ([|'n:'m|], [|'o:'p|]) -> [|min('n, 'o):min('m, 'p)|] effect pure min
val extern forall Nat 'n, Nat 'm, Nat 'o, Nat 'p.
  ([|'n:'m|], [|'o:'p|]) -> [|max('n, 'o):max('m, 'p)|] effect pure max
val extern forall Nat 'n. bit['n] -> bit effect pure most_significant
val extern bit -> bit effect pure is_one

(* Addition and subtraction. A triple is the result, the overflow and the carry. *)
val extern forall Nat 'n, Nat 'm, Nat 'o, Nat 'p.
  ([|'n:'m|], [|'o:'p|]) -> [|'n + 'o:'m + 'p|] effect pure (deinfix +)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix +)
val extern forall Nat 'n. (bit['n], bit['n]) -> (bit['n], bit, bit) effect pure (deinfix +)
val extern forall Nat 'n. (bit['n], bit['n]) -> [|2 * (2**'n - 1)|] effect pure (deinfix +)
val extern forall Nat 'n. (bit['n], int) -> bit['n] effect pure (deinfix +)
val extern forall Nat 'n. (int, bit['n]) -> bit['n] effect pure (deinfix +)
val extern forall Nat 'n, Nat 'o, Nat 'p.
  (bit['n], [|'o:'p|]) -> [|'o:'p + 2**'n - 1|] effect pure (deinfix +)
val extern forall Nat 'n, Nat 'o, Nat 'p.
  ([|'o:'p|], bit['n]) -> [|'o:'p + 2**'n - 1|] effect pure (deinfix +)
val extern forall Nat 'n. (bit['n], bit) -> bit['n] effect pure (deinfix +)
val extern forall Nat 'n. (bit, bit['n]) -> bit['n] effect pure (deinfix +)
val extern forall Nat 'n. (bit['n], bit) -> (bit['n], bit, bit) effect pure (deinfix +)
val extern forall Nat 'n. (bit['n], int) -> (bit['n], bit, bit) effect pure (deinfix +)

val extern forall Nat 'n, Nat 'm, Nat 'o, Nat 'p.
  ([|'n:'m|], [|'o:'p|]) -> [|'n + 'o:'m + 'p|] effect pure (deinfix +_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix +_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> (bit['n], bit, bit) effect pure (deinfix +_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> [|0 - 2**'n:2**'n - 2|] effect pure (deinfix +_s)
val extern forall Nat 'n. (bit['n], int) -> bit['n] effect pure (deinfix +_s)
val extern forall Nat 'n. (int, bit['n]) -> bit['n] effect pure (deinfix +_s)
val extern forall Nat 'n, Nat 'o, Nat 'p.
  (bit['n], [|'o:'p|]) -> [|'o - 2**('n - 1):'p + 2**('n - 1) - 1|] effect pure (deinfix +_s)
val extern forall Nat 'n. (bit['n], bit) -> bit['n] effect pure (deinfix +_s)
val extern forall Nat 'n. (bit, bit['n]) -> bit['n] effect pure (deinfix +_s)
val extern forall Nat 'n. (bit['n], bit) -> (bit['n], bit, bit) effect pure (deinfix +_s)
val extern forall Nat 'n. (bit['n], int) -> (bit['n], bit, bit) effect pure (deinfix +_s)

val extern forall Nat 'n, Nat 'm, Nat 'o, Nat 'p.
  ([|'n:'m|], [|'o:'p|]) -> [|'n - 'p:'m - 'o|] effect pure (deinfix -)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix -)
val extern forall Nat 'n. (bit['n], bit['n]) -> (bit['n], bit, bit) effect pure (deinfix -)
val extern forall Nat 'n. (bit['n], int) -> bit['n] effect pure (deinfix -)
val extern forall Nat 'n. (int, bit['n]) -> bit['n] effect pure (deinfix -)
val extern forall Nat 'n, Nat 'o, Nat 'p.
  (bit['n], [|'o:'p|]) -> [|0 - 'p:2**'n - 1 - 'o|] effect pure (deinfix -)
val extern forall Nat 'n, Nat 'o, Nat 'p.
  ([|'o:'p|], bit['n]) -> [|'o - 2**'n + 1:'p|] effect pure (deinfix -)
val extern forall Nat 'n. (bit['n], bit) -> bit['n] effect pure (deinfix -)
val extern forall Nat 'n. (bit['n], bit) -> (bit['n], bit, bit) effect pure (deinfix -)
val extern forall Nat 'n. (bit['n], int) -> (bit['n], bit, bit) effect pure (deinfix -)

val extern forall Nat 'n, Nat 'm, Nat 'o, Nat 'p.
  ([|'n:'m|], [|'o:'p|]) -> [|'n - 'p:'m - 'o|] effect pure (deinfix -_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix -_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> (bit['n], bit, bit) effect pure (deinfix -_s)
val extern forall Nat 'n. (bit['n], int) -> bit['n] effect pure (deinfix -_s)
val extern forall Nat 'n. (int, bit['n]) -> bit['n] effect pure (deinfix -_s)
val extern forall Nat 'n. (bit['n], bit) -> bit['n] effect pure (deinfix -_s)
val extern forall Nat 'n. (bit['n], bit) -> (bit['n], bit, bit) effect pure (deinfix -_s)
val extern forall Nat 'n. (bit['n], int) -> (bit['n], bit, bit) effect pure (deinfix -_s)

(* Multiplication and division *)
val extern forall Nat 'n, Nat 'm, Nat 'o, Nat 'p. ([|'n:'m|], [|'o:'p|]) ->
  [|min(min('n * 'o, 'n * 'p), min('m * 'o, 'm * 'p)) :
    max(max('n * 'o, 'n * 'p), max('m * 'o, 'm * 'p))|]
  effect pure (deinfix * )
val extern forall Nat 'n. (bit['n], bit['n]) -> bit[2 * 'n] effect pure (deinfix * )
val extern forall Nat 'q. (int, int) -> [:'q:] effect pure (deinfix *_s )
val extern forall Nat 'n. (bit['n], bit['n]) -> bit[2 * 'n] effect pure (deinfix *_s )
val extern forall Nat 'n. (bit['n], bit['n]) -> (bit[2 * 'n], bit, bit) effect pure (deinfix *_s )
val extern forall Nat 'n. (bit['n], int) -> bit[2 * 'n] effect pure (deinfix *_s )
val extern forall Nat 'n. (bit['n], bit['n]) -> bit[2 * 'n] effect pure (deinfix *_u )
val extern forall Nat 'o, Nat 'p, 'p >= 1. (int, [|'o:'p|]) -> [|'p - 1|] effect pure (deinfix mod)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix mod)
val extern forall Nat 'q. (int, int) -> [:'q:] effect pure (deinfix mod_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix mod_s)
val extern forall Nat 'o, Nat 'p, Nat 'q, 'p >= 1.
  (int, [|'o:'p|]) -> [:'q:] effect pure (deinfix quot)
val extern forall Nat 'n, Nat 'm. (bit['n], bit['m]) -> bit['n] effect pure (deinfix quot)
val extern forall Nat 'q. (int, int) -> [:'q:] effect pure (deinfix quot_s)
val extern forall Nat 'n, Nat 'm. (bit['n], bit['m]) -> bit['n] effect pure (deinfix quot_s)
val extern forall Nat 'n, Nat 'm.
  (bit['n], bit['m]) -> (bit['n], bit, bit) effect pure (deinfix quot)
val extern forall Nat 'n, Nat 'm.
  (bit['n], bit['m]) -> (bit['n], bit, bit) effect pure (deinfix quot_s)
val extern forall Nat 'q. (int, int) -> [:'q:] effect pure (deinfix div)
val extern forall Nat 'q. (int, int) -> [:'q:] effect pure (deinfix rem)
val extern forall Nat 'q. (int, int) -> [:'q:] effect pure (deinfix ** )

(* Comparison *)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix ==)
val extern forall Type 'a, Type 'b. ('a, 'b) -> bit effect pure (deinfix ==)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix !=)
val extern forall Type 'a, Type 'b. ('a, 'b) -> bit effect pure (deinfix !=)
val extern (int, int) -> bit effect pure (deinfix <)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix <)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix <_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix <_u)
val extern (int, int) -> bit effect pure (deinfix >)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix >)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix >_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix >_u)
val extern (int, int) -> bit effect pure (deinfix <=)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix <=)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix <=_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix <=_u)
val extern (int, int) -> bit effect pure (deinfix >=)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix >=)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix >=_s)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit effect pure (deinfix >=_u)

(* Logic, shifts and repetition *)
val extern forall Nat 'n. bit['n] -> bit['n] effect pure ~
val extern bit -> bit effect pure ~
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix |)
val extern (bit, bit) -> bit effect pure (deinfix |)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix &)
val extern (bit, bit) -> bit effect pure (deinfix &)
val extern forall Nat 'n. (bit['n], bit['n]) -> bit['n] effect pure (deinfix ^)
val extern (bit, bit) -> bit effect pure (deinfix ^)
val extern (bit, bit) -> bit effect pure (deinfix ||)
val extern (bit, bit) -> bit effect pure (deinfix &&)
val extern forall Nat 'n, Nat 'o, Nat 'm, 'm <= 'n.
  (bit['n], [|'o:'m|]) -> bit['n] effect pure (deinfix <<)
val extern forall Nat 'n, Nat 'm. (bit['n], bit['m]) -> bit['n] effect pure (deinfix <<)
val extern forall Nat 'n, Nat 'o, Nat 'm, 'm <= 'n.
  (bit['n], [|'o:'m|]) -> bit['n] effect pure (deinfix >>)
val extern forall Nat 'n, Nat 'm. (bit['n], bit['m]) -> bit['n] effect pure (deinfix >>)
val extern forall Nat 'n, Nat 'o, Nat 'm, 'm <= 'n.
  (bit['n], [|'o:'m|]) -> bit['n] effect pure (deinfix <<<)
val extern forall Nat 'n, Nat 'm. (bit['n], bit['m]) -> bit['n] effect pure (deinfix <<<)
val extern forall Nat 'n. (bit, [:'n:]) -> bit['n] effect pure (deinfix ^^)
val extern forall Nat 'n, Nat 'm. (bit['m], [:'n:]) -> bit['m * 'n] effect pure (deinfix ^^)

default Order inc
