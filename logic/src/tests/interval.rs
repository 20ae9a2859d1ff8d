use super::*;
use crate::interval::Intervals;
use crate::magnitude::Magnitude;

/// The limits that a rule tells apart: those of the type, with or without the negative values.
fn by_sign(ends: (i32, i32)) -> Interval<Word> {
    unknown(ends, (if ends.0 < 0 { -128 } else { 0 }, 127))
}

/// Every interval of a type, with every pair of limits that it can have.
fn with_all_limits(bits: u32) -> Vec<((i32, i32), Interval<Word>)> {
    let within = |limits| spans(limits).map(move |ends| (ends, unknown(ends, limits)));
    spans(signed(bits)).flat_map(within).collect()
}

fn passes_exactly_if_every_result_fits(operation: Arithmetic) {
    let result = |x, y| exact(operation, x, y);
    for_all_pairs(signed(8), result, |a, b, results| {
        let mut machine = Small::<8>::new();
        let x = machine.apply(operation, by_sign(a), by_sign(b), wide(signed(8))).unwrap();
        let fits = results.0 >= -128 && results.1 <= 127;
        assert!(machine.passes == fits && machine.bounds(x, results), "{a:?} {b:?}");
    });
}

#[test]
fn every_sum_of_8_bit_intervals() {
    passes_exactly_if_every_result_fits(Arithmetic::Add);
}

#[test]
fn every_difference_of_8_bit_intervals() {
    passes_exactly_if_every_result_fits(Arithmetic::Subtract);
}

#[test]
fn every_product_of_8_bit_intervals() {
    passes_exactly_if_every_result_fits(Arithmetic::Multiply);
}

/// Limits let a rule leave tests out. With them an interval has four numbers, so the type is small.
#[test]
fn no_limits_make_a_rule_unsound() {
    let intervals = with_all_limits(4);
    for (&(a, x), &(b, y)) in intervals.iter().flat_map(|x| intervals.iter().map(move |y| (x, y))) {
        let corners = |f: &dyn Fn(i32, i32) -> i32| {
            hull([f(a.0, b.0), f(a.0, b.1), f(a.1, b.0), f(a.1, b.1)].into_iter())
        };
        for operation in OPERATIONS {
            let (mut machine, results) =
                (Small::<6>::new(), corners(&|p, q| exact(operation, p, q)));
            let result = machine.apply(operation, x, y, (-8, 7)).unwrap();
            assert_eq!(machine.passes, results.0 >= -8 && results.1 <= 7);
            assert!(machine.bounds(result, results), "{x:?} {operation:?} {y:?}");
        }
        let mut machine = Small::<4>::new();
        let chosen =
            [machine.union(x, y), machine.extreme(true, x, y), machine.extreme(false, x, y)];
        let expected = [(a.0.min(b.0), a.1.max(b.1)), corners(&i32::max), corners(&i32::min)];
        assert!(machine.passes);
        assert!(chosen.into_iter().zip(expected).all(|(z, values)| machine.bounds(z, values)));
    }
}

#[test]
fn shifts_and_divisions_bound_every_result() {
    for ends in spans(signed(8)) {
        for x in [by_sign(ends), unknown(ends, ends)] {
            let mut machine = Small::<8>::new();
            for count in (0..8).flat_map(|count| [Word(count, true), Word(count, false)]) {
                let result = machine.shift_right(x, count);
                assert!(machine.bounds(result, hull((ends.0..=ends.1).map(|v| v >> count.0))));
            }
            // A count that is too large gives no value, but the test itself must stay defined.
            machine.shift_right(x, Word(ends.0, false));
            for divisor in 1..128 {
                let result = machine.divide(x, divisor.into());
                assert!(machine.bounds(result, hull((ends.0..=ends.1).map(|v| v / divisor))));
            }
            assert!(machine.passes);
        }
    }
}

#[test]
fn a_requirement_passes_exactly_if_each_value_meets_it() {
    let passes = |require: &dyn Fn(&mut Small<8>)| {
        let mut machine = Small::new();
        require(&mut machine);
        machine.passes
    };
    for ends in spans(signed(8)) {
        let (x, values) = (by_sign(ends), || ends.0..=ends.1);
        for bad in [0, -1] {
            assert_eq!(passes(&|m| m.avoid(x, bad.into())), values().all(|value| value != bad));
        }
        for allowed in [(0, 127), (1, 127), (-8, 7), (0, 0), (-128, -3)] {
            let fits = values().all(|value| (allowed.0..=allowed.1).contains(&value));
            assert_eq!(passes(&|m| _ = m.confine(x, wide(allowed))), fits);
        }
        for count in spans((-1, 8)) {
            let fits = count.0 >= 0
                && count.1 < 8
                && values().all(|value| (0..128).contains(&(value << count.1)));
            assert_eq!(passes(&|m| m.require_room(x, by_sign(count), 8)), fits);
        }
    }
}

/// `other` stands for all else that was measured, which after a violation may be anything.
#[test]
fn a_measurement_bounds_each_value_whatever_else_was_measured() {
    for limits in spans(signed(8)).filter(|limits| limits.0 % 16 == 0 || limits.0 == -1) {
        for (value, other) in (limits.0..=limits.1).flat_map(|v| (0..256).map(move |o| (v, o))) {
            let measured = [
                (limits.0 >= 0).then_some((Magnitude::Unsigned, value)),
                Some((Magnitude::Complement, value.max(!value))),
            ];
            for (magnitude, own) in measured.into_iter().flatten() {
                let (mut machine, gathered) =
                    (Small::<8>::new(), Word(wrap(own | other, 8), false));
                let x = magnitude.interval(&mut machine, gathered, wide(limits));
                assert!(machine.passes && machine.bounds(x, (value, value)), "{value} {other}");
            }
            let (mut machine, gathered) = (Small::<16>::new(), Word(value.abs() | other, false));
            let x = Magnitude::Absolute.interval(&mut machine, gathered, wide(limits));
            assert!(machine.passes && machine.bounds(x, (value, value)), "{value} {other}");
        }
    }
}

#[test]
fn an_offset_that_passes_stays_above_null_and_does_not_wrap() {
    let mut passed = 0;
    let all = with_all_limits(4);
    for (&(base, x), &(bytes, y)) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        let mut machine = Small::<4>::new();
        machine.require_above_null(x, y);
        let is_legal = base.0 > 0 && base.0 + bytes.0 > 0 && base.1 + bytes.1 < 16;
        assert!(!machine.passes || is_legal, "{base:?} {bytes:?}");
        passed += usize::from(machine.passes);
    }
    assert!(passed > 0);
}
