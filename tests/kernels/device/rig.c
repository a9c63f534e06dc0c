#include "tests/kernels/device/rig.h"

#include "base/memory.h"

#include <float.h>
#include <sys/mman.h>

/* Each array starts a little way into its memory on the device. */
enum { MOST_ARRAYS_A_TRIAL = 64, LEAD = 24 };

/* A library's sums of a thousand terms may differ from ours by this, relative to the largest. */
static const double TOLERANCE = 200 * DBL_EPSILON;

struct rig rig;
static struct device as_opened;

static struct {
    char *block[MOST_ARRAYS_A_TRIAL];
    enum role role[MOST_ARRAYS_A_TRIAL];
    struct binding binding[MOST_ARRAYS_A_TRIAL];
    int32_t count;
} trial;

static size_t block_bytes(int32_t i)
{
    return LEAD + trial.binding[i].bytes;
}

void *new_array(enum role role, int64_t count, size_t size)
{
    assert_true(trial.count < MOST_ARRAYS_A_TRIAL);
    const size_t bytes = count * size;
    char *block =
        mmap(NULL, LEAD + bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(block != MAP_FAILED);
    memset(block, 0xff, role == INDICES ? LEAD : LEAD + bytes);
    trial.block[trial.count] = block;
    trial.role[trial.count] = role;
    trial.binding[trial.count++] = (struct binding){block + LEAD, bytes, NULL, LEAD};
    return block + LEAD;
}

static void protect(int access)
{
    for (int32_t i = 0; i < trial.count; i++)
        if (trial.role[i] != INDICES)
            assert_int_equal(mprotect(trial.block[i], block_bytes(i), access), 0);
}

void device_side(void)
{
    fail_allocation(-1);
    for (int32_t i = 0; i < trial.count; i++)
        if (!trial.binding[i].memory)
            trial.binding[i].memory = platform_upload(trial.block[i], block_bytes(i));
    protect(PROT_NONE);
    fail_allocation(0);
    device_begin(rig.device, trial.binding, trial.count, rig.exact);
    device_drop_below(rig.device, rig_negligible());
}

void cpu_side(void)
{
    protect(PROT_READ | PROT_WRITE);
    assert_ok(device_end(rig.device));
    assert_false(allocation_failed());
}

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* The first entry that differs, or -1. What neither side has written is compared too. */
static int64_t first_difference(const double *found, const double *expected, int64_t count)
{
    double largest = 0;
    for (int64_t e = 0; e < count; e++)
        if (isfinite(expected[e]))
            largest = fmax(largest, fabs(expected[e]));
    for (int64_t e = 0; e < count; e++)
        if (bits_of(found[e]) != bits_of(expected[e]) &&
            (rig.exact || !(fabs(found[e] - expected[e]) <= TOLERANCE * largest)))
            return e;
    return -1;
}

void assert_sides_agree(void)
{
    for (int32_t i = 0; i < trial.count; i++) {
        if (trial.role[i] != NUMBERS)
            continue;
        const double *expected = (const double *)trial.block[i];
        double *found = test_malloc(block_bytes(i));
        platform_download(found, trial.binding[i].memory, block_bytes(i));
        const int64_t e =
            first_difference(found, expected, (int64_t)(block_bytes(i) / sizeof *found));
        if (e >= 0)
            STOP_TEST("entry %d of array %d, of %zu bytes, is %a and not %a", (int)e - LEAD / 8, i,
                      trial.binding[i].bytes, found[e], expected[e]);
        test_free(found);
    }
    end_trial();
}

void end_trial(void)
{
    fail_allocation(-1);
    for (int32_t i = 0; i < trial.count; i++) {
        if (trial.binding[i].memory)
            platform_release(trial.binding[i].memory);
        munmap(trial.block[i], block_bytes(i));
    }
    trial.count = 0;
}

void need_device(void)
{
    if (!rig.device)
        SKIP_TEST(platform_absence);
    end_trial();
    *rig.device = as_opened;
    rig.seed = 1;
    rig.exact = false;
}

/* IN_PIECES sends everything to the library, and makes the workspace too small for most. */
enum mode { EXACT, AS_OPENED, IN_PIECES };
enum { SMALL_PIECE = 100 };

struct run {
    void (*body)(void);
    enum mode mode;
};

static void run_case(void **state)
{
    const struct run *run = *state;
    need_device();
    rig.exact = run->mode == EXACT;
    if (run->mode == IN_PIECES) {
        rig.device->piece = SMALL_PIECE;
        rig.device->least_flops = 0;
    }
    run->body();
}

int open_rig(void **state)
{
    (void)state;
    rig.scratch = allocate_aligned(KERNEL_SCRATCH, sizeof *rig.scratch);
    rig.device = platform_open();
    if (rig.device)
        as_opened = *rig.device;
    return !rig.scratch ||
           kernels_select(kernels_supported(KERNELS_AVX2) ? KERNELS_AVX2 : KERNELS_PORTABLE,
                          &rig.cpu) != SPICA_OK;
}

int close_rig(void **state)
{
    (void)state;
    end_trial();
    if (rig.device)
        platform_close(rig.device);
    free(rig.scratch);
    return 0;
}

#define IN_MODE(body, mode) {#body " " #mode, run_case, NULL, NULL, &(struct run){body, mode}},
#define IN_EACH_MODE(body) IN_MODE(body, EXACT) IN_MODE(body, AS_OPENED) IN_MODE(body, IN_PIECES)

int run_device_tests(const struct CMUnitTest *own, int count)
{
    const struct CMUnitTest common[] = {DEVICE_CASES(IN_EACH_MODE)};
    struct CMUnitTest all[2 * COUNT_OF(common)];
    memcpy(all, common, sizeof common);
    memcpy(all + COUNT_OF(common), own, count * sizeof *own);
    return _cmocka_run_group_tests("device", all, COUNT_OF(common) + count, open_rig, close_rig);
}
