//! The note in which an object says what it checks, for `obcheck inspect`.
//!
//! ```text
//! inventory = version:u8  faults:u8  usual:u8  entry*
//! entry     = fault:u8  semantic:u8  count
//! ```
//!
//! A fault has an entry for each semantic that it has anywhere in the object, with the number of its
//! sites in LEB128. One that has no entry has no site. Its semantic is `usual` if it is on by default,
//! and otherwise assume. `faults` is the number of the last fault that the compiler knew.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::check::Enabled;
use crate::semantic::Semantic;
use crate::table::Fault;

pub const SECTION: &str = ".note.obcheck";
pub const NOTE_NAME: &str = "obcheck";
pub const NOTE_TYPE: u32 = 3;
const VERSION: u8 = 1;

/// The section that holds the string of `OBCHECK_POLICY`.
pub const POLICY_SECTION: &str = "obcheck_policy";
/// The section that holds `NAME=VALUE` and a zero for each `OBCHECK_DEFAULT`.
pub const DEFAULTS_SECTION: &str = "obcheck_defaults";
/// The runtime has an entry of this name among the defaults, with the policy of its library.
pub const LIBRARY_ENTRY: &str = "library";
/// It has this entry too, unless it enforces what nothing else decides.
pub const OTHERWISE_ENTRY: &str = "otherwise";

/// For each fault, the semantics that it has in an object and the number of sites under each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inventory(BTreeMap<(u8, u8), u32>);

#[derive(Debug, PartialEq, Eq)]
pub enum Unreadable {
    TooNew,
    Damaged,
}

impl Inventory {
    /// A count of zero only records that the semantic holds somewhere.
    pub fn add(&mut self, fault: Fault, semantic: Semantic, count: u32) {
        let total = self.0.entry((fault as u8, semantic as u8)).or_default();
        *total = total.saturating_add(count);
    }

    pub fn entries(&self) -> impl Iterator<Item = (Fault, Semantic, u32)> {
        self.0.iter().filter_map(|(&(fault, semantic), &count)| {
            Some((Fault::from_number(fault)?, Semantic::from_number(semantic)?, count))
        })
    }

    /// The inventory must have an entry for each fault.
    pub fn encode(&self) -> Vec<u8> {
        let candidates = Semantic::ALL.iter().map(|&usual| self.encode_with(usual));
        candidates.min_by_key(Vec::len).unwrap_or_default()
    }

    fn encode_with(&self, usual: Semantic) -> Vec<u8> {
        let mut bytes = Vec::from([VERSION, (Fault::COUNT - 1) as u8, usual as u8]);
        for (fault, semantic, mut count) in self.entries() {
            if count > 0 || semantic != implied(fault, usual) || self.semantics_of(fault) > 1 {
                bytes.extend([fault as u8, semantic as u8]);
                while count >= 0x80 {
                    bytes.push(count as u8 | 0x80);
                    count >>= 7;
                }
                bytes.push(count as u8);
            }
        }
        bytes
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Unreadable> {
        use Unreadable::{Damaged, TooNew};

        if bytes.first().is_some_and(|&version| version > VERSION) {
            return Err(TooNew);
        }
        let [VERSION, last, usual, entries @ ..] = bytes else { return Err(Damaged) };
        Fault::from_number(*last).ok_or(TooNew)?;
        let usual = Semantic::from_number(*usual).ok_or(Damaged)?;
        let (mut inventory, mut rest) = (Self::default(), entries);
        while !rest.is_empty() {
            let [fault, semantic, after @ ..] = rest else { return Err(Damaged) };
            let length = after.iter().take(5).position(|&byte| byte < 0x80).ok_or(Damaged)? + 1;
            let digits = after[..length].iter().rev();
            let count = digits.fold(0, |count, byte| count << 7 | u32::from(byte & 0x7f));
            let fault = Fault::from_number(*fault).ok_or(Damaged)?;
            inventory.add(fault, Semantic::from_number(*semantic).ok_or(Damaged)?, count);
            rest = &after[length..];
        }
        for &fault in Fault::ALL {
            if inventory.semantics_of(fault) == 0 {
                let was_known = fault as u8 <= *last;
                let semantic = if was_known { implied(fault, usual) } else { Semantic::Assume };
                inventory.add(fault, semantic, 0);
            }
        }
        Ok(inventory)
    }

    fn semantics_of(&self, fault: Fault) -> usize {
        self.0.range((fault as u8, 0)..=(fault as u8, u8::MAX)).count()
    }
}

fn implied(fault: Fault, usual: Semantic) -> Semantic {
    match fault.default() {
        Enabled::On | Enabled::Always => fault.effective(usual),
        Enabled::OnRequest | Enabled::UnderFiniteMath | Enabled::WithSanitizer => Semantic::Assume,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::{Policy, Stage};

    fn under(rules: &str) -> Inventory {
        let policy = Policy::initial(Stage::Compile).with_rules(rules.as_bytes(), Stage::Compile);
        let mut inventory = Inventory::default();
        Fault::ALL.iter().for_each(|&it| inventory.add(it, policy.unwrap().semantic(it), 0));
        inventory
    }

    #[test]
    fn an_inventory_reads_back() {
        for rules in ["", "ignore", "assume,core=enforce", "observe,objects=quick-enforce"] {
            let mut inventory = under(rules);
            inventory.add(Fault::Null, Semantic::Ignore, 0);
            inventory.add(Fault::Bool, Semantic::Enforce, u32::MAX);
            assert_eq!(Inventory::decode(&inventory.encode()), Ok(inventory), "{rules}");
        }
    }

    #[test]
    fn version_1_is_stable() {
        let read = Inventory::decode(b"\x01\x07\x03\x00\x02\xac\x02").unwrap();
        let of = |fault| Vec::from_iter(read.entries().filter(|it| it.0 == fault));
        assert_eq!(of(Fault::SignedOverflow), [(Fault::SignedOverflow, Semantic::Observe, 300)]);
        assert_eq!(of(Fault::Null), [(Fault::Null, Semantic::Enforce, 0)]);
        assert_eq!(of(Fault::Alignment), [(Fault::Alignment, Semantic::Assume, 0)]);
        assert_eq!(under("enforce").encode().len(), 3);
    }

    #[test]
    fn what_cannot_be_read_is_refused() {
        assert_eq!(Inventory::decode(b"\x02"), Err(Unreadable::TooNew));
        for bytes in [&b""[..], b"\x01\x07\x09", b"\x01\x07\x03\x00", b"\x01\x07\x03\x00\x02\x80"] {
            assert_eq!(Inventory::decode(bytes), Err(Unreadable::Damaged));
        }
    }
}
