//! A scan reads ahead of the loop's stores and of its checks. These rules make sure that it reads
//! the values that the loop would, and only where the loop would.

use std::collections::HashMap;

use obcheck_logic::Refusal;
use obcheck_logic::interval::Intervals;
use obcheck_logic::overlap::{self, Walk};

use super::induction::Strides;
use super::order;
use super::ranges::Ranges;
use super::test::I64;
use crate::condition::arithmetic;
use crate::llvm::{Opcode, Value};

const MOST_PAIRS: usize = 32;

/// The loads that the scan makes anew in each iteration.
fn loads(ranges: &Ranges) -> Vec<Value> {
    let varies = |&it: &Value| it.is(Opcode::Load) && !ranges.guard.is_invariant(it);
    ranges.guard.nest.instructions().filter(varies).collect()
}

/// Lemma: a violation cannot lead the scan to a load that the loop would not make.
///
/// The scan goes on past a violation, with values that are neither right nor the replacement. So it
/// may make only the loads that every iteration makes, whatever its branches decide. An address has a
/// stride, so it does not depend on data. `walks` requires that it does not wrap.
pub fn require_unsteered(ranges: &Ranges) -> Result<(), Refusal> {
    let nest = ranges.guard.nest;
    // A check between two reads of one element keeps LLVM from merging them.
    let (certain, others): (Vec<_>, Vec<_>) =
        loads(ranges).into_iter().partition(|&it| nest.always_executes(it));
    let is_conditional =
        |load: Value| !load.can_speculate() && !certain.iter().any(|&it| order::covers(it, load));
    if others.into_iter().any(is_conditional) {
        return Err("it checks data, and reads some of it only under a condition");
    }
    Ok(())
}

/// Returns the walk of each load that moves, and requires that it keeps to its stride.
pub fn walks(ranges: &mut Ranges) -> Result<Vec<Walk<Value>>, Refusal> {
    let mut loads = loads(ranges);
    loads.retain(|&load| ranges.guard.nest.always_executes(load));
    let mut walker = Walker { ranges, firsts: HashMap::new() };
    let mut walks: Vec<_> =
        loads.into_iter().map(|it| walker.walk(it)).collect::<Result<_, _>>()?;
    walks.retain(|walk| walk.stride != 0);
    Ok(walks)
}

/// Returns how far a probe must get before the scan may start, if it needs one.
///
/// Lemma: after that probe, the scan's first iteration faults only if the loop would fault there
/// before any violation. Whatever else may fault in it was hoisted, repeats an earlier load, or
/// follows only checks that the guard has settled.
pub fn probe_goal(ranges: &Ranges) -> Option<Value> {
    let (guard, nest) = (&ranges.guard, ranges.guard.nest);
    let mut risks: Vec<Value> = Vec::new();
    for it in nest.instructions().filter(|&it| order::may_fault(nest, it)) {
        let is_repeated = it.is(Opcode::Load) && risks.iter().any(|&risk| order::covers(risk, it));
        if !is_repeated && nest.always_executes(it) {
            risks.push(it);
        }
    }
    let last = risks.into_iter().rfind(|&it| guard.hoisted.iter().all(|pair| pair.0 != it));
    last.filter(|&it| order::follows_a_check(nest, it, &guard.settled))
}

/// Requires that no store changes what a later load reads, so that the scan can do without them.
pub fn require_no_overlap(ranges: &mut Ranges) -> Result<(), Refusal> {
    let nest = ranges.guard.nest;
    let with_stores = |load| nest.stores_that_may_reach(load).into_iter().map(move |it| (it, load));
    let pairs: Vec<_> = loads(ranges).into_iter().flat_map(with_stores).collect();
    if pairs.len() > MOST_PAIRS {
        return Err("too many of its pointers may overlap");
    }
    let mut walker = Walker { ranges, firsts: HashMap::new() };
    for (store, load) in pairs {
        let loads_first = nest.instructions().find(|&it| it == load || it == store) == Some(load);
        let (written, read) = (walker.walk(store)?, walker.walk(load)?);
        // In an update in place, each element is read before it is written, and is never read
        // again.
        let is_in_place = store.accessed_address() == load.accessed_address()
            && loads_first
            && written.size.max(read.size) <= written.stride.abs();
        if !is_in_place {
            let test = &mut walker.ranges.guard.test;
            let [written, read] = [written, read]
                .map(|walk| Walk { addresses: test.confine(walk.addresses, (0, I64.1)), ..walk });
            overlap::require_apart(test, written, read, loads_first);
        }
    }
    Ok(())
}

struct Walker<'a, 'n> {
    ranges: &'a mut Ranges<'n>,
    firsts: HashMap<Value, Value>,
}

impl Walker<'_, '_> {
    fn walk(&mut self, access: Value) -> Result<Walk<Value>, Refusal> {
        let address = access.accessed_address().expect("an access has an address");
        let addresses = self.ranges.of_address(address)?;
        let guard = &self.ranges.guard;
        let stride = Strides::new(guard.nest.outermost(), |it| guard.is_invariant(it)).of(address);
        let stride = stride.expect("the loop is vectorisable").into();
        let first = self.first(address);
        let first = self.ranges.guard.test.word(first);
        Ok(Walk { addresses, first, stride, size: access.access_size().into() })
    }

    /// Computes in the guard what a value with a stride is in the first iteration.
    fn first(&mut self, value: Value) -> Value {
        let guard = &mut self.ranges.guard;
        if guard.is_invariant(value) {
            return guard.value_of(value);
        } else if value.is(Opcode::Phi) {
            return guard.value_of(value.incoming_from(guard.nest.outermost().preheader));
        } else if let Some(&known) = self.firsts.get(&value) {
            return known;
        }
        let operands: Vec<Value> = value.operands().map(|operand| self.first(operand)).collect();
        let builder = self.ranges.guard.test.builder();
        // The stride takes an `or` for a sum even in iterations that do not get to it.
        let first = match arithmetic::of(value).filter(|_| value.is(Opcode::Or)) {
            Some((sum, _)) => arithmetic::wrapping(&builder, sum, operands[0], operands[1]),
            None => builder.copy_without_promises(value, &operands),
        };
        self.firsts.insert(value, first);
        first
    }
}
