"""Faulty calls, returns and promises about control flow."""

from .draft import Draft

POINTERS = [
    "typedef char *t@; => t@",
    "typedef const void *t@; => t@",
    "typedef struct s@ *t@; => t@",
    "typedef int (*t@)(void); => t@",
    "c++: struct s@; typedef int s@::*t@; => t@",
    "c++: struct s@; typedef int (s@::*t@)(); => t@",
]
# $A is an attribute, $Q a qualifier and $E a null $T.
ARGUMENTS = [
    "$A int f@($T $Q p) { return 1; } => f@($E)",
    "$A int f@(int n, $T $Q p, ...) { return 1; } => f@(1, $E, 2)",
    "$A int f@($T $Q); int f@($T p) { return 1; } => f@($E)",
    "$A static inline __attribute__((always_inline)) int f@($T $Q p) { return 1; } => f@($E)",
    "int f@($T p) { return 1; } $A int (*p@)($T $Q) = f@; => p@($E)",
    "c++: $A int f@($T $Q p = $E) { return 1; } => f@()",
    "c++: struct s@ { $A int f($T $Q p) { return 1; } }; => s@().f($E)",
    "c++: struct s@ { $A virtual int f($T $Q p) { return 1; } } v@, *p@ = &v@; => p@->f($E)",
    "c++: struct s@ { int m = 1; $A s@($T $Q p) {} }; => s@{$E}.m",
    "c++: struct b@ { int m = 1; $A b@($T $Q p) {} }; struct s@ : b@ { using b@::b@; };"
    " => s@{$E}.m",
    "c++: struct s@ { $A int operator+($T $Q p) { return 1; } }; => (s@() + $E)",
    "c++: struct s@ { $A void *operator new(__SIZE_TYPE__, $T $Q p) { return arena; } };"
    " => !new ($E) s@",
    "c++: template <class T> $A int f@(T, $T $Q p) { return 1; } => f@(1, $E)",
    "c++: []($T $Q p) $A { return 1; }($E)",
]
RETURNS = [
    "$A $T $Q f@(void) {\nreturn $E;\n} => !f@()",
    "$A $T $Q f@(void) {\nif (yes)\nreturn $E;\nreturn $E;\n} => !f@()",
    "$A $T $Q f@(void);\n$T f@(void) { return $E; } => !f@()",
    "$T g@(void) { return $E; }\n$A $T $Q f@(void) { return g@(); } => !f@()",
    "c++: struct s@ { $A $T $Q f() { return $E; } }; => !s@().f()",
    "c++: struct s@ { ~s@() { kept = 1; } };\n$A $T $Q f@() {\ns@ s;\nreturn $E;\n} => !f@()",
    "c++: template <class T> $A $T $Q f@() { return $E; } => !f@<int>()",
    "c++: ![]() $A -> $T $Q { return $E; }()",
]
ASSIGNMENTS = [
    "$T _Nonnull v@; => !(v@ = $E)",
    "$T _Nonnull v@, *p@ = &v@; => !(*p@ = $E)",
    "struct { $T _Nonnull m; } s@; => !(s@.m = $E)",
    "$T _Nonnull v@[2]; => !(v@[yes] = $E)",
    "$T _Nonnull v@ = $E; kept = !v@;",
    "$T _Nonnull v@[1] = {$E}; kept = !v@[0];",
    "struct { $T _Nonnull m; } s@ = {$E}; kept = !s@.m;",
    "c++: struct s@ { $T _Nonnull m = $E; }; => !s@().m",
    "c++: struct s@ { $T _Nonnull m; s@() : m($E) {} }; => !s@().m",
]
RESULTS = [
    "typedef int t@; => t@",
    "typedef double t@; => t@",
    "typedef char *t@; => t@",
    "typedef int &t@; => t@",
    "typedef _Complex float t@; => t@",
    "struct t@ { long m[4]; }; => t@",
    "struct t@ { ~t@() {} }; => t@",
]


def with_null(draft: Draft, forms: list[str], attribute: str = "", qualifier: str = "") -> str:
    # The attributes do not apply to pointers to members.
    name = draft.pick([it for it in POINTERS if "::" not in it or not attribute])
    null = draft.pick(["$T v@; => v@", "$T f@(void) { return 0; } => f@()", "($T)0"], T=name)
    attribute = attribute and f"__attribute__(({attribute}))"
    return draft.pick(forms, T=name, E=null, A=attribute, Q=qualifier)


def nonnull_argument(draft: Draft) -> str:
    if draft.chance(0.6):
        return with_null(draft, ARGUMENTS, attribute="nonnull")
    forms = [
        "int f@(__attribute__((nonnull)) char *p) { return 1; } => f@($E)",
        "__attribute__((nonnull)) int f@(int n, ...) { return 1; } => f@(1, $E)",
        "__attribute__((nonnull(2))) int f@(int n, ...) { return 1; } => f@(1, $E)",
        "!__builtin_memcpy(arena, $E, (unsigned)no)",
        "!__builtin_memmove($E, arena, (unsigned)no)",
        "!__builtin_memset($E, 0, (unsigned)no)",
        "(__builtin_bzero($E, (unsigned)no), 1)",
        "c: typedef union __attribute__((transparent_union)) { char *p; int *q; } u@;"
        " __attribute__((nonnull)) int f@(u@ u) { return 1; } => f@($E)",
    ]
    return draft.pick(forms, E=draft.fill("char *p@; => p@"))


def wrong_call(draft: Draft) -> str:
    types = ["int", "unsigned", "long", "long long", "char *", "const char *", "void *", "double"]
    defined, called = draft.random.sample(types, 2)
    callees = [
        "int f@($T x) { return 1; } => f@",
        "static int f@($T x) { return 1; } => f@",
        "static inline int f@($T x) { return 1; } => f@",
        "$T f@($U x) { return 0; } => f@",
        "int f@($U x, ...) { return 1; } => f@",
        "int f@() { return 1; } => f@",
        "__attribute__((weak)) int f@($T x) { return 1; } => f@",
        "__attribute__((aligned(128))) int f@($T x) { return 1; } => f@",
        '__attribute__((section("own"))) int f@($T x) { return 1; } => f@',
        'int f@($T) __asm__("g@"); int f@($T x) { return 1; }'
        ' int a@($T) __attribute__((alias("g@"))); => a@',
        "c++: struct s@ { static int f($T) { return 1; } }; => s@::f",
        "c++: template <class T> int f@(T) { return 1; } => f@<$T>",
        "c++: +[]($T) { return 1; }",
    ]
    callee = draft.pick(callees, T=defined, U=called)
    forms = [
        "int (*p@)($U) = (int (*)($U))$F; => p@(0)",
        "int (*p@)($U) = (int (*)($U))$F; => (**p@)(0)",
        "struct { int (*m)($U); } s@ = {(int (*)($U))$F}; => s@.m(0)",
        "((int (*)($U))$F)(0)",
        "c++: int (&r@)($U) = *(int (*)($U))$F; => r@(0)",
        "c++: auto p@ = (int (*)($U) noexcept)$F; => p@(0)",
        "c++: typedef int (*t@)($U); struct s@ { operator t@() { return (t@)$F; } }; => s@()(0)",
    ]
    return draft.pick(forms, U=called, F=callee)


def missing_return(draft: Draft) -> str:
    forms = [
        "$T f@() {\nif (no) throw 1;\n} => (f@(), 1)",
        "$T f@() {} => (f@(), 1)",
        "$T f@() try {\nif (yes) throw 1;\n} catch (int) {\n} => (f@(), 1)",
        "template <class T> T f@() {\nkept = 1;\n} => (f@<$T>(), 1)",
        "constexpr $T f@(int n) {\nswitch (n) { case 0: throw 1; }\n} => (f@(yes), 1)",
        "struct s@ { operator $T() {\n} }; => (s@().operator $T(), 1)",
        "([]() -> $T { kept = 1; }(), 1)",
    ]
    return draft.pick(forms, T=draft.pick(RESULTS))


def unreachable(draft: Draft) -> str:
    if draft.chance(0.6):
        forms = ["(__builtin_unreachable(), 1)", "(yes ? __builtin_unreachable() : (void)0, 1)"]
        return draft.pick(forms)
    draft.traits.add("noreturn")
    forms = [
        "__attribute__((noreturn)) void f@(void) { kept = 1; } => (f@(), 1)",
        "__attribute__((noreturn)) int f@(void) { return 1; } => f@()",
        "c: _Noreturn void f@(void) { if (yes) return; } => (f@(), 1)",
        "void f@(void) {} typedef void (*t@)(void) __attribute__((noreturn)); t@ p@ = (t@)f@;"
        " => (p@(), 1)",
        "c++: struct s@ { [[noreturn]] ~s@() {} }; => (s@(), 1)",
        "c++: struct s@ { [[noreturn]] s@() {} }; => (s@(), 1)",
    ]
    return draft.pick(forms)
