//! What the front end and the user have said about a module.

use obcheck_abi::inventory::Inventory;
use obcheck_abi::policy::Stage;
use obcheck_abi::{Fault, Policy, Semantic};
use obcheck_front::facts::Facts;
use obcheck_front::options::{self, PluginOptions};
use obcheck_front::share::Share;
use obcheck_front::symbols::FACTS_VARIABLE;

use super::inserter::Inserter;
use super::marked::Marks;
use super::promises::{self, Distrust};
use super::{dispatch, tracked, unmarked};
use crate::assertion::Sites;
use crate::llvm::{Module, Unit};
use crate::null_access;
use crate::semantics::Failure;

/// The attribute that keeps a function from being checked twice.
const CHECKED: &str = "obcheck-checked";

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
        if options.is_throwing && options.skip_hot.take().is_some() {
            module.warning("skip-hot has no effect where handlers may throw");
        }
        let mut marks = facts.map(|facts| Marks::new(module, facts, &options));
        if let Some(marks) = &mut marks {
            marks.union_users = tracked::unions::users(module, marks);
        }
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
        self.marks.as_ref().is_some_and(|marks| marks.language.is_freestanding)
    }

    pub fn is_throwing(&self) -> bool {
        self.options.is_throwing
    }

    pub fn copies_loops(&self) -> bool {
        self.options.copies_loops
    }

    pub fn merges_traps(&self) -> bool {
        self.options.merges_traps
    }

    /// Records the semantics that hold in the module.
    pub fn add_to(&self, inventory: &mut Inventory) {
        for &fault in Fault::ALL {
            inventory.add(fault, self.options.policy.semantic(fault), 0);
        }
        self.marks.iter().for_each(|marks| marks.add_to(inventory));
    }

    pub fn skip_hot(&self) -> Option<Share> {
        self.options.skip_hot
    }

    /// Inserts the checks of one function. Returns false if it has them already.
    pub fn insert_checks(&self, unit: Unit, sites: &mut Sites) -> bool {
        if unit.tag(CHECKED).is_some() {
            return false;
        }
        unit.add_tag(CHECKED, "");
        sites.are_verified = self.options.verifies;
        sites.may_be_skipped = self.options.skip_hot.is_some();
        if self.lets_addresses_wrap(unit) {
            promises::let_addresses_wrap(unit);
        }
        self.distrust.apply_to(unit);
        let mut inserter = Inserter { unit, sites, is_throwing: self.is_throwing() };
        match &self.marks {
            Some(marks) => dispatch::check_all(&mut inserter, marks),
            None => unmarked::check_all(&mut inserter, self.options.policy),
        }
        self.distrust.erase_assumptions(unit);
        if self.observes_null {
            null_access::pretend_valid(unit);
        }
        true
    }
}
