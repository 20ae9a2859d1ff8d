use super::{OPERATIONS, exact, for_all_pairs, hull, signed, spans, wide};
use crate::range::{self, ShiftRule};

const BYTES: (i32, i32) = (0, 255);

#[test]
fn a_type_has_its_values() {
    assert_eq!([range::of(8, true), range::of(8, false)], [(-128, 127), (0, 255)]);
    assert_eq!([range::of(1, true), range::of(1, false)], [(-1, 0), (0, 1)]);
    assert_eq!(range::of(256, true), (i128::MIN, i128::MAX));
}

#[test]
fn arithmetic_gives_the_least_and_the_greatest_result() {
    for operation in OPERATIONS {
        let result = |x, y| exact(operation, x, y);
        for_all_pairs(signed(8), result, |a, b, results| {
            assert!(operation.range(wide(a), wide(b)) == Some(wide(results)), "{a:?} {b:?}");
        });
        assert_eq!(operation.range((i128::MIN, i128::MAX), (2, 2)), None);
    }
}

#[test]
fn a_shift_is_allowed_exactly_if_no_value_is_shifted_too_far() {
    for (rule, allowed) in [
        (ShiftRule::BelowSign, (0, 127)),
        (ShiftRule::IntoSign, BYTES),
        (ShiftRule::Unsigned, BYTES),
        (ShiftRule::Exact, signed(8)),
    ] {
        for (value, count) in spans(signed(8)).flat_map(|v| spans((0, 7)).map(move |c| (v, c))) {
            let shifted = |x: i32| (count.0..=count.1).map(move |by| x << by);
            let results = hull((value.0..=value.1).flat_map(shifted));
            let fits = range::inside(wide(results), wide(allowed));
            assert_eq!(rule.allows(8, wide(value), wide(count)), fits, "{value:?} << {count:?}");
        }
    }
}

#[test]
fn an_index_is_in_bounds_exactly_if_each_value_is_below_each_count() {
    let beyond = |index, count| index - count;
    for_all_pairs(BYTES, beyond, |index, count, (_, farthest)| {
        assert!(range::indexes(wide(index), wide(count), false) == (farthest < 0));
        assert!(range::indexes(wide(index), wide(count), true) == (farthest <= 0));
    });
}

#[test]
fn an_access_stays_in_its_object_exactly_if_each_offset_does() {
    for offset in spans(signed(8)) {
        for (size, room) in [1, 4].into_iter().flat_map(|size| (0..64).map(move |r| (size, r))) {
            let stays = (offset.0..=offset.1).all(|at| at >= 0 && at + size <= room);
            assert_eq!(
                range::stays_in_object(wide((0, size)), wide(offset), wide((room, 255))),
                stays
            );
        }
    }
}

#[test]
fn the_factors_of_a_constant_are_exactly_those_that_fit() {
    for (factor, value) in (-128..128).flat_map(|it| (-128..128).map(move |value| (it, value))) {
        let (least, greatest) = crate::range::factors((-128, 127), factor);
        assert_eq!((least..=greatest).contains(&value), (-128..128).contains(&(value * factor)));
        assert!(least >= -128 && greatest < 128);
    }
}
