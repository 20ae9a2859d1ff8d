//! Understands as much of Clang's command line as it takes to add to it.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use obcheck_abi::policy::Stage;
use obcheck_abi::{Fault, Policy, Semantic};

use super::response;
use super::ubsan::Flags;

const POLICY_OPTION: &str = "-fplugin-arg-obcheck-semantic=";
const IGNORE_LIST_OPTION: &str = "-fplugin-arg-obcheck-ignorelist=";

const AS_UBSAN: &str = "--as-ubsan";

/// The command's own options that take a value, each with the plugin's option that it stands for and
/// with what the value is.
const SHORT_OPTIONS: [(&str, &str, &str); 2] = [
    ("--semantic", POLICY_OPTION, "a policy, such as 'observe'"),
    ("--ignorelist", IGNORE_LIST_OPTION, "a file"),
];

const STOP_BEFORE_LINKING: &str = "-c -S -E -M -MM -fsyntax-only -emit-ast --precompile --analyze \
    --compile --assemble --preprocess -fmodule-header -r -Wl,-r -Wl,--relocatable --emit-static-lib";

/// Options whose value is the next word. If one is missing from this list, its value is taken for
/// an input file. That matters only on a command line that has no real input to link.
const TAKE_A_VALUE: &str = "-B -F -I -L -MF -MJ -MQ -MT -T -Xanalyzer -Xassembler -Xclang \
    -Xpreprocessor -arch -cxx-isystem -e -idirafter -imacros -include -include-pch -iprefix \
    -iquote -isysroot -isystem -isystem-after -ivfsoverlay -iwithprefix -iwithprefixbefore -mllvm \
    -resource-dir -target -u -z --config --output --param --serialize-diagnostics --sysroot";

const BRIDGED_SANITIZERS: &str = "address memory thread type";

const HEADER_EXTENSIONS: &str = "h H hh hpp hxx";

#[derive(Debug, PartialEq)]
pub enum Runtime {
    /// Nothing is linked, or only in part.
    None,
    /// Only the archive is linked, which adds nothing unless an object has a check that reports.
    IfNeeded,
    /// The runtime is linked even if no object reports, so that the program governs its shared
    /// libraries.
    Always,
    /// The command line names the C library itself, as libtool's do. That comes before the runtime,
    /// so the C library has to be named again after it.
    BeforeOwnLibc,
}

#[derive(Default)]
pub struct Invocation {
    words: Vec<OsString>,
    policy: Policy,
    stops_early: bool,
    has_input_to_link: bool,
    lacks_default_libraries: bool,
    names_libc: bool,
    names_a_sanitizer: bool,
    is_shared: bool,
    chooses_debug_information: bool,
    ubsan: Flags,
    pub replaces_ubsan: bool,
    pub only_preprocesses: bool,
    pub last_input: OsString,
    pub output: Option<OsString>,
    pub ignore_lists: Vec<PathBuf>,
    /// What -D and -U stand for, as lines of source.
    pub macro_directives: Vec<u8>,
}

fn is_among(word: &OsStr, list: &str) -> bool {
    list.split(' ').any(|option| word == option)
}

fn after<'a>(word: &'a OsStr, prefix: &str) -> Option<&'a OsStr> {
    word.as_bytes().strip_prefix(prefix.as_bytes()).map(OsStr::from_bytes)
}

impl Invocation {
    pub fn parse(given: Vec<OsString>, clang: Option<u32>) -> Result<Self> {
        let (mut words, mut all) = (Vec::new(), Vec::new());
        for word in given {
            // A response file stays one, unless it holds what Clang would not understand.
            let expanded = response::expand(&word);
            match expanded.iter().any(|inner| is_own_option(inner)) {
                true => words.extend_from_slice(&expanded),
                false => words.push(word),
            }
            all.extend(expanded);
        }
        let replaces_ubsan = all.iter().take_while(|&word| word != "--").any(|it| it == AS_UBSAN);
        let (words, all) = (with_plugins_options(words)?, with_plugins_options(all)?);
        let given = Self::studied(words, &all, clang)?;
        if !replaces_ubsan || given.is_for_a_tool() {
            return Ok(given);
        }
        // These come first, so that the user's own policy and lists outrank them.
        let mut translated = vec![joined(POLICY_OPTION, given.ubsan.policy())];
        translated.extend(given.ubsan.ignore_lists().map(|it| joined(IGNORE_LIST_OPTION, it)));
        let (words, all) = ([&translated[..], &given.words].concat(), [translated, all].concat());
        Ok(Self { replaces_ubsan, ..Self::studied(words, &all, clang)? })
    }

    /// `expanded` is `words` with the contents of each response file in its place.
    fn studied(words: Vec<OsString>, expanded: &[OsString], clang: Option<u32>) -> Result<Self> {
        let policy = Policy::initial(Stage::Compile);
        let mut invocation =
            Self { words, policy, ubsan: Flags::of_clang(clang), ..Self::default() };
        invocation.study(expanded)?;
        Ok(invocation)
    }

    fn study(&mut self, words: &[OsString]) -> Result<()> {
        let mut language = OsStr::new("none");
        let mut words = words.iter().map(OsString::as_os_str);
        while let Some(word) = words.next() {
            self.ubsan.read(word);
            let mut value_of = |option| match after(word, option)? {
                joined if joined.is_empty() => words.next(),
                joined => Some(joined),
            };
            if let Some(rules) = after(word, POLICY_OPTION) {
                let policy = self.policy.with_rules(rules.as_bytes(), Stage::Compile);
                self.policy =
                    policy.map_err(|bad| anyhow!("bad policy '{}': {bad}", rules.display()))?;
            } else if let Some(file) = after(word, IGNORE_LIST_OPTION) {
                self.ignore_lists.push(file.into());
            } else if let Some(names) = after(word, "-fsanitize=") {
                let mut names = names.as_bytes().split(|&byte| byte == b',').map(OsStr::from_bytes);
                self.names_a_sanitizer |= names.any(|name| is_among(name, BRIDGED_SANITIZERS));
            } else if let Some(name) = value_of("-x") {
                language = name;
            } else if let Some(file) = value_of("-o") {
                self.output = Some(file.to_owned());
            } else if let Some(definition) = value_of("-D") {
                let mut parts = definition.as_bytes().splitn(2, |&byte| byte == b'=');
                let (name, value) = (parts.next().unwrap_or(b""), parts.next().unwrap_or(b"1"));
                self.macro_directives.extend([b"#define ", name, b" ", value, b"\n"].concat());
            } else if let Some(name) = value_of("-U") {
                self.macro_directives.extend([b"#undef ", name.as_bytes(), b"\n"].concat());
            } else if let Some(library) = value_of("-l") {
                self.names_libc |= library == "c";
                self.has_input_to_link = true;
            } else if word == "-Xlinker" {
                self.stops_early |= words.next().is_some_and(|it| is_among(it, "-r --relocatable"));
                self.has_input_to_link = true;
            } else if is_among(word, TAKE_A_VALUE) {
                words.next();
            } else if word == "-" || after(word, "-").is_none() {
                self.has_input_to_link |= !is_header(word, language);
                word.clone_into(&mut self.last_input);
            } else {
                self.has_input_to_link |= after(word, "-Wl,").is_some();
                self.stops_early |= is_among(word, STOP_BEFORE_LINKING);
                self.chooses_debug_information |= after(word, "-g").is_some();
                self.is_shared |= is_among(word, "-shared --shared");
                self.only_preprocesses |= word == "-E";
                self.lacks_default_libraries |= is_among(word, "-nostdlib -nodefaultlibs -nolibc");
            }
        }
        Ok(())
    }

    /// Whether the line is for `clang -cc1` or its like, which take other options.
    pub fn is_for_a_tool(&self) -> bool {
        self.words.first().is_some_and(|word| after(word, "-cc1").is_some())
    }

    /// Whether it links a program with a sanitizer. The program's objects may not ask for the bridge
    /// themselves, as when `main` comes from a library.
    pub fn needs_bridge(&self) -> bool {
        let links_program = !self.is_shared && self.runtime() != Runtime::None;
        self.names_a_sanitizer && links_program && !self.replaces_ubsan
    }

    /// Whether it links a program that may ask for the heap watcher, without the `-l` that brings it.
    pub fn may_watch_heap(&self) -> bool {
        !self.is_shared && self.runtime() == Runtime::IfNeeded && !self.lacks_default_libraries
    }

    /// Whether UBSan will add its checks to obcheck's.
    pub fn instruments_twice(&self) -> bool {
        self.ubsan.has_checks() && !self.replaces_ubsan && !self.only_preprocesses
    }

    /// The options that have to follow the user's, to switch UBSan off.
    pub fn ubsan_overrides(&self) -> Vec<String> {
        if self.replaces_ubsan { self.ubsan.overrides() } else { Vec::new() }
    }

    fn may_report(&self) -> bool {
        use Semantic::*;
        Fault::ALL
            .iter()
            .any(|&it| matches!(self.policy.semantic(it), Deferred | Observe | Enforce))
    }

    /// Whether a report from a system header would otherwise lack its caller's line. With a sanitizer
    /// the plugin sees to that itself.
    pub fn needs_line_tables(&self) -> bool {
        self.may_report() && !self.chooses_debug_information && !self.names_a_sanitizer
    }

    pub fn runtime(&self) -> Runtime {
        match (self.lacks_default_libraries, self.names_libc) {
            _ if self.stops_early || !self.has_input_to_link => Runtime::None,
            _ if !self.may_report() => Runtime::IfNeeded,
            (true, false) => Runtime::IfNeeded,
            (true, true) => Runtime::BeforeOwnLibc,
            (false, _) => Runtime::Always,
        }
    }

    /// The user's words, and then options that Clang will not call unused, even under `-Werror`.
    pub fn with_options(&self, options: Vec<OsString>) -> Vec<OsString> {
        if self.is_for_a_tool() {
            return self.words.clone();
        }
        let quiet = |options: &[OsString]| {
            [
                &["--start-no-unused-arguments".into()],
                options,
                &["--end-no-unused-arguments".into()],
            ]
            .concat()
        };
        let mut line = Vec::new();
        for word in &self.words {
            match after(word, "-fplugin-arg-obcheck-") {
                Some(_) => line.extend(quiet(std::slice::from_ref(word))),
                None => line.push(word.clone()),
            }
        }
        // An option that lacks its value must not take ours, but get Clang's complaint.
        if !line.last().is_some_and(|word| is_among(word, "-o -x -l -I -L -D")) {
            line.extend(quiet(&options));
        }
        line
    }
}

pub fn joined(option: &str, value: impl AsRef<OsStr>) -> OsString {
    [option.as_ref(), value.as_ref()].into_iter().collect()
}

fn is_own_option(word: &OsStr) -> bool {
    word == AS_UBSAN || SHORT_OPTIONS.iter().any(|(name, ..)| after(word, name).is_some())
}

/// Turns the command's own options into the plugin's, and does without `--`, after which no option
/// could be added.
pub fn with_plugins_options(words: Vec<OsString>) -> Result<Vec<OsString>> {
    let (mut words, mut result) = (words.into_iter(), Vec::new());
    while let Some(word) = words.next() {
        if word == "--" {
            let looks_like_an_option = |input: &OsStr| input != "-" && after(input, "-").is_some();
            result.extend(words.map(|input| match looks_like_an_option(&input) {
                true => Path::new(".").join(input).into(),
                false => input,
            }));
            break;
        }
        let value_of = |name| after(after(&word, name)?, "=");
        match SHORT_OPTIONS.iter().find(|(name, ..)| word == *name || value_of(name).is_some()) {
            Some((name, option, wanted)) => {
                let value = value_of(name).map(OsStr::to_owned).or_else(|| words.next());
                result
                    .push(joined(option, value.with_context(|| format!("{name} needs {wanted}"))?));
            }
            None if word == AS_UBSAN => {}
            None => result.push(word),
        }
    }
    Ok(result)
}

fn is_header(input: &OsStr, language: &OsStr) -> bool {
    match language == "none" {
        true => Path::new(input).extension().is_some_and(|it| is_among(it, HEADER_EXTENSIONS)),
        false => language.as_bytes().ends_with(b"-header"),
    }
}

#[test]
fn the_runtime_goes_only_where_a_link_can_take_it() {
    for (line, expected) in [
        ("a.c", Runtime::Always),
        ("-x c - -o a.h", Runtime::Always),
        ("-shared -Wl,--whole-archive,a.a -Xlinker -E", Runtime::Always),
        ("a.o --semantic assume,null=observe", Runtime::Always),
        ("a.o --semantic=quick-enforce", Runtime::IfNeeded),
        ("a.o --semantic=ignore,floating-point=observe", Runtime::Always),
        ("-nostdlib a.o", Runtime::IfNeeded),
        ("-nostdlib a.o -lc", Runtime::BeforeOwnLibc),
        ("--as-ubsan a.o -fsanitize=null", Runtime::Always),
        ("--as-ubsan a.o -fsanitize=undefined -fsanitize-trap=all", Runtime::IfNeeded),
        ("--as-ubsan a.o", Runtime::IfNeeded),
        ("-c a.c", Runtime::None),
        ("-r a.o b.o", Runtime::None),
        ("-v -target x86_64-linux-gnu", Runtime::None),
        ("a.h -o a.pch", Runtime::None),
        ("-xc++-header all.inc", Runtime::None),
    ] {
        let invocation =
            Invocation::parse(line.split(' ').map(OsString::from).collect(), None).unwrap();
        assert_eq!(invocation.runtime(), expected, "{line}");
    }
}
