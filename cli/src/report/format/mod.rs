//! The forms of a report. Each writes a finding at a time.

mod html;
pub mod json;
mod sarif;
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
}

impl Format {
    pub fn write(self, report: &Report, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Text => text::write(report, out),
            Self::Json => json::write(report, out),
            Self::Sarif => sarif::write(report, out),
            Self::Html => html::write(report, out),
        }
    }
}
