// Only `typeid(*p)` is defined for null.
// stops
#include <typeinfo>
struct Shape { virtual ~Shape() {} };
struct Holder { Shape shape; } *volatile nothing;
int main() { return *typeid(nothing->shape).name(); } // violates: null
