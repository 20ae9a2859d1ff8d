// flags: -fsanitize=address -g -fuse-ld=lld
// only: enforce
double *volatile weight = new double(1);
int main() { delete weight; }
