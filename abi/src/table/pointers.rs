//! The rows for pointers and arrays.

const NEEDS_INLINING: &str = "It finds more at higher optimisation levels, because inlining shows \
    the compiler more objects.";
const CANNOT_THROW: &str = "A handler cannot throw from this check.";
const WRITES_SEEN_LATE: &str =
    "In a function that was inlined, what a handler writes after this report may be seen late.";

rows! {
    title: "Pointers and arrays",
    notes: "These checks leave out pointers into another address space.",

    "null" {
        faults: [
            Null = 7 {
                identifier: "expr.unary.dereference",
                category: TypeAndLifetime,
                message: "{use} through a null {pointer type}",
            },
        ],
        default: On,
        groups: &[Core],
        in_ubsan: &["null"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A null pointer is read, written or called through, or bound to a reference.",
        operations: "Loads, stores, calls, member calls and reference binding. The check tests \
            the pointer from which an access starts, so it also finds `p->far_member` and \
            `p[i]`.",
        replacement: None,
        limits: &[
            "Forming an address, as in `&p->member` or the traditional `offsetof`, is not an \
             access. Neither is naming a static member through a null pointer.",
            "An operand of `asm` in memory is not checked if the assembly names the segment `fs` or \
             `gs`, `lea` or a prefetch.",
            "After the report the access still happens, and ends an unoptimised program. \
             Optimised code may drop or move the access, and then goes on.",
            "A check that follows a load keeps the optimiser from moving that load into a branch. \
             So a load through null that the plain build happened to skip can crash, after its \
             report.",
            "With a [throwing handler](handler.md#throwing-handlers), a call of a `noexcept` \
             function through null is reported before its arguments are evaluated.",
        ],
        record: "Operations 10 to 15. The type is the pointer's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                struct node { int value; };
                int value_of(struct node *node) { return node->value; }
                int main(void) { return value_of(0); }
            ",
        },
        fix: "Test the pointer before its first use. A test that comes after a use does not help, \
            and the optimiser may remove it.",
    }

    "alignment" {
        faults: [
            Alignment = 9 {
                identifier: "basic.align.object.alignment",
                category: TypeAndLifetime,
                message: "{use} through a misaligned {type}: {first} is not a multiple of {number}",
                if IsPromise: "false promise of alignment for {type}: {first} is not a multiple of {number}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["alignment"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An object is used through a pointer that is not aligned for its type.",
        operations: "Loads, stores, member calls, reference binding, `&p->member`, and the storage of every \
            `new`. Also each promise of alignment: `__builtin_assume_aligned`, the \
            attributes `assume_aligned`, `alloc_align` and `align_value`, and the \
            `aligned` clause of OpenMP's `simd`, `for simd` and `parallel for simd`.",
        replacement: None,
        limits: &[
            "The `__atomic` builtins are not checked, because Clang makes them safe for a \
             loosely aligned object. Nor is an operand of `asm` in memory, unless it is a member.",
        ],
        record: "Operation 10, 11, 13, 14, 15, 17 or 19. The first operand is the address. The second \
            is absent, but its `bits` is the alignment. The type is the pointer's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                _Alignas(int) char packet[8];
                int field_at(int offset) { return *(int *)(packet + offset); }
                int main(void) { return field_at(1); }
            ",
        },
        fix: "Copy the bytes with memcpy, which compiles to one load where the processor allows \
            it.",
    }

    "array-bounds" {
        faults: [
            ArrayBounds = 10 {
                identifier: "expr.add.out.of.bounds",
                category: Bounds,
                message: "index {first} is out of bounds for {type} of length {second}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["array-bounds"],
        exempted_by: &["bounds", "undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An index lies outside an array whose length is known.",
        operations: "`a[i]` and `a + i`, where `a` is an array of fixed length, of variable length, \
            with `counted_by`, `sized_by` or their `_or_null` forms, or with `pass_object_size`, \
            and the subscript of a vector. The address one past the end may be formed, but not \
            used, and it has no members.",
        replacement: None,
        limits: &[
            "An array that is the last member of a structure counts as flexible, so only \
             `object-size` applies to it. It counts as flexible only if it is declared with \
             `[]`, `[0]` or `[1]` in a template, in a class with member functions, and \
             where the structure is a member that another member follows. \
             `-fstrict-flex-arrays` narrows this further.",
            "An access through the end's address is found if that address went straight \
             into a local pointer of the same function, and that pointer holds nothing but \
             such addresses.",
            "If the expression that names a `counted_by` array has a violation of its own, \
             the handler is called twice for it.",
        ],
        record: "Operation 15 if the element is used, and 18 if only its address is formed. The \
            operands are the index and the length. The type is the array's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int days[12];
                int days_in(int month) { return days[month]; }
                int main(void) { return days_in(12); }
            ",
        },
        fix: "Test the index against both ends. Each dimension of an array has its own bounds. \
            The address one past the end may be formed, but not used.",
    }

    "object-size" {
        faults: [
            ObjectSize = 11 {
                identifier: "expr.add.out.of.bounds",
                category: Bounds,
                message: "{use} through {pointer type} at offset {first} does not fit in an \
                    object of size {second}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["object-size", "local-bounds"],
        exempted_by: &["bounds", "undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An access lies outside an object or allocation that the optimiser can see.",
        operations: "Uses of memory, where the optimiser can trace the pointer to a variable or \
            an allocation.",
        replacement: None,
        limits: &[
            NEEDS_INLINING,
            "An allocator of the program's own may keep a header before the block that it \
             returns, so an access before such a block is not reported.",
            CANNOT_THROW,
            WRITES_SEEN_LATE,
        ],
        record: "Operation 10, 11, 13, 14, 15 or 17. The operands are the signed offset in bytes \
            and the object's size. The type is the pointer's.",
        example: Example {
            language: C,
            flags: &["-O2"],
            source: r"
                #include <stdlib.h>
                volatile int count = 4;
                int main(void) {
                  volatile int *items = malloc(count);
                  return items[count - 1] = 0;
                }
            ",
        },
        fix: "Compare the size that was allocated with the size that is used. A count of elements \
            often stands where bytes were meant, or the room for a terminator is missing.",
    }

    "pointer-overflow" {
        faults: [
            PointerOverflow = 12 {
                identifier: "expr.add.out.of.bounds",
                category: Bounds,
                message: "{operation} wraps around in {type}",
                if IsAccess: "member of a null {type}",
                if FirstIsNull: "{operation} offsets a null {type}",
                if ResultIsNull: "{operation} gives a null {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["pointer-overflow"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "Pointer arithmetic wraps around the address space, or offsets a null pointer.",
        operations: "Pointer arithmetic that wraps, starts from null or arrives at null. With \
            `-fno-delete-null-pointer-checks`, only arithmetic that wraps.",
        replacement: Some("The address wraps."),
        limits: &[
            "An access at a constant offset, such as `p[3]`, is not tested. If its address wraps, \
             the access crashes.",
        ],
        record: "Operations 0 and 1 pass the address and the number of elements. Operation 15 \
            forms the address of a member of null. The type is the pointer's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int fits(char *next, char *end, unsigned long length) { return next + length <= end; }
                int main(void) {
                  char buffer[8];
                  return fits(buffer, buffer + 8, -1ul);
                }
            ",
        },
        fix: "Compare lengths and not addresses, as in length <= end - next. To keep a number in \
            a pointer, compute in uintptr_t.",
    }

    "pointer-difference" {
        faults: [
            PointerDifference = 13 {
                identifier: "expr.add.sub.diff.pointers",
                category: Bounds,
                message: "subtraction of two {type} that point into different objects",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "Two pointers into different objects are subtracted.",
        operations: "`p - q`, where the optimiser can trace both pointers to their objects.",
        replacement: None,
        limits: &[NEEDS_INLINING, CANNOT_THROW, WRITES_SEEN_LATE],
        record: "The type is that of the pointers.",
        example: Example {
            language: C,
            flags: &["-O2"],
            source: r"
                int first[4], second[4];
                volatile int at = 1;
                int main(void) { return &first[at] - &second[at] == 0; }
            ",
        },
        fix: "Keep an index from the object's own start. For the distance between addresses, \
            subtract them as uintptr_t.",
    }

    "member-pointer-null" {
        faults: [
            MemberPointer = 23 {
                identifier: "",
                category: TypeAndLifetime,
                message: "access through a null {type}",
            },
            MemberFunctionPointer = 24 {
                identifier: "expr.mptr.oper.member.func.null",
                category: TypeAndLifetime,
                message: "call through a null {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A null pointer to member is applied to an object.",
        operations: "`.*` and `->*`.",
        replacement: None,
        limits: &["It is off under `-fexperimental-new-constant-interpreter`."],
        record: "Fault 23 is for a data member. The type is the pointer's.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                struct Widget { int width; };
                int read(Widget &widget, int Widget::*field) { return widget.*field; }
                int main() {
                  Widget widget{};
                  return read(widget, nullptr);
                }
            ",
        },
        fix: "Test the pointer to member first, like any other pointer.",
    }

    "placement-new-null" {
        faults: [
            PlacementNew = 25 {
                identifier: "expr.new.non.allocating.null",
                category: ReplacementFunctions,
                message: "placement new at a null {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["null"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "Placement new is given a null pointer.",
        operations: "`new (p) T`.",
        replacement: None,
        limits: &[],
        record: "The type is the pointer's.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                #include <new>
                int *make(void *storage) { return new (storage) int(1); }
                int main() { make(nullptr); }
            ",
        },
        fix: "Test the storage before constructing in it. The standard placement new does not.",
    }

    "vla-bound" {
        faults: [
            VlaBound = 28 {
                identifier: "",
                category: Bounds,
                message: "size {first} is not positive for {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &["vla-bound"],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A variable-length array has a size of zero or less.",
        operations: "Declarations of variable-length arrays, parameters included.",
        replacement: None,
        limits: &[],
        record: "The operand is the size. The type is the array's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int scratch_size(int count) {
                  char scratch[count];
                  return sizeof scratch;
                }
                int main(void) { return scratch_size(0); }
            ",
        },
        fix: "Deal with the empty case before the declaration.",
    }
}
