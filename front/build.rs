//! Generates Front.h, through which the Clang plugin sees this crate.

use std::env;
use std::path::PathBuf;

use obcheck_abi::Fault;

#[path = "src/symbols.rs"]
mod symbols;

const BOX: &str = "template <class T> using Box = T *;";

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let mut config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    config.after_includes =
        Some(format!("namespace obcheck {{\n{BOX}\n{}\n{}}}", faults(), symbols()));
    let header = cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate();
    // A syntax error is left to rustc, which explains it better.
    if let Ok(header) = header {
        header.write_to_file(out.join("Front.h"));
    }
    println!("cargo::metadata=include={}", out.display());
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=cbindgen.toml");
}

/// cbindgen cannot see an enum that a macro defines.
fn faults() -> String {
    let enumerator = |&fault: &Fault| format!("  {fault:?} = {},\n", fault as u8);
    format!(
        "enum class Fault : uint8_t {{\n{}}};",
        Fault::ALL.iter().map(enumerator).collect::<String>()
    )
}

/// Nor does it translate strings.
fn symbols() -> String {
    use symbols::*;
    let named = [
        ("NumberMarker", NUMBER_MARKER),
        ("PointerMarker", POINTER_MARKER),
        ("SizedMarker", SIZED_MARKER),
        ("SizedPointerMarker", SIZED_POINTER_MARKER),
        ("BoundMarker", BOUND_MARKER),
        ("PureCallPrefix", PURE_CALL_PREFIX),
        ("FunctionMarkPrefix", FUNCTION_MARK_PREFIX),
        ("ClassVariablePrefix", CLASS_VARIABLE_PREFIX),
        ("FactsVariable", FACTS_VARIABLE),
        ("AlsoKnownAs", obcheck_abi::site::ALSO_KNOWN_AS),
    ];
    named.map(|(name, text)| format!("constexpr llvm::StringLiteral {name} = {text:?};\n")).concat()
}
