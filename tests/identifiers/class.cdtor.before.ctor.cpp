// RUN: %twins %policy=objects=deferred
struct Log { int lines = 0; };
struct Tool {
  Log early;
  int seen;
  Log late;
  Tool() : seen(faulty() ? late.lines : early.lines) {} // violates: class.cdtor.before.ctor
};
int main() { return Tool().seen; }
