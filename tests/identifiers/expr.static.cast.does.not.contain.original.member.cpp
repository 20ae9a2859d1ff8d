// RUN: %twins %policy=objects=deferred
struct Left { int left = 0; };
struct Right { int right = 0; };
struct Both : Left, Right {};
struct Other : Left { int other = 0; };
int main() {
  int Both::*right = &Right::right;
  int Left::*member = static_cast<int Left::*>(&Other::other);
  if (faulty())
    member = static_cast<int Left::*>(right); // violates: expr.static.cast.does.not.contain.original.member
  return !member;
}
