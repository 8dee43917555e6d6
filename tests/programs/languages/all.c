#include <stdio.h>
#include <stdlib.h>

static int depth(int n) { volatile int one = 1; return n ? depth(n - 1) + one : 0; }

static void fill(int mib, int keep) {
    while (mib--) {
        volatile char *block = malloc(1 << 20);
        for (int at = 0; at < 1 << 20; at += 4096) block[at] = 1;
        if (!keep) free((void *)block);
    }
}

int main(void) {
    char action[16];
    int n;
    if (scanf("%15s %d", action, &n) != 2 || action[0] == 'c') abort();
    if (action[0] == 'k' || action[0] == 'g') fill(n, action[0] == 'k');
    if (action[0] == 'h') *(volatile char *)malloc((size_t)n << 30) = 1;
    printf("%d\n", action[0] == 'r' ? depth(n) : n);
}
