/* Solves as many jobs as the argument says, of every kind, and checks that the process does not grow.
 * For glibc, whose thread caches count as memory in use: set GLIBC_TUNABLES=glibc.malloc.tcache_count=0. */
#include <malloc.h>
#include <rectplan.h>

#include "check.h"
#include "kinds.h"

/* Each round solves every kind in each size, so all rounds need the same memory. */
enum { SIZES = 25, ROUND = SIZES * KINDS };
/* The allocator may open another arena. A leak of its smallest block in each solve would pass this in three rounds. */
enum { HEAP_SLACK = 16 << 10, RESIDENT_SLACK = 16 << 20 };

static long heap_in_use(void) {
    struct mallinfo2 heap = mallinfo2();
    return (long)(heap.uordblks + heap.hblkhd);
}

static long resident(void) {
    long kilobytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    CHECK(status);
    while (fgets(text, sizeof text, status) && sscanf(text, "VmRSS: %ld", &kilobytes) != 1) continue;
    CHECK(fclose(status) == 0 && kilobytes > 0);
    return kilobytes << 10;
}

/* Most jobs are tiny. The last size lasts long enough for an LP and a second thread. One job uses HiGHS. */
static void solve_round(void) {
    static char json[JOB_BYTES];
    for (int solve = 0; solve < ROUND; solve++) {
        int size = solve / KINDS, large = size == SIZES - 1;
        rp_problem *job = job_from(job_of_kind(json, solve % KINDS, large ? 20 : 1 + size % 4, large ? 15000000 : 100000));
        rp_result *plan = rp_result_new();
        if (solve == KINDS) OK(rp_problem_set_text(job, "options.method", "paper"));
        CHECK(rp_problem_set_number(job, "kerf", -1) == RP_ERROR_INVALID);
        OK(size % 2 ? rp_solve_start(job, plan) : rp_solve(job, plan));
        OK(rp_result_wait(plan, -1, NULL));
        CHECK(strstr(plan_json(plan), "\"placements\""));
        OK(rp_problem_free(job));
        OK(rp_result_free(plan));
    }
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    solve_round();
    solve_round();
    long heap = heap_in_use(), pages = resident();
    for (int solves = 0; solves < atoi(argv[1]); solves += ROUND) solve_round();
    long more_heap = heap_in_use() - heap, more_pages = resident() - pages;
    printf("%s solves: the heap grew by %ld bytes, and the resident memory by %ld\n", argv[1], more_heap, more_pages);
    CHECK(more_heap < HEAP_SLACK && more_pages < RESIDENT_SLACK);
    return puts("passed") == EOF;
}
