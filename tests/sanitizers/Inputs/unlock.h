#include <pthread.h>

static void unlock_without_locking(void) {
  static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_unlock(&mutex); // violates: thread-sanitizer // says: unlock of an unlocked mutex {{.*}} [thread-sanitizer]{{$}}
}
