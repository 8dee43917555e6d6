/* Does what its input names, as "ACTION AMOUNT [PROCESS_NAME]", then prints "ok".
   Every action ends by itself, whether or not a limit stops it. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define MIB (1L << 20)
#define RW (PROT_READ | PROT_WRITE)

static long amount;
static char block[1 << 16];

static void *spin(void *unused) {
    struct timespec used;
    do {
        for (volatile int i = 0; i < 20000; i++) {}
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    } while (used.tv_sec * 1000 + used.tv_nsec / 1000000 < amount);
    return unused;
}

static void *nap(void *unused) { usleep(amount * 1000); return unused; }

/* Stops at 600 MiB, however large the allocation. */
static void touch(volatile char *memory, long bytes) {
    for (long at = 0; at < bytes && at < 600 * MIB; at += 4096) memory[at] = 1;
}

static void *hold(void *unused) { touch(malloc(amount * MIB), amount * MIB); sleep(1); return unused; }

static void threads(int count, void *(*work)(void *)) {
    pthread_t ids[count];
    for (int i = 0; i < count; i++) if (pthread_create(&ids[i], NULL, work, NULL)) exit(9);
    for (int i = 0; i < count; i++) pthread_join(ids[i], NULL);
}

static void children(int count, void *(*work)(void *)) {
    while (count--) {
        pid_t pid = fork();
        if (pid < 0) exit(9);
        if (pid == 0) { work(NULL); _exit(0); }
    }
}

static void reap(void) { while (wait(NULL) > 0) {} }

static long descend(long kib) {
    volatile char frame[1000];
    frame[0] = frame[999] = 1;
    return kib ? descend(kib - 1) + frame[0] : 0;
}

static void pour(int descriptor, long mib) {
    memset(block, ' ', sizeof block);
    for (long i = 0; i < mib * 16; i++) if (write(descriptor, block, sizeof block) < 0) exit(9);
}

static void files(long count, long mib, int keep_names) {
    while (count--) {
        char name[32];
        sprintf(name, "file%ld", count);
        int file = open(name, O_WRONLY | O_CREAT, 0600);
        if (!keep_names) unlink(name);
        pour(file, mib);
    }
    usleep(200000);
}

static char *map(long bytes, int flags) { return mmap(NULL, bytes, RW, flags | MAP_ANONYMOUS, -1, 0); }

/* Shared pages stay in memory after they have left the resident set. */
static void hide_shared(void) {
    char *memory = map(amount * MIB, MAP_SHARED);
    for (long i = 0; i < amount; i++) { touch(memory + i * MIB, MIB); madvise(memory + i * MIB, MIB, MADV_DONTNEED); }
    sleep(1);
}

/* Reading one byte in each 2 MiB costs a page of page tables and no resident memory. */
static void page_tables(void) {
    long bytes = amount * MIB * 512;
    volatile char *memory = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    madvise((char *)memory, bytes, MADV_NOHUGEPAGE);
    for (long at = 0; at < bytes; at += 2 * MIB) (void)memory[at];
    sleep(1);
}

static long machine_bytes(void) {
    struct sysinfo info;
    sysinfo(&info);
    return (info.totalram + info.totalswap) * info.mem_unit;
}

static void lift_stack_limit(void) {
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    if (setrlimit(RLIMIT_STACK, &limit)) exit(9);
}

int main(void) {
    char action[32], name[16] = "limits";
    if (scanf("%31s %ld %15s", action, &amount, name) < 2) return 8;
    prctl(PR_SET_NAME, name);
    long bytes = amount * MIB;
#define ON(word) else if (!strcmp(action, word))
    if (!strcmp(action, "nothing")) {}
    ON("sleep") nap(NULL);
    ON("spin") spin(NULL);
    ON("spin-threads") threads(4, spin);
    ON("spin-children") { children(4, spin); reap(); }
    ON("spin-unwatched") { signal(SIGCHLD, SIG_IGN); children(4, spin); reap(); }
    ON("spin-orphan") children(1, spin);
    ON("sleep-orphan") { if (!fork()) { setsid(); nap(NULL); _exit(0); } }
    ON("threads") { int count = amount; amount = 1000; threads(count, nap); }
    ON("children") { int count = amount; amount = 1000; children(count, nap); reap(); }
    ON("malloc") touch(malloc(bytes), bytes);
    ON("malloc-past-machine") touch(malloc(machine_bytes() + bytes), machine_bytes());
    ON("calloc") touch(calloc(amount, MIB), bytes);
    ON("realloc") touch(realloc(malloc(MIB), bytes), bytes);
    ON("reserve") touch(malloc(bytes), MIB);
    ON("shared") touch(map(bytes, MAP_SHARED), bytes);
    ON("shared-hidden") hide_shared();
    ON("page-tables") page_tables();
    ON("hold-children") { children(8, hold); reap(); }
    ON("hold-then-fork") { touch(malloc(bytes), bytes); amount = 200; children(8, nap); reap(); }
    ON("file") files(1, amount, 1);
    ON("files") files(amount / 4, 4, 1);
    ON("unlinked-files") files(amount / 4, 4, 0);
    ON("recurse") descend(amount * 1024);
    ON("lift-and-recurse") { lift_stack_limit(); descend(amount * 1024); }
    ON("print") pour(1, amount);
    ON("print-both") { pour(1, amount); pour(2, amount); }
    ON("reopen") { if (!freopen("/dev/stdin", "r", stdin) || !freopen("/dev/stdout", "w", stdout) || getchar() != 'r') return 9; }
    ON("abort") abort();
    ON("divide") { volatile int zero = 0; if (amount / zero == 0) raise(SIGFPE); }
    ON("null") *(volatile char *)amount = 1;
    ON("exit") return amount;
    else return 8;
    puts("ok");
}
