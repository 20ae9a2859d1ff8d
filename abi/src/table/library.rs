//! The rows for calls into the C and C++ libraries. `front/src/library/` lists the functions.

const BY_NAME: &str = "Only a call that names its function is checked, and not one through a \
    pointer.";

rows! {
    title: "Library calls",
    notes: "The report is at the call, and the policy is the one that holds there. Calls that the \
        standard library makes itself are not checked. [Library calls](library.md) lists the \
        functions and members.",

    "buffer-size" {
        faults: [
            BufferWrite = 93 {
                identifier: "expr.add.out.of.bounds",
                category: Bounds,
                message: "{type} writes {first} bytes where there is room for {second}",
                if IsAccess: "{type} is told that there is room for {first} bytes where there is \
                    room for {second}",
            },
            BufferRead = 94 {
                identifier: "expr.add.out.of.bounds",
                category: Bounds,
                message: "{type} reads {first} bytes where there are only {second}",
                if IsAccess: "{type} reads on after the {second} bytes that are there",
            },
        ],
        default: On,
        groups: &[Library],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "A call of the C library reads or writes past an object, an allocation or a member \
            array.",
        operations: "Calls of `memcpy`, `strcpy`, `snprintf`, `read` and their kin, where the \
            [size of the buffer](library.md#sizes) can be seen. A function that is told how much \
            room it has, such as `snprintf` or `read`, is judged by that and not by what it stores.",
        replacement: None,
        limits: &[
            BY_NAME,
            "The strings that a format's `%s` reads, and those that `scanf` writes, are not checked.",
            "A handler cannot throw from this check if only inlining shows the size.",
        ],
        record: "Operation 11 for a write and 10 for a read, or 15 if the call does not say how many \
            bytes it will use. The operands are the bytes that are needed and the bytes that are \
            there. In place of a type stands the function's name.",
        example: Example {
            language: C,
            flags: &[],
            source: r#"
                #include <string.h>
                struct user { char name[8]; int is_admin; } user;
                void rename_user(const char *name) { strcpy(user.name, name); }
                int main(void) { rename_user("Henrietta"); }
            "#,
        },
        fix: "Compare the length with the size of the buffer first, and leave room for a string's \
            terminator. To copy several members, start from the address of their structure.",
    }

    "buffer-overlap" {
        faults: [
            BufferOverlap = 95 {
                identifier: "",
                category: TypeAndLifetime,
                message: "{type} copies from {second} to {first}, and the two ranges overlap",
            },
        ],
        default: On,
        groups: &[Library],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "The source and the target of a copy overlap in part.",
        operations: "Calls of `memcpy`, `strcpy`, `strcat` and their kin. A copy onto itself is \
            accepted.",
        replacement: Some("the copy is made as by `memmove`"),
        limits: &[
            BY_NAME,
            "The check is off in a freestanding program and in a file that defines `memmove`, which \
             may itself be built on `memcpy`.",
        ],
        record: "The operands are the addresses of the target and the source. In place of a type \
            stands the function's name.",
        example: Example {
            language: C,
            flags: &[],
            source: r#"
                #include <string.h>
                char line[] = "  indented";
                void drop(char *text, int count) { strcpy(text, text + count); }
                int main(void) { drop(line, 2); }
            "#,
        },
        fix: "Use memmove.",
    }

    "container-bounds" {
        faults: [
            ContainerIndex = 96 {
                identifier: "",
                category: Bounds,
                message: "index {first} is out of bounds for a {type} of size {second}",
            },
            ContainerExtent = 97 {
                identifier: "",
                category: Bounds,
                message: "index {first} is out of bounds for an extent of {second} in a {type}",
            },
            ContainerCount = 98 {
                identifier: "",
                category: Bounds,
                message: "count {first} is out of bounds for a {type} that has {second} left",
            },
            ContainerEmpty = 99 {
                identifier: "",
                category: Bounds,
                message: "{callee} is called on an empty {type}",
            },
            ContainerSize = 100 {
                identifier: "",
                category: Bounds,
                message: "a {type} needs a size of {second}, but is given {first}",
            },
            ContainerNegative = 101 {
                identifier: "",
                category: Bounds,
                message: "a {type} is given the negative number {first}",
            },
        ],
        default: On,
        groups: &[Library],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An index, a count, or a use of the first or last element lies outside a standard \
            container or view.",
        operations: "The preconditions that C++26's hardened library checks on containers, strings \
            and views, and those of `stack`, `queue` and `priority_queue`. `std::array` belongs \
            to `array-bounds`.",
        replacement: None,
        limits: &[
            BY_NAME,
            "A call is not checked if finding the size would run the program's own code, as in a \
             `stack` over its own container or a view with a predicate.",
            "Iterators are not checked, apart from `counted_iterator` and `common_iterator`.",
        ],
        record: "The operands are the index or count, and the size. For an empty container there are \
            none, and the [callee's name](#the-callee) follows. The type is the container's.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                #include <vector>
                int last(const std::vector<int> &all) { return all[all.size()]; }
                int main() { return last({1, 2, 3}); }
            ",
        },
        fix: "Compare with size() or test empty() first. For the address of the elements of a \
            container that may be empty, call data().",
    }

    "empty-value" {
        faults: [
            EmptyValue = 102 {
                identifier: "",
                category: TypeAndLifetime,
                message: "{callee} is called on a {type} that holds no value",
            },
            EmptyError = 103 {
                identifier: "",
                category: TypeAndLifetime,
                message: "{callee} is called on a {type} that holds no error",
            },
        ],
        default: On,
        groups: &[Library],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "An optional or an expected is asked for something that it does not hold.",
        operations: "`*` and `->` on `std::optional` and `std::expected`, `error()` on \
            `std::expected`, and `*`, `->` and `++` on a `std::common_iterator` that holds a sentinel.",
        replacement: None,
        limits: &[BY_NAME],
        record: "There are no operands. The type is the object's, and the \
            [callee's name](#the-callee) follows it.",
        example: Example {
            language: Cxx,
            flags: &["-std=c++17"],
            source: r"
                #include <optional>
                std::optional<int> port;
                int main() { return *port; }
            ",
        },
        fix: "Test has_value() first, or call value() or value_or().",
    }
}
