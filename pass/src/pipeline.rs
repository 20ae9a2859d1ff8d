//! The stages of the pass, and what they share while one module is compiled.

use obcheck_front::symbols::{NUMBER_MARKER, POINTER_MARKER, SIZED_MARKER};

use crate::assertion::{self, Sites};
use crate::insert::Setup;
use crate::link::{bridge, freestanding, support};
use crate::llvm::{Effort, Module, Unit};
use crate::lower::{self, Position, SiteTable};
use crate::{dense, long_blocks, loops, null_access, prove, signature, witness};

/// The work that can be asked for on one function. shim/Pipeline.cpp says when each stage runs.
#[repr(u8)]
#[derive(Clone, Copy)]
#[expect(dead_code, reason = "only C++ makes these")]
pub enum Stage {
    Insert,
    Prepare,
    Prove,
    ProveAfterInlining,
    ProveThoroughly,
    StopWaiting,
    VersionLoops,
    ExcuseLoops,
    ProveLast,
    Lower,
}

#[derive(Default)]
pub struct Session {
    /// None after an error in the options.
    setup: Option<Setup>,
    sites: Sites,
    table: SiteTable,
    /// Whether this session has made assertions that it has not yet lowered. When the plugin is
    /// loaded twice, that is what keeps the second copy idle.
    is_active: bool,
}

impl Session {
    pub fn begin(&mut self, module: &Module, parameter: &[u8]) {
        self.setup =
            Setup::read(module, parameter).inspect_err(|message| module.error(message)).ok();
    }

    /// Returns whether the function changed.
    pub fn run(&mut self, stage: Stage, position: Position, unit: Unit) -> bool {
        match stage {
            Stage::Insert => {
                let changed = self
                    .setup
                    .as_ref()
                    .is_some_and(|setup| setup.insert_checks(unit, &mut self.sites));
                self.is_active |= changed;
                if changed && self.setup.as_ref().is_some_and(Setup::is_throwing) {
                    lower::unwinding(unit, &self.sites);
                }
                changed
            }
            _ if !self.is_active => false,
            Stage::Prepare => {
                // That spares LLVM's early passes the assertions that are plainly needless.
                let changed = prove::run(unit, &self.sites, Effort::Operands);
                dense::tag(unit, &self.sites);
                changed | long_blocks::split(unit, &self.sites)
            }
            Stage::Prove if dense::is_tagged(unit) => false,
            Stage::Prove => prove::run(unit, &self.sites, Effort::Branches),
            Stage::ProveAfterInlining if dense::is_tagged(unit) => {
                prove::constants::forget(unit, &self.sites)
            }
            Stage::ProveAfterInlining => {
                prove::constants::forget(unit, &self.sites)
                    | prove::run(unit, &self.sites, Effort::Branches)
            }
            Stage::ProveThoroughly => prove::run(unit, &self.sites, Effort::Loops),
            Stage::ProveLast => prove::run(unit, &self.sites, Effort::Branches),
            Stage::StopWaiting => prove::stop_waiting(unit, &self.sites),
            Stage::VersionLoops => {
                self.setup.as_ref().is_some_and(Setup::copies_loops)
                    && loops::version(unit, &self.sites)
            }
            Stage::ExcuseLoops => loops::excuse(unit, &self.sites),
            Stage::Lower => {
                prove::stop_waiting(unit, &self.sites);
                null_access::stop_pretending(unit);
                loops::finish(unit);
                signature::place_before(unit);
                lower::run(unit, &self.sites, &mut self.table, position)
            }
        }
    }

    pub fn end(&mut self, module: &Module) {
        if let Some(setup) = self.setup.as_ref().filter(|_| self.is_active) {
            setup.finish(module);
            support::link(module);
        }
        for name in [
            NUMBER_MARKER,
            POINTER_MARKER,
            SIZED_MARKER,
            assertion::FUNCTION,
            witness::OF_CHECK,
            witness::OF_ACCESS,
            prove::const_marker::FUNCTION,
            loops::opaque::NAME,
        ] {
            module.erase_function_if_unused(name);
        }
        bridge::request(module);
        let is_freestanding = self.setup.as_ref().is_some_and(Setup::is_freestanding);
        freestanding::declare(module, is_freestanding && !self.table.is_empty());
        std::mem::take(self).table.finish(module);
    }
}
