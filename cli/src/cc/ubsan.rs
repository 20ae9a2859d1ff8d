//! Reads UBSan's flags as Clang does, and says what they come to for obcheck.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use obcheck_abi::check::Check;
use obcheck_abi::ubsan::{self, UNDEFINED};
use obcheck_abi::{Fault, Semantic, checks};

/// UBSan always stops at these.
const UNRECOVERABLE: [&str; 2] = ["return", "unreachable"];
/// Unless a flag says otherwise, this check traps, and does not recover.
const TRAPS_BY_DEFAULT: &str = "local-bounds";
/// This check never traps. Up to `LAST_WITH_VPTR`, `undefined` has it unless that traps.
const VPTR: &str = "vptr";
const LAST_WITH_VPTR: u32 = 20;

/// Something that the flags can switch on, and make recover or trap.
#[derive(Clone, Copy)]
enum Subject {
    Ubsan(&'static ubsan::Check),
    /// A fault that obcheck looks for by default, but that UBSan's `undefined` lacks.
    Extra(Fault),
    /// What else is on by default, such as the checks that `-ffinite-math-only` switches on.
    Rest,
}

impl Subject {
    fn is_check(self, name: &str) -> bool {
        matches!(self, Self::Ubsan(check) if check.name == name)
    }

    /// Whether a name in one of the flags applies to it.
    fn answers_to(self, name: &str) -> bool {
        match self {
            _ if name == "all" => true,
            Self::Ubsan(check) => check.name == name || check.groups.contains(&name),
            _ if name == UNDEFINED => true,
            Self::Extra(fault) => ubsan::names().any(|it| it == name) && ubsan::means(name, fault),
            Self::Rest => false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Off,
    /// Only `undefined` has switched it on, which does not ask for obcheck's checks on request.
    Implied,
    Named,
}

struct Switch {
    subject: Subject,
    state: State,
    recovers: bool,
    traps: bool,
}

impl Switch {
    fn new(subject: Subject) -> Self {
        let traps = subject.is_check(TRAPS_BY_DEFAULT);
        Self { subject, state: State::Off, recovers: !traps, traps }
    }

    fn semantic(&self) -> Semantic {
        let can_recover = !UNRECOVERABLE.iter().any(|name| self.subject.is_check(name));
        if self.traps && !self.subject.is_check(VPTR) {
            Semantic::QuickEnforce
        } else if self.recovers && can_recover {
            Semantic::Observe
        } else {
            Semantic::Enforce
        }
    }

    fn enables(&self, fault: Fault) -> bool {
        let must_be_named =
            if self.subject.is_check(VPTR) { self.traps } else { fault.is_on_request(false) };
        let needed = if must_be_named { State::Named } else { State::Implied };
        self.state >= needed
            && match self.subject {
                Subject::Ubsan(check) => ubsan::means(check.name, fault),
                Subject::Extra(extra) => extra == fault,
                Subject::Rest => false,
            }
    }
}

pub struct Flags {
    /// Where two of them enable one fault, the later gives the semantic.
    switches: Vec<Switch>,
    ignore_lists: Vec<OsString>,
    undefined_has_vptr: bool,
}

impl Default for Flags {
    fn default() -> Self {
        let in_undefined = ubsan::CHECKS.iter().filter(|check| check.groups.contains(&UNDEFINED));
        let extras = Fault::ALL.iter().copied().filter(|&fault| {
            let is_ubsans = in_undefined.clone().any(|check| ubsan::means(check.name, fault));
            !fault.is_on_request(false) && !fault.is_bridged() && !is_ubsans
        });
        let subjects = extras
            .map(Subject::Extra)
            .chain([Subject::Rest])
            .chain(ubsan::CHECKS.iter().map(Subject::Ubsan));
        Self {
            switches: subjects.map(Switch::new).collect(),
            ignore_lists: Vec::new(),
            undefined_has_vptr: false,
        }
    }
}

impl Flags {
    pub fn of_clang(version: Option<u32>) -> Self {
        Self {
            undefined_has_vptr: version.is_some_and(|it| it <= LAST_WITH_VPTR),
            ..Self::default()
        }
    }

    /// Takes note of a word if it is one of UBSan's flags. Clang still gets it, and checks it.
    pub fn read(&mut self, word: &OsStr) {
        let mut parts = word.as_bytes().splitn(2, |&byte| byte == b'=');
        let (flag, value) = (parts.next().unwrap_or_default(), parts.next());
        let (flag, is_on) = match flag.strip_prefix(b"-fno-") {
            Some(flag) => (flag, false),
            None => (flag.strip_prefix(b"-f").unwrap_or_default(), true),
        };
        match (flag, value) {
            (b"sanitize", Some(names)) => self.change(names, |switch, name| {
                switch.state = match switch.subject {
                    _ if !is_on => State::Off,
                    _ if name == UNDEFINED => switch.state.max(State::Implied),
                    Subject::Ubsan(_) => State::Named,
                    Subject::Extra(_) | Subject::Rest => switch.state,
                };
            }),
            (b"sanitize-recover", names) => {
                self.change(names.unwrap_or(b"all"), |switch, _| switch.recovers = is_on);
            }
            (b"sanitize-trap", names) => {
                self.change(names.unwrap_or(b"all"), |switch, _| switch.traps = is_on);
            }
            (b"sanitize-undefined-trap-on-error", None) => {
                self.change(UNDEFINED.as_bytes(), |switch, _| switch.traps = is_on);
            }
            (b"sanitize-ignorelist" | b"sanitize-blacklist", file) => match file {
                Some(file) => self.ignore_lists.push(OsStr::from_bytes(file).to_owned()),
                None => self.ignore_lists.clear(),
            },
            _ => {}
        }
    }

    fn change(&mut self, names: &[u8], change: impl Fn(&mut Switch, &str)) {
        for name in String::from_utf8_lossy(names).split(',') {
            let name = if name == "undefined-trap" { UNDEFINED } else { name };
            let has_vptr = name == UNDEFINED && self.undefined_has_vptr;
            let is_meant = |it: Subject| it.answers_to(name) || has_vptr && it.is_check(VPTR);
            let named = self.switches.iter_mut().filter(|switch| is_meant(switch.subject));
            named.for_each(|switch| change(switch, name));
        }
    }

    /// The checks of UBSan that are on.
    fn enabled(&self) -> impl Iterator<Item = (&'static ubsan::Check, &Switch)> {
        self.switches.iter().filter_map(|switch| match switch.subject {
            Subject::Ubsan(check) if switch.state != State::Off => Some((check, switch)),
            _ => None,
        })
    }

    pub fn has_checks(&self) -> bool {
        self.enabled().next().is_some()
    }

    /// Without checks there are none, since an exemption would give an operation a defined result.
    pub fn ignore_lists(&self) -> impl Iterator<Item = &OsString> {
        self.ignore_lists.iter().filter(|_| self.has_checks())
    }

    /// The options that keep Clang's driver from linking UBSan's runtime. The preprocessor still
    /// learns of the checks that `__has_feature` can ask about, and the plugin then drops them.
    pub fn overrides(&self) -> Vec<String> {
        if !self.has_checks() {
            return Vec::new();
        }
        let checks = || self.enabled().map(|(check, _)| check);
        let all: Vec<_> = checks().map(|check| check.name).collect();
        let features = checks().filter(|check| check.groups.contains(&UNDEFINED));
        let features: Vec<_> = features.map(|check| check.name).collect();
        let mut options = vec![
            format!("-fno-sanitize={UNDEFINED},{}", all.join(",")),
            "-fplugin-arg-obcheck-as-ubsan".into(),
        ];
        if !features.is_empty() {
            options.extend(["-Xclang".into(), format!("-fsanitize={}", features.join(","))]);
        }
        options
    }

    pub fn policy(&self) -> String {
        if !self.has_checks() {
            return Semantic::Assume.name().to_owned();
        }
        let rest = self.switches.iter().find(|switch| matches!(switch.subject, Subject::Rest));
        let usual =
            rest.filter(|it| it.state != State::Off).map_or(Semantic::Assume, Switch::semantic);
        let mut rules = vec![usual.name().to_owned()];
        for check in checks() {
            let own = self.rules_for(check, usual).into_iter();
            rules.extend(own.map(|(selector, semantic)| format!("{selector}={}", semantic.name())));
        }
        rules.join(",")
    }

    /// The rules that a check needs after one that gives `usual` to all that are on by default.
    fn rules_for(&self, check: &Check, usual: Semantic) -> Vec<(&'static str, Semantic)> {
        let faults = || check.faults.iter().filter_map(|row| Fault::from_number(row.number));
        let before = |fault: Fault| match fault.is_on_request(false) || fault.is_bridged() {
            true => Semantic::Assume,
            false => usual,
        };
        if faults().all(|fault| self.semantic(fault) == before(fault)) {
            return Vec::new();
        }
        let semantics: Vec<_> = faults().map(|fault| self.semantic(fault)).collect();
        if semantics.iter().all(|&semantic| semantic == semantics[0]) {
            return vec![(check.name, semantics[0])];
        }
        // Only UBSan's own names tell the faults of this check apart.
        let parts = self.enabled().filter(|(_, switch)| faults().any(|it| switch.enables(it)));
        let parts = parts.map(|(part, switch)| (part.name, switch.semantic()));
        [(check.name, Semantic::Assume)].into_iter().chain(parts).collect()
    }

    fn semantic(&self, fault: Fault) -> Semantic {
        let switch = self.switches.iter().rfind(|switch| switch.enables(fault));
        switch.map_or(Semantic::Assume, Switch::semantic)
    }
}

#[cfg(test)]
mod tests {
    use obcheck_abi::Policy;
    use obcheck_abi::policy::Stage;

    use super::*;
    use Fault::*;
    use Semantic::*;

    fn flags(line: &str) -> Flags {
        let mut flags = Flags::default();
        line.split_whitespace().for_each(|word| flags.read(word.as_ref()));
        flags
    }

    fn policy(line: &str, stage: Stage) -> Policy {
        Policy::initial(stage).with_rules(flags(line).policy().as_bytes(), stage).unwrap()
    }

    #[track_caller]
    fn expect(line: &str, expected: &[(Fault, Semantic)]) {
        let policy = policy(line, Stage::Compile);
        let found = expected.iter().map(|&(fault, _)| (fault, policy.semantic(fault)));
        assert_eq!(found.collect::<Vec<_>>(), expected);
    }

    #[test]
    fn undefined_selects_what_is_on_by_default() {
        for stage in [Stage::Compile, Stage::CompileFiniteMath] {
            let expected = Policy::initial(stage).with_rules(b"enforce", stage).unwrap();
            assert_eq!(policy("-fsanitize=undefined -fno-sanitize-recover", stage), expected);
        }
    }

    #[test]
    fn the_defaults_are_ubsans() {
        expect("-fsanitize=undefined", &[(Null, Observe), (Return, Enforce), (Noreturn, Enforce)]);
        expect("-fsanitize=return -fsanitize-recover=all", &[(Return, Enforce), (Null, Assume)]);
        expect("-fsanitize=bounds", &[(ArrayBounds, Observe), (ObjectSize, QuickEnforce)]);
        expect("-fsanitize=local-bounds -fno-sanitize-trap", &[(ObjectSize, Enforce)]);
        expect(
            "-fsanitize=undefined,vptr -fsanitize-trap=all -fsanitize-recover=null",
            &[(Null, QuickEnforce), (Unsequenced, QuickEnforce), (MemberOfOther, Observe)],
        );
    }

    #[test]
    fn the_last_flag_wins() {
        expect(
            "-fno-sanitize=null -fsanitize=undefined -fno-sanitize=shift,vptr -fsanitize=shift-base",
            &[(Null, Observe), (ShiftBase, Observe), (ShiftExponent, Assume), (Downcast, Assume)],
        );
        expect(
            "-fno-sanitize-recover=all -fsanitize-recover=integer -fsanitize=integer,bool",
            &[(UnsignedOverflow, Observe), (Bool, Enforce), (Unsequenced, Assume)],
        );
        expect("-fsanitize=vptr -fno-sanitize=undefined", &[(MemberOfOther, Observe)]);
        expect("-fsanitize=undefined -fno-sanitize=memory", &[(Uninitialized, Observe)]);
    }

    #[test]
    fn each_check_alone_selects_just_its_faults() {
        for check in ubsan::CHECKS {
            let policy = policy(&format!("-fsanitize={}", check.name), Stage::Compile);
            for &fault in Fault::ALL.iter().filter(|fault| !fault.is_mandatory()) {
                let is_on = policy.semantic(fault) != Assume;
                assert_eq!(is_on, ubsan::means(check.name, fault), "{} {fault:?}", check.name);
            }
        }
    }

    #[test]
    fn without_ubsans_checks_there_is_nothing() {
        for line in ["", "-fsanitize=address", "-fsanitize=integer -fno-sanitize=all"] {
            let flags = flags(&format!("{line} -fsanitize-ignorelist=a"));
            assert_eq!(flags.policy(), "assume");
            assert!(flags.overrides().is_empty() && flags.ignore_lists().next().is_none());
        }
    }
}
