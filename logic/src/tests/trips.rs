use super::*;
use crate::trips::Link::{self, SignExtend, Truncate, ZeroExtend};
use crate::trips::{Counter, Relation, total_change};

fn add(constant: i32, bits: u32) -> Link {
    Link::Add { constant: constant.into(), bits }
}

fn relations() -> Vec<Relation> {
    let mut all = vec![Relation::Unequal];
    for (or_equal, is_signed) in [(false, false), (false, true), (true, false), (true, true)] {
        all.push(Relation::Below { or_equal, is_signed });
        all.push(Relation::Above { or_equal, is_signed });
    }
    all
}

/// Runs the links as the processor would. A value is kept as its signed number, with its width.
fn follow(links: &[Link], start: (i32, u32)) -> (i32, u32) {
    links.iter().fold(start, |(value, width), link| match *link {
        Link::Add { constant, bits } => (wrap(value + constant as i32, bits), bits),
        SignExtend => (value, 8),
        ZeroExtend => (value & ((1 << width) - 1), 8),
        Truncate { bits } => (wrap(value, bits), bits),
    })
}

fn goes_on(relation: Relation, (value, bits): (i32, u32), bound: i32) -> bool {
    let read = |x: i32, is_signed| if is_signed { x } else { x & ((1 << bits) - 1) };
    let below =
        |x, y, or_equal, is_signed| read(x, is_signed) < read(y, is_signed) + i32::from(or_equal);
    match relation {
        Relation::Unequal => value != bound,
        Relation::Below { or_equal, is_signed } => below(value, bound, or_equal, is_signed),
        Relation::Above { or_equal, is_signed } => below(bound, value, or_equal, is_signed),
    }
}

/// Runs the loop for every start and bound. Returns how many of them got a count.
fn try_counter<const WORD: u32>(to_next: &[Link], to_tested: &[Link]) -> usize {
    let (bounds, step) =
        (signed(follow(to_tested, (0, 8)).1), crate::trips::offset(to_next) as i32);
    let mut counted = 0;
    for relation in relations() {
        let (to_next, to_tested) = (to_next.to_vec(), to_tested.to_vec());
        let counter = Counter { bits: 8, to_next, to_tested, relation };
        for (start, bound) in (-128..128).flat_map(|s| (bounds.0..=bounds.1).map(move |b| (s, b))) {
            let mut machine = Small::<WORD>::new();
            let (first, last) =
                (unknown((start, start), signed(8)), unknown((bound, bound), bounds));
            let steps = counter.steps(&mut machine, first, last);
            let Some(steps) = steps.ok().filter(|_| machine.passes) else { continue };
            assert!(steps.low == steps.high && machine.bounds(steps, (steps.low.0, steps.low.0)));
            let mut value = (start, 8);
            for done in 0..=steps.low.0 {
                assert_eq!(value.0, start + done * step, "{counter:?} wraps from {start}");
                let goes_on = goes_on(relation, follow(&counter.to_tested, value), bound);
                assert_eq!(goes_on, done < steps.low.0, "{counter:?} from {start} to {bound}");
                value = follow(&counter.to_next, value);
            }
            counted += 1;
        }
    }
    counted
}

#[test]
fn every_8_bit_counter_is_counted_exactly() {
    for step in (-128..128).filter(|&step| step != 0) {
        assert!(try_counter::<24>(&[add(step, 8)], &[]) > 0, "no count for a step of {step}");
    }
}

#[test]
fn a_counter_as_wide_as_a_word_is_counted_exactly() {
    let counted = |step| try_counter::<8>(&[add(step, 8)], &[add(step, 8)]);
    assert!([-1, 1].into_iter().all(|step| counted(step) > 0));
    // For these the rule may refuse, but it must not miscount.
    [-128, -127, -7, -2, 2, 3, 127].into_iter().for_each(|step| _ = counted(step));
}

#[test]
fn a_counter_that_is_narrowed_on_its_way_is_counted_exactly() {
    let narrow = Truncate { bits: 5 };
    for step in [-3, -1, 1, 2] {
        let tests: [&[Link]; 6] = [
            &[add(step, 8)],
            &[narrow],
            &[add(step, 8), narrow],
            &[narrow, add(9, 5), SignExtend],
            &[narrow, ZeroExtend, add(-9, 8)],
            &[add(100, 8), add(-100, 8)],
        ];
        let steps: [&[Link]; 3] = [
            &[add(step, 8)],
            &[narrow, add(step, 5), SignExtend],
            &[add(step, 8), narrow, ZeroExtend],
        ];
        for (to_next, to_tested) in steps.into_iter().flat_map(|n| tests.map(|t| (n, t))) {
            assert!(try_counter::<16>(to_next, to_tested) > 0, "{to_next:?} {to_tested:?}");
        }
    }
}

#[test]
fn a_sum_stays_within_its_total_change() {
    for (each, most) in spans(signed(8)).flat_map(|each| (0..128).map(move |n| (each, n))) {
        let mut machine = Small::<8>::new();
        let steps = unknown((most, most), (0, 127));
        let change = total_change(&mut machine, unknown(each, signed(8)), steps).unwrap();
        let sums = hull((0..=most).flat_map(|done| [done * each.0, done * each.1]));
        assert_eq!(machine.passes, sums.0 >= -128 && sums.1 <= 127);
        assert!(machine.bounds(change, sums), "{most} times {each:?}");
    }
}
