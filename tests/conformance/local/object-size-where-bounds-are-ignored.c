// Turning one check off must not take another from the same index.
// policy: array-bounds=ignore
// only: observe enforce
// stops
int table[4];
volatile int nine = 9;
int main(void) { return table[nine]; } // violates: object-size
