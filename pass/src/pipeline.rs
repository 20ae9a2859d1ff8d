//! The stages of the pass, and what they share while one module is compiled.

use obcheck_front::symbols::{
    BOUND_MARKER, NUMBER_MARKER, POINTER_MARKER, SIZED_MARKER, SIZED_POINTER_MARKER,
};

use crate::assertion::{self, Sites};
use crate::insert::{self, Setup};
use crate::link::{bridge, freestanding, inventory, support};
use crate::llvm::{Effort, Module, Unit};
use crate::lower::{self, Position, SiteTable, Traps};
use crate::pending::{self, Settings};
use crate::{dense, exits, long_blocks, loops, null_access, prove, signature, skip_hot, witness};

/// The work that can be asked for on one function. shim/Pipeline.cpp says when each stage runs.
#[repr(u8)]
#[derive(Clone, Copy)]
#[expect(dead_code, reason = "only C++ makes these")]
pub enum Stage {
    Insert,
    Prepare,
    Prove,
    SkipHot,
    ProveAfterInlining,
    ProveThoroughly,
    StopWaiting,
    VersionLoops,
    AddExits,
    HoistGuards,
    CloseEntries,
    ExcuseLoops,
    ProveLast,
    Lower,
}

/// Whose business the assertions in the module are.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    /// This session has checked no function.
    #[default]
    Idle,
    /// This session has checked functions, or has taken over from one that did, and must lower them.
    Active,
    /// The module has assertions whose sites this session does not know, so it leaves the module
    /// alone. When the plugin is loaded twice, that is the state of the second copy.
    Bystander,
    /// This session has reported an error, and does nothing more.
    Failed,
}

#[derive(Default)]
pub struct Session {
    state: State,
    /// It is present from the start of insertion until the session ends or is suspended.
    setup: Option<Setup>,
    settings: Settings,
    sites: Sites,
    table: SiteTable,
}

impl Session {
    /// Prepares to insert checks. `parameter` is the text that follows the name of the pass.
    pub fn begin(&mut self, module: &Module, parameter: &[u8]) {
        self.resume(module);
        match Setup::read(module, parameter) {
            Ok(setup) => {
                self.settings.forbids_loop_copies |= !setup.copies_loops();
                self.settings.is_freestanding |= setup.is_freestanding();
                self.settings.merges_traps |= setup.merges_traps();
                self.settings.skip_hot = setup.skip_hot().or(self.settings.skip_hot);
                setup.add_to(self.sites.inventory.get_mut());
                self.setup = Some(setup);
            }
            Err(message) => self.fail(module, &message),
        }
    }

    /// Takes over the work that a suspended session has left in the module, if there is any.
    pub fn resume(&mut self, module: &Module) {
        if self.state != State::Idle {
            return;
        }
        match pending::take(module) {
            Ok(Some((settings, sites))) => {
                (self.state, self.settings, self.sites) = (State::Active, settings, sites);
            }
            Ok(None) if pending::has_assertions(module) => self.state = State::Bystander,
            Ok(None) => {}
            Err(message) => self.fail(module, &message),
        }
    }

    /// Leaves in the module all that the later stages need, and forgets it.
    pub fn suspend(&mut self, module: &Module) {
        self.reject_orphans(module);
        if self.state == State::Active {
            // The setup is not stored, so what it would do after optimisation is done now.
            if let Some(setup) = &self.setup {
                setup.finish(module);
            }
            pending::store(module, self.settings, &self.sites);
        }
        *self = Self::default();
    }

    fn fail(&mut self, module: &Module, message: &str) {
        module.error(message);
        self.state = State::Failed;
    }

    /// By the end of a run, another copy of the plugin has lowered any assertions that were its own.
    fn reject_orphans(&mut self, module: &Module) {
        if self.state == State::Bystander && pending::has_assertions(module) {
            self.fail(
                module,
                "this IR has pending checks but not their sites; insert the checks again",
            );
        }
    }

    /// Returns whether the function changed.
    pub fn run(&mut self, stage: Stage, position: Position, unit: Unit) -> bool {
        match stage {
            Stage::Insert if matches!(self.state, State::Bystander | State::Failed) => false,
            Stage::Insert => {
                let changed = self
                    .setup
                    .as_ref()
                    .is_some_and(|setup| setup.insert_checks(unit, &mut self.sites));
                if changed {
                    self.state = State::Active;
                }
                if changed && self.setup.as_ref().is_some_and(Setup::is_throwing) {
                    lower::unwinding(unit, &self.sites);
                }
                changed
            }
            _ if self.state != State::Active => false,
            Stage::Prepare => {
                // A quick proof spares LLVM's early passes the assertions that are plainly
                // needless.
                let changed = prove::run(unit, &self.sites, Effort::Operands);
                dense::tag(unit, &self.sites);
                changed | long_blocks::split(unit, &self.sites)
            }
            Stage::Prove => {
                loops::unswitch::forbid_partial(unit, &self.sites);
                !dense::is_tagged(unit) && prove::run(unit, &self.sites, Effort::Branches)
            }
            Stage::SkipHot => self.skip_hot(unit),
            Stage::ProveAfterInlining if dense::is_tagged(unit) => {
                prove::constants::forget(unit, &self.sites)
            }
            Stage::ProveAfterInlining => {
                prove::constants::forget(unit, &self.sites)
                    | prove::run(unit, &self.sites, Effort::Branches)
            }
            Stage::ProveThoroughly => {
                prove::run(unit, &self.sites, Effort::Loops) | insert::bury(unit)
            }
            Stage::ProveLast => prove::run(unit, &self.sites, Effort::Branches),
            Stage::StopWaiting => prove::stop_waiting(unit, &self.sites),
            Stage::VersionLoops => {
                !self.settings.forbids_loop_copies && loops::version(unit, &self.sites)
            }
            Stage::AddExits => !self.settings.forbids_loop_copies && exits::add(unit, &self.sites),
            Stage::HoistGuards => exits::hoist(unit),
            Stage::CloseEntries => exits::marker::remove(unit, false),
            Stage::ExcuseLoops => loops::excuse(unit, &self.sites),
            Stage::Lower => {
                // No check may stay undecided, and unoptimised code has had no place for the choice.
                self.skip_hot(unit);
                prove::stop_waiting(unit, &self.sites);
                null_access::stop_pretending(unit);
                loops::finish(unit);
                exits::marker::remove(unit, true);
                signature::place_before(unit);
                let traps =
                    if self.settings.merges_traps { Traps::Merged } else { Traps::Separate };
                lower::run(unit, &self.sites, &mut self.table, position, traps)
            }
        }
    }

    fn skip_hot(&self, unit: Unit) -> bool {
        self.settings.skip_hot.is_some_and(|share| skip_hot::run(unit, &self.sites, share))
    }

    /// Completes the module after each function has been lowered.
    pub fn end(&mut self, module: &Module) {
        self.reject_orphans(module);
        if self.state == State::Active {
            if let Some(setup) = &self.setup {
                setup.finish(module);
            }
            if self.settings.skip_hot.is_some() {
                skip_hot::require_profile(module);
            }
            support::link(module);
            inventory::emit(module, self.sites.inventory.get_mut(), self.settings.is_freestanding);
        }
        for name in [
            NUMBER_MARKER,
            POINTER_MARKER,
            SIZED_MARKER,
            SIZED_POINTER_MARKER,
            BOUND_MARKER,
            prove::room::FUNCTION,
            assertion::FUNCTION,
            witness::OF_CHECK,
            witness::OF_ACCESS,
            prove::const_marker::FUNCTION,
            loops::opaque::NAME,
            exits::marker::FUNCTION,
        ] {
            module.erase_function_if_unused(name);
        }
        bridge::request(module);
        freestanding::declare(module, self.settings.is_freestanding && !self.table.is_empty());
        std::mem::take(self).table.finish(module);
    }
}
