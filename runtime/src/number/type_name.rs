//! The dynamic type that a check found, which comes as its name in the Itanium mangling.

use crate::text::Text;

/// An empty name says that there is no object. A whole demangler would be larger than the runtime,
/// so any name but that of a plain class stays mangled.
pub fn write(text: &mut Text, mangled: &[u8]) {
    if mangled.is_empty() {
        text.str("something that is no polymorphic object");
        return;
    }
    let names = match mangled {
        [b'N', nested @ .., b'E'] => nested,
        _ => mangled,
    };
    text.str("an object of type '");
    if demangle(&mut Text::new(&mut []), names).is_some() {
        demangle(text, names);
    } else {
        text.escaped(mangled);
    }
    text.byte(b'\'');
}

/// Writes names that each follow their length. Gives nothing if it meets anything else.
#[inline(never)]
fn demangle(text: &mut Text, mut rest: &[u8]) -> Option<()> {
    loop {
        let mut length = 0_usize;
        while let [digit @ b'0'..=b'9', after @ ..] = rest {
            (length, rest) = (length * 10 + usize::from(digit - b'0'), after);
            rest.get(length..)?;
        }
        let (name @ [_, ..], after) = rest.split_at_checked(length)? else { return None };
        text.escaped(name);
        if after.is_empty() {
            return Some(());
        }
        text.str("::");
        rest = after;
    }
}

#[test]
fn only_plain_names_are_demangled() {
    let described = |name: &str| crate::text::written(|text| write(text, name.as_bytes()));
    for (mangled, name) in [
        ("3Cat", "Cat"),
        ("N2ns10CatalogueEE", "ns::CatalogueE"),
        ("3BoxIiE", "3BoxIiE"),
        ("St9exception", "St9exception"),
        ("4Cat", "4Cat"),
        ("NE", "NE"),
        ("99999999999999999999999x", "99999999999999999999999x"),
        ("2a\n", r"a\x0a"),
    ] {
        assert_eq!(described(mangled), format!("an object of type '{name}'"));
    }
    assert_eq!(described(""), "something that is no polymorphic object");
}
