//! One line of a log. docs/run-time.md gives the format.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

pub const VERSION: u64 = 1;

#[derive(Default, Deserialize)]
pub struct Record<'a> {
    pub version: u64,
    #[serde(borrow)]
    pub file: Cow<'a, str>,
    pub line: u32,
    pub column: u32,
    #[serde(borrow)]
    pub check: Cow<'a, str>,
    #[serde(borrow, default)]
    pub function: Cow<'a, str>,
    #[serde(borrow, default)]
    pub identifier: Cow<'a, str>,
    #[serde(borrow, default)]
    pub semantic: Cow<'a, str>,
    #[serde(borrow, default)]
    pub comment: Cow<'a, str>,
    #[serde(borrow, default)]
    pub instance: Cow<'a, str>,
    #[serde(borrow, default, rename = "macro")]
    pub macro_operation: Cow<'a, str>,
    #[serde(borrow, default)]
    pub caller: Option<Frame<'a>>,
    #[serde(borrow, default)]
    pub time: Cow<'a, str>,
    #[serde(borrow, default)]
    pub program: Cow<'a, str>,
    /// The first release did not count them.
    pub hits: Option<u64>,
    #[serde(borrow, default)]
    pub stack: Vec<Frame<'a>>,
}

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Frame<'a> {
    #[serde(borrow)]
    pub function: Cow<'a, str>,
    /// `FILE:LINE:COLUMN`, or `"MODULE" 0xOFFSET`.
    #[serde(borrow)]
    pub location: Cow<'a, str>,
    #[serde(borrow, default, skip_serializing_if = "str::is_empty")]
    pub build_id: Cow<'a, str>,
}

impl Frame<'_> {
    pub fn into_owned(self) -> Frame<'static> {
        let [function, location, build_id] =
            [self.function, self.location, self.build_id].map(|it| it.into_owned().into());
        Frame { function, location, build_id }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
}

impl<'a> Position<'a> {
    pub fn parse(location: &'a str) -> Option<Self> {
        let (rest, column) = location.rsplit_once(':')?;
        let (file, line) = rest.rsplit_once(':')?;
        Some(Self { file, line: line.parse().ok()?, column: column.parse().ok()? })
    }
}

impl std::fmt::Display for Position<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}
