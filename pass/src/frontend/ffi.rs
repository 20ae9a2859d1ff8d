//! The functions that clang-plugin/Rust.h declares. Nothing behind them can panic.

// `no_mangle` is sound here because every name starts with `obcheck_`.
#![allow(unsafe_code)]

use obcheck_abi::{Fault, Rules};

use super::Frontend;
use super::facts::{Language, Mark, NO_MARK, Operator};
use super::source::{self, FaultSet};
use crate::llvm::Bytes;
use crate::options::parse_rules;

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
    let outcome = frontend.set_option(option.get());
    succeeded(frontend, outcome, error)
}

fn succeeded<'a>(
    frontend: &'a mut Frontend,
    outcome: Result<(), String>,
    error: &mut Bytes<'a>,
) -> bool {
    let Err(message) = outcome else { return true };
    frontend.reply = message.into_bytes();
    *error = Bytes::new(&frontend.reply);
    false
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_checks_anything(frontend: &Frontend) -> bool {
    frontend.checks_anything()
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_is_throwing(frontend: &Frontend) -> bool {
    frontend.options.is_throwing
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_may_want(frontend: &Frontend, operator: Operator) -> bool {
    frontend.may_want(operator)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_ignore_list<'a>(
    frontend: &'a Frontend,
    index: usize,
    path: &mut Bytes<'a>,
) -> bool {
    frontend.options.ignore_lists.get(index).map(|found| *path = Bytes::new(found)).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_warns(
    frontend: &Frontend,
    warning: Bytes,
    warns_of_conversions: bool,
) -> bool {
    frontend.options.warnings.is_on(warning.get(), warns_of_conversions)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_validate_policy<'a>(
    frontend: &'a mut Frontend,
    policy: Bytes,
    error: &mut Bytes<'a>,
) -> bool {
    frontend.source_speaks = true;
    succeeded(
        frontend,
        parse_rules(Rules::NONE, policy.get(), frontend.options.stage).map(drop),
        error,
    )
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_add_policy(
    frontend: &mut Frontend,
    outer: u32,
    policy: Bytes,
) -> u32 {
    frontend.source.add_policy(outer, policy.get(), frontend.options.stage)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_add_exemption(
    frontend: &mut Frontend,
    outer: u32,
    exempt: FaultSet,
) -> u32 {
    frontend.source.add_exemption(outer, exempt)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_sanitizer_name(index: usize, name: &mut Bytes) -> bool {
    let mut names = Fault::ALL.iter().flat_map(|fault| fault.sanitizer_names());
    names.nth(index).map(|found| *name = Bytes::new(found.as_bytes())).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_sanitizer_faults(name: Bytes) -> FaultSet {
    source::fault_set(|fault| fault.sanitizer_names().any(|known| known.as_bytes() == name.get()))
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_faults_exempt_by_type() -> FaultSet {
    source::fault_set(Fault::is_exempt_by_type)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_mark(frontend: &mut Frontend, mark: &Mark<Bytes>) -> u32 {
    frontend.mark(&mark.map_text(Bytes::get)).unwrap_or(NO_MARK)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_frontend_serialise<'a>(frontend: &'a mut Frontend, bytes: &mut Bytes<'a>) {
    frontend.facts.rules = frontend.source.stored();
    frontend.reply = frontend.facts.serialise();
    *bytes = Bytes::new(&frontend.reply);
}
