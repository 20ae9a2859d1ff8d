//! Finds the guarded operations of a function, and has each one checked.

mod guard;
mod marked;
mod marker;
mod unmarked;

pub use guard::{Guard, Outcome};

use obcheck_abi::Policy;

use crate::assertion::{Sites, Text};
use crate::checks::{self, Operation};
use crate::frontend::facts::{FACTS_VARIABLE, Facts};
use crate::llvm::{Module, Unit, Value};
use crate::options;
use marked::Marks;

/// The attribute that keeps a function from being checked twice.
const CHECKED: &str = "obcheck-checked";

/// What the front end and the user have said about a module.
#[derive(Default)]
pub struct Setup {
    policy: Policy,
    /// None for IR that no front end has marked.
    marks: Option<Marks>,
}

impl Setup {
    /// Takes the front end's facts out of the module. `parameter` is that of the pass.
    pub fn read(module: &Module, parameter: &[u8]) -> Result<Self, String> {
        let mut setup = Self::default();
        if let Some(bytes) = module.take_string(FACTS_VARIABLE) {
            let facts = Facts::deserialise(&bytes)?;
            for option in &facts.options {
                setup.policy = options::apply_plugin_option(setup.policy, option)?;
            }
            setup.marks = Some(Marks::new(facts));
        }
        setup.policy = options::apply_pass_parameter(setup.policy, parameter)?;
        Ok(setup)
    }
}

/// Where an operation stands in the source.
pub struct Origin {
    file: Text,
    function: Text,
    type_name: Text,
    line: u32,
    column: u32,
}

struct Found {
    operation: Operation,
    /// The check goes before this.
    instruction: Value,
    /// False if the instruction only stands for the operation, and must stay.
    is_replaceable: bool,
}

struct Inserter<'a> {
    unit: Unit,
    policy: Policy,
    sites: &'a mut Sites,
}

impl Inserter<'_> {
    /// Returns whether the instruction has been replaced, and so has no uses left.
    fn check(&mut self, found: &Found, origin: Origin) -> bool {
        let mut guard = Guard::new(self.unit, found.instruction, self.policy, self.sites, origin);
        let replacement =
            checks::check(&mut guard, found.operation).filter(|_| found.is_replaceable);
        replacement.inspect(|&value| found.instruction.replace_uses(value)).is_some()
    }
}

/// Returns false if the function has been here before.
pub fn run(unit: Unit, setup: &Setup, sites: &mut Sites) -> bool {
    if unit.tag(CHECKED).is_some() {
        return false;
    }
    unit.add_tag(CHECKED);
    let mut inserter = Inserter { unit, policy: setup.policy, sites };
    match &setup.marks {
        Some(marks) => marked::check_all(&mut inserter, marks),
        None => unmarked::check_all(&mut inserter),
    }
    true
}
