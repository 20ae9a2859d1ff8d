// RUN: %twins %policy=objects=deferred
struct Shape { int id = 0; };
struct Circle : Shape { int radius = 0; };
int second(Shape *all) { return all[opaque(1)].id; } // violates: expr.add.not.similar
int main() {
  Shape shapes[2];
  Circle circles[2];
  return faulty() ? second(circles) : second(shapes);
}
