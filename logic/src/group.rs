//! Finds how small the inputs of straight-line arithmetic must be for none of it to overflow.
//!
//! All numbers are signed. An input with the *exponent* e lies in [-2^e, 2^e).

use crate::range::{self, Arithmetic, Range, inside};

/// A bound on the inputs that leaves less room than this would fail on most data.
const LEAST_EXPONENT: u32 = 8;
/// A part of a group with fewer checks is not worth bounding.
const LEAST_CHECKS: usize = 4;

/// One value. It names its operands by their indices, which are less than its own.
#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// Nothing more can be learned of this value.
    Known(Range),
    /// A test can bound this value.
    Input {
        known: Range,
        bits: u32,
    },
    /// The result wraps at this width.
    Arithmetic {
        operation: Arithmetic,
        left: usize,
        right: usize,
        bits: u32,
    },
    ShiftRight {
        value: usize,
        by: u32,
    },
    /// A value within `kept` stays as it is, and any other becomes one within `results`.
    Conversion {
        value: usize,
        kept: Range,
        results: Range,
    },
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    /// Each input to test, with its exponent.
    pub inputs: Vec<(usize, u32)>,
    /// The checked nodes that do not wrap if those tests pass.
    pub settled: Vec<usize>,
}

impl Node {
    fn operands(self) -> impl Iterator<Item = usize> {
        let operands = match self {
            Self::Known(_) | Self::Input { .. } => [None, None],
            Self::Arithmetic { left, right, .. } => [Some(left), Some(right)],
            Self::ShiftRight { value, .. } | Self::Conversion { value, .. } => [Some(value), None],
        };
        operands.into_iter().flatten()
    }
}

/// Lemma: interval arithmetic encloses each value, and gives the whole type where one may wrap. So a
/// node that is found not to wrap does not, for any inputs within their exponents.
fn not_wrapping(nodes: &[Node], exponent: impl Fn(usize, u32) -> u32) -> Vec<bool> {
    let (mut ranges, mut fits) = (Vec::<Range>::new(), vec![false; nodes.len()]);
    for (index, &node) in nodes.iter().enumerate() {
        ranges.push(match node {
            Node::Known(known) => known,
            Node::Input { known, bits } => {
                let tested = range::of(exponent(index, bits) + 1, true);
                let both = (known.0.max(tested.0), known.1.min(tested.1));
                if both.0 <= both.1 { both } else { known }
            }
            Node::Arithmetic { operation, left, right, bits } => {
                let all = range::of(bits, true);
                let exact =
                    operation.range(ranges[left], ranges[right]).filter(|&it| inside(it, all));
                fits[index] = exact.is_some();
                exact.unwrap_or(all)
            }
            Node::ShiftRight { value, by } => (ranges[value].0 >> by, ranges[value].1 >> by),
            Node::Conversion { value, kept, results } => {
                if inside(ranges[value], kept) {
                    ranges[value]
                } else {
                    results
                }
            }
        });
    }
    fits
}

/// Marks the nodes from which any of the marked ones is computed.
fn with_sources(nodes: &[Node], mut marked: Vec<bool>) -> Vec<bool> {
    for (index, node) in nodes.iter().enumerate().rev() {
        if marked[index] {
            node.operands().for_each(|operand| marked[operand] = true);
        }
    }
    marked
}

/// For each node, the least index among the nodes that are connected with it through unknown values.
fn parts(nodes: &[Node]) -> Vec<usize> {
    let mut parts = Vec::from_iter(0..nodes.len());
    let root = |parts: &[usize], mut node: usize| {
        while parts[node] != node {
            node = parts[node];
        }
        node
    };
    for (index, node) in nodes.iter().enumerate() {
        for operand in node.operands().filter(|&it| !matches!(nodes[it], Node::Known(_))) {
            let (first, second) = (root(&parts, index), root(&parts, operand));
            parts[first.max(second)] = first.min(second);
        }
    }
    (0..nodes.len()).map(|node| root(&parts, node)).collect()
}

/// `checked` names the nodes that have a check. Unconnected parts get bounds of their own.
pub fn bound(nodes: &[Node], checked: &[usize]) -> Bounds {
    let (parts, mut all) = (parts(nodes), Bounds::default());
    for part in (0..nodes.len()).filter(|&node| parts[node] == node) {
        let own = Vec::from_iter(checked.iter().copied().filter(|&node| parts[node] == part));
        if own.len() >= LEAST_CHECKS {
            let Bounds { inputs, settled } = bound_part(nodes, own);
            all.inputs.extend(inputs);
            all.settled.extend(settled);
        }
    }
    all
}

/// The inputs that are only added may be running totals, so they get half of the room first. The
/// factors get all that is then left.
fn bound_part(nodes: &[Node], mut settled: Vec<usize>) -> Bounds {
    let is_product =
        |it: &Node| matches!(it, Node::Arithmetic { operation: Arithmetic::Multiply, .. });
    let is_factor = with_sources(nodes, nodes.iter().map(is_product).collect());
    // The two numbers are the exponents of an input of 32 bits.
    let exponent = |[factor, addend]: [u32; 2], node: usize, bits: u32| {
        let wanted = match (is_factor[node], bits > 32) {
            (true, false) => factor,
            (true, true) => 2 * factor + 2,
            (false, false) => addend,
            (false, true) => addend + 32,
        };
        wanted.min(bits - 1)
    };
    let fitting = |choice| not_wrapping(nodes, |node, bits| exponent(choice, node, bits));
    let at_best = fitting([LEAST_EXPONENT; 2]);
    settled.retain(|&node| at_best[node]);
    let settles_all = |choice| {
        let fits = fitting(choice);
        settled.iter().all(|&node| fits[node])
    };
    let greatest = |holds: &dyn Fn(u32) -> bool| {
        (LEAST_EXPONENT..32).rev().find(|&it| holds(it)).unwrap_or(LEAST_EXPONENT)
    };
    let addend = greatest(&|it| settles_all([LEAST_EXPONENT, it]));
    let factor = greatest(&|it| settles_all([it, (addend - 1).max(LEAST_EXPONENT)]));
    let choice = [factor, greatest(&|it| settles_all([factor, it]))];

    let mut is_settled = vec![false; nodes.len()];
    settled.iter().for_each(|&node| is_settled[node] = true);
    let is_needed = with_sources(nodes, is_settled);
    let test = |(node, &it): (usize, &Node)| {
        let Node::Input { known, bits } = it else { return None };
        let exponent = exponent(choice, node, bits);
        (is_needed[node] && !inside(known, range::of(exponent + 1, true)))
            .then_some((node, exponent))
    };
    Bounds { inputs: nodes.iter().enumerate().filter_map(test).collect(), settled }
}
