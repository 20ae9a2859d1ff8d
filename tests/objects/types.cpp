// RUN: %levels %obcxx -std=c++20 -fstrict-aliasing
#include <cstdlib>
#include <cstring>
#include <memory>

struct Node { int kind; };
struct Leaf : Node { long value; };
struct Twig : Leaf { long more; };
struct Branch : Node { Node *left; };
struct Extra { long extra; };
struct Mixed : Extra, Node {};
struct Holder { Branch branch; long after; };
struct Slot { alignas(Branch) unsigned char room[sizeof(Branch)]; };

const void *volatile out;
template <class T> T *hidden(T *volatile pointer) { return pointer; }
#define CAST(Class, pointer) out = static_cast<Class *>(hidden<Node>(pointer))

static void downcasts() {
  CAST(Branch, new Leaf{}); // violates: object-type // says: 'Branch' of an object of type 'Leaf'
  CAST(Mixed, new Node{});  // violates: object-type
  Leaf local{};
  CAST(Twig, &local); // violates: object-type
  Node *changed = new Leaf;
  changed->kind = 7;
  CAST(Branch, changed); // violates: object-type

  CAST(Leaf, &local);
  CAST(Leaf, new Twig{});
  CAST(Mixed, new Mixed{});
  CAST(Leaf, nullptr);
  CAST(Branch, &(new Holder{})->branch);
  CAST(Branch, new (new Slot) Branch{});
  CAST(Branch, new (new Leaf{}) Branch{});
  CAST(Branch, std::construct_at(reinterpret_cast<Branch *>(new Leaf{})));
}

static void named() {
  static Node global;
  out = &static_cast<Leaf &>(global); // violates: expr.static.cast.base.class
}

static int callback(void *data) {
  auto *node = static_cast<Node *>(data);
  return node->kind; // violates: expr.ref.member.not.similar
}

static void releases() {
  delete hidden<Node>(new Leaf{});                   // violates: expr.delete.dynamic.type.differ // says: as 'Node' of
  delete[] hidden<Node>(new Leaf[2]{});              // violates: expr.delete.dynamic.array.dynamic.type.differ
  delete hidden(static_cast<int *>(malloc(4)));      // violates: expr.delete.mismatch
  free(hidden(new int));                             // violates: object-type
  delete hidden(new Leaf{});
  delete[] hidden(new Leaf[2]);
  operator delete(hidden(new Leaf));
}

static void constants() {
  const int *limit = new const int(1);
  *const_cast<int *>(limit) = 2; // violates: const-object
  const int local = 1;
  memset(const_cast<int *>(&local), 0, sizeof local); // violates: const-object
  memset(const_cast<int *>(&local), 0, 0);
}

int main() {
  downcasts();
  named();
  callback(new Extra{});
  releases();
  constants();
}
