// RUN: %twins
struct Cleanup { ~Cleanup() { if (faulty()) exit(0); } } cleanup; // violates: basic.start.main.exit.during.destruction
int main() { exit(0); }
