//! What the Clang plugin tells the pass. It travels in the module, so it survives `-save-temps`.

use obcheck_abi::{Fault, Rules, Semantic};
use serde::{Deserialize, Serialize};

use crate::operation::Operation;
use crate::{FaultSet, Language, NameId};

/// The number in a marker that stands for no operation, and only keeps Clang from folding a value.
pub const NO_MARK: u32 = 0xffff_ffff;

/// The first byte of the serialised facts.
const VERSION: u8 = 7;

/// One operation, and where it stands.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub what: Operation,
    /// What pragmas, attributes and ignore lists say there, as an index into `Facts::rules`.
    pub rules: u32,
    pub file: NameId,
    pub line: u32,
    pub column: u32,
    pub function: NameId,
    /// The type that a report names.
    pub type_name: NameId,
    pub context: MarkContext,
}

/// What a site's `Context` is made of.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MarkContext {
    pub class_instance: NameId,
    pub member_instance: NameId,
    pub macro_operation: NameId,
    pub is_in_system_header: bool,
}

#[cfg(test)]
impl Mark {
    /// A mark in which every name is the same.
    pub fn named(what: Operation, rules: u32, name: NameId) -> Self {
        let context = MarkContext {
            class_instance: name,
            member_instance: name,
            macro_operation: name,
            is_in_system_header: false,
        };
        Self {
            what,
            rules,
            file: name,
            line: 3,
            column: 7,
            function: name,
            type_name: name,
            context,
        }
    }
}

/// `Rules`, as the numbers of faults and semantics.
#[derive(Serialize, Deserialize)]
pub struct StoredRules(Vec<(u8, u8)>);

impl StoredRules {
    pub fn new(rules: Rules) -> Self {
        Self(rules.decisions().map(|(fault, semantic)| (fault as u8, semantic as u8)).collect())
    }

    pub fn get(&self) -> Rules {
        self.0.iter().fold(Rules::NONE, |rules, &(number, semantic)| {
            let semantic = Semantic::from_number(semantic).expect("the facts are of this version");
            rules.and(semantic, |fault| Some(fault) == Fault::from_number(number))
        })
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Facts {
    pub language: Language,
    /// The plugin's options, as they were given.
    pub options: Vec<Vec<u8>>,
    pub rules: Vec<StoredRules>,
    pub names: Vec<Vec<u8>>,
    pub marks: Vec<Mark>,
    /// For each set of rules, the faults of the operations under it, whether they are marked or not.
    pub faults_under: Vec<FaultSet>,
    pub system_paths: Vec<u8>,
}

impl Facts {
    pub fn serialise(&self) -> Vec<u8> {
        postcard::to_extend(self, vec![VERSION]).expect("a Vec takes any amount")
    }

    pub fn deserialise(bytes: &[u8]) -> Result<Self, String> {
        let facts = bytes.strip_prefix(&[VERSION]).and_then(|rest| postcard::from_bytes(rest).ok());
        facts.ok_or(
            "this IR was marked by another release of obcheck; compile its source again".into(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::operation::OnPointer;

    fn sample() -> Facts {
        let name = NameId { index: 0 };
        let what = Operation::PointerOperand(OnPointer::Step { scale: -8, is_variable: false });
        Facts {
            rules: vec![StoredRules::new(
                Rules::NONE.and(Semantic::Enforce, |it| it == Fault::Null),
            )],
            names: vec![b"caf\xe9.c".to_vec()],
            marks: vec![Mark::named(what, 0, name)],
            ..Facts::default()
        }
    }

    #[test]
    fn facts_come_back_as_they_were_written() {
        let read = Facts::deserialise(&sample().serialise()).unwrap();
        assert_eq!((read.marks, read.names), (sample().marks, sample().names));
        let decisions: Vec<_> = read.rules[0].get().decisions().collect();
        assert_eq!(decisions, [(Fault::Null, Semantic::Enforce)]);
    }

    #[test]
    fn facts_of_another_version_or_cut_short_are_refused() {
        let mut bytes = sample().serialise();
        assert!((0..bytes.len()).all(|length| Facts::deserialise(&bytes[..length]).is_err()));
        bytes[0] += 1;
        assert!(Facts::deserialise(&bytes).is_err());
    }
}
