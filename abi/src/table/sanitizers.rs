//! The rows for findings that the sanitizers pass on.

rows! {
    title: "Findings of other sanitizers",
    notes: "obcheck does not make these checks itself. It passes a [sanitizer's](sanitizers.md) \
        findings to its own handler under these names.",

    "address-sanitizer" {
        faults: [
            AddressDangling = 68 {
                identifier: "basic.compound.invalid.pointer",
                category: TypeAndLifetime,
                message: "{finding}",
            },
            AddressOverrun = 69 {
                identifier: "expr.add.out.of.bounds",
                category: Bounds,
                message: "{finding}",
            },
            AddressZeroSize = 70 {
                identifier: "basic.stc.alloc.zero.dereference",
                category: Bounds,
                message: "{finding}",
            },
            AddressDelete = 71 {
                identifier: "expr.delete.mismatch",
                category: Bounds,
                message: "{finding}",
            },
            AddressDeleteArray = 72 {
                identifier: "expr.delete.array.mismatch",
                category: Bounds,
                message: "{finding}",
            },
            AddressDeleteType = 73 {
                identifier: "expr.delete.dynamic.type.differ",
                category: TypeAndLifetime,
                message: "{finding}",
            },
            AddressDeleteArrayType = 74 {
                identifier: "expr.delete.dynamic.array.dynamic.type.differ",
                category: TypeAndLifetime,
                message: "{finding}",
            },
            AddressOther = 75 {
                identifier: "",
                category: TypeAndLifetime,
                message: "{finding}",
            },
        ],
        default: WithSanitizer,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "AddressSanitizer found an access to memory that is out of bounds or no longer \
            there, or a wrong deallocation.",
        operations: "Whatever `-fsanitize=address` checks. [Sanitizers](sanitizers.md#findings) \
            lists the findings.",
        replacement: None,
        limits: &[],
        record: "See [Sanitizers](#sanitizers).",
        example: Example {
            language: C,
            flags: &["-fsanitize=address", "-g"],
            source: r"
                #include <stdlib.h>
                int first(int *values) { free(values); return values[0]; }
                int main(void) { return first(calloc(4, sizeof(int))); }
            ",
        },
        fix: "The sanitizer's own report says where the memory was allocated and released. Keep \
            it alive for longer, or stay inside it.",
    }

    "memory-sanitizer" {
        faults: [
            MemoryUninitialized = 76 {
                identifier: "basic.indet.value",
                category: Initialization,
                message: "{finding}",
            },
            MemoryDestroyed = 77 {
                identifier: "class.cdtor.after.dtor",
                category: TypeAndLifetime,
                message: "{finding}",
            },
            MemoryDangling = 78 {
                identifier: "basic.compound.invalid.pointer",
                category: TypeAndLifetime,
                message: "{finding}",
            },
        ],
        default: WithSanitizer,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "MemorySanitizer found a use of a value that was never initialised, or whose \
            object is gone.",
        operations: "Whatever `-fsanitize=memory` checks. [Sanitizers](sanitizers.md#findings) \
            lists the findings.",
        replacement: None,
        limits: &[],
        record: "See [Sanitizers](#sanitizers).",
        example: Example {
            language: C,
            flags: &["-fsanitize=memory", "-g"],
            source: r"
                #include <stdlib.h>
                int main(void) { int *count = malloc(sizeof *count); if (*count) return 1; }
            ",
        },
        fix: "Initialise the memory. -fsanitize-memory-track-origins makes the sanitizer say \
            where it came from.",
    }

    "thread-sanitizer" {
        faults: [
            ThreadRace = 79 {
                identifier: "intro.races.data",
                category: Threading,
                message: "{finding}",
            },
            ThreadDangling = 80 {
                identifier: "basic.compound.invalid.pointer",
                category: TypeAndLifetime,
                message: "{finding}",
            },
            ThreadOther = 81 {
                identifier: "",
                category: Threading,
                message: "{finding}",
            },
        ],
        default: WithSanitizer,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "ThreadSanitizer found two accesses by different threads that nothing orders, or \
            a misused mutex.",
        operations: "Whatever `-fsanitize=thread` checks. [Sanitizers](sanitizers.md#findings) \
            lists the findings.",
        replacement: None,
        limits: &[],
        record: "See [Sanitizers](#sanitizers).",
        example: Example {
            language: C,
            flags: &["-fsanitize=thread", "-g"],
            source: r"
                #include <pthread.h>
                #include <unistd.h>
                int count;
                void *bump(void *unused) { count++; return unused; }
                int main(void) {
                  pthread_t other;
                  pthread_create(&other, 0, bump, 0);
                  usleep(50000);
                  bump(0);
                  pthread_join(other, 0);
                }
            ",
        },
        fix: "Guard the object with a mutex, or make it atomic.",
    }

    "type-sanitizer" {
        faults: [
            TypeAliasing = 82 {
                identifier: "expr.basic.lvalue.strict.aliasing.violation",
                category: TypeAndLifetime,
                message: "{finding}",
            },
        ],
        default: WithSanitizer,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "TypeSanitizer found an access to an object through a type that may not alias it.",
        operations: "Whatever `-fsanitize=type` checks. [Sanitizers](sanitizers.md#findings) \
            lists the findings.",
        replacement: None,
        limits: &[],
        record: "See [Sanitizers](#sanitizers).",
        example: Example {
            language: C,
            flags: &["-fsanitize=type", "-g"],
            source: r"
                int bits(float *value) { return *(int *)value; }
                int main(void) { float one = 1; return bits(&one) == 0; }
            ",
        },
        fix: "Copy the bytes with memcpy, or use std::bit_cast.",
    }
}
