//! The functions of the C library that take a buffer, with a row for each.

/// The position of an argument, counted from 0.
pub type Argument = u8;

/// How much of a buffer a call uses, in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// As many as this argument says.
    Count(Argument),
    /// The product of two arguments.
    Product(Argument, Argument),
    /// A string with its terminator, but no more than `limit` if there is one.
    String { limit: Option<Argument> },
    /// Up to the first character that equals `value`, but no more than `limit`.
    UpTo { value: Argument, limit: Argument },
    /// A string, up to where it differs from `other` as the function `by` compares them.
    Compared { other: Argument, limit: Option<Argument>, by: &'static str },
    /// A string, up to the place that the call returns. If that is null, the whole string.
    Searched,
    /// What the format and the arguments after it give, with a terminator.
    Formatted { format: Argument, has_list: bool },
    /// What the function's `Copying` stores.
    Copied,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Reads,
    Writes,
    /// The extent is the room that the caller claims to have. The call may store less.
    MayWrite,
}

#[derive(Clone, Copy, Debug)]
pub struct Buffer {
    pub argument: Argument,
    pub access: Access,
    pub extent: Extent,
    /// Its characters are `wchar_t`.
    pub is_wide: bool,
    /// Null has a meaning of its own here, whatever the extent.
    pub may_be_null: bool,
}

/// How a function copies from its second buffer into its first.
#[derive(Clone, Copy, Debug)]
pub struct Copying {
    /// The copy starts at the terminator of the string that the target holds.
    pub appends: bool,
    pub ending: Ending,
    /// The result points behind the copied characters, and not at the target.
    pub returns_end: bool,
}

/// What a copy stores after the characters that it has moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Nothing,
    Terminator,
    /// Zeros, until as many characters are stored as the source's limit says.
    Padding,
}

#[derive(Clone, Copy, Debug)]
pub struct Function {
    pub name: &'static str,
    pub first: Buffer,
    pub second: Option<Buffer>,
    /// It is present if the two buffers must not overlap.
    pub copying: Option<Copying>,
}

impl Extent {
    /// The arguments of which any, by being zero, makes the call leave the buffer alone.
    pub fn counts(self) -> impl Iterator<Item = Argument> {
        let counts = match self {
            Self::Count(count) | Self::UpTo { limit: count, .. } => [Some(count), None],
            Self::Product(first, second) => [Some(first), Some(second)],
            Self::String { limit } | Self::Compared { limit, .. } => [limit, None],
            Self::Searched | Self::Formatted { .. } | Self::Copied => [None, None],
        };
        counts.into_iter().flatten()
    }
}

impl Function {
    /// The row's number for a function, or for a builtin or a fortified form of it.
    pub fn find(name: &[u8]) -> Option<u8> {
        let builtin = name.strip_prefix(b"__builtin_");
        let name = builtin.unwrap_or(name);
        // Other fortified functions, such as `__fgets_chk`, put their arguments in another order.
        let fortified = name.strip_prefix(b"__").and_then(|it| it.strip_suffix(b"_chk"));
        let fortified = fortified.filter(|it| builtin.is_some() || it.ends_with(b"printf"));
        let name = match fortified.unwrap_or(name) {
            b"char_memchr" => b"memchr",
            b"memcpy_inline" => b"memcpy",
            b"memset_inline" => b"memset",
            name => name,
        };
        FUNCTIONS.iter().position(|it| it.name.as_bytes() == name).map(|number| number as u8)
    }

    pub fn buffers(&self) -> impl Iterator<Item = Buffer> {
        [Some(self.first), self.second].into_iter().flatten()
    }

    /// The arguments of which any, by being zero, makes the call leave this buffer alone.
    pub fn counts_of(&self, buffer: Buffer) -> impl Iterator<Item = Argument> {
        let only_moves = |it: Copying| it.ending != Ending::Terminator;
        let source = self.second.filter(|_| self.copying.is_some_and(only_moves));
        source.unwrap_or(buffer).extent.counts()
    }

    /// A bit for each parameter that has to be a pointer, and for each that has to be an integer.
    pub fn parameters(&self) -> (u8, u8) {
        self.buffers().fold((0, 0), |(pointers, integers), buffer| {
            let value = if let Extent::UpTo { value, .. } = buffer.extent { 1 << value } else { 0 };
            let counts = buffer.extent.counts().fold(0, |bits, count| bits | 1 << count);
            (pointers | 1 << buffer.argument, integers | counts | value)
        })
    }

    /// Whether compilers take the alignment of a buffer from the type of its pointer.
    pub fn trusts_alignment(&self) -> bool {
        matches!(self.name, "memcpy" | "mempcpy" | "memmove" | "memset" | "bcopy" | "bzero")
    }

    const fn wide(mut self) -> Self {
        self.first.is_wide = true;
        if let Some(second) = &mut self.second {
            second.is_wide = true;
        }
        self
    }

    const fn returning_end(mut self) -> Self {
        self.copying.as_mut().expect("the function copies").returns_end = true;
        self
    }

    const fn appending(mut self) -> Self {
        self.copying.as_mut().expect("the function copies").appends = true;
        self
    }
}

impl Buffer {
    const fn new(argument: Argument, access: Access, extent: Extent) -> Self {
        Self { argument, access, extent, is_wide: false, may_be_null: false }
    }

    const fn or_null(self) -> Self {
        Self { may_be_null: true, ..self }
    }
}

const fn reads(argument: Argument, extent: Extent) -> Buffer {
    Buffer::new(argument, Access::Reads, extent)
}

const fn writes(argument: Argument, extent: Extent) -> Buffer {
    Buffer::new(argument, Access::Writes, extent)
}

const fn may_write(argument: Argument, extent: Extent) -> Buffer {
    Buffer::new(argument, Access::MayWrite, extent)
}

const fn one(name: &'static str, first: Buffer) -> Function {
    Function { name, first, second: None, copying: None }
}

const fn two(name: &'static str, first: Buffer, second: Buffer) -> Function {
    Function { name, first, second: Some(second), copying: None }
}

const fn copies(name: &'static str, source: Extent, ending: Ending) -> Function {
    let copying = Some(Copying { appends: false, ending, returns_end: false });
    Function { copying, ..two(name, writes(0, Extent::Copied), reads(1, source)) }
}

const fn compares(name: &'static str, limit: Option<Argument>, by: &'static str) -> Function {
    let (first, second) =
        (Extent::Compared { other: 1, limit, by }, Extent::Compared { other: 0, limit, by });
    two(name, reads(0, first), reads(1, second))
}

const fn string_within(limit: Argument) -> Extent {
    Extent::String { limit: Some(limit) }
}

const STRING: Extent = Extent::String { limit: None };

pub const FUNCTIONS: &[Function] = {
    use Ending::*;
    use Extent::{Count, Formatted, Product, Searched, UpTo};
    &[
        // Memory.
        copies("memcpy", Count(2), Nothing),
        copies("mempcpy", Count(2), Nothing).returning_end(),
        copies("memccpy", UpTo { value: 2, limit: 3 }, Nothing).returning_end(),
        two("memmove", writes(0, Count(2)), reads(1, Count(2))),
        two("bcopy", writes(1, Count(2)), reads(0, Count(2))),
        one("memset", writes(0, Count(2))),
        one("memset_explicit", writes(0, Count(2))),
        one("bzero", writes(0, Count(1))),
        one("explicit_bzero", writes(0, Count(1))),
        two("memcmp", reads(0, Count(2)), reads(1, Count(2))),
        two("bcmp", reads(0, Count(2)), reads(1, Count(2))),
        one("memchr", reads(0, UpTo { value: 1, limit: 2 })),
        one("memrchr", reads(0, Count(2))),
        two("memmem", reads(0, Count(1)), reads(2, Count(3))),
        one("qsort", writes(0, Product(1, 2))),
        one("bsearch", reads(1, Product(2, 3))),
        // Strings.
        copies("strcpy", STRING, Terminator),
        copies("stpcpy", STRING, Terminator).returning_end(),
        copies("strncpy", string_within(2), Padding),
        copies("stpncpy", string_within(2), Padding).returning_end(),
        copies("strcat", STRING, Terminator).appending(),
        copies("strncat", string_within(2), Terminator).appending(),
        two("strlcpy", may_write(0, Count(2)), reads(1, STRING)),
        two("strlcat", may_write(0, Count(2)), reads(1, STRING)),
        two("strxfrm", may_write(0, Count(2)), reads(1, STRING)),
        one("strlen", reads(0, STRING)),
        one("strnlen", reads(0, string_within(1))),
        one("strdup", reads(0, STRING)),
        one("strndup", reads(0, string_within(1))),
        one("strrchr", reads(0, STRING)),
        compares("strcmp", None, "strncmp"),
        compares("strncmp", Some(2), "strncmp"),
        compares("strcasecmp", None, "strncasecmp"),
        compares("strncasecmp", Some(2), "strncasecmp"),
        compares("strcoll", None, "strncmp"),
        one("strchr", reads(0, Searched)),
        one("strchrnul", reads(0, Searched)),
        two("strstr", reads(0, Searched), reads(1, STRING)),
        two("strcasestr", reads(0, Searched), reads(1, STRING)),
        two("strpbrk", reads(0, Searched), reads(1, STRING)),
        two("strspn", reads(0, Searched), reads(1, STRING)),
        two("strcspn", reads(0, Searched), reads(1, STRING)),
        one("strerror_r", may_write(1, Count(2))),
        one("strftime", may_write(0, Count(1))),
        // Wide characters.
        copies("wmemcpy", Count(2), Nothing).wide(),
        copies("wmempcpy", Count(2), Nothing).returning_end().wide(),
        two("wmemmove", writes(0, Count(2)), reads(1, Count(2))).wide(),
        one("wmemset", writes(0, Count(2))).wide(),
        two("wmemcmp", reads(0, Count(2)), reads(1, Count(2))).wide(),
        one("wmemchr", reads(0, UpTo { value: 1, limit: 2 })).wide(),
        copies("wcscpy", STRING, Terminator).wide(),
        copies("wcpcpy", STRING, Terminator).returning_end().wide(),
        copies("wcsncpy", string_within(2), Padding).wide(),
        copies("wcpncpy", string_within(2), Padding).returning_end().wide(),
        copies("wcscat", STRING, Terminator).appending().wide(),
        copies("wcsncat", string_within(2), Terminator).appending().wide(),
        two("wcslcpy", may_write(0, Count(2)), reads(1, STRING)).wide(),
        two("wcslcat", may_write(0, Count(2)), reads(1, STRING)).wide(),
        two("wcsxfrm", may_write(0, Count(2)), reads(1, STRING)).wide(),
        one("wcslen", reads(0, STRING)).wide(),
        one("wcsnlen", reads(0, string_within(1))).wide(),
        one("wcsdup", reads(0, STRING)).wide(),
        one("wcsrchr", reads(0, STRING)).wide(),
        compares("wcscmp", None, "wcsncmp").wide(),
        compares("wcsncmp", Some(2), "wcsncmp").wide(),
        compares("wcscasecmp", None, "wcsncasecmp").wide(),
        compares("wcsncasecmp", Some(2), "wcsncasecmp").wide(),
        compares("wcscoll", None, "wcsncmp").wide(),
        one("wcschr", reads(0, Searched)).wide(),
        two("wcsstr", reads(0, Searched), reads(1, STRING)).wide(),
        two("wcspbrk", reads(0, Searched), reads(1, STRING)).wide(),
        two("wcsspn", reads(0, Searched), reads(1, STRING)).wide(),
        two("wcscspn", reads(0, Searched), reads(1, STRING)).wide(),
        one("wcsftime", may_write(0, Count(1))).wide(),
        one("mbstowcs", may_write(0, Count(2)).or_null()).wide(),
        one("mbsrtowcs", may_write(0, Count(2)).or_null()).wide(),
        one("wcstombs", may_write(0, Count(2)).or_null()),
        one("wcsrtombs", may_write(0, Count(2)).or_null()),
        // Formats.
        one("sprintf", writes(0, Formatted { format: 1, has_list: false })),
        one("vsprintf", writes(0, Formatted { format: 1, has_list: true })),
        one("snprintf", may_write(0, Count(1))),
        one("vsnprintf", may_write(0, Count(1))),
        one("swprintf", may_write(0, Count(1))).wide(),
        one("vswprintf", may_write(0, Count(1))).wide(),
        // Input and output.
        one("fread", may_write(0, Product(1, 2))),
        one("fread_unlocked", may_write(0, Product(1, 2))),
        one("fwrite", reads(0, Product(1, 2))),
        one("fwrite_unlocked", reads(0, Product(1, 2))),
        one("fgets", may_write(0, Count(1))),
        one("fgets_unlocked", may_write(0, Count(1))),
        one("fgetws", may_write(0, Count(1))).wide(),
        one("fgetws_unlocked", may_write(0, Count(1))).wide(),
        one("puts", reads(0, STRING)),
        one("fputs", reads(0, STRING)),
        one("read", may_write(1, Count(2))),
        one("pread", may_write(1, Count(2))),
        one("pread64", may_write(1, Count(2))),
        one("write", reads(1, Count(2))),
        one("pwrite", reads(1, Count(2))),
        one("pwrite64", reads(1, Count(2))),
        one("recv", may_write(1, Count(2)).or_null()),
        one("recvfrom", may_write(1, Count(2)).or_null()),
        one("send", reads(1, Count(2))),
        one("sendto", reads(1, Count(2))),
        // The system.
        one("readlink", may_write(1, Count(2))),
        one("readlinkat", may_write(2, Count(3))),
        one("getcwd", may_write(0, Count(1)).or_null()),
        one("gethostname", may_write(0, Count(1))),
        one("getlogin_r", may_write(0, Count(1))),
        one("ttyname_r", may_write(1, Count(2))),
        one("confstr", may_write(1, Count(2)).or_null()),
        one("getentropy", writes(0, Count(1))),
        one("getrandom", may_write(0, Count(1))),
        one("inet_ntop", may_write(2, Count(3))),
    ]
};

const _: () = assert!(FUNCTIONS.len() <= u8::MAX as usize);
