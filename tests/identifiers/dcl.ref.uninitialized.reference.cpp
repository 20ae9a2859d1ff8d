// RUN: %twins %policy=objects=deferred
struct View {
  int &first, &second;
  View(int &given) : first(faulty() ? second : given), second(first) {} // violates: dcl.ref.uninitialized.reference
};
int main() {
  int value = 0;
  return View(value).second;
}
