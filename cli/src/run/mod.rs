//! `obcheck run`.

mod announcements;
mod child;

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::path::{self, PathBuf};
use std::process::{self, Command, ExitCode};
use std::{env, io};

use anyhow::{Context, Result};
use obcheck_abi::Semantic;

use crate::report::{Format, Options, Reporter};
use crate::terminal;

/// Run a command under observe, and list what all its processes violated
///
/// The list goes to stderr. Exits with 1 if there were violations, and otherwise as the command did.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  obcheck run -- ./app input.txt
  obcheck run --log ub.log --stack -- make check
  obcheck run --baseline known.json -- ctest --test-dir build")]
pub struct Arguments {
    /// Keep the log in this file, for `obcheck report`
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Record a stack trace for each finding
    #[arg(long)]
    stack: bool,
    /// Leave out what the lines of this file match, each CHECK:PATTERN
    #[arg(long, value_name = "FILE")]
    suppressions: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_hint = clap::ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

pub fn main(arguments: Arguments) -> Result<ExitCode> {
    // The arguments are checked first, so that a mistake does not show only after a long run.
    let reporter = Reporter::new(&arguments.options)?;
    let kept_log = open_kept_log(arguments.log)?;
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    let (log, announced) = (folder.path().join("log"), folder.path().join("announced"));
    File::create(&log)?;

    let mut command = Command::new(&arguments.command[0]);
    command.args(&arguments.command[1..]);
    command.env("OBCHECK_SEMANTIC", Semantic::Observe.name());
    command.env("OBCHECK_LOG", log.to_string_lossy().replace('%', "%%"));
    command.env("OBCHECK_ANNOUNCE", &announced);
    command.envs(arguments.stack.then_some(("OBCHECK_STACK", "1")));
    let inherited = env::var_os("OBCHECK_SUPPRESSIONS").filter(|file| !file.is_empty());
    if let Some(file) = arguments.suppressions.or(inherited.map(PathBuf::from)) {
        fs::metadata(&file).with_context(|| format!("cannot read {}", file.display()))?;
        // Test runners start each program in a folder of its own.
        command.env("OBCHECK_SUPPRESSIONS", path::absolute(file)?);
    }
    let status = match child::run(&mut command) {
        Ok(status) => status,
        Err(error) => {
            terminal::error(format_args!(
                "cannot run '{}': {error}",
                command.get_program().display()
            ));
            return Ok(ExitCode::from(if error.kind() == io::ErrorKind::NotFound {
                127
            } else {
                126
            }));
        }
    };

    let has_records = fs::metadata(&log)?.len() > 0;
    let copied = kept_log.map(|mut kept| io::copy(&mut File::open(&log)?, &mut kept));
    let has_findings = reporter.report(&[log], Format::Text, io::stderr())?;
    copied.transpose().context("cannot keep the log")?;
    let announced = fs::read(announced).unwrap_or_default();
    announcements::warnings(&String::from_utf8_lossy(&announced), has_records)
        .into_iter()
        .for_each(terminal::warn);
    if has_findings && status != 0 {
        terminal::warn(format_args!("the command itself ended with status {status}"));
    }
    Ok(ExitCode::from(if has_findings { 1 } else { status }))
}

/// `--log` starts afresh. `OBCHECK_LOG` is appended to, as the runtime would have done.
fn open_kept_log(chosen: Option<PathBuf>) -> Result<Option<File>> {
    let mut options = OpenOptions::new();
    let path = match (chosen, env::var("OBCHECK_LOG").unwrap_or_default()) {
        (Some(path), _) => {
            options.write(true).truncate(true);
            path
        }
        (None, pattern) if pattern.is_empty() => return Ok(None),
        (None, pattern) => {
            options.append(true);
            let parts = pattern.split("%%").map(|it| it.replace("%p", &process::id().to_string()));
            parts.collect::<Vec<_>>().join("%").into()
        }
    };
    let file = options.create(true).open(&path);
    file.map(Some).with_context(|| format!("cannot write {}", path.display()))
}
