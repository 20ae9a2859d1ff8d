//! The rows for values and assignments.

rows! {
    title: "Values and assignments",
    notes: "",

    "enum-cast" {
        faults: [
            EnumCast = 6 {
                identifier: "expr.static.cast.enum.outside.range",
                category: Arithmetic,
                message: "{first} is outside the range of {type}",
            },
        ],
        default: On,
        groups: &[Core],
        in_ubsan: &["enum"],
        exempted_by: &["undefined"],
        is_exempt_by_type: true,
        is_defined_by_wrap: false,
        summary: "A value is converted to an enumeration whose range does not hold it.",
        operations: "In C++, conversions to an enumeration that has no fixed underlying type.",
        replacement: Some("The value wraps to the enumeration's bits."),
        limits: &[],
        record: "Operation 9. The operand is the value, and the type is the target's.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                enum Colour { red, green, blue };
                Colour from_wire(int code) { return static_cast<Colour>(code); }
                int main() { return from_wire(7) == red; }
            ",
        },
        fix: "Test the number before the cast, or fix the underlying type, as in enum Colour : \
            int.",
    }

    "bool" {
        faults: [
            Bool = 15 {
                identifier: "conv.lval.valid.representation",
                category: TypeAndLifetime,
                message: "load of {first}, which is not a valid {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["bool"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A bool is loaded whose byte is neither 0 nor 1.",
        operations: "Loads of a `bool`, or of an enumeration whose underlying type is `bool`.",
        replacement: Some("The value is `true`."),
        limits: &[],
        record: "The operand is the loaded value, and the type is its type.",
        example: Example {
            language: C,
            flags: &[],
            source: r#"
                #include <string.h>
                int main(void) {
                  _Bool flag;
                  memcpy(&flag, "y", 1);
                  return flag;
                }
            "#,
        },
        fix: "Initialise it. Read a flag from outside as unsigned char, and compare that with \
            zero.",
    }

    "enum" {
        faults: [
            Enum = 16 {
                identifier: "conv.lval.valid.representation",
                category: TypeAndLifetime,
                message: "load of {first}, which is not a valid {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["enum"],
        exempted_by: &["undefined"],
        is_exempt_by_type: true,
        is_defined_by_wrap: false,
        summary: "An enumeration is loaded whose bits lie outside its range.",
        operations: "In C++, loads of an enumeration that has no fixed underlying type.",
        replacement: Some("The value wraps to the enumeration's bits."),
        limits: &[],
        record: "The operand is the loaded value, and the type is its type.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                #include <cstring>
                enum Colour { red, green, blue };
                int main() {
                  Colour colour;
                  std::memset(&colour, 1, sizeof colour);
                  return colour == red;
                }
            ",
        },
        fix: "Initialise it. Read a value from outside as an integer and test it, or fix the \
            underlying type, as in enum Colour : int.",
    }

    "uninitialized" {
        faults: [
            Uninitialized = 40 {
                identifier: "basic.indet.value",
                category: Initialization,
                message: "read of an uninitialised {type}",
            },
        ],
        default: On,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &["memory", "undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A local variable of scalar type is read before it has been given a value.",
        operations: "Reads of a local scalar variable whose address does not escape.",
        replacement: Some("The value is zero."),
        limits: &[
            "`(void)x`, `x = x` and `int x = x` are not reported.",
            "In C++, merely copying an `unsigned char` or a `std::byte` is not reported.",
        ],
        record: "The type is the variable's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int sign(int x) { int result; if (x) result = x > 0 ? 1 : -1; return result; }
                int main(void) { return sign(0); }
            ",
        },
        fix: "Give the variable a value on every path, best where it is declared.",
    }

    "assignment-overlap" {
        faults: [
            AssignmentOverlap = 14 {
                identifier: "expr.assign.overlap",
                category: TypeAndLifetime,
                message: "the {type} at {first} is assigned from one at {second} that overlaps it",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An object is assigned from another that overlaps it in part.",
        operations: "Assignments of structures. An assignment of scalars is checked only if both \
            sides are members of a union, or if a variable is assigned one of its own bytes.",
        replacement: None,
        limits: &[],
        record: "The operands are the destination's address and the source's. The type is the \
            assigned one.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                struct pair { int a, b; };
                union { struct pair early; struct { int skip; struct pair late; }; } storage;
                void copy(struct pair *to, struct pair *from) { *to = *from; }
                int main(void) { copy(&storage.early, &storage.late); }
            ",
        },
        fix: "Go through a temporary, or use memmove.",
    }

    "unsequenced" {
        faults: [
            Unsequenced = 22 {
                identifier: "intro.execution.unsequenced.modification",
                category: Sequencing,
                message: "unsequenced write and access to the {type} at {first}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "One expression writes an object and accesses it again, in no defined order.",
        operations: "A write that is unsequenced with another access to the same object, by the \
            rules of `-std`.",
        replacement: Some("The accesses happen in some order."),
        limits: &[
            "Accesses through types that differ in more than their sign, and two reads of a \
             volatile object, are not checked.",
            "Three unsequenced accesses in one expression reach the handler once for each \
             pair.",
        ],
        record: "The operand is the object's address, and the type is its type.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int take(int *counter, int *step) { return (*counter)++ + *step; }
                int main(void) {
                  int n = 0;
                  return take(&n, &n);
                }
            ",
        },
        fix: "Split the expression into statements, in the order that is meant.",
    }
}
