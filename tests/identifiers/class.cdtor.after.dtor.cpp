// RUN: %twins -O1 -fsanitize=memory -fsanitize-memory-track-origins
#include <new>
struct Job {
  int id = 0;
  ~Job() {}
};
int main() {
  alignas(Job) char storage[sizeof(Job)];
  Job *job = new (storage) Job;
  if (faulty())
    job->~Job();
  return opaque(job)->id; // violates: class.cdtor.after.dtor
}
