//! Settles the arithmetic of a straight run of code by one test of its inputs, which comes before the
//! first of its checks. What follows then has no branch, and LLVM can vectorise it.

use std::collections::{BTreeSet, HashMap, HashSet};

use obcheck_logic::group::{self, Node};
use obcheck_logic::range;

use super::effects::{is_call, writes_memory};
use crate::assertion::Assertion;
use crate::condition::{Arithmetic, Condition, arithmetic};
use crate::llvm::{Builder, Effort, IntPredicate, Opcode, Type, Unit, Value};

/// No page is smaller.
const PAGE: i64 = 4096;
/// Inputs that lie further apart would too often lie on two pages.
const WIDEST_SPAN: i64 = 256;
const VECTOR_BYTES: i64 = 16;

/// The values in it are the original code's.
pub struct Group {
    /// The test goes before this assertion.
    pub start: Value,
    /// The calls of the assertions that hold if the test passes.
    pub settled: HashSet<Value>,
    /// The inputs that exist by then, each with its exponent.
    values: Vec<(Value, u32)>,
    /// The inputs that the test has to load ahead of the code.
    reads: Vec<Read>,
    /// For a pointer, the offsets that must lie on one page.
    spans: Vec<(Value, (i64, i64))>,
}

/// One integer, or a vector of neighbouring ones.
struct Read {
    base: Value,
    offset: i64,
    ty: Type,
    exponent: u32,
}

/// The pointer from which an address lies at a constant offset, and that offset.
fn located(mut address: Value) -> (Value, i64) {
    let mut offset = 0i64;
    while address.is(Opcode::GetElementPtr)
        && let Some(step) =
            address.constant_offset().filter(|it| it.abs() < PAGE && offset.abs() < PAGE)
    {
        (address, offset) = (address.operand(0), offset + step);
    }
    (address, offset)
}

struct Graph {
    unit: Unit,
    /// For each instruction from the start on, its position.
    later: HashMap<Value, usize>,
    /// For a pointer through which the block has made an access before the start, the offset of that.
    accessed: HashMap<Value, i64>,
    /// The instructions before the start and after the last write.
    recent: HashSet<Value>,
    /// The instructions from the start on that write to memory.
    writes: Vec<Value>,
    nodes: Vec<Node>,
    indices: HashMap<Value, usize>,
}

impl Group {
    /// `assertions` stand in one block, in order, with no call between them.
    pub fn of(unit: Unit, assertions: &[Assertion]) -> Option<Self> {
        let sums = assertions.iter().filter_map(|&it| match it.site.condition {
            Condition::Fits(operation) if (2..=64).contains(&it.operand(0).bits()) => {
                Some((it, operation))
            }
            _ => None,
        });
        let sums = Vec::from_iter(sums);
        let (start, end) = (sums.first()?.0.call, sums.last()?.0.call);
        let mut graph = Graph::new(unit, start, end);
        let check = |&(it, operation): &(Assertion, _)| {
            graph.arithmetic(operation, it.operand(0), it.operand(1))
        };
        let checked = Vec::from_iter(sums.iter().map(check));
        let bounds = group::bound(&graph.nodes, &checked);

        let settled: HashSet<usize> = bounds.settled.into_iter().collect();
        let settled =
            sums.iter().zip(checked).filter(|it| settled.contains(&it.1)).map(|it| it.0.0.call);
        let inputs: HashMap<usize, Value> =
            graph.indices.iter().map(|(&it, &node)| (node, it)).collect();
        let inputs = bounds.inputs.into_iter().map(|(node, exponent)| (inputs[&node], exponent));
        let (loads, values): (Vec<_>, _) =
            inputs.partition(|it| graph.later.contains_key(&it.0) || graph.can_read_again(it.0));
        let reads = reads(&loads);
        let mut spans: Vec<(Value, (i64, i64))> = Vec::new();
        for &(load, _) in &loads {
            let (base, offset) = located(load.operand(0));
            let index = spans.iter().position(|it| it.0 == base).unwrap_or_else(|| {
                spans.push((base, (graph.accessed[&base], graph.accessed[&base])));
                spans.len() - 1
            });
            let (low, high) = &mut spans[index].1;
            (*low, *high) = (offset.min(*low), (offset + load.access_size() as i64 - 1).max(*high));
        }
        Some(Self { start, settled: settled.collect(), values, reads, spans })
    }

    /// About how many instructions the test has.
    pub fn cost(&self) -> usize {
        self.values.len() + self.reads.len() + self.spans.len()
    }

    /// Builds the doubts that must be false before the test may load anything.
    ///
    /// Lemma: a load that lies on the same page as an access that has been made cannot fault. So the test
    /// cannot crash ahead of a report.
    pub fn page_doubts(&self, builder: &Builder, copy_of: impl Fn(Value) -> Value) -> Vec<Value> {
        let word = builder.integer_type(64);
        let doubt = |&(base, (low, high)): &(Value, (i64, i64))| {
            let address = builder.cast(Opcode::PtrToInt, copy_of(base), word);
            let first = builder.add(address, word.constant(low.into()));
            let within = builder.and(first, word.constant((PAGE - 1).into()));
            builder.compare(IntPredicate::UGE, within, word.constant((PAGE - (high - low)).into()))
        };
        self.spans.iter().map(doubt).collect()
    }

    /// Builds the doubts that an input is too large.
    ///
    /// Lemma: x lies in [-2^e, 2^e) exactly if x + 2^e has no bit above the e-th, and that holds for all
    /// of some numbers exactly if it holds for their OR.
    pub fn size_doubts(&self, builder: &Builder, copy_of: impl Fn(Value) -> Value) -> Vec<Value> {
        let load = |read: &Read| {
            let offset = builder.integer_type(64).constant(read.offset.into());
            (builder.peek(read.ty, builder.offset(copy_of(read.base), offset)), read.exponent)
        };
        let values = self.values.iter().map(|&(value, exponent)| (copy_of(value), exponent));
        let mut gathered: Vec<(Value, u32)> = Vec::new();
        for (value, exponent) in values.chain(self.reads.iter().map(load)) {
            let (ty, bias) = (value.ty(), value.ty().lane().power_of_two(exponent));
            let biased =
                builder.add(value, if ty.is_integer() { bias } else { builder.splat(bias, ty) });
            match gathered.iter_mut().find(|it| (it.0.ty(), it.1) == (ty, exponent)) {
                Some(so_far) => so_far.0 = builder.binary(Opcode::Or, so_far.0, biased),
                None => gathered.push((biased, exponent)),
            }
        }
        let doubt = |(mut all, exponent): (Value, u32)| {
            if !all.ty().is_integer() {
                all = builder.intrinsic("llvm.vector.reduce.or", &[all.ty()], &[all]);
            }
            // An input that the code never gets to use may be poison.
            builder.compare(
                IntPredicate::UGE,
                builder.freeze(all),
                all.ty().power_of_two(exponent + 1),
            )
        };
        gathered.into_iter().map(doubt).collect()
    }
}

/// Covers the loads with vectors wherever enough of them are neighbours.
fn reads(loads: &[(Value, u32)]) -> Vec<Read> {
    let mut runs: Vec<((Value, Type, u32), BTreeSet<i64>)> = Vec::new();
    for &(load, exponent) in loads {
        let (base, offset) = located(load.operand(0));
        let key = (base, load.ty(), exponent);
        match runs.iter_mut().find(|run| run.0 == key) {
            Some(run) => _ = run.1.insert(offset),
            None => runs.push((key, BTreeSet::from([offset]))),
        }
    }
    let mut reads = Vec::new();
    for ((base, ty, exponent), offsets) in runs {
        let width = i64::from(ty.bits() / 8);
        let lanes = VECTOR_BYTES / width;
        let is_full = |start: i64| (0..lanes).all(|lane| offsets.contains(&(start + lane * width)));
        let mut covered = HashSet::new();
        for &offset in &offsets {
            if covered.contains(&offset) {
                continue;
            }
            let start = (0..lanes).map(|lane| offset - lane * width).find(|&it| is_full(it));
            covered.extend(
                start.into_iter().flat_map(|it| (0..lanes).map(move |lane| it + lane * width)),
            );
            let (offset, ty) = start.map_or((offset, ty), |it| (it, ty.vector(lanes as u32)));
            reads.push(Read { base, offset, ty, exponent });
        }
    }
    reads
}

impl Graph {
    fn new(unit: Unit, start: Value, end: Value) -> Self {
        const FARTHEST: usize = 64;
        let later = Vec::from_iter(
            [start].into_iter().chain(start.following().take_while(|&it| it != end)),
        );
        // A call may unmap what was accessed before it. An unused load may yet be dropped.
        let earlier = start.preceding().take(FARTHEST);
        let earlier = earlier.take_while(|&it| !is_call(it));
        let accessed = earlier.filter(|it| it.is_used() || it.is(Opcode::Store));
        let writes = later.iter().filter(|&&it| writes_memory(it));
        Self {
            unit,
            accessed: accessed.filter_map(|it| it.accessed_address().map(located)).collect(),
            recent: start.preceding().take(FARTHEST).take_while(|&it| !writes_memory(it)).collect(),
            writes: writes.copied().collect(),
            later: later.into_iter().zip(0..).collect(),
            nodes: Vec::new(),
            indices: HashMap::new(),
        }
    }

    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn arithmetic(&mut self, operation: Arithmetic, left: Value, right: Value) -> usize {
        let (bits, left, right) = (left.bits(), self.node(left), self.node(right));
        self.add(Node::Arithmetic { operation, left, right, bits })
    }

    fn node(&mut self, value: Value) -> usize {
        if let Some(&known) = self.indices.get(&value) {
            return known;
        }
        let computed = self.later.contains_key(&value).then(|| self.computed(value)).flatten();
        let index = computed.unwrap_or_else(|| {
            let bits = value.bits();
            let at = if value.is_instruction() { value } else { self.unit.entry().first() };
            let known =
                self.unit.range(value, at, true, Effort::Operands).unwrap_or(range::of(bits, true));
            let can_test = !value.is_constant()
                && (!self.later.contains_key(&value) || self.can_read_ahead(value));
            self.add(if can_test && bits > 1 {
                Node::Input { known, bits }
            } else {
                Node::Known(known)
            })
        });
        self.indices.insert(value, index);
        index
    }

    fn computed(&mut self, value: Value) -> Option<usize> {
        let (bits, opcode) = (value.bits(), value.opcode()?);
        let is_number = |it: Value| it.ty().is_integer() && (2..=64).contains(&it.bits());
        if !is_number(value) || value.operands().next().is_none_or(|it| !is_number(it)) {
            return None;
        } else if let Some((operation, right)) =
            arithmetic::of(value).filter(|_| opcode != Opcode::Or)
        {
            return Some(self.arithmetic(operation, value.operand(0), right));
        }
        let (source, all) = (value.operand(0), range::of(bits, true));
        let (kept, results) = match opcode {
            Opcode::AShr => {
                let by = value.operand(1).as_i64().filter(|it| (0..bits.into()).contains(it))?;
                let value = self.node(source);
                return Some(self.add(Node::ShiftRight { value, by: by as u32 }));
            }
            Opcode::SExt | Opcode::Trunc => (all, all),
            Opcode::ZExt => ((0, all.1), range::of(source.bits(), false)),
            _ => return None,
        };
        let value = self.node(source);
        Some(self.add(Node::Conversion { value, kept, results }))
    }

    /// Whether this is a load of an integer, near an access before the start.
    fn is_near_load(&self, load: Value) -> bool {
        let is_near = |(base, offset): (Value, i64)| {
            self.accessed.get(&base).is_some_and(|first| (offset - first).abs() < WIDEST_SPAN)
        };
        load.is(Opcode::Load)
            && load.is_simple_access()
            && [8, 16, 32, 64].contains(&load.bits())
            && is_near(located(load.operand(0)))
    }

    /// A load from before the start is cheaper to test in a vector with its neighbours.
    fn can_read_again(&self, load: Value) -> bool {
        self.recent.contains(&load) && self.is_near_load(load)
    }

    /// Lemma: a load gives the same at the start if nothing between them may write there. No handler
    /// runs in the copy.
    fn can_read_ahead(&self, load: Value) -> bool {
        const MOST_WRITES: usize = 64;
        let mut earlier = self.writes.iter().take_while(|it| self.later[it] < self.later[&load]);
        self.is_near_load(load)
            && earlier.clone().nth(MOST_WRITES).is_none()
            && earlier.all(|&it| it.is(Opcode::Store) && self.unit.are_independent(it, load))
    }
}
