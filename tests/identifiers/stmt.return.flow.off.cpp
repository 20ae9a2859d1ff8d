// RUN: %twins
int answer() { if (!faulty()) return 0; } // violates: stmt.return.flow.off
int main() { return answer(); }
