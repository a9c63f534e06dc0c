/* A program written against Spica 0.1, which uses all of <spica/starpu.h>. */
#include <spica/starpu.h>

#include "expect.h"

#include <starpu.h>
#include <string.h>

_Static_assert(SPICA_STARPU_NO_CONTEXT + 1U == 0, "SPICA_STARPU_NO_CONTEXT has changed");

static const spica_matrix A = {.n = 3, .rows = ROWS, .columns = OFFSETS, .values = VALUES};

static starpu_pthread_mutex_t lock = STARPU_PTHREAD_MUTEX_INITIALIZER;
static struct starpu_task_list ready;
static int described;

static void start(unsigned context)
{
    (void)context;
    starpu_task_list_init(&ready);
}

static void take_lock(void)
{
    starpu_worker_relax_on();
    starpu_pthread_mutex_lock(&lock);
    starpu_worker_relax_off();
}

static int push(struct starpu_task *task)
{
    const spica_task *about = spica_starpu_task(task);
    take_lock();
    described += about && about->type[0] && about->priority <= about->top_priority;
    starpu_task_list_push_back(&ready, task);
    starpu_push_task_end(task);
    starpu_pthread_mutex_unlock(&lock);
    starpu_wake_worker_relax_light(0);
    return 0;
}

static struct starpu_task *pop(unsigned context)
{
    (void)context;
    take_lock();
    struct starpu_task *task =
        starpu_task_list_empty(&ready) ? NULL : starpu_task_list_pop_front(&ready);
    starpu_pthread_mutex_unlock(&lock);
    return task;
}

static struct starpu_sched_policy policy = {.init_sched = start,
                                            .push_task = push,
                                            .pop_task = pop,
                                            .policy_name = "in-turn",
                                            .worker_type = STARPU_WORKER_LIST};

/* Solves with the options, frees them, and returns the factor. */
static spica_factor *solve_with(spica_options *options)
{
    char text[SPICA_TEXT_SIZE] = "";
    double x[3] = {0};
    spica_analysis *analysis = NULL;
    spica_factor *factor = NULL;
    OK(spica_options_set(options, "runtime", "starpu"));
    OK(spica_options_set(options, "cuda", "0"));
    OK(spica_analyse(&A, options, &analysis));
    OK(spica_factor_create(analysis, options, &factor));
    OK(spica_factorize(factor, &A));
    OK(spica_solve(factor, 1, B, 3, x, 3));
    OK(spica_factor_statistic_text(factor, "scheduler", text, sizeof text));
    EXPECT(near(3, x, X) && strcmp(text, "in-turn") == 0 && described > 0);
    spica_analysis_free(analysis);
    spica_options_free(options);
    return factor;
}

static void own_policy(void)
{
    spica_options *options = NULL;
    OK(spica_options_create(&options));
    OK(spica_options_set(options, "workers", "1"));
    OK(spica_options_set_starpu_policy(options, &policy));
    spica_factor *factor = solve_with(options);
    OK(spica_factor_set_starpu_policy(factor, NULL));
    spica_factor_free(factor);
    spica_stop_workers();
}

static void own_starpu(void)
{
    struct starpu_conf conf;
    starpu_conf_init(&conf);
    conf.ncpus = 1;
    conf.ncuda = conf.nopencl = 0;
    conf.sched_policy = &policy;
    described = 0;
    EXPECT(starpu_init(&conf) == 0);
    spica_options *options = NULL;
    OK(spica_options_create(&options));
    OK(spica_options_set_starpu_context(options, 0));
    spica_factor *factor = solve_with(options);
    OK(spica_factor_set_starpu_context(factor, SPICA_STARPU_NO_CONTEXT));
    spica_factor_free(factor);
    spica_stop_workers();
    starpu_shutdown();
}

int main(void)
{
    puts("1..2");
    run("the application's policy", own_policy);
    run("the application's StarPU", own_starpu);
    return failures > 0;
}
