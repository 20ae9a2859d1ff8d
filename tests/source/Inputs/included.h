inline int included(int x) { return x + 1; } // violates: signed-integer-overflow // says: + 1
