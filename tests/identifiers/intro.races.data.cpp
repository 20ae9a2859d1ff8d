// RUN: %twins -O1 -fsanitize=thread -pthread
#include <pthread.h>
volatile int count;
int has_counted;
void *bump(void *) {
  count = count + 1; // violates: intro.races.data
  __atomic_store_n(&has_counted, 1, __ATOMIC_RELEASE);
  return nullptr;
}
int main() {
  pthread_t other;
  pthread_create(&other, nullptr, bump, nullptr);
  while (!__atomic_load_n(&has_counted, faulty() ? __ATOMIC_RELAXED : __ATOMIC_ACQUIRE))
    ;
  bump(nullptr);
  pthread_join(other, nullptr);
}
