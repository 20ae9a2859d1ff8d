//! Macros for enums that come with a list of their values.

/// Defines an enum whose numbers are stored in objects, so none may ever change or be reused.
/// The numbers may be written in any order, but must run from 0 without a gap.
macro_rules! numbered {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $number:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum $name {
            $($(#[$note])* $variant = $number,)*
        }

        impl $name {
            /// Every value, at the index that is its number.
            pub const ALL: &'static [Self] = &{
                let written = [$(Self::$variant),*];
                $(assert!(
                    written.len() > $number,
                    concat!(stringify!($variant), " must take the lowest free number"),
                );)*
                let (mut all, mut index) = (written, 0);
                while index < written.len() {
                    all[written[index] as usize] = written[index];
                    index += 1;
                }
                all
            };

            /// It compiles to one comparison, where a look-up in `ALL` would need that table.
            pub const fn from_number(number: u8) -> Option<Self> {
                match number {
                    $($number => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

/// Defines an enum in which each value has a name that people read and write.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($(#[$note])* $variant,)*
        }

        impl $name {
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// A zero byte follows the name, so C can read it in place.
            #[inline(never)]
            pub const fn name(self) -> &'static str {
                const NAMES: $crate::packed::Packed = $crate::packed!([$($text),*]);
                NAMES.get(self as usize)
            }
        }
    };
}
