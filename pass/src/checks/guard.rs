//! Turns a check's claims into code, as the policy says.

use obcheck_abi::site::{self, Shape};
use obcheck_abi::{Fault, Semantic};
use obcheck_front::Integer;

use super::claim::Claim;
use super::origin::Origin;
use crate::assertion::{Site, Sites, Unwind};
use crate::condition::{Condition, Offset, UNMAPPED_BYTES};
use crate::llvm::{Builder, Effort, Module, Unit, Value};
use crate::semantics::{Failure, needs_replacement};

/// What the operation after a claim can count on.
#[derive(Clone, Copy)]
pub enum Outcome {
    /// The claim holds, or is assumed to.
    Passed,
    /// The operation runs either way. The value is true after a violation.
    Either(Value),
}

impl Outcome {
    pub fn goes_on(self) -> bool {
        matches!(self, Self::Either(_))
    }

    /// `replacement` after a violation, and otherwise `usual`.
    pub fn replace(self, builder: &Builder, replacement: Value, usual: Value) -> Value {
        match self {
            Self::Passed => usual,
            Self::Either(failed) => builder.select(failed, replacement, usual),
        }
    }
}

/// What a check works with: a builder just before the operation, and a way to state claims.
pub struct Guard<'a> {
    pub builder: Builder,
    unit: Unit,
    instruction: Value,
    sites: &'a mut Sites,
    origin: Origin,
    /// For each checked claim after which the program can go on, whether it was violated.
    pub violations: Vec<Value>,
}

impl<'a> Guard<'a> {
    pub fn new(unit: Unit, instruction: Value, sites: &'a mut Sites, origin: Origin) -> Self {
        Self {
            builder: Builder::before(instruction),
            unit,
            instruction,
            sites,
            origin,
            violations: Vec::new(),
        }
    }

    pub fn checks(&self, fault: Fault) -> bool {
        self.origin.checks(fault)
    }

    pub fn module(&self) -> Module {
        self.unit.module()
    }

    /// Whether the operation runs after that fault, and so needs its replacement behaviour.
    pub fn goes_on_after(&self, fault: Fault) -> bool {
        needs_replacement(self.origin.policy.semantic(fault)) || self.is_undecided(fault)
    }

    /// Whether the check would stop the program, but may yet be skipped. skip_hot.rs has the rules.
    fn is_undecided(&self, fault: Fault) -> bool {
        self.sites.may_be_skipped
            && !fault.is_mandatory()
            && Failure::of(self.origin.policy.semantic(fault)).is_some_and(|it| !it.goes_on())
    }

    /// For a claim without a replacement behaviour, of which `ignore` needs nothing.
    pub fn report_unless(&mut self, claim: Claim) {
        if self.checks(claim.fault) {
            self.require(claim);
        }
    }

    pub fn require(&mut self, claim: Claim) -> Outcome {
        if self.holds_plainly(&claim) {
            return Outcome::Passed;
        }
        let semantic = self.origin.policy.semantic(claim.fault);
        if semantic == Semantic::Ignore {
            self.sites.count(claim.fault, semantic);
        }
        let failed = Failure::of(semantic).map(|failure| self.assert(&claim, failure));
        if !self.goes_on_after(claim.fault) {
            return Outcome::Passed;
        }
        let failed =
            failed.unwrap_or_else(|| claim.condition.violated(&self.builder, claim.operands));
        if Failure::of(semantic).is_some() {
            self.violations.push(failed);
        }
        Outcome::Either(failed)
    }

    pub fn semantic(&self, fault: Fault) -> Semantic {
        self.origin.policy.semantic(fault)
    }

    /// For a claim that only an assertion can test exactly. Returns whether it is violated, and
    /// reports nothing.
    pub fn test_silently(&mut self, claim: Claim) -> Value {
        let mut site = self.site(&claim, Failure::ReportsAndGoesOn);
        site.record.shape.semantic = Semantic::Ignore;
        site.unwind = Unwind::Never;
        self.sites.assert(&self.unit.module(), &self.builder, site, claim.operands)
    }

    /// Whether types and constants alone settle it, as in `x / 10`.
    pub fn holds_plainly(&self, claim: &Claim) -> bool {
        if let Condition::Aligned(alignment) = claim.condition {
            return 1 << claim.operands[0].trailing_zeros().min(32) >= alignment;
        }
        if claim.condition == Condition::NonNull {
            return self.unit.is_never_null(claim.operands[0]);
        }
        if claim.waits() || matches!(claim.condition, Condition::HasSignature(_)) {
            return false;
        }
        // A small constant offset that wraps leads near null, where the access faults.
        if let Condition::Offsets(offset @ Offset { is_accessed: true, .. }) = claim.condition
            && let Some(index) = claim.operands[1].as_i64()
            && (offset.index_is_signed || index >= 0)
            && (i128::from(index) * i128::from(offset.scale)).abs() < UNMAPPED_BYTES.into()
        {
            return true;
        }
        let bits = claim.operands[0].bits();
        claim.condition.holds_within(bits, |index, is_signed| {
            let operand = claim.operands[index as usize];
            match operand.is_constant() {
                true => self.unit.range(operand, self.instruction, is_signed, Effort::Operands),
                false => (operand.bits() < 128)
                    .then(|| Integer { bits: operand.bits(), is_signed }.range()),
            }
        })
    }

    fn site(&self, claim: &Claim, failure: Failure) -> Site {
        let Origin { file, function, type_name, line, column, .. } = &self.origin;
        let shape = Shape {
            fault: claim.fault,
            semantic: self.origin.policy.semantic(claim.fault),
            operation: claim.operation,
            operands: claim.types,
            type_name: type_name.clone(),
        };
        let record = site::Site {
            file: file.clone(),
            function: function.clone(),
            line: *line,
            column: *column,
            shape,
            context: self.origin.context.clone(),
        };
        // A landing pad does not last until a waiting assertion is resolved.
        let unwind = if claim.waits() { Unwind::Never } else { self.origin.unwind };
        Site {
            record,
            condition: claim.condition,
            failure,
            words: claim.words,
            unwind,
            is_verified: self.sites.are_verified,
        }
    }

    fn assert(&mut self, claim: &Claim, failure: Failure) -> Value {
        let (site, module) = (self.site(claim, failure), self.unit.module());
        if !self.is_undecided(claim.fault) {
            return self.sites.assert(&module, &self.builder, site, claim.operands);
        }
        let undecided = Site { failure: Failure::ReportsAndGoesOn, ..site.clone() };
        let failed = self.sites.assert(&module, &self.builder, undecided, claim.operands);
        self.sites.add(site);
        failed
    }
}
