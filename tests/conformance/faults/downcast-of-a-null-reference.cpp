// stops
struct Base {};
struct Derived : Base {};
Base *volatile nothing;
void *volatile sink;
int main() { sink = &static_cast<Derived &>(*nothing); } // violates: null
