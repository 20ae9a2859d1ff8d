// flags: -fsanitize=thread -g -fuse-ld=lld
// only: observe enforce
// stops
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
long message;
atomic_bool is_sent;
void *send(void *unused) {
  message = 7;
  atomic_store_explicit(&is_sent, 1, memory_order_relaxed);
  return unused;
}
int main(void) {
  pthread_t sender;
  pthread_create(&sender, NULL, send, NULL);
  while (!atomic_load_explicit(&is_sent, memory_order_relaxed)) sched_yield();
  long received = message; // violates: intro.races.data
  pthread_join(sender, NULL);
  return received != 7;
}
