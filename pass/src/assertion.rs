//! How a check looks while LLVM optimises: one call, with no branch and no condition.
//!
//! ```text
//! %failed = call i1 (i32, ...) @obcheck.assert(i32 SITE, operands...)
//! ```
//!
//! The operation beside it stays an ordinary instruction, so LLVM's analyses see the program that
//! they would see without obcheck. As the call may not return, nothing that could fault moves
//! above it and no later undefined behaviour erases it.

use std::cell::RefCell;
use std::rc::Rc;

use obcheck_abi::inventory::Inventory;
use obcheck_abi::{Fault, Semantic, site};
use serde::{Deserialize, Serialize};

use crate::condition::{Condition, arithmetic};
use crate::llvm::{Block, Builder, Effects, Module, Opcode, Remark, Unit, Value};
use crate::semantics::Failure;
use crate::witness;

pub const FUNCTION: &str = "obcheck.assert";

pub type Text = Rc<[u8]>;

/// Names a value that the report of a violation shows. The runtime receives it as one word.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Word {
    Operand(usize),
    /// The wrapped result of the arithmetic that the assertion tests.
    Result,
    /// The bytes from the offset to the end of the object, in an assertion of `InObject`.
    Room,
}

/// Where an exception from the handler goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unwind {
    /// An exception from the handler ends the program.
    Never,
    ToCaller,
    /// The exception goes to this landing pad. LLVM would soon remove the pad as unreachable, so
    /// the assertion must be lowered at once.
    To(Block),
}

/// A site is one check of one operation in the source. Inlining and unrolling may copy its
/// assertion many times, and all copies share the site.
#[derive(Clone)]
pub struct Site {
    pub record: site::Site<Text>,
    pub condition: Condition,
    pub failure: Failure,
    pub words: &'static [Word],
    pub unwind: Unwind,
    /// Whether a proof that removes the assertion must leave a witness, as `verify` asks.
    pub is_verified: bool,
}

#[derive(Default)]
pub struct Sites {
    all: Vec<Site>,
    pub are_verified: bool,
    /// Whether new checks must be inserted so that `skip_hot` can take them out.
    pub may_be_skipped: bool,
    /// It counts a check when that is lowered or skipped.
    pub inventory: RefCell<Inventory>,
}

impl Sites {
    /// `all` holds each site at the index that its assertions name.
    pub fn new(all: Vec<Site>, inventory: Inventory) -> Self {
        let are_verified = all.iter().any(|site| site.is_verified);
        Self { all, are_verified, may_be_skipped: false, inventory: inventory.into() }
    }

    pub fn count(&self, fault: Fault, semantic: Semantic) {
        self.inventory.borrow_mut().add(fault, semantic, 1);
    }

    pub fn all(&self) -> &[Site] {
        &self.all
    }

    /// Adds a site that no assertion names yet.
    pub fn add(&mut self, site: Site) {
        self.all.push(site);
    }

    /// Makes the assertion and returns its call, whose value is true after a violation.
    pub fn assert(
        &mut self,
        module: &Module,
        builder: &Builder,
        site: Site,
        operands: &[Value],
    ) -> Value {
        // For the inliner an assertion costs two instructions, which are the test and the branch of
        // the hot path. The cold path does not count.
        let attributes = ["nounwind", "nomerge", "call-inline-cost=10"];
        let mut arguments = vec![builder.integer_type(32).constant(self.all.len() as i128)];
        arguments.extend(operands);
        let call = builder.call(module.variadic_predicate(FUNCTION, &attributes), &arguments);
        call.set_effects(site.failure.effects());
        // There is a test for a token at nearly every read, so none may keep a load from moving.
        if site.condition.waits(operands[0]) || !site.condition.has_exact_test() {
            call.set_effects(if site.failure.goes_on() {
                Effects::OwnAndReadsAll
            } else {
                site.failure.effects()
            });
            builder.add_tag(call, "call-inline-cost", "0");
        }
        call.set_pointers_only_tested();
        self.all.push(site);
        call
    }

    /// Returns None if the module has no assertions.
    pub fn finder(&self, unit: Unit) -> Option<Finder<'_>> {
        Some(Finder { sites: self, function: unit.module().function(FUNCTION)? })
    }

    /// Returns the witnesses of the function's removed checks, each as the assertion that it
    /// replaced.
    pub fn witnesses(&self, unit: Unit) -> Vec<Assertion<'_>> {
        let finder = unit
            .module()
            .function(witness::OF_CHECK)
            .map(|function| Finder { sites: self, function });
        finder.map(|finder| finder.among(unit.instructions())).unwrap_or_default()
    }
}

/// Recognises the calls that are assertions, and finds their sites.
#[derive(Clone, Copy)]
pub struct Finder<'a> {
    sites: &'a Sites,
    function: Value,
}

impl<'a> Finder<'a> {
    pub fn assertion(self, instruction: Value) -> Option<Assertion<'a>> {
        if instruction.callee()? != self.function {
            return None;
        }
        let index = instruction.operand(0).as_i64().expect("an assertion's site is a constant");
        let site = self.sites.all.get(index as usize).expect("an assertion names a known site");
        Some(Assertion { call: instruction, index: index as usize, site })
    }

    pub fn among(self, instructions: impl Iterator<Item = Value>) -> Vec<Assertion<'a>> {
        instructions.filter_map(|instruction| self.assertion(instruction)).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Assertion<'a> {
    pub call: Value,
    pub index: usize,
    pub site: &'a Site,
}

impl Assertion<'_> {
    pub fn operand(self, index: u32) -> Value {
        self.call.operand(index + 1)
    }

    pub fn set_operand(self, index: u32, value: Value) {
        self.call.set_operand(index + 1, value);
    }

    pub fn operands(self) -> Vec<Value> {
        // The first operand of the call is the site's index, and the last is the callee.
        (0..self.call.operand_count() - 2).map(|index| self.operand(index)).collect()
    }

    pub fn is_waiting(self) -> bool {
        self.site.condition.waits(self.operand(0))
    }

    pub fn stop_waiting(self) {
        self.set_operand(0, self.operand(0).ty().zero());
        self.call.set_effects(self.site.failure.effects());
    }

    /// Puts `nsw` or `inbounds` back on a twin, once its check is known to pass. The flag was
    /// removed so that the operation could wrap after a violation.
    pub fn vouch_for(twin: Value) {
        if twin.is(Opcode::GetElementPtr) {
            twin.set_in_bounds(true)
        } else {
            twin.set_no_signed_wrap()
        }
    }

    /// Returns the assertion's *twins*: the later instructions that compute the very arithmetic or
    /// address which it tests.
    pub fn twins(self, unit: Unit) -> Vec<Value> {
        const MOST_USERS: usize = 64;
        let condition = self.site.condition;
        if condition.arithmetic().is_none() && !matches!(condition, Condition::Offsets(_)) {
            return Vec::new();
        }
        let (left, right) = (self.operand(0), self.operand(1));
        let computes = |user| match condition {
            Condition::Offsets(offset) => offset.is_computed_by(user, left, right),
            _ => condition
                .arithmetic()
                .is_some_and(|(which, _)| arithmetic::is_computed_by(user, which, left, right)),
        };
        let is_twin =
            |&user: &Value| computes(user) && user.is_used() && unit.dominates(self.call, user);
        let variable = [left, right].into_iter().find(|operand| !operand.is_constant());
        variable.into_iter().flat_map(Value::users).take(MOST_USERS).filter(is_twin).collect()
    }

    /// Erases the call, as if the assertion had passed. `self.call` dangles afterwards.
    pub fn erase(self) {
        self.call.replace_and_erase(self.call.ty().zero());
    }

    /// Erases the assertion with a remark, and leaves no witness.
    pub fn remove(self, reason: &str) {
        self.call.remark(Remark::Done, || format!("removed the {} check: {reason}", self.check()));
        self.erase();
    }

    /// Erases an assertion that has been proved never to fail.
    pub fn remove_as_proved(self, reason: &str) {
        self.leave_witness();
        self.remove(reason);
    }

    /// Under `verify`, leaves a witness here. Call this before a proof moves or erases the
    /// assertion.
    pub fn leave_witness(self) {
        if self.site.is_verified && self.site.condition.has_exact_test() {
            witness::of_check(self.call);
        }
    }

    pub fn check(self) -> &'static str {
        self.site.record.shape.fault.check()
    }
}
