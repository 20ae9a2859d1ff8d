//! The rows for calls and control flow.

rows! {
    title: "Calls and control flow",
    notes: "",

    "function" {
        faults: [
            FunctionType = 41 {
                identifier: "expr.call.different.type",
                category: TypeAndLifetime,
                message: "call through {type} of a function of another type",
                if CalleeIsKnown: "call through {type} of {callee}, whose type is {callee type}",
            },
        ],
        default: On,
        groups: &[Tracked],
        in_ubsan: &["function"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A function is called through a pointer to another function type.",
        operations: "Calls through a pointer or reference to a function, or through a pointer to a \
            member function. Types that are compatible in C are accepted. Without a prototype, any \
            pointer may be passed for another, and so may an integer of the same size.",
        replacement: None,
        limits: &[
            "The check reads eight bytes that obcheck puts before each function whose address may \
             be taken. So it reports nothing if the called function was compiled without \
             obcheck.",
            "A function gets no such bytes if it lies in a section outside `.text`, is aligned to \
             a page, has an alias of another type, or overrides with a covariant result.",
            "A function with nops before a patchable entry is checked only by a file that has an \
             entry of the same size, as each file has under `-fpatchable-function-entry`.",
            "The class and the qualifiers of a member function are not compared. Its call through \
             a plain pointer is accepted, and so is that of a variadic function without a \
             prototype.",
            "The report names an inline or member function only if the file that holds its code \
             takes its address.",
            "It exists only for x86 and AArch64, and is off for execute-only or freestanding code.",
        ],
        record: "The operand, if there is one, is the address at which the callee's \
            [prefix](#the-callee) ends. The type is the pointer's.",
        example: Example {
            language: C,
            flags: &[],
            source: r#"
                #include <string.h>
                int is_empty(const char *text) { return *text == 0; }
                int apply(int (*test)(const void *), const void *item) { return test(item); }
                int main(void) { return apply((int (*)(const void *))is_empty, "text"); }
            "#,
        },
        fix: "Give the function the type that the caller expects, and convert its arguments \
            inside it.",
    }

    "nonnull-attribute" {
        faults: [
            NonNullArgument = 29 {
                identifier: "",
                category: TypeAndLifetime,
                message: "argument {number} is declared nonnull, but is a null {type}",
                if CalleeIsKnown: "argument {number} of {callee} is declared nonnull, but is a null {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["nonnull-attribute"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A null pointer is passed for a parameter that is declared nonnull.",
        operations: "Arguments for parameters that have the attribute `nonnull`, also where that \
            stands on a variable or a member that holds a function pointer or a block.",
        replacement: None,
        limits: &[],
        record: "The second operand is absent, but its `bits` is the argument's number, counted \
            from 1. The type is the pointer's. The [callee's name](#the-callee) may follow it.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                __attribute__((nonnull)) void append(const char *bytes, int count) {}
                void forward(const char *bytes, int count) { append(bytes, count); }
                int main(void) { forward(0, 0); }
            ",
        },
        fix: "Skip the call when there is nothing to pass. The attribute holds for a length of \
            zero too, and lets the optimiser remove later tests of the pointer.",
    }

    "returns-nonnull-attribute" {
        faults: [
            NonNullResult = 30 {
                identifier: "",
                category: TypeAndLifetime,
                message: "the result is declared nonnull, but is a null {type}",
            },
            NullAllocation = 140 {
                identifier: "basic.stc.alloc.dealloc.constraint",
                category: ReplacementFunctions,
                message: "the result is declared nonnull, but is a null {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["returns-nonnull-attribute"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A function that is declared returns_nonnull, or a global operator new that may \
            throw, returns a null pointer.",
        operations: "Returns from a function that has the attribute `returns_nonnull`.",
        replacement: None,
        limits: &["The result of a `musttail` call is not checked, since no code runs after it."],
        record: "The type is the pointer's.",
        example: Example {
            language: C,
            flags: &[],
            source: r#"
                const char *names[2] = {"zero"};
                __attribute__((returns_nonnull)) const char *name_of(int number) { return names[number]; }
                int main(void) { name_of(1); }
            "#,
        },
        fix: "Return a valid object or stop the program, or remove the attribute.",
    }

    "nullability-arg" {
        faults: [
            NullabilityArgument = 90 {
                identifier: "",
                category: TypeAndLifetime,
                message: "argument {number} is declared _Nonnull, but is a null {type}",
                if CalleeIsKnown: "argument {number} of {callee} is declared _Nonnull, but is a null {type}",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &["nullability-arg"],
        exempted_by: &["nullability"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A null pointer is passed for a _Nonnull parameter. That is defined, but breaks \
            the function's contract.",
        operations: "Arguments for the `_Nonnull` parameters of a function that the call names. If \
            `nonnull-attribute` checks the argument too, only that reports it.",
        replacement: None,
        limits: &[],
        record: "As for `nonnull-attribute`.",
        example: Example {
            language: C,
            flags: &["--semantic=nullability-arg=enforce"],
            source: r"
                void append(const char *_Nonnull bytes) {}
                void forward(const char *bytes) { append(bytes); }
                int main(void) { forward(0); }
            ",
        },
        fix: "Test the pointer before the call, or declare the parameter _Nullable.",
    }

    "nullability-assign" {
        faults: [
            NullabilityAssignment = 91 {
                identifier: "",
                category: TypeAndLifetime,
                message: "a null {type} is stored in an object that is declared _Nonnull",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &["nullability-assign"],
        exempted_by: &["nullability"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A null pointer is stored in a _Nonnull object. That is defined, but breaks the \
            promise of its type.",
        operations: "Assignments and initialisations of `_Nonnull` variables, members, elements and \
            captures.",
        replacement: None,
        limits: &["As in UBSan, an initialiser that the compiler turns into data is not checked."],
        record: "The type is the object's.",
        example: Example {
            language: C,
            flags: &["--semantic=nullability-assign=enforce"],
            source: r"
                const char *_Nonnull current;
                void choose(const char *name) { current = name; }
                int main(void) { choose(0); }
            ",
        },
        fix: "Test the pointer before storing it, or declare the object _Nullable.",
    }

    "nullability-return" {
        faults: [
            NullabilityResult = 92 {
                identifier: "",
                category: TypeAndLifetime,
                message: "the result is declared _Nonnull, but is a null {type}",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &["nullability-return"],
        exempted_by: &["nullability"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A function returns null as a _Nonnull result. That is defined, but breaks the \
            function's contract.",
        operations: "Returns from a function or block whose result is `_Nonnull`, unless it was given \
            null for a `_Nonnull` parameter. If `returns-nonnull-attribute` checks the result too, \
            only that reports it.",
        replacement: None,
        limits: &["The result of a `musttail` call is not checked, since no code runs after it."],
        record: "The type is the pointer's.",
        example: Example {
            language: C,
            flags: &["--semantic=nullability-return=enforce"],
            source: r"
                const char *names[2];
                const char *_Nonnull name_of(int number) { return names[number]; }
                int main(void) { name_of(1); }
            ",
        },
        fix: "Return a valid object, or declare the result _Nullable.",
    }

    "return" {
        faults: [
            Return = 17 {
                identifier: "stmt.return.flow.off",
                category: ControlFlow,
                message: "the function ends without returning its {type}",
            },
            CoroutineReturn = 18 {
                identifier: "stmt.return.coroutine.flow.off",
                category: Coroutines,
                message: "the coroutine that returns {type} ends without co_return",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["return"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "Control reaches the end of a function or coroutine that must return a value.",
        operations: "In C++, the end of a function or a coroutine.",
        replacement: Some("A function of scalar type returns zero. Other functions and \
            coroutines have no replacement."),
        limits: &[],
        record: "The type is the result's.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                int sign(int x) {
                  if (x != 0)
                    return x < 0 ? -1 : 1;
                }
                int main() { return sign(0); }
            ",
        },
        fix: "Return or throw on every path. -Werror=return-type finds most of them.",
    }

    "noreturn" {
        faults: [
            Noreturn = 19 {
                identifier: "dcl.attr.noreturn.eventually.returns",
                category: ControlFlow,
                message: "a noreturn function returns",
                if CalleeIsKnown: "the noreturn function {callee} returns",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["unreachable"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A function that is declared noreturn returns.",
        operations: "Returns from a `noreturn` function. If its definition has no check, the report \
            is at the call.",
        replacement: None,
        limits: &[
            "Calls of the standard library's functions, such as `abort`, are trusted.",
            "A `musttail` call in the definition is not checked, since no code runs after it.",
        ],
        record: "There are no operands and no type. At a call, the [callee's name](#the-callee) \
            follows.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                #include <stdlib.h>
                _Noreturn void fail(int status) {
                  if (status)
                    exit(status);
                }
                int main(void) { fail(0); }
            ",
        },
        fix: "End every path with exit, abort, longjmp or a throw, or remove the attribute.",
    }

    "unreachable" {
        faults: [
            Unreachable = 20 {
                identifier: "",
                category: ControlFlow,
                message: "unreachable code is reached",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["unreachable"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "Control reaches __builtin_unreachable or std::unreachable.",
        operations: "`__builtin_unreachable` and `std::unreachable`.",
        replacement: None,
        limits: &[],
        record: "There are no operands and no type.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int width(char kind) {
                  switch (kind) {
                  case 'b': return 1;
                  case 'w': return 2;
                  default: __builtin_unreachable();
                  }
                }
                int main(void) { return width('q'); }
            ",
        },
        fix: "Handle the case. Where it depends on input, report an error or call abort.",
    }

    "assumption" {
        faults: [
            Assumption = 21 {
                identifier: "dcl.attr.assume.false",
                category: Assumptions,
                message: "the assumption is false",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["builtin"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "The condition of [[assume]] or __builtin_assume is false.",
        operations: "`[[assume]]` and `__builtin_assume`.",
        replacement: Some("The assumption is dropped."),
        limits: &[
            "A condition that has side effects is not checked.",
            "A handler cannot throw from this check.",
        ],
        record: "There are no operands and no type.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int blocks(int size) {
                  __builtin_assume(size % 16 == 0);
                  return size / 16;
                }
                int main(void) { return blocks(20) == 0; }
            ",
        },
        fix: "Make the callers keep the promise, or weaken it.",
    }

    "deallocation-throws" {
        faults: [
            DeallocationThrows = 26 {
                identifier: "basic.stc.alloc.dealloc.throw",
                category: ReplacementFunctions,
                message: "a deallocation function throws",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An operator delete is left by an exception.",
        operations: "Exceptions that leave an `operator delete`.",
        replacement: None,
        limits: &[],
        record: "There are no operands and no type.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                struct Pooled {
                  static void operator delete(void *) noexcept(false) { throw 1; }
                };
                int main() {
                  try { delete new Pooled; } catch (int) {}
                }
            ",
        },
        fix: "Deal with the failure inside the function, and leave it noexcept.",
    }

    "coroutine-state" {
        faults: [
            CoroutineResumed = 51 {
                identifier: "dcl.fct.def.coroutine.resume.not.suspended",
                category: Coroutines,
                message: "resumed coroutine is not suspended",
                if IsCall: "resumed coroutine has finished",
            },
            CoroutineDestroyed = 52 {
                identifier: "dcl.fct.def.coroutine.destroy.not.suspended",
                category: Coroutines,
                message: "destroyed coroutine is not suspended",
            },
        ],
        default: On,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A coroutine is resumed or destroyed while it runs, or resumed after it has \
            finished.",
        operations: "Resuming and destroying a coroutine.",
        replacement: None,
        limits: &[],
        record: "Operation 12 means that the coroutine has finished.",
        example: Example {
            language: Cxx,
            flags: &["-std=c++20"],
            source: r"
                #include <coroutine>
                struct Task {
                  struct promise_type {
                    Task get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
                    std::suspend_never initial_suspend() { return {}; }
                    std::suspend_always final_suspend() noexcept { return {}; }
                    void return_void() {}
                    void unhandled_exception() {}
                  };
                  std::coroutine_handle<> handle;
                };
                Task work() { co_return; }
                int main() { work().handle.resume(); }
            ",
        },
        fix: "Test done() before resuming, and hand out a coroutine's handle only from \
            await_suspend.",
    }

    "endless-loop" {
        faults: [
            EndlessLoop = 54 {
                identifier: "intro.progress.stops",
                category: Threading,
                message: "",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "C++: a loop with no side effects never ends. Nothing can report that, but every \
            semantic except assume keeps it looping.",
        operations: "In C++, loops without side effects, which the compiler may otherwise assume \
            to end.",
        replacement: Some("The loop keeps looping."),
        limits: &["The semantic holds for a whole function, and not for a single loop."],
        record: "No site has this fault.",
        example: Example {
            language: Cxx,
            flags: &["-O2", "--semantic=endless-loop=ignore"],
            source: r"
                int main(int step, char **) { for (unsigned i = 0; i != 1; i += 2 * step) {} }
            ",
        },
        fix: "Make the loop end, or give it a side effect, such as a read of an atomic or \
            volatile object.",
    }
}
