// RUN: %twins
[[noreturn]] void finish() { if (!faulty()) exit(0); } // violates: dcl.attr.noreturn.eventually.returns
int main() { finish(); }
