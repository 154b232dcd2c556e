(* A 64-bit machine in the style of specifications that were generated from a manual's pseudocode:
   increasing vectors, mutable variables, loops, and indices computed from instruction fields. *)

val extern forall Nat 'n. (bit[64], [|'n|]) -> bit[8*'n] effect { rmem } MEMr
val extern forall Nat 'n. (bit[64], [|'n|], bit[8*'n]) -> unit effect { wmv } MEMw'
val extern forall Nat 'n. (bit[64], [|'n|]) -> unit effect { eamem } MEMw_EA
function forall Nat 'n. unit effect { wmv } MEMw(ea, size, value) = { MEMw'(ea, size, value) }

function forall Type 'a . 'a real_addr ( x ) = x
function forall Nat 'a . bit carry_out ( (bit['a]) _,carry ) = carry

val extern forall Nat 'k, Nat 'r, 0 <= 'r, 'r <= 64, 'k + 'r = 64.
  (bit[64], [|'k|]) -> [|0:'r|] effect pure countLeadingZeroes

val forall Nat 'n, Nat 'm, 0 <= 'n, 'n <= 'm, 'm <= 63 .
  ([|'n|],[|'m|]) -> bit[64] effect pure MASK
function (bit[64]) MASK(start, stop) = {
  (bit[64]) result := 0;
  if(start > stop) then {
    result[start .. 63] := bitone ^^ (64 - start);
    result[0 .. stop] := bitone ^^ (stop + 1);
  } else {
    result[start .. stop ] := bitone ^^ (stop - start + 1);
  };
  result;
}

val forall Nat 'n, 0 <= 'n, 'n <= 63 . (bit[64], [|'n|]) -> bit[64] effect pure ROTL
function (bit[64]) ROTL(v, n) = v[n .. 63] : v[0 .. (n - 1)]

val bit[32] -> bit[64] effect pure DOUBLE
function bit[64] DOUBLE word = {
  (bit[64]) temp := 0;
  if word[1..8] > 0 & word[1..8] < 255 then {
    temp[0..1] := word[0..1];
    temp[2] := ~(word[1]);
  } else {
    exp := -126;
    (bit[53]) frac := 0b0 : word[9..31] : 0b00000000000000000000000000000;
    foreach (i from 0 to 52) {
      if frac[0] == 0 then { frac[0..52] := frac[1..52] : 0b0; exp := exp - 1; } else ()
    };
    temp[1..11] := exp + 1023;
  };
  temp
}

typedef cr = register bits [ 32 : 63 ] { 32 .. 35 : CR0; 32 : LT; 33 : GT; 34 : EQ; 35 : SO; }
register (cr) CR
typedef xer = register bits [ 0 : 63 ] { 32 : SO; 33 : OV; 34 : CA; }
register (xer) XER
register alias CA = XER.CA
register (bit[64]) CTR
register (bit[64]) LR
register (bit[64]) CIA
register (bit[64]) NIA
register (bit[64]) G0
register (bit[64]) G1
register (bit[32:63]) VRSAVE
register (bit) mode64bit

let (vector <0, 32, inc, (register<(bit[64])>) >) GPR = [ 0=G0, 1=G1 ; default=undefined]
let (vector <0, 1024, inc, (register<(bit[64])>) >) SPR = [ 1=XER, 8=LR, 9=CTR(*, 256=VRSAVE (*32 bit*)*) ]

function unit set_cr0((bit[64]) target, (bit) so) = {
  m:= 0;
  (bit[3]) c:= 0;
  (bit[64]) zero := 0;
  (if mode64bit then m := 0 else m := 32);
  (if target[m..63] <_s zero[m..63] then c := 0b100 else c := 0b001);
  CR.CR0 := c:[so]
}

scattered function unit execute
scattered typedef ast = const union
val bit[32] -> ast effect pure decode
scattered function ast decode

union ast member (bit[5], bit[5], bit[14], bit, bit) Bc
function clause decode (0b010000 :
(bit[5]) BO :
(bit[5]) BI :
(bit[14]) BD :
[AA] :
[LK] as instr) =
  Bc (BO,BI,BD,AA,LK)
function clause execute (Bc (BO, BI, BD, AA, LK)) =
  {
    if mode64bit then M := 0 else M := 32;
    (bit[64]) ctr := CTR;
    if ~ (BO[2]) then { ctr := CTR - 1; CTR := ctr } else ();
    ctr_ok := (BO[2] | ~ (ctr[M .. 63] == 0) ^ BO[3]);
    cond_ok := (BO[0] | CR[BI + 32] ^ ~ (BO[1]));
    if ctr_ok & cond_ok
    then if AA then NIA := EXTS(BD : 0b00) else NIA := CIA + EXTS(BD : 0b00)
    else ();
    if LK then LR := CIA + 4 else ()
  }

union ast member (bit[5], bit[5], bit[16]) Lmw
function clause decode (0b101110 : (bit[5]) RT : (bit[5]) RA : (bit[16]) D as instr) = Lmw (RT,RA,D)
function clause execute (Lmw (RT, RA, D)) =
  {
    (bit[64]) b := 0;
    (bit[64]) EA := 0;
    if RA == 0 then b := 0 else b := GPR[RA];
    EA := b + EXTS(D);
    size := ([|32|]) (32 - RT) * 4;
    buffer := MEMr(EA,size);
    i := 0;
    foreach (r from RT to 31 by 1 in inc)
      {
        GPR[r] := 0b00000000000000000000000000000000 : buffer[i .. i + 31];
        i := i + 32
      };
    ([|31|]) r := 0;
    foreach (n from (if RT == 0 then 32 else RT) to 1 by 1 in dec)
      {
        r := ([|31|]) ((r + 1) mod 32);
        (GPR[r])[i..i + 7] := MEMr(EA,1)
      };
    GPR[RT + 1] := real_addr(EA);
    MEMw_EA(EA,4);
    MEMw(EA,4) := (GPR[RT])[32 .. 63]
  }

union ast member (bit[3], bit[5], bit[5], bit[10]) Misc
function clause decode (0b011111 : (bit[3]) BF : (bit[1]) _ : [_] : (bit[5]) RA : (bit[5]) RB : (bit[10]) spr : 0b1 as instr) =
  Misc (BF,RA,RB,spr)
function clause execute (Misc (BF, RA, RB, spr)) =
  {
    let (temp, overflow, carry) = (GPR[RA] +_s GPR[RB]) in
      { GPR[RA] := temp + CA; CA := carry; set_cr0(temp, overflow | XER.SO) };
    CR[4 * BF + 32 .. 4 * BF + 35] := 0b010 : [XER.SO];
    n := spr[5 .. 9] : spr[0 .. 4];
    if length(SPR[n]) == 64 then GPR[RA] := SPR[n] else GPR[RA] := 0x00000000 : VRSAVE;
    r := ROTL((GPR[RA])[32 .. 63] : (GPR[RA])[32 .. 63],RB);
    GPR[RA] := (r & MASK(RA + 32,RB + 32));
    GPR[RB] := countLeadingZeroes(r,32);
    mask := (spr[0] ^^ 16) : (spr[1] ^^ 16);
    CR := ((bit[32]) ((GPR[RA])[32 .. 63]) & mask | CR & ~ (mask));
    (bit[8]) perm := 0;
    foreach (i from 0 to 7 by 1 in inc)
      {
        index := (GPR[RA])[8 * i .. 8 * i + 7];
        if index <_u (bit[8]) 64 then perm[i] := (GPR[RB])[index] else perm[i] := 0
      }
  }

typedef decode_failure = enumerate { no_matching_pattern; unsupported_instruction }
function clause decode _ = exit no_matching_pattern

end decode
end execute
end ast

val ast -> bit effect pure illegal
function bit illegal ((ast) instr) = {
  switch instr {
    case (Bc(BO,BI,BD,AA,LK)) -> ~(BO[2])
    case (Lmw(RT,RA,_)) -> (RA >= RT) | (RA == 0)
    case _ -> false
  }
}
