//! `obcheck compile-commands`: a compilation database for tools that do not load the plugin.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::{cc, installation, json, terminal};

/// These stand in for what the plugin adds to the language.
const STAND_INS: [&str; 5] = [
    "-D__OBCHECK__",
    "-D__ob_wrap=",
    "-D__ob_trap=",
    "-Wno-unknown-attributes",
    "-Wno-unknown-pragmas",
];

/// Print a compile_commands.json that clangd and clang-tidy can use
#[derive(clap::Args)]
#[command(after_help = "Example:
  obcheck compile-commands build/compile_commands.json > compile_commands.json")]
pub struct Arguments {
    /// The compile_commands.json of a build with obcheck, or its folder
    database: PathBuf,
}

#[derive(Deserialize, Serialize)]
struct Entry {
    #[serde(default)]
    arguments: Vec<String>,
    #[serde(skip_serializing)]
    command: Option<String>,
    #[serde(flatten)]
    rest: serde_json::Map<String, serde_json::Value>,
}

pub fn main(arguments: Arguments) -> Result<()> {
    let given = arguments.database;
    let path = if given.is_dir() { given.join("compile_commands.json") } else { given };
    let include = installation::prefix()?.join("include");
    let entries =
        read(&path, &include).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(terminal::print(io::stdout(), |out| {
        json::write_array(out, entries.iter())?;
        writeln!(out)
    })?)
}

fn read(path: &Path, include: &Path) -> Result<Vec<Entry>> {
    let text = fs::read_to_string(path)?;
    let mut entries: Vec<Entry> = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
    for entry in &mut entries {
        if let Some(command) = entry.command.take().filter(|_| entry.arguments.is_empty()) {
            entry.arguments = shlex::split(&command)
                .with_context(|| format!("a quote is not closed in: {command}"))?;
        }
        entry.arguments = for_plain_clang(&entry.arguments, include)?;
    }
    Ok(entries)
}

fn for_plain_clang(words: &[String], include: &Path) -> Result<Vec<String>> {
    let name =
        |word: &String| Path::new(word).file_name().and_then(OsStr::to_str).map(String::from);
    // A launcher such as ccache may come first.
    let command = words.iter().take(2).enumerate().find_map(|(at, word)| {
        match (name(word)?.as_str(), words.get(at + 1).map(String::as_str)) {
            ("obcheck-cc", _) => Some(("clang", at + 1)),
            ("obcheck-c++", _) => Some(("clang++", at + 1)),
            ("obcheck", Some("cc")) => Some(("clang", at + 2)),
            ("obcheck", Some("c++")) => Some(("clang++", at + 2)),
            _ => None,
        }
    });
    let (compiler, first) =
        command.unwrap_or((words.first().context("an entry has no command")?, 1));
    let rest = cc::with_plugins_options(words[first..].iter().map(OsString::from).collect())?;
    let is_ours = |word: &str| {
        word.starts_with("-fplugin-arg-obcheck-")
            || word.contains("libobcheck")
                && ["-fplugin=", "-fpass-plugin="].iter().any(|it| word.starts_with(it))
    };
    let rest = rest.iter().map(|word| word.to_string_lossy().into_owned());
    let (ours, mut kept): (Vec<_>, Vec<_>) = rest.partition(|word| is_ours(word));
    if command.is_none() && ours.is_empty() {
        return Ok(words.to_vec());
    }
    kept.insert(0, compiler.to_owned());
    kept.extend(STAND_INS.map(String::from));
    kept.push(format!("-idirafter{}", include.display()));
    Ok(kept)
}

#[test]
fn only_the_commands_of_obcheck_change() {
    let changed = |line: &str| {
        for_plain_clang(&shlex::split(line).unwrap(), "/i".as_ref()).unwrap().join(" ")
    };
    let added = format!("{} -idirafter/i", STAND_INS.join(" "));
    assert_eq!(
        changed("/bin/obcheck-cc --semantic observe -c a.c"),
        format!("clang -c a.c {added}")
    );
    assert_eq!(changed("ccache obcheck c++ --as-ubsan a.cc"), format!("clang++ a.cc {added}"));
    assert_eq!(changed("cc -fplugin=/libobcheck.so a.c"), format!("cc a.c {added}"));
    assert_eq!(changed("gcc -c a.c"), "gcc -c a.c");
}
