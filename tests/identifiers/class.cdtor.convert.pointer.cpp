// RUN: %twins %policy=objects=deferred
struct Root {};
struct Stream : virtual Root {};
struct Tool {
  Stream early;
  Root *root;
  Stream late;
  Tool() : root(faulty() ? static_cast<Root *>(&late) : &early) {} // violates: class.cdtor.convert.pointer
};
int main() { Tool tool; }
