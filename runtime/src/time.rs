//! Writes a time as RFC 3339 does, in UTC.

use crate::text::Text;

pub fn write(text: &mut Text, seconds_since_1970: u64) {
    const DAY: u64 = 24 * 60 * 60;
    let (mut year, mut month, mut day) = (1970, 1, seconds_since_1970 / DAY);
    while let Some(rest) = day.checked_sub(days_in(year, month)) {
        (year, month, day) =
            if month == 12 { (year + 1, 1, rest) } else { (year, month + 1, rest) };
    }
    let second = seconds_since_1970 % DAY;
    let fields = [year, month, day + 1, second / 3600, second / 60 % 60, second % 60];
    for (field, after) in fields.iter().zip(b"--T::Z") {
        text.padded(*field, 2).byte(*after);
    }
}

fn days_in(year: u64, month: u64) -> u64 {
    match month {
        // Of the multiples of 100, those of 400 are just those of 16.
        2 => 28 + u64::from(year & if year.is_multiple_of(25) { 15 } else { 3 } == 0),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

#[test]
fn times_are_those_of_the_calendar() {
    for (seconds, expected) in [
        (0, "1970-01-01T00:00:00Z"),
        (951_868_799, "2000-02-29T23:59:59Z"),
        (1_798_761_599, "2026-12-31T23:59:59Z"),
        (4_107_542_400, "2100-03-01T00:00:00Z"),
    ] {
        assert_eq!(crate::text::written(|text| write(text, seconds)), expected);
    }
}
