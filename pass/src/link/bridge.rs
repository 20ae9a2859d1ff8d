//! Makes a sanitized program ask the linker for the sanitizer bridge, whatever its policy.

use obcheck_abi::bridge::{BRIDGE, OPTIONS_HOOK, PRINT_HOOK, PRINTED};

use crate::llvm::{Builder, Module};

const SANITIZED: [&str; 4] =
    ["sanitize_address", "sanitize_memory", "sanitize_thread", "sanitize_type"];

/// Asks for the bridge if the module is sanitized. This runs before the sanitizers' own passes.
pub fn request(module: &Module) {
    for hook in [PRINT_HOOK, OPTIONS_HOOK] {
        if module.strong_definition(hook.function).is_some() {
            module.define_marker(hook.handle);
        }
    }
    forward_printed_text(module);
    if is_of_a_program(module) && is_sanitized(module) {
        module.request_member(BRIDGE);
    }
}

pub fn is_sanitized(module: &Module) -> bool {
    SANITIZED.iter().any(|it| module.has_function_with(it))
}

/// Asks for the hook that lets AddressSanitizer go on after a report. This runs after the
/// sanitizers' passes, since only the calls that they add show `-fsanitize-recover=address`.
pub fn request_recovery(module: &Module) {
    let recovers = |name: &[u8]| name.starts_with(b"__asan_") && name.ends_with(b"_noabort");
    let has_options = module.strong_definition(OPTIONS_HOOK.function).is_some();
    if is_of_a_program(module) && !has_options && module.has_function_named(recovers) {
        module.request_member(OPTIONS_HOOK.handle);
    }
}

/// Whether the module goes into a program, and not into a shared library. The sanitizer and its
/// hooks belong to the program. In a library that is linked without the runtime, a request would
/// also stay behind as an undefined symbol.
pub fn is_of_a_program(module: &Module) -> bool {
    !module.is_for_a_library()
        || ["main", "LLVMFuzzerTestOneInput"]
            .iter()
            .any(|it| module.strong_definition(it).is_some())
}

/// If the program defines the sanitizers' print hook, its definition replaces the bridge's. This
/// makes it pass the text on to the bridge.
fn forward_printed_text(module: &Module) {
    if let Some((first, Some(text))) = module.strong_definition(PRINT_HOOK.function)
        && module.function(PRINTED).is_none()
    {
        let printed = module.procedure(PRINTED, &[text.ty()], &["nounwind"]);
        module.define_as_fallback(PRINTED);
        Builder::before(first).call(printed, &[text]);
    }
}
