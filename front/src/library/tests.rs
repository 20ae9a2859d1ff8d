use super::functions::{FUNCTIONS, Function};
use super::members;

fn row_of(name: &str) -> Option<&'static Function> {
    Function::find(name.as_bytes()).map(|number| &FUNCTIONS[usize::from(number)])
}

#[test]
fn each_name_leads_to_its_own_row() {
    for (number, function) in FUNCTIONS.iter().enumerate() {
        assert_eq!(Function::find(function.name.as_bytes()), Some(number as u8));
    }
}

#[test]
fn builtin_and_fortified_forms_share_a_row() {
    let name = |name| row_of(name).map(|it| it.name);
    for form in ["__builtin_memcpy", "__builtin___memcpy_chk", "__builtin_memcpy_inline"] {
        assert_eq!(name(form), Some("memcpy"));
    }
    assert_eq!(name("__swprintf_chk"), Some("swprintf"));
    assert_eq!([name("__fgets_chk"), name("memcpy_s"), name("")], [None; 3]);
}

#[test]
fn only_a_target_that_gets_no_terminator_may_be_unused() {
    let counts = |name| {
        let row = row_of(name).unwrap();
        Vec::from_iter(row.buffers().map(|buffer| Vec::from_iter(row.counts_of(buffer))))
    };
    assert_eq!(counts("strncpy"), [vec![2], vec![2]]);
    assert_eq!(counts("strncat"), [vec![], vec![2]]);
    assert_eq!(counts("fread"), [vec![1, 2]]);
}

/// Whether the text has the word, and not only as a part of another.
fn mentions(text: &str, word: &str) -> bool {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').any(|it| it == word)
}

#[test]
fn each_function_has_a_test_and_is_in_the_manual() {
    for function in FUNCTIONS {
        let name = function.name;
        assert!(mentions(include_str!("../../../tests/library/functions.c"), name), "{name}");
        assert!(mentions(include_str!("../../../docs/library.md"), name), "{name}");
    }
}

#[test]
fn each_member_has_a_row_in_the_manual() {
    let rows = include_str!("../../../docs/library.md").lines().filter(|it| it.starts_with('|'));
    for (class, member, _) in members::all() {
        let member = match member.strip_prefix("operator") {
            Some(operator) => format!("`{operator}`"),
            None if member == class => "constructor".to_owned(),
            None => format!("`{member}`"),
        };
        let is_its_row = |row: &str| row.contains(&format!("`{class}`")) && row.contains(&member);
        assert!(rows.clone().any(is_its_row), "{class} {member}");
    }
}
