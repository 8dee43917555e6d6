/* Given "leave KIND", marks its working folder. Given "find KIND", prints "found" if the mark is there. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

int main(void) {
    char verb[16], kind[16];
    struct stat folder;
    if (scanf("%15s %15s", verb, kind) != 2 || stat(".", &folder)) return 8;
    if (!strcmp(verb, "find")) {
        int found = !strcmp(kind, "mode") ? (folder.st_mode & 0777) == 0751
                  : !strcmp(kind, "time") ? folder.st_mtime == 1000
                  : !access(kind, F_OK);
        puts(found ? "found" : "ok");
        return 0;
    }
    if (!strcmp(kind, "mode")) chmod(".", 0751);
    if (!strcmp(kind, "time")) utimes(".", (struct timeval[]){{1000, 0}, {1000, 0}});
    if (!strcmp(kind, "file") && creat(kind, 0) < 0) return 9;
    if (!strcmp(kind, "fifo") && mkfifo(kind, 0600)) return 9;
    if (!strcmp(kind, "tree"))
        for (int depth = 0; depth < 50; depth++) if (mkdir(kind, 0700) || chdir(kind)) return 9;
    puts("ok");
}
