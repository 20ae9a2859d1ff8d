// RUN: %twins %policy=objects=deferred
struct Job {
  int id;
  Job(int given) try : id(given) { throw 0; } catch (int) {
    opaque(faulty() ? id : given); // violates: except.handle.handler.ctor.dtor
  }
};
int main() try { Job job(1); } catch (int) {}
