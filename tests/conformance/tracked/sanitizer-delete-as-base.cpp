// flags: -fsanitize=address -g -fuse-ld=lld
// only: observe enforce
// stops
struct Point { int x, y; };
struct Pixel : Point { int colour; };
Point *volatile point = new Pixel;
int main() { delete point; } // violates: expr.delete.dynamic.type.differ
