/* The threads of a group, as coroutines. They switch by long jumps, since swapcontext() makes a
 * system call. */
#include "tests/cuda/stand_in/group.h"

#include "tests/cuda/stand_in/checker.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <ucontext.h>

struct coroutine {
    jmp_buf place;
    const void *stack;
    size_t stack_bytes;
};

int32_t running_thread;
_Alignas(64) char thread_stacks[THREADS][STACK_BYTES];

static struct coroutine scheduler, threads[THREADS];
static void (*group_body)(void);
static int32_t finished;
static const char *group_fault;

/* The address sanitizer, if it is there, must be told of each change of stack. */
void leaving_stack(void **fake_stack, const void *to,
                   size_t bytes) __asm__("__sanitizer_start_switch_fiber") __attribute__((weak));
void entered_stack(void *fake_stack, const void **from,
                   size_t *bytes) __asm__("__sanitizer_finish_switch_fiber") __attribute__((weak));

/* The C library's own. The fortified one refuses to change stacks, and the sanitizer's spends most
 * of the test on frames that it takes for abandoned. */
static void jump(jmp_buf place)
{
    static void (*plain_longjmp)(jmp_buf, int);
    if (!plain_longjmp)
        *(void **)&plain_longjmp = dlsym(dlopen(LIBC_SO, RTLD_LAZY), "_longjmp");
    plain_longjmp(place, 1);
}

/* Goes to where `to` stopped, or to its `start` if that is not null. */
static void switch_to(struct coroutine *from, struct coroutine *to, const ucontext_t *start)
{
    void *fake_stack = NULL;
    if (_setjmp(from->place) == 0) {
        if (leaving_stack)
            leaving_stack(&fake_stack, to->stack, to->stack_bytes);
        if (start)
            setcontext(start);
        jump(to->place);
    }
    if (entered_stack)
        entered_stack(fake_stack, NULL, NULL);
}

void group_barrier(void)
{
    switch_to(&threads[running_thread], &scheduler, NULL);
}

void group_abandon(const char *fault)
{
    group_fault = fault;
    group_barrier();
    __builtin_unreachable();
}

static void serve(void)
{
    if (entered_stack)
        entered_stack(NULL, &scheduler.stack, &scheduler.stack_bytes);
    for (;;) {
        group_barrier();
        group_body();
        finished++;
    }
}

static void start_thread(void)
{
    ucontext_t start;
    getcontext(&start);
    start.uc_stack = (stack_t){.ss_sp = thread_stacks[running_thread], .ss_size = STACK_BYTES};
    start.uc_link = NULL;
    makecontext(&start, serve, 0);
    threads[running_thread].stack = thread_stacks[running_thread];
    threads[running_thread].stack_bytes = STACK_BYTES;
    switch_to(&scheduler, &threads[running_thread], &start);
}

static void run_round(bool backwards)
{
    checker_begin_round();
    for (int32_t turn = 0; turn < THREADS && !group_fault; turn++) {
        running_thread = backwards ? THREADS - 1 - turn : turn;
        if (!threads[running_thread].stack)
            start_thread();
        checker_begin_turn();
        switch_to(&scheduler, &threads[running_thread], NULL);
    }
}

const char *run_group(void (*body)(void), bool backwards)
{
    group_body = body;
    group_fault = NULL;
    checker_begin_group();
    for (finished = 0; finished == 0 && !group_fault;)
        run_round(backwards);
    if (finished == THREADS)
        return NULL;
    memset(threads, 0, sizeof threads); /* so that the next group starts them afresh */
    return group_fault ? group_fault : "some threads have ended while others wait at a barrier";
}
