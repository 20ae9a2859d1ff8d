//! The rows for integer arithmetic.

rows! {
    title: "Integer arithmetic",
    notes: "These checks cover every integer width, including `_BitInt`, and compound \
        assignments to atomic objects. An operation on a vector gives one report, for one of its \
        faulty lanes, and each lane gets the replacement.",

    "signed-integer-overflow" {
        faults: [
            SignedOverflow = 0 {
                identifier: "expr.expr.eval",
                category: Arithmetic,
                message: "{operation} does not fit in {type}",
            },
            QuotientOverflow = 1 {
                identifier: "expr.mul.representable.type.result",
                category: Arithmetic,
                message: "{operation} does not fit in {type}",
                if IsRemainder: "the quotient of {operation} does not fit in {type}",
            },
        ],
        default: On,
        groups: &[Core],
        in_ubsan: &["signed-integer-overflow"],
        exempted_by: &["integer", "undefined"],
        is_exempt_by_type: true,
        is_defined_by_wrap: true,
        summary: "The result of signed arithmetic does not fit in its type.",
        operations: "`+`, `-`, `*`, negation, `++`, `--` and `abs`, and also `MIN / -1` and \
            `MIN % -1`.",
        replacement: Some("The result wraps. `MIN / -1` is `MIN`, and `MIN % -1` is 0."),
        limits: &[
            "`-fwrapv` defines all of these operations except division and remainder, so only \
             those two are checked under it. [`signed-integer-wrap`](#signed-integer-wrap) covers \
             the others.",
            "Sums and differences wrap on an atomic object, and so do sums, differences and \
             products of vectors and of complex integers. They get no report.",
        ],
        record: "Operations 0 and 1 pass the wrapped result and the right side. Operation 2 \
            passes both sides, and 5 and 6 pass their one operand. Operations 3 and 4 pass the \
            dividend, and the divisor is -1. The type is the result's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int midpoint(int low, int high) { return (low + high) / 2; }
                int main(void) { return midpoint(1500000000, 2000000000) < 0; }
            ",
        },
        fix: "Compute in a wider type, rearrange the expression, as in low + (high - low) / 2, or \
            test with __builtin_add_overflow. Where wrapping is meant, as in a hash, use an \
            unsigned type.",
    }

    "integer-divide-by-zero" {
        faults: [
            DivideByZero = 2 {
                identifier: "expr.mul.div.by.zero",
                category: Arithmetic,
                message: "{first} / 0 divides by zero in {type}",
                if IsRemainder: "{first} % 0 divides by zero in {type}",
            },
        ],
        default: On,
        groups: &[Core],
        in_ubsan: &["integer-divide-by-zero"],
        exempted_by: &["integer", "undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An integer division or remainder has a divisor of zero.",
        operations: "`/` and `%`, also on vectors and complex integers.",
        replacement: Some("`x / 0` is 0, and `x % 0` is `x`."),
        limits: &[
            "Clang divides a complex integer by the sum of the squares of the divisor's parts. A \
             divisor for which that sum wraps to zero is reported too.",
        ],
        record: "Operation 3 or 4. The operand is the dividend. The type is the result's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int mean(int sum, int count) { return sum / count; }
                int main(void) { return mean(0, 0); }
            ",
        },
        fix: "Deal with the zero before dividing. It often stands for an empty input.",
    }

    "shift-exponent" {
        faults: [
            ShiftExponent = 3 {
                identifier: "expr.shift.neg.and.width",
                category: Arithmetic,
                message: "shift count {first} is outside the range 0 to {number - 1} for \
                    {shifted type}",
            },
        ],
        default: On,
        groups: &[Core, Shift],
        in_ubsan: &["shift-exponent"],
        exempted_by: &["shift", "integer", "undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A shift count is negative, or not less than the width of the shifted type.",
        operations: "`<<` and `>>`, also on vectors.",
        replacement: Some("The count is taken modulo the width."),
        limits: &[],
        record: "Operation 7 or 8. The first operand is the count. The second is absent, but its \
            `bits` is the width of the shifted type. The type is the result's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                unsigned low_bits(int count) { return (1u << count) - 1; }
                int main(void) { return low_bits(32) == 0; }
            ",
        },
        fix: "Shift a wider value, as in 1ull << count, or treat the full width apart. In a \
            rotation, mask the count: x << (n & 31) | x >> (-n & 31).",
    }

    "shift-base" {
        faults: [
            ShiftBase = 4 {
                identifier: "",
                category: Arithmetic,
                message: "{operation} does not fit in {type}",
                if FirstIsNegative: "{operation} shifts a negative value in {type}",
            },
        ],
        default: On,
        groups: &[Core, Shift],
        in_ubsan: &["shift-base"],
        exempted_by: &["shift", "integer", "undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: true,
        summary: "A left shift has a negative value, or a result that does not fit.",
        operations: "`<<` on a signed value.",
        replacement: Some("The result wraps."),
        limits: &[
            "The rules follow `-std`. In C the value must not be negative or reach the sign bit. \
             Before C++20 it may reach the sign bit but not pass it. From C++20 on the shift is \
             defined, and there is no check.",
            "C89 and C++98 get the rules of C99 and C++11, as in UBSan.",
            "`-fwrapv` defines the shift, so there is no check under it.",
            "The lanes of a vector wrap, as they do in a product, and get no report.",
        ],
        record: "Operation 7. The operands are the value and the count. The type is the result's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                unsigned top_byte(unsigned char byte) { return byte << 24; }
                int main(void) { return top_byte(0x80) == 0; }
            ",
        },
        fix: "Convert to an unsigned type first, as in (unsigned)byte << 24: narrow types are \
            promoted to int. To scale a negative number, multiply.",
    }

    "builtin" {
        faults: [
            Builtin = 31 {
                identifier: "",
                category: Arithmetic,
                message: "clz or ctz of zero in {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["builtin"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "The leading or trailing zeros of zero are counted.",
        operations: "`__builtin_clz`, `__builtin_ctz` and their variants for other types.",
        replacement: Some("The result is the operand's width."),
        limits: &[],
        record: "The type is the operand's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int highest_bit(unsigned mask) { return 31 - __builtin_clz(mask); }
                int main(void) { return highest_bit(0) > 0; }
            ",
        },
        fix: "Test for zero, or give the result for it, as in __builtin_clzg(mask, 32) or \
            std::countl_zero.",
    }

    "overflow-behavior" {
        faults: [
            OverflowBehavior = 8 {
                identifier: "",
                category: Arithmetic,
                message: "{operation} does not fit in {type}",
                if IsRemainder: "the quotient of {operation} does not fit in {type}",
            },
        ],
        default: Always,
        groups: &[Local],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A value of a trap type overflows, or changes in an implicit conversion.",
        operations: "Arithmetic in an [`__ob_trap` type](source.md#overflow-behaviour-types), and \
            implicit conversions from or to one.",
        replacement: Some("The result wraps."),
        limits: &["No policy can switch it off: `ignore` and `assume` count as `quick-enforce`."],
        record: "The operations and operands are those of `signed-integer-overflow`. Operation 9 \
            passes the value. The type is the result's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                typedef unsigned __ob_trap length_t;
                length_t remaining(length_t size, length_t used) { return size - used; }
                int main(void) { return remaining(4, 5) == 0; }
            ",
        },
        fix: "Test the operands first. Where the value is meant to wrap, cast it to a plain or \
            __ob_wrap type.",
    }

    "unsigned-integer-overflow" {
        faults: [
            UnsignedOverflow = 38 {
                identifier: "",
                category: Arithmetic,
                message: "{operation} does not fit in {type}",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &["unsigned-integer-overflow"],
        exempted_by: &["integer"],
        is_exempt_by_type: true,
        is_defined_by_wrap: true,
        summary: "Unsigned arithmetic wraps. That is defined, but often a mistake.",
        operations: "`+`, `-`, `*`, negation, `++` and `--` on unsigned types.",
        replacement: Some("The result wraps."),
        limits: &[
            "It reports nothing in system headers.",
            "It accepts three idioms: a negated constant such as `-1u`, `n--` as the condition of \
             a loop, and the overflow test `a + b < a`.",
        ],
        record: "As for fault 0.",
        example: Example {
            language: C,
            flags: &["--semantic=unsigned-integer-overflow=deferred"],
            source: r"
                unsigned remaining(unsigned size, unsigned used) { return size - used; }
                int main(void) { return remaining(4, 5) == 0; }
            ",
        },
        fix: "Test the operands first. Where wrapping is meant, as in a hash, use an __ob_wrap \
            type.",
    }

    "implicit-conversion" {
        faults: [
            // Only objects from releases that did not tell the kinds apart have this fault.
            ImplicitConversion = 39 {
                identifier: "",
                category: Arithmetic,
                message: "{first} does not fit in {type}",
            },
            UnsignedTruncation = 84 {
                identifier: "",
                category: Arithmetic,
                is_not: [
                    "implicit-integer-arithmetic-value-change",
                    "implicit-integer-sign-change",
                    "implicit-signed-integer-truncation",
                ],
                message: "{first} does not fit in {type}",
            },
            SignedTruncation = 85 {
                identifier: "",
                category: Arithmetic,
                is_not: ["implicit-integer-sign-change", "implicit-unsigned-integer-truncation"],
                message: "{first} does not fit in {type}",
            },
            SignChange = 86 {
                identifier: "",
                category: Arithmetic,
                is_not: [
                    "implicit-integer-truncation",
                    "implicit-signed-integer-truncation",
                    "implicit-unsigned-integer-truncation",
                ],
                message: "{first} does not fit in {type}",
            },
            TruncationOrSignChange = 87 {
                identifier: "",
                category: Arithmetic,
                is_not: ["implicit-unsigned-integer-truncation"],
                message: "{first} does not fit in {type}",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &[
            "implicit-integer-sign-change",
            "implicit-signed-integer-truncation",
            "implicit-unsigned-integer-truncation",
        ],
        exempted_by: &[
            "implicit-integer-conversion",
            "implicit-integer-truncation",
            "implicit-integer-arithmetic-value-change",
            "integer",
        ],
        is_exempt_by_type: true,
        is_defined_by_wrap: true,
        summary: "An implicit integer conversion changes the value. That is defined, but often a \
            mistake.",
        operations: "Implicit conversions between integer types, including the one at the end of \
            a compound assignment, or of `++` and `--` on a type narrower than `int`.",
        replacement: Some("The converted value is used."),
        limits: &[
            "It reports nothing in system headers.",
            "It accepts the same idioms as `unsigned-integer-overflow`, and `-1` as the greatest \
             value of an unsigned type.",
            "As in UBSan, the constant initialiser of an array or a structure is not checked.",
            "UBSan's three names each mean one kind of change. If a truncation is exempt and a \
             change of sign is not, a truncation that changes the sign is still reported.",
        ],
        record: "Operation 9. The operand is the value, and the type is the target's. In order, the \
            faults are: any change (in older objects only), a truncation between unsigned types, \
            any other truncation, a change of sign, and either of the last two from an unsigned \
            type to a narrower signed one.",
        example: Example {
            language: C,
            flags: &["--semantic=implicit-conversion=deferred"],
            source: r"
                unsigned char to_byte(int length) { return length; }
                int main(void) { return to_byte(300) == 0; }
            ",
        },
        fix: "Test the range, or widen the target. Where the change is meant, write a cast.",
    }

    "unsigned-shift-base" {
        faults: [
            UnsignedShiftBase = 83 {
                identifier: "",
                category: Arithmetic,
                message: "{operation} does not fit in {type}",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &["unsigned-shift-base"],
        exempted_by: &["integer"],
        is_exempt_by_type: false,
        is_defined_by_wrap: true,
        summary: "An unsigned left shift loses set bits. That is defined, but often a mistake.",
        operations: "`<<` and `<<=` on an unsigned value.",
        replacement: Some("The bits are lost."),
        limits: &["It reports nothing in system headers."],
        record: "Operation 7. The operands are the value and the count. The type is the result's.",
        example: Example {
            language: C,
            flags: &["--semantic=unsigned-shift-base=deferred"],
            source: r"
                unsigned to_bytes(unsigned megabytes) { return megabytes << 20; }
                int main(void) { return to_bytes(4096) == 0; }
            ",
        },
        fix: "Shift a wider type. Where the loss is meant, mask the value first.",
    }

    "implicit-bitfield-conversion" {
        faults: [
            BitFieldConversion = 88 {
                identifier: "",
                category: Arithmetic,
                message: "{first} does not fit in {type}",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &["implicit-bitfield-conversion"],
        exempted_by: &["implicit-conversion"],
        is_exempt_by_type: false,
        is_defined_by_wrap: true,
        summary: "A value changes when it is stored in a bit-field. That is defined, but often a \
            mistake.",
        operations: "Assignments, compound assignments, `++` and `--` whose target is a bit-field.",
        replacement: Some("The converted value is stored."),
        limits: &[
            "It reports nothing in system headers, and accepts the same idioms as \
             `implicit-conversion`.",
            "As in UBSan, an initialiser is not checked against the width of its bit-field.",
        ],
        record: "Operation 9. The operand is the value, and the type is the bit-field's, with its \
            width.",
        example: Example {
            language: C,
            flags: &["--semantic=implicit-bitfield-conversion=deferred"],
            source: r"
                struct entry { unsigned level : 3; } entry;
                void set_level(unsigned level) { entry.level = level; }
                int main(void) { set_level(8); }
            ",
        },
        fix: "Test the range, or widen the bit-field. Where the loss is meant, mask the value.",
    }

    "signed-integer-wrap" {
        faults: [
            SignedWrap = 89 {
                identifier: "",
                category: Arithmetic,
                message: "{operation} does not fit in {type}",
            },
        ],
        default: OnRequest,
        groups: &[],
        in_ubsan: &["signed-integer-overflow"],
        exempted_by: &["integer", "undefined"],
        is_exempt_by_type: true,
        is_defined_by_wrap: true,
        summary: "Signed arithmetic wraps. The compiler was told to define that, but it is often a \
            mistake.",
        operations: "`+`, `-`, `*`, negation, `++`, `--` and `abs`, under `-fwrapv` or \
            `-fno-strict-overflow`.",
        replacement: Some("The result wraps."),
        limits: &["Without those flags the same overflow is a `signed-integer-overflow`."],
        record: "As for fault 0.",
        example: Example {
            language: C,
            flags: &["-fwrapv", "--semantic=signed-integer-wrap=deferred"],
            source: r"
                int to_bytes(int megabytes) { return megabytes * 1048576; }
                int main(void) { return to_bytes(4096) == 0; }
            ",
        },
        fix: "Compute in a wider type. Where wrapping is meant, use an unsigned or __ob_wrap type.",
    }
}
