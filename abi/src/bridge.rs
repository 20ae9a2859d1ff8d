//! The symbols that bring the sanitizer bridge into a link.
//!
//! Nothing relocates against them, so a link without the bridge's archive succeeds all the same.

/// Brings in the bridge.
pub const BRIDGE: &str = "__obcheck_sanitizers";

/// `void (const char *text)`: takes what a sanitizer has printed.
pub const PRINTED: &str = "__obcheck_sanitizer_printed";

/// A function that the sanitizers define weakly, so that only a strong definition replaces it.
pub struct Hook {
    pub function: &'static str,
    /// Brings in the bridge's definition. An object that has its own defines this too.
    pub handle: &'static str,
}

pub const PRINT_HOOK: Hook =
    Hook { function: "__sanitizer_on_print", handle: "__obcheck_print_hook" };

pub const OPTIONS_HOOK: Hook =
    Hook { function: "__asan_default_options", handle: "__obcheck_options_hook" };
