//! Tests that the enums which cross into C++ are the same on both sides.

fn variants<'a>(source: &'a str, name: &str) -> Vec<&'a str> {
    let starts = |line: &str| line.contains("enum ") && line.contains(&format!(" {name} "));
    let body = source.lines().skip_while(|line| !starts(line)).skip(1).map(str::trim);
    body.take_while(|line| !line.starts_with('}')).filter(|line| !line.starts_with("//")).collect()
}

fn assert_same(name: &str, rust: &str, cxx: &str) {
    assert!(!variants(rust, name).is_empty(), "there is no enum {name}");
    assert_eq!(variants(rust, name), variants(cxx, name));
}

#[test]
fn operators() {
    let cxx = include_str!("../../clang-plugin/Rust.h");
    assert_same("Operator", include_str!("frontend/facts.rs"), cxx);
}

#[test]
fn stages() {
    assert_same("Stage", include_str!("pipeline.rs"), include_str!("../shim/Pipeline.cpp"));
}
