//! What the front end tells the pass. It travels in the module, so it survives `-save-temps`.

use obcheck_abi::policy::Stage;
use obcheck_abi::{Fault, Rules, Semantic};
use serde::{Deserialize, Serialize};

/// The names under which the Clang plugin puts things into the module.
pub const NUMBER_MARKER: &str = "obcheck.mark";
pub const POINTER_MARKER: &str = "obcheck.mark.pointer";
/// A number marker with a second argument.
pub const SIZED_MARKER: &str = "obcheck.mark.sized";
/// With the name of a virtual table after it, the function for that table's empty slots.
pub const PURE_CALL_PREFIX: &str = "obcheck.pure.";
/// With a number after it, the assumption that marks a whole function.
pub const FUNCTION_MARK_PREFIX: &str = "obcheck.mark.";
/// Starts the name of a variable that points to the `type_info` of a local class.
pub const CLASS_VARIABLE_PREFIX: &str = "obcheck.class.";
pub const FACTS_VARIABLE: &str = "obcheck.facts";

/// The number in a marker that stands for no operation.
pub const NO_MARK: u32 = u32::MAX;

/// The first byte of the serialised facts.
const VERSION: u8 = 3;

#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    Negate,
    Absolute,
    PostIncrement,
    PostDecrement,
    FloatToInteger,
    IntegerToEnum,
    Load,
    Store,
    Call,
    MemberCall,
    BindReference,
    Access,
    /// `&=`, `|=` or `^=`, which can only fail in being stored.
    Bitwise,
    /// An implicit conversion between integers.
    Convert,
    /// `&p->member`
    MemberAddress,
    /// Placement `new`.
    Construct,
    /// A `nonnull` argument, whose number is the size.
    Argument,
    /// The result of a `returns_nonnull` function.
    Result,
    /// Pointer arithmetic. The size is that of an element.
    Offset,
    /// `p++` or `p--`
    PointerStep,
    /// An offset from an array. The size is its count, unless the marker carries that.
    Index,
    Difference,
    /// The marker is on the address of the source.
    Assign,
    /// One side of a pair of accesses. The size numbers the pair, and `negates` tells the sides apart.
    Unsequenced,
    LoadBool,
    LoadEnum,
    CountZeros,
    Assume,
    MemberPointer,
    MemberFunctionPointer,
    /// The size of these two is the type's, in bits.
    FloatSum,
    /// Or a quotient.
    FloatProduct,
    FloatNarrow,
    FloatCast,
    IntegerToFloat,
    /// A local variable without an initialiser. The store that follows is part of the marker.
    Declare,
    ReadVariable,
    /// A write through a reference or `this`, which has no other marker.
    Modify,
    /// The address of a const object.
    NameConst,
    /// It has no marker, and only says that the file casts const away.
    DropConst,
    /// On the address of a union. The size is a set of members: the one that becomes active, or
    /// those that may be. Unless it writes, the first one follows an initialiser.
    ActivateMember,
    ReadMember,
    /// An indirect call. The symbol spells the function's type.
    CallAs,
    /// From here to `UseDestructor` the symbol names a class. The size is the offset of the base.
    /// The stored type, if any, is the symbol of a class that the object may have while it is built.
    Downcast,
    Delete,
    /// It is used if the length stands before the elements.
    DeleteArray,
    UseMember,
    UseMemberFunction,
    UseVirtualBase,
    /// `dynamic_cast` or `typeid`
    UseDynamicType,
    UseInDelete,
    UseDestructor,
    /// On a coroutine's frame.
    Resume,
    /// These four mark a whole function. The symbol spells its type.
    DefineFunction,
    /// The size counts the slots before those of functions. It is used if there are virtual bases.
    DefineDestructor,
    DefineCoroutine,
    DefineLoops,
    /// From here on a marker wraps nothing. This one is used if a `return` of zero follows.
    FlowOff,
    FlowOffCoroutine,
    Noreturn,
    Unreachable,
    DeallocationThrows,
    PureVirtual,
    ArraySize,
    /// Just before the declaration of a local static.
    PassStatic,
    Exit,
}

/// What an overflow behaviour type asks for.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Behaviour {
    None,
    Wrap,
    Trap,
}

/// An integer type, or the values of an enum. No bits means none.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Integer {
    pub bits: u32,
    pub is_signed: bool,
}

#[repr(C)]
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Language {
    pub is_cxx: bool,
    pub is_cxx20: bool,
    pub signed_overflow_wraps: bool,
    pub is_finite_math: bool,
    pub is_freestanding: bool,
}

impl Language {
    pub fn stage(self) -> Stage {
        if self.is_finite_math { Stage::CompileFiniteMath } else { Stage::Compile }
    }
}

/// One operation. C++ gives its text as strings, which are stored as indices into `Facts::strings`.
#[repr(C)]
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Mark<Text> {
    pub operator: Operator,
    /// The type in which the operation happens, or to which it converts.
    pub ty: Integer,
    /// The type of the operand that carries the marker.
    pub operand: Integer,
    /// For a conversion to an enum without a fixed type, its values.
    pub enumeration: Integer,
    /// The narrower type, or bit-field, in which the result is then stored implicitly.
    pub stored: Integer,
    pub behaviour: Behaviour,
    /// What the source says about this place, as an index into `Facts::rules`.
    pub rules: u32,
    /// What this is depends on the operator.
    pub size: u64,
    /// The bytes that are used at the address, and the alignment that it needs. Zero if unchecked.
    pub used_size: u64,
    pub alignment: u32,
    /// The resulting address is used, and not only formed.
    pub is_used: bool,
    /// The offset is subtracted.
    pub negates: bool,
    /// Another marker, further back, tests the pointer for null.
    pub skips_null: bool,
    /// It is an idiom or stands in a system header, so a defined result is no mistake.
    pub is_meant: bool,
    /// The object that the pointer leads into is changed.
    pub writes: bool,
    /// The object is named without a pointer.
    pub is_glvalue: bool,
    pub line: u32,
    pub column: u32,
    pub file: Text,
    pub function: Text,
    pub type_name: Text,
    pub stored_type_name: Text,
    pub symbol: Text,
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

#[derive(Serialize, Deserialize)]
pub struct Facts {
    pub language: Language,
    /// The plugin's options, as they were given.
    pub options: Vec<Vec<u8>>,
    pub rules: Vec<StoredRules>,
    pub strings: Vec<Vec<u8>>,
    pub marks: Vec<Mark<u32>>,
}

impl Facts {
    pub fn new(language: Language) -> Self {
        Self {
            language,
            options: Vec::new(),
            rules: Vec::new(),
            strings: Vec::new(),
            marks: Vec::new(),
        }
    }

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

impl<Text: Copy> Mark<Text> {
    pub fn is_on_floating_operand(&self) -> bool {
        use Operator::*;
        matches!(self.operator, FloatToInteger | FloatSum | FloatProduct | FloatNarrow | FloatCast)
    }

    pub fn map_text<Other>(&self, mut convert: impl FnMut(Text) -> Other) -> Mark<Other> {
        let [file, function, type_name, stored_type_name, symbol] =
            [self.file, self.function, self.type_name, self.stored_type_name, self.symbol]
                .map(&mut convert);
        macro_rules! with_copied {
            ($($field:ident)*) => { Mark { file, function, type_name, stored_type_name, symbol, $($field: self.$field),* } };
        }
        with_copied! {
            operator ty operand enumeration stored behaviour rules size used_size alignment is_used
            negates skips_null is_meant writes is_glvalue line column
        }
    }
}
