//! Compresses the messages of the table of checks for `src/wording.rs`, since every checked program
//! carries them. It is byte-pair encoding: each spare byte stands for a frequent pair of others.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs, io};

use obcheck_abi::Fault;
use obcheck_abi::message::{Placeholder, phrase};
use obcheck_abi::site::Operation;

const FIRST_PAIR: u8 = 0x80;

/// The distinct messages. In each, a placeholder is one byte, which is one more than its number.
#[derive(Default)]
struct Messages(Vec<Vec<u8>>);

impl Messages {
    fn number_of(&mut self, message: &str) -> u8 {
        assert!(message.bytes().all(|byte| (b' '..FIRST_PAIR).contains(&byte)), "{message}");
        let shorten = |text: String, &it: &Placeholder| {
            text.replace(&format!("{{{}}}", it.name()), &char::from(it as u8 + 1).to_string())
        };
        let bytes = Placeholder::ALL.iter().fold(message.to_owned(), shorten).into_bytes();
        let number = self.0.iter().position(|known| *known == bytes).unwrap_or_else(|| {
            self.0.push(bytes);
            self.0.len() - 1
        });
        number.try_into().expect("there are at most 256 messages")
    }

    /// Puts `code` in place of the most frequent pair of bytes, and returns that pair.
    fn replace_a_pair(&mut self, code: u8) -> [u8; 2] {
        let mut counts = BTreeMap::<[u8; 2], usize>::new();
        for pair in self.0.iter().flat_map(|message| message.array_windows()) {
            *counts.entry(*pair).or_default() += 1;
        }
        let (pair, _) = counts.into_iter().max_by_key(|&(_, count)| count).expect("there is text");
        for message in &mut self.0 {
            while let Some(at) = message.array_windows().position(|found| *found == pair) {
                message.splice(at..at + 2, [code]);
            }
        }
        pair
    }
}

fn main() -> io::Result<()> {
    let mut messages = Messages::default();
    let usual = Vec::from_iter(Fault::ALL.iter().map(|it| messages.number_of(it.row().message)));
    let phrases = Vec::from_iter(Operation::ALL.iter().map(|&it| messages.number_of(phrase(it))));
    let mut special = String::new();
    for fault in Fault::ALL {
        for (circumstance, message) in fault.row().special_messages {
            let number = messages.number_of(message);
            special += &format!("(Fault::{fault:?}, Circumstance::{circumstance:?}, {number}),");
        }
    }
    let pairs = Vec::from_iter((FIRST_PAIR..=u8::MAX).map(|code| messages.replace_a_pair(code)));
    let text = messages.0.join(&0);
    let source = format!(
        "const FIRST_PAIR: u8 = {FIRST_PAIR};
         const PAIRS: &[[u8; 2]] = &{pairs:?};
         const TEXT: &[u8] = &{text:?};
         const OF_FAULT: &[u8] = &{usual:?};
         const OF_OPERATION: &[u8] = &{phrases:?};
         const SPECIAL: &[(Fault, Circumstance, u8)] = &[{special}];"
    );
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(folder.join("wording.rs"), source)
}
