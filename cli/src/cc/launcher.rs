//! Preprocesses for ccache, sccache and distcc. They take the preprocessor's output for all that
//! decides an object, but reports have columns and names of macros, which that output lacks.

use std::fs::{self, File, OpenOptions};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::os::unix::process::parent_id;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};

use super::invocation::Invocation;

/// With these, the output is the source as it was written, with each header in its place.
const AS_WRITTEN: [&str; 3] = ["-frewrite-includes", "-o", "-"];

pub enum Launcher {
    /// It hashes the output.
    Cache,
    /// It has the output compiled on another machine.
    Distributor,
}

impl Launcher {
    pub fn calling() -> Option<Self> {
        match fs::read_link(format!("/proc/{}/exe", parent_id())).ok()?.file_name()?.to_str()? {
            "ccache" | "sccache" => Some(Self::Cache),
            "distcc" => Some(Self::Distributor),
            _ => None,
        }
    }

    /// `inputs` are the files that decide the object, though no source includes them.
    pub fn preprocess(
        self,
        clang: Command,
        invocation: &Invocation,
        inputs: &[PathBuf],
    ) -> io::Result<ExitCode> {
        let succeeded = match self {
            Self::Cache => preprocess_for_cache(clang, invocation, inputs)?,
            Self::Distributor => preprocess_for_another_machine(clang, invocation)?,
        };
        Ok(if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

/// ccache also remembers the files that line markers name, so each input gets one.
fn preprocess_for_cache(
    mut clang: Command,
    invocation: &Invocation,
    inputs: &[PathBuf],
) -> io::Result<bool> {
    if !clang.status()?.success() {
        return Ok(false);
    }
    let source = clang.args(AS_WRITTEN).stdin(Stdio::null()).output()?.stdout;
    let mut out = output(invocation, File::options().append(true))?;
    writeln!(out, "\n/* {:x} */", hash(&source))?;
    for input in inputs {
        // The compiler itself will say that a file is missing.
        writeln!(out, "# 1 {input:?}\n/* {:x} */", hash(&fs::read(input).unwrap_or_default()))?;
    }
    Ok(true)
}

/// distcc keeps -D and -U from the other machine, so they go into the text.
fn preprocess_for_another_machine(mut clang: Command, invocation: &Invocation) -> io::Result<bool> {
    let done = clang.args(AS_WRITTEN).stderr(Stdio::inherit()).output()?;
    // Clang takes the name of the source file from the first line, and the plugin reads the second.
    let markers = format!("# 1 {:?}\n# 1 \"<obcheck: as written>\"\n", invocation.last_input);
    let text = [markers.as_bytes(), &invocation.macro_directives, &done.stdout].concat();
    output(invocation, File::options().write(true).create(true).truncate(true))?
        .write_all(&text)?;
    Ok(done.status.success())
}

fn output(invocation: &Invocation, mode: &OpenOptions) -> io::Result<Box<dyn Write>> {
    Ok(match &invocation.output {
        Some(path) if path != "-" => Box::new(mode.open(path)?),
        _ => Box::new(io::stdout()),
    })
}

fn hash(bytes: &[u8]) -> u64 {
    let mut hash = DefaultHasher::new();
    hash.write(bytes);
    hash.finish()
}
