/* When the buses are measured, with a script in the place of StarPU's tool. */
#include "runtime/starpu/buses.h"

#include "tests/support/problems.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const struct inventory machine = {.count = {16, 0, 2}, .numa_nodes = 1};

static char home[32], script[64], runs[64];
static struct bus_meter meter;

static int set_up(void **state)
{
    (void)state;
    strcpy(home, "spica-XXXXXX");
    if (!mkdtemp(home))
        return -1;
    snprintf(script, sizeof script, "%s/meter", home);
    snprintf(runs, sizeof runs, "%s/runs", home);
    meter = (struct bus_meter){script, home, 60};
    return setenv("SPICA_HOME", home, 1);
}

static int tear_down(void **state)
{
    (void)state;
    remove_tree(home);
    return 0;
}

/* The script adds a byte to the file `runs`, and runs the command. It then measures a speed of 5,
 * and counts as many OpenCL devices as the variable DEVICES says. */
static void write_script(const char *command)
{
    FILE *file = fopen(script, "w");
    assert_non_null(file);
    fprintf(file,
            "#!/bin/sh\necho >> %s\n%s\n"
            "mkdir -p $STARPU_PERF_MODEL_DIR/bus\n"
            "cd $STARPU_PERF_MODEL_DIR/bus\n"
            "printf '# counts\\n16\\n1\\n0\\n%%s # OpenCL\\n' $DEVICES > spica.config\n"
            "echo 0 5 > spica.bandwidth\n"
            ": > spica.platform.v4.xml\n",
            runs, command);
    assert_true(fclose(file) == 0 && chmod(script, 0700) == 0);
}

static int count_runs(void)
{
    struct stat status;
    return stat(runs, &status) == 0 ? (int)status.st_size : 0;
}

/* Prepares a directory, and returns the first speed in it. */
static int prepared_speed(const struct inventory *inventory, bool uses_devices)
{
    struct directory directory;
    char line[32];
    snprintf(line, sizeof line, "%d", inventory->count[PROCESSOR_OPENCL]);
    setenv("DEVICES", line, 1);
    assert_ok(directory_make(&directory));
    assert_ok(buses_prepare(&directory, inventory, uses_devices, &meter));
    FILE *file = bus_file_open(&directory, BUS_HOST ".bandwidth", "r");
    assert_true(file && fgets(line, sizeof line, file) && fclose(file) == 0);
    assert_true(bus_files_fit(&directory, inventory));
    directory_remove(&directory);
    return (int)strtol(line + 1, NULL, 10);
}

TEST(nothing_is_measured_unless_a_device_is_used)
{
    write_script("");
    assert_int_equal(prepared_speed(&machine, false), NOMINAL_BANDWIDTH);
    assert_int_equal(count_runs(), 0);
}

TEST(measurements_are_kept_for_the_counts_that_starpu_checks)
{
    struct inventory machines[] = {machine, machine, machine, machine};
    machines[1].count[PROCESSOR_CPU] = 8;
    machines[2].count[PROCESSOR_OPENCL] = 1;
    machines[3].numa_nodes = 2;
    write_script("");
    for (int m = 0; m < 2 * COUNT_OF(machines); m++) {
        assert_int_equal(prepared_speed(&machines[m % COUNT_OF(machines)], true), 5);
        assert_int_equal(count_runs(), min32(m + 1, COUNT_OF(machines)));
    }
}

TEST(a_failed_measurement_gives_nominal_speeds_and_is_not_kept)
{
    assert_int_equal(prepared_speed(&machine, true), NOMINAL_BANDWIDTH); /* with no program */
    static const char *const failures[] = {"kill -ABRT $$", "exit 0", "DEVICES=1", "exec sleep 30"};
    meter.seconds = 0.5;
    for (int f = 0; f < COUNT_OF(failures); f++) {
        write_script(failures[f]);
        assert_int_equal(prepared_speed(&machine, true), NOMINAL_BANDWIDTH);
    }
    meter.seconds = 60;
    write_script("");
    assert_int_equal(prepared_speed(&machine, true), 5);
}

TEST(of_processes_that_start_together_only_one_measures)
{
    enum { PROCESSES = 4 };
    write_script("sleep 0.3");
    for (int p = 0; p < PROCESSES; p++)
        if (fork() == 0)
            _exit(prepared_speed(&machine, true) != 5);
    for (int p = 0, status; p < PROCESSES; p++)
        assert_true(wait(&status) > 0 && status == 0);
    assert_int_equal(count_runs(), 1);
}

TEST(a_lock_that_is_never_released_gives_nominal_speeds)
{
    const int folder = open(home, O_RDONLY | O_DIRECTORY);
    assert_int_equal(flock(folder, LOCK_EX), 0);
    write_script("");
    meter.seconds = 0.05;
    assert_int_equal(prepared_speed(&machine, true), NOMINAL_BANDWIDTH);
    assert_int_equal(count_runs(), 0);
    close(folder);
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(nothing_is_measured_unless_a_device_is_used),
        CASE(measurements_are_kept_for_the_counts_that_starpu_checks),
        CASE(a_failed_measurement_gives_nominal_speeds_and_is_not_kept),
        CASE(of_processes_that_start_together_only_one_measures),
        CASE(a_lock_that_is_never_released_gives_nominal_speeds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
