// RUN: %twins
int values[4];
int main() { return values[faulty() ? 4 : 3]; } // violates: expr.add.out.of.bounds
