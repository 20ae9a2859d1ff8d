// RUN: %twins %policy=objects=deferred
#include <new>
struct Job {
  int id = 1;
  ~Job() { opaque(0); }
};
int main() {
  Job job; // violates: original.type.implicit.destructor
  job.~Job();
  if (!faulty())
    new (&job) Job;
}
