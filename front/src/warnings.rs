//! Which warnings about overflow behaviour types are on.

use obcheck_abi::policy::nearest;

/// The group of all that are off by default. Clang's `-Wconversion` implies it.
const CONVERSION: &str = "overflow-behavior-conversion";
const IMPLICIT: &str = "implicit-overflow-behavior-conversion";

/// Each name, and the group that includes it.
const WARNINGS: &[(&str, Option<&str>)] = &[
    ("constant-overflow-behavior", None),
    ("incompatible-pointer-types-discards-overflow-behavior", None),
    ("lost-overflow-behavior", None),
    ("redundant-overflow-behavior", None),
    (CONVERSION, None),
    (IMPLICIT, Some(CONVERSION)),
    ("implicit-overflow-behavior-conversion-pedantic", Some(IMPLICIT)),
    ("implicit-overflow-behavior-conversion-assignment", Some(IMPLICIT)),
    ("implicit-overflow-behavior-conversion-assignment-pedantic", Some(IMPLICIT)),
    ("implicit-overflow-behavior-conversion-function-boundary", Some(IMPLICIT)),
    ("implicit-overflow-behavior-conversion-function-boundary-pedantic", Some(IMPLICIT)),
];

fn find(name: &[u8]) -> Option<(&'static str, Option<&'static str>)> {
    WARNINGS.iter().copied().find(|(known, _)| known.as_bytes() == name)
}

/// The `-W` options in their order.
#[derive(Default)]
pub struct Warnings(Vec<(&'static str, bool)>);

impl Warnings {
    /// The error is the nearest valid name.
    pub fn set(&mut self, name: &[u8], is_on: bool) -> Result<(), &'static str> {
        let (name, _) =
            find(name).ok_or_else(|| nearest(name, WARNINGS.iter().map(|row| row.0)))?;
        self.0.push((name, is_on));
        Ok(())
    }

    pub fn is_on(&self, name: &[u8], warns_of_conversions: bool) -> bool {
        let groups = std::iter::successors(find(name), |&(_, group)| find(group?.as_bytes()));
        let is_in = |group| groups.clone().any(|(name, _)| name == group);
        let last_option = self.0.iter().rev().find(|&&(group, _)| is_in(group));
        last_option.map_or(warns_of_conversions || !is_in(CONVERSION), |&(_, is_on)| is_on)
    }
}
