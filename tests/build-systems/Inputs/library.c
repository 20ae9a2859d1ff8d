int twice(int value) { return value * 2; } // violates: signed-integer-overflow // column: 37 // says: (observe): 2000000000 * 2 does not fit in 'int'
