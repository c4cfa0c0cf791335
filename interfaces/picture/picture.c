#include "picture/picture.h"

#include "base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void warning_pass(void *user, const char *message) {
    ife_host *host = user;
    host->warn(host, "file", "%s", message);
}

/* A pixel that is NaN must equal its like, and lie below every threshold. */
static void values_survey(ife_host *host, picture *p) {
    double *values = p->file.values, low = INFINITY, high = -INFINITY;
    int64_t missing = 0;
    for (int64_t i = 0; i < p->file.width * p->file.height; i++) {
        if (isnan(values[i])) {
            values[i] = -INFINITY;
            missing++;
        } else if (isfinite(values[i])) {
            low = values[i] < low ? values[i] : low;
            high = values[i] > high ? values[i] : high;
        }
    }
    p->range = (ife_interval){low, high};
    if (missing > 0)
        host->warn(host, "file", "%s: %lld pixels are NaN, and are taken to be outside", p->path,
                   (long long)missing);
}

ife_status picture_open(ife_host *host, const char *path, int64_t page, picture **result,
                        picture **owned) {
    void **newest = host->shared(host);
    for (picture *p = *newest; p; p = p->next)
        if (strcmp(p->path, path) == 0 && p->page == page) {
            *result = p;
            return IFE_OK;
        }
    picture *p = host->allocate(host, 1, sizeof *p);
    if (!p)
        return IFE_NO_MEMORY;
    *p = (picture){.next = *newest, .path = path, .page = page};
    *owned = p;
    ife_error error;
    const ife_status status =
        raster_read(&(raster_request){path, page, warning_pass, host}, &p->file, &error);
    if (status != IFE_OK)
        return status == IFE_NO_MEMORY ? status : host->refuse(host, "file", "%s", error.message);
    values_survey(host, p);
    *newest = p;
    *result = p;
    return IFE_OK;
}

void picture_free(picture *p) {
    if (!p)
        return;
    for (int32_t k = 0; k < READING_COUNT; k++)
        free(p->readings[k].labelled);
    raster_free(&p->file);
}

static double value_read(const raster *file, picture_reading reading, double stored) {
    const double grey = file->palette ? file->palette[(int32_t)stored] : stored;
    if (reading == READING_GREY)
        return floor(grey + 0.5);
    return file->inverted ? file->white - grey : grey;
}

pixel_grid *picture_grid(ife_host *host, picture *p, picture_reading reading) {
    const raster *file = &p->file;
    const bool differs =
        reading == READING_GREY ? file->coloured : file->inverted && file->white > 0;
    if (!file->palette && !differs)
        reading = READING_STORED;
    pixel_grid *g = &p->readings[reading];
    if (g->values)
        return g;
    const int64_t count = file->width * file->height;
    *g = (pixel_grid){
        file->width, file->height, {host->periodic[0], host->periodic[1]}, .values = file->values};
    if (reading == READING_STORED)
        return g;
    g->values = host->allocate(host, (size_t)count, sizeof *g->values);
    for (int64_t i = 0; g->values && i < count; i++)
        g->values[i] = value_read(file, reading, file->values[i]);
    return g->values ? g : NULL;
}
