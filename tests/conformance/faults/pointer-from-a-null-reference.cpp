// stops
// only: observe enforce
// The reference was bound where nothing is checked.
volatile int sink;
int *volatile none;
__attribute__((noinline)) void show(int &number) {
  int *address = &number;
  sink = *address; // violates: null
}
__attribute__((no_sanitize("null"))) int main() { show(*none); }
