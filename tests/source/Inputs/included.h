inline int included(int x) { return x + 1; } // reports: + 1
