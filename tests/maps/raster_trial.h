/* Reading arbitrary bytes as a raster, for the fuzzer and its seeded replay. */
#ifndef TESTS_MAPS_RASTER_TRIAL_H
#define TESTS_MAPS_RASTER_TRIAL_H

#include "raster/raster.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef enum { TRIAL_READ, TRIAL_REFUSED, TRIAL_BROKEN } trial_outcome;

static inline void trial_warn(void *user, const char *message) {
    (void)user;
    (void)message;
}

/* A refusal must name the file, and every index of a palette must be in it. */
static inline trial_outcome raster_trial(const void *bytes, size_t size, int64_t page) {
    char path[64];
    const int file = memfd_create("raster", MFD_CLOEXEC);
    if (file < 0 || write(file, bytes, size) != (ssize_t)size)
        return TRIAL_BROKEN;
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    raster r;
    ife_error error = {0};
    const ife_status status =
        raster_read(&(raster_request){path, page, trial_warn, NULL}, &r, &error);
    close(file);
    if (status != IFE_OK)
        return status == IFE_NO_MEMORY || strstr(error.message, path) ? TRIAL_REFUSED
                                                                      : TRIAL_BROKEN;
    bool sound = r.width > 0 && r.height > 0 && r.values;
    for (int64_t i = 0; sound && r.palette && i < r.width * r.height; i++)
        sound = r.values[i] >= 0 && r.values[i] < r.palette_size;
    raster_free(&r);
    return sound ? TRIAL_READ : TRIAL_BROKEN;
}

#endif
