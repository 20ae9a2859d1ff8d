//! `obcheck run`.

mod announcements;
mod child;
mod tally;

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::path::{self, Path, PathBuf};
use std::process::{self, Command, ExitCode};
use std::{env, io};

use anyhow::{Context, Result, anyhow};
use obcheck_abi::policy::Stage;
use obcheck_abi::{Rules, Semantic};

use self::tally::Tally;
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
    /// Keep the reports out of the command's stderr, for tests that compare it
    #[arg(long)]
    quiet: bool,
    /// Leave out what the lines of this file match, each CHECK:PATTERN or CHECK:FILE:LINE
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
    let policy = observing(&env::var_os("OBCHECK_SEMANTIC").unwrap_or_default().to_string_lossy())?;
    let mut kept_log = open_kept_log(arguments.log.as_deref())?;
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    let [own_log, announced, counted] =
        ["log", "announced", "tally"].map(|it| folder.path().join(it));
    // A file that the command writes itself has the records even if this process is killed.
    let log = match arguments.log.filter(|path| path.is_file() && !path.is_symlink()) {
        Some(path) => {
            kept_log = None;
            path::absolute(path)?
        }
        None => own_log,
    };
    File::create(&log)?;
    let tally = Tally::create(&counted)?;

    let mut command = Command::new(&arguments.command[0]);
    command.args(&arguments.command[1..]);
    command.env("OBCHECK_SEMANTIC", policy);
    command.env("OBCHECK_TALLY", counted);
    command.envs(arguments.quiet.then_some(("OBCHECK_OUTPUT", "none")));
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

    // A process that still runs counts a report before it logs it, so the count is read first.
    let reports = tally.read().context("cannot read the count of reports")?;
    let logs = Vec::from_iter(log.exists().then_some(log));
    let copied = kept_log
        .zip(logs.first())
        .map(|(mut kept, log)| io::copy(&mut File::open(log)?, &mut kept));
    let outcome = reporter.report(&logs, Format::Text, io::stderr())?;
    copied.transpose().context("cannot keep the log")?;
    let announced = fs::read(announced).unwrap_or_default();
    announcements::warnings(
        &String::from_utf8_lossy(&announced),
        reports > 0 || outcome.records > 0,
    )
    .into_iter()
    .for_each(terminal::warn);
    let lost = reports.saturating_sub(outcome.records);
    if lost > 0 {
        terminal::error(format_args!(
            "the log lacks {} that the command made: it could not be written, was removed, or \
             OBCHECK_LOG was changed",
            terminal::counted(lost, "report")
        ));
    }
    let fails = outcome.has_findings || lost > 0;
    if fails && status != 0 {
        terminal::warn(format_args!("the command itself ended with status {status}"));
    }
    Ok(ExitCode::from(if fails { 1 } else { status }))
}

/// Observes everything, except where a rule of the inherited policy names what it is for.
fn observing(inherited: &str) -> Result<String> {
    let parse = |rules: &str| {
        let parsed = Rules::NONE.followed_by(rules.as_bytes(), Stage::LinkOrRun);
        parsed.map_err(|bad| anyhow!("bad OBCHECK_SEMANTIC '{inherited}': {bad}"))
    };
    let mut kept = vec![Semantic::Observe.name()];
    for rule in inherited.split(',') {
        let Some((selector, _)) = rule.split_once('=') else { continue };
        parse(rule)?;
        if !["all", "undefined"].iter().any(|it| selector.trim().eq_ignore_ascii_case(it)) {
            kept.push(rule);
        }
    }
    Ok(kept.join(","))
}

/// `--log` starts afresh. `OBCHECK_LOG` is appended to, as the runtime would have done.
fn open_kept_log(chosen: Option<&Path>) -> Result<Option<File>> {
    let mut options = OpenOptions::new();
    let path = match (chosen, env::var("OBCHECK_LOG").unwrap_or_default()) {
        (Some(path), _) => {
            options.write(true).truncate(true);
            path.to_owned()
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
