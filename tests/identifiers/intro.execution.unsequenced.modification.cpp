// RUN: %twins
int first, second;
int bump(int &a, int &b) { return a++ + b++; }
int main() { return bump(first, faulty() ? first : second); }
