//! The functions that clang-plugin/Rust.h declares. Nothing behind them can panic.

// `no_mangle` is sound here because every name starts with `obcheck_`.
#![allow(unsafe_code)]

use super::Frontend;
use super::facts::{Language, Mark, NO_MARK};
use crate::llvm::Bytes;

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_new(language: Language) -> Box<Frontend> {
    Box::new(Frontend::new(language))
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_free(_: Box<Frontend>) {}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_set_option<'a>(
    frontend: &'a mut Frontend,
    option: Bytes,
    error: &mut Bytes<'a>,
) -> bool {
    let Err(message) = frontend.set_option(option.get()) else { return true };
    frontend.reply = message.into_bytes();
    *error = Bytes::new(&frontend.reply);
    false
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_checks_anything(frontend: &Frontend) -> bool {
    frontend.checks_anything()
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_mark(frontend: &mut Frontend, mark: &Mark<Bytes>) -> u32 {
    frontend.mark(&mark.map_text(Bytes::get)).unwrap_or(NO_MARK)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_serialise<'a>(frontend: &'a mut Frontend, bytes: &mut Bytes<'a>) {
    frontend.reply = frontend.facts.serialise();
    *bytes = Bytes::new(&frontend.reply);
}
