(* Plover, an invented 64-bit machine, in the style of hand-written specifications of 2016:
   decreasing vectors, functions without specifications, and lengths left to the context. *)

default Order dec

register (bit[64]) IP
register (bit[64]) target
register (bit[1]) jumping
register (bit[1]) reserved
register (bit[64]) ACC
register (bit[64]) REM
register (bit[64]) R0
register (bit[64]) R1
register (bit[64]) R2
register (bit[64]) R3
register (bit[32]) Clock

let (vector <0, 16, inc, (register<(bit[64])>) >) R =
  [ R0, R1, R2, R3, R0, R1, R2, R3,
    R0, R1, R2, R3, R0, R1, R2, R3
  ]

typedef FaultReg = register bits [ 31 : 0 ] {
  29     : Nested;  (* raised in a handler *)
  (*28   : Spare;  "a *) in a string" *)
  19..12 : Lines;
  4..0   : Number;
}
typedef ModeReg = register bits [31:0] { 27.. 24 : Units; 20 : Boot; 11..4 : Open; 3 : Busy; 2 : Awake }
register (FaultReg) Fault
register (ModeReg) Mode

typedef PageEntry = register bits [40 : 0] { 40 : live; 39 .. 20 : virtual; 19 .. 0 : frame; }
register (PageEntry) Page0
register (PageEntry) Page1
let (vector <0, 2, inc, (PageEntry)>) Pages = [Page0, Page1]

val bit[64] -> bool effect pure fitsHalf
function bool fitsHalf (n) = n[63..16] == (n[15] ^^ 48)

val bit[4] -> bit[64] effect {rreg} get
function bit[64] get r = { if r == 15 then 1 else R[r] }

val (bit[4], bit[64]) -> unit effect {wreg} put
function unit put (r, n) = { if r != 15 then R[r] := n }

val extern forall Nat 'n. ( bit[64] , [|'n|] ) -> (bit[8 * 'n]) effect { rmem } peek
val extern forall Nat 'n. ( bit[64] , [|'n|] , bit[8*'n]) -> unit effect { wmem } poke
val extern forall Nat 'n. ( bit[64] , [|'n|] , bit[8*'n]) -> bool effect { wmem } tryPoke
val extern unit -> unit effect { barr } settle

typedef Trouble = enumerate { Timer; BadRead; BadWrite; Spill; Unknown; }

function (bit[5]) number ((Trouble) t) =
  switch (t) { case Timer -> mask(0x01) case Spill -> mask(0x13) case _ -> 30 }

function unit raise ((Trouble) t) =
  {
    if (Mode.Busy) then { Fault.Nested := 1; } else { Fault.Nested := jumping[0]; };
    slot := if (Mode.Busy) then 0xF00 else if ((t == BadRead) | (t == BadWrite)) then 0x040 else 0x020;
    (bit[64]) table := if Mode.Boot then 0x0000000000001000 else 0x4000000000000000;
    target := ((bit[64])(table + (EXTZ(slot))));
    Fault.Number := number(t);
    Mode.Busy := 1;
  }

function unit tick () = {
  Clock := (Clock - 1);
  if (Clock == 0) then { (Fault[19]) := bitone; (Fault.Lines)[6] := 1; (Fault.Lines)[13..12] := 0b00 };
  let open = (Mode.Open) in
  let awake = (Mode.Awake) in
  if (awake & (~(jumping)) & ((open & Fault.Lines) != 0x00)) then exit (raise(Timer));
}

typedef Purpose = enumerate {Reading; Writing}

function option<(bit[1])> findPage (page) = {
  found := None;
  foreach (i from 0 to 1) {
    let entry = (Pages[i]) in
    if (entry.live) & (entry.virtual == page) then found := Some((bit[1]) i)
  };
  found
}

function ((option<(bit[64])>), (option<Trouble>)) locate ((Purpose) why, (bit[64]) at) =
  {
    trouble := (if (why == Writing) then Some(BadWrite) else Some(BadRead));
    switch(at[63], at[33..32]) {
      case (bitone, 0b00) -> (Some(0x0 : (at[59..0])), None)
      case (bitone, _)    -> (None, trouble)
      case (_, _) -> switch(findPage(at[31..12])) {
        case (Some(i)) -> let entry = (Pages[i]) in (Some(EXTZ(entry.frame : at[11..0])), None)
        case None      -> (None, trouble)
      }
    }
  }

function bit[64] mustLocate((Purpose) why, (bit[64]) at) =
  switch (locate(why, at)) {
    case ((Some(place)), _) -> place
    case (_, (Some(t)))     -> (exit (raise (t)))
  }

typedef reg4 = bit[4]
typedef imm20 = bit[20]
typedef operands = (reg4, reg4, reg4)
typedef Size = enumerate { Byte; Half; Whole}
typedef Test = enumerate { Same'; Other; Above; AboveU }

function forall Nat 'r, 'r IN {1,2,8} . [:'r:] bytes((Size) s) =
  switch(s) { case Byte -> 1 case Half -> 2 case Whole -> 8 }

function bool straddles(at, (Size) s) =
  switch (s) { case Byte -> false case Half -> (at[0] == 1) case _ -> (at[2..0] != 0b000) }

function bool passes ((Test)test, (bit[64]) a, (bit[64]) b) =
  switch(test) {
    case Same' -> a == b case Other -> a != b case Above -> a > b case AboveU -> (0b0 : a) > (0b0 : b)
  }

scattered function unit execute
scattered typedef ast = const union

val bit[32] -> option<ast> effect pure decode
scattered function option<ast> decode

union ast member (reg4, reg4, imm20) LESSEN
function clause decode (0x1 : (reg4) d : (reg4) s : (imm20) k) = Some(LESSEN(d, s, k))
function clause execute (LESSEN (d, s, k)) =
  {
    let (bit[66]) exact = (EXTS(get(s)) - EXTZ(k)) in
    {
      if (exact[65..63] == 0b110) then exit (raise(Spill)) else put(d) := exact[63..0]
    }
  }

(* A clause may come before the member that it uses. *)
function clause decode (0x2 : (reg4) d : (reg4) s : (imm20) k) = Some(BLEND(d, s, k))
union ast member (reg4, reg4, imm20) BLEND
function clause execute (BLEND(d, s, k)) =
  {
    n := get(s);
    if fitsHalf(n) then put(d) := EXTS((n[23 .. 0]) + EXTS(k))
    else put(d) := undefined;
    put(d) := EXTZ(k : 0x000);
    put(d) := ~(EXTZ(k) & get(s));
    let limit = (0b0 : ((bit[64]) (EXTS(k)))) in
    put(d) := if (signed(n) > signed(k)) & ((0b0 : n) > limit) then 1 else 0
  }

union ast member operands SLIDE
function clause decode (0x3 : 0x000 : (reg4) d : (reg4) s : (bit[4]) by4 : 0b1010) =
  Some(SLIDE(d, s, by4))
function clause execute (SLIDE (d, s, gap)) =
  {
    n := get(s);
    far := (gap : 0b00);
    put(d) := (get(s) >> gap);
    put(d) := (n <<< (gap : 0b0));
    put(d) := ((n[0] ^^ far) : (n[63 .. far]));
    put(d) := (get(s))[(63 - gap) .. 0] : (0b1 ^^ gap);
    put(d) := EXTZ(n[(15-gap)..0] : (bitone ^^ gap));
    put(d) := (n[15] ^^ (gap+48)) : n [15..gap]
  }

union ast member (reg4, reg4) RATIO
function clause decode (0x4 : (reg4) s : (reg4) t : 0x00000) = Some(RATIO(s, t))
function clause execute (RATIO(s, t)) =
  {
    a := get(s);
    b := get(t);
    (bit[128]) whole := a *_s b;
    area := if (fitsHalf(a) & fitsHalf(b)) then (a[15..0]) * (b[15..0]) else undefined;
    running := area + (REM[15..0] : ACC[15..0]);
    REM := EXTS(running[31..16]);
    let ((bit[16]) times, (bit[16])over) =
      (if (fitsHalf(a) & (b != 0)) then
         let top = (signed((a[15..0]))) in
         let unit' = (signed((b[15..0]))) in
         let n = (top quot_s unit') in
         ((bit[16]) n, (bit[16]) (top - (n*unit')))
       else ((bit[16]) undefined, (bit[16]) undefined))
    in { ACC := EXTS(times); REM := EXTS(over); };
    let top = ((int) a) in
    let step = ((int) b) in
    { ACC := (bit[64]) (top quot step); REM := (bit[64]) (top mod step); REM := top mod_s step }
  }

union ast member (Test, bool, reg4, imm20) HOP
function clause decode (0x5 : 0b0010 : (reg4) s : (imm20) k) = Some(HOP(Above, false, s, k))
function clause execute (HOP(test, invert, s, k)) =
  {
    if (passes(test, get(s), 0) ^ invert) then
      let (bit[64]) stride = (EXTS(k : 0b0) + 2) in
      { target := IP + stride; jumping := 1 }
    else
      target := (IP + 2)[63..21] : k : 0b0;
    if (invert) then put(14) := IP + 4;
  }

union ast member (Size, bool, reg4, reg4, imm20) Swap
function clause decode (0x6 : (reg4) d : (reg4) s : (imm20) k) = Some(Swap(Half, true, d, s, k))
function clause execute (Swap(size, signed, d, s, k)) =
  {
    (bit[64]) at := EXTS(k) + get(s);
    if straddles(at, size) then exit (raise(BadRead))
    else
      let place = (mustLocate(Writing, at)) in
      {
        old := peek(place, bytes(size));
        if (signed) then put(d) := EXTS(old) else put(d) := EXTZ(old);
        line := peek(place[63..3] : 0b000, 3);
        new := get(d);
        put(d) := EXTZ(switch(at[2..1]) {
          case 0b00 -> line
          case 0b11 -> new[07..00] : line[15..0]
        });
        stored := if (reserved[0]) then tryPoke(place, 2, new[15..0]) else false;
        put(s) := EXTZ([stored]);
        switch(at[2..1]) { case 0b10 -> (poke(place, 5) := new[47..8]) }
      }
  }

union ast member reg4 PROBE
function clause decode (0x7 : 0b000 : [quiet] : (reg4) which : 0x00000) = Some(PROBE(which))
function clause execute (PROBE(which)) =
  let (bit[64]) seen =
    (switch (which, 0b00) {
      case (0x1,0b00) -> EXTZ(Mode)
      case (0x2,0b00) -> Clock : Fault
      case (0x3,0b00) -> 0
      case _          -> {exit (raise(Unknown)); 0}
    }) in
  { Mode.Units := seen[7..4]; Mode.Boot := seen[9]; Fault.Lines := ((Fault.Lines) | 0x81) }

union ast member unit SETTLE
function clause decode (0x8 : 0xfffffff) = Some(SETTLE())
function clause decode (0x9 : (bit[28]) hint) = Some(SETTLE)
function clause execute(SETTLE) = settle()

function clause decode _ = None

end decode
end execute
end ast

function option<ast> implemented (decoded) = Some(decoded)
