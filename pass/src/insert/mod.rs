//! Finds the guarded operations of a function, and has each one checked.

mod guard;
mod marked;
mod marker;
mod overflow_test;
mod unmarked;

pub use guard::{Guard, Outcome};

use obcheck_abi::Policy;

use crate::assertion::{Sites, Text};
use crate::checks::{self, Operation};
use crate::frontend::facts::{FACTS_VARIABLE, Facts};
use crate::llvm::{Module, Unit, Value};
use crate::options::{self, PluginOptions};
use marked::Marks;

/// The attribute that keeps a function from being checked twice.
const CHECKED: &str = "obcheck-checked";

/// What the front end and the user have said about a module.
pub struct Setup {
    policy: Policy,
    /// None for IR that no front end has marked.
    marks: Option<Marks>,
}

impl Setup {
    /// Takes the front end's facts out of the module. `parameter` is that of the pass.
    pub fn read(module: &Module, parameter: &[u8]) -> Result<Self, String> {
        let facts = module
            .take_string(FACTS_VARIABLE)
            .map(|bytes| Facts::deserialise(&bytes))
            .transpose()?;
        let mut plugin = PluginOptions::default();
        for option in facts.iter().flat_map(|facts| &facts.options) {
            plugin.apply(option)?;
        }
        let policy = options::apply_pass_parameter(plugin.policy, parameter)?;
        Ok(Self { policy, marks: facts.map(|facts| Marks::new(facts, policy)) })
    }
}

/// Where an operation stands in the source, and the policy there.
pub struct Origin {
    file: Text,
    function: Text,
    type_name: Text,
    line: u32,
    column: u32,
    policy: Policy,
}

struct Found {
    operation: Operation,
    /// The check goes before this.
    instruction: Value,
    /// False if the instruction only stands for the operation, and must stay.
    is_replaceable: bool,
}

struct Checked {
    /// What has taken over the uses of the instruction.
    replacement: Option<Value>,
    /// One of these is true after a report.
    violations: Vec<Value>,
}

struct Inserter<'a> {
    unit: Unit,
    sites: &'a mut Sites,
}

impl Inserter<'_> {
    fn check(&mut self, found: &Found, origin: Origin) -> Checked {
        let mut guard = Guard::new(self.unit, found.instruction, self.sites, origin);
        let replacement =
            checks::check(&mut guard, found.operation).filter(|_| found.is_replaceable);
        if let Some(value) = replacement {
            found.instruction.replace_uses(value);
        }
        Checked { replacement, violations: guard.violations }
    }
}

/// Returns false if the function has been here before.
pub fn run(unit: Unit, setup: &Setup, sites: &mut Sites) -> bool {
    if unit.tag(CHECKED).is_some() {
        return false;
    }
    unit.add_tag(CHECKED);
    let mut inserter = Inserter { unit, sites };
    match &setup.marks {
        Some(marks) => marked::check_all(&mut inserter, marks),
        None => unmarked::check_all(&mut inserter, setup.policy),
    }
    true
}
