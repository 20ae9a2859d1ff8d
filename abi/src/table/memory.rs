//! The rows for the state of objects in memory.

const NEEDS_HOST: &str =
    "It needs hosted Linux on x86-64 or AArch64, and is off with `-ffreestanding`.";
const ONLY_WORDS: &str = "Only reads of scalars of 4 or 8 bytes are checked, and not bit-fields.";
const READ: &str = "read of {type} in storage that {fate}";
const TWICE: &str = "the {type} has been destroyed";
const UNBUILT: &str = "use of {type} before its constructor";
const OUTSIDE: &str = "use as {type} of an object whose base is being built or destroyed";
const OF_OTHER_TYPE: &str = "use as {type} of {first}";
const LACKS_MEMBER: &str = "{type} lacks the member that is pointed to";
const MISMATCH: &str = "the {type} comes from another kind of allocation";

rows! {
    title: "Objects in memory",
    notes: "These checks are the group `objects`. [Objects in memory](objects.md) says how they \
        work, what they cannot see, and what the chance of a false report is.",

    "indeterminate-value" {
        faults: [
            Indeterminate = 104 {
                identifier: "basic.indet.value",
                category: Initialization,
                message: READ,
            },
        ],
        default: OnRequest,
        groups: &[Objects],
        in_ubsan: &[],
        exempted_by: &["memory"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A scalar in memory is read, but was never given a value.",
        operations: "Reads of heap blocks, of members and elements, and of local variables whose \
            address escapes.",
        replacement: Some("zero"),
        limits: &[
            ONLY_WORDS,
            "Copies of structures and unions, `|=`, `&=` and reads in system headers are no use of \
             the value.",
            "The storage must be a local variable of checked code, or come from its `malloc` or `new`.",
            NEEDS_HOST,
        ],
        record: "Operation 10, or 14 through a reference. The operand is a token, and the fault is \
            the one that the token stands for. The type is the scalar's.",
        example: Example {
            language: C,
            flags: &["--semantic=objects=deferred"],
            source: r"
                #include <stdlib.h>
                int main(void) { int *count = malloc(sizeof *count); return *count; }
            ",
        },
        fix: "Give the member or element a value where its storage is made, or use calloc.",
    }

    "dead-object" {
        faults: [
            ReadOfDestroyed = 105 {
                identifier: "lifetime.outside.glvalue.access",
                category: TypeAndLifetime,
                message: READ,
            },
            ReadOfReleased = 106 {
                identifier: "basic.compound.invalid.pointer",
                category: TypeAndLifetime,
                message: READ,
            },
            ReferenceToReleased = 107 {
                identifier: "expr.type.reference.lifetime",
                category: TypeAndLifetime,
                message: READ,
            },
            DestroyedTwice = 108 {
                identifier: "class.dtor.no.longer.exists",
                category: TypeAndLifetime,
                message: TWICE,
            },
            DestroyedBeforeItsEnd = 109 {
                identifier: "original.type.implicit.destructor",
                category: TypeAndLifetime,
                message: TWICE,
            },
            FreedTwice = 110 {
                identifier: "basic.compound.invalid.pointer",
                category: TypeAndLifetime,
                message: "release of {type} to storage that {fate}",
            },
            FreeOfNoAllocation = 111 {
                identifier: "basic.compound.invalid.pointer",
                category: TypeAndLifetime,
                message: "release of {type} that was never allocated",
            },
        ],
        default: OnRequest,
        groups: &[Objects],
        in_ubsan: &[],
        exempted_by: &["address"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An object is read, destroyed or freed after its destructor, its release or the end \
            of its scope.",
        operations: "Reads of scalars, calls of destructors, `free` and `delete`.",
        replacement: None,
        limits: &[
            ONLY_WORDS,
            "A store is not checked, and storage that has been reused is silent.",
            "A second destruction is found only for a class with a member that each constructor sets.",
            NEEDS_HOST,
        ],
        record: "Reads are as for `indeterminate-value`. Fault 110 passes a token with operation 18, \
            and the type is the pointer's. For a destructor the type is the class.",
        example: Example {
            language: C,
            flags: &["--semantic=objects=deferred"],
            source: r"
                #include <stdlib.h>
                int main(void) { int *count = calloc(1, sizeof *count); free(count); return *count; }
            ",
        },
        fix: "Keep the object alive for as long as a pointer or reference to it is used.",
    }

    "construction-order" {
        faults: [
            ReadOfUnbuilt = 112 {
                identifier: "class.cdtor.before.ctor",
                category: TypeAndLifetime,
                message: READ,
            },
            ReadOfDestroyedPart = 113 {
                identifier: "class.cdtor.after.dtor",
                category: TypeAndLifetime,
                message: READ,
            },
            MemberOfUnbuilt = 114 {
                identifier: "class.cdtor.before.ctor",
                category: TypeAndLifetime,
                message: UNBUILT,
            },
            PointerIntoUnbuilt = 115 {
                identifier: "class.cdtor.form.pointer",
                category: TypeAndLifetime,
                message: UNBUILT,
            },
            ConversionOfUnbuilt = 116 {
                identifier: "class.cdtor.convert.pointer",
                category: TypeAndLifetime,
                message: UNBUILT,
            },
            CallBeforeBases = 117 {
                identifier: "class.base.init.mem.fun",
                category: TypeAndLifetime,
                message: "use of {type} before its bases are built",
            },
            UnboundReference = 118 {
                identifier: "dcl.ref.uninitialized.reference",
                category: TypeAndLifetime,
                message: "the {type} is not yet bound",
            },
            MemberInHandler = 119 {
                identifier: "except.handle.handler.ctor.dtor",
                category: TypeAndLifetime,
                message: TWICE,
            },
            VirtualCallOutsideBase = 120 {
                identifier: "class.cdtor.virtual.not.x",
                category: TypeAndLifetime,
                message: OUTSIDE,
            },
            TypeidOutsideBase = 121 {
                identifier: "class.cdtor.typeid",
                category: TypeAndLifetime,
                message: OUTSIDE,
            },
            CastOutsideBase = 122 {
                identifier: "class.cdtor.dynamic.cast",
                category: TypeAndLifetime,
                message: OUTSIDE,
            },
        ],
        default: OnRequest,
        groups: &[Objects],
        in_ubsan: &[],
        exempted_by: &[],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "C++: a part of an object is used before it is built, or after it is destroyed, \
            while its owner is being built or destroyed.",
        operations: "Uses of `this`, of members and of references in the initialisers of a \
            constructor and in a function-try-block's handlers. Reads of a member from any function \
            that its siblings' constructors and destructors call. Virtual calls, `typeid` and \
            `dynamic_cast` on the derived object, in a constructor or destructor of its base.",
        replacement: None,
        limits: &[
            "Apart from reads, a use is found only where the constructor or destructor itself makes it.",
            "A conversion is reported only if it leads to a virtual base, since no other reads the \
             object.",
            "A read from another function is not found in a static object.",
        ],
        record: "Reads are as for `indeterminate-value`. Otherwise the type is that of the part.",
        example: Example {
            language: Cxx,
            flags: &["--semantic=objects=deferred"],
            source: r"
                struct Log { int lines; Log() : lines(0) {} };
                struct Tool { int seen; Log log; Tool() : seen(log.lines) {} };
                int main() { Tool tool; }
            ",
        },
        fix: "Members are built in the order of their declarations, after the bases, and destroyed in \
            reverse. Declare first what the others need.",
    }

    "object-type" {
        faults: [
            PlainPointerDowncast = 123 {
                identifier: "expr.static.cast.downcast.wrong.derived.type",
                category: TypeAndLifetime,
                message: "downcast to {type} of {first}",
            },
            PlainDowncast = 124 {
                identifier: "expr.static.cast.base.class",
                category: TypeAndLifetime,
                message: "downcast to {type} of {first}",
            },
            PlainDeleteType = 125 {
                identifier: "expr.delete.dynamic.type.differ",
                category: TypeAndLifetime,
                message: "delete as {type} of {first}",
            },
            PlainDeleteArrayType = 126 {
                identifier: "expr.delete.dynamic.array.dynamic.type.differ",
                category: TypeAndLifetime,
                message: "delete as {type} of {first}",
            },
            DeleteMismatch = 127 {
                identifier: "expr.delete.mismatch",
                category: Bounds,
                message: MISMATCH,
            },
            DeleteArrayMismatch = 128 {
                identifier: "expr.delete.array.mismatch",
                category: Bounds,
                message: MISMATCH,
            },
            FreeMismatch = 129 {
                identifier: "",
                category: TypeAndLifetime,
                message: MISMATCH,
            },
            PlainMemberOfOther = 130 {
                identifier: "expr.ref.member.not.similar",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            OffsetInOther = 131 {
                identifier: "expr.add.not.similar",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            MemberPointerToDerived = 132 {
                identifier: "conv.member.missing.member",
                category: TypeAndLifetime,
                message: LACKS_MEMBER,
            },
            MemberPointerToBase = 133 {
                identifier: "expr.static.cast.does.not.contain.original.member",
                category: TypeAndLifetime,
                message: LACKS_MEMBER,
            },
            MemberPointerOnOther = 134 {
                identifier: "expr.mptr.oper.not.contain.member",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            AccessOfVolatile = 135 {
                identifier: "dcl.type.cv.access.volatile",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            ReferenceToOtherFunction = 136 {
                identifier: "dcl.ref.incompatible.function",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            ReferenceToOther = 137 {
                identifier: "dcl.ref.incompatible.type",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            UnionCopyOfOther = 138 {
                identifier: "expr.basic.lvalue.union.initialization",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            AccessAsOther = 139 {
                identifier: "expr.basic.lvalue.strict.aliasing.violation",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
        ],
        default: OnRequest,
        groups: &[Objects],
        in_ubsan: &[],
        exempted_by: &["type"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An object is taken for one of another type, or is given back to the wrong allocator.",
        operations: "Downcasts, `delete`, `free`, pointer arithmetic on a base, and member accesses \
            after a cast, on objects that checked code has made. Accesses, reference bindings and \
            pointers to members, where the function itself names the object or the member.",
        replacement: None,
        limits: &[
            "Across functions it knows the last few thousand objects from `new`, and local objects \
             that are used through a base or a `void *`. That takes the [heap \
             watcher](objects.md#the-heap-watcher).",
            "With `-fno-strict-aliasing`, casts between unrelated types are not followed.",
            "Operations in system headers are not checked, except for `free` and `delete`.",
        ],
        record: "The operand, if any, is the name of the object's type. The type is the one expected.",
        example: Example {
            language: Cxx,
            flags: &["--semantic=objects=deferred"],
            source: r"
                struct Node { int kind; };
                struct Leaf : Node { long value; };
                Leaf *as_leaf(Node *node) { return static_cast<Leaf *>(node); }
                int main() { return !as_leaf(new Node{}); }
            ",
        },
        fix: "Use the object under the type that it was made with, or copy its bytes with memcpy.",
    }
}
