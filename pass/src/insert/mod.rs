//! Finds the guarded operations of a function, and has each one checked.

mod events;
mod floats;
mod guard;
mod integers;
mod marked;
mod marker;
mod overflow_test;
mod overlap;
mod pointers;
mod promises;
mod tracked;
mod unmarked;
mod values;

pub use guard::{Guard, Outcome};

use obcheck_abi::policy::Stage;
use obcheck_abi::{Fault, Policy, Semantic};

use crate::assertion::{Sites, Text, Unwind};
use crate::checks::{self, Operation};
use crate::frontend::facts::{FACTS_VARIABLE, Facts};
use crate::llvm::{Module, Unit, Value};
use crate::null_access;
use crate::options::{self, PluginOptions};
use crate::semantics::Failure;
use marked::Marks;
use promises::Distrust;

/// The attribute that keeps a function from being checked twice.
const CHECKED: &str = "obcheck-checked";

/// What the front end and the user have said about a module.
pub struct Setup {
    options: PluginOptions,
    /// None for IR that no front end has marked.
    marks: Option<Marks>,
    distrust: Distrust,
    /// Whether any code goes on to its access after a failed null check.
    observes_null: bool,
}

impl Setup {
    /// Takes the front end's facts out of the module. `parameter` is that of the pass.
    pub fn read(module: &Module, parameter: &[u8]) -> Result<Self, String> {
        let facts = module
            .take_string(FACTS_VARIABLE)
            .map(|bytes| Facts::deserialise(&bytes))
            .transpose()?;
        let mut options = PluginOptions::new(
            facts.as_ref().map_or(Stage::Compile, |facts| facts.language.stage()),
        );
        for option in facts.iter().flat_map(|facts| &facts.options) {
            options.apply(option)?;
        }
        options.policy = options::apply_pass_parameter(options.policy, parameter, options.stage)?;
        let marks = facts.map(|facts| Marks::new(module, facts, &options));
        let policies =
            marks.as_ref().map_or(std::slice::from_ref(&options.policy), Marks::policies);
        let distrust =
            Distrust::new(|fault| policies.iter().any(|it| it.semantic(fault) != Semantic::Assume));
        let observes_null = policies
            .iter()
            .any(|it| Failure::of(it.semantic(Fault::Null)).is_some_and(Failure::goes_on));
        Ok(Self { options, marks, distrust, observes_null })
    }

    /// What has to wait until the optimiser is done with the module.
    pub fn finish(&self, module: &Module) {
        let checks_exit = |marks: &Marks| marks.checks_anywhere(Fault::ExitDuringDestruction);
        if self.marks.as_ref().is_some_and(checks_exit) && !self.is_freestanding() {
            tracked::statics::announce_destructors(module);
        }
    }

    /// Under `assume`, an address that is computed from one that has wrapped is undefined too.
    fn lets_addresses_wrap(&self, unit: Unit) -> bool {
        let covers = |policy: &Policy| policy.semantic(Fault::PointerOverflow) != Semantic::Assume;
        covers(&self.options.policy)
            || self.marks.as_ref().is_some_and(|marks| marks.has_policy_in(unit, covers))
    }

    pub fn is_freestanding(&self) -> bool {
        self.marks.as_ref().is_some_and(Marks::is_freestanding)
    }

    pub fn is_throwing(&self) -> bool {
        self.options.is_throwing
    }

    pub fn copies_loops(&self) -> bool {
        self.options.copies_loops
    }
}

/// Where an operation stands in the source, and the policy there.
#[derive(Clone)]
pub struct Origin {
    file: Text,
    function: Text,
    type_name: Text,
    line: u32,
    column: u32,
    policy: Policy,
    unwind: Unwind,
}

impl Origin {
    fn checks(&self, fault: Fault) -> bool {
        Failure::of(self.policy.semantic(fault)).is_some()
    }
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
    /// Whether a handler may throw.
    is_throwing: bool,
}

impl Inserter<'_> {
    /// For checks that go just before `instruction`.
    fn guard(&mut self, instruction: Value, origin: &Origin) -> Guard<'_> {
        Guard::new(self.unit, instruction, self.sites, origin.clone())
    }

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
    unit.add_tag(CHECKED, "");
    sites.are_verified = setup.options.verifies;
    if setup.lets_addresses_wrap(unit) {
        promises::let_addresses_wrap(unit);
    }
    setup.distrust.apply_to(unit);
    let mut inserter = Inserter { unit, sites, is_throwing: setup.is_throwing() };
    match &setup.marks {
        Some(marks) => marked::check_all(&mut inserter, marks),
        None => unmarked::check_all(&mut inserter, setup.options.policy),
    }
    if setup.observes_null {
        null_access::pretend_valid(unit);
    }
    true
}
