//! Where an operation stands in the source, and the policy there.

use obcheck_abi::site::Context;
use obcheck_abi::{Fault, Policy};

use crate::assertion::{Text, Unwind};
use crate::semantics::Failure;

#[derive(Clone)]
pub struct Origin {
    pub file: Text,
    pub function: Text,
    /// The type that a report names.
    pub type_name: Text,
    pub line: u32,
    pub column: u32,
    pub context: Context<Text>,
    pub policy: Policy,
    pub unwind: Unwind,
}

impl Origin {
    pub fn checks(&self, fault: Fault) -> bool {
        Failure::of(self.policy.semantic(fault)).is_some()
    }
}
