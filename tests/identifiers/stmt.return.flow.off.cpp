// RUN: %twins
int answer() { if (!faulty()) return 0; }
int main() { return answer(); }
