//! Tells ccache of the files that decide an object's contents, though no source includes them.
//!
//! ccache hashes the preprocessor's output, and remembers the files that its line markers name.
//! So each file gets a marker, and its hash in a comment.

use std::fs::{self, OpenOptions};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::os::unix::process::parent_id;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use super::invocation::Invocation;

pub fn is_the_caller() -> bool {
    fs::read_link(format!("/proc/{}/exe", parent_id())).is_ok_and(|path| path.ends_with("ccache"))
}

pub fn preprocess(
    mut clang: Command,
    invocation: &Invocation,
    inputs: &[PathBuf],
) -> io::Result<ExitCode> {
    if !clang.status()?.success() {
        return Ok(ExitCode::FAILURE);
    }
    let mut out: Box<dyn Write> = match &invocation.output {
        Some(path) if path != "-" => Box::new(OpenOptions::new().append(true).open(path)?),
        _ => Box::new(io::stdout()),
    };
    for input in inputs {
        let mut hash = DefaultHasher::new();
        // The compiler itself will say that a file is missing.
        hash.write(&fs::read(input).unwrap_or_default());
        writeln!(out, "\n# 1 {input:?}\n/* {:x} */", hash.finish())?;
    }
    Ok(ExitCode::SUCCESS)
}
