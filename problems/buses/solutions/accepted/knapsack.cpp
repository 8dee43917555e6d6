// O(N·M·D) in one array: the buses laid end to end are a knapsack of M·D units, in which no person
// may lie across two buses.
#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    int buses, capacity, people;
    std::cin >> buses >> capacity >> people;
    std::vector<int> carried(buses * capacity + 1);  // within the first so many units
    for (int size; people-- > 0 && std::cin >> size;) {
        for (int start = (buses - 1) * capacity; start >= 0; start -= capacity)
            for (int end = start + capacity; end - size >= start; end--)
                carried[end] = std::max(carried[end], carried[end - size] + 1);
        for (int end = 1; end <= buses * capacity; end++)
            carried[end] = std::max(carried[end], carried[end - 1]);
    }
    std::cout << carried.back() << '\n';
}
