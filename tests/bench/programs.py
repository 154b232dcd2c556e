"""Large programs for the bundled systems. Each function takes a size and gives the program's text."""
import re


def balanced(leaves, join):
    while len(leaves) > 1:
        leaves = [join(*leaves[i:i + 2]) if i + 1 < len(leaves) else leaves[i] for i in range(0, len(leaves), 2)]
    return leaves[0]


def fomega(size):
    """The polymorphic identity, applied to itself at its own type that many times."""
    identity = "(λ{α:*} ⇒ λ(x:α) ⇒ x)"
    return balanced([identity] * size, lambda a, b: f"({a} [∀(α:*), α ⊸[] α] {b})")


def flow(size):
    """An amount handed down a line of variables."""
    return "1 -> var x0 : nat\n" + "".join(f"x{i} -> var x{i + 1} : nat\n" for i in range(size - 1))


def destination(size):
    """That many destinations, all open at once and each filled once."""
    def split(names):
        if len(names) == 1:
            return "1", "", names[0]
        half = len(names) // 2
        (left, first, a), (right, second, b) = split(names[:half]), split(names[half:])
        whole = f"p{names[half]}"
        return f"({left} ⊗ {right})", f"{whole} ◁¹ ⟨{a}, {b}⟩. {first}{second}", whole
    names = [f"d{i}" for i in range(size)]
    shape, opening, root = split(names)
    fills = balanced([f"{name} ◁¹ ⋆" for name in names], lambda a, b: f"({a} ; {b})")
    return f"alloc_{{{shape}}} {root}. {opening}{fills}"


def hazel(size):
    """A tree of applications with that many numerals at its leaves."""
    zero = "(roll(inj_Z(∅)) : Nat)"
    return "Nat = μα. +{Z(∅), S(α)};\n" + balanced([zero] * size, lambda a, b: f"(λx:Nat. {a})({b})")


def sail(size, machine):
    """The example machine, with that many more instructions like its AND."""
    start = machine.index("union ast member threeRegs AND\n")
    end = machine.index("union ast member", start + 1)
    copies = "".join(re.sub(r"\bAND\b", f"AND{i}", machine[start:end]) for i in range(size))
    return machine[:end] + copies + machine[end:]
