(* Wren: a small 32-bit RISC machine with sixteen registers, condition flags, two privilege levels
   and precise traps. (* Every instruction is one word: *) bits 31..26 are the major opcode. *)

default Order dec

typedef word = bit[32]
typedef half = bit[16]
typedef byte = bit[8]
typedef regno = bit[4]
typedef imm18 = bit[18]

(* ---- State ---- *)

register (word) PC
register (word) nextPC
register (word) EPC
register (word) BadAddress
register (word) TrapBase
register (bit[64]) Cycles
register (bit[1]) reserved
register (word) reservedAddress

register (word) X0
register (word) X1
register (word) X2
register (word) X3
register (word) X4
register (word) X5
register (word) X6
register (word) X7
register (word) X8
register (word) X9
register (word) X10
register (word) X11
register (word) X12
register (word) X13
register (word) X14
register (word) X15

let (vector<0, 16, inc, (register<word>) >) X =
  [X0, X1, X2, X3, X4, X5, X6, X7, X8, X9, X10, X11, X12, X13, X14, X15]

typedef StatusReg = register bits [31:0] {
  31 : N;
  30 : Z;
  29 : C;
  28 : V;
  31..28 : Flags;
  15..8 : Mask;
  1 : Kernel;
  0 : Enabled;
}

typedef CauseReg = register bits [31:0] {
  15..8 : Pending;
  6..2 : Code
}

register (StatusReg) Status
register (StatusReg) SavedStatus
register (CauseReg) Cause

register alias Carry = Status.C

val regno -> word effect {rreg} rX
function word rX n = if n == 0 then 0 else X[n]

function unit wX ((regno) n, (word) value) =
  if n != 0 then X[n] := value

(* ---- Memory ---- *)

val extern forall Nat 'n, 'n IN {1, 2, 4}. (word, [:'n:]) -> bit[8 * 'n] effect {rmem} MEMr
val extern forall Nat 'n, 'n IN {1, 2, 4}. (word, [:'n:], bit[8 * 'n]) -> unit effect {wmem} MEMw
val extern unit -> unit effect {barr} MEM_barrier = "Wren.barrier"

typedef Width = enumerate { Byte; Half; Word }

function bool aligned ((word) address, (Width) width) =
  switch width {
    case Byte -> true
    case Half -> address[0] == 0
    case Word -> address[1..0] == 0b00
  }

(* ---- Traps ---- *)

typedef Trap = enumerate {
  Interrupt; Misaligned; Protection; Overflow; DivideByZero; Illegal; SystemCall; Breakpoint
}

function unit trap ((Trap) reason) = {
  EPC := PC;
  SavedStatus := Status;
  Status.Kernel := bitone;
  Status.Enabled := 0;
  Cause.Code := ([|7|]) reason;
  reserved := 0b0;
  nextPC := TrapBase[31..7] : Cause.Code : 0b00
}

function unit addressTrap ((Trap) reason, (word) address) = {
  BadAddress := address;
  trap(reason)
}

typedef Access = const struct { word address; Width width; bool writing }

function option<Trap> fault ((Access) access) =
  if ~(aligned(access.address, access.width)) then Some(Misaligned)
  else if (access.address)[31] & ~(Status.Kernel) then Some(Protection)
  else None

function word checked ((Access) access) =
  switch fault(access) {
    case (Some(reason)) -> exit (addressTrap(reason, access.address))
    case None -> access.address
  }

function unit needKernel () =
  if ~(Status.Kernel) then exit (trap(Protection))

(* ---- Arithmetic ---- *)

val forall Nat 'n, 'n >= 1. bit['n] -> bit effect pure sign
function forall Nat 'n, 'n >= 1. bit sign v = v[length(v) - 1]

val forall Nat 'n, 'n <= 31. (word, [:'n:]) -> bit['n + 1] effect pure lowBits
function lowBits (v, n) = v[n..0]

function unit setFlags ((word) result, (bit) carry, (bit) overflow) =
  Status.Flags := [sign(result), result == 0, carry, overflow]

function (word, bit, bit) addWithCarry ((word) a, (word) b, (bit) carry) = {
  (bit[33]) wide := (0b0 : a) + (0b0 : b) + carry;
  let result = (wide[31..0]) in
  (result, wide[32], (sign(a) == sign(b)) & (sign(result) != sign(a)))
}

function [|32|] leadingZeros ((word) v) = {
  ([|32|]) count := 32;
  foreach (i from 0 to 31)
    if v[i] then count := 31 - i;
  count
}

function word swapBytes ((word) v) = {
  (word) result := 0;
  foreach (i from 0 to 24 by 8)
    result[i + 7 .. i] := v[31 - i .. 24 - i];
  result
}

typedef Condition = enumerate { Always; EQ; NE; LT; GE; LTU; GEU; Never }

function bool holds ((Condition) condition) =
  switch condition {
    case Always -> true
    case EQ -> Status.Z
    case NE -> ~(Status.Z)
    case LT -> Status.N ^ Status.V
    case GE -> ~(Status.N ^ Status.V)
    case LTU -> ~(Carry)
    case GEU -> Carry
    case Never -> false
  }

(* ---- Instructions ---- *)

typedef threeRegs = (regno, regno, regno)
typedef twoRegsImm = (regno, regno, imm18)

scattered typedef ast = const union

val word -> option<ast> effect pure decode
scattered function option<ast> decode
scattered function unit execute

(* Register to register *)
union ast member threeRegs ADD

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b000000) =
  Some(ADD(rd, ra, rb))

function clause execute (ADD(rd, ra, rb)) =
  let (result, carry, overflow) = (addWithCarry(rX(ra), rX(rb), bitzero)) in {
    setFlags(result, carry, overflow);
    wX(rd) := result
  }

union ast member threeRegs ADC

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b000001) =
  Some(ADC(rd, ra, rb))

function clause execute (ADC(rd, ra, rb)) =
  let (result, carry, overflow) = (addWithCarry(rX(ra), rX(rb), Carry)) in {
    setFlags(result, carry, overflow);
    wX(rd) := result
  }

union ast member threeRegs SUB

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b000010) =
  Some(SUB(rd, ra, rb))

function clause execute (SUB(rd, ra, rb)) =
  let (result, carry, overflow) = (addWithCarry(rX(ra), ~(rX(rb)), 1)) in {
    setFlags(result, carry, overflow);
    wX(rd) := result
  }

union ast member threeRegs ADDV

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b000011) =
  Some(ADDV(rd, ra, rb))

function clause execute (ADDV(rd, ra, rb)) =
  let (result, overflow, _) = (rX(ra) +_s rX(rb)) in
  if overflow then exit (trap(Overflow)) else wX(rd) := result

union ast member threeRegs AND

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b000100) =
  Some(AND(rd, ra, rb))

function clause execute (AND(rd, ra, rb)) = wX(rd) := (rX(ra) & rX(rb))

union ast member threeRegs OR

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b000101) =
  Some(OR(rd, ra, rb))

function clause execute (OR(rd, ra, rb)) = wX(rd) := (rX(ra) | rX(rb))

union ast member threeRegs XOR

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b000110) =
  Some(XOR(rd, ra, rb))

function clause execute (XOR(rd, ra, rb)) = wX(rd) := rX(ra) ^ rX(rb)

union ast member threeRegs SLL

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b000111) =
  Some(SLL(rd, ra, rb))

function clause execute (SLL(rd, ra, rb)) = wX(rd) := rX(ra) << lowBits(rX(rb), 4)

union ast member threeRegs SRL

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b001000) =
  Some(SRL(rd, ra, rb))

function clause execute (SRL(rd, ra, rb)) = wX(rd) := rX(ra) >> (rX(rb))[4..0]

union ast member threeRegs SRA

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b001001) =
  Some(SRA(rd, ra, rb))

function clause execute (SRA(rd, ra, rb)) = {
  value := rX(ra);
  amount := (rX(rb))[4..0];
  wX(rd) := (value[31] ^^ amount) : value[31..amount]
}

union ast member threeRegs SLT

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b001010) =
  Some(SLT(rd, ra, rb))

function clause execute (SLT(rd, ra, rb)) =
  wX(rd) := if rX(ra) <_s rX(rb) then 1 else 0

union ast member threeRegs MULH

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b001011) =
  Some(MULH(rd, ra, rb))

function clause execute (MULH(rd, ra, rb)) =
  let (bit[64]) product = (rX(ra) *_s rX(rb)) in
  wX(rd) := product[63..32]

union ast member threeRegs DIV

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b001100) =
  Some(DIV(rd, ra, rb))

function clause execute (DIV(rd, ra, rb)) = {
  dividend := signed(rX(ra));
  divisor := signed(rX(rb));
  if divisor == 0 then exit (trap(DivideByZero));
  wX(rd) := (word) (dividend quot_s divisor)
}

union ast member threeRegs CLZ

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b001101) =
  Some(CLZ(rd, ra, rb))

function clause execute (CLZ(rd, ra, rb)) = wX(rd) := leadingZeros(rX(ra))

union ast member threeRegs REV

function clause decode (0b000000 : (regno) rd : (regno) ra : (regno) rb : 0x00 : 0b001110) =
  Some(REV(rd, ra, rb))

function clause execute (REV(rd, ra, rb)) = wX(rd) := swapBytes(rX(ra))

(* With an immediate *)
union ast member twoRegsImm ADDI

function clause decode (0b000001 : (regno) rd : (regno) ra : (imm18) imm) =
  Some(ADDI(rd, ra, imm))

function clause execute (ADDI(rd, ra, imm)) = wX(rd) := rX(ra) + EXTS(imm)

union ast member twoRegsImm ANDI

function clause decode (0b000010 : (regno) rd : (regno) ra : (imm18) imm) =
  Some(ANDI(rd, ra, imm))

function clause execute (ANDI(rd, ra, imm)) = wX(rd) := (rX(ra) & EXTZ(imm))

union ast member twoRegsImm LUI

function clause decode (0b000011 : (regno) rd : (regno) ra : (imm18) imm) =
  Some(LUI(rd, ra, imm))

function clause execute (LUI(rd, ra, imm)) = wX(rd) := imm[15..0] : (rX(ra))[15..0]

union ast member twoRegsImm JALR

function clause decode (0b000100 : (regno) rd : (regno) ra : (imm18) imm) =
  Some(JALR(rd, ra, imm))

function clause execute (JALR(rd, ra, imm)) = {
  (word) target := rX(ra) + EXTS(imm : 0b00);
  wX(rd) := PC + 4;
  nextPC := [target with 1 : 0 = 0b00]
}

(* Branches *)
union ast member (Condition, bit[23]) Branch

function clause decode (0b000101 : (bit[3]) condition : (bit[23]) offset) =
  Some(Branch(unsigned(condition), offset))

function clause execute (Branch(condition, offset)) =
  if holds(condition) then nextPC := PC + EXTS(offset : 0b00)

(* Loads and stores *)
union ast member (Width, bool, regno, regno, imm18) Load

function clause decode (0b10000 : [extend] : (regno) rd : (regno) ra : (imm18) imm) =
  Some(Load(Byte, extend, rd, ra, imm))
function clause decode (0b10001 : [extend] : (regno) rd : (regno) ra : (imm18) imm) =
  Some(Load(Half, extend, rd, ra, imm))
function clause decode (0b100100 : (regno) rd : (regno) ra : (imm18) imm) =
  Some(Load(Word, false, rd, ra, imm))

function clause execute (Load(width, extend, rd, ra, imm)) =
  let address = (checked({ address = rX(ra) + EXTS(imm); width = width; writing = false })) in
  wX(rd) := switch (width, extend) {
    case (Byte, true) -> EXTS(MEMr(address, 1))
    case (Byte, false) -> EXTZ(MEMr(address, 1))
    case (Half, true) -> EXTS(MEMr(address, 2))
    case (Half, false) -> EXTZ(MEMr(address, 2))
    case (Word, _) -> MEMr(address, 4)
  }

union ast member (Width, regno, regno, imm18) Store

function clause decode (0b101000 : (regno) rs : (regno) ra : (imm18) imm) =
  Some(Store(Byte, rs, ra, imm))
function clause decode (0b101001 : (regno) rs : (regno) ra : (imm18) imm) =
  Some(Store(Half, rs, ra, imm))
function clause decode (0b101010 : (regno) rs : (regno) ra : (imm18) imm) =
  Some(Store(Word, rs, ra, imm))

function clause execute (Store(width, rs, ra, imm)) = {
  address := checked({ address = rX(ra) + EXTS(imm); width = width; writing = true });
  value := rX(rs);
  switch width {
    case Byte -> MEMw(address, 1) := value[7..0]
    case Half -> MEMw(address, 2) := mask(value)
    case Word -> MEMw(address, 4) := value
  }
}

union ast member (regno, regno) LoadReserved

function clause decode (0b101100 : (regno) rd : (regno) ra : _) = Some(LoadReserved(rd, ra))

function clause execute (LoadReserved(rd, ra)) = {
  reservedAddress := checked({ address = rX(ra); width = Word; writing = false });
  reserved := 1;
  wX(rd) := MEMr(reservedAddress, 4)
}

union ast member (regno, regno) StoreConditional

function clause decode (0b101101 : (regno) rs : (regno) ra : _) = Some(StoreConditional(rs, ra))

function clause execute (StoreConditional(rs, ra)) =
  let success = (reserved[0] & (reservedAddress == rX(ra))) in {
    if success then MEMw(reservedAddress, 4) := rX(rs);
    reserved := 0;
    wX(rs) := EXTZ([success])
  }

union ast member (regno, half) StoreMultiple

function clause decode (0b101110 : (regno) ra : 0b000000 : (half) chosen) =
  Some(StoreMultiple(ra, chosen))

function clause execute (StoreMultiple(ra, chosen)) = {
  (word) address := rX(ra);
  foreach (r from 15 downto 0)
    if chosen[r] then {
      address := address - 4;
      MEMw(address, 4) := X[r]
    };
  wX(ra) := address
}

(* The system *)
union ast member (regno, bit[2]) ReadControl

function clause decode (0b110000 : (regno) rd : 0x00000 : (bit[2]) which) =
  Some(ReadControl(rd, which))

function clause execute (ReadControl(rd, which)) = {
  needKernel();
  wX(rd) := switch which {
    case 0b00 -> Status
    case 0b01 -> Cause
    case 0b10 -> EPC
    case 0b11 -> Cycles[31..0]
  }
}

union ast member unit Return
function clause decode 0xC4000000 = Some(Return)
function clause execute Return = {
  needKernel();
  Status := SavedStatus;
  nextPC := EPC
}

union ast member unit Fence
function clause decode 0xC8000000 = Some(Fence())
function clause execute (Fence()) = MEM_barrier()

union ast member (bit[26]) Call
function clause decode (0b110011 : number) = Some(Call(number))
function clause execute (Call(_)) = trap(SystemCall)

function clause decode _ = None

end decode
end execute
end ast

(* ---- The cycle ---- *)

val unit -> unit effect {rreg, wreg, rmem, wmem, barr, escape} step
function unit step () = {
  Cycles := Cycles + 1;
  nextPC := PC + 4;
  if Status.Enabled & ((Cause.Pending & Status.Mask) != 0x00) then trap(Interrupt)
  else switch decode(MEMr(PC, 4)) {
    case (Some(instruction)) -> execute(instruction)
    case None -> trap(Illegal)
  };
  PC := nextPC
}
