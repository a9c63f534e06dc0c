/* The checker's shadow memory. Threads run one at a time, so a clock that ticks at each turn tells
 * who made an access: an earlier group if its time is before the start of this group, and another
 * thread with no barrier between if it lies in this round but not in this turn. Times from before
 * the launch conflict with nothing, so the shadow is never cleared. */
#include "tests/cuda/stand_in/checker.h"

#include "tests/cuda/stand_in/group.h"

#include <stdio.h>
#include <sys/mman.h>

enum { WORD = sizeof(uint32_t), MOST_WORDS = 1 << 27, LOCAL_REGION = -1 };

/* Two of these are a signalling NaN, and one is an index far out of range. */
static const uint32_t UNWRITTEN = 0xfff7a5c3;

enum access { READS, WRITES, UPDATES_ATOMICALLY, ACCESSES };

/* For each kind of access to a word, the time of one that conflicts with the running thread, or
 * else of the latest. A time that conflicts does so for as long as any later one would. */
struct shadow {
    uint32_t time[ACCESSES];
};

/* Local memory, or the allocation that holds an array of the launch. */
struct region {
    uintptr_t start;
    size_t bytes;
    struct shadow *shadow;
    int array; /* its index among the kernel's arrays, or LOCAL_REGION */
};

/* The linker defines these. The last two bound the program's own code and static data. */
extern char local_start[] __asm__("__start_local_memory");
extern char local_end[] __asm__("__stop_local_memory");
extern char program_start[] __asm__("__executable_start");
extern char program_end[] __asm__("_end");

static struct {
    uint32_t now, round, group, launch; /* the time, and when each of the others began */
    struct region region[1 + MOST_ARRAYS];
    int regions;
    struct shadow *shadow;
    size_t words; /* of the shadow that the regions have taken */
    bool is_atomic;
    int64_t global_accesses;
} state;

void mark_unwritten(void *start, size_t bytes)
{
    for (size_t at = 0; at + WORD <= bytes; at += WORD)
        memcpy((char *)start + at, &UNWRITTEN, WORD);
}

static bool is_unwritten(const char *start, size_t bytes)
{
    for (size_t at = 0; at + WORD <= bytes; at += WORD)
        if (memcmp(start + at, &UNWRITTEN, WORD) != 0)
            return false;
    return bytes >= WORD;
}

/* ---- Launches ---- */

static void add_region(const void *start, size_t bytes, int array)
{
    state.region[state.regions++] =
        (struct region){(uintptr_t)start, bytes, state.shadow + state.words, array};
    state.words += bytes / WORD + 1;
    REQUIRE(state.words <= MOST_WORDS);
}

void checker_begin_launch(void)
{
    if (!state.shadow)
        state.shadow = mmap(NULL, MOST_WORDS * sizeof *state.shadow, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    REQUIRE(state.shadow != MAP_FAILED && state.now < UINT32_MAX / 2);
    state.launch = state.now + 1;
    state.regions = 0;
    state.words = 0;
    state.global_accesses = 0;
    state.is_atomic = false;
    add_region(local_start, (uintptr_t)local_end - (uintptr_t)local_start, LOCAL_REGION);
}

static inline const struct region *region_of(const void *start, size_t bytes)
{
    for (const struct region *region = state.region; region < state.region + state.regions;
         region++) {
        const size_t skipped = (uintptr_t)start - region->start;
        if (skipped < region->bytes && bytes <= region->bytes - skipped)
            return region;
    }
    return NULL;
}

void checker_add_array(int index, struct allocation allocation)
{
    if (!region_of(allocation.start, allocation.bytes))
        add_region(allocation.start, allocation.bytes, index);
}

int64_t checker_end_launch(void)
{
    state.regions = 0;
    return state.global_accesses;
}

void checker_begin_group(void)
{
    state.group = state.now + 1;
}

void checker_begin_round(void)
{
    state.round = state.now + 1;
}

void checker_begin_turn(void)
{
    state.now++;
}

void checker_set_atomic(bool is_atomic)
{
    state.is_atomic = is_atomic;
}

/* ---- Accesses ---- */

/* Ends the group, with a description of the access. `remark` says what is wrong with it. */
static _Noreturn __attribute__((cold)) void refuse(enum access access, const void *start,
                                                   const void *code, const char *remark)
{
    static const char *const verbs[] = {"reads", "writes", "atomically updates"};
    static char fault[256];
    const struct region *region = region_of(start, 1);
    char where[64];
    if (!region)
        snprintf(where, sizeof where, "address %p", start);
    else if (region->array == LOCAL_REGION)
        snprintf(where, sizeof where, "byte %zu of local memory", (uintptr_t)start - region->start);
    else
        snprintf(where, sizeof where, "byte %zu of array %d", (uintptr_t)start - region->start,
                 region->array);
    snprintf(fault, sizeof fault, "thread %d %s %s, %s (addr2line -i %#zx)", running_thread,
             verbs[access], where, remark, (uintptr_t)code - 1 - (uintptr_t)program_start);
    group_abandon(fault);
}

static _Noreturn __attribute__((cold)) void refuse_race(enum access access, enum access earlier,
                                                        uint32_t time, const void *start,
                                                        const void *code)
{
    static const char *const verbs[] = {"read", "written", "atomically updated"};
    char remark[96];
    snprintf(remark, sizeof remark,
             time < state.group ? "which another group has %s in this launch"
                                : "which another thread has %s since the last barrier",
             verbs[earlier]);
    refuse(access, start, code, remark);
}

/* Whether nothing orders an access at that time before the running thread's. Each group has local
 * memory of its own. */
static inline bool is_concurrent(uint32_t time, bool is_local)
{
    if (time >= state.round)
        return time != state.now;
    return !is_local && time >= state.launch && time < state.group;
}

static inline bool group_has_written(const struct shadow *word)
{
    return word->time[WRITES] >= state.group;
}

/* A kernel may also read its arguments and constants, which are static data of the program. */
static void check_stray(enum access access, const void *start, const void *code)
{
    const bool is_static =
        (uintptr_t)start >= (uintptr_t)program_start && (uintptr_t)start < (uintptr_t)program_end;
    if (state.regions > 0 && !(is_static && access == READS))
        refuse(access, start, code, "which is outside its arrays");
}

static inline __attribute__((always_inline)) void check(enum access access, const char *start,
                                                        size_t bytes, const void *code)
{
    const struct region *region = region_of(start, bytes);
    if (!region) {
        check_stray(access, start, code);
        return;
    }
    const bool is_local = region->array == LOCAL_REGION;
    const size_t skipped = (uintptr_t)start - region->start;
    struct shadow *word = region->shadow + skipped / WORD;
    const struct shadow *last = region->shadow + (skipped + bytes - 1) / WORD;
    bool is_written = !is_local && (access == WRITES || !is_unwritten(start, bytes));
    for (; word <= last; word++) {
        for (enum access earlier = 0; earlier < ACCESSES; earlier++)
            if ((earlier != access || access == WRITES) &&
                is_concurrent(word->time[earlier], is_local))
                refuse_race(access, earlier, word->time[earlier], start, code);
        if (!is_concurrent(word->time[access], is_local))
            word->time[access] = state.now;
        is_written |= is_local && group_has_written(word);
    }
    if (!is_written)
        refuse(access, start, code,
               is_local ? "which its group has not written" : "which was never written");
    state.global_accesses += !is_local;
}

void checker_read(const void *start, size_t bytes, const void *code)
{
    if (state.is_atomic)
        check(UPDATES_ATOMICALLY, start, bytes, code);
    else
        check(READS, start, bytes, code);
}

void checker_write(const void *start, size_t bytes, const void *code)
{
    if (state.is_atomic)
        check(UPDATES_ATOMICALLY, start, bytes, code);
    else
        check(WRITES, start, bytes, code);
}
