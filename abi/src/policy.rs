//! The policy grammar: `[SELECTOR=]SEMANTIC` rules between commas, of which the later wins.

use core::fmt;

use crate::check::Group;
use crate::semantic::Semantic;
use crate::table::Fault;
use crate::unchecked::is_unchecked_identifier;
use crate::{hash, names, p3100, ubsan};

/// The stage at which a policy is given. Only a policy for the compiler can say `deferred`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Compile,
    /// The compiler was given `-ffinite-math-only`, which switches more checks on.
    CompileFiniteMath,
    LinkOrRun,
}

impl Stage {
    /// Whether only a rule that names the fault applies to it. That is never so after compilation,
    /// because by then a check on request has either been requested or left out.
    fn needs_request(self, fault: Fault) -> bool {
        self != Self::LinkOrRun && fault.is_on_request(self == Self::CompileFiniteMath)
    }

    /// Whether this stage can choose the fault's semantic. The compiler has no say in what a
    /// sanitizer finds.
    fn decides(self, fault: Fault) -> bool {
        self == Self::LinkOrRun || !fault.is_bridged()
    }

    fn semantics(self) -> impl Iterator<Item = Semantic> {
        let allowed =
            move |&semantic: &_| self != Self::LinkOrRun || semantic != Semantic::Deferred;
        Semantic::ALL.iter().copied().filter(allowed)
    }
}

/// A semantic for each fault. What no rule has decided is deferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Policy([Semantic; Fault::COUNT]);

impl Default for Policy {
    fn default() -> Self {
        Self([Semantic::Deferred; Fault::COUNT])
    }
}

impl Policy {
    /// The policy that holds before any rule.
    pub fn initial(stage: Stage) -> Self {
        let is_off = |fault| stage.needs_request(fault) || !stage.decides(fault);
        Self::default().with(Rules::NONE.and(Semantic::Assume, is_off))
    }

    pub const fn semantic(&self, fault: Fault) -> Semantic {
        fault.effective(self.0[fault as usize])
    }

    /// This policy with the rules of `text` after its own.
    pub fn with_rules(mut self, text: &[u8], stage: Stage) -> Result<Self, BadWord<'_>> {
        parse_rules(text, stage, |fault, semantic| self.0[fault as usize] = semantic)?;
        Ok(self)
    }

    pub fn with(mut self, rules: Rules) -> Self {
        for (fault, semantic) in rules.decisions() {
            self.0[fault as usize] = semantic;
        }
        self
    }
}

/// The combined effect of a list of rules. Unlike a policy, it may leave a fault undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rules([Option<Semantic>; Fault::COUNT]);

impl Rules {
    pub const NONE: Self = Self([None; Fault::COUNT]);

    pub fn decisions(self) -> impl Iterator<Item = (Fault, Semantic)> {
        Fault::ALL.iter().filter_map(move |&fault| Some((fault, self.0[fault as usize]?)))
    }

    /// These rules, and then one that gives `semantic` to the faults that it `covers`.
    pub fn and(mut self, semantic: Semantic, covers: impl Fn(Fault) -> bool) -> Self {
        for &fault in Fault::ALL.iter().filter(|&&fault| covers(fault)) {
            self.0[fault as usize] = Some(semantic);
        }
        self
    }

    /// These rules, and then those of `text`.
    pub fn followed_by(mut self, text: &[u8], stage: Stage) -> Result<Self, BadWord<'_>> {
        parse_rules(text, stage, |fault, semantic| self.0[fault as usize] = Some(semantic))?;
        Ok(self)
    }
}

/// Calls `decide` for each fault that each rule selects, in the order of the rules.
pub fn parse_rules(
    text: &[u8],
    stage: Stage,
    mut decide: impl FnMut(Fault, Semantic),
) -> Result<(), BadWord<'_>> {
    for rule in text.split(|&byte| byte == b',').map(<[u8]>::trim_ascii) {
        if rule.is_empty() {
            continue;
        }
        let (selector, word) = match rule.iter().position(|&byte| byte == b'=') {
            Some(equals) => (Selector::parse(&rule[..equals])?, &rule[equals + 1..]),
            None => (Selector::ALL, rule),
        };
        let semantic = stage.semantics().find(|semantic| spells(word, semantic.name()));
        let semantic = semantic.ok_or(BadWord::new(word, Expected::Semantic(stage)))?;
        for &fault in Fault::ALL.iter().filter(|&&fault| {
            stage.decides(fault)
                && selector.covers(fault)
                && (!stage.needs_request(fault) || selector.is_request())
        }) {
            decide(fault, semantic);
        }
    }
    Ok(())
}

/// The left side of a rule.
#[derive(Clone, Copy)]
pub enum Selector {
    /// An index into `names`. An identifier that has no check gets the index after the last.
    Own(usize),
    /// A name of UBSan's that is none of obcheck's.
    Ubsan(ubsan::Name),
}

impl Selector {
    const ALL: Self = Self::Own(names::ALL);
    const UNCHECKED: Self = Self::Own(names::COUNT);

    pub fn parse(word: &[u8]) -> Result<Self, BadWord<'_>> {
        match (0..names::COUNT).find(|&index| spells(word, names::nth(index))) {
            Some(index) if !names::nth(index).is_empty() => Ok(Self::Own(index)),
            _ if is_unchecked_identifier(word) => Ok(Self::UNCHECKED),
            _ => ubsan::Name::parse(word)
                .map(Self::Ubsan)
                .ok_or(BadWord::new(word, Expected::Selector)),
        }
    }

    /// Whether it is specific enough to switch on the checks on request that it covers.
    fn is_request(self) -> bool {
        match self {
            Self::Ubsan(name) => !name.is_undefined(),
            Self::Own(names::CHECKS..names::CATEGORIES) => true,
            Self::Own(names::IDENTIFIERS..names::COUNT) => {
                let mut compiled = Fault::ALL.iter().filter(|fault| !fault.is_bridged());
                compiled.all(|&fault| !self.covers(fault) || fault.is_on_request(false))
            }
            Self::Own(_) => false,
        }
    }

    pub fn covers(self, fault: Fault) -> bool {
        let index = match self {
            Self::Own(index) => index,
            Self::Ubsan(name) => return name.covers(fault),
        };
        let name = names::nth(index);
        match index {
            names::ALL => true,
            names::CHECKS..names::GROUPS => fault.check() == name,
            names::GROUPS..names::CATEGORIES => fault.is_in(Group::ALL[index - names::GROUPS]),
            names::CATEGORIES..names::IDENTIFIERS => fault.category().name() == name,
            names::IDENTIFIERS..names::COUNT => fault.identifier() == name,
            _ => false,
        }
    }
}

/// The letters of `word` in lower case, without spaces, and with `-` in place of `_`.
fn letters(word: &[u8]) -> impl Iterator<Item = u8> {
    word.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).map(hash::plain)
}

fn spells(word: &[u8], name: &str) -> bool {
    letters(word).eq(name.bytes())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Selector,
    Semantic(Stage),
}

/// The first word of a policy that names nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadWord<'a> {
    pub word: &'a [u8],
    pub expected: Expected,
}

impl<'a> BadWord<'a> {
    fn new(word: &'a [u8], expected: Expected) -> Self {
        Self { word: word.trim_ascii(), expected }
    }

    /// What should have stood there: "selector" or "semantic".
    pub fn role(&self) -> &'static str {
        match self.expected {
            Expected::Selector => "selector",
            Expected::Semantic(_) => "semantic",
        }
    }

    /// The valid name that is nearest to the word.
    pub fn suggestion(&self) -> &'static str {
        let identifiers = p3100::cases().map(|case| case.0).chain(p3100::LATER_IDENTIFIERS);
        let others = identifiers.chain(ubsan::names());
        let others = others.filter(|_| self.expected == Expected::Selector);
        nearest(self.word, [self.suggestion_among_checked()].into_iter().chain(others))
    }

    /// Like `suggestion`, but never an identifier that has no check or a name of UBSan's, since
    /// the runtime does not keep their text.
    pub fn suggestion_among_checked(&self) -> &'static str {
        let candidate = |index| match self.expected {
            Expected::Selector => Some(names::nth(index)).filter(|name| !name.is_empty()),
            Expected::Semantic(stage) => stage.semantics().nth(index).map(Semantic::name),
        };
        nearest(self.word, (0..names::COUNT).filter_map(candidate))
    }

    /// Whether the word is a selector that lacks its `=SEMANTIC`.
    pub fn is_bare_selector(&self) -> bool {
        self.expected != Expected::Selector && Selector::parse(self.word).is_ok()
    }
}

impl fmt::Display for BadWord<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "unknown {} '", self.role())?;
        for chunk in self.word.utf8_chunks() {
            write!(out, "{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii())?;
        }
        if self.is_bare_selector() {
            write!(out, "'; did you mean '{}=enforce'?", self.word.escape_ascii())
        } else {
            write!(out, "'; did you mean '{}'?", self.suggestion())
        }
    }
}

/// The one of `names` that takes the fewest edits to reach from `word`.
pub fn nearest(word: &[u8], names: impl Iterator<Item = &'static str>) -> &'static str {
    let mut best = (usize::MAX, "");
    for name in names {
        let distance = edit_distance(word, name.as_bytes());
        if distance < best.0 {
            best = (distance, name);
        }
    }
    best.1
}

/// Levenshtein's distance, a row at a time, so that it needs no allocator.
fn edit_distance(word: &[u8], name: &[u8]) -> usize {
    const LONGEST_NAME: usize = 63;
    let mut row: [usize; LONGEST_NAME + 1] = core::array::from_fn(|column| column);
    let name = &name[..name.len().min(LONGEST_NAME)];
    for letter in letters(word) {
        let mut diagonal = row[0];
        row[0] += 1;
        for (column, &expected) in name.iter().enumerate() {
            let replaced = diagonal + usize::from(letter != expected);
            diagonal = row[column + 1];
            row[column + 1] = replaced.min(diagonal + 1).min(row[column] + 1);
        }
    }
    row[name.len()]
}

#[cfg(test)]
mod tests {
    use alloc::string::{String, ToString};

    use super::*;
    use Semantic::*;

    fn parse(text: &str) -> Policy {
        Policy::default().with_rules(text.as_bytes(), Stage::Compile).unwrap()
    }

    fn error(text: &[u8], stage: Stage) -> String {
        Policy::default().with_rules(text, stage).unwrap_err().to_string()
    }

    #[test]
    fn the_later_rule_wins() {
        assert_eq!(parse("null=ignore,observe"), parse("observe"));
        assert_eq!(parse("observe").semantic(Fault::Null), Observe);
        let policy = parse("assume,core=enforce,shift=ignore,shift-base=deferred");
        assert_eq!(policy.semantic(Fault::Null), Enforce);
        assert_eq!(policy.semantic(Fault::ShiftExponent), Ignore);
        assert_eq!(policy.semantic(Fault::ShiftBase), Deferred);
    }

    #[test]
    fn an_identifier_selects_part_of_a_check() {
        let policy = parse("signed-integer-overflow=observe,expr.expr.eval=ignore");
        assert_eq!(policy.semantic(Fault::SignedOverflow), Ignore);
        assert_eq!(policy.semantic(Fault::QuotientOverflow), Observe);
    }

    #[test]
    fn an_identifier_without_a_check_selects_nothing() {
        assert_eq!(parse("Intro.Object.Implicit.Create=ignore"), Policy::default());
        assert!(
            error(b"class.cdtor.typid=ignore", Stage::Compile).ends_with("'class.cdtor.typeid'?")
        );
    }

    #[test]
    fn ubsans_names_select_where_they_mean_nothing_else() {
        let policy = |text: &str| {
            Policy::initial(Stage::Compile).with_rules(text.as_bytes(), Stage::Compile).unwrap()
        };
        assert_eq!(policy("integer=observe").semantic(Fault::UnsignedOverflow), Observe);
        assert_eq!(policy("integer=observe").semantic(Fault::Null), Deferred);
        assert_eq!(policy("undefined=observe").semantic(Fault::Null), Observe);
        assert_eq!(policy("undefined-trap=observe").semantic(Fault::UnionMember), Assume);
        assert_eq!(policy("local-bounds=ignore"), policy("object-size=ignore"));
        assert_eq!(policy("null=ignore").semantic(Fault::PlacementNew), Deferred);
        assert_eq!(policy("objc-cast=ignore,expr.sub.pointers.representable=ignore"), policy(""));
    }

    #[test]
    fn a_category_covers_checks_without_an_identifier() {
        let policy = parse("arithmetic=observe");
        assert_eq!(policy.semantic(Fault::ShiftBase), Observe);
        assert_eq!(policy.semantic(Fault::Null), Deferred);
    }

    #[test]
    fn nothing_switches_a_trap_type_off() {
        for text in ["ignore", "assume,core=enforce", "overflow-behavior=ignore"] {
            assert_eq!(parse(text).semantic(Fault::OverflowBehavior), QuickEnforce);
        }
        assert_eq!(parse("local=observe").semantic(Fault::OverflowBehavior), Observe);
    }

    #[test]
    fn rules_can_defer_what_a_policy_has_decided() {
        let rules = Rules::NONE.followed_by(b"null=deferred", Stage::Compile).unwrap();
        assert_eq!(parse("observe").with(rules), parse("observe,null=deferred"));
    }

    #[test]
    fn a_check_on_request_has_to_be_named() {
        let of = |fault, text: &str, stage| {
            Policy::initial(stage).with_rules(text.as_bytes(), stage).unwrap().semantic(fault)
        };
        for text in ["", "observe", "local=observe", "arithmetic=observe", "expr.expr.eval=observe"]
        {
            assert_eq!(of(Fault::FloatOverflow, text, Stage::Compile), Assume);
        }
        assert_eq!(
            of(Fault::FloatOverflow, "floating-point=observe,enforce", Stage::Compile),
            Observe
        );
        assert_eq!(
            of(Fault::FloatNarrowing, "conv.double.out.of.range=observe", Stage::Compile),
            Observe
        );
        assert_eq!(of(Fault::MemberOfOther, "tracked=observe", Stage::Compile), Assume);
        assert_eq!(of(Fault::MemberOfOther, "vptr=observe", Stage::Compile), Observe);
        assert_eq!(of(Fault::FloatOverflow, "", Stage::CompileFiniteMath), Deferred);
        assert_eq!(of(Fault::FloatOverflow, "assume", Stage::CompileFiniteMath), Assume);
        assert_eq!(of(Fault::UnsignedOverflow, "observe", Stage::CompileFiniteMath), Assume);
        assert_eq!(of(Fault::UnsignedOverflow, "arithmetic=observe", Stage::LinkOrRun), Observe);
    }

    #[test]
    fn only_the_link_and_the_run_decide_for_a_sanitizer() {
        for text in ["observe", "tracked=observe", "thread-sanitizer=observe", "threading=observe"]
        {
            let at = |stage| Policy::initial(stage).with_rules(text.as_bytes(), stage).unwrap();
            assert_eq!(at(Stage::Compile).semantic(Fault::ThreadRace), Assume);
            assert_eq!(at(Stage::LinkOrRun).semantic(Fault::ThreadRace), Observe);
        }
    }

    #[test]
    fn spelling_is_free() {
        let loose = " ,\tShift_Exponent = Quick_Enforce\r\n,, ";
        assert_eq!(parse(loose), parse("shift-exponent=quick-enforce"));
        assert_eq!(parse(""), Policy::default());
    }

    #[test]
    fn errors_quote_the_word_and_suggest_a_name() {
        for (text, message) in [
            (&b"null=enfroce"[..], "unknown semantic 'enfroce'; did you mean 'enforce'?"),
            (b"observe, nul =ignore", "unknown selector 'nul'; did you mean 'null'?"),
            (b"shift", "unknown semantic 'shift'; did you mean 'shift=enforce'?"),
            (b"=observe", "unknown selector ''; did you mean 'all'?"),
            (b"obs\n\xffrve", "unknown semantic 'obs\\n\\xffrve'; did you mean 'observe'?"),
        ] {
            assert_eq!(error(text, Stage::Compile), message);
        }
    }

    #[test]
    fn only_the_compiler_defers() {
        assert!(error(b"deferred", Stage::LinkOrRun).starts_with("unknown semantic 'deferred'"));
    }
}
