//! Reads `@FILE` as Clang does.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

/// The words that an argument stands for. A file that cannot be read, or that includes itself, is
/// left for Clang to complain of, and a pipe is left for it to read.
pub fn expand(word: &OsStr) -> Vec<OsString> {
    let mut words = Vec::new();
    expand_into(word, &mut Vec::new(), &mut words);
    words
}

fn expand_into(word: &OsStr, open: &mut Vec<PathBuf>, words: &mut Vec<OsString>) {
    let file =
        word.as_bytes().strip_prefix(b"@").map(|name| PathBuf::from(OsStr::from_bytes(name)));
    let file = file.filter(|file| file.is_file() && !open.contains(file));
    let Some((text, file)) = file.and_then(|file| Some((fs::read(&file).ok()?, file))) else {
        return words.push(word.to_owned());
    };
    open.push(file);
    for inner in split(text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text)) {
        expand_into(&inner, open, words);
    }
    open.pop();
}

/// Unlike in a shell, a backslash escapes the next byte inside either kind of quote too.
fn split(text: &[u8]) -> Vec<OsString> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte, quote) {
            (b'\\', _) => word.get_or_insert_default().push(bytes.next().unwrap_or(byte)),
            (_, Some(open)) if byte == open => quote = None,
            (b'"' | b'\'', None) => {
                quote = Some(byte);
                word.get_or_insert_default();
            }
            (b' ' | b'\t' | b'\r' | b'\n', None) => words.extend(word.take()),
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}

#[test]
fn quotes_and_backslashes_join_words() {
    let words = split(b" -c\r\n'a b'.c \"it's\" x\\ y '\\'' last");
    assert_eq!(words, ["-c", "a b.c", "it's", "x y", "'", "last"]);
}
