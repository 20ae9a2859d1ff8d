//! Makes a sanitized program ask the linker for the sanitizer bridge, whatever its policy.

use obcheck_abi::bridge::{BRIDGE, OPTIONS_HOOK, PRINT_HOOK, PRINTED};

use crate::llvm::{Builder, Module};

const SANITIZED: [&str; 4] =
    ["sanitize_address", "sanitize_memory", "sanitize_thread", "sanitize_type"];

/// Runs before the sanitizers' own passes.
pub fn request(module: &Module) {
    for hook in [PRINT_HOOK, OPTIONS_HOOK] {
        if module.strong_definition(hook.function).is_some() {
            module.define_marker(hook.handle);
        }
    }
    forward_printed_text(module);
    if is_of_a_program(module) && SANITIZED.iter().any(|it| module.has_function_with(it)) {
        module.request_member(BRIDGE);
    }
}

/// Runs after them, since only their calls show `-fsanitize-recover=address`.
pub fn request_recovery(module: &Module) {
    let recovers = |name: &[u8]| name.starts_with(b"__asan_") && name.ends_with(b"_noabort");
    let has_options = module.strong_definition(OPTIONS_HOOK.function).is_some();
    if is_of_a_program(module) && !has_options && module.has_function_named(recovers) {
        module.request_member(OPTIONS_HOOK.handle);
    }
}

/// The sanitizer and its hooks are the program's. In a library that is linked without the runtime,
/// the request would also stay behind as an undefined symbol.
fn is_of_a_program(module: &Module) -> bool {
    !module.is_for_a_library()
        || ["main", "LLVMFuzzerTestOneInput"]
            .iter()
            .any(|it| module.strong_definition(it).is_some())
}

/// The program's own hook takes the place of the bridge's, and so must do its work too.
fn forward_printed_text(module: &Module) {
    if let Some((first, Some(text))) = module.strong_definition(PRINT_HOOK.function)
        && module.function(PRINTED).is_none()
    {
        let printed = module.procedure(PRINTED, &[text.ty()], &["nounwind"]);
        module.define_as_fallback(PRINTED);
        Builder::before(first).call(printed, &[text]);
    }
}
