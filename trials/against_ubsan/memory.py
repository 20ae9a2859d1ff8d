"""Faulty uses of memory: a bad lvalue of some type, and something that is done with it."""

from dataclasses import dataclass

from .draft import Draft, is_statement
from .operands import INTEGERS, operand, step

# These use the lvalue $L, whose type is $T.
READS = [
    "$T v@; => (v@ = $L, 1)",
    "$T v@; => (v@ = yes ? $L : v@, 1)",
    "$T v@; => (v@ = (kept, $L), 1)",
    "$T v@; => $T x@ = $L; v@ = x@;",
    "$T v@; => $T x@[1] = {$L}; v@ = x@[0];",
    "$T v@; int f@($T x) { v@ = x; return 1; } => f@($L)",
    "$T v@; $T f@(void) { return $L; } => (v@ = f@(), 1)",
    "c++: $T v@; => [x = $L] { v@ = x; return 1; }()",
    "c++: try { throw $L; } catch (...) {}",
    "c++: $T *p@; => !(p@ = new $T($L))",
]
WRITES = [
    "$T v@; => ($L = v@, 1)",
    "$T v@, w@; => (w@ = $L = v@, 1)",
    "c++: $T v@; => ((yes ? $L : v@) = v@, 1)",
]
BINDINGS = [
    "$T v@; => (v@ = *&$L, 1)",
    "$T *volatile p@; => (p@ = &$L, 1)",
    "c++: $T *volatile p@; => $T &r@ = $L; p@ = &r@;",
    "c++: $T v@; int f@(const $T &x) { v@ = x; return 1; } => f@($L)",
    "c++: $T v@; $T &f@() { return $L; } => (v@ = f@(), 1)",
    "c++: $T v@; struct s@ { $T &r; }; => (v@ = s@{$L}.r, 1)",
    "c++: $T v@; struct s@ { $T &r = $L; }; => (v@ = s@().r, 1)",
    "c++: $T v@; => [&x = $L] { v@ = x; return 1; }()",
    "c++: $T v@; => (v@ = static_cast<$T &&>($L), 1)",
    "c++: !new (&$L) $T()",
    'asm volatile("" : : "m"($L));',
    'asm volatile("" : "=m"($L));',
]
NUMBER_USES = ["($L += 1, 1)", "($L *= 1, 1)", "($L != 0)", "(!$L)", "($L ? 1 : 2)"]
INTEGER_USES = [
    "$L",
    "if ($L) kept = 1;",
    "switch ($L) { default: kept = 1; }",
    "($L |= 1)",
    'asm volatile("" : : "r"($L));',
    'asm volatile("" : "+r"($L));',
    'asm volatile("" : "=r"($L));',
]
STEPS = ["($L++, 1)", "(--$L, 1)"]
RECORD_USES = [
    "$L.m",
    "($L.m = 1)",
    "c++: $L.get()",
    "c++: int ($T::*p@)() = &$T::get; => ($L.*p@)()",
    "c++: int $T::*p@ = &$T::m; => ($L.*p@)",
    "c++: ($L.~$T(), 1)",
]
AGGREGATE_USES = ["c++: auto [x@] = $L; kept = x@;", "c++: auto &[x@] = $L; kept = x@;"]
POLYMORPHIC_USES = [
    "c++: $L.dispatch()",
    "c++: !dynamic_cast<void *>(&$L)",
    "c++: struct d@ : $T {}; => !dynamic_cast<d@ *>(&$L)",
    "c++: *typeid($L).name()",
    "c++: (delete &$L, 1)",
    "c++: struct d@ : $T { int n; }; => static_cast<d@ &>($L).m",
]
ANY = READS + WRITES + BINDINGS
GET = "\n#ifdef __cplusplus\nint get() { return 1; }\n#endif\n"


@dataclass(frozen=True)
class Type:
    # This declares the type as t@.
    form: str
    uses: list[str]


BOOL = Type("typedef bool t@; => t@", ANY + NUMBER_USES + INTEGER_USES)
ENUM = Type(
    "c++: enum t@ { a@, b@, c@ }; => t@",
    [*ANY, "$L", "($L == 1)", "switch ($L) { default: kept = 1; }"],
)
METHODS = "int get() { return 1; } virtual int dispatch() { return 1; }"
POLYMORPHIC = [
    Type(f"c++: {start} {METHODS} }}; => t@", ANY + RECORD_USES * 2 + POLYMORPHIC_USES * 2)
    for start in ("struct t@ { int m;", "struct b@ { int m; }; struct t@ : virtual b@ {")
]
TYPES = [
    *(
        Type(f"typedef {it} t@; => t@", ANY + NUMBER_USES + INTEGER_USES + STEPS)
        for it in ("short", "int", "unsigned long", "volatile int")
    ),
    *(
        Type(f"typedef {it} t@; => t@", ANY + NUMBER_USES + STEPS)
        for it in ("__int128", "_BitInt(37)", "float", "long double", "_Complex double")
    ),
    Type("typedef _Atomic(int) t@; => t@", ["(+$L)", "($L = 1)", *NUMBER_USES[:2], *STEPS]),
    Type(
        "typedef int t@ __attribute__((vector_size(16))); => t@",
        [*ANY, "$L[1]", "($L[1] = 1)", "($L += 1, 1)"],
    ),
    Type(
        "typedef int t@ __attribute__((ext_vector_type(4))); => t@",
        [*ANY, "$L.y", "($L.xy = 1, 1)"],
    ),
    Type("typedef _Complex float t@; => t@", ["(__imag__ $L > 0)", "(__real__ $L = 1, 1)"]),
    Type("typedef char *t@; => t@", [*ANY, "(!$L)"]),
    Type(
        "typedef int t@[2]; => t@",
        [
            "$L[1]",
            "(*$L = 1)",
            "c++: for (int x : $L) kept = x;",
            "c++: auto [x@, y@] = $L; kept = y@;",
        ],
    ),
    Type("c++: struct s@ {}; typedef int s@::*t@; => t@", ANY),
    Type("c++: struct s@ {}; typedef int (s@::*t@)(); => t@", ANY),
    *(
        Type(f"typedef {it} t@ {{ int m; {GET}}} t@; => t@", ANY + RECORD_USES + uses)
        for it, uses in [
            ("struct", AGGREGATE_USES * 2),
            ("struct __attribute__((aligned(64)))", AGGREGATE_USES),
            ("struct __attribute__((packed))", AGGREGATE_USES),
            ("union", []),
        ]
    ),
    Type("typedef struct { int a : 3, m : 9; } t@; => t@", ["(+$L.m)", "($L.m = 1)", "($L.m++)"]),
    Type(
        "c++: struct t@ { int m; int *begin() { return &m; } int *end() { return &m + 1; } };"
        " => t@",
        ["for (int x : $L) kept = x;"],
    ),
    Type(
        "c++: struct t@ { int m; operator int() { return 1; } int operator()() { return 1; } };"
        " => t@",
        ["(+$L)", "$L()"],
    ),
    Type(
        "c++20: struct t@ { int m; auto operator<=>(const t@ &) const = default; }; => t@",
        ["$T v@; => ($L == v@)", "$T v@; => (v@ < $L)"],
    ),
    Type(
        "c++20: struct t@ : std::suspend_never { int m; }; => t@",
        ["Task f@() { co_await $L; co_return 0; } => (f@(), 1)", "$L.await_ready()"],
    ),
    BOOL,
    ENUM,
    *POLYMORPHIC * 2,
]

# No array can be made of this one.
OVER_ALIGNED = Type(
    "typedef int t@ __attribute__((aligned(32))); => t@", ["$L", "($L = 1)", *STEPS]
)

# These reach a $T from the address $P.
PATHS = [
    "(*($T *)$P)",
    "(*($T *)$P)",
    "(($T *)$P)[0]",
    "(($T *)$P)[no]",
    "struct s@ { $T m; }; => ((struct s@ *)$P)->m",
    "struct s@ { char c; $T m; }; => (*(struct s@ *)$P).m",
    "struct s@ { long c; struct { $T m; }; }; => ((struct s@ *)$P)->m",
    "struct s@ { struct { $T m; } inner; }; => ((struct s@ *)$P)->inner.m",
    "c++: struct s@ { $T m; }; $T s@::*p@ = &s@::m; => (((s@ *)$P)->*p@)",
    "c++: struct b@ { $T m; }; struct s@ : b@ {}; => ((s@ *)$P)->m",
    "c++: reinterpret_cast<$T &>(*$P)",
]
# These name the element $I of an array of four $T.
ELEMENTS = [
    "$T a@[4]; => a@[$I]",
    "$T a@[4]; => ($I)[a@]",
    "$T a@[4]; => (*(a@ + $I))",
    "$T a@[4][4]; => a@[1][$I]",
    "$T a@[4][4]; => a@[$I][1]",
    "$T a@[9][4], (*p@)[4] = a@ + 1; => (*p@)[$I]",
    "struct { $T m[4], after[4]; } s@; => s@.m[$I]",
    "struct { $T before[4], m[4]; } s@; => s@.m[$I]",
    "struct s@ { union { $T m[4]; }; $T after[4]; } v@, *p@ = &v@; => p@->m[$I]",
    "struct s@ { $T before[4], m[4]; } v@[2], *p@ = v@; => p@->m[$I]",
    "struct { $T m; } a@[4]; => a@[$I].m",
    "c++: $T a@[4], (&r@)[4] = a@; => r@[$I]",
    "c: struct s@ { int n; $T m[] __attribute__((counted_by(n))); };"
    " union { struct s@ s; char room[1024]; } u@ = {{4}}; struct s@ *p@ = &u@.s; => p@->m[$I]",
]


def choose(draft: Draft, types: list[Type]) -> tuple[str, list[str]]:
    type_ = draft.random.choice([it for it in types if draft.fits(it.form, {})])
    return draft.fill(type_.form), type_.uses


def evaluated(code: str) -> str:
    """C++ would not read an lvalue whose position discards it."""
    return code if is_statement(code) else f"(+{code})"


def use(draft: Draft, lvalue: str, name: str, uses: list[str]) -> str:
    code = draft.pick(uses, L=lvalue, T=name)
    if f"= &{lvalue}," in code:
        draft.traits.add("no access")
    return evaluated(code)


def through(draft: Draft, addresses: list[str], types: list[Type] = TYPES) -> str:
    name, uses = choose(draft, types)
    return use(draft, draft.pick(PATHS, T=name, P=draft.pick(addresses)), name, uses)


def null(draft: Draft) -> str:
    if draft.is_cxx and draft.chance(0.1):
        forms = [
            "struct s@ { static int f() { return 1; } } *p@; => p@->f()",
            "struct b@ {}; struct d@ : virtual b@ {} *p@; => !&static_cast<b@ &>(*p@)",
            "struct b@ {}; struct d@ : b@ {}; b@ *p@; => !&static_cast<d@ &>(*p@)",
            "void *p@; => !new (p@) int[2]()",
        ]
        return draft.pick(forms)
    code = through(draft, ["char *p@; => p@", "char *f@(void) { return 0; } => f@()", "(char *)0"])
    if "delete &" in code or "*>(&" in code:
        draft.traits.add("no access")
    return code


def alignment(draft: Draft) -> str:
    if draft.chance(0.8):
        addresses = ["char *p@ = arena + $N; => p@", "(arena + $N)", "(arena + $N * yes)"]
        offset = draft.random.choice("11124")
        addresses = [it.replace("$N", offset) for it in addresses]
        return through(draft, addresses, [*TYPES, OVER_ALIGNED])
    forms = [
        "!__builtin_assume_aligned($P, 16)",
        "!__builtin_assume_aligned($P, 16, 4)",
        "!__builtin_assume_aligned($P, 16, no)",
        "__attribute__((assume_aligned(16))) void *f@(void *p) { return p; } => !f@($P)",
        "__attribute__((alloc_align(2))) void *f@(void *p, int n) { return p; } => !f@($P, 16)",
        "int f@(char *__attribute__((align_value(16))) p) { return *p; } => f@($P)",
        "typedef char *t@ __attribute__((align_value(16))); t@ v@ = arena + 1; => *v@",
        "char *p@ = $P;\n#pragma omp simd aligned(p@ : 16)\nfor (int i = 0; i < 4; i++) p@[i] = 0;",
        "int v@; => !__builtin_memcpy(&v@, (int *)$P, sizeof v@)",
        "int v@; => !__builtin_memmove((int *)$P, &v@, sizeof v@)",
        "c++: struct s@ { long m; void *operator new(__SIZE_TYPE__) { return arena + yes; } };"
        " => !new s@()",
    ]
    return draft.pick(forms, P="(arena + yes)")


def object_size(draft: Draft) -> str:
    addresses = [
        "char v@[1] __attribute__((aligned(64))); => v@",
        "(char *)__builtin_calloc(1, 1)",
        "(char *)__builtin_memset(__builtin_alloca_with_align(1, 512), 0, 1)",
        "(arena + sizeof arena)",
        "c++: (new char())",
    ]
    return through(draft, addresses)


def local_bounds(draft: Draft) -> str:
    name, uses = choose(draft, TYPES)
    paths = [
        "$T a@[4]; => (&a@[0])[$I]",
        "(($T *)__builtin_calloc(4, sizeof($T)))[$I]",
        "(($T *)__builtin_calloc(4u * (unsigned)yes, sizeof($T)))[$I]",
    ]
    index = operand(draft, draft.random.choice(INTEGERS), 4)
    return use(draft, draft.pick(paths, T=name, I=index), name, uses)


def array_bounds(draft: Draft) -> str:
    type_ = draft.random.choice(INTEGERS)
    index = operand(draft, type_, draft.random.choice([4, 5, -1 if type_.signed else 6]))
    if draft.chance(0.15):
        forms = [
            "int a@[4 * yes]; a@[$I] = 1; kept = a@[0];",
            "int a@[4][4 * yes]; a@[1][$I] = 1; kept = a@[0][0];",
            "int a@[4][4 * yes]; kept = !a@[$I];",
            "int __attribute__((vector_size(16))) v@; => v@[$I]",
            "int __attribute__((vector_size(16))) v@; => (v@[$I] = 1)",
            '"abc"[$I]',
            "c: (int[4]){0}[$I]",
            "c: int f@(int *const p __attribute__((pass_object_size(0))), int i) { return p[i];"
            " } int a@[4]; => f@(a@, (int)$I)",
        ]
        return evaluated(draft.pick(forms, I=index))
    name, uses = choose(draft, TYPES)
    return use(draft, draft.pick(ELEMENTS, T=name, I=index), name, uses)


def pointer_overflow(draft: Draft) -> str:
    name, _ = choose(draft, TYPES)
    address, offset = draft.random.choice([("0", 1), ("-1L", 2), ("1", -2), ("-1L", 1)])
    pointer = draft.fill("$T *p@ = ($T *)$A; => p@", T=name, A=address)
    if draft.chance(0.2):
        return f"!{step(draft, pointer, '++' if offset > 0 else '--')}"
    type_ = draft.random.choice([it for it in INTEGERS if it.signed or offset > 0])
    forms = [
        "!($P + $I)",
        "!($I + $P)",
        "!($P - -(long)$I)",
        "!($P += $I)",
        "!&$P[$I]",
        "!((char *)$P + $I)",
        "!((char *)0 + $I)",
        "c: !((void *)$P + $I)",
        "c: !((void (*)(void))$P + $I)",
        "kept = !((char (*)[yes])$P + $I);",
        "struct s@ { long a, m[4]; }; => !&((struct s@ *)$P)->m[$I]",
    ]
    draft.traits.add("no access")
    return draft.pick(forms, P=pointer, I=operand(draft, type_, offset))


# Clang writes the loads in these. $P points to bytes that are no valid $T.
IMPLICIT_LOADS = [
    "c++: struct n@ { n@() {} n@(const n@ &) {} }; struct s@ { $T m; n@ n; }; => s@(*(s@ *)$P).m",
    "c++: struct n@ { void operator=(const n@ &) {} }; struct s@ { $T m; n@ n; } v@;"
    " => (v@ = *(s@ *)$P, 1)",
    "c++: struct s@ { $T m; }; => auto [x@] = *(s@ *)$P; kept = x@;",
    "c++: auto [x@] = *($T (*)[1])$P; kept = 1;",
    "c++: for ($T x : *($T (*)[1])$P) kept = 1;",
    "c++: $T &r@ = *($T *)$P; kept = [r@] { return 1; }();",
    "c++20: struct s@ { $T m; bool operator==(const s@ &) const = default; } v@;"
    " => (v@ == *(s@ *)$P)",
    "c++20: struct s@ { $T m[2]; auto operator<=>(const s@ &) const = default; } v@;"
    " => (v@ < *(s@ *)$P)",
    "c++: struct s@ { $T m : 8; }; => (+((s@ *)$P)->m)",
    "c++: enum class e@ : bool {}; => (int)*(e@ *)$P",
    "(+*(volatile $T *)$P)",
    "(+*(_Atomic($T) *)$P)",
]


def invalid_value(draft: Draft, type_: Type) -> str:
    draft.preparations.append("__builtin_memset(arena, 0x55, sizeof arena);")
    addresses = ["char *p@ = arena; => p@"]
    if draft.chance(0.35):
        return draft.pick(IMPLICIT_LOADS, T=draft.fill(type_.form), P=draft.pick(addresses))
    loads = [it for it in type_.uses if it not in WRITES + BINDINGS]
    return through(draft, addresses, [Type(type_.form, loads)])


def vptr(draft: Draft) -> str:
    other = draft.fill("struct o@ { virtual int f() { return 1; } long room[16]; } v@; => v@")
    if draft.chance(0.7):
        return through(
            draft, [f"char *p@ = (char *)&{other}; => p@", "char *p@ = arena; => p@"], POLYMORPHIC
        )
    forms = ["!static_cast<$D *>($P)", "!&static_cast<$D &>(*$P)", "!($D *)$P", "+(($D &&)*$P).m"]
    base = draft.fill("struct b@ { virtual ~b@() {} int m; }; => b@")
    derived = draft.pick(
        ["struct d@ : $B {}; => d@", "struct d@ final : decltype($O), $B {}; => d@"],
        B=base,
        O=other,
    )
    return draft.pick(
        forms, D=derived, P=draft.fill("struct s@ : $B {} v@; $B *p@ = &v@; => p@", B=base)
    )
