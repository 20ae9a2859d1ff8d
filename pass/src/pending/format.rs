//! Encodes the settings and the sites of a module with postcard, as hexadecimal text.

use obcheck_abi::inventory::Inventory;
use obcheck_abi::site::{self, Class, Context, OperandType, Operation, Shape};
use obcheck_abi::{Fault, Semantic};
use obcheck_front::share::Share;
use serde::{Deserialize, Serialize};

use crate::assertion::{Site, Sites, Unwind, Word};
use crate::condition::Condition;
use crate::semantics::Failure;

/// What the stages after insertion need to know of the options and of the source.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Settings {
    /// Whether the user has asked that no loop be copied.
    pub forbids_loop_copies: bool,
    /// Whether the code must run without the C library.
    pub is_freestanding: bool,
    /// Whether the checks of a function share one trap.
    pub merges_traps: bool,
    /// The share that the user has given to `skip-hot`.
    pub skip_hot: Option<Share>,
}

/// A `Site`, with the numbers of the ABI in place of its enums.
#[derive(Serialize, Deserialize)]
struct StoredSite<'a> {
    file: &'a [u8],
    function: &'a [u8],
    line: u32,
    column: u32,
    fault: u8,
    semantic: u8,
    operation: u8,
    operand_types: [(u8, u32); 2],
    type_name: &'a [u8],
    class: &'a [u8],
    member: &'a [u8],
    macro_operation: &'a [u8],
    system_paths: &'a [u8],
    condition: Condition,
    failure: Failure,
    words: Vec<Word>,
    is_verified: bool,
}

pub fn encode(settings: Settings, sites: &Sites) -> String {
    let stored: Vec<StoredSite> = sites.all().iter().map(StoredSite::from).collect();
    let bytes = postcard::to_allocvec(&(settings, sites.inventory.borrow().encode(), stored))
        .expect("a Vec takes any amount");
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xf]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}

pub fn decode(text: &[u8]) -> Option<(Settings, Sites)> {
    let byte = |digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let bytes: Vec<u8> = text.chunks(2).map(byte).collect::<Option<_>>()?;
    let (settings, inventory, stored): (Settings, &[u8], Vec<StoredSite>) =
        postcard::from_bytes(&bytes).ok()?;
    let sites = stored.into_iter().map(StoredSite::restore).collect::<Option<_>>()?;
    Some((settings, Sites::new(sites, Inventory::decode(inventory).ok()?)))
}

impl<'a> From<&'a Site> for StoredSite<'a> {
    fn from(site: &'a Site) -> Self {
        let Site { record, condition, failure, words, unwind: _, is_verified } = site;
        let site::Site { file, function, line, column, shape, context } = record;
        let Context { class, member, macro_operation, system_paths } = context.map(|text| &**text);
        Self {
            file,
            function,
            line: *line,
            column: *column,
            fault: shape.fault as u8,
            semantic: shape.semantic as u8,
            operation: shape.operation as u8,
            operand_types: shape.operands.map(|operand| (operand.class as u8, operand.bits)),
            type_name: &shape.type_name,
            class,
            member,
            macro_operation,
            system_paths,
            condition: *condition,
            failure: *failure,
            words: words.to_vec(),
            is_verified: *is_verified,
        }
    }
}

impl StoredSite<'_> {
    fn restore(self) -> Option<Site> {
        let [first, second] = self
            .operand_types
            .map(|(class, bits)| Some(OperandType { class: Class::from_number(class)?, bits }));
        let shape = Shape {
            fault: Fault::from_number(self.fault)?,
            semantic: Semantic::from_number(self.semantic)?,
            operation: Operation::from_number(self.operation)?,
            operands: [first?, second?],
            type_name: self.type_name.into(),
        };
        Some(Site {
            record: site::Site {
                file: self.file.into(),
                function: self.function.into(),
                line: self.line,
                column: self.column,
                shape,
                context: Context {
                    class: self.class.into(),
                    member: self.member.into(),
                    macro_operation: self.macro_operation.into(),
                    system_paths: self.system_paths.into(),
                },
            },
            condition: self.condition,
            failure: self.failure,
            // This leaks at most two words for each site, and only when stages are run by name.
            words: self.words.leak(),
            // An assertion that may unwind is lowered as soon as it is made, and so is never pending.
            unwind: Unwind::Never,
            is_verified: self.is_verified,
        })
    }
}
