// For the programs that only check what a layer links with.

int main() {}
