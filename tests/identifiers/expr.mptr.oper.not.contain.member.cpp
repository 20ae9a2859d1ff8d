// RUN: %twins %policy=objects=deferred
struct Left { int left = 0; };
struct Right { int right = 0; };
struct Both : Left, Right {};
struct Other : Left { int other = 0; };
int main() {
  auto member = static_cast<int Left::*>(&Other::other);
  Left *object = opaque<Left *>(faulty() ? static_cast<Left *>(new Both) : new Other);
  return object->*member; // violates: expr.mptr.oper.not.contain.member
}
