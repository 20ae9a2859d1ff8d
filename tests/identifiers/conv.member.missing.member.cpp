// RUN: %twins %policy=objects=deferred
struct Left { int left = 0; };
struct Right { int right = 0; };
struct Both : Left, Right {};
struct Other : Left { int other = 0; };
int main() {
  auto inherited = static_cast<int Left::*>(&Other::other);
  int Both::*member = &Left::left;
  if (faulty())
    member = inherited; // violates: conv.member.missing.member
  return !member;
}
