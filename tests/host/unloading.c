/* A host with no OpenMP of its own, which opens the library, solves and closes it, three times.
 * usage: unloading LIBRARY PROBLEM */
#include <ife/ife.h>

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CALL(name, ...) ((__typeof__(name) *)dlsym(library, #name))(__VA_ARGS__)

static long threads_count(void) {
    FILE *file = fopen("/proc/self/status", "re");
    char line[256];
    long count = 0;
    while (file && fgets(line, sizeof line, file))
        if (strncmp(line, "Threads:", strlen("Threads:")) == 0)
            count = strtol(line + strlen("Threads:"), NULL, 10);
    if (file)
        fclose(file);
    return count;
}

static bool solve(void *library, const char *path) {
    ife_context *context = NULL;
    ife_problem *problem = NULL;
    ife_solution *solution = NULL;
    const bool solved =
        CALL(ife_context_new, &context, NULL) == IFE_OK &&
        CALL(ife_problem_load, context, path, &problem, NULL) == IFE_OK &&
        CALL(ife_problem_set, problem, "method", "solver", "cholmod", NULL) == IFE_OK &&
        CALL(ife_solve, problem, &solution, NULL) == IFE_OK;
    CALL(ife_solution_free, solution);
    CALL(ife_problem_free, problem);
    CALL(ife_context_free, context);
    return solved;
}

int main(int argc, char **argv) {
    for (int round = 0; round < 3 && argc == 3; round++) {
        void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
        if (!library || !solve(library, argv[2]) || dlclose(library) != 0)
            return 1;
        usleep(20000); /* for a waiting thread to run into code that is gone */
    }
    /* The team of two, and perhaps a spare thread: no library has started more. */
    return argc == 3 && threads_count() <= 3 ? 0 : 2;
}
