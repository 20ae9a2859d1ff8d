//! A percentage that the user has written.

use serde::{Deserialize, Serialize};

const DECIMALS: usize = 4;
const MILLIONTHS_IN_ALL: u32 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Share(u32);

impl Share {
    /// Reads a number from 0 to 100 with up to four decimals, which is as fine as a profile's
    /// summary.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let text = str::from_utf8(text).ok()?;
        let (whole, decimals) = text.split_once('.').unwrap_or((text, "0"));
        let is_number = |it: &str| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit());
        if !is_number(whole) || !is_number(decimals) || decimals.len() > DECIMALS {
            return None;
        }
        let millionths = format!("{whole}{decimals:0<DECIMALS$}").parse().ok()?;
        (millionths <= MILLIONTHS_IN_ALL).then_some(Self(millionths))
    }

    pub fn millionths(self) -> u32 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentage_is_read_exactly() {
        let read = ["0", "5", "99.9", "0.0001", "100.0"].map(|it| Share::parse(it.as_bytes()));
        assert_eq!(read, [0, 50_000, 999_000, 1, 1_000_000].map(|it| Some(Share(it))));
    }

    #[test]
    fn anything_else_is_refused() {
        let long = "9".repeat(30);
        for text in ["", "-1", "+1", "100.1", "90%", "1e1", "nan", ".5", "5.", "0.00001", &long] {
            assert_eq!(Share::parse(text.as_bytes()), None, "{text}");
        }
    }
}
