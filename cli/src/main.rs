//! The `obcheck` command, which is also `obcheck-cc` and `obcheck-c++`.

mod catalogue;
mod cc;
mod compile_commands;
mod debug_info;
mod elf;
mod inspect;
mod installation;
mod json;
mod report;
mod run;
mod terminal;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};

use crate::cc::Language;

const BAD_INPUT: u8 = 2;

/// Finds undefined behaviour in C and C++ programs.
#[derive(Parser)]
#[command(
    name = "obcheck",
    version,
    after_help = "Examples:
  CC=obcheck-cc CXX=obcheck-c++ cmake -B build && cmake --build build
  obcheck run --log ub.log -- ctest --test-dir build
  obcheck report ub.log --format html > ub.html"
)]
enum Command {
    /// Compile and link C with checks; takes Clang's arguments, and --semantic=POLICY
    Cc(cc::Arguments),
    /// The same for C++
    #[command(name = "c++")]
    Cxx(cc::Arguments),
    Run(run::Arguments),
    Report(report::Arguments),
    Baseline(report::BaselineArguments),
    Inspect(inspect::Arguments),
    CompileCommands(compile_commands::Arguments),
    /// List the checks
    Checks,
    /// Describe a check or a P3100 identifier, with an example and its usual fix
    #[command(after_help = "Examples:\n  obcheck explain null\n  obcheck explain expr.expr.eval")]
    Explain {
        name: String,
    },
    /// Print the folder that holds obcheck's lib and include
    #[command(after_help = "Example:\n  cmake -B build -DCMAKE_PREFIX_PATH=\"$(obcheck prefix)\"")]
    Prefix,
    /// Print a script that completes obcheck's arguments
    #[command(after_help = "Example:\n  source <(obcheck completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    installation::add_cxx_command();
    execute(parse(std::env::args_os().collect())).unwrap_or_else(|error| {
        terminal::error(format_args!("{error:#}"));
        ExitCode::from(BAD_INPUT)
    })
}

/// A compiler's arguments go round clap, which would take `--` and `--help` for itself.
fn parse(words: Vec<OsString>) -> Command {
    let name = words.first().and_then(|name| Path::new(name).file_name()?.to_str());
    let from = |first: usize| cc::Arguments { words: words[first..].to_vec() };
    match (name, words.get(1).and_then(|word| word.to_str())) {
        (Some("obcheck-cc"), _) => Command::Cc(from(1)),
        (Some("obcheck-c++"), _) => Command::Cxx(from(1)),
        (_, Some("cc")) => Command::Cc(from(2)),
        (_, Some("c++")) => Command::Cxx(from(2)),
        _ => Command::parse_from(&words),
    }
}

fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Cc(arguments) => return cc::main(Language::C, arguments),
        Command::Cxx(arguments) => return cc::main(Language::Cxx, arguments),
        Command::Run(arguments) => return run::main(arguments),
        Command::Report(arguments) => return report::main(arguments),
        Command::Baseline(arguments) => report::print_baseline(arguments)?,
        Command::Inspect(arguments) => return inspect::main(arguments),
        Command::CompileCommands(arguments) => compile_commands::main(arguments)?,
        Command::Checks => terminal::print(io::stdout(), catalogue::write_table)?,
        Command::Explain { name } => {
            let subject = catalogue::look_up(&name)?;
            terminal::print(io::stdout(), |out| subject.explain(out))?;
        }
        Command::Prefix => {
            let prefix = installation::prefix()?;
            io::stdout().write_all(&[prefix.as_os_str().as_encoded_bytes(), b"\n"].concat())?;
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "obcheck", &mut script);
            terminal::print(io::stdout(), |out| out.write_all(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

#[test]
fn the_arguments_are_consistent() {
    Command::command().debug_assert();
}
