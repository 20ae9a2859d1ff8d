use super::*;
use crate::pages::steps_within;

const PAGE: i32 = 16;

#[test]
fn a_walk_ends_just_before_its_first_new_page() {
    let shapes = (-20..=20).filter(|&by| by != 0).flat_map(|by| (1..=20).map(move |n| (by, n)));
    for (stride, size) in shapes {
        for first in -128..128 {
            let pages = |at: i32| at.div_euclid(PAGE)..=(at + size - 1).div_euclid(PAGE);
            let stays = |&k: &i32| pages(first + k * stride).all(|it| pages(first).contains(&it));
            let (machine, address) = (&mut Small::<8>::new(), Word(first, false));
            let steps = steps_within(machine, PAGE.into(), address, stride.into(), size.into());
            assert_eq!(Some(steps.0), (0..).take_while(stays).last(), "{first} {stride} {size}");
        }
    }
}
