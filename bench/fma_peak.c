/* Measures the rate of fused multiply-adds on several cores at once, with the widest vectors. */
#include "base/clock.h"
#include "base/machine.h"
#include "bench/json.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

enum { STEPS = 1 << 22, TRIALS = 40, MOST_THREADS = 1024 };

/* Volatile, so that the compiler can neither merge the chains nor drop them. */
static volatile double half = 0.5;
static _Thread_local volatile double sink;

/* Defines a function that runs independent chains, enough to hide the latency and few enough to
 * stay in registers, and gives their flops. */
#define DEFINE_CHAINS(name, vector, chains, broadcast, multiply_add)                               \
    static double name(void)                                                                       \
    {                                                                                              \
        const vector a = broadcast(half);                                                          \
        vector x[chains];                                                                          \
        for (int c = 0; c < (chains); c++)                                                         \
            x[c] = broadcast(half);                                                                \
        for (int step = 0; step < STEPS; step++) {                                                 \
            _Pragma("GCC unroll 32") for (int c = 0; c < (chains); c++)                            \
            {                                                                                      \
                x[c] = multiply_add(x[c], a, a);                                                   \
            }                                                                                      \
        }                                                                                          \
        const int lanes = sizeof a / sizeof sink;                                                  \
        for (int c = 0; c < (chains); c++)                                                         \
            for (int lane = 0; lane < lanes; lane++)                                               \
                sink += x[c][lane];                                                                \
        return 2.0 * lanes * (chains)*STEPS;                                                       \
    }                                                                                              \
    _Static_assert((chains) <= 32, "the loop over the chains must be unrolled whole")

typedef double pair __attribute__((vector_size(16)));

static pair pair_broadcast(double value)
{
    return (pair){value, value};
}

static pair pair_multiply_add(pair x, pair a, pair b)
{
#ifdef __aarch64__
    return vfmaq_f64(x, a, b);
#else
    return x * a + b;
#endif
}

DEFINE_CHAINS(run_pairs, pair, 14, pair_broadcast, pair_multiply_add);

#ifdef __x86_64__
static double run_avx2(void) __attribute__((target("avx2,fma")));
static double run_avx512(void) __attribute__((target("avx512f")));

DEFINE_CHAINS(run_avx2, __m256d, 12, _mm256_set1_pd, _mm256_fmadd_pd);
DEFINE_CHAINS(run_avx512, __m512d, 24, _mm512_set1_pd, _mm512_fmadd_pd);
#endif

struct instruction_set {
    const char *name;
    double (*run)(void);
};

static struct instruction_set widest_set(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f"))
        return (struct instruction_set){"avx512", run_avx512};
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return (struct instruction_set){"avx2", run_avx2};
#endif
    return (struct instruction_set){"128-bit", run_pairs};
}

struct worker {
    pthread_t thread;
    int index;
    double flops; /* of one trial */
    double start[TRIALS];
    double end[TRIALS];
};

static struct worker workers[MOST_THREADS];
static int threads;
static pthread_barrier_t barrier;

static void *work(void *argument)
{
    struct worker *worker = argument;
    machine_bind(worker->index, threads);
    for (int trial = 0; trial < TRIALS; trial++) {
        pthread_barrier_wait(&barrier);
        worker->start[trial] = clock_seconds();
        worker->flops = widest_set().run();
        worker->end[trial] = clock_seconds();
    }
    return NULL;
}

/* Flops a second, from the first worker's start to the last one's end. */
static double trial_rate(int trial)
{
    double start = INFINITY, end = -INFINITY, flops = 0;
    for (int w = 0; w < threads; w++) {
        start = fmin(start, workers[w].start[trial]);
        end = fmax(end, workers[w].end[trial]);
        flops += workers[w].flops;
    }
    return flops / (end - start);
}

int main(int argc, char **argv)
{
    const long wanted = argc == 2 ? strtol(argv[1], NULL, 10) : 0;
    if (wanted < 1 || wanted > MOST_THREADS)
        give_up("usage: %s THREADS", argv[0]);
    threads = (int)wanted;
    pthread_barrier_init(&barrier, NULL, threads);
    for (int w = 0; w < threads; w++) {
        workers[w].index = w;
        if (pthread_create(&workers[w].thread, NULL, work, &workers[w]) != 0)
            give_up("cannot start %d threads", threads);
    }
    for (int w = 0; w < threads; w++)
        pthread_join(workers[w].thread, NULL);

    double best = 0;
    for (int trial = 0; trial < TRIALS; trial++)
        best = fmax(best, trial_rate(trial));
    json_text("instructions", widest_set().name);
    json_number("flops_per_s", best);
    json_finish();
    return EXIT_SUCCESS;
}
