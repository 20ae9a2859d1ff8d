//! The members of the C++ library that have a precondition, with a row for each.

use obcheck_abi::Fault;

/// How a precondition relates a call's arguments to its object's *measure*, such as its size.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The argument is less than the measure. It does not apply to an argument that is no integer.
    Index,
    /// The same, in a hardened library only. Its assertion would end the program before the check of
    /// the array inside.
    HardenedIndex,
    /// The argument is at most the measure.
    IndexOrEnd,
    /// The argument, or else the template's, is at most the measure.
    Count,
    /// An offset and a count, as arguments or the template's, stay within the measure.
    Subrange,
    /// Each index is less than the measure for its dimension.
    Indices,
    /// The argument is an index into the array type that the class is made of.
    ArrayIndex,
    /// The arguments give a range of the size that the class's type fixes.
    FixedSize,
    /// The argument's measure for each dimension is what the class's type fixes.
    FixedExtents,
    /// The measure is false.
    NotEmpty,
    /// The measure is true.
    HasValue,
    /// The measure is false.
    HasError,
    /// The measure is zero.
    HoldsFirst,
    /// The measure is a pointer that is not null.
    NotNull,
    /// The argument, or else zero, is less than the measure. Both are signed.
    Remains,
    /// The argument is at most the measure. Both are signed.
    Advances,
    /// The negated argument is at most the measure. Both are signed.
    Retreats,
    /// The second argument is not negative.
    LengthNotNegative,
    /// The sum of the first two arguments does not wrap.
    SumFits,
}

impl Rule {
    /// One of the faults of the check that this rule belongs to.
    pub fn fault(self) -> Fault {
        match self {
            Self::NotNull => Fault::Null,
            Self::HardenedIndex => Fault::ArrayBounds,
            Self::HasValue | Self::HasError | Self::HoldsFirst => Fault::EmptyValue,
            _ => Fault::ContainerIndex,
        }
    }
}

pub struct Row {
    /// Class templates in `std`, with spaces between them.
    pub classes: &'static str,
    /// The members of each, with spaces between them. A class's own name means its constructors.
    pub members: &'static str,
    pub rule: Rule,
    /// A member's name, with `()` if it is called. A dot leads on to a member of that. Where the
    /// standard gives no name, `|` separates those of libstdc++ and libc++.
    pub measure: &'static str,
}

const fn row(
    classes: &'static str,
    members: &'static str,
    rule: Rule,
    measure: &'static str,
) -> Row {
    Row { classes, members, rule, measure }
}

pub const ROWS: &[Row] = {
    use Rule::*;
    &[
        row("vector inplace_vector deque valarray bitset", "operator[]", Index, "size()"),
        row("basic_string_view span basic_stacktrace", "operator[]", Index, "size()"),
        row("array", "operator[]", HardenedIndex, "size()"),
        row("basic_string", "operator[]", IndexOrEnd, "size()"),
        row("vector inplace_vector basic_string", "front back pop_back", NotEmpty, "empty()"),
        row("deque list", "front back pop_front pop_back", NotEmpty, "empty()"),
        row("forward_list", "front pop_front", NotEmpty, "empty()"),
        row("basic_string_view span ranges::view_interface", "front back", NotEmpty, "empty()"),
        row("stack priority_queue", "top pop", NotEmpty, "empty()"),
        row("queue", "front back pop", NotEmpty, "empty()"),
        row("basic_string_view", "remove_prefix remove_suffix", Count, "size()"),
        row("span", "first last", Count, "size()"),
        row("span", "subspan", Subrange, "size()"),
        row("span", "span", FixedSize, "size()"),
        row("mdspan", "operator[]", Indices, "extent()"),
        row("mdspan", "mdspan", FixedExtents, "extent()"),
        row("basic_stacktrace", "current", SumFits, ""),
        row("counted_iterator", "counted_iterator", LengthNotNegative, ""),
        row("counted_iterator", "operator* operator[] operator++", Remains, "count()"),
        row("counted_iterator", "operator+ operator+=", Advances, "count()"),
        row("counted_iterator", "operator- operator-=", Retreats, "count()"),
        row(
            "common_iterator",
            "operator* operator-> operator++",
            HoldsFirst,
            "_M_index|__hold_.index()",
        ),
        row("optional expected", "operator* operator->", HasValue, "has_value()"),
        row("expected", "error", HasError, "has_value()"),
        // The result of `->` is a pointer, which is checked where it is used.
        row("unique_ptr shared_ptr", "operator* operator[]", NotNull, "get()"),
        row("shared_ptr", "operator[]", ArrayIndex, ""),
    ]
};

/// Each class and member of each row.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str, &'static Row)> {
    ROWS.iter().flat_map(|row| {
        let members = move |class| row.members.split(' ').map(move |member| (class, member, row));
        row.classes.split(' ').flat_map(members)
    })
}
