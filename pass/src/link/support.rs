//! The functions in pass/support/, which an object carries itself so that it needs no runtime.

use obcheck_logic::target::Processor;

use crate::llvm::{Builder, Module, Type, Value};

const ASK_TYPE: &str = "__obcheck_v1_ask_type";
const THREAD: &str = "__obcheck_v1_thread";
const IS_DESTROYING: &str = "__obcheck_v1_is_destroying";

/// These three are registered as exit handlers, to track the destruction of static objects.
pub const SET_DESTROYED: &str = "__obcheck_v1_set_destroyed";
pub const BEGIN_DESTROYING: &str = "__obcheck_v1_begin_destroying";
pub const END_DESTROYING: &str = "__obcheck_v1_end_destroying";

struct Bitcode {
    types: &'static [u8],
    statics: &'static [u8],
    tokens: &'static [u8],
    allocator: &'static [u8],
}

macro_rules! bitcode {
    ($processor:literal) => {
        Bitcode {
            types: bitcode!("Types", $processor),
            statics: bitcode!("Statics", $processor),
            tokens: bitcode!("Tokens", $processor),
            allocator: bitcode!("Allocator", $processor),
        }
    };
    ($name:literal, $processor:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".", $processor, ".bc"))
    };
}

fn bitcode(module: &Module) -> Option<Bitcode> {
    match module.target().linux64_processor()? {
        Processor::X86_64 => Some(bitcode!("x86_64")),
        Processor::AArch64 => Some(bitcode!("aarch64")),
        Processor::X86 => None,
    }
}

/// Whether the support functions exist for the module's target. If not, the checks that need them
/// are left out.
pub fn exists_for(module: &Module) -> bool {
    bitcode(module).is_some()
}

/// Builds the call that looks a class up in the RTTI behind a vptr. The answer depends only on the
/// arguments, so LLVM may merge and hoist the calls.
pub fn ask_type(module: &Module, builder: &Builder, arguments: [Value; 3]) -> Value {
    let word = arguments[0].ty();
    let attributes = ["nounwind", "willreturn", "nosync", "memory"];
    builder.call(
        module.typed_function(ASK_TYPE, word, &[word; 3], &attributes).keeping_registers(),
        &arguments,
    )
}

/// Builds a call that returns a positive number which no other running thread has.
pub fn thread(module: &Module, builder: &Builder) -> Value {
    number(module, builder, THREAD)
}

/// Builds a call whose result is not zero while this thread destroys a static or thread-local
/// object.
pub fn is_destroying(module: &Module, builder: &Builder) -> Value {
    number(module, builder, IS_DESTROYING)
}

fn number(module: &Module, builder: &Builder, name: &str) -> Value {
    builder.call(module.typed_function(name, builder.integer_type(32), &[], &["nounwind"]), &[])
}

pub fn exit_handler(module: &Module, name: &str, pointer: Type) -> Value {
    module.procedure(name, &[pointer], &["nounwind"])
}

/// Links in the definitions of the support functions that the module still calls.
pub fn link(module: &Module) {
    let Some(Bitcode { types, statics, tokens, allocator }) = bitcode(module) else { return };
    let for_statics = [THREAD, IS_DESTROYING, SET_DESTROYED, BEGIN_DESTROYING, END_DESTROYING];
    for (bitcode, names) in [(types, &[ASK_TYPE][..]), (statics, &for_statics)] {
        names.iter().for_each(|name| module.erase_function_if_unused(name));
        if names.iter().any(|name| module.function(name).is_some()) {
            module.link(bitcode);
        }
    }
    if super::tokens::are_used(module) {
        if super::watcher::request(module) {
            module.link(allocator);
        }
        module.link(tokens);
    }
}
