//! The one place that knows what each semantic means for the code.

use obcheck_abi::Semantic;
use serde::{Deserialize, Serialize};

use crate::llvm::Effects;

/// What the code does when an assertion fails.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Failure {
    Traps,
    ReportsAndStops,
    ReportsAndGoesOn,
}

impl Failure {
    /// Returns None if the semantic checks nothing.
    pub fn of(semantic: Semantic) -> Option<Self> {
        match semantic {
            Semantic::Assume | Semantic::Ignore => None,
            Semantic::QuickEnforce => Some(Self::Traps),
            Semantic::Enforce => Some(Self::ReportsAndStops),
            Semantic::Observe | Semantic::Deferred => Some(Self::ReportsAndGoesOn),
        }
    }

    pub fn goes_on(self) -> bool {
        self == Self::ReportsAndGoesOn
    }

    /// Returns the memory that an assertion may touch. A handler must see every earlier store, but
    /// what it writes matters only if the program goes on.
    pub fn effects(self) -> Effects {
        match self {
            Self::Traps => Effects::Own,
            Self::ReportsAndStops => Effects::OwnAndReadsAll,
            Self::ReportsAndGoesOn => Effects::All,
        }
    }
}

/// Whether an operation can run after its violation, and so needs the replacement behaviour.
pub fn needs_replacement(semantic: Semantic) -> bool {
    semantic == Semantic::Ignore || Failure::of(semantic).is_some_and(Failure::goes_on)
}
