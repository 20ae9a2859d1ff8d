//! Decides what each vector loop tests, and makes sure that vectors can compute all that it needs.

use std::collections::{HashMap, HashSet};

use obcheck_logic::Refusal;

use super::body::{Body, UNFIT};
use super::carried::{Carried, Fold};
use super::exact::{self, Alarm, Signal};
use super::quick::{self, Bounds};
use crate::assertion::Assertion;
use crate::llvm::{Opcode, Value};
use crate::loops::ranges::Ranges;

/// A short chunk has two vectors, unless one holds this many iterations.
const SHORT_CHUNK: u32 = 8;

/// With fewer lanes the tests cost more than scalar code, which has an overflow flag.
const FEWEST_LANES: u32 = 4;

/// About as many vectors as a long chunk loads. More would not stay in registers.
const VECTORS_LOADED: u32 = 8;

/// One of the vector loops.
#[derive(Default)]
pub struct Tier {
    /// How many vectors a chunk has for each value.
    pub parts: u32,
    pub lanes: u32,
    pub alarms: Vec<Alarm>,
    /// These invariants and totals must keep to their bounds when the loop starts.
    pub entry_bounds: Vec<(Value, u32)>,
    /// The totals whose value an alarm needs in each iteration.
    pub running: HashSet<Value>,
    /// The values of its alarms that depend on those.
    pub serial: HashSet<Value>,
    /// The values that `serial` ones are made of, besides each other.
    pub sources: Vec<Value>,
}

impl Tier {
    /// The iterations in a chunk.
    pub fn length(&self) -> i128 {
        (self.parts * self.lanes).into()
    }
}

pub struct Plan {
    /// The vector loops, in the order in which they are tried.
    pub tiers: Vec<Tier>,
    /// The width of the widest data.
    pub lane_bits: u32,
    /// Each invariant that the vector loops need, with its value in the guard.
    pub invariants: HashMap<Value, Value>,
}

impl Plan {
    /// `most_trips` is the most iterations that a quick tier should count on.
    pub fn new<'a>(
        body: &Body<'a>,
        carried: &Carried,
        ranges: &mut Ranges<'a>,
        tested: &[Assertion<'a>],
        most_trips: i128,
    ) -> Result<Self, Refusal> {
        let nest = body.nest;
        let mut needs = Needs::new(body, carried, ranges);
        carried.delayed.iter().try_for_each(|&phi| needs.visit(phi))?;
        let stored = nest.stores.iter().map(|store| store.operand(0));
        stored.chain(carried.totals.iter().map(|it| it.term)).try_for_each(|it| needs.visit(it))?;

        let exact = Tier { alarms: exact_alarms(body, ranges, tested), ..Tier::default() };
        let exact = needs.admit(exact);
        let quick = quick_tier(body, carried, ranges, tested, exact.is_some());
        let quick = quick.and_then(|tier| needs.admit(tier));

        let lanes = nest.unit.vector_bits(nest.outermost().header) / needs.widest;
        if lanes < FEWEST_LANES || !lanes.is_power_of_two() {
            return Err(UNFIT);
        }
        let long = 1 << (VECTORS_LOADED / needs.loads.max(1)).max(2).ilog2();
        // A sum in source order needs shuffles, which are slow between the halves of a wide vector.
        let shape = |tier: Tier, parts: &dyn Fn(u32) -> u32| {
            let lanes = if tier.running.is_empty() { lanes } else { FEWEST_LANES };
            Tier { lanes, parts: parts(lanes), ..tier }
        };
        let quick = quick.map(|tier| shape(tier, &|_| long)).filter(|it| it.length() <= most_trips);
        let short = |lanes| if quick.is_some() && lanes >= SHORT_CHUNK { 1 } else { 2 };
        let exact = exact.map(|tier| shape(tier, &short));
        let tiers: Vec<Tier> = quick.into_iter().chain(exact).collect();
        if tiers.is_empty() {
            return Err(UNFIT);
        }
        let Needs { widest: lane_bits, invariants, .. } = needs;
        let invariants = invariants.into_iter().map(|it| (it, ranges.guard.value_of(it))).collect();
        Ok(Self { tiers, lane_bits, invariants })
    }
}

fn exact_alarms(body: &Body, ranges: &Ranges, assertions: &[Assertion]) -> Vec<Alarm> {
    assertions
        .iter()
        .map(|&assertion| exact::alarm(body, assertion, |it| ranges.guard.is_invariant(it)))
        .collect()
}

/// Returns None if bounds would be no cheaper than the exact tier.
fn quick_tier<'a>(
    body: &Body<'a>,
    carried: &Carried,
    ranges: &Ranges<'a>,
    tested: &[Assertion<'a>],
    has_exact: bool,
) -> Option<Tier> {
    const COST_OF_A_BOUND: usize = 2;
    const COST_OF_A_RUNNING_TOTAL: usize = 6;
    let mut bounds = Bounds::choose(body, carried, ranges, tested);
    let (implied, others): (Vec<_>, Vec<_>) = tested.iter().partition(|&&it| bounds.implies(it));
    let (entry_bounds, varying): (Vec<(Value, u32)>, Vec<_>) =
        bounds.chosen.iter().partition(|&&(it, _)| {
            carried.total(it).is_some() || (!body.is_drafted(it) && ranges.guard.is_invariant(it))
        });
    let totals = entry_bounds.iter().filter(|pair| carried.total(pair.0).is_some()).count();
    let saved = implied.into_iter().map(exact::cost).sum::<usize>();
    if has_exact && varying.len() * COST_OF_A_BOUND >= saved + totals * COST_OF_A_RUNNING_TOTAL {
        return None;
    }
    let (builder, mut alarms) = (body.builder(), exact_alarms(body, ranges, &others));
    alarms.extend(varying.into_iter().map(|(value, bits): (Value, u32)| {
        if value.is(Opcode::FPToSI) {
            let value =
                exact::reaches(&builder, value.operand(0), -quick::allowed(value, bits).0 as f64);
            return Alarm { value, signal: Signal::Sign };
        }
        // -2^bits <= x < 2^bits  <=>  x + 2^bits < 2^(bits + 1), unsigned
        Alarm {
            value: builder.add(value, value.ty().power_of_two(bits)),
            signal: Signal::BitsFrom(bits + 1),
        }
    }));
    Some(Tier { alarms, entry_bounds, ..Tier::default() })
}

/// Follows values back to what they are made of.
struct Needs<'a> {
    body: &'a Body<'a>,
    carried: &'a Carried,
    ranges: &'a Ranges<'a>,
    seen: HashSet<Value>,
    invariants: Vec<Value>,
    running: HashSet<Value>,
    serial: HashSet<Value>,
    sources: Vec<Value>,
    loads: u32,
    widest: u32,
}

impl<'a> Needs<'a> {
    fn new(body: &'a Body<'a>, carried: &'a Carried, ranges: &'a Ranges<'a>) -> Self {
        let ([seen, running, serial], [invariants, sources]) =
            <([HashSet<_>; 3], [Vec<_>; 2])>::default();
        Self {
            body,
            carried,
            ranges,
            seen,
            invariants,
            running,
            serial,
            sources,
            loads: 0,
            widest: 32,
        }
    }

    /// Adds the needs of a tier, unless vectors cannot meet them.
    fn admit(&mut self, tier: Tier) -> Option<Tier> {
        let mut own = Self::new(self.body, self.carried, self.ranges);
        tier.alarms.iter().try_for_each(|alarm| own.visit(alarm.value)).ok()?;
        tier.alarms.iter().try_for_each(|alarm| self.visit(alarm.value)).ok()?;
        let bounded = tier.entry_bounds.iter().map(|pair| pair.0);
        self.invariants.extend(bounded.filter(|&it| self.carried.total(it).is_none()));
        Some(Tier { running: own.running, serial: own.serial, sources: own.sources, ..tier })
    }

    fn visit(&mut self, value: Value) -> Result<(), Refusal> {
        let value = self.body.resolve(value);
        let ty = value.ty();
        if !self.seen.insert(value) {
            return Ok(());
        } else if !match ty.bits() {
            1 | 8 | 16 => ty.is_integer(),
            bits => bits == 32 || bits == 64,
        } {
            return Err(UNFIT);
        } else if !self.body.is_drafted(value) && self.ranges.guard.is_invariant(value) {
            self.invariants.push(value);
            return Ok(());
        }
        if self.ranges.data_dependent.contains(&value) {
            self.widest = self.widest.max(ty.bits());
        }
        if let Some(total) = self.carried.total(value) {
            self.running.insert(value);
            self.serial.insert(value);
            return if total.fold == Fold::SUM { Ok(()) } else { Err(UNFIT) };
        } else if value.is(Opcode::Load) {
            self.loads += 1;
            return Ok(());
        } else if self.carried.delayed.contains(&value) {
            return self.visit(value.incoming_from(self.body.nest.outermost().latch));
        } else if self.carried.counters.contains_key(&value) {
            return Ok(());
        }
        value.can_widen().then_some(()).ok_or(UNFIT)?;
        value.inputs().try_for_each(|input| self.visit(input))?;
        let (serial, others): (Vec<_>, Vec<_>) =
            value.inputs().map(|it| self.body.resolve(it)).partition(|it| self.serial.contains(it));
        if !serial.is_empty() {
            self.serial.insert(value);
            self.sources.extend(others);
        }
        Ok(())
    }
}
