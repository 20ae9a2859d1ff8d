// flags: -w
struct Flags { int low : 4, high : 4; } one, other;
Flags *volatile same = &one;
volatile int sink;
int main() {
  Flags *alias = same;
  sink = one.low++ + other.low++;
  sink = one.low++ + alias->low++; // violates: unsequenced
  int count = 0;
  sink = count++ + [seen = count] { return seen; }(); // violates: unsequenced
  unsigned &as_unsigned = reinterpret_cast<unsigned &>(count);
  sink = count++ + as_unsigned; // violates: unsequenced
}
