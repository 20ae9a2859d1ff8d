//! `obcheck report`: from logs to one entry for each place.

mod baseline;
mod contents;
mod findings;
mod format;
mod log;
#[cfg(test)]
mod log_properties;
mod source;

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
use crate::terminal;

/// Turn logs into one entry for each place
///
/// The report goes to stdout. Exits with 1 if it has an entry, and with 2 on bad input.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  obcheck report ub.log
  obcheck report logs/ --format html > ub.html
  obcheck report ub.log --format json > known.json
  obcheck report ub.log --baseline known.json --format sarif > new.sarif")]
pub struct Arguments {
    /// A file written by OBCHECK_LOG or `obcheck run --log`, a folder of them, or - for stdin
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub struct Options {
    /// Leave out the findings of this earlier log or JSON report, even if their lines have moved
    #[arg(long, value_name = "OLD")]
    baseline: Option<PathBuf>,
    /// Where to look for the source files
    #[arg(long, value_name = "DIR", default_value = ".", value_hint = clap::ValueHint::DirPath)]
    source_dir: PathBuf,
}

pub fn main(arguments: Arguments) -> Result<ExitCode> {
    let reporter = Reporter::new(&arguments.options)?;
    Ok(u8::from(reporter.report(&arguments.logs, arguments.format, io::stdout())?).into())
}

pub struct Reporter {
    baseline: Option<Baseline>,
    sources: Sources,
}

impl Reporter {
    pub fn new(options: &Options) -> Result<Self> {
        let baseline = options.baseline.as_deref().map(Baseline::read).transpose()?;
        Ok(Self { baseline, sources: Sources::under(&options.source_dir)? })
    }

    /// Returns whether the report has an entry.
    pub fn report<S: RawStream + AsLockedWrite + 'static>(
        self,
        logs: &[PathBuf],
        format: Format,
        stream: S,
    ) -> Result<bool> {
        let mut findings = Findings::read(logs)?;
        let known = self.baseline.map(|old| old.remove_known(&mut findings, &self.sources));
        let report = Report { findings, sources: self.sources, known };
        terminal::print(stream, |out| format.write(&report, out))
            .context("cannot write the report")?;
        Ok(report.findings.len() > 0)
    }
}
