/* A MIDI sequencer with no ports, to preload into Qtractor, which will not start without ALSA's. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <sound/asequencer.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* What a fortified build of alsa-lib calls in place of open. */
int __open_2(const char *path, int flags) {
    /* A timer that is never set is a file that never has anything to read. */
    if (strcmp(path, "/dev/snd/seq") == 0) return timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    return syscall(SYS_openat, AT_FDCWD, path, flags);
}

int __open64_2(const char *path, int flags) __attribute__((alias("__open_2")));

int ioctl(int file, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    int *answer = va_arg(rest, int *);
    va_end(rest);
    if (_IOC_TYPE(request) != 'S') return syscall(SYS_ioctl, file, request, answer);
    switch ((unsigned)request) {
    case SNDRV_SEQ_IOCTL_PVERSION: *answer = SNDRV_SEQ_VERSION; return 0;
    case SNDRV_SEQ_IOCTL_CLIENT_ID: *answer = 128; return 0;
    case SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT:
    case SNDRV_SEQ_IOCTL_QUERY_NEXT_PORT:
    case SNDRV_SEQ_IOCTL_QUERY_SUBS: errno = ENOENT; return -1;
    default: return 0;
    }
}
