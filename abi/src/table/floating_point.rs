//! The rows for floating-point arithmetic and conversions.

rows! {
    title: "Floating point",
    notes: "These checks cover every floating-point type. Those that are on request follow WG21's \
        P3899: infinities and quiet NaNs propagate without a report. They test bits, so they \
        raise no floating-point flag and still work under `-ffast-math`. A contracted `a * b + c` \
        stays contracted, and counts as one operation. They expect rounding to nearest. Under \
        `-ffast-math` they can keep LLVM from reordering operations, or from contracting across \
        statements, and so change the last bits of a result.",

    "float-cast-overflow" {
        faults: [
            FloatCast = 5 {
                identifier: "conv.fpint.float.not.represented",
                category: Arithmetic,
                message: "{first} does not fit in {type}",
            },
        ],
        default: On,
        groups: &[Core],
        in_ubsan: &["float-cast-overflow"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A floating-point value is converted to an integer type that cannot hold it.",
        operations: "Conversions from a floating-point type to an integer type, including the one \
            in `i += x` and those of complex numbers.",
        replacement: Some("The result saturates, and NaN becomes 0."),
        limits: &[
            "`+=` and `-=` on an atomic integer are checked just after the update, and have no \
             replacement.",
            "`-fno-strict-float-cast-overflow` defines the conversion, so there is no check under \
             it.",
        ],
        record: "Operation 9. The operand is the value, and the type is the target's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                short to_sample(float level) { return level * 32768; }
                int main(void) { return to_sample(1.0f) < 0; }
            ",
        },
        fix: "Clamp the value while it is still floating-point, and decide what NaN should become.",
    }

    "float-overflow" {
        faults: [
            FloatOverflow = 32 {
                identifier: "expr.expr.eval",
                category: Arithmetic,
                message: "{operation} does not fit in {type}",
            },
        ],
        default: UnderFiniteMath,
        groups: &[FloatingPoint],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "Arithmetic on finite floating-point values gives an infinity.",
        operations: "`+`, `-`, `*` and `/`, where IEEE 754 raises the overflow exception.",
        replacement: Some("The IEEE 754 result is used."),
        limits: &[],
        record: "Operations 0 to 3 pass both sides, and operation 16 passes the two factors. The \
            type is the result's.",
        example: Example {
            language: C,
            flags: &["--semantic=float-overflow=deferred"],
            source: r"
                float square(float x) { return x * x; }
                int main(void) { return square(1e20f) < 0; }
            ",
        },
        fix: "Compute in a wider type or scale the operands, as hypot does.",
    }

    "float-invalid" {
        faults: [
            FloatInvalid = 33 {
                identifier: "expr.expr.eval",
                category: Arithmetic,
                message: "{operation} is an invalid operation in {type}",
            },
        ],
        default: UnderFiniteMath,
        groups: &[FloatingPoint],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "Floating-point arithmetic makes a NaN, as infinity minus infinity does.",
        operations: "`+`, `-`, `*` and `/`, where IEEE 754 raises the invalid-operation exception.",
        replacement: Some("The IEEE 754 result is used."),
        limits: &[],
        record: "Operations 0 to 3 pass both sides, and operation 16 passes the two factors. The \
            type is the result's.",
        example: Example {
            language: C,
            flags: &["--semantic=float-invalid=deferred"],
            source: r"
                #include <math.h>
                double span(double low, double high) { return high - low; }
                int main(void) { return span(INFINITY, INFINITY) < 0; }
            ",
        },
        fix: "Test with isfinite where an infinity stands for a missing value or bound.",
    }

    "float-divide-by-zero" {
        faults: [
            FloatDivideByZero = 34 {
                identifier: "expr.mul.div.by.zero",
                category: Arithmetic,
                message: "{operation} divides by zero in {type}",
            },
        ],
        default: UnderFiniteMath,
        groups: &[FloatingPoint],
        in_ubsan: &["float-divide-by-zero"],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A floating-point division has a divisor of zero.",
        operations: "`/`, whatever the dividend is.",
        replacement: Some("The IEEE 754 result is used."),
        limits: &[],
        record: "Operation 3. The operands are the dividend and the divisor. The type is the \
            result's.",
        example: Example {
            language: C,
            flags: &["--semantic=float-divide-by-zero=deferred"],
            source: r"
                double mean(double sum, int count) { return sum / count; }
                int main(void) { return mean(1, 0) < 0; }
            ",
        },
        fix: "Deal with the zero before dividing. Where an infinity is meant, write INFINITY.",
    }

    "float-conversion-overflow" {
        faults: [
            FloatNarrowing = 35 {
                identifier: "conv.double.out.of.range",
                category: Arithmetic,
                message: "{first} does not fit in {type}",
            },
            FloatNarrowingCast = 36 {
                identifier: "expr.static.cast.fp.outside.range",
                category: Arithmetic,
                message: "{first} does not fit in {type}",
            },
            IntegerToFloat = 37 {
                identifier: "conv.fpint.int.not.represented",
                category: Arithmetic,
                message: "{first} does not fit in {type}",
            },
        ],
        default: UnderFiniteMath,
        groups: &[FloatingPoint],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A finite value is converted to a floating-point type that cannot hold it.",
        operations: "Conversions from an integer or a wider floating-point type that would give \
            an infinity.",
        replacement: Some("The IEEE 754 result is used."),
        limits: &[],
        record: "Operation 9. The operand is the value, and the type is the target's.",
        example: Example {
            language: C,
            flags: &["--semantic=float-conversion-overflow=deferred"],
            source: r"
                float narrow(double x) { return x; }
                int main(void) { return narrow(1e300) < 0; }
            ",
        },
        fix: "Clamp the value first, or keep the wider type.",
    }
}
