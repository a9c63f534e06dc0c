/* Times one solver on one matrix, and prints the measurements as one JSON object. */
#include "base/clock.h"
#include "bench/json.h"
#include "bench/resident.h"
#include "bench/solver.h"
#include "config.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_COLUMNS = 32 };

/* A quick step is repeated until it has had this long, so that its least time is steady. */
static const double steady_seconds = 0.2;

typedef double timed_step(const struct system *system);

static double time_analysis(void)
{
    const double start = clock_seconds();
    solver_analyse();
    return clock_seconds() - start;
}

static double time_factor(const struct system *system)
{
    (void)system;
    for (;;) {
        const double start = clock_seconds();
        if (solver_factor())
            return clock_seconds() - start;
    }
}

static double time_solve(const struct system *system)
{
    memcpy(system->x, system->b, sizeof(double) * system->a->n * system->count);
    const double start = clock_seconds();
    solver_solve(system);
    return clock_seconds() - start;
}

static double least_time(timed_step *step, const struct system *system, long repeats)
{
    const double start = clock_seconds();
    double least = INFINITY;
    for (long done = 0; done < repeats || clock_seconds() - start < steady_seconds; done++)
        least = fmin(least, step(system));
    return least;
}

/* Starts the solver, and gives the MB that its own copy of A takes. */
static double start_solver(const struct sparse *a, char **settings)
{
    resident_restart();
    const double before = resident_peak();
    solver_start(a);
    for (; *settings; settings++) {
        char *equals = strchr(*settings, '=');
        if (!equals)
            give_up("%s is not NAME=VALUE", *settings);
        *equals = '\0';
        solver_set(*settings, equals + 1);
    }
    resident_restart();
    return resident_peak() - before;
}

static void measure_block_solve(const struct sparse *a, long repeats)
{
    struct system block = system_create(a, BLOCK_COLUMNS);
    json_number("solve32_s", least_time(time_solve, &block, repeats));
    json_number("backward_error32", system_error(&block));
    system_free(&block);
}

/* Names the kernel that OpenBLAS picked, if the solver has loaded it. */
static void report_openblas(void)
{
    void *library = dlopen(SPICA_OPENBLAS, RTLD_NOW | RTLD_NOLOAD);
    void *symbol = library ? dlsym(library, "openblas_get_corename") : NULL;
    const char *(*core_name)(void);
    memcpy(&core_name, &symbol, sizeof symbol);
    if (core_name)
        json_text("openblas", core_name());
}

int main(int argc, char **argv)
{
    const long repeats = argc >= 3 ? strtol(argv[2], NULL, 10) : 0;
    if (repeats < 1)
        give_up("usage: %s FILE|KIND:SIZE REPEATS [NAME=VALUE ...]", argv[0]);
    struct sparse a = load_matrix(argv[1]);
    struct system single = system_create(&a, 1);
    const double copy_mb = start_solver(&a, argv + 3);

    json_number("n", a.n);
    json_number("analyse_s", time_analysis());
    json_number("first_factor_s", time_factor(&single));
    json_number("first_solve_s", time_solve(&single));
    json_number("factor_s", least_time(time_factor, &single, repeats));
    json_number("solve_s", least_time(time_solve, &single, repeats));
    json_number("peak_mb", resident_peak() - copy_mb);
    json_number("backward_error", system_error(&single));
    measure_block_solve(&a, repeats);
    solver_report(&single);
    report_openblas();
    json_finish();

    solver_stop();
    system_free(&single);
    sparse_free(&a);
    return EXIT_SUCCESS;
}
