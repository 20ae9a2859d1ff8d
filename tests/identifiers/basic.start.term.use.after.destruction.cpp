// RUN: %twins
struct Log { ~Log() { opaque(0); } };
Log &journal() { static Log instance; return instance; } // violates: basic.start.term.use.after.destruction
struct Client {
  Client() { if (!faulty()) journal(); }
  ~Client() { journal(); }
} client;
int main() { journal(); }
