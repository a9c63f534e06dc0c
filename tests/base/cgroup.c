/* Control-group limits, read from a tree of files made here. */
#include "base/cgroup.h"
#include "tests/support/problems.h"

#include <limits.h>
#include <sys/stat.h>

static char root[64];

static int make_root(void **state)
{
    (void)state;
    snprintf(root, sizeof root, "cgroup-XXXXXX");
    return mkdtemp(root) ? 0 : -1;
}

static int remove_root(void **state)
{
    (void)state;
    remove_tree(root);
    return 0;
}

static void put(const char *name, const char *text)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    if (!file)
        STOP_TEST("cannot write %s", path);
    fputs(text, file);
    fclose(file);
}

TEST(no_files_and_max_mean_no_limit)
{
    assert_true(isinf(cgroup_cores(root)));
    put("proc/self/cgroup", "0::/\n");
    put("sys/fs/cgroup/cpu.max", "max 100000\n");
    put("sys/fs/cgroup/memory.max", "max\n");
    assert_true(isinf(cgroup_cores(root)) && isinf(cgroup_memory(root)));
}

TEST(version_2_takes_the_tightest_ancestor)
{
    put("proc/self/cgroup", "0::/jobs/mine\n");
    put("sys/fs/cgroup/jobs/cpu.max", "250000 100000\n");
    put("sys/fs/cgroup/jobs/mine/cpu.max", "800000 100000\n");
    put("sys/fs/cgroup/jobs/memory.max", "9000000000\n");
    put("sys/fs/cgroup/jobs/mine/memory.max", "5000000000\n");
    assert_true(cgroup_cores(root) == 2.5 && cgroup_memory(root) == 5e9);
}

TEST(version_1_is_read_from_a_container_too)
{
    put("proc/self/cgroup", "5:memory:/host/only\n3:cpu,cpuacct:/job\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    put("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "150000\n");
    put("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "50000\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000\n");
    assert_true(cgroup_cores(root) == 3 && cgroup_memory(root) == 1e6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(no_files_and_max_mean_no_limit, make_root, remove_root),
        cmocka_unit_test_setup_teardown(version_2_takes_the_tightest_ancestor, make_root,
                                        remove_root),
        cmocka_unit_test_setup_teardown(version_1_is_read_from_a_container_too, make_root,
                                        remove_root),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
