// flags: -fsanitize=thread -g -fuse-ld=lld
// only: enforce
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
long message;
atomic_bool is_sent;
void *send(void *unused) {
  message = 7;
  atomic_store_explicit(&is_sent, 1, memory_order_release);
  return unused;
}
int main(void) {
  pthread_t sender;
  pthread_create(&sender, NULL, send, NULL);
  while (!atomic_load_explicit(&is_sent, memory_order_acquire)) sched_yield();
  long received = message;
  pthread_join(sender, NULL);
  return received != 7;
}
