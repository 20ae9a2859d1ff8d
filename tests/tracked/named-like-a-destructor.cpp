// A destructor may write to a const object. This function's mangled name only ends like one's.
// RUN: %obcxx -O2 %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
struct Panel {
  int led = 0;
  Panel() {}
  void setLED1() { led = 1; } // violates: const-object
};
volatile int sink;
int main() {
  const Panel panel;
  const_cast<Panel &>(panel).setLED1();
  sink = panel.led;
}
