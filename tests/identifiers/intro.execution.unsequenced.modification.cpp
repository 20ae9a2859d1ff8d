// RUN: %twins
int first, second;
int bump(int &a, int &b) { return a++ + b++; } // violates: intro.execution.unsequenced.modification
int main() { return bump(first, faulty() ? first : second); }
