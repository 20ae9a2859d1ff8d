//! The rows for objects and their dynamic types.

const NEEDS_RTTI: &str = "It reads the RTTI, and reports nothing for a class that has none.";
const NEEDS_HOST: &str =
    "It needs hosted Linux on x86-64 or AArch64, and is off with `-ffreestanding`.";
const CALLS_FUTEX: &str =
    "It calls `futex` to learn whether memory is readable, so a seccomp filter must allow that.";
const OF_OTHER_TYPE: &str = "use as {type} of {first}";
const DESTROYED: &str = "the {type} has been destroyed";

rows! {
    title: "Objects and their types",
    notes: "",

    "downcast" {
        faults: [
            PointerDowncast = 42 {
                identifier: "expr.static.cast.downcast.wrong.derived.type",
                category: TypeAndLifetime,
                message: "downcast to {type} of {first}",
            },
            Downcast = 43 {
                identifier: "expr.static.cast.base.class",
                category: TypeAndLifetime,
                message: "downcast to {type} of {first}",
            },
        ],
        default: On,
        groups: &[Tracked, Vptr],
        in_ubsan: &["vptr"],
        exempted_by: &["undefined"],
        is_exempt_by_type: true,
        is_defined_by_wrap: false,
        summary: "A polymorphic object is cast to a derived class of which it is no part.",
        operations: "`static_cast` from a polymorphic class to a derived class.",
        replacement: None,
        limits: &[
            "While a base class is being constructed or destroyed, the vptr points to the base's \
             own vtable, so a cast to the derived class is reported. A cast of `this` is excused \
             in a constructor or destructor, in an abstract class, and in a template that has \
             the derived class as an argument.",
            NEEDS_RTTI,
            NEEDS_HOST,
            CALLS_FUTEX,
        ],
        record: "The operand is the name of the object's dynamic type. The type is the target's.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                struct Shape { virtual ~Shape() {} };
                struct Circle : Shape { int radius; };
                int main() { Shape shape; return !static_cast<Circle *>(&shape); }
            ",
        },
        fix: "Cast only after the type is known, or use dynamic_cast and test its result.",
    }

    "delete-type" {
        faults: [
            DeleteType = 44 {
                identifier: "expr.delete.dynamic.type.differ",
                category: TypeAndLifetime,
                message: "delete as {type} of {first}",
            },
            DeleteArrayType = 45 {
                identifier: "expr.delete.dynamic.array.dynamic.type.differ",
                category: TypeAndLifetime,
                message: "delete as {type} of {first}",
            },
        ],
        default: On,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &["vptr", "undefined"],
        is_exempt_by_type: true,
        is_defined_by_wrap: false,
        summary: "A polymorphic object is deleted through a base whose destructor is not virtual, \
            or an array through any base.",
        operations: "`delete` and `delete[]` on a pointer to a polymorphic class.",
        replacement: None,
        limits: &[NEEDS_RTTI, NEEDS_HOST, CALLS_FUTEX],
        record: "The operand is the name of the object's dynamic type. The type is the one that \
            is deleted.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                struct Job { virtual void run() {} };
                struct Upload : Job { char buffer[64]; };
                int main() { Job *job = new Upload; delete job; }
            ",
        },
        fix: "Make the base's destructor virtual. Keep an array under the type of its elements.",
    }

    "dynamic-type" {
        faults: [
            MemberOfOther = 55 {
                identifier: "expr.ref.member.not.similar",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            VirtualBaseOfOther = 56 {
                identifier: "conv.ptr.virtual.base",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            PointerCastOfOther = 57 {
                identifier: "expr.dynamic.cast.pointer.lifetime",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            CastOfOther = 58 {
                identifier: "expr.dynamic.cast.glvalue.lifetime",
                category: TypeAndLifetime,
                message: OF_OTHER_TYPE,
            },
            PointerMemberOfDestroyed = 59 {
                identifier: "lifetime.outside.pointer.member",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
            AccessOfDestroyed = 60 {
                identifier: "lifetime.outside.glvalue.access",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
            MemberCallOfDestroyed = 61 {
                identifier: "lifetime.outside.glvalue.member",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
            PointerVirtualBaseOfDestroyed = 62 {
                identifier: "lifetime.outside.pointer.virtual",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
            VirtualBaseOfDestroyed = 63 {
                identifier: "lifetime.outside.glvalue.virtual",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
            PointerCastOfDestroyed = 64 {
                identifier: "lifetime.outside.pointer.dynamic.cast",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
            CastOfDestroyed = 65 {
                identifier: "lifetime.outside.glvalue.dynamic.cast",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
            DeleteOfDestroyed = 66 {
                identifier: "lifetime.outside.pointer.delete",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
            DestructorOfDestroyed = 67 {
                identifier: "class.dtor.no.longer.exists",
                category: TypeAndLifetime,
                message: DESTROYED,
            },
        ],
        default: OnRequest,
        groups: &[Vptr, Objects],
        in_ubsan: &["vptr"],
        exempted_by: &["undefined"],
        is_exempt_by_type: true,
        is_defined_by_wrap: false,
        summary: "A polymorphic object is used as another type, or after its destructor has run.",
        operations: "Member accesses, member calls, `dynamic_cast`, `typeid`, conversions to a \
            virtual base and `delete`, on a polymorphic object.",
        replacement: None,
        limits: &[
            "Each use of an object costs a call.",
            "With this check, the last thing that a destructor does is to write to its object's \
             vptr. So a member's destructor must not free the storage of the object that holds \
             it.",
            NEEDS_RTTI,
            NEEDS_HOST,
            CALLS_FUTEX,
        ],
        record: "Faults 55 to 58 pass the name of the object's dynamic type. The type is the \
            class that was expected.",
        example: Example {
            language: Cxx,
            flags: &["--semantic=dynamic-type=deferred"],
            source: r"
                struct Job { virtual ~Job() {} int id = 0; };
                int main() { Job *job = new Job; job->~Job(); return job->id; }
            ",
        },
        fix: "Keep the object alive for as long as it is used, and convert pointers only along \
            its own bases.",
    }

    "pure-virtual-call" {
        faults: [
            PureVirtualCall = 27 {
                identifier: "class.abstract.pure.virtual",
                category: TypeAndLifetime,
                message: "pure virtual call in {type}",
            },
        ],
        default: On,
        groups: &[Local],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A pure virtual function is called while its object is constructed or destroyed.",
        operations: "Virtual calls that reach a pure virtual function. The report names the class.",
        replacement: None,
        limits: &[],
        record: "The type is the class.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                struct Shape {
                  Shape() { describe(); }
                  void describe() { area(); }
                  virtual int area() = 0;
                };
                struct Square : Shape { int area() override { return 1; } };
                int main() { Square square; }
            ",
        },
        fix: "A constructor or destructor does not reach the derived class. Pass the value to the \
            constructor, or make the call once the object is complete.",
    }

    "const-object" {
        faults: [
            ConstModified = 46 {
                identifier: "dcl.type.cv.modify.const.obj",
                category: TypeAndLifetime,
                message: "{use} through {type} changes a const object",
            },
            ConstReplaced = 47 {
                identifier: "creating.within.const.complete.obj",
                category: TypeAndLifetime,
                message: "{use} through {type} changes a const object",
            },
        ],
        default: On,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An object that was defined const is written to, or another object is created in \
            its place.",
        operations: "Stores, placement `new` and calls such as `memcpy`, where the compiler can trace \
            the address to a const object or a string literal.",
        replacement: None,
        limits: &[
            "In C++ the check is off for a whole translation unit, unless that unit casts `const` \
             away somewhere outside system headers.",
            "A global object that has a constructor or a destructor is checked only while all \
             globals of its translation unit exist.",
            "An object that has a buffer of bytes is not checked, as it may hold other objects there.",
            "An object from `new const T` is checked only in the function that makes it.",
            "Objects with `mutable` members, and a const member that is reached through a pointer, \
             are not checked.",
            "It finds more at higher optimisation levels, because inlining shows the compiler \
             more objects.",
        ],
        record: "Operation 11 or 17. The type is the pointer's.",
        example: Example {
            language: C,
            flags: &[],
            source: r"
                int main(void) { const int limit = 10; *(int *)&limit = 20; }
            ",
        },
        fix: "Drop const from the object's definition, or change a copy. Only a const view of a \
            changeable object may be cast back.",
    }

    "union-member" {
        faults: [
            UnionMember = 53 {
                identifier: "lifetime.outside.glvalue.access",
                category: TypeAndLifetime,
                message: "read of a member of {type} that is not active",
            },
        ],
        default: OnRequest,
        groups: &[Objects],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "C++: a member of a union is read while another member is the active one.",
        operations: "In C++, reads of a union's member, where checked code has just made another \
            member active: in the same function, or in a caller or callee in the same file.",
        replacement: None,
        limits: &[
            "A union's bytes do not show its active member. So the check forgets the member at any \
             store that could have changed the union, and at any call of a function that does not \
             itself use such a union.",
            "Members after the 64th are not checked.",
        ],
        record: "The type is the union's.",
        example: Example {
            language: Cxx,
            flags: &["--semantic=union-member=deferred"],
            source: r"
                int main() { union { float real; int bits; } value; value.real = 0; return value.bits; }
            ",
        },
        fix: "Copy the bytes with std::bit_cast or memcpy.",
    }
}
