// RUN: %twins
struct Cleanup { ~Cleanup() { if (faulty()) exit(0); } } cleanup;
int main() { exit(0); }
