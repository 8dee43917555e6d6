#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

static int depth(int n) { volatile int one = 1; return n ? depth(n - 1) + one : 0; }

std::vector<std::vector<char>> kept;

int main() {
    std::string action;
    int n;
    std::cin >> action >> n;
    if (action == "crash") throw std::runtime_error("crash");
    if (action == "keep") for (int i = 0; i < n; i++) kept.emplace_back(1 << 20, 1);
    if (action == "garbage") for (int i = 0; i < n; i++) kept = {std::vector<char>(1 << 20, 1)};
    if (action == "huge") kept.emplace_back(size_t(n) << 30);
    std::cout << (action == "recurse" ? depth(n) : n) << "\n";
}
