// RUN: %twins %policy=objects=deferred
struct Log {
  long lines = 0;
  ~Log() {}
};
struct Reader {
  Log *log;
  ~Reader() {
    if (faulty())
      opaque(log->lines); // violates: class.cdtor.after.dtor
  }
};
struct Tool {
  Reader reader{&log};
  Log log;
};
int main() { Tool tool; }
