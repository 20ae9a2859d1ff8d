//! Finds the frame of the program's own code that has led to a violation in a system header.

use core::ffi::CStr;

use crate::line::mapped;
use crate::os::Mapping;
use crate::place;
use crate::seen::SEEN;
use crate::stack::{Frame, Trace};
use crate::text::{Text, take_until};
use crate::violation::Violation;

/// Returns the frame's function, location and build ID, each on a line.
///
/// The answer depends only on the return addresses up to that frame's. It is kept under their key, so
/// the symboliser runs once for each way from the program's code to the site.
pub fn find(violation: &Violation, return_addresses: &[usize]) -> Option<&'static CStr> {
    let place = place::key(violation);
    let key_at = |depth: usize| {
        let frames = return_addresses.iter().take(depth + 1);
        frames.fold(place, |key, &address| place::key_with_frame(key, address))
    };
    let mut key = place;
    for &address in return_addresses {
        key = place::key_with_frame(key, address);
        if let Some(known) = SEEN.find(key).and_then(|entry| entry.text.as_c_string()) {
            return Some(known);
        }
    }
    let trace = Trace::of(return_addresses)?;
    let mut found = None;
    trace.for_each_frame(&mut |frame| {
        if found.is_none() && !is_of_the_system(frame, violation) {
            key = key_at(frame.depth);
            found = mapped(&|text| write(text, frame, &trace), 0);
        }
    });
    let entry = SEEN.entry(key)?;
    entry.text.set(found.or_else(|| Mapping::new(1)));
    entry.text.as_c_string()
}

fn write(text: &mut Text, frame: &Frame, trace: &Trace) {
    text.bytes(frame.function).byte(b'\n').bytes(frame.location).byte(b'\n');
    trace.write_build_id(text, frame);
}

/// A frame without a line is judged by its namespace: the standard library's, or that of the site.
fn is_of_the_system(frame: &Frame, violation: &Violation) -> bool {
    if frame.has_line {
        let mut pieces = violation.context.system_paths;
        while let piece @ [_, ..] = take_until(&mut pieces, b'\n') {
            if has(frame.location, piece) {
                return true;
            }
        }
        return false;
    }
    // The name of a template's instance has the result's type before it.
    let mut words = take_until(&mut take_until(&mut { frame.function }, b'<'), b'(');
    let outermost = take_until(&mut { violation.function }, b':');
    while let mut word @ [_, ..] = take_until(&mut words, b' ') {
        let first = take_until(&mut word, b':');
        if first == outermost || first == "std".as_bytes() || first == "__gnu_cxx".as_bytes() {
            return true;
        }
    }
    false
}

fn has(mut text: &[u8], piece: &[u8]) -> bool {
    while !text.starts_with(piece) && text.split_off_first().is_some() {}
    !text.is_empty()
}

#[test]
fn a_frame_is_judged_by_its_file_or_else_by_its_namespace() {
    let mut violation = Violation::of(obcheck_abi::Fault::Null);
    (violation.function, violation.context.system_paths) = (b"lib::sum", b"/usr/include/\nthird/");
    for (function, location, expected) in [
        ("f()", "/usr/include/a.h:1:2", true),
        ("f()", "/src/third/a.h:1:2", true),
        ("std::hash<Own>::operator()()", "/src/a.cpp:1:2", false),
        ("unsigned long std::accumulate<int*>(int*)", "", true),
        ("lib::Box<int>::get()", "", true),
        ("void own<std::string>(std::string)", "", false),
        ("library(std::string)", "", false),
        ("??", "", false),
    ] {
        let (has_line, location) = (!location.is_empty(), location.as_bytes());
        let frame =
            Frame { number: 0, depth: 0, function: function.as_bytes(), location, has_line };
        assert_eq!(is_of_the_system(&frame, &violation), expected, "{function}");
    }
}
