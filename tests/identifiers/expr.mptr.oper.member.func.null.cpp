// RUN: %twins
struct Job { int run() { return 0; } } job;
int main() { return (job.*opaque(faulty() ? nullptr : &Job::run))(); } // violates: expr.mptr.oper.member.func.null
