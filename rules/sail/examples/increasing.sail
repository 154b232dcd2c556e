(* Heron, an invented 64-bit machine, in the style of specifications that are generated from a
   manual's pseudocode: increasing vectors, mutable variables, loops, and indices computed from
   instruction fields. *)

val extern forall Nat 'n. (bit[64], [|'n|]) -> bit[8*'n] effect { rmem } fetch
val extern forall Nat 'n. (bit[64], [|'n|]) -> unit effect { eamem } announce
val extern forall Nat 'n. (bit[64], [|'n|], bit[8*'n]) -> unit effect { wmv } send'
function forall Nat 'n. unit effect { wmv } send(place, bytes, data) = { send'(place, bytes, data) }

function forall Type 'a . 'a physical ( place ) = place
function forall Nat 'w . bit second ( (bit['w]) _,flag ) = flag

val extern forall Nat 'from, Nat 'left, 'left <= 64, 'from + 'left = 64.
  (bit[64], [|'from|]) -> [|0:'left|] effect pure onesAfter

(* Helpers whose slices have a length that only a run shows. *)
val forall Nat 'a, Nat 'b, 'a <= 63, 'b <= 63 . ([|'a|],[|'b|]) -> bit[64] effect pure hole
function (bit[64]) hole(first, last) = {
  (bit[64]) pattern := bitone ^^ 64;
  if (first <= last) then { pattern[first .. last ] := bitzero ^^ (last - first + 1); };
  pattern;
}

val forall Nat 'k, 'k <= 63 . (bit[64], [|'k|]) -> bit[64] effect pure drain
function (bit[64]) drain(word, count) = (bitzero ^^ count) : word[0 .. (63 - count)]

(* Resizers *)
function forall Nat 'a, Nat 'b. bit['b] widen(([:'b:]) size, (bit['a]) word) =
  (word[0] ^^ (size - length(word))) : word

val forall Nat 'w, Nat 'top. (implicit<'w>, int, [|'top|]) -> bit['w] effect pure saturate
function forall Nat 'w, Nat 'top. bit['w] saturate(amount, limit) = {
  ([|'top|]) kept := 0;
  if amount > limit then kept := limit;
  (bit['w]) kept
}

(* A 16-bit mantissa, shifted until its first bit is set, after the count of shifts. *)
val bit[16] -> bit[24] effect pure normalise
function bit[24] normalise mantissa = {
  (bit[24]) packed := 0;
  if mantissa[0..3] > 0 & mantissa[4..15] != 0 then {
    packed[8..23] := mantissa;
  } else {
    scale := -1;
    (bit[16]) rest := mantissa;
    foreach (step from 0 to 15) {
      if rest[0] == 0 then { rest[0..15] := rest[1..15] : 0b0; scale := scale - 1; } else ()
    };
    packed[0..7] := scale + 128;
  };
  packed
}

typedef flags = register bits [ 16 : 47 ] { 16 .. 19 : Last; 16 : Minus; 17 : Plus; 18 : Nil; }
register (flags) FLAGS
typedef sticky = register bits [ 0 : 63 ] { 61 : Spilt; 62 : Wrapped; 63 : Carry; }
register (sticky) STICKY
register alias CARRY = STICKY.Carry
register (bit[64]) LOOP
register (bit[64]) HERE
register (bit[64]) NEXT
register (bit[64]) X0
register (bit[64]) X1
register (bit[32:63]) TIMER
register (bit) wide
register alias PAIR = X0 : X1

let (vector <0, 16, inc, (register<(bit[64])>) >) X = [ 0=X0, 1=X1 ; default=undefined]
let (vector <0, 64, inc, (register<(bit[64])>) >) SPECIAL = [ 2=STICKY, 5=LOOP(*, 7=TIMER (*short*)*) ]

function unit classify((bit[64]) outcome, (bit) spilt) = {
  first:= 0;
  (bit[3]) class:= 0;
  (bit[64]) zero := 0;
  (if wide then first := 0 else first := 48);
  (if outcome[first..63] >_s zero[first..63] then class := 0b010 else class := 0b101);
  FLAGS.Last := class:[spilt]
}

scattered function unit execute
scattered typedef ast = const union
val bit[32] -> ast effect pure decode
scattered function ast decode

union ast member (bit[3], bit[5], bit[18], bit, bit) Again
function clause decode (0xC :
(bit[3]) How :
(bit[5]) Flag :
(bit[18]) Hop :
[Far] :
[Keep] as whole) =
  Again (How,Flag,Hop,Far,Keep)
function clause execute (Again (How, Flag, Hop, Far, Keep)) =
  {
    if wide then First := 0 else First := 48;
    (bit[64]) left := LOOP;
    if How[0] then { left := LOOP - 1; LOOP := left } else ();
    more := (~ (How[0]) | ~ (left[First .. 63] == 0) ^ How[1]);
    if more & FLAGS[Flag + 16] ^ How[2]
    then if Far then NEXT := EXTZ(Hop : 0b000) else NEXT := HERE + EXTS(Hop : 0b0)
    else ();
    if Keep then X[15] := HERE + 4 else ()
  }

union ast member (bit[4], bit[4], bit[20]) Gather
function clause decode (0x9 : (bit[4]) T : (bit[4]) A : (bit[20]) Off as whole) = Gather (T,A,Off)
function clause execute (Gather (T, A, Off)) =
  {
    (bit[64]) place := widen(64,Off);
    if A != 0 then place := place + X[A] else ();
    bytes := ([|16|]) (16 - T) * 2;
    halves := fetch(place,bytes);
    at := 0;
    foreach (t from T to 15 by 1 in inc)
      {
        X[t] := 0x000000000000 : halves[at .. at + 15];
        at := at + 16
      };
    ([|15|]) t := 0;
    t := T - 1;
    foreach (k from (if A == 0 then 16 else A) to 1 by 1 in dec)
      {
        t := ([|15|]) (t + 3) mod 16;
        (X[t])[at..at + 7] := fetch(place,1)
      };
    X[T + 1] := physical(place);
    announce(place,2);
    send(place,2) := (X[T])[48 .. 63]
  }

union ast member (bit[3], bit[4], bit[4], bit[6]) Stir
function clause decode (0x3F5 : (bit[3]) F : (bit[1]) _ : [_] : (bit[4]) A : (bit[4]) B : (bit[6]) s : 0b1 as whole) =
  Stir (F,A,B,s)
function clause execute (Stir (F, A, B, s)) =
  {
    let (total, spilt, out) = (X[A] +_s X[B]) in
      { X[A] := total + CARRY; CARRY := second(total,out); classify(total, spilt | STICKY.Spilt) };
    FLAGS[4 * F + 16 .. 4 * F + 19] := [STICKY.Wrapped] : 0b001;
    which := s[3 .. 5] : s[0 .. 2];
    if length(SPECIAL[which]) == 64 then X[B] := SPECIAL[which] else X[B] := TIMER : TIMER;
    X[A] := (drain(X[A],64 - s) & hole(A + 8,B + 40));
    X[B] := onesAfter(PAIR[0 .. 63],16);
    mask := (s[4] ^^ 8) : (s[5] ^^ 24);
    FLAGS := ((bit[32]) ((X[B])[0 .. 31]) | FLAGS & ~ (mask));
    ([|8|]) hits := 0;
    foreach (i from 0 to 7 by 1 in inc)
      {
        probe := (X[B])[8 * i + 1 .. 8 * i + 7];
        if probe <_u (bit[7]) 48 then if (X[A])[probe] then hits := hits + 1 else () else ()
      };
    (X[A])[0..15] := saturate(hits * 100,255)
  }

typedef refusal = enumerate { unknown_opcode; reserved_form }
function clause decode _ = exit unknown_opcode

end decode
end execute
end ast

val ast -> bit effect pure reserved
function bit reserved ((ast) decoded) = {
  switch decoded {
    case (Again(How,Flag,Hop,Far,Keep)) -> How[1] & ~(How[0])
    case (Gather(T,A,_)) -> (T == 15) | (T <= A)
    case _ -> false
  }
}
