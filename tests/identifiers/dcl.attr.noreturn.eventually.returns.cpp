// RUN: %twins
[[noreturn]] void finish() { if (!faulty()) exit(0); }
int main() { finish(); }
