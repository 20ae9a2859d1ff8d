// Its low 64 bits are in bounds.
// stops
int table[4];
volatile __int128 index_ = ((__int128)1 << 64) + 1;
int main(void) { return table[index_]; } // violates: array-bounds
