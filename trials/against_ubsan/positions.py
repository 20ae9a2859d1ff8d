"""The syntactic positions of an integer expression $E or a statement $S."""

import re

from .draft import Draft, is_statement

COUNTDOWN = re.compile(r"while \([^;?,]*--\)+( break)?;")

IN_EXPRESSIONS = [
    "(yes ? $E : 0)",
    "(no ? 0 : $E)",
    "($E ? 1 : 2)",
    "($E ?: 1)",
    "(no ?: $E)",
    "(yes && $E)",
    "($E || no)",
    "(1 ? $E : 0)",
    "($E, 1)",
    "(kept = 0, $E)",
    "((void)$E, 1)",
    "({ $E; })",
    "(__extension__ $E)",
    "__builtin_expect((long)$E, 0)",
    "__builtin_choose_expr(1, $E, 0)",
    "_Generic(0, int: $E)",
    "arena[(unsigned char)$E]",
    "((long long){$E})",
    "long long v@; => __atomic_exchange_n(&v@, $E, __ATOMIC_RELAXED)",
    "long long v@; => __builtin_add_overflow((long long)$E, 1, &v@)",
    "int f@(int n, ...) { return n; } => f@(1, (long long)$E)",
    "struct s@ { int m[256]; }; => __builtin_offsetof(struct s@, m[(unsigned char)$E])",
    "typedef long long t@ __attribute__((vector_size(16))); => ((t@){0, $E})[1]",
    "((_Complex double){0, $E} != 0)",
    "#define M@(x) (x)\n => M@($E)",
    "#define M@ $E\n => M@",
    "c: sizeof(char[1 + !$E])",
    "c++: long long f@(long long x = $E) { return x; } => f@()",
    "c++: template <class T> T f@(T x = $E) { return x; } => f@<long long>()",
    "c++: struct s@ { long long m; s@(long long x = $E) : m(x) {} }; => (new s@[2])->m",
    "c++: struct s@ { long long m = $E; }; => s@().m",
    "c++: struct s@ { long long a, m = $E; }; => (s@{1}.m)",
    "c++: struct s@ { long long a, m = $E; }; => (new s@[2]{})->m",
    "c++: struct s@ { union { long long m = $E; char c; }; s@() {} }; => s@().m",
    "c++: template <class T> struct s@ { T m = $E; }; => s@<long long>().m",
    "c++: struct s@ { long long m; s@() : m($E) {} }; => s@().m",
    "c++: struct b@ { long long m; b@(long long x) : m(x) {} };"
    " struct s@ : virtual b@ { s@() : b@($E) {} }; => s@().m",
    "c++: struct s@ { long long m; s@(long long x) : m(x) {} s@() : s@($E) {} }; => s@().m",
    "c++: struct b@ { b@(int) {} }; struct s@ : b@ { using b@::b@; long long m = $E; }; => s@(1).m",
    "c++: long long v@ = chosen == $N ? $E : 0; => v@",
    "c++: thread_local long long v@ = chosen == $N ? $E : 0; => v@",
    "c++: struct s@ { static inline long long m = chosen == $N ? $E : 0; }; => s@::m",
    "c++: template <class T> T v@ = chosen == $N ? $E : 0; => v@<long long>",
    "c++: template <class... T> auto f@(T... x) { return ((x, $E), ...); } => f@(1, 2)",
    "c++: constexpr long long f@(int n) { return n ? $E : 0; } => f@(yes)",
    "c++: [&] { return $E; }()",
    "c++: [&](auto) { return $E; }(1)",
    "c++: [x = $E] { return x; }()",
    "c++: auto f@ = [](long long x = $E) { return x; }; => f@()",
    "c++: *new long long($E)",
    "c++: (new long long[2]{0, $E})[1]",
    "c++: !new char[1u + (unsigned char)$E]",
    "c++: !new (arena + (unsigned char)$E) char",
    "c++: (delete ($E ? new int : nullptr), 1)",
    "c++: *std::initializer_list<long long>{$E}.begin()",
    "c++: struct s@ { virtual ~s@() {} } v@[256]; => *typeid(v@[(unsigned char)$E]).name()",
    "c++: struct s@ { static int f() { return 1; } } v@[256]; => v@[(unsigned char)$E].f()",
    "c++: struct s@ { long long m; ~s@() { kept = m; } }; => (s@{$E}.m)",
    "c++: __builtin_bit_cast(long long, (long long)$E)",
    "c++20: struct s@ { long long a, m; }; => s@(0, $E).m",
    "c++20: struct s@ { long long a, m = $E; }; => s@(0).m",
    "c++20: ((long long)$E <=> 0 < 0)",
    "c++20: struct s@ { long long m; auto operator<=>(const s@ &) const = default; };"
    " => (s@{$E} < s@{0})",
]
IN_STATEMENTS = [
    "$E;",
    "if ($E) kept = 1;",
    "if ($E) {}",
    "while ($E) break;",
    "int n@ = 0; do if (n@++) break; while ($E);",
    "for ($E; no;) {}",
    "for (int i = 0; i < 1; $E) i++;",
    "switch ($E) { case 1: kept = 1; }",
    "void *t@[] = {&&l@, &&l@}; goto *t@[!$E]; l@:;",
    "__auto_type v@ = $E; kept = (long long)v@;",
    "const long long v@ = $E; kept = v@;",
    "long long unused@ = $E;",
    "long long v@[3] = {[1] = $E}; kept = v@[1];",
    "struct { int a; union { long long m; }; } v@ = {.m = $E}; kept = v@.m;",
    "struct { long long m : 40; } v@ = {$E}; kept = v@.m;",
    "c: struct s@ { long long a, m; } w@;"
    " => struct { struct s@ s; } v@ = {.s = w@, .s.m = $E}; kept = v@.s.m;",
    "_Atomic(long long) v@ = $E; kept = v@;",
    "char a@[1 + !$E]; kept = (long long)sizeof a@;",
    "typedef char t@[$E]; kept = (long long)sizeof(t@);",
    "kept = !(char (*)[$E])arena;",
    "c: int f@(char (*a)[$E]) { return !a; } => kept = f@(0);",
    'asm volatile("" : : "r"((long)$E));',
    'asm volatile("" : "=m"(arena[(unsigned char)$E]));',
    "long long f@(void) { return $E; } => kept = f@();",
    "long long g@(long long x) { return x;"
    " } long long f@(long long x) { __attribute__((musttail)) return g@($E); } => kept = f@(0);",
    "c++: long long v@{$E}; kept = v@;",
    "c++: const long long &r@ = $E; kept = r@;",
    "c++: static long long v@ = $E; kept = v@;",
    "c++: static const long long &r@ = $E; kept = r@;",
    "c++: if (long long v = $E) kept = v;",
    "c++: if (long long v = $E; yes) kept = v;",
    "c++: while (long long v = $E) break;",
    "c++: struct s@ { long long a, b; }; => auto [a@, b@] = s@{0, $E}; kept = b@;",
    "c++: for (auto x : {$E}) kept = (long long)x;",
    "c++: try { throw $E; } catch (...) {}",
    "c++20: for (long long v = $E; int x : {1}) kept = v;",
    "c++20: Task f@() { co_await Ready($E); co_return 0; } => f@();",
    "c++20: Task f@() { co_yield $E; co_return 0; } => f@();",
    "c++20: Task f@() { co_return $E; } => f@();",
    "c++20: Task f@(long long x = $E) { co_return x; } => f@();",
]
LOOP = "for (int i = 0; i < 2; i++) kept = i;"
IN_DIRECTIVES = [
    "\n#pragma omp parallel if ($E) num_threads(1)\nkept = 1;",
    "\n#pragma omp parallel num_threads(1 + !$E)\nkept = 1;",
    f"\n#pragma omp for schedule(dynamic, 1 + !$E)\n{LOOP}",
    f"\n#pragma omp parallel for num_threads(1) schedule(static, 1 + !$E)\n{LOOP}",
    f"\n#pragma omp taskloop grainsize(1 + !$E)\n{LOOP}",
    f"int n@ = 0;\n#pragma omp simd linear(n@ : 1 + !$E)\n{LOOP}",
    "\n#pragma omp task final($E)\nkept = 1;",
    "\n#pragma omp task depend(in : arena[(unsigned char)$E])\nkept = 1;",
    "\n#pragma omp for\nfor (int i = 0; i < 1 + !$E; i++) kept = i;",
    "long long v@; => \n#pragma omp atomic\nv@ += $E;",
]
IN_BODIES = [
    "static inline void f@(void) { $S } => f@();",
    "static inline __attribute__((always_inline)) void f@(void) { $S } => f@();",
    "for (int i = 0; i < yes; i++) { $S }",
    "switch (yes) { case 0: break; default: { $S } }",
    "kept = ({ $S 1; });",
    "#define M@(...) do { __VA_ARGS__ } while (0)\n => M@($S);",
    "void f@(int *p) { $S } => int v@ __attribute__((cleanup(f@))) = 0;",
    "\n#pragma omp parallel num_threads(1)\n{ $S }",
    "\n#pragma omp task\n{ $S }",
    "c++: [] { $S }();",
    "c++: [](auto) { $S }(1);",
    "c++: template <class T> void f@() { $S } => f@<int>();",
    "c++: template <class T> struct s@ { friend void f@(s@) { $S } }; => f@(s@<int>());",
    "c++: struct s@ { s@() { $S } }; => s@ v@;",
    "c++: struct s@ { virtual ~s@() { $S } }; => delete new s@;",
    "c++: struct s@ { void f() noexcept { $S } }; s@().f();",
    "c++: try { throw 1; } catch (int) { $S }",
    "c++: void f@() try { throw 1; } catch (int) { $S } => f@();",
    "c++: if constexpr (sizeof(int) > 1) { $S }",
    "c++20: Task f@() { co_await Ready(0); { $S } co_return 0; } => f@();",
]


def place(draft: Draft, code: str) -> str:
    """Nests an operation in a few positions, and returns the statement that runs it."""
    if not is_statement(code):
        for _ in range(draft.random.choice([0, 0, 1, 1, 2])):
            code = draft.pick(IN_EXPRESSIONS, E=f"({code})", N=str(draft.number))
        kinds = [IN_STATEMENTS, IN_DIRECTIVES, ["kept = (long long)$E;"]]
        (forms,) = draft.random.choices(kinds, [12, 1, 7])
        code = draft.pick(forms, E=f"({code})")
        if COUNTDOWN.search(code):
            draft.traits.add("countdown")
    code = " ".join([*draft.variables, code])
    return draft.pick(IN_BODIES, S=code) if draft.chance(0.4) else code
