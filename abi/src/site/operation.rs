//! The operation of a site.

numbered! {
    /// What the program was doing, which also says what the operands are.
    Operation {
        /// Operands: the wrapped sum and the right side, so the sum may overwrite the left side.
        Add = 0,
        /// Operands: the wrapped difference and the right side.
        Subtract = 1,
        Multiply = 2,
        Divide = 3,
        Remainder = 4,
        Negate = 5,
        Absolute = 6,
        ShiftLeft = 7,
        ShiftRight = 8,
        /// Operand: the value that is converted to the site's type.
        Convert = 9,
        Load = 10,
        Store = 11,
        Call = 12,
        MemberCall = 13,
        BindReference = 14,
        /// Any other use of the object, such as a conversion to a virtual base.
        Access = 15,
        /// A contracted `a * b + c`. Operands: the two factors.
        MultiplyAdd = 16,
        /// Placement `new`.
        Construct = 17,
        /// The fault itself says what the program was doing.
        Other = 18,
        /// A promise that a pointer is aligned.
        Promise = 19,
    }
}
