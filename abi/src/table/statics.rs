//! The rows for static and thread-local objects.

const NEEDS_HOST: &str =
    "It needs hosted Linux on x86-64 or AArch64, and is off with `-ffreestanding`.";
const CALLS_GETTID: &str = "It calls `gettid`, so a seccomp filter must allow that.";

rows! {
    title: "Static objects",
    notes: "",

    "static-recursion" {
        faults: [
            StaticRecursion = 48 {
                identifier: "stmt.dcl.local.static.init.recursive",
                category: ControlFlow,
                message: "the initialiser of a static {type} reaches its own declaration",
            },
        ],
        default: On,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "The initialiser of a local static reaches that variable's declaration again.",
        operations: "Declarations of local statics that have a dynamic initialiser.",
        replacement: None,
        limits: &[
            "A `longjmp` out of a thread-local variable's initialiser is told from a \
             recursion by what it leaves on the stack. If a much deeper second attempt \
             finds that part of the stack unchanged, it is reported.",
            NEEDS_HOST,
            CALLS_GETTID,
        ],
        record: "The type is the variable's.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                int settings(bool first) { static int cached = first ? settings(false) : 0; return cached; }
                int main() { return settings(true); }
            ",
        },
        fix: "Move what the initialiser needs into a function that does not use the variable.",
    }

    "static-destroyed" {
        faults: [
            StaticDestroyed = 49 {
                identifier: "basic.start.term.use.after.destruction",
                category: ControlFlow,
                message: "the static {type} has been destroyed",
            },
        ],
        default: On,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "Control passes the declaration of a local static or thread-local object that \
            has been destroyed.",
        operations: "Declarations of local static and thread-local objects that have a destructor.",
        replacement: None,
        limits: &[
            "An object's destruction is known only within the program or shared library that \
             initialised it.",
            NEEDS_HOST,
            CALLS_GETTID,
        ],
        record: "The type is the variable's.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                struct Log { volatile bool open = true; ~Log() { open = false; } };
                Log &journal() { static Log log; return log; }
                struct Client { ~Client() { journal(); } } client;
                int main() { journal(); }
            ",
        },
        fix: "Use the static in the other object's constructor too, so that it is destroyed \
            later. Or allocate it and never destroy it.",
    }

    "exit-during-destruction" {
        faults: [
            ExitDuringDestruction = 50 {
                identifier: "basic.start.main.exit.during.destruction",
                category: ControlFlow,
                message: "exit is called while a static or thread-local object is destroyed",
            },
        ],
        default: On,
        groups: &[Tracked],
        in_ubsan: &[],
        exempted_by: &["undefined"],
        is_exempt_by_type: false,
        is_defined_by_wrap: false,
        summary: "exit is called while a static or thread-local object is being destroyed.",
        operations: "Calls of `exit` on the thread that is running such a destructor.",
        replacement: None,
        limits: &[
            "Both the object and the call must be compiled with obcheck.",
            NEEDS_HOST,
            CALLS_GETTID,
        ],
        record: "There are no operands and no type.",
        example: Example {
            language: Cxx,
            flags: &[],
            source: r"
                #include <cstdlib>
                struct Output { ~Output() { std::exit(1); } } output;
                int main() {}
            ",
        },
        fix: "Flush what matters and call _Exit, or do the work that can fail before main returns.",
    }
}
