use crate::group::{Node, bound};
use crate::range::Arithmetic::{self, *};
use crate::range::{self, inside};

const INT: Node = Node::Input { known: (i32::MIN as i128, i32::MAX as i128), bits: 32 };

fn push(nodes: &mut Vec<Node>, operation: Arithmetic, left: usize, right: usize) -> usize {
    nodes.push(Node::Arithmetic { operation, left, right, bits: 32 });
    nodes.len() - 1
}

/// The exact value of each node, or None once one has wrapped.
fn run(nodes: &[Node], inputs: &[i128]) -> Option<Vec<i128>> {
    let mut values = inputs.to_vec();
    for node in &nodes[inputs.len()..] {
        values.push(match *node {
            Node::Known(known) => known.0,
            Node::ShiftRight { value, by } => values[value] >> by,
            Node::Arithmetic { operation, left, right, bits } => {
                let exact =
                    operation.range((values[left], values[left]), (values[right], values[right]));
                exact.filter(|&it| inside(it, range::of(bits, true)))?.0
            }
            Node::Input { .. } | Node::Conversion { .. } => unreachable!(),
        });
    }
    Some(values)
}

#[test]
fn a_running_total_of_products_gets_bounds_that_hold_and_are_tight() {
    let mut nodes = vec![INT; 9];
    let (mut total, mut checked) = (8, Vec::new());
    for pair in 0..4 {
        let product = push(&mut nodes, Multiply, 2 * pair, 2 * pair + 1);
        total = push(&mut nodes, if pair == 3 { Subtract } else { Add }, total, product);
        checked.extend([product, total]);
    }
    let bounds = bound(&nodes, &checked);
    assert_eq!(bounds.settled, checked);
    let exponents = Vec::from_iter(bounds.inputs.iter().map(|it| it.1));
    assert_eq!(exponents, [14, 14, 14, 14, 14, 14, 14, 14, 30]);
    // Each result is linear in each input, so its extremes lie at the corners.
    let overflows = |more: u32| {
        (0..1 << 9).any(|corner: u32| {
            let end = |(input, &exponent): (usize, &u32)| {
                let (least, greatest) = range::of((exponent + more + 1).min(32), true);
                if corner >> input & 1 == 0 { least } else { greatest }
            };
            run(&nodes, &Vec::from_iter(exponents.iter().enumerate().map(end))).is_none()
        })
    };
    assert_eq!([overflows(0), overflows(1)], [false, true]);
}

#[test]
fn a_check_on_a_value_that_cannot_be_tested_stays() {
    let mut nodes = vec![INT, INT, Node::Known(range::of(32, true))];
    let mut checked = vec![push(&mut nodes, Add, 0, 1)];
    for _ in 0..4 {
        checked.push(push(&mut nodes, Add, checked[checked.len() - 1], 0));
    }
    let unknown = push(&mut nodes, Add, checked[0], 2);
    assert_eq!(bound(&nodes, &[&checked[..], &[unknown]].concat()).settled, checked);
}

#[test]
fn a_shift_makes_room_and_unconnected_parts_do_not_limit_each_other() {
    let mut nodes = vec![INT, INT, Node::Known((1024, 1024))];
    let (mut scaled, mut sum, mut checked) = (0, 1, Vec::new());
    for _ in 0..4 {
        let product = push(&mut nodes, Multiply, scaled, 2);
        nodes.push(Node::ShiftRight { value: product, by: 10 });
        scaled = nodes.len() - 1;
        sum = push(&mut nodes, Add, sum, 1);
        checked.extend([product, sum]);
    }
    assert_eq!(bound(&nodes, &checked).inputs, [(0, 21), (1, 28)]);
}
