// flags: -pthread
#include <thread>
volatile int closed;
struct Log { ~Log() { closed = 1; } };
inline void journal() { thread_local Log instance; } // violates: static-destroyed
struct Client { ~Client() { journal(); } };
int main() { std::thread([] { thread_local Client client; journal(); }).join(); }
