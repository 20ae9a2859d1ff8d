// stops
// somewhere: expr.unary.dereference
// only: observe enforce
// The function that breaks its promise is not checked, so the first report is at the use.
volatile int sink;
int *volatile none;
__attribute__((returns_nonnull, noinline, no_sanitize("returns-nonnull-attribute"))) int *find(void) {
  return none;
}
int main(void) { sink = *find(); }
