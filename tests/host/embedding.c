/* A host program. usage: embedding SCENE [FOLDER]; it is silent, and exits with 0, if all is well.
 */
#include <ife/ife.h>

#include <fcntl.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "line %d: not so: %s\n", __LINE__, #condition);                        \
            _exit(1);                                                                              \
        }                                                                                          \
    } while (0)

enum { SOLVERS = 3, HOST_THREADS = 3, CHILD_SECONDS = 50, PATH_SIZE = 4096 };
static const char *const solvers[SOLVERS] = {"cholmod", "umfpack", "multigrid"};

static ife_context *context;
static const char *folder;
static double energies[SOLVERS]; /* on one thread */

static ife_solution *solution_new(int solver, int threads) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/experiments/cases/circle.ini", getenv("IFE_SOURCE_ROOT"));
    ife_problem *problem = NULL;
    ife_solution *solution = NULL;
    ife_error error;
    REQUIRE(ife_problem_load(context, path, &problem, &error) == IFE_OK);
    REQUIRE(ife_problem_set(problem, "domain", "cells", "60", &error) == IFE_OK);
    REQUIRE(ife_problem_set(problem, "method", "solver", solvers[solver], &error) == IFE_OK);
    ife_problem_set_threads(problem, threads);
    if (ife_solve(problem, &solution, &error) != IFE_OK)
        fprintf(stderr, "%s\n", error.message);
    REQUIRE(solution);
    ife_problem_free(problem);
    return solution;
}

/* Returns the threads that it was granted. */
static int solve_again(int solver, int threads) {
    ife_solution *solution = solution_new(solver, threads);
    REQUIRE(ife_solution_get(solution, IFE_ENERGY) == energies[solver]);
    const int granted = (int)ife_solution_get(solution, IFE_THREADS);
    ife_solution_free(solution);
    return granted;
}

static void *solve_all(void *threads) {
    for (int solver = 0; solver < SOLVERS; solver++)
        solve_again(solver, *(const int *)threads);
    return NULL;
}

static void scene_threads(void) {
    pthread_t threads[HOST_THREADS];
    int counts[HOST_THREADS] = {2, 3, 4};
    for (int k = 0; k < HOST_THREADS; k++)
        REQUIRE(pthread_create(&threads[k], NULL, solve_all, &counts[k]) == 0);
    for (int k = 0; k < HOST_THREADS; k++)
        pthread_join(threads[k], NULL);
}

static void scene_nested(void) {
    const int expected = omp_get_max_active_levels() > 1 ? 2 : 1;
#pragma omp parallel for num_threads(SOLVERS)
    for (int solver = 0; solver < SOLVERS; solver++)
        REQUIRE(solve_again(solver, 2) == expected);
}

static void scene_settings(void) {
    omp_set_num_threads(5);
    omp_set_dynamic(true);
    omp_set_max_active_levels(3);
    solve_all(&(int){2});
    REQUIRE(omp_get_max_threads() == 5 && omp_get_dynamic() && omp_get_max_active_levels() == 3);
}

static void child_solve(int generations) {
    const pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        alarm(CHILD_SECONDS);
        REQUIRE(solve_again(0, 2) == 2);
        if (generations > 1)
            child_solve(generations - 1);
        _exit(0);
    }
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

static void scene_fork(void) {
    solve_again(0, 2);
    child_solve(2);
    REQUIRE(solve_again(0, 2) == 2);
}

static void scene_busy_fork(void) {
    pthread_t thread;
    int count = 2;
    REQUIRE(pthread_create(&thread, NULL, solve_all, &count) == 0);
    for (int k = 0; k < 3; k++)
        child_solve(1);
    pthread_join(thread, NULL);
}

/* The signal keeps its default action, which would end this program, and is not left blocked. */
static void write_fail(const char *path, int signal_number, const char *cause) {
    signal(signal_number, SIG_DFL);
    ife_solution *solution = solution_new(0, 2);
    ife_error error;
    REQUIRE(ife_solution_write(solution, NULL, path, &error) == IFE_WRITE_FAILED);
    REQUIRE(strstr(error.message, cause));
    ife_solution_free(solution);
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    REQUIRE(!sigismember(&blocked, signal_number));
}

static void *read_briefly(void *path) {
    const int reader = open(path, O_RDONLY);
    char byte = 0;
    REQUIRE(reader >= 0 && read(reader, &byte, 1) == 1);
    close(reader);
    return NULL;
}

static void scene_pipe(void) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/pipe.csv", folder);
    pthread_t reader;
    REQUIRE(mkfifo(path, 0600) == 0 && pthread_create(&reader, NULL, read_briefly, path) == 0);
    write_fail(path, SIGPIPE, "Broken pipe");
    pthread_join(reader, NULL);
}

static void scene_file_limit(void) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/large.csv", folder);
    REQUIRE(setrlimit(RLIMIT_FSIZE, &(struct rlimit){10000, 10000}) == 0);
    write_fail(path, SIGXFSZ, "File too large");
    REQUIRE(access(path, F_OK) != 0);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*play)(void);
    } scenes[] = {{"threads", scene_threads},      {"nested", scene_nested},
                  {"settings", scene_settings},    {"fork", scene_fork},
                  {"busy-fork", scene_busy_fork},  {"pipe", scene_pipe},
                  {"file-limit", scene_file_limit}};
    enum { SCENES = sizeof scenes / sizeof *scenes };
    REQUIRE(argc >= 2 && ife_context_new(&context, NULL) == IFE_OK);
    folder = argv[2];
    for (int solver = 0; solver < SOLVERS; solver++) {
        ife_solution *solution = solution_new(solver, 1);
        energies[solver] = ife_solution_get(solution, IFE_ENERGY);
        ife_solution_free(solution);
    }
    int k = 0;
    while (k < SCENES && strcmp(scenes[k].name, argv[1]) != 0)
        k++;
    REQUIRE(k < SCENES);
    scenes[k].play();
    ife_context_free(context);
    return 0;
}
