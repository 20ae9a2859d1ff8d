//! Reads from the summary of a profile how often a block must run to count as hot.

/// A row of the summary: the counts of `least_count` or more make up at least this many millionths
/// of the sum of all counts in the program.
#[derive(Clone, Copy)]
pub struct Cutoff {
    pub millionths: u32,
    pub least_count: u64,
}

pub const WHOLE: u32 = 1_000_000;

/// The least count among the hottest blocks that make up this share of the program's counts, or
/// None if no block is hot. The rows must be in the order of their shares.
pub fn least_hot_count(summary: &[Cutoff], millionths: u32) -> Option<u64> {
    if millionths == 0 || summary.is_empty() {
        return None;
    }
    let Some(at) = summary.iter().position(|row| row.millionths >= millionths) else {
        // Whatever has run at all is hot.
        return Some(1);
    };
    let (hotter, colder) = (summary[at.saturating_sub(1)], summary[at]);
    let count = if at == 0 || colder.millionths == millionths {
        colder.least_count
    } else {
        // Counts span many orders of magnitude, so the curve between two rows is a power.
        let part = f64::from(millionths - hotter.millionths)
            / f64::from(colder.millionths - hotter.millionths);
        let ratio = colder.least_count as f64 / hotter.least_count.max(1) as f64;
        (hotter.least_count as f64 * ratio.powf(part)).round() as u64
    };
    // LLVM works a block's count out again from rounded probabilities, so the very block that gave
    // the row its count may fall a little short of it.
    Some((count - count / 16).max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SUMMARY: [Cutoff; 3] = [
        Cutoff { millionths: 100_000, least_count: 160_000 },
        Cutoff { millionths: 900_000, least_count: 1600 },
        Cutoff { millionths: 999_999, least_count: 0 },
    ];

    #[test]
    fn a_share_between_two_rows_gets_a_count_between_theirs() {
        let counts = [1, 100_000, 500_000, 900_000].map(|it| least_hot_count(&SUMMARY, it));
        assert_eq!(counts, [150_000, 150_000, 15_000, 1500].map(Some));
    }

    #[test]
    fn nothing_is_hot_without_a_share_or_a_profile() {
        assert_eq!([least_hot_count(&SUMMARY, 0), least_hot_count(&[], WHOLE)], [None; 2]);
    }

    #[test]
    fn a_larger_share_skips_more_but_never_what_has_not_run() {
        let counts = (1..=WHOLE).map(|it| least_hot_count(&SUMMARY, it).unwrap());
        assert!(counts.is_sorted_by(|hotter, colder| hotter >= colder && *colder >= 1));
    }
}
