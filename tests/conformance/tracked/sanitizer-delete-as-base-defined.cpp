// flags: -fsanitize=address -g -fuse-ld=lld
// only: enforce
struct Point { int x, y; };
struct Pixel : Point { int colour; };
Point *volatile point = new Pixel;
int main() { delete static_cast<Pixel *>(point); }
