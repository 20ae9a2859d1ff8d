// stops
alignas(8) char buffer[16];
volatile int offset = 2;
int main() { return reinterpret_cast<int &>(buffer[offset]); } // violates: alignment
