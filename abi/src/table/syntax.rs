//! The macros that turn rows into constants and into the variants of `Fault`.

/// Takes a topic's title and notes, and then its rows. A row is a check's name, its faults, and
/// then the other fields of `Check`. The variants of the columns' enums are in scope.
///
/// It defines `TOPIC`, and the macro `pass_faults` for `table!` to call.
macro_rules! rows {
    (title: $title:literal, notes: $notes:literal, $($name:literal {
        faults: [$($fault:ident = $number:literal {
            identifier: $identifier:expr,
            category: $category:ident,
            $(is_not: [$($other:literal),+ $(,)?],)?
            message: $message:expr,
            $(if $circumstance:ident: $special:expr,)*
        },)+],
        $($column:ident: $value:expr,)*
    })*) => {
        pub const TOPIC: $crate::check::Topic =
            $crate::check::Topic { title: $title, notes: $notes, checks: CHECKS };

        const CHECKS: &[$crate::check::Check] = {
            #[allow(unused_imports, reason = "a file may have no check that is in a group")]
            use $crate::check::{Check, Enabled::*, Example, FaultRow, Group::*, Language::*};
            use $crate::message::is_well_formed;

            $($(assert!(
                is_well_formed($message) $(&& is_well_formed($special))*,
                concat!("a message of ", stringify!($fault), " has an unknown placeholder"),
            );)+)*
            &[$(Check {
                name: $name,
                faults: &[$(FaultRow {
                    number: $number,
                    identifier: $identifier,
                    category: $crate::p3100::Category::$category,
                    is_not: &[$($($other),+)?],
                    message: $message,
                    special_messages: &[
                        $(($crate::message::Circumstance::$circumstance, $special)),*
                    ],
                }),+],
                $($column: $value,)*
            }),*]
        };

        macro_rules! pass_faults {
            ($later_files:tt $earlier_faults:tt) => {
                table! { @gather $later_files $earlier_faults [$($($fault = $number,)+)*] }
            };
        }
        pub(super) use pass_faults;
    };
}

/// Takes the modules that hold rows, and defines `TOPICS` and the enum `Fault`.
///
/// An enum cannot be declared in pieces. So each file's `pass_faults` adds its own variants to
/// those of the files before it and calls back here, until no file is left.
macro_rules! table {
    ($($file:ident),* $(,)?) => {
        pub const TOPICS: &[$crate::check::Topic] = &[$($file::TOPIC),*];
        table! { @gather [$($file)*] [] [] }
    };
    (@gather [$file:ident $($later:ident)*] [$($earlier:tt)*] [$($new:tt)*]) => {
        $file::pass_faults! { [$($later)*] [$($earlier)* $($new)*] }
    };
    (@gather [] [$($earlier:tt)*] [$($new:tt)*]) => {
        numbered! {
            /// One way to violate a check. A site record stores it in one byte, so there is room
            /// for 256.
            Fault { $($earlier)* $($new)* }
        }
    };
}
