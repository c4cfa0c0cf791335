/* Line plots, in panels side by side above one legend. */
#ifndef IO_OUTPUT_PLOT_H
#define IO_OUTPUT_PLOT_H

#include "io/output/axis.h"

typedef struct {
    int panel;
    int64_t style; /* the legend's entry */
    bool dashed;
    double slope; /* of y ~ x^-slope, to show beside it; 0 for none */
    int64_t count;
    const double *x, *y; /* points that an axis cannot show are left out */
} plot_line;

typedef struct {
    int panel_count; /* 1 or 2 */
    const char *x_title, *y_titles[2];
    bool x_counts_cells; /* then the ticks stand at the data */
    bool y_logarithmic;
    int64_t line_count, style_count;
    plot_line *lines;
    char (*styles)[LABEL_SIZE];
    const char *dashed_label; /* in the legend; may be NULL */
} plot;

ife_status plot_write(const plot *p, output_format format, output_file *file, ife_error *error);

#endif
