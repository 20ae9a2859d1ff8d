// flags: -fsanitize=address -g -fuse-ld=lld
// only: enforce
volatile int destroyed;
struct Point {
  long x, y;
  ~Point() { destroyed = 1; }
};
struct Pixel : Point { long colour; };
Point *volatile points = new Pixel[2];
int main() { delete[] static_cast<Pixel *>(points); }
