//! The forms of a report. Each writes a finding at a time.

mod github;
mod html;
mod json;
mod sarif;
mod suppressions;
mod text;

use std::io::{self, Write};

use super::contents::Report;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// Each finding with its source line
    Text,
    /// One object, which can be a later run's baseline
    Json,
    /// SARIF 2.1.0, for code scanning services
    Sarif,
    /// One page that needs no other file
    Html,
    /// Annotations, for a step of a GitHub workflow to print
    Github,
    /// A file for OBCHECK_SUPPRESSIONS that names the lines of these findings
    Suppressions,
}

impl Format {
    pub fn write(self, report: &Report, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Text => text::write(report, out),
            Self::Json => json::write(report, out),
            Self::Sarif => sarif::write(report, out),
            Self::Html => html::write(report, out),
            Self::Github => github::write(report, out),
            Self::Suppressions => suppressions::write(report, out),
        }
    }
}
