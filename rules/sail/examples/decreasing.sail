(* A 64-bit machine in the style of hand-written specifications of 2016: decreasing vectors,
   functions without specifications, and lengths left to the context. *)

default Order dec

register (bit[64]) PC
register (bit[64]) nextPC
register (bit[64]) delayedPC
register (bit[1]) branchPending
register (bit[1]) inDelaySlot
register (bit[64]) HI
register (bit[64]) LO
register (bit[64]) R0
register (bit[64]) R1
register (bit[64]) R2
register (bit[64]) R3
register (bit[32]) Count

let (vector <0, 32, inc, (register<(bit[64])>) >) GPR =
  [ R0, R1, R2, R3, R0, R1, R2, R3, R0, R1, R2, R3, R0, R1, R2, R3,
    R0, R1, R2, R3, R0, R1, R2, R3, R0, R1, R2, R3, R0, R1, R2, R3
  ]

typedef CauseReg = register bits [ 31 : 0 ] {
  31     : BD;  (* in a delay slot *)
  (*30   : Z0;  "a *) in a string" *)
  15..8  : IP;
  6..2   : Code;
}
typedef StatusReg = register bits [31:0] { 31.. 28 : CU; 22 : BEV; 15..8 : IM; 1 : EXL; 0 : IE }
register (CauseReg) Cause
register (StatusReg) Status

val bit[64] -> bool effect pure NotWord
function bool NotWord (word) = (word[31] ^^ 32) != word[63..32]

val bit[5] -> bit[64] effect {rreg} rGPR
function bit[64] rGPR idx = { if idx == 0 then 0 else GPR[idx] }

val (bit[5], bit[64]) -> unit effect {wreg} wGPR
function unit wGPR (idx, v) = { if idx == 0 then () else GPR[idx] := v }

val extern forall Nat 'n. ( bit[64] , [|'n|] ) -> (bit[8 * 'n]) effect { rmem } MEMr
val extern forall Nat 'n. ( bit[64] , [|'n|] , bit[8*'n]) -> unit effect { wmem } MEMw
val extern forall Nat 'n. ( bit[64] , [|'n|] , bit[8*'n]) -> bool effect { wmem } MEMw_conditional
val extern unit -> unit effect { barr } MEM_sync

typedef Exception = enumerate { Int; AdEL; AdES; Sys; Ov; ResI; }

function (bit[5]) ExceptionCode ((Exception) ex) =
  switch (ex) { case Int -> mask(0x00) case AdEL -> mask(0x04) case _ -> 12 }

function unit Signal ((Exception) ex) =
  {
    if (~ (Status.EXL)) then
    {
      if (inDelaySlot[0]) then { Cause.BD := 1; } else { Cause.BD := 0; }
    };
    offset := if (Status.EXL) then 0x180 else if ((ex == AdEL) | (ex == AdES)) then 0x080 else 0x180;
    (bit[64]) base := if Status.BEV then 0xFFFFFFFFBFC00200 else 0xFFFFFFFF80000000;
    nextPC := ((bit[64])(base + (EXTS(offset))));
    Cause.Code := ExceptionCode(ex);
    Status.EXL := 1;
  }

function unit tick () = {
  Count := (Count + 1);
  if (Count == 0) then { (Cause[15]) := bitone; (Cause.IP)[7] := 1; (Cause.IP)[9..8] := 0b00 };
  let ims = (Status.IM) in
  let ie = (Status.IE) in
  if ((~(inDelaySlot)) & ie & ((Cause.IP & ims) != 0x00)) then exit (Signal(Int));
}

typedef AccessType = enumerate {Instruction; LoadData; StoreData}

function ((option<Exception>), (option<(bit[64])>)) Translate ((bit[64]) vAddr, (AccessType) access) =
  {
    err := (if (access == StoreData) then Some(AdES) else Some(AdEL));
    switch(vAddr[63..62]) {
      case 0b11 -> switch(vAddr[61..58], vAddr[30..29]) {
        case (0b1111, 0b01) -> (None, Some(EXTZ(vAddr[28..0])))
        case (_, _)         -> (err, None)
      }
      case 0b10 -> (None, Some(0b00000 : (vAddr[58..0])))
      case _    -> (None, Some(vAddr))
    }
  }

function bit[64] TranslateOrExit((bit[64]) vAddr, (AccessType) access) =
  switch (Translate(vAddr, access)) {
    case ((Some(ex)), _)     -> (exit (Signal (ex)))
    case (_, (Some(pAddr))) -> pAddr
  }

typedef regno = bit[5]
typedef imm16 = bit[16]
typedef regregreg = (regno, regno, regno)
typedef WordType = enumerate { B; H; W; D}
typedef Comparison = enumerate { EQ'; NE; GE; GEU }

function forall Nat 'r, 'r IN {1,2,4,8} . [:'r:] bytes((WordType) w) =
  switch(w) { case B -> 1 case H -> 2 case W -> 4 case D -> 8 }

function bool isAligned(addr, (WordType) w) =
  switch (w) { case B -> true case H -> (addr[0] == 0) case _ -> (addr[1..0] == 0b00) }

function bool compare ((Comparison)cmp, (bit[64]) a, (bit[64]) b) =
  let a65 = (0b0 : a) in
  let b65 = (0b0 : b) in
  switch(cmp) { case EQ' -> a == b case NE -> a != b case GE -> a >= b case GEU -> a65 >= b65 }

scattered function unit execute
scattered typedef ast = const union

val bit[32] -> option<ast> effect pure decode
scattered function option<ast> decode

union ast member (regno, regno, imm16) DADDI
function clause decode (0b011000 : (regno) rs : (regno) rt : (imm16) imm) = Some(DADDI(rs, rt, imm))
function clause execute (DADDI (rs, rt, imm)) =
  {
    let (bit[65]) sum65 = (EXTS(rGPR(rs)) + EXTS(imm)) in
    {
      if (sum65[64] != sum65[63]) then exit (Signal(Ov)) else wGPR(rt) := sum65[63..0]
    }
  }

(* A clause may come before the member that it uses. *)
function clause decode (0b001001 : (regno) rs : (regno) rt : (imm16) imm) = Some(ADDIU(rs, rt, imm))
union ast member (regno, regno, imm16) ADDIU
function clause execute (ADDIU(rs, rt, imm)) =
  {
    opA := rGPR(rs);
    if NotWord(opA) then wGPR(rt) := undefined
    else wGPR(rt) := EXTS((opA[31 .. 0]) + EXTS(imm));
    wGPR(rt) := EXTS(imm : 0x0000);
    wGPR(rt) := ~(rGPR(rs) | EXTZ(imm));
    let immext = (0b0 : ((bit[64]) (EXTS(imm)))) in
    wGPR(rt) := if (signed(imm) < signed(opA)) | (immext < (0b0 : opA)) then 1 else 0
  }

union ast member regregreg SHIFT
function clause decode (0b000000 : 0b00000 : (regno) rt : (regno) rd : (bit[5]) sa : 0b111000) =
  Some(SHIFT(rt, rd, sa))
function clause execute (SHIFT (rt, rd, sa)) =
  {
    temp := rGPR(rt);
    sa32 := (0b1 : sa);
    wGPR(rd) := (rGPR(rt) << sa);
    wGPR(rd) := (temp << (0b1 : sa));
    wGPR(rd) := ((temp[63] ^^ sa32) : (temp[63 .. sa32]));
    wGPR(rd) := (rGPR(rt))[(63 - sa) .. 0] : (0b0 ^^ sa);
    wGPR(rd) := EXTS(temp[(31-sa)..0] : (bitzero ^^ sa));
    wGPR(rd) := (temp[31] ^^ (sa+32)) : temp [31..sa]
  }

union ast member (regno, regno) MULDIV
function clause decode (0b000000 : (regno) rs : (regno) rt : 0b00000 : 0b00000 : 0b011010) =
  Some(MULDIV(rs, rt))
function clause execute (MULDIV(rs, rt)) =
  {
    a := rGPR(rs);
    b := rGPR(rt);
    (bit[128]) wide := a *_s b;
    product := if (NotWord(a) | NotWord(b)) then undefined else (a[31..0]) * (b[31..0]);
    result := product + (HI[31..0] : LO[31..0]);
    HI := EXTS(result[63..32]);
    let ((bit[32]) q, (bit[32])r) =
      (if (NotWord(a) | (b == 0)) then ((bit[32]) undefined, (bit[32]) undefined)
       else
         let si = (signed((a[31..0]))) in
         let ti = (signed((b[31..0]))) in
         let qi = (si quot_s ti) in
         ((bit[32]) qi, (bit[32]) (si - (ti*qi))))
    in { HI := EXTS(r); LO := EXTS(q); };
    let si = ((int) a) in
    let ti = ((int) b) in
    { LO := (bit[64]) (si quot ti); HI := (bit[64]) (si mod ti); HI := si mod_s ti }
  }

union ast member (regno, imm16, Comparison, bool) BRANCH
function clause decode (0b000001 : (regno) rs : 0b00001 : (imm16) imm) =
  Some(BRANCH(rs, imm, GE, false))
function clause execute (BRANCH(rs, imm, cmp, link)) =
  {
    if (compare(cmp, rGPR(rs), 0) ^ link) then
      let (bit[64]) offset = (EXTS(imm : 0b00) + 4) in
      { delayedPC := PC + offset; branchPending := 1 }
    else
      delayedPC := (PC + 4)[63..18] : imm : 0b00;
    if (link) then wGPR(31) := PC + 8;
  }

union ast member (WordType, bool, regno, regno, imm16) Load
function clause decode (0b100000 : (regno) base : (regno) rt : (imm16) offset) =
  Some(Load(B, true, base, rt, offset))
function clause execute (Load(width, signed, base, rt, offset)) =
  {
    (bit[64]) vAddr := EXTS(offset) + rGPR(base);
    if ~ (isAligned(vAddr, width)) then exit (Signal(AdEL))
    else
      let pAddr = (TranslateOrExit(vAddr, LoadData)) in
      {
        value := MEMr(pAddr, bytes(width));
        if (signed) then wGPR(rt) := EXTS(value) else wGPR(rt) := EXTZ(value);
        word := MEMr(pAddr[63..2] : 0b00, 4);
        old := rGPR(rt);
        wGPR(rt) := EXTS(switch(vAddr[1..0]) {
          case 0b00 -> word
          case 0b01 -> word[23..0] : old[07..0]
        });
        success := if (branchPending[0]) then MEMw_conditional(pAddr, 2, old[15..0]) else false;
        wGPR(rt) := EXTZ([success]);
        switch(vAddr[1..0]) { case 0b01 -> (MEMw(pAddr, 3) := old[31..8]) }
      }
  }

union ast member regno MFC
function clause decode (0b010000 : 0b0000 : [double] : (regno) rt : 0x0000) = Some(MFC(rt))
function clause execute (MFC(rt)) =
  let (bit[64]) result =
    (switch (rt, 0b000) {
      case (0b01100,0b000) -> EXTZ(Status)
      case (0b01101,0b000) -> 0x00000000 : Cause
      case (0b01110,0b000) -> 0
      case _               -> {exit (Signal(ResI)); 0}
    }) in
  { Status.CU := result[31..28]; Status.BEV := result[22]; Cause.IP := ((Cause.IP) & 0x7f) }

union ast member unit SYNC
function clause decode (0b000000 : 0xfffff : 0b001111) = Some(SYNC())
function clause decode (0b000000 : (bit[20]) code : 0b001100) = Some(SYNC)
function clause execute(SYNC) = MEM_sync()

function clause decode _ = None

end decode
end execute
end ast

function option<ast> supported (instr) = Some(instr)
