/* Prints the peak resident memory of a command in KiB. A child's peak starts from its parent's size,
   which is why a program this small starts it. Usage: peak-memory PROGRAM ARGUMENT... */
#include <fcntl.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
    if (argc < 2) return 2;
    if (fork() == 0) {
        dup2(open("/dev/null", O_WRONLY), 1);
        execv(argv[1], argv + 1);
        _exit(127);
    }
    int status;
    struct rusage usage;
    if (wait3(&status, 0, &usage) < 0) return 2;
    printf("%ld\n", usage.ru_maxrss);
    return status != 0;
}
