// RUN: %twins %policy=objects=deferred
struct Log { int lines = 0; };
struct Tool {
  Log early;
  int *lines;
  Log late;
  Tool() : lines(faulty() ? &late.lines : &early.lines) {} // violates: class.cdtor.form.pointer
};
int main() { return *Tool().lines; }
