//! `obcheck report`: from logs to one entry for each place.

mod baseline;
mod contents;
mod findings;
mod format;
mod log;
#[cfg(test)]
mod log_properties;
mod record;
mod source;
mod spellings;
mod stderr;
mod symbolise;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use anstream::stream::{AsLockedWrite, RawStream};
use anyhow::{Context, Result};

use self::baseline::Baseline;
use self::contents::Report;
use self::findings::Findings;
pub use self::format::Format;
use self::source::Sources;
use self::symbolise::Symboliser;
use crate::terminal;

/// Turn logs into one entry for each place
///
/// The report goes to stdout. Exits with 1 if it has an entry, and with 2 on bad input.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  obcheck report ub.log
  obcheck report logs/ --format html > ub.html
  obcheck report ub.log --debug-dir symbols/
  journalctl -t app | obcheck report -
  obcheck report ub.log --baseline known.json --format sarif > new.sarif")]
pub struct Arguments {
    /// A file written by OBCHECK_LOG or `obcheck run --log`, captured stderr, a folder of those, or - for stdin
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    options: Options,
}

/// Print the JSON report to commit as a baseline
#[derive(clap::Args)]
#[command(after_help = "Example:
  obcheck baseline ub.log > known.json")]
pub struct BaselineArguments {
    /// A log, captured stderr, a folder of those, or - for stdin
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
}

#[derive(clap::Args)]
pub struct Options {
    /// Leave out the findings of this earlier log or JSON report, even if their lines have moved
    #[arg(long, value_name = "OLD")]
    baseline: Option<PathBuf>,
    #[command(flatten)]
    folders: Folders,
}

#[derive(clap::Args)]
struct Folders {
    /// Where to look for the source files
    #[arg(long, value_name = "DIR", default_value = ".", value_hint = clap::ValueHint::DirPath)]
    source_dir: PathBuf,
    /// Name the frames of stripped programs from the files below this folder, by their build IDs
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    debug_dir: Option<PathBuf>,
}

pub fn main(arguments: Arguments) -> Result<ExitCode> {
    let reporter = Reporter::new(&arguments.options)?;
    let outcome = reporter.report(&arguments.logs, arguments.format, io::stdout())?;
    Ok(u8::from(outcome.has_findings).into())
}

pub fn print_baseline(arguments: BaselineArguments) -> Result<()> {
    let reporter = Reporter::new(&Options { baseline: None, folders: arguments.folders })?;
    reporter.report(&arguments.logs, Format::Json, io::stdout()).map(drop)
}

pub struct Reporter {
    baseline: Option<Baseline>,
    sources: Sources,
    symboliser: Option<Symboliser>,
}

pub struct Outcome {
    /// Whether the report has an entry.
    pub has_findings: bool,
    pub records: u64,
}

impl Reporter {
    pub fn new(options: &Options) -> Result<Self> {
        let sources = Sources::under(&options.folders.source_dir)?;
        let baseline =
            options.baseline.as_deref().map(|it| Baseline::read(it, &sources)).transpose()?;
        let symboliser = options.folders.debug_dir.as_deref().map(Symboliser::new).transpose()?;
        Ok(Self { baseline, sources, symboliser })
    }

    pub fn report<S: RawStream + AsLockedWrite + 'static>(
        self,
        logs: &[PathBuf],
        format: Format,
        stream: S,
    ) -> Result<Outcome> {
        let mut findings = Findings::read(logs, &self.sources, self.symboliser)?;
        let comparison = self.baseline.map(|old| old.remove_known(&mut findings, &self.sources));
        let report = Report { findings, sources: self.sources, comparison };
        terminal::print(stream, |out| format.write(&report, out))
            .context("cannot write the report")?;
        Ok(Outcome { has_findings: report.findings.len() > 0, records: report.findings.records })
    }
}
