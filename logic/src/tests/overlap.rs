use super::*;
use crate::overlap::{Walk, require_apart};

const TRIPS: i32 = 5;

/// Every walk through the addresses of an 8-bit machine. The interval of an index such as `j - i`
/// is wider than its values, so each walk also comes with room to spare at either end.
fn walks(stride: i32, size: i32) -> impl Iterator<Item = Walk<Word>> + Clone {
    let spare = (0..128).flat_map(|first| [(first, 0, 0), (first, 9, 0), (first, 0, 9)]);
    spare.filter_map(move |(first, below, above)| {
        let (low, high) = hull((0..TRIPS).map(|k| first + k * stride));
        let ends = (low - below, high + above);
        (ends.0 >= 0 && ends.1 < 128).then(|| Walk {
            addresses: Some(unknown(ends, (0, 127))),
            first: Word(first, false),
            stride: stride.into(),
            size: size.into(),
        })
    })
}

fn feeds(store: Walk<Word>, load: Walk<Word>, loads_first: bool) -> bool {
    let at = |walk: Walk<Word>, k: i32| walk.first.0 + k * walk.stride as i32;
    let meet = |written: i32, read: i32| {
        written < read + load.size as i32 && read < written + store.size as i32
    };
    (0..TRIPS).any(|k| (k + i32::from(loads_first)..TRIPS).any(|l| meet(at(store, k), at(load, l))))
}

#[test]
fn no_store_that_passes_reaches_a_later_load() {
    let shapes = [-4, -2, -1, 0, 1, 2, 4].into_iter().flat_map(|by| [1, 2, 4].map(|n| (by, n)));
    let all = shapes.flat_map(|(stride, size)| walks(stride, size));
    let mut passed_in_place = 0;
    for (store, load) in all.clone().flat_map(|store| all.clone().map(move |load| (store, load))) {
        for loads_first in [false, true] {
            let mut machine = Small::<8>::new();
            require_apart(&mut machine, store, load, loads_first, TRIPS.into());
            assert!(!machine.passes || !feeds(store, load, loads_first), "{store:?} {load:?}");
            passed_in_place += usize::from(machine.passes && store.first == load.first);
        }
    }
    assert!(passed_in_place > 0);
}
