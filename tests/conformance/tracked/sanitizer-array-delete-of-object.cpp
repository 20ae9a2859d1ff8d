// flags: -fsanitize=address -g -fuse-ld=lld
// only: observe enforce
// stops
double *volatile weight = new double(1);
int main() { delete[] weight; } // violates: expr.delete.array.mismatch
