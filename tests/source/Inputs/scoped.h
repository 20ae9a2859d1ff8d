inline int before(int x) { return x + 1; }
#pragma obcheck semantic("observe")
template <class T> T after(T x) { return x + 2; } // violates: signed-integer-overflow // says: + 2
